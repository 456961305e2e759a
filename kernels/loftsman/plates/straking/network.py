"""A layout as curves in space: what a run writes, and what it can take back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Literal

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.plates.plate import Plate

Kind = Literal["seam", "butt"]
# Gives a plate's thickness in metres.
ThicknessOf = Callable[[Plate], float]


@dataclass(frozen=True, eq=False)
class Weld:
    """A seam or a butt, as an (n, 3) polyline in metres and ship axes.

    One that is `fixed` was drawn or given, and the planner never takes it out.
    """

    kind: Kind
    points: Array
    fixed: bool = False
    name: str = ""


@dataclass(frozen=True, eq=False)
class Tag:
    """A plate's id, at a point well within it."""

    id: str
    point: Array

    @property
    def name(self) -> str:
        return self.id.partition("-")[0]

    @property
    def is_centre(self) -> bool:
        return self.id.endswith("-C")


@dataclass(frozen=True, eq=False)
class Network:
    """The welds and the tags of the port side, and of the starboard side too if the two differ.

    Attributes:
        plates: The port plates themselves, where their welds and tags are not known.
        warnings: What to check in the file that it came from.
    """

    welds: tuple[Weld, ...] = ()
    tags: tuple[Tag, ...] = ()
    plates: tuple[Plate, ...] = ()
    warnings: tuple[Caution, ...] = ()
