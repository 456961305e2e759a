"""A barge from the library, a hull's motions, and a transport case."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, NamedTuple

import numpy as np

import loftsman
from loftsman._progress import Progress
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import without_nulls
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.grasshopper.memory import file_stamps
from loftsman_plugin.report.outcomes import outcome_lines

if TYPE_CHECKING:
    from loftsman.transport.motions.results import Motions
    from loftsman.transport.motions.solving import MotionSettings
    from loftsman_plugin.pipeline.records import Record


def barge(host: Host, name: str | None = None) -> Outputs:
    """The hull of a barge in the library, or of a user's own .toml file."""
    from loftsman.formats.transport.libraries import library_file

    if not name or not word(name):
        return {}
    file = host.path(name) if ".toml" in name.casefold() else library_file("barge", name, Path())
    hull = host.remembered(_read_barge, file, file_stamps([file]))
    return {"hull": hull, "mesh": convert.mesh(hull.solid(), host.unit)}


def motions(
    host: Host,
    hull: Any = None,
    draft: float | None = None,
    cog: Any = None,
    radii: Iterable[float] | None = None,
    omega: Iterable[float] | None = None,
    heading: Iterable[float] | None = None,
    knots: float | None = None,
    roll_damping: float | None = None,
    run: bool | None = None,
) -> Outputs:
    """The RAOs, in metres and degrees for a metre of wave amplitude, with a branch for each heading."""
    from loftsman._settings import checked
    from loftsman.transport.motions.solving import SEVEN_HEADINGS, MotionSettings
    from loftsman.transport.waves import KNOT, MOTIONS

    if hull is None or draft is None or cog is None:
        return {}
    given = checked(
        MotionSettings,
        draft=host.metres(draft),
        cog=[host.unit * value for value in (cog.X, cog.Y, cog.Z)],
        radii=[host.unit * radius for radius in without_nulls(radii)] or None,
        omega=without_nulls(omega) or None,
        heading=tuple(map(math.radians, without_nulls(heading))) or SEVEN_HEADINGS,
        speed=KNOT * (knots or 0),
        roll_damping=roll_damping,
    )
    solved = host.in_background(run, _solve_motions, wired_hull(hull), given)
    if solved is None:
        return {}
    host.warn(*solved.warnings)
    host.remark(solved.notes)
    raos = dict(zip(MOTIONS, [*solved.amplitude[:3], *np.degrees(solved.amplitude[3:])]))
    headings = len(solved.heading)
    amplitudes = [((row,), {name: rao[row].tolist() for name, rao in raos.items()}) for row in range(headings)]
    phases = [(path, {"phase": np.degrees(solved.phase[path]).tolist()}) for path in np.ndindex(6, headings)]
    return {"frequencies": solved.omega.tolist(), **convert.trees(amplitudes), **convert.trees(phases)}


def transport(host: Host, path: str | None = None, run: bool | None = None) -> Outputs:
    """The verdict on a case file, and for each support its foot, its greatest load in kN and its utilisation."""
    from loftsman_plugin.report.transport.summaries import transport_summary

    if not word(path):
        return {}
    file = host.path(path or "")
    arguments = file, file_stamps([file])
    finished = host.in_background(run, _check_case, *arguments)
    # Only a run shows which other files the case names. If one of those has changed since, it is run again.
    if finished and finished.stamps != file_stamps(finished.files):
        host.forget(_check_case, *arguments)
        finished = host.in_background(run, _check_case, *arguments)
    if finished is None:
        return {}
    result = finished.result
    host.warn(*result["warnings"], *outcome_lines(result["outcome"]))
    supports = result["fastenings"]["supports"] if result["fastenings"] else []
    extremes = [(row["together"] or []) + (row["phased"] or []) for row in supports]
    return {
        "passed": result["verdict"] == "pass",
        "table": list(transport_summary(result)),
        "names": [row["name"] for row in supports],
        "feet": [convert.point(row["foot"], host.unit) for row in supports],
        "loads": [max(loads, key=abs, default=None) for loads in extremes],
        "utilisation": [row["utilisation"] for row in supports],
    }


class _FinishedCase(NamedTuple):
    """A case's JSON, the files that it was read from, and their stamps at that time."""

    result: Record
    files: Sequence[Path]
    stamps: object


def _read_barge(file: Path, stamps: object) -> loftsman.Hull:
    """`stamps` is only part of the key under which the host remembers the result."""
    return loftsman.read_barge(file)


def _solve_motions(hull: loftsman.Hull, given: MotionSettings, progress: Progress) -> Motions:
    """As `loftsman.solve_motions`, with the cache of potentials."""
    from loftsman.formats.transport.cache import DiskCache
    from loftsman.transport.motions.solving import hull_motions

    return hull_motions(hull, given, None, DiskCache(), progress)


def _check_case(file: Path, stamps: object, progress: Progress) -> _FinishedCase:
    from loftsman_plugin.pipeline.transport.running import run_case

    check, result = run_case(file, progress)
    return _FinishedCase(result, check.files, file_stamps(check.files))


COMPONENTS: dict[str, Callable[..., Outputs]] = {"Barge": barge, "Motions": motions, "Transport": transport}
