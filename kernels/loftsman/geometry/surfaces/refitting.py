"""A NURBS surface that follows a displacement, with the parameters that it had, so that its trims still hold."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from loftsman._arrays import Array, length, subdivide
from loftsman.geometry.reshaping.shifting import Shift
from loftsman.geometry.surfaces.patch import Patch

# Of the hull's length: how far the new surface may miss the displaced one, and a displacement too small to apply.
_MISS = 3e-6
_NO_MOVE = 1e-3 * _MISS
_SAMPLES_A_SPAN = 4
# Limits on the work: how often a span is halved, and the number of control points.
_MOST_ROUNDS, _MOST_POINTS = 9, 100_000


def refit_patch(patch: Patch, shift: Shift) -> Patch:
    """The displaced patch: at least cubic, with more knots where needed. One that does not move is unchanged."""
    if not shift.reaches(patch.corners):
        return patch
    degrees = [max(degree, 3) for degree in patch.degrees]
    knots = [_knots_for_degree(patch, axis, degrees[axis]) for axis in (0, 1)]
    # First make the spans short enough to see the whole displacement.
    for _ in range(_MOST_ROUNDS):
        too_long = _long_spans(patch, knots, shift)
        if not any(spans.any() for spans in too_long):
            break
        knots = [_halve_spans(*pair) for pair in zip(knots, too_long)]
    if length(shift(patch.grid(*map(_samples, knots)))).max() < _NO_MOVE * shift.size:
        return patch
    # Then halve those in which the interpolated surface misses it.
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        sites = [_sites(*pair) for pair in zip(knots, degrees)]
        values = _displaced_grid(patch, sites, shift)
        if not rounds_left or values[..., 0].size > _MOST_POINTS:
            break
        missed = []
        for axis in (0, 1):
            between = list(sites)
            between[axis] = _samples(knots[axis])
            fitted = make_interp_spline(sites[axis], values, degrees[axis], knots[axis], axis=axis)(between[axis])
            misses = length((fitted - _displaced_grid(patch, between, shift))[..., :3]) / fitted[..., 3]
            missed.append(_greatest_by_span(misses.max(axis=1 - axis)[:-1]) > _MISS * shift.size)
        if not any(spans.any() for spans in missed):
            break
        knots = [_halve_spans(*pair) for pair in zip(knots, missed)]
    # The new knots can hold the old surface exactly, so only the displacement is approximated.
    for axis in (0, 1):
        values = np.moveaxis(make_interp_spline(sites[axis], values, degrees[axis], knots[axis], axis=axis).c, 0, axis)
    if not np.ptp(patch.control[..., 3]):
        # A surface that was not rational must not become so by rounding.
        values[..., 3] = patch.control[0, 0, 3]
    return Patch(knots[0], knots[1], values, patch.loops)


def _knots_for_degree(patch: Patch, axis: int, degree: int) -> Array:
    """Clamped knots on which a spline of this degree is as smooth as the patch."""
    breaks = patch.breaks(axis)
    old_knots = (patch.u_knots, patch.v_knots)[axis]
    old_repeats = np.searchsorted(old_knots, breaks, "right") - np.searchsorted(old_knots, breaks)
    repeats = old_repeats + degree - patch.degrees[axis]
    inner_repeats = np.minimum(repeats[1:-1], degree)
    return np.repeat(breaks, np.pad(inner_repeats, 1, constant_values=degree + 1))


def _long_spans(patch: Patch, knots: list[Array], shift: Shift) -> list[Array]:
    """For each axis, the spans that could step over a feature of the field."""
    grid = patch.grid(*map(_samples, knots))
    cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-2)
    near = shift.reaches(cells)
    # Each step of the grid as a share of the field's own step, and then the greater of a cell's two.
    by_u, by_v = (np.abs(np.diff(grid, axis=axis) / shift.step).max(axis=-1) for axis in (0, 1))
    paces = [np.maximum(by_u[:, :-1], by_u[:, 1:]), np.maximum(by_v[:-1], by_v[1:])]
    return [_greatest_by_span((paces[axis] * near).max(axis=1 - axis)) > 0.5 for axis in (0, 1)]


def _displaced_grid(patch: Patch, lines: list[Array], shift: Shift) -> Array:
    """Homogeneous points of the displaced surface, on a grid."""
    values = patch.control
    for axis, knots in enumerate((patch.u_knots, patch.v_knots)):
        values = BSpline(knots, values, patch.degrees[axis], axis=axis)(lines[axis])
    values[..., :3] += values[..., 3:] * shift(values[..., :3] / values[..., 3:])
    return values


def _sites(knots: Array, degree: int) -> Array:
    """The Greville points, at which interpolation is always well posed."""
    return np.convolve(knots[1:-1], np.ones(degree) / degree, "valid").clip(knots[0], knots[-1])


def _samples(knots: Array) -> Array:
    return subdivide(np.unique(knots), _SAMPLES_A_SPAN)


def _greatest_by_span(values: Array) -> Array:
    return values.reshape(-1, _SAMPLES_A_SPAN).max(axis=1)


def _halve_spans(knots: Array, spans: Array) -> Array:
    breaks = np.unique(knots)
    return np.sort(np.append(knots, (breaks[:-1] + breaks[1:])[spans] / 2))
