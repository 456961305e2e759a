"""A study file, and the variants of its sweep. All that can be is checked before any work is done."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, Optional, Union

from pydantic import BeforeValidator, Field, model_validator

from loftsman._fields import ONE_OR_SEVERAL, parse_several
from loftsman._settings import UserSettings, checked
from loftsman.cases.job import Job
from loftsman.cases.number_lists import parse_series
from loftsman.errors import InputError, located
from loftsman.formats.options import HullOptions
from loftsman.formats.toml_files import read_toml

MOST_VARIANTS = 500
STEPS = ("hull", "resistance", "bulb", "structure", "stability", "cost", "plates", "transport")
_Table = Optional[dict[str, Any]]
_Hull = Union[str, dict[str, Any]]


def _parse_values(given: Any) -> Any:
    """One value, a list, or "start:stop:step". Other text, such as "10%", is one value."""
    return parse_series(given) if isinstance(given, str) and ":" in given else parse_several(given)


def _as_case_table(given: Any) -> Any:
    """A file's name alone stands for a table with that `case`."""
    return {"case": given} if isinstance(given, str) else given


_Numbers = Annotated[tuple[float, ...], BeforeValidator(_parse_values)]


class Sweep(UserSettings):
    """The values to try. There is a variant for each combination of them."""

    hull: Annotated[tuple[_Hull, ...], ONE_OR_SEVERAL] = ()
    draft: _Numbers = ()
    waterline: _Numbers = ()
    knots: _Numbers = ()
    froude: _Numbers = ()
    max_beam_increase: Annotated[tuple[Union[float, str], ...], BeforeValidator(_parse_values)] = ()


class CaseStep(UserSettings):
    """A step whose settings are in a case file of its own."""

    case: str = Field(min_length=1)


class StabilityStep(CaseStep):
    """The stability step, which draws its chart only if asked to."""

    chart: bool = False


class CostSources(UserSettings):
    """The keys of [cost] that say how it uses the results of earlier steps. The rest are the command's."""

    steel: Literal["added", "new shell"] = "added"
    propulsive_efficiency: float = Field(default=0.6, ge=0.1, le=1)


class StudyFile(UserSettings):
    """The settings of a study. A step is run if its table is there, even an empty one."""

    name: str = ""
    hull: Optional[_Hull] = None
    draft: Optional[float] = None
    waterline: Optional[float] = None
    knots: Optional[float] = None
    froude: Optional[float] = None
    density: Optional[float] = None
    viscosity: Optional[float] = None
    form_factor: Optional[float] = None
    correlation: Optional[float] = None
    resistance: _Table = None
    bulb: _Table = None
    stability: Annotated[Optional[StabilityStep], BeforeValidator(_as_case_table)] = None
    structure: Annotated[Optional[CaseStep], BeforeValidator(_as_case_table)] = None
    cost: _Table = None
    plates: _Table = None
    transport: Annotated[Optional[CaseStep], BeforeValidator(_as_case_table)] = None
    sweep: Sweep = Sweep()

    @model_validator(mode="after")
    def _consistent(self) -> StudyFile:
        for pair in (("draft", "waterline"), ("knots", "froude")):
            if all(getattr(self, key) is not None or getattr(self.sweep, key) for key in pair):
                raise ValueError("Give `{}` or `{}`, not both".format(*pair))
        on_a_hull = [step for step in STEPS[1:-1] if getattr(self, step) is not None]
        if not (self.hull or self.sweep.hull) and (on_a_hull or not self.transport):
            raise ValueError('Name the hull above the first heading, as hull = "hull.3dm"')
        if self.sweep.max_beam_increase and self.bulb is None:
            raise ValueError("A sweep of `max_beam_increase` needs a [bulb]")
        if math.prod(len(values) or 1 for _, values in self.sweep) > MOST_VARIANTS:
            raise ValueError(f"The sweep has over {MOST_VARIANTS} variants. Give fewer values")
        return self


@dataclass(frozen=True, eq=False)
class Variant:
    """The study with one value from each list of its sweep, and those values as they are shown."""

    file: Path
    given: StudyFile
    swept: dict[str, Any]

    @property
    def label(self) -> str:
        return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in self.swept.items())


def read_study(path: Path) -> list[Variant]:
    """The variants of a study file. One without a sweep has one variant."""
    with located(path):
        table = read_toml(path)
        for key in sorted(table.keys() & Job.model_fields.keys() - StudyFile.model_fields.keys()):
            where = "in the hull's table" if key in HullOptions.model_fields else "under [plates]"
            raise InputError(f"`{key}` is not a setting of the whole study", f"Put it {where}")
        study = checked(StudyFile, **table)
    lists = {key: _distinct(values) for key, values in study.sweep if values}
    variants = []
    for values in product(*lists.values()):
        chosen = dict(zip(lists, values))
        shown = {key: value.get("file", "") if isinstance(value, dict) else value for key, value in chosen.items()}
        if "max_beam_increase" in chosen:
            chosen["bulb"] = {**(study.bulb or {}), "max_beam_increase": chosen.pop("max_beam_increase")}
        variants.append(Variant(path, study.model_copy(update=chosen), shown))
    return variants


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list({repr(value): value for value in values}.values())
