"""The buckling of flat, simply supported plates and stiffened panels, under compression both ways and shear.

Lengths are in metres, and stresses in Pa with tension positive.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import Material
from loftsman.structure.elements.solving import von_mises
from loftsman.structure.profiles import Profile

# The buckling coefficient of a long plate with one edge free.
_FREE_EDGE = 0.425
# The same, with both edges supported.
_SUPPORTED_EDGES = 4
# Keeps the count of half waves finite along a web, whose length is given as infinite.
_LONGEST_ASPECT = 1e3
# A stress in Pa, and a share of the yield stress, that stand for zero in a divisor.
_NO_STRESS, _NO_SHARE = 1e-9, 1e-12


def buckling_usage(
    stresses: Array, size: Array, thickness: Array, yield_stress: float, material: Material
) -> tuple[Array, Array]:
    """The share of its critical stresses that each plate carries, and the von Mises stress of those that count.

    `stresses` is (..., n, 3), along, across and in shear, and `size` is (n, 2). Tension is given no credit. A plate of
    infinite length is a web, and is checked in shear alone. The elastic stresses are Timoshenko and Gere's ("Theory of
    Elastic Stability"), combined as R + Rs² = 1, and then reduced for plasticity by Johnson and Ostenfeld's parabola.
    """
    short = size.min(axis=1)
    aspect = size.max(axis=1) / short
    euler = np.pi**2 * material.youngs_modulus / (12 * (1 - material.poisson**2)) * (thickness / short) ** 2
    compression = np.maximum(-stresses[..., :2], 0) * np.isfinite(aspect)[:, None]
    # Put the compression along the longer side first.
    compression = np.where((size[:, 0] >= size[:, 1])[:, None], compression, compression[..., ::-1])
    direct = _over_coefficient(compression[..., 0], compression[..., 1], np.minimum(aspect, _LONGEST_ASPECT)) / euler
    shear = np.abs(stresses[..., 2]) / ((5.34 + 4 / aspect**2) * euler)
    acting = np.concatenate([compression, stresses[..., 2:]], axis=-1)
    return _with_plasticity(direct, shear, acting, yield_stress)


def stiffener_usage(
    stresses: Array,
    profile: Profile,
    spacing: float,
    span: float,
    thickness: float,
    yield_stress: float,
    material: Material,
) -> tuple[Array, Array]:
    """As `buckling_usage`, for stiffeners that buckle with their plating and so fail to hold its edges.

    Along them each is Euler's pinned column, unless its web buckles first. Across them and in shear, the panel is
    Timoshenko and Gere's long orthotropic plate, with no credit for its stiffness in torsion.
    """
    young = material.youngs_modulus
    # A plate's flexural rigidity is this times the cube of its thickness.
    rigidity = material.youngs_modulus / (12 * (1 - material.poisson**2))
    area, inertia, _ = profile.with_plating(spacing, thickness)
    web_coefficient = _SUPPORTED_EDGES if profile.flange_width else _FREE_EDGE
    web = web_coefficient * rigidity * (profile.web_thickness / profile.web_height) ** 2
    # `along`, `across` and `in_shear` are the elastic buckling stresses.
    along = np.pi**2 * min(young * inertia / (area * span**2), web)
    # The panel's flexural rigidities along the stiffeners and across them.
    stiff = young * inertia / spacing
    soft = rigidity * thickness**3
    across = 2 * np.pi**2 * np.sqrt(stiff * soft) / (span**2 * thickness)
    in_shear = 32.5 * (soft * stiff**3) ** 0.25 / (span**2 * thickness)
    acting = np.concatenate([np.maximum(-stresses[..., :2], 0), np.abs(stresses[..., 2:])], axis=-1)
    direct = acting[..., 0] / along + acting[..., 1] / across
    return _with_plasticity(direct, acting[..., 2] / in_shear, acting, yield_stress)


def grillage_usage(
    stresses: Array,
    stiffening: Sequence[tuple[Profile, float]],
    height: float,
    thickness: float,
    yield_stress: float,
    material: Material,
) -> tuple[Array, Array]:
    """As `stiffener_usage`, for a long wall that buckles whole.

    `stiffening` has the profile and the spacing of its longitudinals, and of its upright webs.
    """
    rigidities, thicknesses = [], []
    for profile, spacing in stiffening:
        area, inertia, _ = profile.with_plating(spacing, thickness)
        rigidities.append(material.youngs_modulus * inertia / spacing)
        thicknesses.append(area / spacing)
    along, upright = rigidities
    # The elastic buckling stresses.
    lengthwise = 2 * np.pi**2 * np.sqrt(along * upright) / (height**2 * thicknesses[0])
    downward = np.pi**2 * upright / (height**2 * thicknesses[1])
    acting = np.maximum(-stresses, 0) * [1, 1, 0]
    direct = acting[..., 0] / lengthwise + acting[..., 1] / downward
    return _with_plasticity(direct, 0 * direct, acting, yield_stress)


def free_edge_usage(compression: Array, slenderness: Array, yield_stress: float, material: Material) -> Array:
    """The usage under compression along a web's free edge. `slenderness` is the web's depth over its thickness."""
    elastic = _FREE_EDGE * np.pi**2 * material.youngs_modulus / (12 * (1 - material.poisson**2) * slenderness**2)
    return compression / critical_stress(elastic, yield_stress)


def critical_stress(elastic: Array | float, yield_stress: float) -> Array:
    """The elastic buckling stress, reduced for plasticity by Johnson and Ostenfeld's parabola."""
    return np.where(elastic > yield_stress / 2, yield_stress * (1 - yield_stress / (4 * elastic)), elastic)


def _with_plasticity(direct: Array, shear: Array, acting: Array, yield_stress: float) -> tuple[Array, Array]:
    """The usage and the von Mises stress. `direct` and `shear` are shares of the elastic buckling stresses."""
    # Divided by this, the stresses just meet R + Rs² = 1.
    elastic = (direct + np.hypot(direct, 2 * shear)) / 2
    of_yield = von_mises(acting) / yield_stress
    # The elastic buckling stress is of_yield / elastic of the yield stress.
    plastic = of_yield / (1 - np.minimum(elastic / np.maximum(of_yield, _NO_SHARE), 2) / 4)
    return np.where(of_yield > elastic / 2, plastic, elastic), of_yield * yield_stress


def _over_coefficient(lengthwise: Array, crosswise: Array, aspect: Array) -> Array:
    """The stresses over their buckling coefficient, with the worst number of half waves along the plate."""
    half_waves = aspect * np.sqrt(np.maximum(1 - 2 * crosswise / np.maximum(lengthwise, _NO_STRESS), 0))
    # Their number must be whole, so try the one below and the one above.
    squares = (np.maximum([np.floor(half_waves), np.ceil(half_waves)], 1) / aspect) ** 2
    return ((lengthwise * squares + crosswise) / (1 + squares) ** 2).max(axis=0)
