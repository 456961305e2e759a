"""A case's results as plain data, in tonnes, metres and degrees."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from loftsman.stability.assessment import Assessed
from loftsman.stability.criteria.rules import UNITS
from loftsman.stability.criteria.verdicts import FAIL, Finding, worst_verdict
from loftsman.stability.criteria.weather import Lacking
from loftsman.stability.heeling import Heeling, side_name
from loftsman.stability.limits import Limit
from loftsman.stability.loading import Weight
from loftsman.stability.moments import lever_parts, lifting_threshold
from loftsman_plugin.pipeline.records import Record

_SIDELESS = ("gm", "trim", "draft", "freeboard", "rated_load_share")


def criteria_records(done: Assessed) -> Iterator[Record]:
    for rules, findings in done.findings.items():
        for finding in findings:
            criterion, reading = finding.criterion, finding.reading
            yield {
                "condition": done.heeling.afloat.condition.name,
                "rules": rules,
                "name": criterion.name,
                "limit": "at most" if criterion.at_least is None else "at least",
                "required": finding.required,
                "actual": finding.actual,
                "margin": finding.margin,
                "unit": UNITS[criterion.measure],
                "verdict": finding.verdict,
                "side": side_name(reading.side) if reading and criterion.measure not in _SIDELESS else None,
                "remark": finding.remark,
            }


def governing(finding: Finding | None) -> str | None:
    """Its name, and why, if it is more than a figure past its limit."""
    if finding is None:
        return None
    usual = finding.verdict == FAIL and finding.actual is not None
    return finding.criterion.name + ("" if usual else f" ({finding.verdict}: {finding.remark})")


def limit_records(limits: Mapping[str, Limit], key: str, scale: float = 1.0) -> Record:
    return {
        rules: {key: None if limit.value is None else limit.value * scale, "governing": governing(limit.governing)}
        for rules, limit in limits.items()
    }


def chart_record(outreach: float, slew: float, limits: Mapping[str, Limit]) -> Record:
    """`load` meets every set at once."""
    sets = limit_records(limits, "load", 1e-3)
    least = min(sets.values(), key=lambda own: -1 if own["load"] is None else own["load"])
    return {"outreach": outreach, "slew": math.degrees(slew), **least, "rules": sets}


def condition_record(done: Assessed) -> Record:
    heeling, afloat, ballast = done.heeling, done.heeling.afloat, done.ballast
    ship, condition, rests = afloat.ship, afloat.condition, heeling.heel is not None
    verdicts = {name: worst_verdict([own.verdict for own in findings]) for name, findings in done.findings.items()}
    limits = limit_records(done.limiting_kg, "limiting_kg")
    moment, threshold, applies = lifting_threshold(heeling) if condition.lifts else (0.0, None, None)
    pumped = {"tanks": [ship.tanks[k].name for k in condition.counter_ballast], "mass": ballast.moved / 1e3}
    lifting = {"moment": moment / 1e3, "threshold": threshold and threshold / 1e3, "rules_apply": applies}
    return {
        "name": condition.name,
        "verdict": done.verdict,
        "displacement": afloat.mass / 1e3,
        "cog": afloat.centre,
        "kg": afloat.kg,
        "free_surface": afloat.free_surface,
        "gm": afloat.gm,
        "draft": afloat.draft,
        "trim": math.degrees((heeling.at_rest if rests else afloat.upright).trim[0]) if ship.body else None,
        "heel": heeling.heel,
        "loll": heeling.lolls,
        "heeling_moment": round(-afloat.upright.lever[0], 9) * afloat.mass / 1e3,
        "freeboard": heeling.freeboard,
        **_limiting_angles(heeling),
        **_windage(heeling),
        "counter_ballast": pumped | {"enough": ballast.enough} if condition.counter_ballast else None,
        "lifting": lifting if condition.lifts else None,
        "rules": {name: {"verdict": verdict, **limits[name]} for name, verdict in verdicts.items()},
        "weights": [_weight(weight) for weight in condition.solid_weights()],
        "tanks": [_weight(own) | {"fill": own.mass / ship.capacities[tank]} for tank, own in afloat.liquids()],
        "levers": _levers(done),
    }


def _weight(weight: Weight) -> Record:
    tonnes = {"mass": weight.mass / 1e3, "free_surface_moment": weight.free_surface_moment / 1e3}
    return {"name": weight.name, "centre": weight.centre, **tonnes}


def _limiting_angles(heeling: Heeling) -> Record:
    """On the side that floods first, or else the low one."""
    whole = heeling.whole
    side = min(heeling.sides, key=lambda own: round(whole.flooding(own) or 0, 6))
    angle = whole.flooding(side)
    floods = angle is not None and math.isfinite(angle)
    opening = heeling.flooded_opening(side * angle) if angle is not None and floods else None
    return {"flooding": angle, "flooding_opening": opening, "deck_edge": whole.deck_edge(heeling.low_side)}


def _windage(heeling: Heeling) -> Record:
    try:
        return {"windage_area": heeling.windage.area, "windage_height": heeling.windage.height}
    except Lacking:
        return {"windage_area": None, "windage_height": None}


def _levers(done: Assessed) -> Record:
    """Towards the low side, and taken apart as BV 1030 does, with its wind if the condition is checked by it."""
    heeling, afloat, side = done.heeling, done.heeling.afloat, done.heeling.low_side
    heels = np.degrees(afloat.ship.booklet.table.heel) if afloat.ship.booklet else np.arange(0.0, 91.0, 5.0)
    parts = {name: side * levers for name, levers in lever_parts(afloat, side * np.radians(heels)).items()}
    winds = [own.criterion.wind for findings in done.findings.values() for own in findings]
    try:
        naval = next((wind for wind in winds if wind and wind.law == "bv1030"), None)
        wind = None if naval is None else heeling.windage.levers(afloat, naval, heels)
    except Lacking:
        wind = None
    residual = None if wind is None else parts["gz"] - wind
    return {"side": side_name(side), "heel": heels, **parts, "wind": wind, "residual": residual}
