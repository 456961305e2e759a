"""An offset table in metres: its waterlines, its buttocks, and the lines that it names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Ignored, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.tables.cells import is_nothing, is_value, mixed_number
from loftsman.formats.tables.labels import (
    BOTTOM,
    BREADTH,
    BUTTOCK,
    CROWN,
    DIAGONAL,
    FULL_BREADTH,
    HEIGHT,
    KEEL,
    TANGENT,
    WATERLINE,
)
from loftsman.formats.tables.offsets.headings import LAYOUT, Line
from loftsman.formats.tables.offsets.levels import read_levels
from loftsman.formats.tables.offsets.units import Measures

# In metres. A spreadsheet's formula leaves such dust where it means nought.
_NOUGHT = 1e-9


@dataclass(frozen=True)
class Named:
    """A line along the hull, such as a chine: (stations, 2) half-breadths and heights, NaN where it is not."""

    title: str
    kind: str
    points: Array


@dataclass(frozen=True)
class Offsets:
    """`breadths` is (stations, waterlines) at `levels`, and `heights` is (stations, buttocks) at `buttocks`."""

    levels: Array
    breadths: Array
    buttocks: Array
    heights: Array
    named: list[Named]
    rounding: float

    def turned(self, sign: float) -> Offsets:
        """With its heights multiplied by `sign`, and the waterlines from the lowest."""
        levels = self.levels * sign + 0.0
        order = np.argsort(levels)
        named = [replace(line, points=line.points * [1, sign]) for line in self.named]
        heights = self.heights * sign
        return replace(self, levels=levels[order], breadths=self.breadths[:, order], heights=heights, named=named)


def read_offsets(lines: Sequence[Line], measures: Measures, notes: list[Note], warnings: list[Caution]) -> Offsets:
    lines = _sorted_out(lines, notes, warnings)
    values = {id(line): measures.offsets(line) / (1 + (line.quantity == FULL_BREADTH)) for line in lines}
    values = {key: np.where(np.abs(row) < _NOUGHT, 0.0, row) for key, row in values.items()}
    breadths = [line for line in lines if line.quantity != HEIGHT]
    for line in breadths:
        for k in np.flatnonzero(values[id(line)] < 0):
            raise InputError(
                f"the half-breadth {line.cells[k].text!r} is negative",
                "Leave the cell blank if the hull does not reach there",
                line.cells[k].place,
            )
    if empty := [
        line.title for line in breadths if not any(cell.text for cell in line.cells) and line.level.strip("0.,")
    ]:
        warnings.append(Caution("line-without-offsets", f"There are no offsets under {quoted_names(empty)}."))
    widest = max((np.nan_to_num(values[id(line)]).max() for line in breadths), default=0)
    if not widest:
        raise InputError("it has no half-breadths", LAYOUT)
    cuts = []
    for kind in (WATERLINE, BUTTOCK):
        own = [line for line in lines if line.kind == kind]
        table = np.array([values[id(line)] for line in own]).reshape(len(own), len(lines[0].cells)).T
        cuts += [read_levels(own, measures, widest, notes, warnings), table]
    named = _named([line for line in lines if line.kind not in (WATERLINE, BUTTOCK)], values, len(cuts[0]), warnings)
    if len(cuts[0]) + len(named) < 2:
        raise InputError("it has fewer than two waterlines or named lines", LAYOUT)
    return Offsets(cuts[0], cuts[1], cuts[2], cuts[3], named, measures.rounding(breadths, widest))


def _sorted_out(lines: Sequence[Line], notes: list[Note], warnings: list[Caution]) -> list[Line]:
    waterlines = any(line.kind == WATERLINE and line.quantity != HEIGHT for line in lines)
    kept = []
    ignored: list[str] = []
    unknown: list[str] = []
    for line in lines:
        if line.kind == WATERLINE and line.quantity == HEIGHT:
            line = replace(line, kind=BUTTOCK) if waterlines else replace(line, quantity=BREADTH)
        noughts = not any(mixed_number(cell.text) != 0 and not is_nothing(cell.text) for cell in line.cells)
        if not line.quantity and (line.kind in (BOTTOM, TANGENT) or (line.kind == KEEL and noughts)):
            line = replace(line, quantity=BREADTH)
        if not line.quantity and line.kind and line.kind not in (DIAGONAL, CROWN):
            raise InputError(
                f"{line.title!r} may hold heights or half-breadths", "Add one of those words to it", line.place
            )
        partnered = line.kind or len({other.quantity for other in lines if other.name == line.name}) > 1
        if line.kind in (DIAGONAL, CROWN) or not line.quantity or not partnered:
            (unknown if not line.kind and any(is_value(c.text) for c in line.cells) else ignored).append(line.title)
        else:
            kept.append(line)
    if ignored:
        notes.append(
            Ignored("table-lines-ignored", f"These lines of the table were not used: {quoted_names(ignored)}.")
        )
    if unknown and not any(line.kind == WATERLINE for line in kept):
        raise InputError(
            f"the figures headed {quoted_names(unknown)} belong to no known line",
            "Give each line's heights and half-breadths under the same name",
        )
    if unknown:
        warnings.append(
            Caution(
                "unknown-line-ignored",
                f"The figures headed {quoted_names(unknown)} were not used, as it is not known which line they give.",
            )
        )
    return kept


def _named(lines: list[Line], values: dict[int, Array], waterlines: int, warnings: list[Caution]) -> list[Named]:
    """Pair each line's half-breadths with its heights: by name, or else as the only two of their kind."""
    named = []
    groups: dict[str, list[Line]] = {}
    for line in lines:
        kin = [other.quantity == HEIGHT for other in lines if other.kind == line.kind]
        groups.setdefault(line.kind if line.kind and sorted(kin) == [False, True] else f"={line.name}", []).append(line)
    for group in groups.values():
        y, z = ([values[id(line)] for line in group if (line.quantity == HEIGHT) == wanted] for wanted in (False, True))
        first = group[0]
        if len(y) > 1 or len(z) > 1:
            raise InputError(f"{group[-1].title!r} is given twice", "Give each line a name of its own", group[-1].place)
        if first.kind in (KEEL, BOTTOM) and z:
            y = [np.nan_to_num(y[0]) if y else 0 * z[0]]
        elif first.kind in (KEEL, BOTTOM, TANGENT) and waterlines and not z and not re.search("fos|side", first.name):
            z = [0 * y[0]]
        if y and z:
            named.append(Named(first.name, first.kind, np.column_stack([y[0], z[0]])))
            continue
        lacks = f"{first.title!r} has no {'heights' if y else 'half-breadths'}"
        if not waterlines:
            raise InputError(lacks, "Give both for each line, under the same name", first.place)
        warnings.append(
            Caution("incomplete-line-ignored", f"{lacks}, so it was not used. Add them if it bounds the shell.")
        )
    return named
