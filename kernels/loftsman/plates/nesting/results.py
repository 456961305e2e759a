"""Parts on sheets."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman._stored import Stored
from loftsman.plates.arcs import area
from loftsman.plates.part import CHORD_TOLERANCE, Part


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """A part on a sheet. It was first turned about its own origin, and then moved.

    Attributes:
        id: The part's id.
        rotation: How far it was turned, in radians anticlockwise.
        shift: How far it was then moved in x and in y, in metres.
        part: The result, with its contours, marks and labels in the sheet's axes.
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
        thickness, grade: The thickness and the grade of steel that all its parts have.
        size: Its length and width.
        placements: Its parts and how each was placed, from x = 0 on.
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
        """Its parts in the sheet's axes, in the order of `placements`."""
        return tuple(placement.part for placement in self.placements)

    @property
    def area(self) -> float:
        """The area of the whole sheet, in square metres."""
        return self.size[0] * self.size[1]

    @property
    def parts_area(self) -> float:
        """The area of its parts, in square metres. What is cut out of an opening is scrap, and is not counted."""
        return sum(area(part.outline) - sum(abs(area(hole)) for hole in part.holes) for part in self.parts)

    @property
    def utilisation(self) -> float:
        """The parts' area over that of the whole sheet, from 0 to 1."""
        return self.parts_area / self.area

    def to_compas(self, tolerance: float = CHORD_TOLERANCE) -> list[list[Any]]:
        """Give the lines that are cut, where they lie on the sheet.

        Args:
            tolerance: How far the chords that stand for an arc may be from it, in metres.

        Returns:
            For each of `parts`, a list of closed `compas.geometry.Polyline`s: its outline and then its openings. They
            lie in the plane z = 0, in metres.
        """
        return [part.to_compas(tolerance) for part in self.parts]


@dataclass(frozen=True, eq=False)
class Nest(Stored):
    """Parts laid on sheets of stock.

    Attributes:
        sheets: The sheets, by thickness and then by grade. Within each such group, the fullest is first.
        unplaced: The ids of the parts that cannot fit inside the stock's margins. Every other part is on a sheet.
    """

    sheets: tuple[Sheet, ...]
    unplaced: tuple[str, ...] = ()

    @property
    def utilisation(self) -> float:
        """The placed parts' area over that of the whole sheets, remnants included, from 0 to 1; or 0 with no sheet."""
        whole = sum(sheet.area for sheet in self.sheets)
        return sum(sheet.parts_area for sheet in self.sheets) / whole if whole else 0.0

    def to_compas(self, tolerance: float = CHORD_TOLERANCE) -> dict[str, list[list[Any]]]:
        """Give the lines that are cut from every sheet.

        Args:
            tolerance: How far the chords that stand for an arc may be from it, in metres.

        Returns:
            What `Sheet.to_compas` gives, by each sheet's name. Every sheet has its corner at the origin.
        """
        return {sheet.name: sheet.to_compas(tolerance) for sheet in self.sheets}


def turn_points(points: Array, rotation: float) -> Array:
    """(n, 2) points turned about the origin. Quarter turns are exact."""
    cosine, sine = np.round([np.cos(rotation), np.sin(rotation)], 15)
    x, y = points[:, 0], points[:, 1]
    return np.column_stack([x * cosine - y * sine, x * sine + y * cosine])


def placement(part: Part, rotation: float, shift: tuple[float, float]) -> PlacedPart:
    """Turn a part by `rotation` radians and move it by `shift` metres, with all that is marked on it."""

    def move(rows: Array) -> Array:
        """Rows of x and y, with their bulges if they have any."""
        return np.column_stack([turn_points(rows, rotation) + shift, rows[:, 2:]])

    centres = move(np.array([[label.x, label.y] for label in part.labels]).reshape(-1, 2)).tolist()
    on_sheet = replace(
        part,
        outline=move(part.outline),
        holes=tuple(move(hole) for hole in part.holes),
        marks=tuple(replace(mark, points=move(mark.points)) for mark in part.marks),
        labels=tuple(
            replace(label, x=x, y=y, angle=label.angle + rotation) for label, (x, y) in zip(part.labels, centres)
        ),
    )
    return PlacedPart(part.id, rotation, shift, on_sheet)
