"""Which parts share each sheet: first fit, and then again and again a few sheets are emptied and refilled."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Callable

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.nesting.arrangement import Arrangement, Spot
from loftsman.plates.nesting.poses import ROWS, Piece, Pose, Table
from loftsman.plates.nesting.rows import MICROMETRE

# Trying a pose is one unit of work, and this many comparisons are another.
_COMPARISONS = 50_000
# Sorting so many sheets is one unit too, as is passing over so many parts. A first look at a pose is part of a unit.
_SHEETS_SORTED, _PARTS_SEEN, _FIRST_LOOK = 200, 10, 0.2
# About so many of a pose's rows give a first estimate of where it can go.
_PROBES = 12
_NOWHERE = np.array([np.inf])
# How strongly parts are drawn across the sheet, where 1 is as strongly as along it.
_PULLS = (0.02, 0.02, 0.2, 0.6, 1.5, 6.0)
# In a first fit, all the parts share so many tries of a sheet, but each part may try at least so many.
_FIRST_TRIES, _FEWEST_TRIES = 8000, 6
# A sheet that refuses a part is then offered only parts of at most this share of its area.
_SMALLER = 0.97
# Once no sheet can be saved, the search uses only this share of its budget, to make a longer remnant.
_REMNANT_BUDGET = 0.05
# A round empties up to four sheets. Each is drawn as a random number to one of these powers, which favours the emptier.
_CHOICE_POWERS = (4, 1, 1.5, 1)
# A round takes no more than so many parts off one sheet.
_MOST_LIFTED = 12
# In worth, of which a full sheet's fill gives 1: the cost of a sheet, and of using its whole length.
_SHEET_COST, _LENGTH_COST = 2, 0.1
# A guard against rounding in a sum of shares.
_ROUNDING = 1e-9
# The loss of worth that is accepted at the start of the search. It falls to nothing.
_ACCEPTED_LOSS = 0.02


class Search:
    """Shares pieces among sheets. `report` is called often, with the share of the budget that is spent.

    Its only source of chance is `Random.random`, whose sequence Python promises to keep.
    """

    def __init__(self, table: Table, report: Callable[[float], None]) -> None:
        self._table, self._report = table, report
        self._random = Random(0).random
        self._work = 0.0

    def first_fit(self, pieces: Sequence[Piece], pull: float, begun: Sequence[Arrangement] = ()) -> list[Arrangement]:
        """Lay each piece, the bulkiest first, on the first sheet that takes it. `begun` are sheets already in use."""
        layouts = list(begun)
        room = np.array([*(1 - layout.fill for layout in begun), *np.zeros(len(pieces))])
        for piece in sorted(pieces, key=lambda piece: -piece.bulk):
            tries = max(_FEWEST_TRIES, _FIRST_TRIES // len(pieces))
            roomy = np.flatnonzero(room >= piece.share)[-tries:]
            for index in [*roomy.tolist(), len(layouts)]:
                if index == len(layouts):
                    layouts.append(Arrangement())
                fuller = self._add_piece(layouts[index], piece, pull, 0.0)
                if fuller:
                    layouts[index], room[index] = fuller, 1 - fuller.fill
                    break
                room[index] = _SMALLER * piece.share
            self._report(0.0)
        return layouts

    def improve(self, layouts: list[Arrangement], budget: float) -> list[Arrangement]:
        """The best nest that `budget` units of work find, by emptying a few sheets and refilling them in each round."""
        pieces = [spot.piece for layout in layouts for spot in layout.spots]
        # No nest has fewer sheets than its area needs, or than it has parts of over half a sheet.
        fewest = max(np.ceil(sum(piece.share for piece in pieces)), sum(piece.share > 0.5 for piece in pieces))
        self._work = 0.0
        # `gain` is the worth of the present nest less that of the best.
        best, gain = layouts, 0.0
        while self._work < budget * (1 if len(layouts) > fewest else _REMNANT_BUDGET):
            self._work += 1 + len(layouts) / _SHEETS_SORTED
            layouts = sorted(layouts, key=lambda layout: layout.fill)
            powers = _CHOICE_POWERS[: self._one_of(2, 3, 4)]
            chosen = {int(self._random() ** power * len(layouts)) for power in powers}
            before = [layouts[index] for index in sorted(chosen)]
            after = self._refill(before)
            change = self._worth(after) - self._worth(before)
            if after and change > -_ACCEPTED_LOSS * self._random() * (1 - self._work / budget):
                layouts = after + [layout for index, layout in enumerate(layouts) if index not in chosen]
                gain += change
                if gain > 0:
                    best, gain = layouts, 0.0
            self._report(min(self._work / budget, 1))
        return best

    def best_of(self, choices: Sequence[list[Arrangement]]) -> list[Arrangement]:
        return max(choices, key=self._worth)

    def _worth(self, layouts: list[Arrangement]) -> float:
        """Fewer sheets matter most. Squared fills favour emptying a sheet, and shorter nests leave room to do so."""
        return sum(layout.fill**2 - _LENGTH_COST * layout.end / self._table.length - _SHEET_COST for layout in layouts)

    def _one_of(self, *choices: int) -> int:
        return choices[int(self._random() * len(choices))]

    def _refill(self, layouts: list[Arrangement]) -> list[Arrangement]:
        """The same parts on no more sheets, or nothing. Some sheets keep the parts that were laid first."""
        loose: list[Piece] = []
        refilled = []
        for layout in reversed(layouts):
            count = len(layout.spots)
            kept = max(count - _MOST_LIFTED, int(self._random() * (count + 1)) * self._one_of(0, 1, 1))
            refilled.append(Arrangement(layout.spots[:kept]) if kept < count else layout)
            loose += [spot.piece for spot in layout.spots[kept:]]
        # Each round draws how far the parts are from their order of size, and how far chance chooses their poses.
        disorder = self._one_of(1, 3, 10) / 5
        noise = self._one_of(0, 0, 1, 5) / 100
        pull = _PULLS[int(self._random() * len(_PULLS))]
        for piece in sorted(loose, key=lambda piece: -piece.bulk * (1 + disorder * self._random())):
            for index, layout in enumerate(refilled):
                fuller = self._add_piece(layout, piece, pull, noise)
                if fuller:
                    refilled[index] = fuller
                    break
            else:
                return []
        return [layout for layout in refilled if layout.spots]

    def _add_piece(self, layout: Arrangement, piece: Piece, pull: float, noise: float) -> Arrangement | None:
        """The sheet with the piece added where its cost is least, or None if there is no room.

        The cost is x + `pull` × y at its centroid. Each pose's cost has up to `noise` sheet lengths added by chance.
        """
        if layout.fill + piece.share > 1 + _ROUNDING:
            return None
        self._work += len(layout.spots) / _PARTS_SEEN
        candidates = []
        for pose in piece.poses:
            base_cost = pose.centre[0] + pull * pose.centre[1] + noise * self._table.size[0] * self._random()
            bounds = base_cost + self._lower_bounds(layout, pose, pull)
            candidates.append((float(bounds.min()), base_cost, pose, bounds))
        # The most promising pose is tried first, and the others only in rows where they could beat it.
        best, least = None, np.inf
        for bound, base_cost, pose, bounds in sorted(candidates, key=lambda candidate: candidate[0]):
            if bound >= least:
                break
            rows = np.flatnonzero(bounds < least)
            x, costs = self._costs(layout, pose, pull, int(rows[0]), int(rows[-1] - rows[0]) + 1, 1)
            if base_cost + costs.min() < least:
                row = costs.argmin()
                best, least = Spot(piece, pose, int(x[row]), int(rows[0] + row)), base_cost + costs[row]
        return Arrangement((*layout.spots, best)) if best else None

    def _lower_bounds(self, layout: Arrangement, pose: Pose, pull: float) -> Array:
        """For each starting row, a cost that the pose cannot beat. Most poses are ruled out by their middle row."""
        self._work += _FIRST_LOOK
        if not layout.spots:
            return np.zeros(1)
        rows = pose.lefts.shape[1]
        count = ROWS - rows + 1
        if layout.covered[rows // 2 : rows // 2 + count].min() + pose.waist > self._table.length:
            return _NOWHERE
        return self._costs(layout, pose, pull, 0, count, max(1, (rows - 1) // _PROBES))[1]

    def _costs(
        self, layout: Arrangement, pose: Pose, pull: float, first: int, count: int, stride: int
    ) -> tuple[Array, ...]:
        """For `count` starting rows, the least x of the pose's corner, and its cost: infinite if off the sheet."""
        if not layout.spots:
            return np.zeros(1, int), np.zeros(1)
        x, comparisons = layout.least_x(pose, first, count, stride)
        self._work += 1 + comparisons / _COMPARISONS
        costs = x * MICROMETRE + np.arange(first, first + count) * (pull * self._table.row)
        costs[x > self._table.length - pose.length] = np.inf
        return x, costs
