"""The elements of each member: the ring drawn along the ship, and floors, web frames and bulkheads across it."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, length
from loftsman.structure.model.grid import ModelGrid, Stations, divisions
from loftsman.structure.model.pieces import Pieces
from loftsman.structure.model.ring import Ring
from loftsman.structure.profiles import Profile, flange_named
from loftsman.structure.settings import Plating, Structure

_FORWARD, _PORT, _UP = np.eye(3)
# A tall panel buckles where it is loaded most, so its stress is a mean over no more cells than this.
_PANEL_ROWS = 3


class Framing:
    def __init__(self, given: Structure, layout: ModelGrid, stations: Stations, ring: Ring, baseline: float) -> None:
        self._given, self._layout, self._stations, self._ring = given, layout, stations, ring
        self._step, self._hatch = divisions(given), stations.under_hatch(given)
        x = np.broadcast_to(stations.x[:, None, None], (*ring.points.shape[:2], 1))
        nodes = np.concatenate([x, ring.points + np.array([0, baseline])], axis=-1)
        self.numbers = np.arange(nodes.size // 3).reshape(nodes.shape[:2])
        self.pieces = Pieces(nodes.reshape(-1, 3), self._step)
        self._add_strakes()
        for station in stations.frames.tolist():
            # By row and then column, so that stresses are along the vertical stiffeners.
            grid = self.numbers[station, ring.numbers].T
            self._add_floor(grid[: layout.floor_rows + 1])
            if station in stations.bulkheads:
                self._add_bulkhead(grid[layout.floor_rows :])
            else:
                self._add_web_frame(grid, bool(self._hatch[station - 1] and self._hatch[station]))
                self._add_wall_webs(grid)

    def _cells(self, points: int) -> Array:
        return np.arange(points - 1) // self._step

    def _add_strakes(self) -> None:
        stations, given = self._stations, self._given
        bays = np.diff(stations.x[stations.frames])[stations.bays, None]
        for strake in self._ring.strakes:
            breadth = length(np.diff(self._ring.points[1:, strake.path], axis=1)).sum(axis=1, keepdims=True)
            strips = self._cells(len(strake.path))
            if stiffened := strake.plating.stiffeners is not None and strips[-1] > 0:
                breadth = np.minimum(breadth, given.spacing_of(strake.plating))
            self.pieces.add_plates(
                strake.member,
                self.numbers[:, strake.path],
                ~(self._hatch[:, None] & strake.hatch),
                strake.plating.thickness,
                cells=(self._cells(len(stations.x)), strips),
                panels=(stations.bays, strips * stiffened),
                panel_size=(bays, breadth),
            )
        for own in self._ring.longitudinals:
            up = np.pad(own.up[:-1] + own.up[1:], ((0, 0), (0, 0), (1, 0))) / 2
            present, shares = ~(self._hatch[:, None] & own.strake.hatch), (own.shares[:-1] + own.shares[1:]) / 2
            self.pieces.add_bars(own.strake.member, self.numbers[:, own.points], present, up, own.sizes, shares)

    def _add_floor(self, grid: Array) -> None:
        given = self._given
        self._add_wall("floors", grid, given.floors, given.bottom_supports, whole_height=True)
        if given.floors.flange:
            self.pieces.add_bars("floors", grid[-1, :, None], True, _UP, np.array(flange_named(given.floors.flange)))

    def _add_bulkhead(self, grid: Array) -> None:
        self._add_wall("bulkheads", grid, self._given.bulkheads, self._given.walls, whole_height=False)

    def _add_wall(
        self, member: str, grid: Array, plating: Plating, crossed: tuple[float, ...], whole_height: bool
    ) -> None:
        """A transverse plate with vertical stiffeners, in parts between the members that cross it."""
        side, step, nodes = self._layout.side, self._step, self.pieces.nodes
        joints = sorted(
            {0, 2 * side, *(side + way * self._layout.columns.index(y) for y in crossed for way in (-1, 1))}
        )
        for part in (grid[:, start : end + 1] for start, end in zip(joints, joints[1:])):
            rows, strips = map(self._cells, part.shape)
            points, spacing = nodes[part[:, ::step]], self._given.spacing_of(plating)
            widths = length(np.diff(points, axis=1)).mean(axis=0)
            heights = length(np.diff(nodes[part], axis=0)).sum(axis=0)
            stiffened = plating.stiffeners is not None and len(widths) > 1
            size = np.maximum(heights[1:], heights[:-1]), min(widths.sum(), spacing if stiffened else np.inf)
            panels = (0 * rows if whole_height else rows // _PANEL_ROWS), strips
            self.pieces.add_plates(member, part, True, plating.thickness, (rows, strips), panels, size)
            if plating.stiffeners is not None and stiffened:
                carried = widths[1:] + widths[:-1]
                shares = (widths.sum() / spacing - 1) * carried / carried.sum()
                sizes = np.array(Profile.named(plating.stiffeners))
                self.pieces.add_bars(member, part[:, step:-1:step], True, _FORWARD, sizes, shares)

    def _add_web_frame(self, grid: Array, in_hatch: bool) -> None:
        """Each flange runs on through the corner, as it would along a bracket."""
        given, layout = self._given, self._layout
        side, beam = Profile.named(given.web_frames.side), Profile.named(given.web_frames.deck)
        under = layout.row(given.depth - beam.web_height)
        for half, inboard in ((grid[:, layout.side :], -_PORT), (grid[:, layout.side :: -1], _PORT)):
            first = layout.hatch_sides(given)[1] - layout.side if in_hatch else 0
            web = half[layout.floor_rows :, layout.web :]
            depth = layout.web_depth or np.ptp(self.pieces.nodes[web][..., 1], axis=1).max()
            self._add_web("web frames", web, side.web_thickness, depth)
            self._add_web("deck beams", half[under:, first : layout.web + 1].T, beam.web_thickness, beam.web_height)
            if side.flange_width and layout.web_depth:
                self.pieces.add_bars("web frames", web[:, :1], True, inboard, np.array(side.flange))
            if beam.flange_width:
                self.pieces.add_bars("deck beams", half[under, first:, None], True, -_UP, np.array(beam.flange))

    def _add_wall_webs(self, grid: Array) -> None:
        """Upright beams on the side away from the stiffeners. A web that fills a double side serves as one.

        Each runs on down the floor, as its backing would. Ended at one node, it would be hinged or not by the mesh.
        """
        given, layout = self._given, self._layout
        if walls := given.longitudinal_bulkheads:
            columns = {layout.columns.index(y) for y in walls.y} - {layout.web}
            offsets = np.array(sorted(columns | {-column for column in columns}), int)
            up = np.where(offsets[:, None] < 0, _PORT, -_PORT)
            sizes = np.array(Profile.named(walls.webs or given.web_frames.side))
            self.pieces.add_bars("web frames", grid[:, layout.side + offsets], True, up, sizes)

    def _add_web(self, member: str, grid: Array, thickness: float, depth: float) -> None:
        along, across = map(self._cells, grid.shape)
        self.pieces.add_plates(
            member, grid, True, thickness * 1e3, (along, across), (along, 0 * across), (np.inf, depth)
        )
