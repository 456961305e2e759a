"""What `loftsman bulb --out` writes."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from loftsman._messages import Note
from loftsman._progress import Progress
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.cases.hull_source import HullFile
from loftsman.errors import LoftsmanError, failing_clearly
from loftsman.formats.hull_export.bulb_3dm import write_bulb_3dm
from loftsman.formats.hull_export.writing import write_hull
from loftsman.geometry.hull import Hull
from loftsman.resistance.settings import FASTEST
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_as
from loftsman_plugin.pipeline.records import Record, as_json, figure_columns, printable, records_csv
from loftsman_plugin.pipeline.resistance.running import speed_row
from loftsman_plugin.report.bulb.pages import bulb_report

_HULLS, _CURVES = ("hull.3dm", "hull.obj", "hull.json", "body_plan.dxf"), "resistance_curves.csv"
FILES = (*_HULLS, _CURVES, "bulb.json", "report.html")
# Shares of the design speeds. In so many steps, a single design speed is one of the curve's.
_SLOWER, _FASTER, _SPEEDS = 0.8, 1.15, 8


def bulb_files(
    source: HullFile, result: Record, parent: Hull, bulb: Bulb, given: BulbSettings, progress: Progress
) -> tuple[Record, dict[str, bytes]]:
    """The result with the writers' notes and what could not be made, and each file's content."""
    files: dict[str, bytes] = {}
    notes: list[Note] = []
    failures: list[Record] = []
    curves: dict[str, list[Record]] = {}
    spacing = None if isinstance(source.job.frame_spacing, dict) else source.job.frame_spacing
    with tempfile.TemporaryDirectory() as folder:
        for path in (Path(folder, name) for name in _HULLS):
            with _dispensable(path.name, result, failures):
                if path.suffix == ".3dm":
                    told = write_bulb_3dm(bulb.hull, bulb.bounds, path) if bulb.improved else write_hull(parent, path)
                else:
                    told = write_hull(bulb.hull, path, frame_spacing=spacing)
                files[path.name] = path.read_bytes()
                notes += [printable(f"{path.name}: {note}") for note in told]
    with _dispensable(_CURVES, result, failures):
        curves = _curves(parent, bulb, given, progress)
        speeds = [{"hull": name, **row} for name, rows in curves.items() for row in rows]
        files[_CURVES] = records_csv(speeds, figure_columns(speeds[0]))
    result = {**result, "output_notes": notes, "failures": failures}
    files["bulb.json"] = as_json(result).encode()
    files["report.html"] = bulb_report(result, parent, bulb, curves).encode()
    return result, files


@contextmanager
def _dispensable(name: str, result: Record, failures: list[Record]) -> Iterator[None]:
    """One file that cannot be made must not lose the rest of a long run."""
    try:
        with failing_clearly(""):
            yield
    except LoftsmanError as error:
        message = printable(LoftsmanError(error.cause, error.remedy, name))
        failures.append({"hull": result["name"], "plate": None, "message": message})


def _curves(parent: Hull, bulb: Bulb, given: BulbSettings, progress: Progress) -> dict[str, list[Record]]:
    """At the parent's length and waterline, so that a longer bow is towed at the same speeds."""
    design, first = [run.froude for run in bulb.parent], bulb.parent[0]
    froudes = np.linspace(_SLOWER * min(design), min(_FASTER * max(design), FASTEST), _SPEEDS).round(10)
    shared = {"length": first.length, "waterline": first.waterline, "draft": None}
    towing = given.towing(froude=froudes, speed=None, panels=round(bulb.meshes[0, 0]), **shared)
    hulls = {"parent": parent, "optimised": bulb.hull} if bulb.improved else {"parent": parent}
    workspace, curves = Workspace(), {}
    for done, (name, hull) in enumerate(hulls.items(), 1):
        curves[name] = [speed_row(run) for run in tow_as(hull, towing, workspace, None)]
        progress(done, len(hulls))
    return curves
