"""The equations for all speeds: A + g B, where neither A nor B depends on the speed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman._compiled import compiled, in_threads


@dataclass(frozen=True, eq=False)
class SystemMatrix:
    """The matrix, in parts that are not multiplied out.

    The hull's rows are the first of `along`. The free surface's are `derivative` times the rest of `along`, plus
    g `scale` `upward`.

    Attributes:
        along: Square: the velocity that each panel induces at each point, along that point's direction.
        upward: The vertical velocity at the free surface's points. It has no columns for the hull, whose sources and
            their images make no vertical flow on z = 0.
        derivative: Sparse: the derivative along the stream, with its damping, times `scale`.
    """

    along: Array
    upward: Array
    derivative: Any
    scale: float

    def __len__(self) -> int:
        return len(self.along)

    def times(self, gravities: Array, strengths: Array) -> Array:
        """The product with a row of strengths at each gravity, in double precision."""
        on_hull = len(self.along) - len(self.upward)
        product = products(self.along, strengths)
        vertical = products(self.upward, strengths[:, on_hull:])
        product[:, on_hull:] = (self.derivative @ product[:, on_hull:].T).T + self.scale * gravities[:, None] * vertical
        return product

    def transposed_times(self, gravities: Array, weights: Array) -> Array:
        on_hull = len(self.along) - len(self.upward)
        product = np.hstack([weights[:, :on_hull], weights[:, on_hull:] @ self.derivative]) @ self.along
        product[:, on_hull:] += self.scale * gravities[:, None] * (weights[:, on_hull:].astype(float) @ self.upward)
        return product

    def write(self, gravity: float, matrix: Array) -> None:
        """Fill `matrix` with the whole matrix at one gravity."""
        rows = self.derivative
        weights = (rows.indptr, rows.indices, rows.data)
        in_threads(_write_rows, len(matrix), self.along, self.upward, *weights, self.scale * gravity, matrix)


def products(matrix: Array, vectors: Array) -> Array:
    """`vectors @ matrix.T` in one pass over the matrix, where BLAS would first copy it."""
    found = np.empty((len(vectors), len(matrix)))
    in_threads(_multiply_rows, len(matrix), matrix, np.ascontiguousarray(vectors, dtype=float), found)
    return found


@compiled
def _multiply_rows(start: int, stop: int, matrix: Array, vectors: Array, found: Array) -> None:
    """Fill `found` for the matrix's rows from `start` to `stop`."""
    # Four rows by two vectors at a time, so that each number is fetched less often. The last may be done twice.
    for i in range(start, stop, 4):
        k, m, n = min(i + 1, stop - 1), min(i + 2, stop - 1), min(i + 3, stop - 1)
        a, b, c, d = matrix[i], matrix[k], matrix[m], matrix[n]
        for first in range(0, len(vectors), 2):
            second = min(first + 1, len(vectors) - 1)
            x, y = vectors[first], vectors[second]
            ax = bx = cx = dx = ay = by = cy = dy = 0.0
            for j in range(len(x)):
                ax, bx, cx, dx = ax + a[j] * x[j], bx + b[j] * x[j], cx + c[j] * x[j], dx + d[j] * x[j]
                ay, by, cy, dy = ay + a[j] * y[j], by + b[j] * y[j], cy + c[j] * y[j], dy + d[j] * y[j]
            found[first, i], found[first, k], found[first, m], found[first, n] = ax, bx, cx, dx
            found[second, i], found[second, k], found[second, m], found[second, n] = ay, by, cy, dy


@compiled
def _write_rows(
    start: int,
    stop: int,
    along: Array,
    upward: Array,
    firsts: Array,
    columns: Array,
    weights: Array,
    gravity: float,
    matrix: Array,
) -> None:
    """Fill some rows of `matrix`. `firsts`, `columns` and `weights` are the derivative, in CSR form."""
    count, on_hull = len(along), len(along) - len(upward)
    row = np.empty(count)
    for i in range(start, stop):
        if i < on_hull:
            for j in range(count):
                matrix[i, j] = along[i, j]
            continue
        row[:on_hull] = 0.0
        surface_part, upward_row = row[on_hull:], upward[i - on_hull]
        for j in range(count - on_hull):
            surface_part[j] = gravity * upward_row[j]
        for k in range(firsts[i - on_hull], firsts[i - on_hull + 1]):
            weight, other = weights[k], along[on_hull + columns[k]]
            for j in range(count):
                row[j] += weight * other[j]
        for j in range(count):
            matrix[i, j] = row[j]
