"""A stability case: each loading condition under each set of criteria, the limits of KG, and the lifting chart."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from loftsman._messages import Caution
from loftsman._progress import Progress, map_tasks
from loftsman._verdict import INCOMPLETE, Verdict
from loftsman.errors import located
from loftsman.stability.afloat import Afloat
from loftsman.stability.ballast import Ballasted, ballasted
from loftsman.stability.cautions import attitude_cautions
from loftsman.stability.chart import safe_loads
from loftsman.stability.criteria.rules import Criterion, RuleSet
from loftsman.stability.criteria.verdicts import NOT_APPLICABLE, NOT_ASSESSED, Finding, judged, verdict_on
from loftsman.stability.heeling import Heeling
from loftsman.stability.levers import on_even_keel
from loftsman.stability.limits import Limit, limiting_kg
from loftsman.stability.loading import Condition, Point
from loftsman.stability.moments import lifting_threshold
from loftsman.stability.ship import Ship

# The set that holds a crane to its maker's limits. It applies to every lift.
CRANE = "crane"
# The set for the loss of a load that is counter-ballasted. It goes with every set that has no such check.
LOSS_OF_LOAD = "is-b2.9.5"
_BATCH = 8
# An outreach, a slew, and the safe load there under each set.
ChartPoint = tuple[float, float, dict[str, Limit]]


@dataclass(frozen=True)
class Chart:
    """A condition and one of its lifts, by their numbers, and where to swing that crane, in metres and radians."""

    condition: int
    hook: int
    outreaches: Sequence[float]
    slews: Sequence[float]


@dataclass(frozen=True, eq=False)
class Case:
    """`checks` names the `rules` for each of the `conditions`. `displacements` are for the curve of limiting KG."""

    name: str
    ship: Ship
    conditions: Sequence[Condition]
    rules: Mapping[str, RuleSet]
    checks: Sequence[Sequence[str]]
    chart: Chart | None = None
    displacements: Sequence[float] = ()

    def sets_for(self, number: int) -> dict[str, Sequence[Criterion]]:
        """Without the sets for lifting if no crane works, and with the cranes' own limits if one does."""
        condition = self.conditions[number]
        cranes = [lift.crane for lift in condition.lifts]
        sets: dict[str, Sequence[Criterion]] = {
            name: self.rules[name].in_waters(condition.exposed)
            for name in self.checks[number]
            if cranes or not self.rules[name].lifting
        }
        stated = {"rated_load_share": "rating", "trim": "max_trim", "heel": "max_heel"}
        own = [each for each in self.rules[CRANE].criteria if any(getattr(c, stated[each.measure]) for c in cranes)]
        return {**sets, CRANE: own} if own else sets

    def loss_criteria(self, number: int) -> Sequence[Criterion]:
        """Those for losing the load, if a crane works and any of the condition's sets leaves that out."""
        condition, sets = self.conditions[number], self.sets_for(number)
        lifting = [criteria for name, criteria in sets.items() if name != CRANE and self.rules[name].lifting]
        if not condition.lifts or (lifting and all(map(_checks_loss, lifting))):
            return ()
        return self.rules[LOSS_OF_LOAD].in_waters(condition.exposed)

    def met_together(self, number: int, criteria: Sequence[Criterion]) -> Sequence[Criterion]:
        """A set's criteria, with those that a limit under it must meet too."""
        return criteria if _checks_loss(criteria) else [*criteria, *self.loss_criteria(number)]

    def chart_tips(self) -> list[Point]:
        """Where the boom's tip is at each point of the lifting chart."""
        if (chart := self.chart) is None:
            return []
        lift, places = self.conditions[chart.condition].lifts[chart.hook], product(chart.outreaches, chart.slews)
        return [replace(lift, outreach=outreach, slew=slew).tip for outreach, slew in places]


@dataclass(frozen=True, eq=False)
class Assessed:
    """One loading condition, after its counter-ballast has been moved."""

    heeling: Heeling
    ballast: Ballasted
    findings: Mapping[str, Sequence[Finding]]
    limiting_kg: Mapping[str, Limit]
    warnings: Sequence[Caution]
    outcome: Verdict

    @property
    def verdict(self) -> str:
        """In the words that are used of a criterion."""
        return NOT_ASSESSED if self.outcome.word == INCOMPLETE else self.outcome.word


