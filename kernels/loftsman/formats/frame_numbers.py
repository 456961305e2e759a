"""Frame numbers: reading them from text, and giving each drawn frame its own."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from loftsman._arrays import Array, evenly_along, traced
from loftsman.errors import InputError
from loftsman.formats.dxf_drawing import Text
from loftsman.formats.joining import Joined
from loftsman.geometry.half_sections import MOST_SECTIONS
from loftsman.geometry.section import Section

_PREFIX = r"(?:(?:frames?|frm?|f|stations?|stn|sta?|spant|spt?|sections?|sec)?[\s._]*(?:#|n[or]\.?)?\s*)"
_NUMBER = r"(-?\d{1,6}(?:[.,]\d{1,6})?)"
_LABEL = re.compile(rf"{_PREFIX}{_NUMBER}(?:\s*(?:-|\.\.+|to)\s*{_PREFIX}{_NUMBER})?", re.IGNORECASE | re.ASCII)
_SAME_FRAME = 0.0025
_HOW_TO_LABEL = "Put a text such as 12 or FR12 on each frame, or 11-15 on one that stands for several"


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
    """The frames that a text names: one, each of a range, or none. If `signed`, FR-2 is frame −2."""
    text = " ".join(re.sub("[\u2010-\u2015\u2212]", "-", text[:80]).split())
    text = re.sub(r" ?½| 1/2", ".5", text if signed else re.sub(r"(?<=[A-Za-z])-", " ", text))
    match = _LABEL.fullmatch(text)
    if not match:
        return []
    ends = sorted(float(group.replace(",", ".")) for group in match.groups() if group)
    if ends[-1] - ends[0] > MOST_SECTIONS:
        return []
    return sorted({*ends, *map(float, range(int(np.ceil(ends[0])), int(np.floor(ends[-1])) + 1))})


@dataclass(frozen=True)
class _Label:
    text: Text
    numbers: list[float]


def number_frames(frames: list[Joined], texts: list[Text], notes: list[str], warnings: list[str]) -> list[list[float]]:
    """Each frame's numbers: from its layer's name, or else from the text nearest to it."""
    numbers = numbers_of(["" if frame.layer == "0" else frame.layer for frame in frames])
    bare = [index for index, own in enumerate(numbers) if not own]
    if not bare:
        return numbers
    texts = list({(text.text, *text.position.round(6)): text for text in texts}.values())
    texts = [text for text in texts if frame_numbers(text.text)]
    if not texts:
        raise InputError("its frames have no numbers and no positions along the ship", _HOW_TO_LABEL)
    if len(texts) == sum(frames[index].copies for index in bare) and len({text.layer for text in texts}) == 1:
        # Frames that coincide were each drawn with a number of their own.
        bare = [index for index in bare for _ in range(frames[index].copies)]
    curves = np.array([traced(frames[index].points[:, :2]) for index in bare])
    gaps = shapely.distance(curves[:, None], shapely.points([text.position[:2] for text in texts]))
    reach = 0.2 * np.ptp(np.vstack([frame.points[:, :2] for frame in frames]), axis=0).max()
    costs, chosen = _assigned(gaps, reach, np.array([text.layer for text in texts]))
    columns = list(chosen.values())
    signed = minus_signs([texts[column].text for column in columns])
    labels = [_Label(text, frame_numbers(text.text, signed)) for text in texts]
    for row, index in enumerate(bare):
        if row not in chosen:
            raise InputError(
                f"{len(bare) - len(chosen)} of the {len(frames)} frames have no number, among them the one "
                f"{_describe(frames[index])}",
                f"{_HOW_TO_LABEL}. Join each frame's pieces to within 1 mm, and keep all else off their layer",
            )
        numbers[index] = sorted({*numbers[index], *labels[chosen[row]].numbers})
    _check_swaps(costs[:, columns], [labels[column] for column in columns], curves)

    layers = {labels[column].text.layer for column in columns}
    spare = [column for column in range(len(labels)) if column not in columns]
    for column in list(spare):
        row, label = int(gaps[:, column].argmin()), labels[column]
        frame, own = frames[bare[row]], numbers[bare[row]]
        if label.text.layer not in layers or gaps[row, column] > max(2 * gaps[row, chosen[row]], label.text.height):
            continue
        if frame.copies == 1 and not set(label.numbers) <= set(own):
            raise InputError(
                f"the frame {_describe(frame)} is numbered both "
                f"{labels[chosen[row]].text.text!r} and {label.text.text!r}",
                "Remove one, draw the missing frame, or write a range such as 11-15",
            )
        own.extend(number for number in label.numbers if number not in own)
        spare.remove(column)
    if spare:
        names = ", ".join(labels[column].text.text for column in spare[:8])
        # One that stands among the frames' own numbers has probably lost its frame.
        lost = any(labels[column].text.layer in layers and gaps[:, column].min() < reach / 2 for column in spare)
        (warnings if lost else notes).append(
            f"Numbers that are on no frame were ignored: {names}{', ...' if len(spare) > 8 else ''}."
        )
    return numbers


def _assigned(gaps: Array, reach: float, layers: Array) -> tuple[Array, dict[int, int]]:
    """The cost of each text for each frame, and the text that each frame gets, in the frames' order."""

    def solved(costs: Array) -> dict[int, int]:
        pairs = zip(*linear_sum_assignment(costs))
        return {int(row): int(column) for row, column in pairs if costs[row, column] < reach**2}

    # Squares keep the order when every label is set off to the same side.
    costs = np.minimum(gaps, reach) ** 2
    chosen = solved(costs)
    # If most numbers are on one layer and it has one for every frame, a nearer text elsewhere is no number.
    for layer, count in Counter(layers[list(chosen.values())]).most_common(1):
        own_costs = np.where(layers == layer, costs, reach**2)
        if len(gaps) / 2 < count < len(gaps) == len(own := solved(own_costs)):
            return own_costs, own
    return costs, chosen


def _describe(frame: Joined) -> str:
    top = frame.points[[0, -1]][int(frame.points[-1, 1] > frame.points[0, 1])]
    what = "ends" if np.ptp(frame.points, axis=0).any() else "is only a point"
    return f"on layer {frame.layer!r} that {what} at half-breadth {top[0]:.3f} m, height {top[1]:.3f} m"


def _check_swaps(costs: Array, labels: list[_Label], curves: Array) -> None:
    """Two numbers that stand where two frames run together could belong to either, which matters if they part."""
    own = np.diag(costs)
    kept = own[:, None] + own
    for first, second in np.argwhere(np.triu(costs + costs.T - kept <= 1e-4 * kept + 1e-10, 1)):
        alike = shapely.hausdorff_distance(curves[first], curves[second]) < _SAME_FRAME
        if labels[first].numbers != labels[second].numbers and not alike:
            raise InputError(
                f"the numbers {labels[first].text.text!r} and {labels[second].text.text!r} are equally near two frames",
                "Move each to where its frame stands alone",
            )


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
