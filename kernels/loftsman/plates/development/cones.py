"""Algebra of the second-order cone s₀ ≥ √(s₁² + s₂²), for many cones at once along the first axis.

Such a point is a positive semidefinite 2 × 2 matrix with eigenvalues s₀ ± √(s₁² + s₂²).
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array

# Keeps a step finite if no point ever leaves its cone.
_TINY = 1e-12


def _inner(first: Array, second: Array) -> Array:
    return np.einsum("i...,i...->...", first, second)


def _pairing(first: Array, second: Array) -> Array:
    """a₀b₀ − a₁b₁ − a₂b₂. For a point and itself, this is the determinant of its matrix."""
    return first[0] * second[0] - _inner(first[1:], second[1:])


class Interior:
    """Points strictly inside their cones, with their inverses."""

    def __init__(self, points: Array) -> None:
        self._per_determinant = 1 / _pairing(points, points)
        self.inverse = points * -self._per_determinant
        self.inverse[0] *= -1

    def longest_step(self, direction: Array) -> float:
        """How many times `direction` can be added before the first point leaves its cone."""
        linear = _inner(self.inverse, direction)
        discriminant = linear * linear - self._per_determinant * _pairing(direction, direction)
        # The discriminant is negative only by rounding.
        return 1 / max(float((np.sqrt(np.abs(discriminant)) - linear).max()), _TINY)


def triple(left: Array, middle: Array, right: Array) -> Array:
    """The symmetric part of the matrix product."""
    result = left * _inner(right, middle)
    result += right * _inner(left, middle)
    reflected = _pairing(left, right) * middle
    result[0] -= reflected[0]
    result[1:] += reflected[1:]
    return result


def triple_matrix(left: Array, right: Array) -> Array:
    """The 3 × 3 matrix of middle → triple(left, middle, right)."""
    outer = left[:, None] * right
    matrix = outer + outer.swapaxes(0, 1)
    pairing = _pairing(left, right)
    matrix[0, 0] -= pairing
    matrix[1, 1] += pairing
    matrix[2, 2] += pairing
    return matrix
