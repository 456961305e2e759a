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
from loftsman.plates.nesting import Sheet
from loftsman.plates.nesting.settings import NestingSettings
from loftsman.plates.toolpath import CuttingSettings
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_inputs, word
from loftsman_plugin.grasshopper.components.plates import stock_of
from loftsman_plugin.grasshopper.components.sheets import Flats, publish_files, wired_flats, write_in_background
from loftsman_plugin.grasshopper.geometry import require_kind
from loftsman_plugin.grasshopper.host import Host, Outputs

# In metres. Arcs are shown as polylines that are within this of them.
_SAG = 1e-4
# Each sheet is shown so many of its widths above the last.
_SHEET_PITCH = 1.1
# The component has no input for the lead-in. It is this length in metres, or so many kerfs if that is more.
_LEAD_IN, _LEAD_IN_KERFS = 0.01, 1.5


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
    """Nest: the plates on sheets of stock, with a branch for each sheet."""
    if not (plates := wired_flats(flats)):
        return {}
    given = wired_inputs(gap=host.metres(gap), margin=host.metres(margin), rolling=word(rolling) or None)
    settings = checked(NestingSettings, stock=stock_of(host, stock_length, stock_width), **given)
    if (made := host.in_background(run, _prepare_and_nest, plates, settings, (grade or "").strip().upper())) is None:
        return {}
    if made.unplaced:
        host.fail(f"These do not fit within the stock's margins, and are on no sheet: {', '.join(made.unplaced)}.")
    return host.remembered(_nest_outputs, made, host.unit)


def export_nest(
    host: Host, nest: Any = None, folder: str | None = None, kerf: float | None = None, run: bool | None = None
) -> Outputs:
    """Export Nest: each sheet's drawing and NC programs."""
    if nest is None or not (folder or "").strip():
        return {}
    cutting = checked(CuttingSettings, **wired_inputs(kerf=host.metres(kerf)))
    arguments = require_kind(nest, loftsman.Nest, "nest", "Nest"), host.path(folder or ""), cutting.kerf
    files = write_in_background(host, run, _write_sheets, *arguments)
    return {} if files is None else {"files": files}


def templates(host: Host, flats: Any = None, spacing: float | None = None) -> Outputs:
    """Templates: each plate's templates, standing on the hull and laid flat."""
    practice = checked(Practice, **wired_inputs(template_spacing=host.metres(spacing)))
    return _plan_outputs(host, flats, practice, _templates)


def heating_plan(host: Host, flats: Any = None, shrinkage: float | None = None) -> Outputs:
    """Heating Plan: each plate's heats and roll lines, on the flat plate."""
    practice = checked(Practice, **wired_inputs(heat_shrinkage=host.metres(shrinkage)))
    return _plan_outputs(host, flats, practice, _heats)


def _plan_outputs(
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


def _prepare_and_nest(plates: Flats, settings: NestingSettings, grade: str, progress: Progress) -> loftsman.Nest:
    """Preparing is the first half of the progress, and nesting the second."""
    parts: list[loftsman.Part] = []
    for _, flat in plates:
        progress(len(parts), 2 * len(plates))
        parts.append(loftsman.prepare(flat, grade=grade))
    return loftsman.nest(parts, **dict(settings), progress=lambda done, total: progress(total + done, 2 * total))


def _nest_outputs(nest: loftsman.Nest, unit: float) -> Outputs:
    branches = [((number,), _sheet_items(sheet, number, unit)) for number, sheet in enumerate(nest.sheets)]
    return convert.trees(branches) | {"nest": nest, "utilisation": nest.utilisation, "unplaced": list(nest.unplaced)}


def _sheet_items(sheet: Sheet, number: int, unit: float) -> dict[str, list[Any]]:
    """The curves of one sheet, moved clear of the sheets before it."""
    shift = np.array([0, _SHEET_PITCH * number * sheet.size[1]])

    def curve(points: Array, closed: bool) -> Any:
        return convert.curve(points + shift, unit, closed)

    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * sheet.size
    return {
        "sheets": [curve(corners, closed=True)],
        "outlines": [curve(sample_contour(part.outline, _SAG), closed=True) for part in sheet.parts],
        "marks": [curve(mark.points, closed=False) for part in sheet.parts for mark in part.marks],
        "ids": [part.id for part in sheet.parts],
    }


def _write_sheets(
    nest: loftsman.Nest, root: Path, kerf: float, progress: Progress
) -> tuple[dict[Path, str], list[str]]:
    """Each file's digest, and what to tell the user."""
    # ezdxf is slow to import.
    from loftsman.formats.shop.sheet_files import nc_files, nest_file

    cutting = checked(CuttingSettings, kerf=kerf, lead_in=max(_LEAD_IN, _LEAD_IN_KERFS * kerf))
    files: dict[str, bytes] = {}
    remarks: list[str] = []
    for done, sheet in enumerate(nest.sheets):
        progress(done, len(nest.sheets))
        programs, for_operator = nc_files(sheet, cutting)
        files |= nest_file(sheet) | programs
        remarks += for_operator
    digests, folder_notes = publish_files(root, "nest", files)
    return digests, remarks + folder_notes


COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "Nest": nest,
    "ExportNest": export_nest,
    "Templates": templates,
    "HeatingPlan": heating_plan,
}
