"""What an offset table's title rows say: its units, its spacings and its main dimensions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from loftsman.formats.tables.cells import feet, is_value, number
from loftsman.formats.tables.labels import UNIT, label, plain, units_named

X, Y, Z, LEVELS = "stations", "half-breadths", "heights", "waterlines"
STATION_SPACING, WATERLINE_SPACING, BUTTOCK_SPACING, LENGTH, DRAFT = (
    "stations",
    "waterlines",
    "buttocks",
    "lpp",
    "draft",
)
_SUBJECTS = {
    X: r"\b(?:x|stations?|positions?|lengths?)\b",
    Y: r"\b(?:y|breadths?|halfbreadths?|widths?|offsets|ordinates|values)\b",
    Z: r"\b(?:z|heights?)\b",
    LEVELS: r"\b(?:z|heights?|water ?lines?|wls?)\b",
}
_RELATIVE = (
    r"(?:offset|breadth|ordinate|value)s?[^|.;]{0,30}"
    r"(?:(?:fractions?|per ?cent(?:ages?)?|%|ratios?) (?:of|to)|divided by)"
    r"|non-? ?dimensional|dimensionless"
)
_APART = r"(?: (?:spacing|interval|spaced(?: at)?|every|are spaced))"
_FIGURES = {
    STATION_SPACING: rf"(?:stations?|frames?|ordinates?){_APART}",
    WATERLINE_SPACING: rf"(?:water ?lines?|wl){_APART}",
    BUTTOCK_SPACING: rf"buttocks?{_APART}",
    LENGTH: r"l\.?[pb]\.?p\.?|length b(?:etween perpendiculars|\.?p\.?)",
    DRAFT: r"(?:design )?dra(?:f|ugh)t|t(?= ?=)|dwl(?: at)?",
}
_FIGURE = rf"""(?: ?[\[(]({UNIT})[\])])?[ =:|]+(\d+(?:[.,]\d+)?(?:'[ -]*\d+"|['"])?)(?:[ |]*({UNIT}|in)(?![^\W\d_]))?"""


@dataclass
class Titles:
    """`units` holds those named for each subject, and under "" those named for none. `figures` have theirs."""

    units: dict[str, set[str]] = field(default_factory=dict)
    figures: dict[str, tuple[float, str]] = field(default_factory=dict)
    parts: int = 8
    downward: bool = False
    relative: bool = False
    maybe_full: bool = False

    def units_of(self, subject: str) -> str:
        named = self.units.get(subject) or self.units.get("", set())
        return next(iter(named)) if len(named) == 1 else ""


def read_titles(rows: list[list[str]]) -> Titles:
    titles = Titles()
    for row in rows[:200]:
        text = plain(" | ".join(row))
        for name, pattern in _FIGURES.items():
            if match := re.search(rf"(?<![^\W\d_])(?:{pattern}){_FIGURE}", text):
                units = match[1] or match[3]
                if (value := number(match[2])) is not None:
                    titles.figures[name] = value, units_named(units) if units else ""
                else:
                    titles.figures[name] = feet(match[2]) or 0.0, "ft"
        titles.parts = 16 if "sixteenths" in text else titles.parts
        titles.downward |= bool(re.search(r"\b(?:heights?|depths?)(?: \w+){0,2} (?:below|down)", text))
        titles.relative |= bool(re.search(_RELATIVE, text))
        if not any(map(is_value, row)) and not re.search(r"\bf(?:ee)?t\b\W+(?:and )?in", text):
            _add_units(titles, text)
    said = plain(" ".join(text for row in rows[:200] for text in row if len(row) == 1 and label(text).quantity))
    titles.maybe_full = bool(re.search(r"\b(?:breadths|widths)\b", said)) and not re.search(
        "half|semi|1/2|full|whole|total", said
    )
    return titles


def _add_units(titles: Titles, text: str) -> None:
    """Each unit goes with the subjects named since the last. One that follows a figure is that figure's own."""
    start = 0
    for match in re.finditer(rf"(?<![^\W\d_])(?<!['’])({UNIT})(?![\w/^]|\.[a-z])", text):
        clause, start = text[start : match.start()], match.end()
        if re.search(r"\d[ |]*$", clause) or re.match(r"[\])] ?[=:]? ?\d", text[start:]):
            continue
        if match[1] == "m" and not re.search(r"(?:\bin|units?|dimensions|[\[(:,|=-]) *$", clause):
            continue
        clause = re.sub(r"table of offsets|offsets? table", "", clause)
        subjects = [subject for subject, pattern in _SUBJECTS.items() if re.search(pattern, clause)]
        for subject in [""] if not subjects or re.search(r"\ball\b", clause) else subjects:
            titles.units.setdefault(subject, set()).add(units_named(match[1]))
