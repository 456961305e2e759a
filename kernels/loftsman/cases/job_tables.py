"""The tables of a job file that say what the yard wants. Positions are in metres, and sizes in millimetres."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Optional, Union

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from loftsman._settings import UserSettings, checked
from loftsman.errors import InputError
from loftsman.plates.settings import THICKEST
from loftsman.plates.toolpath import CuttingSettings
from loftsman.plates.yard.parts import MOST_GREEN

# In millimetres. A smaller size, other than zero, was most likely given in metres.
_LEAST_SIZE = 0.1
# The most characters that are marked on the steel for one name or note.
_LONGEST_WORDS = 40


def _plausible_thickness(thickness: float) -> float:
    thickest = THICKEST * 1e3
    if thickness and not _LEAST_SIZE <= thickness <= thickest:
        raise ValueError(f"Give it in millimetres, from {_LEAST_SIZE:g} to {thickest:g}")
    return thickness


def _words(text: Any) -> Any:
    """A grade such as 5083, or a deck called 2, is often written without quotes."""
    text = " ".join(str(text).split()) if type(text) in (str, int) else text
    if isinstance(text, str) and (len(text) > _LONGEST_WORDS or not text.isprintable()):
        raise ValueError(f"It is marked on the steel, so give up to {_LONGEST_WORDS} plain characters")
    return text


def _names(names: Any) -> Any:
    """Names of plates or strakes, as a list or with commas between, in capitals."""
    names = names.split(",") if isinstance(names, str) else names
    if isinstance(names, (list, tuple)) and all(isinstance(name, str) for name in names):
        return [name.strip().upper() for name in names]
    return names


def _range(ends: Any) -> Any:
    if ends is not None and (not isinstance(ends, (list, tuple)) or len(ends) != 2):
        raise ValueError("Give a range, as [from, to]")
    return ends


def _in_millimetres(size: float) -> float:
    if 0 < size < _LEAST_SIZE:
        raise ValueError("Give it in millimetres")
    return size


def _in_order(places: tuple[float, ...]) -> bool:
    steps = np.diff(places)
    return bool((steps > 0).all() or (steps < 0).all())


Thickness = Annotated[float, AfterValidator(_plausible_thickness)]
Words = Annotated[str, BeforeValidator(_words)]
# So that ah36 and AH36 share a sheet.
Grade = Annotated[Words, AfterValidator(str.upper)]
Range = Annotated[Optional[tuple[float, float]], BeforeValidator(_range)]
Millimetres = Annotated[float, Field(ge=0), AfterValidator(_in_millimetres)]
Side = Literal["port", "starboard", "both"]
_Size = Annotated[float, Field(ge=5, le=50_000)]


class ZoneTable(UserSettings):
    """Where a table applies: on both sides, and everywhere unless these ranges and names narrow it."""

    x: Range = None
    frames: Range = None
    y: Range = None
    z: Range = None
    plates: Annotated[tuple[str, ...], BeforeValidator(_names)] = ()

    @model_validator(mode="after")
    def _one_way(self) -> ZoneTable:
        if self.x and self.frames:
            raise ValueError("Give `x` or `frames`, not both")
        if self.y and min(self.y) < 0:
            raise ValueError("`y` is a half-breadth, for both sides alike. Give it from 0 up")
        if any(name.endswith(("-P", "-S", "-C")) for name in self.plates):
            raise ValueError("Both sides are alike. Name a strake as C, or a plate as C04")
        return self


class RegionTable(ZoneTable):
    """`[[regions]]`: the steel of a zone."""

    thickness: Optional[Annotated[Thickness, Field(gt=0)]] = None
    grade: Optional[Grade] = None

    @model_validator(mode="after")
    def _says_something(self) -> RegionTable:
        if self.thickness is None and self.grade is None:
            raise ValueError("Give it a `thickness` or a `grade`")
        return self


class EdgeTable(ZoneTable):
    """`[[edges]]`: the allowances and the bevel of the edges in a zone."""

    edge: Literal["all", "butts", "seams", "aft", "fore", "lower", "upper"]
    green: Optional[Annotated[Millimetres, Field(le=MOST_GREEN * 1e3)]] = None
    root_gap: Optional[Annotated[Millimetres, Field(le=30)]] = None
    shrinkage: Optional[Annotated[Millimetres, Field(le=30)]] = None
    bevel: Optional[Words] = None

    @model_validator(mode="after")
    def _says_something(self) -> EdgeTable:
        if (self.green, self.root_gap, self.shrinkage, self.bevel) == (None,) * 4:
            raise ValueError("Give it `green`, `root_gap`, `shrinkage` or `bevel`")
        return self


class JigTable(ZoneTable):
    """`[[jigs]]`: a panel, whose plates lie on one pin jig."""

    name: Words


class OpeningTable(UserSettings):
    """`[[openings]]`: a circle or a rectangle, placed by two coordinates and seen along the third."""

    name: Words
    side: Side
    x: Optional[float] = None
    y: Optional[float] = Field(default=None, ge=0)
    z: Optional[float] = None
    diameter: Optional[_Size] = None
    size: Optional[tuple[_Size, _Size]] = None
    radius: Millimetres = 0.0
    cut: bool = True

    @model_validator(mode="after")
    def _complete(self) -> OpeningTable:
        if (self.x, self.y, self.z).count(None) != 1:
            raise ValueError("Give two of `x`, `y` and `z`. It is cut along the third")
        if (self.diameter is None) == (self.size is None) or (self.diameter and self.radius):
            raise ValueError("Give its `diameter`, or its `size` and the `radius` of its corners")
        if self.size and 2 * self.radius > min(self.size):
            raise ValueError("Its `radius` is over half its `size`")
        return self


class MarkTable(UserSettings):
    """`[[marks]]`: a line to mark. If it is `welded`, seams and butts keep clear of it."""

    name: Words
    side: Side = "both"
    welded: bool = True
    x: Union[float, tuple[float, ...], None] = None
    y: Union[float, tuple[float, ...], None] = None
    z: Union[float, tuple[float, ...], None] = None

    @model_validator(mode="after")
    def _complete(self) -> MarkTable:
        """It is a frame, a line at one height or half-breadth, or a line through several."""
        height = self.y if self.z is None else self.z
        has_both = self.y is not None and self.z is not None
        has_nothing = height is None and not isinstance(self.x, float)
        if has_both or has_nothing:
            raise ValueError("Give `z` for a deck or a waterline, `y` for a buttock, or one `x` for a frame")
        if self.y is not None and np.min(self.y, initial=0) < 0:
            raise ValueError("`y` is a half-breadth. Give it from 0 up, and say which `side`")
        if isinstance(height, tuple):
            if not (isinstance(self.x, tuple) and len(self.x) == len(height) > 1 and _in_order(self.x)):
                raise ValueError("Give two or more heights, and an `x` for each, in order along the ship")
        elif height is not None and self.x is not None and np.size(self.x) != 2:
            raise ValueError("Give `x` as the range over which it runs, as [from, to]")
        return self


class CuttingTable(UserSettings):
    """`[cutting]`: the cutting machine. Feeds are in millimetres a minute."""

    kerf: float = 3.0
    lead_in: float = 10.0
    feed: float = 1500.0
    marking_feed: float = 6000.0
    compensation: Literal["controller", "program"] = "controller"
    labels: bool = True
    gcode_codes: dict[str, Union[str, int]] = Field(default_factory=dict)
    essi_codes: dict[str, Union[str, int]] = Field(default_factory=dict)
    essi_plus: Literal["anticlockwise", "clockwise"] = "anticlockwise"

    @model_validator(mode="after")
    def _usable(self) -> CuttingTable:
        try:
            self.cutting()
        except InputError as error:
            raise ValueError(error.remedy) from None
        return self

    def cutting(self) -> CuttingSettings:
        """The same in metres and seconds."""
        divisors = {"kerf": 1e3, "lead_in": 1e3, "feed": 6e4, "marking_feed": 6e4}
        in_si = {name: getattr(self, name) / divisor for name, divisor in divisors.items()}
        return checked(CuttingSettings, **(dict(self) | in_si))
