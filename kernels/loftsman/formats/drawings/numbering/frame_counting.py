"""The numbers of all a body plan's frames, from the labels that some have and the order in which they nest."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.joining import GAP, Joined
from loftsman.formats.drawings.frame_shapes import fullness, order_by_shape, shape_of, shapes_apart, side_of
from loftsman.formats.drawings.numbering.frame_series import Series
from loftsman.formats.drawings.numbering.label_checks import describe
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, landmark, numbers_between

_PERPENDICULARS = {"AP", "FP"}
# The stations just aft of the fore perpendicular, when the length is divided into 10 or 20.
_LAST_BEFORE_FP = (9, 19)
# In metres. The two halves of the midship frame mirror each other within this.
_EXACT_MIRROR = GAP / 10
# A message lists no more numbers than this.
_MOST_LISTED = 40


@dataclass(eq=False)
class Numbered:
    """A drawn frame, the numbers that it stands for, and any other names that it has, such as AP."""

    curve: Joined
    numbers: list[float] = field(default_factory=list)
    names: list[str] = field(default_factory=list)


class Uncounted(NamedTuple):
    """A frame whose number cannot be told, and the numbers that it lies between."""

    frame: Numbered
    low: float
    high: float


def count_on(frames: list[Numbered], notes: list[Note], warnings: list[Caution]) -> list[Uncounted]:
    """Give numbers to the frames that have none, and return those whose numbers cannot be told.

    The frames are changed in place. One that stands for both perpendiculars is added to the list a second time.
    """
    _part_perpendiculars(frames, notes)
    _share_range(frames)
    if all(frame.numbers for frame in frames):
        return []
    # A ship that comes to nothing at both ends has one line on the centreline for both perpendiculars.
    both_ends = next((frame for frame in frames if not frame.numbers and _landmarks(frame) >= _PERPENDICULARS), None)
    if both_ends:
        both_ends.numbers = [0.0]
        both_ends.names = ["AP"]
    shapes = np.array([shape_of(frame.curve.points) for frame in frames])
    sides = np.array([side_of(frame.curve.points) for frame in frames])
    apart = shapes_apart(shapes)
    ranges = _in_number_order(frames, sides)
    path = order_by_shape(apart, sides, [k for k, _, _ in ranges])
    in_order = [frames[k] for k in path]
    if both_ends:
        path.append(frames.index(both_ends))
        frames.append(Numbered(both_ends.curve, [], ["FP"]))
        in_order.append(frames[-1])
        # The median deck height, to which fullness is measured, counts this frame twice.
        shapes = np.concatenate([shapes, shapes[path[-1:]]])
    fullest = int(fullness(shapes)[path].argmax())
    _check_bodies_apart(frames, sides[path], fullest)

    known = np.array([bool(frame.numbers) for frame in in_order])
    first, last = np.full((2, len(path)), np.nan)
    first[known], last[known] = np.array(ranges)[:, 1:].T
    perpendiculars = _unnumbered_perpendiculars(in_order)
    for at in perpendiculars:
        if _may_be_frame_zero(at, first, known):
            first[at] = last[at] = 0.0
    series = Series(first, last, apart[path[:-1], path[1:]], fullest)
    series.fill(max(perpendiculars, default=None))
    return _apply_series(in_order, known, series, notes, warnings)


def _landmarks(frame: Numbered) -> set[str]:
    return {landmark(name) for name in frame.names}


def _part_perpendiculars(frames: list[Numbered], notes: list[Note]) -> None:
    """Where the body is parallel to its end, AP or FP is a frame of its own that coincides with a numbered one."""
    all_numbers = [number for frame in frames for number in frame.numbers]
    usual_copies = min((frame.curve.copies for frame in frames), default=1)
    for frame in frames:
        marks = [name for name in frame.names if landmark(name) in _PERPENDICULARS and not frame_numbers(name)]
        if len(marks) != 1 or not frame.numbers or frame.curve.copies <= usual_copies:
            continue
        first, last = frame.numbers[0], frame.numbers[-1]
        if first == min(all_numbers) and 0 < first <= 1:
            number = 0.0
        elif last == max(all_numbers) and (last % 1 or last in _LAST_BEFORE_FP):
            number = last // 1 + 1
        else:
            continue
        frame.numbers = sorted([*frame.numbers, number])
        words = f"{marks[0]} is taken as frame {number:g}, which is drawn over the one beside it."
        notes.append(Inferred("perpendicular-numbered", words))


def _share_range(frames: list[Numbered]) -> None:
    """The midship frame is drawn on both sides, but its range is often written on only one."""
    midship = max(frames, key=lambda frame: len(frame.numbers))
    if len(midship.numbers) <= 2:
        return
    side = side_of(midship.curve.points)
    shape = shape_of(midship.curve.points)
    for frame in frames:
        if frame.numbers or frame.names or side * side_of(frame.curve.points) >= 0:
            continue
        if np.abs(shape_of(frame.curve.points) - shape).max() < _EXACT_MIRROR:
            frame.numbers = list(midship.numbers)


def _in_number_order(frames: list[Numbered], sides: Array) -> list[tuple[int, float, float]]:
    """The index of each frame that has numbers, with its first and last, in the order of those numbers.

    One that comes again in the other body is there twice.
    """
    pairs = [(number, k) for k, frame in enumerate(frames) for number in frame.numbers]
    middle = np.mean([number for number, _ in pairs])
    # 1 if the higher numbers are on the right. Of two frames with one number, that of the lower body comes first.
    higher_side = np.sign(sum((number - middle) * sides[k] for number, k in pairs))
    ranges: list[tuple[int, float, float]] = []
    for number, k in sorted(pairs, key=lambda pair: (pair[0], higher_side * sides[pair[1]])):
        # Both halves of the midship frame may have its whole range. The second then counts only at its end.
        if ranges and ranges[-1][0] == k:
            ranges[-1] = (k, ranges[-1][1], number)
        elif not ranges or number > ranges[-1][2] or number == frames[k].numbers[-1]:
            ranges.append((k, number, number))
    return ranges


def _check_bodies_apart(frames: list[Numbered], sides: Array, fullest: int) -> None:
    """Refuse to count where both bodies are on one side and alike, so that each curve is two frames."""
    one_side = len(np.unique(sides)) == 1
    two_bodies = 1 < fullest < len(sides) - 2
    if one_side and two_bodies and np.median([frame.curve.copies for frame in frames]) > 1:
        raise InputError("frames of the aft and the fore body coincide, and not all have numbers", HOW_TO_LABEL)


def _unnumbered_perpendiculars(in_order: list[Numbered]) -> list[int]:
    """The places on the path of the frames that are called AP or FP, and have no number."""
    places = [at for at, frame in enumerate(in_order) if not frame.numbers and _landmarks(frame) & _PERPENDICULARS]
    if len(places) > 1 and np.ptp(places) < len(in_order) / 2:
        raise InputError("the perpendiculars are not on the frames at the two ends", "Move each label onto its frame")
    return places


def _may_be_frame_zero(at: int, first: Array, known: Array) -> bool:
    """Whether this place is in the first half of the path, after all negative numbers and before all positive ones."""
    negative_before = (first[:at] < 0).sum() == known[:at].sum()
    return bool(at < len(first) / 2 and negative_before and not (first[at:] <= 0).any())


def _apply_series(
    in_order: list[Numbered], known: Array, series: Series, notes: list[Note], warnings: list[Caution]
) -> list[Uncounted]:
    """Give the frames their counted numbers, report those, and return the frames that have none."""
    found = np.isfinite(series.first)
    for end in (0, -1):
        if not found[end]:
            raise InputError(
                f"the frame {describe(in_order[end].curve)} has no number, and counting does not give it one",
                "Number the last frame at each end, or give `positions` in a job file. If it is no frame, remove it",
            )
    for at in np.flatnonzero(found):
        first, last = series.first[at], series.last[at]
        if not known[at] or (series.parallel and first < last):
            in_order[at].numbers = sorted({*in_order[at].numbers, *numbers_between(first, last)})
    _report_count(series, found & ~known, series.doubtful & found, notes, warnings)
    uncounted = []
    for at in np.flatnonzero(~found):
        before = series.last[:at][found[:at]]
        after = series.first[at:][found[at:]]
        uncounted.append(Uncounted(in_order[at], before[-1], after[0]))
    return uncounted


def _report_count(series: Series, counted: Array, doubtful: Array, notes: list[Note], warnings: list[Caution]) -> None:
    """`counted` and `doubtful` are masks of the frames on the path."""
    if counted.any():
        words = f"Frames were numbered by the order in which they nest: {_list_numbers(series.first[counted])}."
        notes.append(Inferred("numbered-by-nesting", words))
    if series.parallel:
        words = "The fullest frame stands for frames {:g} to {:g}, by the count.".format(*series.parallel)
        notes.append(Inferred("parallel-body-counted", words))
    if doubtful.any():
        warnings.append(
            Caution(
                "counted-numbers-doubtful",
                f"The numbers of frames {_list_numbers(series.first[doubtful])} were counted, and the shape does not "
                "confirm them. Check them, and write them on the drawing.",
            )
        )


def _list_numbers(numbers: Array) -> str:
    shown = ", ".join(f"{number:g}" for number in numbers[:_MOST_LISTED])
    return f"{shown}, ..." if len(numbers) > _MOST_LISTED else shown
