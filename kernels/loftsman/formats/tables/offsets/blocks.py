"""Which way round each block of an offset table stands."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Ignored, Note
from loftsman.errors import InputError
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.cells import feet, is_value, mixed_number
from loftsman.formats.tables.grid import Block, NoHeading
from loftsman.formats.tables.labels import LEVEL, WATERLINE, axis_of, corner_of, is_station, label, without_units
from loftsman.formats.tables.offsets.headings import LAYOUT
from loftsman.formats.tables.offsets.merging import pivoted
from loftsman.formats.tables.offsets.stations import read_stations
from loftsman.formats.tables.offsets.table import OffsetTable, lay_out
from loftsman.formats.tables.offsets.titles import LEVELS, read_titles
from loftsman.formats.tables.offsets.units import Measures

# Length over depth, beyond which the figures are not a hull's.
_SLENDERNESS = (1.5, 100.0)
_MOST_PARTS = 40


def layouts_of(blocks: list[Block], options: HullOptions, notes: list[Note]) -> list[OffsetTable]:
    """Numbers that stand above the first heading, such as the main dimensions, are titles."""
    tables = [block for block in blocks if block.body and _is_table(block)]
    if not tables:
        raise NoHeading("it has no heading row that names the columns", LAYOUT)
    if len(tables) > _MOST_PARTS:
        raise InputError(f"it has over {_MOST_PARTS} tables", "Save one hull's offsets alone")
    titles = []
    for block in blocks:
        titles += block.titles
        if not any(block is table for table in tables):
            rows = [[cell.text for cell in row] for row in block.head + block.body]
            titles += [list(pair) for pair in zip(*rows)] if block.head and len(rows) == 2 else rows
            if len(block.body) > 1:
                notes.append(
                    Ignored(
                        "unheaded-rows-ignored",
                        f"The rows from line {block.body[0][0].line} have no heading, and were ignored.",
                    )
                )
    layouts = [_oriented(pivoted(block), titles, options) for block in tables]
    layouts[0].titles += titles
    return layouts


def _is_table(block: Block) -> bool:
    words = [cell.text for row in block.head for cell in row] + [row[0].text for row in block.body]
    return bool(block.head) and (len(block.body) > 1 or sum(map(is_station, words)) > 2)


def _oriented(block: Block, titles: list[list[str]], options: HullOptions) -> OffsetTable:
    top = [cell.text for row in block.head for cell in row[1:]]
    side = [cell.text for row in block.body for cell in row[:2]]
    lines_on_top, lines_at_side = (sum(map(_names_a_line, texts)) for texts in (top, side))
    named_on_top, named_at_side = (sum(map(_names_a_station, texts)) for texts in (top, side))
    if (for_rows := lines_on_top + named_at_side) != (for_columns := lines_at_side + named_on_top):
        return lay_out(block, for_columns > for_rows)
    found, errors = [], []
    for across in (False, True):
        try:
            found.append(lay_out(block, across))
        except InputError as error:
            errors.append(error)
    plausible = [_is_slender(layout, titles, options) for layout in found]
    if errors:
        # That a fault spoils one way of reading it does not make the other right.
        if (
            found
            and (plausible[0] or not any(line.level for line in found[0].lines))
            and not 0 < _rising(found[0]) < 0.3
        ):
            return found[0]
        raise errors[0]
    rising = _rising(found[0]) - _rising(found[1])
    corner = next(filter(None, (corner_of(cell.text) for row in block.head for cell in row)), None)
    if plausible[0] != plausible[1] and rising * (1 if plausible[0] else -1) > -0.6:
        return found[plausible[1]]
    if abs(rising) > 0.3:
        return found[bool(rising < 0)]
    if corner:
        return found[axis_of(corner[0]) == LEVEL]
    raise InputError(
        "its stations may be in the rows or in the columns",
        "Write WL before each waterline's height",
        f"line {block.head[0][0].line}",
    )


def _names_a_line(text: str) -> bool:
    own = label(text)
    return not is_station(text) and bool(own.kind) and bool(own.amount or not axis_of(text))


def _names_a_station(text: str) -> bool:
    """1.5 m could as well be a waterline."""
    return is_station(text) and not is_value(without_units(text)[0])


def _figure(text: str) -> float:
    return mixed_number(text) or feet(text) or 0.0


def _is_slender(layout: OffsetTable, titles: list[list[str]], options: HullOptions) -> bool:
    """True also where it cannot be told."""
    levels = [line for line in layout.lines if line.kind == WATERLINE and line.level]
    if len(levels) < 2:
        return False
    try:
        measures = Measures([layout], read_titles(titles), options, [])
        length = np.ptp(read_stations(layout, measures, options, []).x)
        depth = np.ptp([_figure(line.level) for line in levels]) * measures.metres(LEVELS, levels[0].level_units)
    except InputError:
        return True
    return bool(_SLENDERNESS[0] * depth < length < _SLENDERNESS[1] * depth)


def _rising(layout: OffsetTable) -> float:
    """Near 1 if the breadth changes one way from line to line, as up a section, and not if it swells and falls."""
    table: Array = np.array([[_figure(cell.text) for cell in line.cells] for line in layout.lines])
    steps = np.diff(table, axis=0) if table.size else table
    return float(np.abs(steps.sum(axis=0)).sum() / (np.abs(steps).sum() or np.inf))
