"""A CSV table of key points as people save it: its headings, units and cells."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.options import METRES

_HEADINGS = {
    "frame": {"frame", "frames", "fr", "station", "frame no", "frame number"},
    "x": {"x"},
    "y": {"y", "half breadth", "halfbreadth", "breadth"},
    "z": {"z", "height"},
    "knuckle": {"knuckle", "knuckles", "chine", "chines", "corner"},
}
_UNIT = re.compile(rf"(.*?)(?:\s*[\[(]\s*([^\])]*?)\s*[\])]| ({'|'.join(METRES)}))")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAYOUT = "Head its columns frame (or x), y and z, with one point a row"


@dataclass(frozen=True)
class Table:
    """Cells by column, the units in the headings, each row's line in the file, and the headings not used."""

    cells: dict[str, list[str]]
    units: dict[str, str]
    lines: list[int]
    ignored: list[str]

    def numbers(self, column: str) -> Array:
        values = []
        for line, cell in zip(self.lines, self.cells[column]):
            plain = re.sub(r"(?<=\d)[\s'’](?=\d{3}\b)", "", cell)
            if "," in plain and "." in plain:
                plain = plain.replace(min(",.", key=plain.rindex), "")
            if not _NUMBER.fullmatch(plain := plain.replace(",", ".")) or not np.isfinite(float(plain)):
                raise InputError(f"{column} is {cell!r}, which is not a number", "Correct it", f"line {line}")
            values.append(float(plain))
        return np.array(values)


def parse_table(text: str) -> Table:
    lines = text.split("\n")
    if not text.strip():
        raise InputError("the file is empty", _LAYOUT)
    for first, line in enumerate(lines[:100]):
        for separator in ",;\t| ":
            cells = _cells(line, separator, first + 1)
            heading = [_heading(cell) for cell in cells]
            names = [name for name, _ in heading]
            if {"y", "z"} <= set(names) and {"x", "frame"} & set(names):
                ignored = [cell[:40] for cell, name in zip(cells, names) if cell and not name]
                return replace(_body(lines, first, separator, heading), ignored=ignored)
    raise InputError("it has no heading row that names the columns", _LAYOUT)


def _cells(line: str, separator: str, number: int) -> list[str]:
    try:
        row = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"it is not a row of a table ({error})", _LAYOUT, f"line {number}") from None
    return [cell.strip() for cell in row]


def _heading(cell: str) -> tuple[str, str]:
    name, units = " ".join(re.sub(r"[_\-.#?:]", " ", cell[:80].casefold()).split()), ""
    if match := _UNIT.fullmatch(name):
        name, units = match[1], match[2] or match[3] or ""
    return next((column for column, spellings in _HEADINGS.items() if name in spellings), ""), units


def _body(lines: list[str], first: int, separator: str, heading: list[tuple[str, str]]) -> Table:
    names = [name for name, _ in heading]
    for name, units in heading:
        if name and names.count(name) > 1:
            raise InputError(f"two columns are headed {name}", _LAYOUT, f"line {first + 1}")
        if name in ("x", "y", "z") and units and units not in METRES:
            raise InputError(f"the units {units!r} are not known", f"Use {', '.join(METRES)}", f"line {first + 1}")
    table = Table({name: [] for name in names if name}, {n: u for n, u in heading if n in tuple("xyz") and u}, [], [])
    # Frames may be written #12, but then all are.
    hashes = not any(re.match(r"\s*[^#\s].*\d", line) for line in lines[first + 1 :])
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = _cells(line, separator, number)
        if (
            not any(cells)
            or (line.lstrip().startswith("#") and not (hashes and frame_numbers(cells[0])))
            or line == lines[first]
        ):
            continue
        if any(cells[len(names) :]):
            raise InputError(
                f"it has more cells than the heading's {len(names)}",
                "With decimal commas, separate the cells by semicolons",
                f"line {number}",
            )
        row = dict(zip(names, cells + [""] * len(names)))
        given = {name: row[name].casefold().strip("[]() ") for name in "xyz" if name in row}
        if not table.lines and all(units in METRES for units in given.values()):
            table.units.update(given)
            continue
        for name, column in table.cells.items():
            # A frame's number is often written on its first row only.
            repeats = name in ("frame", "x") and not row[name] and column
            column.append(column[-1] if repeats else row[name])
        table.lines.append(number)
    if not table.lines:
        raise InputError("it has a heading but no points", _LAYOUT)
    return table


def check_grouping(table: Table, column: str, units: str | None) -> None:
    """In millimetres, 1,250 may be a thousand and more. It is, unless the table has other decimals like it."""
    cells = [cell for name in "xyz" for cell in table.cells.get(name, ())]
    for line, cell in zip(table.lines, table.cells[column]):
        if units in ("mm", "cm") and (match := _GROUPED.fullmatch(cell)):
            if not any(
                match[1] in other and not _GROUPED.fullmatch(other) and re.search(rf"\{match[1]}\d*$", other)
                for other in cells
            ):
                raise InputError(
                    f"{column} is {cell!r}, which may be thousands or decimals",
                    "Save the table without thousands separators",
                    f"line {line}",
                )
            return


def check_last_number(table: Table) -> None:
    """A file without its last line's end may have been cut in the middle of a number."""
    column = list(table.cells)[-1]
    *others, last = (len(re.sub(r"^[^.,]*", "", cell)) for cell in table.cells[column])
    if column in "xyz" and len(others) > 4 and last < min(others) == max(others):
        raise InputError(
            f"the file seems cut short: its last {column} has fewer decimals than all the others",
            "Copy it again, or end its last line",
            f"line {table.lines[-1]}",
        )
