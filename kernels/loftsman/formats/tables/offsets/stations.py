"""Where an offset table's stations stand, and which end is the bow."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.cells import feet, mixed_number
from loftsman.formats.tables.grid import Cell
from loftsman.formats.tables.labels import plain, station
from loftsman.formats.tables.offsets.table import OffsetTable
from loftsman.formats.tables.offsets.titles import LENGTH, STATION_SPACING, X
from loftsman.formats.tables.offsets.units import Measures

# Not a spacing, as in "Station (5 % of Lpp)".
_SHARE = re.compile(r"^\D*%|\bx ?/ ?l(?:[pb]p)?\b")


@dataclass(frozen=True)
class Stations:
    """In the table's order and its own x. `forward` is −1 if that grows aft, or None if nothing says."""

    x: Array
    names: list[str]
    forward: float | None


def read_stations(layout: OffsetTable, measures: Measures, options: HullOptions, notes: list[Note]) -> Stations:
    cells = layout.stations
    marks = [station(cell.text)[1] for cell in layout.names or cells]
    if _SHARE.search(plain(layout.heading)):
        x, names = _from_shares(layout, measures, notes), [""] * len(cells)
    elif layout.positions or _are_positions(layout, measures, options, notes):
        plain_cells = [Cell(_bare(cell.text), cell.line, cell.column) for cell in cells]
        x = measures.lengths("the station's position", plain_cells, X, layout.units)
        if not layout.positions:
            _check_length(x, measures)
        numbers = [station(cell.text)[0] for cell in layout.names] if layout.positions else []
        names = ["" if own is None else f"{own:g}" for own in numbers] or [""] * len(x)
        if options.frame_spacing is not None:
            notes.append(Note("frame-spacing-unused", "The frame spacing was not used, as the table gives x."))
    else:
        numbered = _numbers(cells, marks, notes)
        x, names = _spaced(numbered, marks, measures, options, notes), [f"{own:g}" for own in numbered]
    _check_order(x, cells)
    forward = None
    if "ap" in marks or "fp" in marks:
        aft, fore = (x[marks.index(mark)] if mark in marks else np.median(x) for mark in ("ap", "fp"))
        forward = float(np.sign(fore - aft)) or None
    elif re.search(r"\b(?:aft of|abaft|from (?:the )?(?:f\.?p|bow|stem))", plain(layout.heading)) and x.max() > 0:
        forward = -1.0 if x.max() > -x.min() or "from" not in plain(layout.heading) else 1.0
    return Stations(x, names, forward)


def _from_shares(layout: OffsetTable, measures: Measures, notes: list[Note]) -> Array:
    shares = np.array([mixed_number(cell.text) for cell in layout.stations], dtype=float)
    if not (length := measures.figure(LENGTH, X)) or np.isnan(shares).any():
        raise InputError(
            f"its stations are shares of a length, under {layout.heading!r}",
            "Give each as a number, and add a title row such as 'Lpp 80 m'",
        )
    notes.append(
        Note("stations-as-shares", f"The stations are shares of the Lpp of {length:g} m, as the heading says.")
    )
    return shares * length / (100 if "%" in layout.heading else 1)


def _check_length(x: Array, measures: Measures) -> None:
    """Figures that were only taken for positions may be frame numbers or percentages."""
    if (length := measures.figure(LENGTH, X)) and not 0.9 * length < np.ptp(x) < 1.2 * length:
        raise InputError(
            f"as positions, its stations span {np.ptp(x):g} m, but its Lpp is {length:g} m",
            "Give their spacing with --frame-spacing. If the figures are positions, head them x",
        )


def _bare(text: str) -> str:
    value = station(text)[0]
    return text if value is None or mixed_number(text) is not None else f"{value:.9f}"


