"""The moulded shell at one station, from the keel to the deck."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array, at_distances, distances_along, turn, without_repeats
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull

# The share of the depth by which a side may end short of the deck, and is then carried straight up to it.
_SHORTFALL = 0.03


@dataclass(frozen=True, eq=False)
class Outline:
    """(n, 2) half-breadths, and heights above the baseline."""

    x: float
    points: Array

    @classmethod
    def of(cls, hull: Hull, x: float, baseline: float, draft: float, depth: float) -> Outline:
        points = without_repeats(hull.section(x).points - [0, baseline], 1e-6)
        if len(points) < 2 or points[0, 0] > 0.02 * points[:, 0].max():
            raise InputError(
                f"the shell at x = {x:.2f} m does not start from the centreline",
                "Give a whole single hull, and bulkheads that lie in its middle body",
            )
        points = without_repeats(np.vstack([[0, points[0, 1]], _without_deck(points, draft)]), 1e-6)
        if (top := points[:, 1].max()) < depth * (1 - _SHORTFALL):
            raise InputError(
                f"the side at x = {x:.2f} m ends {top:.3f} m above the baseline, short of the deck at {depth:g} m",
                "Check `depth`, or give a hull that reaches its deck",
            )
        if points[0, 1] >= depth:
            raise InputError(f"the keel at x = {x:.2f} m is above the deck", "Check `depth` and `bulkheads.x`")
        whole = cls(x, np.vstack([points, [points[-1, 0], max(top, depth) + 1]]))
        edge = whole.girth_to(1, np.array([depth]))
        return cls(x, np.vstack([whole.points[whole.girths < edge[0] - 1e-9], [whole.at(edge)[0, 0], depth]]))

    @cached_property
    def girths(self) -> Array:
        return distances_along(self.points)

    def at(self, girths: Array) -> Array:
        return at_distances(self.points, girths)

    def girth_to(self, axis: int, values: Array) -> Array:
        """From the keel to where the shell first reaches these half-breadths (axis 0) or heights (axis 1)."""
        own = self.points[:, axis]
        past = np.clip(np.searchsorted(np.maximum.accumulate(own), values - 1e-9), 1, len(own) - 1)
        share = np.clip((values - own[past - 1]) / np.maximum(own[past] - own[past - 1], 1e-12), 0, 1)
        return self.girths[past - 1] + share * np.diff(self.girths)[past - 1]

    def breadth_at(self, heights: Array) -> Array:
        return self.at(self.girth_to(1, heights))[:, 0]

    def bend_between(self, start: float, end: float) -> tuple[float, float]:
        """The angle through which the shell turns between two girths, and the girth at the middle of that turn."""
        steps, girths = np.diff(self.points, axis=0), self.girths[1:-1]
        turns = np.maximum(turn(steps[:-1], steps[1:]), 0) * ((start < girths) & (girths < end))
        return float(turns.sum()), float(turns @ girths / max(turns.sum(), 1e-12))


def _without_deck(points: Array, draft: float) -> Array:
    """A closed hull's section goes on inboard from the deck's edge, nearly level."""
    inboard, up = (np.diff(points, axis=0) * [-1, 1]).T
    on_deck = (inboard > 3 * np.abs(up)) & (inboard > 1e-3) & (points[:-1, 1] > draft + 0.01)
    return points[: on_deck.argmax() + 1] if on_deck.any() else points
