"""The waterline, as the free surface's grid has to follow it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array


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
        return float(self.points[:, 1].min()), float(self.points[:, 1].max())

    @property
    def central(self) -> bool:
        return self.sides[0] < 1e-5

    @property
    def width(self) -> float:
        return self.sides[1] - self.sides[0]

    def extremes(self, axis: int, places: Array) -> Array:
        """The least and the greatest of the other coordinate at each place along an axis, or NaN in a gap."""
        (start, end), (first, second) = self.edges[..., axis].T, self.edges[..., 1 - axis].T
        at = np.clip(places, min(start.min(), end.min()) + 1e-9, max(start.max(), end.max()) - 1e-9)
        place, edge = np.nonzero((at[:, None] >= np.minimum(start, end)) & (at[:, None] < np.maximum(start, end)))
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
    """From the centreline out. Parts that lie one behind another, as a bulb that breaks the surface, are one."""
    if not len(edges):
        return []
    edges = edges[np.argsort(edges[..., 1].min(axis=1), kind="stable")]
    reached = np.maximum.accumulate(edges[..., 1].max(axis=1))
    apart = np.flatnonzero(edges[1:, :, 1].min(axis=1) > reached[:-1] + 1e-4) + 1
    lobes = [Lobe(part) for part in np.split(edges, apart)]
    return [lobe for lobe in lobes if lobe.width > 1e-5 and np.ptp(lobe.ends) > 1e-4]
