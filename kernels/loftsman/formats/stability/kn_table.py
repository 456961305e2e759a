"""Cross curves from a stability booklet: a row for each displacement and a column for each heel, or the reverse."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Note, quoted_names
from loftsman.errors import InputError, located
from loftsman.formats.tables.cells import check_last_number, not_a_number, number, ungrouped
from loftsman.formats.tables.grid import Cell, split
from loftsman.formats.text import read_text
from loftsman.stability.kn import CrossCurves

_LAYOUT = "Head its columns as displacement, draft, km, 10, 20, 30 and so on, in tonnes, metres and degrees"
_MOST_LINES, _MOST_COLUMNS, _FEWEST_HEELS, _WIDEST_STEP = 1100, 1100, 3, 15
# Up to this heel, KN is KM × sin φ within this share, unless her deck or her bilge has met the water.
_SMALL_HEEL, _KM_SLACK = 10, 0.05
_HEADINGS = {
    "displacement": r"(displ?\b|displacement|δ|∆|mass|weight)",
    "draft": r"(mean )?(draft|draught|t$)",
    "km": r"kmt?$",
    "flooding": r"(down ?)?flood",
    "deck_edge": r"deck",
    "heel": r"(heel|angle|phi|φ|ϕ|θ)",
}
_HEEL = re.compile(
    r"(?:kn|heel)?[ (]*([+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?) ?(?:°|o|deg|degrees)?\)?(?: ?[(\[]?m[)\]]?)?"
)
# The heading of a column that cannot be left out, as it may well be a heel.
_SPOILT = re.compile(r"\d|^(kn\b|#|-?inf|nan$|n/?a$|$)")
_OTHER_UNITS = re.compile(r"\b(mm|cm|ft|feet|kg|lt|long tons?|lbs?|rad|radians|m3)\b")


def read_kn_table(path: Path, density: float, notes: list[Note]) -> CrossCurves:
    with located(path):
        head, *body = _rows(path)
        figures = [cell.text for row in body for cell in row[1:]]
        thousands = "," if any("." in text for text in figures) else "." if any("," in text for text in figures) else ""
        if _kind(head[0].text) == "heel":
            head, *body = (list(column) for column in zip(head, *body))
            head[0] = Cell("displacement", head[0].line, head[0].column)
        columns: dict[str | float, Array] = {}
        for heading, *cells in zip(head, *body):
            key = _heel(heading.text) if _kind(heading.text) is None else _kind(heading.text)
            if key in columns:
                raise InputError(f"{heading.text!r:.60} comes twice", "Give one table, for one trim", heading.place)
            if key is not None:
                columns[key] = _numbers(heading, cells, thousands if key == "displacement" else "")
            elif any(cell.text for cell in cells) and _SPOILT.search(_plain(heading.text)):
                raise InputError(f"{heading.text!r:.60} is not a heel in degrees", _LAYOUT, heading.place)
        ignored = [own.text for own in head if own.text and _kind(own.text) is None and _heel(own.text) is None]
        notes += [f"These parts of the KN table were ignored: {quoted_names(ignored)}."] * bool(ignored)
        return _curves(columns, density)


def _rows(path: Path) -> list[list[Cell]]:
    """The heading and the rows under it, all of one length."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from loftsman.formats.tables.workbook import read_sheets

        sheets = [text for text in read_sheets(path, None, []).values() if text.strip('," \n')]
        if len(sheets) != 1:
            raise InputError(f"it has {len(sheets)} sheets with anything in them", "Save the KN table alone")
        text = sheets[0] + "\n"
    else:
        text = read_text(path, 2)
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"\u00a0')]
    if len(lines) > _MOST_LINES:
        raise InputError(f"it has over {_MOST_LINES:,} rows", "Save the KN table alone")
    for start, (at, line) in enumerate(lines[:40]):
        for mark in ("\t", ";", "|", ",", r"\s{2,}", r"\s+"):
            head = split(line.lstrip("# "), mark, at)
            filled = [word for word in head if word]
            named = {_kind(word) for word in filled}
            if len(head) > _MOST_COLUMNS or not any(_heel(word) or number(word) for word in filled):
                continue
            if ("displacement" in named and sum(_heel(word) is not None for word in filled) > 1) or (
                _kind(filled[0]) == "heel" and all(number(word.rstrip(" t")) for word in filled[1:])
            ):
                for _, above in lines[: start + 1]:
                    _check_units(above)
                rows = [(k, split(own, mark, k)) for k, own in lines[start + 1 :] if not own.lstrip().startswith("#")]
                return _squared([(at, head), *rows], text.endswith("\n"))
    raise InputError("it has no row that heads a KN table", _LAYOUT)


