"""A hull, or a single plate, from a CSV table of key points on its frames."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, cross2, length, turn
from loftsman.errors import InputError
from loftsman.formats.frame_numbers import check_order, frame_numbers, numbers_of
from loftsman.formats.options import METRES, HullOptions
from loftsman.formats.text import read_text
from loftsman.geometry.hull import Hull
from loftsman.geometry.section import Section

MEGABYTES = 10
_HEADINGS = {
    "frame": {"frame", "frames", "fr", "station", "frame no", "frame number"},
    "x": {"x"},
    "y": {"y", "half breadth", "halfbreadth", "breadth"},
    "z": {"z", "height"},
    "knuckle": {"knuckle", "chine"},
}
_UNIT = re.compile(rf"(.*?)(?:\s*[\[(]\s*([^\])]*?)\s*[\])]| ({'|'.join(METRES)}))")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_YES, _NO = {"1", "x", "k", "y", "yes", "true"}, {"", "0", "n", "no", "false", "-"}
_LAYOUT = "Head its columns frame (or x), y and z, with one point a row"


@dataclass(frozen=True)
class _Table:
    """Cells by column, the units in the headings, and each row's line in the file."""

    cells: dict[str, list[str]]
    units: dict[str, str]
    lines: list[int]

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


def read_key_points(path: Path, options: HullOptions) -> Hull:
    table = _table(read_text(path, MEGABYTES))
    notes: list[str] = []
    stated = set(table.units.values())
    lengths = {}
    for column in [name for name in "xyz" if name in table.cells]:
        units = table.units.get(column) or (min(stated) if len(stated) == 1 else None)
        _check_grouping(table, column, options.units or units)
        lengths[column] = table.numbers(column) * options.metres(units, notes)
    names = [""] * len(table.lines)
    if "frame" in table.cells:
        numbers = _frame_column(table)
        names = [f"{number:g}" for number in numbers]
    x = lengths["x"] if "x" in lengths else options.frame_x(numbers)
    points = np.column_stack([lengths["y"], lengths["z"]])
    knuckles = np.array([_flag(*pair) for pair in zip(table.cells.get("knuckle", [""] * len(x)), table.lines)])
    sections = []
    for at in np.unique(x):
        rows = np.flatnonzero(x == at)
        section = Section(options.forward * float(at) + 0.0, points[rows], names[rows[0]])
        sections.append(_through(section, knuckles[rows], "knuckle" in table.cells, table.lines[rows[0]]))
    _check_complete(sections, x)
    check_order(sections)
    hull = Hull.from_sections(sections, **options.fairing())
    return replace(hull, notes=(*dict.fromkeys(notes), *options.bow_notes(), *hull.notes))


def _table(text: str) -> _Table:
    lines = text.split("\n")
    if not text.strip():
        raise InputError("the file is empty", _LAYOUT)
    for first, line in enumerate(lines[:100]):
        for separator in ",;\t| ":
            heading = [_heading(cell) for cell in _cells(line, separator, first + 1)]
            names = [name for name, _ in heading]
            if {"y", "z"} <= set(names) and {"x", "frame"} & set(names):
                return _body(lines, first, separator, heading)
    raise InputError("it has no heading row that names the columns", _LAYOUT)


def _cells(line: str, separator: str, number: int) -> list[str]:
    try:
        row = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"it is not a row of a table ({error})", _LAYOUT, f"line {number}") from None
    return [cell.strip() for cell in row]


def _heading(cell: str) -> tuple[str, str]:
    name, units = " ".join(re.sub(r"[_\-.#]", " ", cell[:80].casefold()).split()), ""
    if match := _UNIT.fullmatch(name):
        name, units = match[1], match[2] or match[3] or ""
    return next((column for column, spellings in _HEADINGS.items() if name in spellings), ""), units


def _body(lines: list[str], first: int, separator: str, heading: list[tuple[str, str]]) -> _Table:
    names = [name for name, _ in heading]
    for name, units in heading:
        if name and names.count(name) > 1:
            raise InputError(f"two columns are headed {name}", _LAYOUT, f"line {first + 1}")
        if name in ("x", "y", "z") and units and units not in METRES:
            raise InputError(f"the units {units!r} are not known", f"Use {', '.join(METRES)}", f"line {first + 1}")
    table = _Table({name: [] for name in names if name}, {n: u for n, u in heading if n in tuple("xyz") and u}, [])
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = _cells(line, separator, number)
        if not any(cells) or (line.lstrip().startswith("#") and not frame_numbers(cells[0])) or line == lines[first]:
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


def _check_grouping(table: _Table, column: str, units: str | None) -> None:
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


def _frame_column(table: _Table) -> Array:
    numbers = numbers_of(table.cells["frame"])
    for line, cell, own in zip(table.lines, table.cells["frame"], numbers):
        if len(own) != 1:
            raise InputError(f"{cell!r} is not one frame's number", "Write it as 12 or FR12", f"line {line}")
    return np.ravel(numbers)


def _flag(cell: str, line: int) -> bool:
    if cell.casefold() not in _YES | _NO:
        raise InputError(f"knuckle is {cell!r}", "Write yes, or leave it blank", f"line {line}")
    return cell.casefold() in _YES


def _through(section: Section, knuckles: Array, all_marked: bool, line: int) -> Section:
    """Key points lie on a fair curve: three give the paper's circular arc. Many may be a polyline with corners."""
    points = section.points
    steps = np.diff(points, axis=0)
    if len(points) > 2 and not all_marked and np.abs(turn(steps[:-1], steps[1:])).max() > np.radians(100):
        raise InputError(
            f"the points of {section.label} turn back on themselves",
            "List them in order along the frame, and mark any corner in a column headed knuckle",
            f"line {line}",
        )
    if len(points) > 8 and not all_marked:
        return section
    ends = sorted({0, *np.flatnonzero(knuckles).tolist(), len(points) - 1})
    pieces = [_arc(points[a : b + 1]) if b - a == 2 else points[a : b + 1] for a, b in zip(ends, ends[1:])]
    corners = np.cumsum([len(piece) - 1 for piece in pieces[:-1]], dtype=int)
    return replace(section, points=np.vstack([points[:1], *(p[1:] for p in pieces)]), knuckles=tuple(corners.tolist()))


def _arc(points: Array) -> Array:
    first, second = np.diff(points, axis=0)
    if abs(cross2(first, second)) < 1e-7 * length(first + second):
        return points
    start, _, end = points @ [1, 1j]
    turned = np.expm1(2j * np.linspace(0, turn(first, second), 61))
    arc = start + (end - start) * turned / turned[-1]
    return np.column_stack([arc.real, arc.imag])


def _check_complete(sections: list[Section], x: Array) -> None:
    """A table that was cut short leaves its last frame a point short, and so a plate of the wrong width."""
    counts = np.unique(x, return_counts=True)[1]
    usual = int(np.median(counts))
    odd = np.flatnonzero(counts != usual)
    if len(counts) > 3 and len(odd) == 1 and usual <= 8 and 1 < counts[odd[0]] < usual:
        raise InputError(
            f"{sections[odd[0]].label} has {counts[odd[0]]} points where every other has {usual}",
            "Add the missing ones",
        )
