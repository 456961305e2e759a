"""The free surface's grid: blocks of strips that run with the stream, fitted to the waterline.

Blocks beside and between the hulls run the whole length. A blunt bow has a block of its own that ends at the
waterline, and a transom or a broad counter has one that starts from its edge.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, at_index, subdivide
from loftsman.resistance.meshing.transom import TrailingEdge
from loftsman.resistance.meshing.waterline import Lobe
from loftsman.resistance.meshing.wetted import Wetted

# Strips follow a waterline up to this slope, which is 45° to the stream.
_STEEPEST = 1.0
# An end is blunt if more than this share of the waterplane's width is steeper.
_BLUNT = 0.2
# In ship lengths: shoulders that are closer than this are one point.
_POINTED = 1e-4
# In ship lengths: the distance over which the columns of an end's block bend to meet the hull.
_BENT = 0.25
# In steps: the width of the strip beside the hull, and how far the sources are raised and moved aft.
FIRST_STRIP = 0.6
_RAISED = 0.8
_AFT = 0.25
# So many last columns lengthen and damp the waves, since an abrupt end to them would be felt at the ship.
BEACH = 10


@dataclass(frozen=True, eq=False)
class Block:
    """A grid of cells on the still water.

    Attributes:
        places: (2 columns + 1, 2 strips + 1, 2): the x and y of the cells' corners, middles and the middles of sides.
        edge: Where the flow leaves the hull, if the block starts from a stern.
        to_end: Whether it runs to the end of the water astern, and so has a beach.
    """

    places: Array
    edge: TrailingEdge | None = None
    to_end: bool = True

    @property
    def nodes(self) -> Array:
        """(columns + 1, strips + 1, 2): the cells' corners."""
        return self.places[::2, ::2]

    @property
    def points(self) -> Array:
        """(columns, strips, 2): the cells' middles."""
        return self.places[1::2, 1::2]

    def outlines(self, step: float) -> Array:
        """(cells, 4, 3): the source panels, which face down.

        They are over the water and a little aft, which gives less dispersion and no sawtooth. Long cells cannot be
        raised in proportion, as their strips are narrow. If they were moved aft in proportion, they would damp.
        """
        stretch = np.maximum(np.gradient(self.nodes[..., 0].mean(axis=1)) / step, 1)
        moved = at_index(self.nodes, np.arange(len(stretch)) + _AFT / stretch**2)
        nodes = np.pad(moved, ((0, 0), (0, 0), (0, 1)), constant_values=_RAISED * step)
        corners = [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]]
        return np.stack(corners, axis=2).reshape(-1, 4, 3)


@dataclass(frozen=True, eq=False)
class _End:
    """A bow or a stern: its inner and outer shoulder, as (2, 2) in x and y. They are one point unless it is blunt."""

    shoulders: Array
    blunt: bool


