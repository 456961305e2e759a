"""Results as plain data, and that data as JSON and CSV.

A record is a dictionary of numbers, text, lists and other records. Its `notes` and `warnings` are lists of `Message`.
In JSON they are text, with their codes in lists beside them.
"""

from __future__ import annotations

import csv
import io
import json
import math
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Callable

import numpy as np

import loftsman
from loftsman._arrays import Array
from loftsman._messages import Caution, Message, Note, prefixed, with_codes, with_messages
from loftsman._stored import SCHEMA
from loftsman._verdict import Verdict

Record = dict[str, Any]

# A spreadsheet would run a cell that begins with one of these as a formula.
_FORMULA_MARKS = ("=", "+", "-", "@")


def command_record(fields: Record, notes: Iterable[Note], warnings: Iterable[Caution]) -> Record:
    """The JSON of a command that has no failures to list, with its figures rounded."""
    remarks = {"notes": list(notes), "warnings": list(warnings), "failures": []}
    return dict(clean_values({"schema": SCHEMA, "loftsman": loftsman.__version__, **fields, **remarks}))


def outcome_record(verdict: Verdict) -> Record:
    """The `outcome` in the JSON of stability, structure and transport."""
    return {"verdict": verdict.word, **asdict(verdict)}


def significant(value: Any) -> Any:
    """Ten figures serve a model as well as a tanker. JSON has only null for what is not finite."""
    if not isinstance(value, float):
        return value
    return float(f"{value:.10g}") + 0.0 if math.isfinite(value) else None


def plain(value: Any) -> Any:
    """For sizes, in which less than a picometre is rounding."""
    if isinstance(value, (np.ndarray, tuple)):
        return [plain(item) for item in value]
    return significant(round(value, 12)) if isinstance(value, float) else value


def printable(value: object) -> str:
    """A file's name may hold control codes, or bytes that are no text at all. A message keeps its code."""
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in str(value))
    return value.reworded(text) if isinstance(value, Message) else text


def clean_values(value: Any) -> Any:
    """Round the figures and make the text printable, at any depth."""
    if isinstance(value, Mapping):
        return {printable(key): clean_values(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [clean_values(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return printable(value) if isinstance(value, str) else plain(value)


def each_once(cases: Iterable[tuple[float, Sequence[Caution]]], heading: Callable[[list[float]], str]) -> list[Caution]:
    """The warnings of several cases, such as speeds, each after the `heading` for the cases that have it."""
    cases_by_warning: dict[Caution, list[float]] = {}
    for case, warnings in cases:
        for warning in warnings:
            cases_by_warning.setdefault(warning, []).append(case)
    return [prefixed(heading(holders), warning) for warning, holders in cases_by_warning.items()]


def as_json(record: Record) -> str:
    """With the codes of all notes and warnings, at any depth."""
    return json.dumps(_add_codes(record), indent=1, allow_nan=False)


def from_json(text: str | bytes) -> Any:
    """The reverse of `as_json`: notes and warnings have their codes again."""
    return json.loads(text, object_hook=with_messages)


def _add_codes(value: Any) -> Any:
    if isinstance(value, Mapping):
        return with_codes({key: _add_codes(item) for key, item in value.items()})
    if isinstance(value, (list, tuple)):
        return [_add_codes(item) for item in value]
    return value


def table_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """Rows of cells as CSV in which users' text stays text. Every table that holds words is written by this."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_cell(value) for value in row] for row in rows)
    text = stream.getvalue().encode()
    # Spreadsheets need the mark to read anything but ASCII, and some scripts stumble on it.
    return text if text.isascii() else BOM_UTF8 + text


def records_csv(records: Sequence[Mapping[str, Any]], columns: Sequence[str] | None = None) -> bytes:
    """A row for each record. The `columns` are by default all the keys of the first."""
    keys = list(records[0]) if columns is None else columns
    return table_csv([keys, *([record[key] for key in keys] for record in records)])


def figure_columns(record: Mapping[str, Any]) -> list[str]:
    """The columns for a record that also holds curves: its single figures, and then its warnings."""
    return [*(key for key, value in record.items() if not isinstance(value, list)), "warnings"]


def array_csv(columns: Sequence[str], rows: Array) -> bytes:
    """For a large table of numbers alone, one format for all is several times as quick as the csv module."""
    line = ",".join(["%.8g"] * len(columns)) + "\r\n"
    return table_csv([columns]) + (line * len(rows) % tuple(rows.ravel().tolist())).encode()


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = " ".join(map(str, value)) if isinstance(value, list) else value
    if isinstance(text, str) and text.lstrip().startswith(_FORMULA_MARKS):
        return f"'{text}"
    return text
