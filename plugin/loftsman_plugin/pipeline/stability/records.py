"""A `StabilityCheck` as the JSON of `loftsman stability`, in tonnes, metres and degrees."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from loftsman._verdict import INCOMPLETE, Verdict
from loftsman.api.stability import StabilityCheck
from loftsman.stability.criteria.verdicts import NOT_ASSESSED
from loftsman.stability.loading import Weight
from loftsman.stability.moments import LiftingThreshold
from loftsman.stability.results.conditions import (
    ConditionCheck,
    CounterBallast,
    FloatingPosition,
    LeverTable,
    TankContents,
)
from loftsman.stability.results.limits import ChartPoint, LiftingChart, LimitingKg, SafeLoad
from loftsman_plugin.pipeline.records import Record, command_record, outcome_record


def stability_record(check: StabilityCheck) -> Record:
    """The whole of the JSON, with its figures rounded."""
    fields = {
        "file": str(check.files[0]),
        "name": check.name,
        "verdict": _verdict_word(check.verdict),
        "outcome": outcome_record(check.verdict),
        "criteria": [row for condition in check.conditions for row in _criteria_records(condition)],
        "conditions": [_condition_record(condition) for condition in check.conditions],
        "rules": {name: asdict(source) for name, source in check.rules.items()},
        "limiting_kg": [_limiting_kg_record(point) for point in check.limiting_kg],
        "chart": check.chart and _chart_record(check.chart),
    }
    return command_record(fields, check.notes, check.warnings)


def _verdict_word(verdict: Verdict) -> str:
    """The key `verdict` has the words that are used of a criterion."""
    return NOT_ASSESSED if verdict.word == INCOMPLETE else verdict.word


def _criteria_records(condition: ConditionCheck) -> Iterator[Record]:
    """These are also the rows of criteria.csv, so a new key is a new column there."""
    for name, rules in condition.rules.items():
        for criterion in rules.criteria:
            yield {
                "condition": condition.name,
                "rules": name,
                "name": criterion.name,
                "limit": criterion.limit,
                "required": criterion.required,
                "actual": criterion.actual,
                "margin": criterion.margin,
                "unit": criterion.unit,
                "verdict": criterion.verdict,
                "side": criterion.side,
                "remark": criterion.remark,
            }


def _condition_record(condition: ConditionCheck) -> Record:
    """All of a condition but its criteria."""
    return {
        "name": condition.name,
        "verdict": _verdict_word(condition.verdict),
        **_floating_record(condition.floating),
        "flooding": degrees_or_none(condition.flooding),
        "flooding_opening": condition.flooding_opening,
        "deck_edge": degrees_or_none(condition.deck_edge),
        "windage_area": condition.windage_area,
        "windage_height": condition.windage_height,
        "counter_ballast": condition.counter_ballast and _ballast_record(condition.counter_ballast),
        "lifting": condition.lifting and _lifting_record(condition.lifting),
        "rules": {
            name: {"verdict": rules.verdict, "limiting_kg": rules.limiting_kg, "governing": rules.governing}
            for name, rules in condition.rules.items()
        },
        "weights": [_weight_record(weight) for weight in condition.weights],
        "tanks": [_weight_record(tank) | {"fill": tank.fill} for tank in condition.tanks],
        "levers": _levers_record(condition.levers),
    }


def _floating_record(floating: FloatingPosition) -> Record:
    """Its keys stand among the condition's own."""
    return {
        "displacement": floating.displacement / 1e3,
        "cog": floating.cog,
        "kg": floating.kg,
        "free_surface": floating.free_surface,
        "gm": floating.gm,
        "draft": floating.draft,
        "trim": degrees_or_none(floating.trim),
        "heel": degrees_or_none(floating.heel),
        "loll": floating.loll,
        "heeling_moment": floating.heeling_moment / 1e3,
        "freeboard": floating.freeboard,
    }


def _ballast_record(ballast: CounterBallast) -> Record:
    return {"tanks": ballast.tanks, "mass": ballast.mass / 1e3, "enough": ballast.enough}


def _lifting_record(lifting: LiftingThreshold) -> Record:
    return {
        "moment": lifting.moment / 1e3,
        "threshold": lifting.threshold and lifting.threshold / 1e3,
        "rules_apply": lifting.rules_apply,
    }


def _weight_record(weight: Weight | TankContents) -> Record:
    return {
        "name": weight.name,
        "centre": weight.centre,
        "mass": weight.mass / 1e3,
        "free_surface_moment": weight.free_surface_moment / 1e3,
    }


def _levers_record(levers: LeverTable) -> Record:
    return asdict(levers) | {"heel": np.degrees(levers.heel)}


def _limiting_kg_record(point: LimitingKg) -> Record:
    rules = {name: asdict(limit) for name, limit in point.rules.items()}
    return {"displacement": point.displacement / 1e3, "rules": rules}


def _chart_record(chart: LiftingChart) -> Record:
    points = [_point_record(point) for point in chart.points]
    return {"condition": chart.condition, "crane": chart.crane, "tip_height": chart.tip_height, "points": points}


def _point_record(point: ChartPoint) -> Record:
    rules = {name: _load_record(safe) for name, safe in point.rules.items()}
    return {"outreach": point.outreach, "slew": math.degrees(point.slew), **_load_record(point), "rules": rules}


def _load_record(safe: SafeLoad | ChartPoint) -> Record:
    return {"load": None if safe.load is None else safe.load * 1e-3, "governing": safe.governing}


def degrees_or_none(radians: float | None) -> float | None:
    return None if radians is None else math.degrees(radians)
