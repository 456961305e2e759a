"""Load cases. Each is what the cargo feels at one instant, in the barge's axes.

That is six accelerations, along x, y and z and about them, with gravity: at rest, the third is +g. The force on a mass
is minus its mass times them.

The motions reach their peaks at different instants, so there are two ways to combine them:

- `together_cases` takes every motion at its peak at once, in each combination of senses. It needs only amplitudes.
- `phased_cases` takes one load at its peak, with what the motions are expected to be at that instant.

In both, the `SteadyLoads` act in whichever sense adds to the load.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.transport.seas.covariance import (
    CHANNELS,
    HEAVE_ACCELERATION,
    PITCH,
    PITCH_ACCELERATION,
    ROLL,
    ROLL_ACCELERATION,
    SURGE_ACCELERATION,
    SWAY_ACCELERATION,
    YAW_ACCELERATION,
)
from loftsman.transport.seas.extremes import Peaks
from loftsman.transport.waves import GRAVITY

# Loads by their names. Each is (6,): its value for a unit of each of the six accelerations.
Targets = dict[str, Array]

TOGETHER, PHASED = "together", "phased"
AT_REST = np.array([0, 0, GRAVITY, 0, 0, 0])
_BOTH_SENSES = (1, -1)
# (64, 6): each combination of the senses of the six motions.
_ALL_COMBINATIONS = np.array(list(product(_BOTH_SENSES, repeat=6)))
# For the positive and the negative sense of each motion. The first two say which way the cargo is thrown.
_SENSE_NAMES = (
    ("aft", "forward"),
    ("to starboard", "to port"),
    ("heave up", "heave down"),
    ("starboard down", "port down"),
    ("bow up", "bow down"),
    ("yaw+", "yaw-"),
)
# In m/s² or rad/s². A smaller acceleration is rounding, and its motion does not double the number of cases.
_NO_ACCELERATION = 1e-9


class LoadCase(NamedTuple):
    """The load on the cargo at one instant.

    Attributes:
        name: The heading and the senses of the motions, or the heading and the load that is at its peak.
        analysis: "criteria", "design_wave", "sea" or "route".
        peaks: "together" or "phased".
        accelerations: (6,), of the cargo's centre in the barge's axes: m/s² along x, y and z, and rad/s² about them.
            They include gravity, and the wind as the acceleration that would give the same force.
    """

    name: str
    analysis: str
    peaks: str
    accelerations: Array

    @property
    def title(self) -> str:
        """Its name after that of its analysis."""
        return f"{self.analysis}: {self.name}"


def is_in_verdict(case: LoadCase, peaks: str) -> bool:
    """Whether the verdict rests on this load case, if the case file's `peaks` is "together" or "phased"."""
    if peaks == TOGETHER:
        return True
    # Default criteria have no phases, so their cases always count.
    return case.peaks == PHASED or case.analysis == "criteria"


@dataclass(frozen=True, eq=False)
class SteadyLoads:
    """What loads the cargo besides the waves. Each is taken in whichever sense adds to the load.

    Attributes:
        heel, trim: Their sizes in radians. The heel includes that from the wind.
        wind: (2, 6): the wind on the cargo from ahead and from abeam, as accelerations that give the same force.
    """

    heel: float
    trim: float
    wind: Array

    @property
    def accelerations(self) -> Array:
        """(2, 6): along her, from wind and trim; and across her, from wind and heel."""
        along_deck = GRAVITY * np.sin([[self.trim], [self.heel]]) * np.eye(2, 6)
        return self.wind + along_deck


def criteria_amplitudes(roll: float, pitch: float, periods: Sequence[float], heave: float) -> Array:
    """(2, CHANNELS): the amplitudes of default criteria, for roll with heave and for pitch with heave.

    The angles are in radians, `periods` are those of roll and of pitch in seconds, and `heave` is in m/s².
    """
    roll_frequency, pitch_frequency = 2 * np.pi / np.array(periods)
    amplitudes = np.zeros((2, CHANNELS))
    amplitudes[:, HEAVE_ACCELERATION] = heave
    rolling, pitching = amplitudes
    rolling[ROLL] = roll
    rolling[ROLL_ACCELERATION] = roll * np.square(roll_frequency)
    pitching[PITCH] = pitch
    pitching[PITCH_ACCELERATION] = pitch * np.square(pitch_frequency)
    return amplitudes


