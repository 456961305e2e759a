"""What the headings over one row or column of offsets say of it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from loftsman.formats.tables.cells import is_nothing, is_value
from loftsman.formats.tables.grid import Cell, NoHeading
from loftsman.formats.tables.labels import (
    BREADTH,
    BUTTOCK,
    CORNER,
    DIAGONAL,
    HEIGHT,
    LEVEL,
    WATERLINE,
    Label,
    axis_of,
    corner_of,
    label,
    only_describes,
    without_units,
)

LAYOUT = (
    "For offsets, head the stations x or Station, and each waterline with its height, as in WL 1.5. "
    "For key points, head the columns frame (or x), y and z"
)
NO_LABEL = label("")


@dataclass(frozen=True)
class Line:
    """One coordinate of one line, at each station. A waterline or a buttock has a `level`: where it is cut."""

    title: str
    place: str
    kind: str
    name: str
    quantity: str
    units: str
    level: str
    level_units: str
    level_is_stated: bool
    cells: list[Cell]


def line_under(head: list[Cell], sides: list[str], cells: list[Cell], group: Label) -> Line:
    """`sides` are what stands beside each heading, and `group` is what heads this line with others."""
    worded = [cell for cell in head if cell.text and not is_value(cell.text) and not is_nothing(cell.text)]
    labels = [label(cell.text) for cell in worded]
    names = [own for own, cell in zip(labels, worded) if not only_describes(cell.text) and own.name]
    own = names[-1] if names else NO_LABEL
    bare = [(cell.text, side) for cell, side in zip(head, sides) if is_value(cell.text)]
    title = " ".join(cell.text for cell in head if cell.text)[:80]
    place = next((cell for cell in reversed(head) if cell.text), cells[0]).place
    if not title:
        raise NoHeading("these offsets have no heading", f"{LAYOUT}. With decimal commas, use semicolons", place)
    quantity = next((each.quantity for each in reversed(labels) if each.quantity), group.quantity)
    units = next((each.units for each in reversed(labels) if each.units), group.units)
    kind = next((each.kind for each in reversed(names) if each.kind), "")
    level, level_units = own.amount, own.amount_units or own.units
    stated = bool(own.amount_units) or len(re.findall(r"\d+(?:[.,]\d+)?", own.name)) > 1
    if bare:
        level, side = bare[-1]
        side = next((half for half in corner_of(side) if axis_of(half) == LEVEL), side)
        says_level = axis_of(side) in (LEVEL, CORNER) or label(side).quantity == HEIGHT
        level_units = without_units(side)[1] if says_level else ""
        stated = bool(level_units or names or len(bare) > 1) or not (label(side).kind or group.kind)
        if group.kind == WATERLINE and not level_units:
            level_units = group.units
    if not kind and group.kind in (WATERLINE, BUTTOCK, DIAGONAL) and level:
        kind = group.kind
    if kind == BUTTOCK:
        quantity = HEIGHT
    elif kind == WATERLINE:
        quantity = BREADTH if quantity in (HEIGHT, "") else quantity
    elif not kind and (bare or is_value(own.name)):
        # Bare numbers under "Heights" keep that word: the rest of the table shows what they head.
        kind, quantity = WATERLINE, quantity or BREADTH
    name = " ".join(each.name for each in names)
    return Line(title, place, kind, name, quantity, units, level, level_units, stated, cells)
