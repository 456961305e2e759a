"""A stability case, and which criteria apply to each of its conditions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from loftsman.stability.criteria.rules import Criterion, RuleSet
from loftsman.stability.loading import Condition, Lift
from loftsman.stability.ship import Ship

# The set that holds a crane to its maker's limits. It applies to every lift.
CRANE = "crane"
# The set for the loss of a load that is counter-ballasted. It goes with every set that has no such check.
LOSS_OF_LOAD = "is-b2.9.5"
# For each measure in the set `CRANE`, the field of `loading.Crane` that it needs.
_CRANE_FIELDS = {"rated_load_share": "rating", "trim": "max_trim", "heel": "max_heel"}


@dataclass(frozen=True)
class ChartGrid:
    """Where the lifting chart is wanted.

    Attributes:
        condition, hook: The number of the condition, and of its lift whose crane is swung.
        outreaches, slews: In metres and radians. The chart has every pair of them.
    """

    condition: int
    hook: int
    outreaches: Sequence[float]
    slews: Sequence[float]


@dataclass(frozen=True, eq=False)
class Case:
    """A ship, her loading conditions, and what is asked about them.

    Attributes:
        rules: Every set of criteria by its name, with `CRANE` and `LOSS_OF_LOAD`.
        rule_names: For each condition, the sets that the case names for it.
        displacements: In kilograms, for the curve of limiting KG.
    """

    name: str
    ship: Ship
    conditions: Sequence[Condition]
    rules: Mapping[str, RuleSet]
    rule_names: Sequence[Sequence[str]]
    chart: ChartGrid | None = None
    displacements: Sequence[float] = ()

    def sets_for(self, number: int) -> dict[str, Sequence[Criterion]]:
        """A condition's criteria by set: with the cranes' limits if a crane works, and with no lifting sets if not."""
        condition = self.conditions[number]
        sets: dict[str, Sequence[Criterion]] = {
            name: self.rules[name].in_waters(condition.exposed)
            for name in self.rule_names[number]
            if condition.lifts or not self.rules[name].lifting
        }
        crane_limits = [limit for limit in self.rules[CRANE].criteria if _is_stated(limit, condition.lifts)]
        if crane_limits:
            sets[CRANE] = crane_limits
        return sets

    def loss_criteria(self, number: int) -> Sequence[Criterion]:
        """The criteria to add for losing the load: none if no crane works, or if each lifting set has its own."""
        condition = self.conditions[number]
        sets = self.sets_for(number)
        lifting_sets = [criteria for name, criteria in sets.items() if self.is_for_lifting(name)]
        if not condition.lifts or (lifting_sets and all(map(_checks_loss, lifting_sets))):
            return ()
        return self.rules[LOSS_OF_LOAD].in_waters(condition.exposed)

    def with_loss_criteria(self, number: int, criteria: Sequence[Criterion]) -> Sequence[Criterion]:
        """A set's criteria, with those for losing the load if it has none. A limit under that set must meet all."""
        return criteria if _checks_loss(criteria) else [*criteria, *self.loss_criteria(number)]

    def is_for_lifting(self, name: str) -> bool:
        """Whether a set is for the ship's stability in a lift, which the crane's own limits are not."""
        return name != CRANE and self.rules[name].lifting


def _is_stated(crane_limit: Criterion, lifts: Sequence[Lift]) -> bool:
    return any(getattr(lift.crane, _CRANE_FIELDS[crane_limit.measure]) for lift in lifts)


def _checks_loss(criteria: Sequence[Criterion]) -> bool:
    """Whether they weigh the energy of her swing when a load falls. A limit on her final heel does not."""
    return any(criterion.measure.startswith("loss_area") for criterion in criteria)
