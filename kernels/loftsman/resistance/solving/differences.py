"""Differences on the free surface's grid, whose strips only roughly follow the streamlines."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from loftsman._arrays import Array, cross2
from loftsman.resistance.meshing.surface_grid import BEACH, Block

# The weights of a point and of those upstream. Dawson's four points have no error of even order below the sixth,
# so they hardly damp the waves, and as they look only upstream no wave runs ahead of the ship.
_UPSTREAM = ((0.0,), (1.0, -1.0), (1.5, -2.0, 0.5), (5 / 3, -5 / 2, 1.0, -1 / 6))
# The share of its own wave number at which the shortest wave is damped. From 0.3 to 3, Cw moves by 1 %.
_ABSORBED = 0.5
GHOSTS = len(_UPSTREAM) - 1


def with_ghosts(block: Block) -> Array:
    """A block's points, after columns that stand under the hull if it starts from an edge."""
    points = block.points
    if block.edge is None:
        return points
    return np.vstack([points[0] - np.arange(GHOSTS, 0, -1)[:, None, None] * (points[1] - points[0]), points])


def gradient(block: Block) -> tuple[Any, Any]:
    """Matrices that give the derivatives in x and y at a block's points, from the values at `with_ghosts`."""
    points = with_ghosts(block)
    columns, strips = points.shape[:2]
    first = (points.size - block.points.size) // 2
    lengthwise = sparse.kron(_upstream(columns, BEACH * block.to_end), sparse.identity(strips), "csr")[first:]
    crosswise = sparse.kron(sparse.identity(columns), _central(strips), "csr")[first:]
    onward, outward = lengthwise @ points.reshape(-1, 2), crosswise @ points.reshape(-1, 2)
    onward[~onward.any(axis=1)], outward[~outward.any(axis=1)] = (1, 0), (0, 1)
    # The chain rule.
    cell = cross2(onward, outward)
    by_x = sparse.diags(outward[:, 1] / cell) @ lengthwise - sparse.diags(onward[:, 1] / cell) @ crosswise
    return by_x, sparse.diags(onward[:, 0] / cell) @ crosswise - sparse.diags(outward[:, 0] / cell) @ lengthwise


def absorption(block: Block, gravity: float) -> Any:
    """Rayleigh damping of the waves that are about to be too short for the widening strips.

    They would otherwise be turned back to the hull. It is a fourth difference across, so longer waves hardly feel it.
    """
    columns, widths = len(block.points), np.diff(block.nodes[-1, :, 1])
    bends = np.diff(np.eye(len(widths)), 2, axis=0)
    rates = _ABSORBED * np.sqrt(gravity * np.pi / widths) * np.minimum(widths / widths.min() - 1, 1)
    return sparse.kron(sparse.identity(columns), bends.T * rates[1:-1] @ bends / 16, "csr")


def _upstream(count: int, damped: int) -> Array:
    matrix = np.zeros((count, count))
    for row in range(count):
        weights = _UPSTREAM[min(row, GHOSTS if row < count - damped else 1)]
        matrix[row, row + 1 - len(weights) : row + 1] = weights[::-1]
    return matrix


def _central(count: int) -> Array:
    return np.asarray(np.gradient(np.eye(count), axis=0)) if count > 1 else np.zeros((1, 1))
