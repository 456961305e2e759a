"""A transport case and its libraries, as people write them: tonnes, metres, degrees, knots, hours and sea miles."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Optional

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from loftsman._fields import ONE_OR_SEVERAL, Metres, Place, density_field
from loftsman._settings import UserSettings
from loftsman.transport.barges import Lines
from loftsman.transport.entries import Name, Positive, Size
from loftsman.transport.fastenings.settings import Cargo, Fastenings
from loftsman.transport.motions.solving import PANELS, PanelCount
from loftsman.transport.seas.spectra import Shape

# In degrees. The transfer functions are found at this step all round, so a case's headings are multiples of it.
HEADING_STEP = 15
# In knots. At less, the time that a route takes would have no useful bound.
_SLOWEST_TOW = 0.5
Analysis = Literal["criteria", "design_wave", "sea", "route"]


def _on_the_grid(degrees: tuple[float, ...]) -> tuple[float, ...]:
    if any(heading % HEADING_STEP or not 0 <= heading <= 180 for heading in degrees):
        raise ValueError(f"Give multiples of {HEADING_STEP} from 0 to 180. Both sides are always taken")
    return tuple(sorted(set(degrees)))


def _as_hull_table(entry: Any) -> Any:
    """The name of a file is short for a table that has only that."""
    return {"file": entry} if isinstance(entry, str) else entry


Periods = Annotated[
    tuple[Annotated[float, Field(ge=0.3, le=40)], ...], Field(min_length=1, max_length=40), ONE_OR_SEVERAL
]
Height = Annotated[float, Field(ge=1e-3, le=35)]
_Angle = Annotated[float, Field(gt=0, le=60)]
_Waypoint = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=360)]]


class Weight(UserSettings):
    """A mass on board. It fills a box of this `size` evenly, unless `radii` of gyration say otherwise."""

    name: Name = ""
    mass: Positive
    centre: Place
    size: tuple[Size, Size, Size]
    radii: Optional[tuple[Size, Size, Size]] = None
    free_surface_moment: float = Field(0, ge=0, lt=1e9)


class Barge(UserSettings):
    """Her form is given by `lines`, or by a `hull`, which names a file with the options for reading it."""

    name: Name = ""
    source: str = ""
    lines: Optional[Lines] = None
    hull: Annotated[Optional[dict[str, Any]], BeforeValidator(_as_hull_table)] = None
    lightship: Weight
    max_draft: Optional[Positive] = None
    frame_spacing: Optional[float] = Field(None, ge=0.01, le=100)
    first_frame: Metres = 0
    openings: tuple[Place, ...] = Field((), max_length=100)

    @model_validator(mode="after")
    def _has_a_form(self) -> Barge:
        if (self.lines is None) == (self.hull is None):
            raise ValueError("Give the barge either `lines` or a `hull`")
        return self


class Route(UserSettings):
    """`zones` are pairs of a zone and the miles in it. `scatter` names a table, which needs the `miles` too."""

    name: Name = ""
    source: str = ""
    waypoints: Optional[tuple[_Waypoint, ...]] = Field(None, min_length=2, max_length=2000)
    zones: Optional[tuple[tuple[int, Positive], ...]] = Field(None, min_length=1, max_length=200)
    scatter: Optional[str] = None
    miles: Optional[Positive] = None

    @model_validator(mode="after")
    def _has_seas(self) -> Route:
        if sum(map(bool, (self.waypoints, self.zones, self.scatter))) != 1 or bool(self.scatter) != bool(self.miles):
            raise ValueError("Give the route one of: `waypoints`; `zones`; or a `scatter` and its `miles`")
        return self


class Criteria(UserSettings):
    """Default motions: single amplitudes of roll and pitch with their periods, and heave in g.

    They are meant for barges that are over `least_length` and `least_beam`, and that meet the stability `rules`.
    """

    name: Name = ""
    source: str = ""
    roll: _Angle
    pitch: _Angle
    roll_period: float = Field(ge=1, le=60)
    pitch_period: float = Field(ge=1, le=60)
    heave: float = Field(ge=0, le=1)
    least_length: Size = 0
    least_beam: Size = 0
    rules: Annotated[tuple[str, ...], Field(max_length=30), ONE_OR_SEVERAL] = ()


class DesignWave(UserSettings):
    """A regular wave, from trough to crest."""

    height: Height
    period: Periods


class Sea(UserSettings):
    """A design sea. If no periods are given, Tp runs from √(13 Hs) to √(30 Hs), and on to her natural periods."""

    hs: Height
    tp: Optional[Periods] = None
    tz: Optional[Periods] = None
    t1: Optional[Periods] = None

    @model_validator(mode="after")
    def _has_one_period(self) -> Sea:
        if sum(map(bool, (self.tp, self.tz, self.t1))) > 1:
            raise ValueError("Give only one of `tp`, `tz` and `t1`")
        return self


class Limits(UserSettings):
    """The amplitudes that set the limiting seas: in degrees, in m/s² at the cargo's centre, and in kN·m."""

    roll: Optional[_Angle] = None
    pitch: Optional[_Angle] = None
    longitudinal: Optional[Positive] = None
    transverse: Optional[Positive] = None
    vertical: Optional[Positive] = None
    bending_moment: Optional[Positive] = None


