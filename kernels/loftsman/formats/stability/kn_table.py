"""Cross curves from a stability booklet: a row for each displacement and a column for each heel, or the reverse."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Ignored, Note, quoted_names
from loftsman.errors import InputError, located
from loftsman.formats.tables.cells import check_last_number, not_a_number, number, strip_thousands
from loftsman.formats.tables.grid import Cell, split
from loftsman.formats.text import plain, read_text
from loftsman.stability.kn import CrossCurves

_LAYOUT = "Head its columns as displacement, draft, km, 10, 20, 30 and so on, in tonnes, metres and degrees"
# A larger file is something more than a KN table.
_MOST_MEGABYTES = 2
_MOST_LINES = 1100
_MOST_COLUMNS = 1100
# The heading is looked for in so many lines, under any titles.
_LINES_TO_HEADING = 40
# What may stand between cells, in the order in which they are tried.
_SEPARATORS = ("\t", ";", "|", ",", r"\s{2,}", r"\s+")
# The last figure is compared with so many at the end of its row, to see whether the file was cut off within it.
_LAST_FIGURES = 6

# Besides upright. Fewer make no curve.
_FEWEST_HEELS = 3
# In degrees. A table that ends no later may be in radians, of which a whole turn has 6.3.
_SHORTEST_CURVE = 7
# In degrees. With a longer step between two heels, the levers between them are uncertain.
_WIDEST_STEP = 15
# In metres: how far from zero KN may be when she is upright.
_UPRIGHT_SLACK = 1e-3
# In degrees. KN must be positive at any lesser heel. If it is not, the table may be of GZ.
_POSITIVE_TO = 60
# Up to this heel, KN is KM × sin φ within this share, unless her deck or her bilge has met the water.
_SMALL_HEEL, _KM_SLACK = 10, 0.05

# How each named column's heading begins, in lower case and without its unit.
_HEADINGS = {
    "displacement": r"(displ?\b|displacement|δ|∆|mass|weight)",
    "draft": r"(mean )?(draft|draught|t$)",
    "km": r"kmt?$",
    "flooding": r"(down ?)?flood",
    "deck_edge": r"deck",
    "heel": r"(heel|angle|phi|φ|ϕ|θ)",
}
# The heading of a column of KN, such as "10", "KN 10°" or "heel (10 deg) [m]".
_HEEL = re.compile(
    r"(?:kn|heel)?[ (]*([+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?) ?(?:°|o|deg|degrees)?\)?(?: ?[(\[]?m[)\]]?)?"
)
# The heading of a column that cannot be left out, as it may well be a heel.
_SPOILT = re.compile(r"\d|^(kn\b|#|-?inf|nan$|n/?a$|$)")
_OTHER_UNITS = re.compile(r"\b(mm|cm|ft|feet|kg|lt|long tons?|lbs?|rad|radians|m3)\b")
# What looks like another unit and is not: the unit of the water's density, and "KG = 0".
_NOT_UNITS = re.compile(r"(kg|t) ?/ ?m3|\bkg ?[=:]? ?0\b(?![.,]\d*[1-9])")


def read_kn_table(path: Path, density: float, notes: list[Note]) -> CrossCurves:
    """The table in kilograms and radians, for water of this density. What it ignores is added to `notes`."""
    with located(path):
        head, *body = _find_table(_read_file(path))
        thousands = _thousands_mark(body)
        if _column_name(head[0].text) == "heel":
            # It has a row for each heel, so it is turned.
            head, *body = (list(column) for column in zip(head, *body))
            head[0] = Cell("displacement", head[0].line, head[0].column)
        columns = _read_columns(head, body, thousands)
        ignored = [heading.text for heading in head if heading.text and _column_key(heading.text) is None]
        if ignored:
            words = f"These parts of the KN table were ignored: {quoted_names(ignored)}."
            notes.append(Ignored("kn-columns-ignored", words))
        return _build_curves(columns, density)


def _read_file(path: Path) -> str:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return read_text(path, _MOST_MEGABYTES)
    from loftsman.formats.tables.workbook import read_sheets

    sheets = [text for text in read_sheets(path, None, []).values() if text.strip('," \n')]
    if len(sheets) != 1:
        raise InputError(f"it has {len(sheets)} sheets with anything in them", "Save the KN table alone")
    return sheets[0] + "\n"


def _find_table(text: str) -> list[list[Cell]]:
    """The heading and the rows under it, all of one length. The separator is the first that gives a heading."""
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"\u00a0')]
    if len(lines) > _MOST_LINES:
        raise InputError(f"it has over {_MOST_LINES:,} rows", "Save the KN table alone")
    for index, (heading_at, heading_line) in enumerate(lines[:_LINES_TO_HEADING]):
        for separator in _SEPARATORS:
            head = split(heading_line.lstrip("# "), separator, heading_at)
            if not _is_heading(head):
                continue
            for _, title in lines[: index + 1]:
                _check_units(title)
            rows = [(heading_at, head)]
            for at, line in lines[index + 1 :]:
                if not line.lstrip().startswith("#"):
                    rows.append((at, split(line, separator, at)))
            return _square_up(rows, ends_with_newline=text.endswith("\n"))
    raise InputError("it has no row that heads a KN table", _LAYOUT)


def _is_heading(words: list[str]) -> bool:
    """Whether a row names the displacement and some heels, or names the heel and then lists displacements."""
    filled = [word for word in words if word]
    if len(words) > _MOST_COLUMNS or not any(_heel_in(word) or number(word) for word in filled):
        return False
    heel_count = sum(_heel_in(word) is not None for word in filled)
    if heel_count > 1 and "displacement" in map(_column_name, filled):
        return True
    return _column_name(filled[0]) == "heel" and all(number(word.rstrip(" t")) for word in filled[1:])


def _square_up(rows: list[tuple[int, list[str]]], ends_with_newline: bool) -> list[list[Cell]]:
    """Cut or pad each numbered row to the columns of the first, and leave out those that hold no figures."""
    _, head = rows[0]
    headed = [column for column, word in enumerate(head) if word]
    first, past = headed[0], headed[-1] + 1
    table: list[list[Cell]] = []
    for line, words in rows:
        if any(words[past:]):
            raise InputError("it has more cells than the heading", "Use one decimal mark throughout", f"line {line}")
        # A repeated heading, a row of units or a remark.
        if table and (words == head or all(number(word) is None for word in words)):
            _check_units(" ".join(words))
            continue
        padded = words + [""] * past
        table.append([Cell(padded[column], line, column + 1) for column in range(first, past)])
    if len(table) < 2:
        raise InputError("it has no figures under its heading", _LAYOUT)
    if not ends_with_newline:
        last_cells = table[-1][-_LAST_FIGURES:]
        check_last_number("figure", [cell.text for cell in last_cells], last_cells[-1].place)
    return table


def _check_units(text: str) -> None:
    found = _OTHER_UNITS.search(_NOT_UNITS.sub("", plain(text)))
    if found:
        cause = "an assumed KG or kilograms" if found[0] == "kg" else f"the unit {found[0]}"
        raise InputError(f"it names {cause}", "Give KN from the keel in metres, by tonnes and degrees")


def _thousands_mark(body: list[list[Cell]]) -> str:
    """What may group the digits of a displacement: the mark that the other figures do not use for decimals."""
    figures = [cell.text for row in body for cell in row[1:]]
    if any("." in figure for figure in figures):
        return ","
    return "." if any("," in figure for figure in figures) else ""


def _column_key(heading: str) -> str | float | None:
    """What a column holds: a key of `_HEADINGS`, or KN at a heel in degrees. It is None if that is not known."""
    return _column_name(heading) or _heel_in(heading)


def _column_name(heading: str) -> str | None:
    if _heel_in(heading) is not None:
        return None
    without_unit = re.sub(r" ?[(\[].*|,? m$", "", plain(heading))
    return next((name for name, pattern in _HEADINGS.items() if re.match(pattern, without_unit)), None)


def _heel_in(heading: str) -> float | None:
    found = _HEEL.fullmatch(plain(heading))
    return number(found[1]) if found else None


def _read_columns(head: list[Cell], body: list[list[Cell]], thousands: str) -> dict[str | float, Array]:
    """The figures of each column that is understood, by its `_column_key`."""
    columns: dict[str | float, Array] = {}
    for heading, *cells in zip(head, *body):
        key = _column_key(heading.text)
        if key in columns:
            raise InputError(f"{heading.text!r:.60} comes twice", "Give one table, for one trim", heading.place)
        if key is not None:
            columns[key] = _read_figures(heading, cells, thousands if key == "displacement" else "")
        elif any(cell.text for cell in cells) and _SPOILT.search(plain(heading.text)):
            raise InputError(f"{heading.text!r:.60} is not a heel in degrees", _LAYOUT, heading.place)
    return columns


def _read_figures(heading: Cell, cells: list[Cell], thousands: str) -> Array:
    values = [number(strip_thousands(re.sub(" ?[t°]$", "", cell.text), thousands)) for cell in cells]
    for cell, value in zip(cells, values):
        if value is None:
            raise not_a_number(f"the figure for {heading.text!r:.40}", cell.text, cell.place)
    return np.array(values, dtype=float)


def _build_curves(columns: dict[str | float, Array], density: float) -> CrossCurves:
    """Sort the rows by displacement and the columns by heel, and check that they make curves."""
    tonnes = columns["displacement"]
    if tonnes.min() <= 0 or len(set(tonnes.tolist())) < len(tonnes):
        raise InputError("a displacement is not positive, or comes twice", "Give one table, for one trim")
    order = np.argsort(tonnes)

    heels = sorted({0.0, *(key for key in columns if not isinstance(key, str))})
    if len(heels) <= _FEWEST_HEELS or heels[0] < 0 or not _SHORTEST_CURVE < heels[-1] <= 180:
        raise InputError("its heels make no curve", f"Give {_FEWEST_HEELS} or more, in degrees, from 0 to 180")
    kn = np.column_stack([columns.get(heel, np.zeros(len(tonnes))) for heel in heels])[order]
    at_small_heels = kn[:, 1:][:, np.array(heels[1:]) < _POSITIVE_TO]
    if np.abs(kn[:, 0]).max() > _UPRIGHT_SLACK or (at_small_heels <= 0).any():
        raise InputError("KN is not zero upright and positive at small heels", "Give KN, from the keel, and not GZ")
    kn[:, 0] = 0

    named = {key: values[order] for key, values in columns.items() if isinstance(key, str)}
    if any((values <= 0).any() for values in named.values()):
        raise InputError("a draught, a KM or an angle is not positive", "Correct it, or remove that column")
    return CrossCurves(
        displacement=1e3 * tonnes[order],
        heel=np.radians(heels),
        kn=kn,
        density=density,
        draft=named.get("draft"),
        km=named.get("km"),
        flooding=np.radians(named["flooding"]) if "flooding" in named else None,
        deck_edge=np.radians(named["deck_edge"]) if "deck_edge" in named else None,
        warnings=tuple(_table_cautions(heels, kn, named.get("km"))),
    )


def _table_cautions(heels: list[float], kn: Array, km: Array | None) -> Iterator[Caution]:
    """The warnings about heels, in degrees, that are far apart, and about a KM that KN does not bear out."""
    step = np.diff(heels).max()
    if step > _WIDEST_STEP:
        yield Caution(
            "kn-heels-far-apart",
            f"The KN table has {step:g}° between two heels, so the levers between them are uncertain.",
        )
    if km is not None and heels[1] <= _SMALL_HEEL:
        excess = km - kn[:, 1] / np.sin(np.radians(heels[1]))
        if (excess > _KM_SLACK * km).any():
            yield Caution(
                "km-contradicts-kn",
                f"The table's KM is up to {excess.max():.2f} m over what its KN at {heels[1]:g}° shows, so GM may be"
                " too high. Check that they are for the same ship and trim.",
            )
