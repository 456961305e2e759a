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
# So many columns of ghosts give the first real column all its upstream points.
GHOSTS = len(_UPSTREAM) - 1


def with_ghosts(block: Block) -> Array:
    """A block's points. If it starts from a stern's edge, columns of ghosts under the hull come first."""
    points = block.points
    if block.edge is None:
        return points
    steps_ahead = np.arange(GHOSTS, 0, -1)[:, None, None]
    return np.vstack([points[0] - steps_ahead * (points[1] - points[0]), points])


def gradient(block: Block) -> tuple[Any, Any]:
    """Matrices that give the derivatives in x and y at a block's points, from the values at `with_ghosts`."""
    points = with_ghosts(block)
    columns, strips = points.shape[:2]
    ghosts = (points.size - block.points.size) // 2
    damped = BEACH if block.to_end else 0
    # The derivatives by the column's number and by the strip's.
    lengthwise = sparse.kron(_upstream(columns, damped), sparse.identity(strips), "csr")[ghosts:]
    crosswise = sparse.kron(sparse.identity(columns), _central(strips), "csr")[ghosts:]
    onward = lengthwise @ points.reshape(-1, 2)
    outward = crosswise @ points.reshape(-1, 2)
    # The first column, and a block of one strip, have no difference to give a direction.
    onward[~onward.any(axis=1)] = (1, 0)
    outward[~outward.any(axis=1)] = (0, 1)
    # The chain rule.
    jacobian = cross2(onward, outward)
    by_x = sparse.diags(outward[:, 1] / jacobian) @ lengthwise - sparse.diags(onward[:, 1] / jacobian) @ crosswise
    by_y = sparse.diags(onward[:, 0] / jacobian) @ crosswise - sparse.diags(outward[:, 0] / jacobian) @ lengthwise
    return by_x, by_y


def absorption(block: Block, gravity: float) -> Any:
    """Rayleigh damping of the waves that are about to be too short for the widening strips.

    They would otherwise be turned back to the hull. It is a fourth difference across, so longer waves hardly feel it.
    """
    columns = len(block.points)
    widths = np.diff(block.nodes[-1, :, 1])
    bends = np.diff(np.eye(len(widths)), 2, axis=0)
    rates = _ABSORBED * np.sqrt(gravity * np.pi / widths) * np.minimum(widths / widths.min() - 1, 1)
    return sparse.kron(sparse.identity(columns), bends.T * rates[1:-1] @ bends / 16, "csr")


def _upstream(count: int, damped: int) -> Array:
    """The matrix of upstream differences. Its last `damped` rows are of first order, which damps the waves."""
    matrix = np.zeros((count, count))
    for row in range(count):
        weights = _UPSTREAM[min(row, GHOSTS if row < count - damped else 1)]
        matrix[row, row + 1 - len(weights) : row + 1] = weights[::-1]
    return matrix


def _central(count: int) -> Array:
    return np.asarray(np.gradient(np.eye(count), axis=0)) if count > 1 else np.zeros((1, 1))
