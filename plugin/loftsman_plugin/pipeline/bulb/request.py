"""The options of `loftsman bulb`, checked before a hull is read."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from loftsman._fields import parse_share
from loftsman._messages import Note
from loftsman.bulb.settings import MOST_SPEEDS, SLOWEST, BulbSettings
from loftsman.cases.number_lists import numbers
from loftsman.errors import InputError
from loftsman_plugin.pipeline.resistance.speed_options import checked_options, refusal, speed_values

_SHARES = ("max_beam_increase", "max_displacement_increase")

# A bare 1 is refused, as it could mean 1 % or 100 %.
_LARGEST_SHARE = math.nextafter(1, 0)
# A share is rounded to so many decimals, so that 1.1% and 0.011 have one checkpoint.
_SHARE_DECIMALS = 12


@dataclass(frozen=True)
class Request:
    """The settings, and notes on how the options were understood."""

    settings: BulbSettings
    notes: list[Note]

    @classmethod
    def of(cls, **typed: Any) -> Request:
        """From the options as they were typed, with None for those that were not."""
        values, notes = speed_values(typed, MOST_SPEEDS, SLOWEST)
        values |= {name: _parse_share_option(name, values[name]) for name in _SHARES if name in values}
        if "weights" in values:
            values["weights"] = _parse_weights(values["weights"], len(values.get("froude") or values["speed"]))
        if "extent" in values:
            values["extent"] = _parse_extent(values["extent"])
        settings = checked_options(BulbSettings, values, typed)
        if settings.region == "side" and not settings.max_beam_increase:
            remedy = "A side bulb needs more beam. Give a share such as 0.1, or --region bow"
            raise refusal("max_beam_increase", typed["max_beam_increase"], remedy)
        if settings.region != "side" and settings.bottom is not None:
            raise InputError("--bottom is only for a side bulb", "Leave it out with --region bow")
        settings.check()
        return cls(settings, notes)


def _parse_share_option(name: str, text: str) -> float:
    if text.count("%") <= 1:
        with suppress(ValueError):
            return round(parse_share(text, most=_LARGEST_SHARE), _SHARE_DECIMALS)
    raise refusal(name, text, "Give a share such as 0.1, or per cent as 10%")


def _parse_weights(text: str, speeds: int) -> list[float]:
    weights = numbers(text, "--weights")
    if len(weights) != speeds or min(weights) <= 0:
        raise refusal("weights", text, f"Give one positive weight for each speed, which is {speeds} in all")
    return weights


def _parse_extent(text: str) -> list[float]:
    try:
        ends = sorted(numbers(text, "--extent"))
    except InputError:
        ends = []
    if len(ends) != 2 or ends[0] == ends[1]:
        raise refusal("extent", text, "Give two different x in metres, such as -20,15")
    return ends
