"""The waterline, as the free surface's grid has to follow it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array

# All in ship lengths. What comes this near to the centreplane is on it.
ON_CENTRELINE = 1e-5
# A gap across the ship that is wider than this parts two hulls.
_GAP = 1e-4
# A waterplane that is narrower or shorter than this only grazes the water.
_NARROWEST = 1e-5
_SHORTEST = 1e-4
# A place at the very end of a waterline is moved in by this much, so that it meets an edge.
_INSET = 1e-9


@dataclass(frozen=True, eq=False)
class Lobe:
    """The waterplane of one hull, or half of it if it is on the centreline: (n, 2, 2) edges in x and y."""

    edges: Array

    @property
    def points(self) -> Array:
        return self.edges.reshape(-1, 2)

    @property
    def ends(self) -> tuple[float, float]:
        """The x of the stem and of the stern."""
        return float(self.points[:, 0].min()), float(self.points[:, 0].max())

    @property
    def sides(self) -> tuple[float, float]:
        """The least and the greatest y."""
        return float(self.points[:, 1].min()), float(self.points[:, 1].max())

    @property
    def central(self) -> bool:
        return self.sides[0] < ON_CENTRELINE

    @property
    def width(self) -> float:
        return self.sides[1] - self.sides[0]

    def extremes(self, axis: int, places: Array) -> Array:
        """(2, places): the least and the greatest of the other coordinate at each place on an axis, or NaN in a gap."""
        start, end = self.edges[..., axis].T
        first, second = self.edges[..., 1 - axis].T
        at = np.clip(places, min(start.min(), end.min()) + _INSET, max(start.max(), end.max()) - _INSET)
        crosses = (at[:, None] >= np.minimum(start, end)) & (at[:, None] < np.maximum(start, end))
        place, edge = np.nonzero(crosses)
        values = first[edge] + (at[place] - start[edge]) / (end - start)[edge] * (second - first)[edge]
        found = np.full((2, len(places)), np.nan)
        np.fmin.at(found[0], place, values)
        np.fmax.at(found[1], place, values)
        return found

    def shoulders(self, aft: bool, slope: float) -> Array:
        """The inner and the outer (x, y) between which an end is blunter than `slope`."""
        x, y = self.points.T
        onward = slope * x * (1 if aft else -1)
        return self.points[[np.argmax(onward - y), np.argmax(onward + y)]]


def find_lobes(edges: Array) -> list[Lobe]:
    """The waterplanes that (n, 2, 2) waterline edges bound, from the centreline out.

    Parts that lie one behind another, as a hull and a bulb that breaks the surface, are one.
    """
    if not len(edges):
        return []
    edges = edges[np.argsort(edges[..., 1].min(axis=1), kind="stable")]
    reached = np.maximum.accumulate(edges[..., 1].max(axis=1))
    apart = np.flatnonzero(edges[1:, :, 1].min(axis=1) > reached[:-1] + _GAP) + 1
    lobes = [Lobe(part) for part in np.split(edges, apart)]
    return [lobe for lobe in lobes if lobe.width > _NARROWEST and np.ptp(lobe.ends) > _SHORTEST]
