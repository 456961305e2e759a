"""A curve of righting levers towards one side, and what rules measure on it. Heels are in degrees, as in the rules."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array, running_sum

# In degrees. The search for the next zero of the levers begins so far past her equilibrium, which is itself a zero.
PAST_EQUILIBRIUM = 1e-6
# In metres. A smaller lever is rounding.
_NO_LEVER = 1e-8
# In degrees. A ship that comes to rest at this heel or more has capsized.
_ON_HER_SIDE = 90.0


@dataclass(frozen=True, eq=False)
class Curve:
    """The levers that oppose a heel to one side.

    Attributes:
        heel: Ascending, and so close together that straight lines join the levers. They begin on the other side, where
            they are negative.
        lever: In metres.
        released: The heel from which she is let go, to settle at her equilibrium.
    """

    heel: Array
    lever: Array
    released: float = 0.0

    def at(self, heel: float) -> float:
        return float(np.interp(heel, self.heel, self.lever))

    def less(self, heeling: Array) -> Curve:
        """The residual curve under a heeling lever, which is given at each heel and acts on her from rest."""
        return Curve(self.heel, self.lever - heeling, self.equilibrium or self.released)

    @cached_property
    def equilibrium(self) -> float | None:
        """Where she comes to rest, or None if she capsizes. If she is balanced but unstable, she lolls to this side."""
        lever = self.at(self.released)
        following = int(np.searchsorted(self.heel, self.released, "right"))
        if following == len(self.heel):
            return None
        if abs(lever) <= _NO_LEVER and self.lever[following] > 0:
            return self.released
        if lever <= _NO_LEVER:
            # She heels further, until the lever first turns positive.
            before_zero = np.flatnonzero(self.lever[following:] > 0)[:1] + following - 1
        else:
            # She swings back, until it is no longer positive.
            before_zero = np.flatnonzero(self.lever[:following] <= 0)[-1:]
        if not len(before_zero):
            return None
        heel = _zero_after(self.heel, self.lever, int(before_zero[0]))
        return heel if abs(heel) < _ON_HER_SIDE else None

    @cached_property
    def vanishing(self) -> float:
        """The second intercept, or infinity if the curve ends first."""
        assert self.equilibrium is not None
        return first_zero(self.heel, self.lever, self.equilibrium + PAST_EQUILIBRIUM)

    def area(self, start: float, end: float) -> float:
        """The area between two heels, in m·rad. It counts as negative where the lever is."""
        return self._area_to(end) - self._area_to(start) if end > start else 0.0

    def greatest(self, start: float, end: float) -> tuple[float, float]:
        """The heel at which the lever is greatest between two others, and that lever."""
        candidates = [(start, self.at(start)), (end, self.at(end))]
        first, past = np.searchsorted(self.heel, (start, end))
        if past > first:
            highest = int(first + self.lever[first:past].argmax())
            candidates.append((self._peak_heel(highest, start, end), float(self.lever[highest])))
        return max(candidates, key=lambda candidate: candidate[1])

    def _peak_heel(self, index: int, start: float, end: float) -> float:
        """The heel of a point. At a peak, it is the top of the parabola through it and its two neighbours."""
        if 0 < index < len(self.heel) - 1:
            before, middle, after = self.heel[index - 1 : index + 2]
            gain_before, gain_after = np.diff(self.lever[index - 1 : index + 2])
            rising = gain_before / (middle - before)
            falling = gain_after / (after - middle)
            if rising >= 0 > falling:
                top = (before + middle) / 2 + (after - before) / 2 * rising / (rising - falling)
                return float(min(max(top, start), end))
        return float(self.heel[index])

    @cached_property
    def _areas(self) -> Array:
        """From the curve's start to each heel, in metre-degrees."""
        return running_sum(np.diff(self.heel) * (self.lever[1:] + self.lever[:-1]) / 2)

    def _area_to(self, heel: float) -> float:
        before = max(int(np.searchsorted(self.heel, heel, "right")) - 1, 0)
        remainder = (heel - self.heel[before]) * (self.lever[before] + self.at(heel)) / 2
        return math.radians(self._areas[before] + remainder)


def first_zero(heel: Array, values: Array, start: float) -> float:
    """The least heel from `start` on at which the values are not positive, or infinity."""
    following = int(np.searchsorted(heel, start))
    not_positive = np.flatnonzero(values[following:] <= 0)
    if not len(not_positive):
        return math.inf
    before_zero = following + int(not_positive[0]) - 1
    if before_zero < 0 or values[before_zero] <= 0:
        return start
    return max(start, _zero_after(heel, values, before_zero))


def _zero_after(heel: Array, values: Array, k: int) -> float:
    """Where the straight line from point k to the next crosses zero."""
    step = heel[k + 1] - heel[k]
    return float(heel[k] + step * values[k] / (values[k] - values[k + 1]))
