"""How far KG or a hook load can grow before a criterion fails."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

from loftsman.stability.afloat import Afloat, Founders
from loftsman.stability.criteria.rules import Criterion
from loftsman.stability.criteria.verdicts import FAIL, NOT_ASSESSED, Finding, judged
from loftsman.stability.heeling import Heeling
from loftsman.stability.kn import OffTable
from loftsman.stability.loading import Condition
from loftsman.stability.ship import Ship

_FLOATS = Criterion(name="Staying afloat", measure="freeboard", at_least=0)


@dataclass(frozen=True)
class Limit:
    """The last value that passes, or None if none does, and the finding that stops it there."""

    value: float | None
    governing: Finding | None


class Trials:
    """The ship at each whole step of a search, kept for every set of criteria that is searched."""

    def __init__(self, ship: Ship, condition_at: Callable[[int], Condition]) -> None:
        self._ship, self._condition_at = ship, condition_at
        self._heeled: dict[int, Heeling] = {}
        self._found: dict[tuple[int, int], Finding] = {}

    def findings(self, step: int, criteria: Sequence[Criterion]) -> list[Finding]:
        try:
            if step not in self._heeled:
                self._heeled[step] = Heeling(Afloat(self._ship, self._condition_at(step)))
            for criterion in criteria:
                if (step, id(criterion)) not in self._found:
                    self._found[step, id(criterion)] = judged(self._heeled[step], criterion)
            lost = self._heeled[step].lost
        except (Founders, OffTable) as error:
            verdict = FAIL if isinstance(error, Founders) else NOT_ASSESSED
            return [Finding(_FLOATS, verdict, remark=error.cause)] * len(criteria)
        found = [self._found[step, id(criterion)] for criterion in criteria]
        return [Finding(_FLOATS, FAIL, remark=lost) if lost and own.met else own for own in found]

    def passes(self, step: int, criteria: Sequence[Criterion]) -> bool:
        return all(finding.met for finding in self.findings(step, criteria))

    def worst(self, step: int, criteria: Sequence[Criterion]) -> Finding:
        found = self.findings(step, criteria)
        named = [own for own in found if not own.met and own.criterion is not _FLOATS]
        return min(named or found, key=lambda finding: finding.rank)

    def last_passing(self, good: int, bad: int, criteria: Sequence[Criterion]) -> int:
        """A step that passes and whose next fails. Only what fails is followed, and then all is checked."""
        while True:
            failing = [own for own, finding in zip(criteria, self.findings(bad, criteria)) if not finding.met]
            bad = self._narrowed(good, bad, failing)
            if self.passes(bad, criteria):
                return bad

    def _narrowed(self, good: int, bad: int, criteria: Sequence[Criterion]) -> int:
        """By the secant of the failing margins, or by halving. Steps that other sets tried cost little."""
        while known := sorted(step for step in self._heeled if good < step < bad):
            step = known[len(known) // 2]
            good, bad = (step, bad) if self.passes(step, criteria) else (good, step)
        tried, widths = [good, bad], [math.inf] * 3
        while bad - good > 1:
            margins = zip(*([own.margin for own in self.findings(step, criteria)] for step in tried[-2:]))
            roots = [
                tried[-2] + (tried[-1] - tried[-2]) * first / (first - second)
                for (first, second), finding in zip(margins, self.findings(bad, criteria))
                if not finding.met and first is not None and second is not None and first != second
            ]
            root = min(roots, default=math.nan)
            if not good <= root <= bad or bad - good > widths[-3] / 2:
                root = (good + bad) / 2
            widths.append(bad - good)
            tried.append(min(max(math.floor(root), good + 1), bad - 1))
            good, bad = (tried[-1], bad) if self.passes(tried[-1], criteria) else (good, tried[-1])
        return good


def limiting_kg(ship: Ship, condition: Condition, sets: Sequence[Sequence[Criterion]]) -> list[Limit]:
    """For each set, the greatest KG with the tanks and cranes as they are, before any allowance for free surfaces.

    It is searched for from her own KG, as a very stiff ship may fail the weather criterion too.
    """
    afloat = Afloat(ship, condition)
    size, kg = afloat.volume ** (1 / 3), afloat.kg
    unit = 10.0 ** min(math.floor(math.log10(size)) - 3, -3)
    trials = Trials(ship, lambda step: replace(condition, rise=step * unit - kg))
    stride, own = max(round(size / 50 / unit), 1), math.floor(kg / unit + 1e-6)

    def limit(criteria: Sequence[Criterion]) -> Limit:
        if trials.passes(own, criteria):
            good = own
            for bad in (own + stride * 2**power for power in range(16)):
                if not trials.passes(bad, criteria):
                    break
                good = bad
            else:
                return Limit(None, None)
        else:
            bad = own
            for good in (*range(own - stride, 0, -max(stride, own // 24)), min(own, 0)):
                if trials.passes(good, criteria):
                    break
                bad = good
            else:
                return Limit(None, trials.worst(good, criteria))
        good = trials.last_passing(good, bad, criteria)
        return Limit(good * unit, trials.worst(good + 1, criteria))

    return [limit(criteria) for criteria in sets]
