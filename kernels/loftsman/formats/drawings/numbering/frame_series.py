"""Numbering the frames between and beyond those that have numbers.

Counting gives the numbers, and fairness checks them: the distance from each frame to the next in the body plan,
for each unit of number, changes smoothly along a body, and jumps where a number is wrong.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.frame_shapes import ALIKE

# The jumps, as shares of the distance itself, below which numbers are sure and above which they are wrong.
_FAIR, _UNFAIR = 0.15, 0.35
_MOST_PATTERNS = 200


class Series:
    """Frames in order. Each has a first and a last number, which differ in a parallel body, or else NaN.

    Attributes:
        doubtful: The frames whose numbers were counted, but are not clearly fair.
        parallel: The ends of a parallel body that the numbers do not state.
    """

    def __init__(self, first: Array, last: Array, distances: Array, fullest: int) -> None:
        self.first, self.last, self.distances = first.copy(), last.copy(), distances
        self.doubtful = np.zeros(len(first), dtype=bool)
        self.parallel: tuple[float, float] | None = None
        self._aft = self._fore = fullest
        while self._aft > 0 and distances[self._aft - 1] < ALIKE:
            self._aft -= 1
        while self._fore < len(distances) and distances[self._fore] < ALIKE:
            self._fore += 1
        self._floor = ALIKE + 0.1 * np.median(distances)
        counts = Counter(round(step, 6) for a, b, step in self._gaps() if _is_round(step) for _ in range(a, b))
        self.usual = max(counts, key=lambda step: (counts[step], step), default=1.0)

    def fill(self, whole: int | None = None) -> None:
        """Number what can be. The frame `whole` is a perpendicular, which is at a whole station."""
        counted = [(a, b) for a, b, step in self._gaps() if b > a + 1 and np.isclose(step, self.usual)]
        for a, b in counted:
            self._set(a, np.full(b - a - 1, self.usual))
        # Whole numbers leave no choice, but half stations might be frames of another spacing.
        if self.usual % 1 and counted and np.median([self._jump(a, b) for a, b in counted]) > _FAIR:
            for a, b in counted:
                self.first[a + 1 : b] = self.last[a + 1 : b] = np.nan
            return
        self._towards_midship()
        uneven = [(a, b) for a, b, _ in self._gaps() if b > a + 1]
        for a, b in uneven:
            self._choose(a, b, [steps[:-1] for steps in self._patterns(b - a, self.first[b] - self.last[a])])
        if sum(np.isnan(self.first[a + 1]) for a, _ in uneven) > max(1, len(uneven) / 4):
            for a, b in uneven:
                self.first[a + 1 : b] = self.last[a + 1 : b] = np.nan
        known = np.flatnonzero(np.isfinite(self.first))
        # A count that went on past the fullest frame might miss a parallel body.
        if known[0] <= self._fore or self._fore == 0:
            self._extend(known[0], 0, whole)
        if known[-1] >= self._aft or self._aft == len(self.first) - 1:
            self._extend(known[-1], len(self.first) - 1, whole)

    def _gaps(self) -> list[tuple[int, int, float]]:
        known = np.flatnonzero(np.isfinite(self.first)).tolist()
        return [(a, b, (self.first[b] - self.last[a]) / (b - a)) for a, b in zip(known, known[1:])]

    def _set(self, start: int, steps: Array, way: int = 1) -> None:
        own = start + way * np.arange(1, len(steps) + 1)
        origin = self.last[start] if way > 0 else self.first[start]
        self.first[own] = self.last[own] = np.round(origin + way * np.cumsum(steps), 9)

    def _patterns(self, count: int, span: float) -> Iterator[Array]:
        """Even steps, or whole and half ones, that add up."""
        if _is_round(span / count):
            yield np.full(count, span / count)
        for short in self.usual * np.array([1, 0.5, 0.25]):
            doubles = span / short - count
            if np.isclose(doubles, round(doubles)) and 0 < round(doubles) < count:
                n = round(doubles)
                at_an_end = [tuple(range(n)), tuple(range(count - n, count))]
                for places in {*at_an_end, *islice(combinations(range(count), n), _MOST_PATTERNS)}:
                    yield short * (1 + np.isin(np.arange(count), places))

    def _extend(self, start: int, stop: int, whole: int | None = None) -> None:
        """Count on from a numbered frame, as before it, or in steps that are halved or doubled on the way."""
        way, count = int(np.sign(stop - start)), abs(stop - start)
        if not count:
            return
        steps = self.first[1:] - self.last[:-1]
        before = steps[start - (way > 0)] if 0 <= start - way < len(self.first) else np.nan
        step = before if before > 0 and _is_round(before) and before <= 2 * self.usual else self.usual
        patterns = [np.full(count, step)]
        patterns += [np.where(np.arange(count) < k, step, step * by) for k in range(count)[-20:] for by in (0.5, 2)]
        natural: float | None = None
        if whole is not None and 0 < way * (whole - start) <= count:
            origin = self.last[start] if way > 0 else self.first[start]
            ends = [origin + way * own[: abs(whole - start)].sum() for own in patterns]
            patterns = [own for own, end in zip(patterns, ends) if end % 1 == 0]
            natural = next((end for end in ends if end % 1 == 0), None)
        # A perpendicular that the count brings to station 10 or 20 needs no more proof.
        self._choose(start, stop, patterns, way, natural is not None and natural % 10 == 0)
        if natural is not None and np.isnan(self.first[stop]):
            self._set(start, patterns[0], way)
            self.doubtful[stop] = True

    def _choose(self, start: int, stop: int, patterns: list[Array], way: int = 1, sure: bool = False) -> None:
        """The fairest, if it is clearly so. Even steps need less proof."""
        scores = []
        for steps in patterns:
            self._set(start, steps, way)
            jump = self._jump(*sorted((start, stop)))
            even = np.ptp((self.first[1:] - self.last[:-1])[min(start, stop) : max(start, stop)]) < 1e-9
            scores.append(((jump + 0.02) / (2 if even and steps is patterns[0] else 1), jump))
        if not patterns:
            return
        best, *others = sorted(range(len(patterns)), key=scores.__getitem__)
        best = 0 if sure else best
        jump, clear = scores[best][1], sure or not others or scores[others[0]][0] > 1.3 * scores[best][0]
        self._set(start, patterns[best] * (1 if clear and (sure or jump < _UNFAIR) else np.nan), way)
        self.doubtful[start + way * np.arange(1, len(patterns[best]) + 1)] = jump > _FAIR and not sure

    def _towards_midship(self) -> None:
        """Where the count falls short at the fullest frame, that frame stands for a parallel body."""
        aft, fore, known = self._aft, self._fore, np.flatnonzero(np.isfinite(self.first))
        if not known[0] <= aft <= fore <= known[-1]:
            return
        saved = self.first.copy(), self.last.copy()
        for end, way, outer in ((aft, 1, known[known < aft][-1:]), (fore, -1, known[known > fore][:1])):
            if not len(outer) or (np.isfinite(saved[0][end]) and abs(end - outer[0]) == 1):
                continue
            near = self.distances[end - 2 : end][::-1] if way > 0 else self.distances[end : end + 2]
            if aft == fore and not (len(near) == 2 and near[0] < 0.6 * near[1]):
                continue
            other = (self.last if way > 0 else self.first)[end]
            self._extend(int(outer[0]), end)
            (self.last if way > 0 else self.first)[end] = other if np.isfinite(other) else self.first[end]
        ends = self.first[aft], self.last[fore]
        own = known[(known >= aft) & (known <= fore)]
        if ends[0] <= np.min(saved[0][own], initial=ends[1]) and ends[1] >= np.max(saved[1][own], initial=ends[0]):
            # The numbers at each end decide, and whatever lies between is the same shape.
            self.first[aft : fore + 1], self.last[aft : fore + 1] = ends[1], ends[1]
            self.first[aft] = ends[0]
            if ends[1] > ends[0] and ends != (saved[0][aft], saved[1][fore]):
                self.parallel = ends
                self.doubtful[aft] |= aft == fore
        else:
            self.first, self.last = saved

    def _jump(self, start: int, stop: int) -> float:
        """The worst unfairness of the steps between two frames, and of the one on each side."""
        steps = self.first[1:] - self.last[:-1]
        worst = 0.0
        for body in (np.arange(self._aft), np.arange(self._fore, len(steps))):
            for k in body[(body >= start - 1) & (body <= stop)]:
                near = [j for j in (k - 1, k + 1) if body[0] <= j <= body[-1] and steps[j] > 0]
                if len(near) == 1 and body[0] <= 2 * near[0] - k <= body[-1] and steps[2 * near[0] - k] > 0:
                    near.append(2 * near[0] - k)
                if steps[k] > 0 and len(near) == 2:
                    own = [k, *near]
                    middles = self.last[own] + steps[own] / 2
                    rates = np.maximum(self.distances[own], 1e-9) / steps[own]
                    share = (middles[0] - middles[1]) / (middles[2] - middles[1])
                    # Between a straight and a geometric run of rates is fair. Beyond the last is less sure.
                    fair = rates[1] + share * (rates[2] - rates[1]), rates[1] * (rates[2] / rates[1]) ** share
                    miss = abs(rates[0] - np.clip(rates[0], min(fair), max(fair))) * (1 if share > 0 else 0.6)
                    worst = max(worst, miss / (rates.mean() + self._floor / steps[k]))
        return worst


def _is_round(step: float) -> bool:
    return bool(
        step > 0 and (np.isclose(step, round(step)) or np.isclose(step, [2.5, 1 / 2, 1 / 3, 1 / 4, 0.2, 0.1]).any())
    )
