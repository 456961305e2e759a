"""Collecting a ship's plates and bars, member by member, and joining them into a finite element model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot, unit
from loftsman.structure.elements.model import Beams, Shells
from loftsman.structure.model.ring import LEAST_SHARE
from loftsman.structure.profiles import profile_beams

MEMBERS = (
    *("deck", "side", "bottom", "inner bottom", "girders", "longitudinal bulkheads", "deck girders"),
    *("floors", "web frames", "deck beams", "bulkheads"),
)
# A quadrilateral with a flatter corner is made two triangles.
_FLATTEST = np.cos(np.radians(150))


@dataclass(frozen=True, eq=False)
class Plates:
    """What each shell element is a part of.

    Attributes:
        member: Its index in `MEMBERS`.
        cell: The patch, about a stiffener spacing square, over which its stress is judged.
        panel: The plate between stiffeners and frames, which buckles as one.
        panel_size: (n, 2), along the first axis of the stresses and across it. A web's length is infinite.
    """

    member: Array
    cell: Array
    panel: Array
    panel_size: Array


@dataclass(frozen=True, eq=False)
class Bars:
    """What each beam element is a part of, as for plates."""

    member: Array
    cell: Array


class Pieces:
    """Nodes are numbered by their place in `nodes`, used or not. `step` elements span a stiffener spacing."""

    def __init__(self, nodes: Array, step: int) -> None:
        self.nodes, self._step = nodes, step
        self._plates: list[list[Array]] = []
        self._bars: list[list[Array]] = []

    def add_plates(
        self,
        member: str,
        grid: Array,
        present: Array | bool,
        thickness: float,
        cells: tuple[Array, Array],
        panels: tuple[Array, Array],
        panel_size: tuple[Array | float, Array | float],
    ) -> None:
        """The cells of a grid of nodes that are `present`. Stresses are along its first axis, or x if that is its way.

        `cells` and `panels` number the intervals on each axis.
        """
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
        groups = [_labels(len(self._plates), *each) for each in (cells, panels)]
        values = [thickness / 1e3, MEMBERS.index(member), *groups, *panel_size]
        kept = np.broadcast_to(present, corners.shape[:2])
        self._plates.append([corners[kept], *(np.broadcast_to(each, kept.shape)[kept] for each in values)])

    def add_bars(
        self, member: str, lines: Array, present: Array | bool, up: Array, sizes: Array, shares: Array | float = 1.0
    ) -> None:
        """Beams down each column of `lines`, which are nodes. A share of a profile is that much of its widths."""
        ends = np.stack([lines[:-1], lines[1:]], axis=-1)
        shape = ends.shape[:2]
        shares = np.broadcast_to(shares, shape).round(3)
        kept = np.broadcast_to(present, shape) & (shares >= LEAST_SHARE)
        sizes = sizes * np.where([False, True, True, False], shares[..., None], 1)
        up = np.broadcast_to(up, (*shape, 3))
        cells = _labels(len(self._bars), np.arange(shape[0]) // self._step, np.arange(shape[1]))
        self._bars.append([ends[kept], up[kept], sizes[kept], np.full(kept.sum(), MEMBERS.index(member)), cells[kept]])

    def plates(self) -> tuple[Shells, Plates]:
        corners, *values = (np.concatenate(each) for each in zip(*self._plates))
        points = self.nodes[corners]
        along = unit(points[:, 1] + points[:, 2] - points[:, 0] - points[:, 3])
        along[np.abs(along[:, 0]) > 1e-6] = [1, 0, 0]
        corners, source = _without_flat_corners(corners, points)
        thickness, member, cell, panel, *sizes = (each[source] for each in values)
        cell, panel = (np.unique(each, return_inverse=True)[1] for each in (cell, panel))
        return Shells(corners, thickness, along[source]), Plates(member, cell, panel, np.column_stack(sizes))

    def bars(self) -> tuple[Beams, Bars]:
        ends, up, sizes, member, cell = (np.concatenate(each) for each in zip(*self._bars))
        return profile_beams(ends, up, sizes), Bars(member, np.unique(cell, return_inverse=True)[1])


def _labels(part: int, rows: Array, columns: Array) -> Array:
    return (part << 40) + (rows[:, None].astype(np.int64) << 20) + columns


def _without_flat_corners(corners: Array, points: Array) -> tuple[Array, Array]:
    """The new corners, and which plate each came from."""
    onward, back = unit(np.roll(points, -1, axis=1) - points), unit(np.roll(points, 1, axis=1) - points)
    normal = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])[:, None]
    cosines = np.where(dot(np.cross(onward, back), normal) > 0, dot(onward, back), -2)
    split = cosines.min(axis=1) < _FLATTEST
    turned = np.take_along_axis(corners[split], (cosines[split].argmin(axis=1)[:, None] + np.arange(4)) % 4, axis=1)
    halves = np.flatnonzero(split)
    parts = [corners[~split], turned[:, [0, 1, 2, 2]], turned[:, [0, 2, 3, 3]]]
    return np.vstack(parts), np.concatenate([np.flatnonzero(~split), halves, halves])
