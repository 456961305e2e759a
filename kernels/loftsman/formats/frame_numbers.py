"""Frame numbers: reading them from text, and checking their order."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from loftsman._arrays import Array, evenly_along
from loftsman.errors import InputError
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS
from loftsman.geometry.section import Section

if TYPE_CHECKING:
    # Every command imports this module, and ezdxf is slow to import.
    from loftsman.formats.drawings.entities.dxf_drawing import Text

FRAME_WORDS = (
    "frames?|frm?|stations?|stns?|sta?|sections?|sect?|ord(?:inat[ae])?s?|spant(?:en)?|spt?|couples?|cpl|cuaderna|baliza"
    "|caverna|secci[oó]n|sezione|wr[eę]g|kaari|posta|шпангоут|шп|站号?|肋位"
)
_WORDS = f"{FRAME_WORDS}|f"
_PREFIX = rf"(?:(?:{_WORDS})?[\s._]*(?:#|n[or]\.?)?\s*)"
_NUMBER = r"(-?\d{1,6}(?:[.,]\d{1,6})?)"
_LABEL = re.compile(rf"{_PREFIX}{_NUMBER}(?:\s*(?:-|\.\.+|to|bis|~)\s*{_PREFIX}{_NUMBER})?", re.ASCII)
_FRACTIONS = {"¼": ".25", "½": ".5", "¾": ".75", "1/4": ".25", "1/2": ".5", "3/4": ".75"}
_LANDMARKS = {
    "AP": r"a\.? ?p\.?|app|h\.?l\.?|all|p\.?p\.? ?ar\.?|кп",
    "FP": r"f\.? ?p\.?|fpp|v\.?l\.?|vll|p\.?p\.? ?av\.?|нп",
    "MIDSHIP": r"a?mid(?:ships?)?|m\.?s\.?|[⊗⨂⦻⊕]",
}
_LANDMARK = "|".join(_LANDMARKS.values())
HOW_TO_LABEL = "Put a text such as 12 or FR12 on each frame, or 11-15 on one that stands for several"


def minus_signs(names: Sequence[str]) -> bool:
    """Whether FR-2 is frame −2, as it is among many such as FR4, and not frame 2, as it is beside FR-4."""
    names = [name for name in dict.fromkeys(names) if frame_numbers(name)]
    hyphened = [name for name in names if frame_numbers(name) != frame_numbers(name, signed=True)]
    plain = [name for name in names if re.match(r"\s*[A-Za-z]+[\s._#]*\d", name)]
    if len(hyphened) > len(plain) > 0:
        raise InputError(
            f"beside {plain[0]!r}, the hyphen in {hyphened[0]!r} may or may not be a minus sign",
            "Write the numbers alike, and a negative one as FR -2",
        )
    return bool(plain)


def numbers_of(names: Sequence[str]) -> list[list[float]]:
    signed = minus_signs(names)
    return [frame_numbers(name, signed) for name in names]


def plane_names(planes: Array, layers: list[tuple[float, str]], texts: list[Text], axis: int) -> dict[float, str]:
    """Names for sections in space: from each one's layer, or else the one number that stands in its plane."""
    near = np.diff(planes).min(initial=np.inf) / 10
    found = []
    for at in planes:
        own = {layer for place, layer in layers if place == at and not layer.isdigit() and frame_numbers(layer)}
        own = own or {text.text for text in texts if abs(text.position[axis] - at) < near and frame_numbers(text.text)}
        found.append(own.pop() if len(own) == 1 else "")
    numbers = [own[0] if len(own) == 1 else np.nan for own in numbers_of(found)]
    steps = np.diff([number for number in numbers if np.isfinite(number)])
    # A name is only a mark here, so stray numbers cost the names and not the drawing.
    trusted = len(steps) and ((steps > 0).all() or (steps < 0).all())
    return {
        at: f"{number:g}" if trusted and np.isfinite(number) else "" for at, number in zip(planes.tolist(), numbers)
    }


