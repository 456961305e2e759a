"""The description of a structure. Each class is a table of the case file, and docs/structure.md explains the keys.

The units are those of a drawing: plates and profiles in millimetres, places in metres, masses in tonnes and stresses in
MPa. Heights are above the baseline, and each y stands for both sides.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Optional

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from loftsman._fields import ONE_OR_SEVERAL
from loftsman._settings import UserSettings
from loftsman.structure.elements.factors import Solver
from loftsman.structure.profiles import Profile, flange_named

# In m/s².
GRAVITY = 9.81
# The most bulkheads, or girders, that one list may place.
_MOST_PLACES = 30
# In metres: the shortest length that a weight may be spread over.
_SHORTEST_WEIGHT = 0.01
# In metres: the least clear height between the floors and the deepest web under the deck.
_LEAST_HEADROOM = 0.3
# In metres: a girder or bulkhead this near to a hatch's side supports it.
_AT_HATCH_SIDE = 0.01
# In kN·m: a larger still-water moment is taken for a mistake of units.
_MOST_MOMENT = 1e8
# In metres: lets a centre lie exactly on its limit.
_ROUNDING = 1e-9


def _within(least: float, most: float, unit: str) -> AfterValidator:
    """A range whose error names the unit, since a wrong unit is the likely mistake."""

    def check(value: float) -> float:
        if not least <= value <= most:
            raise ValueError(f"Give it in {unit}, from {least:g} to {most:g}")
        return value

    return AfterValidator(check)


def _readable(reader: Any) -> AfterValidator:
    """Keeps a name as text, if the `reader` accepts it."""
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
_Profile = Annotated[str, _readable(Profile.from_name)]
_Offsets = Annotated[
    tuple[Annotated[float, _within(0, 75, "metres from the centreline")], ...],
    ONE_OR_SEVERAL,
    AfterValidator(_in_order),
]


class Plating(UserSettings):
    """A plated member. Without a `spacing` of its own, its stiffeners have the structure's."""

    thickness: _Thickness
    stiffeners: Optional[_Profile] = None
    spacing: Optional[_Spacing] = None


class Stiffened(Plating):
    """A plated member that must have stiffeners."""

    stiffeners: _Profile


class Deck(Stiffened):
    """`hatch` is the length and the width of an opening in the middle of each hold."""

    load: _Load = 0.0
    hatch: Optional[tuple[_Height, _Height]] = None


class Side(Stiffened):
    """The shell above the floors. `upper_stiffeners` are those above half the depth."""

    upper_stiffeners: Optional[_Profile] = None


class InnerBottom(Stiffened):
    """`struts` stand between its longitudinals and the bottom's. They are checked if they have a profile."""

    load: _Load = 0.0
    struts: bool = False
    strut_profile: Optional[_Profile] = None


class Floors(Plating):
    """The transverse plates in the bottom. They have a `flange` where there is no inner bottom."""

    height: _Height
    flange: Optional[Annotated[str, _readable(flange_named)]] = None


class Lengthwise(Plating):
    """Upright plates that run along the ship, such as the bottom girders."""

    y: _Offsets


class Walls(Lengthwise):
    """The longitudinal bulkheads. `webs` is the upright profile at each web frame."""

    stiffeners: _Profile
    webs: Optional[_Profile] = None


class Bulkheads(Stiffened):
    """The transverse bulkheads. The model runs from the first to the last."""

    x: Annotated[tuple[_X, ...], AfterValidator(_in_order)]

    @model_validator(mode="after")
    def _check_three_holds(self) -> Bulkheads:
        """The model needs a hold at each end to lead the loads into the middle one."""
        if len(self.x) < 4:
            raise ValueError("Give at least four places in `x`, which bound three holds")
        if np.diff(self.x).min() < 1:
            raise ValueError("Put them at least 1 m apart")
        return self


class WebFrames(UserSettings):
    """The transverse frames: a profile up each `side`, and a beam under the `deck`."""

    spacing: Annotated[float, _within(0.5, 8, "metres")]
    side: _Profile
    deck: _Profile


class DeckGirders(UserSettings):
    """Girders under the deck, which span from bulkhead to bulkhead."""

    y: _Offsets
    profile: _Profile


