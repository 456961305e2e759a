"""A body plan as it was found on a sheet."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Curve
from loftsman.formats.drawings.entities.joining import GAP, Joined, join
from loftsman.formats.drawings.entities.many_curves import box_around
from loftsman.formats.drawings.finding.plan_frames import Half

# As shares of the plan's depth: how far a stem may reach below the frames, and above them as a sheer does. The drawn
# centreline usually reaches farther.
_STEM_BELOW = 0.02
_STEM_ABOVE = 0.1


@dataclass(frozen=True, eq=False)
class Plan:
    """A family of frames about one centreline.

    Attributes:
        centre: The centreline's x on the sheet, in metres.
        halves: The left and the right.
        marked: Whether a text names the centreline.
    """

    centre: float
    halves: tuple[Half, Half]
    marked: bool = False

    def on_sheet(self, kind: Literal["frames", "loose", "across", "decks"] = "frames") -> list[Joined]:
        """The curves of both halves, in the sheet's coordinates. `kind` is a field of `Half`."""
        return [
            replace(curve, points=curve.points * [side, 1] + [self.centre, 0])
            for side, half in zip((-1, 1), self.halves)
            for curve in getattr(half, kind)
        ]

    def stems(self, curves: list[Curve]) -> list[Joined]:
        """The lines and points on the centreline that may be the end frames of a ship that comes to nothing."""
        low, high = self.box[:, 1] + self.depth * np.array([-_STEM_BELOW, _STEM_ABOVE])
        on_line = [curve for curve in curves if np.abs(curve.points[:, 0] - self.centre).max() < GAP]
        return join([curve for curve in on_line if low < curve.points[:, 1].min() and curve.points[:, 1].max() < high])

    @property
    def frame_count(self) -> int:
        return sum(len(half.frames) for half in self.halves)

    @cached_property
    def box(self) -> Array:
        """The frames' left and bottom on the sheet, and in a second row their right and top."""
        return box_around(self.on_sheet())

    @property
    def half_breadth(self) -> float:
        return float(np.abs(self.box[:, 0] - self.centre).max())

    @property
    def depth(self) -> float:
        return float(np.ptp(self.box[:, 1]))

    @property
    def size(self) -> float:
        """The longer side of the box."""
        return float(np.ptp(self.box, axis=0).max())


class Candidate(NamedTuple):
    """A plan that the search found, and how many of its frames have a number near them."""

    plan: Plan
    numbered: int
