"""Where a seam that is drawn in the body plan meets each frame.

On a flat of bottom or side, the frames and the seam all lie on one line, and the drawing alone does
not show where they meet. The seam's vertices may; failing that, it is faired between the frames that do.

Curves here are in half-breadths and heights. A contact is a stretch of the seam that is on one frame, given by its two
distances along the seam.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.interpolate import PchipInterpolator

from loftsman._arrays import Array, as_linestring, at_distances, distances_along, runs, without_repeats

# In metres. A seam is on a frame within TOUCH, and may stop short of one by REACH.
TOUCH = 3e-4
REACH = 5e-3
# In metres. A point that was snapped to a frame is within the first of it, and one that was meant for it the second.
_SNAPPED = TOUCH / 10
_ON_A_FRAME = 1.5e-3
# In metres. A longer contact runs along the frame, and does not show where the seam crosses it.
_LONGEST_CROSSING = 0.06
# In metres: how far a frame may be moved to save points, and the distances that are only rounding.
_SIMPLIFYING = 1e-5
_SAME_VERTEX = 1e-7
_SAME_DISTANCE = 1e-9
# A seam was drawn from frame to frame if so many of its vertices, and this share of them, are on consecutive frames.
_FEWEST_VERTICES = 3
_SHARE_ON_FRAMES = 0.75
# Another run of frames rivals the best if its gap is under so many times the best's, plus so many metres.
_RIVAL_GAPS = 3
_RIVAL_SLACK = 1e-6

Contact = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where a drawn curve meets consecutive frames.

    Attributes:
        frames: Their indices, from aft.
        points: The half-breadth and the height on each.
        curve: The part of the drawn curve that this is.
        vague: The number of frames that it runs along instead of across.
    """

    frames: Array
    points: Array
    curve: Array
    vague: int = 0


class _VertexFit(NamedTuple):
    """One way that a curve's vertices lie on frames: how many are left over, and the greatest gap in metres."""

    spare: int
    gap: float
    crossings: Crossings

    def rank(self) -> tuple[int, bool, int, float]:
        """The best has the fewest spare vertices, is snapped, covers the most frames, and is then the closest."""
        return self.spare, self.gap > _SNAPPED, -len(self.crossings.frames), self.gap

    def is_rivalled_by(self, other: _VertexFit) -> bool:
        as_good = other.spare == self.spare and other.gap < _RIVAL_GAPS * self.gap + _RIVAL_SLACK
        frames, other_frames = self.crossings.frames, other.crossings.frames
        return bool(as_good and len(other_frames) == len(frames) and other_frames[0] != frames[0])


class FrameLines:
    """A hull's frames as lines of a body plan.

    Attributes:
        x: Each frame's.
        shapes: A number for each frame's shape. The frames of a parallel body share one.
        lines: Each frame as a shapely line.
    """

    def __init__(self, x: Array, sections: list[Array], shapes: Array) -> None:
        self.x = x
        self.shapes = shapes
        self.lines = shapely.simplify([as_linestring(points) for points in sections], _SIMPLIFYING)
        self._bands = shapely.buffer(self.lines, TOUCH, quad_segs=2)

    def by_vertices(self, curve: Array, allowed: Array) -> Crossings | None:
        """The curve's own vertices, if it was drawn from frame to frame and they fit only one run of frames.

        `allowed` says which frames it may be on.
        """
        fits = sorted(self._vertex_fits(curve, np.flatnonzero(allowed)), key=_VertexFit.rank)
        if not fits or any(fits[0].is_rivalled_by(other) for other in fits):
            return None
        return fits[0].crossings

    def _vertex_fits(self, curve: Array, frames: Array) -> Iterator[_VertexFit]:
        """Each way that the curve's vertices, with their repeats or without, lie on a run of these frames."""
        for vertices in (curve, without_repeats(curve, _SAME_VERTEX)):
            # There may be one vertex beyond the frames at each end.
            if not _FEWEST_VERTICES <= len(vertices) <= len(frames) + 2:
                continue
            gaps = shapely.distance(shapely.points(vertices)[:, None], self.lines[frames])
            # A parallel body may have one vertex, or one for each of its frames.
            for grouping in (self.shapes[frames], frames):
                _, firsts, groups = np.unique(grouping, return_index=True, return_inverse=True)
                for rows, first, gap in _runs_on_frames(gaps[:, firsts]):
                    in_run = (groups >= first) & (groups < first + len(rows))
                    points = vertices[rows[groups[in_run] - first]]
                    yield _VertexFit(len(vertices) - len(rows), gap, Crossings(frames[in_run], points, curve))

    def crossings(self, curve: Array, allowed: Array) -> list[Crossings]:
        """One for each time that the curve passes over two of the `allowed` frames or more. A V is two seams."""
        if found := self.by_vertices(curve, allowed):
            return [found]
        curve = without_repeats(curve, _SAME_VERTEX)
        girths = distances_along(curve)
        total = girths[-1]
        contacts = [
            _contacts(curve, total, line, band) if is_allowed else []
            for line, band, is_allowed in zip(self.lines, self._bands, allowed)
        ]
        touched = np.array([bool(on_frame) for on_frame in contacts])
        start, stop = max(runs(touched), key=lambda run: run[1] - run[0], default=(0, 0))
        frames = np.arange(start, stop)
        if len(frames) < 2:
            return []
        _, shapes = np.unique(self.shapes[frames], return_inverse=True)
        places, vague = _crossing_places(_one_contact_each(contacts[start:stop]), self.x[frames], shapes, total)
        if places is None:
            return []

        def between(low: float, high: float) -> Array:
            return at_distances(curve, np.union1d(girths[(girths > low) & (girths < high)], [low, high]))

        # What is left of the curve at either end may be another seam, which is then no part of this one.
        low, high = 0.0, total
        further_seams = []
        for rest_low, rest_high in ((0.0, places.min()), (places.max(), total)):
            if not _LONGEST_CROSSING < rest_high - rest_low < total - REACH:
                continue
            in_rest = self.crossings(between(rest_low, rest_high), allowed)
            seams = [seam for seam in in_rest if np.ptp(self.shapes[seam.frames]) > 0]
            if seams and rest_low == 0:
                low = rest_high
            elif seams:
                high = rest_low
            further_seams += seams
        part = between(low, high)
        this_seam = self.by_vertices(part, allowed) or Crossings(frames, at_distances(curve, places), part, vague)
        return [this_seam, *further_seams]