def together_cases(analysis: str, label: str, amplitudes: Array, arm: Array, steady: SteadyLoads) -> Iterator[LoadCase]:
    """A load case for each combination of the senses of the motions that she has: up to 64.

    Args:
        analysis, label: For the cases' names. The label is that of the heading.
        amplitudes: (CHANNELS,): the largest value of each channel at this heading.
        arm: From the point that the amplitudes are for to the cargo's centre, in metres.
        steady: Wind and trim take the sense of surge, and wind and heel that of sway.
    """
    # Even with no surge or sway, a steady load needs both senses.
    steady_sizes = np.append(np.abs(steady.accelerations).sum(axis=1), np.zeros(4))
    sizes = amplitudes[:6] + steady_sizes
    choices = [_BOTH_SENSES if size > _NO_ACCELERATION else (0,) for size in sizes]
    combinations = np.array(list(product(*choices)))

    wind = combinations[:, :2] @ steady.wind
    by_case = _accelerations_at_peaks(amplitudes, arm, steady, combinations) + wind
    for senses, accelerations in zip(combinations, by_case):
        yield LoadCase(_name_of(label, senses), analysis, TOGETHER, accelerations)


def phased_cases(
    analysis: str, labels: Sequence[str], peaks: Peaks, cargo_rows: Array, targets: Targets, steady: SteadyLoads
) -> Iterator[LoadCase]:
    """Two load cases for each target: the instants at which it is greatest and least, at its worst heading.

    Args:
        analysis, labels: For the cases' names. There is a label for each heading.
        peaks: Those of the targets, in the same order.
        cargo_rows: (6, CHANNELS): the accelerations of the cargo's centre for a unit of each channel.
    """
    for number, (name, weights) in enumerate(targets.items()):
        heading = int(peaks.values[:, number].argmax())
        from_waves = cargo_rows @ peaks.instants[heading, number]
        adding_senses = np.where(steady.accelerations @ weights < 0, -1, 1)
        from_rest = from_waves + adding_senses @ steady.accelerations
        # The motions are linear, so the least is the greatest reversed.
        yield LoadCase(f"{labels[heading]}, most {name}", analysis, PHASED, AT_REST + from_rest)
        yield LoadCase(f"{labels[heading]}, least {name}", analysis, PHASED, AT_REST - from_rest)


def together_extremes(amplitudes: Array, arm: Array, steady: SteadyLoads) -> Array:
    """(2, 3): the extreme accelerations at a point with all the peaks together, without the wind.

    The rows are for heave up and heave down. Each has the greatest acceleration along and across her, either way, and
    then the vertical one: the greatest for heave up, and the least for heave down.
    """
    accelerations = _accelerations_at_peaks(amplitudes, arm, steady, _ALL_COMBINATIONS)
    heave_senses = _ALL_COMBINATIONS[:, HEAVE_ACCELERATION]
    up = accelerations[heave_senses > 0]
    down = accelerations[heave_senses < 0]
    heaving_up = [*np.abs(up[:, :2]).max(axis=0), up[:, 2].max()]
    heaving_down = [*np.abs(down[:, :2]).max(axis=0), down[:, 2].min()]
    return np.array([heaving_up, heaving_down])


def _accelerations_at_peaks(amplitudes: Array, arm: Array, steady: SteadyLoads, senses: Array) -> Array:
    """(n, 6) at a point, without the wind, for (n, 6) senses of the motions. Each sense is 1, -1 or 0.

    As in McDougall, MacSween and Davies, heave and gravity are resolved at the full angles.
    """
    surge, sway, heave, roll, pitch, yaw = senses.T

    # The slope of the deck.
    heel = np.clip(roll * amplitudes[ROLL] + sway * steady.heel, -np.pi / 2, np.pi / 2)
    trim = np.clip(pitch * amplitudes[PITCH] + surge * steady.trim, -np.pi / 2, np.pi / 2)

    # The accelerations of the point that the amplitudes are for, in the axes of the sloping deck.
    vertical = GRAVITY + heave * amplitudes[HEAVE_ACCELERATION]
    along = surge * amplitudes[SURGE_ACCELERATION] + np.abs(vertical) * np.sin(trim)
    across = sway * amplitudes[SWAY_ACCELERATION] + np.abs(vertical) * np.sin(heel)
    upward = vertical * np.cos(heel) * np.cos(trim)

    # An angle and its acceleration are one motion. At her full roll to starboard she is accelerating to port, so the
    # port side falls and the starboard side rises, whichever way she heaves. Pitch has no minus sign, as its positive
    # sense here is bow up, which is a negative turn about y.
    angular_amplitudes = amplitudes[[ROLL_ACCELERATION, PITCH_ACCELERATION, YAW_ACCELERATION]]
    angular = np.column_stack([-roll, pitch, yaw]) * angular_amplitudes
    linear = np.column_stack([along, across, upward]) + np.cross(angular, arm)
    return np.hstack([linear, angular])


def _name_of(label: str, senses: Array) -> str:
    """As "90°, heave up, starboard down". A motion that she does not have is not named."""
    words = [label]
    for (positive, negative), sense in zip(_SENSE_NAMES, senses):
        if sense:
            words.append(positive if sense > 0 else negative)
    return ", ".join(words)
