"""What `loftsman bulb --out` writes."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from loftsman._messages import Note, prefixed
from loftsman._progress import Progress
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.cases.hull_source import HullFile
from loftsman.errors import LoftsmanError, failing_clearly
from loftsman.formats.hull_export.bulb_3dm import write_bulb_3dm
from loftsman.formats.hull_export.writing import write_hull_file
from loftsman.geometry.hull import Hull
from loftsman.resistance.settings import FASTEST
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_hull
from loftsman_plugin.pipeline.records import Record, as_json, figure_columns, printable, records_csv
from loftsman_plugin.pipeline.resistance.running import speed_row
from loftsman_plugin.report.bulb.pages import bulb_report

_HULLS = ("hull.3dm", "hull.obj", "hull.json", "body_plan.dxf")
_CURVES = "resistance_curves.csv"
FILES = (*_HULLS, _CURVES, "bulb.json", "report.html")
# The curves run from this share of the slowest design speed to this share of the fastest.
_SLOWER = 0.8
_FASTER = 1.15
# With so many speeds, a single design speed is one of the curve's.
_SPEEDS = 8


def bulb_files(
    source: HullFile, result: Record, parent: Hull, bulb: Bulb, settings: BulbSettings, progress: Progress
) -> tuple[Record, dict[str, bytes]]:
    """The result with the writers' notes and what could not be made, and each file's content."""
    files: dict[str, bytes] = {}
    notes: list[Note] = []
    failures: list[Record] = []
    curves: dict[str, list[Record]] = {}
    spacing = None if isinstance(source.job.frame_spacing, dict) else source.job.frame_spacing
    with tempfile.TemporaryDirectory() as folder:
        for path in (Path(folder, name) for name in _HULLS):
            with _recording_failure(path.name, result, failures):
                written_notes = _write_new_hull(parent, bulb, path, spacing)
                files[path.name] = path.read_bytes()
                notes += [prefixed(f"{path.name}: ", note) for note in written_notes]
    with _recording_failure(_CURVES, result, failures):
        curves = _curves(parent, bulb, settings, progress)
        speeds = [{"hull": name, **row} for name, rows in curves.items() for row in rows]
        files[_CURVES] = records_csv(speeds, figure_columns(speeds[0]))
    result = {**result, "output_notes": [printable(note) for note in notes], "failures": failures}
    files["bulb.json"] = as_json(result).encode()
    files["report.html"] = bulb_report(result, parent, bulb, curves).encode()
    return result, files


def _write_new_hull(parent: Hull, bulb: Bulb, path: Path, frame_spacing: float | None) -> Sequence[Note]:
    """Write it in the format of the path's suffix, and return the writer's notes."""
    if path.suffix != ".3dm":
        return write_hull_file(bulb.hull, path, frame_spacing=frame_spacing)
    if bulb.improved:
        return write_bulb_3dm(bulb.hull, bulb.bounds, path)
    return write_hull_file(parent, path)


@contextmanager
def _recording_failure(name: str, result: Record, failures: list[Record]) -> Iterator[None]:
    """One file that cannot be made must not lose the rest of a long run."""
    try:
        with failing_clearly(""):
            yield
    except LoftsmanError as error:
        message = printable(LoftsmanError(error.cause, error.remedy, name))
        failures.append({"hull": result["name"], "plate": None, "message": message})


def _curves(parent: Hull, bulb: Bulb, settings: BulbSettings, progress: Progress) -> dict[str, list[Record]]:
    """Each hull's rows of figures. Both use the parent's length and waterline, so that their speeds are the same."""
    design = [run.froude for run in bulb.parent]
    first = bulb.parent[0]
    froudes = np.linspace(_SLOWER * min(design), min(_FASTER * max(design), FASTEST), _SPEEDS).round(10)
    shared = {"length": first.length, "waterline": first.waterline, "draft": None}
    curve_settings = settings.for_resistance(froude=froudes, speed=None, panels=round(bulb.meshes[0, 0]), **shared)
    hulls = {"parent": parent, "optimised": bulb.hull} if bulb.improved else {"parent": parent}
    workspace = Workspace()
    curves = {}
    for done, (name, hull) in enumerate(hulls.items(), 1):
        curves[name] = [speed_row(run) for run in tow_hull(hull, curve_settings, workspace, None)]
        progress(done, len(hulls))
    return curves
