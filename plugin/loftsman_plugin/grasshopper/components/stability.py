"""Righting levers, cross curves, and a case file's criteria and lifting chart."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

import loftsman
from loftsman._progress import Progress
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.stability import levers
from loftsman.stability.kn import CrossCurves
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import listed
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.grasshopper.memory import file_stamps
from loftsman_plugin.report.outcomes import outcome_lines

if TYPE_CHECKING:
    from loftsman_plugin.pipeline.stability.running import Outcome

_Numbers = tuple[float, ...]


def righting_levers(
    host: Host,
    hull: Any = None,
    displacement: float | None = None,
    cog: Any = None,
    heel: Iterable[float] | None = None,
    density: float | None = None,
) -> Outputs:
    if hull is None or displacement is None or cog is None:
        return {}
    centre = tuple(host.unit * value for value in (cog.X, cog.Y, cog.Z))
    found = host.remembered(_levers, wired_hull(hull), 1e3 * displacement, centre, _radians(heel), _water(density))
    host.warn(*found.warnings)
    angles = {name: getattr(found, name) for name in ("equilibrium", "vanishing")}
    return {
        "heels": np.degrees(found.heel).round(9).tolist(),
        "gz": _known(found.gz / host.unit),
        "trim": _known(np.degrees(found.trim)),
        "gm": found.gm / host.unit,
        **{name: angle and math.degrees(angle) for name, angle in angles.items()},
    }


def cross_curves(
    host: Host,
    hull: Any = None,
    displacement: Iterable[float] | None = None,
    heel: Iterable[float] | None = None,
    density: float | None = None,
) -> Outputs:
    if hull is None or not (masses := tuple(1e3 * tonnes for tonnes in listed(displacement))):
        return {}
    found = host.remembered(_cross_curves, wired_hull(hull), masses, _radians(heel), _water(density))
    host.warn(*found.warnings)
    assert found.draft is not None and found.km is not None
    return {
        **convert.trees([((row,), {"kn": _known(kn / host.unit)}) for row, kn in enumerate(found.kn)]),
        "heels": np.degrees(found.heel).round(9).tolist(),
        "draft": (found.draft / host.unit).tolist(),
        "km": (found.km / host.unit).tolist(),
    }


def stability(host: Host, path: str | None = None, hull: Any = None, run: bool | None = None) -> Outputs:
    from loftsman_plugin.report.stability.tables import case_summary

    if not word(path):
        return {}
    file, wired = host.path(path or ""), None if hull is None else wired_hull(hull)
    arguments = file, wired, file_stamps([file])
    if (found := host.in_background(run, _checked, *arguments)) and found[1] != file_stamps(found[0].inputs):
        # The hull, the table or the rules that the case names have changed.
        host.forget(_checked, *arguments)
        found = host.in_background(run, _checked, *arguments)
    if found is None:
        return {}
    outcome, result = found[0], found[0].result
    host.warn(*result["warnings"], *outcome_lines(result["outcome"]))
    points = result["chart"]["points"] if result["chart"] else []
    return {
        "passed": result["verdict"] == "pass",
        "table": list(case_summary(result)),
        "hooks": [convert.point(tip, host.unit) for tip in outcome.case.chart_tips()],
        "loads": [point["load"] for point in points],
        "governing": [point["governing"] for point in points],
    }


def _radians(degrees: Iterable[float] | None) -> _Numbers:
    return tuple(map(math.radians, listed(degrees))) or levers.HEELS


def _water(density: float | None) -> float:
    return SEA_WATER if density is None else density


def _known(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else float(value) for value in values]


def _levers(hull: loftsman.Hull, mass: float, cog: _Numbers, heel: _Numbers, density: float) -> levers.RightingLevers:
    return levers.righting_levers(hull, displacement=mass, cog=cog, heel=heel, density=density)


def _cross_curves(hull: loftsman.Hull, masses: _Numbers, heel: _Numbers, density: float) -> CrossCurves:
    return levers.cross_curves(hull, displacement=masses, heel=heel, density=density)


def _checked(file: Path, hull: loftsman.Hull | None, stamps: object, progress: Progress) -> tuple[Outcome, object]:
    from loftsman_plugin.pipeline.stability.running import run_case

    outcome = run_case(file, progress, hull)
    return outcome, file_stamps(outcome.inputs)


COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "RightingLevers": righting_levers,
    "CrossCurves": cross_curves,
    "Stability": stability,
}
