"""The steel that a layout needs, found by nesting the rough outlines of its pieces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from loftsman.plates import arcs
from loftsman.plates.nesting.arrangement import Arrangement as Sheet
from loftsman.plates.nesting.arrangement import Piece as Shape
from loftsman.plates.nesting.poses import Table
from loftsman.plates.nesting.search import Search
from loftsman.plates.nesting.settings import NestingSettings
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.pieces.piece import Piece

# A rough outline is a little smaller than the plate will be, so it is scaled by this.
_GROWTH = 1.002
# But it is not grown beyond this share of the stock's length or width.
_FULLEST = 0.9999
# A sheet that is used for over this share of its length leaves no remnant that is worth keeping.
_USED_UP = 0.5
# Of the stock's width: how closely a shape follows its outline.
_SIMPLIFIED = 1 / 3000
# How hard the packer draws each shape to the sheet's lower edge, beside a pull of 1 to its start.
_PULL = 6.0


class Nests:
    """Quick nests of one side's pieces. Each piece is nested with its twin, unless it crosses the centreline."""

    def __init__(self, layout: StrakingSettings) -> None:
        self._stock = np.array(layout.stock)
        self._table = Table(NestingSettings(stock=layout.stock, gap=layout.gap, margin=0, rolling=layout.rolling))
        self._search = Search(self._table, lambda share: None)
        self._shapes: dict[Piece, list[Shape]] = {}
        self._owners: list[Piece] = []

    def of(self, pieces: Sequence[Piece]) -> list[Sheet]:
        shapes = [shape for piece in pieces for shape in self._shapes_of(piece)]
        return self._search.first_fit(shapes, _PULL) if shapes else []

    def plates_by_fill(self, sheets: Sequence[Sheet], fullest: float) -> Iterator[tuple[Piece, float]]:
        """The pieces on the sheets that are used less than this, from the emptiest, with that sheet's share."""
        for sheet in sorted((sheet for sheet in sheets if sheet.fill < fullest), key=lambda sheet: sheet.fill):
            yield from ((self._owners[spot.piece.index], sheet.fill) for spot in sheet.spots)

    def renest(self, sheets: Sequence[Sheet], piece: Piece, parts: Sequence[Piece]) -> list[Sheet]:
        """The sheets with a piece's parts in its place. Only the sheets that held it are emptied and nested again."""
        lifted = self._shapes_of(piece)
        kept = []
        loose = [shape for part in parts for shape in self._shapes_of(part)]
        for sheet in sheets:
            if any(spot.piece in lifted for spot in sheet.spots):
                loose += [spot.piece for spot in sheet.spots if spot.piece not in lifted]
            else:
                kept.append(sheet)
        return self._search.first_fit(loose, _PULL, sorted(kept, key=lambda sheet: -sheet.fill))

    def steel(self, sheets: Sequence[Sheet]) -> float:
        """The steel used for one side, in square metres. Half a sheet or more that is left whole can be used again."""
        used = np.array([sheet.end / self._table.length for sheet in sheets])
        return float(np.where(used > _USED_UP, 1, used).sum() * self._table.area / 2)

    def _shapes_of(self, piece: Piece) -> list[Shape]:
        """The shapes to nest for a piece: its own, and that of any twin."""
        if piece not in self._shapes:
            ring = shapely.get_coordinates(piece.whole_outline.simplify(_SIMPLIFIED * self._stock[1]))[:-1]
            ring = ring if shapely.is_ccw(shapely.linearrings(ring)) else ring[::-1]
            growth = np.minimum(_GROWTH, _FULLEST * self._stock / np.ptp(ring, axis=0)).clip(1)
            contour = np.pad(ring * growth, ((0, 0), (0, 1)))
            self._owners.append(piece)
            contours = [contour] if piece.centre else [contour, arcs.mirrored(contour, 0)]
            shapes = (self._table.piece(len(self._owners) - 1, twin) for twin in contours)
            self._shapes[piece] = [shape for shape in shapes if shape]
        return self._shapes[piece]
