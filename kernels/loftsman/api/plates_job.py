"""A whole plates job from Python: what `loftsman plates` works out, without its files."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from loftsman._messages import Caution, Ignored, Note
from loftsman._progress import Progress, map_tasks
from loftsman.api.arguments import refusing_unknown_arguments
from loftsman.api.inputs import HullLike, after_doubts, as_hull
from loftsman.cases import plates as stages
from loftsman.cases.job import Job
from loftsman.cases.job_file import job_from_table, jobs_for
from loftsman.cases.plates_reading import (
    DevelopedShell,
    HullSource,
    PlatesCase,
    check_takes_a_hull,
    develop_single_plates,
    read_hull_to_plate,
)
from loftsman.cases.plates_result import ShellPlates, assemble
from loftsman.errors import InputError
from loftsman.formats.options import HullOptions
from loftsman.geometry.hull import Hull

__all__ = ["ShellPlates", "make_plates"]

# Progress counts to 100. These are the counts at which each stage ends.
_DEVELOPED, _MADE, _NESTED, _PROGRAMMED, _DONE = 55, 75, 90, 99, 100
# These reading keys also say where the job's own positions and frame numbers are, so they serve any hull.
_PLACING_KEYS = ("bow", "frame_spacing")


@refusing_unknown_arguments
def make_plates(
    hull: str | PathLike[str] | HullLike,
    job: str | PathLike[str] | Mapping[str, Any] | None = None,
    *,
    bulbed: str | PathLike[str] | HullLike | None = None,
    layout: str | PathLike[str] | None = None,
    name: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ShellPlates:
    """Plan, develop, prepare, weigh and check every shell plate of a hull, as `loftsman plates` does.

    It writes no files. A plate that cannot be made is among the result's `failures`, and the rest are still given.

    Args:
        hull: A file, which is read with the job's reading keys; a `Hull`; or compas or rhino3dm geometry in metres.
            With `single = true` in the job, it must be a file, and each surface or solid in it is one plate.
        job: A job file, or a mapping of a job file's keys for one hull. Both are in the job file's units:
            **thicknesses and other small sizes are in millimetres**, and positions and the stock in metres.
            The keys are listed in docs/plates.md.
        bulbed: A changed hull, in ship axes, of which `hull` is the parent. Only the plates that differ are made.
        layout: Seams and butts to keep: a layout.3dm, a layout.dxf, or the output folder of an earlier run.
        name: What to mark on the plates for the hull. By default it is the file's name without its ending.
        executor: A pool on which to make the plates. Without one, all is done in this thread.
        progress: Called with the work done and its total. It may raise `Cancelled`.

    Returns:
        The plates with their parts, forming plans and masses, and the joints, jigs, nest and materials, in SI units.

    Raises:
        InputError: If the hull, the job or the layout cannot be read, or a job's key is unknown or has a bad value.
        LoftsmanError: If the hull as a whole cannot be divided into plates, or they cannot be nested.
        Cancelled: If `progress` raises it.

    Example:
        >>> import loftsman
        >>> side = [(2, 0), (2, 1.5)]
        >>> hull = loftsman.Hull.from_sections([loftsman.Section(0, side), loftsman.Section(4, side)])
        >>> shell = loftsman.make_plates(hull, {"thickness": 10, "grade": "AH36"})
        >>> [(plate.id, plate.grade, round(plate.mass)) for plate in shell.plates]
        [('A01-P', 'AH36', 471), ('A01-S', 'AH36', 471)]
        >>> round(shell.materials.total.mass), shell.complete
        (942, True)
    """
    file = Path(hull) if isinstance(hull, (str, PathLike)) else None
    settings = _read_job(job, file)
    if bulbed is not None or layout is not None:
        check_takes_a_hull(settings)
    if not isinstance(layout, (str, PathLike, type(None))):
        raise InputError(f"`layout` cannot be {layout!r:.80}", "Give the path of its file or folder")
    if not isinstance(name, (str, type(None))):
        raise InputError(f"`name` cannot be {name!r:.80}", "Give it as text")
    notes = [] if file else _check_job_without_file(settings, hull)
    default_name = file.stem if file else ""
    case = PlatesCase(settings, default_name if name is None else name, str(file or ""))

    doubts: tuple[Caution, ...] = ()
    if file and settings.single:
        shell = develop_single_plates(case, file)
    else:
        source, doubts = _as_source(hull)
        changed, changed_doubts = (None, ()) if bulbed is None else _as_source(bulbed)
        doubts += changed_doubts
        subject = read_hull_to_plate(case, source, changed, None if layout is None else Path(layout))
        shell = stages.develop_shell(case, subject, executor, _between(progress, 0, _DEVELOPED))
    result = _run_yard_stages(case, shell, executor, progress)
    if progress:
        progress(_DONE, _DONE)
    return replace(result, notes=(*result.notes, *notes), warnings=after_doubts(doubts, result.warnings))


def _run_yard_stages(
    case: PlatesCase, shell: DevelopedShell, executor: Executor | None, progress: Progress | None
) -> ShellPlates:
    """All that follows development, in the order in which the command gathers its warnings and failures."""
    plating = shell.plating
    made = map_tasks(
        partial(stages.make_pair, case, shell.yard, plating.symmetric),
        list(zip(plating.flats, shell.modelled)),
        executor,
        _between(progress, _DEVELOPED, _MADE),
    )
    pairs = [pair for pair, _ in made]
    remarks = [pair_remarks for _, pair_remarks in made]

    fit_up, fit_up_remarks = stages.check_fit_up(case, plating.symmetric, [rim for pair in pairs for rim in pair.rims])
    jigs, jig_remarks = stages.set_up_jigs(case, shell.yard, pairs)
    remarks += [fit_up_remarks, jig_remarks]

    nest = None
    parts = stages.parts_to_nest(case, pairs)
    if parts:
        nest = stages.nest_plates(case, parts, _between(progress, _MADE, _NESTED))
        # The programs are made for their warnings: a sheet that the torch cannot cut must be known of here too.
        programmed = map_tasks(
            partial(stages.program_sheet, case), nest.sheets, executor, _between(progress, _NESTED, _PROGRAMMED)
        )
        remarks += [sheet_remarks for _, sheet_remarks in programmed]
    return assemble(case, shell, pairs, fit_up, nest, jigs, remarks)


def _read_job(job: str | PathLike[str] | Mapping[str, Any] | None, file: Path | None) -> Job:
    if job is None or isinstance(job, Mapping):
        return job_from_table(job or {})
    if not isinstance(job, (str, PathLike)):
        raise InputError(f"`job` cannot be {job!r:.80}", "Give the path of a job file, or a mapping of its keys")
    # A hull that has no file has no table of its own in the job file.
    (settings,) = jobs_for([file or Path()], Path(job), {})
    return settings


def _check_job_without_file(job: Job, hull: HullLike) -> list[Note]:
    """A job's reading keys cannot act on a hull that is not read from a file. Returns notes on those left unused."""
    if job.single:
        raise InputError(
            "`single` is for the surfaces and solids in a file", "Give the file, or call develop for each plate"
        )
    is_hull = isinstance(hull, Hull)
    if job.bow == "-x" and not (is_hull and hull.placement.turned):
        raise InputError(
            '`bow` is "-x" in the job, but this hull has not been turned, so the job\'s positions would be mirrored',
            'Give its file, or read it with read_hull and bow="-x"',
        )
    given = job.model_dump(include=set(HullOptions.model_fields), exclude_defaults=True)
    unused = [key for key in given if key not in _PLACING_KEYS]
    if unused and not is_hull:
        raise InputError(
            f"`{unused[0]}` is for reading a hull, and geometry is taken as it is, in metres",
            "Pass the geometry through read_hull with that setting first",
        )
    return [Ignored("option-not-used", f"`{key}` is for reading a file, and was not used.") for key in unused]


def _as_source(given: str | PathLike[str] | HullLike) -> tuple[HullSource, tuple[Caution, ...]]:
    return (Path(given), ()) if isinstance(given, (str, PathLike)) else as_hull(given)


def _between(progress: Progress | None, start: int, end: int) -> Progress | None:
    """One stage's progress, as a stretch of the whole job's."""
    if progress is None:
        return None
    return lambda done, total: progress(start + (end - start) * done // total, _DONE)
