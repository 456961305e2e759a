"""Collecting a ship's plates and bars, member by member, and joining them into a finite element model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot, unit
from loftsman.structure.elements.model import Beams, Shells
from loftsman.structure.model.ring import LEAST_SHARE
from loftsman.structure.profiles import profile_beams

# The ParaView files number the members in this order.
MEMBERS = (
    *("deck", "side", "bottom", "inner bottom", "girders", "longitudinal bulkheads", "deck girders"),
    *("floors", "web frames", "deck beams", "bulkheads"),
)
# The cosine of 150°: a quadrilateral with a flatter corner is made two triangles.
_FLATTEST = np.cos(np.radians(150))
# A unit direction with less x than this lies across the ship.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Plates:
    """What each shell element is a part of.

    Attributes:
        member: Its index in `MEMBERS`.
        cell: The patch, about a stiffener spacing square, over which its stress is averaged.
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
        # For each call that added some, an array of each of their properties.
        self._plates: list[list[Array]] = []
        self._bars: list[list[Array]] = []

    def add_plates(
        self,
        member: str,
        grid: Array,
        thickness: float,
        cells: tuple[Array, Array],
        panels: tuple[Array, Array],
        panel_size: tuple[Array | float, Array | float],
        present: Array | bool = True,
    ) -> None:
        """Add a plate for each quadrilateral in a grid of nodes, where it is `present`. `thickness` is in millimetres.

        `cells` and `panels` number the intervals on each of the grid's axes. The plates' first stress is along its
        first axis, or along x if that axis runs fore and aft.
        """
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
        part = len(self._plates)
        values = [thickness / 1e3, MEMBERS.index(member), _labels(part, *cells), _labels(part, *panels), *panel_size]
        kept = np.broadcast_to(present, corners.shape[:2])
        self._plates.append([corners[kept], *(np.broadcast_to(value, kept.shape)[kept] for value in values)])

    def add_bars(
        self,
        member: str,
        lines: Array,
        up: Array,
        sizes: Array,
        shares: Array | float = 1.0,
        present: Array | bool = True,
    ) -> None:
        """Add bars down each column of `lines`, which are nodes. `up` is the direction of their webs.

        `sizes` are a profile's four, in metres. A share scales its widths, and leaves its heights.
        """
        ends = np.stack([lines[:-1], lines[1:]], axis=-1)
        shape = ends.shape[:2]
        shares = np.broadcast_to(shares, shape).round(3)
        kept = np.broadcast_to(present, shape) & (shares >= LEAST_SHARE)
        sizes = sizes * np.where([False, True, True, False], shares[..., None], 1)
        up = np.broadcast_to(up, (*shape, 3))
        cells = _labels(len(self._bars), np.arange(shape[0]) // self._step, np.arange(shape[1]))
        members = np.full(kept.sum(), MEMBERS.index(member))
        self._bars.append([ends[kept], up[kept], sizes[kept], members, cells[kept]])

    def plates(self) -> tuple[Shells, Plates]:
        """All the shell elements, and what each is a part of."""
        quadrilaterals, *values = (np.concatenate(column) for column in zip(*self._plates))
        points = self.nodes[quadrilaterals]
        along = unit(points[:, 1] + points[:, 2] - points[:, 0] - points[:, 3])
        along[np.abs(along[:, 0]) > _ROUNDING] = [1, 0, 0]
        corners, source = _split_flat_corners(quadrilaterals, points)
        thickness, member, cell, panel, *panel_size = (value[source] for value in values)
        plates = Plates(member, _renumber(cell), _renumber(panel), np.column_stack(panel_size))
        return Shells(corners, thickness, along[source]), plates

    def bars(self) -> tuple[Beams, Bars]:
        """All the beam elements, and what each is a part of."""
        ends, up, sizes, member, cell = (np.concatenate(column) for column in zip(*self._bars))
        return profile_beams(ends, up, sizes), Bars(member, _renumber(cell))


def _labels(part: int, rows: Array, columns: Array) -> Array:
    """(rows, columns): one number for each, which no other part has. Rows and columns get 20 bits each."""
    return (part << 40) + (rows[:, None].astype(np.int64) << 20) + columns


def _renumber(labels: Array) -> Array:
    """The same groups, numbered from zero with no gaps."""
    return np.unique(labels, return_inverse=True)[1]


def _split_flat_corners(corners: Array, points: Array) -> tuple[Array, Array]:
    """Halve each quadrilateral that has too flat a corner. Gives the new corners, and the plate that each came from."""
    onward = unit(np.roll(points, -1, axis=1) - points)
    back = unit(np.roll(points, 1, axis=1) - points)
    normal = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])[:, None]
    # A corner that points inward gets −2, so that it counts as the flattest.
    cosines = np.where(dot(np.cross(onward, back), normal) > 0, dot(onward, back), -2)
    split = cosines.min(axis=1) < _FLATTEST
    # Start each from its flattest corner, so that the cut runs through that.
    order = (cosines[split].argmin(axis=1)[:, None] + np.arange(4)) % 4
    turned = np.take_along_axis(corners[split], order, axis=1)
    halved = np.flatnonzero(split)
    parts = [corners[~split], turned[:, [0, 1, 2, 2]], turned[:, [0, 2, 3, 3]]]
    return np.vstack(parts), np.concatenate([np.flatnonzero(~split), halved, halved])
