"""A face's trimming loops in (u, v), from its edges in space. rhino3dm gives only those."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from loftsman._arrays import Array, length, subdivide, without_repeats
from loftsman.geometry.surfaces.patch import Patch

# Of the domain, and of the surface's size.
_ON_BORDER, _SAME = 1e-6, 1e-7


def trimmed(patch: Patch, loops: list[list[Array]], tolerance: float) -> Patch | None:
    """The face that these loops of edges bound, the outer first and each with the face on its left.

    None if they do not lie on the surface, or enclose nothing sound on it.
    """
    surface = _Surface(patch)
    edges = [edge for loop in loops for edge in loop]
    places, miss = surface.nearest(np.vstack(edges))
    if miss > max(10 * tolerance, 1e-3 * surface.size):
        return None
    found = iter(np.split(places, np.cumsum([len(edge) for edge in edges])))
    rings = [without_repeats(np.vstack([surface.settled(next(found)) for _ in loop]), 1e-12) for loop in loops]
    if min(map(len, rings)) < 3:
        return None
    outline = shapely.Polygon(rings[0], rings[1:])
    if not outline.area > 0 or abs(shapely.make_valid(outline).area / outline.area - 1) > 1e-3:
        return None
    low, high = patch.domain
    simplest = [shapely.get_coordinates(shapely.linestrings(ring).simplify(1e-9)) for ring in rings]
    return replace(patch, loops=tuple(low + ring * (high - low) for ring in simplest))


class _Surface:
    """A patch over the unit square."""

    def __init__(self, patch: Patch) -> None:
        self._patch, self._low, self._extent = patch, patch.domain[0], np.ptp(patch.domain, axis=0)
        lines = [(patch.breaks(axis) - self._low[axis]) / self._extent[axis] for axis in (0, 1)]
        lines = [subdivide(own, int(np.clip(64 / len(own), 1, 16))) for own in lines]
        self._seeds = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
        self.size = float(np.ptp(patch.corners, axis=0).max())
        self._poles, self._closed = patch.poles, patch.closed

    def nearest(self, points: Array) -> tuple[Array, float]:
        """Each point's place, and the farthest that any is from the surface."""
        # From the middles of cells, as a pole or a seam is no place to start.
        middles = (self._seeds[:-1, :-1] + self._seeds[1:, 1:]).reshape(-1, 2) / 2
        tree = KDTree(self._patch.points(self._low + middles * self._extent))
        seeds = tree.query(points, k=np.arange(1, min(24, len(middles)) + 1))[1]
        places, misses = np.zeros((len(points), 2)), np.full(len(points), np.inf)
        for column in seeds.T[[k for k in (0, 1, 3, 9, 23) if k < seeds.shape[1]]]:
            rows = np.flatnonzero(misses > _SAME * self.size)
            if len(rows):
                own, gaps = self._descended(points[rows], middles[column[rows]])
                better = gaps < misses[rows]
                places[rows[better]], misses[rows[better]] = own[better], gaps[better]
        return np.where(np.abs(places - places.round()) < _ON_BORDER, places.round(), places), float(misses.max())

    def settled(self, edge: Array) -> Array:
        """One edge's places, with those on a seam or a pole put where the edge's course says they are."""
        edge = edge.copy()
        for axis in (0, 1):
            for end in np.flatnonzero(self._poles[axis]):
                self._from_neighbours(edge[:, 1 - axis], np.abs(edge[:, axis] - end) < 100 * _ON_BORDER)
        for axis in np.flatnonzero(self._closed).tolist():
            on_seam = np.abs(edge[:, axis] - edge[:, axis].round()) < 100 * _ON_BORDER
            if on_seam.all():
                # The face is on the left, so an edge runs up the far side of u, and back along that of v.
                edge[:, axis] = (np.median(np.diff(edge[:, 1 - axis])) > 0) == (axis == 0)
            else:
                self._from_neighbours(edge[:, axis], on_seam)
                edge[on_seam, axis] = edge[on_seam, axis].round()
        return edge

    @staticmethod
    def _from_neighbours(values: Array, unknown: Array) -> None:
        if not unknown.all():
            values[unknown] = np.interp(np.flatnonzero(unknown), np.flatnonzero(~unknown), values[~unknown])

    def _descended(self, points: Array, places: Array) -> tuple[Array, Array]:
        """Gauss-Newton steps, which keep to the square and slide along its border."""
        for _ in range(30):
            reached, *rates = self._patch.tangents(self._low + places * self._extent)
            tangents, gaps = np.stack(rates, axis=1) * self._extent[:, None], points - reached
            pull = np.einsum("nki,ni->nk", tangents, gaps)
            held = ~self._closed & (((places <= 0) & (pull < 0)) | ((places >= 1) & (pull > 0)))
            tangents[held], pull[held] = 0, 0
            metric = tangents @ tangents.swapaxes(1, 2)
            metric = metric * (1 + 1e-10 * np.eye(2)) + (1e-9 * self.size) ** 2 * np.eye(2)
            steps = np.linalg.solve(metric, pull[..., None])[..., 0].clip(-0.1, 0.1)
            places = np.where(self._closed, (places + steps) % 1, (places + steps).clip(0, 1))
            if np.abs(steps).max() < 1e-10:
                break
        return places, length(points - self._patch.points(self._low + places * self._extent))
