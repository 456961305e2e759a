"""The lifting chart: the greatest safe hook load at each outreach and slew."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from loftsman._progress import Progress, map_tasks
from loftsman.errors import located
from loftsman.stability.afloat import Afloat
from loftsman.stability.ballast import move_counter_ballast
from loftsman.stability.case import CRANE, Case
from loftsman.stability.criteria.rules import Criterion
from loftsman.stability.criteria.verdicts import NOT_ASSESSED, Finding
from loftsman.stability.limits import NO_LIMIT, Limit, Trials
from loftsman.stability.loading import Condition
from loftsman.stability.ship import Ship

# The points in one task for a worker process. The ship is sent with each task, so they should not be single.
_BATCH = 8
# The number of equal stages in which the load climbs to a crane's rating.
_STAGES = 4
# For a crane with no rating, the stages are the displacement times these powers of two.
_DOUBLINGS = range(-8, 12)
# Its load is given in the greatest power of ten that goes at least this many times into the displacement.
_STEPS_IN_DISPLACEMENT = 3e4
# In steps. It keeps a rating that is a whole number of them from being rounded down by one.
_ROUNDING = 1e-9
# In place of the last step that passes, when even the empty hook fails.
_EMPTY_HOOK_FAILS = -1
_UNCHECKED = Finding(Criterion(name="Stability", measure="gm", at_least=0), NOT_ASSESSED, remark="no rule applies")


class LoadLimits(NamedTuple):
    """An outreach in metres, a slew in radians, and the safe load there in kilograms under each set of criteria."""

    outreach: float
    slew: float
    limits: dict[str, Limit]


def search_chart(case: Case, progress: Progress | None = None, executor: Executor | None = None) -> list[LoadLimits]:
    """The safe loads at each point of the case's chart, by outreach and then by slew."""
    assert case.chart is not None
    places = list(product(case.chart.outreaches, case.chart.slews))
    size = _BATCH if executor else 1
    batches = [places[start : start + size] for start in range(0, len(places), size)]
    with located("`chart`"):
        searched = map_tasks(partial(_search_places, case), batches, executor, progress)
    return [point for batch in searched for point in batch]


def _search_places(case: Case, places: Sequence[tuple[float, float]]) -> list[LoadLimits]:
    """No set's load is over what the crane's own limits allow, or what she can safely lose."""
    grid = case.chart
    assert grid is not None
    condition = case.conditions[grid.condition]
    sets = case.sets_for(grid.condition)
    crane_limits = sets.pop(CRANE, ())
    if not sets:
        # The crane's limits then make the chart's only set.
        sets = {CRANE: crane_limits}
        crane_limits = ()
    full_sets = [case.with_loss_criteria(grid.condition, criteria) for criteria in sets.values()]
    points = []
    for outreach, slew in places:
        limits = safe_loads(case.ship, condition, grid.hook, outreach, slew, full_sets, crane_limits)
        points.append(LoadLimits(outreach, slew, dict(zip(sets, map(_without_curves, limits)))))
    return points


def _without_curves(limit: Limit) -> Limit:
    """A finding's curves would keep a trial of the ship in memory for every point."""
    return replace(limit, governing=limit.governing and replace(limit.governing, curves=None))


def safe_loads(
    ship: Ship,
    condition: Condition,
    hook: int,
    outreach: float,
    slew: float,
    sets: Sequence[Sequence[Criterion]],
    crane_limits: Sequence[Criterion] = (),
) -> list[Limit]:
    """The safe load under each set, in kilograms and rounded down. Any counter-ballast follows the load.

    A load is taken up from an empty hook, so the search climbs from there and stops at the first failure. A heavier
    load that would pass, because it balances ballast that is already there, does not count. The `crane_limits` hold
    under every set. No load is given if only they apply, or only they and the criteria for losing the load.
    """
    lift = replace(condition.lifts[hook], outreach=outreach, slew=slew)

    def with_load(load: float) -> Condition:
        lifts = list(condition.lifts)
        lifts[hook] = replace(lift, load=load)
        return replace(condition, lifts=tuple(lifts))

    # The search is in whole steps, each of `step_mass` kilograms.
    rated_load = lift.crane.rated_load(outreach)
    if rated_load:
        step_mass, stages = _stages_to_rating(rated_load)
    else:
        step_mass, stages = _doubling_stages(Afloat(ship, with_load(0)).mass)
    trials = Trials(ship, lambda step: move_counter_ballast(ship, with_load(step * step_mass)).condition)
    full_sets = [[*criteria, *crane_limits] for criteria in sets]
    steps = [_climb(trials, stages, criteria) for criteria in full_sets]
    common_step = _lower_to_common_load(trials, steps, full_sets)

    with_the_load = [criterion for criteria in sets for criterion in criteria if not criterion.is_after_loss]
    if common_step >= 0 and not any(finding.applies for finding in trials.findings(common_step, with_the_load)):
        return [Limit(None, _UNCHECKED)] * len(sets)
    limits = []
    for step, criteria in zip(steps, full_sets):
        if step is None:
            limits.append(NO_LIMIT)
        else:
            load = None if step == _EMPTY_HOOK_FAILS else step * step_mass
            limits.append(Limit(load, trials.worst(step + 1, criteria)))
    return limits


def _stages_to_rating(rated_load: float) -> tuple[float, list[int]]:
    """The mass of a step, which gives the rating three figures, and the steps to try. The last is over the rating."""
    step_mass = 10.0 ** (math.floor(math.log10(rated_load)) - 2)
    top = math.floor(rated_load / step_mass + _ROUNDING)
    return step_mass, [*(top * stage // _STAGES for stage in range(_STAGES + 1)), top + 1]


def _doubling_stages(displacement: float) -> tuple[float, list[int]]:
    """The mass of a step, and the steps to try, for a crane with no rating."""
    step_mass = 10.0 ** math.floor(math.log10(displacement / _STEPS_IN_DISPLACEMENT))
    return step_mass, [0, *(round(displacement / step_mass * 2.0**power) for power in _DOUBLINGS)]


def _climb(trials: Trials, stages: Sequence[int], criteria: Sequence[Criterion]) -> int | None:
    """The last step that passes before the first stage that fails, or None if no stage fails."""
    if not trials.passes(0, criteria):
        return _EMPTY_HOOK_FAILS
    for lighter, heavier in zip(stages, stages[1:]):
        if not trials.passes(heavier, criteria):
            return trials.last_passing(lighter, heavier, criteria)
    return None


def _lower_to_common_load(trials: Trials, steps: list[int | None], sets: Sequence[Sequence[Criterion]]) -> int:
    """Lower `steps` in place until the least of them passes every set, and return that least step.

    It is given as the load for all the sets together, but it may lie between the stages at which another set was tried.
    """
    while True:
        least = min((step for step in steps if step is not None), default=_EMPTY_HOOK_FAILS)
        if least == _EMPTY_HOOK_FAILS:
            return least
        failing = next((number for number, criteria in enumerate(sets) if not trials.passes(least, criteria)), None)
        if failing is None:
            return least
        steps[failing] = trials.last_passing(0, least, sets[failing])
