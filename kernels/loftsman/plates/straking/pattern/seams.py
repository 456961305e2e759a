"""Which seams each course has. They are carried out from amidships, and are dropped or added only at butts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array, at_distances, distances_along, running_sum, runs, unit
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.pattern.guides import Guide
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
_LINK = 0.4
# Of a belt's girth. A hull loses its girth in the bottom, so that is where a strake is dropped.
_DROP_NEAR = 0.35
# The keel strake's edge is set out so many clearances from a girder, as fairing may move it.
_TO_CLEAR = 1.2


@dataclass(frozen=True, eq=False)
class Given:
    """A stretch of a line whose levels are known, at ascending `x`: a guide, or the edge of the keel strake.

    Attributes:
        tips: (2, 2, 3) the points at its aft and fore ends, and the way that it points there. The keel strake's edge
            has none, as it is faired and then cut.
        carried: Whether it may go on as a seam beyond each end.
    """

    x: Array
    levels: Array
    tips: Array | None
    carried: tuple[bool, bool]


@dataclass(eq=False)
class Run:
    """One line from end to end: a seam, a guide, or seams and guides that carry each other on.

    Attributes:
        levels: For each course that it is in, about where it should lie.
    """

    given: list[Given] = field(default_factory=list)
    levels: dict[int, float] = field(default_factory=dict)

    def given_levels(self, x: Array) -> Array:
        """Held level beyond the ends of what is given."""
        places = np.concatenate([part.x for part in self.given])
        return np.interp(x, places, np.concatenate([part.levels for part in self.given]))

    def is_given_between(self, aft: float, fore: float, least: float) -> bool:
        return any(min(part.x[-1], fore) - max(part.x[0], aft) > least for part in self.given)


@dataclass(frozen=True, eq=False)
class _Belt:
    """In one course: the levels of `_SHARES` at each of its stations, and how many strakes lie below each share.

    That count is for seams that keep their levels. Seams that move can make do with the `fewest` strakes.
    """

    levels: Array
    strakes: Array
    fewest: int

    def measure(self, levels: Array, station: int) -> Array:
        return np.interp(levels, self.levels[station], self.strakes)

    def shared_out(self, count: int, station: int, rules: Rules) -> Array:
        """The levels of the seams between so many strakes. They are equal, unless one can be of half a sheet."""
        parts, half = np.ones(count), rules.half_sheet / rules.widest
        if count > 1 and half and count - 1 < self.strakes[-1] < count - 1 + half:
            parts[int(_DROP_NEAR * count)] = half
        return np.interp(self.strakes[-1] * np.cumsum(parts)[:-1] / parts.sum(), self.strakes, self.levels[station])


def course_stations(sections: Sections, aft: float, fore: float) -> Array:
    """The stations in a course, or the two nearest if it is too short to have them."""
    first, last = np.searchsorted(sections.x, [aft, fore])
    first = min(first, last - 1)
    return np.arange(first, max(last, first + 2)).clip(0, len(sections.x) - 1)


def usable_width(rules: Rules) -> float:
    """A plate is wider than its moulded girth by its strain, and by half its thickness for each radian of turn."""
    return 0.998 * rules.widest - 0.8 * rules.layout.thickness


def given_runs(sections: Sections, guides: Sequence[Guide], rules: Rules) -> list[Run]:
    """A run for each guide that bounds strakes. Guides that carry each other on across a gap share one."""
    flank, found = sections.flank, []
    for guide in guides:
        points, levels = flank.vertices[guide.vertices], sections.levels[guide.vertices]
        others = [other for other in guides if other is not guide]
        aft, fore = (
            _can_go_on(sections, points[end, 0], levels[end], way, others, rules) for end, way in ((0, -1), (-1, 1))
        )
        if aft or fore or not guide.is_edge:
            found.append(Given(points[:, 0], levels, _tips(points, rules), (aft, fore)))
    joined: list[Run] = []
    for part in sorted(found, key=lambda part: part.x[0]):
        for run in joined:
            last = run.given[-1]
            in_line = abs(last.levels[-1] - part.levels[0]) < 2 * rules.least_width
            if in_line and last.carried[1] and part.carried[0] and 0 <= part.x[0] - last.x[-1] < rules.longest:
                run.given.append(part)
                break
        else:
            joined.append(Run([part]))
    return joined


def _tips(points: Array, rules: Rules) -> Array:
    whole = distances_along(points)[-1]
    within = at_distances(points, np.array([3 * rules.least_width, whole - 3 * rules.least_width]))
    return np.stack([points[[0, -1]], unit(points[[0, -1]] - within)], axis=1)


def _can_go_on(sections: Sections, x: float, level: float, way: int, others: Sequence[Guide], rules: Rules) -> bool:
    """Whether there is room for a plate on both sides of a line that is carried on from a guide's end."""
    station = np.array(int(np.rint((x - sections.x[0]) / sections.spacing + way)))
    if not 0 <= station < len(sections.x):
        return False
    beside = level + rules.least_width * np.array([-1, 0, 1])
    if not sections.holds(station, beside).all():
        return False
    for other in others:
        along = sections.flank.vertices[other.vertices, 0]
        passes = along[0] < min(x, sections.x[station]) + 1e-6 and along[-1] > max(x, sections.x[station]) - 1e-6
        if passes and abs(np.interp(x, along, sections.levels[other.vertices]) - level) < 2 * rules.least_width:
            return False
    return True


