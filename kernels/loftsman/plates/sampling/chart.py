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

CORNER = np.radians(15)
# Of the outline's length: a corner may be spread over a few specks of edge.
_CORNER_SPREAD = 1.5e-3


def outlines(piece: Skin) -> list[Array]:
    """Each loop of open sides, the longest first."""
    sides = np.flatnonzero(piece.twins == OPEN)
    starts, ends = (each[sides] for each in side_ends(piece.triangles))
    sizes = length(piece.vertices[ends] - piece.vertices[starts])
    return [sides[loop] for loop in sorted(chains(starts, ends), key=lambda loop: -sizes[loop].sum())]


def _quantile(values: Array, weights: Array, share: float) -> float:
    order = np.argsort(values)
    totals = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(totals, share * totals[-1])]])


class Chart:
    """Raises ArithmeticError or LinAlgError if the piece cannot be laid flat.

    Attributes:
        sides, distances: The outline's sides, anticlockwise, and how far round each begins, and the last ends.
        ring, ring_points: Where each begins, and the first again: flat, and in space.
        stretch: The range of the map's scale, but for its worst few triangles.
    """

    def __init__(self, piece: Skin, sides: Array) -> None:
        self.piece, self.sides = piece, sides
        with np.errstate(divide="raise", invalid="raise"):
            flat_map = FlatMap(piece.vertices, piece.triangles, thinnest=1e-5)
            self.flat = flat_map.conformal()
        least, greatest = flat_map.stretches(self.flat)
        self.stretch = _quantile(greatest, flat_map.areas, 0.99) - _quantile(least, flat_map.areas, 0.01)
        corners = piece.triangles.ravel()[np.append(sides, sides[0])]
        self.ring, self.ring_points = self.flat[corners], piece.vertices[corners]
        self.distances = running_sum(np.maximum(np.abs(np.diff(self.ring)), 1e-12))
        self.perimeter = float(self.distances[-1])

    def on_ring(self, distances: Array) -> Array:
        return np.interp(distances % self.perimeter, self.distances, self.ring)

    def sides_at(self, distances: Array) -> tuple[Array, Array]:
        """Which side of the outline each distance is on, and the share along it. A vertex begins a side."""
        distances = (distances + 1e-11 * self.perimeter) % self.perimeter
        index = np.searchsorted(self.distances, distances, "right").clip(1, len(self.sides)) - 1
        return index, (distances - self.distances[index]) / np.diff(self.distances)[index]

    @cached_property
    def corners(self) -> tuple[Array, Array]:
        """How far round the outline each corner is, and its turn, which is positive if it points outwards."""
        at, reach = self.distances[:-1], _CORNER_SPREAD * self.perimeter
        turns = np.angle(
            (self.on_ring(at + reach) - self.ring[:-1]) * (self.ring[:-1] - self.on_ring(at - reach)).conj()
        )
        # A slit's tip turns right round, one way or the other by rounding.
        opening = np.bincount(self.piece.triangles.ravel(), self._angles.ravel())[
            self.piece.triangles.ravel()[self.sides]
        ]
        turns = np.where((turns > 3) & (opening > 5), -np.pi, turns)
        kept: list[int] = []
        for k in sorted(np.flatnonzero(np.abs(turns) > CORNER).tolist(), key=lambda k: -abs(turns[k])):
            gaps = np.abs(at[kept] - at[k])
            if not kept or np.minimum(gaps, self.perimeter - gaps).min() > 1.01 * reach:
                kept.append(k)
        return at[sorted(kept)], turns[sorted(kept)]

    def locate(self, flat: Array) -> tuple[Array, Array]:
        """The triangle and the weights at each flat point, or at the nearest place to it."""
        return places_in(self._aligned(self.flat)[self.piece.triangles], self._aligned(flat), self.perimeter)

    def in_space(self, flat: Array) -> tuple[Array, Array]:
        """Points on the flat triangles, and the surface's normals there."""
        triangles, weights = self.locate(flat)
        corners = self.piece.vertices[self.piece.triangles[triangles]]
        return np.einsum("nk,nki->ni", weights, corners), self.piece.normals(triangles, weights)

    def ray_end(self, start: complex, direction: complex) -> complex:
        """Where a line from within, or from the outline, next meets the outline."""
        seen = (self.ring - start) * np.conj(direction) / abs(direction)
        leaving = np.flatnonzero((seen.imag[:-1] <= 0) & (seen.imag[1:] > 0))
        first, second = seen[leaving], seen[leaving + 1]
        reaches = first.real + (second.real - first.real) * first.imag / (first.imag - second.imag)
        reaches = reaches[reaches > 2 * _CORNER_SPREAD * self.perimeter]
        return start + direction / abs(direction) * (reaches.min() if len(reaches) else 0.0)

    def is_sound(self) -> bool:
        """Whether it lies flat without overlapping itself."""
        area = shapely.make_valid(shapely.polygons(np.column_stack([self.ring.real, self.ring.imag]))).area
        return bool(abs(area / self.piece.area - 1) < 0.05)

    def kinks(self, least: float) -> Array:
        """How far round the outline it changes line, or else turns by more than an angle on the curved surface."""
        marks = self.piece.marks.ravel()[self.sides]
        first, second, third, last = (self.piece.points(*along_sides(self.sides, at)) for at in (0, 1e-3, 1 - 1e-3, 1))
        turns = length(unit(second - first) - np.roll(unit(last - third), 1, axis=0))
        return self.distances[:-1][(marks != np.roll(marks, 1)) | ((marks < 0) & (turns > least))]

    def _aligned(self, flat: Array) -> Array:
        """As (n, 2) points, turned so that long thin triangles have small bounding boxes."""
        sides = np.diff(self.flat[self.piece.triangles], axis=1)
        turned = flat * np.exp(-1j * np.angle((sides**2).sum()) / 2)
        return np.column_stack([turned.real, turned.imag])

    @property
    def _angles(self) -> Array:
        corners = self.flat[self.piece.triangles]
        return np.abs(
            np.angle((np.roll(corners, 1, axis=1) - corners) * (np.roll(corners, -1, axis=1) - corners).conj())
        )
