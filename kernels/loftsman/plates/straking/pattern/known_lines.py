"""The lines that are known before the seams are planned: the guides, and the edge of the keel strake."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array, at_distances, distances_along, runs, unit
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.pattern.guides import Guide
from loftsman.plates.straking.rules import Rules

# In least widths. Two lines that are nearer together leave no room for a strake between them.
_ROOM_FOR_A_STRAKE = 2
# In least widths: the length of a guide's end from which its heading is taken.
_HEADING_LENGTH = 3
# The keel strake's edge is set out so many clearances from a girder, as fairing may move it.
_TO_CLEAR = 1.2
# In metres: a guard against rounding in the x of a guide's end.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class KnownStretch:
    """A stretch of a line whose levels are known, at ascending `x`: a guide, or the edge of the keel strake.

    Attributes:
        tips: (2, 2, 3) for its aft and its fore end, the point and the outward heading. The keel strake's edge has
            none, as it is faired and then cut.
        carried: Whether it may go on as a seam beyond its aft end, and beyond its fore end.
    """

    x: Array
    levels: Array
    tips: Array | None
    carried: tuple[bool, bool]


@dataclass(eq=False)
class Run:
    """One line from end to end: a seam, a guide, or seams and guides that carry each other on.

    Attributes:
        given: Its known stretches, from aft. A plain seam has none.
        levels: For each course that it is in, about where it should lie.
    """

    given: list[KnownStretch] = field(default_factory=list)
    levels: dict[int, float] = field(default_factory=dict)

    def given_levels(self, x: Array) -> Array:
        """The level of its known stretches at each x. Beyond their ends, it stays as it is there."""
        places = np.concatenate([part.x for part in self.given])
        return np.interp(x, places, np.concatenate([part.levels for part in self.given]))

    def is_given_between(self, aft: float, fore: float, least: float) -> bool:
        """Whether over `least` metres of a known stretch lie between these two values of x."""
        return any(min(part.x[-1], fore) - max(part.x[0], aft) > least for part in self.given)


def given_runs(sections: Sections, guides: Sequence[Guide], rules: Rules) -> list[Run]:
    """A run for each guide that bounds strakes. Guides that carry each other on across a gap share one."""
    stretches = []
    for guide in guides:
        points = sections.flank.vertices[guide.vertices]
        levels = sections.levels[guide.vertices]
        others = [other for other in guides if other is not guide]
        goes_aft = _can_go_on(sections, points[0, 0], levels[0], -1, others, rules)
        goes_forward = _can_go_on(sections, points[-1, 0], levels[-1], 1, others, rules)
        if goes_aft or goes_forward or not guide.is_edge:
            stretches.append(KnownStretch(points[:, 0], levels, _tips(points, rules), (goes_aft, goes_forward)))
    joined: list[Run] = []
    for part in sorted(stretches, key=lambda part: part.x[0]):
        for run in joined:
            if _carries_on(run.given[-1], part, rules):
                run.given.append(part)
                break
        else:
            joined.append(Run([part]))
    return joined


def _carries_on(aft: KnownStretch, fore: KnownStretch, rules: Rules) -> bool:
    """Whether a seam that is shorter than the stock can join the two."""
    in_line = abs(aft.levels[-1] - fore.levels[0]) < _ROOM_FOR_A_STRAKE * rules.least_width
    return in_line and aft.carried[1] and fore.carried[0] and 0 <= fore.x[0] - aft.x[-1] < rules.longest


def _tips(points: Array, rules: Rules) -> Array:
    whole = distances_along(points)[-1]
    reach = _HEADING_LENGTH * rules.least_width
    within = at_distances(points, np.array([reach, whole - reach]))
    return np.stack([points[[0, -1]], unit(points[[0, -1]] - within)], axis=1)


def _can_go_on(sections: Sections, x: float, level: float, way: int, others: Sequence[Guide], rules: Rules) -> bool:
    """Whether there is room for a plate on both sides of a line that is carried on from a guide's end.

    `way` is -1 for aft, and 1 for forward.
    """
    station = np.array(int(np.rint((x - sections.x[0]) / sections.spacing + way)))
    if not 0 <= station < len(sections.x):
        return False
    beside = level + rules.least_width * np.array([-1, 0, 1])
    if not sections.holds(station, beside).all():
        return False
    aft, fore = sorted([x, sections.x[station]])
    for other in others:
        along = sections.flank.vertices[other.vertices, 0]
        passes = along[0] < aft + _ROUNDING and along[-1] > fore - _ROUNDING
        apart = abs(np.interp(x, along, sections.levels[other.vertices]) - level)
        if passes and apart < _ROOM_FOR_A_STRAKE * rules.least_width:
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
    amidships = middle - stations[0]
    x = sections.x[stations]
    # The girth at the centreline. A narrow flat of keel is a part of the keel plate.
    centreline = sections.girths(stations, np.interp(x, along, sections.levels[keel.vertices]))
    centreline -= np.interp(x, along, sections.flank.vertices[keel.vertices, 1])
    # The girth from there to the first guide, or to the shell's upper edge.
    room = sections.girths(stations, np.array(np.inf)) - centreline
    for part in (part for run in others for part in run.given):
        apart = sections.girths(stations, np.interp(x, part.x, part.levels)) - centreline
        bounds_it = (x > part.x[0]) & (x < part.x[-1]) & (apart > rules.bar_width)
        room = np.where(bounds_it, np.minimum(room, apart), room)

    strakes_beside = np.ceil(room[amidships] / rules.usable_width - 0.5)
    if not strakes_beside:
        return None
    girders = sections.girths(np.array(middle), avoid) - centreline[amidships]
    half_width = _keel_half_width(room[amidships], strakes_beside, girders, rules)
    # It ends on a butt before the strake beside it grows narrow.
    courses = np.searchsorted(butts, x)
    cramped = np.isin(courses, courses[room < half_width + _ROOM_FOR_A_STRAKE * rules.least_width])
    for first, last in runs(~cramped):
        if first <= amidships < last and last - first > 1:
            levels = sections.levels_at(stations[first:last], centreline[first:last] + half_width)
            return Run([KnownStretch(x[first:last], levels, tips=None, carried=(True, True))])
    return None


def _keel_half_width(room: float, strakes_beside: float, girders: Array, rules: Rules) -> float:
    """Half the keel strake's width. `room` and `girders` are girths from the centreline, amidships."""
    if rules.suits_the_stock:
        half = rules.usable_width / 2
    else:
        half = max(room / (2 * strakes_beside + 1), rules.rule_width / 2)
    half = min(half, max(room - rules.rule_width, rules.rule_width / 2))
    clearance = _TO_CLEAR * rules.weld_clearance
    for girder in np.sort(girders)[::-1].tolist():
        if abs(half - girder) < clearance:
            half = girder - clearance
    return half