def keel_strake_edge(
    sections: Sections,
    keel: Guide,
    others: Sequence[Run],
    middle: int,
    avoid: Array,
    butts: Sequence[float],
    rules: Rules,
) -> Run | None:
    """The seam that keeps one distance from the keel. None if the strake beside the keel can be the keel plate.

    `avoid` has the levels of the longitudinals at the `middle` station.
    """
    along = sections.flank.vertices[keel.vertices, 0]
    stations = np.flatnonzero((sections.x > along[0]) & (sections.x < along[-1]))
    if middle not in stations:
        return None
    x = sections.x[stations]
    start = sections.girths(stations, np.interp(x, along, sections.levels[keel.vertices]))
    # A narrow flat of keel is a part of the keel plate.
    start -= np.interp(x, along, sections.flank.vertices[keel.vertices, 1])
    room = sections.girths(stations, np.array(np.inf)) - start
    for part in (part for run in others for part in run.given):
        apart = sections.girths(stations, np.interp(x, part.x, part.levels)) - start
        room = np.where((x > part.x[0]) & (x < part.x[-1]) & (apart > rules.bar_width), np.minimum(room, apart), room)
    widest, girth = usable_width(rules), room[middle - stations[0]]
    beside = np.ceil(girth / widest - 0.5)
    half = widest / 2 if rules.suits_the_stock else max(girth / (2 * beside + 1), rules.rule_width / 2)
    half = min(half, max(girth - rules.rule_width, rules.rule_width / 2))
    for girder in np.sort(sections.girths(np.array(middle), avoid) - start[middle - stations[0]])[::-1].tolist():
        half = (
            girder - _TO_CLEAR * rules.weld_clearance if abs(half - girder) < _TO_CLEAR * rules.weld_clearance else half
        )
    # It ends on a butt before the strake beside it grows narrow.
    courses = np.searchsorted(butts, x)
    cramped = np.isin(courses, courses[room < half + 2 * rules.least_width])
    for first, last in runs(~cramped):
        if beside and first <= middle - stations[0] < last and last - first > 1:
            levels = sections.levels_at(stations[first:last], start[first:last] + half)
            return Run([Given(x[first:last], levels, None, (True, True))])
    return None


