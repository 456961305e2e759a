"""Sampling a plate of a model on a grid fine enough to develop and to export."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, distances_along, dot, length, running_sum, subdivide, unit
from loftsman.geometry.model.skin import Skin
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.sampling.refinement import COLUMNS, FACET_ANGLE, TURN_A_COLUMN, refinement, row_spacing
from loftsman.plates.sampling.smoothing import blended, flaws, reaches, smoothed

_KINK = np.radians(1)
_PROBES = 24, 48
# On a mesh, and on surfaces.
_MOST_POINTS = {False: 8000, True: 20_000}
# Of the plate's size.
_FINEST = 1e-4
# A smooth surface that stands farther than this off a mesh's facets is a guess.
_COARSE_MESH = 0.01
_BLEND = 0.3
_LEANING = np.cos(np.radians(45))


def mesh_warnings(piece: Skin) -> list[str]:
    if (bulge := piece.form.bulge) <= _COARSE_MESH:
        return []
    return [
        "The mesh is too coarse here to fix the shape: the smooth surface through its vertices stands "
        f"{'10 to 50' if bulge < 0.05 else 'over 50'} mm off its facets. "
        "Use a finer mesh or the surfaces; or, if the facets are meant to be flat, a smaller `knuckle_angle`."
    ]


def fine_grid(quad: Quad, blend: float = _BLEND) -> tuple[Array, Array, float]:
    """Points and normals, and the sharpest crease between facets. Kinks and steps are eased over the width `blend`."""
    kinks = quad.kinks(_KINK)
    probes = [np.linspace(0, 1, count + 1) for count in _PROBES]
    points, normals = quad.grid(*probes)
    span, width = distances_along(points.swapaxes(0, 1))[:, -1].max(), distances_along(points)[:, -1].max()
    shares = []
    for axis, spacing in enumerate((row_spacing(span, width), width / COLUMNS)):
        turns = angle(np.delete(normals, 0, axis), np.delete(normals, -1, axis))
        need = running_sum(
            np.maximum(turns / TURN_A_COLUMN, length(np.diff(points, axis=axis)) / spacing).max(axis=1 - axis)
        )
        at_kinks = np.interp(kinks[axis], probes[axis], need)
        counts = np.ceil(np.diff(at_kinks) - 0.05).clip(1)
        own = np.interp(subdivide(at_kinks, counts), need, probes[axis])
        own[running_sum(counts.astype(int))] = kinks[axis]
        shares.append(own)
    s, t = shares
    piece = quad.chart.piece
    most = _MOST_POINTS[bool(piece.form.patches)]
    flawed = flaws(piece, blend)
    # Cells that are small beside a flaw would only measure it.
    finest = max(_FINEST * (span + width), blend / 30 * bool(len(flawed)))
    best: tuple[Array, Array, float] | None = None
    for _ in range(12):
        points, normals, s, t = _unfolded(quad, s, t)
        if not piece.form.patches:
            points = smoothed(points, normals, reaches(piece)[quad.triangles(s, t)])
        elif len(flawed):
            points, normals = blended(points, normals, flawed, blend)
        steps = length(np.diff(points, axis=0)).max(axis=1)
        rows, columns, crease = refinement(points, normals, steps, finest)
        # A step between two faces only grows sharper on a finer grid.
        if best and crease > max(1.1 * best[2], 2 * FACET_ANGLE):
            break
        best = points, normals, crease
        # What cannot be afforded for the whole is still spent where it is most needed.
        while rows.sum() * columns.sum() > most and max(rows.max(), columns.max()) > 1:
            rows, columns = np.maximum(rows - 1, 1), np.maximum(columns - 1, 1)
        if max(rows.max(), columns.max()) == 1:
            break
        s, t = subdivide(s, rows), subdivide(t, columns)
    assert best is not None
    return best


def _unfolded(quad: Quad, s: Array, t: Array) -> tuple[Array, Array, Array, Array]:
    """The grid, less any lines so close together that a flaw in the model turns a cell between them over."""
    points, normals = quad.grid(s, t)
    while min(len(s), len(t)) > 3:
        along, across = np.diff(points, axis=0), np.diff(points, axis=1)
        facets = np.array([np.cross(across[1:], along[:, :-1]), np.cross(across[:-1], along[:, 1:])])
        sizes = length(facets)
        upright = dot(facets, unit(normals[:-1, :-1] + normals[1:, 1:]))
        if not len(cells := np.argwhere((upright < _LEANING * sizes).any(axis=0))):
            break
        by_row = length(along[tuple(cells.T)]) < length(across[tuple(cells.T)])
        for axis, own in enumerate((cells[by_row, 0], cells[~by_row, 1])):
            lines = np.unique((own + 1).clip(max=points.shape[axis] - 2))[::2]
            points, normals = np.delete(points, lines, axis), np.delete(normals, lines, axis)
            s, t = (np.delete(s, lines), t) if axis == 0 else (s, np.delete(t, lines))
    return points, normals, s, t
