"""The verdict of each criterion on a loaded ship."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from loftsman._verdict import FAIL, PASS, Verdict
from loftsman.stability.criteria.criterion_curve import GREATER_HEELS, Irrelevant, Reading, Unmet
from loftsman.stability.criteria.measures import MEASURES
from loftsman.stability.criteria.rules import UNITS, Criterion
from loftsman.stability.criteria.weather import Lacking
from loftsman.stability.heeling import PORT, STARBOARD, Heeling
from loftsman.stability.kn import OffTable

NOT_ASSESSED, NOT_APPLICABLE = "not assessed", "not applicable"
# Of one criterion, from the worst to the best.
VERDICTS = FAIL, NOT_ASSESSED, PASS, NOT_APPLICABLE
_ROUNDING = 1e-9
_WITHOUT_EQUILIBRIUM = ("gm", "rated_load_share")
# Degrees. A load that heels her by less swings her no way when it falls.
_NO_SWING = 1e-4


@dataclass(frozen=True, eq=False)
class Finding:
    """One line of a stability check, in the criterion's own units, on the side where it is worst."""

    criterion: Criterion
    verdict: str
    required: float | None = None
    actual: float | None = None
    remark: str = ""
    reading: Reading | None = field(default=None, repr=False)

    @property
    def margin(self) -> float | None:
        """Positive on the safe side."""
        if self.required is None or self.actual is None:
            return None
        return self.required - self.actual if self.criterion.at_least is None else self.actual - self.required

    @property
    def met(self) -> bool:
        return self.verdict in (PASS, NOT_APPLICABLE)

    @property
    def rank(self) -> tuple[int, float]:
        """The worst comes first. Margins are compared as shares, as their units differ."""
        size = abs(self.required or 0) + abs(self.actual or 0)
        return VERDICTS.index(self.verdict), -1.0 if self.margin is None else round(self.margin / (size or 1), 7)


def judged(heeling: Heeling, criterion: Criterion) -> Finding:
    try:
        findings = [_finding(reading) for reading in _readings(heeling, criterion)]
    except Irrelevant as reason:
        return Finding(criterion, NOT_APPLICABLE, remark=str(reason))
    except Unmet as reason:
        return Finding(criterion, FAIL, remark=str(reason))
    except OffTable as error:
        return Finding(criterion, NOT_ASSESSED, remark=error.cause)
    return min(findings, key=lambda finding: finding.rank)


def worst_verdict(verdicts: list[str]) -> str:
    return min(verdicts, key=VERDICTS.index, default=NOT_APPLICABLE)


def verdict_on(findings: Sequence[Finding]) -> Verdict:
    failed = (_in_words(finding) for finding in findings if finding.verdict == FAIL)
    unchecked = (_in_words(finding) for finding in findings if finding.verdict == NOT_ASSESSED)
    return Verdict(tuple(failed), tuple(unchecked))


def _in_words(finding: Finding) -> str:
    criterion, reason = finding.criterion, finding.remark
    if finding.verdict == FAIL and finding.margin is not None:
        limit = "at most" if criterion.at_least is None else "at least"
        actual = f"{finding.actual:.4g} {UNITS[criterion.measure]}".strip()
        reason = f"{actual}, and must be {limit} {finding.required:.4g}"
    return f"{criterion.name} ({reason})"


def _readings(heeling: Heeling, criterion: Criterion) -> list[Reading]:
    if "in_wind" in criterion.when and heeling.afloat.condition.wind_pressure is None:
        raise Irrelevant("no wind is given")
    if heeling.heel is None and criterion.measure not in _WITHOUT_EQUILIBRIUM:
        raise Unmet("there is no equilibrium")
    if not criterion.is_after_loss:
        return [Reading(heeling, side, criterion) for side in heeling.sides]
    readings = list(_after_losses(heeling, criterion))
    if not readings:
        raise Irrelevant("no hook load heels her")
    if "counter_ballasted" in criterion.when:
        readings = [own for own in readings if _is_ballasted(heeling, own)]
        if not readings:
            raise Irrelevant("there is no counter-ballast")
    if "heel_reverses" in criterion.when:
        readings = [own for own in readings if own.righting.equilibrium is None or own.righting.equilibrium > 0]
        if not readings:
            raise Irrelevant("she still heels to the same side without the load")
    return readings


def _after_losses(heeling: Heeling, criterion: Criterion) -> Iterator[Reading]:
    """Each is towards the side that she swings to."""
    assert heeling.heel is not None
    for after in heeling.losses:
        if not after.curve(STARBOARD).heel[0] < heeling.heel < after.curve(STARBOARD).heel[-1]:
            after = after.whole
        side = PORT if after.curve(STARBOARD).at(heeling.heel) > 0 else STARBOARD
        reading = Reading(after, side, criterion, side * heeling.heel)
        rest = reading.righting.equilibrium
        if rest is None or rest - side * heeling.heel > _NO_SWING:
            yield reading


def _is_ballasted(heeling: Heeling, loss: Reading) -> bool:
    """Whether anything heels her the way that she swings: ballast, cargo, or another crane."""
    afloat = heeling.afloat
    lost = [own for own, kept in zip(afloat.condition.lifts, loss.heeling.afloat.condition.lifts) if own != kept]
    cranes = sum(weight.mass * weight.centre[1] for lift in lost for weight in lift.weights()) / afloat.mass
    return bool(loss.side * (cranes - afloat.centre[1]) > 1e-6)


def _finding(reading: Reading) -> Finding:
    criterion, required, actual, failed = reading.criterion, None, None, False
    try:
        limits = reading.values("limit")
        required = (min if criterion.at_least is None else max)(limits, default=None)
        if criterion.measure not in _WITHOUT_EQUILIBRIUM:
            reading.rest(reading.righting)
        actual = MEASURES[criterion.measure](reading) + 0.0
    except Unmet as reason:
        failed = True
        reading.remarks.append(str(reason))
    except Lacking as lack:
        reading.lacks.append(str(lack))
    margin = Finding(criterion, PASS, required, actual).margin
    failed |= margin is not None and not margin >= -_ROUNDING
    if reading.cut_short and (failed or criterion.at_least is None):
        failed, reading.lacks = False, [*reading.lacks, GREATER_HEELS]
    lacks = [f"it needs {' and '.join(dict.fromkeys(reading.lacks))}"] * bool(reading.lacks and not failed)
    verdict = FAIL if failed else NOT_ASSESSED if lacks else PASS
    return Finding(criterion, verdict, required, actual, "; ".join([*lacks, *reading.remarks]), reading)
