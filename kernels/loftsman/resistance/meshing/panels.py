"""Flat panels of constant source strength."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot, length, unit

# The most that a panel has.
CORNERS = 6
# Beyond so many radii a panel acts as a source and a quadrupole, to a part in a thousand.
_NEAR = 5.0


@dataclass(frozen=True, eq=False)
class Panels:
    """Convex polygons, anticlockwise about their normals.

    Attributes:
        corners: (n, CORNERS, 3). A panel with fewer repeats its last.
        far: (11, n), for the far field. Its rows are x, y, z, the area, the quadrupole's xx, yy, zz, xy, xz and yz,
            and the square of the distance at which the far field begins.
    """

    corners: Array
    centres: Array
    normals: Array
    areas: Array
    far: Array

    @classmethod
    def of(cls, outlines: Array) -> Panels:
        """From (n, corners, 3) outlines. A twisted one is projected on its mean plane, as by Hess and Smith."""
        outlines = np.pad(outlines, ((0, 0), (0, CORNERS - outlines.shape[1]), (0, 0)), "edge")
        # A fan of triangles from the first corner gives the normal, the area and the centroid.
        spokes = outlines - outlines[:, :1]
        fan = np.cross(spokes[:, 1:-1], spokes[:, 2:]) / 2
        normals = unit(fan.sum(axis=1))
        fan_areas = dot(fan, normals[:, None])
        areas = fan_areas.sum(axis=1)
        first_moments = np.einsum("nt,nta->na", fan_areas, spokes[:, 1:-1] + spokes[:, 2:])
        centres = outlines[:, 0] + first_moments / (3 * areas[:, None])

        arms = outlines - centres[:, None]
        arms -= dot(arms, normals[:, None])[..., None] * normals[:, None]
        reach = _NEAR * length(arms).max(axis=1)
        far = np.vstack([centres.T, areas, _quadrupoles(arms, normals), reach**2])
        return cls(arms + centres[:, None], centres, normals, areas, np.ascontiguousarray(far))

    def __len__(self) -> int:
        return len(self.areas)

    @property
    def sources(self) -> tuple[Array, Array, Array]:
        """As the compiled kernels take them."""
        return self.far, self.corners, self.normals

    def zeros(self) -> tuple[Array, Array, Array]:
        """In the shapes of `sources`."""
        return np.zeros_like(self.far), np.zeros_like(self.corners), np.zeros_like(self.normals)


def _quadrupoles(arms: Array, normals: Array) -> Array:
    """(6, n): xx, yy, zz, xy, xz and yz, from the corners' places about each panel's centroid."""
    onward = np.roll(arms, -1, axis=1)
    weights = dot(np.cross(arms, onward), normals[:, None])[..., None] / 24
    moments = sum((weights * arm).transpose(0, 2, 1) @ arm for arm in (arms, onward, arms + onward))
    tensors = 3 * moments - np.einsum("naa->n", moments)[:, None, None] * np.eye(3)
    return tensors[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].T
