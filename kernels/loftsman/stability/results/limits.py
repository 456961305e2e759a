"""The curve of limiting KG and the lifting chart, as users get them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from loftsman.stability.case import Case
from loftsman.stability.chart import LoadLimits
from loftsman.stability.limits import Limit
from loftsman.stability.loading import Lift, Point
from loftsman.stability.results.criteria import describe_governing


@dataclass(frozen=True)
class KgLimit:
    """The limiting KG under one set of criteria.

    Attributes:
        kg: The greatest KG that passes, in metres and rounded down. Compare it with a condition's `kg` plus its
            `free_surface`. It is None if no KG passes, or if none was found to fail.
        governing: The criterion that fails at a greater KG, with the reason if that is more than a figure past its
            limit. It is None if none was found to fail.
    """

    kg: float | None
    governing: str | None


@dataclass(frozen=True)
class LimitingKg:
    """One point of the curve of limiting KG: on an even keel, with no slack tanks and no crane at work.

    Attributes:
        displacement: In kilograms.
        rules: The limit by the name of each set that is not for lifting.
    """

    displacement: float
    rules: Mapping[str, KgLimit]


@dataclass(frozen=True)
class SafeLoad:
    """The greatest safe hook load under one set of criteria.

    Attributes:
        load: In kilograms and rounded down, with the hook block and rigging. It is None if no load is shown to be safe.
        governing: The criterion that stops a heavier load, with the reason if that is more than a figure past its
            limit. It is None if none was found to fail.
    """

    load: float | None
    governing: str | None


@dataclass(frozen=True)
class ChartPoint:
    """One place of the hook in a lifting chart.

    Attributes:
        outreach: In metres, measured level from the crane's pivot.
        slew: In radians, from the bow towards port.
        tip: The boom's tip, in metres in the ship's axes.
        load: The kilograms that are safe under all the sets together, which is the figure to use. It is None if no load
            is shown to be safe.
        governing: The criterion that stops a heavier load.
        rules: The safe load by the name of each set.
    """

    outreach: float
    slew: float
    tip: Point
    load: float | None
    governing: str | None
    rules: Mapping[str, SafeLoad]


@dataclass(frozen=True)
class LiftingChart:
    """The greatest safe hook loads of one crane, which hold only in one loading condition.

    Attributes:
        condition: That condition's name.
        crane: The crane's name.
        tip_height: The z of the boom's tip throughout, in metres. It is None for a boom that luffs.
        points: By ascending outreach, and within that by ascending slew.
    """

    condition: str
    crane: str
    tip_height: float | None
    points: tuple[ChartPoint, ...] = field(repr=False)


def describe_limiting_kg(displacement: float, limits: Mapping[str, Limit]) -> LimitingKg:
    rules = {name: KgLimit(limit.value, describe_governing(limit)) for name, limit in limits.items()}
    return LimitingKg(displacement, rules)


def describe_chart(case: Case, searched: Sequence[LoadLimits]) -> LiftingChart:
    """The chart of a case that asks for one, from the loads that `chart.search_chart` found."""
    assert case.chart is not None
    condition = case.conditions[case.chart.condition]
    lift = condition.lifts[case.chart.hook]
    points = tuple(_describe_point(lift, place) for place in searched)
    return LiftingChart(condition.name, lift.crane.name, lift.tip_height, points)


def _describe_point(lift: Lift, place: LoadLimits) -> ChartPoint:
    """The load for all the sets together is the least of theirs. If any set gives none, there is none."""
    rules = {name: SafeLoad(limit.value, describe_governing(limit)) for name, limit in place.limits.items()}
    least = min(rules.values(), key=lambda safe: -1 if safe.load is None else safe.load)
    return ChartPoint(
        outreach=place.outreach,
        slew=place.slew,
        tip=replace(lift, outreach=place.outreach, slew=place.slew).tip,
        load=least.load,
        governing=least.governing,
        rules=rules,
    )
