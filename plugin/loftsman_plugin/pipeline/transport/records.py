"""A transport's results as plain data, in tonnes, metres, degrees, kN and MPa."""

from __future__ import annotations

import math
from dataclasses import asdict
from pathlib import Path

import numpy as np

from loftsman.api.transport import TransportCheck
from loftsman.transport.limiting import LIMIT_UNITS
from loftsman.transport.results import (
    HeadingMotions,
    LimitingSeas,
    MotionFigures,
    PointAcceleration,
    RouteClimate,
    TowCondition,
)
from loftsman.transport.seas.climate import MILE
from loftsman_plugin.pipeline.records import Record, command_record, outcome_record
from loftsman_plugin.pipeline.transport.fastening_records import fastenings_record

_DEGREES = 180 / math.pi
# What each amplitude is multiplied by, for metres, degrees and kN·m.
_AMPLITUDE_SCALES = {
    "heave": 1.0,
    "roll": _DEGREES,
    "pitch": _DEGREES,
    "heave_acceleration": 1.0,
    "roll_acceleration": _DEGREES,
    "pitch_acceleration": _DEGREES,
    "bending_moment": 1e-3,
}


def transport_record(check: TransportCheck, path: Path) -> Record:
    """The JSON of `loftsman transport`, for the case file at `path`."""
    fields = {
        "file": str(path),
        "name": check.name,
        "verdict": check.verdict.word,
        "outcome": outcome_record(check.verdict),
        "design": check.design,
        "condition": _condition_record(check.condition),
        "stability": [asdict(finding) for finding in check.stability],
        "route": _route_record(check.route) if check.route else None,
        "motions": [_motions_record(motions) for motions in check.motions],
        "accelerations": [_acceleration_record(acceleration) for acceleration in check.accelerations],
        "fastenings": fastenings_record(check.fastenings) if check.fastenings else None,
        "limiting_hs": _limiting_record(check.limiting_seas) if check.limiting_seas else None,
    }
    return command_record(fields, check.notes, check.warnings)


def _condition_record(condition: TowCondition) -> Record:
    """In tonnes, metres, degrees and seconds."""
    weights = [{"name": part.name, "mass": part.mass / 1e3, "centre": part.centre} for part in condition.weights]
    return {
        "displacement": condition.displacement / 1e3,
        "draft": condition.draft,
        "cog": condition.cog,
        "gm": condition.gm,
        "heel": math.degrees(condition.heel),
        "trim": math.degrees(condition.trim),
        "wind_heel": math.degrees(condition.wind_heel),
        "freeboard": condition.freeboard,
        "roll_period": condition.roll_period,
        "roll_damping_estimated": condition.roll_damping_estimated,
        "weights": weights,
    }


def _route_record(route: RouteClimate) -> Record:
    return {
        "name": route.name,
        "miles": route.distance / MILE,
        "hours": route.duration / 3600,
        "probability": route.probability,
        "hs": route.hs,
        "zones": [{"zone": number, "miles": distance / MILE} for number, distance in route.zones.items()],
        "scatter": {"hs": route.heights, route.period_kind: route.periods, "shares": route.shares},
    }


def _motions_record(motions: HeadingMotions) -> Record:
    return {
        **_heading_record(motions),
        "largest": _amplitudes_record(motions.largest),
        "significant": _amplitudes_record(motions.significant) if motions.significant else None,
        "period": asdict(motions.period),
        "roll_damping": motions.roll_damping,
    }


def _amplitudes_record(amplitudes: MotionFigures) -> Record:
    in_si = asdict(amplitudes)
    return {name: None if value is None else value * _AMPLITUDE_SCALES[name] for name, value in in_si.items()}


def _acceleration_record(acceleration: PointAcceleration) -> Record:
    together_force, phased_force = acceleration.together_force, acceleration.phased_force
    return {
        **_heading_record(acceleration),
        "point": acceleration.point,
        "heave": acceleration.heave,
        "together": acceleration.together,
        "phased": acceleration.phased,
        "together_force": None if together_force is None else together_force / 1e3,
        "phased_force": None if phased_force is None else phased_force / 1e3,
    }


def _heading_record(row: HeadingMotions | PointAcceleration) -> Record:
    heading = None if row.heading is None else math.degrees(row.heading)
    return {"analysis": row.analysis, "case": row.label, "heading": heading}


def _limiting_record(seas: LimitingSeas) -> Record:
    return {
        "limits": {name: value / LIMIT_UNITS[name] for name, value in seas.limits.items()},
        # A case's headings are whole degrees.
        "heading": np.degrees(seas.headings).round().astype(int),
        "tp": seas.peak_periods,
        "hs": seas.heights,
        "governing": seas.governing,
    }
