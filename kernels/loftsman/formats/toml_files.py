"""TOML files as people type and save them."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from loftsman._settings import key_of
from loftsman._stored import SCHEMA
from loftsman.errors import InputError
from loftsman.formats.text import is_unicode, read_bytes, read_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MEGABYTES = 1


def read_toml(path: Path) -> dict[str, Any]:
    """The file's settings without `schema`, and with their top keys tidied. Callers name the file in errors."""
    try:
        table = tidy_keys(tomllib.loads(read_text(path, _MEGABYTES).replace("\u00a0", " ")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"it is not valid TOML: {error}",
            'Write each setting as name = value, with decimal points and words in "straight quotes",'
            " with / in paths, and save as UTF-8",
        ) from None
    words = next(_suspect_words(table), None)
    if words and not is_unicode(read_bytes(path, _MEGABYTES)):
        raise InputError(f"it is in an old code page, so {words!r:.60} may be misread", "Save it as UTF-8")
    if not table:
        raise InputError("it has no settings", "Add some, each as name = value")
    schema = table.pop("schema", SCHEMA)
    if str(schema) != str(SCHEMA):
        raise InputError(f"it is in format {schema!r}, and this version reads format {SCHEMA}", "Upgrade Loftsman")
    return table


def _suspect_words(value: Any, key: str = "") -> Iterator[str]:
    """The words for the steel or a report that may be in another script, and have been misread as Western.

    Such a script gives runs of letters that are not ASCII.
    """
    if isinstance(value, dict):
        for inner_key, inner_value in value.items():
            yield from _suspect_words(inner_value, inner_key)
    elif isinstance(value, list):
        for element in value:
            yield from _suspect_words(element, key)
    elif isinstance(value, str) and key_of(key) in ("name", "grade", "bevel") and re.search("[^\0-\x7f]{2}", value):
        yield value


def tidy_keys(table: dict[str, Any]) -> dict[str, Any]:
    """The table with its top keys spelt as the settings are. Two spellings of one key are refused."""
    tidy = {}
    for key, value in table.items():
        name = key_of(key)
        if name in tidy:
            raise InputError(f"`{name}` is set twice", "Remove one")
        tidy[name] = value
    return tidy


def toml_text(table: Mapping[str, Any]) -> str:
    """The table as TOML, with each key on one line."""
    return "".join(f"{_toml_value(str(key))} = {_toml_value(value)}\n" for key, value in table.items())


def _toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{{', '.join(toml_text(value).splitlines())}}}"
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_toml_value, value))}]"
    if isinstance(value, str):
        plain = (char if char.isprintable() and char not in '"\\' else f"\\U{ord(char):08X}" for char in value)
        return f'"{"".join(plain)}"'
    return str(value).lower() if isinstance(value, bool) else str(value)