class Courses:
    """The runs of each course, from the keel up.

    Attributes:
        middle: The station from which the seams are carried out.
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
        self.sections, self.butts, self.middle, self._rules = sections, butts, middle, rules
        self.stations = [course_stations(sections, aft, fore) for aft, fore in zip(butts, butts[1:])]
        self._bounds = [self._bounds_in(course, given) for course in range(len(self.stations))]
        self._belts = [self._belts_in(course) for course in range(len(self.stations))]
        self.runs: list[list[Run]] = [[] for _ in self.stations]
        first = int(np.searchsorted(butts, sections.x[middle]).clip(1, len(self.stations))) - 1
        self._start(first, avoid)
        for way, end in ((-1, -1), (1, len(self.stations))):
            for course in range(first + way, end, way):
                self._carry_on(course, way)

    def _bounds_in(self, course: int, given: Sequence[Run]) -> list[Run]:
        aft, fore = self.butts[course : course + 2]
        present = [run for run in given if run.is_given_between(aft, fore, self._rules.overshoot)]
        x = self.sections.x[self.stations[course]]
        return sorted(present, key=lambda run: float(run.given_levels(x).mean()))

    def _belts_in(self, course: int) -> list[_Belt]:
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
            fewest = max(int(np.ceil(np.ptp(girths, axis=1).max() * (1 + _TIGHTEST_FIT) / usable_width(rules))), 1)
            bends = sections.bends(stations[:, None], (levels[:, 1:] + levels[:, :-1]).mean(axis=0) / 2).mean(axis=0)
            bows = np.minimum(_BOW_LEFT * np.abs(bends) * span**2 / 8, _MOST_BOW * rules.widest)
            fewest = max(fewest, self._least.get((course, len(belts)), 0))
            belts.append(_Belt(levels, running_sum(widths / (usable_width(rules) - bows) + 1e-9), fewest))
        return belts

    def _needs(self, course: int, spare: float = 0.0) -> Array:
        return np.array(
            [max(int(np.ceil(belt.strakes[-1] * (1 + spare))), belt.fewest) for belt in self._belts[course]]
        )

    def crowded(self, overruns: Mapping[tuple[int, int], float]) -> dict[tuple[int, int], int]:
        """The belts that need one more strake, and how many that makes.

        `overruns` gives the strakes that are too wide, by their course and their index in it, and how much each counts.
        """
        found = {}
        for course, row in enumerate(self.runs):
            belts = running_sum(np.array([run in self._bounds[course] for run in row], dtype=int))
            totals = np.bincount(belts, [overruns.get((course, index), 0.0) for index in range(len(belts))])
            for belt in np.flatnonzero(totals >= 1).tolist():
                found[course, belt] = int(np.count_nonzero(belts == belt)) + 1
        return found

    def _start(self, course: int, avoid: Array) -> None:
        row = int(np.abs(self.stations[course] - self.middle).argmin())
        belts = self._belts[course]
        found = []
        for index, (belt, count) in enumerate(zip(belts, self._needs(course))):
            ends = (index == 0, index == len(belts) - 1)
            even = belt.shared_out(count, row, self._rules)
            levels = divide_girth(self.sections, self.middle, belt.levels[row, [0, -1]], even, ends, avoid, self._rules)
            found.append([Run(levels={course: level}) for level in levels.tolist()])
        self._enter(course, found)

    def _enter(self, course: int, free: list[list[Run]]) -> None:
        """Put each belt's seams between its bounds."""
        x = self.sections.x[self.stations[course]]
        self.runs[course] = list(free[0])
        for bound, seams in zip(self._bounds[course], free[1:]):
            bound.levels[course] = float(bound.given_levels(x).mean())
            self.runs[course] += [bound, *seams]

    def _carry_on(self, course: int, way: int) -> None:
        row = 0 if way > 0 else -1
        arriving = self._link(course, way, self._arriving(course, way))
        spare = 0.0 if self._rules.suits_the_stock else _EVEN_SPARE
        spare = spare if 0 <= course + way < len(self.runs) else _LAST_SPARE
        needs, enough = self._needs(course), self._needs(course, spare)
        ahead = [at for at in course + way * np.arange(1, _LOOK_AHEAD + 1) if 0 <= at < len(self.runs)]
        wanted_later = max([0, *(sum(belt.fewest for belt in self._belts[at]) - needs.sum() for at in ahead)])
        tops = [belt.levels[row, -1] for belt in self._belts[course][:-1]]
        free = []
        for index, belt in enumerate(self._belts[course]):
            seams = [run for run, level in arriving.items() if np.searchsorted(tops, level) == index]
            seams.sort(key=arriving.__getitem__)
            levels = np.array([arriving[run] for run in seams])
            count = max(
                belt.fewest,
                int(np.clip(len(seams) + 1, belt.fewest, enough[index] + wanted_later * (needs[index] > 1))),
            )
            free.append(self._fit(course, belt, row, seams, levels, count))
        self._enter(course, free)

    def _arriving(self, course: int, way: int) -> dict[Run, float]:
        """The level of each seam that reaches a course's inner butt and is not a bound of that course."""
        sections, before = self.sections, course - way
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

    def _link(self, course: int, way: int, arriving: dict[Run, float]) -> dict[Run, float]:
        """Less the seams that turn to meet a guide that begins in this course. Each joins that guide's run."""
        x = self.butts[course + (way < 0)]
        for bound in self._bounds[course]:
            if (
                bound in arriving
                or bound in self.runs[course - way]
                or not bound.given[0 if way > 0 else -1].carried[way < 0]
            ):
                continue
            misses = {run: abs(level - float(bound.given_levels(np.array(x)))) for run, level in arriving.items()}
            nearest = min(misses, key=misses.__getitem__, default=None)
            if nearest is not None and misses[nearest] < _LINK * self._rules.widest:
                del arriving[nearest]
                bound.levels.update(nearest.levels)
                bound.given = sorted([*bound.given, *nearest.given], key=lambda part: part.x[0])
                self._bounds = [[bound if run is nearest else run for run in row] for row in self._bounds]
                self.runs = [[bound if run is nearest else run for run in row] for row in self.runs]
        return arriving

    def _fit(self, course: int, belt: _Belt, row: int, seams: list[Run], levels: Array, count: int) -> list[Run]:
        """A belt's seams, with some dropped or added to make so many strakes."""
        whole = belt.strakes[-1]
        places = belt.measure(levels, row).tolist()
        changed = len(seams) != count - 1
        while len(seams) > count - 1:
            edges = np.array([0, *places, whole])
            merged = edges[2:] - edges[:-2] + 0.3 * np.abs(edges[1:-1] / whole - _DROP_NEAR)
            del seams[(dropped := int(merged.argmin()))], places[dropped]
        while len(seams) < count - 1:
            edges = np.array([0, *places, whole])
            widest = int(np.diff(edges).argmax())
            seams.insert(widest, Run())
            places.insert(widest, float(edges[widest : widest + 2].mean()))
        if changed or np.diff([0, *places, whole]).max() > 1:
            levels = belt.shared_out(count, row, self._rules)
        # A belt whose bounds are not level takes its seams with it.
        shares = np.interp(levels, belt.levels[row], _SHARES)
        for seam, level in zip(seams, np.interp(shares, _SHARES, belt.levels.mean(axis=0)).tolist()):
            seam.levels[course] = level
        return seams
