"""From the working of an `Assessment` to the plain classes of `results`."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.criteria.rules import UNITS
from loftsman.transport.assessment import Assessment
from loftsman.transport.motions.equations import Vessel
from loftsman.transport.responses import Responses
from loftsman.transport.results import (
    CargoLoad,
    HeadingMotions,
    LimitingSeas,
    MassAboard,
    MotionFigures,
    PointAcceleration,
    RouteClimate,
    StabilityFinding,
    TowCondition,
)
from loftsman.transport.seas import covariance
from loftsman.transport.seas.extremes import NO_LIMIT
from loftsman.transport.waves import KNOT

# In seconds. A voyage is taken as a run of independent sea states of this length.
_SEA_STATE = 3 * 3600
# As a share of the time. Heights that are rarer are left out of the scatter diagram that is given.
_RAREST_HEIGHT = 1e-7
# In centimetres. It keeps a height that is whole but for rounding from being rounded down.
_ROUNDING = 1e-6


def tow_condition(assessment: Assessment) -> TowCondition:
    """How she floats."""
    loaded, in_waves = assessment.loaded, assessment.in_waves
    natural_roll = in_waves.source.natural_roll() if in_waves and isinstance(in_waves.source, Vessel) else None
    return TowCondition(
        displacement=loaded.upright.displacement,
        draft=loaded.upright.draft,
        cog=loaded.cog,
        gm=loaded.gm,
        heel=loaded.heel,
        trim=loaded.trim,
        wind_heel=assessment.steady.heel - abs(loaded.heel),
        freeboard=loaded.heeling.freeboard,
        roll_period=2 * math.pi / natural_roll[0] if natural_roll else None,
        roll_damping_estimated=bool(in_waves and in_waves.damping.estimated),
        weights=tuple(MassAboard(part.name, part.mass, part.centre) for part in loaded.masses),
    )


def stability_findings(assessment: Assessment) -> Iterator[StabilityFinding]:
    """One for each criterion of each set of rules."""
    for key, findings in assessment.findings.items():
        for finding in findings:
            criterion = finding.criterion
            yield StabilityFinding(
                rules=assessment.rules[key].title,
                name=criterion.name,
                limit=criterion.limit_words,
                required=finding.required,
                actual=finding.actual,
                margin=finding.margin,
                unit=UNITS[criterion.measure],
                verdict=finding.verdict,
                remark=finding.remark,
            )


def route_climate(assessment: Assessment) -> RouteClimate | None:
    """None if the case has no route."""
    case, voyage = assessment.inputs.case, assessment.inputs.voyage
    if voyage is None:
        return None
    scatter = voyage.scatter
    duration = voyage.distance / (KNOT * case.knots)
    is_met = scatter.shares.sum(axis=1) > _RAREST_HEIGHT
    return RouteClimate(
        name=voyage.name,
        distance=voyage.distance,
        duration=duration,
        hs=scatter.height_not_exceeded(case.probability, duration / _SEA_STATE),
        probability=case.probability,
        zones=dict(voyage.zones),
        heights=scatter.heights[is_met],
        periods=scatter.periods,
        period_kind=scatter.kind,
        shares=scatter.shares[is_met],
    )


def heading_motions(assessment: Assessment) -> Iterator[HeadingMotions]:
    """One for each heading of each analysis in waves."""
    has_bending = assessment.inputs.raos is None
    for responses in assessment.responses:
        if responses.periods is None:
            continue
        for row, label in enumerate(responses.labels):
            significant = responses.significant
            yield HeadingMotions(
                analysis=responses.analysis,
                label=label,
                heading=_heading(responses, row),
                largest=_motion_figures(responses.amplitudes[row], has_bending),
                significant=None if significant is None else _motion_figures(significant[row], has_bending),
                period=_motion_figures(responses.periods[row], has_bending),
                roll_damping=responses.damping,
            )


def point_accelerations(assessment: Assessment) -> Iterator[PointAcceleration]:
    """For each analysis, heading and point: one for heave up, and then one for heave down."""
    case = assessment.inputs.case
    points = [(case.cargo.name, case.cargo.mass), *((point.name, point.mass) for point in case.points)]
    for responses in assessment.responses:
        for row, point, sense in np.ndindex(*responses.together.shape[:3]):
            name, tonnes = points[point]
            together = responses.together[row, point, sense]
            phased = None if responses.phased is None else responses.phased[row, point, sense]
            yield PointAcceleration(
                analysis=responses.analysis,
                label=responses.labels[row],
                heading=_heading(responses, row),
                point=name,
                heave=("up", "down")[sense],
                together=together,
                phased=phased,
                together_force=_force(tonnes, together),
                phased_force=_force(tonnes, phased),
            )


def cargo_loads(assessment: Assessment) -> Iterator[CargoLoad]:
    """One for each load case of the design."""
    mass = assessment.inputs.case.cargo.aboard
    accelerations = np.array([case.accelerations for case in assessment.cases])
    wrenches = -accelerations @ mass.inertia(mass.centre)
    for case, wrench in zip(assessment.cases, wrenches):
        yield CargoLoad(
            title=case.title,
            name=case.name,
            analysis=case.analysis,
            peaks=case.peaks,
            accelerations=case.accelerations,
            force=wrench[:3],
            moment=wrench[3:],
        )


def limiting_seas(assessment: Assessment) -> LimitingSeas | None:
    """None if her motions in waves were not needed."""
    limiting = assessment.limiting
    if limiting is None:
        return None
    names = {**dict(enumerate([*limiting.limits, "fastenings"])), NO_LIMIT: None}
    return LimitingSeas(
        limits=dict(limiting.limits),
        headings=np.radians(assessment.inputs.case.headings),
        peak_periods=limiting.periods.copy(),
        # Rounded down, as a limit must be.
        heights=np.floor(100 * limiting.heights + _ROUNDING) / 100,
        governing=tuple(tuple(names[number] for number in row) for row in limiting.governing),
    )


def _heading(responses: Responses, row: int) -> float | None:
    return None if responses.headings is None else math.radians(responses.headings[row])


def _motion_figures(by_channel: Array, has_bending: bool) -> MotionFigures:
    return MotionFigures(
        heave=float(by_channel[covariance.HEAVE]),
        roll=float(by_channel[covariance.ROLL]),
        pitch=float(by_channel[covariance.PITCH]),
        heave_acceleration=float(by_channel[covariance.HEAVE_ACCELERATION]),
        roll_acceleration=float(by_channel[covariance.ROLL_ACCELERATION]),
        pitch_acceleration=float(by_channel[covariance.PITCH_ACCELERATION]),
        bending_moment=float(by_channel[covariance.BENDING]) if has_bending else None,
    )


def _force(tonnes: float | None, accelerations: Array | None) -> Array | None:
    return None if accelerations is None or not tonnes else 1e3 * (tonnes * accelerations)
