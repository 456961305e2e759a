"""Sets of criteria, as they are written in files: degrees, metres, m·rad and pascals."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple, Optional

from pydantic import Field, PrivateAttr, model_validator

from loftsman._settings import UserSettings, key_of

NAMES = (
    *("equilibrium", "flooding", "deck_edge", "half_freeboard", "peak"),
    *("crane_heel", "crane_trim", "wave_height", "length"),
)
UNITS = {
    "gm": "m",
    "heel": "deg",
    "trim": "deg",
    "draft": "m",
    "freeboard": "m",
    "flooding": "deg",
    "vanishing": "deg",
    "area": "m rad",
    "lever": "m",
    "peak": "deg",
    "range": "deg",
    "wind_area_ratio": "",
    "weather_area_ratio": "",
    "loss_heel": "deg",
    "loss_area_ratio": "",
    "loss_area_margin": "m rad",
    "rated_load_share": "",
}
_OVER_A_SPAN = ("area", "lever", "peak", "range", "wind_area_ratio", "weather_area_ratio")
_LOSS_AREAS = ("loss_area_ratio", "loss_area_margin")
_IN_WIND = ("heel", "vanishing", *_OVER_A_SPAN)


class Term(NamedTuple):
    """`factor` alone, or times a named figure, or else a table's value at that figure."""

    factor: float
    name: str = ""
    at: tuple[float, ...] = ()
    values: tuple[float, ...] = ()


class Wind(UserSettings):
    """Without a `pressure`, the condition's. The arm runs from the centre of the windage down to `arm`."""

    pressure: Optional[float] = Field(default=None, gt=0, le=1e4)
    arm: Literal["lateral_centre", "half_draft"] = "lateral_centre"
    law: Literal["constant", "bv1030"] = "constant"


class Criterion(UserSettings):
    """Where a limit or an end of the span lists several terms, the most onerous counts."""

    name: str = Field(min_length=1)
    measure: str
    at_least: Any = None
    at_most: Any = None
    start: Any = None
    end: Any = None
    wind: Optional[Wind] = None
    when: tuple[Literal["exposed", "sheltered", "in_wind", "counter_ballasted", "heel_reverses"], ...] = ()
    _terms: dict[str, tuple[Term, ...]] = PrivateAttr()

    @model_validator(mode="after")
    def _makes_sense(self) -> Criterion:
        if self.measure not in UNITS:
            raise ValueError(f"Give a `measure` from: {', '.join(UNITS)}")
        if (self.at_least is None) == (self.at_most is None):
            raise ValueError("Give either `at_least` or `at_most`")
        unused = {
            "start": self.measure not in _OVER_A_SPAN or self.measure == "weather_area_ratio",
            "end": self.measure not in (*_OVER_A_SPAN, *_LOSS_AREAS),
            "wind": self.measure not in _IN_WIND,
        }
        for key in (key for key, is_unused in unused.items() if is_unused and getattr(self, key) is not None):
            raise ValueError(f"Remove `{key}`, which the measure {self.measure} does not use")
        if {"counter_ballasted", "heel_reverses"} & {*self.when} and not self.is_after_loss:
            raise ValueError("Only the measures after a loss of load can depend on the counter-ballast or the swing")
        if self.wind is None and self.measure in ("wind_area_ratio", "weather_area_ratio"):
            raise ValueError("Give its `wind`, as wind = {pressure = 504}, or as wind = {} for the condition's")
        limit = self.at_most if self.at_least is None else self.at_least
        self._terms = {"limit": _terms(limit), "start": _terms(self.start), "end": _terms(self.end)}
        if not self._terms["limit"]:
            raise ValueError("Give it a limit")
        return self

    @property
    def is_after_loss(self) -> bool:
        """Whether it is for the ship once a hook load has fallen."""
        return self.measure.startswith("loss_")

    def terms(self, key: Literal["limit", "start", "end"]) -> tuple[Term, ...]:
        return self._terms[key]


class RuleSet(UserSettings):
    """`includes` names other sets whose criteria come first. A `lifting` set applies only while a crane works."""

    title: str = Field(min_length=1)
    source: str = ""
    lifting: bool = False
    includes: tuple[str, ...] = Field(default=(), max_length=20)
    criteria: tuple[Criterion, ...] = Field(default=(), max_length=200)

    def in_waters(self, exposed: bool) -> list[Criterion]:
        return [own for own in self.criteria if ("sheltered" if exposed else "exposed") not in own.when]


def _terms(given: Any) -> tuple[Term, ...]:
    return () if given is None else tuple(map(_term, given if isinstance(given, (list, tuple)) else [given]))


def _term(given: Any) -> Term:
    term = Term(math.nan)
    try:
        if isinstance(given, dict):
            table = {key_of(key): value for key, value in given.items()}
            at, values = (tuple(float(str(number)) for number in table[key]) for key in ("at", "values"))
            if len(table) == 3 and len(at) == len(values) > 1 and list(at) == sorted(set(at)):
                term = Term(1.0, key_of(table["by"]) or "?", at, values)
        elif key_of(str(given)) in NAMES:
            term = Term(1.0, key_of(given))
        else:
            factor, _, name = str(given).replace("*", " ").strip().partition(" ")
            term = Term(float(factor), key_of(name))
    except (KeyError, TypeError, ValueError, AttributeError):
        pass
    if not all(map(math.isfinite, (term.factor, *term.at, *term.values))) or term.name not in ("", *NAMES):
        raise ValueError(
            f'For {given!r:.60} give a number, a name, both as "0.8 deck_edge", or a table as'
            f' {{by = "peak", at = [15, 30], values = [0.07, 0.055]}}. The names are: {", ".join(NAMES)}'
        )
    return term
