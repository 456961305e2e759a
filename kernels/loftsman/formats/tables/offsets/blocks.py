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
from loftsman.formats.tables.offsets.headings import HOW_TO_HEAD
from loftsman.formats.tables.offsets.merging import pivot_to_grid
from loftsman.formats.tables.offsets.stations import read_stations
from loftsman.formats.tables.offsets.table import OffsetTable, read_block
from loftsman.formats.tables.offsets.titles import LEVELS, read_titles
from loftsman.formats.tables.offsets.units import UnitConverter

# Length over depth. Outside this range, the figures are not a hull's.
_SLENDERNESS = (1.5, 100.0)
# More tables than this are not the parts of one hull's offsets.
_MOST_PARTS = 40
# These are scores of `_steadiness`, which runs from 0 to 1. Under the first, the lines look like stations.
_UNSTEADY = 0.3
# A lead by the first decides between the two ways of reading. One by the second overrules the hull's proportions.
_CLEAR_LEAD = 0.3
_OVERRULING_LEAD = 0.6


def offset_tables_in(blocks: list[Block], options: HullOptions, notes: list[Note]) -> list[OffsetTable]:
    """An offset table for each block that is one. Other blocks, such as the main dimensions, serve as titles."""
    table_blocks = [block for block in blocks if block.body and _is_table(block)]
    if not table_blocks:
        raise NoHeading("it has no heading row that names the columns", HOW_TO_HEAD)
    if len(table_blocks) > _MOST_PARTS:
        raise InputError(f"it has over {_MOST_PARTS} tables", "Save one hull's offsets alone")
    titles = []
    for block in blocks:
        titles += block.titles
        if not any(block is other for other in table_blocks):
            rows = [[cell.text for cell in row] for row in block.head + block.body]
            # One row of figures under one row of names is read as pairs of a name and a figure.
            titles += [list(pair) for pair in zip(*rows)] if block.head and len(rows) == 2 else rows
            if len(block.body) > 1:
                notes.append(
                    Ignored(
                        "unheaded-rows-ignored",
                        f"The rows from line {block.body[0][0].line} have no heading, and were ignored.",
                    )
                )
    tables = [_read_either_way(pivot_to_grid(block), titles, options) for block in table_blocks]
    tables[0].titles += titles
    return tables


def _is_table(block: Block) -> bool:
    words = [cell.text for row in block.head for cell in row] + [row[0].text for row in block.body]
    return bool(block.head) and (len(block.body) > 1 or sum(map(is_station, words)) > 2)


def _read_either_way(block: Block, titles: list[list[str]], options: HullOptions) -> OffsetTable:
    """Read a block with its stations in rows or in columns, as its headings say, or else as its figures suggest."""
    top = [cell.text for row in block.head for cell in row[1:]]
    side = [cell.text for row in block.body for cell in row[:2]]
    votes_for_rows = sum(map(_names_a_line, top)) + sum(map(_names_a_station, side))
    votes_for_columns = sum(map(_names_a_line, side)) + sum(map(_names_a_station, top))
    if votes_for_rows != votes_for_columns:
        return read_block(block, across=votes_for_columns > votes_for_rows)

    readings, errors = [], []
    for across in (False, True):
        try:
            readings.append(read_block(block, across))
        except InputError as error:
            errors.append(error)
    slender = [_is_slender(table, titles, options) for table in readings]
    if errors:
        # That a fault spoils one way of reading it does not make the other right.
        if readings:
            (table,) = readings
            has_levels = any(line.level for line in table.lines)
            if (slender[0] or not has_levels) and not 0 < _steadiness(table) < _UNSTEADY:
                return table
        raise errors[0]

    in_rows, in_columns = readings
    lead_of_rows = _steadiness(in_rows) - _steadiness(in_columns)
    if slender == [True, False] and lead_of_rows > -_OVERRULING_LEAD:
        return in_rows
    if slender == [False, True] and lead_of_rows < _OVERRULING_LEAD:
        return in_columns
    if abs(lead_of_rows) > _CLEAR_LEAD:
        return in_columns if lead_of_rows < 0 else in_rows
    for row in block.head:
        for cell in row:
            if halves := corner_of(cell.text):
                # The first half of a corner heads the side.
                return in_columns if axis_of(halves[0]) == LEVEL else in_rows
    raise InputError(
        "its stations may be in the rows or in the columns",
        "Write WL before each waterline's height",
        f"line {block.head[0][0].line}",
    )


def _names_a_line(text: str) -> bool:
    heading = label(text)
    return not is_station(text) and bool(heading.kind) and bool(heading.amount or not axis_of(text))


def _names_a_station(text: str) -> bool:
    """A bare length does not count, as 1.5 m could as well be a waterline."""
    return is_station(text) and not is_value(without_units(text)[0])


def _figure(text: str) -> float:
    return mixed_number(text) or feet(text) or 0.0


def _is_slender(table: OffsetTable, titles: list[list[str]], options: HullOptions) -> bool:
    """Whether the table's length and depth are in a hull's proportions. It is true also if they cannot be read."""
    levels = [line for line in table.lines if line.kind == WATERLINE and line.level]
    if len(levels) < 2:
        return False
    try:
        converter = UnitConverter([table], read_titles(titles), options, [])
        length = np.ptp(read_stations(table, converter, options, []).x)
        depth = np.ptp([_figure(line.level) for line in levels]) * converter.metres(LEVELS, levels[0].level_units)
    except InputError:
        return True
    return bool(_SLENDERNESS[0] * depth < length < _SLENDERNESS[1] * depth)


def _steadiness(table: OffsetTable) -> float:
    """From 0 to 1: how steadily the offsets change from one line to the next.

    It is near 1 if they change one way, as up a section, and near 0 if they swell and fall, as along a waterline.
    """
    figures: Array = np.array([[_figure(cell.text) for cell in line.cells] for line in table.lines])
    steps = np.diff(figures, axis=0) if figures.size else figures
    return float(np.abs(steps.sum(axis=0)).sum() / (np.abs(steps).sum() or np.inf))
