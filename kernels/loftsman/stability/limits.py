"""How far KG or a hook load can grow before a criterion fails.

A search is in whole steps, such as millimetres of KG, so that the limit which it gives was itself tried and passed.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

from loftsman.stability.afloat import Afloat, CannotFloat
from loftsman.stability.criteria.rules import Criterion
from loftsman.stability.criteria.verdicts import FAIL, NOT_ASSESSED, Finding, judge_criterion
from loftsman.stability.heeling import Heeling
from loftsman.stability.kn import OffTable
from loftsman.stability.loading import Condition
from loftsman.stability.ship import Ship

# It is named as the cause when she is lost, whatever the real criteria say.
_STAYING_AFLOAT = Criterion(name="Staying afloat", measure="freeboard", at_least=0)
# The first stride away from her own KG is her size, the cube root of her volume, divided by this.
_STRIDES_IN_SIZE = 50
# Upwards the stride is doubled so many times. If she still passes, KG has no limit.
_DOUBLINGS = 16
# Downwards the stride is lengthened so that about this many reach the baseline.
_STRIDES_TO_BASELINE = 24
# In steps. It keeps a KG that is a whole number of them from being rounded down by one.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Limit:
    """The last value that passes, or None if none does, and the finding that stops it there."""

    value: float | None
    governing: Finding | None


# Where nothing was found to fail, or nothing was searched for.
NO_LIMIT = Limit(None, None)


class Trials:
    """The ship at each step of a search, with her findings there. All the sets of criteria share them."""

    def __init__(self, ship: Ship, condition_at: Callable[[int], Condition]) -> None:
        self._ship = ship
        self._condition_at = condition_at
        self._heelings: dict[int, Heeling] = {}
        # By the step and the identity of the criterion.
        self._findings: dict[tuple[int, int], Finding] = {}

    def findings(self, step: int, criteria: Sequence[Criterion]) -> list[Finding]:
        """One for each criterion. Where she sinks or is lost at rest, none of them is met."""
        try:
            if step not in self._heelings:
                self._heelings[step] = Heeling(Afloat(self._ship, self._condition_at(step)))
            heeling = self._heelings[step]
            for criterion in criteria:
                if (step, id(criterion)) not in self._findings:
                    self._findings[step, id(criterion)] = judge_criterion(heeling, criterion)
            lost = heeling.lost
        except (CannotFloat, OffTable) as error:
            verdict = FAIL if isinstance(error, CannotFloat) else NOT_ASSESSED
            return [Finding(_STAYING_AFLOAT, verdict, remark=error.cause)] * len(criteria)
        findings = [self._findings[step, id(criterion)] for criterion in criteria]
        if not lost:
            return findings
        return [Finding(_STAYING_AFLOAT, FAIL, remark=lost) if finding.met else finding for finding in findings]

    def passes(self, step: int, criteria: Sequence[Criterion]) -> bool:
        return all(finding.met for finding in self.findings(step, criteria))

    def worst(self, step: int, criteria: Sequence[Criterion]) -> Finding:
        """The finding to name as the cause of a failure. One of the real criteria is preferred."""
        findings = self.findings(step, criteria)
        unmet = [finding for finding in findings if not finding.met and finding.criterion is not _STAYING_AFLOAT]
        return min(unmet or findings, key=lambda finding: finding.rank)

    def last_passing(self, good: int, bad: int, criteria: Sequence[Criterion]) -> int:
        """A step that passes and whose next fails, between the step `good` and the higher step `bad`.

        Only the criteria that fail are followed. All are checked at the end, and if another fails there, it goes on.
        """
        while True:
            findings = self.findings(bad, criteria)
            failing = [criterion for criterion, finding in zip(criteria, findings) if not finding.met]
            candidate = self._narrow(good, bad, failing)
            if self.passes(candidate, criteria):
                return candidate
            bad = candidate

    def _narrow(self, good: int, bad: int, criteria: Sequence[Criterion]) -> int:
        """Close the bracket until its ends are neighbours, and return the one that passes."""
        # Steps that other sets have tried cost little, so they are used first.
        while known := sorted(step for step in self._heelings if good < step < bad):
            step = known[len(known) // 2]
            good, bad = (step, bad) if self.passes(step, criteria) else (good, step)
        tried = [good, bad]
        widths = [math.inf] * 3
        while bad - good > 1:
            guess = self._secant_root(tried[-2], tried[-1], bad, criteria)
            # Bisect if the secant leaves the bracket, or if its last three steps have not halved it.
            if not good <= guess <= bad or bad - good > widths[-3] / 2:
                guess = (good + bad) / 2
            widths.append(bad - good)
            step = min(max(math.floor(guess), good + 1), bad - 1)
            tried.append(step)
            good, bad = (step, bad) if self.passes(step, criteria) else (good, step)
        return good

    def _secant_root(self, earlier: int, later: int, bad: int, criteria: Sequence[Criterion]) -> float:
        """The least step at which a margin that fails at `bad` is zero, on the line through two steps, or NaN."""
        roots = []
        for first, second, at_bad in zip(*(self.findings(step, criteria) for step in (earlier, later, bad))):
            if at_bad.met or first.margin is None or second.margin is None or first.margin == second.margin:
                continue
            roots.append(earlier + (later - earlier) * first.margin / (first.margin - second.margin))
        return min(roots, default=math.nan)


def limiting_kg(ship: Ship, condition: Condition, sets: Sequence[Sequence[Criterion]]) -> list[Limit]:
    """For each set, the greatest KG with the tanks and cranes as they are, before any allowance for free surfaces.

    The search begins at her own KG, as a very stiff ship may fail the weather criterion too.
    """
    afloat = Afloat(ship, condition)
    size = afloat.volume ** (1 / 3)
    kg = afloat.kg
    # A step is a millimetre, or less for a model that displaces under a cubic metre.
    step_height = 10.0 ** min(math.floor(math.log10(size)) - 3, -3)
    trials = Trials(ship, lambda step: replace(condition, rise=step * step_height - kg))
    stride = max(round(size / _STRIDES_IN_SIZE / step_height), 1)
    start = math.floor(kg / step_height + _ROUNDING)

    def search_upwards(criteria: Sequence[Criterion]) -> Limit:
        """She passes as she is, so KG is raised until she fails."""
        good = start
        for power in range(_DOUBLINGS):
            step = start + stride * 2**power
            if not trials.passes(step, criteria):
                return limit_between(good, step, criteria)
            good = step
        return NO_LIMIT

    def search_downwards(criteria: Sequence[Criterion]) -> Limit:
        """She fails as she is, so KG is lowered until she passes, as far as the baseline."""
        bad = start
        long_stride = max(stride, start // _STRIDES_TO_BASELINE)
        for step in (*range(start - stride, 0, -long_stride), min(start, 0)):
            if trials.passes(step, criteria):
                return limit_between(step, bad, criteria)
            bad = step
        return Limit(None, trials.worst(bad, criteria))

    def limit_between(good: int, bad: int, criteria: Sequence[Criterion]) -> Limit:
        last = trials.last_passing(good, bad, criteria)
        return Limit(last * step_height, trials.worst(last + 1, criteria))

    return [
        search_upwards(criteria) if trials.passes(start, criteria) else search_downwards(criteria) for criteria in sets
    ]
