"""Numbering the frames between and beyond those that have numbers.

Counting gives the numbers, and fairness checks them. The rate of a step is the distance between its two frames in the
body plan, for each unit of number. It changes smoothly along a body, and jumps where a number is wrong. A pattern is
one way to fill a run of unnumbered frames: the step that leads to each.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.frame_shapes import ALIKE

# The jumps, as shares of the rate itself, below which numbers are sure and above which they are wrong.
_FAIR = 0.15
_UNFAIR = 0.35
# This share of the median distance is added to what a jump is measured against, as small rates are mostly scatter.
_FLOOR_SHARE = 0.1
# A jump counts for this share where the fair rate is extrapolated, as that is less sure.
_EXTRAPOLATED_WEIGHT = 0.6
# In metres. It keeps the rate between two like frames above zero.
_LEAST_DISTANCE = 1e-9

# The steps that are used besides whole ones.
_ROUND_FRACTIONS = [2.5, 1 / 2, 1 / 3, 1 / 4, 0.2, 0.1]
# In a gap, short steps may be mixed with steps twice as long. The short ones are one of these shares of the usual.
_SHORT_STEPS = np.array([1, 0.5, 0.25])
# These bound the time: the mixtures that are tried for one gap, and how many frames from an end the step may change.
_MOST_PATTERNS = 200
_FARTHEST_CHANGE = 20
# A pattern's score is its jump plus the first number, so that slight jumps are all much the same. Even steps need less
# proof, and their score is divided by the second. The best wins if the next is over the third times as great.
_SCORE_OFFSET = 0.02
_EVEN_ADVANTAGE = 2
_CLEAR_WIN = 1.3
# Steps that differ by less than this are even.
_ROUNDING = 1e-9
# If over this share of the uneven gaps cannot be filled, and more than one, the others are not trusted either.
_MOST_UNFILLED = 0.25
# A perpendicular that the count brings to a multiple of this, such as station 10 or 20, needs no more proof.
_STATIONS = 10
# Frames close up as they near a parallel body. The last distance must be under this share of the one before.
_CLOSING_UP = 0.6


class Series:
    """The numbers of the frames on a path, which `fill` completes as far as it can.

    Args:
        first, last: Each frame's first and last number, which differ in a parallel body, or NaN.
        distances: From each frame's shape to the next one's, in metres.
        fullest: The index of the frame with the greatest area.

    Attributes:
        usual: The commonest step.
        doubtful: Which frames' numbers were counted, but are not clearly fair.
        parallel: The first and last number of a parallel body that the labels do not state.
    """

    def __init__(self, first: Array, last: Array, distances: Array, fullest: int) -> None:
        self.first = first.copy()
        self.last = last.copy()
        self.distances = distances
        self.doubtful = np.zeros(len(first), dtype=bool)
        self.parallel: tuple[float, float] | None = None
        # The first and the last of the frames that have the fullest one's shape.
        self._midship_aft = self._midship_fore = fullest
        while self._midship_aft > 0 and distances[self._midship_aft - 1] < ALIKE:
            self._midship_aft -= 1
        while self._midship_fore < len(distances) and distances[self._midship_fore] < ALIKE:
            self._midship_fore += 1
        self._floor = ALIKE + _FLOOR_SHARE * np.median(distances)
        counts: Counter[float] = Counter()
        for start, stop, step in self._gaps():
            if _is_round(step):
                counts[round(step, 6)] += stop - start
        self.usual = max(counts, key=lambda step: (counts[step], step), default=1.0)

    def fill(self, perpendicular: int | None = None) -> None:
        """Number what can be. The frame with the index `perpendicular` is at a whole station."""
        if not self._fill_usual_gaps():
            return
        self._fill_towards_midship()
        self._fill_uneven_gaps()
        known = self._known()
        final = len(self.first) - 1
        # A count that went on past the fullest frame might miss a parallel body.
        if known[0] <= self._midship_fore or self._midship_fore == 0:
            self._extend(known[0], 0, perpendicular)
        if known[-1] >= self._midship_aft or self._midship_aft == final:
            self._extend(known[-1], final, perpendicular)

    def _fill_usual_gaps(self) -> bool:
        """Fill the gaps in which the usual step comes out. Returns False if they show that counting is unsafe."""
        gaps = [
            (start, stop) for start, stop, step in self._gaps() if stop > start + 1 and np.isclose(step, self.usual)
        ]
        for start, stop in gaps:
            self._set(start, np.full(stop - start - 1, self.usual))
        # Whole numbers leave no choice, but half stations might be frames of another spacing.
        if self.usual % 1 and gaps and np.median([self._worst_jump(start, stop) for start, stop in gaps]) > _FAIR:
            self._clear(gaps)
            return False
        return True

    def _fill_uneven_gaps(self) -> None:
        """Fill each remaining gap with its fairest pattern."""
        gaps = [(start, stop) for start, stop, _ in self._gaps() if stop > start + 1]
        for start, stop in gaps:
            patterns = self._gap_patterns(stop - start, self.first[stop] - self.last[start])
            # The last step leads to a frame that has its number.
            self._choose(start, stop, [steps[:-1] for steps in patterns])
        unfilled = sum(np.isnan(self.first[start + 1]) for start, _ in gaps)
        if unfilled > max(1, _MOST_UNFILLED * len(gaps)):
            self._clear(gaps)

    def _fill_towards_midship(self) -> None:
        """Count inwards from each body. Where the count falls short, the fullest frame stands for a parallel body."""
        aft, fore = self._midship_aft, self._midship_fore
        known = self._known()
        if not known[0] <= aft <= fore <= known[-1]:
            return
        old_first, old_last = self.first.copy(), self.last.copy()
        for end, way, outside in ((aft, 1, known[known < aft][-1:]), (fore, -1, known[known > fore][:1])):
            if not len(outside):
                continue
            nothing_to_count = np.isfinite(old_first[end]) and abs(end - outside[0]) == 1
            if not nothing_to_count and (aft != fore or self._closes_up(end, way)):
                self._count_to_midship(int(outside[0]), end, way)
        low, high = self.first[aft], self.last[fore]
        labelled = known[(known >= aft) & (known <= fore)]
        lowest_label = np.min(old_first[labelled], initial=high)
        highest_label = np.max(old_last[labelled], initial=low)
        if not (low <= lowest_label and high >= highest_label):
            self.first, self.last = old_first, old_last
            return
        # The numbers at each end decide, and whatever lies between is the same shape.
        self.first[aft : fore + 1] = self.last[aft : fore + 1] = high
        self.first[aft] = low
        if high > low and (low, high) != (old_first[aft], old_last[fore]):
            self.parallel = low, high
            self.doubtful[aft] |= aft == fore

    def _closes_up(self, end: int, way: int) -> bool:
        """Whether the frames crowd as they near this one, as they do towards a parallel body."""
        approach = self.distances[end - 2 : end][::-1] if way > 0 else self.distances[end : end + 2]
        return bool(len(approach) == 2 and approach[0] < _CLOSING_UP * approach[1])

    def _count_to_midship(self, start: int, end: int, way: int) -> None:
        """Count on to a midship frame, and keep the number that it has at its far end, if it has one."""
        far_numbers = self.last if way > 0 else self.first
        far_number = far_numbers[end]
        self._extend(start, end)
        far_numbers[end] = far_number if np.isfinite(far_number) else self.first[end]

    def _known(self) -> Array:
        return np.flatnonzero(np.isfinite(self.first))

    def _steps(self) -> Array:
        return self.first[1:] - self.last[:-1]

    def _gaps(self) -> list[tuple[int, int, float]]:
        """The indices of each numbered frame and the next, with the mean step between them."""
        known = self._known().tolist()
        return [
            (start, stop, (self.first[stop] - self.last[start]) / (stop - start))
            for start, stop in zip(known, known[1:])
        ]

    def _number_facing(self, frame: int, way: int) -> float:
        """The number from which a count leaves this frame: forward if `way` is 1, and back if it is −1."""
        return float(self.last[frame] if way > 0 else self.first[frame])

    def _set(self, start: int, steps: Array, way: int = 1) -> None:
        """Number the frames that follow `start` by these steps."""
        frames = start + way * np.arange(1, len(steps) + 1)
        self.first[frames] = self.last[frames] = np.round(self._number_facing(start, way) + way * np.cumsum(steps), 9)

    def _clear(self, gaps: list[tuple[int, int]]) -> None:
        for start, stop in gaps:
            self.first[start + 1 : stop] = self.last[start + 1 : stop] = np.nan

    def _gap_patterns(self, count: int, span: float) -> Iterator[Array]:
        """The ways that `count` steps add up to `span`: even ones first, and then mixtures of short and double."""
        if _is_round(span / count):
            yield np.full(count, span / count)
        for short in self.usual * _SHORT_STEPS:
            excess = span / short - count
            doubles = round(excess)
            if np.isclose(excess, doubles) and 0 < doubles < count:
                at_an_end = [tuple(range(doubles)), tuple(range(count - doubles, count))]
                for places in {*at_an_end, *islice(combinations(range(count), doubles), _MOST_PATTERNS)}:
                    yield short * (1 + np.isin(np.arange(count), places))

    def _extend(self, start: int, stop: int, perpendicular: int | None = None) -> None:
        """Count on from a numbered frame, as before it, or in steps that are halved or doubled on the way."""
        way, count = int(np.sign(stop - start)), abs(stop - start)
        if not count:
            return
        step = self._step_before(start, way)
        patterns = [np.full(count, step)]
        for change in range(count)[-_FARTHEST_CHANGE:]:
            patterns += [np.where(np.arange(count) < change, step, step * factor) for factor in (0.5, 2)]
        # The perpendicular's number by the plainest pattern that makes it whole.
        station: float | None = None
        if perpendicular is not None and 0 < way * (perpendicular - start) <= count:
            origin = self._number_facing(start, way)
            reached = [origin + way * steps[: abs(perpendicular - start)].sum() for steps in patterns]
            patterns = [steps for steps, number in zip(patterns, reached) if number % 1 == 0]
            station = next((number for number in reached if number % 1 == 0), None)
        self._choose(start, stop, patterns, way, sure=station is not None and station % _STATIONS == 0)
        if station is not None and np.isnan(self.first[stop]):
            self._set(start, patterns[0], way)
            self.doubtful[stop] = True

    def _step_before(self, start: int, way: int) -> float:
        """The step that led to this frame, if it is round and at most twice the usual; or else the usual."""
        if not 0 <= start - way < len(self.first):
            return self.usual
        step = self._steps()[start - 1 if way > 0 else start]
        return float(step) if _is_round(step) and step <= 2 * self.usual else self.usual

    def _choose(self, start: int, stop: int, patterns: list[Array], way: int = 1, sure: bool = False) -> None:
        """Number the frames by the fairest pattern if it is clearly so, or by the first if `sure`; or else by none."""
        if not patterns:
            return
        low, high = sorted((start, stop))
        scores, jumps = [], []
        for rank, steps in enumerate(patterns):
            self._set(start, steps, way)
            jumps.append(self._worst_jump(low, high))
            is_even = rank == 0 and np.ptp(self._steps()[low:high]) < _ROUNDING
            scores.append((jumps[-1] + _SCORE_OFFSET) / (_EVEN_ADVANTAGE if is_even else 1))
        if sure:
            best, accepted = 0, True
        else:
            best, *others = sorted(range(len(patterns)), key=lambda rank: (scores[rank], jumps[rank]))
            is_clear = not others or scores[others[0]] > _CLEAR_WIN * scores[best]
            accepted = is_clear and jumps[best] < _UNFAIR
        steps = patterns[best]
        self._set(start, steps if accepted else np.full(len(steps), np.nan), way)
        self.doubtful[start + way * np.arange(1, len(steps) + 1)] = jumps[best] > _FAIR and not sure

    def _worst_jump(self, start: int, stop: int) -> float:
        """The worst jump of the steps between two frames, and of the one on each side."""
        steps = self._steps()
        worst = 0.0
        # The rates fall to nothing at midship, so each body is judged alone.
        for body in (np.arange(self._midship_aft), np.arange(self._midship_fore, len(steps))):
            for k in body[(body >= start - 1) & (body <= stop)]:
                neighbours = _neighbouring_steps(k, steps, body)
                if steps[k] > 0 and len(neighbours) == 2:
                    worst = max(worst, self._jump(k, neighbours, steps))
        return worst

    def _jump(self, k: int, neighbours: list[int], steps: Array) -> float:
        """How far the rate of step k is from what two others lead one to expect, as a share of the three's mean."""
        three = [k, *neighbours]
        middles = self.last[three] + steps[three] / 2
        rates = np.maximum(self.distances[three], _LEAST_DISTANCE) / steps[three]
        rate, near, far = rates
        share = (middles[0] - middles[1]) / (middles[2] - middles[1])
        # Anything between a straight and a geometric run of rates is fair.
        straight = near + share * (far - near)
        geometric = near * (far / near) ** share
        miss = abs(rate - np.clip(rate, min(straight, geometric), max(straight, geometric)))
        weight = 1 if share > 0 else _EXTRAPOLATED_WEIGHT
        return float(miss * weight / (rates.mean() + self._floor / steps[k]))


def _neighbouring_steps(k: int, steps: Array, body: Array) -> list[int]:
    """The known steps of this body on each side of step k, or if only one side has any, the next two on that side."""

    def is_known(index: int) -> bool:
        return bool(body[0] <= index <= body[-1] and steps[index] > 0)

    neighbours = [index for index in (k - 1, k + 1) if is_known(index)]
    if len(neighbours) == 1:
        beyond = 2 * neighbours[0] - k
        if is_known(beyond):
            neighbours.append(beyond)
    return neighbours


def _is_round(step: float) -> bool:
    """Whether frames might be numbered in such steps."""
    return bool(step > 0 and (np.isclose(step, round(step)) or np.isclose(step, _ROUND_FRACTIONS).any()))
