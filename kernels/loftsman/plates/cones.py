"""Algebra of the second-order cone s₀ ≥ √(s₁² + s₂²), for many cones at once along the first axis.

Such a point is a positive semidefinite 2 × 2 matrix with eigenvalues s₀ ± √(s₁² + s₂²).
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array


def _pairing(first: Array, second: Array) -> Array:
    return first[0] * second[0] - first[1] * second[1] - first[2] * second[2]


def inverse(point: Array) -> Array:
    result = point / -_pairing(point, point)
    result[0] *= -1
    return result


def triple(left: Array, middle: Array, right: Array) -> Array:
    """The symmetric part of the matrix product."""
    result = left * np.einsum("i...,i...->...", right, middle)
    result += right * np.einsum("i...,i...->...", left, middle)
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


def longest_step(point: Array, direction: Array) -> float:
    """How many times `direction` can be added before the first point leaves its cone."""
    size = _pairing(point, point)
    linear = _pairing(point, direction)
    root = np.sqrt(np.maximum(linear * linear - size * _pairing(direction, direction), 0))
    return 1 / max(float(((root - linear) / size).max()), 1e-12)
