"""The greatest safe hook load at an outreach and a slew."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from loftsman.stability.afloat import Afloat
from loftsman.stability.ballast import ballasted
from loftsman.stability.criteria.rules import Criterion
from loftsman.stability.criteria.verdicts import NOT_APPLICABLE, NOT_ASSESSED, Finding
from loftsman.stability.limits import Limit, Trials
from loftsman.stability.loading import Condition
from loftsman.stability.ship import Ship

# The loads that are tried on the way up to a crane's rating.
_STAGES = 4
_UNCHECKED = Finding(Criterion(name="Stability", measure="gm", at_least=0), NOT_ASSESSED, remark="no rule applies")


def safe_loads(
    ship: Ship,
    condition: Condition,
    hook: int,
    outreach: float,
    slew: float,
    sets: Sequence[Sequence[Criterion]],
    crane: Sequence[Criterion] = (),
) -> list[Limit]:
    """For each set, in kilograms and rounded down. The counter-ballast, if she has any, follows the load.

    A load is taken up from an empty hook, so the search climbs from there and stops at the first failure. A heavier
    load that would pass, because it balances ballast that is already there, does not count. The `crane`'s own criteria
    hold under every set. No load is given on their word alone, or on that of criteria for losing it.
    """
    lift = replace(condition.lifts[hook], outreach=outreach, slew=slew)
    rated = lift.crane.rated_load(outreach)

    def lifting(load: float) -> Condition:
        lifts = list(condition.lifts)
        lifts[hook] = replace(lift, load=load)
        return replace(condition, lifts=tuple(lifts))

    if rated:
        unit = 10.0 ** (math.floor(math.log10(rated)) - 2)
        top = math.floor(rated / unit + 1e-9)
        stages = [*(top * stage // _STAGES for stage in range(_STAGES + 1)), top + 1]
    else:
        unit = 10.0 ** math.floor(math.log10((mass := Afloat(ship, lifting(0)).mass) / 3e4))
        stages = [0, *(round(mass / unit * 2.0**power) for power in range(-8, 12))]
    trials = Trials(ship, lambda step: ballasted(ship, lifting(step * unit)).condition)

    whole = [[*criteria, *crane] for criteria in sets]

    def last(criteria: Sequence[Criterion]) -> int | None:
        """-1 if the empty hook fails, and None if nothing does."""
        if not trials.passes(0, criteria):
            return -1
        for good, bad in zip(stages, stages[1:]):
            if not trials.passes(bad, criteria):
                return trials.last_passing(good, bad, criteria)
        return None

    steps = [last(criteria) for criteria in whole]
    # The least of the loads is given for all the sets together, and may lie between another set's stages.
    while (least := min((step for step in steps if step is not None), default=-1)) >= 0:
        failing = next((k for k, criteria in enumerate(whole) if not trials.passes(least, criteria)), None)
        if failing is None:
            break
        steps[failing] = trials.last_passing(0, least, whole[failing])
    with_the_load = [criterion for criteria in sets for criterion in criteria if not criterion.is_after_loss]
    if least >= 0 and all(finding.verdict == NOT_APPLICABLE for finding in trials.findings(least, with_the_load)):
        return [Limit(None, _UNCHECKED)] * len(sets)
    return [
        Limit(None, None)
        if step is None
        else Limit(step * unit if step >= 0 else None, trials.worst(step + 1, criteria))
        for step, criteria in zip(steps, whole)
    ]
