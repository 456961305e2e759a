"""A developed plate's shape and strain, at any point of the flat plate."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from loftsman._arrays import Array, at_index, cross2, distances_along, dot, length, unit
from loftsman.geometry.surfaces.lines import places_in
from loftsman.plates.flat_plate import FlatPlate

# The shares of each row's girth at which `Fields.net` has its points, and the index of the middle one.
SHARES = np.linspace(0, 1, 17)
MIDDLE = len(SHARES) // 2


class Fields:
    """A flat plate with its formed shape, for looking up either from the other. Lengths are in metres.

    Tensors are (triangles, 2, 2), in the flat plate's axes.

    Attributes:
        vertices, normals: (n, 3) on the neutral surface, in ship axes. The normals point out of the ship.
        plane: (n, 2) the same vertices on the flat plate.
        triangles, areas: (m, 3) the triangles' vertex numbers, and (m,) their flat areas.
    """

    def __init__(self, flat: FlatPlate) -> None:
        self.flat = flat
        numbers, mesh = flat.numbered_mesh
        self.vertices, self.triangles = mesh.vertices, mesh.triangles
        self.normals = np.empty_like(mesh.vertices)
        self.normals[numbers] = flat.plate.normals
        self.plane = flat.flat_mesh().vertices[:, :2]
        self._corners = self.plane.take(self.triangles, axis=0)
        self._flat_sides = self._corners[:, 1:] - self._corners[:, :1]
        self.areas = cross2(self._flat_sides[:, 0], self._flat_sides[:, 1]) / 2

    @cached_property
    def region(self) -> shapely.Polygon:
        return shapely.polygons(self.flat.outline)

    @cached_property
    def outward(self) -> Array:
        """The normals summed by area."""
        return self._vertex_areas @ self.normals

    @cached_property
    def _vertex_areas(self) -> Array:
        """The area of all the triangles at each vertex."""
        return self._summed_at_vertices(self.areas)

    def _summed_at_vertices(self, values: Array) -> Array:
        return np.bincount(self.triangles.ravel(), values.repeat(3))

    def _gradient(self, values: Array) -> Array:
        """(2, 3, triangles): how vectors at the vertices change along the flat plate's x and y."""
        start, second, third = (values.T.take(corner, axis=1) for corner in self.triangles.T)
        first_rise, second_rise = second - start, third - start
        (first_x, first_y), (second_x, second_y) = self._flat_sides.transpose(1, 2, 0) / (2 * self.areas)
        return np.array([second_y * first_rise - first_y * second_rise, first_x * second_rise - second_x * first_rise])

    @cached_property
    def _tangents(self) -> Array:
        return self._gradient(self.vertices)

    @cached_property
    def strain(self) -> Array:
        """Green's strain of forming. Shrinkage is negative."""
        return (np.einsum("ikn,jkn->nij", self._tangents, self._tangents) - np.eye(2)) / 2

    @cached_property
    def curvature(self) -> Array:
        """The curvature of the neutral surface, in 1/m. It is positive where the marked face is hollow."""
        rates = np.einsum("ikn,jkn->nij", self._gradient(self.normals), self._tangents)
        return (rates + rates.swapaxes(1, 2)) / 2

    @cached_property
    def net(self) -> tuple[Array, Array]:
        """(rows, shares, 2) flat and (rows, shares, 3) formed points, at `SHARES` of each row's girth."""
        girths = distances_along(self.flat.flat)
        grid = np.concatenate([self.flat.flat, self.flat.formed], axis=-1)
        # As fractional indices into the whole grid, row after row.
        columns = np.arange(grid.shape[1])
        places = np.array([np.interp(SHARES * girth[-1], girth, columns) for girth in girths])
        net = at_index(grid.reshape(-1, 5), places + len(columns) * np.arange(len(grid))[:, None])
        return net[..., :2], net[..., 2:]

    def curvature_at(self, points: Array) -> Array:
        """(n, 2, 2) the curvature at (n, 2) flat points. It varies smoothly from one triangle to the next."""
        triangles, weights = self.places(points)
        parts = self.curvature.reshape(-1, 4).T
        sums = np.column_stack([self._summed_at_vertices(self.areas * part) for part in parts]).reshape(-1, 2, 2)
        corners = self.triangles[triangles]
        return np.einsum("nk,nkij->nij", weights / self._vertex_areas[corners], sums[corners])

    def places(self, points: Array) -> tuple[Array, Array]:
        """For each of (n, 2) flat points, the triangle at it or nearest to it, and its three weights there."""
        return places_in(self._corners, points, sum(self.flat.size))

    def on_face(self, triangles: Array, weights: Array, outward: float) -> tuple[Array, Array]:
        """Points of the curved plate, this far outside its neutral surface, and the normals there."""
        corners, normals = self.vertices[self.triangles[triangles]], self.normals[self.triangles[triangles]]
        following = [1, 2, 0]
        # A facet is a chord of the plate, and may be over a millimetre short of it.
        bows = dot(normals - normals[:, following], corners - corners[:, following])
        sag = dot(weights * weights[:, following], bows) / 2
        normal = unit(np.einsum("nk,nki->ni", weights, normals))
        return np.einsum("nk,nki->ni", weights, corners) + (sag + outward)[:, None] * normal, normal

    def chord(self, point: Array, direction: Array) -> Array | None:
        """The ends of the straight line on the plate through a point."""
        reach = 2 * sum(self.flat.size) * direction
        parts = shapely.get_parts(
            shapely.intersection(self.region, shapely.linestrings([point - reach, point + reach]))
        )
        if not len(parts):
            return None
        ends = shapely.get_coordinates(parts[shapely.distance(parts, shapely.points(point)).argmin()])
        return ends[[0, -1]] if len(ends) and length(ends[-1] - ends[0]) > 0 else None


def principal(tensors: Array) -> tuple[Array, Array, Array]:
    """The principal values of 2 × 2 tensors: the greater in size, the other, and the unit direction of the first."""
    xx, yy, xy = tensors[..., 0, 0], tensors[..., 1, 1], tensors[..., 0, 1]
    # Mohr's circle.
    mean, half = (xx + yy) / 2, (xx - yy) / 2
    radius = np.hypot(half, xy)
    sign = np.where(mean < 0, -1, 1)
    turn = np.arctan2(sign * xy, sign * half) / 2
    return mean + sign * radius, mean - sign * radius, np.stack([np.cos(turn), np.sin(turn)], axis=-1)


def along(tensors: Array, directions: Array) -> Array:
    """The value of each tensor in its unit direction."""
    return np.einsum("...i,...ij,...j->...", directions, tensors, directions)
