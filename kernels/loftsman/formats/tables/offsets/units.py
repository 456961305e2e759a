"""An offset table's cells as metres. Its stations, waterlines and offsets may each have units of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.options import METRES, HullOptions
from loftsman.formats.tables.cells import (
    check_grouping,
    decimals,
    feet,
    is_nothing,
    mixed_number,
    not_a_number,
    strip_thousands,
    thousands_mark,
)
from loftsman.formats.tables.grid import Cell
from loftsman.formats.tables.labels import HEIGHT
from loftsman.formats.tables.offsets.headings import Line
from loftsman.formats.tables.offsets.table import OffsetTable
from loftsman.formats.tables.offsets.titles import LEVELS, Titles, X, Y, Z

# In metres. Units under this, which are mm and cm, give figures so large that their thousands may be set apart.
_SMALL_UNIT = 0.02
# In metres. A greater length is a mistake.
_LONGEST = 1e7
# As a share of the greatest half-breadth. Figures that are rounder than this are design values, and are not rounded.
_COARSEST_ROUNDING = 1e-3
# In units of the last decimal place: how far an offset is allowed to be out.
_LAST_PLACE_ERROR = 0.75
# It stands for zero, as a divisor.
_TINY = 1e-9


class UnitConverter:
    """Turns a table's cells into metres, and notes the units that it takes them to be in.

    `--units` overrides a table that says the same of everything. Otherwise it serves where the table is silent.

    Attributes:
        in_feet: Whether any offset is written in feet and inches.
        stated: All the units that the table's headings and titles name for its lengths.
    """

    def __init__(self, tables: Sequence[OffsetTable], titles: Titles, options: HullOptions, notes: list[Note]) -> None:
        self._titles, self._options, self._notes = titles, options, notes
        lines = [line for table in tables for line in table.lines]
        texts = [cell.text for line in lines for cell in line.cells]
        self._thousands = thousands_mark(texts)
        self._texts = [strip_thousands(text, self._thousands) for text in texts]
        self.in_feet = any(_in_feet(text, titles.parts) for text in self._texts)
        offset_units = {line.units or titles.units_of(_subject(line)) for line in lines}
        self.stated = {
            *offset_units,
            titles.units_of(Y),
            *(line.level_units or titles.units_of(LEVELS) for line in lines if line.level),
            *(table.units or titles.units_of(X) for table in tables if table.positions),
        } - {""}
        self._can_be_overridden = len(self.stated) == 1 and "" not in offset_units
        if self.in_feet:
            notes.append(Note("units", "Units: feet and inches, from the file."))

    def metres(self, subject: str, stated: str) -> float:
        """The metres in one unit of a subject, with the user's scale. `stated` are the units in its heading, if any."""
        stated = stated or self._titles.units_of(subject)
        if stated and not self._can_be_overridden:
            return self._options.model_copy(update={"units": None}).metres(stated, self._notes)
        if not stated and not self._options.units and len(self.stated) == 1:
            (stated,) = self.stated
            self._notes.append(
                Inferred("units-assumed", f"The {subject} are taken to be in {stated}, like the rest of the table.")
            )
        if not stated and not self._options.units and self.stated:
            raise InputError(f"it does not state the units of its {subject}", "Put them in a heading, or give --units")
        return self._options.metres(stated or None, self._notes)

    def lengths(self, what: str, cells: Sequence[Cell], subject: str, stated: str) -> Array:
        """The cells in metres, with NaN for a blank. `what` names one of them in an error."""
        if self._thousands and self.metres(subject, stated) / self._options.scale < _SMALL_UNIT:
            cells = [Cell(strip_thousands(cell.text, self._thousands), cell.line, cell.column) for cell in cells]
        values = np.full(len(cells), np.nan)
        # The units are asked for only at the first figure that is not zero, as zeros need none.
        per_unit = 0.0
        for k, cell in enumerate(cells):
            if (value := mixed_number(cell.text)) is not None:
                if value and self.in_feet and subject in (Y, Z) and not stated:
                    raise InputError(
                        f"{what} is {cell.text!r}, among lengths in feet and inches", "Write it as they are", cell.place
                    )
                per_unit = per_unit or (self.metres(subject, stated) if value else 0.0)
                values[k] = value * per_unit
            elif (value := feet(cell.text, self._titles.parts)) is not None:
                values[k] = value * METRES["ft"] * self._options.scale
            elif not is_nothing(cell.text):
                raise not_a_number(what, cell.text, cell.place)
            if abs(values[k]) > _LONGEST:
                raise InputError(f"{what} is {cell.text!r}, which is too large", "Correct it", cell.place)
        if 0 < per_unit / self._options.scale < _SMALL_UNIT:
            check_grouping(what, [cell.text for cell in cells], [cell.place for cell in cells], self._texts)
        return values

    def offsets(self, line: Line) -> Array:
        return self.lengths(f"the offset under {line.title!r}", line.cells, _subject(line), line.units)

    def figure(self, name: str, subject: str) -> float | None:
        """A spacing or a main dimension from the titles, in metres, or None. Its default units are the subject's."""
        if name not in self._titles.figures:
            return None
        value, units = self._titles.figures[name]
        return value * (METRES[units] * self._options.scale if units else self.metres(subject, ""))

    def rounding(self, lines: Sequence[Line], largest: float) -> float:
        """How far the offsets may be out, in metres, from their last figure. `largest` is the greatest, in metres."""
        if self.in_feet:
            return METRES["in"] / self._titles.parts / 2 * self._options.scale
        texts = [strip_thousands(cell.text, self._thousands) for line in lines for cell in line.cells]
        places = max(decimals(re.sub("0+$", "", text)) for text in texts)
        widest = max(abs(mixed_number(text) or 0) for text in texts)
        share = min(10.0**-places / max(widest, _TINY), _COARSEST_ROUNDING)
        return share * largest * _LAST_PLACE_ERROR

    def doubtful_levels(self, lines: Sequence[Line]) -> list[str]:
        """The units that a waterline's bare height could be in, if the table uses several."""
        if self._options.units or not self._are_bare(lines):
            return []
        candidates = self.stated | ({"ft", "in"} if self.in_feet else set())
        return sorted(candidates) if len(candidates) > 1 else []

    def may_be_in_metres(self, lines: Sequence[Line]) -> bool:
        """Whether levels with no units stand over offsets in millimetres. Yards write WL 1.5 over those."""
        offset_units = {self._options.units} if self._options.units else self.stated
        return offset_units == {"mm"} and self._options.scale == 1 and self._are_bare(lines)

    def _are_bare(self, lines: Sequence[Line]) -> bool:
        stated = self._titles.units_of(LEVELS) or any(line.level_units for line in lines)
        return not stated and any(mixed_number(line.level) for line in lines)


def _subject(line: Line) -> str:
    return Z if line.quantity == HEIGHT else Y


def _in_feet(text: str, parts: int) -> bool:
    return mixed_number(text) is None and feet(text, parts) is not None
