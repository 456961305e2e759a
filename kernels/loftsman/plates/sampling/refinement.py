"""How fine a plate's grid must be, and where it needs more rows or columns."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, dot, last_true, length, running_sum, subdivide, unit

FACET_ANGLE = np.radians(1.95)
# How far an edge's chords may cut its true outline.
_SAG = 1e-4
TURN_A_COLUMN = np.radians(1.65)
_LONGEST_CELL = 0.4
COLUMNS = 14
# Cells that are long beside the plate's width overstate its shear strain.
_ROWS_A_WIDTH = 7
_FINEST = 1e-3
# Lines are added with this much to spare, so that one round is usually enough.
_TO_SPARE = 1.12


def row_spacing(span: float, width: float) -> float:
    return min(max(width / _ROWS_A_WIDTH, min(span / 150, width / 4), span / 400), _LONGEST_CELL, span / 12)


def refinement(points: Array, normals: Array, row_steps: Array, finest: float = _FINEST) -> tuple[Array, Array, float]:
    """How many times too wide each interval between rows is, and each between columns; and the sharpest crease."""
    along, across = np.diff(points, axis=0), np.diff(points, axis=1)
    worst = _sharpest_creases(along, across)
    excess = np.where(worst > FACET_ANGLE, np.minimum(worst / FACET_ANGLE, 4), 0)
    swing_along, swing_across = angle(normals[:-1], normals[1:]), angle(normals[:, :-1], normals[:, 1:])
    swing_along = np.maximum(swing_along[:, :-1], swing_along[:, 1:])
    swing_across = np.maximum(swing_across[:-1], swing_across[1:])
    # Cut a cell the way it bends, and not for the sake of a neighbour that bends much more.
    bends = np.maximum(swing_along, swing_across) > FACET_ANGLE / 2
    by_rows = swing_along > np.minimum(0.4 * swing_across, FACET_ANGLE - swing_across).clip(0.1 * swing_across)
    rows, columns = (excess * (bends & by_rows)).max(axis=1), (excess * (bends & ~by_rows)).max(axis=0)
    if excess.any() and not rows.any() and not columns.any():
        rows = 2.0 * excess.any(axis=1)
    for edge in (0, -1):
        rows = np.maximum(rows, _parts_for_sag(points[:, edge], normals[:, edge]))
        columns = np.maximum(columns, _parts_for_sag(points[edge], normals[edge]))
    rows[row_steps < finest] = 1
    columns[length(across).max(axis=0) < finest / 4] = 1
    return np.maximum(rows, 1), np.maximum(columns, 1), float(worst.max())


def respaced(lines: Array, needs: Array, kept: Array) -> Array:
    """Ascending grid lines, with each run of intervals that need more spaced afresh. Those in `kept` stay.

    Cutting each interval by itself would double the lines wherever it needs only a tenth more.
    """
    crowded = needs > 1
    stays = np.pad(~crowded[:-1] | ~crowded[1:], 1, constant_values=True) | np.isin(lines, kept)
    totals = running_sum(np.where(crowded, _TO_SPARE * needs, 1))
    counts = np.ceil(np.diff(totals[stays]) - 1e-9).astype(int)
    fresh = np.interp(subdivide(totals[stays], counts), totals, lines)
    fresh[running_sum(counts)] = lines[stays]
    return fresh


def _sharpest_creases(along: Array, across: Array) -> Array:
    """For each cell, the greatest angle between one of its triangles and a neighbour."""
    facets = unit(np.stack([np.cross(along[:, :-1], across[1:]), np.cross(along[:, 1:], across[:-1])], axis=2))
    real: Array = length(facets) > 0
    over_rows = angle(facets[:-1, :, 0], facets[1:, :, 1]) * real[:-1, :, 0]
    # In order round the girth, with a triangle of no area taking the place of the last that has some.
    strip, real = facets.reshape(len(facets), -1, 3), real.reshape(len(facets), -1)
    strip = np.take_along_axis(strip, last_true(real)[..., None], 1)
    steps = np.pad(angle(strip[:, :-1], strip[:, 1:]) * strip[:, :-1].any(axis=-1), ((0, 0), (1, 1)))
    within = np.maximum(np.maximum(steps[:, :-2:2], steps[:, 1:-1:2]), steps[:, 2::2])
    over_rows = np.pad(over_rows, ((1, 1), (0, 0)))
    return np.maximum(within, np.maximum(over_rows[:-1], over_rows[1:]))


def _parts_for_sag(edge: Array, normals: Array) -> Array:
    real = length(np.diff(edge, axis=0)) > 0
    parts = np.zeros(len(real))
    if real.sum() > 1:
        steps = np.diff(edge, axis=0)[real]
        sizes = length(steps)
        turns = np.abs(dot(np.cross(unit(steps[:-1]), unit(steps[1:])), normals[:-1][real][1:]))
        bends = np.pad(2 * turns / (sizes[:-1] + sizes[1:]), 1, "edge")
        # The lesser end, so that a corner in the edge is not chased for ever.
        curvature = np.minimum((bends[:-1] + bends[1:]) / 2, 2 * np.minimum(bends[:-1], bends[1:]))
        parts[real] = np.minimum(sizes * np.sqrt(curvature / (8 * _SAG)), 8)
    return parts
