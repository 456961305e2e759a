"""A plate's Gaussian curvature, and the kind of plate that makes it."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, distances_along, dot, length

SHAPE_COLOURS = {
    "flat": "#c3cad1",
    "single": "#8ec9ea",
    "shell": "#f0b04a",
    "saddle": "#4fb894",
    "mixed": "#cf8fb8",
}
# A plate that needs less than a twelfth of the yield strain is simply rolled.
DEVELOPABLE_STRAIN = 1e-4
FLATNESS = 1e-3
_LESSER_SHARE = 0.2


def cell_curvature(points: Array, normals: Array) -> tuple[Array, Array]:
    """Each cell's ∫ K dA, which is the signed area that its normals sweep on the unit sphere, and its area."""

    def spanned(grid: Array) -> Array:
        return np.cross(grid[:-1, 1:] - grid[1:, :-1], grid[1:, 1:] - grid[:-1, :-1]) / 2

    areas = spanned(points)
    sizes = length(areas)
    curvature = dot(spanned(normals), areas) / np.maximum(sizes, 1e-300)
    # The normals fan out round a pointed end, as at a cone's apex, with no strain in the steel.
    for end in (0, -1):
        if not np.ptp(points[end], axis=0).any():
            curvature[end] = 0
    return curvature, sizes


def classify(points: Array, normals: Array) -> str:
    """A key of SHAPE_COLOURS. It depends on the plate alone, not on how it is developed."""
    centred = points.reshape(-1, 3) - points.mean(axis=(0, 1))
    if np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1][:, 0]) < 2 * FLATNESS:
        return "flat"
    curvature, areas = cell_curvature(points, normals)
    # Summed over a few large patches, so that ripples cancel as they do in the steel.
    patches = curvature
    for axis, count in ((0, 4), (1, 3)):
        sizes = areas.sum(axis=1 - axis)
        patch = np.minimum(count * (np.cumsum(sizes) - sizes / 2) / sizes.sum(), count - 1).astype(int)
        patches = np.add.reduceat(patches, np.unique(patch, return_index=True)[1], axis=axis)
    shell, saddle = patches[patches > 0].sum(), -patches[patches < 0].sum()
    longest = max(distances_along(points)[:, -1].max(), distances_along(points.swapaxes(0, 1))[:, -1].max())
    width = areas.sum() / longest
    # A strip of width w needs the strain K w² / 8.
    if (shell + saddle) / areas.sum() * width**2 / 8 < DEVELOPABLE_STRAIN:
        return "single"
    if min(shell, saddle) > _LESSER_SHARE * (shell + saddle):
        return "mixed"
    return "shell" if shell > saddle else "saddle"
