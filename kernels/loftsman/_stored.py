"""Serialisation of the public dataclasses through `compas.data`, without importing compas."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from loftsman._messages import with_codes, with_messages
from loftsman.errors import InputError

SCHEMA = 1


class Stored:
    """Lets `compas.json_dump` and `compas.json_load` carry a dataclass that `loftsman` exports."""

    def __str__(self) -> str:
        """Short, as Grasshopper shows it in every panel and tooltip."""
        return f"Loftsman {type(self).__name__} {getattr(self, 'id', '')}".strip()

    def __jsondump__(self, minimal: bool = False) -> dict[str, Any]:
        return {"dtype": f"loftsman/{type(self).__name__}", "data": {"schema": SCHEMA, **_plain(self)}}

    @classmethod
    def __jsonload__(cls, data: dict[str, Any], guid: str | None = None, name: str | None = None) -> Any:
        if data.get("schema") != SCHEMA:
            raise InputError(f"this {cls.__name__} is stored in format {data.get('schema')}", "Upgrade Loftsman")
        return _restore(cls, data)


def _plain(value: Any) -> Any:
    """A value as JSON can hold it. A dataclass's field names are its keys, so they must never be renamed."""
    if is_dataclass(value):
        return with_codes({field.name: _plain(getattr(value, field.name)) for field in fields(value)})
    if isinstance(value, np.ndarray):
        return {"shape": list(value.shape), "kind": value.dtype.kind, "values": value.ravel().tolist()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _restore(kind: Any, value: Any) -> Any:
    """The reverse of `_plain`, led by the type annotation `kind`. A field that was not stored takes its default."""
    if isinstance(value, list):
        return tuple(_restore(get_args(kind)[0], item) for item in value)
    if not isinstance(value, dict):
        return value
    if "values" in value and "shape" in value:
        return np.array(value["values"], {"f": float, "b": bool}.get(value["kind"], int)).reshape(value["shape"])
    if get_origin(kind) is not None:
        kind = get_args(kind)[0]
    hints = get_type_hints(kind)
    stored = with_messages(value)
    return kind(**{name: _restore(hint, stored[name]) for name, hint in hints.items() if name in stored})
