"""The base of all validated settings, whose mistakes are reported like any other bad input."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator, model_validator

from loftsman.errors import InputError, SettingError


class Settings(BaseModel):
    """Settings cannot be changed, have no unknown keys, and hold only finite numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class UserSettings(Settings):
    """A table that people type: keys and choices in any case, `-` or a space for `_`, and no true for a number."""

    @model_validator(mode="before")
    @classmethod
    def _any_spelling(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        tidy = {}
        for key, value in table.items():
            name = key if key in cls.model_fields else key_of(str(key))
            if name in tidy:
                raise ValueError(f"`{name}` is set twice. Remove one")
            tidy[name] = value
        return tidy

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        kinds = list(_kinds(cls.model_fields[str(info.field_name)].annotation))
        tables = any(isinstance(kind, type) and issubclass(kind, BaseModel) for kind in kinds)
        if bool not in kinds and Any not in kinds and not tables and has_a_switch(value):
            raise ValueError("Give it a value, not true or false")
        if isinstance(value, str):
            choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
            return next((choice for choice in choices if key_of(str(choice)) == key_of(value)), value)
        return value


def key_of(words: str) -> str:
    """The one spelling of a key that may be typed in any case, and with `-` or a space for `_`."""
    return re.sub("[- ]", "_", words.strip().casefold())


def _kinds(annotation: Any) -> Iterator[Any]:
    """A type, and all that it is made of."""
    yield get_origin(annotation) if get_origin(annotation) in (tuple, list, dict) else annotation
    if get_origin(annotation) is not Literal:
        for part in get_args(annotation):
            yield from _kinds(part)


def has_a_switch(value: Any) -> bool:
    """Whether a value is true or false, or holds such a value at any depth."""
    items = list(value.values()) if isinstance(value, dict) else value
    return any(map(has_a_switch, items)) if isinstance(items, (list, tuple)) else isinstance(items, bool)


_Model = TypeVar("_Model", bound=BaseModel)


def checked(model: type[_Model], /, **values: Any) -> _Model:
    """Make the settings, or raise a `SettingError` that names the place of the mistake, as `tanks[2].fill`."""
    try:
        return model(**values)
    except ValidationError as failure:
        # A misspelt key also leaves the right one missing, and the spelling is the cause.
        error = min(failure.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    name, owner, value = _place(model, values, error["loc"])
    if error["type"] == "extra_forbidden":
        raise not_a_setting(name, owner.model_fields)
    if error["type"] == "missing" and value is None:
        raise SettingError(f"`{name}` is missing", "Add it", setting=name)
    remedy = error["msg"].replace("Value error, ", "").replace("Input should", "It should")
    remedy = {
        "missing": "Give it more values",
        "too_short": "Give it more values",
        "model_type": "Give it as a table",
    }.get(error["type"], remedy)
    if isinstance(value, Mapping) and error["type"] == "value_error" and _is_a_table(owner, error["loc"]):
        cause = f"`{name}` is not right" if name else "the settings are not right"
        raise SettingError(cause, remedy, setting=name)
    raise SettingError(f"`{name}` cannot be {value!r:.80}", remedy, setting=name)


def not_a_setting(name: str, known: Collection[str]) -> InputError:
    """The error for an unknown key, which suggests the nearest known one."""
    close = get_close_matches(name.rpartition(".")[2], known, 1)
    remedy = f"Did you mean `{close[0]}`, or another of" if close else "Use one of"
    return SettingError(f"`{name}` is not a setting", f"{remedy}: {', '.join(known)}", setting=name)


def _table_in(model: type[BaseModel], key: object) -> type[BaseModel] | None:
    kinds = _kinds(model.model_fields[key].annotation) if key in model.model_fields else ()
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)


def _is_a_table(owner: type[BaseModel], path: Sequence[int | str]) -> bool:
    keys = [step for step in path if step in owner.model_fields]
    return not keys or _table_in(owner, keys[-1]) is not None


def _place(model: type[BaseModel], value: Any, path: Sequence[int | str]) -> tuple[str, type[BaseModel], Any]:
    """The name of the deepest setting on a path, the table that it belongs to, and its value."""
    name, owner, steps = "", model, list(path)
    inner: type[BaseModel] | None = model
    while steps and inner is not None and isinstance(value, Mapping):
        owner, key = inner, steps.pop(0)
        name, inner = f"{name}.{key}" if name else str(key), _table_in(inner, key)
        as_typed = (item for typed, item in value.items() if key_of(str(typed)) == key)
        value = value.get(key, next(as_typed, None))
        if inner is None or not steps:
            break
        if isinstance(steps[0], int) and isinstance(value, (list, tuple)):
            name, value = f"{name}[{steps[0] + 1}]", value[steps[0]]
            steps.pop(0)
        elif isinstance(steps[0], int):
            steps.pop(0)
        elif dict in _kinds(owner.model_fields[str(key)].annotation) and isinstance(value, Mapping):
            name, value = f"{name}.{steps[0]}", value.get(steps.pop(0))
    return name, owner, value
