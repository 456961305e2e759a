"""The butts that run all round the hull, and so divide it into courses."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from loftsman._arrays import Array, running_sum
from loftsman.plates.stock import clear_of_frames
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.rules import Rules

# The length of a strake is measured at so many levels.
_LEVELS = 48
# Round a blunt end a strake is far longer than the course. Beyond this ratio it gets butts of its own.
_MOST_STRETCH = 1.6
# A butt's skew is divided by its cosine, which is taken at no more than 45°: this is the square of that angle's sine.
_MOST_SKEW = 0.5
# A strake counts in a course if it is over this share of the course's length.
_IN_COURSE = 0.5
# The share of the strakes that must fit, as the rest are cheaper to divide than to shorten the whole course for.
_FITTING_SHARE = 0.93
# Outside a parallel body, this share of a plate's length is left for the strain of forming it.
_FORMING_ALLOWANCE = 0.003
# Of the stock's length: the least that is left for the last course.
_SHORTEST_COURSE = 0.25
# The length of a course is found in so many halvings.
_BISECTIONS = 14
# Of the stock's length. Courses are whole numbers of it, so that scatter in the offsets seldom moves a butt.
_STEP = 1 / 200
# A guard against rounding, so that a course of exactly the stock's length fits.
_ROUNDING = 1e-6


class CourseLengths:
    """How long the plates of a course would be, between any two values of x."""

    def __init__(self, flanks: Sequence[Sections], rules: Rules) -> None:
        tables = [_strake_tables(sections, rules) for sections in flanks]
        rates, self._skews = (np.hstack(columns) for columns in zip(*tables))
        self._x = flanks[0].x
        spacing = flanks[0].spacing
        self._edges = np.append(self._x - spacing / 2, self._x[-1] + spacing / 2)
        # (stations + 1, levels) how far along each strake it is to each of the edges between stations.
        self._distances = running_sum(spacing * rates.T).T

    def plate_length(self, aft: float, fore: float) -> float:
        """The length of stock, in metres, that nearly all the plates between these two values of x fit."""
        along = [_row_at(self._distances, self._edges, x) for x in (aft, fore)]
        skews = [_row_at(self._skews, self._x, x) for x in (aft, fore)]
        lengths = along[1] - along[0]
        present = lengths > _IN_COURSE * (fore - aft)
        # Ends that slant the same way both add to a plate's length, and so do ends that slant apart.
        lengths = (lengths + (np.abs(skews[0]) + np.abs(skews[1])) / 2)[present]
        return max(float(np.quantile(lengths, _FITTING_SHARE)) if len(lengths) else 0.0, fore - aft)


def _strake_tables(sections: Sections, rules: Rules) -> tuple[Array, Array]:
    """Two (stations, levels) tables, which are zero away from the shell.

    The first is the length of strake for each metre of x. The second is how far a transverse butt across one plate is
    off square, in metres along the strake.
    """
    stations = np.arange(len(sections.x))[:, None]
    levels = sections.top * (np.arange(_LEVELS) + 0.5) / _LEVELS
    present = sections.holds(stations, levels)
    forward, sines = sections.slants(stations, levels)
    rates = 1 / np.maximum(forward, 1 / _MOST_STRETCH) + _FORMING_ALLOWANCE * ~sections.parallel[:, None]
    width = min(rules.widest, sections.top)
    skews = width * (sines / np.sqrt(1 - np.minimum(sines**2, _MOST_SKEW)))
    levels_a_strake = max(round(_LEVELS * width / sections.top), 1)
    return rates * present, uniform_filter1d(skews * present, levels_a_strake, axis=1)


def _row_at(table: Array, places: Array, x: float) -> Array:
    """A table's row at x, by linear interpolation between the `places` of its rows."""
    index = np.interp(x, places, np.arange(len(places)))
    lower = min(int(index), len(places) - 2)
    return table[lower] + (index - lower) * (table[lower + 1] - table[lower])


def set_out_butts(lengths: CourseLengths, fixed: Sequence[float], rules: Rules) -> list[float]:
    """The x of each butt, with the `fixed` ones, which include the two ends of the shell."""
    butts = [fixed[0]]
    for aft, fore in zip(fixed, fixed[1:]):
        full = _full_courses(lengths, aft, fore, rules.longest, rules)
        butts += full if rules.suits_the_stock else _even_courses(lengths, aft, fore, len(full), rules)
    return butts


def _full_courses(lengths: CourseLengths, aft: float, fore: float, longest: float, rules: Rules) -> list[float]:
    """The fore end of each course, when each is as long as plates of this `longest` length allow."""
    ends = [aft]
    step = _STEP * rules.longest
    while lengths.plate_length(ends[-1], fore) > longest + _ROUNDING:
        start = ends[-1]
        room = max(fore - _SHORTEST_COURSE * longest, (start + fore) / 2)
        reach = min(_farthest_butt(lengths, start, fore, longest), room)
        end = start + step * np.floor((reach - start) / step + _ROUNDING)
        ends.append(_short_of_frames(end, start, rules.frames))
    return [*ends[1:], fore]


def _farthest_butt(lengths: CourseLengths, start: float, fore: float, longest: float) -> float:
    """By bisection, the x at which plates that begin at `start` have the `longest` length."""
    near = start + longest / 4
    far = min(start + longest, fore)
    if lengths.plate_length(start, far) > longest + _ROUNDING:
        for _ in range(_BISECTIONS):
            middle = (near + far) / 2
            near, far = (middle, far) if lengths.plate_length(start, middle) <= longest else (near, middle)
    return far


def _even_courses(lengths: CourseLengths, aft: float, fore: float, count: int, rules: Rules) -> list[float]:
    """The fore end of each of so many courses, whose plates are about equally long.

    They are equal in x where the hull allows it, since then no scatter in the offsets can move a butt.
    """
    even = [clear_of_frames(x, rules.frames) for x in np.linspace(aft, fore, count + 1)[1:-1].tolist()]
    courses = zip([aft, *even], [*even, fore])
    if all(start < end and lengths.plate_length(start, end) <= rules.longest for start, end in courses):
        return [*even, fore]
    # Otherwise, find the shortest plates that need no more courses.
    short, long = (fore - aft) / count, rules.longest
    for _ in range(_BISECTIONS // 2):
        middle = (short + long) / 2
        enough = len(_full_courses(lengths, aft, fore, middle, rules)) <= count
        short, long = (short, middle) if enough else (middle, long)
    return _full_courses(lengths, aft, fore, long, rules)


def _short_of_frames(x: float, start: float, frames: Array) -> float:
    """A butt moved aft until it is clear of the frames, unless that would halve its course."""
    clear = clear_of_frames(x, frames, way=-1)
    return float(clear) if clear - start > (x - start) / 2 else x
