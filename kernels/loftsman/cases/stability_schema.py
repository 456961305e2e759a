"""A stability case as people write it: tonnes, metres and degrees, in the ship's axes.

docs/stability_case.md describes each key. A new key is a field here, with its limits, and a row on that page. Pass it
on to the ship in `stability_ship.build_ship`, or to a condition, a lift, a crane or the chart in `stability`, whose
builders convert tonnes and degrees. Check it against the other keys in `stability_contradictions`.
"""

from __future__ import annotations

from typing import Annotated, Any, Literal, Optional

from pydantic import Field, field_validator

from loftsman._fields import ONE_OR_SEVERAL, Metres, Name, Place, Share, density_field
from loftsman._settings import UserSettings
from loftsman.cases.number_lists import SERIES
from loftsman.hydrostatics.upright import SEA_WATER

# Each point is a search of its own, so this bounds the time that a chart takes.
MOST_CHART_POINTS = 2000
# In metres. The ends of a tank that are nearer than this are the same.
_THINNEST_TANK = 1e-4

Names = Annotated[tuple[Name, ...], ONE_OR_SEVERAL, Field(max_length=30)]
Size = Annotated[float, Field(ge=0, lt=1e8)]
Positive = Annotated[float, Field(gt=0, lt=1e8)]
Angle = Annotated[float, Field(gt=0, lt=90)]
# In kg/m³: from liquefied gas to mercury, and any water that a ship could float in.
Density = Annotated[float, density_field(300, 14_000)]
Water = Annotated[float, Field(ge=500, le=2000), density_field(300, 14_000)]


class WeightEntry(UserSettings):
    """One of `weights`. A negative mass takes something off. `free_surface_moment` is in t·m."""

    name: Name = ""
    mass: float = Field(gt=-1e8, lt=1e8)
    centre: Place
    free_surface_moment: Size = 0


class TankEntry(UserSettings):
    """One of `tanks`: the part of the box `x`, `y`, `z` that is within the hull, or all of it if it is `on_deck`."""

    name: Name
    x: tuple[Metres, Metres]
    y: tuple[Metres, Metres]
    z: tuple[Metres, Metres]
    density: Density
    fill: Share = 0
    permeability: Share = Field(default=1, gt=0)
    on_deck: bool = False

    @field_validator("x", "y", "z")
    @classmethod
    def _sort_ends(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if abs(ends[1] - ends[0]) < _THINNEST_TANK:
            raise ValueError("Give its two ends, which differ")
        return min(ends), max(ends)


class OpeningEntry(UserSettings):
    """One of `openings`, through which she floods. With `both_sides` it has a twin across the centreline."""

    name: Name
    position: Place
    both_sides: bool = False


class SilhouetteEntry(UserSettings):
    """One of `silhouettes`: the (x, z) outline of something that stands in the wind."""

    name: Name = ""
    points: tuple[tuple[Metres, Metres], ...] = Field(min_length=3, max_length=2000)


class CraneEntry(UserSettings):
    """One of `cranes`. `rating` has pairs of outreach and load, and `stowed` is the centre of the idle boom."""

    name: Name
    pivot: Place
    boom_length: Optional[Positive] = None
    boom_mass: Size
    boom_centre: Share = 0.5
    stowed: Optional[Place] = None
    rating: tuple[tuple[Positive, Positive], ...] = Field(default=(), max_length=200)
    max_heel: Optional[Angle] = None
    max_trim: Optional[Angle] = None

    @field_validator("rating")
    @classmethod
    def _sort_by_outreach(cls, rating: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        ordered = tuple(sorted(rating))
        for (near, near_load), (far, far_load) in zip(ordered, ordered[1:]):
            if near == far or near_load < far_load:
                raise ValueError("Give pairs of [outreach, load], each outreach once, with no greater load farther out")
        return ordered


class LiftEntry(UserSettings):
    """One of a condition's `lifts`. `windage` is the load's area in m²."""

    crane: Optional[Name] = None
    load: Size
    outreach: Size
    slew: float = Field(ge=-360, le=360)
    tip_height: Optional[Metres] = None
    windage: Size = 0


class ConditionEntry(UserSettings):
    """One of `conditions`. Its `weights` add to the ship's, and its `fills`, `density` and `rules` replace hers."""

    name: Name
    weights: tuple[WeightEntry, ...] = Field(default=(), max_length=2000)
    fills: dict[str, Share] = Field(default_factory=dict)
    lifts: tuple[LiftEntry, ...] = Field(default=(), max_length=4)
    counter_ballast: Names = Field(default=(), max_length=2)
    allowed_heel: float = Field(default=0, ge=0, le=30)
    density: Optional[Water] = None
    waters: Literal["exposed", "sheltered"] = "exposed"
    wave_height: Optional[Size] = None
    wind_speed: Optional[float] = Field(default=None, gt=0, le=100)
    wind_pressure: Optional[float] = Field(default=None, ge=5, le=1e4)
    rules: Optional[Names] = None


class ChartEntry(UserSettings):
    """The `[chart]`, which has a point for each pair of `outreach` and `slew`."""

    condition: Optional[Name] = None
    crane: Optional[Name] = None
    outreach: Annotated[tuple[Size, ...], SERIES, Field(min_length=1)]
    slew: Annotated[tuple[Annotated[float, Field(ge=-360, le=360)], ...], SERIES, Field(min_length=1)]


class LimitingKgEntry(UserSettings):
    """The `[limiting_kg]`."""

    displacement: Annotated[tuple[Positive, ...], SERIES, Field(min_length=1, max_length=100)]


class CaseFile(UserSettings):
    """The keys at the top of the file. `openings` of None are not known, which is not the same as having none."""

    name: Optional[Name] = None
    hull: Optional[dict[str, Any]] = None
    kn_table: Optional[str] = None
    interpolation: Literal["cubic", "linear"] = "cubic"
    rules: Names = ("is-a2.2", "is-a2.3")
    density: Water = SEA_WATER
    length: Optional[Positive] = None
    beam: Optional[Positive] = None
    bilge_keel_area: Size = 0
    sharp_bilge: bool = False
    deck_edge: Optional[tuple[Place, ...]] = Field(default=None, min_length=1, max_length=2000)
    openings: Optional[tuple[OpeningEntry, ...]] = Field(default=None, max_length=1000)
    silhouettes: tuple[SilhouetteEntry, ...] = Field(default=(), max_length=200)
    weights: tuple[WeightEntry, ...] = Field(default=(), max_length=2000)
    tanks: tuple[TankEntry, ...] = Field(default=(), max_length=300)
    cranes: tuple[CraneEntry, ...] = Field(default=(), max_length=20)
    conditions: tuple[ConditionEntry, ...] = Field(default=(), max_length=100)
    chart: Optional[ChartEntry] = None
    limiting_kg: Optional[LimitingKgEntry] = None

    @field_validator("hull", mode="before")
    @classmethod
    def _file_or_table(cls, hull: Any) -> Any:
        return {"file": hull} if isinstance(hull, str) else hull
