"""The description of a structure, in the units of a drawing: plates and profiles in millimetres, places in metres,
masses in tonnes and stresses in MPa."""

from __future__ import annotations

from typing import Annotated, Any, Optional

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from loftsman._fields import ONE_OR_SEVERAL
from loftsman._settings import UserSettings
from loftsman.structure.elements.factors import Solver
from loftsman.structure.profiles import Profile, flange_named

GRAVITY = 9.81
_MOST_PLACES = 30


def _within(least: float, most: float, unit: str) -> AfterValidator:
    def check(value: float) -> float:
        if not least <= value <= most:
            raise ValueError(f"Give it in {unit}, from {least:g} to {most:g}")
        return value

    return AfterValidator(check)


def _readable(reader: Any) -> AfterValidator:
    return AfterValidator(lambda name: reader(name) and name)


def _in_order(places: tuple[float, ...]) -> tuple[float, ...]:
    if len(places) > _MOST_PLACES:
        raise ValueError(f"Give at most {_MOST_PLACES}")
    return tuple(sorted(set(places)))


_Thickness = Annotated[float, _within(3, 100, "millimetres")]
_Spacing = Annotated[float, _within(0.2, 1.5, "metres")]
_Height = Annotated[float, _within(0.3, 60, "metres")]
_X = Annotated[float, _within(-2000, 2000, "metres")]
_Load = Annotated[float, _within(0, 40, "t/m²")]
_Profile = Annotated[str, _readable(Profile.named)]
_Offsets = Annotated[
    tuple[Annotated[float, _within(0, 75, "metres from the centreline")], ...],
    ONE_OR_SEVERAL,
    AfterValidator(_in_order),
]


class Plating(UserSettings):
    thickness: _Thickness
    stiffeners: Optional[_Profile] = None
    spacing: Optional[_Spacing] = None


class Stiffened(Plating):
    stiffeners: _Profile


class Deck(Stiffened):
    load: _Load = 0.0
    hatch: Optional[tuple[_Height, _Height]] = None


class Side(Stiffened):
    upper_stiffeners: Optional[_Profile] = None


class InnerBottom(Stiffened):
    load: _Load = 0.0
    struts: bool = False
    strut_profile: Optional[_Profile] = None


class Floors(Plating):
    height: _Height
    flange: Optional[Annotated[str, _readable(flange_named)]] = None


class Lengthwise(Plating):
    y: _Offsets


class Walls(Lengthwise):
    stiffeners: _Profile
    webs: Optional[_Profile] = None


class Bulkheads(Stiffened):
    x: Annotated[tuple[_X, ...], AfterValidator(_in_order)]

    @model_validator(mode="after")
    def _three_holds(self) -> Bulkheads:
        if len(self.x) < 4:
            raise ValueError("Give at least four places in `x`, which bound three holds")
        if np.diff(self.x).min() < 1:
            raise ValueError("Put them at least 1 m apart")
        return self


class WebFrames(UserSettings):
    spacing: Annotated[float, _within(0.5, 8, "metres")]
    side: _Profile
    deck: _Profile


class DeckGirders(UserSettings):
    y: _Offsets
    profile: _Profile


class Weight(UserSettings):
    name: str = ""
    mass: Annotated[float, _within(0, 1e6, "tonnes")]
    aft: _X
    fore: _X
    lcg: Optional[_X] = None
    condition: Optional[str] = None

    @model_validator(mode="after")
    def _spread(self) -> Weight:
        if not self.fore - self.aft >= 0.01:
            raise ValueError("Give a `fore` that is ahead of `aft`")
        if self.lcg is not None and abs(self.lcg - (self.aft + self.fore) / 2) > (self.fore - self.aft) / 6 + 1e-9:
            raise ValueError("Its `lcg` must be in the middle third of its length. Shorten it, or split it in two")
        return self


