"""Shear and bending moment in still water, from the weights and the buoyancy of the hull where it floats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman._settings import key_of
from loftsman.errors import InputError, located
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.structure.settings import GRAVITY, Weight

# The hull's length is divided into so many even strips, and again at the ends of each weight.
_STRIPS = 400
# Each condition floats the hull afresh, so their number is limited.
_MOST_CONDITIONS = 30
# The share of the hull's length by which a weight may overhang its ends.
_MOST_OVERHANG = 0.02
# As a share of the displacement at the deck: weights that come to less are taken for a mistake of units.
_LEAST_LOADING = 1e-3
# The search for equilibrium ends when the volume is right to this share, and gives up after so many steps.
_TOLERANCE, _MOST_STEPS = 1e-7, 40
# As a share of the depth: the most that one step may move the waterline at the hull's ends.
_LONGEST_STEP = 0.3
# The greatest trim, as a slope, that counts as near an even keel.
_STEEPEST_TRIM = 0.2
# As a share of the volume over the depth: with less waterplane than this, the hull is sunk or clear of the water.
_LEAST_WATERPLANE = 1e-6


@dataclass(frozen=True, eq=False)
class StillWater:
    """One loading condition, in metres, kilograms and newtons, with the signs of `HullGirder`.

    Attributes:
        condition: Its name.
        displacement: The sum of its weights.
        draft_aft, draft_fore: Above the baseline, at the ends of the rule length.
        x, shear, moment: Places along the whole hull, with the shear force and the bending moment at each.
        weight, buoyancy: In kg/m, between each x and the next.
    """

    condition: str
    displacement: float
    draft_aft: float
    draft_fore: float
    x: Array
    weight: Array
    buoyancy: Array
    shear: Array
    moment: Array


def still_water(
    solid: Mesh, weights: Sequence[Weight], baseline: float, depth: float, ends: tuple[float, float]
) -> tuple[StillWater, ...]:
    """Each condition that a weight names. A weight that names none is aboard in all. `ends` are the rule length's."""
    if not weights:
        return ()
    _check_places(solid, weights)
    # A name in other capitals must not split a condition's weights in two.
    keys = [key_of(normalize("NFKC", weight.condition or "")).rstrip(".") for weight in weights]
    names: dict[str, str] = {}
    for key, weight in zip(keys, weights):
        if key:
            names.setdefault(key, str(weight.condition))
    if len(names) > _MOST_CONDITIONS:
        raise InputError(f"the weights name {len(names)} conditions", f"Give at most {_MOST_CONDITIONS}")

    conditions = []
    for key, name in (names or {"": "As given"}).items():
        aboard = [weight for weight_key, weight in zip(keys, weights) if weight_key in ("", key)]
        with located(f"condition {name!r:.80}"):
            conditions.append(_float_condition(name, solid, aboard, baseline, depth, np.array(ends)))
    return tuple(conditions)


def _check_places(solid: Mesh, weights: Sequence[Weight]) -> None:
    aft, fore = solid.vertices[:, 0].min(), solid.vertices[:, 0].max()
    slack = _MOST_OVERHANG * (fore - aft)
    for number, weight in enumerate(weights, 1):
        if weight.aft < aft - slack or weight.fore > fore + slack:
            raise InputError(
                f"`weights[{number}]` reaches outside the hull", f"Keep it within x = {aft:.2f} to {fore:.2f} m"
            )


