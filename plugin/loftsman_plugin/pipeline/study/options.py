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
from loftsman_plugin.pipeline.study.study_file import CostSources, StudyFile

_DRAFTS = ("draft", "waterline")
# These are the whole study's, so that its steps agree.
_WATER = (*_DRAFTS, "density", "viscosity", "form_factor", "correlation")
_SPEEDS = ("knots", "froude")
# The two steps that work out the flow about the hull, each with its settings and the module that checks its options.
_FLOW_STEPS: dict[str, Any] = {
    "resistance": (ResistanceSettings, resistance_request),
    "bulb": (BulbSettings, bulb_request),
}


def flow_step_keys(step: str) -> list[str]:
    """The keys that [resistance] or [bulb] may have."""
    settings, _ = _FLOW_STEPS[step]
    return [key for key in (*settings.model_fields, "knots") if key not in (*_WATER, "speed")]


def flow_step_options(step: str, study: StudyFile) -> tuple[str, ...]:
    """The checked options of the resistance or the bulb command: the step's table, with the study's water and speed."""
    settings, request = _FLOW_STEPS[step]
    table = tidy_keys(getattr(study, step))
    for key in table.keys() & set(_WATER):
        raise InputError(f"`{key}` is the whole study's", "Put it above the first heading")
    _refuse_unknown(table, flow_step_keys(step))
    has_speeds = bool(table.keys() & set(_SPEEDS))
    decides_ranking = step == "bulb" or study.bulb is None
    if has_speeds and decides_ranking and (study.sweep.knots or study.sweep.froude):
        raise InputError("it has speeds of its own, so the sweep's would not be used", "Remove them")
    shared = _WATER if has_speeds else (*_WATER, *_SPEEDS)
    values = {key: getattr(study, key) for key in shared if getattr(study, key) is not None} | table
    for pair in (_DRAFTS, _SPEEDS):
        if not values.keys() & set(pair):
            raise InputError("it needs `{}` or `{}`".format(*pair), "Give one above the first heading")
    switches = {key for key, field in settings.model_fields.items() if field.annotation is bool}
    for key, value in values.items():
        if isinstance(value, bool) != (key in switches):
            raise InputError(
                f"`{key}` cannot be {value!r:.80}", "Give true or false" if key in switches else "Give a value"
            )
    typed = {key: value if isinstance(value, bool) else _text(value) for key, value in values.items()}
    # The command's own checks, so that a bad value is refused before any step runs.
    request.Request.of(**dict.fromkeys((*_WATER, *_SPEEDS)) | typed)
    return as_arguments(typed)


def cost_options(study: StudyFile) -> tuple[CostSources, dict[str, Any]]:
    """How the cost draws on earlier steps, and the command's settings, without the figures that those will give."""
    table = tidy_keys(study.cost or {})
    _refuse_unknown(table, [*CostSettings.model_fields, *CostSources.model_fields])
    sources = checked(CostSources, **{key: table.pop(key) for key in CostSources.model_fields if key in table})
    if "distance" in table and study.knots:
        table.setdefault("knots", study.knots)
    # These stand for what earlier steps will give, so that the rest can be checked at once.
    placeholders: dict[str, Any] = {}
    if study.bulb is not None:
        placeholders["displacement"] = 1e6
        if study.structure:
            placeholders["added_steel"] = 0
        if table.keys() & {"hours", "distance", "power"}:
            placeholders |= {"power": 1, "gain": 0}
    if not {"added_steel", "displacement"} <= {*table, *placeholders}:
        raise InputError(
            "it needs the added steel and the displacement",
            "Add a [bulb] and a [structure] to find them, or give `added_steel` and `displacement` in tonnes",
        )
    if "power" in placeholders and not table.keys() & {"hours", "distance"}:
        raise InputError("it needs the time at that power", "Give `hours` in a year, or `distance` and `trips`")
    checked(CostSettings, **placeholders | table)
    return sources, table


def as_arguments(options: Mapping[str, Any]) -> tuple[str, ...]:
    """Settings as the words of a command line. They are sorted, so that the same settings give the same key."""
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
