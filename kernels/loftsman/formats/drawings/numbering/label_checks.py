"""Refusing labels that could belong to other frames, and reporting those that belong to none."""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring
from loftsman._messages import Caution, Ignored, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.entities.many_curves import box_around, size_of
from loftsman.formats.drawings.numbering.frame_labels import NO_FRAME, Labels
from loftsman.formats.frame_numbers import frame_numbers

# In metres. If two frames are everywhere closer than this, it does not matter which has which number.
_SAME_FRAME = 0.0025
# Two labels could change frames if that adds less than this share to their squared gaps, plus rounding in m².
_TIE = 1e-4
_ROUNDING = 1e-10
# A spare number is a frame's second if it is within its own height of it, or so many times the first one's gap.
_AS_NEAR = 2
# A spare number on the labels' layer, within this share of the plan's size from a frame, has probably lost its own.
_AMONG_FRAMES = 0.1
# It is refused if more than so many are lost, and more than one for every so many that were used.
_FEW_LOST = 2
_USED_FOR_EACH_LOST = 3
# How many numbers an error shows, and a note.
_SHOWN_IN_ERROR = 4
_SHOWN_IN_NOTE = 8


def check_labels(labels: Labels, notes: list[Note], warnings: list[Caution]) -> None:
    """Refuse numbers that could belong elsewhere, and say which belong nowhere."""
    used = np.flatnonzero(labels.owner != NO_FRAME)
    _check_swaps(labels, used)
    spare, lost = _spare_numbers(labels)
    if lost > max(_FEW_LOST, len(used) / _USED_FOR_EACH_LOST) and not labels.complete:
        raise InputError(
            f"many numbers are on no frame, such as {quoted_names(spare, _SHOWN_IN_ERROR)}, "
            "and some frames have no number",
            "Put each number on its frame, and move what is not a frame to another layer",
        )
    if not spare:
        return
    shown = ", ".join(spare[:_SHOWN_IN_NOTE]) + (", ..." if len(spare) > _SHOWN_IN_NOTE else "")
    words = f"Numbers that are on no frame were ignored: {shown}."
    if lost:
        warnings.append(Caution("stray-numbers-ignored", words))
    else:
        notes.append(Ignored("stray-numbers-ignored", words))


def describe(frame: Joined) -> str:
    """Words that follow "the frame", and tell the user where to find it."""
    top = frame.points[-1] if frame.points[-1, 1] > frame.points[0, 1] else frame.points[0]
    what = "ends" if np.ptp(frame.points, axis=0).any() else "is only a point"
    return f"on layer {frame.layer!r} that {what} at half-breadth {top[0]:.3f} m, height {top[1]:.3f} m"


def _spare_numbers(labels: Labels) -> tuple[list[str], int]:
    """The numbers that are on no frame, and how many of them seem to have lost one. A second on a frame is refused."""
    label_layers = {text.layer for text in labels.used}
    size = size_of(box_around(labels.frames)) if labels.frames else 0
    spare = []
    lost = 0
    for column in np.flatnonzero(labels.owner == NO_FRAME):
        text = labels.texts[column]
        frame = int(labels.gaps[:, column].argmin())
        gap = labels.gaps[frame, column]
        its_labels = np.flatnonzero(labels.owner == frame)
        its_numbers = {number for k in its_labels for number in frame_numbers(labels.texts[k].text)}
        # A name, or a repeat of the nearest frame's own number, says nothing new.
        if its_numbers >= set(frame_numbers(text.text)):
            continue
        on_label_layer = text.layer in label_layers
        if its_numbers and on_label_layer and gap <= max(_AS_NEAR * labels.gaps[frame, its_labels[0]], text.height):
            raise InputError(
                f"the frame {describe(labels.frames[frame])} is numbered both "
                f"{labels.texts[its_labels[0]].text!r} and {text.text!r}",
                "Remove one, draw the missing frame, or write a range such as 11-15",
            )
        spare.append(text.text)
        if on_label_layer and gap < _AMONG_FRAMES * size:
            lost += 1
    return spare, lost


def _check_swaps(labels: Labels, used: Array) -> None:
    """Two numbers that stand where two frames run together could belong to either, which matters if they part."""
    costs = labels.gaps[np.ix_(labels.owner[used], used)] ** 2
    as_given = np.diag(costs)[:, None] + np.diag(costs)
    swapped = costs + costs.T
    ties = np.triu(swapped - as_given <= _TIE * as_given + _ROUNDING, 1)
    for pair in used[np.argwhere(ties)]:
        first, second = (labels.texts[k].text for k in pair)
        apart = shapely.hausdorff_distance(*(as_linestring(labels.frames[k].points) for k in labels.owner[pair]))
        if frame_numbers(first) != frame_numbers(second) and apart >= _SAME_FRAME:
            raise InputError(
                f"the numbers {first!r} and {second!r} are equally near two frames",
                "Move each to where its frame stands alone",
            )
