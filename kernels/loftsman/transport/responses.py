"""What one analysis gives at each heading, and the load cases that follow from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.transport.loads import (
    LoadCase,
    SteadyLoads,
    Targets,
    criteria_amplitudes,
    phased_cases,
    together_cases,
    together_extremes,
)
from loftsman.transport.seas.covariance import CHANNELS, ROLL, acceleration_rows
from loftsman.transport.seas.extremes import LongTerm, Peaks, ShortTerm
from loftsman.transport.settings import Criteria
from loftsman.transport.waves import GRAVITY

# The cargo's own six accelerations are always targets, and come first.
_ACCELERATION_TARGETS = {
    f"{axis} acceleration": weights
    for axis, weights in zip(("longitudinal", "transverse", "vertical", "roll", "pitch", "yaw"), np.eye(6))
}
# The signs of the accelerations along x, y and z, for heave up and for heave down.
_HEAVE_UP_AND_DOWN = np.array([[1, 1, 1], [1, 1, -1]])


@dataclass(frozen=True, eq=False)
class Responses:
    """The largest responses in one analysis. Metres, seconds and radians.

    The first axis of each array is the heading. For default criteria it has two entries instead: roll and pitch.
    The first point is the cargo's centre, and the others are the case's `points`.

    Attributes:
        analysis: "criteria", "design_wave", "sea" or "route".
        labels: A name for each entry of the first axis.
        amplitudes: [heading, channel]: the largest value.
        together: [heading, point, heave up or down, axis]: the extreme accelerations with all the peaks together.
            They include gravity, heel and trim, but not the wind on the cargo.
        cargo_amplitudes: [heading, 6]: those of the accelerations of the cargo's centre, about their steady values.
        cases: The load cases.
        headings: In degrees. None for default criteria, and for a route, which has every heading in one entry.
        periods: [heading, channel]: the period that gives the largest value. None for default criteria.
        phased: As `together`, with each acceleration at its own peak. None for default criteria.
        significant: [heading, channel]: 2 √m0. Only a design sea has it.
        damping: The share of critical that is reached in her greatest roll, if it is known.
    """

    analysis: str
    labels: Sequence[str]
    amplitudes: Array
    together: Array
    cargo_amplitudes: Array
    cases: Sequence[LoadCase]
    headings: Sequence[float] | None = None
    periods: Array | None = None
    phased: Array | None = None
    significant: Array | None = None
    damping: float | None = None


def responses_in_waves(
    analysis: str,
    headings: Sequence[float] | None,
    statistics: ShortTerm | LongTerm,
    arms: Array,
    targets: Targets,
    steady: SteadyLoads,
) -> Responses:
    """The responses to a design wave, a design sea or a route, with both kinds of load case.

    Args:
        headings: In degrees, or None for a route.
        arms: (points, 3): from the centre of gravity of the loaded barge to each point.
        targets: The loads in the fastenings whose worst instants become phased cases.
    """
    labels = ["any heading"] if headings is None else [f"{heading:g}°" for heading in headings]
    all_targets = _ACCELERATION_TARGETS | targets
    cargo_rows = acceleration_rows(arms[0])

    # Each response is a row of weights of the channels. The peaks of all three groups are found at once.
    channel_rows = np.eye(CHANNELS)
    point_rows = np.vstack([acceleration_rows(arm)[:3] for arm in arms])
    target_rows = np.array(list(all_targets.values())) @ cargo_rows
    peaks = statistics.peaks(np.vstack([channel_rows, point_rows, target_rows]))
    first_target = CHANNELS + len(point_rows)
    channel_peaks = _columns(peaks, slice(CHANNELS))
    point_peaks = _columns(peaks, slice(CHANNELS, first_target))
    target_peaks = _columns(peaks, slice(first_target, None))

    cases = _together_at_each_heading(analysis, labels, channel_peaks.values, arms[0], steady)
    cases += phased_cases(analysis, labels, target_peaks, cargo_rows, all_targets, steady)

    significant = None
    if isinstance(statistics, ShortTerm) and statistics.duration:
        significant = statistics.significant(channel_rows)
    return Responses(
        analysis=analysis,
        labels=labels,
        amplitudes=channel_peaks.values,
        together=_together_at_points(channel_peaks.values, arms, steady),
        cargo_amplitudes=target_peaks.values[:, : len(_ACCELERATION_TARGETS)],
        cases=cases,
        headings=headings,
        periods=channel_peaks.periods,
        phased=_phased_at_points(point_peaks.values, steady),
        significant=significant,
    )


def responses_to_criteria(criteria: Criteria, arms: Array, steady: SteadyLoads) -> Responses:
    """The responses to default motions. `arms` run from the centre of the waterplane, about which she turns."""
    labels = ("roll", "pitch")
    roll, pitch = np.radians([criteria.roll, criteria.pitch])
    periods = criteria.roll_period, criteria.pitch_period
    amplitudes = criteria_amplitudes(roll, pitch, periods, GRAVITY * criteria.heave)

    cases = _together_at_each_heading("criteria", labels, amplitudes, arms[0], steady)
    # As she passes through upright, none of her heave is resolved away. Heave is all that the two rows share.
    heave_alone = amplitudes.min(axis=0)
    cases += together_cases("criteria", "level", heave_alone, arms[0], steady)

    return Responses(
        analysis="criteria",
        labels=labels,
        amplitudes=amplitudes,
        together=_together_at_points(amplitudes, arms, steady),
        cargo_amplitudes=amplitudes @ np.abs(acceleration_rows(arms[0])).T,
        cases=cases,
    )


def greatest_roll(responses: Sequence[Responses]) -> float:
    """In radians, in any of these analyses at any heading."""
    return float(max(response.amplitudes[:, ROLL].max() for response in responses))


def _columns(peaks: Peaks, responses: slice) -> Peaks:
    return Peaks(peaks.values[:, responses], peaks.periods[:, responses], peaks.instants[:, responses])


def _together_at_each_heading(
    analysis: str, labels: Sequence[str], amplitudes: Array, cargo_arm: Array, steady: SteadyLoads
) -> list[LoadCase]:
    cases: list[LoadCase] = []
    for label, at_heading in zip(labels, amplitudes):
        cases += together_cases(analysis, label, at_heading, cargo_arm, steady)
    return cases


def _together_at_points(amplitudes: Array, arms: Array, steady: SteadyLoads) -> Array:
    """[heading, point, heave up or down, axis], from [heading, channel] amplitudes."""
    return np.array([[together_extremes(at_heading, arm, steady) for arm in arms] for at_heading in amplitudes])


def _phased_at_points(point_amplitudes: Array, steady: SteadyLoads) -> Array:
    """[heading, point, heave up or down, axis], from the [heading, point × axis] amplitudes of the accelerations."""
    amplitudes = point_amplitudes.reshape(len(point_amplitudes), -1, 1, 3)
    gravity = GRAVITY * np.array([np.sin(steady.trim), np.sin(steady.heel), 1])
    return amplitudes * _HEAVE_UP_AND_DOWN + gravity
