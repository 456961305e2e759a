"""Where the model's lines lie: stations along the ship, and the columns and rows of each section.

Each is first laid out about one stiffener spacing apart, and finer elements then divide every interval alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, running_sum, subdivide
from loftsman.errors import InputError
from loftsman.structure.model.outlines import Outline
from loftsman.structure.profiles import Profile
from loftsman.structure.settings import Structure

# Members nearer together than this, in metres, are in line.
_IN_LINE = 0.011
# In metres: the least room between the outermost member and the side.
CLEARANCE = 0.3
# In stiffener spacings: with larger elements, local stresses are not found, and the verdict lists them as unchecked.
COARSEST = 1.5
# An end hold counts as the longest if it is more than this times as long as every middle one.
_LONGER = 1.02
# In metres: a bay whose middle is just at a hatch's end is outside the hatch.
_ROUNDING = 1e-6


def divisions(given: Structure) -> int:
    """The number of elements from one stiffener to the next."""
    return max(round(given.spacing / (given.element_size or given.spacing)), 1)


def intervals(given: Structure, widths: Array | float, least: int = 1) -> Array:
    """The number of elements across each width, which is first divided into at least `least` cells."""
    widths = np.atleast_1d(widths)
    cell_size = max(given.spacing, given.element_size or 0)
    # However coarse the mesh, a width that has stiffeners keeps a line for them to stand on.
    fewest = np.maximum(np.minimum(np.rint(widths / given.spacing), 2), least)
    return divisions(given) * np.maximum(np.rint(widths / cell_size), fewest).astype(int)


@dataclass(frozen=True, eq=False)
class Stations:
    """The model's sections. `frames` and `bulkheads` are indices into `x`. The frames include the bulkheads."""

    x: Array
    frames: Array
    bulkheads: Array

    @classmethod
    def of(cls, given: Structure) -> Stations:
        """Divide each hold evenly into bays, and each bay into elements."""
        bulkhead_x = np.array(given.bulkheads.x)
        bays_per_hold = np.maximum(np.rint(np.diff(bulkhead_x) / given.web_frames.spacing), 1).astype(int)
        frame_x = subdivide(bulkhead_x, bays_per_hold)
        elements_per_bay = intervals(given, np.diff(frame_x).round(6), least=2)
        frames = running_sum(elements_per_bay)
        return cls(x=subdivide(frame_x, elements_per_bay), frames=frames, bulkheads=frames[running_sum(bays_per_hold)])

    @property
    def bays(self) -> Array:
        """For each interval between stations, the number of its bay between frames."""
        return np.repeat(np.arange(len(self.frames) - 1), np.diff(self.frames))

    @property
    def frame_spacing(self) -> float:
        """The length of the longest bay."""
        return float(np.diff(self.x[self.frames]).max())

    @property
    def judged(self) -> tuple[float, float]:
        """The x between which stresses are checked: the middle holds, and the inner half of a longer end hold.

        That hold's girders span the farthest. Its inner half stands for the outer, which the rigid end disturbs.
        """
        places = self.x[self.bulkheads]
        holds = np.diff(places)
        end_holds = holds[[0, -1]]
        aft, fore = np.where(end_holds > _LONGER * holds[1:-1].max(), end_holds / 2, 0)
        return float(places[1] - aft), float(places[-2] + fore)

    def under_hatch(self, given: Structure) -> Array:
        """For each interval, whether it is in a hatch: the bays whose middles are within its length."""
        if given.deck.hatch is None:
            return np.zeros(len(self.x) - 1, bool)
        hatch_length = given.deck.hatch[0]
        bulkheads, frames = self.x[self.bulkheads], self.x[self.frames]
        bay_middles = (frames[1:] + frames[:-1]) / 2
        next_bulkhead = np.searchsorted(bulkheads, bay_middles)
        hold_middles = (bulkheads[next_bulkhead - 1] + bulkheads[next_bulkhead]) / 2
        inside = np.abs(bay_middles - hold_middles) < hatch_length / 2 - _ROUNDING
        if hatch_length > np.diff(bulkheads).max() or not inside.any():
            raise InputError(
                f"a hatch that is {hatch_length:g} m long does not fit the holds",
                "Give `deck.hatch` as [length, width], shorter than a hold and longer than a bay between web frames",
            )
        return inside[self.bays]

    def opening(self, given: Structure) -> float:
        """Half the hatches' width if no deck beam crosses it, as when they run from bulkhead to bulkhead, or zero."""
        return given.deck.hatch[1] / 2 if given.deck.hatch and self.under_hatch(given).all() else 0.0


