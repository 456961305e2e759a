"""The words that head an offset table's rows and columns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from loftsman.formats.frame_numbers import FRAME_WORDS
from loftsman.formats.tables.cells import is_value, mixed_number

WATERLINE, BUTTOCK, DIAGONAL = "waterline", "buttock", "diagonal"
KEEL, BOTTOM, TANGENT, CHINE, DECK, CROWN = "keel", "bottom", "tangent", "chine", "deck", "crown"
BREADTH, HEIGHT, FULL_BREADTH = "half-breadth", "height", "full breadth"
STATION, POSITION, LEVEL, CORNER = "station", "position", "level", "corner"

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
    "": r"\b(?:breadths?|widths?|y)\b",
}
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
_PLACES = {"ap": r"a\.? ?p\.?p?", "fp": r"f\.? ?p\.?p?", "": r"(?:a)?midships?|transom|stern|stem|bow|⊗"}
_FILLER = r"\b(?:above|below|from|of|at|the|ab)\b(?: (?:the )?(?:base ?(?:line)?|bl|keel|cl|cent\w+(?: line)?|datum))?"
_AMOUNT = re.compile(r"""[+-]?(?:\d|[.,]\d)[\d.,/'"’” ¼-¾-]*(?:e[+-]?\d+)?""")


@dataclass(frozen=True)
class Label:
    """What a heading says: a kind of line, which of its coordinates, its units, the rest, and a number in that."""

    kind: str
    quantity: str
    units: str
    name: str
    amount: str
    amount_units: str


def plain(text: str) -> str:
    return " ".join(text[:200].casefold().replace("_", " ").split())


def units_named(word: str) -> str:
    return next(units for units, pattern in _UNITS.items() if re.fullmatch(pattern, word))


def without_units(text: str) -> tuple[str, str]:
    text = plain(text)
    found = _ANY_UNIT.search(text)
    rest = re.sub(r"[\[(] *[\])]", " ", _ANY_UNIT.sub(" ", text))
    return " ".join(rest.split()).strip(" :,/"), units_named(found[1]) if found else ""


@lru_cache(maxsize=4096)
def label(text: str) -> Label:
    rest, units = without_units(text)
    quantities = []
    for quantity, pattern in _QUANTITIES.items():
        rest, count = re.subn(pattern, " ", rest)
        quantities += [quantity or BREADTH] * bool(count and (quantity or BREADTH) not in quantities)
    below = bool(re.search(r"\d.* below [dl]?wl", rest))
    parted = rest
    rest = " ".join(re.sub(rf"{_FILLER}|[\[\]():=@]", " ", rest).split())
    kind = next((kind for kind, word in _KINDS.items() if re.search(rf"(?<![^\W\d_])(?:{word})(?![^\W\d_])", rest)), "")
    amounts = [amount.strip(" ,").rstrip(".-") for amount in _AMOUNT.findall(parted)]
    # In "WL 3 (1.5 m)" the last number is the height. In "WL 3A" and "0.5 T" none is.
    amount = "-" * below + amounts[-1] if amounts and not re.search(r"\d ?(?:[abtd]\b|%)", rest) else ""
    beside = re.search(rf"\d ?({UNIT})(?![^\W\d_])", plain(text))
    kind = WATERLINE if not kind and HEIGHT in quantities and is_value(rest) else kind
    if kind == WATERLINE and amount and HEIGHT in quantities:
        quantities.remove(HEIGHT)
    quantity = quantities[0] if len(quantities) == 1 or quantities[:1] == [FULL_BREADTH] else ""
    return Label(kind, quantity, "" if beside else units, rest, amount, units_named(beside[1]) if beside else "")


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
    halves = [half.strip() for half in re.split(r"[\\/|]", text[:200])]
    if len(halves) != 2:
        return []
    axes = set(map(axis_of, halves))
    return halves if LEVEL in axes and axes & {STATION, POSITION} else []


@lru_cache(maxsize=4096)
def station(text: str) -> tuple[float | None, str]:
    """A station's number, and "ap", "fp" or "x" if it says that it is a perpendicular or a position."""
    text = plain(text)
    mark = ""
    for name, pattern in _PLACES.items():
        text, count = re.subn(rf"[(/=]? ?(?<![^\W\d_])(?:{pattern})(?![^\W\d_]) ?[)/=]?", " ", text)
        mark = name or "named" if count else mark
    rest, units = without_units(text)
    rest, is_x = re.subn(r"^x ?[=:]? ?", "", rest)
    rest = re.sub(rf"^(?:(?:{_STATION}|s|f)[. ]*)?(?:#|no\.?)? ?", "", rest).strip()
    value = mixed_number(rest)
    if value is None and rest:
        return None, ""
    return value, "x" if value is not None and (is_x or units) else mark


def is_station(text: str) -> bool:
    return is_value(text) or station(text) != (None, "")


def only_describes(text: str) -> bool:
    """A heading over several rows or columns: Half-breadths, Waterlines, Stations or (mm)."""
    own = label(text)
    if own.kind in (WATERLINE, BUTTOCK, DIAGONAL):
        return not own.amount and not re.search(r"\b[dlc]w|design|load|\d", own.name)
    return not own.kind and not own.amount and bool(own.quantity or (own.units and not own.name) or axis_of(text))


def is_label(text: str) -> bool:
    """A short heading that an offset table may have, other than a bare number."""
    if is_value(text) or len(text) > 60:
        return False
    return bool(label(text).kind or label(text).quantity or axis_of(text) or is_station(text))
