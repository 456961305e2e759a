"""Fairing all the seams at once, by least squares.

Each seam has an unknown level at each station. It bends sideways as little as it can, since a bowed plate wastes
stock (Pottmann et al., "Geodesic Patterns"). Limits on the strakes' widths are springs that act only when passed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array, cross2, dot, length, running_sum, unit
from loftsman.plates.straking.pattern.known_lines import Run
from loftsman.plates.straking.pattern.least_squares import LeastSquares
from loftsman.plates.straking.pattern.seams import Courses
from loftsman.plates.straking.rules import Rules

# The weight of each metre by which a seam misses a guide, the keel strake's width, and its place amidships.
_ON_GUIDE, _KEEL_WIDTH, _AMIDSHIPS = 300.0, 8.0, 3.0
# The same for the level that would keep the strakes even. Strakes that suit the stock may be less even.
_EVEN = {"even": 0.15, "standard": 0.06, "optimised": 0.06}
# The same for a strake that is too wide, too narrow or under its rule width, and for a seam that is near another weld.
_TOO_WIDE, _TOO_NARROW, _UNDER_RULE, _NEAR_WELD = 15.0, 4.0, 4.0, 6.0
# The same for each metre that a seam moves sideways between two stations of a parallel body.
_STRAIGHT = 300.0
# A strake should keep to this share of its greatest width, to leave a little for the error of these tables. One that
# is under so many half sheets wide should keep to half a sheet.
_COMFORTABLE, _NEARLY_HALF = 0.985, 1.15
# The weight of each metre by which it is wider than that.
_WIDER_THAN_WANTED = 2.0
# In least widths: an inner strake is too narrow under this.
_NARROWEST_STRAKE = 1.5
# Of the stock's width. A strake may be this wide, however much it is bowed.
_ALWAYS_ALLOWED = 0.7
# A seam is held so many clearances from a deck or a longitudinal, since a spring gives a little.
_CLEARANCES = 1.1
# In metres. A spring acts from this far before its limit, so that it still holds a seam that has just reached it.
_SPRING_MARGIN = 1e-3
# A curvature counts as the sag that it gives over this share of the stock's length, and a slope as its rise over this.
_BEND_LENGTH, _SLOPE_LENGTH = 0.3, 0.08
# A seam's true bend is used where it has over this much shell for each unit of level round it, and is under so many
# times as long as the stations are apart. Elsewhere it is at an edge, or is rounding a stem.
_ON_THE_SHELL, _BLUNT = 0.3, 2.0
# The bows are measured so many times. Each time there are so many Gauss-Newton steps, of this share of the full step.
_ROUNDS, _STEPS, _DAMPING = 3, 7, 0.8
# A seam that must cross a deck is free to do so over this many stations.
_CROSSING = 3
# A strake's bow is measured where it has over this share of its greatest width.
_FULL_WIDTH = 0.5
# Three bowed plates in a belt cost as much to halve as one more strake costs.
_BOWED = 0.34
_SECOND_DIFFERENCE = np.array([1, -2, 1])


@dataclass(frozen=True, eq=False)
class FairLevels:
    """A run's level at each of its stations."""

    stations: Array
    levels: Array


@dataclass(frozen=True, eq=False)
class _Strake:
    """A strake within one course.

    Attributes:
        index: Its place in the course, from the keel.
        lower, upper: The unknowns of its two seams, at the course's stations. None for an edge of the shell.
    """

    course: int
    index: int
    lower: Array | None
    upper: Array | None


class _WidthLimits(NamedTuple):
    """One entry for each strake at each of its stations.

    Attributes:
        lower, upper: The unknowns of its two seams, or -1 for an edge of the shell.
        most, wanted, least: Its greatest, its preferred and its least width, in metres.
    """

    lower: Array
    upper: Array
    most: Array
    wanted: Array
    least: Array


class _Clearance(NamedTuple):
    """A seam that is held clear of a deck or a longitudinal.

    Attributes:
        unknowns: The seam's, where the two are alongside.
        girths: The deck's or the longitudinal's, at the same stations.
        sides: 1 where the seam is to stay above it, -1 below it, and 0 where it is free to cross.
    """

    unknowns: Array
    girths: Array
    sides: Array


