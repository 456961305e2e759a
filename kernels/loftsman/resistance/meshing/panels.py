"""Flat panels of constant source strength."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot, length, unit

CORNERS = 6
# Beyond so many radii a panel acts as a source and a quadrupole, to a part in a thousand.
_NEAR = 5.0


@dataclass(frozen=True, eq=False)
class Panels:
    """Convex polygons, anticlockwise about their normals.

    Attributes:
        corners: (n, CORNERS, 3). A panel with fewer repeats its last.
        far: By row, each panel's x, y, z, area, quadrupole (xx, yy, zz, xy, xz, yz) and near field's radius squared.
    """

    corners: Array
    centres: Array
    normals: Array
    areas: Array
    far: Array

    @classmethod
    def of(cls, outlines: Array) -> Panels:
        """A twisted outline is projected on its mean plane, as by Hess and Smith."""
        outlines = np.pad(outlines, ((0, 0), (0, CORNERS - outlines.shape[1]), (0, 0)), "edge")
        arms = outlines - outlines[:, :1]
        fan = np.cross(arms[:, 1:-1], arms[:, 2:]) / 2
        normals = unit(fan.sum(axis=1))
        shares = dot(fan, normals[:, None])
        areas = shares.sum(axis=1)
        centres = outlines[:, 0] + np.einsum("nt,nta->na", shares, arms[:, 1:-1] + arms[:, 2:]) / (3 * areas[:, None])
        arms = outlines - centres[:, None]
        arms -= dot(arms, normals[:, None])[..., None] * normals[:, None]

        onward = np.roll(arms, -1, axis=1)
        weights = dot(np.cross(arms, onward), normals[:, None])[..., None] / 24
        moments = sum((weights * each).transpose(0, 2, 1) @ each for each in (arms, onward, arms + onward))
        quadrupoles = 3 * moments - np.einsum("naa->n", moments)[:, None, None] * np.eye(3)
        reach = _NEAR * length(arms).max(axis=1)
        far = np.vstack([centres.T, areas, quadrupoles[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].T, reach**2])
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
