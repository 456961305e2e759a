"""Refusing labels that could belong to other frames, and reporting those that belong to none."""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring
from loftsman._messages import Caution, Ignored, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.numbering.frame_labels import Labels
from loftsman.formats.frame_numbers import frame_numbers

_SAME_FRAME = 0.0025


def check_labels(labels: Labels, notes: list[Note], warnings: list[Caution]) -> None:
    """Refuse numbers that could belong elsewhere, and say which belong nowhere."""
    used = np.flatnonzero(labels.owner >= 0)
    _check_swaps(labels, used)
    layers, spare, lost = {text.layer for text in labels.used}, [], 0
    size = np.ptp(np.vstack([frame.points for frame in labels.frames]), axis=0).max() if labels.frames else 0
    for column in np.flatnonzero(labels.owner < 0):
        text, frame = labels.texts[column], int(labels.gaps[:, column].argmin())
        own, gap = np.flatnonzero(labels.owner == frame), labels.gaps[frame, column]
        numbers = {number for k in own for number in frame_numbers(labels.texts[k].text)}
        if not frame_numbers(text.text) or numbers >= set(frame_numbers(text.text)):
            continue
        if numbers and text.layer in layers and gap <= max(2 * labels.gaps[frame, own[0]], text.height):
            raise InputError(
                f"the frame {describe(labels.frames[frame])} is numbered both "
                f"{labels.texts[own[0]].text!r} and {text.text!r}",
                "Remove one, draw the missing frame, or write a range such as 11-15",
            )
        spare.append(text.text)
        # One that stands among the frames' own numbers has probably lost its frame.
        lost += text.layer in layers and gap < 0.1 * size
    if lost > max(2, len(used) / 3) and not labels.complete:
        raise InputError(
            f"many numbers are on no frame, such as {quoted_names(spare, 4)}, and some frames have no number",
            "Put each number on its frame, and move what is not a frame to another layer",
        )
    if spare:
        said = f"Numbers that are on no frame were ignored: {', '.join(spare[:8])}{', ...' if len(spare) > 8 else ''}."
        if lost:
            warnings.append(Caution("stray-numbers-ignored", said))
        else:
            notes.append(Ignored("stray-numbers-ignored", said))


def describe(frame: Joined) -> str:
    top = frame.points[[0, -1]][int(frame.points[-1, 1] > frame.points[0, 1])]
    what = "ends" if np.ptp(frame.points, axis=0).any() else "is only a point"
    return f"on layer {frame.layer!r} that {what} at half-breadth {top[0]:.3f} m, height {top[1]:.3f} m"


def _check_swaps(labels: Labels, used: Array) -> None:
    """Two numbers that stand where two frames run together could belong to either, which matters if they part."""
    costs = labels.gaps[np.ix_(labels.owner[used], used)] ** 2
    kept = np.diag(costs)[:, None] + np.diag(costs)
    for pair in used[np.argwhere(np.triu(costs + costs.T - kept <= 1e-4 * kept + 1e-10, 1))]:
        first, second = (labels.texts[k].text for k in pair)
        apart = shapely.hausdorff_distance(*(as_linestring(labels.frames[k].points) for k in labels.owner[pair]))
        if frame_numbers(first) != frame_numbers(second) and apart >= _SAME_FRAME:
            raise InputError(
                f"the numbers {first!r} and {second!r} are equally near two frames",
                "Move each to where its frame stands alone",
            )
