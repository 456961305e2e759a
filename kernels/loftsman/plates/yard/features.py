"""Openings and lines, given in the ship's views, carried onto a flat port plate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import contourpy
import numpy as np
import shapely
from scipy.ndimage import map_coordinates

from loftsman._arrays import Array, at_index, dot, length, runs
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.lines import places_in, places_under
from loftsman.plates.flat_plate import FlatPlate, simplify_line
from loftsman.plates.forming.fields import Fields
from loftsman.plates.plate import CENTRE, SIDES
from loftsman.plates.yard.specification import ANYWHERE, Span

# An opening is seen from aft, from the side or from below.
_TO_VIEWER = (-1, 1, -1)
_GLANCING = 0.05
_ONE_SHELL = 1e-4
_IN_THE_PLANE = np.cos(np.radians(1))


@dataclass(frozen=True)
class ShellLine:
    """Where the shell has the `heights` on an `axis`: one all along a `span` of x, or one at each of several `x`."""

    name: str
    axis: int
    heights: tuple[float, ...]
    x: tuple[float, ...] = ()
    span: Span = ANYWHERE
    sides: tuple[str, ...] = ("port", "starboard")

    def over(self, points: Array) -> Array:
        """How far each point is beyond the line, along its axis."""
        return points[..., self.axis] - (np.interp(points[..., 0], self.x, self.heights) if self.x else self.heights[0])

    def on(self, flat: FlatPlate) -> list[Array]:
        points = flat.plate.points
        over = self.over(points)
        if over.min() >= 0 or over.max() <= 0:
            return []
        grid = np.concatenate(
            [flat.flat, points[..., :1], flat.plate.normals[..., self.axis, None], points[..., 1:2]], axis=-1
        )
        lines = []
        for index in contourpy.contour_generator(z=over, line_type="Separate").lines(0):
            line = np.array(
                [
                    map_coordinates(own, np.array(index).T[::-1], order=1, mode="nearest")
                    for own in np.moveaxis(grid, -1, 0)
                ]
            ).T
            # A flat that lies in the plane is not crossed by it.
            for part in _where(line, np.minimum(line[:, 2] - self.span[0], self.span[1] - line[:, 2]).clip(max=1e9)):
                # A centre plate's other half is traced as its mirror image.
                for half in _where(part, part[:, 4]) if flat.plate.side == CENTRE else [part]:
                    lines += _where(half, _IN_THE_PLANE - np.abs(half[:, 3]))
        return [simplify_line(line[:, :2]) for line in lines if np.ptp(line[:, :2], axis=0).max() > 1e-3]


def _where(line: Array, room: Array) -> list[Array]:
    """The stretches of a line on which a value is positive."""
    parts = []
    for start, stop in runs(room > 0):
        first = start - room[start] / (room[start] - room[start - 1]) if start else 0
        last = stop - 1 + room[stop - 1] / (room[stop - 1] - room[stop]) if stop < len(room) else stop - 1
        parts.append(at_index(line, np.array([first, *range(start, stop), last])))
    return parts


@dataclass(frozen=True)
class Opening:
    """A rectangle with round corners, seen along an `axis`. Its `centre` and `size` are on the other two."""

    name: str
    axis: int
    centre: Span
    size: Span
    radius: float
    sides: tuple[str, ...] = ("port", "starboard")
    cut: bool = True

    def depths_in(self, shell: Mesh) -> Array | None:
        """For each point round it, how deep the viewer sees: halfway from the first shell to any that this hides.

        Depths are along the axis, towards the viewer. None if it misses the port shell.
        """
        port, ring = shell.triangles[shell.vertices[shell.triangles, 1].max(axis=1) > 0], self._ring()
        point, triangles, weights = places_under(np.delete(shell.vertices, self.axis, 1)[port], ring)
        if not len(point):
            return None
        depths = dot(shell.vertices[port[triangles], self.axis], weights) * _TO_VIEWER[self.axis]
        first, second = np.full((2, len(ring)), -np.inf)
        np.maximum.at(first, point, depths)
        hidden = depths < first[point] - _ONE_SHELL
        np.maximum.at(second, point[hidden], depths[hidden])
        return (first + second) / 2

    def on(self, fields: Fields, depths: Array) -> tuple[list[Array], bool]:
        """Its outline or the parts of it that are on a plate, and whether that is all of it."""
        ring, view, sign = self._ring(), np.delete(fields.vertices, self.axis, 1), _TO_VIEWER[self.axis]
        facing = np.flatnonzero(fields.normals[fields.triangles, self.axis].mean(axis=1) * sign > _GLANCING)
        point, under, weights = places_under(view[fields.triangles[facing]], ring)
        visible = sign * dot(fields.vertices[fields.triangles[facing[under]], self.axis], weights) > depths[point]
        if len(point := np.unique(point[visible])) < 2:
            return [], False
        seen = facing[np.isin(fields.triangles[facing], fields.triangles[facing[under[visible]]]).any(axis=1)]
        corners = view[fields.triangles[seen]]
        aim = ring[point]
        for _ in range(3):
            triangles, weights = places_in(corners, aim, sum(fields.flat.size))
            aim = aim + ring[point] - np.delete(fields.on_face(seen[triangles], weights, 0)[0], self.axis, 1)
        flat = np.zeros_like(ring)
        flat[point] = np.einsum("nk,nki->ni", weights, fields.plane[fields.triangles[seen[triangles]]])
        if len(point) == len(ring):
            return [np.vstack([flat, flat[0]])], True
        on_plate = np.isin(np.arange(len(ring)), point)
        flat, on_plate = (np.roll(own, -on_plate.argmin(), axis=0) for own in (flat, on_plate))
        return [
            flat[start:stop] for start, stop in runs(on_plate) if length(np.ptp(flat[start:stop], axis=0)) > 1e-3
        ], False

    def over_the_centreline(self) -> list[Opening]:
        """What it has on the other side of the ship, as seen in the port plates' mirror."""
        at = int(self.axis == 2)
        if self.axis == 1 or len(self.sides) > 1 or self.centre[at] >= self.size[at] / 2:
            return []
        first, second = (-own if k == at else own for k, own in enumerate(self.centre))
        return [replace(self, centre=(first, second), sides=tuple(SIDES.keys() - self.sides))]

    def _ring(self) -> Array:
        straight = np.array(self.size) / 2 - self.radius
        turns = np.exp(1j * np.linspace(0, np.pi / 2, 161))
        corners = [
            straight @ [x, y * 1j] + self.radius * turns * 1j**k
            for k, (x, y) in enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1)))
        ]
        ring = np.concatenate(corners).view(float).reshape(-1, 2) + self.centre
        ring = shapely.remove_repeated_points(shapely.linearrings(ring), 1e-9)
        return shapely.get_coordinates(shapely.segmentize(ring, sum(self.size) / 300))[:-1]
