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

# What a frame or a station is called, in lower case, as a regular expression. Another language goes here.
FRAME_WORDS = (
    "frames?|frm?|stations?|stns?|sta?|sections?|sect?|ord(?:inat[ae])?s?|spant(?:en)?|spt?|couples?|cpl|cuaderna|baliza"
    "|caverna|secci[oó]n|sezione|wr[eę]g|kaari|posta|шпангоут|шп|站号?|肋位"
)
_WORDS = f"{FRAME_WORDS}|f"
_PREFIX = rf"(?:(?:{_WORDS})?[\s._]*(?:#|n[or]\.?)?\s*)"
_NUMBER = r"(-?\d{1,6}(?:[.,]\d{1,6})?)"
# One number, or a range such as "fr11 - fr15".
_LABEL = re.compile(rf"{_PREFIX}{_NUMBER}(?:\s*(?:-|\.\.+|to|bis|~)\s*{_PREFIX}{_NUMBER})?", re.ASCII)
_FRACTIONS = {"¼": ".25", "½": ".5", "¾": ".75", "1/4": ".25", "1/2": ".5", "3/4": ".75"}
# The names of the aft and the fore perpendicular, and of midship.
_LANDMARKS = {
    "AP": r"a\.? ?p\.?|app|h\.?l\.?|all|p\.?p\.? ?ar\.?|кп",
    "FP": r"f\.? ?p\.?|fpp|v\.?l\.?|vll|p\.?p\.? ?av\.?|нп",
    "MIDSHIP": r"a?mid(?:ships?)?|m\.?s\.?|[⊗⨂⦻⊕]",
}
_LANDMARK = "|".join(_LANDMARKS.values())
HOW_TO_LABEL = "Put a text such as 12 or FR12 on each frame, or 11-15 on one that stands for several"
# Only so many characters of a text are looked at.
_LONGEST_LABEL = 80
# A text is in a section's plane if it is within one of so many parts of the narrowest bay.
_PARTS_OF_A_BAY = 10

# The order is checked if there are so many frames, by so many points on each.
_FEWEST_TO_CHECK = 6
_SHAPE_POINTS = 12
# Swaps are tried among so many of the worst frames, and beside each that is so many metres out of line.
_WORST_TRIED = 8
_SUSPECT_KINK = 0.005
# Two numbers are wrong if a swap divides the squared kinks by over this, and those come to over so many metres.
_MUCH_FAIRER = 8
_LEAST_ZIGZAG = 0.01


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
    """The numbers in each name, with hyphens read alike in all."""
    signed = minus_signs(names)
    return [frame_numbers(name, signed) for name in names]


def plane_names(planes: Array, layers: list[tuple[float, str]], texts: list[Text], axis: int) -> dict[float, str]:
    """Names for sections in space: from each one's layer, or else the one number that stands in its plane.

    `planes` are their places along the drawing's `axis`, in order. `layers` gives each curve's place and layer.
    """
    near = np.diff(planes).min(initial=np.inf) / _PARTS_OF_A_BAY
    labels = []
    for at in planes:
        names = {layer for place, layer in layers if place == at and not layer.isdigit() and frame_numbers(layer)}
        if not names:
            names = {text.text for text in texts if abs(text.position[axis] - at) < near and frame_numbers(text.text)}
        labels.append(names.pop() if len(names) == 1 else "")
    numbers = [named[0] if len(named) == 1 else np.nan for named in numbers_of(labels)]
    steps = np.diff([number for number in numbers if np.isfinite(number)])
    # A name is only a mark here, so stray numbers cost the names and not the drawing.
    trusted = len(steps) and ((steps > 0).all() or (steps < 0).all())
    return {
        at: f"{number:g}" if trusted and np.isfinite(number) else "" for at, number in zip(planes.tolist(), numbers)
    }


def frame_numbers(text: str, signed: bool = False) -> list[float]:
    """The frames that a text names: one, each of a range or a list, or none. If `signed`, FR-2 is frame −2."""
    numbers: set[float] = set()
    for part in re.split(r", | ?& ?| and ", _plain_label(text, signed)):
        match = _LABEL.fullmatch(part)
        if not match:
            return []
        ends = [float(end.replace(",", ".")) for end in match.groups() if end]
        if max(ends) - min(ends) > MOST_SECTIONS:
            return []
        numbers.update(numbers_between(min(ends), max(ends)))
    return sorted(numbers)


