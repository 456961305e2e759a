"""Sampling a plate of a model on a grid fine enough to develop and to export."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, distances_along, dot, length, running_sum, subdivide, unit
from loftsman._messages import Caution
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.sampling.refinement import (
    COLUMNS,
    FACET_ANGLE,
    TURN_A_COLUMN,
    refinement_needs,
    respace,
    row_spacing,
)
from loftsman.plates.sampling.smoothing import blend_flaws, find_flaws, smooth_facets, smoothing_reaches

# The grid has a line at each place where the outline turns by more than this.
_KINK = np.radians(1)
# The surface's turns are first measured over so many cells along the plate, and across it.
_PROBES = 24, 48
# The most points that a plate may have: on a mesh, and on surfaces.
_MOST_MESH_POINTS, _MOST_SURFACE_POINTS = 6000, 12_000
# Of the plate's length plus its width: the smallest cell.
_FINEST = 1e-4
# In metres. A smooth surface that stands farther than the first off a mesh's facets is a guess. The second is where
# the warning's figures change.
_COARSE_MESH, _VERY_COARSE_MESH = 0.01, 0.05
# In metres: the usual width over which kinks and steps are eased.
_BLEND = 0.3
# Of that width: the smallest cell beside a flaw.
_FINEST_AT_FLAWS = 1 / 30
# A sharp crease is chased only while each round leaves under this share of it, and for no more than so many rounds.
_GAINING, _MOST_ROUNDS = 0.9, 8
# Where it cannot be taken out, the coarsest grid will do whose crease is no more than so many times the finest grid's.
_AS_GOOD = 2.0
# A facet that leans off the surface by more than this angle has folded. This is its cosine.
_LEANING = np.cos(np.radians(45))


def mesh_warnings(piece: Skin) -> list[Caution]:
    """A warning if a piece is of a mesh that is too coarse to fix its shape."""
    bulge = piece.form.bulge
    if bulge <= _COARSE_MESH:
        return []
    return [
        Caution(
            "mesh-too-coarse",
            "The mesh is too coarse here to fix the shape: the smooth surface through its vertices stands "
            f"{'10 to 50' if bulge < _VERY_COARSE_MESH else 'over 50'} mm off its facets. "
            "Use a finer mesh or the surfaces; or, if the facets are meant to be flat, a smaller `knuckle_angle`.",
        )
    ]


def fine_grid(quad: Quad, blend: float = _BLEND, share: float = 1.0) -> tuple[Array, Array, float]:
    """(rows, columns, 3) points and normals, and the sharpest crease between facets in radians.

    Args:
        blend: The width in metres over which kinks and steps are eased.
        share: How much of a plate this is, and so how much it may have of a plate's points.
    """
    piece = quad.chart.piece
    is_mesh = not piece.form.patches
    kinks = quad.kinks(_KINK)
    most = share * (_MOST_MESH_POINTS if is_mesh else _MOST_SURFACE_POINTS)
    s, t, size = _first_lines(quad, kinks, most)
    flawed = find_flaws(piece, blend)
    finest = _FINEST * size
    # Cells that are small beside a flaw, or beside a mesh's facets, would only measure those.
    if is_mesh or len(flawed):
        finest = max(finest, blend * _FINEST_AT_FLAWS)

    tried: list[tuple[Array, Array, float]] = []
    for _ in range(_MOST_ROUNDS):
        points, normals, s, t = _unfolded_grid(quad, s, t)
        if is_mesh:
            points = smooth_facets(points, normals, smoothing_reaches(piece)[quad.triangles(s, t)])
        elif len(flawed):
            points, normals = blend_flaws(points, normals, flawed, blend)
        steps = length(np.diff(points, axis=0)).max(axis=1)
        rows, columns, crease = refinement_needs(points, normals, steps, finest)
        # A step between two faces only grows sharper on a finer grid.
        if tried and crease > max(_GAINING * tried[-1][2], 2 * FACET_ANGLE):
            break
        tried.append((points, normals, crease))
        # What cannot be afforded for the whole is still spent where it is most needed.
        while rows.sum() * columns.sum() > most and max(rows.max(), columns.max()) > 1:
            rows, columns = np.maximum(rows - 0.25, 1), np.maximum(columns - 0.25, 1)
        if max(rows.max(), columns.max()) == 1:
            break
        s, t = respace(s, rows, kinks[0]), respace(t, columns, kinks[1])
    last_crease = tried[-1][2]
    if last_crease <= FACET_ANGLE:
        return tried[-1]
    return next(grid for grid in tried if grid[2] <= _AS_GOOD * last_crease)


def _first_lines(quad: Quad, kinks: tuple[Array, Array], most: float) -> tuple[Array, Array, float]:
    """The shares s and t of a grid that follows the surface's turns, and the plate's length plus its width."""
    probes = [np.linspace(0, 1, count + 1) for count in _PROBES]
    points, normals = quad.grid(probes[0], probes[1], exact=False)
    span = distances_along(points.swapaxes(0, 1))[:, -1].max()
    width = distances_along(points)[:, -1].max()
    # For s and for t: how many cells are needed up to each probe.
    needs = []
    for axis, spacing in enumerate((row_spacing(span, width), width / COLUMNS)):
        turns = angle(np.delete(normals, 0, axis), np.delete(normals, -1, axis))
        by_size = length(np.diff(points, axis=axis)) / spacing
        needs.append(running_sum(np.maximum(turns / TURN_A_COLUMN, by_size).max(axis=1 - axis)))
    affordable = min(np.sqrt(most / (needs[0][-1] * needs[1][-1])), 1)
    lines = []
    for need, probe, kept in zip(needs, probes, kinks):
        at_kinks = np.interp(kept, probe, need)
        counts = np.ceil(affordable * np.diff(at_kinks) - 0.05).clip(1)
        lines.append(np.interp(subdivide(at_kinks, counts), need, probe))
        lines[-1][running_sum(counts.astype(int))] = kept
    return lines[0], lines[1], float(span + width)


def _unfolded_grid(quad: Quad, s: Array, t: Array) -> tuple[Array, Array, Array, Array]:
    """Points, normals, s and t, without any lines so close that a flaw in the model turns a cell between them over."""
    points, normals = quad.grid(s, t)
    while min(len(s), len(t)) > 3:
        along, across = np.diff(points, axis=0), np.diff(points, axis=1)
        first = np.cross(across[1:], along[:, :-1])
        second = np.cross(across[:-1], along[:, 1:])
        facets = np.array([first, second])
        sizes = length(facets)
        upright = dot(facets, unit(normals[:-1, :-1] + normals[1:, 1:]))
        cells = np.argwhere((upright < _LEANING * sizes).any(axis=0))
        if not len(cells):
            break
        # A cell loses the line that makes it short, and no two neighbouring lines go in one round.
        by_row = length(along[tuple(cells.T)]) < length(across[tuple(cells.T)])
        for axis, folded in enumerate((cells[by_row, 0], cells[~by_row, 1])):
            lines = np.unique((folded + 1).clip(max=points.shape[axis] - 2))[::2]
            points, normals = np.delete(points, lines, axis), np.delete(normals, lines, axis)
            s, t = (np.delete(s, lines), t) if axis == 0 else (s, np.delete(t, lines))
    return points, normals, s, t