def _runs_on_frames(gaps: Array) -> Iterator[tuple[Array, int, float]]:
    """Each way that vertices lie on consecutive frames: those vertices, the first frame, and the greatest gap.

    `gaps` has a row for each vertex and a column for each frame, so such a run is one of its diagonals.
    """
    vertex_count, frame_count = gaps.shape
    for way, skipped, dropped in product((1, -1), (0, 1), (0, 1)):
        # Either end may be drawn on past its frame.
        rows = np.arange(vertex_count)[::way][skipped : vertex_count - dropped]
        if len(rows) < max(_FEWEST_VERTICES, _SHARE_ON_FRAMES * vertex_count):
            continue
        possible_firsts = max(frame_count - len(rows) + 1, 0)
        for first in np.flatnonzero(gaps[rows[0], :possible_firsts] < _ON_A_FRAME):
            gap = float(gaps[rows, first + np.arange(len(rows))].max())
            if gap < _ON_A_FRAME:
                yield rows, int(first), gap


def _contacts(curve: Array, total: float, frame: object, band: object) -> list[Contact]:
    """The contacts of a curve, which is `total` long, with one frame. `band` is the area within TOUCH of that."""
    if len(curve) == 1:
        return [(0.0, 0.0)] if shapely.distance(shapely.points(curve[0]), frame) < _ON_A_FRAME else []
    line = shapely.linestrings(curve)
    met = shapely.intersection(line, band)
    end_gaps = shapely.distance(shapely.points(curve[[0, -1]]), frame)
    snapped_ends = [end for end, gap in zip((0.0, total), end_gaps) if gap < _SNAPPED]
    contacts = []
    for part in () if met.is_empty else shapely.get_parts(shapely.line_merge(met)):
        part_ends = shapely.points(shapely.get_coordinates(part)[[0, -1]])
        low, high = sorted(shapely.line_locate_point(line, part_ends))
        # A short contact that holds a snapped end is just that end.
        ends = [end for end in snapped_ends if low - _SAME_DISTANCE <= end <= high + _SAME_DISTANCE]
        contacts.append((ends[0], ends[0]) if ends and high - low < _LONGEST_CROSSING else (low, high))
    if not contacts and end_gaps.min() < REACH:
        nearer_end = total * int(end_gaps.argmin())
        contacts.append((nearer_end, nearer_end))
    return contacts


def _one_contact_each(contacts: list[list[Contact]]) -> Array:
    """(frames, 2) contacts. A frame that is met twice, as on a bulb, is met where its neighbour was."""
    clearest = int(np.argmin([len(on_frame) for on_frame in contacts]))
    chosen = np.array([on_frame[0] for on_frame in contacts])
    for k in (*range(clearest + 1, len(contacts)), *range(clearest - 1, -1, -1)):
        neighbour = k - 1 if k > clearest else k + 1
        expected = chosen[neighbour].mean()
        choices = np.array(contacts[k])
        chosen[k] = choices[np.abs(np.clip(expected, *choices.T) - expected).argmin()]
    return chosen


def _crossing_places(contacts: Array, x: Array, shapes: Array, total: float) -> tuple[Array | None, int]:
    """The distance along the curve at which it crosses each frame, and for how many shapes that had to be faired.

    `shapes` numbers the frames' shapes from 0. There are no distances if the curve runs along all the frames.
    """
    places = contacts.mean(axis=1)
    known = contacts[:, 1] - contacts[:, 0] < _LONGEST_CROSSING
    if known.all():
        return places, 0
    if not known.any():
        return None, 0
    # A curve that runs along its first or its last frame is taken to meet that at its own end.
    curve_ends = (0.0, total) if places[-1] > places[0] else (total, 0.0)
    for end_frame, curve_end in zip((0, -1), curve_ends):
        if not known[end_frame]:
            alike = shapes == shapes[end_frame]
            places[alike] = np.clip(curve_end, *contacts[end_frame])
            known[alike] = True
    vague = len(np.unique(shapes[~known]))
    faired = np.clip(PchipInterpolator(x[known], places[known])(x), *contacts.T)
    # The frames of a parallel body are all crossed at one point.
    mean_of_shape = np.bincount(shapes, faired) / np.bincount(shapes)
    return mean_of_shape[shapes], vague
