"""Nests, templates and heating plans."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np

import loftsman
from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.plates.arcs import sample_contour
from loftsman.plates.forming.plan import Practice
from loftsman.plates.nesting.settings import NestingSettings
from loftsman.plates.toolpath import CuttingSettings
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import word
from loftsman_plugin.grasshopper.components.plates import stock_of
from loftsman_plugin.grasshopper.components.sheets import Flats, published, still_there, wired_flats
from loftsman_plugin.grasshopper.geometry import expected
from loftsman_plugin.grasshopper.host import Host, Outputs

_SAG = 1e-4


def nest(
    host: Host,
    flats: Any = None,
    stock_length: float | None = None,
    stock_width: float | None = None,
    gap: float | None = None,
    margin: float | None = None,
    rolling: str | None = None,
    grade: str | None = None,
    run: bool | None = None,
) -> Outputs:
    if not (plates := wired_flats(flats)):
        return {}
    given = _given(gap=host.metres(gap), margin=host.metres(margin), rolling=word(rolling) or None)
    settings = checked(NestingSettings, stock=stock_of(host, stock_length, stock_width), **given)
    if (made := host.in_background(run, _nested, plates, settings, (grade or "").strip().upper())) is None:
        return {}
    if made.unplaced:
        host.fail(f"These do not fit within the stock's margins, and are on no sheet: {', '.join(made.unplaced)}.")
    return host.remembered(_sheets, made, host.unit)


def export_nest(
    host: Host, nest: Any = None, folder: str | None = None, kerf: float | None = None, run: bool | None = None
) -> Outputs:
    if nest is None or not (folder or "").strip():
        return {}
    cutting = checked(CuttingSettings, **_given(kerf=host.metres(kerf)))
    arguments = expected(nest, loftsman.Nest, "nest", "Nest"), host.path(folder or ""), cutting.kerf
    files = still_there(host, run, _written, *arguments)
    return {} if files is None else {"files": files}


def templates(host: Host, flats: Any = None, spacing: float | None = None) -> Outputs:
    practice = checked(Practice, **_given(template_spacing=host.metres(spacing)))
    return _planned(host, flats, practice, _templates)


def heating_plan(host: Host, flats: Any = None, shrinkage: float | None = None) -> Outputs:
    practice = checked(Practice, **_given(heat_shrinkage=host.metres(shrinkage)))
    return _planned(host, flats, practice, _heats)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _planned(
    host: Host, flats: Any, practice: Practice, shown: Callable[[loftsman.FormingPlan, float], dict[str, list[Any]]]
) -> Outputs:
    if not (plates := wired_flats(flats)):
        return {}
    plans = [(branch, host.remembered(_plan, flat, practice)) for branch, flat in plates]
    host.warn(*(f"{plan.id}: {warning}" for _, plan in plans for warning in plan.warnings))
    return convert.trees([(branch, host.remembered(shown, plan, host.unit)) for branch, plan in plans])


def _plan(flat: loftsman.FlatPlate, practice: Practice) -> loftsman.FormingPlan:
    return loftsman.plan_forming(flat, **dict(practice))


def _templates(plan: loftsman.FormingPlan, unit: float) -> dict[str, list[Any]]:
    rings = [sample_contour(template.outline, _SAG) for template in plan.templates]
    origins = np.array([template.origin for template in plan.templates])
    standing = [template.origin + ring @ template.axes for template, ring in zip(plan.templates, rings)]
    return {
        "standing": [convert.curve(ring, unit, closed=True) for ring in standing],
        "sight_line": [convert.curve(origins[[0, -1]], unit)] if len(origins) > 1 else [],
        "outlines": [convert.curve(ring, unit, closed=True) for ring in rings],
        "places": [convert.curve(template.line, unit) for template in plan.templates],
    }


def _heats(plan: loftsman.FormingPlan, unit: float) -> dict[str, list[Any]]:
    return {
        "heats": [convert.curve(heat.outline, unit, closed=True) for heat in plan.heats],
        "kinds": [heat.kind for heat in plan.heats],
        "shrinkages": [float(max(heat.shrinkage, key=abs)) / unit for heat in plan.heats],
        "roll_lines": [convert.curve(line.points, unit) for line in plan.roll_lines],
        "radii": [float(line.radii[1]) / unit for line in plan.roll_lines],
    }


def _nested(plates: Flats, settings: NestingSettings, grade: str, progress: Progress) -> loftsman.Nest:
    parts: list[loftsman.Part] = []
    for _, flat in plates:
        progress(len(parts), 2 * len(plates))
        parts.append(loftsman.prepare(flat, grade=grade))
    return loftsman.nest(parts, **dict(settings), progress=lambda done, total: progress(total + done, 2 * total))


def _sheets(nest: loftsman.Nest, unit: float) -> Outputs:
    branches = []
    for number, sheet in enumerate(nest.sheets):

        def drawn(points: Array, closed: bool, rise: float = 1.1 * number * sheet.size[1]) -> Any:
            return convert.curve(points + np.array([0, rise]), unit, closed)

        items = {
            "sheets": [drawn(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * sheet.size, True)],
            "outlines": [drawn(sample_contour(part.outline, _SAG), True) for part in sheet.parts],
            "marks": [drawn(mark.points, False) for part in sheet.parts for mark in part.marks],
            "ids": [part.id for part in sheet.parts],
        }
        branches.append(((number,), items))
    return convert.trees(branches) | {"nest": nest, "utilisation": nest.utilisation, "unplaced": list(nest.unplaced)}


def _written(nest: loftsman.Nest, root: Path, kerf: float, progress: Progress) -> tuple[dict[Path, str], list[str]]:
    from loftsman.formats.shop.sheet_files import nc_files, nest_file

    files: dict[str, bytes] = {}
    notes = []
    for done, sheet in enumerate(nest.sheets):
        progress(done, len(nest.sheets))
        programs, own = nc_files(sheet, checked(CuttingSettings, kerf=kerf, lead_in=max(0.01, 1.5 * kerf)))
        files |= nest_file(sheet) | programs
        notes += own
    digests, said = published(root, "nest", files)
    return digests, notes + said


COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "Nest": nest,
    "ExportNest": export_nest,
    "Templates": templates,
    "HeatingPlan": heating_plan,
}
