"""Sets of criteria, as they are written in files: degrees, metres, m·rad and pascals."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple, Optional

from pydantic import Field, PrivateAttr, model_validator

from loftsman._settings import UserSettings, key_of

# The figures that a term can name. `CriterionCurves._figure` gives their values.
NAMES = (
    "equilibrium",
    "flooding",
    "deck_edge",
    "half_freeboard",
    "peak",
    "crane_heel",
    "crane_trim",
    "wave_height",
    "length",
)
# Each measure, with its unit. `measures.MEASURES` has the same keys.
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
# The measures that take `start` and `end`. The weather criterion finds its own start.
_OVER_A_SPAN = ("area", "lever", "peak", "range", "wind_area_ratio", "weather_area_ratio")
# Those that take only `end`.
_LOSS_AREAS = ("loss_area_ratio", "loss_area_margin")
# Those that take `wind`.
_IN_WIND = ("heel", "vanishing", *_OVER_A_SPAN)


class Term(NamedTuple):
    """A limit, or an end of a span.

    With no `name` it is the number `factor`. With one, it is `factor` times the figure of that name. If it has a table,
    it is interpolated among the `values` by where that figure lies in `at`.
    """

    factor: float
    name: str = ""
    at: tuple[float, ...] = ()
    values: tuple[float, ...] = ()


class Wind(UserSettings):
    """A criterion's wind.

    Attributes:
        pressure: In pascals. Without it, the condition's is used.
        arm: How far down the wind's arm runs, from the centre of the windage.
        law: How its lever changes with heel.
    """

    pressure: Optional[float] = Field(default=None, gt=0, le=1e4)
    arm: Literal["lateral_centre", "half_draft"] = "lateral_centre"
    law: Literal["constant", "bv1030"] = "constant"


class Criterion(UserSettings):
    """One measure and its limit.

    Attributes:
        at_least, at_most: The limit, of which one is given. It is a term, or a list in which the strictest counts.
        start, end: The span, in the same form.
        when: What must all be true for the criterion to apply.
    """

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
    def _check_and_parse(self) -> Criterion:
        """Refuse keys that do not go together, and parse the terms."""
        if self.measure not in UNITS:
            raise ValueError(f"Give a `measure` from: {', '.join(UNITS)}")
        if (self.at_least is None) == (self.at_most is None):
            raise ValueError("Give either `at_least` or `at_most`")
        takes = {
            "start": self.measure in _OVER_A_SPAN and self.measure != "weather_area_ratio",
            "end": self.measure in (*_OVER_A_SPAN, *_LOSS_AREAS),
            "wind": self.measure in _IN_WIND,
        }
        for key, is_taken in takes.items():
            if not is_taken and getattr(self, key) is not None:
                raise ValueError(f"Remove `{key}`, which the measure {self.measure} does not use")
        if {"counter_ballasted", "heel_reverses"} & set(self.when) and not self.is_after_loss:
            raise ValueError("Only the measures after a loss of load can depend on the counter-ballast or the swing")
        if self.wind is None and self.measure in ("wind_area_ratio", "weather_area_ratio"):
            raise ValueError("Give its `wind`, as wind = {pressure = 504}, or as wind = {} for the condition's")
        limit = self.at_most if self.is_upper_limit else self.at_least
        self._terms = {"limit": _parse_terms(limit), "start": _parse_terms(self.start), "end": _parse_terms(self.end)}
        if not self._terms["limit"]:
            raise ValueError("Give it a limit")
        return self

    @property
    def is_upper_limit(self) -> bool:
        return self.at_least is None

    @property
    def limit_words(self) -> str:
        return "at most" if self.is_upper_limit else "at least"

    @property
    def is_after_loss(self) -> bool:
        """Whether it is for the ship once a hook load has fallen."""
        return self.measure.startswith("loss_")

    def terms(self, key: Literal["limit", "start", "end"]) -> tuple[Term, ...]:
        return self._terms[key]


class RuleSet(UserSettings):
    """A file of criteria.

    Attributes:
        source: Where its figures come from, for the report.
        lifting: Whether it applies only while a crane works.
        includes: The names of other sets, whose criteria come first.
    """

    title: str = Field(min_length=1)
    source: str = ""
    lifting: bool = False
    includes: tuple[str, ...] = Field(default=(), max_length=20)
    criteria: tuple[Criterion, ...] = Field(default=(), max_length=200)

    def in_waters(self, exposed: bool) -> list[Criterion]:
        """Its criteria, without those that are only for the other kind of waters."""
        other_waters = "sheltered" if exposed else "exposed"
        return [criterion for criterion in self.criteria if other_waters not in criterion.when]


def _parse_terms(given: Any) -> tuple[Term, ...]:
    if given is None:
        return ()
    listed = given if isinstance(given, (list, tuple)) else [given]
    return tuple(map(_parse_term, listed))


def _parse_term(given: Any) -> Term:
    """Whatever is wrong with a term, the one error shows the forms that it can take."""
    try:
        term = _table_term(given) if isinstance(given, dict) else _product_term(given)
    except (KeyError, TypeError, ValueError, AttributeError):
        term = None
    if term is None or not _is_sound(term):
        raise ValueError(
            f'For {given!r:.60} give a number, a name, both as "0.8 deck_edge", or a table as'
            f' {{by = "peak", at = [15, 30], values = [0.07, 0.055]}}. The names are: {", ".join(NAMES)}'
        )
    return term


def _table_term(given: dict[str, Any]) -> Term | None:
    """A table has only `by`, `at` and `values`, and two or more points in ascending order."""
    table = {key_of(key): value for key, value in given.items()}
    at = tuple(float(str(number)) for number in table["at"])
    values = tuple(float(str(number)) for number in table["values"])
    name = key_of(table["by"])
    if name and len(table) == 3 and len(at) == len(values) > 1 and list(at) == sorted(set(at)):
        return Term(1.0, name, at, values)
    return None


def _product_term(given: Any) -> Term:
    """A number, a name, or a number and then a name."""
    if key_of(str(given)) in NAMES:
        return Term(1.0, key_of(given))
    factor, _, name = str(given).replace("*", " ").strip().partition(" ")
    return Term(float(factor), key_of(name))


def _is_sound(term: Term) -> bool:
    return all(map(math.isfinite, (term.factor, *term.at, *term.values))) and term.name in ("", *NAMES)
