"""The cells of an offset table: which cells are its stations, and which belong to each line."""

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
    Label,
    axis_of,
    corner_of,
    is_station,
    label,
    only_describes,
    plain,
    station,
    without_units,
)
from loftsman.formats.tables.offsets.headings import HOW_TO_HEAD, NO_LABEL, Line, line_under
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS


@dataclass
class OffsetTable:
    """An offset table with its cells sorted out, but still as text.

    Attributes:
        names: Each station's number or name. It is empty if the table gives only positions.
        positions: Each station's x. It is empty if no heading says that figures are positions.
        heading: The words over the positions, or else over the names.
        units: The units of the positions, if they are stated.
        lines: The offsets.
        titles: The rows of words around the table.
        across: Whether the stations run across the top, each in a column.
    """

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


def read_block(block: Block, across: bool) -> OffsetTable:
    """Read a block with its stations down the side, or `across` the top.

    A block that has them across is transposed, so a "column" here always holds one line, or the stations.
    """
    rows = block.rows()
    columns = rows if across else [list(column) for column in zip(*rows)]
    columns = [column for column in columns if any(cell.text for cell in column)]
    axes = _column_axes(columns)
    station_column = columns[axes.index(POSITION if POSITION in axes else STATION)]
    station_rows = [k for k, cell in enumerate(station_column) if is_station(cell.text)]
    if len(station_rows) < 2 or not station_rows[0]:
        raise NoHeading("it has no heading row that names the columns", HOW_TO_HEAD)
    if max(len(station_rows), len(columns)) > MOST_SECTIONS + 2:
        raise InputError(f"it has over {MOST_SECTIONS:,} stations or lines", HOW_TO_HEAD)
    _check_strays(columns, station_column, station_rows)

    table = OffsetTable(titles=list(block.titles), across=across)
    head_rows = station_rows[0]
    # A row of heights under the waterlines' names has its heading, and so its units, at the side.
    axis_columns = [column for column, axis in zip(columns, axes) if axis]
    sides = [" ".join(column[k].text for column in axis_columns).strip() for k in range(head_rows)]
    group = _group_in_titles(block.titles)
    for column, axis in zip(columns, axes):
        head = column[:head_rows]
        cells = [column[k] for k in station_rows]
        if axis:
            _add_stations(table, axis, [cell.text for cell in head], cells)
            continue
        group = _group_after(group, head)
        words = [cell.text for cell in head if cell.text]
        is_cut = any(re.fullmatch(r"(wl ?)?[\d.,]+( ?wl)?", label(text).name) for text in words)
        if is_cut or any(not is_nothing(cell.text) for cell in cells):
            table.lines.append(line_under(head, sides, cells, group))
        elif not any(cell.text for cell in cells) and len(words) == 1 and not label(words[0]).amount_units:
            # Words with nothing under them are a title.
            table.titles.append(words)
    table.titles += [[cell.text] for cell in station_column[head_rows:] if cell.text and not is_station(cell.text)]
    return table


def _column_axes(columns: list[list[Cell]]) -> list[str]:
    """For each column, `STATION` or `POSITION` if it holds the stations, or else nothing. At least one does."""
    axes = [_axis(column) for column in columns]
    if not {STATION, POSITION} & set(axes):
        corner = next(cell.text for cell in columns[0] if cell.text)
        axes[0] = POSITION if re.match(r"x\b", plain(corner)) else STATION
    if not axes[0] and STATION not in axes and all(is_value(cell.text) for cell in columns[0] if cell.text):
        # A column with no heading that counts the rows.
        first_count, second_count = (sum(bool(cell.text) for cell in column) for column in columns[:2])
        axes[0] = STATION if axes[1] and first_count < second_count else ""
    return axes


def _group_in_titles(titles: list[list[str]]) -> Label:
    """The quantity in the last title such as "Half-breadths". It heads all lines until a heading names another."""
    quantities = [label(row[0]).quantity for row in titles if len(row) == 1 and label(row[0]).quantity]
    return replace(NO_LABEL, quantity=quantities[-1]) if quantities else NO_LABEL


def _group_after(group: Label, head: list[Cell]) -> Label:
    """A heading such as "Heights" is written over the first of its columns only, and holds until the next such."""
    for cell in head:
        if only_describes(cell.text) and axis_of(cell.text) not in (STATION, POSITION):
            heading = label(cell.text)
            if heading.kind or heading.quantity:
                group = replace(heading, units=heading.units or group.units)
    return group


def _axis(column: list[Cell]) -> str:
    """`STATION` or `POSITION` if the column's heading says so and it holds stations, or else nothing."""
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


def _check_strays(columns: list[list[Cell]], station_column: list[Cell], station_rows: list[int]) -> None:
    """Refuse a row of offsets whose station is missing or misspelt, which would otherwise be lost in silence."""
    for k in sorted(set(range(station_rows[0], len(station_column))) - set(station_rows)):
        count = sum(is_value(column[k].text) for column in columns)
        if count > 1 or (count and not station_column[k].text):
            if not station_column[k].text:
                raise InputError(
                    "these offsets have no station",
                    "Give its number or position. With decimal commas, separate the cells by semicolons",
                    station_column[k].place,
                )
            raise not_a_number("the station", station_column[k].text, station_column[k].place)
    # Above the first station there is room for one row of heights. A second is a station that is misspelt.
    numeric = [k for k in range(station_rows[0]) if sum(is_value(column[k].text) for column in columns) > 1]
    for k in numeric:
        if station_column[k].text and not (axis_of(station_column[k].text) or only_describes(station_column[k].text)):
            named = any(label(column[j].text).amount for column in columns for j in range(k))
            if named or k != numeric[0]:
                raise not_a_number("the station", station_column[k].text, station_column[k].place)


def _add_stations(table: OffsetTable, axis: str, head: list[str], cells: list[Cell]) -> None:
    """Record a column as the stations' names or as their positions, with its heading."""
    words = [half for text in head for half in corner_of(text) or [text] if axis_of(half) != LEVEL]
    is_x = axis == POSITION or all(station(cell.text)[1] == "x" for cell in cells)
    earlier = table.positions if is_x else table.names
    if earlier and [cell.text for cell in earlier] != [cell.text for cell in cells]:
        raise InputError(f"the stations' {'positions' if is_x else 'numbers'} are given twice", "Remove one of them")
    if is_x or not table.positions:
        table.heading = " ".join(words)
    if is_x:
        table.positions = cells
        table.units = next(filter(None, (without_units(text)[1] for text in [*words, cells[-1].text])), "")
    else:
        table.names = cells
