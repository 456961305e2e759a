"""The verdict of each criterion on a loaded ship."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from loftsman._verdict import FAIL, PASS, Verdict
from loftsman.stability.criteria import needs
from loftsman.stability.criteria.criterion_curve import CriterionCurves
from loftsman.stability.criteria.measures import MEASURES
from loftsman.stability.criteria.needs import Irrelevant, Lacking, Unmet
from loftsman.stability.criteria.rules import UNITS, Criterion
from loftsman.stability.heeling import PORT, STARBOARD, Heeling
from loftsman.stability.kn import OffTable

NOT_ASSESSED, NOT_APPLICABLE = "not assessed", "not applicable"
# The verdicts that one criterion can have, from the worst to the best.
VERDICTS = FAIL, NOT_ASSESSED, PASS, NOT_APPLICABLE
# The measures that have a value even if she capsizes.
_WITHOUT_EQUILIBRIUM = ("gm", "rated_load_share")
# The measures that do not depend on the side to which she is heeled.
_SIDELESS = ("gm", "trim", "draft", "freeboard", "rated_load_share")
# In the criterion's unit. A value that misses its limit by no more than this meets it.
_ROUNDING = 1e-9
# Margins are ranked to so many decimals, so that rounding does not choose between two sides that are alike.
_RANK_DECIMALS = 7
# In degrees. If her heel changes by less when a load falls, there is no swing to check.
_NO_SWING = 1e-4
# In metres. Weights that move her centre of gravity less far sideways are not counter-ballast.
_NO_SHIFT = 1e-6


@dataclass(frozen=True, eq=False)
class Finding:
    """The verdict on one criterion, on the side where it is worst.

    Attributes:
        verdict: One of `VERDICTS`.
        required, actual: In the criterion's unit. Either is None if it could not be worked out.
        remark: Words for people, such as why there is no value.
        curves: What it was measured on.
        missing: The keys of the `needs` for lack of which it is not assessed.
    """

    criterion: Criterion
    verdict: str
    required: float | None = None
    actual: float | None = None
    remark: str = ""
    curves: CriterionCurves | None = field(default=None, repr=False)
    missing: tuple[str, ...] = ()

    @property
    def margin(self) -> float | None:
        """How far the value is from its limit, positive on the safe side."""
        return _margin(self.criterion, self.required, self.actual)

    @property
    def met(self) -> bool:
        return self.verdict in (PASS, NOT_APPLICABLE)

    @property
    def applies(self) -> bool:
        return self.verdict != NOT_APPLICABLE

    @property
    def side(self) -> int | None:
        """The side on which it was measured, if that matters."""
        return self.curves.side if self.curves and self.criterion.measure not in _SIDELESS else None

    @property
    def rank(self) -> tuple[int, float]:
        """A key that sorts the worst first. Margins are compared as shares, as their units differ."""
        size = abs(self.required or 0) + abs(self.actual or 0)
        share = -1.0 if self.margin is None else round(self.margin / (size or 1), _RANK_DECIMALS)
        return VERDICTS.index(self.verdict), share


def judge_criterion(heeling: Heeling, criterion: Criterion) -> Finding:
    """The worst finding over the sides that are checked, or over the loads that can fall."""
    try:
        findings = [_judge_curves(curves) for curves in _curves_to_judge(heeling, criterion)]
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
    """The criteria that fail and those that are not assessed, each with its reason."""
    failed = (_in_words(finding) for finding in findings if finding.verdict == FAIL)
    unchecked = (_in_words(finding) for finding in findings if finding.verdict == NOT_ASSESSED)
    return Verdict(tuple(failed), tuple(unchecked))


def _in_words(finding: Finding) -> str:
    criterion = finding.criterion
    if finding.verdict == FAIL and finding.margin is not None:
        actual = f"{finding.actual:.4g} {UNITS[criterion.measure]}".strip()
        return f"{criterion.name} ({actual}, and must be {criterion.limit_words} {finding.required:.4g})"
    return f"{criterion.name} ({finding.remark})"


def _margin(criterion: Criterion, required: float | None, actual: float | None) -> float | None:
    if required is None or actual is None:
        return None
    return required - actual if criterion.is_upper_limit else actual - required


def _curves_to_judge(heeling: Heeling, criterion: Criterion) -> list[CriterionCurves]:
    """The curves for each side that is checked, or for each loss of load that the criterion applies to."""
    if "in_wind" in criterion.when and heeling.afloat.condition.wind_pressure is None:
        raise Irrelevant("no wind is given")
    if heeling.heel is None and criterion.measure not in _WITHOUT_EQUILIBRIUM:
        raise Unmet("there is no equilibrium")
    if not criterion.is_after_loss:
        return [CriterionCurves(heeling, side, criterion) for side in heeling.sides]
    losses = list(_curves_after_losses(heeling, criterion))
    if not losses:
        raise Irrelevant("no hook load heels her")
    if "counter_ballasted" in criterion.when:
        losses = [loss for loss in losses if _is_counter_ballasted(heeling, loss)]
        if not losses:
            raise Irrelevant("there is no counter-ballast")
    if "heel_reverses" in criterion.when:
        losses = [loss for loss in losses if loss.righting.equilibrium is None or loss.righting.equilibrium > 0]
        if not losses:
            raise Irrelevant("she still heels to the same side without the load")
    return losses


def _curves_after_losses(heeling: Heeling, criterion: Criterion) -> Iterator[CriterionCurves]:
    """For each loss of load that makes her swing, her curves towards the side that she swings to."""
    heel_before = heeling.heel
    assert heel_before is not None
    for after in heeling.losses:
        # She swings from her heel with the load, so the new curve must reach that.
        heels = after.curve(STARBOARD).heel
        if not heels[0] < heel_before < heels[-1]:
            after = after.whole
        side = PORT if after.curve(STARBOARD).at(heel_before) > 0 else STARBOARD
        curves = CriterionCurves(after, side, criterion, released=side * heel_before)
        heel_after = curves.righting.equilibrium
        if heel_after is None or heel_after - side * heel_before > _NO_SWING:
            yield curves


def _is_counter_ballasted(heeling: Heeling, loss: CriterionCurves) -> bool:
    """Whether anything heels her the way that she swings: ballast, cargo, or another crane."""
    afloat = heeling.afloat
    lifts_after = loss.heeling.afloat.condition.lifts
    dropped = [before for before, after in zip(afloat.condition.lifts, lifts_after) if before != after]
    moment = sum(weight.mass * weight.centre[1] for lift in dropped for weight in lift.weights())
    # How far everything but those loads and their booms moves her centre of gravity to starboard.
    shift = moment / afloat.mass - afloat.centre[1]
    return bool(loss.side * shift > _NO_SHIFT)


def _judge_curves(curves: CriterionCurves) -> Finding:
    """The finding on one side. A criterion that lacks data is not assessed, unless it fails on what there is."""
    criterion = curves.criterion
    required = actual = None
    failed = False
    try:
        strictest = min if criterion.is_upper_limit else max
        required = strictest(curves.values("limit"), default=None)
        if criterion.measure not in _WITHOUT_EQUILIBRIUM:
            # This raises if she capsizes or floods even with no wind.
            curves.equilibrium(curves.righting)
        # Adding zero turns −0.0 into 0.0.
        actual = MEASURES[criterion.measure](curves) + 0.0
    except Unmet as reason:
        failed = True
        curves.remarks.append(str(reason))
    except Lacking as lack:
        curves.lacks.append(lack.need)

    margin = _margin(criterion, required, actual)
    # It is written so that a margin of NaN fails.
    if margin is not None and not margin >= -_ROUNDING:
        failed = True
    # With more of a KN table the value could grow, which may mend a failure, or pass an upper limit.
    if curves.cut_short and (failed or criterion.is_upper_limit):
        failed = False
        curves.lacks.append(needs.GREATER_HEELS)

    if failed or not curves.lacks:
        return Finding(criterion, FAIL if failed else PASS, required, actual, "; ".join(curves.remarks), curves)
    wanted = " and ".join(dict.fromkeys(need.words for need in curves.lacks))
    remark = "; ".join([f"it needs {wanted}", *curves.remarks])
    missing = tuple(dict.fromkeys(need.key for need in curves.lacks))
    return Finding(criterion, NOT_ASSESSED, required, actual, remark, curves, missing)
