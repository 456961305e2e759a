"""The butts that run all round the hull, and so divide it into courses."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from loftsman._arrays import Array, running_sum
from loftsman.plates.stock import clear_of_frames
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.rules import Rules

# Levels at which the length of a strake is measured.
_LEVELS = 48
# Round a blunt end a strake is far longer than the course. Beyond this ratio it gets butts of its own.
_MOST_STRETCH = 1.6
# The share of the strakes that must fit, as the rest are cheaper to divide than to shorten the whole course for.
_FITTING_SHARE = 0.93
# Outside a parallel body, this share of a plate's length is left for the strain of forming it.
_FORMING_ALLOWANCE = 0.003
# Of the stock's length: the least that is left for the last course.
_SHORTEST_COURSE = 0.25
_BISECTIONS = 14
# Of the stock's length. Courses are whole numbers of it, so that scatter in the offsets seldom moves a butt.
_STEP = 1 / 200


class Lengths:
    """How long the plates of a course would be, between any two values of x."""

    def __init__(self, flanks: Sequence[Sections], rules: Rules) -> None:
        tables = [_strake_tables(sections, rules) for sections in flanks]
        rates, self._skews = (np.hstack(columns) for columns in zip(*tables))
        self._x, spacing = flanks[0].x, flanks[0].spacing
        self._edges = np.append(self._x - spacing / 2, self._x[-1] + spacing / 2)
        self._along = running_sum(spacing * rates.T).T

    def of(self, aft: float, fore: float) -> float:
        along = [_row_at(self._along, self._edges, x) for x in (aft, fore)]
        skews = [_row_at(self._skews, self._x, x) for x in (aft, fore)]
        lengths = along[1] - along[0]
        present = lengths > 0.5 * (fore - aft)
        # Ends that slant the same way both add to a plate's length, and so do ends that slant apart.
        lengths = (lengths + (np.abs(skews[0]) + np.abs(skews[1])) / 2)[present]
        return max(float(np.quantile(lengths, _FITTING_SHARE)) if len(lengths) else 0.0, fore - aft)


def _strake_tables(sections: Sections, rules: Rules) -> tuple[Array, Array]:
    """(stations, levels) metres of strake for each of x, and how far a butt across one plate is off square."""
    stations, levels = np.arange(len(sections.x))[:, None], sections.top * (np.arange(_LEVELS) + 0.5) / _LEVELS
    present = sections.holds(stations, levels)
    forward, sines = sections.slants(stations, levels)
    rates = 1 / np.maximum(forward, 1 / _MOST_STRETCH) + _FORMING_ALLOWANCE * ~sections.parallel[:, None]
    width = min(rules.widest, sections.top)
    skews = width * (sines / np.sqrt(1 - np.minimum(sines**2, 0.5)))
    strake = max(round(_LEVELS * width / sections.top), 1)
    return rates * present, uniform_filter1d(skews * present, strake, axis=1)


def _row_at(table: Array, places: Array, x: float) -> Array:
    index = np.interp(x, places, np.arange(len(places)))
    lower = min(int(index), len(places) - 2)
    return table[lower] + (index - lower) * (table[lower + 1] - table[lower])


def set_out_butts(lengths: Lengths, fixed: Sequence[float], rules: Rules) -> list[float]:
    """The x of each butt, with the `fixed` ones, which include the two ends of the shell."""
    butts = [fixed[0]]
    for aft, fore in zip(fixed, fixed[1:]):
        full = _full_courses(lengths, aft, fore, rules.longest, rules)
        chosen = full if rules.suits_the_stock else _even_courses(lengths, aft, fore, len(full), rules)
        butts += chosen
    return butts


def _full_courses(lengths: Lengths, aft: float, fore: float, longest: float, rules: Rules) -> list[float]:
    """The fore end of each course, when each is as long as it may be."""
    ends = [aft]
    while lengths.of(ends[-1], fore) > longest + 1e-6:
        start = ends[-1]
        near, far = start + longest / 4, min(start + longest, fore)
        for _ in range(_BISECTIONS * (lengths.of(start, far) > longest + 1e-6)):
            middle = (near + far) / 2
            near, far = (middle, far) if lengths.of(start, middle) <= longest else (near, middle)
        reach = min(far, max(fore - _SHORTEST_COURSE * longest, (start + fore) / 2))
        step = _STEP * rules.longest
        ends.append(_short_of_frames(start + step * np.floor((reach - start) / step + 1e-6), start, rules.frames))
    return [*ends[1:], fore]


def _even_courses(lengths: Lengths, aft: float, fore: float, count: int, rules: Rules) -> list[float]:
    """Equal in x where the hull allows it, since then no scatter in the offsets can move a butt."""
    even = [clear_of_frames(x, rules.frames) for x in np.linspace(aft, fore, count + 1)[1:-1].tolist()]
    if all(start < end and lengths.of(start, end) <= rules.longest for start, end in zip([aft, *even], [*even, fore])):
        return [*even, fore]
    short, long = (fore - aft) / count, rules.longest
    for _ in range(_BISECTIONS // 2):
        middle = (short + long) / 2
        enough = len(_full_courses(lengths, aft, fore, middle, rules)) <= count
        short, long = (short, middle) if enough else (middle, long)
    return _full_courses(lengths, aft, fore, long, rules)


def _short_of_frames(x: float, start: float, frames: Array) -> float:
    clear = clear_of_frames(x, frames, way=-1)
    return float(clear) if clear - start > (x - start) / 2 else x
