"""The pressure on a hull and the height of its waves, as meshes of both sides."""

from __future__ import annotations

from dataclasses import dataclass

from loftsman._arrays import Array
from loftsman.geometry.mesh import Mesh
from loftsman.resistance.result_meshes import hull_mesh, water_mesh
from loftsman.resistance.results import Resistance


@dataclass(frozen=True, eq=False)
class Field:
    """A mesh with the value of the quantity `name` at each vertex. If it is `flat`, each face has one value."""

    name: str
    mesh: Mesh
    values: Array
    flat: bool = False


def hull_field(run: Resistance) -> Field:
    """The pressure coefficient on each of the hull's panels."""
    mesh, pressures = hull_mesh(run.outlines, run.pressures)
    return Field("cp", mesh, pressures, flat=True)


def water_field(run: Resistance) -> Field:
    """The height above the still water, in metres."""
    mesh = water_mesh(run.waves)
    return Field("height", mesh, mesh.vertices[:, 2] - run.waterline)