def assessed(case: Case, number: int) -> Assessed:
    sets, name = case.sets_for(number), case.conditions[number].name
    with located(f"condition {name!r}"):
        ballast = ballasted(case.ship, case.conditions[number])
        heeling = Heeling(Afloat(case.ship, ballast.condition))
        warnings = list(attitude_cautions(heeling))
        findings = {key: [judged(heeling, criterion) for criterion in criteria] for key, criteria in sets.items()}
        gaps = tuple(_gaps(case, number, heeling, findings))
        loss = [judged(heeling, criterion) for criterion in case.loss_criteria(number)]
        if any(finding.verdict != NOT_APPLICABLE for finding in loss):
            sets[LOSS_OF_LOAD], findings[LOSS_OF_LOAD] = case.loss_criteria(number), loss
        applied = {
            key: case.met_together(number, criteria) if case.rules[key].lifting and key != CRANE else criteria
            for key, criteria in sets.items()
            if any(map(_limits_kg, findings[key]))
        }
        limits = dict(zip(applied, limiting_kg(case.ship, ballast.condition, list(applied.values()))))
    warnings += [
        Caution("counter-ballast-insufficient", "The counter-ballast is not enough: a tank runs full or dry.")
    ] * (not ballast.enough)
    every = [finding for part in findings.values() for finding in part]
    warnings += dict.fromkeys(caution for finding in every if finding.reading for caution in finding.reading.cautions)
    if not any(finding.criterion.wind and finding.verdict != NOT_APPLICABLE for finding in every):
        warnings.append(
            Caution(
                "rules-without-wind", "None of its `rules` has wind in it, so she is checked for calm weather alone."
            )
        )
    unlimited = [lift.crane for lift in ballast.condition.lifts if lift.crane.max_heel is None]
    warnings += [
        Caution("crane-heel-unlimited", f"The crane {crane.name!r} has no `max_heel`, so it may not work at her heel.")
        for crane in unlimited
    ]
    whatever_the_rules = Verdict((heeling.lost,) if heeling.lost else (), gaps)
    outcome = Verdict.of([verdict_on(every), whatever_the_rules]).under(name)
    limits = {key: limits.get(key, Limit(None, None)) for key in sets}
    return Assessed(heeling, ballast, findings, limits, warnings, outcome)


def _gaps(case: Case, number: int, heeling: Heeling, findings: Mapping[str, Sequence[Finding]]) -> Iterator[str]:
    """What the condition's sets leave unchecked. A crane's own limits say nothing of the ship's stability."""
    lifts = case.conditions[number].lifts
    applied = {
        name: [finding.criterion for finding in part if finding.verdict != NOT_APPLICABLE]
        for name, part in findings.items()
        if name != CRANE
    }
    before_loss = [name for name, criteria in applied.items() if not all(each.is_after_loss for each in criteria)]
    if not any(applied.values()):
        yield "her stability, as none of the `rules` applies"
    elif lifts and not any(case.rules[name].lifting for name in before_loss):
        charted = case.chart is not None and case.chart.condition == number
        # The IS Code asks for no lifting rules under its threshold, but a chart goes on to heavier loads.
        if charted or not before_loss or lifting_threshold(heeling)[2] is not False:
            yield "the lift itself, as none of the `rules` is for it. Add a set such as is-b2.9.3"
    yield from (f"the crane {lift.crane.name!r}, which has no `rating`" for lift in lifts if not lift.crane.rating)


def _checks_loss(criteria: Sequence[Criterion]) -> bool:
    """Whether they weigh the energy of her swing. A limit on the heel at which she settles does not."""
    return any(criterion.measure.startswith("loss_area") for criterion in criteria)


def _limits_kg(finding: Finding) -> bool:
    return finding.verdict != NOT_APPLICABLE and finding.criterion.measure != "rated_load_share"


def kg_curves(case: Case) -> list[tuple[float, dict[str, Limit]]]:
    """At each displacement, on an even keel and with no slack tanks, for the sets that are not for lifting."""
    first, found = case.conditions[0], []
    sets = {name: own.in_waters(first.exposed) for name, own in case.rules.items() if not own.lifting}
    with located("`limiting_kg`"):
        for mass in case.displacements if sets else ():
            afloat = on_even_keel(case.ship, mass, first.density)
            # The search begins in the middle of the heights that are usual.
            (weight,), rise = afloat.condition.weights, afloat.draft or 0.0
            weight = replace(weight, centre=(weight.centre[0], 0.0, weight.centre[2] + rise))
            condition = replace(first, weights=(weight,), contents=afloat.condition.contents, lifts=())
            found.append((mass, dict(zip(sets, limiting_kg(case.ship, condition, list(sets.values()))))))
    return found


def lifting_chart(case: Case, progress: Progress | None = None, executor: Executor | None = None) -> list[ChartPoint]:
    if case.chart is None:
        return []
    # The ship is sent to a worker with each batch.
    places, size = list(product(case.chart.outreaches, case.chart.slews)), _BATCH if executor else 1
    batches = [places[start : start + size] for start in range(0, len(places), size)]
    with located("`chart`"):
        return [point for batch in map_tasks(partial(_charted, case), batches, executor, progress) for point in batch]


def _charted(case: Case, places: Sequence[tuple[float, float]]) -> list[ChartPoint]:
    """No set's load is over what the crane's own limits allow, or what she can safely lose."""
    chart = case.chart
    assert chart is not None
    sets, points = case.sets_for(chart.condition), []
    crane = sets.pop(CRANE, ())
    if not sets:
        sets, crane = {CRANE: crane}, ()
    criteria = [case.met_together(chart.condition, each) for each in sets.values()]
    for place in places:
        limits = safe_loads(case.ship, case.conditions[chart.condition], chart.hook, *place, criteria, crane)
        # A finding's curves would keep every trial in memory.
        brief = [replace(own, governing=own.governing and replace(own.governing, reading=None)) for own in limits]
        points.append((*place, dict(zip(sets, brief))))
    return points
