"""Fairing all the seams at once, by least squares.

Each seam has an unknown level at each station. It bends sideways as little as it can, since a bowed plate wastes
stock (Pottmann et al., "Geodesic Patterns"). Limits on the strakes' widths are springs that act only when passed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

from loftsman._arrays import Array, cross2, dot, length, running_sum, unit
from loftsman.plates.straking.pattern.seams import Courses, Run, usable_width
from loftsman.plates.straking.rules import Rules

# The weight of each metre by which a seam misses: a guide, the keel strake's width, its place amidships, and the
# level that would keep the strakes even. Those that suit the stock may be less even.
_ON_GUIDE, _KEEL_WIDTH, _AMIDSHIPS, _EVEN = 300.0, 8.0, 3.0, {"even": 0.15, "standard": 0.06, "optimised": 0.06}
# The same for a strake that is too wide, too narrow or under its rule width, and for a seam that is near another weld.
_TOO_WIDE, _TOO_NARROW, _UNDER_RULE, _NEAR_WELD = 15.0, 4.0, 4.0, 6.0
# A strake should leave a little of the stock's width for the error of these tables, if it can. One that is within
# this share of half a sheet should keep to that. Either wish has this weight.
_COMFORTABLE, _NEARLY_HALF, _WIDER_THAN_WANTED = 0.985, 1.15, 2.0
# The same for each metre that it moves sideways between two stations of a parallel body.
_STRAIGHT = 300.0
# A curvature counts as the sag that it gives over this share of the stock's length, and a slope as its rise over this.
_BEND_LENGTH, _SLOPE_LENGTH = 0.3, 0.08
# A seam's true bend is used where it has over this much shell for each unit of level round it, and is under so many
# times as long as the stations are apart. Elsewhere it is at an edge, or is rounding a stem.
_ON_THE_SHELL, _BLUNT = 0.3, 2.0
_ROUNDS, _STEPS = 3, 7
# A seam that must cross a deck is free to do so over this many stations.
_CROSSING = 3
# Three bowed plates in a belt cost as much to halve as one more strake costs.
_BOWED = 0.34


@dataclass(frozen=True, eq=False)
class Faired:
    """A run's level at each of its stations."""

    stations: Array
    levels: Array


@dataclass(frozen=True, eq=False)
class _Strake:
    """One plate's course, its index there, and the unknowns of its two seams. An outer edge has none."""

    course: int
    index: int
    lower: Array | None
    upper: Array | None


class _System:
    """Weighted residuals, each linear in a few unknowns."""

    def __init__(self, count: int) -> None:
        self._count, self._rows = count, 0
        self._entries: list[tuple[Array, Array, Array]] = []
        self._residuals: list[Array] = []

    def add(self, residuals: Array, weights: Array | float, *terms: tuple[Array, Array | float]) -> None:
        rows = self._rows + np.arange(len(residuals))
        self._entries += [(rows, unknowns, np.broadcast_to(weights * rates, len(rows))) for unknowns, rates in terms]
        self._residuals.append(weights * residuals)
        self._rows += len(rows)

    def step(self) -> Array:
        rows, columns, rates = map(np.concatenate, zip(*self._entries))
        jacobian = coo_matrix((rates, (rows, columns)), (self._rows, self._count)).tocsr()
        return -spsolve((jacobian.T @ jacobian).tocsc(), jacobian.T @ np.concatenate(self._residuals))


