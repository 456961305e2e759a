"""Refusing a misspelt argument as any other bad setting is refused."""

from __future__ import annotations

from functools import wraps
from inspect import signature
from typing import Any, Callable, TypeVar, cast

from loftsman._settings import key_of, not_a_setting
from loftsman.errors import InputError

_Function = TypeVar("_Function", bound=Callable[..., Any])


def refusing_unknown_arguments(function: _Function) -> _Function:
    """Make an unknown keyword an `InputError` that suggests the right one, in place of Python's `TypeError`.

    It is for functions whose keywords often come from a user's file, as `read_hull(path, **table)`. So, as in such a
    file, a keyword may be in any case, and have `-` or a space for `_`.
    """
    parameters = signature(function).parameters
    keywords = [name for name, parameter in parameters.items() if parameter.kind is parameter.KEYWORD_ONLY]

    @wraps(function)
    def checked_call(*arguments: Any, **named: Any) -> Any:
        known = {}
        for typed, value in named.items():
            name = key_of(typed)
            if name not in parameters:
                raise not_a_setting(typed, keywords)
            if name in known:
                raise InputError(f"`{name}` is set twice", "Remove one")
            known[name] = value
        return function(*arguments, **known)

    return cast(_Function, checked_call)
