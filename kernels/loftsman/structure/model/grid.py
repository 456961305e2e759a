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
# The least room between the outermost member and the side.
CLEARANCE = 0.3
# Holds whose lengths differ by less are alike.
_LONGER = 1.02


def divisions(given: Structure) -> int:
    """The elements from one stiffener to the next."""
    return max(round(given.spacing / (given.element_size or given.spacing)), 1)


def intervals(given: Structure, widths: Array | float, least: int = 1) -> Array:
    """However coarse the mesh, a width that has stiffeners keeps a line for them to stand on."""
    step, widths = max(given.spacing, given.element_size or 0), np.atleast_1d(widths)
    fewest = np.maximum(np.minimum(np.rint(widths / given.spacing), 2), least)
    return divisions(given) * np.maximum(np.rint(widths / step), fewest).astype(int)


@dataclass(frozen=True, eq=False)
class Stations:
    """`frames` and `bulkheads` are indices into `x`. The frames include the bulkheads."""

    x: Array
    frames: Array
    bulkheads: Array

    @classmethod
    def of(cls, given: Structure) -> Stations:
        places = np.array(given.bulkheads.x)
        bays = np.maximum(np.rint(np.diff(places) / given.web_frames.spacing), 1).astype(int)
        frames = subdivide(places, bays)
        counts = intervals(given, np.diff(frames).round(6), least=2)
        numbers = running_sum(counts)
        return cls(subdivide(frames, counts), numbers, numbers[running_sum(bays)])

    @property
    def bays(self) -> Array:
        """For each interval between stations, the number of its bay between frames."""
        return np.repeat(np.arange(len(self.frames) - 1), np.diff(self.frames))

    @property
    def frame_spacing(self) -> float:
        return float(np.diff(self.x[self.frames]).max())

    @property
    def judged(self) -> tuple[float, float]:
        """An end hold only leads the loads in, unless it is the longest. Then its inner half is judged too.

        Its girders span the farthest, and that half mirrors the other, which the model's rigid end disturbs.
        """
        places = self.x[self.bulkheads]
        holds = np.diff(places)
        aft, fore = np.where(holds[[0, -1]] > _LONGER * holds[1:-1].max(), holds[[0, -1]] / 2, 0)
        return float(places[1] - aft), float(places[-2] + fore)

    def under_hatch(self, given: Structure) -> Array:
        """For each interval, whether it is in a hatch: the bays whose middles are within its length."""
        if given.deck.hatch is None:
            return np.zeros(len(self.x) - 1, bool)
        ends, frames = self.x[self.bulkheads], self.x[self.frames]
        middles = (frames[1:] + frames[:-1]) / 2
        hold = np.searchsorted(ends, middles)
        inside = np.abs(middles - (ends[hold - 1] + ends[hold]) / 2) < given.deck.hatch[0] / 2 - 1e-6
        if given.deck.hatch[0] > np.diff(ends).max() or not inside.any():
            raise InputError(
                f"a hatch that is {given.deck.hatch[0]:g} m long does not fit the holds",
                "Give `deck.hatch` as [length, width], shorter than a hold and longer than a bay between web frames",
            )
        return inside[self.bays]

    def opening(self, given: Structure) -> float:
        """Half the hatches' width if no deck beam crosses it, as when they run from bulkhead to bulkhead, or zero."""
        return given.deck.hatch[1] / 2 if given.deck.hatch and self.under_hatch(given).all() else 0.0


@dataclass(frozen=True, eq=False)
class Lines:
    """Columns or rows: the places of some, and how many intervals lie between those."""

    places: Array
    counts: Array

    def index(self, place: float) -> int:
        return int(running_sum(self.counts)[np.abs(self.places - place).argmin()])

    def all(self) -> Array:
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
        webs = [given.web_frames.deck, *([given.deck_girders.profile] if given.deck_girders else [])]
        under = [given.depth - Profile.named(web).web_height for web in webs]
        heights = _distinct([given.floors.height, *under, given.depth])
        rooms = [max(each.points[:, 0].max() for each in hull) - places[-1] for hull in (parent, outlines)]
        depth = Profile.named(given.web_frames.side).web_height
        if depth > rooms[0] - CLEARANCE / 2 and any(places[-1] - y < _IN_LINE for y in given.walls):
            depth, wing = 0.0, (int(intervals(given, rooms[1], least=2)[0]), 0)
        else:
            wing = int(intervals(given, rooms[1] - depth)[0]), int(intervals(given, depth)[0])
        # Class asks for three elements over a floor's depth.
        least = 3 if (given.element_size or 0) < 1.5 * given.spacing else 2
        return cls(
            Lines(places, intervals(given, np.diff(places))),
            wing,
            depth,
            Lines(heights, intervals(given, np.diff(heights))),
            int(intervals(given, given.floors.height, least)[0]),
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
        """Their columns in a section of both sides. With no hatch, both are the centreline's."""
        return self.side + np.array([-1, 1]) * self.columns.index(given.deck.hatch[1] / 2 if given.deck.hatch else 0)

    def row(self, height: float) -> int:
        return self.floor_rows + self.rows.index(height)


def _distinct(places: Sequence[float]) -> Array:
    ordered = np.sort(np.array(places, dtype=float))
    return ordered[np.append(True, np.diff(ordered) >= _IN_LINE)]
