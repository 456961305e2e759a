"""Sampling a panel on a grid fine enough to develop and to export."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, distances_along, dot, length, running_sum, subdivide, unit
from loftsman.geometry.surface import Surface
from loftsman.plates.panels import Panel

FACET_ANGLE = np.radians(1.9)
# How far an edge's chords may cut its true outline.
_SAG = 1e-4
_TURN_A_COLUMN = np.radians(1.7)
_LONGEST_CELL = 0.4
_COLUMNS = 14
# Cells that are long beside the plate's width overstate its shear strain.
_ROWS_A_WIDTH = 7
_MOST_POINTS = 40_000
POINTED = 5e-4


def coarse_grid(surface: Surface, panel: Panel) -> tuple[Array, Array]:
    """Points and normals, enough to size a plate."""
    grid = _Sampler(surface, panel, np.linspace(panel.aft, panel.fore, 25))
    return grid.at(np.linspace(0, 1, 3 + int(grid.columns / 4)))


def fine_grid(surface: Surface, panel: Panel, stations: Array) -> tuple[Array, Array, bool]:
    """(rows, columns, 3) points and normals, and whether the facets are within their angle.

    There is a row on each station. Columns follow the turn of the frames, so a bilge gets most of them.
    """
    first = _Sampler(surface, panel, subdivide(stations, 2))
    width = first.widths.max()
    spacing = np.clip(width / _ROWS_A_WIDTH, (panel.fore - panel.aft) / 150, _LONGEST_CELL)
    x = subdivide(stations, np.ceil(np.diff(stations) / min(spacing, (panel.fore - panel.aft) / 12) - 1e-6))
    shares = np.linspace(0, 1, 2 * int(np.ceil(first.columns / 2 - 1e-6)) + 1)
    for _ in range(12):
        points, normals = _Sampler(surface, panel, x).at(shares)
        rows, columns, fair = _refinement(points, normals)
        rows[np.diff(x) < 1e-3] = 1
        if max(rows.max(), columns.max()) == 1 or rows.sum() * columns.sum() > _MOST_POINTS:
            break
        x, shares = subdivide(x, rows), subdivide(shares, columns)
    return points, normals, fair


class _Sampler:
    def __init__(self, surface: Surface, panel: Panel, x: Array) -> None:
        self._surface = surface
        self._cuts, self._lower, self._upper = panel.cut(surface, x)
        self.widths = self._upper - self._lower
        girths = self._cuts.girths
        self._within = np.clip(girths, self._lower[:, None], self._upper[:, None])
        covered = np.diff(self._within, axis=1) / np.maximum(np.diff(girths, axis=1), 1e-300)
        by_turn = self._cuts.turning() * covered / _TURN_A_COLUMN
        by_girth = np.diff(self._within, axis=1) / np.maximum(self.widths, 1e-300)[:, None] * _COLUMNS
        self._need = running_sum(np.hypot(by_turn, by_girth))
        self.columns = max(float(self._need[self.widths > POINTED, -1].max(initial=0)), _COLUMNS)

    def at(self, shares: Array) -> tuple[Array, Array]:
        girths = np.array([np.interp(shares * need[-1], need, row) for need, row in zip(self._need, self._within)])
        girths[:, 0], girths[:, -1] = self._lower, self._upper
        t = self._cuts.t_at(girths, "above")
        t[:, -1] = self._cuts.t_at(self._upper, "below")
        x = self._cuts.x
        points = self._surface.points(x[:, None], t)
        # Just inside the butts, which may be folds.
        normals = self._surface.normals(np.clip(x, x[0] + 1e-9, x[-1] - 1e-9)[:, None], t)
        for end, inner in ((0, 1), (-1, -2)):
            if self.widths[end] < POINTED:
                points[end], normals[end] = points[end].mean(axis=0), unit(normals[inner].sum(axis=0))
        return points, normals


def _refinement(points: Array, normals: Array) -> tuple[Array, Array, bool]:
    """Into how many parts to cut each interval between rows, and between columns."""
    along, across = np.diff(points, axis=0), np.diff(points, axis=1)
    lower, upper = unit(np.cross(along[:, :-1], across[1:])), unit(np.cross(along[:, 1:], across[:-1]))
    # At a pointed end one triangle of each cell has no area.
    lower, upper = (np.where(own.any(axis=-1)[..., None], own, other) for own, other in ((lower, upper), (upper, lower)))
    worst = angle(lower, upper)
    over_rows, over_columns = angle(lower[:-1], upper[1:]), angle(upper[:, :-1], lower[:, 1:])
    for before in (0, 1):
        worst = np.maximum(worst, np.pad(over_rows, ((before, 1 - before), (0, 0))))
        worst = np.maximum(worst, np.pad(over_columns, ((0, 0), (before, 1 - before))))
    excess = np.where(worst > FACET_ANGLE, worst / FACET_ANGLE, 0)
    swing_along, swing_across = angle(normals[:-1], normals[1:]), angle(normals[:, :-1], normals[:, 1:])
    swing_along = np.maximum(swing_along[:, :-1], swing_along[:, 1:])
    swing_across = np.maximum(swing_across[:-1], swing_across[1:])
    # Cut a cell the way it bends, and not for the sake of a neighbour that bends much more.
    bends = np.maximum(swing_along, swing_across) > FACET_ANGLE / 3
    by_rows = 2 * swing_along > swing_across
    rows = np.minimum(excess * (bends & by_rows), 4).max(axis=1)
    columns = np.minimum(excess * (bends & ~by_rows), 4).max(axis=0)
    if excess.any() and not rows.any() and not columns.any():
        rows = 2.0 * excess.any(axis=1)
    for edge in (0, -1):
        rows = np.maximum(rows, _parts_for_sag(points[:, edge], normals[:, edge]))
        columns = np.maximum(columns, _parts_for_sag(points[edge], normals[edge]))
    return np.maximum(np.ceil(rows), 1), np.maximum(np.ceil(columns), 1), not excess.any()


def _parts_for_sag(edge: Array, normals: Array) -> Array:
    steps = np.diff(edge, axis=0)
    sizes = length(steps)
    if distances_along(edge)[-1] < POINTED:
        return np.zeros(len(steps))
    turns = np.abs(dot(np.cross(unit(steps[:-1]), unit(steps[1:])), normals[1:-1]))
    curvatures = np.pad(2 * turns / (sizes[:-1] + sizes[1:]), 1, "edge")
    # The lesser end, so that a corner in the edge is not chased for ever.
    curvature = np.minimum((curvatures[:-1] + curvatures[1:]) / 2, 2 * np.minimum(curvatures[:-1], curvatures[1:]))
    return np.minimum(sizes * np.sqrt(curvature / (8 * _SAG)), 8)
