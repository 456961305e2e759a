"""A hull, or a single plate, from a table of key points on its frames."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, cross2, length, turn
from loftsman._messages import Ignored, Note
from loftsman.errors import InputError, located
from loftsman.formats.frame_numbers import check_order, numbers_of
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.cells import check_grouping, check_last_number, number
from loftsman.formats.tables.point_table import Table
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement
from loftsman.geometry.section import Section

_BASELINE = re.compile(r"^Baseline at z = (\S+) m\b", re.MULTILINE)
_ONE_PLANE = 0.005
_YES, _NO = {"1", "x", "k", "y", "yes", "true"}, {"", "0", "n", "no", "false", "-"}


def key_point_hull(table: Table, text: str, options: HullOptions) -> Hull:
    notes: list[Note] = []
    if table.ignored:
        notes.append(Ignored("table-columns-ignored", f"Columns were ignored: {', '.join(map(repr, table.ignored))}."))
    lengths = _lengths(table, options, notes)
    if not text.endswith("\n") and (last := list(table.cells)[-1]) in "xyz":
        check_last_number(last, table.cells[last], table.places[-1])
    numbers = _frame_column(table) if "frame" in table.cells else None
    if numbers is not None and "x" not in lengths:
        x = options.frame_x(numbers)
    else:
        x = _planes(lengths["x"], numbers, table.lines)
        if options.frame_spacing is not None:
            notes.append(Note("frame-spacing-unused", "The frame spacing was not used, as the table gives x."))
    points = np.column_stack([lengths["y"], lengths["z"]])
    knuckles = np.array([_flag(*pair) for pair in zip(table.cells.get("knuckle", [""] * len(x)), table.lines)])
    drawn, sections = [], []
    for at in np.unique(x):
        rows = np.flatnonzero(x == at)
        fresh = np.append(True, np.diff(points[rows], axis=0).any(axis=1))
        corners = np.logical_or.reduceat(knuckles[rows], np.flatnonzero(fresh))
        name = "" if numbers is None else f"{numbers[rows[0]]:g}"
        drawn.append(Section(options.forward * float(at) + 0.0, points[rows[fresh]], name))
        sections.append(_through(drawn[-1], corners, "knuckle" in table.cells, table.lines[rows[0]]))
    _check_complete(drawn)
    check_order(sections)
    hull = Hull.from_sections(sections, **options.fairing())
    hull = replace(hull, placement=Placement(turned=options.forward < 0))
    if options.baseline is not None:
        hull = replace(hull, _baseline=options.baseline * options.metres(table.units.get("z"), []))
    elif (title := _BASELINE.search(text[:2000])) and (baseline := number(title[1])) is not None:
        hull = replace(hull, _baseline=baseline * options.scale)
    return replace(hull, notes=(*dict.fromkeys(notes), *options.bow_notes(), *hull.notes))


def _lengths(table: Table, options: HullOptions, notes: list[Note]) -> dict[str, Array]:
    """`--units` overrides headings that all say the same. Otherwise it serves only those that say nothing."""
    columns = [name for name in "xyz" if name in table.cells]
    alike = len({table.units.get(column) for column in columns}) == 1
    lengths = {}
    for column in columns:
        stated = table.units.get(column)
        own = options if alike or not stated else options.model_copy(update={"units": None})
        if (own.units or stated) in ("mm", "cm"):
            every = [cell for name in columns for cell in table.cells[name]]
            check_grouping(column, table.cells[column], table.places, every)
        with located("" if alike else f"column {column}"):
            lengths[column] = table.numbers(column) * own.metres(stated, notes)
    return lengths


def _planes(x: Array, numbers: Array | None, lines: list[int]) -> Array:
    """One x for all the points of a frame, which a survey gives a little apart."""
    order = np.argsort(x)
    groups = np.cumsum(np.append(0, np.diff(x[order]) > _ONE_PLANE))[np.argsort(order)] if numbers is None else numbers
    planes = x.copy()
    for group in np.unique(groups):
        rows = np.flatnonzero(groups == group)
        if np.ptp(x[rows]) > _ONE_PLANE:
            raise InputError(
                f"this frame's points are up to {np.ptp(x[rows]) * 1e3:.0f} mm apart along the ship",
                "Give each frame one x, and check its units",
                f"line {lines[rows[0]]}",
            )
        planes[rows] = np.median(x[rows])
    return planes


def _frame_column(table: Table) -> Array:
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
    if (np.abs(turn(steps[:-1], steps[1:]))[~knuckles[1:-1]] > np.radians(100)).any():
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


def _check_complete(sections: list[Section]) -> None:
    """A table that was cut short leaves its last frame a point short, and so a plate of the wrong width."""
    counts = np.array([len(section.points) for section in sections])
    usual = int(np.median(counts))
    odd = np.flatnonzero(counts != usual)
    if len(counts) <= 3 or len(odd) != 1 or not counts[odd[0]] < usual <= 8:
        return
    if counts[odd[0]] == 1 and odd[0] in (0, len(counts) - 1):
        beside = sections[1:3] if odd[0] == 0 else sections[-2:-4:-1]
        nearer, farther = (length(section.points[-1] - section.points[0]) for section in beside)
        if nearer < 0.85 * farther:
            return
    raise InputError(
        f"{sections[odd[0]].label} has {counts[odd[0]]} of the {usual} points that every other has",
        "Add the missing ones",
    )
