"""How far the true hull may lie from the surface between frames."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, dot, length, turn
from loftsman.geometry.fairing.lengthwise import Runs, prediction_misses

# In radians. Frames whose directions differ by less are one shape moved, as along the rake of a barge.
_SAME_SHAPE = np.radians(10)
# In metres. The direction of a shorter chord between two lines is not trusted.
_SHORTEST_CHORD = 1e-4
# A frame's miss is this percentile of its lines' misses, so that a few lines do not decide it.
_PERCENTILE = 95


def error_between_frames(along: Runs, points: Array, normals: Array) -> Array:
    """An estimate for each bay, in metres, from (frames, lines, 2) points."""
    chords = np.diff(points, axis=1)
    has_direction = length(chords) > _SHORTEST_CHORD
    swings = np.abs(turn(chords[:-1], chords[1:])) * has_direction[:-1] * has_direction[1:]
    changes_shape = swings.max(axis=1) > _SAME_SHAPE
    # Nothing shows that a run of one bay is straight, so the corner before it may really be a bend within it.
    is_lone = along.ends[:-1] & along.ends[1:] & changes_shape
    one_run = replace(along, broken=np.zeros_like(along.broken))
    return np.where(is_lone, _from_misses(one_run, points, normals), _from_misses(along, points, normals))


def _from_misses(along: Runs, points: Array, normals: Array) -> Array:
    """For each bay, a quarter of the error with which four frames predict the one among them."""
    frames, misses = prediction_misses(along, points)
    if not len(frames):
        return np.zeros(len(along.parallel))
    errors = np.percentile(np.abs(dot(misses, normals[frames])), _PERCENTILE, axis=1) / 4
    # The shoulder of a parallel body is sudden but known: the surface is built with it.
    near_parallel_body = np.convolve(along.parallel, np.ones(4), "same")[frames] > 0
    on_all_frames = np.interp(np.arange(len(along.x)), frames, errors * ~near_parallel_body)
    return np.maximum(on_all_frames[:-1], on_all_frames[1:]) * ~along.parallel
