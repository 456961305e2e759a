"""The stiffness of plates, from pyfe3d's Mindlin elements with Allman's drilling rotation, and their stresses."""

from __future__ import annotations

from typing import Any

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman.errors import InputError
from loftsman.structure.elements.model import FREEDOMS, Material, by_node, rigid_links

# Earlier releases have only a fictitious drilling stiffness, with which a web is far too stiff in its plane.
_OLDEST = (0, 10)


def element_library() -> Any:
    """The pyfe3d module. If it is missing or too old, the error says how to install it."""
    try:
        import pyfe3d
        import pyfe3d.shellprop_utils
    except ImportError:
        pyfe3d = None
    if pyfe3d is None or tuple(map(int, pyfe3d.__version__.split(".")[:2])) < _OLDEST:
        raise InputError(
            "finite elements need the `structure` extra, with pyfe3d 0.10 or later",
            'In Loftsman\'s folder, run: pip install --upgrade ".[structure]"',
        )
    return pyfe3d


def shell_matrices(corners: Array, thickness: Array, along: Array, material: Material) -> tuple[Array, Array]:
    """Each plate's stiffness in the model's axes, and the map from its nodes' motion to its mean membrane stresses.

    `corners` is (n, 3, 3) or (n, 4, 3). The stresses are along, across and in shear.
    """
    corners = corners - corners.mean(axis=1, keepdims=True)
    area_vectors = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2
    normal = unit(area_vectors)
    # pyfe3d flattens a warped plate. Without arms to the flat corners, it would resist a rigid rotation.
    arms = -dot(corners, normal[:, None])[..., None] * normal[:, None]
    links = by_node(rigid_links(arms))
    flat = corners + arms
    forces = _flat_stiffness(flat, thickness, material) @ links
    work = _uniform_strains(flat, normal, along) @ forces
    return links.swapaxes(1, 2) @ forces, work / (thickness * length(area_vectors))[:, None, None]


def _uniform_strains(corners: Array, normal: Array, along: Array) -> Array:
    """(n, 3, 6k): the motion of each plate's k nodes in a unit strain along it, across it and in shear.

    The work that the nodal forces do in such a motion is the matching stress times the plate's volume.
    """
    first = unit(along - dot(along, normal)[:, None] * normal)[:, None]
    second = np.cross(normal[:, None], first)
    a, b = dot(corners, first)[..., None], dot(corners, second)[..., None]
    moves = np.stack([a * first, b * second, (b * first + a * second) / 2], axis=1)
    return np.concatenate([moves, np.zeros_like(moves)], axis=-1).reshape(len(corners), 3, -1)


def _flat_stiffness(corners: Array, thickness: Array, material: Material) -> Array:
    """(n, 6k, 6k): the stiffness of flat plates with k corners, in the model's axes."""
    pyfe3d = element_library()
    count = corners.shape[1]
    size = count * FREEDOMS
    # One element is moved to each plate in turn, with its nodes numbered as if it were the whole model.
    element = pyfe3d.Quad4(pyfe3d.Quad4Probe()) if count == 4 else pyfe3d.Tria3R(pyfe3d.Tria3RProbe())
    for corner in range(count):
        setattr(element, f"c{corner + 1}", FREEDOMS * corner)
    properties = {
        gauge: pyfe3d.shellprop_utils.isotropic_plate(thickness=gauge, E=material.youngs_modulus, nu=material.poisson)
        for gauge in np.unique(thickness).tolist()
    }
    rows, columns = np.zeros((2, size**2), pyfe3d.INT)
    values = np.zeros((len(corners), size**2))
    for points, plate_values, gauge in zip(corners.reshape(len(corners), -1), values, thickness.tolist()):
        element.update_rotation_matrix(points)
        element.update_probe_xe(points)
        element.update_KC0(rows, columns, plate_values, properties[gauge])
    # pyfe3d lists the terms in an order of its own, which is the same for every plate.
    return values[:, np.argsort(rows * size + columns)].reshape(-1, size, size)