@dataclass(frozen=True, eq=False)
class Lines:
    """Columns or rows: the `places` of those that members stand on, and the `counts` of intervals between them."""

    places: Array
    counts: Array

    def index(self, place: float) -> int:
        """The number, among all the lines, of the member's line that is nearest to this place."""
        return int(running_sum(self.counts)[np.abs(self.places - place).argmin()])

    def all(self) -> Array:
        """The place of every line."""
        return subdivide(self.places, self.counts)


@dataclass(frozen=True, eq=False)
class ModelGrid:
    """The port half of every section, as a grid whose first row and last column are the shell.

    Attributes:
        columns: From the centreline to the outermost girder or bulkhead.
        wing: The intervals from there to the web frame's flange, and from that to the side.
        web_depth: The side frame's, or zero if its web fills a double side.
        rows: From the top of the floors to the deck.
        floor_rows: The intervals under those.
    """

    columns: Lines
    wing: tuple[int, int]
    web_depth: float
    rows: Lines
    floor_rows: int

    @classmethod
    def of(cls, given: Structure, outlines: Sequence[Outline], parent: Sequence[Outline]) -> ModelGrid:
        """How the ship is framed is decided on the parent, so that a bulb changes nothing but the shell."""
        places = _distinct([0, *given.bottom_supports, *given.deck_supports])
        undersides = [given.depth - web_height for web_height in given.deck_web_heights]
        heights = _distinct([given.floors.height, *undersides, given.depth])

        outermost = places[-1]
        room = _half_beam(outlines) - outermost
        parent_room = _half_beam(parent) - outermost
        web_depth = Profile.from_name(given.web_frames.side).web_height
        outermost_is_wall = any(outermost - y < _IN_LINE for y in given.walls)
        if outermost_is_wall and web_depth > parent_room - CLEARANCE / 2:
            # The web fills a double side.
            web_depth = 0.0
            wing = int(intervals(given, room, least=2)[0]), 0
        else:
            wing = int(intervals(given, room - web_depth)[0]), int(intervals(given, web_depth)[0])
        # Class asks for three elements over a floor's depth.
        least_floor_rows = 3 if (given.element_size or 0) < COARSEST * given.spacing else 2
        return cls(
            columns=Lines(places, intervals(given, np.diff(places))),
            wing=wing,
            web_depth=web_depth,
            rows=Lines(heights, intervals(given, np.diff(heights))),
            floor_rows=int(intervals(given, given.floors.height, least_floor_rows)[0]),
        )

    @property
    def side(self) -> int:
        """The last column."""
        return int(self.columns.counts.sum()) + sum(self.wing)

    @property
    def deck(self) -> int:
        """The last row."""
        return self.floor_rows + int(self.rows.counts.sum())

    @property
    def web(self) -> int:
        """The column at which the side frame's web begins."""
        return self.side - (self.wing[1] or self.wing[0])

    def hatch_sides(self, given: Structure) -> Array:
        """The starboard and port columns, in a section of both sides. With no hatch, both are the centreline."""
        return self.side + np.array([-1, 1]) * self.columns.index(given.deck.hatch[1] / 2 if given.deck.hatch else 0)

    def row(self, height: float) -> int:
        """The row of the member at this height above the baseline."""
        return self.floor_rows + self.rows.index(height)


def _half_beam(outlines: Sequence[Outline]) -> float:
    return max(outline.points[:, 0].max() for outline in outlines)


def _distinct(places: Sequence[float]) -> Array:
    """In order, without any that is in line with the one before."""
    ordered = np.sort(np.array(places, dtype=float))
    return ordered[np.append(True, np.diff(ordered) >= _IN_LINE)]
