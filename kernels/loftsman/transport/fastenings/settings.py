"""The cargo and what holds it, as people write them: tonnes, metres, kN and MPa, in the cargo's own axes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal, Optional

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from loftsman._arrays import Array
from loftsman._fields import ONE_OR_SEVERAL, Metres, Place
from loftsman._settings import UserSettings
from loftsman.transport.entries import Name, Positive, Span
from loftsman.transport.fastenings.sections import Section
from loftsman.transport.motions.masses import Mass, box_radii

# The farthest that the cargo's centre may be from the middle of its box, as a share of the box: just inside its faces.
_FARTHEST_CENTRE = 0.499
# The model is solved with dense matrices, whose size this bounds.
_MOST_PARTS = 400


def _check_section(name: str) -> str:
    Section.from_name(name)
    return name


SectionName = Annotated[str, AfterValidator(_check_section)]


class Girder(UserSettings):
    """A flexible cargo as a steel beam along x, in m² and m⁴. Pairs are for vertical and for level bending."""

    area: Positive
    inertia: tuple[Positive, Positive]
    shear_area: tuple[Positive, Positive]
    torsion: Positive


class Cargo(UserSettings):
    """`position` is the barge's x, y and z of the origin of the cargo's axes, which is on the deck."""

    name: Name = "Cargo"
    mass: Positive
    position: Place
    centre: Place
    x: Span
    y: Span
    z: Span
    radii: Optional[tuple[Positive, Positive, Positive]] = None
    girder: Optional[Girder] = None

    @model_validator(mode="after")
    def _holds_its_centre(self) -> Cargo:
        if (np.abs(self.centre - self.box.mean(axis=0)) > _FARTHEST_CENTRE * np.ptp(self.box, axis=0)).any():
            raise ValueError("Its `centre` must be within its x, y and z. All four are measured from its `position`")
        # No mass can be farther from an axis through the centre than the farthest corner is.
        corner = np.abs(self.box - self.centre).max(axis=0)
        if self.radii and (np.square(self.radii) > corner @ corner - corner**2).any():
            raise ValueError(
                "Its `radii` of gyration reach beyond its x, y and z. Give them in metres, about its centre"
            )
        return self

    @property
    def box(self) -> Array:
        """(2, 3): its least and its greatest corner, in its own axes."""
        return np.array([self.x, self.y, self.z]).T

    @property
    def aboard(self) -> Mass:
        """Its mass in the barge's axes. For her bending it is spread about its centre, as far as its nearer end."""
        radii = np.array(self.radii) if self.radii else box_radii(np.ptp(self.box, axis=0))
        reach = float(np.abs(np.subtract(self.x, self.centre[0])).min())
        return Mass(self.name, 1e3 * self.mass, np.add(self.position, self.centre), radii, 2 * reach)


class Repeated(UserSettings):
    """One part, moved along x by each of `repeat`, and mirrored with `both_sides`."""

    name: Name
    repeat: Annotated[tuple[Metres, ...], ONE_OR_SEVERAL] = Field((0,), min_length=1, max_length=100)
    both_sides: bool = False

    def copies(self, *points: Place) -> Iterator[tuple[str, Array]]:
        """The name of each copy, as "Roll 2P", and where it has these points. P is port and S is starboard."""
        given = np.array(points, dtype=float)
        if not self.both_sides:
            sides = [("", 1)]
        elif given[:2, 1].sum() < 0:
            sides = [("S", 1), ("P", -1)]
        else:
            sides = [("P", 1), ("S", -1)]
        for number, shift in enumerate(self.repeat, 1):
            for side, sign in sides:
                mark = f"{number}{side}" if len(self.repeat) > 1 else side
                yield f"{self.name} {mark}".strip(), given * [1, sign, 1] + [shift, 0, 0]


class Beam(Repeated):
    """`welded` are the points on it that are fixed to the cargo. A `stiffened` one has web stiffeners at each load."""

    start: Place
    end: Place
    section: SectionName
    welded: tuple[Place, ...] = Field((), max_length=50)
    stiffened: bool = False


class Brace(Repeated):
    """A pinned bar. `stiffness` is of what it lands on, along it; `capacity` is of its connections.

    It is fitted once the cargo has been set down, unless it `carries_weight`.
    """

    start: Place
    end: Place
    section: Optional[SectionName] = None
    acts: Literal["both", "compression", "tension"] = "both"
    carries_weight: bool = False
    stiffness: Optional[Positive] = None
    capacity: Optional[Positive] = None

    @model_validator(mode="after")
    def _is_described(self) -> Brace:
        if not (self.section or self.stiffness):
            raise ValueError("Give it a `section`, or for a lashing or a stopper its `stiffness`")
        return self


class Bearing(Repeated):
    """A contact that can only push up, `at` a point. It stands on the beam at the height `on`, or else on the deck."""

    at: Place
    on: Metres = 0
    stiffness: Positive
    capacity: Optional[Positive] = None


class Spring(Repeated):
    """The deck under a point of a beam. Unless it is `welded`, the beam only rests there."""

    at: Place
    stiffness: Positive
    welded: bool = True
    capacity: Optional[Positive] = None


class Fastenings(UserSettings):
    """`allowable` is the share of the yield or the buckling stress that may be used."""

    yield_stress: float = Field(355, ge=100, le=1200)
    allowable: float = Field(0.6, gt=0, le=1)
    friction: float = Field(0, ge=0, le=0.7)
    frame_capacity: Optional[Positive] = None
    beams: tuple[Beam, ...] = ()
    braces: tuple[Brace, ...] = ()
    bearings: tuple[Bearing, ...] = ()
    springs: tuple[Spring, ...] = ()

    @model_validator(mode="after")
    def _is_of_a_size(self) -> Fastenings:
        parts = (*self.beams, *self.braces, *self.bearings, *self.springs)
        if sum(len(part.repeat) * (2 if part.both_sides else 1) for part in parts) > _MOST_PARTS:
            raise ValueError(f"Give at most {_MOST_PARTS} beams, braces, bearings and springs, with their repeats")
        if not (self.braces or self.bearings or self.springs):
            raise ValueError("Give the cargo some `bearings`, `braces` or `springs`")
        return self