def _are_positions(layout: OffsetTable, measures: Measures, options: HullOptions, notes: list[Note]) -> bool:
    """Stations are numbered in ones, with halves and quarters at the ends. Other figures are lengths."""
    values = [mixed_number(cell.text) for cell in layout.names]
    if any(value is None and feet(cell.text) is not None for value, cell in zip(values, layout.names)):
        return True
    if options.frame_spacing is not None or measures.figure(STATION_SPACING, X) or None in values:
        return False
    known = np.array(values, dtype=float)
    steps = np.abs(np.diff(known))
    in_quarters = not (known * 4 % 1).any()
    if re.match("fr|sp|шп", plain(layout.heading)) or (in_quarters and steps.max() <= 2 and np.abs(known).max() <= 42):
        return False
    if not (known % 1).any() and steps.max() == 1:
        return False
    notes.append(
        Inferred(
            "station-positions-assumed",
            "The stations' figures are taken as their positions. If they are numbers, give the spacing.",
        )
    )
    return True


def _numbers(cells: list[Cell], marks: list[str], notes: list[Note]) -> Array:
    """A perpendicular that has no number is at 0, or at the first whole number beyond the last station."""
    numbers = np.array([station(cell.text)[0] for cell in cells], dtype=float)
    known = np.flatnonzero(np.isfinite(numbers))
    for k in np.flatnonzero(np.isnan(numbers)):
        before, after = numbers[known[known < k]], numbers[known[known > k]]
        if len(known) >= 2 and marks[k] in ("ap", "fp"):
            rising = numbers[known[-1]] > numbers[known[0]]
            lower, higher = (before, after) if rising else (after, before)
            if lower.max(initial=-1) < 0 < higher.min(initial=0 if len(lower) else 9) or (
                not len(lower) and 0 < higher.min() <= 2
            ):
                numbers[k] = 0
            elif len(lower) and (last := np.floor(lower.max()) + 1) < higher.min(initial=np.inf):
                last += last % 2 * (np.abs(np.diff(lower)).min(initial=2) == 2)
                numbers[k] = last if np.abs(np.diff(lower)).max(initial=0) <= 2 else np.nan
        elif len(before) and len(after) and "mid" in plain(cells[k].text) and abs(after[0] - before[-1]) == 2:
            numbers[k] = (after[0] + before[-1]) / 2
        if np.isnan(numbers[k]):
            raise InputError(
                f"the station {cells[k].text!r} has no number or position",
                "Give it its number, or give every station's x",
                cells[k].place,
            )
        notes.append(Inferred("station-number-assumed", f"{cells[k].text} is taken as station {numbers[k]:g}."))
    return numbers


def _spaced(numbers: Array, marks: list[str], measures: Measures, options: HullOptions, notes: list[Note]) -> Array:
    if options.frame_spacing is not None:
        return options.frame_x(numbers)
    if spacing := measures.figure(STATION_SPACING, X):
        notes.append(Note("station-spacing-read", f"The stations are {spacing:g} m apart, as the title says."))
        return numbers * spacing
    if "ap" in marks and "fp" in marks:
        bays = abs(numbers[marks.index("fp")] - numbers[marks.index("ap")])
    else:
        bays = np.floor(numbers.max()) * (np.floor(numbers.max()) in (10, 20) and 0 in numbers)
    if bays and (length := measures.figure(LENGTH, X)):
        notes.append(
            Inferred(
                "station-spacing-assumed",
                f"The stations are taken to divide the Lpp of {length:g} m into {bays:g} parts.",
            )
        )
        return numbers * length / bays
    raise InputError(
        "its stations are numbered but have no positions",
        "Give the spacing in metres with --frame-spacing. If the figures are positions, head them x",
    )


def _check_order(x: Array, cells: list[Cell]) -> None:
    steps = np.diff(x)
    for k in np.flatnonzero(~(steps * np.sign(np.median(steps)) > 0)):
        raise InputError(
            f"the stations {cells[k].text!r} and {cells[k + 1].text!r} are the same, or out of order",
            "List each once, in order along the ship",
            cells[k + 1].place,
        )
