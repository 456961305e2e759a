"""A hull's file to its resistance at a list of speeds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman.cases.hull_source import HullFile
from loftsman.errors import failing_clearly, located
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_hull
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import check_folder, publish
from loftsman_plugin.pipeline.records import Record, each_once, significant
from loftsman_plugin.pipeline.resistance.request import Request
from loftsman_plugin.pipeline.resistance.speed_options import KNOT

# The keys of the JSON, in order: those that all speeds share, and those of each speed.
_COMMON = ("length", "waterline", "wetted_area", "volume", "density", "viscosity", "form_factor", "correlation")
_BY_SPEED = (
    *("froude", "speed", "knots", "reynolds", "cw", "cw_wave_cut", "cw_michell", "cw_transom", "cf", "ct"),
    *("wave_resistance", "viscous_resistance", "total_resistance", "effective_power", "sinkage", "trim"),
    *("panels", "hull_panels", "panels_per_wave", "transom_froude"),
)


def run_resistance(
    source: HullFile, request: Request, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    if out is not None:
        check_folder(out, "resistance")
    workspace = Workspace(request.settings)
    hull = source.read()
    with located(source.path), failing_clearly(""):
        runs = tow_hull(hull, request.settings, workspace, progress)
    notes = dict.fromkeys([*request.notes, *(note for run in runs for note in run.notes)])
    result = hull_result(source, hull, _fields(request.settings, runs), _warnings(runs), list(notes))
    if out is None:
        return result, []
    from loftsman_plugin.pipeline.resistance.files import resistance_files

    with failing_clearly(source.path):
        return result, publish(out, "resistance", resistance_files(result, runs), source.inputs)


def _fields(settings: ResistanceSettings, runs: Sequence[Resistance]) -> Record:
    return {
        "panels": max(run.panels for run in runs),
        "method": settings.method,
        "free": settings.free,
        "spacing": settings.spacing,
        **{name: significant(getattr(runs[0], name)) for name in _COMMON},
        "speeds": [speed_row(run) for run in runs],
    }


def speed_row(run: Resistance) -> Record:
    """One speed's part of the JSON. It also has the speed in knots, and its trim is in degrees."""
    figures = {**vars(run), "knots": run.speed / KNOT, "trim": math.degrees(run.trim)}
    return {
        **{name: significant(figures[name]) for name in _BY_SPEED},
        "convergence": [{"panels": round(panels), "cw": significant(cw)} for panels, cw in run.convergence.tolist()],
        "warnings": list(run.warnings),
    }


def _warnings(runs: Sequence[Resistance]) -> list[Caution]:
    """Each warning once, headed by the speeds that have it."""
    froudes = sorted({run.froude for run in runs})
    by_speed = [(run.froude, run.warnings) for run in runs]
    return each_once(by_speed, lambda flagged: f"At Fn {_spans(flagged, froudes)}: ")


def _spans(flagged: list[float], froudes: list[float]) -> str:
    """The flagged ones of the ascending Froude numbers. Over three in a row are written as a range."""
    parts = []
    for is_flagged, span in groupby(froudes, lambda froude: froude in flagged):
        if is_flagged:
            texts = [f"{froude:.4g}" for froude in span]
            parts.append(f"{texts[0]} to {texts[-1]}" if len(texts) > 3 else ", ".join(texts))
    return ", ".join(parts)
