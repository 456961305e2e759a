"""The free surface's grid: blocks of strips that run with the stream, fitted to the waterline.

Blocks beside and between the hulls run the whole length. A blunt bow has a block of its own that ends at the
waterline, and a transom or a broad counter has one that starts from its edge.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, at_index, subdivide
from loftsman.resistance.meshing.transom import Edge
from loftsman.resistance.meshing.waterline import Lobe
from loftsman.resistance.meshing.wetted import Wetted

# Strips follow a waterline at up to 45° to the stream. An end is blunt if more than this share of it is steeper.
_STEEPEST, _BLUNT = 1.0, 0.2
# The length over which the columns of an end's block bend to meet the hull.
_BENT = 0.25
# In panel lengths.
FIRST_STRIP, _RAISED, _AFT = 0.6, 0.8, 0.25
# The last columns lengthen and damp the waves, since an abrupt end to them would be felt at the ship.
BEACH = 10


@dataclass(frozen=True, eq=False)
class Block:
    """`places` is (2 columns + 1, 2 strips + 1, 2): the x and y of the corners, the middles and all between."""

    places: Array
    edge: Edge | None = None
    to_end: bool = True

    @property
    def nodes(self) -> Array:
        return self.places[::2, ::2]

    @property
    def points(self) -> Array:
        return self.places[1::2, 1::2]

    def outlines(self, step: float) -> Array:
        """Its sources, which face down. Over the water and a little aft, they have less dispersion and no sawtooth.

        Long cells cannot be raised in proportion, as their strips are narrow. Moved aft as far, they would damp.
        """
        stretch = np.maximum(np.gradient(self.nodes[..., 0].mean(axis=1)) / step, 1)
        moved = at_index(self.nodes, np.arange(len(stretch)) + _AFT / stretch**2)
        nodes = np.pad(moved, ((0, 0), (0, 0), (0, 1)), constant_values=_RAISED * step)
        return np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2).reshape(-1, 4, 3)


@dataclass(frozen=True, eq=False)
class _End:
    """Where the strips beside a hull leave it, (2, 2) as `Lobe.shoulders` gives them, and whether those are apart."""

    shoulders: Array
    blunt: bool


class Outline:
    """The lines that bound the strips on the inner and the outer side of one hull."""

    def __init__(self, wetted: Wetted, lobe: Lobe) -> None:
        self._wetted, self.lobe = wetted, lobe
        self.bow, self.stern = self._end(aft=False), self._end(aft=True)

    def _end(self, aft: bool) -> _End:
        lobe = self.lobe
        shoulders = lobe.shoulders(aft, _STEEPEST)
        shoulders[0, 1] *= not lobe.central
        blunt = shoulders[1, 1] - shoulders[0, 1] > _BLUNT * lobe.width
        if aft and shoulders[1, 1] > shoulders[0, 1] + 1e-4:
            edge = self.edge(np.linspace(shoulders[0, 1], shoulders[1, 1], 7)[1:-1:2])
            # The flow closes round a deep, round stern, but comes out from under a flat one.
            blunt = edge.depth.any() or (blunt and 0 < np.median(edge.slope) < _STEEPEST)
        if not blunt:
            x = lobe.ends[aft]
            y = 0.0 if lobe.central else lobe.extremes(0, np.array([x])).mean()
            shoulders = np.array([[x, y], [x, y]])
        return _End(shoulders, bool(blunt))

    def edge(self, y: Array) -> Edge:
        return Edge.of(self._wetted.shell, self._wetted.transom, self.lobe, y)

    def side(self, outer: bool, x: Array) -> Array:
        (fore, before), (aft, after) = self.bow.shoulders[int(outer)], self.stern.shoulders[int(outer)]
        y = self.lobe.extremes(0, x)[int(outer)]
        y = np.where(np.isnan(y), 0.0 if self.lobe.central else np.mean(self.lobe.sides), y)
        return np.where(x <= fore, before, np.where(x >= aft, after, y))

    def end_blocks(self, x: Array, step: float, fan: float) -> list[Block]:
        blocks = []
        for end, aft in ((self.bow, False), (self.stern, True)):
            if not end.blunt:
                continue
            inner, outer = end.shoulders[:, 1]
            y = inner + (outer - inner) * _shares(outer - inner, step, fan, not self.lobe.central)
            at = 2 * int(np.abs(x[::2] - self.lobe.ends[aft]).argmin())
            own = x[at:] if aft else x[: at + 1]
            meets = self.edge(y).x if aft else np.fmin(self.lobe.extremes(1, y)[0], end.shoulders[:, 0].max())
            bent = own[:, None] + (meets - x[at]) * np.maximum(1 - np.abs(own - x[at]) / _BENT, 0)[:, None]
            places = np.stack(np.broadcast_arrays(bent, y), axis=-1)
            blocks.append(Block(places, self.edge(y[1::2]) if aft else None, aft))
        return blocks


def inner_blocks(outlines: list[Outline], columns: Array, step: float, fan: float) -> list[Block]:
    """All but the outermost. Strips widen away from a hull, to twice their width at the distance `fan`."""
    x = subdivide(columns, 2)
    blocks = [block for outline in outlines for block in outline.end_blocks(x, step, fan)]
    for inside, outline in zip([None, *outlines], outlines):
        if not outline.lobe.central:
            low, high = inside.side(True, x) if inside else np.zeros(len(x)), outline.side(False, x)
            blocks.append(_between(x, low, high, _shares(float(np.mean(high - low)), step, fan, bool(inside))))
    return blocks


def outer_block(outlines: list[Outline], columns: Array, abeam: float, fan: float, strips: int) -> Block:
    x = subdivide(columns, 2)
    low = outlines[-1].side(True, x) if outlines else np.zeros(len(x))
    return _between(x, low, np.full(len(x), low.max() + abeam), _graded(abeam, fan, strips))


def strips_to(reach: float, step: float, fan: float) -> int:
    return max(round(fan / (FIRST_STRIP * step) * np.log1p(reach / fan)), 1)


def _shares(width: float, step: float, fan: float, both: bool) -> Array:
    """Across a block from 0 to 1, narrowest on its outer side or on both."""
    reach = width / (1 + both)
    shares = _graded(reach, fan, strips_to(reach, step, fan))
    return np.concatenate([shares[:-1], 2 - shares[::-1]]) / 2 if both else 1 - shares[::-1]


def _graded(reach: float, fan: float, strips: int) -> Array:
    return subdivide(np.expm1(np.linspace(0, np.log1p(reach / fan), strips + 1)) * fan / reach, 2)


def _between(x: Array, low: Array, high: Array, shares: Array) -> Block:
    return Block(np.stack(np.broadcast_arrays(x[:, None], low[:, None] + np.outer(high - low, shares)), axis=-1))
