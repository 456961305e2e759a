"""Finding the parallel body, and the folds across the hull such as the foot of a barge's rake.

A line turns only on an inner frame, so an array of turns has no entry for the first frame or the last.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length, runs
from loftsman.geometry.fairing.lengthwise import Runs

# When two frames are compared, a point on an edge may move this many times the root mean square of the rest.
EDGE_ALLOWANCE = 3

# In radians. No slighter turn is a fold.
_SLIGHTEST_FOLD = np.radians(1.5)
# Scatter can turn a line by this many noises over the length of a bay.
_CHANCE_NOISES = 15
# A fold turns this many times more than the frames beside it.
_CONTRAST = 6.0
# A band is folded if so many of its lines are, and this share of those that turn by over so many radians.
_FEWEST_FOLDED_LINES = 2
_FOLDED_SHARE = 0.1
_TURNING = 1e-3

# Limits on `_shoulder_ratio`, which is 0 for a tangent shoulder, 1/2 for a crest between two like frames, and 1 for
# a fold.
_CREST, _FOLD = 0.3, 0.72
# A bay that is this many times longer than both its neighbours is not taken for a crest.
_LONG_BAY = 1.5

# To see a fold between frames takes two straight bays on each side of it, and so this many frames.
_FRAMES_ROUND_FOLD = 6
# The frames at both ends of its bay turn this many times more than the next, and by over so many radians.
_HIDDEN_CONTRAST = 20
_LEAST_TURN = 1e-4
# Of its bay. A fold that is nearer to a frame gets no frame of its own.
_FIRST_SHARE, _LAST_SHARE = 0.01, 0.99
# Of the change of slope. Every line must agree this well on where the fold is.
_FOLD_MISS = 0.02

# A parallel body that was drawn with scatter has at least so many bays.
_FEWEST_SCATTERED_BAYS = 4
# In noises: how far its frames may be from the next, and from their median; and how far its end frames from that.
_FROM_NEXT_FRAME = 2.5
_FROM_MEDIAN = 2
_ENDS_FROM_MEDIAN = 1.3


def find_runs(
    x: Array, points: Array, normals: Array, copies: Array, noise: float, band_of_line: Array
) -> tuple[Runs, Array]:
    """The hull's runs, and (frames, lines) whether each line is folded on each frame.

    Args:
        points, normals: (frames, lines, 2). The normals are zero on the edges and knuckles.
        copies: For each bay, whether its two frames are the same.
        band_of_line: A band is the shell between two knuckles. All its lines fold together.
    """
    bays = np.diff(x)
    parallel = copies | _parallel_but_for_scatter(points, normals, noise)
    slopes = _slopes(x, points)
    normal_turns, whole_turns = _turns(slopes, normals)
    least_turns = _SLIGHTEST_FOLD + _CHANCE_NOISES * noise / np.minimum(bays[:-1], bays[1:])

    # A fold is a turn out of the surface by enough of a band's lines.
    in_band = band_of_line[:, None] == np.arange(band_of_line.max() + 1)
    turning_count = (normal_turns > _TURNING).astype(int) @ in_band
    folded_count = _stands_out(x, normal_turns, least_turns).astype(int) @ in_band
    inner_folds = folded_count >= np.maximum(_FEWEST_FOLDED_LINES, _FOLDED_SHARE * turning_count)
    folds = np.pad(inner_folds, ((1, 1), (0, 0)))

    # A corner is a turn of an edge or a knuckle in any direction.
    on_edge = ~normals[1:-1].any(axis=-1)
    corners = np.pad((_stands_out(x, whole_turns, least_turns) & on_edge).any(axis=1), 1)

    # A parallel body has neither within it, and each of its shoulders is judged by the bays beyond.
    for start, stop in runs(parallel):
        ratios = [
            _shoulder_ratio(bays, slopes, normals, parallel, start, onward=-1),
            _shoulder_ratio(bays, slopes, normals, parallel, stop, onward=1),
        ]
        if stop - start == 1 and _is_crest(bays, start, ratios):
            parallel[start] = False
            continue
        folds[start : stop + 1] = False
        corners[start + 1 : stop] = False
        for frame, ratio in zip((start, stop), ratios):
            if ratio is None or ratio > _FOLD:
                folds[frame] = (normal_turns[frame - 1] > least_turns[frame - 1]) @ in_band
    return Runs(x, parallel, broken=folds.any(axis=1) | corners), folds[:, band_of_line]


def line_corners(x: Array, points: Array) -> Array:
    """For each frame, whether a line of (frames, 1, 2) points turns a corner there."""
    _, turns = _turns(_slopes(x, points), np.zeros_like(points))
    return np.pad(_stands_out(x, turns, np.full(len(turns), _SLIGHTEST_FOLD)).any(axis=1), 1)


def fold_between_frames(x: Array, points: Array, normals: Array, noise: float) -> tuple[int, float] | None:
    """The first bay in which two straight runs of frames meet, and the share of it at which they do."""
    if len(x) < _FRAMES_ROUND_FOLD:
        return None
    normal_turns, _ = _turns(_slopes(x, points), normals)
    turns = normal_turns.max(axis=1)
    least_turn = _CHANCE_NOISES * noise / np.diff(x).min() + _LEAST_TURN
    for bay in range(2, len(x) - 3):
        at_ends = turns[bay - 1 : bay + 1]
        beyond = turns[[bay - 2, bay + 1]].max()
        if at_ends.sum() > 2 * _SLIGHTEST_FOLD and at_ends.min() > max(least_turn, _HIDDEN_CONTRAST * beyond):
            aft, middle, fore = (_normal_slopes(x, points, normals[bay], near) for near in (bay - 1, bay, bay + 1))
            # The bay's chord has the aft slope for a share of its length, and the fore slope for the rest.
            change = fore - aft
            share = float((fore - middle) @ change / max(change @ change, 1e-30))
            miss = np.abs(share * aft + (1 - share) * fore - middle).max()
            if _FIRST_SHARE < share < _LAST_SHARE and miss < _FOLD_MISS * np.abs(change).max() + least_turn:
                return bay, share
    return None


def _slopes(x: Array, points: Array) -> Array:
    """(bays, lines, 2): the slope by x of each line's chord."""
    return np.diff(points, axis=0) / np.diff(x)[:, None, None]


