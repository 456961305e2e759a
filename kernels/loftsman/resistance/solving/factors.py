"""An LU factorisation in single precision, made in place."""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from loftsman._arrays import Array
from loftsman._compiled import compiled, in_threads


class Factors:
    """The factors of a square float32 matrix, which they overwrite.

    LAPACK reads the rows as columns, so these are the transpose's factors and each sweep runs along memory.
    """

    def __init__(self, matrix: Array) -> None:
        factors, self._pivots, _ = lapack.sgetrf(matrix.T, overwrite_a=True)
        self._rows = factors.T

    def solve(self, known: Array) -> Array:
        """The solution for each row of `known`. LAPACK's own routine takes three times as long for a few rows."""
        values = known.astype(np.float32)
        in_threads(_substitute, len(values), self._rows, self._pivots, values, shares=1)
        return values

    def solve_transposed(self, known: Array) -> Array:
        return lapack.sgetrs(self._rows.T, self._pivots, known.astype(np.float32).T)[0].T


@compiled
def _inner(first: Array, second: Array) -> float:
    total = np.float32(0)
    for j in range(len(first)):
        total += first[j] * second[j]
    return float(total)


@compiled
def _substitute(start: int, stop: int, rows: Array, pivots: Array, values: Array) -> None:
    """Solve in place for some rows of `values`: forward, then backward, and then undo the pivoting."""
    for i in range(len(rows)):
        for case in range(start, stop):
            values[case, i] = (values[case, i] - _inner(rows[i, :i], values[case, :i])) / rows[i, i]
    for i in range(len(rows) - 1, -1, -1):
        for case in range(start, stop):
            values[case, i] -= _inner(rows[i, i + 1 :], values[case, i + 1 :])
    for i in range(len(rows) - 1, -1, -1):
        for case in range(start, stop):
            values[case, i], values[case, pivots[i]] = values[case, pivots[i]], values[case, i]
