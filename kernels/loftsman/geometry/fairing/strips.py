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

_CLOSEST_FIT = 4e-5
_MOST_SPANS = 300
_TURN_A_SPAN = np.radians(20)


@dataclass(frozen=True, eq=False)
class Strips:
    """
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
    widths = np.diff(tracks.girths, axis=0).max(axis=1)
    bounds = running_sum(np.maximum(widths / widths.sum(), 1e-3))
    bounds /= bounds[-1]
    knots, control, normals, rows = [np.zeros(1)], [], [], [0]
    for k, spacing in enumerate(spacings):
        local, coefficients = _fit_strip(spacing, noise)
        outward = spacing.normals(greville(local))
        outward[tracks.kinds[k + 1] == KNUCKLE, -1] = 0
        knots.append(bounds[k] + local[1 : -DEGREE - 1] * (bounds[k + 1] - bounds[k]))
        control.append(coefficients[:, bool(k) :])
        normals.append(outward[:, bool(k) :])
        rows.append(rows[-1] + coefficients.shape[1] - 1)
    all_normals = np.concatenate(normals, axis=1)
    all_normals[:, [0, -1]] = 0
    return Strips(np.concatenate([*knots, np.ones(4)]), np.concatenate(control, axis=1), all_normals, np.array(rows))


def _fit_strip(spacing: Spacing, noise: float) -> tuple[Array, Array]:
    """Least squares with as few knots as follow the frames to within their scatter."""
    chords = np.diff(spacing.points(np.linspace(0, 1, 17)), axis=1)
    turning = angle(unit(chords[:, :-1]), unit(chords[:, 1:])).sum(axis=1)
    breaks = np.linspace(0, 1, int(np.median(turning) / _TURN_A_SPAN) + 2)
    while True:
        counts = np.maximum(6, np.ceil(np.diff(breaks) * 192)).astype(int)
        shares = subdivide(breaks, counts)
        knots = np.concatenate([np.zeros(DEGREE), breaks, np.ones(DEGREE)])
        points = spacing.points(shares).swapaxes(0, 1)
        basis = BSpline.design_matrix(shares, knots, DEGREE)
        weights = np.gradient(shares)
        weights[[0, -1]] = 1e9
        weighted = basis.T.multiply(weights).tocsr()
        normal = weighted @ basis
        band = np.array([np.pad(normal.diagonal(-k), (0, k)) for k in range(DEGREE + 1)])
        coefficients = solveh_banded(band, weighted @ points.reshape(len(shares), -1), lower=True)
        misses = length((basis @ coefficients).reshape(points.shape) - points)[:-1]
        starts = running_sum(counts)[:-1]
        worst = np.maximum.reduceat(misses.max(axis=1), starts)
        typical = np.sqrt(np.add.reduceat((misses**2).mean(axis=1), starts) / counts)
        coarse = np.maximum(worst - 4 * noise, typical - 1.1 * noise) > _CLOSEST_FIT
        coarse &= np.diff(breaks) * spacing.widest > 0.004
        if not coarse.any() or len(breaks) > _MOST_SPANS:
            return knots, coefficients.reshape(-1, len(spacing.frames), 2).swapaxes(0, 1)
        breaks = subdivide(breaks, 1 + coarse)
