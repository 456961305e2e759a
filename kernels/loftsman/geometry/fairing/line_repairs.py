"""Corrections to the faired lines that need their neighbours. Each changes the lines in place."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length, runs
from loftsman.geometry.fairing.lengthwise import Lines

# In metres. Rows of the net that are nearer than this have met.
_NO_WIDTH = 1e-7
# The weight of a slope from a run of one bay, where a longer run has 1. It has only its chord to go by.
_LONE_BAY_WEIGHT = 1e-3


def find_empty_strips(points: Array, track_rows: Array) -> Array:
    """(frames, strips): whether a strip has closed to a point, from the net's (frames, rows, 2) points."""
    gaps = length(np.diff(points, axis=1))
    return np.maximum.reduceat(gaps, track_rows[:-1], axis=1) < _NO_WIDTH


def smooth_over_corners(lines: Lines, points: Array, normals: Array, folds: Array) -> None:
    """Where only an edge turns a corner, as at the forefoot, let the lines turn only within the surface.

    On each broken frame, a line that is not folded gets the same slope along its normal on both sides.
    `points` and `normals` are the net's, and `folds` is (frames, rows).
    """
    # Where a strip has closed to a point, its lines have no normal.
    normals = normals * _has_width(points)[..., None]
    run_ends = lines.runs.ends
    for frame in np.flatnonzero(lines.runs.broken):
        normal = normals[frame]
        aft_slope = dot(lines.arriving[frame - 1], normal)
        fore_slope = dot(lines.leaving[frame], normal)
        weights = np.where(run_ends[[frame - 1, frame + 1]], _LONE_BAY_WEIGHT, 1.0)
        at_parallel_body = lines.runs.parallel[frame - 1 : frame + 1].any()
        shared_slope = 0.0 if at_parallel_body else weights @ [aft_slope, fore_slope] / weights.sum()
        unfolded = ~folds[frame]
        lines.arriving[frame - 1] += ((shared_slope - aft_slope) * unfolded)[:, None] * normal
        lines.leaving[frame] += ((shared_slope - fore_slope) * unfolded)[:, None] * normal


def close_empty_strips(lines: Lines, empty: Array, track_rows: Array) -> None:
    """Keep tracks that have met exactly together, which smoothing alone would not. `empty` is (frames, strips)."""

    def average_rows(table: Array, in_strips: Array) -> None:
        for first, stop in runs(in_strips):
            rows = slice(track_rows[first], track_rows[stop] + 1)
            table[rows] = table[rows].mean(axis=0)

    for frame in np.flatnonzero(empty.any(axis=1)):
        average_rows(lines.values[frame], empty[frame])
    empty_in_bay = empty[:-1] & empty[1:]
    for bay in np.flatnonzero(empty_in_bay.any(axis=1)):
        average_rows(lines.leaving[bay], empty_in_bay[bay])
        average_rows(lines.arriving[bay], empty_in_bay[bay])
        # Within a run, the bays on either side must take up the new slopes.
        if bay and not lines.runs.broken[bay]:
            lines.arriving[bay - 1] = lines.leaving[bay]
        if bay + 1 < len(empty_in_bay) and not lines.runs.broken[bay + 1]:
            lines.leaving[bay + 1] = lines.arriving[bay]


def _has_width(points: Array) -> Array:
    """(frames, rows): whether a point is apart from both its neighbours. One on an edge is not."""
    apart = np.pad(length(np.diff(points, axis=1)) > _NO_WIDTH, ((0, 0), (1, 1)))
    return apart[:, :-1] & apart[:, 1:]
