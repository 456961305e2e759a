"""All frames as B-splines on one knot vector, with a triple knot on each track."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import solveh_banded

from loftsman._arrays import Array, angle, length, running_sum, subdivide, unit
from loftsman.geometry.fairing.frame_curve import KNUCKLE
from loftsman.geometry.fairing.spacing import Spacing
from loftsman.geometry.fairing.tracks import Tracks
from loftsman.geometry.surface import DEGREE, greville

# The least range of t for a strip, so that even an empty one has distinct knots.
_NARROWEST_STRIP = 1e-3
# In radians. A strip begins with a span for each such turn of its usual frame.
_TURN_A_SPAN = np.radians(20)
# The fit is made to about so many samples across a strip, and at least so many in each span.
_SAMPLES_A_STRIP = 192
_FEWEST_SAMPLES_A_SPAN = 6
# The weight of the samples on the tracks, where the rest sum to about 1. Neighbouring strips must meet.
_TRACK_WEIGHT = 1e9
# In noises: the greatest miss in a span that scatter explains, and the root mean square.
_WORST_MISS = 4
_TYPICAL_MISS = 1.1
# In metres. A span is halved if it misses by this much more than scatter explains.
_CLOSEST_FIT = 4e-5
# Halving stops at a span of so many metres, and at a strip of so many spans.
_SHORTEST_SPAN = 0.004
_MOST_SPANS = 300


@dataclass(frozen=True, eq=False)
class Strips:
    """The frames as splines of t, which runs from 0 on the lower edge to 1 on the upper.

    Attributes:
        knots: The knot vector in t.
        control: (frames, rows, 2) coefficients.
        normals: The frame's outward normal at each; zero on the edges and knuckles.
        track_rows: The row of coefficients that lies on each track.
    """

    knots: Array
    control: Array
    normals: Array
    track_rows: Array

    @property
    def track_t(self) -> Array:
        return self.knots[self.track_rows + 1]


def fit_strips(tracks: Tracks, spacings: list[Spacing], noise: float) -> Strips:
    """Fit each strip by itself, and join them. Each gets a range of t in proportion to its greatest width."""
    track_t = running_sum(np.maximum(tracks.widths / tracks.widths.sum(), _NARROWEST_STRIP))
    track_t /= track_t[-1]
    knots = [np.zeros(1)]
    control, normals = [], []
    track_rows = [0]
    for strip, spacing in enumerate(spacings):
        strip_knots, coefficients = _fit_strip(spacing, noise)
        outward = spacing.normals(greville(strip_knots))
        outward[tracks.kinds[strip + 1] == KNUCKLE, -1] = 0
        low, high = track_t[strip : strip + 2]
        knots.append(low + strip_knots[1 : -DEGREE - 1] * (high - low))
        # A strip shares its first row with the one below it.
        first_new = 1 if strip else 0
        control.append(coefficients[:, first_new:])
        normals.append(outward[:, first_new:])
        track_rows.append(track_rows[-1] + coefficients.shape[1] - 1)
    all_normals = np.concatenate(normals, axis=1)
    all_normals[:, [0, -1]] = 0
    return Strips(
        knots=np.concatenate([*knots, np.ones(DEGREE + 1)]),
        control=np.concatenate(control, axis=1),
        normals=all_normals,
        track_rows=np.array(track_rows),
    )


def _fit_strip(spacing: Spacing, noise: float) -> tuple[Array, Array]:
    """Knots from 0 to 1 and (frames, rows, 2) coefficients: as few as follow the frames to within their scatter."""
    chords = np.diff(spacing.points(np.linspace(0, 1, 17)), axis=1)
    whole_turns = angle(unit(chords[:, :-1]), unit(chords[:, 1:])).sum(axis=1)
    breaks = np.linspace(0, 1, int(np.median(whole_turns) / _TURN_A_SPAN) + 2)
    while True:
        samples_by_span = np.maximum(_FEWEST_SAMPLES_A_SPAN, np.ceil(np.diff(breaks) * _SAMPLES_A_STRIP)).astype(int)
        shares = subdivide(breaks, samples_by_span)
        knots = np.concatenate([np.zeros(DEGREE), breaks, np.ones(DEGREE)])
        coefficients, misses = _least_squares(knots, shares, spacing.points(shares).swapaxes(0, 1))
        to_halve = _unexplained_misses(misses[:-1], samples_by_span, noise) > _CLOSEST_FIT
        to_halve &= np.diff(breaks) * spacing.widest > _SHORTEST_SPAN
        if not to_halve.any() or len(breaks) > _MOST_SPANS:
            return knots, coefficients.reshape(-1, len(spacing.frames), 2).swapaxes(0, 1)
        breaks = subdivide(breaks, 1 + to_halve)


def _least_squares(knots: Array, shares: Array, points: Array) -> tuple[Array, Array]:
    """Fit (shares, frames, 2) points. Gives (rows, frames × 2) coefficients, and each point's miss in metres."""
    basis = BSpline.design_matrix(shares, knots, DEGREE)
    weights = np.gradient(shares)
    weights[[0, -1]] = _TRACK_WEIGHT
    weighted = basis.T.multiply(weights).tocsr()
    normal_matrix = weighted @ basis
    band = np.array([np.pad(normal_matrix.diagonal(-below), (0, below)) for below in range(DEGREE + 1)])
    coefficients = solveh_banded(band, weighted @ points.reshape(len(shares), -1), lower=True)
    return coefficients, length((basis @ coefficients).reshape(points.shape) - points)


def _unexplained_misses(misses: Array, samples_by_span: Array, noise: float) -> Array:
    """For each span, the metres by which its (samples, frames) misses are more than scatter explains."""
    firsts = running_sum(samples_by_span)[:-1]
    worst = np.maximum.reduceat(misses.max(axis=1), firsts)
    typical = np.sqrt(np.add.reduceat((misses**2).mean(axis=1), firsts) / samples_by_span)
    return np.maximum(worst - _WORST_MISS * noise, typical - _TYPICAL_MISS * noise)
