"""A result's hull panels and waves, as triangle meshes of both sides in ship axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.resistance.water_grids import add_rims


def panel_triangles(outlines: Array) -> Array:
    """(triangles, 3): the numbers of the corners in a fan that covers any one of these convex outlines."""
    return np.array([(0, corner, corner + 1) for corner in range(1, outlines.shape[1] - 1)])


def hull_mesh(outlines: Array, pressures: Array) -> tuple[Mesh, Array]:
    """The wetted hull, and the pressure at each vertex. Panels share no vertices, so each keeps its own value."""
    # A panel with few corners repeats its last, and the repeats are left out.
    distinct = np.ones(outlines.shape[:2], bool)
    distinct[:, 1:] = (np.diff(outlines, axis=1) != 0).any(axis=2)
    numbers = (np.cumsum(distinct) - 1).reshape(distinct.shape)
    triangles = numbers[:, panel_triangles(outlines)].reshape(-1, 3)
    port = Mesh(outlines[distinct], triangles[(np.diff(triangles) != 0).all(axis=1)])
    port_pressures = np.repeat(pressures, distinct.sum(axis=1))
    return port.with_mirror_image(), np.tile(port_pressures, 2)


def water_mesh(waves: Sequence[Array]) -> Mesh:
    """The water's surface, out to the hull and the centreline. Its faces look up."""
    blocks = []
    for grid in add_rims(waves):
        numbers = np.arange(grid.size // 3).reshape(grid.shape[:2])
        blocks.append(Mesh(grid.reshape(-1, 3), grid_triangles(numbers.T)))
    return join_meshes(blocks).with_mirror_image()
