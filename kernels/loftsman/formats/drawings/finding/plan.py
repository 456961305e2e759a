"""A body plan as it was found on a sheet."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Curve
from loftsman.formats.drawings.entities.joining import GAP, Joined, join
from loftsman.formats.drawings.finding.plan_frames import Half


@dataclass(frozen=True, eq=False)
class Plan:
    """A body plan. Its halves are the left and the right; `marked` says that a text names its centreline."""

    centre: float
    halves: tuple[Half, Half]
    marked: bool = False

    def placed(self, kind: str = "frames") -> list[Joined]:
        """Curves of both halves, where they are on the sheet."""
        return [
            replace(curve, points=curve.points * [side, 1] + [self.centre, 0])
            for side, half in zip((-1, 1), self.halves)
            for curve in getattr(half, kind)
        ]

    def stems(self, curves: list[Curve]) -> list[Joined]:
        """The lines and points on the centreline that may be the end frames of a ship that comes to nothing."""
        low, high = self.box[:, 1] + np.ptp(self.box[:, 1]) * np.array([-0.02, 0.1])
        on_line = [curve for curve in curves if np.abs(curve.points[:, 0] - self.centre).max() < GAP]
        return join([c for c in on_line if ((c.points[:, 1] > low) & (c.points[:, 1] < high)).all()])

    @property
    def breadth(self) -> float:
        return float(np.abs(self.box[:, 0] - self.centre).max())

    @cached_property
    def box(self) -> Array:
        points = np.vstack([frame.points for frame in self.placed()])
        return np.array([points.min(axis=0), points.max(axis=0)])
