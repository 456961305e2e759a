"""A transport's results as plain data, in tonnes, metres, degrees, kN and MPa."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.criteria.rules import UNITS
from loftsman.transport.assessment import LIMIT_UNITS, Assessment
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.responses import Responses
from loftsman.transport.seas.climate import MILE
from loftsman.transport.seas.covariance import BENDING, HEAVE, PITCH, ROLL
from loftsman.transport.waves import KNOT
from loftsman_plugin.pipeline.records import Record

_DEGREES = 180 / math.pi
_CHANNELS = {
    "heave": (HEAVE, 1.0),
    "roll": (ROLL, _DEGREES),
    "pitch": (PITCH, _DEGREES),
    "heave_acceleration": (2, 1.0),
    "roll_acceleration": (3, _DEGREES),
    "pitch_acceleration": (4, _DEGREES),
    "bending_moment": (BENDING, 1e-3),
}
_SEA_STATE = 3 * 3600


def condition(done: Assessment) -> Record:
    loaded, weather = done.loaded, done.weather
    natural = weather.source.natural_roll() if weather and not isinstance(weather.source, RaoTable) else None
    return {
        "displacement": loaded.upright.displacement / 1e3,
        "draft": loaded.upright.draft,
        "cog": loaded.cog,
        "gm": loaded.gm,
        "heel": math.degrees(loaded.heel),
        "trim": math.degrees(loaded.trim),
        "wind_heel": math.degrees(done.steady.heel - abs(loaded.heel)),
        "freeboard": loaded.heeling.freeboard,
        "roll_period": natural and 2 * math.pi / natural[0],
        "roll_damping_estimated": bool(weather and weather.damping.estimated),
        "weights": [{"name": own.name, "mass": own.mass / 1e3, "centre": own.centre} for own in loaded.masses],
    }


def stability(done: Assessment) -> Iterator[Record]:
    for rules, findings in done.findings.items():
        for finding in findings:
            limit, unit = (
                "at most" if finding.criterion.at_least is None else "at least",
                UNITS[finding.criterion.measure],
            )
            figures = {"required": finding.required, "actual": finding.actual, "margin": finding.margin, "unit": unit}
            name = {"rules": done.rules[rules].title, "name": finding.criterion.name, "limit": limit}
            yield {**name, **figures, "verdict": finding.verdict, "remark": finding.remark}


def route(done: Assessment) -> Record | None:
    if (voyage := done.inputs.voyage) is None:
        return None
    case, scatter = done.inputs.case, voyage.scatter
    seconds, met = voyage.distance / (KNOT * case.knots), scatter.shares.sum(axis=1) > 1e-7
    return {
        "name": voyage.name,
        "miles": voyage.distance / MILE,
        "hours": seconds / 3600,
        "probability": case.probability,
        "hs": scatter.height_not_exceeded(case.probability, seconds / _SEA_STATE),
        "zones": [{"zone": number, "miles": distance / MILE} for number, distance in voyage.zones.items()],
        "scatter": {"hs": scatter.heights[met], scatter.kind: scatter.periods, "shares": scatter.shares[met]},
    }


def motions(done: Assessment) -> Iterator[Record]:
    """Single amplitudes, each at the period that is worst for it."""
    for own in (own for own in done.responses if own.periods is not None):
        for row, label in enumerate(own.labels):
            assert own.periods is not None
            yield {
                **_place(own, label),
                "largest": _channels(done, own.amplitudes[row]),
                "significant": None if own.significant is None else _channels(done, own.significant[row]),
                "period": _channels(done, own.periods[row], scaled=False),
                "roll_damping": own.damping,
            }


def accelerations(done: Assessment) -> Iterator[Record]:
    """With gravity, and in the barge's axes. x and y act either way."""
    case = done.inputs.case
    points = [(case.cargo.name, case.cargo.mass), *((own.name, own.mass) for own in case.points)]
    for own in done.responses:
        for row, point, sense in np.ndindex(*own.together.shape[:3]):
            name, mass = points[point]
            felt = {"together": own.together, "phased": own.phased}
            found = {key: None if part is None else part[row, point, sense] for key, part in felt.items()}
            forces = {f"{key}_force": None if part is None or not mass else mass * part for key, part in found.items()}
            yield {**_place(own, own.labels[row]), "point": name, "heave": ("up", "down")[sense], **found, **forces}


def limiting(done: Assessment) -> Record | None:
    if (found := done.limiting) is None:
        return None
    names = [*found.limits, "fastenings", None]
    return {
        "limits": {name: value / LIMIT_UNITS[name] for name, value in found.limits.items()},
        "heading": done.inputs.case.headings,
        "tp": found.periods,
        # Rounded down, as a limit must be.
        "hs": np.floor(100 * found.heights + 1e-6) / 100,
        "governing": [[names[number] for number in row] for row in found.governing],
    }


def _place(own: Responses, label: str) -> Record:
    """`heading` is None where it is any, and for default criteria."""
    return {"analysis": own.name, "case": label, "heading": float(label[:-1]) if label.endswith("°") else None}


def _channels(done: Assessment, values: Array, scaled: bool = True) -> Record:
    found = {name: values[channel] * (scale if scaled else 1) for name, (channel, scale) in _CHANNELS.items()}
    return found | ({"bending_moment": None} if done.inputs.table else {})
