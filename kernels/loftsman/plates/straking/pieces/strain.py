"""The strain that a plate would need, from a coarse grid."""

from __future__ import annotations

import numpy as np
from scipy.linalg import solveh_banded

from loftsman._arrays import Array, length
from loftsman.plates.curvature import cell_curvature
from loftsman.plates.development.flat_map import FlatMap
from loftsman.plates.development.optimal import least_peak
from loftsman.plates.plate import boundary, grid_mesh
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.stock import place_on_stock


def strain_estimate(points: Array, normals: Array) -> float:
    """The peak strain, as the range of u where ∇²u = −K and u is zero on the edge. K is the Gaussian curvature.

    That is the strain of the best conformal map (Milnor, "A Problem in Cartography"). It is K w²/8 for a long strip,
    as the optimal development's is, and half as much again as that for a round cap.
    """
    if min(points.shape[:2]) < 3:
        return 0.0
    curvatures, areas = cell_curvature(points, normals)
    # Each inner point has a quarter of each cell round it.
    sources = (curvatures[:-1, :-1] + curvatures[1:, :-1] + curvatures[:-1, 1:] + curvatures[1:, 1:]) / 4
    along = _conductances(areas[:, :-1] + areas[:, 1:], np.diff(points[:, 1:-1], axis=0))
    across = _conductances(areas[:-1] + areas[1:], np.diff(points[1:-1], axis=1))
    # The five-point Laplacian, as the lower bands of a symmetric matrix.
    rows, columns = sources.shape
    band = np.zeros((columns + 1, rows, columns))
    band[0] = along[:-1] + along[1:] + across[:, :-1] + across[:, 1:]
    band[1, :, :-1] -= across[:, 1:-1]
    band[columns, :-1] -= along[1:-1]
    band = band.reshape(columns + 1, -1)[: sources.size]
    scales = solveh_banded(band, sources.ravel(), lower=True) if sources.size > 1 else sources / band[0]
    return float(max(scales.max(), 0) - min(scales.min(), 0))


def _conductances(areas_beside: Array, sides: Array) -> Array:
    """For each side of a grid: half the area of the two cells beside it, over the square of its length."""
    return areas_beside / 2 / (length(sides) ** 2 + 1e-18) + 1e-9


def coarse_development(points: Array, normals: Array, layout: StrakingSettings) -> tuple[float, Array] | None:
    """The peak strain by the optimal method, and the flat outline as complex points. None if it cannot be laid flat."""
    numbers, mesh = grid_mesh(points + layout.thickness / 2 * normals * (layout.moulded == "inside"))
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            flat_map = FlatMap(mesh.vertices, mesh.triangles)
            flat = least_peak(flat_map, layout.forming)[0]
    except (ArithmeticError, np.linalg.LinAlgError):
        return None
    stretches = np.array(flat_map.stretches(flat))
    if stretches.min() <= 0:
        return None
    outline = boundary(flat[numbers])
    outline = place_on_stock(outline, outline, 1.0)
    return float(np.abs(1 / stretches - 1).max()), outline
