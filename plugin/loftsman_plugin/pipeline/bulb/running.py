"""A hull's file to a better hull."""

from __future__ import annotations

import os
from pathlib import Path

from loftsman._progress import Progress
from loftsman.bulb.optimising import optimise_hull
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.cases.hull_source import HullFile
from loftsman.errors import CheckpointError, InputError, failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman_plugin.pipeline.bulb.checkpoint import CheckpointFile
from loftsman_plugin.pipeline.bulb.record import bulb_fields
from loftsman_plugin.pipeline.bulb.request import Request
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import MANIFEST, check_folder, publish
from loftsman_plugin.pipeline.records import Record

# The per cent of the progress bar that the optimising takes, in a run that goes on to draw the curves.
_OPTIMISING_SHARE = 85


def run_bulb(
    source: HullFile, request: Request, checkpoint: Path | None, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the checkpoint and the output folder."""
    if out is not None:
        _check_folder(out, source, checkpoint)
    saved = None if checkpoint is None else CheckpointFile(checkpoint)
    hull = source.read()
    settings = request.settings
    optimising = _progress_between(progress, 0, 100 if out is None else _OPTIMISING_SHARE)
    bulb = _optimise(source, hull, settings, saved, optimising)
    result = hull_result(
        source, hull, bulb_fields(hull, bulb, settings), list(bulb.warnings), [*request.notes, *bulb.notes]
    )
    notes = saved.notes if saved else []
    if out is None:
        return result, notes
    from loftsman_plugin.pipeline.bulb.files import bulb_files

    with failing_clearly(source.path):
        drawing = _progress_between(progress, _OPTIMISING_SHARE, 100)
        result, files = bulb_files(source, result, hull, bulb, settings, drawing)
        return result, [*notes, *publish(out, "bulb", files, source.inputs)]


def _check_folder(out: Path, source: HullFile, checkpoint: Path | None) -> None:
    """Whatever would stop the results from being written should not cost a long run first."""
    from loftsman_plugin.pipeline.bulb.files import FILES

    check_folder(out, "bulb")
    taken = {os.path.realpath(out / name) for name in (*FILES, MANIFEST)}
    for path in source.inputs:
        if os.path.realpath(path) in taken:
            raise InputError("the results would replace this input", "Give another --out", str(path))
    if checkpoint is not None:
        place = Path(os.path.realpath(checkpoint))
        at_a_result = any(str(part) in taken for part in (place, *place.parents))
        holds_the_results = Path(os.path.realpath(out)).is_relative_to(place)
        if at_a_result or holds_the_results:
            raise InputError("--out needs this name for the results", "Give another --checkpoint", str(checkpoint))


def _optimise(
    source: HullFile, hull: Hull, settings: BulbSettings, saved: CheckpointFile | None, progress: Progress
) -> Bulb:
    """An error names the hull's file, unless the checkpoint is at fault."""
    try:
        with located(source.path), failing_clearly(""):
            return optimise_hull(
                hull, settings, progress, saved.save if saved else None, saved.found if saved else None
            )
    except CheckpointError as error:
        raise InputError(error.cause, error.remedy, str(saved and saved.path)) from None


def _progress_between(progress: Progress, first: int, last: int) -> Progress:
    """Shows one stage's progress between two places on the bar, in per cent."""
    return lambda done, total: progress(first + (last - first) * done // total, 100)
