"""A barge from the library, a hull's motions, and a transport case."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

import loftsman
from loftsman._progress import Progress
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import listed
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.grasshopper.memory import file_stamps
from loftsman_plugin.report.outcomes import outcome_lines

if TYPE_CHECKING:
    from loftsman.transport.motions.results import Motions
    from loftsman.transport.motions.solving import Seaway
    from loftsman_plugin.pipeline.transport.running import Outcome


def barge(host: Host, name: str | None = None) -> Outputs:
    from loftsman.formats.transport.libraries import library_file

    if not name or not word(name):
        return {}
    file = host.path(name) if ".toml" in name.casefold() else library_file("barge", name, Path())
    hull = host.remembered(_barge, file, file_stamps([file]))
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
    from loftsman._settings import checked
    from loftsman.transport.motions.solving import SEVEN_HEADINGS, Seaway
    from loftsman.transport.waves import KNOT, MOTIONS

    if hull is None or draft is None or cog is None:
        return {}
    given = checked(
        Seaway,
        draft=host.metres(draft),
        cog=[host.unit * value for value in (cog.X, cog.Y, cog.Z)],
        radii=[host.unit * radius for radius in listed(radii)] or None,
        omega=listed(omega) or None,
        heading=tuple(map(math.radians, listed(heading))) or SEVEN_HEADINGS,
        speed=KNOT * (knots or 0),
        roll_damping=roll_damping,
    )
    if (found := host.in_background(run, _motions, wired_hull(hull), given)) is None:
        return {}
    host.warn(*found.warnings)
    host.remark(found.notes)
    parts = dict(zip(MOTIONS, [*found.amplitude[:3], *np.degrees(found.amplitude[3:])]))
    rows = [((row,), {name: own[row].tolist() for name, own in parts.items()}) for row in range(len(found.heading))]
    phases = [(place, {"phase": np.degrees(found.phase[place]).tolist()}) for place in np.ndindex(6, len(rows))]
    return {"frequencies": found.omega.tolist(), **convert.trees(rows), **convert.trees(phases)}


def transport(host: Host, path: str | None = None, run: bool | None = None) -> Outputs:
    from loftsman_plugin.report.transport.summaries import transport_summary

    if not word(path):
        return {}
    file = host.path(path or "")
    arguments = file, file_stamps([file])
    found = host.in_background(run, _assessed, *arguments)
    if found and found[1] != file_stamps(found[0].inputs):
        host.forget(_assessed, *arguments)
        found = host.in_background(run, _assessed, *arguments)
    if found is None:
        return {}
    result = found[0].result
    passed, supports = result["verdict"] == "pass", result["fastenings"]["supports"] if result["fastenings"] else []
    host.warn(*result["warnings"], *outcome_lines(result["outcome"]))
    ranges = [(row["together"] or []) + (row["phased"] or []) for row in supports]
    return {
        "passed": passed,
        "table": list(transport_summary(result)),
        "names": [row["name"] for row in supports],
        "feet": [convert.point(row["foot"], host.unit) for row in supports],
        "loads": [max(own, key=abs, default=None) for own in ranges],
        "utilisation": [row["utilisation"] for row in supports],
    }


def _barge(file: Path, changed: object) -> loftsman.Hull:
    from loftsman.formats.transport.libraries import read_barge

    return read_barge(file)


def _motions(hull: loftsman.Hull, given: Seaway, progress: Progress) -> Motions:
    from loftsman.formats.transport.cache import DiskCache
    from loftsman.hydrostatics.body import Body
    from loftsman.transport.motions.solving import motions_of

    return motions_of(Body.of(hull), given, None, DiskCache(), progress)


def _assessed(file: Path, changed: object, progress: Progress) -> tuple[Outcome, object]:
    from loftsman_plugin.pipeline.transport.running import run_case

    outcome = run_case(file, progress)
    return outcome, file_stamps(outcome.inputs)


COMPONENTS: dict[str, Callable[..., Outputs]] = {"Barge": barge, "Motions": motions, "Transport": transport}
