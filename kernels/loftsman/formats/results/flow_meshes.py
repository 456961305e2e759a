"""The pressure on a hull and the height of its waves, as meshes of both sides."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.results.water_grids import rimmed
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.resistance.results import Resistance


@dataclass(frozen=True, eq=False)
class Field:
    """A mesh with the value of the quantity `name` at each vertex. If it is `flat`, each face has one value."""

    name: str
    mesh: Mesh
    values: Array
    flat: bool = False


def panel_triangles(outlines: Array) -> Array:
    """The corners of a fan that covers any one of these convex outlines."""
    return np.array([(0, corner, corner + 1) for corner in range(1, outlines.shape[1] - 1)])


def hull_field(run: Resistance) -> Field:
    """The pressure coefficient. Panels share no vertices, so each keeps its own value."""
    own = np.ones(run.outlines.shape[:2], bool)
    own[:, 1:] = (np.diff(run.outlines, axis=1) != 0).any(axis=2)
    numbers = (np.cumsum(own) - 1).reshape(own.shape)
    triangles = numbers[:, panel_triangles(run.outlines)].reshape(-1, 3)
    port = Mesh(run.outlines[own], triangles[(np.diff(triangles) != 0).all(axis=1)])
    return Field("cp", port.with_mirror_image(), np.tile(np.repeat(run.pressures, own.sum(axis=1)), 2), flat=True)


def water_field(run: Resistance) -> Field:
    """The height above the still water. The faces look up."""
    blocks = [
        Mesh(grid.reshape(-1, 3), grid_triangles(np.arange(grid.size // 3).reshape(grid.shape[:2]).T))
        for grid in rimmed(run.waves)
    ]
    mesh = join_meshes(blocks).with_mirror_image()
    return Field("height", mesh, mesh.vertices[:, 2] - run.waterline)