class Fairing:
    """`edges` says at which stations the keel, and the sheer, bound the shell. `avoid` has each weld's levels."""

    def __init__(self, courses: Courses, edges: Array, avoid: Array, rules: Rules) -> None:
        self._courses, self._sections, self._rules = courses, courses.sections, rules
        self._edges, self._avoid = edges, avoid
        self._unknowns: dict[Run, Array] = {}
        tables = []
        for run in dict.fromkeys(run for row in courses.runs for run in row):
            tables.append(self._first_guess(run))
            self._unknowns[run] = sum(len(table[0]) for table in tables[:-1]) + np.arange(len(tables[-1][0]))
        self._stations, self._aims, self._weights = map(np.concatenate, zip(*tables))
        self._strakes = [
            _Strake(course, index, *(None if run is None else self._in_course(run, course) for run in pair))
            for course, row in enumerate(courses.runs)
            for index, pair in enumerate(zip([None, *row], [*row, None]))
            if row
        ]
        self._levels = self._aims.copy()

    def _first_guess(self, run: Run) -> tuple[Array, Array, Array]:
        """A run's stations, the level to aim for at each, and how much that matters."""
        courses, x = self._courses, self._sections.x
        first, last = min(run.levels), max(run.levels)
        stations = np.arange(max(courses.stations[first][0] - 1, 0), min(courses.stations[last][-1] + 2, len(x)))
        middles = [(courses.butts[course] + courses.butts[course + 1]) / 2 for course in sorted(run.levels)]
        aims = np.interp(x[stations], middles, [run.levels[course] for course in sorted(run.levels)])
        weights = np.full(len(stations), _EVEN[self._rules.layout.straking])
        start = int(np.searchsorted(courses.butts, x[courses.middle])) - 1
        if start in run.levels:
            aims[stations == courses.middle], weights[stations == courses.middle] = run.levels[start], _AMIDSHIPS
        for part in run.given:
            on_it = (x[stations] >= part.x[0]) & (x[stations] <= part.x[-1])
            aims[on_it] = np.interp(x[stations[on_it]], part.x, part.levels)
            weights[on_it] = _KEEL_WIDTH if part.tips is None else _ON_GUIDE
        return stations, aims, weights

    def _in_course(self, run: Run, course: int) -> Array:
        unknowns = self._unknowns[run]
        return unknowns[self._courses.stations[course] - self._stations[unknowns[0]]]

    def solve(self) -> dict[Run, Faired]:
        bows = np.zeros(len(self._strakes))
        held: list[tuple[Array, Array, Array]] = []
        halved = [self._measured(strake)[0] < _NEARLY_HALF * self._rules.half_sheet for strake in self._strakes]
        for round_ in range(_ROUNDS):
            limits = self._limits(bows, halved)
            for _ in range(_STEPS):
                system = _System(len(self._levels))
                self._add_fairness(system)
                self._add_limits(system, *limits)
                self._add_clearances(system, held)
                self._levels += 0.8 * system.step()
            bows = np.array([self._measured(strake)[1] for strake in self._strakes])
            held = held if round_ else self._sides_to_hold()
        return {run: Faired(self._stations[at], self._levels[at]) for run, at in self._unknowns.items()}

    def _add_fairness(self, system: _System) -> None:
        sections, levels, stations = self._sections, self._levels, self._stations
        system.add(levels - self._aims, self._weights, (np.arange(len(levels)), 1.0))
        aft = np.concatenate([unknowns[:-1] for unknowns in self._unknowns.values()])
        slope_weight = _SLOPE_LENGTH * self._rules.longest / sections.spacing
        system.add(levels[aft + 1] - levels[aft], slope_weight, (aft + 1, 1.0), (aft, -1.0))
        girths, rates = sections.girths(stations, levels), sections.widening(stations, levels)
        self._add_bending(system, rates)
        aft = aft[
            sections.parallel[stations[aft]] & sections.parallel[stations[aft + 1]] & (self._weights[aft] < _ON_GUIDE)
        ]
        system.add(girths[aft + 1] - girths[aft], _STRAIGHT, (aft + 1, rates[aft + 1]), (aft, -rates[aft]))

    def _add_bending(self, system: _System, rates: Array) -> None:
        """How far each point is sideways of the line between its neighbours. Off the shell, its level will do."""
        sections, levels, stations = self._sections, self._levels, self._stations
        inner = np.concatenate([unknowns[1:-1] for unknowns in self._unknowns.values()])
        three = inner + np.arange(-1, 2)[:, None]
        aft, here, fore = sections.points(stations, levels)[three]
        sideways = unit(np.cross(fore - aft, sections.normals(stations[inner], levels[inner])))
        stretches = length(fore - aft) / (2 * sections.spacing)
        sound = (sections.holds(stations, levels) & (rates > _ON_THE_SHELL))[three].all(axis=0) & (stretches < _BLUNT)
        sags = np.where(sound, dot(aft - 2 * here + fore, sideways), np.array([1, -2, 1]) @ levels[three])
        slopes = np.where(sound, rates[three], 1) * np.array([1, -2, 1])[:, None]
        weights = (_BEND_LENGTH * self._rules.longest / sections.spacing / np.where(sound, stretches, 1)) ** 2
        system.add(sags, weights, *zip(three, slopes))

    def _limits(self, bows: Array, halved: Sequence[bool]) -> tuple[Array, ...]:
        """For each strake at each station: its two unknowns, and its greatest, its wanted and its least width.

        An outer edge's unknown is -1.
        """
        rules, tables = self._rules, []
        for strake, bow, is_half in zip(self._strakes, bows, halved):
            stations = self._courses.stations[strake.course]
            none = np.full(len(stations), -1)
            least = np.full(len(stations), 1.5 * rules.least_width)
            if strake.lower is None:
                least = self._edges[0, stations] * rules.rule_width / 2
            elif strake.upper is None:
                least = self._edges[1, stations] * rules.rule_width
            most = np.full(len(stations), max(usable_width(rules) - bow, 0.7 * rules.widest))
            wanted = np.minimum(most, rules.half_sheet - bow) if is_half else _COMFORTABLE * most
            tables.append(
                (*(none if side is None else side for side in (strake.lower, strake.upper)), most, wanted, least)
            )
        return tuple(map(np.concatenate, zip(*tables)))

    def _add_limits(
        self, system: _System, lower: Array, upper: Array, most: Array, wanted: Array, least: Array
    ) -> None:
        sections, stations = self._sections, self._stations[np.maximum(lower, upper)]
        low, high = np.where(lower < 0, -np.inf, self._levels[lower]), np.where(upper < 0, np.inf, self._levels[upper])
        widths = sections.girths(stations, high) - sections.girths(stations, low)
        rates = [sections.widening(stations, level) for level in (low, high)]
        # A strake that runs out on the stem is meant to grow narrow.
        whole = ((lower < 0) | sections.holds(stations, low)) & ((upper < 0) | sections.holds(stations, high))
        narrow_weights = np.where((lower < 0) | (upper < 0), _UNDER_RULE, _TOO_NARROW) * whole * (widths < least)
        over_most, over_wanted = _TOO_WIDE * (widths > most - 1e-3), _WIDER_THAN_WANTED * (widths > wanted - 1e-3)
        for limit, weights in ((most, over_most), (wanted, over_wanted), (least, narrow_weights)):
            system.add(widths - limit, weights, (lower.clip(0), -rates[0]), (upper.clip(0), rates[1]))

    def overruns(self) -> dict[tuple[int, int], float]:
        """The strakes that will not fit the stock. One that is only too bowed counts less, as a butt will mend it."""
        found = {}
        for strake in self._strakes:
            width, bow = self._measured(strake)
            if width + bow > self._rules.widest:
                found[strake.course, strake.index] = 1.0 if width > self._rules.widest else _BOWED
        return found

    def _measured(self, strake: _Strake) -> tuple[float, float]:
        """Its greatest width, and how much its bow adds to that, from its middle line laid flat."""
        sections, stations = self._sections, self._courses.stations[strake.course]
        low = sections.girths(stations, np.array(-np.inf) if strake.lower is None else self._levels[strake.lower])
        high = sections.girths(stations, np.array(np.inf) if strake.upper is None else self._levels[strake.upper])
        present = (high - low > 0.5 * (high - low).max()) & np.append(True, np.diff(stations) > 0)
        if present.sum() < 3:
            return float((high - low).max()), 0.0
        stations, widths = stations[present], (high - low)[present]
        middles = sections.levels_at(stations, (low + high)[present] / 2)
        steps = np.diff(sections.points(stations, middles), axis=0)
        normals = sections.normals(stations, middles)[1:-1]
        turns = dot(np.cross(unit(steps[:-1]), unit(steps[1:])), normals)
        line = running_sum(length(steps) * np.exp(1j * running_sum(turns)))
        flat = np.column_stack([line.real, line.imag])
        offsets = cross2(unit(flat[-1]), flat)
        tilts = np.linspace(-1, 1, 21)[:, None] * np.ptp(widths) / 2 * np.linspace(0, 1, len(widths))
        spans = (offsets + tilts + widths / 2).max(axis=1) - (offsets + tilts - widths / 2).min(axis=1)
        return float(widths.max()), float(spans.min() - widths.max())

    def _sides_to_hold(self) -> list[tuple[Array, Array, Array]]:
        """For each seam and each weld that it comes near: its unknowns, the weld's girths, and the side to stay on."""
        sections, held = self._sections, []
        for unknowns in self._unknowns.values():
            for levels in self._avoid:
                passing = unknowns[
                    np.isfinite(levels[self._stations[unknowns]]) & (self._weights[unknowns] < _ON_GUIDE)
                ]
                stations = self._stations[passing]
                girths = sections.girths(stations, levels[stations])
                apart = sections.girths(stations, self._levels[passing]) - girths
                if np.abs(apart).min(initial=np.inf) < self._rules.least_width:
                    start = int(np.abs(stations - self._courses.middle).argmin())
                    held.append((passing, girths, _sides(apart, start, self._rules.least_width)))
        return held

    def _add_clearances(self, system: _System, held: Sequence[tuple[Array, Array, Array]]) -> None:
        for unknowns, girths, sides in held:
            stations, levels = self._stations[unknowns], self._levels[unknowns]
            short = sides * (self._sections.girths(stations, levels) - girths) - 1.1 * self._rules.weld_clearance
            rates = sides * self._sections.widening(stations, levels)
            system.add(short, _NEAR_WELD * (short < 1e-3) * np.abs(sides), (unknowns, rates))


def _sides(apart: Array, start: int, far: float) -> Array:
    """A seam stays on the side that it has at `start`, until it would be `far` over. Zero where it crosses."""
    sides = np.zeros(len(apart))
    for way, end in ((1, len(apart)), (-1, -1)):
        side = 1.0 if apart[start] > 0 else -1.0
        for at in range(start, end, way):
            sides[at] = side
            if side * apart[at] < -far:
                side = -side
                crossing = at - way * np.arange(_CROSSING)
                sides[crossing[(crossing - start) * way > 0]] = 0
    return sides
