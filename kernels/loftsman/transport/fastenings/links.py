"""What a layout of fastenings is made of: beams, their elements, and the links that join them to cargo and deck."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array, unit
from loftsman.transport.fastenings.sections import Section

# The number that stands for the deck among the nodes.
DECK = -1
# The ways in which a link can act.
PUSHES, PULLS, BOTH = 1, -1, 0
# The stiffness of a contact's level links, over that of its upright one. They are so soft that they take shear only
# if nothing else can. What they take then is asked of friction.
SLIPPERY = 1e-8
# As a share of the cargo's weight. A smaller load in a link is rounding.
NO_LOAD = 1e-4
# The sine of the steepest slope at which a beam counts as level. It allows for a deck's camber or sheer.
_LEVEL_SLOPE = 0.1


@dataclass(frozen=True, eq=False)
class Link:
    """A spring between two nodes, along `direction` from the second to the first, on a line through `point`.

    Attributes:
        kind: "brace", "bearing" or "spring"; or "weld" and "shear" for what these hold in the level plane.
        stiffness: In N/m.
        acts: `PUSHES`, `PULLS` or `BOTH`.
        capacity: In newtons, to push and to pull. Infinity if it is not known.
        fitted_last: Whether it is cut to length with the cargo already at rest, and so has no load then.
        span, section: Of a brace.
        rocking: Of a support under a beam: the lever of its shear that the model leaves out, over half the width.
    """

    name: str
    kind: str
    nodes: tuple[int, int]
    point: Array
    direction: Array
    stiffness: float
    acts: int = BOTH
    capacity: tuple[float, float] = (np.inf, np.inf)
    fitted_last: bool = False
    span: float = 0.0
    section: Section | None = None
    rocking: float = 0.0

    @property
    def is_main(self) -> bool:
        """Whether it is the link that carries a support's own load, and not one of the two level ones."""
        return self.kind not in ("weld", "shear")


class PlacedBeam(NamedTuple):
    """One copy of a beam. `ends` is (2, 3), in the cargo's axes."""

    name: str
    ends: Array
    section: Section

    @property
    def is_level(self) -> bool:
        return bool(abs(unit(self.ends[1] - self.ends[0])[2]) < _LEVEL_SLOPE)


class Element(NamedTuple):
    """The part of a beam between two neighbouring nodes. All three are numbers in the layout."""

    beam: int
    start: int
    end: int

    @property
    def nodes(self) -> tuple[int, int]:
        return self.start, self.end
