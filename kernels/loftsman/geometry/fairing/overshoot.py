"""Limiting the lines' slopes, so that they do not bulge beside a flat or a sudden change. Smooth crests are left alone.

Dougherty, Edelman and Hyman, "Nonnegativity-, Monotonicity-, or Convexity-Preserving Cubic and
Quintic Hermite Interpolation".
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array

# A slope that changed by less was not limited.
_ROUNDING = 1e-9


def limit_slopes(x: Array, run_ends: Array, values: Array, leaving: Array, arriving: Array) -> tuple[Array, Array]:
    """New `leaving` and `arriving` slopes for the arrays of a `Lines`. `run_ends` is `Runs.ends`."""
    if len(values) < 3:
        return leaving, arriving
    bays = np.diff(x)[:, None, None]
    chords = np.diff(values, axis=0) / bays
    steepest = _steepest_slopes(bays, chords)
    slopes = leaving[1:]
    against_both_chords = (slopes * chords[:-1] < 0) & (slopes * chords[1:] < 0)
    limited = np.where(against_both_chords, 0, np.clip(slopes, -steepest, steepest))
    within_run = ~run_ends[1:-1, None, None]
    new_leaving, new_arriving = leaving.copy(), arriving.copy()
    new_leaving[1:] = np.where(within_run, limited, slopes)
    new_arriving[:-1] = np.where(within_run, limited, arriving[:-1])

    # The end of a run is free. Where the slope at the other end of its bay was limited, the bay becomes a parabola.
    for free_slopes, inner_slopes, unlimited, is_free in (
        (new_leaving, new_arriving, arriving, run_ends[:-1] & ~run_ends[1:]),
        (new_arriving, new_leaving, leaving, run_ends[1:] & ~run_ends[:-1]),
    ):
        follows = is_free[:, None, None] & (np.abs(inner_slopes - unlimited) > _ROUNDING)
        free_slopes[follows] = (2 * chords - inner_slopes)[follows]
    return new_leaving, new_arriving


def _steepest_slopes(bays: Array, chords: Array) -> Array:
    """The limit on each inner frame, from the bays' lengths and the slopes of their chords."""
    two_bays = bays[:-1] + bays[1:]
    bends = np.diff(chords, axis=0) / two_bays
    monotone_limit = 3 * np.minimum(np.abs(chords[:-1]), np.abs(chords[1:]))
    parabola_slopes = np.abs(chords[:-1] + bends * bays[:-1])
    # A crest bends the same way at consecutive frames; a flat beside a curve does not bend at all.
    padded = np.concatenate([bends[:1], bends, bends[-1:]])
    steady_bends = np.minimum(_common_bend(padded[:-2], bends), _common_bend(padded[2:], bends))
    crest_limit = np.minimum(1.5 * parabola_slopes, 3 * steady_bends * two_bays)
    return np.maximum(monotone_limit, crest_limit)


def _common_bend(first: Array, second: Array) -> Array:
    """The size of the lesser, or zero where they differ in sign."""
    return np.where(first * second > 0, np.minimum(np.abs(first), np.abs(second)), 0)
