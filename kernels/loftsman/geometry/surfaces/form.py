"""The curved surface for which a skin's flat triangles stand."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.topology import members


@dataclass(frozen=True, eq=False)
class Form:
    """Faces, each a map from (u, v) into space: either NURBS patches, or the curved facets of a mesh.

    Attributes:
        corners, normals: (facets, 3, 3) for each corner of each facet.
        bulges: (facets, 3, 3) how far the middle of each side stands off its chord.
    """

    patches: tuple[Patch, ...] = ()
    corners: Array = field(default_factory=lambda: np.empty((0, 3, 3)))
    normals: Array = field(default_factory=lambda: np.empty((0, 3, 3)))
    bulges: Array = field(default_factory=lambda: np.empty((0, 3, 3)))

    @property
    def bulge(self) -> float:
        """The farthest that a curved facet stands off its flat one, in metres."""
        return float(length(self.bulges).max(initial=0))

    def points(self, faces: Array, uv: Array) -> Array:
        """(n, 3) points, each at its (u, v) on its face."""
        if not self.patches:
            weights = _weights(uv)
            # A side's bulge counts in full at its middle, and not at all on the other two sides.
            bulge_weights = 4 * weights * np.roll(weights, -1, axis=1)
            on_flat = np.einsum("nk,nki->ni", weights, self.corners[faces])
            return on_flat + np.einsum("nk,nki->ni", bulge_weights, self.bulges[faces])
        points = np.empty((len(uv), 3))
        for rows in members(faces):
            points[rows] = self.patches[faces[rows[0]]].points(uv[rows])
        return points

    def tangents(self, faces: Array, uv: Array) -> Array:
        """(n, 3, 2) derivatives of the points by u and v."""
        if not self.patches:
            # Central differences are exact for a quadratic.
            steps = [self.points(faces, uv + step) - self.points(faces, uv - step) for step in np.eye(2) / 2]
            return np.stack(steps, axis=-1)
        tangents = np.empty((len(uv), 3, 2))
        for rows in members(faces):
            tangents[rows] = np.stack(self.patches[faces[rows[0]]].tangents(uv[rows])[1:], axis=-1)
        return tangents

    def unit_normals(self, faces: Array, uv: Array) -> Array:
        """On the side from which v is anticlockwise of u."""
        if not self.patches:
            return unit(np.einsum("nk,nki->ni", _weights(uv), self.normals[faces]))
        tangents = self.tangents(faces, uv)
        return unit(np.cross(tangents[..., 0], tangents[..., 1]))

    def only(self, faces: Array) -> Form:
        """These faces alone, numbered in this order."""
        if self.patches:
            return Form(tuple(self.patches[face] for face in faces))
        return Form((), self.corners[faces], self.normals[faces], self.bulges[faces])


def _weights(uv: Array) -> Array:
    return np.column_stack([1 - uv.sum(axis=1), uv])
