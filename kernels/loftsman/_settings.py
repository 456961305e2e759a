"""The base of all validated settings, whose mistakes are reported like any other bad input."""

from __future__ import annotations

from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from loftsman.errors import InputError


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


_Model = TypeVar("_Model", bound=BaseModel)


def checked(model: type[_Model], /, **values: Any) -> _Model:
    try:
        return model(**values)
    except ValidationError as failure:
        error = failure.errors()[0]
    name = str(error["loc"][0]) if error["loc"] else "settings"
    if error["type"] == "extra_forbidden":
        known = list(model.model_fields)
        close = get_close_matches(name, known, 1)
        remedy = f"Did you mean `{close[0]}`, or another of" if close else "Use one of"
        raise InputError(f"`{name}` is not a setting", f"{remedy}: {', '.join(known)}")
    remedy = error["msg"].replace("Value error, ", "").replace("Input should", "It should")
    raise InputError(f"`{name}` cannot be {values.get(name)!r:.80}", remedy)
