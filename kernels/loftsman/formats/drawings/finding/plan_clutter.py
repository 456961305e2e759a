"""Telling frames from the decks, sheer lines, chines and diagonals that are drawn across them.

Curves here are on one side of a body plan, as half-breadths and heights, and run outwards and upwards.
"""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import (
    Array,
    as_linestring,
    cross2,
    evenly_along,
    length,
    turn,
    unit,
    without_repeats,
)
from loftsman.formats.drawings.entities.joining import GAP, Joined, inward
from loftsman.formats.drawings.entities.plan_lines import is_upright

_STEEPEST_DECK = np.radians(30)
_DECK_EDGE = np.radians(50)


def rises(points: Array) -> bool:
    """A frame ends well above where it begins. Waterlines, diagonals, cambers and most sheer lines do not."""
    return bool(points[-1, 1] - points[0, 1] > max(0.02 * np.ptp(points[:, 0]), GAP))


def falls(points: Array) -> bool:
    return bool(points[-1, 1] < points[0, 1] - GAP)


def is_straight(points: Array) -> bool:
    return bool(np.abs(cross2(points - points[0], unit(points[-1] - points[0]))).max() < GAP)


def is_half_circle(points: Array) -> bool:
    radii = length(points - points[[0, -1]].mean(axis=0))
    return bool(len(points) > 8 and points[[0, -1], 0].max() < GAP and np.ptp(radii) < 0.002 * radii.max())


def deck_edge(points: Array) -> int | None:
    """The corner at which a frame turns inboard as a deck. A bulb closes without one."""
    steps = np.diff(points, axis=0)
    on_deck = np.abs(steps[:, 1]) <= -steps[:, 0] * np.tan(_STEEPEST_DECK) + 1e-9
    if len(points) < 3 or not on_deck[-1] or on_deck.all():
        return None
    corner = int(np.flatnonzero(~on_deck)[-1]) + 1
    sharp = turn(steps[corner - 1], steps[corner]) > _DECK_EDGE
    # The roof of a tunnel turns inboard likewise, but below the rest of its frame.
    on_top = points[corner, 1] > points[:corner, 1].max() - GAP
    return corner if sharp and on_top and points[corner, 0] > 0.5 * points[:, 0].max() else None


def lengthwise(pieces: list[Joined], size: float) -> Array:
    """Which pieces run along the ship, as a deck edge or a chine does: frames end on them at several places."""
    near = max(2 * GAP, 1e-3 * size)
    ending = [piece.points for piece in pieces if rises(piece.points) and piece.points[-1, 0] > GAP]
    found = np.zeros(len(pieces), dtype=bool)
    if len(ending) < 3:
        return found
    heads = np.array([points[-1] for points in ending])
    necks = heads + 20 * near * np.array([inward(points[::-1]) for points in ending])
    lines = np.array([as_linestring(piece.points) for piece in pieces])
    line, head = shapely.STRtree(shapely.buffer(shapely.points(heads), near, quad_segs=2)).query(lines, "intersects")
    # Frames that share a flat of side end on each other, but run along each other to get there.
    across = shapely.distance(lines[line], shapely.points(necks[head])) > 4 * near
    for k in np.flatnonzero(np.bincount(line[across], minlength=len(pieces)) >= 3):
        met = heads[head[across & (line == k)]]
        found[k] = len(without_repeats(met[np.argsort(met @ [1, 0.37])], 2 * near)) >= 3 and not _may_be_frame(
            pieces[k].points
        )
    return found


def _may_be_frame(points: Array) -> bool:
    """Seams end on the last frame, and the bottoms of a barge's frames on each other's sides."""
    return is_upright(points) or bool(points[0, 0] < GAP and points[-1, 1] - points[0, 1] > 0.3 * np.ptp(points[:, 0]))


def crosses_the_rest(frames: list[Joined]) -> Array:
    """Which are straight or shallow and run across most of the others, as a diagonal from the keel does."""
    lines = np.array([as_linestring(frame.points) for frame in frames])
    inner = shapely.linestrings([evenly_along(frame.points, 41)[1:-1] for frame in frames])
    chords = unit(np.array([frame.points[-1] - frame.points[0] for frame in frames]))
    straight = np.array([is_straight(frame.points) for frame in frames])
    suspects = np.flatnonzero(straight | (chords[:, 1] < 0.3))
    found = np.zeros(len(frames), dtype=bool)
    for k in suspects:
        # Frames that run together on a flat touch too, but they also end up going the same way.
        others = ~straight & (straight[k] | (np.abs(cross2(chords[k], chords)) > 0.2))
        found[k] = shapely.crosses(inner[k], lines[others]).sum() > max(2, 0.6 * (~straight).sum())
    return found


def repeats(frames: list[Joined]) -> tuple[Array, Array]:
    """How often each frame was drawn, and which curves only go over another or a part of it."""
    lines = np.array([as_linestring(frame.points) for frame in frames])
    girths, ends = shapely.length(lines), np.array([frame.points[[0, -1]] for frame in frames])
    copies, gone = np.array([frame.copies for frame in frames]), np.zeros(len(frames), dtype=bool)
    for k in np.argsort([not frame.exact for frame in frames] - girths / (GAP + girths.max()) / 2):
        same_ends = length(ends - ends[k]).max(axis=1) < GAP
        # A frame may lie all along a neighbour that differs only in sheer, but it is then nearly as high.
        short = ends[k, 1, 1] - ends[:, 1, 1] > 0.15 * (ends[k, 1, 1] - ends[k, 0, 1])
        part = short & (length(ends[:, 0] - ends[k, 0]) < GAP)
        for other in np.flatnonzero((same_ends | part) & ~gone & ~gone[k]):
            if other != k and shapely.distance(lines[k], shapely.points(frames[other].points)).max() < GAP:
                if same_ends[other] and abs(girths[other] - girths[k]) > 0.01 * girths[k]:
                    continue
                gone[other] = True
                copies[k] += copies[other] * same_ends[other]
    return copies, gone
