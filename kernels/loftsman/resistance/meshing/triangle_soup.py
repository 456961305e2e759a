"""Triangles that know nothing of their neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.resistance.meshing.panelling import split

# Guards against rounding, in flow axes: an area, and a distance from a plane.
_NO_AREA = 1e-20
_ON_PLANE = 1e-11


@dataclass(frozen=True, eq=False)
class TriangleSoup:
    """Loose triangles. `rows` is (n, 13): three corners, the unit normal and the area."""

    rows: Array

    @classmethod
    def of(cls, corners: Array) -> TriangleSoup:
        """From (n, 3, 3) corners. Triangles with no area are left out."""
        vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        areas = length(vectors)
        normals = vectors / np.maximum(areas, 1e-300)[:, None]
        rows = np.column_stack([corners.reshape(-1, 9), normals, areas])
        return cls(rows[areas > _NO_AREA])

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def corners(self) -> Array:
        return self.rows[:, :9].reshape(-1, 3, 3)

    @property
    def normals(self) -> Array:
        return self.rows[:, 9:12]

    @property
    def areas(self) -> Array:
        return self.rows[:, 12]

    def only(self, chosen: Array) -> TriangleSoup:
        return TriangleSoup(self.rows[chosen])

    def split_at(self, axis: int, level: float) -> tuple[TriangleSoup, TriangleSoup]:
        """What lies under and over a level on one axis."""
        x, y, z = np.eye(3)[axis].tolist()
        low, high = split(np.ascontiguousarray(self.rows), (x, y, z), float(level), False)
        return TriangleSoup(low), TriangleSoup(high)

    def edges_on(self, axis: int, level: float) -> Array:
        """(n, 2, 3): the sides that lie in a plane, running the way that their triangles do."""
        on = np.abs(self.rows[:, axis:9:3] - level) < _ON_PLANE
        touching = on.sum(axis=1) == 2
        order = (on[touching].argmin(axis=1)[:, None] + [1, 2]) % 3
        return np.take_along_axis(self.only(touching).corners, order[..., None], axis=1)
