"""The numbers of all a body plan's frames, from the labels that some have and the order in which they nest."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.joining import GAP, Joined
from loftsman.formats.drawings.frame_shapes import fullness, in_order, shape_of, shapes_apart, side_of
from loftsman.formats.drawings.numbering.frame_series import Series
from loftsman.formats.drawings.numbering.label_checks import describe
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, landmark, numbers_between


@dataclass(eq=False)
class Numbered:
    """A drawn frame, the numbers that it stands for, and any other names that it has, such as AP."""

    curve: Joined
    numbers: list[float] = field(default_factory=list)
    names: list[str] = field(default_factory=list)


def count_on(frames: list[Numbered], notes: list[Note], warnings: list[Caution]) -> list[tuple[Numbered, float, float]]:
    """Number the rest. Returns those whose numbers cannot be told, each with the numbers that it lies between."""
    _part_perpendiculars(frames, notes)
    _share_range(frames)
    if all(frame.numbers for frame in frames):
        return []
    # A ship that comes to nothing at both ends has one line on the centreline for both perpendiculars.
    both = [frame for frame in frames if not frame.numbers and {*map(landmark, frame.names)} >= {"AP", "FP"}]
    for frame in both[:1]:
        frame.numbers, frame.names = [0.0], ["AP"]
    shapes = np.array([shape_of(frame.curve.points) for frame in frames])
    apart, sides = shapes_apart(shapes), np.array([side_of(frame.curve.points) for frame in frames])
    nodes = _in_number_order(frames, sides)
    path = in_order(apart, sides, [k for k, _, _ in nodes])
    for frame in both[:1]:
        path.append(len(frames))
        copied = [*range(len(frames)), frames.index(frame)]
        shapes, sides, apart = shapes[copied], sides[copied], apart[np.ix_(copied, copied)]
        frames.append(Numbered(frame.curve, [], ["FP"]))
    first, last = np.full((2, len(path)), np.nan)
    known = np.array([bool(frames[k].numbers) for k in path])
    first[known], last[known] = np.array(nodes)[:, 1:].T
    distances, fullest = apart[path[:-1], path[1:]], int(fullness(shapes)[path].argmax())
    if (
        len(np.unique(sides[path])) == 1
        and 1 < fullest < len(path) - 2
        and np.median([f.curve.copies for f in frames]) > 1
    ):
        raise InputError("frames of the aft and the fore body coincide, and not all have numbers", HOW_TO_LABEL)
    ends = [at for at, k in enumerate(path) if not known[at] and {*map(landmark, frames[k].names)} & {"AP", "FP"}]
    if len(ends) > 1 and np.ptp(ends) < len(path) / 2:
        raise InputError("the perpendiculars are not on the frames at the two ends", "Move each label onto its frame")
    for at in ends:
        if at < len(path) / 2 and (first[:at] < 0).sum() == known[:at].sum() and not (first[at:] <= 0).any():
            first[at] = last[at] = 0.0
    series = Series(first, last, distances, fullest)
    series.fill(max(ends, default=None))
    return _settled([frames[k] for k in path], known, series, notes, warnings)


def _part_perpendiculars(frames: list[Numbered], notes: list[Note]) -> None:
    """Where the body is parallel to its end, AP or FP is a frame of its own that coincides with a numbered one."""
    every = [number for frame in frames for number in frame.numbers]
    for frame in frames:
        marks = [name for name in frame.names if landmark(name) in ("AP", "FP") and not frame_numbers(name)]
        if len(marks) != 1 or not frame.numbers or frame.curve.copies <= min(own.curve.copies for own in frames):
            continue
        first, last = frame.numbers[0], frame.numbers[-1]
        if 0 < first == min(every) <= 1:
            number = 0.0
        elif last == max(every) and (last % 1 or last in (9, 19)):
            number = last // 1 + 1
        else:
            continue
        frame.numbers = sorted([*frame.numbers, number])
        notes.append(
            Inferred(
                "perpendicular-numbered",
                f"{marks[0]} is taken as frame {number:g}, which is drawn over the one beside it.",
            )
        )


def _share_range(frames: list[Numbered]) -> None:
    """The midship frame is drawn on both sides, but its range is often written on only one."""
    ranged = max(frames, key=lambda frame: len(frame.numbers))
    side, shape = side_of(ranged.curve.points), shape_of(ranged.curve.points)
    for frame in frames if len(ranged.numbers) > 2 else ():
        opposite = not frame.numbers and not frame.names and side * side_of(frame.curve.points) < 0
        if opposite and np.abs(shape_of(frame.curve.points) - shape).max() < GAP / 10:
            frame.numbers = list(ranged.numbers)


def _in_number_order(frames: list[Numbered], sides: Array) -> list[tuple[int, float, float]]:
    """Each frame that has numbers, with its first and last. One that comes again in the other body is there twice."""
    pairs = [(number, k) for k, frame in enumerate(frames) for number in frame.numbers]
    middle = np.mean([number for number, _ in pairs])
    way = np.sign(sum((number - middle) * sides[k] for number, k in pairs))
    nodes: list[tuple[int, float, float]] = []
    for number, k in sorted(pairs, key=lambda pair: (pair[0], way * sides[pair[1]])):
        # Both halves of the midship frame may have its whole range. The second then counts only at its end.
        if nodes and nodes[-1][0] == k:
            nodes[-1] = (k, nodes[-1][1], number)
        elif not nodes or number > nodes[-1][2] or number == frames[k].numbers[-1]:
            nodes.append((k, number, number))
    return nodes


def _settled(
    path: list[Numbered], known: Array, series: Series, notes: list[Note], warnings: list[Caution]
) -> list[tuple[Numbered, float, float]]:
    found = np.isfinite(series.first)
    for end in (0, -1):
        if not found[end]:
            raise InputError(
                f"the frame {describe(path[end].curve)} has no number, and counting does not give it one",
                "Number the last frame at each end, or give `positions` in a job file. If it is no frame, remove it",
            )
    for at in np.flatnonzero(found):
        if not known[at] or (series.parallel and series.first[at] < series.last[at]):
            path[at].numbers = sorted({*path[at].numbers, *numbers_between(series.first[at], series.last[at])})
    if (counted := found & ~known).any():
        notes.append(
            Inferred(
                "numbered-by-nesting",
                f"Frames were numbered by the order in which they nest: {_some(series.first[counted])}.",
            )
        )
    if series.parallel:
        notes.append(
            Inferred(
                "parallel-body-counted",
                "The fullest frame stands for frames {:g} to {:g}, by the count.".format(*series.parallel),
            )
        )
    if (doubtful := series.doubtful & found).any():
        warnings.append(
            Caution(
                "counted-numbers-doubtful",
                f"The numbers of frames {_some(series.first[doubtful])} were counted, and the shape does not confirm "
                "them. Check them, and write them on the drawing.",
            )
        )
    return [
        (path[at], series.last[:at][found[:at]][-1], series.first[at:][found[at:]][0]) for at in np.flatnonzero(~found)
    ]


def _some(numbers: Array) -> str:
    return ", ".join(f"{number:g}" for number in numbers[:40]) + (", ..." if len(numbers) > 40 else "")
