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
# As a share of the half-breadth: how far from the centreline the shell may start.
_MOST_KEEL_GAP = 0.02
# A step of a section is deck if it goes inboard by more than this times its rise or fall.
_DECK_FLATNESS = 3
# In metres: it must also go inboard by more than the first, and start more than the second above the draught.
_LEAST_DECK_STEP, _LEAST_FREEBOARD = 1e-3, 0.01
# In metres: points that are nearer together are one.
_SAME_POINT = 1e-6
# Guards against rounding in a comparison, and against a divisor of zero.
_ROUNDING, _TINY = 1e-9, 1e-12


@dataclass(frozen=True, eq=False)
class Outline:
    """The port side's shell at `x`. `points` is (n, 2): half-breadths, and heights above the baseline."""

    x: float
    points: Array

    @classmethod
    def of(cls, hull: Hull, x: float, baseline: float, draft: float, depth: float) -> Outline:
        """The hull's section, made to start on the centreline and to end exactly at `depth`."""
        points = without_repeats(hull.section(x).points - [0, baseline], _SAME_POINT)
        if len(points) < 2 or points[0, 0] > _MOST_KEEL_GAP * points[:, 0].max():
            raise InputError(
                f"the shell at x = {x:.2f} m does not start from the centreline",
                "Give a whole single hull, and bulkheads that lie in its middle body",
            )
        points = without_repeats(np.vstack([[0, points[0, 1]], _without_deck(points, draft)]), _SAME_POINT)
        top = points[:, 1].max()
        if top < depth * (1 - _SHORTFALL):
            raise InputError(
                f"the side at x = {x:.2f} m ends {top:.3f} m above the baseline, short of the deck at {depth:g} m",
                "Check `depth`, or give a hull that reaches its deck",
            )
        if points[0, 1] >= depth:
            raise InputError(f"the keel at x = {x:.2f} m is above the deck", "Check `depth` and `bulkheads.x`")
        # Carry the side straight up past the deck, and then cut it there.
        extended = cls(x, np.vstack([points, [points[-1, 0], max(top, depth) + 1]]))
        edge_girth = extended.girth_to(1, np.array([depth]))
        below_deck = extended.points[extended.girths < edge_girth[0] - _ROUNDING]
        deck_edge = [extended.at(edge_girth)[0, 0], depth]
        return cls(x, np.vstack([below_deck, deck_edge]))

    @cached_property
    def girths(self) -> Array:
        """Each point's distance from the keel, along the shell."""
        return distances_along(self.points)

    def at(self, girths: Array) -> Array:
        return at_distances(self.points, girths)

    def girth_to(self, axis: int, values: Array) -> Array:
        """From the keel to where the shell first reaches these half-breadths (axis 0) or heights (axis 1)."""
        offsets = self.points[:, axis]
        reached = np.maximum.accumulate(offsets)
        after = np.clip(np.searchsorted(reached, values - _ROUNDING), 1, len(offsets) - 1)
        before = after - 1
        share = np.clip((values - offsets[before]) / np.maximum(offsets[after] - offsets[before], _TINY), 0, 1)
        return self.girths[before] + share * np.diff(self.girths)[before]

    def breadth_at(self, heights: Array) -> Array:
        return self.at(self.girth_to(1, heights))[:, 0]

    def bend_between(self, start: float, end: float) -> tuple[float, float]:
        """The angle through which the shell turns between two girths, and the girth at the middle of that turn."""
        steps, girths = np.diff(self.points, axis=0), self.girths[1:-1]
        turns = np.maximum(turn(steps[:-1], steps[1:]), 0) * ((start < girths) & (girths < end))
        return float(turns.sum()), float(turns @ girths / max(turns.sum(), _TINY))


def _without_deck(points: Array, draft: float) -> Array:
    """Cut a section at the deck's edge. A closed hull's goes on inboard from there, nearly level."""
    inboard, up = (np.diff(points, axis=0) * [-1, 1]).T
    level_inboard = (inboard > _DECK_FLATNESS * np.abs(up)) & (inboard > _LEAST_DECK_STEP)
    on_deck = level_inboard & (points[:-1, 1] > draft + _LEAST_FREEBOARD)
    return points[: on_deck.argmax() + 1] if on_deck.any() else points
