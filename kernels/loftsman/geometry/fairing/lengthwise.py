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
from loftsman.geometry.fairing.knuckles import difference_weights, robust_deviation
from loftsman.geometry.fairing.overshoot import limit_slopes
from loftsman.geometry.surface import DEGREE

# In metres. A smaller residual comes from frames that are copies, which say nothing about the scatter of the rest.
_NO_RESIDUAL = 1e-9
# The orders of difference from which the scatter is estimated, each with the fewest windows of frames that it needs.
_ORDERS_AND_WINDOWS = ((4, 1), (6, 4))
# In metres. Frames with less noise are passed through exactly.
_NO_NOISE = 1e-6
# The stiffnesses that are tried, four to a decade. Even an exact fit has the least, so that it has one solution.
_TRIAL_STIFFNESSES = np.logspace(-4, 7, 45)
_LEAST_STIFFNESS = 1e-10
# A degree of freedom must explain this many times the scatter's variance.
_COST_OF_FREEDOM = 3.0
# In variances. A frame's misfit counts little beyond this, as one that stands so far out is real shape.
_OUTLYING_MISFIT = 9
# In noises: the farthest that any point of a frame may move, and their root mean square.
_FARTHEST_MOVE = 5
_TYPICAL_MOVE = 3
# The most fits that are made to pull the lines back to frames that moved too far.
_MOST_ROUNDS = 12
# The weight of the second derivative beside the third. It only settles a run of two frames, which is then straight.
_CURVATURE_WEIGHT = 1e-4


@dataclass(frozen=True, eq=False)
class Runs:
    """How the hull changes along its length.

    Attributes:
        x: The frames' positions, in metres.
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
        """Knots of the lines as B-splines. A double knot lets the curvature jump, and a triple one the slope."""
        repeats = np.where(self.broken, 3, 2)
        repeats[[0, -1]] = 4
        return np.repeat(self.x, repeats)


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines that are cubic in each bay.

    Attributes:
        values: (frames, lines, n) their points on the frames.
        leaving, arriving: (bays, lines, n) their slopes by x at the aft end of each bay, and at its fore end.
    """

    runs: Runs
    values: Array
    leaving: Array
    arriving: Array

    def control(self) -> Array:
        """B-spline coefficients on `runs.knots`."""
        thirds = (np.diff(self.runs.x) / 3).reshape(-1, *[1] * (self.values.ndim - 1))
        aft, fore = self.values[:-1], self.values[1:]
        bezier = np.stack([aft, aft + thirds * self.leaving, fore - thirds * self.arriving], axis=1)
        # Within a run, the Bézier point on a frame follows from the two beside it.
        kept = np.ones(bezier.shape[:2], dtype=bool)
        kept[1:, 0] = self.runs.broken[1:-1]
        return np.concatenate([bezier[kept], self.values[-1:]])

    def spline(self) -> BSpline:
        return BSpline(self.runs.knots, self.control(), DEGREE)


def prediction_misses(along: Runs, points: Array) -> tuple[Array, Array]:
    """The frames that have four neighbours in their run, and how far their points lie from a cubic through those."""
    windows, weights = _windows(along, 4)
    return windows[:, 2], np.einsum("wk,wk...->w...", weights / weights[:, 2:3], points[windows])


