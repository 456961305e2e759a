"""Resistance, its waves, and the bulb."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, Optional

import numpy as np

import loftsman
from loftsman._messages import prefixed
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.bulb.optimising import optimise_hull
from loftsman.bulb.settings import BulbSettings
from loftsman.formats.results.flow_meshes import hull_field, water_field
from loftsman.geometry.mesh import Mesh
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_hull
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import shell, wired_hull, wired_inputs, word
from loftsman_plugin.grasshopper.geometry import require_kind, without_nulls
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.pipeline.resistance.speed_options import KNOT

Numbers = Optional[Iterable[float]]
# The pressure coefficient at the ends of its scale.
_PRESSURE = 0.5


def resistance(
    host: Host,
    hull: Any = None,
    draft: float | None = None,
    waterline: float | None = None,
    froude: Numbers = None,
    knots: Numbers = None,
    length: float | None = None,
    panels: int | None = None,
    free: bool | None = None,
    spacing: float | None = None,
    form_factor: float | None = None,
    run: bool | None = None,
) -> Outputs:
    """The Resistance component. Lengths are in the document's units, speeds in knots and trim in degrees."""
    if hull is None:
        return {}
    common = _speed_values(host, draft, waterline, froude, knots)
    if not common:
        return {}
    options = {"length": host.metres(length), "spacing": host.metres(spacing), "panels": panels, "free": free}
    settings = checked(ResistanceSettings, **wired_inputs(**common, **options, form_factor=form_factor))
    settings.check()
    results = host.in_background(run, _tow, wired_hull(hull), settings)
    if results is None:
        return {}
    host.warn(*(prefixed(f"At Fn {result.froude:.4g}: ", warning) for result in results for warning in result.warnings))
    host.remark(results[0].notes)
    figures = {
        name: [getattr(result, name) for result in results] for name in ("cw", "total_resistance", "effective_power")
    }
    return figures | {
        "results": list(results),
        "speeds": [result.speed / KNOT for result in results],
        "sinkage": [result.sinkage / host.unit for result in results],
        "trim": [math.degrees(result.trim) for result in results],
    }


def wave_pattern(host: Host, result: Any = None, exaggeration: float | None = None) -> Outputs:
    """The Wave Pattern component: one result's water and hull as coloured meshes."""
    if result is None:
        return {}
    flow = require_kind(result, loftsman.Resistance, "result", "Resistance")
    return host.remembered(_waves, flow, 1.0 if exaggeration is None else exaggeration, host.unit)


def optimise_bulb(
    host: Host,
    hull: Any = None,
    draft: float | None = None,
    waterline: float | None = None,
    froude: Numbers = None,
    knots: Numbers = None,
    weights: Numbers = None,
    max_beam_increase: float | None = None,
    region: str | None = None,
    mode: str | None = None,
    starts: int | None = None,
    panels: int | None = None,
    form_factor: float | None = None,
    run: bool | None = None,
) -> Outputs:
    """The Optimise Bulb component. Lengths are in the document's units."""
    if hull is None:
        return {}
    common = _speed_values(host, draft, waterline, froude, knots)
    if not common:
        return {}
    shape = {"max_beam_increase": max_beam_increase, "region": word(region), "mode": word(mode)}
    search = {"weights": without_nulls(weights) or None, "starts": starts, "panels": panels, "form_factor": form_factor}
    settings = checked(BulbSettings, **wired_inputs(**common, **shape, **search))
    settings.check()
    bulb = host.in_background(run, _optimise, wired_hull(hull), settings)
    if bulb is None:
        return {}
    host.warn(*bulb.warnings)
    mesh = host.remembered(shell, bulb.hull, host.unit)
    return {
        "new_hull": bulb.hull,
        "mesh": mesh,
        "gain": bulb.gain,
        "uncertainty": bulb.uncertainty,
        "notes": list(bulb.notes),
    }


def _speed_values(
    host: Host, draft: float | None, waterline: float | None, froude: Numbers, knots: Numbers
) -> dict[str, Any]:
    """The settings for the water's height and the speeds, in SI units. It is empty until both are wired."""
    heights = wired_inputs(draft=host.metres(draft), waterline=host.metres(waterline))
    speeds = wired_inputs(
        froude=without_nulls(froude) or None, speed=[KNOT * speed for speed in without_nulls(knots)] or None
    )
    return heights | speeds if heights and speeds else {}


def _tow(hull: loftsman.Hull, settings: ResistanceSettings, progress: Progress) -> tuple[loftsman.Resistance, ...]:
    return tow_hull(hull, settings, Workspace(settings), progress)


def _optimise(hull: loftsman.Hull, settings: BulbSettings, progress: Progress) -> loftsman.Bulb:
    return optimise_hull(hull, settings, progress, None, None)


def _waves(result: loftsman.Resistance, exaggeration: float, unit: float) -> Outputs:
    """The outputs of `wave_pattern`. `unit` is the document's, in metres."""
    water, hull = water_field(result), hull_field(result)
    highest = max(float(np.abs(water.values).max()), 1e-9)
    surface, beside = water.mesh.vertices.copy(), result.waves[-1][:, 0].copy()
    for points in (surface, beside):
        points[:, 2] = result.waterline + exaggeration * (points[:, 2] - result.waterline)
    return {
        "water": convert.mesh(Mesh(surface, water.mesh.triangles), unit, water.values / highest),
        "pressure": convert.mesh(hull.mesh, unit, hull.values / _PRESSURE),
        "profile": convert.curve(beside, unit),
        "highest": highest / unit,
    }
