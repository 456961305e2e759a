"""A shell plate as it lies on the hull."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loftsman._arrays import Array, distances_along
from loftsman._messages import Caution
from loftsman._stored import Stored
from loftsman.geometry.mesh import Mesh, grid_triangles

SINGLE, CENTRE = "single", "centre"
SIDES = {"port": "P", "starboard": "S"}
_SUFFIXES = {"port": "-P", "starboard": "-S", CENTRE: "-C", SINGLE: ""}
# Where each edge is in a plate's grid. In this order and direction they run anticlockwise round a flat port plate.
EDGES: dict[str, Any] = {
    "lower": np.s_[:, 0],
    "fore": np.s_[-1, :],
    "upper": np.s_[::-1, -1],
    "aft": np.s_[0, ::-1],
}
PLATE_ID = re.compile(r"[A-Z]{1,3}\d{1,5}-[PSC]")
# In metres. A plate that is nowhere this wide is warned of, as it may be meant as a bar.
_NARROW = 0.05
# In metres. Values of x that differ by less than this differ only by rounding.
_SAME_X = 1e-12


@dataclass(frozen=True, eq=False)
class Plate(Stored):
    """One plate on the moulded surface. `strake` makes them, and `develop` lays them flat.

    Attributes:
        name: The strake's letter and the plate's number from aft, such as "C04".
        side: "port" or "starboard"; "centre" if it crosses the centreline; or "single" if it is no part of a hull.
        points: (rows, columns, 3) in ship axes and metres. Row 0 is the aft end, and column 0 the lower seam. On a hull
            from sections the rows are transverse wherever the plate's shape allows. A centre plate's columns count
            from starboard to port. A row that needs fewer points than there are columns repeats some.
        normals: (rows, columns, 3) unit normals at the points, out of the ship.
        frame_rows: The indices of the rows that are frames.
        frame_names: The name to mark on each frame, in the order of `frame_rows` or of `frame_x`.
        warnings: What to check before cutting it. Each has a `code`.
        frame_x: The x of each frame in metres, in place of `frame_rows`, if the rows are not transverse.
        pressed: Whether it needs more strain than heating and rolling give.
    """

    name: str
    side: str
    points: Array
    normals: Array
    frame_rows: tuple[int, ...] = ()
    frame_names: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    frame_x: tuple[float, ...] = ()
    pressed: bool = False

    @property
    def id(self) -> str:
        """Its name and its side, such as "C04-P". The side is P, S or C, and a single plate has none."""
        return plate_id(self.name, self.side)

    def mirrored(self) -> Plate:
        """The same plate on the other side of the ship. A centre plate is its own mirror image."""
        if self.side not in SIDES:
            return self
        side = "starboard" if self.side == "port" else "port"
        return replace(self, side=side, points=self.points * [1, -1, 1], normals=self.normals * [1, -1, 1])

    def mesh(self) -> Mesh:
        """The moulded plate as triangles that face into the ship, in metres."""
        _, mesh = grid_mesh(self.points)
        return mesh if self.side != "starboard" else Mesh(mesh.vertices, mesh.triangles[:, ::-1])

    def to_compas(self) -> Any:
        """The moulded plate as a `compas.datastructures.Mesh` of triangles, in ship axes and metres."""
        return self.mesh().to_compas()


def plate_id(name: str, side: str) -> str:
    return name + _SUFFIXES[side]


def grid_warnings(points: Array, fair: bool) -> list[Caution]:
    """The warnings on a plate's grid. `fair` says that the grid is fine enough for the plate's curvature."""
    warnings = []
    if not fair:
        words = "It bends too sharply somewhere for its mesh to keep neighbouring facets within 2°."
        warnings.append(Caution("plate-mesh-coarse", words))
    width = distances_along(points)[:, -1].max()
    if width < _NARROW:
        warnings.append(Caution("plate-narrow", f"It is only {width * 1e3:.0f} mm wide, and may be meant as a bar."))
    return warnings


def is_transverse(points: Array) -> bool:
    """Whether each row of a grid lies at one x, as on a hull from sections."""
    return bool(np.ptp(points[..., 0], axis=1).max() < _SAME_X < np.ptp(points[..., 0]))


def grid_mesh(points: Array) -> tuple[Array, Mesh]:
    """Each grid point's vertex number, and the mesh. Numbers run the short way, for a narrow band matrix."""
    rows, columns = points.shape[:2]
    moved = points[:, 1:] != points[:, :-1]
    # A point that repeats the one before it in its row shares that vertex.
    fresh = np.ones((rows, columns), dtype=bool)
    fresh[:, 1:] = moved[..., 0] | moved[..., 1] | moved[..., 2]
    if columns > rows and fresh.all():
        numbers = np.arange(rows * columns).reshape(columns, rows).T
    else:
        numbers = np.cumsum(fresh).reshape(rows, columns) - 1
    vertices = np.empty((numbers.max() + 1, 3))
    vertices[numbers] = points
    return numbers, Mesh(vertices, grid_triangles(numbers))


def boundary(grid: Array) -> Array:
    """A grid's edge values: forward along the lower seam, up the fore butt, and on round."""
    return np.concatenate([grid[edge][:-1] for edge in EDGES.values()])
