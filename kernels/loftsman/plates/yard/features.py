"""Openings and lines, given in the ship's views, carried onto a flat port plate. An axis is 0, 1 or 2 for x, y or z."""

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

# The way to the viewer along each axis: an opening is seen from aft, from the side or from below.
_TO_VIEWER = (-1, 1, -1)
# A triangle is seen only if its normal has more than this towards the viewer.
_GLANCING = 0.05
# In metres. Points whose depths differ by less are on one shell.
_ONE_SHELL = 1e-4
# The shell lies in a line's plane where its normal is within a degree of the plane's.
_IN_THE_PLANE = np.cos(np.radians(1))
# In metres. A shorter line is not marked.
SHORTEST_MARK = 1e-3
# In metres. It stands for an endless span, as infinity cannot be interpolated.
_FAR = 1e9
# So many times, an opening's points are corrected for the bulge of the plate over its flat triangles.
_CORRECTIONS = 3
# An opening has so many points round each corner, and its sides are cut to one part in so many of its two sizes.
_CORNER_POINTS = 161
_SIDE_PARTS = 300
# The columns of a traced line, after its two coordinates on the flat plate.
_SHIP_X, _NORMAL, _SHIP_Y = 2, 3, 4


@dataclass(frozen=True)
class ShellLine:
    """A line to mark, where the shell meets a deck, a bulkhead or a longitudinal.

    Attributes:
        name: What is marked beside it.
        axis: That on which its heights are measured.
        heights: One for its whole length, or one at each of `x`.
        x: Where the heights are, if there are several. It is straight between them.
        span: The range of x over which it runs.
        sides: Those of the ship on which it is marked.
    """

    name: str
    axis: int
    heights: tuple[float, ...]
    x: tuple[float, ...] = ()
    span: Span = ANYWHERE
    sides: tuple[str, ...] = ("port", "starboard")

    def over(self, points: Array) -> Array:
        """How far each point is beyond the line, along its axis."""
        heights = np.interp(points[..., 0], self.x, self.heights) if self.x else self.heights[0]
        return points[..., self.axis] - heights

    def trace_on(self, flat: FlatPlate) -> list[Array]:
        """Each stretch of it that is on a plate, as (n, 2) points of the flat plate."""
        points = flat.plate.points
        over = self.over(points)
        if over.min() >= 0 or over.max() <= 0:
            return []
        columns = [flat.flat, points[..., :1], flat.plate.normals[..., self.axis, None], points[..., 1:2]]
        grids = np.moveaxis(np.concatenate(columns, axis=-1), -1, 0)
        stretches = []
        for contour in contourpy.contour_generator(z=over, line_type="Separate").lines(0):
            # A contour gives the column before the row.
            indices = np.array(contour).T[::-1]
            line = np.array([map_coordinates(grid, indices, order=1, mode="nearest") for grid in grids]).T
            stretches += self._stretches_to_mark(line, flat.plate.side == CENTRE)
        lines = [stretch[:, :2] for stretch in stretches]
        return [simplify_line(line) for line in lines if np.ptp(line, axis=0).max() > SHORTEST_MARK]

    def _stretches_to_mark(self, line: Array, on_centre_plate: bool) -> list[Array]:
        aft, fore = self.span
        within_span = np.minimum(line[:, _SHIP_X] - aft, fore - line[:, _SHIP_X]).clip(max=_FAR)
        stretches = []
        for part in _where_positive(line, within_span):
            # A centre plate's other half is traced as its mirror image.
            halves = _where_positive(part, part[:, _SHIP_Y]) if on_centre_plate else [part]
            for half in halves:
                # A flat that lies in the line's plane is not crossed by it.
                stretches += _where_positive(half, _IN_THE_PLANE - np.abs(half[:, _NORMAL]))
        return stretches


def _where_positive(line: Array, values: Array) -> list[Array]:
    """The stretches of a line on which a value at its points is positive. Each ends where that value is zero."""
    stretches = []
    for start, stop in runs(values > 0):
        first, last = start, stop - 1
        if start > 0:
            first = start - values[start] / (values[start] - values[start - 1])
        if stop < len(values):
            last = stop - 1 + values[stop - 1] / (values[stop - 1] - values[stop])
        stretches.append(at_index(line, np.array([first, *range(start, stop), last])))
    return stretches


