"""A sparse least-squares problem that is built up a few terms at a time."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

from loftsman._arrays import Array


class LeastSquares:
    """Weighted residuals, each linear in a few of `count` unknowns."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._rows = 0
        self._entries: list[tuple[Array, Array, Array]] = []
        self._residuals: list[Array] = []

    def add(self, residuals: Array, weights: Array | float, *terms: tuple[Array, Array | float]) -> None:
        """Each term gives one unknown for each residual, and the rate at which the residual changes with it."""
        rows = self._rows + np.arange(len(residuals))
        self._entries += [(rows, unknowns, np.broadcast_to(weights * rates, len(rows))) for unknowns, rates in terms]
        self._residuals.append(weights * residuals)
        self._rows += len(rows)

    def step(self) -> Array:
        """The change in the unknowns that makes the sum of the squares least."""
        rows, columns, rates = map(np.concatenate, zip(*self._entries))
        jacobian = coo_matrix((rates, (rows, columns)), (self._rows, self._count)).tocsr()
        return -spsolve((jacobian.T @ jacobian).tocsc(), jacobian.T @ np.concatenate(self._residuals))
