"""Frame numbers: reading them from text, and giving each drawn frame its own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from loftsman._arrays import Array, at_index, distances_along
from loftsman.errors import InputError
from loftsman.formats.dxf_drawing import Text
from loftsman.formats.joining import Joined
from loftsman.geometry.half_sections import MOST_SECTIONS
from loftsman.geometry.section import Section

_PREFIX = r"(?:(?:frames?|frm?|f|stations?|stn|sta?|spant|spt?|sections?|sec)?[\s._]*(?:#|n[or]\.?)?\s*)"
_NUMBER = r"(-?\d{1,6}(?:[.,]\d{1,6})?)"
_LABEL = re.compile(rf"{_PREFIX}{_NUMBER}(?:\s*(?:-|\.\.+|to)\s*{_PREFIX}{_NUMBER})?", re.IGNORECASE | re.ASCII)
_HOW_TO_LABEL = "Put a text such as 12 or FR12 on each frame, or 11-15 on one that stands for several"


def numbers_of(texts: Sequence[str]) -> list[list[float]]:
    """The frames that each text names. FR-2 is frame −2 beside FR4, and frame 2 beside FR-4."""
    signed = any(frame_numbers(text) and re.match(r"\s*[A-Za-z]+[\s._#]*\d", text) for text in texts)
    return [frame_numbers(text, signed) for text in texts]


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


def number_frames(frames: list[Joined], texts: list[Text], notes: list[str]) -> list[list[float]]:
    """Each frame's numbers: from its layer's name, or else from the text nearest to it."""
    numbers = numbers_of(["" if frame.layer == "0" else frame.layer for frame in frames])
    bare = [index for index, own in enumerate(numbers) if not own]
    if not bare:
        return numbers
    texts = list({(text.text, *text.position.round(6)): text for text in texts}.values())
    labels = [_Label(text, own) for text, own in zip(texts, numbers_of([text.text for text in texts])) if own]
    if not labels:
        raise InputError("its frames have no numbers and no positions along the ship", _HOW_TO_LABEL)
    curves = np.array([_geometry(frames[index].points) for index in bare])
    gaps = shapely.distance(curves[:, None], shapely.points([label.text.position[:2] for label in labels]))
    reach = 0.2 * np.ptp(np.vstack([frame.points[:, :2] for frame in frames]), axis=0).max()
    # Squares keep the order when every label is set off to the same side.
    costs = np.minimum(gaps, reach) ** 2
    rows, columns = linear_sum_assignment(costs)
    chosen = {int(row): int(column) for row, column in zip(rows, columns) if gaps[row, column] < reach}
    for row, index in enumerate(bare):
        if row not in chosen:
            raise InputError(
                f"{len(bare) - len(chosen)} of the {len(frames)} frames have no number, among them the one "
                f"{_describe(frames[index])}",
                f"{_HOW_TO_LABEL}, and keep other lines off the frames' layer",
            )
        numbers[index] = list(labels[chosen[row]].numbers)
    _check_swaps(costs[:, columns], [labels[column] for column in columns])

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
        notes.append(f"Numbers that are on no frame were ignored: {names}{', ...' if len(spare) > 8 else ''}.")
    return numbers


def _geometry(points: Array) -> object:
    return shapely.linestrings(np.vstack([points, points[-1]])[:, :2])


def _describe(frame: Joined) -> str:
    top = frame.points[[0, -1]][int(frame.points[-1, 1] > frame.points[0, 1])]
    return f"that ends at half-breadth {top[0]:.3f} m, height {top[1]:.3f} m"


def _check_swaps(costs: Array, labels: list[_Label]) -> None:
    """Two numbers that stand where two frames run together could belong to either."""
    own = np.diag(costs)
    kept = own[:, None] + own
    for first, second in np.argwhere(np.triu(costs + costs.T - kept <= 1e-4 * kept + 1e-10, 1)):
        if labels[first].numbers != labels[second].numbers:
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
    points = np.vstack([points, points[-1]]) * [np.sign(points[:, 0].sum()) or 1, 1]
    points = points if points[0].sum() <= points[-1].sum() else points[::-1]
    girths = distances_along(points)
    return at_index(points, np.interp(np.linspace(0, girths[-1], 12), girths, range(len(girths)))).ravel()