def _plain_label(text: str, signed: bool) -> str:
    """The text in lower case, with plain hyphens and decimals, and without a landmark or a word after its number."""
    text = " ".join(re.sub("[\u2010-\u2015\u2212]", "-", text[:_LONGEST_LABEL]).casefold().split())
    if not signed:
        text = re.sub(r"(?<=[a-z])-", " ", text)
    if landmark(text):
        # As in "0 (AP)" and "FP = 20".
        text = re.sub(rf"^(?:{_LANDMARK})[\s=/(]+|[\s=/(]+(?:{_LANDMARK})\)?$|\)$", "", text)
    # As in "9½" and "9 1/2".
    text = re.sub(r"(\d*)(?: ?([¼½¾])|(?: |(?<![\d/]))([13]/[24])\b)", _decimal, text)
    # As in "12 Spt".
    return re.sub(rf"(?<=\d) ?(?:{FRAME_WORDS}|#)\.?$", "", text)


def _decimal(match: re.Match[str]) -> str:
    """A fraction that no station has is left with a stroke, so that it is no number."""
    return (match[1] or "0") + _FRACTIONS.get(match[2] or match[3], "/")


def numbers_between(first: float, last: float) -> list[float]:
    """The ends of a range, and the whole numbers within it."""
    return sorted({float(first), float(last), *map(float, range(int(np.ceil(first)), int(np.floor(last)) + 1))})


def landmark(text: str) -> str:
    """AP, FP or MIDSHIP, if a text is one of their names, alone or with a number."""
    words = re.sub(rf"^{_PREFIX}-?\d[\d.,]*|-?\d[\d.,]*\W*$", "", text[:_LONGEST_LABEL].strip().casefold()).strip(
        " =/()"
    )
    return next((name for name, pattern in _LANDMARKS.items() if re.fullmatch(pattern, words)), "")


def one_at_each_x(sections: list[Section]) -> list[Section]:
    """The sections in the order of their x. Of several at one x, the last is kept."""
    return sorted({section.x: section for section in sections}.values(), key=lambda section: section.x)


def check_order(sections: list[Section]) -> None:
    """Refuse frames that zigzag along the ship and would be fair if two of them changed numbers."""
    sections = one_at_each_x(sections)
    if len(sections) < _FEWEST_TO_CHECK:
        return
    x = np.array([section.x for section in sections])
    shapes = np.array([_shape(section.points) for section in sections])
    kinks = _kinks(x, shapes)
    gains = {}
    for i, j in _likely_swaps(kinks):
        swapped = shapes.copy()
        swapped[[i, j]] = shapes[[j, i]]
        near = np.unique(np.clip([i - 1, i, i + 1, j - 1, j, j + 1], 0, len(x) - 1))
        as_given = kinks[near].sum()
        if as_given > max(_MUCH_FAIRER * _kinks(x, swapped)[near].sum(), _LEAST_ZIGZAG**2):
            gains[i, j] = as_given
    if gains:
        i, j = max(gains, key=gains.__getitem__)
        raise InputError(
            f"{sections[i].label} and {sections[j].label} seem to have each other's numbers, as the hull zigzags there",
            "Correct their numbers, or move each to where its frame stands alone",
        )


def _shape(points: Array) -> Array:
    """The coordinates of points evenly up a section, on the port side, in one row."""
    points = points * [np.sign(points[:, 0].sum()) or 1, 1]
    points = points if points[0].sum() <= points[-1].sum() else points[::-1]
    return evenly_along(points, _SHAPE_POINTS).ravel()


def _kinks(x: Array, shapes: Array) -> Array:
    """For each frame, the mean square of its distance from the straight line between its neighbours, in m²."""
    share = (np.diff(x)[:-1] / (x[2:] - x[:-2]))[:, None]
    misses = shapes[1:-1] - (1 - share) * shapes[:-2] - share * shapes[2:]
    return np.pad((misses**2).mean(axis=1), 1)


def _likely_swaps(kinks: Array) -> set[tuple[int, int]]:
    """Each two of the worst frames, and each suspect frame with a neighbour."""
    worst = np.sort(np.argsort(kinks)[-_WORST_TRIED:])
    suspects = np.flatnonzero(kinks > _SUSPECT_KINK**2)
    pairs = {(i, j) for i in worst for j in worst if i < j}
    pairs |= {pair for i in suspects for pair in ((i - 1, i), (i, i + 1))}
    return pairs
