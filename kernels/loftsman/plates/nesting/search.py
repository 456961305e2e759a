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
# About so many of a pose's rows give a first estimate of where it can go.
_PROBES = 12
_NOWHERE = np.array([np.inf])
# How strongly parts are drawn across the sheet, where 1 is as strongly as along it.
_PULLS = (0.02, 0.02, 0.2, 0.6, 1.5, 6.0)
_FIRST_TRIES = 8000
# The loss of worth that is accepted at the start of the search. It falls to nothing.
_WARMTH = 0.02


class Search:
    """Only `Random.random` is used, whose sequence Python promises to keep."""

    def __init__(self, table: Table, report: Callable[[float], None]) -> None:
        self._table, self._report = table, report
        self._random = Random(0).random
        self._work = 0.0

    def first_fit(self, pieces: Sequence[Piece], pull: float, begun: Sequence[Arrangement] = ()) -> list[Arrangement]:
        """The bulkiest first. A sheet that refuses a part is offered only smaller ones from then on."""
        layouts = list(begun)
        room = np.array([*(1 - layout.fill for layout in begun), *np.zeros(len(pieces))])
        for piece in sorted(pieces, key=lambda piece: -piece.bulk):
            hopeful = np.flatnonzero(room >= piece.share)[-max(6, _FIRST_TRIES // len(pieces)) :]
            for index in [*hopeful.tolist(), len(layouts)]:
                if index == len(layouts):
                    layouts.append(Arrangement())
                fuller = self._with(layouts[index], piece, pull, 0.0)
                if fuller:
                    layouts[index], room[index] = fuller, 1 - fuller.fill
                    break
                room[index] = 0.97 * piece.share
            self._report(0.0)
        return layouts

    def improved(self, layouts: list[Arrangement], budget: float) -> list[Arrangement]:
        pieces = [spot.piece for layout in layouts for spot in layout.spots]
        fewest = max(np.ceil(sum(piece.share for piece in pieces)), sum(piece.share > 0.5 for piece in pieces))
        best, gain, self._work = layouts, 0.0, 0.0
        # With no sheet left to save, a little more work goes into a longer remnant.
        while self._work < budget * (1 if len(layouts) > fewest else 0.05):
            self._work += 1 + len(layouts) / 200
            layouts = sorted(layouts, key=lambda layout: layout.fill)
            chosen = {int(self._random() ** power * len(layouts)) for power in (4, 1, 1.5, 1)[: self._one_of(2, 3, 4)]}
            before = [layouts[index] for index in sorted(chosen)]
            after = self._refilled(before)
            change = self._worth(after) - self._worth(before)
            if after and change > -_WARMTH * self._random() * (1 - self._work / budget):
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
        return sum(layout.fill**2 - 0.1 * layout.end / self._table.length - 2 for layout in layouts)

    def _one_of(self, *choices: int) -> int:
        return choices[int(self._random() * len(choices))]

    def _refilled(self, layouts: list[Arrangement]) -> list[Arrangement]:
        """The same parts on no more sheets, or nothing. Some sheets keep the parts that were laid first."""
        loose: list[Piece] = []
        refilled = []
        for layout in reversed(layouts):
            count = len(layout.spots)
            kept = max(count - 12, int(self._random() * (count + 1)) * self._one_of(0, 1, 1))
            refilled.append(Arrangement(layout.spots[:kept]) if kept < count else layout)
            loose += [spot.piece for spot in layout.spots[kept:]]
        disorder, whim = self._one_of(1, 3, 10) / 5, self._one_of(0, 0, 1, 5) / 100
        pull = _PULLS[int(self._random() * len(_PULLS))]
        for piece in sorted(loose, key=lambda piece: -piece.bulk * (1 + disorder * self._random())):
            for index, layout in enumerate(refilled):
                fuller = self._with(layout, piece, pull, whim)
                if fuller:
                    refilled[index] = fuller
                    break
            else:
                return []
        return [layout for layout in refilled if layout.spots]

    def _with(self, layout: Arrangement, piece: Piece, pull: float, whim: float) -> Arrangement | None:
        """The layout with the piece where its centre is farthest towards the origin, give or take `whim`."""
        if layout.fill + piece.share > 1 + 1e-9:
            return None
        self._work += len(layout.spots) / 10
        hopes = []
        for pose in piece.poses:
            own = pose.centre[0] + pull * pose.centre[1] + whim * self._table.size[0] * self._random()
            bounds = own + self._bounds(layout, pose, pull)
            hopes.append((float(bounds.min()), own, pose, bounds))
        best, least = None, np.inf
        for bound, own, pose, bounds in sorted(hopes, key=lambda hope: hope[0]):
            if bound >= least:
                break
            rows = np.flatnonzero(bounds < least)
            x, costs = self._costs(layout, pose, pull, int(rows[0]), int(rows[-1] - rows[0]) + 1, 1)
            if own + costs.min() < least:
                row = costs.argmin()
                best, least = Spot(piece, pose, int(x[row]), int(rows[0] + row)), own + costs[row]
        return Arrangement((*layout.spots, best)) if best else None

    def _bounds(self, layout: Arrangement, pose: Pose, pull: float) -> Array:
        """No more than the cost of beginning in each row. Most poses are ruled out by their middle row alone."""
        self._work += 0.2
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
        if not layout.spots:
            return np.zeros(1, int), np.zeros(1)
        x, comparisons = layout.least_x(pose, first, count, stride)
        self._work += 1 + comparisons / _COMPARISONS
        costs = x * MICROMETRE + np.arange(first, first + count) * (pull * self._table.row)
        costs[x > self._table.length - pose.length] = np.inf
        return x, costs
