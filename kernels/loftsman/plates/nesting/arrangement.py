"""One sheet as it is being filled, and where another part can go on it."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.nesting.poses import ROWS, Piece, Pose
from loftsman.plates.nesting.rows import FAR

# What sorting an interval costs, in comparisons.
_SORTING = 20
# On a crowded sheet, so many of the first bands, which are large, and of the last are kept. The others are merged.
_FIRST, _LAST = 16, 16


class Spot(NamedTuple):
    """A piece on a sheet: its pose, and where that pose's corner is, in micrometres along and in rows across."""

    piece: Piece
    pose: Pose
    x: int
    row: int


class Arrangement:
    """The parts on one sheet. It never changes, so a search can go back to it.

    Attributes:
        spots: The parts, in the order in which they were laid.
        fill: The share of the sheet that they cover.
        end: The greatest x that they reach, in micrometres.
    """

    def __init__(self, spots: tuple[Spot, ...] = ()) -> None:
        self.spots = spots
        self.fill = sum(spot.piece.share for spot in spots)
        self.end = max((spot.x + spot.pose.length for spot in spots), default=0)

    @cached_property
    def taken(self) -> Array:
        """(2, bands, rows) the lefts and rights of every band of every part on it."""
        taken = np.empty((2, sum(len(spot.pose.lefts) for spot in self.spots), ROWS), np.int32)
        taken[0], taken[1] = FAR, -FAR
        first = 0
        for _, pose, x, row in self.spots:
            bands, rows = pose.lefts.shape
            taken[0, first : first + bands, row : row + rows] = pose.lefts + x
            taken[1, first : first + bands, row : row + rows] = pose.rights + x
            first += bands
        if first > 2 * (_FIRST + _LAST):
            between = taken[:, _FIRST:-_LAST]
            merged = np.stack([between[0].min(axis=0), between[1].max(axis=0)])[:, None]
            return np.concatenate([taken[:, :_FIRST], merged, taken[:, -_LAST:]], axis=1)
        return taken

    @cached_property
    def covered(self) -> Array:
        """How many micrometres of each row are taken, less what rounding may have added."""
        return np.maximum(self.taken[1] - self.taken[0] - 2, 0).sum(axis=0)

    def least_x(self, pose: Pose, first: int, count: int, stride: int) -> tuple[Array, int]:
        """For `count` rows from `first` on, the least x where the pose is clear; and the comparisons made.

        Each pair of bands forbids one interval of x, so the answer may be in a pocket between parts. A `stride`
        above one looks at only some of the pose's rows, and so gives a lower bound.
        """
        taken = self.taken
        lefts, rights = pose.lefts[:, ::stride], pose.rights[:, ::stride]
        rows, size = lefts.shape[1], taken.itemsize
        # Reductions are quickest with the longer axis innermost.
        if rows > count:
            shape, steps = (count, rows), (size, size * stride)
            pose_shape, axis = (-1, 1, rows), 3
        else:
            shape, steps = (rows, count), (size * stride, size)
            pose_shape, axis = (-1, rows, 1), 2
        # A view, with no copy, of the rows that the pose would cover from each starting row. Its axes are left or
        # right, the sheet's band, the pose's band, and then `shape`.
        window_shape = (*taken.shape[:2], 1, *shape)
        window_strides = (*taken.strides[:2], 0, *steps)
        windows = np.ndarray(window_shape, np.int32, taken, size * first, window_strides)
        begins = (windows[0] - rights.reshape(pose_shape)).min(axis=axis).reshape(-1, count)
        ends = np.maximum((windows[1] - lefts.reshape(pose_shape)).max(axis=axis).reshape(-1, count), begins)
        begins.sort(axis=0)
        ends.sort(axis=0)
        np.maximum(ends, 0, out=ends)
        # Sorted apart, the intervals leave a gap wherever one's beginning is not before the last one's end.
        ends[:-1][begins[1:] < ends[:-1]] = FAR
        # Where no interval begins before zero, the pose goes at zero.
        return ends.min(axis=0) * (begins[0] < 0), begins.size * (rows + _SORTING)
