"""Intact stability: a hull's righting levers and cross curves, and the check of a case file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from loftsman._messages import Caution, Note
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman._verdict import Verdict
from loftsman.api.inputs import HullLike, after_doubts, as_case_path, as_hull
from loftsman.errors import failing_clearly, located
from loftsman.hydrostatics.upright import SEA_WATER, Flotation
from loftsman.stability.assessment import assess_conditions, case_cautions, limiting_kg_curve
from loftsman.stability.case import Case
from loftsman.stability.chart import search_chart
from loftsman.stability.kn import CrossCurves
from loftsman.stability.levers import HEELS, LeverSettings, RightingLevers, solve_cross_curves, solve_levers
from loftsman.stability.results.conditions import ConditionCheck, describe_condition
from loftsman.stability.results.criteria import RuleSource
from loftsman.stability.results.limits import LiftingChart, LimitingKg, describe_chart, describe_limiting_kg


@dataclass(frozen=True, eq=False)
class StabilityCheck:
    """All that `loftsman stability` finds, in metres, kilograms and radians.

    Only the figures of a criterion are in its rule's own unit, which it states.

    Attributes:
        name: The case's name.
        verdict: What fails and what was not checked, over all the conditions. Its `word` is "pass", "fail" or
            "incomplete". The curve of limiting KG and the lifting chart are no part of it.
        conditions: Each loading condition, with how she floats, her levers and each criterion.
        rules: The title and the source of each set of criteria that was applied, by its name.
        limiting_kg: The limiting KG at each displacement of the case's `[limiting_kg]`. It is empty if there are none.
        chart: The lifting chart. It is None if the case has no `[chart]`, or if it was not asked for.
        files: Every file that was read: the case file first, and then its sets of criteria and its hull or KN table.
        notes: What was read and assumed.
        warnings: Why the result may be wrong. Read them even if the verdict is a pass.
    """

    name: str
    verdict: Verdict
    conditions: tuple[ConditionCheck, ...] = field(repr=False)
    rules: Mapping[str, RuleSource] = field(repr=False)
    limiting_kg: tuple[LimitingKg, ...] = field(repr=False)
    chart: LiftingChart | None = field(repr=False)
    files: tuple[Path, ...] = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    warnings: tuple[Caution, ...]
    # For `add_lifting_chart`.
    _case: Case = field(repr=False)


def righting_levers(
    hull: HullLike,
    *,
    displacement: float,
    cog: Iterable[float],
    heel: Iterable[float] = HEELS,
    density: float = SEA_WATER,
) -> RightingLevers:
    """The righting lever GZ at each heel, with the trim free. It is exact for the mesh `hull.solid()`.

    The hull is taken as watertight at any heel, and has no free surfaces.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry.
        displacement: Her mass, in kilograms.
        cog: Her centre of gravity, in metres in the hull's axes: x forward, y to port of her centreline, and z up.
        heel: In radians from −π to π, in any order, positive with the starboard side down. The default is from 0° to
            90° by 5°.
        density: The water's, in kg/m³.

    Returns:
        GZ and the trim at each heel, with her GM, her heel at rest, her greatest lever and her range.

    Raises:
        InputError: If an argument is out of range, if she sinks, or if no trim balances her upright. A ship that
            capsizes gives a warning instead.

    Example:
        >>> import math, loftsman
        >>> hull = loftsman.read_hull("samples/crane_ship/hull.obj")
        >>> levers = loftsman.righting_levers(hull, displacement=5442e3, cog=(38, 0, 6.025), heel=[math.radians(30)])
        >>> round(levers.gm, 2), levers.gz.round(2).tolist()
        (1.51, [0.54])
    """
    ship, doubts = as_hull(hull)
    settings = checked(LeverSettings, displacement=[displacement], cog=_as_list(cog), heel=_as_list(heel))
    water = checked(Flotation, density=density)
    levers = solve_levers(ship, settings, water.density)
    return replace(levers, warnings=(*doubts, *levers.warnings))


def cross_curves(
    hull: HullLike,
    *,
    displacement: Iterable[float],
    heel: Iterable[float] = HEELS,
    lcg: float | None = None,
    density: float = SEA_WATER,
    progress: Progress | None = None,
) -> CrossCurves:
    """KN, the righting lever for a centre of gravity on the baseline, with the trim free.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry.
        displacement: The mass for each row, in kilograms.
        heel: The heel for each column, in radians from −π to π. The default is from 0° to 90° by 5°.
        lcg: The x of the centre of gravity, in metres in the hull's axes. Without it, she is on an even keel when
            upright.
        density: The water's, in kg/m³.
        progress: Called with the number of rows done and their total. It may raise `Cancelled` to stop.

    Returns:
        KN by displacement and heel, with the draught and KM at each displacement.

    Raises:
        InputError: If an argument is out of range, if she sinks, or if no trim balances her upright.

    Example:
        >>> import math, loftsman
        >>> hull = loftsman.read_hull("samples/crane_ship/hull.obj")
        >>> curves = loftsman.cross_curves(hull, displacement=[5000e3, 5500e3], heel=[math.radians(30)])
        >>> curves.kn.round(2).tolist()
        [[3.78], [3.56]]
    """
    ship, doubts = as_hull(hull)
    settings = checked(LeverSettings, displacement=_as_list(displacement), heel=_as_list(heel), lcg=lcg)
    water = checked(Flotation, density=density)
    curves = solve_cross_curves(ship, settings, water.density, progress)
    return replace(curves, warnings=(*doubts, *curves.warnings))


def check_stability(
    case: str | PathLike[str],
    *,
    hull: HullLike | None = None,
    chart: bool = True,
    progress: Progress | None = None,
) -> StabilityCheck:
    """Check a case's loading conditions and lifts against its criteria, as `loftsman stability` does.

    Args:
        case: The path of a case file, which is in tonnes, metres and degrees. See docs/stability_case.md.
        hull: A `Hull`, or compas or rhino3dm geometry, to use in place of the case's own hull or KN table.
        chart: Whether to work out the case's lifting chart, which can take many seconds.
        progress: Called with the work done and its total: first for the conditions, and then anew for the points of
            the chart. It may raise `Cancelled` to stop.

    Returns:
        The verdict, with each condition's figures and criteria, the limiting KG, the lifting chart, and the notes and
        warnings. These are in metres, kilograms and radians.

    Raises:
        InputError: If a file cannot be read, if the case contradicts itself or its hull, or if a condition sinks her
            or has no trim that balances her. A condition that fails its criteria or capsizes her raises nothing.

    Example:
        >>> import loftsman
        >>> check = loftsman.check_stability("samples/crane_ship/case.toml", chart=False)
        >>> check.verdict.word, check.warnings
        ('pass', ())
        >>> departure = check.conditions[0]
        >>> round(departure.floating.gm, 2)
        1.96
        >>> area = departure.rules["is-a2.2"].criteria[0]
        >>> area.name, area.required, round(area.actual, 3), area.unit, area.verdict
        ('Area to 30°', 0.055, 0.228, 'm rad', 'pass')
    """
    # The readers of files are slow to import, and the levers of a hull need none of them.
    from loftsman.cases.stability import read_case

    ship, doubts = (None, ()) if hull is None else as_hull(hull)
    path = as_case_path(case)
    with failing_clearly(path):
        stability_case, sources = read_case(path, ship)
        with located(path):
            assessments = assess_conditions(stability_case, progress)
            conditions = tuple(map(describe_condition, assessments))
            kg_curve = limiting_kg_curve(stability_case)
    check = StabilityCheck(
        name=stability_case.name,
        verdict=Verdict.of(condition.verdict for condition in conditions),
        conditions=conditions,
        rules=_rule_sources(stability_case, conditions),
        limiting_kg=tuple(describe_limiting_kg(mass, limits) for mass, limits in kg_curve),
        chart=None,
        files=tuple(sources.files),
        notes=tuple(sources.notes),
        warnings=(*after_doubts(doubts, sources.warnings), *case_cautions(stability_case, assessments)),
        _case=stability_case,
    )
    return add_lifting_chart(check, progress) if chart else check


def add_lifting_chart(
    check: StabilityCheck, progress: Progress | None = None, executor: Executor | None = None
) -> StabilityCheck:
    """The check with its case's lifting chart, if the case has one. It is not public.

    This is the last stage of `check_stability`. The command calls it apart, to share a large chart between processes.
    """
    if check._case.chart is None:
        return check
    path = check.files[0]
    with failing_clearly(path), located(path):
        searched = search_chart(check._case, progress, executor)
    return replace(check, chart=describe_chart(check._case, searched))


def count_chart_searches(check: StabilityCheck) -> int:
    """The work of `add_lifting_chart`: the points, times the sets that their condition names. It is not public."""
    grid = check._case.chart
    if grid is None:
        return 0
    return len(grid.outreaches) * len(grid.slews) * len(check._case.rule_names[grid.condition])


def _rule_sources(case: Case, conditions: Iterable[ConditionCheck]) -> dict[str, RuleSource]:
    applied = {name for condition in conditions for name in condition.rules}
    return {name: RuleSource(rules.title, rules.source) for name, rules in case.rules.items() if name in applied}


def _as_list(values: Any) -> Any:
    """An array or a single number as a list. Anything else is left for the settings to accept or refuse."""
    return np.atleast_1d(values).tolist() if isinstance(values, (np.ndarray, int, float)) else values
