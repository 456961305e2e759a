"""The water's surface out to its edges, from the middles of the cells in which its heights were found."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from loftsman._arrays import Array, length

# Edges meet if they are within this share of the way to their cells' middles.
_TOUCHING = 0.1
# A block of two strips starts from the centreline if its rim comes within this share of the rim's width of it.
_NEAR_CENTRELINE = 0.6


def add_rims(middles: Sequence[Array]) -> list[Array]:
    """Each block's (columns, strips, 3) points with a rim that reaches the hull, the centreline or the next block."""
    long = [_with_ends(grid) for grid in middles]
    wide = {number: _with_sides(grid) for number, grid in enumerate(long) if grid.shape[1] > 1}
    sides = np.vstack([grid[:, side] for grid in wide.values() for side in (0, -1)])
    grids = [wide[number] if number in wide else _widen_strip(grid, sides) for number, grid in enumerate(long)]
    for grid in grids:
        # A rim that nearly reaches the centreline is put on it.
        grid[np.abs(grid[:, 0, 1]) < _TOUCHING * _rim_width(grid), 0, 1] = 0
    for inner, outer in permutations(grids, 2):
        _join(inner, outer)
    return grids


def _with_ends(grid: Array) -> Array:
    return np.concatenate([_row_before(grid), grid, _row_before(grid[::-1])])


def _row_before(rows: Array) -> Array:
    """Half a cell before the first row, at that row's heights. It is exact if the cells grow at a steady rate."""
    steps = np.diff(rows[:3], axis=0) * [1, 1, 0]
    sizes = np.maximum(length(steps), 1e-300)[..., None]
    return rows[:1] - steps[0] * sizes[0] / (sizes[0] + sizes[-1])


def _with_sides(grid: Array) -> Array:
    wide = _with_ends(grid.swapaxes(0, 1)).swapaxes(0, 1)
    y = wide[..., 1]
    # Two strips do not show their rate of growth, but the centreline fixes it.
    if grid.shape[1] == 2 and (np.abs(y[:, 0]) < _NEAR_CENTRELINE * _rim_width(wide)).all():
        y[:, 0], y[:, 3] = 0, 2 * (y[:, 2] - y[:, 1])
    return wide


def _widen_strip(strip: Array, sides: Array) -> Array:
    """One strip does not show its width, so it takes the room that its neighbours leave."""
    middle = strip[len(strip) // 2, 0]
    nearest = sides[length((sides - middle)[:, :2]).argmin()]
    return strip + np.outer([-1, 0, 1], [0, abs(nearest[1] - middle[1]), 0])


def _rim_width(grid: Array) -> Array:
    return grid[:, 1, 1] - grid[:, 0, 1]


def _join(inner: Array, outer: Array) -> None:
    """Where two blocks lie side by side, their common edge takes the mean of their heights."""
    first, second = inner[:, -1], outer[:, 0]
    margin = _rim_width(outer).min()
    for edge, other in ((first, second.copy()), (second, first.copy())):
        # The columns run from ahead, so x falls.
        beside = [np.interp(-edge[:, 0], -other[:, 0], values, np.nan, np.nan) for values in other.T]
        facing = np.column_stack(beside)
        touching = np.abs(facing[:, 1] - edge[:, 1]) < _TOUCHING * margin
        edge[touching] = (edge[touching] + facing[touching]) / 2
