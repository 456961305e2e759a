"""The highest seas in which she stays within the case's limits, or else within what she was designed for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.transport.fastenings.checking import Stowage
from loftsman.transport.loads import AT_REST, SteadyLoads, is_in_verdict
from loftsman.transport.responses import Responses
from loftsman.transport.seas.covariance import BENDING, CHANNELS, PITCH, ROLL, acceleration_rows
from loftsman.transport.seas.extremes import limiting_heights
from loftsman.transport.settings import Transport
from loftsman.transport.waves import GRAVITY
from loftsman.transport.weather import BargeInWaves

# For each key of a case's `limits`, the size in SI of the unit that it is written in.
LIMIT_UNITS = {
    "roll": np.pi / 180,
    "pitch": np.pi / 180,
    "longitudinal": 1,
    "transverse": 1,
    "vertical": 1,
    "bending_moment": 1e3,
}
# The table's peak periods in seconds, and the highest Hs in metres that it gives.
_PEAK_PERIODS = np.arange(5.0, 16.1)
_HIGHEST_SEA = 15.0
# As a share of the cargo's weight: the least swing that a load is allowed, so that a slight one limits no sea.
_SLIGHT_LOAD = 1e-3
# The limit of a motion that the design does not have at all. It cannot be zero, as responses are divided by it.
_LEAST_LIMIT = 1e-9
# The fastenings govern only where their height is under this share of the motions', so that rounding does not decide.
_CLEARLY_LOWER = 0.999


@dataclass(frozen=True, eq=False)
class LimitingHeights:
    """The significant heights at which the most probable largest response reaches a limit.

    Attributes:
        limits: The amplitudes that are allowed, in SI units.
        periods: The peak periods, in seconds.
        heights: [heading, period], in metres.
        governing: [heading, period]: the number of the limit that is reached first, or `NO_LIMIT`. The number after
            the last limit's stands for the load in a support or a frame.
    """

    limits: Mapping[str, float]
    periods: Array
    heights: Array
    governing: Array


def find_limiting_heights(
    in_waves: BargeInWaves, design: Sequence[Responses], stowage: Stowage | None, steady: SteadyLoads
) -> LimitingHeights:
    """Its warnings are added to those of `in_waves`."""
    case = in_waves.case
    stated_limits = _stated_limits(case)
    limits = stated_limits or _design_amplitudes(design)
    cargo_rows = acceleration_rows(case.cargo.aboard.centre - in_waves.loaded.cog)
    seas = in_waves.seas(_PEAK_PERIODS)
    in_waves.warnings += in_waves.band_cautions(seas, "The table of limiting heights")

    duration = 3600 * case.hours
    rows = _limit_rows(cargo_rows)
    limited_rows = np.array([rows[name] for name in limits])
    heights, governing = limiting_heights(seas, limited_rows, np.array(list(limits.values())), duration, _HIGHEST_SEA)

    if stowage:
        # Each motion can be within its own limit while together they overload a support.
        weights = np.array(list(stowage.targets.values()))
        allowed = _design_load_amplitudes(case, design, weights, steady)
        for_fastenings, _ = limiting_heights(seas, weights @ cargo_rows, allowed, duration, _HIGHEST_SEA)
        fastenings_govern = for_fastenings < _CLEARLY_LOWER * heights
        if not stated_limits:
            heights = np.where(fastenings_govern, for_fastenings, heights)
            governing = np.where(fastenings_govern, len(limits), governing)
        elif fastenings_govern.any():
            words = (
                "The `limits` allow seas that load the fastenings more than they were checked for."
                " Leave them out to see the heights that the design covers."
            )
            in_waves.warnings.append(Caution("limits-exceed-design-loads", words))
    return LimitingHeights(limits, seas.periods, heights, governing)


def _limit_rows(cargo_rows: Array) -> dict[str, Array]:
    """For each kind of limit, the weights of the channels in the response that it limits."""
    channels = np.eye(CHANNELS)
    return {
        "roll": channels[ROLL],
        "pitch": channels[PITCH],
        "longitudinal": cargo_rows[0],
        "transverse": cargo_rows[1],
        "vertical": cargo_rows[2],
        "bending_moment": channels[BENDING],
    }


def _stated_limits(case: Transport) -> dict[str, float]:
    as_written = case.limits.model_dump(exclude_none=True) if case.limits else {}
    return {name: value * LIMIT_UNITS[name] for name, value in as_written.items()}


def _design_amplitudes(design: Sequence[Responses]) -> dict[str, float]:
    """The greatest angles and accelerations in any design analysis. They are the limits of a case that states none."""
    angles = np.vstack([response.amplitudes[:, [ROLL, PITCH]] for response in design])
    accelerations = np.vstack([response.cargo_amplitudes[:, :3] for response in design])
    greatest = np.maximum(np.hstack([angles, accelerations]).max(axis=0), _LEAST_LIMIT)
    return dict(zip(("roll", "pitch", "longitudinal", "transverse", "vertical"), greatest.tolist()))


def _design_load_amplitudes(case: Transport, design: Sequence[Responses], weights: Array, steady: SteadyLoads) -> Array:
    """In newtons: how far the waves may swing each load, and stay within the load cases of the verdict.

    `weights` is (loads, 6), as the stowage's targets.
    """
    load_cases = [load_case for response in design for load_case in response.cases]
    checked = [load_case.accelerations for load_case in load_cases if is_in_verdict(load_case, case.peaks)]
    from_rest = (np.array(checked) - AT_REST) @ weights.T
    both_ways = np.minimum(from_rest.max(axis=0), -from_rest.min(axis=0))
    taken_by_steady_loads = np.abs(steady.accelerations @ weights.T).sum(axis=0)
    return np.maximum(both_ways - taken_by_steady_loads, _SLIGHT_LOAD * GRAVITY * case.cargo.aboard.mass)
