"""The words that head an offset table's rows and columns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from loftsman.formats.frame_numbers import FRAME_WORDS
from loftsman.formats.tables.cells import is_value, mixed_number

# The kinds of line: cuts by a plane, and then lines that have a name.
WATERLINE, BUTTOCK, DIAGONAL = "waterline", "buttock", "diagonal"
KEEL, BOTTOM, TANGENT, CHINE, DECK, CROWN = "keel", "bottom", "tangent", "chine", "deck", "crown"
# The quantities that a line's figures may be.
BREADTH, HEIGHT, FULL_BREADTH = "half-breadth", "height", "full breadth"
# The axes that a heading may name. A corner names two.
STATION, POSITION, LEVEL, CORNER = "station", "position", "level", "corner"

# In characters. No more of a cell is given to the patterns, and a longer cell than the second is no label.
_LONGEST_TEXT = 200
_LONGEST_LABEL = 60

# The patterns are matched against text in lower case. `[^\W\d_]` is any letter, so "wl" is found in "wl2".
_UNITS = {
    "mm": r"mm|мм|millim[eèí]t(?:re|er|ro)s?|milímetros",
    "cm": r"cm|centimet(?:re|er)s?",
    "m": r"m|м|m[eè]t(?:re|er|ro)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch(?:es)?|ins|in(?= *(?:[\])]|\.?$))",
}
UNIT = "|".join(_UNITS.values())
_ANY_UNIT = re.compile(rf"(?<![^\W\d_])(?:in )?({UNIT})(?![^\W\d_])\.?")
_QUANTITIES = {
    BREADTH: r"(?:half|1/2|semi)[ -]?(?:breadth|beam|width|ordinate)s?|halbe? ?breiten?|\bh/?b\b",
    FULL_BREADTH: r"(?:full|whole|total)[ -]?(?:breadth|beam|width)s?",
    HEIGHT: r"\b(?:heights?|hts?|höhen?|depths?|z)\b",
    # A breadth that is not said to be half or full is taken as half.
    "": r"\b(?:breadths?|widths?|y)\b",
}
# The first that matches decides, so "deck at CL" is a crown, and not a deck or a keel.
_KINDS = {
    DIAGONAL: r"diag(?:onal)?s?",
    WATERLINE: r"[dlc]?w\.? ?l|(?:design |load )?water ?(?:line|plane)s?|wasserlinien?|вл|t(?= -?\d)|dra(?:f|ugh)ts?"
    r"|l\.?[ae]\.?(?= ?\d)|lignes? d['’]eau|l[ií]neas? de agua|waterlijn(?:en)?|水线",
    BUTTOCK: r"butt(?:ock)?s?|btk|bt|bl(?= ?\d)|b(?= ?\d)",
    CROWN: r"crown|camber|deck (?:at |@ ?)?(?:c\.?l|cent(?:re|er)(?: ?line)?)",
    TANGENT: r"tan(?:gent)?|fo[bs]|flat of (?:bottom|side)",
    CHINE: r"chines?|knuckles?|knick|rabbet|rebate",
    DECK: r"deck|dk|sheer|shear|gunwale|gunnel|rail|bulwark",
    KEEL: r"keel|kiel|profile|fairbody|stem|c\.?l|cent(?:re|er) ?line",
    BOTTOM: r"bottom|base(?: ?line)?|b\.?l|half siding",
}
_STATION = f"{FRAME_WORDS}|moulds?|molds?"
_AXES = {
    STATION: rf"(?:{_STATION})\.?(?: ?(?:no|nr|number|name|#)\.?)?|no\.?|nr\.?",
    POSITION: rf"(?:(?:{_STATION}|length),? )?(?:x|pos(?:ition)?|dist(?:ance)?|location|length|long(?:itudinal)?)\b\.?"
    rf"(?:[ -]?(?:x|pos(?:ition)?|coord\w*|{_STATION}))?(?: (?:from|fwd|forward|aft|abaft)\b.*)?",
    LEVEL: rf"(?:(?:{_KINDS[WATERLINE]}|z|heights?|depths?|level)\.? ?){{1,2}}(?:(?:above|below|ab) .*)?",
}
# Stations that have a name: the two perpendiculars, and the rest.
_PLACES = {"ap": r"a\.? ?p\.?p?", "fp": r"f\.? ?p\.?p?", "": r"(?:a)?midships?|transom|stern|stem|bow|⊗"}
_FILLER = r"\b(?:above|below|from|of|at|the|ab)\b(?: (?:the )?(?:base ?(?:line)?|bl|keel|cl|cent\w+(?: line)?|datum))?"
_AMOUNT = re.compile(r"""[+-]?(?:\d|[.,]\d)[\d.,/'"’” ¼-¾-]*(?:e[+-]?\d+)?""")


@dataclass(frozen=True)
class Label:
    """What a heading says. Each field is empty if the heading does not say it.

    Attributes:
        kind: The kind of line, such as `WATERLINE`.
        quantity: Which of its coordinates the figures are, such as `HEIGHT`.
        units: The units of those figures.
        name: The words that are left without the quantity and the units.
        amount: The number in it that may be a level, as text: "1.5" in "WL 1.5 m".
        amount_units: The units that stand beside a number.
    """

    kind: str
    quantity: str
    units: str
    name: str
    amount: str
    amount_units: str


def plain(text: str) -> str:
    """In lower case, with single spaces."""
    return " ".join(text[:_LONGEST_TEXT].casefold().replace("_", " ").split())


def units_named(word: str) -> str:
    """The symbol for a word that `UNIT` matches: "mm" for "millimetres"."""
    return next(units for units, pattern in _UNITS.items() if re.fullmatch(pattern, word))


def without_units(text: str) -> tuple[str, str]:
    """The plain text without its units, and the symbol of the first of them, if any."""
    text = plain(text)
    found = _ANY_UNIT.search(text)
    rest = re.sub(r"[\[(] *[\])]", " ", _ANY_UNIT.sub(" ", text))
    return " ".join(rest.split()).strip(" :,/"), units_named(found[1]) if found else ""


@lru_cache(maxsize=4096)
def label(text: str) -> Label:
    """Read one heading.

    >>> heading = label("WL 1.5 m")
    >>> heading.kind, heading.amount, heading.amount_units
    ('waterline', '1.5', 'm')
    """
    words, units = without_units(text)
    words, quantities = _without_quantities(words)
    name = " ".join(re.sub(rf"{_FILLER}|[\[\]():=@]", " ", words).split())
    amount = _amount(words, name)

    kind = _kind(name)
    if not kind and HEIGHT in quantities and is_value(name):
        kind = WATERLINE
    if kind == WATERLINE and amount and HEIGHT in quantities:
        # In "z = 1.5", the height is the waterline's, and not what the figures under it are.
        quantities.remove(HEIGHT)
    quantity = quantities[0] if len(quantities) == 1 or quantities[:1] == [FULL_BREADTH] else ""

    if beside_number := re.search(rf"\d ?({UNIT})(?![^\W\d_])", plain(text)):
        return Label(kind, quantity, units="", name=name, amount=amount, amount_units=units_named(beside_number[1]))
    return Label(kind, quantity, units=units, name=name, amount=amount, amount_units="")


def _without_quantities(words: str) -> tuple[str, list[str]]:
    """The words that are left, and the quantities that were named."""
    quantities = []
    for key, pattern in _QUANTITIES.items():
        words, count = re.subn(pattern, " ", words)
        quantity = key or BREADTH
        if count and quantity not in quantities:
            quantities.append(quantity)
    return words, quantities


def _kind(name: str) -> str:
    for kind, pattern in _KINDS.items():
        if re.search(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", name):
            return kind
    return ""


def _amount(words: str, name: str) -> str:
    """In "WL 3 (1.5 m)" the last number is the height. In "WL 3A" and "0.5 T" none is."""
    numbers = _AMOUNT.findall(words)
    if not numbers or re.search(r"\d ?(?:[abtd]\b|%)", name):
        return ""
    amount = numbers[-1].strip(" ,").rstrip(".-")
    is_below_waterline = re.search(r"\d.* below [dl]?wl", words)
    return f"-{amount}" if is_below_waterline else amount


@lru_cache(maxsize=4096)
def axis_of(text: str) -> str:
    """Whether it heads the stations' numbers, their positions, the waterlines' heights, or both ways at once."""
    rest, units = without_units(text)
    rest = " ".join(re.sub(r"[\[\]()→↓]", " ", rest).split())
    for axis, pattern in _AXES.items():
        if re.fullmatch(pattern, rest):
            return POSITION if axis == STATION and units else axis
    return CORNER if corner_of(text) else ""


def corner_of(text: str) -> list[str]:
    """The two headings in a corner such as x\\z, or none."""
    halves = [half.strip() for half in re.split(r"[\\/|]", text[:_LONGEST_TEXT])]
    if len(halves) != 2:
        return []
    axes = set(map(axis_of, halves))
    return halves if LEVEL in axes and axes & {STATION, POSITION} else []


@lru_cache(maxsize=4096)
def station(text: str) -> tuple[float | None, str]:
    """A station's number, if it has one, and its mark. Text that is no station gives (None, "").

    The mark is "ap" or "fp" for a perpendicular, "named" for such as "midships", "x" for a position, or else empty.
    """
    text = plain(text)
    mark = ""
    for name, pattern in _PLACES.items():
        text, count = re.subn(rf"[(/=]? ?(?<![^\W\d_])(?:{pattern})(?![^\W\d_]) ?[)/=]?", " ", text)
        if count:
            mark = name or "named"
    rest, units = without_units(text)
    rest, is_x = re.subn(r"^x ?[=:]? ?", "", rest)
    rest = re.sub(rf"^(?:(?:{_STATION}|s|f)[. ]*)?(?:#|no\.?)? ?", "", rest).strip()
    value = mixed_number(rest)
    if value is None and rest:
        return None, ""
    if value is not None and (is_x or units):
        mark = "x"
    return value, mark


def is_station(text: str) -> bool:
    return is_value(text) or station(text) != (None, "")


def only_describes(text: str) -> bool:
    """A heading over several rows or columns: Half-breadths, Waterlines, Stations or (mm)."""
    heading = label(text)
    if heading.kind in (WATERLINE, BUTTOCK, DIAGONAL):
        return not heading.amount and not re.search(r"\b[dlc]w|design|load|\d", heading.name)
    return (
        not heading.kind
        and not heading.amount
        and bool(heading.quantity or (heading.units and not heading.name) or axis_of(text))
    )


def is_label(text: str) -> bool:
    """A short heading that an offset table may have, other than a bare number."""
    if is_value(text) or len(text) > _LONGEST_LABEL:
        return False
    return bool(label(text).kind or label(text).quantity or axis_of(text) or is_station(text))
