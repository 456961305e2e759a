"""Other people's programs, run on our plates."""

from __future__ import annotations

import igl
import numpy as np

from loftsman._arrays import Array


def arap(formed: Array, triangles: Array, start: Array, iterations: int = 50) -> Array:
    """libigl's as-rigid-as-possible flattening, from `start`."""
    formed, triangles = np.ascontiguousarray(formed), np.ascontiguousarray(triangles, dtype=np.int64)
    data = igl.ARAPData()
    data.max_iter, data.energy = iterations, igl.ARAP_ENERGY_TYPE_ELEMENTS
    igl.arap_precomputation(formed, triangles, 2, np.array([0], dtype=np.int32), data)
    return igl.arap_solve(np.ascontiguousarray(start[:1]), data, np.ascontiguousarray(start))
