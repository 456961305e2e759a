"""A NURBS surface that follows a displacement, with the parameters that it had, so that its trims still hold."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from loftsman._arrays import Array, length, subdivide
from loftsman.geometry.reshaping.shifting import Shift
from loftsman.geometry.surfaces.patch import Patch

# Of the hull's length.
_MISS = 3e-6
_SAMPLES_A_SPAN = 4
_MOST_ROUNDS, _MOST_POINTS = 9, 100_000


def refitted(patch: Patch, shift: Shift) -> Patch:
    """At least cubic, with more knots where they are needed. A patch that does not move is returned as it is."""
    if not shift.reaches(patch.corners):
        return patch
    degrees = [max(degree, 3) for degree in patch.degrees]
    knots = [_raised(patch, axis, degrees[axis]) for axis in (0, 1)]
    for _ in range(_MOST_ROUNDS):
        long = _long_spans(patch, knots, shift)
        if not any(own.any() for own in long):
            break
        knots = [_halved(*pair) for pair in zip(knots, long)]
    if length(shift(patch.grid(*map(_samples, knots)))).max() < 1e-3 * _MISS * shift.size:
        return patch
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        sites = [_sites(*pair) for pair in zip(knots, degrees)]
        values = _moved(patch, sites, shift)
        if not rounds_left or values[..., 0].size > _MOST_POINTS:
            break
        missed = []
        for axis in (0, 1):
            between = [_samples(knots[k]) if k == axis else sites[k] for k in (0, 1)]
            fitted = make_interp_spline(sites[axis], values, degrees[axis], knots[axis], axis=axis)(between[axis])
            misses = length((fitted - _moved(patch, between, shift))[..., :3]) / fitted[..., 3]
            missed.append(_by_span(misses.max(axis=1 - axis)[:-1]) > _MISS * shift.size)
        if not any(own.any() for own in missed):
            break
        knots = [_halved(*pair) for pair in zip(knots, missed)]
    # The new knots can hold the old surface exactly, so only the displacement is approximated.
    for axis in (0, 1):
        values = np.moveaxis(make_interp_spline(sites[axis], values, degrees[axis], knots[axis], axis=axis).c, 0, axis)
    if not np.ptp(patch.control[..., 3]):
        values[..., 3] = patch.control[0, 0, 3]
    return Patch(knots[0], knots[1], values, patch.loops)


def _raised(patch: Patch, axis: int, degree: int) -> Array:
    """Clamped knots on which a spline of this degree is as smooth as the patch."""
    breaks, own = patch.breaks(axis), (patch.u_knots, patch.v_knots)[axis]
    repeats = np.searchsorted(own, breaks, "right") - np.searchsorted(own, breaks) + degree - patch.degrees[axis]
    return np.repeat(breaks, np.pad(np.minimum(repeats[1:-1], degree), 1, constant_values=degree + 1))


def _long_spans(patch: Patch, knots: list[Array], shift: Shift) -> list[Array]:
    """For each axis, the spans that could step over a feature of the field."""
    grid = patch.grid(*map(_samples, knots))
    near = shift.reaches(np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-2))
    paces = [np.abs(steps / shift.step).max(axis=-1) for steps in (np.diff(grid, axis=0), np.diff(grid, axis=1))]
    paces = [np.maximum(paces[0][:, :-1], paces[0][:, 1:]), np.maximum(paces[1][:-1], paces[1][1:])]
    return [_by_span((paces[axis] * near).max(axis=1 - axis)) > 0.5 for axis in (0, 1)]


def _moved(patch: Patch, lines: list[Array], shift: Shift) -> Array:
    """Homogeneous points of the displaced surface, on a grid."""
    values = patch.control
    for axis, knots in enumerate((patch.u_knots, patch.v_knots)):
        values = BSpline(knots, values, patch.degrees[axis], axis=axis)(lines[axis])
    values[..., :3] += values[..., 3:] * shift(values[..., :3] / values[..., 3:])
    return values


def _sites(knots: Array, degree: int) -> Array:
    """Greville's, at which interpolation is always well posed."""
    return np.convolve(knots[1:-1], np.ones(degree) / degree, "valid").clip(knots[0], knots[-1])


def _samples(knots: Array) -> Array:
    return subdivide(np.unique(knots), _SAMPLES_A_SPAN)


def _by_span(values: Array) -> Array:
    return values.reshape(-1, _SAMPLES_A_SPAN).max(axis=1)


def _halved(knots: Array, spans: Array) -> Array:
    breaks = np.unique(knots)
    return np.sort(np.append(knots, (breaks[:-1] + breaks[1:])[spans] / 2))