def _float_condition(
    name: str, solid: Mesh, weights: Sequence[Weight], baseline: float, depth: float, ends: Array
) -> StillWater:
    """Float the hull under these weights, and integrate their difference from its buoyancy, strip by strip."""
    even = np.linspace(solid.vertices[:, 0].min(), solid.vertices[:, 0].max(), _STRIPS + 1)
    x = np.unique(np.append(even, [(weight.aft, weight.fore) for weight in weights]).round(6))
    middles = (x[1:] + x[:-1]) / 2
    widths = np.diff(x)
    masses = widths * np.sum([_mass_per_metre(weight, middles) for weight in weights], axis=0)
    mass = float(masses.sum())
    at_deck = SEA_WATER * Immersion.of(solid, baseline + depth).volumes()[2]
    if not _LEAST_LOADING * at_deck < mass < at_deck:
        raise InputError(
            f"the weights come to {mass / 1e3:,.0f} t, and the hull displaces {at_deck / 1e3:,.0f} t at its deck",
            "Check that they are in tonnes, and that they hold the lightship once",
        )
    lcg = float(masses @ middles / mass)

    first_level = baseline + depth * mass / at_deck
    wet, slope = _equilibrium(solid, mass / SEA_WATER, lcg, first_level, depth)
    buoyancy = _strip_buoyancy(wet, middles, widths, mass, lcg)
    shear = GRAVITY * running_sum(masses - buoyancy)
    draft_aft, draft_fore = (wet.origin[2] + slope * (ends - lcg) - baseline).tolist()
    return StillWater(
        condition=name,
        displacement=mass,
        draft_aft=draft_aft,
        draft_fore=draft_fore,
        x=x,
        weight=masses / widths,
        buoyancy=buoyancy / widths,
        shear=shear,
        moment=running_sum(widths * (shear[1:] + shear[:-1]) / 2),
    )


def _strip_buoyancy(wet: Immersion, middles: Array, widths: Array, mass: float, lcg: float) -> Array:
    """The kilograms of water that each strip displaces. Together they have exactly this mass and centre."""
    sections = SectionalAreas(wet)
    from_origin = middles - wet.origin[0]
    in_water = (sections.aft < from_origin) & (from_origin < sections.fore)
    rough = SEA_WATER * widths * sections.at(from_origin) * in_water
    # The strips miss a little of the volume and its centre. A linear factor puts that back, so both curves close.
    shapes = rough * np.array([np.ones(len(middles)), middles - lcg])
    sums = np.column_stack([shapes.sum(axis=1), shapes @ (middles - lcg)]).T
    return np.linalg.solve(sums, [mass, 0]) @ shapes


def _mass_per_metre(weight: Weight, x: Array) -> Array:
    """In kg/m, as the trapezium that has its centre at the weight's."""
    span = weight.fore - weight.aft
    middle = (weight.aft + weight.fore) / 2
    lean = 0 if weight.lcg is None else 12 * (weight.lcg - middle) / span**2
    covered = np.abs(x - middle) < span / 2
    return 1e3 * weight.mass / span * (1 + lean * (x - middle)) * covered


def _equilibrium(solid: Mesh, volume: float, lcg: float, level: float, depth: float) -> tuple[Immersion, float]:
    """The immersed hull and the waterline's slope, by Newton's method from an even keel at `level`.

    The hull is sheared and not turned, which keeps its sections where they are.
    """
    slope = 0.0
    span = np.ptp(solid.vertices[:, 0])
    for _ in range(_MOST_STEPS):
        sheared = solid.vertices - np.outer(slope * (solid.vertices[:, 0] - lcg), [0, 0, 1])
        wet = Immersion.of(Mesh(sheared, solid.triangles), level)
        area, (first_moment, _), (second_moment, _) = wet.waterplane()
        if not area > _LEAST_WATERPLANE * volume / depth:
            break
        centre = lcg - wet.origin[0]
        excess = np.array([wet.volumes()[2] - volume, wet.volume_moments()[0] - volume * centre])
        if np.abs(excess / [1, span]).max() < _TOLERANCE * volume:
            return wet, slope
        jacobian = [[area, first_moment - centre * area], [first_moment, second_moment - centre * first_moment]]
        step = np.linalg.solve(jacobian, -excess)
        move_at_ends = abs(step[0]) + abs(step[1]) * span / 2
        step /= max(1, move_at_ends / (_LONGEST_STEP * depth))
        level, slope = level + step[0], slope + step[1]
        if abs(slope) > _STEEPEST_TRIM:
            break
    raise InputError(
        f"the hull cannot float near an even keel with its centre of gravity at x = {lcg:.2f} m",
        "Check the weights' places, which are the ship's x in metres",
    )
