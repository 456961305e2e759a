"""Parts on sheets."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._stored import Stored
from loftsman.plates.arcs import area
from loftsman.plates.part import Part


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """A part that was turned anticlockwise about its own origin by `rotation` radians, and then moved by `shift`.

    `part` is the result, in the sheet's axes.
    """

    id: str
    rotation: float
    shift: tuple[float, float]
    part: Part


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet of stock, marked face up, with a corner at the origin and its rolling direction along x. In metres.

    Attributes:
        name: Unique in its nest, and safe as a file's name.
        thickness, grade: Those of all its parts.
        size: Its length and width.
        placements: Its parts, from x = 0 on.
        used_length: The greatest x of any part. What is beyond is a remnant of the full width.
    """

    name: str
    thickness: float
    grade: str
    size: tuple[float, float]
    placements: tuple[PlacedPart, ...]
    used_length: float

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(placement.part for placement in self.placements)

    @property
    def area(self) -> float:
        return self.size[0] * self.size[1]

    @property
    def parts_area(self) -> float:
        """What is cut out of an opening is scrap, and is not counted."""
        return sum(area(part.outline) - sum(abs(area(hole)) for hole in part.holes) for part in self.parts)

    @property
    def utilisation(self) -> float:
        return self.parts_area / self.area


@dataclass(frozen=True, eq=False)
class Nest(Stored):
    """Every part is on one of `sheets`, or its id is in `unplaced` because it cannot fit inside the stock's margins."""

    sheets: tuple[Sheet, ...]
    unplaced: tuple[str, ...] = ()

    @property
    def utilisation(self) -> float:
        """The placed parts' area over that of the whole sheets, remnants included. Zero if there are none."""
        whole = sum(sheet.area for sheet in self.sheets)
        return sum(sheet.parts_area for sheet in self.sheets) / whole if whole else 0.0


def turned(points: Array, rotation: float) -> Array:
    """(n, 2) points turned about the origin. Quarter turns are exact."""
    cosine, sine = np.round([np.cos(rotation), np.sin(rotation)], 15)
    return np.column_stack([points[:, 0] * cosine - points[:, 1] * sine, points[:, 0] * sine + points[:, 1] * cosine])


def placement(part: Part, rotation: float, shift: tuple[float, float]) -> PlacedPart:
    def moved(rows: Array) -> Array:
        return np.column_stack([turned(rows, rotation) + shift, rows[:, 2:]])

    centres = moved(np.array([[label.x, label.y] for label in part.labels]).reshape(-1, 2)).tolist()
    on_sheet = replace(
        part,
        outline=moved(part.outline),
        holes=tuple(moved(hole) for hole in part.holes),
        marks=tuple(replace(mark, points=moved(mark.points)) for mark in part.marks),
        labels=tuple(
            replace(label, x=x, y=y, angle=label.angle + rotation) for label, (x, y) in zip(part.labels, centres)
        ),
    )
    return PlacedPart(part.id, rotation, shift, on_sheet)
