"""The elements of each member: the ring drawn along the ship, and floors, web frames and bulkheads across it."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, length
from loftsman.structure.model.grid import ModelGrid, Stations, divisions
from loftsman.structure.model.pieces import Pieces
from loftsman.structure.model.ring import Longitudinals, Ring, Strake
from loftsman.structure.profiles import Profile, flange_named
from loftsman.structure.settings import Plating, Structure

_FORWARD, _PORT, _UP = np.eye(3)
# A tall panel buckles where it is loaded most, so its stress is a mean over no more cells than this.
_PANEL_ROWS = 3


class Framing:
    """Making one adds every member to `pieces`.

    A `grid` here is a section's node numbers, or a part of them, by row from the bottom and column from starboard.
    Rows come first, so that a transverse plate's first stress is along its vertical stiffeners.

    Attributes:
        numbers: (stations, points): the node at each of the ring's points.
    """

    def __init__(self, given: Structure, layout: ModelGrid, stations: Stations, ring: Ring, baseline: float) -> None:
        self._given, self._layout, self._stations, self._ring = given, layout, stations, ring
        self._step = divisions(given)
        self._under_hatch = stations.under_hatch(given)
        x = np.broadcast_to(stations.x[:, None, None], (*ring.points.shape[:2], 1))
        nodes = np.concatenate([x, ring.points + np.array([0, baseline])], axis=-1)
        self.numbers = np.arange(nodes.size // 3).reshape(nodes.shape[:2])
        self.pieces = Pieces(nodes.reshape(-1, 3), self._step)

        for strake in ring.strakes:
            self._add_strake(strake)
        for longitudinals in ring.longitudinals:
            self._add_longitudinals(longitudinals)
        for station in stations.frames.tolist():
            grid = self.numbers[station, ring.numbers].T
            self._add_floor(grid[: layout.floor_rows + 1])
            if station in stations.bulkheads:
                self._add_bulkhead(grid[layout.floor_rows :])
            else:
                self._add_web_frame(grid, in_hatch=bool(self._under_hatch[station - 1] and self._under_hatch[station]))
                self._add_wall_webs(grid)

    def _cells(self, points: int) -> Array:
        """For each interval in a line of so many points, the number of its cell."""
        return np.arange(points - 1) // self._step

    def _present(self, strake: Strake) -> Array:
        """(intervals, 1): where along the ship no hatch cuts the strake away."""
        return ~(self._under_hatch[:, None] & strake.hatch)

    def _add_strake(self, strake: Strake) -> None:
        """Its panels are one bay long. They are one stiffener spacing wide, or with no stiffeners its whole breadth."""
        stations = self._stations
        bay_lengths = np.diff(stations.x[stations.frames])[stations.bays, None]
        breadth = length(np.diff(self._ring.points[1:, strake.path], axis=1)).sum(axis=1, keepdims=True)
        strips = self._cells(len(strake.path))
        stiffened = strake.plating.stiffeners is not None and strips[-1] > 0
        if stiffened:
            breadth = np.minimum(breadth, self._given.spacing_of(strake.plating))
        self.pieces.add_plates(
            strake.member,
            self.numbers[:, strake.path],
            strake.plating.thickness,
            cells=(self._cells(len(stations.x)), strips),
            panels=(stations.bays, strips if stiffened else np.zeros_like(strips)),
            panel_size=(bay_lengths, breadth),
            present=self._present(strake),
        )

    def _add_longitudinals(self, group: Longitudinals) -> None:
        """Each bar has the mean direction and share of the stations at its ends."""
        up = np.pad(group.up[:-1] + group.up[1:], ((0, 0), (0, 0), (1, 0))) / 2
        shares = (group.shares[:-1] + group.shares[1:]) / 2
        lines = self.numbers[:, group.points]
        self.pieces.add_bars(group.strake.member, lines, up, group.sizes, shares, present=self._present(group.strake))

    def _add_floor(self, grid: Array) -> None:
        floors = self._given.floors
        for part in self._split_at(grid, self._given.bottom_supports):
            self._add_transverse_plate("floors", part, floors, whole_height=True)
        if floors.flange:
            self.pieces.add_bars("floors", grid[-1, :, None], _UP, np.array(flange_named(floors.flange)))

    def _add_bulkhead(self, grid: Array) -> None:
        for part in self._split_at(grid, self._given.walls):
            self._add_transverse_plate("bulkheads", part, self._given.bulkheads, whole_height=False)

    def _split_at(self, grid: Array, crossings: tuple[float, ...]) -> list[Array]:
        """The parts of a grid between the sides and the longitudinal members at these y, on both sides."""
        centreline = self._layout.side
        offsets = [self._layout.columns.index(y) for y in crossings]
        joints = sorted({0, 2 * centreline, *(centreline + sign * offset for offset in offsets for sign in (-1, 1))})
        return [grid[:, start : end + 1] for start, end in zip(joints, joints[1:])]

    def _add_transverse_plate(self, member: str, grid: Array, plating: Plating, whole_height: bool) -> None:
        """A plate with any vertical stiffeners. With `whole_height`, each strip between them is one panel."""
        step, nodes = self._step, self.pieces.nodes
        spacing = self._given.spacing_of(plating)
        rows, strips = map(self._cells, grid.shape)
        widths = length(np.diff(nodes[grid[:, ::step]], axis=1)).mean(axis=0)
        heights = length(np.diff(nodes[grid], axis=0)).sum(axis=0)
        stiffeners = plating.stiffeners if len(widths) > 1 else None
        self.pieces.add_plates(
            member,
            grid,
            plating.thickness,
            cells=(rows, strips),
            panels=(np.zeros_like(rows) if whole_height else rows // _PANEL_ROWS, strips),
            panel_size=(np.maximum(heights[1:], heights[:-1]), min(widths.sum(), spacing if stiffeners else np.inf)),
        )
        if stiffeners:
            # The stiffeners that the spacing asks for are shared among the lines, by the breadth that each carries.
            carried = widths[1:] + widths[:-1]
            shares = (widths.sum() / spacing - 1) * carried / carried.sum()
            sizes = np.array(Profile.from_name(stiffeners))
            self.pieces.add_bars(member, grid[:, step:-1:step], _FORWARD, sizes, shares)

    def _add_web_frame(self, grid: Array, in_hatch: bool) -> None:
        """The frame up each side, and the deck beam. Each flange runs on through the corner, as along a bracket."""
        given, layout = self._given, self._layout
        frame = Profile.from_name(given.web_frames.side)
        beam = Profile.from_name(given.web_frames.deck)
        beam_row = layout.row(given.depth - beam.web_height)
        # In a hatch, the beam starts from the hatch's side and not from the centreline.
        first_column = layout.hatch_sides(given)[1] - layout.side if in_hatch else 0
        for half, inboard in ((grid[:, layout.side :], -_PORT), (grid[:, layout.side :: -1], _PORT)):
            frame_web = half[layout.floor_rows :, layout.web :]
            beam_web = half[beam_row:, first_column : layout.web + 1].T
            frame_depth = layout.web_depth or np.ptp(self.pieces.nodes[frame_web][..., 1], axis=1).max()
            self._add_web("web frames", frame_web, frame.web_thickness, frame_depth)
            self._add_web("deck beams", beam_web, beam.web_thickness, beam.web_height)
            if frame.flange_width and layout.web_depth:
                self.pieces.add_bars("web frames", frame_web[:, :1], inboard, np.array(frame.flange))
            if beam.flange_width:
                self.pieces.add_bars("deck beams", half[beam_row, first_column:, None], -_UP, np.array(beam.flange))

    def _add_wall_webs(self, grid: Array) -> None:
        """Upright bars on each wall, on the side away from its stiffeners. A double side's wall has the frame's web.

        Each runs on down the floor, as its backing would. If it ended at one node, the mesh would decide its fixity.
        """
        given, layout = self._given, self._layout
        if walls := given.longitudinal_bulkheads:
            columns = {layout.columns.index(y) for y in walls.y} - {layout.web}
            offsets = np.array(sorted(columns | {-column for column in columns}), int)
            up = np.where(offsets[:, None] < 0, _PORT, -_PORT)
            sizes = np.array(Profile.from_name(walls.webs or given.web_frames.side))
            self.pieces.add_bars("web frames", grid[:, layout.side + offsets], up, sizes)

    def _add_web(self, member: str, grid: Array, thickness: float, depth: float) -> None:
        """A web that runs along the grid's first axis, in panels of its whole depth. Sizes are in metres."""
        along, across = map(self._cells, grid.shape)
        self.pieces.add_plates(
            member,
            grid,
            thickness * 1e3,
            cells=(along, across),
            panels=(along, np.zeros_like(across)),
            panel_size=(np.inf, depth),
        )
