"""A plate as the cutting machine sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from loftsman._arrays import Array
from loftsman._stored import Stored
from loftsman.plates.arcs import compas_polyline, sample_contour

# In metres. A compas polyline has no arcs, so it follows each by chords that keep this near to it.
CHORD_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Label:
    """Text to mark on a plate.

    Attributes:
        text: Its words.
        x, y: Its centre, in metres.
        height: The height of its letters, in metres.
        angle: The direction in which it reads, in radians anticlockwise from x.
    """

    text: str
    x: float
    y: float
    height: float
    angle: float


@dataclass(frozen=True, eq=False)
class Mark:
    """A line to mark on a plate.

    Attributes:
        kind: What it is, such as "frames" or "roll". This chooses its layer in a DXF.
        name: What it is called, which may be empty.
        points: (n, 2) its points, in metres.
    """

    kind: str
    name: str
    points: Array


@dataclass(frozen=True, eq=False)
class Part(Stored):
    """What is cut and marked for one plate, marked face up, with its length along x. All in metres.

    A contour is (n, 3): each row is a vertex's x and y, and the bulge of the piece from it to the next, which is the
    tangent of a quarter of that arc's angle, positive anticlockwise. The first vertex is not repeated.

    Attributes:
        id: The id of its plate, such as "C04-P".
        thickness: The plate's thickness, or zero if none was given.
        grade: The grade of its steel, which may be empty.
        outline: The contour to cut, anticlockwise, with its allowances.
        holes: The contours of its openings, anticlockwise too.
        marks: The lines that are marked on it.
        labels: The text that is marked on it.
    """

    id: str
    thickness: float
    grade: str
    outline: Array
    holes: tuple[Array, ...] = ()
    marks: tuple[Mark, ...] = ()
    labels: tuple[Label, ...] = ()

    def to_compas(self, tolerance: float = CHORD_TOLERANCE) -> list[Any]:
        """Give the lines that are cut.

        Args:
            tolerance: How far the chords that stand for an arc may be from it, in metres.

        Returns:
            A closed `compas.geometry.Polyline` for the outline, and then one for each opening. They lie in the plane
            z = 0, in metres.
        """
        contours = (self.outline, *self.holes)
        return [compas_polyline(sample_contour(contour, tolerance), closed=True) for contour in contours]
