"""How fine a plate's grid must be, and where it needs more rows or columns."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, dot, last_true, length, running_sum, subdivide, unit

# The sharpest crease that a grid should have. It is just under the 2° that plates are to keep to.
FACET_ANGLE = np.radians(1.95)
# In metres: how far an edge's chords may cut its true outline.
_SAG = 1e-4
# A first grid has a line for each such turn of the surface.
TURN_A_COLUMN = np.radians(1.65)
# In metres: the greatest spacing of rows.
_LONGEST_CELL = 0.4
# A first grid has at least about so many cells across it.
COLUMNS = 14
# Rows for each width of length. Cells that are long beside the plate's width overstate its shear strain.
_ROWS_A_WIDTH = 7
# A long narrow plate has no more rows than the first, if it then still has the second for each width of its length.
_USUAL_ROWS, _FEWEST_ROWS_A_WIDTH = 150, 4
# But a first grid has between so many rows, as far as the greatest spacing allows.
_FEWEST_ROWS, _MOST_ROWS = 12, 400
# In metres. Rows that are nearer together than this get no more between them; nor do columns within a quarter of it.
_FINEST = 1e-3
# In one round, an interval is cut into no more than so many parts for a crease, and so many for an edge's sag.
_MOST_FOR_CREASE, _MOST_FOR_SAG = 4, 8
# A cell gets more rows if its turn along the plate is over the second share of its turn across. So it does at over the
# first share, if the two turns together are sharper than a crease may be. Otherwise it gets more columns.
_SLIGHT_SHARE, _CLEAR_SHARE = 0.1, 0.4
# Lines are added with this much to spare, so that one round is usually enough.
_TO_SPARE = 1.12


def row_spacing(span: float, width: float) -> float:
    """How far apart the first rows are, on a plate of this length and width. All are in metres."""
    if_narrow = min(span / _USUAL_ROWS, width / _FEWEST_ROWS_A_WIDTH)
    return min(max(width / _ROWS_A_WIDTH, if_narrow, span / _MOST_ROWS), _LONGEST_CELL, span / _FEWEST_ROWS)


def refinement_needs(
    points: Array, normals: Array, row_steps: Array, finest: float = _FINEST
) -> tuple[Array, Array, float]:
    """How many times too wide each interval between rows is, the same for columns, and the sharpest crease.

    An interval that will do has 1. `row_steps` are the lengths of the intervals between rows, in metres.
    """
    along, across = np.diff(points, axis=0), np.diff(points, axis=1)
    worst = _sharpest_creases(along, across)
    excess = np.where(worst > FACET_ANGLE, np.minimum(worst / FACET_ANGLE, _MOST_FOR_CREASE), 0)
    # How far the normal turns over each cell, each way.
    swing_along = angle(normals[:-1], normals[1:])
    swing_along = np.maximum(swing_along[:, :-1], swing_along[:, 1:])
    swing_across = angle(normals[:, :-1], normals[:, 1:])
    swing_across = np.maximum(swing_across[:-1], swing_across[1:])
    # Cut a cell the way it bends, and not for the sake of a neighbour that bends much more.
    bends = np.maximum(swing_along, swing_across) > FACET_ANGLE / 2
    allowed = np.minimum(_CLEAR_SHARE * swing_across, FACET_ANGLE - swing_across).clip(_SLIGHT_SHARE * swing_across)
    by_rows = swing_along > allowed
    rows = (excess * (bends & by_rows)).max(axis=1)
    columns = (excess * (bends & ~by_rows)).max(axis=0)
    if excess.any() and not rows.any() and not columns.any():
        rows = 2.0 * excess.any(axis=1)
    for edge in (0, -1):
        rows = np.maximum(rows, _parts_for_sag(points[:, edge], normals[:, edge]))
        columns = np.maximum(columns, _parts_for_sag(points[edge], normals[edge]))
    rows[row_steps < finest] = 1
    columns[length(across).max(axis=0) < finest / 4] = 1
    return np.maximum(rows, 1), np.maximum(columns, 1), float(worst.max())


def respace(lines: Array, needs: Array, kept: Array) -> Array:
    """Ascending grid lines, with each run of intervals that are too wide spaced afresh. The lines in `kept` stay.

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
    """For each cell, the greatest angle between one of its two triangles and a neighbour."""
    first = np.cross(along[:, :-1], across[1:])
    second = np.cross(along[:, 1:], across[:-1])
    facets = unit(np.stack([first, second], axis=2))
    has_area: Array = length(facets) > 0
    over_rows = angle(facets[:-1, :, 0], facets[1:, :, 1]) * has_area[:-1, :, 0]
    over_rows = np.pad(over_rows, ((1, 1), (0, 0)))
    # In order round the girth, with a triangle of no area taking the place of the last that has some.
    strip = facets.reshape(len(facets), -1, 3)
    strip = np.take_along_axis(strip, last_true(has_area.reshape(len(facets), -1))[..., None], 1)
    steps = angle(strip[:, :-1], strip[:, 1:]) * strip[:, :-1].any(axis=-1)
    steps = np.pad(steps, ((0, 0), (1, 1)))
    before, inside, after = steps[:, :-2:2], steps[:, 1:-1:2], steps[:, 2::2]
    within = np.maximum(np.maximum(before, inside), after)
    return np.maximum(within, np.maximum(over_rows[:-1], over_rows[1:]))


def _parts_for_sag(edge: Array, normals: Array) -> Array:
    """How many parts each chord of a grid's edge needs, to follow the outline within `_SAG`."""
    has_length = length(np.diff(edge, axis=0)) > 0
    parts = np.zeros(len(has_length))
    if has_length.sum() > 1:
        steps = np.diff(edge, axis=0)[has_length]
        sizes = length(steps)
        headings = unit(steps)
        # Only a turn within the surface shows in the flat outline.
        turns = np.abs(dot(np.cross(headings[:-1], headings[1:]), normals[:-1][has_length][1:]))
        bends = np.pad(2 * turns / (sizes[:-1] + sizes[1:]), 1, "edge")
        # The mean of a chord's two ends, but at most twice the lesser, so that a corner is not chased for ever.
        before, after = bends[:-1], bends[1:]
        curvature = np.minimum((before + after) / 2, 2 * np.minimum(before, after))
        parts[has_length] = np.minimum(sizes * np.sqrt(curvature / (8 * _SAG)), _MOST_FOR_SAG)
    return parts