class Weight(UserSettings):
    """A mass that is spread from `aft` to `fore`. With no `condition`, it is aboard in all of them."""

    name: str = ""
    mass: Annotated[float, _within(0, 1e6, "tonnes")]
    aft: _X
    fore: _X
    lcg: Optional[_X] = None
    condition: Optional[str] = None

    @model_validator(mode="after")
    def _check_extent(self) -> Weight:
        """It must be possible to spread the mass as a trapezium."""
        if not self.fore - self.aft >= _SHORTEST_WEIGHT:
            raise ValueError("Give a `fore` that is ahead of `aft`")
        # With its centre any farther off, one end of the trapezium would be negative.
        middle = (self.aft + self.fore) / 2
        if self.lcg is not None and abs(self.lcg - middle) > (self.fore - self.aft) / 6 + _ROUNDING:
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
    def _check_fit(self) -> Structure:
        if remedy := next(self._remedies(), None):
            raise ValueError(remedy)
        return self

    def _remedies(self) -> Iterator[str]:
        """What to do about each pair of settings that do not fit together."""
        if self.draft >= self.depth:
            yield "Give a `draft` that is less than `depth`"
        if (self.sea_head or self.depth) < self.draft:
            yield "Give a `sea_head` that is at least `draft`. It is a height above the baseline"
        if self.depth - self.floors.height - max(self.deck_web_heights) < _LEAST_HEADROOM:
            yield "The floors reach the beams under the deck. Check `floors.height` and `depth`"
        if (self.inner_bottom is None) == (self.floors.flange is None):
            yield "Give either [inner_bottom], or `floors.flange` for a single bottom"
        if self.still_water is not None:
            sagging, hogging = self.still_water
            if not -_MOST_MOMENT < sagging <= 0 <= hogging < _MOST_MOMENT:
                yield "Give `still_water` as [sagging, hogging] in kN·m, with sagging negative"
        if self.inner_bottom and self.inner_bottom.strut_profile and not self.inner_bottom.struts:
            yield "Set `inner_bottom.struts = true`, or leave out their `strut_profile`"
        if (self.permissible_stress or 0) > self.yield_stress:
            yield "Give a `permissible_stress` that is not over `yield_stress`"
        if not self.deck.hatch:
            return
        hatch_side = self.deck.hatch[1] / 2
        if all(abs(y - hatch_side) > _AT_HATCH_SIDE for y in self.deck_supports):
            yield "The hatch's side is unsupported. Put a deck girder or a longitudinal bulkhead at half its width"
        if any(y < hatch_side - _AT_HATCH_SIDE for y in self.deck_supports):
            yield "A deck girder or longitudinal bulkhead in the hatch is disconnected from the deck. Move it outboard"

    @property
    def deck_web_heights(self) -> list[float]:
        """The depth of the deck beams' webs, and of any deck girders', in metres."""
        names = [self.web_frames.deck]
        if self.deck_girders:
            names.append(self.deck_girders.profile)
        return [Profile.from_name(name).web_height for name in names]

    @property
    def walls(self) -> tuple[float, ...]:
        """The y of the longitudinal bulkheads."""
        return self.longitudinal_bulkheads.y if self.longitudinal_bulkheads else ()

    @property
    def deck_supports(self) -> tuple[float, ...]:
        """The y of the deck girders and the longitudinal bulkheads."""
        return tuple(sorted({*self.walls, *(self.deck_girders.y if self.deck_girders else ())}))

    @property
    def bottom_supports(self) -> tuple[float, ...]:
        """The y of the bottom girders. One stands under every longitudinal bulkhead."""
        return tuple(sorted({*self.walls, *self.girders.y}))

    @property
    def flanges(self) -> list[tuple[float, float]]:
        """The outstand and the thickness of each kind of flange, in metres."""
        plated = self.deck, self.side, self.bottom, self.inner_bottom, self.floors, self.girders, self.bulkheads
        names = [plating.stiffeners for plating in (*plated, self.longitudinal_bulkheads) if plating]
        names += [self.side.upper_stiffeners, self.web_frames.side, self.web_frames.deck]
        if self.deck_girders:
            names.append(self.deck_girders.profile)
        if self.longitudinal_bulkheads:
            names.append(self.longitudinal_bulkheads.webs)
        flanges = []
        for name in filter(None, names):
            profile = Profile.from_name(name)
            # An angle's flange stands out on one side.
            sides = 1 if name.strip().upper()[0] == "L" else 2
            if profile.flange_width:
                flanges.append((profile.flange_width / sides, profile.flange_thickness))
        if self.floors.flange:
            profile = flange_named(self.floors.flange)
            flanges.append((profile.flange_width / 2, profile.flange_thickness))
        return flanges

    def spacing_of(self, plating: Plating) -> float:
        return plating.spacing or self.spacing
