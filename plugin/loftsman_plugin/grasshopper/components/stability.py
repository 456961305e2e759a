"""Righting levers, cross curves, and a case file's criteria and lifting chart.

The components take and give tonnes and degrees, and lengths in the document's unit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np

import loftsman
from loftsman._progress import Progress
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.stability.levers import HEELS
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import without_nulls
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.grasshopper.memory import file_stamps
from loftsman_plugin.report.outcomes import outcome_lines

_Numbers = tuple[float, ...]


class _CaseRun(NamedTuple):
    """A case's check, the command's JSON for it, and the stamps that its files had when it was run."""

    check: loftsman.StabilityCheck
    result: dict[str, Any]
    stamps: object


def righting_levers(
    host: Host,
    hull: Any = None,
    displacement: float | None = None,
    cog: Any = None,
    heel: Iterable[float] | None = None,
    density: float | None = None,
) -> Outputs:
    """GZ and the trim at each heel, with GM, the heel at rest and the heel at which the levers end."""
    if hull is None or displacement is None or cog is None:
        return {}
    centre = tuple(host.unit * value for value in (cog.X, cog.Y, cog.Z))
    levers = host.remembered(_levers, wired_hull(hull), 1e3 * displacement, centre, _radians(heel), _water(density))
    host.warn(*levers.warnings)
    return {
        "heels": np.degrees(levers.heel).round(9).tolist(),
        "gz": _nan_to_none(levers.gz / host.unit),
        "trim": _nan_to_none(np.degrees(levers.trim)),
        "gm": levers.gm / host.unit,
        "equilibrium": levers.equilibrium and math.degrees(levers.equilibrium),
        "vanishing": levers.vanishing and math.degrees(levers.vanishing),
    }


def cross_curves(
    host: Host,
    hull: Any = None,
    displacement: Iterable[float] | None = None,
    heel: Iterable[float] | None = None,
    density: float | None = None,
) -> Outputs:
    """KN as a tree, with a branch for each displacement, and the draught and KM for each."""
    if hull is None:
        return {}
    masses = tuple(1e3 * tonnes for tonnes in without_nulls(displacement))
    if not masses:
        return {}
    curves = host.remembered(_cross_curves, wired_hull(hull), masses, _radians(heel), _water(density))
    host.warn(*curves.warnings)
    assert curves.draft is not None and curves.km is not None
    branches = [((row,), {"kn": _nan_to_none(kn / host.unit)}) for row, kn in enumerate(curves.kn)]
    return {
        **convert.trees(branches),
        "heels": np.degrees(curves.heel).round(9).tolist(),
        "draft": (curves.draft / host.unit).tolist(),
        "km": (curves.km / host.unit).tolist(),
    }


def stability(host: Host, path: str | None = None, hull: Any = None, run: bool | None = None) -> Outputs:
    """A case's verdict and summary, and its lifting chart as hook points with loads. It runs in the background."""
    from loftsman_plugin.report.stability.tables import case_summary

    if not word(path):
        return {}
    file = host.path(path or "")
    wired = None if hull is None else wired_hull(hull)
    arguments = file, wired, file_stamps([file])
    done = host.in_background(run, _run_case, *arguments)
    if done is not None and done.stamps != file_stamps(done.check.files):
        # The hull, the table or the rules that the case names have changed.
        host.forget(_run_case, *arguments)
        done = host.in_background(run, _run_case, *arguments)
    if done is None:
        return {}
    check, result = done.check, done.result
    host.warn(*result["warnings"], *outcome_lines(result["outcome"]))
    tips = [point.tip for point in check.chart.points] if check.chart else []
    points = result["chart"]["points"] if check.chart else []
    return {
        "passed": check.verdict.word == "pass",
        "table": list(case_summary(result)),
        "hooks": [convert.point(tip, host.unit) for tip in tips],
        "loads": [point["load"] for point in points],
        "governing": [point["governing"] for point in points],
    }


def _radians(degrees: Iterable[float] | None) -> _Numbers:
    return tuple(map(math.radians, without_nulls(degrees))) or HEELS


def _water(density: float | None) -> float:
    return SEA_WATER if density is None else density


def _nan_to_none(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else float(value) for value in values]


def _levers(hull: loftsman.Hull, mass: float, cog: _Numbers, heel: _Numbers, density: float) -> loftsman.RightingLevers:
    return loftsman.righting_levers(hull, displacement=mass, cog=cog, heel=heel, density=density)


def _cross_curves(hull: loftsman.Hull, masses: _Numbers, heel: _Numbers, density: float) -> loftsman.CrossCurves:
    return loftsman.cross_curves(hull, displacement=masses, heel=heel, density=density)


def _run_case(file: Path, hull: loftsman.Hull | None, case_stamp: object, progress: Progress) -> _CaseRun:
    """`case_stamp` is not used. As an argument, it makes the host run this again when the case file changes."""
    from loftsman_plugin.pipeline.stability.records import stability_record

    check = loftsman.check_stability(file, hull=hull, progress=progress)
    return _CaseRun(check, stability_record(check), file_stamps(check.files))


COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "RightingLevers": righting_levers,
    "CrossCurves": cross_curves,
    "Stability": stability,
}