def _squared(rows: list[tuple[int, list[str]]], ended: bool) -> list[list[Cell]]:
    filled = [k for k, word in enumerate(rows[0][1]) if word]
    first, past = filled[0], filled[-1] + 1
    table: list[list[Cell]] = []
    for line, words in rows:
        if any(words[past:]):
            raise InputError("it has more cells than the heading", "Use one decimal mark throughout", f"line {line}")
        # A row of units, a repeated heading or a remark.
        if table and (words == rows[0][1] or not any(number(word) is not None for word in words)):
            _check_units(" ".join(words))
            continue
        table.append([Cell(word, line, k + 1) for k, word in enumerate([*words, *[""] * past])][first:past])
    if len(table) < 2:
        raise InputError("it has no figures under its heading", _LAYOUT)
    if not ended:
        check_last_number("figure", [cell.text for cell in table[-1][-6:]], table[-1][-1].place)
    return table


def _check_units(text: str) -> None:
    if found := _OTHER_UNITS.search(re.sub(r"(kg|t) ?/ ?m3|\bkg ?[=:]? ?0\b(?![.,]\d*[1-9])", "", _plain(text))):
        cause = "an assumed KG or kilograms" if found[0] == "kg" else f"the unit {found[0]}"
        raise InputError(f"it names {cause}", "Give KN from the keel in metres, by tonnes and degrees")


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def _kind(heading: str) -> str | None:
    words = re.sub(r" ?[(\[].*|,? m$", "", _plain(heading))
    if _heel(heading) is not None:
        return None
    return next((kind for kind, pattern in _HEADINGS.items() if re.match(pattern, words)), None)


def _heel(heading: str) -> float | None:
    return number(found[1]) if (found := _HEEL.fullmatch(_plain(heading))) else None


def _numbers(heading: Cell, cells: list[Cell], thousands: str) -> Array:
    values = [number(ungrouped(re.sub(" ?[t°]$", "", cell.text), thousands)) for cell in cells]
    for cell, value in zip(cells, values):
        if value is None:
            raise not_a_number(f"the figure for {heading.text!r:.40}", cell.text, cell.place)
    return np.array(values, dtype=float)


def _curves(columns: dict[str | float, Array], density: float) -> CrossCurves:
    masses = columns["displacement"]
    order, heels = np.argsort(masses), sorted({0.0, *(key for key in columns if not isinstance(key, str))})
    if masses.min() <= 0 or len(set(masses.tolist())) < len(masses):
        raise InputError("a displacement is not positive, or comes twice", "Give one table, for one trim")
    if len(heels) <= _FEWEST_HEELS or heels[0] < 0 or not 7 < heels[-1] <= 180:
        raise InputError("its heels make no curve", f"Give {_FEWEST_HEELS} or more, in degrees, from 0 to 180")
    kn = np.column_stack([columns.get(heel, np.zeros(len(masses))) for heel in heels])[order]
    if np.abs(kn[:, 0]).max() > 1e-3 or (kn[:, 1:][:, np.array(heels[1:]) < 60] <= 0).any():
        raise InputError("KN is not zero upright and positive at small heels", "Give KN, from the keel, and not GZ")
    kn[:, 0] = 0
    named = {key: values[order] for key, values in columns.items() if isinstance(key, str)}
    if any((values <= 0).any() for values in named.values()):
        raise InputError("a draught, a KM or an angle is not positive", "Correct it, or remove that column")
    draft, km = named.get("draft"), named.get("km")
    flooding, deck_edge = (np.radians(named[key]) if key in named else None for key in ("flooding", "deck_edge"))
    step = np.diff(heels).max()
    warnings = []
    if step > _WIDEST_STEP:
        warnings.append(f"The KN table has {step:g}° between two heels, so the levers between them are uncertain.")
    if km is not None and heels[1] <= _SMALL_HEEL:
        excess = km - kn[:, 1] / np.sin(np.radians(heels[1]))
        if (excess > _KM_SLACK * km).any():
            warnings.append(
                f"The table's KM is up to {excess.max():.2f} m over what its KN at {heels[1]:g}° shows, so GM may be"
                " too high. Check that they are for the same ship and trim."
            )
    table = 1e3 * masses[order], np.radians(heels), kn, density, draft, km, flooding, deck_edge
    return CrossCurves(*table, tuple(warnings))
