"""The part of a closed mesh that is under water, and its integrals. All are exact for the mesh.

By the divergence theorem each is a sum over the wetted triangles alone, as the field that is chosen
vanishes on the waterplane. So the waterplane is never traced, and may have any number of parts and holes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length, running_sum
from loftsman.geometry.mesh import Mesh

# Single precision, as in an STL, must not decide on which side of the water a flat deck lies.
# It is a share of the water's z. Near z = 0, the second share of the hull's depth stands in for that.
_ROUNDING = 1.2e-7
_LEAST_SCALE = 0.01
# Of the immersed length. A section at the very end is taken this far inside.
_INSET = 1e-10


@dataclass(frozen=True, eq=False)
class Immersion:
    """Wetted triangles, in metres from `origin`, which is in the waterplane.

    Attributes:
        corners: (n, 3, 3), by triangle, corner and axis.
        area_vectors: (n, 3), pointing into the water.
        source: The triangle of the mesh that each is, or is a part of.
        awash: The area of the faces that lie in the waterplane. They count as dry.
    """

    origin: Array
    corners: Array
    area_vectors: Array
    source: Array
    awash: float

    @classmethod
    def of(cls, solid: Mesh, waterline: float) -> Immersion:
        """The part of a closed mesh that is under z = `waterline`."""
        low, high = solid.vertices.min(axis=0), solid.vertices.max(axis=0)
        origin = np.append((low + high)[:2] / 2, waterline)
        points = solid.vertices - origin
        rounding = _ROUNDING * max(abs(waterline), _LEAST_SCALE * (high - low)[2])
        points[np.abs(points[:, 2]) <= rounding, 2] = 0
        heights = points[:, 2][solid.triangles.T]
        lowest, highest = heights.min(axis=0), heights.max(axis=0)
        whole = np.flatnonzero((lowest < 0) & (highest <= 0))
        crossed = np.flatnonzero((lowest < 0) & (highest > 0))
        pieces, parents = _wet_parts(points[solid.triangles[crossed]])
        corners = np.concatenate([points[solid.triangles[whole]], pieces])
        first, second, third = corners.swapaxes(0, 1)
        return cls(
            origin=origin,
            corners=corners,
            area_vectors=np.cross(second - first, third - first) / 2,
            source=np.concatenate([whole, crossed[parents]]),
            awash=Mesh(points, solid.triangles[(lowest == 0) & (highest == 0)]).area,
        )

    def volumes(self) -> Array:
        """The volume as the flux of x, of y and of z. They agree if the mesh is closed under water."""
        return np.einsum("tca,ta->a", self.corners, self.area_vectors) / 3

    def volume_moments(self) -> Array:
        """∫x, ∫y and ∫z over the volume: the upward flux of xz, yz and z²/2."""
        return np.array([self._flux(0, 2), self._flux(1, 2), self._flux(2, 2) / 2])

    def waterplane(self) -> tuple[float, Array, Array]:
        """Its area, (∫x, ∫y) and (∫x², ∫y²). An upward field that does not vary with z leaves as it enters below."""
        upward = self.area_vectors[:, 2]
        first = np.einsum("tca,t->a", self.corners[..., :2], upward) / 3
        return -float(upward.sum()), -first, -np.array([self._flux(0, 0), self._flux(1, 1)])

    def waterline_edges(self) -> Array:
        """(n, 2, 2): the (x, y) ends of the edges in which the hull meets the water."""
        level = self.corners[..., 2] == 0
        touching = (level.sum(axis=1) == 2) & (length(self.area_vectors) > 0)
        return self.corners[touching][level[touching]][:, :2].reshape(-1, 2, 2)

    def _flux(self, first: int, second: int) -> float:
        """∫ f g n_z dA for two coordinates. Over a triangle, f g averages (Σf Σg + Σ f g) / 12."""
        f, g = self.corners[..., first].T, self.corners[..., second].T
        return float(((sum(f) * sum(g) + sum(f * g)) * self.area_vectors[:, 2]).sum() / 12)


class SectionalAreas:
    """The immersed area of any section, which is the area seen from astern of all that is aft of it."""

    def __init__(self, wet: Immersion) -> None:
        facing = wet.area_vectors[:, 0] != 0
        # For each triangle: its corners' x in order, and its signed area as seen from astern.
        self._x = np.sort(wet.corners[facing, :, 0], axis=1)
        self._seen = -wet.area_vectors[facing, 0]
        self.aft, self.fore = float(wet.corners[..., 0].min()), float(wet.corners[..., 0].max())

    def at(self, stations: Array) -> Array:
        """In m², at ascending x from the immersion's origin. At a flat end it is the end's own area."""
        inset = _INSET * (self.fore - self.aft)
        stations = np.clip(stations, self.aft + inset, self.fore - inset)
        first_cutting = np.searchsorted(stations, self._x[:, 0], "right")
        first_past = np.searchsorted(stations, self._x[:, 2])
        # A triangle that is wholly aft of a station counts in full.
        areas = np.cumsum(np.bincount(first_past, self._seen, len(stations) + 1))[:-1]

        # List each pair of a triangle and a station that cuts it.
        counts = np.maximum(first_past - first_cutting, 0)
        triangle = np.repeat(np.arange(len(counts)), counts)
        station = first_cutting[triangle] + np.arange(len(triangle)) - running_sum(counts)[triangle]
        x = stations[station]
        aft, middle, fore = self._x[triangle].T
        # The part on the side of the section that has one corner is a triangle too.
        tip = np.where(x < middle, aft, fore)
        tip_share = (x - tip) ** 2 / ((fore - aft) * np.abs(middle - tip))
        aft_share = np.where(x < middle, tip_share, 1 - tip_share)
        areas += np.bincount(station, aft_share * self._seen[triangle], len(stations))
        return np.maximum(areas, 0)

    def greatest(self) -> float:
        """The greatest area in m², found on ever finer stations round the best so far."""
        stations = np.linspace(self.aft, self.fore, 201)
        for _ in range(5):
            areas = self.at(stations)
            best = int(areas.argmax())
            stations = np.linspace(stations[max(best - 1, 0)], stations[min(best + 1, len(stations) - 1)], 41)
        return float(areas.max())


def _wet_parts(corners: Array) -> tuple[Array, Array]:
    """The parts under z = 0 of triangles that cross it, and which triangle each came from."""
    under = corners[..., 2] < 0
    # The tip is the corner that is alone on its side of the water.
    tip_is_wet = under.sum(axis=1) == 1
    tip_corner = (under == tip_is_wet[:, None]).argmax(axis=1)
    tip_first = (tip_corner[:, None] + np.arange(3)) % 3
    tip, second, third = np.take_along_axis(corners, tip_first[..., None], axis=1).transpose(1, 0, 2)
    leaving, returning = _at_surface(tip, second), _at_surface(tip, third)
    # A wet tip is one triangle. A dry one leaves a quadrilateral, which is two.
    pieces = [
        np.stack([tip, leaving, returning], axis=1)[tip_is_wet],
        np.stack([leaving, second, third], axis=1)[~tip_is_wet],
        np.stack([leaving, third, returning], axis=1)[~tip_is_wet],
    ]
    wet_tips, dry_tips = np.flatnonzero(tip_is_wet), np.flatnonzero(~tip_is_wet)
    return np.concatenate(pieces), np.concatenate([wet_tips, dry_tips, dry_tips])


def _at_surface(start: Array, end: Array) -> Array:
    points = start + (end - start) * (start[:, 2] / (start[:, 2] - end[:, 2]))[:, None]
    points[:, 2] = 0
    return points