def _normal_slopes(x: Array, points: Array, normals: Array, bay: int) -> Array:
    """The slope of each line's chord in one bay, along these (lines, 2) normals."""
    return dot(points[bay + 1] - points[bay], normals) / (x[bay + 1] - x[bay])


def _turns(slopes: Array, normals: Array) -> tuple[Array, Array]:
    """(inner frames, lines) in radians: each line's turn out of the surface, and its whole turn."""
    aft = np.arctan(dot(slopes[:-1], normals[1:-1]))
    fore = np.arctan(dot(slopes[1:], normals[1:-1]))
    return np.abs(fore - aft), length(np.diff(np.arctan(slopes), axis=0))


def _stands_out(x: Array, turns: Array, least_turns: Array) -> Array:
    """Whether each turn is over its frame's least, and far greater than the line's turns on the frames beside it."""
    if len(turns) < 2:
        return np.zeros(turns.shape, dtype=bool)
    # Neither the turn nor the curvature alone will do where the spacing changes.
    standing = np.ones(turns.shape, dtype=bool)
    for measure in (turns, turns / (x[2:] - x[:-2])[:, None]):
        # A frame with only one neighbour must stand out twice as far.
        padded = np.concatenate([2 * measure[1:2], measure, 2 * measure[-2:-1]])
        standing &= measure > _CONTRAST * np.maximum(padded[:-2], padded[2:])
    return standing & (turns > least_turns[:, None])


def _shoulder_ratio(
    bays: Array, slopes: Array, normals: Array, parallel: Array, frame: int, onward: int
) -> float | None:
    """How abruptly the lines leave a parallel body at `frame`, going forward (`onward` is 1) or aft (−1).

    It is their slope there, by a parabola through the next two bays, over the slope of the first bay's chord.
    It is None if there is only one bay beyond the frame to judge by.
    """
    near = frame if onward > 0 else frame - 1
    far = near + onward
    if not 0 <= near < len(slopes):
        return 0.0
    if not 0 <= far < len(slopes):
        return None
    if parallel[far]:
        return 1.0
    near_slopes = dot(slopes[near], normals[frame])
    far_slopes = dot(slopes[far], normals[frame])
    at_frame = near_slopes - (far_slopes - near_slopes) * bays[near] / (bays[near] + bays[far])
    return float(at_frame @ near_slopes / max(near_slopes @ near_slopes, 1e-30))


def _is_crest(bays: Array, bay: int, shoulder_ratios: list[float | None]) -> bool:
    """Whether the two like frames of a bay only stand on either side of a crest, and so make no parallel body."""
    is_usual = 0 < bay < len(bays) - 1 and bays[bay] < _LONG_BAY * bays[[bay - 1, bay + 1]].max()
    return is_usual and all(ratio is None or _CREST < ratio < _FOLD for ratio in shoulder_ratios)


def _parallel_but_for_scatter(points: Array, normals: Array, noise: float) -> Array:
    """For each bay, whether it is one of several whose frames differ by no more than their scatter."""
    parallel = np.zeros(len(points) - 1, dtype=bool)
    changes = _frame_distances(np.diff(points, axis=0), normals[1:])
    for start, stop in runs(changes < _FROM_NEXT_FRAME * noise):
        # A slow drift has small changes too. So drop the worse end frame, until all lie close to their median.
        while stop - start >= _FEWEST_SCATTERED_BAYS:
            frames = slice(start, stop + 1)
            misses = _frame_distances(points[frames] - np.median(points[frames], axis=0), normals[frames])
            if max(misses[0], misses[-1]) < _ENDS_FROM_MEDIAN * noise and misses.max() < _FROM_MEDIAN * noise:
                parallel[start:stop] = True
                break
            if misses[0] > misses[-1]:
                start += 1
            else:
                stop -= 1
    return parallel


def _frame_distances(moves: Array, normals: Array) -> Array:
    """For each frame, the root mean square of its moves along the normals; or more, if an edge has wandered."""
    typical = np.sqrt((dot(moves, normals) ** 2).mean(axis=1))
    at_edges = length(moves[:, [0, -1]]).max(axis=1)
    return np.maximum(typical, at_edges / EDGE_ALLOWANCE)