class Fairing:
    """The levels of all the runs of one flank. An "unknown" is an index into the one array that holds them.

    Args:
        edges: (2, stations) whether the keel, and whether the sheer, bounds the shell at each station.
        avoid: (lines, stations) the level of each deck and longitudinal, or not a number where it is absent.
    """

    def __init__(self, courses: Courses, edges: Array, avoid: Array, rules: Rules) -> None:
        self._courses = courses
        self._sections = courses.sections
        self._rules = rules
        self._edges = edges
        self._avoid = avoid
        self._unknowns: dict[Run, Array] = {}
        guesses, count = [], 0
        for run in dict.fromkeys(run for row in courses.runs for run in row):
            stations, aims, weights = self._first_guess(run)
            guesses.append((stations, aims, weights))
            self._unknowns[run] = count + np.arange(len(stations))
            count += len(stations)
        self._stations, self._aims, self._weights = map(np.concatenate, zip(*guesses))
        self._levels = self._aims.copy()
        self._strakes: list[_Strake] = []
        for course, row in enumerate(courses.runs):
            if row:
                seams = [None, *(self._in_course(run, course) for run in row), None]
                self._strakes += [_Strake(course, index, *pair) for index, pair in enumerate(zip(seams, seams[1:]))]

    def _first_guess(self, run: Run) -> tuple[Array, Array, Array]:
        """A run's stations, the level to aim for at each, and how much that matters."""
        courses = self._courses
        x = self._sections.x
        in_courses = sorted(run.levels)
        # It has one more station beyond each end.
        first = max(courses.stations[in_courses[0]][0] - 1, 0)
        stop = min(courses.stations[in_courses[-1]][-1] + 2, len(x))
        stations = np.arange(first, stop)
        middles = [(courses.butts[course] + courses.butts[course + 1]) / 2 for course in in_courses]
        aims = np.interp(x[stations], middles, [run.levels[course] for course in in_courses])
        weights = np.full(len(stations), _EVEN[self._rules.layout.straking])
        midship_course = int(np.searchsorted(courses.butts, x[courses.middle])) - 1
        if midship_course in run.levels:
            aims[stations == courses.middle] = run.levels[midship_course]
            weights[stations == courses.middle] = _AMIDSHIPS
        for part in run.given:
            on_it = (x[stations] >= part.x[0]) & (x[stations] <= part.x[-1])
            aims[on_it] = np.interp(x[stations[on_it]], part.x, part.levels)
            weights[on_it] = _KEEL_WIDTH if part.tips is None else _ON_GUIDE
        return stations, aims, weights

    def _in_course(self, run: Run, course: int) -> Array:
        """A run's unknowns at the stations of one course."""
        unknowns = self._unknowns[run]
        return unknowns[self._courses.stations[course] - self._stations[unknowns[0]]]

    def solve(self) -> dict[Run, FairLevels]:
        """Fair the runs. The first round leaves out the bows and the clearances, which depend on its result."""
        bows = np.zeros(len(self._strakes))
        held: list[_Clearance] = []
        halved = [self._width_and_bow(strake)[0] < _NEARLY_HALF * self._rules.half_sheet for strake in self._strakes]
        for round_ in range(_ROUNDS):
            limits = self._limits(bows, halved)
            for _ in range(_STEPS):
                system = LeastSquares(len(self._levels))
                self._add_fairness(system)
                self._add_limits(system, limits)
                self._add_clearances(system, held)
                self._levels += _DAMPING * system.step()
            bows = np.array([self._width_and_bow(strake)[1] for strake in self._strakes])
            if round_ == 0:
                held = self._sides_to_hold()
        return {
            run: FairLevels(self._stations[unknowns], self._levels[unknowns])
            for run, unknowns in self._unknowns.items()
        }

    def _add_fairness(self, system: LeastSquares) -> None:
        """Each seam keeps near its aims, changes level slowly, bends little, and is straight in a parallel body."""
        sections, levels, stations = self._sections, self._levels, self._stations
        system.add(levels - self._aims, self._weights, (np.arange(len(levels)), 1.0))
        aft = np.concatenate([unknowns[:-1] for unknowns in self._unknowns.values()])
        slope_weight = _SLOPE_LENGTH * self._rules.longest / sections.spacing
        system.add(levels[aft + 1] - levels[aft], slope_weight, (aft + 1, 1.0), (aft, -1.0))
        girths = sections.girths(stations, levels)
        rates = sections.widening(stations, levels)
        self._add_bending(system, rates)
        is_parallel = sections.parallel[stations[aft]] & sections.parallel[stations[aft + 1]]
        aft = aft[is_parallel & (self._weights[aft] < _ON_GUIDE)]
        system.add(girths[aft + 1] - girths[aft], _STRAIGHT, (aft + 1, rates[aft + 1]), (aft, -rates[aft]))

    def _add_bending(self, system: LeastSquares, rates: Array) -> None:
        """Each point keeps near the line between its two neighbours. Off the shell, its level is kept so instead."""
        sections, levels, stations = self._sections, self._levels, self._stations
        inner = np.concatenate([unknowns[1:-1] for unknowns in self._unknowns.values()])
        triples = inner + np.arange(-1, 2)[:, None]
        aft, here, fore = sections.points(stations, levels)[triples]
        sideways = unit(np.cross(fore - aft, sections.normals(stations[inner], levels[inner])))
        stretches = length(fore - aft) / (2 * sections.spacing)
        on_shell = sections.holds(stations, levels) & (rates > _ON_THE_SHELL)
        sound = on_shell[triples].all(axis=0) & (stretches < _BLUNT)
        sags = np.where(sound, dot(aft - 2 * here + fore, sideways), _SECOND_DIFFERENCE @ levels[triples])
        slopes = np.where(sound, rates[triples], 1) * _SECOND_DIFFERENCE[:, None]
        weights = (_BEND_LENGTH * self._rules.longest / sections.spacing / np.where(sound, stretches, 1)) ** 2
        system.add(sags, weights, *zip(triples, slopes))

    def _limits(self, bows: Array, halved: Sequence[bool]) -> _WidthLimits:
        """The widths that the strakes may have, given each one's bow, and whether it is to be of half a sheet."""
        rules = self._rules
        tables = []
        for strake, bow, is_half in zip(self._strakes, bows, halved):
            stations = self._courses.stations[strake.course]
            no_seam = np.full(len(stations), -1)
            lower = no_seam if strake.lower is None else strake.lower
            upper = no_seam if strake.upper is None else strake.upper
            least = np.full(len(stations), _NARROWEST_STRAKE * rules.least_width)
            if strake.lower is None:
                # Half of the keel strake is on the other side.
                least = self._edges[0, stations] * rules.rule_width / 2
            elif strake.upper is None:
                least = self._edges[1, stations] * rules.rule_width
            most = np.full(len(stations), max(rules.usable_width - bow, _ALWAYS_ALLOWED * rules.widest))
            wanted = np.minimum(most, rules.half_sheet - bow) if is_half else _COMFORTABLE * most
            tables.append((lower, upper, most, wanted, least))
        return _WidthLimits(*map(np.concatenate, zip(*tables)))

    def _add_limits(self, system: LeastSquares, limits: _WidthLimits) -> None:
        """A spring for each limit on a width, which has no weight unless that limit is reached."""
        lower, upper, most, wanted, least = limits
        sections = self._sections
        stations = self._stations[np.maximum(lower, upper)]
        low = np.where(lower < 0, -np.inf, self._levels[lower])
        high = np.where(upper < 0, np.inf, self._levels[upper])
        widths = sections.girths(stations, high) - sections.girths(stations, low)
        rates = [sections.widening(stations, level) for level in (low, high)]
        # A strake that runs out on the stem is meant to grow narrow.
        whole = ((lower < 0) | sections.holds(stations, low)) & ((upper < 0) | sections.holds(stations, high))
        under_least = np.where((lower < 0) | (upper < 0), _UNDER_RULE, _TOO_NARROW) * whole * (widths < least)
        over_most = _TOO_WIDE * (widths > most - _SPRING_MARGIN)
        over_wanted = _WIDER_THAN_WANTED * (widths > wanted - _SPRING_MARGIN)
        for limit, weights in ((most, over_most), (wanted, over_wanted), (least, under_least)):
            system.add(widths - limit, weights, (lower.clip(0), -rates[0]), (upper.clip(0), rates[1]))

    def overruns(self) -> dict[tuple[int, int], float]:
        """The strakes that will not fit the stock, by course and index, and how much each counts.

        One that is only too bowed counts less, as a butt will mend it.
        """
        found = {}
        for strake in self._strakes:
            width, bow = self._width_and_bow(strake)
            if width + bow > self._rules.widest:
                found[strake.course, strake.index] = 1.0 if width > self._rules.widest else _BOWED
        return found

    def _width_and_bow(self, strake: _Strake) -> tuple[float, float]:
        """A strake's greatest width, and how much its bow adds to the width of stock that it needs, in metres."""
        sections = self._sections
        stations = self._courses.stations[strake.course]
        low = sections.girths(stations, np.array(-np.inf) if strake.lower is None else self._levels[strake.lower])
        high = sections.girths(stations, np.array(np.inf) if strake.upper is None else self._levels[strake.upper])
        widths = high - low
        present = (widths > _FULL_WIDTH * widths.max()) & np.append(True, np.diff(stations) > 0)
        if present.sum() < 3:
            return float(widths.max()), 0.0
        stations, widths = stations[present], widths[present]
        middles = sections.levels_at(stations, (low + high)[present] / 2)
        offsets = _flat_offsets(sections.points(stations, middles), sections.normals(stations, middles))
        # The plate may lie a little aslant on the stock, if it tapers.
        tilts = np.linspace(-1, 1, 21)[:, None] * np.ptp(widths) / 2 * np.linspace(0, 1, len(widths))
        spans = (offsets + tilts + widths / 2).max(axis=1) - (offsets + tilts - widths / 2).min(axis=1)
        return float(widths.max()), float(spans.min() - widths.max())

    def _sides_to_hold(self) -> list[_Clearance]:
        """A clearance for each seam and each deck or longitudinal that it comes near."""
        sections = self._sections
        held = []
        for unknowns in self._unknowns.values():
            for levels in self._avoid:
                is_free = self._weights[unknowns] < _ON_GUIDE
                passing = unknowns[np.isfinite(levels[self._stations[unknowns]]) & is_free]
                stations = self._stations[passing]
                girths = sections.girths(stations, levels[stations])
                apart = sections.girths(stations, self._levels[passing]) - girths
                if np.abs(apart).min(initial=np.inf) < self._rules.least_width:
                    start = int(np.abs(stations - self._courses.middle).argmin())
                    held.append(_Clearance(passing, girths, _sides(apart, start, self._rules.least_width)))
        return held

    def _add_clearances(self, system: LeastSquares, held: Sequence[_Clearance]) -> None:
        for unknowns, girths, sides in held:
            stations, levels = self._stations[unknowns], self._levels[unknowns]
            apart = sides * (self._sections.girths(stations, levels) - girths)
            spare = apart - _CLEARANCES * self._rules.weld_clearance
            rates = sides * self._sections.widening(stations, levels)
            system.add(spare, _NEAR_WELD * (spare < _SPRING_MARGIN) * np.abs(sides), (unknowns, rates))


def _flat_offsets(points: Array, normals: Array) -> Array:
    """How far each point of a line on the shell lies to one side of the line's chord, once it is laid flat."""
    steps = np.diff(points, axis=0)
    turns = dot(np.cross(unit(steps[:-1]), unit(steps[1:])), normals[1:-1])
    line = running_sum(length(steps) * np.exp(1j * running_sum(turns)))
    flat = np.column_stack([line.real, line.imag])
    return cross2(unit(flat[-1]), flat)


def _sides(apart: Array, start: int, far: float) -> Array:
    """The side of a line on which a seam is to stay at each station, given how far `apart` they are.

    It keeps the side that it has at `start`, until it would be `far` over. The side is zero where it crosses.
    """
    sides = np.zeros(len(apart))
    for way, end in ((1, len(apart)), (-1, -1)):
        side = 1.0 if apart[start] > 0 else -1.0
        for station in range(start, end, way):
            sides[station] = side
            if side * apart[station] < -far:
                side = -side
                crossing = station - way * np.arange(_CROSSING)
                sides[crossing[(crossing - start) * way > 0]] = 0
    return sides
