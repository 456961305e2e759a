"""Scatter diagrams, roll decay records, and other programs' RAOs."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError, located
from loftsman.formats.tables.cells import is_nothing
from loftsman.formats.tables.grid import Cell
from loftsman.formats.text import plain
from loftsman.formats.transport.columns import figures, read_rows
from loftsman.transport.motions.damping import Decay
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.seas.climate import Scatter
from loftsman.transport.seas.spectra import Period
from loftsman.transport.settings import Raos
from loftsman.transport.waves import MOTIONS

# The names that a scatter diagram may give to its period, and the kind that each is.
_PERIOD_KINDS: dict[str, Period] = {"tz": "tz", "t02": "tz", "tm02": "tz", "tp": "tp", "te": "te", "t0m1": "te"}
_PERIOD_KINDS |= dict.fromkeys(("t1", "t01", "tm01"), "t1")
# Its first cell, such as "Hs/Tz".
_CORNER = re.compile(rf"hs\b.*?\b({'|'.join(_PERIOD_KINDS)})\b")
_TOTALS = ("sum", "total", "all")
_RAO_COLUMNS = [name + suffix for name in MOTIONS for suffix in ("", " phase")]
# A scatter diagram's heights and periods are over this, in metres or seconds. It has at most so many of each.
_LEAST_CLASS = 0.01
_MOST_CLASSES = 80
# The least frequency in rad/s, or period in seconds, that counts as positive.
_LEAST_POSITIVE = 1e-3
# Phases that are all under this, a little over 2π, are in radians and not in degrees.
_MOST_IN_RADIANS = 7
# The sizes of an RAO table that are taken.
_FEWEST_FREQUENCIES, _MOST_FREQUENCIES = 5, 1000
_MOST_HEADINGS = 361


def read_scatter(path: Path) -> Scatter:
    """A scatter diagram with a row for each height and a column for each period. Any totals are left out."""
    layout = "Head it with Hs/Tz, Hs/Tp, Hs/T1 or Hs/Te and the periods, and begin each row with its height"
    with located(path):
        rows = read_rows(path, lambda words: bool(_CORNER.match(words[0])), layout)
        columns = [column for column, cell in enumerate(rows[0]) if plain(cell.text) not in _TOTALS]
        head, *body = ([row[column] for column in columns] for row in rows if plain(row[0].text) not in _TOTALS)
        heights = figures([row[0] for row in body], "a height")
        periods = figures(head[1:], "a period")
        cells = [replace(cell, text="0") if is_nothing(cell.text) else cell for row in body for cell in row[1:]]
        counts = figures(cells, "a count").reshape(len(heights), len(periods))
        if not counts.any() or counts.min() < 0:
            raise InputError("a count is negative, or all are zero", "Give how often each sea is met")
        _check_classes("heights", heights, most=35)
        _check_classes("periods", periods, most=40)
        corner = _CORNER.match(plain(head[0].text))
        assert corner
        down, across = heights.argsort(), periods.argsort()
        shares = counts[down][:, across] / counts.sum()
        return Scatter(heights[down], periods[across], _PERIOD_KINDS[corner[1]], shares)


def _check_classes(name: str, values: Array, most: float) -> None:
    in_range = _LEAST_CLASS < values.min() <= values.max() <= most
    if not in_range or not len(set(values)) == len(values) <= _MOST_CLASSES:
        raise InputError(
            f"its {name} are not up to {_MOST_CLASSES} different values between 0 and {most}",
            "Give the middle of each class, in metres and seconds",
        )


def read_decay(path: Path) -> Decay:
    """The damping in a record of free roll. Its angles are in degrees, unless their heading says radians."""
    with located(path):
        columns = _columns_by_name(path, {"time", "roll"}, "Head its columns as time and roll, in seconds and degrees")
        times = _column_figures(columns, "time")
        angles = _column_figures(columns, "roll")
        if len(set(times)) < len(times):
            raise InputError("a time comes twice", "Give one record")
        if "rad" not in plain(columns["roll"][0].text):
            angles = np.radians(angles)
        if np.abs(angles).max() > 1:
            raise InputError("it rolls by over 57°", "Give the angles in degrees")
        return Decay.of(angles[times.argsort()])


def read_raos(path: Path, given: Raos) -> RaoTable:
    """A table with a row for each heading and frequency, turned from the `given` conventions to Loftsman's."""
    layout = "Head its columns as heading, omega or period, surge, surge_phase, and so on to yaw_phase"
    with located(path):
        columns = _columns_by_name(path, {"heading"}, layout)
        axis = "omega" if "omega" in columns else "period"
        if missing := [name for name in (axis, *_RAO_COLUMNS) if name not in columns]:
            raise InputError(f"it has no column for {missing[0]}", layout)
        heading = _column_figures(columns, "heading")
        omega_or_period = _column_figures(columns, axis)
        rao_columns = [_column_figures(columns, name) for name in _RAO_COLUMNS]
        amplitudes = np.array(rao_columns[::2]).T
        phases = np.array(rao_columns[1::2]).T

        wrong_rows = np.flatnonzero((omega_or_period < _LEAST_POSITIVE) | (amplitudes.min(axis=1) < 0))
        if len(wrong_rows):
            place = f"line {columns[axis][wrong_rows[0] + 1].line}"
            raise InputError(f"the {axis} is not positive, or an amplitude is negative", "Correct it", place)
        if "hz" in plain(columns[axis][0].text):
            raise InputError("its frequencies are in hertz", "Give `omega` in rad/s, or `period` in seconds")
        if np.abs(phases).max() < _MOST_IN_RADIANS:
            raise InputError("its phases are all under 7°", "Give them in degrees")

        if given.angles == "degrees":
            amplitudes[:, 3:] *= np.pi / 180
        values = amplitudes * np.exp((1j if given.phase == "lead" else -1j) * np.radians(phases))
        omega = omega_or_period if axis == "omega" else 2 * np.pi / omega_or_period
        return _as_grid(heading, omega, values, given)


