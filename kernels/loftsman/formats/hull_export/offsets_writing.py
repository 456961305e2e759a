"""A hull as a table of offsets: each frame's points from the keel up, which carry any shape."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Union

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Note
from loftsman.formats.hull_export.written_frames import round_step, written_frames
from loftsman.formats.tables.reading import FOR_REFERENCE
from loftsman.geometry.hull import Hull
from loftsman.geometry.section import Section

Row = list[Union[str, float, None]]
# Of a metre.
_DECIMALS = 6
# The hull's depth is at least so many steps between waterlines.
_FEWEST_WATERLINES = 12
# In steps. A waterline that misses the keel or the deck by less than this is still listed.
_NEAR_MISS = 1e-3
# In metres. A point this near to a waterline is on it.
_ON_WATERLINE = 1e-5


def write_offsets(hull: Hull, path: Path, spacing: float | None = None) -> list[Note]:
    """Write .csv or .xlsx, in ship axes and metres. With a `spacing`, the frames stand at multiples of it."""
    notes: list[Note] = []
    frames = written_frames(hull, spacing, notes)
    notes.append(
        Note(
            "offsets-written", f"Coordinates are the hull's own, in metres. The baseline is at z = {hull.baseline:g} m."
        )
    )
    rows = _point_rows(frames, hull.baseline)
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, {"Offsets": rows, "Half-breadths": _waterline_rows(frames, hull.baseline)})
        notes.append(
            Note(
                "half-breadths-written",
                "The sheet Half-breadths has the same frames at even waterlines. It is not read back.",
            )
        )
    else:
        with path.open("w", newline="", encoding="ascii") as file:
            csv.writer(file).writerows(map(_csv_row, rows))
    if hull.seams or hull.butts:
        notes.append(Note("welds-unwritten", "A table does not carry the seams and butts."))
    return notes


def _csv_row(row: Row) -> Row:
    return [f"{cell:.{_DECIMALS}f}" if isinstance(cell, float) else cell for cell in row]


def _point_rows(frames: list[Section], baseline: float) -> list[Row]:
    """The table that is read back: a row for each point of each frame."""
    rows: list[Row] = [
        ["Offsets of the port side from the keel up"],
        [f"Baseline at z = {baseline:.{_DECIMALS}f} m"],
        ["frame", "x (m)", "y (m)", "z (m)", "knuckle"],
    ]
    for frame in frames:
        for k, point in enumerate(frame.points):
            place = (np.round([frame.x, *point], _DECIMALS) + 0.0).tolist()
            rows.append([frame.name, *place, "yes" if k in (frame.knuckles or ()) else None])
    return rows


def _waterline_rows(frames: list[Section], baseline: float) -> list[Row]:
    """The table for people: a row for each frame, with its half-breadths at round heights above the baseline."""
    heights = np.concatenate([frame.points[:, 1] for frame in frames]) - baseline
    step = round_step(np.ptp(heights) / _FEWEST_WATERLINES)
    levels = np.arange(np.ceil(heights.min() / step - _NEAR_MISS), heights.max() / step + _NEAR_MISS) * step + 0.0
    names = [f"WL {level:g} m" for level in levels]
    rows: list[Row] = [
        [f"{FOR_REFERENCE}: half-breadths in m, at heights above the baseline"],
        ["Frame", "x (m)", "Keel height", *names, "Deck half-breadth", "Deck height"],
    ]
    for frame in frames:
        points = frame.points - [0, baseline]
        cells = [frame.x, points[0, 1], *(_widest(points, level) for level in levels), *points[-1]]
        rows.append([frame.name, *(None if np.isnan(cell) else round(float(cell), 4) + 0.0 for cell in cells)])
    return rows


def _widest(points: Array, level: float) -> float:
    """The greatest half-breadth at a height, or NaN."""
    y = points[:, 0]
    above = points[:, 1] - level
    k = np.flatnonzero(above[:-1] * above[1:] < 0)
    crossings = y[k] + (y[k + 1] - y[k]) * above[k] / (above[k] - above[k + 1])
    found = np.append(crossings, y[np.abs(above) < _ON_WATERLINE])
    return float(found.max()) if len(found) else np.nan


def _write_workbook(path: Path, sheets: dict[str, list[Row]]) -> None:
    # It is slow to import.
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