class StripBounds:
    """The lines that bound the strips on the inner and the outer side of one hull."""

    def __init__(self, wetted: Wetted, lobe: Lobe) -> None:
        self._wetted, self.lobe = wetted, lobe
        self.bow, self.stern = self._find_end(aft=False), self._find_end(aft=True)

    def _find_end(self, aft: bool) -> _End:
        """The shoulders of the stern or of the bow. A stern counts as blunt if the flow comes out from under it."""
        lobe = self.lobe
        shoulders = lobe.shoulders(aft, _STEEPEST)
        if lobe.central:
            shoulders[0, 1] = 0
        blunt = shoulders[1, 1] - shoulders[0, 1] > _BLUNT * lobe.width
        if aft and shoulders[1, 1] > shoulders[0, 1] + _POINTED:
            edge = self.edge(np.linspace(shoulders[0, 1], shoulders[1, 1], 7)[1:-1:2])
            # The flow closes round a deep, round stern, but comes out from under a flat one.
            blunt = edge.depth.any() or (blunt and 0 < np.median(edge.slope) < _STEEPEST)
        if not blunt:
            x = lobe.ends[aft]
            y = 0.0 if lobe.central else lobe.extremes(0, np.array([x])).mean()
            shoulders = np.array([[x, y], [x, y]])
        return _End(shoulders, bool(blunt))

    def edge(self, y: Array) -> TrailingEdge:
        return TrailingEdge.of(self._wetted.shell, self._wetted.transom, self.lobe, y)

    def side(self, outer: bool, x: Array) -> Array:
        """The y of the outer or the inner bound at each x. Beyond the shoulders it runs straight with the stream."""
        fore_x, fore_y = self.bow.shoulders[int(outer)]
        aft_x, aft_y = self.stern.shoulders[int(outer)]
        y = self.lobe.extremes(0, x)[int(outer)]
        y = np.where(np.isnan(y), 0.0 if self.lobe.central else np.mean(self.lobe.sides), y)
        return np.where(x <= fore_x, fore_y, np.where(x >= aft_x, aft_y, y))

    def end_blocks(self, x: Array, step: float, fan: float) -> list[Block]:
        """A block between the shoulders of each blunt end. `x` has the columns' edges and middles."""
        blocks = []
        for end, aft in ((self.bow, False), (self.stern, True)):
            if not end.blunt:
                continue
            inner, outer = end.shoulders[:, 1]
            y = inner + (outer - inner) * _strip_shares(outer - inner, step, fan, not self.lobe.central)
            at_end = 2 * int(np.abs(x[::2] - self.lobe.ends[aft]).argmin())
            if aft:
                block_x = x[at_end:]
                hull_x = self.edge(y).x
            else:
                block_x = x[: at_end + 1]
                hull_x = np.fmin(self.lobe.extremes(1, y)[0], end.shoulders[:, 0].max())
            bending = np.maximum(1 - np.abs(block_x - x[at_end]) / _BENT, 0)
            bent_x = block_x[:, None] + (hull_x - x[at_end]) * bending[:, None]
            places = np.stack(np.broadcast_arrays(bent_x, y), axis=-1)
            blocks.append(Block(places, edge=self.edge(y[1::2]) if aft else None, to_end=aft))
        return blocks


def inner_blocks(bounds: list[StripBounds], columns: Array, step: float, fan: float) -> list[Block]:
    """All the blocks but the outermost: those at blunt ends, and those between the hulls."""
    x = subdivide(columns, 2)
    blocks = [block for hull in bounds for block in hull.end_blocks(x, step, fan)]
    for inside, hull in zip([None, *bounds], bounds):
        if not hull.lobe.central:
            # The water between this hull and the next one inboard, or the centreline.
            low = inside.side(True, x) if inside else np.zeros(len(x))
            high = hull.side(False, x)
            shares = _strip_shares(float(np.mean(high - low)), step, fan, bool(inside))
            blocks.append(_block_between(x, low, high, shares))
    return blocks


def outer_block(bounds: list[StripBounds], columns: Array, abeam: float, fan: float, strips: int) -> Block:
    """The block from the outermost hull to the distance `abeam` beyond it."""
    x = subdivide(columns, 2)
    low = bounds[-1].side(True, x) if bounds else np.zeros(len(x))
    return _block_between(x, low, np.full(len(x), low.max() + abeam), _graded_shares(abeam, fan, strips))


def strips_to(reach: float, step: float, fan: float) -> int:
    """How many widening strips cover the distance `reach` from a hull."""
    return max(round(fan / (FIRST_STRIP * step) * np.log1p(reach / fan)), 1)


def _strip_shares(width: float, step: float, fan: float, both: bool) -> Array:
    """Places across a block from 0 to 1. The strips are narrowest on its outer side, or on `both` sides."""
    reach = width / (1 + both)
    shares = _graded_shares(reach, fan, strips_to(reach, step, fan))
    return np.concatenate([shares[:-1], 2 - shares[::-1]]) / 2 if both else 1 - shares[::-1]


def _graded_shares(reach: float, fan: float, strips: int) -> Array:
    """The edges and middles of strips that widen at a steady rate, from 0 to 1."""
    return subdivide(np.expm1(np.linspace(0, np.log1p(reach / fan), strips + 1)) * fan / reach, 2)


def _block_between(x: Array, low: Array, high: Array, shares: Array) -> Block:
    y = low[:, None] + np.outer(high - low, shares)
    return Block(np.stack(np.broadcast_arrays(x[:, None], y), axis=-1))
