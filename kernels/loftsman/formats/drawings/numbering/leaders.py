"""Moving a frame's number from the tail of its leader to the tip."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from loftsman._arrays import Array, angle, as_linestring, distances_along, length, nearest_on
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.joining import GAP, inward
from loftsman.formats.drawings.entities.plan_lines import is_level, is_upright
from loftsman.formats.drawings.finding.frame_tracing import SMOOTH

# In heights of the text.
_SHORTEST_GRID = 12


class _Numbers:
    """Texts, and how far from each a leader may begin."""

    def __init__(self, texts: list[Text]) -> None:
        self.places = np.array([text.position[:2] for text in texts])
        self.heights = np.array([text.height for text in texts])
        self.reach = np.maximum(np.array([2 + 0.8 * len(text.text) for text in texts]) * self.heights, 1e-9)
        self._tree = KDTree(self.places)

    def within(self, point: Array, distance: float) -> Array:
        return np.array(self._tree.query_ball_point(point, distance), dtype=int)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """For each point, a text and its distance as a share of its reach."""
        gaps, own = self._tree.query(points[:, :2])
        return own, gaps / self.reach[own]


def at_tips(numbers: list[Text], leaders: list[Array]) -> list[Text]:
    """Each leader, given from tip to tail, takes the number at its tail."""
    moved = list(numbers)
    if numbers and leaders:
        for leader, own, gap in zip(leaders, *_Numbers(numbers).nearest(np.array([line[-1] for line in leaders]))):
            moved[own] = replace(numbers[own], position=leader[0]) if gap < 1 else moved[own]
    return moved


def drawn_leaders(lines: list[Curve], frames: list[Curve], texts: list[Text]) -> dict[Curve, Array]:
    """The plain lines that lead from a number to a curve that may be a frame, each from tip to tail."""
    ways = [(line, line.points[::way]) for line in lines if 2 <= len(line.points) <= 4 for way in (1, -1)]
    if not ways or not texts:
        return {}
    numbers, tree = _Numbers(texts), shapely.STRtree([as_linestring(frame.points) for frame in frames])
    tips, tails = (np.array([points[end] for _, points in ways]) for end in (0, -1))
    own, gaps = numbers.nearest(tails)
    # A frame's own piece joins another at the tail.
    ends = KDTree(np.vstack([frame.points[[0, -1]] for frame in frames]))
    drawn = set(frames)
    joined = ends.query_ball_point(tails, GAP, return_length=True) > [line in drawn for line, _ in ways]
    nearer = length(tips - numbers.places[own]) > 2 * length(tails - numbers.places[own])
    trials = {}
    for k in np.flatnonzero((gaps < 1) & nearer & ~joined):
        line, points = ways[k]
        # A guide line has numbers all along it.
        near = numbers.within(tails[k], float(distances_along(points)[-1]))
        places = numbers.places[near]
        on_line = nearest_on(points, places)[1] < numbers.heights[near]
        if (on_line & (length(places - tails[k]) > numbers.reach[near])).sum() < 2:
            trials[line] = points, numbers.heights[own[k]]
    grid = _grid_lines(lines) if trials else set()
    trials = {line: own for line, own in trials.items() if line not in grid or _size(line) < _SHORTEST_GRID * own[1]}
    found: dict[Curve, Array] = {}
    doubtful: dict[Curve, Array] = {}
    for line, (points, height) in trials.items():
        tip = shapely.points(points[0]).buffer(near_tip := max(GAP, 0.1 * height), 2)
        touched = [frames[k] for k in tree.query(tip, "intersects") if frames[k] is not line]
        # Two leaders may point at one place.
        touched = [own for own in touched if own not in trials or length(trials[own][0][0] - points[0]) > GAP]
        if _points_at(points, touched, height, line not in drawn):
            (doubtful if line in drawn and _like_a_frame(points, touched, near_tip) else found)[line] = points
    return {**found, **doubtful} if len(found) > len(doubtful) else found


def _size(line: Curve) -> float:
    return float(np.ptp(line.points, axis=0).max())


def _grid_lines(lines: list[Curve]) -> set[Curve]:
    """Buttocks, waterlines and stations may end near a number, but are ruled side by side to one length."""
    ruled: dict[tuple[float, ...], list[Curve]] = {}
    for line in lines:
        if len(line.points) == 2 and (is_level(line.points) or is_upright(line.points)):
            along = int(is_upright(line.points))
            ruled.setdefault((along, *np.sort(line.points[:, along]).round(3)), []).append(line)
    return {line for group in ruled.values() if len(group) > 2 for line in group}


def _like_a_frame(points: Array, touched: list[Curve], near: float) -> bool:
    """A straight or a chined frame also rises to its number, from the centreline or from the feet of the others."""
    if max(inward(points)[1], -inward(points[::-1])[1]) <= 0.4:
        return False
    feet = [min(own.points[[0, -1]], key=lambda end: end[1]) for own in touched if not is_level(own.points)]
    return any(is_upright(own.points) for own in touched) or all(length(foot - points[0]) < 2 * near for foot in feet)


def _points_at(leader: Array, touched: list[Curve], height: float, apart: bool) -> bool:
    """A line that begins at another's end may be its next piece, unless it is on a layer `apart` or turns away."""
    girth, along_axis = distances_along(leader)[-1], is_level(leader) or is_upright(leader)
    if any(np.ptp(curve.points, axis=0).max() < GAP for curve in touched):
        return not along_axis
    ending = (
        []
        if apart
        else [c.points[::way] for c in touched for way in (1, -1) if length(c.points[::way][0] - leader[0]) < 2 * GAP]
    )
    if not ending:
        return any(not (along_axis and (is_level(c.points) or is_upright(c.points))) for c in touched)
    ways, fair = np.array([*map(inward, ending)]), np.radians(2 * SMOOTH)
    turns = angle(-ways, inward(leader)).min()
    if angle(-ways[:, None], ways).min() < min(turns, fair):
        return True
    return bool(turns > fair and girth < min(8 * height, 0.25 * min(distances_along(own)[-1] for own in ending)))
