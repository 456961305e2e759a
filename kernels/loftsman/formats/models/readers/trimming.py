"""A face's trimming loops in (u, v), from its edges in space. rhino3dm gives only those."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from loftsman._arrays import Array, length, subdivide, without_repeats
from loftsman.geometry.surfaces.patch import Patch

# A place within this share of the domain from its border is put on the border.
_ON_BORDER = 1e-6
# Near a pole or a seam a place is found less exactly, so a wider band counts as on it.
_ON_POLE_OR_SEAM = 100 * _ON_BORDER
# A point within this share of the surface's size has been found on it, and needs no other start.
_SAME = 1e-7
# An edge lies on its surface if it is within so many of the model's tolerances, or this share of the surface's size.
_MOST_TOLERANCES, _MOST_MISS = 10, 1e-3
# Loops cross each other if mending them changes the face's area by more than this share.
_MOST_AREA_CHANGE = 1e-3
# The nearest cells, by rank, from which a search starts in turn. The farther ones serve where a surface folds back.
_START_RANKS = (0, 1, 3, 9, 23)
_MOST_STEPS = 30
# Shares of the domain: the longest step of a search, and one so short that it ends the search.
_LONGEST_STEP, _LAST_STEP = 0.1, 1e-10


def trim_patch(patch: Patch, loops: list[list[Array]], tolerance: float) -> Patch | None:
    """The face that these loops of edges bound, the outer first and each with the face on its left.

    None if they do not lie on the surface, or enclose nothing sound on it.
    """
    surface = _Surface(patch)
    edges = [edge for loop in loops for edge in loop]
    places, miss = surface.nearest(np.vstack(edges))
    if miss > max(_MOST_TOLERANCES * tolerance, _MOST_MISS * surface.size):
        return None
    places_by_edge = iter(np.split(places, np.cumsum([len(edge) for edge in edges])))
    rings = []
    for loop in loops:
        ring = np.vstack([surface.settle_edge(next(places_by_edge)) for _ in loop])
        rings.append(without_repeats(ring, 1e-12))
    if min(map(len, rings)) < 3:
        return None
    outline = shapely.Polygon(rings[0], rings[1:])
    if not outline.area > 0 or abs(shapely.make_valid(outline).area / outline.area - 1) > _MOST_AREA_CHANGE:
        return None
    low, high = patch.domain
    simplest = [shapely.get_coordinates(shapely.linestrings(ring).simplify(1e-9)) for ring in rings]
    return replace(patch, loops=tuple(low + ring * (high - low) for ring in simplest))


class _Surface:
    """A patch over the unit square."""

    def __init__(self, patch: Patch) -> None:
        self._patch = patch
        self._low = patch.domain[0]
        self._extent = np.ptp(patch.domain, axis=0)
        lines = [(patch.breaks(axis) - self._low[axis]) / self._extent[axis] for axis in (0, 1)]
        # A grid of about 64 cells each way, on the knots, gives the searches their starts.
        lines = [subdivide(breaks, int(np.clip(64 / len(breaks), 1, 16))) for breaks in lines]
        self._seeds = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
        self.size = float(np.ptp(patch.corners, axis=0).max())
        self._poles, self._closed = patch.poles, patch.closed

    def nearest(self, points: Array) -> tuple[Array, float]:
        """Each point's place, and the farthest that any is from the surface."""
        # From the middles of cells, as a pole or a seam is no place to start.
        middles = (self._seeds[:-1, :-1] + self._seeds[1:, 1:]).reshape(-1, 2) / 2
        tree = KDTree(self._patch.points(self._low + middles * self._extent))
        seeds = tree.query(points, k=np.arange(1, min(_START_RANKS[-1] + 1, len(middles)) + 1))[1]
        places, misses = np.zeros((len(points), 2)), np.full(len(points), np.inf)
        for column in seeds.T[[rank for rank in _START_RANKS if rank < seeds.shape[1]]]:
            rows = np.flatnonzero(misses > _SAME * self.size)
            if len(rows):
                found, gaps = self._descend(points[rows], middles[column[rows]])
                better = gaps < misses[rows]
                places[rows[better]], misses[rows[better]] = found[better], gaps[better]
        return np.where(np.abs(places - places.round()) < _ON_BORDER, places.round(), places), float(misses.max())

    def settle_edge(self, edge: Array) -> Array:
        """One edge's places, with those on a seam or a pole put where the edge's course says they are."""
        edge = edge.copy()
        for axis in (0, 1):
            for end in np.flatnonzero(self._poles[axis]):
                self._from_neighbours(edge[:, 1 - axis], np.abs(edge[:, axis] - end) < _ON_POLE_OR_SEAM)
        for axis in np.flatnonzero(self._closed).tolist():
            on_seam = np.abs(edge[:, axis] - edge[:, axis].round()) < _ON_POLE_OR_SEAM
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

    def _descend(self, points: Array, places: Array) -> tuple[Array, Array]:
        """Gauss-Newton steps, which keep to the square and slide along its border."""
        for _ in range(_MOST_STEPS):
            reached, *rates = self._patch.tangents(self._low + places * self._extent)
            tangents, gaps = np.stack(rates, axis=1) * self._extent[:, None], points - reached
            pull = np.einsum("nki,ni->nk", tangents, gaps)
            held = ~self._closed & (((places <= 0) & (pull < 0)) | ((places >= 1) & (pull > 0)))
            tangents[held], pull[held] = 0, 0
            metric = tangents @ tangents.swapaxes(1, 2)
            # A little damping keeps the equations regular at a pole.
            metric = metric * (1 + 1e-10 * np.eye(2)) + (1e-9 * self.size) ** 2 * np.eye(2)
            steps = np.linalg.solve(metric, pull[..., None])[..., 0].clip(-_LONGEST_STEP, _LONGEST_STEP)
            places = np.where(self._closed, (places + steps) % 1, (places + steps).clip(0, 1))
            if np.abs(steps).max() < _LAST_STEP:
                break
        return places, length(points - self._patch.points(self._low + places * self._extent))
