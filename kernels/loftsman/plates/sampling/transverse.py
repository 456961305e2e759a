"""Sampling a panel on a grid fine enough to develop and to export.

Rows are transverse. Columns are the surface's own lines, which follow the bilge, so that long thin
cells lie the way the plate is straightest. Where a column is outside the plate it repeats the seam's point.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from loftsman._arrays import Array, last_true, length, running_sum, subdivide, unit
from loftsman.geometry.surface import Cuts, Surface
from loftsman.plates.sampling.refinement import COLUMNS, TURN_A_COLUMN, refinement_needs, respace, row_spacing

# A grid is refined no further if that would give it more points than this, or after so many rounds.
_MOST_POINTS, _MOST_ROUNDS = 16_000, 12
# In metres. An end of a plate that is narrower than this is a point.
POINTED_WIDTH = 5e-4
# Of the columns' spacing. A column this near to a seam moves onto it, as it would leave a sliver.
_NEAR_SEAM = 0.25
# In metres. Two points of a row that are nearer together than this are one.
_SAME_POINT = 1e-5


class Panel(Protocol):
    """The shell between two seams and two transverse ends."""

    @property
    def aft(self) -> float: ...

    @property
    def fore(self) -> float: ...

    def cut(self, surface: Surface, x: Array) -> tuple[Cuts, Array, Array]:
        """Sections at each x, and the girths of the lower and the upper seam on them."""


def fine_grid(surface: Surface, panel: Panel, stations: Array) -> tuple[Array, Array, float]:
    """(rows, columns, 3) points and normals with a row on each station, and the sharpest crease between facets."""
    span = panel.fore - panel.aft
    width = _Rows(surface, panel, subdivide(stations, 2)).widths.max()
    x = subdivide(stations, np.ceil(np.diff(stations) / row_spacing(span, width) - 1e-6))
    sections = _Rows(surface, panel, x)
    t = sections.columns()
    for _ in range(_MOST_ROUNDS):
        points, normals = sections.grid(t)
        rows, columns, crease = refinement_needs(points, normals, np.diff(x))
        # About how many points the finer grid would have, without those that repeat.
        size = rows @ (np.diff(points[1:], axis=1).any(axis=-1) @ columns)
        if max(rows.max(), columns.max()) == 1 or size > _MOST_POINTS:
            break
        x, t = respace(x, rows, kept=stations), respace(t, columns, kept=t[:0])
        sections = _Rows(surface, panel, x)
    return points, normals, crease


class _Rows:
    """A panel's sections at some values of x. `widths` is its girth on each, in metres."""

    def __init__(self, surface: Surface, panel: Panel, x: Array) -> None:
        self._surface = surface
        self._cuts, self._lower, self._upper = panel.cut(surface, x)
        self.widths = self._upper - self._lower
        self._low = self._cuts.t_at(self._lower, "above")
        self._high = np.maximum(self._cuts.t_at(self._upper, "below"), self._low)

    def columns(self) -> Array:
        """The t of each column. They are as close as the row that turns most, or is widest, needs there."""
        cuts = self._cuts
        open_rows = self.widths > 0
        low, high = self._low[open_rows].min(initial=1), self._high[open_rows].max(initial=0)
        inside = (cuts.t[1:] > self._low[:, None]) & (cuts.t[:-1] < self._high[:, None])
        # Columns that close up make skewed cells, which overstate the strain unless they are small.
        widest = max(self.widths.max(), POINTED_WIDTH)
        by_girth = np.diff(cuts.girths, axis=1) * COLUMNS * (1 + (1 - self.widths.min() / widest) ** 4) / widest
        need = running_sum((np.maximum(cuts.turning() / TURN_A_COLUMN, by_girth) * inside).max(axis=0) + 1e-9)
        first, last = np.interp([low, high], cuts.t, need)
        count = 2 * max(int(np.ceil((last - first) / 2 - 0.01)), 2)
        return np.interp(np.linspace(first, last, count + 1), need, cuts.t)

    def grid(self, columns: Array) -> tuple[Array, Array]:
        """(rows, columns, 3) points and normals, for columns at these values of t."""
        x = self._cuts.x
        index = np.arange(len(columns))
        low, high = (np.interp(seam, columns, index)[:, None] for seam in (self._low, self._high))
        t = np.where(
            index < low + _NEAR_SEAM,
            self._low[:, None],
            np.where(index > high - _NEAR_SEAM, self._high[:, None], columns),
        )
        t[:, 0], t[:, -1] = self._low, self._high
        points = self._surface.points(x[:, None], t)
        # Just inside the butts, which may be folds.
        normals = self._surface.normals(np.clip(x, x[0] + 1e-9, x[-1] - 1e-9)[:, None], t)
        # Columns also run together where two of the surface's tracks have met.
        apart = np.pad(length(np.diff(points, axis=1)) > _SAME_POINT, ((0, 0), (1, 0)))
        source = last_true(apart)[..., None]
        points, normals = np.take_along_axis(points, source, 1), np.take_along_axis(normals, source, 1)
        for end, inner in ((0, 1), (-1, -2)):
            if self.widths[end] < POINTED_WIDTH:
                points[end], normals[end] = points[end].mean(axis=0), unit(normals[inner].sum(axis=0))
        return points, normals
