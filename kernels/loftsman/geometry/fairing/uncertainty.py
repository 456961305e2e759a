"""How far the true hull may lie from the surface between frames."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, dot, length, turn
from loftsman.geometry.fairing.lengthwise import Runs, prediction_misses

# Frames whose directions differ by less are one shape moved, as along the rake of a barge.
_SAME_SHAPE = np.radians(10)


def doubt(along: Runs, points: Array, normals: Array) -> Array:
    """For each bay, in metres, from (frames, lines, 2) points."""
    chords = np.diff(points, axis=1)
    real = length(chords) > 1e-4
    reshaped = (np.abs(turn(chords[:-1], chords[1:])) * real[:-1] * real[1:]).max(axis=1) > _SAME_SHAPE
    # Nothing shows that a lone bay is straight, so the corner before it may really be a bend within it.
    lone = along.ends[:-1] & along.ends[1:] & reshaped
    unbroken = replace(along, broken=np.zeros_like(along.broken))
    return np.where(lone, _from_misses(unbroken, points, normals), _from_misses(along, points, normals))


def _from_misses(along: Runs, points: Array, normals: Array) -> Array:
    """A quarter of the error with which four frames predict the one among them."""
    frames, misses = prediction_misses(along, points)
    if not len(frames):
        return np.zeros(len(along.parallel))
    at_frames = np.percentile(np.abs(dot(misses, normals[frames])), 95, axis=1) / 4
    # The shoulder of a parallel body is sudden but known: the surface is built with it.
    known = np.convolve(along.parallel, np.ones(4), "same")[frames] > 0
    at_frames = np.interp(np.arange(len(along.x)), frames, at_frames * ~known)
    return np.maximum(at_frames[:-1], at_frames[1:]) * ~along.parallel
