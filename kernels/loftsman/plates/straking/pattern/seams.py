"""Which seams each course has. They are carried out from amidships, and are dropped or added only at butts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.pattern.known_lines import Run
from loftsman.plates.straking.pattern.midship import divide_girth
from loftsman.plates.straking.rules import Rules

# A belt is measured at so many levels.
_SHARES = np.linspace(0, 1, 49)
# Fairing takes out some of a strake's bow, and no more than this share of the stock's width is allowed for the rest.
_BOW_LEFT, _MOST_BOW = 0.6, 0.08
# Even strakes are dropped only when the rest then have this share of their width to spare, so that they bend less.
_EVEN_SPARE = 0.04
# In the last course it saves little to drop a strake, so that waits until they have this much.
_LAST_SPARE = 0.8
# A seam is added only when the strakes would have less than this share of their width to spare.
_TIGHTEST_FIT = 0.02
# A seam is not dropped if it would be needed again within so many courses.
_LOOK_AHEAD = 2
# Of the stock's width: a seam that arrives this near to where a guide begins turns to meet it.
_LINK_REACH = 0.4
# Of a belt's girth. A hull loses its girth in the bottom, so that is where a strake is dropped.
_DROP_NEAR = 0.35
# In strakes: what it costs to drop a seam that is a whole belt's girth away from there.
_DROP_ELSEWHERE = 0.3


@dataclass(frozen=True, eq=False)
class _Belt:
    """One belt of one course.

    Attributes:
        levels: (stations, shares) the level at each of `_SHARES`, from its lower bound to its upper.
        strakes: How many strakes of the stock's width lie below each share, if the seams keep their levels.
        fewest: The fewest strakes that will do, if the seams may move.
    """

    levels: Array
    strakes: Array
    fewest: int

    def strakes_below(self, levels: Array, station: int) -> Array:
        return np.interp(levels, self.levels[station], self.strakes)

    def share_out(self, count: int, station: int, rules: Rules) -> Array:
        """The levels of the seams between so many strakes. They are equal, unless one can be of half a sheet."""
        parts = np.ones(count)
        half = rules.half_sheet / rules.widest
        if count > 1 and half and count - 1 < self.strakes[-1] < count - 1 + half:
            parts[int(_DROP_NEAR * count)] = half
        return np.interp(self.strakes[-1] * np.cumsum(parts)[:-1] / parts.sum(), self.strakes, self.levels[station])


def course_stations(sections: Sections, aft: float, fore: float) -> Array:
    """The indices of the stations in a course, or of the two nearest if it is too short to have them."""
    first, last = np.searchsorted(sections.x, [aft, fore])
    first = min(first, last - 1)
    return np.arange(first, max(last, first + 2)).clip(0, len(sections.x) - 1)


class Courses:
    """The seams of a flank, course by course.

    In its methods, `way` is -1 when working aft from amidships, and 1 when working forward. The "bounds" of a course
    are the runs that are known in it, and so part its belts.

    Attributes:
        butts: The x of each course's ends, from aft.
        middle: The station from which the seams are carried out.
        stations: Those of each course.
        runs: Those of each course, from the keel up.
    """

    def __init__(
        self,
        sections: Sections,
        butts: Sequence[float],
        given: Sequence[Run],
        middle: int,
        avoid: Array,
        least: Mapping[tuple[int, int], int],
        rules: Rules,
    ) -> None:
        """`avoid` has the levels of the decks and longitudinals at the middle station.

        `least` gives some belts, by their course and their index in it, a least count of strakes.
        """
        self._least = least
        self._rules = rules
        self.sections = sections
        self.butts = butts
        self.middle = middle
        self.stations = [course_stations(sections, aft, fore) for aft, fore in zip(butts, butts[1:])]
        self._bounds = [self._bounds_in(course, given) for course in range(len(self.stations))]
        self._belts = [self._belts_in(course) for course in range(len(self.stations))]
        self.runs: list[list[Run]] = [[] for _ in self.stations]

        first = int(np.searchsorted(butts, sections.x[middle]).clip(1, len(self.stations))) - 1
        self._divide_midship(first, avoid)
        for way, end in ((-1, -1), (1, len(self.stations))):
            for course in range(first + way, end, way):
                self._carry_on(course, way)

    def _bounds_in(self, course: int, given: Sequence[Run]) -> list[Run]:
        aft, fore = self.butts[course : course + 2]
        present = [run for run in given if run.is_given_between(aft, fore, self._rules.overshoot)]
        x = self.sections.x[self.stations[course]]
        return sorted(present, key=lambda run: float(run.given_levels(x).mean()))

    def _belts_in(self, course: int) -> list[_Belt]:
        """The belts of a course from the keel up, each measured for the strakes that it needs."""
        sections, stations, rules = self.sections, self.stations[course], self._rules
        x = sections.x[stations]
        lowest = np.full(len(x), np.fmin.reduce(sections.lowest[stations], initial=sections.top))
        highest = np.full(len(x), np.fmax.reduce(sections.highest[stations], initial=0))
        edges = np.maximum.accumulate([lowest, *(run.given_levels(x) for run in self._bounds[course]), highest])
        span = self.butts[course + 1] - self.butts[course]
        belts: list[_Belt] = []
        for lower, upper in zip(edges, edges[1:]):
            levels = lower[:, None] + (upper - lower)[:, None] * _SHARES
            girths = sections.girths(stations[:, None], levels)
            widths = np.diff(girths).max(axis=0)
            greatest_girth = np.ptp(girths, axis=1).max()
            fewest = max(int(np.ceil(greatest_girth * (1 + _TIGHTEST_FIT) / rules.usable_width)), 1)
            fewest = max(fewest, self._least.get((course, len(belts)), 0))
            middles = (levels[:, 1:] + levels[:, :-1]).mean(axis=0) / 2
            bends = sections.bends(stations[:, None], middles).mean(axis=0)
            # An arc of curvature k and length l stands k l²/8 off its chord.
            bows = np.minimum(_BOW_LEFT * np.abs(bends) * span**2 / 8, _MOST_BOW * rules.widest)
            strakes = running_sum(widths / (rules.usable_width - bows) + 1e-9)
            belts.append(_Belt(levels, strakes, fewest))
        return belts

    def _strakes_needed(self, course: int, spare: float = 0.0) -> Array:
        """For each belt of a course, the count of strakes that have this share of their width to spare."""
        return np.array(
            [max(int(np.ceil(belt.strakes[-1] * (1 + spare))), belt.fewest) for belt in self._belts[course]]
        )

    def crowded_belts(self, overruns: Mapping[tuple[int, int], float]) -> dict[tuple[int, int], int]:
        """The belts that need one more strake, and how many that makes.

        `overruns` gives the strakes that are too wide, by their course and their index in it, and how much each counts.
        """
        counts = {}
        for course, row in enumerate(self.runs):
            # The belt of each strake.
            belts = running_sum(np.array([run in self._bounds[course] for run in row], dtype=int))
            totals = np.bincount(belts, [overruns.get((course, index), 0.0) for index in range(len(belts))])
            for belt in np.flatnonzero(totals >= 1).tolist():
                counts[course, belt] = int(np.count_nonzero(belts == belt)) + 1
        return counts

    def _divide_midship(self, course: int, avoid: Array) -> None:
        """Choose the seams of the first course."""
        row = int(np.abs(self.stations[course] - self.middle).argmin())
        belts = self._belts[course]
        seams = []
        for index, (belt, count) in enumerate(zip(belts, self._strakes_needed(course))):
            ends = (index == 0, index == len(belts) - 1)
            even = belt.share_out(count, row, self._rules)
            levels = divide_girth(self.sections, self.middle, belt.levels[row, [0, -1]], even, ends, avoid, self._rules)
            seams.append([Run(levels={course: level}) for level in levels.tolist()])
        self._set_runs(course, seams)

    def _set_runs(self, course: int, free: list[list[Run]]) -> None:
        """Make a course's list of runs, from the `free` seams of each belt and the bounds between them."""
        x = self.sections.x[self.stations[course]]
        self.runs[course] = list(free[0])
        for bound, seams in zip(self._bounds[course], free[1:]):
            bound.levels[course] = float(bound.given_levels(x).mean())
            self.runs[course] += [bound, *seams]

    def _carry_on(self, course: int, way: int) -> None:
        """Give a course the seams that arrive from the one before, dropping or adding only those that it must."""
        # The row of its belts' tables at the butt where the seams arrive.
        row = 0 if way > 0 else -1
        arriving = self._link_to_guides(course, way, self._arriving(course, way))
        if not 0 <= course + way < len(self.runs):
            spare = _LAST_SPARE
        else:
            spare = 0.0 if self._rules.suits_the_stock else _EVEN_SPARE
        needs = self._strakes_needed(course)
        enough = self._strakes_needed(course, spare)
        wanted_later = 0
        for ahead in course + way * np.arange(1, _LOOK_AHEAD + 1):
            if 0 <= ahead < len(self.runs):
                wanted_later = max(wanted_later, sum(belt.fewest for belt in self._belts[ahead]) - needs.sum())

        tops = [belt.levels[row, -1] for belt in self._belts[course][:-1]]
        free = []
        for index, belt in enumerate(self._belts[course]):
            seams = [run for run, level in arriving.items() if np.searchsorted(tops, level) == index]
            seams.sort(key=arriving.__getitem__)
            levels = np.array([arriving[run] for run in seams])
            most = enough[index] + (wanted_later if needs[index] > 1 else 0)
            count = max(belt.fewest, int(np.clip(len(seams) + 1, belt.fewest, most)))
            free.append(self._fit_seams(course, belt, row, seams, levels, count))
        self._set_runs(course, free)

    def _arriving(self, course: int, way: int) -> dict[Run, float]:
        """The level of each seam that reaches a course's inner butt and is not a bound of that course."""
        sections = self.sections
        before = course - way
        station = self.stations[course][0 if way > 0 else -1]
        arriving = {}
        for run in self.runs[before]:
            if run in self._bounds[course]:
                continue
            level = run.levels[before]
            if run in self._bounds[before]:
                level = float(run.given_levels(sections.x[station]))
                if not run.given[-1 if way > 0 else 0].carried[way > 0]:
                    continue
            if sections.holds(station, level + self._rules.least_width * np.array([-1, 0, 1])).any():
                arriving[run] = level
        return arriving

    def _link_to_guides(self, course: int, way: int, arriving: dict[Run, float]) -> dict[Run, float]:
        """Join each guide that begins in this course to a seam that arrives near it. Gives the seams that are left."""
        x = self.butts[course + (way < 0)]
        for bound in self._bounds[course]:
            begins_here = bound not in arriving and bound not in self.runs[course - way]
            if not begins_here or not bound.given[0 if way > 0 else -1].carried[way < 0]:
                continue
            misses = {run: abs(level - float(bound.given_levels(np.array(x)))) for run, level in arriving.items()}
            nearest = min(misses, key=misses.__getitem__, default=None)
            if nearest is not None and misses[nearest] < _LINK_REACH * self._rules.widest:
                del arriving[nearest]
                bound.levels.update(nearest.levels)
                bound.given = sorted([*bound.given, *nearest.given], key=lambda part: part.x[0])
                self._bounds = [[bound if run is nearest else run for run in row] for row in self._bounds]
                self.runs = [[bound if run is nearest else run for run in row] for row in self.runs]
        return arriving

    def _fit_seams(self, course: int, belt: _Belt, row: int, seams: list[Run], levels: Array, count: int) -> list[Run]:
        """A belt's seams, with some dropped or added to make so many strakes."""
        whole = belt.strakes[-1]
        places = belt.strakes_below(levels, row).tolist()
        changed = len(seams) != count - 1
        # Drop the seam whose two strakes are narrowest together, or halve the widest strake.
        while len(seams) > count - 1:
            edges = np.array([0, *places, whole])
            costs = edges[2:] - edges[:-2] + _DROP_ELSEWHERE * np.abs(edges[1:-1] / whole - _DROP_NEAR)
            dropped = int(costs.argmin())
            del seams[dropped], places[dropped]
        while len(seams) < count - 1:
            edges = np.array([0, *places, whole])
            widest = int(np.diff(edges).argmax())
            seams.insert(widest, Run())
            places.insert(widest, float(edges[widest : widest + 2].mean()))
        if changed or np.diff([0, *places, whole]).max() > 1:
            levels = belt.share_out(count, row, self._rules)
        # A belt whose bounds are not level takes its seams with it.
        shares = np.interp(levels, belt.levels[row], _SHARES)
        for seam, level in zip(seams, np.interp(shares, _SHARES, belt.levels.mean(axis=0)).tolist()):
            seam.levels[course] = level
        return seams