def frame_scatter(along: Runs, points: Array, normals: Array) -> float:
    """The standard deviation of the frames about a fair surface, in metres, from (frames, lines, n) points.

    Scatter looks the same in differences of any order, whereas shape fades from the higher.
    """
    estimates = []
    for order, fewest_windows in _ORDERS_AND_WINDOWS:
        windows, weights = _windows(along, order)
        differences = np.einsum("wk,wk...->w...", weights, points[windows])
        residuals = _size_along_normals(differences, normals[windows[:, order // 2]])
        if len(windows) >= fewest_windows:
            estimates.append(robust_deviation(residuals[residuals > _NO_RESIDUAL]))
    return min(estimates, default=0.0)


def fair_lines(along: Runs, points: Array, normals: Array, noise: float, tolerance: float) -> Lines:
    """Lines through (frames, lines, n) points, none of which is moved more than `tolerance` metres.

    A move is measured along the point's normal, or in full where that is zero.
    """
    smoother = _Smoother(along, points, normals)
    stiffness = _best_stiffness(smoother, noise) if noise > _NO_NOISE else 0.0
    coefficients = _fit_within_tolerance(smoother, stiffness, noise, tolerance)
    values, leaving, arriving = (
        (basis @ coefficients).reshape(-1, *points.shape[1:])
        for basis in (smoother.values, smoother.leaving, smoother.arriving)
    )
    leaving, arriving = limit_slopes(along.x, along.ends, values, leaving, arriving)
    return Lines(along, values, leaving, arriving)


def _windows(along: Runs, order: int) -> tuple[Array, Array]:
    """Every `order` + 1 consecutive frames without a corner among them, and their difference weights."""
    windows = np.arange(max(len(along.x) - order, 0))[:, None] + np.arange(order + 1)
    windows = windows[~along.broken[windows[:, 1:-1]].any(axis=1)]
    return windows, difference_weights(along.x[windows])


def _size_along_normals(vectors: Array, normals: Array) -> Array:
    """A move within the surface changes no shape. Where the normal is zero, as on an edge, all of it counts."""
    return np.where(normals.any(axis=-1), np.abs(dot(vectors, normals)), length(vectors))


def _best_stiffness(smoother: _Smoother, noise: float) -> float:
    """The stiffness that best trades the misfit of the frames against the freedom of the lines."""
    costs = {}
    for stiffness, smoothed, freedom in smoother.trials():
        misfits = ((smoother.moves(smoothed) / noise) ** 2).mean(axis=1)
        total_misfit = np.minimum(misfits, _OUTLYING_MISFIT + np.log1p(misfits)).sum()
        costs[stiffness] = total_misfit + _COST_OF_FREEDOM * freedom
    return min(costs, key=costs.__getitem__)


def _fit_within_tolerance(smoother: _Smoother, stiffness: float, noise: float, tolerance: float) -> Array:
    """The lines' coefficients. A frame that is moved too far is given more weight, and the fit is made again."""
    weights = np.ones(len(smoother.values))
    for _ in range(_MOST_ROUNDS):
        coefficients = smoother.solve(weights, stiffness)
        if not stiffness:
            break
        moves = smoother.moves(smoother.values @ coefficients)
        farthest = moves.max(axis=1)
        typical = np.sqrt((moves**2).mean(axis=1))
        excess = np.maximum(farthest / min(tolerance, _FARTHEST_MOVE * noise), typical / (_TYPICAL_MOVE * noise))
        if excess.max() <= 1:
            break
        weights[excess > 1] *= 2 * excess[excess > 1]
    return coefficients


class _Smoother:
    """Fits the points with cubic splines that have a knot on each frame, and a penalty on their third derivative.

    Attributes:
        values, leaving, arriving: The matrices that take coefficients to these fields of `Lines`.
    """

    def __init__(self, along: Runs, points: Array, normals: Array) -> None:
        self._points, self._normals = points, normals
        # One column for each coordinate of each line.
        self._columns = points.reshape(len(points), -1)
        x, bays = along.x, np.diff(along.x)
        basis = _spline_basis(along)
        self.values = basis(x)
        self.leaving = basis(x[:-1], 1)
        self.arriving = basis(np.nextafter(x[1:], -np.inf), 1)
        # The penalty is scaled by the usual bay, so that a stiffness means the same at any frame spacing.
        middles = x[:-1] + bays / 2
        usual_bay = np.median(bays)
        bay_weights = np.sqrt(bays / usual_bay)[:, None]
        third_derivatives = bay_weights * usual_bay**3 * basis(middles, 3)
        second_derivatives = _CURVATURE_WEIGHT * bay_weights * usual_bay**2 * basis(middles, 2)
        self._penalty = np.vstack([third_derivatives, second_derivatives])

    def moves(self, smoothed: Array) -> Array:
        """(frames, lines): how far these smoothed values are from the points, in metres."""
        return _size_along_normals(smoothed.reshape(self._points.shape) - self._points, self._normals)

    def solve(self, weights: Array, stiffness: float) -> Array:
        """The coefficients, by least squares with a weight for each frame."""
        roots = np.sqrt(weights)[:, None]
        system = np.vstack([roots * self.values, np.sqrt(max(stiffness, _LEAST_STIFFNESS)) * self._penalty])
        targets = np.pad(roots * self._columns, ((0, len(self._penalty)), (0, 0)))
        return lstsq(system, targets, lapack_driver="gelsy")[0]

    def trials(self) -> Iterator[tuple[float, Array, float]]:
        """A range of stiffnesses, each with its smoothed values and the degrees of freedom that it leaves."""
        # In the modes that make both the fit and the penalty diagonal, a stiffness only scales each mode.
        penalty = self._penalty.T @ self._penalty
        roughness, modes = eigh(penalty, penalty + self.values.T @ self.values)
        roughness = np.clip(roughness, 0, 1)
        shapes = self.values @ modes
        amounts = shapes.T @ self._columns
        for stiffness in _TRIAL_STIFFNESSES:
            gains = 1 / (1 - roughness + stiffness * roughness)
            yield float(stiffness), (shapes * gains) @ amounts, float(gains @ (1 - roughness))


def _spline_basis(along: Runs) -> BSpline:
    """One function of x for each unknown of a line. All are constant in a parallel body."""
    parallel = np.pad(along.parallel, 1)
    at_shoulder = parallel[:-1] != parallel[1:]
    # The slope may jump on a broken frame, and the curvature at a shoulder.
    repeats = np.where(along.broken, 3, 1 + at_shoulder)
    repeats[[0, -1]] = 4
    knots = np.repeat(along.x, repeats)
    # All coefficients that reach into one parallel body are one unknown.
    is_new_unknown = np.ones(len(knots) - DEGREE - 1, dtype=bool)
    first_in_bay = np.cumsum(repeats) - DEGREE - 1
    for start, stop in runs(along.parallel):
        is_new_unknown[first_in_bay[start] + 1 : first_in_bay[stop - 1] + DEGREE + 1] = False
    ties = np.eye(is_new_unknown.sum())[np.cumsum(is_new_unknown) - 1]
    return BSpline(knots, ties, DEGREE)
