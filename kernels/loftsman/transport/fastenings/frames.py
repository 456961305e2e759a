"""What the feet put on the barge's frames."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman.transport.loads import Targets

# In metres. Barges' frames are seldom farther apart, so rows of feet that are nearer may share one.
_WIDEST_SPACING = 3.0
# Guards against rounding in a sum of shares.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Frames:
    """The barge's frames that the feet load.

    Attributes:
        x: The barge's x of each frame.
        across: The barge's y of each line of feet, ascending.
        shares: [link, frame]: what a unit of tension in a link presses a frame down by.
        lines: [link, line]: 1 where a link's foot is in that line.
        known: False if the barge's frames are not given, and the rows of feet are too near to have one each.
    """

    x: Array
    across: Array
    shares: Array
    lines: Array
    known: bool

    @classmethod
    def under(cls, points: Array, presses: Array, on_deck: Array, frames: tuple[float, float] | None) -> Frames:
        """The frames under the links that are `on_deck`.

        `points` are the links' feet in the barge's axes, and `presses` the downward force for a unit of tension in
        each. `frames` gives the x of frame 0 and their spacing.
        """
        x, levers = _lever_rule(points[on_deck, 0], frames)
        shares = np.zeros((len(points), len(x)))
        shares[on_deck] = presses[on_deck, None] * levers
        y = points[:, 1].round(3)
        across = np.unique(y[on_deck])
        known = frames is not None or bool((np.diff(x) >= _WIDEST_SPACING).all())
        return cls(x, across, shares, 1.0 * (y[:, None] == across), known)

    @property
    def names(self) -> list[str]:
        return [f"frame at {x:g} m" for x in self.x]

    def totals(self, tensions: Array) -> Array:
        """[case, frame], downward."""
        return tensions @ self.shares

    def greatest(self, tensions: Array) -> Array:
        """[case, frame]: the most that any neighbouring feet give together, up or down.

        That covers each foot, each side and the whole frame. A pull at one side takes nothing from a push at the other.
        """
        sums = (running_sum((tensions * shares) @ self.lines) for shares in self.shares.T)
        return np.column_stack([np.ptp(from_starboard, axis=1) for from_starboard in sums])

    def targets(self, tensions: Array) -> Targets:
        """The load on each frame and on each side of it, from the (links, 6) tensions for each unit acceleration."""
        whole = np.ones(len(self.across), bool)
        sides = {"port side": self.across >= 0, "starboard side": self.across <= 0}
        targets = {}
        for name, shares in zip(self.names, self.shares.T):
            targets[name] = (shares * (self.lines @ whole)) @ tensions
            for side, lines in sides.items():
                # A side with none of the frame's feet, or with all of them, adds nothing.
                share_on_side = np.abs(shares) @ self.lines @ lines
                if 0 < share_on_side < np.abs(shares).sum() - _ROUNDING:
                    targets[f"{name}, {side}"] = (shares * (self.lines @ lines)) @ tensions
        return targets


def _lever_rule(feet: Array, frames: tuple[float, float] | None) -> tuple[Array, Array]:
    """The x of each loaded frame, and [foot, frame]: the share of each foot's load that it takes.

    If the frames are not known, each row of feet is taken to have its own.
    """
    if frames is None:
        rows = np.unique(feet.round(3))
        return rows, 1.0 * (feet.round(3)[:, None] == rows)
    first, spacing = frames
    numbers = ((feet - first) / spacing).round(6)
    loaded = np.union1d(np.floor(numbers), np.ceil(numbers))
    shares = np.maximum(1 - np.abs(numbers[:, None] - loaded), 0)
    return (first + spacing * loaded).round(6), shares
