"""A table of figures under one heading, as people and spreadsheets save it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Callable

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.formats.tables.cells import check_last_number, not_a_number, number
from loftsman.formats.tables.grid import Cell, split
from loftsman.formats.text import plain, read_text

# These bound the work on a file that is no table: its size, how far down its heading may be, and how long that may be.
_MOST_LINES, _MOST_COLUMNS = 100_000, 200
_LAST_HEADING_LINE = 60
_LONGEST_HEADING = 20_000
# A greater figure is taken as no number.
_LARGEST_FIGURE = 1e12
# Patterns, in the order in which they are tried.
_SEPARATORS = ("\t", ";", "|", ",", r"\s{2,}", r"\s+")
# A line that begins with # or ``` is a remark. A spreadsheet's #N/A or #DIV/0! is not one.
_REMARK = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|```)")


def read_rows(path: Path, is_heading: Callable[[list[str]], bool], layout: str) -> list[list[Cell]]:
    """The heading and the rows under it, all of one length. `layout` says what the heading should be."""
    text = _text(path)
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"\u00a0')]
    if len(lines) > _MOST_LINES:
        raise InputError(f"it has over {_MOST_LINES:,} rows", "Save fewer")
    for start, (heading_at, heading_line) in enumerate(lines[:_LAST_HEADING_LINE]):
        for separator in _SEPARATORS:
            heading = split(heading_line.lstrip("# ")[:_LONGEST_HEADING], separator, heading_at)
            filled = [column for column, word in enumerate(heading) if word]
            if 1 < len(filled) <= _MOST_COLUMNS and is_heading([plain(heading[column]) for column in filled]):
                body = [(at, split(line, separator, at)) for at, line in lines[start + 1 :] if not _REMARK.match(line)]
                # The heading may be repeated further down.
                rows = [(heading_at, heading), *((at, words) for at, words in body if words != heading)]
                return _as_cells(rows, filled[0], filled[-1] + 1, text.endswith("\n"))
    raise InputError("it has no heading that is known", layout)


def figures(cells: list[Cell], what: str) -> Array:
    """The numbers in these cells. `what` names them in an error."""
    values = [number(cell.text) for cell in cells]
    for cell, value in zip(cells, values):
        if value is None or abs(value) > _LARGEST_FIGURE:
            raise not_a_number(what, cell.text, cell.place)
    return np.array(values, dtype=float)


def _text(path: Path) -> str:
    """That of a text file, or of the one sheet of a workbook."""
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return read_text(path, 10)
    from loftsman.formats.tables.workbook import read_sheets

    filled = [text for text in read_sheets(path, None, []).values() if re.search(r"\w", text)]
    if len(filled) != 1:
        raise InputError(f"it has {len(filled)} sheets with anything in them", "Save the table alone")
    return filled[0] + "\n"


def _as_cells(rows: list[tuple[int, list[str]]], first: int, past: int, ended: bool) -> list[list[Cell]]:
    """The cells in the columns from `first` to just before `past`. Each row is its line's number and its words.

    If the last line is not `ended`, the file may have been cut short within its last figure.
    """
    for line, words in rows:
        if any(words[past:]) or len(words) < past:
            raise InputError(
                f"this row has {'fewer' if len(words) < past else 'more'} cells than the heading",
                "Give every row all its cells, and use one decimal mark throughout",
                f"line {line}",
            )
    if len(rows) > 1 and not any(re.match(r"[-+.,]?\d", word) for word in rows[1][1]):
        # A row of units becomes part of the heading.
        (heading_at, names), (_, units) = rows[:2]
        heading = [f"{name} ({unit})" if name and unit else name for name, unit in zip(names, units)]
        rows = [(heading_at, heading), *rows[2:]]
    if len(rows) < 2:
        raise InputError("it has no figures under its heading", "Add them")
    table = [[Cell(words[column], line, column + 1) for column in range(first, past)] for line, words in rows]
    if not ended:
        check_last_number("figure", [row[-1].text for row in table[1:][-8:]], table[-1][-1].place)
    return table
