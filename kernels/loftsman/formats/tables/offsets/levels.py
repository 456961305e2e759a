"""Where an offset table's waterlines, or its buttocks, are cut."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.options import METRES
from loftsman.formats.tables.cells import mixed_number
from loftsman.formats.tables.grid import Cell
from loftsman.formats.tables.labels import (
    WATERLINE,
)
from loftsman.formats.tables.offsets.headings import Line
from loftsman.formats.tables.offsets.titles import BUTTOCK_SPACING, DRAFT, LEVELS, WATERLINE_SPACING
from loftsman.formats.tables.offsets.units import Measures

# In half-breadths: all the cuts together span more than the first, and less than the second.
_CLOSEST, _FARTHEST = 0.02, 40.0


def read_levels(
    lines: list[Line], measures: Measures, widest: float, notes: list[Note], warnings: list[Caution]
) -> Array:
    if not lines:
        return np.empty(0)
    kind, given = lines[0].kind, [line for line in lines if line.level]
    figures = np.array([mixed_number(line.level) for line in given], dtype=float)
    steps = np.abs(np.diff(figures))
    counted = len(steps) and not any(line.level_is_stated for line in given) and np.median(steps) == 1 == steps.max()
    counted = counted and not any(mark in line.level for line in given[-1:] for mark in ".,")
    spacing = measures.figure(WATERLINE_SPACING if kind == WATERLINE else BUTTOCK_SPACING, LEVELS) if counted else None
    units = ""
    if not spacing and (candidates := measures.doubtful_levels(given)):
        # No two units are so alike that both would give a hull's proportions.
        fitting = [own for own in candidates if _fits(figures * METRES[own], widest)]
        if len(fitting) != 1 or counted:
            raise InputError(f"it does not state the units of its {kind}s", "Add them, as in WL 1.5 m", given[0].place)
        units = fitting[0]
        notes.append(
            Inferred(
                "level-units-assumed", f"The {kind}s are taken to be in {units}, which gives the proportions of a hull."
            )
        )
    elif not spacing and not counted and measures.may_be_in_metres(given) and _fits(figures, widest):
        units = "m"
        warnings.append(
            Caution(
                "level-units-uncertain",
                f"The {kind}s were taken to be in m, though the offsets are not. Add their units to be sure.",
            )
        )
    levels = []
    for line in lines:
        if line.level:
            cell = Cell(line.level, line.cells[0].line, line.cells[0].column)
            own = measures.lengths(f"the heading {line.title!r}", [cell], LEVELS, line.level_units or units)[0]
            levels.append(spacing * (mixed_number(line.level) or 0.0) if spacing else own)
        elif kind == WATERLINE and not any(map(str.isdigit, line.name)) and (draft := measures.figure(DRAFT, LEVELS)):
            levels.append(draft)
        else:
            raise InputError(f"{line.title!r} does not say where it is cut", "Add that, as in WL 1.5 m", line.place)
    if len(levels) > 2 and not _CLOSEST * widest < np.ptp(levels) < _FARTHEST * widest:
        raise InputError(
            f"its {kind}s span {np.ptp(levels):.4g} m, in a hull {2 * widest:.4g} m wide",
            f"Add their units, as in WL 1.5 m, or a title row such as '{kind.capitalize()} spacing 0.5 m'",
            lines[0].place,
        )
    if counted and not spacing:
        apart = np.ptp(levels) / steps.sum()
        warnings.append(
            Caution(
                "level-spacing-uncertain",
                f"The {kind}s {given[0].title!r} to {given[-1].title!r} were taken to be {apart:g} m "
                f"apart. If those are only their numbers, add a title row such as '{kind.capitalize()} spacing 0.5 m'.",
            )
        )
    return _distinct(np.array(levels), lines)


def _fits(levels: Array, widest: float) -> bool:
    return bool(0.25 < np.nan_to_num(np.abs(levels)).max() / widest < 2.9)


def _distinct(levels: Array, lines: list[Line]) -> Array:
    order = np.argsort(levels, kind="stable")
    for k in np.flatnonzero(np.diff(levels[order]) < 1e-9):
        raise InputError(
            f"{lines[order[k]].title!r} and {lines[order[k + 1]].title!r} are the same {lines[0].kind}",
            "Give each once. With decimal commas, separate the cells by semicolons",
            lines[order[k + 1]].place,
        )
    return levels