def _as_grid(heading: Array, omega: Array, values: Array, given: Raos) -> RaoTable:
    """From rows in any order. Each pair of a heading and a frequency must come just once."""
    headings, row = np.unique(heading, return_inverse=True)
    frequencies, column = np.unique(omega, return_inverse=True)
    if not _FEWEST_FREQUENCIES <= len(frequencies) <= _MOST_FREQUENCIES or len(headings) > _MOST_HEADINGS:
        raise InputError("it has too few or too many rows", "Give 5 to 1,000 frequencies, at up to 361 headings")
    counts = np.zeros((len(headings), len(frequencies)), int)
    np.add.at(counts, (row, column), 1)
    wrong = np.argwhere(counts != 1)
    if len(wrong):
        wrong_row, wrong_column = wrong[0]
        where = f"heading {headings[wrong_row]:g}° at {frequencies[wrong_column]:.4g} rad/s"
        cause = "comes twice" if counts[wrong_row, wrong_column] else "is missing"
        raise InputError(f"{where} {cause}", "Give one speed, with the same frequencies at every heading")
    grid = np.zeros((*counts.shape, 6), complex)
    grid[row, column] = values
    return RaoTable(frequencies, np.radians(headings + 180 - given.head_seas), grid, np.array(given.point))


def _columns_by_name(path: Path, needed: set[str], layout: str) -> dict[str, list[Cell]]:
    """Each column with its heading, by its name without any unit."""

    def name_of(words: str) -> str:
        return re.sub(r" ?[(\[].*", "", plain(words)).replace("-", " ")

    rows = read_rows(path, lambda words: needed <= set(map(name_of, words)), layout)
    columns: dict[str, list[Cell]] = {}
    for column in zip(*rows):
        name = name_of(column[0].text)
        if name and name in columns:
            raise InputError(f"the column {name!r:.60} comes twice", "Remove one", column[0].place)
        columns[name] = list(column)
    return columns


def _column_figures(columns: dict[str, list[Cell]], name: str) -> Array:
    return figures(columns[name][1:], f"the {name}")
