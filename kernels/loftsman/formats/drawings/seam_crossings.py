"""Where a seam that is drawn in the body plan meets each frame.

On a flat of bottom or side, the frames and the seam all lie on one line, and the drawing alone does
not show where they meet. The seam's vertices may; failing that, it is faired between the frames that do.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy.interpolate import PchipInterpolator

from loftsman._arrays import Array, as_linestring, at_distances, distances_along, runs, without_repeats

# A seam is on a frame within TOUCH, and may stop short of one by REACH.
TOUCH, REACH = 3e-4, 5e-3
_SAME_VERTEX = 1e-7
_ON_A_FRAME = 1.5e-3
_LONGEST_CROSSING = 0.06


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where a drawn curve meets consecutive frames: their indices, and the (y, z) on each.

    `vague` counts the frames that it runs along instead of across.
    """

    frames: Array
    points: Array
    curve: Array
    vague: int = 0


class Frames:
    """Frames as lines of a body plan. `bodies` numbers them, with one number all through a parallel body."""

    def __init__(self, x: Array, sections: list[Array], bodies: Array) -> None:
        self.x, self.bodies = x, bodies
        self.lines = shapely.simplify([as_linestring(points) for points in sections], 1e-5)
        self._bands = shapely.buffer(self.lines, TOUCH, quad_segs=2)

    def by_vertices(self, curve: Array, allowed: Array) -> Crossings | None:
        """The curve's own vertices, if it was drawn from frame to frame and they fit only one run of frames."""
        fits: list[tuple[int, float, Crossings]] = []
        frames = np.flatnonzero(allowed)
        for vertices in (curve, without_repeats(curve, _SAME_VERTEX)):
            if not 3 <= len(vertices) <= len(frames) + 2:
                continue
            gaps = shapely.distance(shapely.points(vertices)[:, None], self.lines[frames])
            # A parallel body may have one vertex, or one for each of its frames.
            for groups in (self.bodies[frames], frames):
                _, firsts, group = np.unique(groups, return_index=True, return_inverse=True)
                for rows, first, gap in _diagonals(gaps[:, firsts]):
                    own = (group >= first) & (group < first + len(rows))
                    found = Crossings(frames[own], vertices[rows[group[own] - first]], curve)
                    fits.append((len(vertices) - len(rows), gap, found))
        fits.sort(key=lambda fit: (fit[0], fit[1] > TOUCH / 10, -len(fit[2].frames), fit[1]))
        if not fits:
            return None
        spare, gap, best = fits[0]
        rivals = [fit[2] for fit in fits if fit[0] == spare and fit[1] < 3 * gap + 1e-6]
        return (
            None if any(len(r.frames) == len(best.frames) and r.frames[0] != best.frames[0] for r in rivals) else best
        )

    def crossings(self, curve: Array, allowed: Array) -> list[Crossings]:
        """One for each time that the curve passes over two frames or more. A V is two seams."""
        if found := self.by_vertices(curve, allowed):
            return [found]
        curve = without_repeats(curve, _SAME_VERTEX)
        girths = distances_along(curve)
        contacts = [
            _contacts(curve, girths[-1], *pair) if own else [] for *pair, own in zip(self.lines, self._bands, allowed)
        ]
        start, stop = max(runs(np.array([*map(bool, contacts)])), key=lambda run: run[1] - run[0], default=(0, 0))
        frames = np.arange(start, stop)
        if len(frames) < 2:
            return []
        body = np.unique(self.bodies[frames], return_inverse=True)[1]
        places, vague = _places(_followed(contacts[start:stop]), self.x[frames], body, girths[-1])
        if places is None:
            return []

        def between(low: float, high: float) -> Array:
            return at_distances(curve, np.union1d(girths[(girths > low) & (girths < high)], [low, high]))

        low, high, chains = 0.0, girths[-1], []
        for ends in ((low, places.min()), (places.max(), high)):
            if _LONGEST_CROSSING < ends[1] - ends[0] < girths[-1] - REACH:
                rest = between(*ends)
                others = [chain for chain in self.crossings(rest, allowed) if np.ptp(self.bodies[chain.frames]) > 0]
                if others:
                    low, high = (ends[1], high) if ends[0] == 0 else (low, ends[0])
                chains += others
        own = between(low, high)
        return [self.by_vertices(own, allowed) or Crossings(frames, at_distances(curve, places), own, vague), *chains]


def _diagonals(gaps: Array) -> Iterator[tuple[Array, int, float]]:
    """Each way that vertices lie on consecutive frames: those vertices, the first frame, and the greatest gap."""
    count = len(gaps)
    for way, skipped, dropped in product((1, -1), (0, 1), (0, 1)):
        # Either end may be drawn on past its frame.
        rows = np.arange(count)[::way][skipped : count - dropped]
        for first in np.flatnonzero(gaps[rows[0], : max(gaps.shape[1] - len(rows) + 1, 0)] < _ON_A_FRAME):
            gap = float(gaps[rows, first + np.arange(len(rows))].max())
            if gap < _ON_A_FRAME and len(rows) >= max(3, 0.75 * count):
                yield rows, int(first), gap


def _contacts(curve: Array, total: float, frame: object, band: object) -> list[tuple[float, float]]:
    """The stretches of the curve, by distance along it, that are on one frame."""
    if len(curve) == 1:
        return [(0.0, 0.0)] * bool(shapely.distance(shapely.points(curve[0]), frame) < _ON_A_FRAME)
    line = shapely.linestrings(curve)
    met = shapely.intersection(line, band)
    gaps = shapely.distance(shapely.points(curve[[0, -1]]), frame)
    spans = []
    for part in () if met.is_empty else shapely.get_parts(shapely.line_merge(met)):
        low, high = sorted(shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(part)[[0, -1]])))
        ends = [end for end, gap in zip((0.0, total), gaps) if gap < TOUCH / 10 and low - 1e-9 <= end <= high + 1e-9]
        spans.append((ends[0], ends[0]) if ends and high - low < _LONGEST_CROSSING else (low, high))
    nearer = total * int(gaps.argmin())
    return spans or [(nearer, nearer)] * bool(gaps.min() < REACH)


def _followed(contacts: list[list[tuple[float, float]]]) -> Array:
    """One span a frame. A frame that is met twice, as on a bulb, is met where its neighbour was."""
    first = int(np.argmin([len(spans) for spans in contacts]))
    chosen = np.array([spans[0] for spans in contacts])
    for k in (*range(first + 1, len(contacts)), *range(first - 1, -1, -1)):
        spans, near = np.array(contacts[k]), chosen[k - 1 if k > first else k + 1].mean()
        chosen[k] = spans[np.abs(np.clip(near, *spans.T) - near).argmin()]
    return chosen


def _places(spans: Array, x: Array, body: Array, total: float) -> tuple[Array | None, int]:
    places = spans.mean(axis=1)
    known = spans[:, 1] - spans[:, 0] < _LONGEST_CROSSING
    if known.all():
        return places, 0
    if not known.any():
        return None, 0
    onward = places[-1] > places[0]
    for last, end in ((0, 0.0 if onward else total), (-1, total if onward else 0.0)):
        if not known[last]:
            own = body == body[last]
            places[own], known[own] = np.clip(end, *spans[last]), True
    vague = len(np.unique(body[~known]))
    faired = np.clip(PchipInterpolator(x[known], places[known])(x), *spans.T)
    return (np.bincount(body, faired) / np.bincount(body))[body], vague