class Structure(UserSettings):
    """A longitudinally framed ship with one deck. The fields are the keys of a case file."""

    draft: _Height
    depth: _Height
    length: Optional[float] = None
    spacing: _Spacing
    deck: Deck
    side: Side
    bottom: Stiffened
    inner_bottom: Optional[InnerBottom] = None
    floors: Floors
    girders: Lengthwise
    web_frames: WebFrames
    deck_girders: Optional[DeckGirders] = None
    bulkheads: Bulkheads
    longitudinal_bulkheads: Optional[Walls] = None
    weights: tuple[Weight, ...] = Field(default=(), max_length=2000)
    still_water: Optional[tuple[float, float]] = None
    sea_head: Optional[_Height] = None
    yield_stress: Annotated[float, _within(235, 460, "MPa")] = 235.0
    permissible_stress: Optional[Annotated[float, _within(50, 460, "MPa")]] = None
    corrosion: Annotated[float, _within(0, 2.5, "millimetres")] = 1.0
    element_size: Optional[Annotated[float, _within(0.05, 5, "metres")]] = None
    solver: Solver = "auto"
    accept_unchecked: bool = False

    @model_validator(mode="after")
    def _fits_together(self) -> Structure:
        webs = [self.web_frames.deck, *([self.deck_girders.profile] if self.deck_girders else [])]
        headroom = self.depth - self.floors.height - max(Profile.named(web).web_height for web in webs)
        rim = self.deck.hatch[1] / 2 if self.deck.hatch else None
        mistakes = {
            "Give a `draft` that is less than `depth`": self.draft >= self.depth,
            "Give a `sea_head` that is at least `draft`. It is a height above the baseline": (
                (self.sea_head or self.depth) < self.draft
            ),
            "The floors reach the beams under the deck. Check `floors.height` and `depth`": headroom < 0.3,
            "Give either [inner_bottom], or `floors.flange` for a single bottom": (
                (self.inner_bottom is None) == (self.floors.flange is None)
            ),
            "Give `still_water` as [sagging, hogging] in kN·m, with sagging negative": (
                self.still_water is not None and not -1e8 < self.still_water[0] <= 0 <= self.still_water[1] < 1e8
            ),
            "Set `inner_bottom.struts = true`, or leave out their `strut_profile`": (
                self.inner_bottom is not None and bool(self.inner_bottom.strut_profile) and not self.inner_bottom.struts
            ),
            "Give a `permissible_stress` that is not over `yield_stress`": (
                (self.permissible_stress or 0) > self.yield_stress
            ),
            "The hatch's side is unsupported. Put a deck girder or a longitudinal bulkhead at half its width": (
                rim is not None and all(abs(y - rim) > 0.01 for y in self.deck_supports)
            ),
            "A deck girder or longitudinal bulkhead in the hatch is disconnected from the deck. Move it outboard": (
                rim is not None and any(y < rim - 0.01 for y in self.deck_supports)
            ),
        }
        for remedy, made in mistakes.items():
            if made:
                raise ValueError(remedy)
        return self

    @property
    def walls(self) -> tuple[float, ...]:
        """The y of the longitudinal bulkheads."""
        return self.longitudinal_bulkheads.y if self.longitudinal_bulkheads else ()

    @property
    def deck_supports(self) -> tuple[float, ...]:
        return tuple(sorted({*self.walls, *(self.deck_girders.y if self.deck_girders else ())}))

    @property
    def bottom_supports(self) -> tuple[float, ...]:
        """A girder stands under every longitudinal bulkhead."""
        return tuple(sorted({*self.walls, *self.girders.y}))

    @property
    def flanges(self) -> list[tuple[float, float]]:
        """The outstand and the thickness of each kind of flange, in metres."""
        plated = self.deck, self.side, self.bottom, self.inner_bottom, self.floors, self.girders, self.bulkheads
        names = [plating.stiffeners for plating in (*plated, self.longitudinal_bulkheads) if plating]
        names += [self.side.upper_stiffeners, self.web_frames.side, self.web_frames.deck]
        names += [self.deck_girders.profile] if self.deck_girders else []
        names += [self.longitudinal_bulkheads.webs] if self.longitudinal_bulkheads else []
        # An angle's flange stands out on one side.
        profiles = [(Profile.named(name), 1 if name.strip().upper()[0] == "L" else 2) for name in names if name]
        profiles += [(flange_named(self.floors.flange), 2)] if self.floors.flange else []
        return [(each.flange_width / sides, each.flange_thickness) for each, sides in profiles if each.flange_width]

    def spacing_of(self, plating: Plating) -> float:
        return plating.spacing or self.spacing
