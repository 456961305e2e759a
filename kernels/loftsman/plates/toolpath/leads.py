"""Where to pierce the scrap, and join a contour."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array, running_sum
from loftsman.errors import InputError
from loftsman.plates.arcs import along_arc
from loftsman.plates.toolpath.kerf import SAG
from loftsman.plates.toolpath.settings import CuttingSettings

# The angles between a lead-in and the contour, the best first.
_ANGLES = np.radians([30, 45, 20, 65, 90])
# A contour has a corner where it turns by more than this.
_CORNER = np.radians(45)
# In metres: the greatest spacing of the places where a lead-in may join. A piece over `_SHORT_PIECE` has one more.
_SPACING, _SHORT_PIECE = 0.2, 0.002
# In metres. An arc whose chord is under this counts as part of the corner at its end.
_CORNER_ARC = 0.02
# A lead-in that has no room is tried again at each of these shares of its length, down to so many metres.
_LENGTH_SHARES, _SHORTEST = 0.75 ** np.arange(20), 5e-4
# In kerfs: how far the shortest lead-in reaches from its part, and how far any keeps from other parts.
_SHORTEST_REACH, _FROM_OTHER_PARTS = 1.05, 1.5
# In metres. A lead-in ends just half a kerf from its part, so that test allows for the errors of chords and arcs.
_TOUCHING = 15 * SAG
_TRIED_AT_ONCE = 12


class LeadIns:
    """Chooses the lead-ins of one sheet. The kerf of each keeps off every other kerf, and stays on the sheet."""

    def __init__(self, size: tuple[float, float], shapes: Array, cutting: CuttingSettings) -> None:
        self._size, self._shapes, self._cutting = size, shapes, cutting
        self._parts = shapely.STRtree(shapes)
        self._made: list[Any] = []
        shapely.prepare(shapes)

    def add_lead_in(self, contour: Array, part: int, near: complex) -> Array:
        """An open path: the pierce, and then all round the contour, whose scrap is on its left.

        The longest lead-in is best; then one at an outside corner, which leaves no scar; then the nearest.
        """
        piece, shares, entries, tangents, at_corner = _entries(contour)
        order = np.lexsort((np.abs(entries - near).round(6), ~at_corner))
        for length in self._lengths():
            for batch in np.split(order, range(_TRIED_AT_ONCE, len(order), _TRIED_AT_ONCE)):
                index = np.repeat(batch, len(_ANGLES))
                heading = tangents[index] * np.exp(-1j * np.tile(_ANGLES, len(batch)))
                pierces = entries[index] - length * heading
                best = self._first_clear(part, pierces, heading, entries[index], tangents[index])
                if best is not None:
                    chosen = index[best]
                    ring = _start_ring_at(contour, piece[chosen], shares[chosen], entries[chosen])
                    return np.vstack([[pierces[best].real, pierces[best].imag, 0], ring, [*ring[0, :2], 0]])
        remedy = "Nest with a gap or a margin of three kerfs or more, and mark very small openings for drilling"
        raise InputError("there is no room to pierce the scrap beside one of its contours", remedy)

    def _lengths(self) -> list[float]:
        """The lengths to try, the longest first. The shortest leaves the pierce a kerf from the part."""
        shortest = max(_SHORTEST_REACH * self._cutting.kerf - self._offset(), _SHORTEST)
        lengths = self._cutting.lead_in * _LENGTH_SHARES
        return [*lengths[lengths > shortest].tolist(), shortest]

    def _offset(self) -> float:
        """How far the programmed contour is from the part."""
        return self._cutting.kerf / 2 if self._cutting.compensation == "program" else 0.0

    def _first_clear(self, part: int, pierces: Array, headings: Array, entries: Array, tangents: Array) -> int | None:
        """The index of the first of these lead-ins that has room, which is then taken, or None.

        Each is given by complex numbers: its pierce and its direction, and its entry and the contour's direction there.
        """
        kerf = self._cutting.kerf
        aside = 1j * (kerf / 2 - self._offset())
        # One controller pierces where it is told and works up to its offset. Another pierces already offset.
        corners = np.column_stack([pierces, pierces + aside * headings, entries + aside * tangents])
        corners = np.stack([corners.real, corners.imag], axis=-1)
        swept = shapely.convex_hull(shapely.multipoints(corners))
        clear = (np.minimum(corners, self._size - corners) >= kerf / 2 - SAG).all(axis=(1, 2))
        steel = self._shapes[part]
        clear &= ~shapely.dwithin(steel, shapely.multipoints(corners[:, :2]), kerf)
        clear[clear] = ~shapely.dwithin(steel, swept[clear], kerf / 2 - _TOUCHING)
        for index in np.flatnonzero(clear).tolist():
            others = self._parts.query(swept[index], "dwithin", _FROM_OTHER_PARTS * kerf)
            if (others == part).all() and not any(shapely.dwithin(self._made, swept[index], kerf)):
                self._made.append(swept[index])
                return index
        return None


def _entries(contour: Array) -> tuple[Array, ...]:
    """The places where a lead-in may join a contour.

    Five arrays give each place's piece, its share of that piece, its complex point, the contour's direction there, and
    whether it is an outside corner.
    """
    starts = contour[:, 0] + 1j * contour[:, 1]
    halves = 2 * np.arctan(contour[:, 2])
    chords = np.roll(starts, -1) - starts
    counts = np.ceil(np.abs(chords) / _SPACING).astype(int) + (np.abs(chords) > _SHORT_PIECE)
    piece = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(piece)) - running_sum(counts)[piece]) / counts[piece]
    points = starts[piece] + along_arc(chords[piece], halves[piece], shares)
    tangents = np.exp(1j * (np.angle(chords)[piece] + halves[piece] * (2 * shares - 1)))
    leaving = chords * np.exp(-1j * halves)
    arriving = np.roll(chords * np.exp(1j * halves), 1)
    turns = np.angle(leaving * arriving.conj())
    # An offset path rounds a corner with a tiny arc.
    turns += np.roll(np.where(np.abs(chords) < _CORNER_ARC, 2 * halves, 0), 1)
    return piece, shares, points, tangents, (shares == 0) & (turns[piece] < -_CORNER)


def _start_ring_at(contour: Array, piece: int, share: float, point: complex) -> Array:
    """The same closed contour, starting from `point`, which is at this share of one of its pieces."""
    ring = np.roll(contour, -piece, axis=0)
    if share == 0:
        return ring
    before, after = np.tan(np.arctan(ring[0, 2]) * np.array([share, 1 - share]))
    return np.vstack([[point.real, point.imag, after], ring[1:], [*ring[0, :2], before]])
