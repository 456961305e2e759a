"""Fair lines along the ship, through one point on each frame.

Scatter between frames is what spoils a development: it invents double curvature. Every line is
smoothed by the same linear operator, so that a plane stays a plane, and only as much as the frames'
own scatter justifies.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh, lstsq

from loftsman._arrays import Array, dot, length, runs
from loftsman.geometry.fairing.knuckles import scatter, unexplained
from loftsman.geometry.surface import DEGREE

# A degree of freedom must explain this many times the scatter's variance.
_COST_OF_FREEDOM = 3.0
_LOCAL_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Runs:
    """How the hull changes along its length.

    Attributes:
        x: The frames' positions.
        parallel: For each bay, whether the section is the same all through it.
        broken: For each frame, whether the lines may turn a corner there.
    """

    x: Array
    parallel: Array
    broken: Array

    def part(self, frames: slice) -> Runs:
        return Runs(self.x[frames], self.parallel[frames.start : frames.stop - 1], self.broken[frames])

    @property
    def ends(self) -> Array:
        """For each frame, whether a smooth run ends there: at a corner, or at an end of the hull."""
        return np.pad(self.broken[1:-1], 1, constant_values=True)

    @property
    def knots(self) -> Array:
        """Knots of the lines as B-splines."""
        repeats = np.where(self.broken, 3, 2)
        repeats[[0, -1]] = 4
        return np.repeat(self.x, repeats)


@dataclass(frozen=True, eq=False)
class Lines:
    """Cubic lines by their values at the frames and their slopes at the two ends of each bay."""

    runs: Runs
    values: Array
    leaving: Array
    arriving: Array

    def control(self) -> Array:
        """B-spline coefficients on `runs.knots`."""
        thirds = (np.diff(self.runs.x) / 3).reshape(-1, *[1] * (self.values.ndim - 1))
        bezier = np.stack(
            [
                self.values[:-1],
                self.values[:-1] + thirds * self.leaving,
                self.values[1:] - thirds * self.arriving,
            ],
            axis=1,
        )
        kept = np.ones(bezier.shape[:2], dtype=bool)
        kept[1:, 0] = self.runs.broken[1:-1]
        return np.concatenate([bezier[kept], self.values[-1:]])

    def spline(self) -> BSpline:
        return BSpline(self.runs.knots, self.control(), DEGREE)


def _windows(along: Runs, order: int) -> tuple[Array, Array]:
    """Every `order` + 1 consecutive frames without a corner among them, and their difference weights."""
    windows = np.arange(max(len(along.x) - order, 0))[:, None] + np.arange(order + 1)
    windows = windows[~along.broken[windows[:, 1:-1]].any(axis=1)]
    return windows, unexplained(along.x[windows])


def prediction_misses(along: Runs, points: Array) -> tuple[Array, Array]:
    """The frames that have four neighbours, and how far their points lie from a cubic through those."""
    windows, weights = _windows(along, 4)
    return windows[:, 2], np.einsum("wk,wk...->w...", weights / weights[:, 2:3], points[windows])


def frame_scatter(along: Runs, points: Array, normals: Array) -> float:
    """The standard deviation of the frames about a fair surface, from (frames, lines, n) points.

    Scatter looks the same in differences of any order, whereas shape fades from the higher.
    """
    estimates = []
    for order in (4, 6):
        windows, weights = _windows(along, order)
        residuals = _across(np.einsum("wk,wk...->w...", weights, points[windows]), normals[windows[:, order // 2]])
        # Frames that are copies of one another say nothing about the scatter of the rest.
        if len(windows) > (0 if order == 4 else 3):
            estimates.append(scatter(residuals[residuals > 1e-9]))
    return min(estimates, default=0.0)


def fair_lines(along: Runs, points: Array, normals: Array, noise: float, tolerance: float) -> Lines:
    """Lines through (frames, lines, n) points, none of which is moved more than `tolerance`.

    A move is measured along the point's normal, or in full where that is zero.
    """
    fit = _Fit(along)
    columns = points.reshape(len(points), -1)

    def moves(smoothed: Array) -> Array:
        return _across(smoothed.reshape(points.shape) - points, normals)

    weights = np.ones(len(along.x))
    stiffness = 0.0
    if noise > 1e-6:
        costs = {}
        for trial, smoothed, freedom in fit.trials(columns):
            misfits = ((moves(smoothed) / noise) ** 2).mean(axis=1)
            # A frame that stands far out is real shape; it is pulled back in below.
            costs[trial] = np.minimum(misfits, 9 + np.log1p(misfits)).sum() + _COST_OF_FREEDOM * freedom
        stiffness = min(costs, key=costs.__getitem__)
    for _ in range(_LOCAL_ROUNDS):
        coefficients = fit.solve(columns, weights, stiffness)
        if not stiffness:
            break
        moved = moves(fit.values @ coefficients)
        typical = np.sqrt((moved**2).mean(axis=1))
        excess = np.maximum(moved.max(axis=1) / min(tolerance, 5 * noise), typical / (3 * noise))
        if excess.max() <= 1:
            break
        weights[excess > 1] *= 2 * excess[excess > 1]
    values, leaving, arriving = (
        (basis @ coefficients).reshape(-1, *points.shape[1:]) for basis in (fit.values, fit.leaving, fit.arriving)
    )
    return _without_overshoot(Lines(along, values, leaving, arriving))


def _across(vectors: Array, normals: Array) -> Array:
    return np.where(normals.any(axis=-1), np.abs(dot(vectors, normals)), length(vectors))


class _Fit:
    """A cubic spline with a knot on each frame, penalised on its third derivative."""

    def __init__(self, along: Runs) -> None:
        x, bays = along.x, np.diff(along.x)
        parallel = np.pad(along.parallel, 1)
        repeats = np.where(along.broken, 3, 1 + (parallel[:-1] != parallel[1:]))
        repeats[[0, -1]] = 4
        knots = np.repeat(x, repeats)
        # All coefficients that reach into one parallel body are one unknown.
        fresh = np.ones(len(knots) - DEGREE - 1, dtype=bool)
        firsts = np.cumsum(repeats) - DEGREE - 1
        for start, stop in runs(along.parallel):
            fresh[firsts[start] + 1 : firsts[stop - 1] + DEGREE + 1] = False
        ties = np.eye(fresh.sum())[np.cumsum(fresh) - 1]
        basis = BSpline(knots, ties, DEGREE)
        self.values, self.leaving = basis(x), basis(x[:-1], 1)
        self.arriving = basis(np.nextafter(x[1:], -np.inf), 1)
        middles, typical = x[:-1] + bays / 2, np.median(bays)
        shares = np.sqrt(bays / typical)[:, None]
        # The faint second derivative settles a run of only two frames: it is straight.
        self._penalty = np.vstack(
            [shares * typical**3 * basis(middles, 3), 1e-4 * shares * typical**2 * basis(middles, 2)]
        )

    def solve(self, columns: Array, weights: Array, stiffness: float) -> Array:
        roots = np.sqrt(weights)[:, None]
        system = np.vstack([roots * self.values, np.sqrt(max(stiffness, 1e-10)) * self._penalty])
        return lstsq(system, np.pad(roots * columns, ((0, len(self._penalty)), (0, 0))), lapack_driver="gelsy")[0]

    def trials(self, columns: Array) -> Iterator[tuple[float, Array, float]]:
        """A range of stiffnesses, each with its smoothed values and the degrees of freedom it leaves."""
        penalty = self._penalty.T @ self._penalty
        penalised, modes = eigh(penalty, penalty + self.values.T @ self.values)
        penalised, shapes = np.clip(penalised, 0, 1), self.values @ modes
        amounts = shapes.T @ columns
        for stiffness in np.logspace(-4, 7, 45):
            gains = 1 / (1 - penalised + stiffness * penalised)
            yield float(stiffness), (shapes * gains) @ amounts, float(gains @ (1 - penalised))


def _without_overshoot(lines: Lines) -> Lines:
    """Limit slopes beside a flat or a sudden change, and leave smooth crests alone.

    Dougherty, Edelman and Hyman, "Nonnegativity-, Monotonicity-, or Convexity-Preserving Cubic and
    Quintic Hermite Interpolation".
    """
    if len(lines.values) < 3:
        return lines
    bays = np.diff(lines.runs.x)[:, None, None]
    chords = np.diff(lines.values, axis=0) / bays
    bends = np.diff(chords, axis=0) / (bays[:-1] + bays[1:])
    limit = 3 * np.minimum(np.abs(chords[:-1]), np.abs(chords[1:]))
    central = np.abs(chords[:-1] + bends * bays[:-1])
    # A crest bends the same way at consecutive frames; a flat beside a curve does not bend at all.
    padded = np.concatenate([bends[:1], bends, bends[-1:]])
    steady = np.minimum(
        *(np.where(side * bends > 0, np.minimum(np.abs(side), np.abs(bends)), 0) for side in (padded[:-2], padded[2:]))
    )
    limit = np.maximum(limit, np.minimum(1.5 * central, 3 * steady * (bays[:-1] + bays[1:])))
    slopes = lines.leaving[1:]
    against = (slopes * chords[:-1] < 0) & (slopes * chords[1:] < 0)
    limited = np.where(against, 0, np.clip(slopes, -limit, limit))
    smooth = ~lines.runs.broken[1:-1, None, None]
    leaving, arriving = lines.leaving.copy(), lines.arriving.copy()
    leaving[1:] = np.where(smooth, limited, slopes)
    arriving[:-1] = np.where(smooth, limited, arriving[:-1])
    # A free end follows its bay where the bay's other end was held back.
    free = lines.runs.ends
    for own, other, before, is_free in (
        (leaving, arriving, lines.arriving, free[:-1] & ~free[1:]),
        (arriving, leaving, lines.leaving, free[1:] & ~free[:-1]),
    ):
        held = is_free[:, None, None] & (np.abs(other - before) > 1e-9)
        own[held] = (2 * chords - other)[held]
    return Lines(lines.runs, lines.values, leaving, arriving)
