"""An offset table's layout: which cells are its stations, and which belong to each line."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from loftsman.errors import InputError
from loftsman.formats.tables.cells import is_nothing, is_value, mixed_number, not_a_number
from loftsman.formats.tables.grid import Block, Cell, NoHeading
from loftsman.formats.tables.labels import (
    LEVEL,
    POSITION,
    STATION,
    axis_of,
    corner_of,
    is_station,
    label,
    only_describes,
    plain,
    station,
    without_units,
)
from loftsman.formats.tables.offsets.headings import LAYOUT, NO_LABEL, Line, line_under
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS


@dataclass
class OffsetTable:
    """Each station's name and position as far as they are given, the headings of those, and the lines."""

    names: list[Cell] = field(default_factory=list)
    positions: list[Cell] = field(default_factory=list)
    heading: str = ""
    units: str = ""
    lines: list[Line] = field(default_factory=list)
    titles: list[list[str]] = field(default_factory=list)
    across: bool = False

    @property
    def stations(self) -> list[Cell]:
        return self.positions or self.names


def lay_out(block: Block, across: bool) -> OffsetTable:
    """Read a block with its stations down the side, or `across` the top."""
    rows = block.rows()
    columns = [column for column in (rows if across else map(list, zip(*rows))) if any(c.text for c in column)]
    layout = OffsetTable(titles=list(block.titles), across=across)
    axes = [_axis(column) for column in columns]
    if not {STATION, POSITION} & set(axes):
        corner = next(cell.text for cell in columns[0] if cell.text)
        axes[0] = POSITION if re.match(r"x\b", plain(corner)) else STATION
    if not axes[0] and STATION not in axes and all(is_value(cell.text) for cell in columns[0] if cell.text):
        # A column with no heading that counts the rows.
        filled = [[bool(cell.text) for cell in column] for column in columns[:2]]
        axes[0] = STATION if axes[1] and sum(filled[0]) < sum(filled[1]) else ""
    along = columns[axes.index(POSITION if POSITION in axes else STATION)]
    entries = [k for k, cell in enumerate(along) if is_station(cell.text)]
    if len(entries) < 2 or not entries[0]:
        raise NoHeading("it has no heading row that names the columns", LAYOUT)
    if max(len(entries), len(columns)) > MOST_SECTIONS + 2:
        raise InputError(f"it has over {MOST_SECTIONS:,} stations or lines", LAYOUT)
    _check_strays(columns, along, entries)
    titled = [label(text) for row in block.titles for text in row if len(row) == 1 and label(text).quantity]
    group = replace(NO_LABEL, quantity=titled[-1].quantity) if titled else NO_LABEL
    # A row of heights under the waterlines' names has its heading, and so its units, at the side.
    sides = [" ".join(own[k].text for own, axis in zip(columns, axes) if axis).strip() for k in range(entries[0])]
    for column, axis in zip(columns, axes):
        head, cells = column[: entries[0]], [column[k] for k in entries]
        if axis:
            _add_stations(layout, axis, [cell.text for cell in head], cells)
        for cell in head:
            if only_describes(cell.text) and axis_of(cell.text) not in (STATION, POSITION) and not axis:
                own = label(cell.text)
                inherits = own.kind and cell is not next(c for c in head if c.text)
                group = replace(own, units=own.units or group.units) if inherits or own.kind or own.quantity else group
        is_cut = any(re.fullmatch(r"(wl ?)?[\d.,]+( ?wl)?", label(cell.text).name) for cell in head)
        if not axis and (is_cut or any(not is_nothing(cell.text) for cell in cells)):
            layout.lines.append(line_under(head, sides, cells, group))
        elif not axis and not any(cell.text for cell in cells) and len([c for c in head if c.text]) == 1:
            layout.titles += [[cell.text] for cell in head if cell.text and not label(cell.text).amount_units]
    layout.titles += [[cell.text] for cell in along[entries[0] :] if cell.text and not is_station(cell.text)]
    return layout


def _axis(column: list[Cell]) -> str:
    head = []
    for cell in column:
        if is_station(cell.text):
            break
        head += corner_of(cell.text) or [cell.text]
    else:
        return ""
    axes = set(map(axis_of, head))
    if sum(is_station(cell.text) for cell in column) < 2 or not axes & {STATION, POSITION}:
        return ""
    in_feet = any(is_value(cell.text) and mixed_number(cell.text) is None for cell in column)
    return POSITION if POSITION in axes or (in_feet and "length" in " ".join(head).lower()) else STATION


def _check_strays(columns: list[list[Cell]], along: list[Cell], entries: list[int]) -> None:
    for k in sorted(set(range(entries[0], len(along))) - set(entries)):
        count = sum(is_value(column[k].text) for column in columns)
        if count > 1 or (count and not along[k].text):
            if not along[k].text:
                raise InputError(
                    "these offsets have no station",
                    "Give its number or position. With decimal commas, separate the cells by semicolons",
                    along[k].place,
                )
            raise not_a_number("the station", along[k].text, along[k].place)
    # Above the first station there is room for one row of heights. A second is a station that is misspelt.
    numeric = [k for k in range(entries[0]) if sum(is_value(column[k].text) for column in columns) > 1]
    for k in numeric:
        if along[k].text and not (axis_of(along[k].text) or only_describes(along[k].text)):
            named = any(label(column[j].text).amount for column in columns for j in range(k))
            if named or k != numeric[0]:
                raise not_a_number("the station", along[k].text, along[k].place)


def _add_stations(layout: OffsetTable, axis: str, head: list[str], cells: list[Cell]) -> None:
    words = [half for text in head for half in corner_of(text) or [text] if axis_of(half) != LEVEL]
    is_x = axis == POSITION or all(station(cell.text)[1] == "x" for cell in cells)
    earlier = layout.positions if is_x else layout.names
    if earlier and [cell.text for cell in earlier] != [cell.text for cell in cells]:
        raise InputError(f"the stations' {'positions' if is_x else 'numbers'} are given twice", "Remove one of them")
    if is_x or not layout.positions:
        layout.heading = " ".join(words)
    if is_x:
        layout.positions = cells
        layout.units = next(filter(None, (without_units(text)[1] for text in [*words, cells[-1].text])), "")
    else:
        layout.names = cells
