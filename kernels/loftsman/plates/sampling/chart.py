"""A piece of skin laid roughly flat, as a map on which to draw its seams and its grid.

Flat points are complex numbers, seen from outside the ship.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from loftsman._arrays import Array, length, running_sum, unit
from loftsman.geometry.surfaces.lines import places_in
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import OPEN, chains, side_ends
from loftsman.plates.development.flat_map import FlatMap

# An outline has a corner where it turns by more than this.
CORNER = np.radians(15)
# Of the outline's length: a corner may be spread over a few specks of edge.
_CORNER_SPREAD = 1.5e-3
# Two corners within so many times that spread are one.
_SAME_CORNER = 1.01
# In radians. At a slit's tip the outline turns by over the first, and the triangles round it span over the second.
_SLIT_TURN, _SLIT_OPENING = 3, 5
# A chart is sound if its area is that of its piece within this share.
_AREA_TOLERANCE = 0.05


def outlines(piece: Skin) -> list[Array]:
    """Each loop of open sides, the longest first."""
    sides = np.flatnonzero(piece.twins == OPEN)
    starts, ends = (tips[sides] for tips in side_ends(piece.triangles))
    sizes = length(piece.vertices[ends] - piece.vertices[starts])
    return [sides[loop] for loop in sorted(chains(starts, ends), key=lambda loop: -sizes[loop].sum())]


def _weighted_quantile(values: Array, weights: Array, share: float) -> float:
    order = np.argsort(values)
    totals = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(totals, share * totals[-1])]])


class Chart:
    """A piece with one outline, laid flat. Raises ArithmeticError or LinAlgError if that cannot be done.

    A place on the outline is given as a distance round it on the chart, in metres.

    Attributes:
        flat: Each vertex of the piece, as a complex number.
        sides: The outline's sides, anticlockwise.
        distances: How far round each of those begins, and where the last one ends.
        ring, ring_points: Where each begins, and the first again: flat, and in space.
        stretch: The range of the map's scale, but for its worst few triangles.
    """

    def __init__(self, piece: Skin, sides: Array) -> None:
        self.piece = piece
        self.sides = sides
        with np.errstate(divide="raise", invalid="raise"):
            flat_map = FlatMap(piece.vertices, piece.triangles, thinnest=1e-5)
            self.flat = flat_map.conformal()
        least, greatest = flat_map.stretches(self.flat)
        self.stretch = _weighted_quantile(greatest, flat_map.areas, 0.99) - _weighted_quantile(
            least, flat_map.areas, 0.01
        )
        corners = piece.triangles.ravel()[np.append(sides, sides[0])]
        self.ring, self.ring_points = self.flat[corners], piece.vertices[corners]
        self.distances = running_sum(np.maximum(np.abs(np.diff(self.ring)), 1e-12))
        self.perimeter = float(self.distances[-1])

    def on_ring(self, distances: Array) -> Array:
        """The flat points at these distances round the outline."""
        return np.interp(distances % self.perimeter, self.distances, self.ring)

    def sides_at(self, distances: Array) -> tuple[Array, Array]:
        """Which side of the outline each distance is on, and the share along it. A vertex begins a side."""
        distances = (distances + 1e-11 * self.perimeter) % self.perimeter
        index = np.searchsorted(self.distances, distances, "right").clip(1, len(self.sides)) - 1
        return index, (distances - self.distances[index]) / np.diff(self.distances)[index]

    @cached_property
    def corners(self) -> tuple[Array, Array]:
        """How far round the outline each corner is, and its turn in radians. That is negative at a notch."""
        distances = self.distances[:-1]
        reach = _CORNER_SPREAD * self.perimeter
        ahead = self.on_ring(distances + reach) - self.ring[:-1]
        behind = self.ring[:-1] - self.on_ring(distances - reach)
        turns = np.angle(ahead * behind.conj())
        # A slit's tip turns right round, one way or the other by rounding.
        vertices = self.piece.triangles.ravel()
        openings = np.bincount(vertices, self._angles.ravel())[vertices[self.sides]]
        turns = np.where((turns > _SLIT_TURN) & (openings > _SLIT_OPENING), -np.pi, turns)
        # Of the vertices that see the same corner, the sharpest stands for it.
        kept: list[int] = []
        for index in sorted(np.flatnonzero(np.abs(turns) > CORNER).tolist(), key=lambda index: -abs(turns[index])):
            gaps = np.abs(distances[kept] - distances[index])
            if not kept or np.minimum(gaps, self.perimeter - gaps).min() > _SAME_CORNER * reach:
                kept.append(index)
        return distances[sorted(kept)], turns[sorted(kept)]

    def locate(self, flat: Array) -> tuple[Array, Array]:
        """The triangle and the weights at each flat point, or at the nearest place to it."""
        return places_in(self._align(self.flat)[self.piece.triangles], self._align(flat), self.perimeter)

    def in_space(self, flat: Array) -> tuple[Array, Array]:
        """Points on the flat triangles, and the surface's normals there."""
        triangles, weights = self.locate(flat)
        corners = self.piece.vertices[self.piece.triangles[triangles]]
        return np.einsum("nk,nki->ni", weights, corners), self.piece.normals(triangles, weights)

    def ray_end(self, start: complex, direction: complex) -> complex:
        """Where a line from within, or from the outline, next meets the outline."""
        # The outline, turned so that the line runs along the real axis from zero.
        seen = (self.ring - start) * np.conj(direction) / abs(direction)
        leaving = np.flatnonzero((seen.imag[:-1] <= 0) & (seen.imag[1:] > 0))
        first, second = seen[leaving], seen[leaving + 1]
        reaches = first.real + (second.real - first.real) * first.imag / (first.imag - second.imag)
        reaches = reaches[reaches > 2 * _CORNER_SPREAD * self.perimeter]
        return start + direction / abs(direction) * (reaches.min() if len(reaches) else 0.0)

    def is_sound(self) -> bool:
        """Whether it lies flat without overlapping itself."""
        area = shapely.make_valid(shapely.polygons(np.column_stack([self.ring.real, self.ring.imag]))).area
        return bool(abs(area / self.piece.area - 1) < _AREA_TOLERANCE)

    def kinks(self, least: float) -> Array:
        """How far round the outline it changes to another line, or turns on the surface by over `least` radians."""
        marks = self.piece.marks.ravel()[self.sides]
        # Two points at each end of each side give its headings there.
        shares = (0, 1e-3, 1 - 1e-3, 1)
        first, second, third, last = (self.piece.points(*along_sides(self.sides, share)) for share in shares)
        turns = length(unit(second - first) - np.roll(unit(last - third), 1, axis=0))
        return self.distances[:-1][(marks != np.roll(marks, 1)) | ((marks < 0) & (turns > least))]

    def _align(self, flat: Array) -> Array:
        """As (n, 2) points, turned so that long thin triangles have small bounding boxes."""
        sides = np.diff(self.flat[self.piece.triangles], axis=1)
        turned = flat * np.exp(-1j * np.angle((sides**2).sum()) / 2)
        return np.column_stack([turned.real, turned.imag])

    @property
    def _angles(self) -> Array:
        """(triangles, 3) the flat angle at each corner."""
        corners = self.flat[self.piece.triangles]
        to_previous = np.roll(corners, 1, axis=1) - corners
        to_next = np.roll(corners, -1, axis=1) - corners
        return np.abs(np.angle(to_previous * to_next.conj()))