class Raos(UserSettings):
    """Another program's table, the point that it is for, and that program's conventions."""

    file: str
    point: Place
    phase: Literal["lead", "lag"]
    head_seas: Literal[0, 180] = 180
    angles: Literal["degrees", "radians"] = "degrees"


class Point(UserSettings):
    """A place whose accelerations are wanted, in the cargo's axes. With a `mass`, the forces on it are given too."""

    name: Name
    at: Place
    mass: Optional[Positive] = None


class Transport(UserSettings):
    """The keys of a case file. A `barge`, `route` or `criteria` that it names is read from its library first."""

    name: Name = ""
    barge: Barge
    cargo: Cargo
    weights: tuple[Weight, ...] = Field((), max_length=500)
    fastenings: Optional[Fastenings] = None
    points: tuple[Point, ...] = Field((), max_length=50)
    knots: float = Field(0, ge=0, le=30)
    density: Annotated[float, density_field(900, 1300)] = 1025.0
    wind_speed: float = Field(0, ge=0, le=100)
    headings: Annotated[tuple[float, ...], Field(min_length=1), ONE_OR_SEVERAL, AfterValidator(_on_the_grid)] = tuple(
        range(0, 181, 30)
    )
    panels: PanelCount = PANELS
    roll_damping: Optional[float] = Field(None, ge=0, le=0.5)
    roll_decay: Optional[str] = None
    raos: Optional[Raos] = None
    spectrum: Shape = "jonswap"
    gamma: float = Field(3.3, ge=1, le=10)
    spreading: Literal["cos2", "none"] = "cos2"
    hours: float = Field(3, ge=0.1, le=1000)
    probability: float = Field(0.9, ge=0.01, le=0.99999)
    criteria: Optional[Criteria] = None
    design_wave: Optional[DesignWave] = None
    sea: Optional[Sea] = None
    route: Optional[Route] = None
    design: Annotated[Optional[tuple[Analysis, ...]], ONE_OR_SEVERAL] = None
    peaks: Literal["together", "phased"] = "together"
    limits: Optional[Limits] = None
    rules: Annotated[tuple[str, ...], Field(min_length=1, max_length=30), ONE_OR_SEVERAL] = ("is-b2.2",)

    @model_validator(mode="after")
    def _is_whole(self) -> Transport:
        """The checks that involve more than one key."""
        if not self.analyses:
            raise ValueError("Give the weather, as `criteria`, a `design_wave`, a `sea` or a `route`")
        if self.design is not None and (not self.design or set(self.design) - set(self.analyses)):
            raise ValueError(f"`design` can name only what the case has: {', '.join(self.analyses)}")
        if sum(source is not None for source in (self.roll_damping, self.roll_decay, self.raos)) > 1:
            raise ValueError("Give only one of `roll_damping`, `roll_decay` and `raos`")
        if len({self.cargo.name, *(point.name for point in self.points)}) <= len(self.points):
            raise ValueError("Give each of the `points` a name of its own, which is not the cargo's")
        if self.route and self.knots < _SLOWEST_TOW:
            raise ValueError("Give the towing speed as `knots`, for the time that the `route` takes")
        if "gamma" in self.model_fields_set and self.spectrum != "jonswap":
            raise ValueError("Leave out `gamma`, which only the JONSWAP spectrum has")
        return self

    @property
    def analyses(self) -> list[str]:
        """The kinds of weather that the case gives."""
        return [name for name in ("criteria", "design_wave", "sea", "route") if getattr(self, name)]

    @property
    def design_analyses(self) -> tuple[str, ...]:
        """Those that the verdict rests on. The others are for information."""
        return tuple(self.design or self.analyses)
