"""A plate's Gaussian curvature, and the kind of plate that makes it."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, distances_along, dot, length

# Each shape, with its colour in reports and models. A "single" plate is curved in one direction only.
SHAPE_COLOURS = {
    "flat": "#c3cad1",
    "single": "#8ec9ea",
    "shell": "#f0b04a",
    "saddle": "#4fb894",
    "mixed": "#cf8fb8",
}
# A plate that needs less than a twelfth of the yield strain is simply rolled.
DEVELOPABLE_STRAIN = 1e-4
# In metres. A plate is flat if it keeps this near to one plane.
FLATNESS = 1e-3
# A plate is "mixed" if its shell and its saddle parts each have over this share of its curvature.
_LESSER_SHARE = 0.2
# The curvature is summed over so many patches along the plate, and across it.
_PATCHES = (4, 3)


def cell_curvature(points: Array, normals: Array) -> tuple[Array, Array]:
    """Each cell's ∫ K dA, which is the signed area that its normals sweep on the unit sphere, and its area."""

    def area_vectors(grid: Array) -> Array:
        one_diagonal = grid[:-1, 1:] - grid[1:, :-1]
        other_diagonal = grid[1:, 1:] - grid[:-1, :-1]
        return np.cross(one_diagonal, other_diagonal) / 2

    areas = area_vectors(points)
    sizes = length(areas)
    curvature = dot(area_vectors(normals), areas) / np.maximum(sizes, 1e-300)
    # The normals fan out round a pointed end, as at a cone's apex, with no strain in the steel.
    for end in (0, -1):
        if not np.ptp(points[end], axis=0).any():
            curvature[end] = 0
    return curvature, sizes


def classify(points: Array, normals: Array) -> str:
    """A key of SHAPE_COLOURS. It depends on the plate alone, not on how it is developed."""
    centred = points.reshape(-1, 3) - points.mean(axis=(0, 1))
    plane_normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    if np.ptp(centred @ plane_normal) < 2 * FLATNESS:
        return "flat"
    curvature, areas = cell_curvature(points, normals)
    # Summed over a few large patches, so that ripples cancel as they do in the steel.
    patches = curvature
    for axis, count in enumerate(_PATCHES):
        sizes = areas.sum(axis=1 - axis)
        patch = np.minimum(count * (np.cumsum(sizes) - sizes / 2) / sizes.sum(), count - 1).astype(int)
        patches = np.add.reduceat(patches, np.unique(patch, return_index=True)[1], axis=axis)
    shell = patches[patches > 0].sum()
    saddle = -patches[patches < 0].sum()
    longest = max(distances_along(points)[:, -1].max(), distances_along(points.swapaxes(0, 1))[:, -1].max())
    width = areas.sum() / longest
    # A strip of width w needs the strain K w² / 8.
    strain = (shell + saddle) / areas.sum() * width**2 / 8
    if strain < DEVELOPABLE_STRAIN:
        return "single"
    if min(shell, saddle) > _LESSER_SHARE * (shell + saddle):
        return "mixed"
    return "shell" if shell > saddle else "saddle"