def frame_numbers(text: str, signed: bool = False) -> list[float]:
    """The frames that a text names: one, each of a range or a list, or none. If `signed`, FR-2 is frame −2."""
    text = " ".join(re.sub("[\u2010-\u2015\u2212]", "-", text[:80]).casefold().split())
    text = text if signed else re.sub(r"(?<=[a-z])-", " ", text)
    text = re.sub(rf"^(?:{_LANDMARK})[\s=/(]+|[\s=/(]+(?:{_LANDMARK})\)?$|\)$", "", text) if landmark(text) else text
    text = re.sub(r"(\d*)(?: ?([¼½¾])|(?: |(?<![\d/]))([13]/[24])\b)", _decimal, text)
    text = re.sub(rf"(?<=\d) ?(?:{FRAME_WORDS}|#)\.?$", "", text)
    matches = [_LABEL.fullmatch(part) for part in re.split(r", | ?& ?| and ", text)]
    ranges = [sorted(float(end.replace(",", ".")) for end in match.groups() if end) for match in matches if match]
    if len(ranges) < len(matches) or any(ends[-1] - ends[0] > MOST_SECTIONS for ends in ranges):
        return []
    return sorted({number for ends in ranges for number in numbers_between(ends[0], ends[-1])})


def _decimal(match: re.Match[str]) -> str:
    return (match[1] or "0") + _FRACTIONS.get(match[2] or match[3], "/")


def numbers_between(first: float, last: float) -> list[float]:
    """The ends of a range, and the whole numbers within it."""
    return sorted({float(first), float(last), *map(float, range(int(np.ceil(first)), int(np.floor(last)) + 1))})


def landmark(text: str) -> str:
    """AP, FP or MIDSHIP, if a text is one of their names, alone or with a number."""
    words = re.sub(rf"^{_PREFIX}-?\d[\d.,]*|-?\d[\d.,]*\W*$", "", text[:80].strip().casefold()).strip(" =/()")
    return next((name for name, pattern in _LANDMARKS.items() if re.fullmatch(pattern, words)), "")


def check_order(sections: list[Section]) -> None:
    """Refuse frames that zigzag along the ship and would be fair if two of them changed numbers."""
    sections = sorted({section.x: section for section in sections}.values(), key=lambda section: section.x)
    if len(sections) < 6:
        return
    x = np.array([section.x for section in sections])
    shapes = np.array([_shape(section.points) for section in sections])
    share = (np.diff(x)[:-1] / (x[2:] - x[:-2]))[:, None]

    def kinks(table: Array) -> Array:
        return np.pad(((table[1:-1] - (1 - share) * table[:-2] - share * table[2:]) ** 2).mean(axis=1), 1)

    before = kinks(shapes)
    worst = np.sort(np.argsort(before)[-8:])
    suspects = np.flatnonzero(before > 0.005**2)
    pairs = {(i, j) for i in worst for j in worst if i < j}
    pairs |= {pair for i in suspects for pair in ((i - 1, i), (i, i + 1))}
    gains = {}
    for i, j in pairs:
        swapped = shapes.copy()
        swapped[[i, j]] = shapes[[j, i]]
        near = np.unique(np.clip([i - 1, i, i + 1, j - 1, j, j + 1], 0, len(x) - 1))
        if before[near].sum() > max(8 * kinks(swapped)[near].sum(), 0.01**2):
            gains[i, j] = before[near].sum()
    if gains:
        i, j = max(gains, key=gains.__getitem__)
        raise InputError(
            f"{sections[i].label} and {sections[j].label} seem to have each other's numbers, as the hull zigzags there",
            "Correct their numbers, or move each to where its frame stands alone",
        )


def _shape(points: Array) -> Array:
    points = points * [np.sign(points[:, 0].sum()) or 1, 1]
    points = points if points[0].sum() <= points[-1].sum() else points[::-1]
    return evenly_along(points, 12).ravel()
