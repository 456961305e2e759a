"""Refusing a misspelt argument as any other bad setting is refused."""

from __future__ import annotations

from functools import wraps
from inspect import signature
from typing import Any, Callable, TypeVar, cast

from loftsman._settings import not_a_setting

_Function = TypeVar("_Function", bound=Callable[..., Any])


def refusing_unknown_arguments(function: _Function) -> _Function:
    """Make an unknown keyword an `InputError` that suggests the right one, in place of Python's `TypeError`.

    It is for functions whose keywords often come from a user's file, as `read_hull(path, **table)`.
    """
    parameters = signature(function).parameters
    keywords = [name for name, parameter in parameters.items() if parameter.kind is parameter.KEYWORD_ONLY]

    @wraps(function)
    def checked_call(*arguments: Any, **named: Any) -> Any:
        for name in named:
            if name not in parameters:
                raise not_a_setting(name, keywords)
        return function(*arguments, **named)

    return cast(_Function, checked_call)
