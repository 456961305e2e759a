"""A study's tables as the options of its commands."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from loftsman._settings import checked, not_a_setting
from loftsman.bulb.settings import BulbSettings
from loftsman.economics.settings import CostSettings
from loftsman.errors import InputError
from loftsman.formats.toml_files import tidy_keys
from loftsman.resistance.settings import ResistanceSettings
from loftsman_plugin.pipeline.bulb import request as bulb_request
from loftsman_plugin.pipeline.resistance import request as resistance_request
from loftsman_plugin.pipeline.study.study_file import Feeding, StudyFile

_WATER = ("draft", "waterline", "density", "viscosity", "form_factor", "correlation")
_SPEEDS = ("knots", "froude")
_COMMANDS: dict[str, Any] = {
    "resistance": (ResistanceSettings, resistance_request),
    "bulb": (BulbSettings, bulb_request),
}


def steaming_keys(step: str) -> list[str]:
    """The water is the whole study's, so that its steps agree."""
    return [key for key in (*_COMMANDS[step][0].model_fields, "knots") if key not in (*_WATER, "speed")]


def steaming_options(step: str, study: StudyFile) -> tuple[str, ...]:
    table = tidy_keys(getattr(study, step))
    for key in table.keys() & set(_WATER):
        raise InputError(f"`{key}` is the whole study's", "Put it above the first heading")
    _refuse_unknown(table, steaming_keys(step))
    if (
        table.keys() & set(_SPEEDS)
        and (step == "bulb" or study.bulb is None)
        and (study.sweep.knots or study.sweep.froude)
    ):
        raise InputError("it has speeds of its own, so the sweep's would not be used", "Remove them")
    shared = _WATER if table.keys() & set(_SPEEDS) else (*_WATER, *_SPEEDS)
    values = {key: getattr(study, key) for key in shared if getattr(study, key) is not None} | table
    for pair in (_WATER[:2], _SPEEDS):
        if not values.keys() & set(pair):
            raise InputError("it needs `{}` or `{}`".format(*pair), "Give one above the first heading")
    switches = {key for key, field in _COMMANDS[step][0].model_fields.items() if field.annotation is bool}
    for key, value in values.items():
        if isinstance(value, bool) != (key in switches):
            raise InputError(
                f"`{key}` cannot be {value!r:.80}", "Give true or false" if key in switches else "Give a value"
            )
    typed = {key: value if isinstance(value, bool) else _text(value) for key, value in values.items()}
    _COMMANDS[step][1].Request.of(**dict.fromkeys((*_WATER, *_SPEEDS)) | typed)
    return as_words(typed)


def cost_options(study: StudyFile) -> tuple[Feeding, dict[str, Any]]:
    """How it is fed, and the command's own settings. What earlier steps will give is not among them."""
    table = tidy_keys(study.cost or {})
    _refuse_unknown(table, [*CostSettings.model_fields, *Feeding.model_fields])
    feeding = checked(Feeding, **{key: table.pop(key) for key in Feeding.model_fields if key in table})
    if "distance" in table and study.knots:
        table.setdefault("knots", study.knots)
    fed: dict[str, Any] = {}
    if study.bulb is not None:
        fed["displacement"] = 1e6
        fed |= {"added_steel": 0} if study.structure else {}
        fed |= {"power": 1, "gain": 0} if table.keys() & {"hours", "distance", "power"} else {}
    if not {"added_steel", "displacement"} <= {*table, *fed}:
        raise InputError(
            "it needs the added steel and the displacement",
            "Add a [bulb] and a [structure] to find them, or give `added_steel` and `displacement` in tonnes",
        )
    if "power" in fed and not table.keys() & {"hours", "distance"}:
        raise InputError("it needs the time at that power", "Give `hours` in a year, or `distance` and `trips`")
    checked(CostSettings, **fed | table)
    return feeding, table


def as_words(options: Mapping[str, Any]) -> tuple[str, ...]:
    flags = {f"--{key.replace('_', '-')}": value for key, value in sorted(options.items()) if value is not False}
    return tuple(flag if value is True else f"{flag}={_text(value)}" for flag, value in flags.items())


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _refuse_unknown(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise not_a_setting(key, known)
