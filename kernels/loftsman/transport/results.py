"""The parts of a `loftsman.TransportCheck`. Those for the fastenings are in `fastenings.envelope`.

They are in metres, kilograms, seconds, newtons and radians. The barge's axes have x forward, y to port and z up.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from loftsman._arrays import Array


@dataclass(frozen=True, eq=False)
class MassAboard:
    """The lightship, the cargo or another weight: its `name`, its `mass` in kilograms and its `centre` in metres."""

    name: str
    mass: float
    centre: Array


@dataclass(frozen=True, eq=False)
class TowCondition:
    """How the loaded barge floats in still water.

    Attributes:
        displacement: In kilograms.
        draft: On an even keel, in metres.
        cog: The centre of gravity of barge and load together, in metres.
        gm: The transverse metacentric height, in metres.
        heel, trim: At rest, in radians, to starboard and bow up.
        wind_heel: What the wind adds to her heel, in radians.
        freeboard: The least, at rest, in metres.
        roll_period: Her natural one, in seconds. None if the panels were not solved, or do not resolve it.
        roll_damping_estimated: Whether her viscous roll damping is an estimate, as the case gives none.
        weights: The lightship, the cargo, and then the case's own `weights`.
    """

    displacement: float
    draft: float
    cog: Array
    gm: float
    heel: float
    trim: float
    wind_heel: float
    freeboard: float | None
    roll_period: float | None
    roll_damping_estimated: bool
    weights: tuple[MassAboard, ...]


@dataclass(frozen=True)
class StabilityFinding:
    """One criterion of stability. Its figures are in the `unit` that its rule is written in, which may be degrees.

    Attributes:
        rules: The title of its set of rules.
        name: Its own.
        limit: "at least" or "at most".
        required, actual, margin: The margin is positive on the safe side. Each is None if it could not be found.
        unit: Of those three.
        verdict: "pass", "fail", "not assessed" or "not applicable".
        remark: What there is to add, such as why it was not assessed. It may be empty.
    """

    rules: str
    name: str
    limit: str
    required: float | None
    actual: float | None
    margin: float | None
    unit: str
    verdict: str
    remark: str


@dataclass(frozen=True, eq=False)
class RouteClimate:
    """The seas on the route, in all seasons together.

    Attributes:
        name: Of the route.
        distance, duration: In metres, and in seconds at the towing speed.
        hs, probability: The significant height in metres that is not exceeded on the voyage, with that probability.
        zones: The metres in each nautical zone, by its number. It is empty if the case gives a scatter diagram.
        heights, periods: The middles of the scatter diagram's classes, in metres and seconds.
        period_kind: "tz", "tp", "t1" or "te".
        shares: [height, period]: the share of the time in each sea state.
    """

    name: str
    distance: float
    duration: float
    hs: float
    probability: float
    zones: Mapping[int, float]
    heights: Array
    periods: Array
    period_kind: str
    shares: Array


@dataclass(frozen=True)
class MotionFigures:
    """One figure for each motion of the centre of gravity. As amplitudes they have these units.

    Attributes:
        heave, roll, pitch: In metres and radians.
        heave_acceleration, roll_acceleration, pitch_acceleration: In m/s² and rad/s².
        bending_moment: The waves' own, amidships, in N·m. None if the motions are from a table of RAOs.
    """

    heave: float
    roll: float
    pitch: float
    heave_acceleration: float
    roll_acceleration: float
    pitch_acceleration: float
    bending_moment: float | None


@dataclass(frozen=True)
class HeadingMotions:
    """Her motions at one heading of one analysis, from the worse of port and starboard.

    Attributes:
        analysis: "design_wave", "sea" or "route".
        label: The heading in words, as "90°" or "any heading".
        heading: In radians. π is head seas. None for a route, which has them all.
        largest: The single amplitudes, each at the period that is worst for it.
        significant: The significant amplitudes, 2 √m0. Only a design sea has them.
        period: For each motion, the period of the waves that give the largest, in seconds.
        roll_damping: The share of critical in the greatest roll of the whole analysis. None if it is not known.
    """

    analysis: str
    label: str
    heading: float | None
    largest: MotionFigures
    significant: MotionFigures | None
    period: MotionFigures
    roll_damping: float | None


@dataclass(frozen=True, eq=False)
class PointAcceleration:
    """The extreme accelerations of one point, at one heading of one analysis, as she heaves one way.

    Each is along x, y and z, in m/s², with gravity, heel and trim but without the wind on the cargo. Those along x
    and y act either way. That along z is the greatest for heave up, and the least for heave down.

    Attributes:
        analysis: "criteria", "design_wave", "sea" or "route".
        label: The heading in words. For default criteria it is "roll" or "pitch".
        heading: In radians. None for default criteria and for a route.
        point: The name of the cargo, for its centre, or of one of the case's `points`.
        heave: "up" or "down".
        together: With every motion at its peak at one instant.
        phased: Each at its own peak, with the motions' true phases. None for default criteria.
        together_force, phased_force: Those times the point's mass, in newtons. None if it has no mass.
    """

    analysis: str
    label: str
    heading: float | None
    point: str
    heave: str
    together: Array
    phased: Array | None
    together_force: Array | None
    phased_force: Array | None


@dataclass(frozen=True, eq=False)
class CargoLoad:
    """One load case: the cargo's inertia, weight and wind at one instant, in the barge's axes.

    Attributes:
        title: Its analysis and its name together, as the envelopes of the fastenings give it.
        name: The heading and the senses of the motions, or the heading and the load that is at its peak.
        analysis: "criteria", "design_wave", "sea" or "route".
        peaks: "together" if every motion is at its peak, or "phased" if one load is.
        accelerations: Of the cargo's centre, in m/s² along x, y and z and in rad/s² about them. At rest the third is
            +g. The wind is in them, as the acceleration that would give the same force.
        force, moment: On the cargo, in newtons, and in N·m about its centre.
    """

    title: str
    name: str
    analysis: str
    peaks: str
    accelerations: Array
    force: Array
    moment: Array


@dataclass(frozen=True, eq=False)
class LimitingSeas:
    """The significant heights at which the most probable largest response reaches a limit.

    Attributes:
        limits: The amplitudes that are allowed, in radians, m/s² and N·m, by the keys of a case's `limits`. If the case
            states none, they are the design's own.
        headings, peak_periods: In radians and seconds.
        heights: [heading, period], in metres, rounded down to the centimetre. They go no higher than 15 m.
        governing: [heading][period]: the key of the limit that is reached first; "fastenings" if it is the design
            load of a support or a frame; or None if nothing is reached.
    """

    limits: Mapping[str, float]
    headings: Array
    peak_periods: Array
    heights: Array
    governing: tuple[tuple[str | None, ...], ...]