@dataclass(frozen=True)
class Opening:
    """An opening that is a rectangle with round corners in one of the ship's views.

    Attributes:
        name: What is marked beside it.
        axis: That along which it is seen.
        centre, size: On the other two axes, in their order.
        radius: Of its corners.
        sides: Those of the ship that have it.
        cut: False if it is only to be marked.
    """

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
        ring = self._ring()
        port = shell.triangles[shell.vertices[shell.triangles, 1].max(axis=1) > 0]
        hits, triangles, weights = places_under(self._in_view(shell.vertices)[port], ring)
        if not len(hits):
            return None
        depths = dot(shell.vertices[port[triangles], self.axis], weights) * _TO_VIEWER[self.axis]
        first, second = np.full((2, len(ring)), -np.inf)
        np.maximum.at(first, hits, depths)
        hidden = depths < first[hits] - _ONE_SHELL
        np.maximum.at(second, hits[hidden], depths[hidden])
        return (first + second) / 2

    def trace_on(self, fields: Fields, depths: Array) -> tuple[list[Array], bool]:
        """The stretches of its outline on a flat plate, each (n, 2), and whether they are the whole of it."""
        ring = self._ring()
        view = self._in_view(fields.vertices)
        to_viewer = _TO_VIEWER[self.axis]
        facing = np.flatnonzero(fields.normals[fields.triangles, self.axis].mean(axis=1) * to_viewer > _GLANCING)
        hits, under, weights = places_under(view[fields.triangles[facing]], ring)
        hit_triangles = fields.triangles[facing[under]]
        visible = to_viewer * dot(fields.vertices[hit_triangles, self.axis], weights) > depths[hits]
        seen_points = np.unique(hits[visible])
        if len(seen_points) < 2:
            return [], False

        # A point may move into the next triangle as it is corrected.
        nearby = facing[np.isin(fields.triangles[facing], hit_triangles[visible]).any(axis=1)]
        outline = np.zeros_like(ring)
        outline[seen_points] = self._on_flat_plate(fields, nearby, view[fields.triangles[nearby]], ring[seen_points])
        if len(seen_points) == len(ring):
            return [np.vstack([outline, outline[0]])], True

        # Begin at a point that is off the plate, so that no stretch runs over the ring's end.
        on_plate = np.isin(np.arange(len(ring)), seen_points)
        shift = -on_plate.argmin()
        outline = np.roll(outline, shift, axis=0)
        stretches = [outline[start:stop] for start, stop in runs(np.roll(on_plate, shift))]
        return [stretch for stretch in stretches if length(np.ptp(stretch, axis=0)) > SHORTEST_MARK], False

    def over_the_centreline(self) -> list[Opening]:
        """The part of it that reaches the other side of the ship, as an opening of that side, if there is any."""
        y_index = int(self.axis == 2)
        if self.axis == 1 or len(self.sides) > 1 or self.centre[y_index] >= self.size[y_index] / 2:
            return []
        centre = list(self.centre)
        centre[y_index] = -centre[y_index]
        return [replace(self, centre=(centre[0], centre[1]), sides=tuple(SIDES.keys() - self.sides))]

    def _in_view(self, points: Array) -> Array:
        return np.delete(points, self.axis, 1)

    def _on_flat_plate(self, fields: Fields, nearby: Array, corners: Array, targets: Array) -> Array:
        """The points of the flat plate that are seen at `targets` once it is formed.

        They are sought in the triangles `nearby`, whose `corners` are in the view.
        """
        aim = targets
        for _ in range(_CORRECTIONS):
            triangles, weights = places_in(corners, aim, sum(fields.flat.size))
            reached, _ = fields.on_face(nearby[triangles], weights, 0)
            aim = aim + targets - self._in_view(reached)
        return np.einsum("nk,nki->ni", weights, fields.plane[fields.triangles[nearby[triangles]]])

    def _ring(self) -> Array:
        """(n, 2) points round it in its view. The first is not repeated."""
        straight = np.array(self.size) / 2 - self.radius
        quarter_turn = np.exp(1j * np.linspace(0, np.pi / 2, _CORNER_POINTS))
        corners = [
            straight @ [x, y * 1j] + self.radius * quarter_turn * 1j**quadrant
            for quadrant, (x, y) in enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1)))
        ]
        points = np.concatenate(corners).view(float).reshape(-1, 2) + self.centre
        ring = shapely.remove_repeated_points(shapely.linearrings(points), 1e-9)
        return shapely.get_coordinates(shapely.segmentize(ring, sum(self.size) / _SIDE_PARTS))[:-1]
