"""Where along the ship a body plan's frames stand."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.frame_shapes import nested, shape_of, side_of
from loftsman.formats.drawings.numbering.frame_counting import Numbered, count_on
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, landmark
from loftsman.formats.options import HullOptions, Position
from loftsman.geometry.section import Section

_GIVE_POSITIONS = "list their x in metres as `positions` in a job file"


@dataclass
class Placed:
    """Sections whose x grows with their numbers, and the frames that are known only to lie between two values of it."""

    sections: list[Section]
    between: list[tuple[Joined, float, float]] = field(default_factory=list)
    from_the_bow: bool = False


def placed(frames: list[Numbered], options: HullOptions, notes: list[Note], warnings: list[Caution]) -> Placed:
    if isinstance(options.positions, tuple):
        return Placed(_by_list(frames, options.positions, notes, warnings))
    table = _table(frames, options.positions or {})
    # A frame that is placed by its name needs a number only if the others are placed from it.
    scaled = options.frame_spacing is not None or sum(bool(frame.numbers) for frame in table) > 1
    named = {frame: x for frame, x in table.items() if not frame.numbers and (scaled or len(table) == len(frames))}
    rest = [frame for frame in frames if frame not in named]
    sections = [_section(f, x, (f.names or [""])[0]) for f, own in named.items() for x in np.atleast_1d(own)]
    if not rest:
        return Placed(sections)
    if not any(frame.numbers for frame in rest):
        _number_by_nesting(rest, options, warnings)
    unplaced = count_on(rest, notes, warnings)
    anchors = {
        number: x
        for frame, own in table.items()
        if frame not in named
        for number, x in zip(frame.numbers[:1] + frame.numbers[-1:], np.atleast_1d(own))
    }
    anchors.update({own[0]: x for name, x in (options.positions or {}).items() if (own := _one_number(name, x))})
    for frame in rest:
        sections += [
            _section(frame, x, f"{number:g}") for number, x in zip(frame.numbers, _x(frame.numbers, anchors, options))
        ]
    bounds = [(frame.curve, _x([low, high], anchors, options)) for frame, low, high in unplaced]
    between = [(curve, x[0], x[1]) for curve, x in bounds]
    ends = {landmark(name): frame.numbers[0] for frame in rest if frame.numbers for name in frame.names}
    middle = np.median([number for frame in rest for number in frame.numbers])
    backwards = ends.get("FP", middle) < middle or ends.get("AP", middle) > middle
    return Placed(sections, between, bool(backwards and not anchors))


def _section(frame: Numbered, x: float, name: str) -> Section:
    return Section(float(x), frame.curve.points[:, :2], name)


def _one_number(name: str, x: Position) -> list[float]:
    return frame_numbers(name, signed=True)[:1] if np.ndim(x) == 0 else []


def _table(frames: list[Numbered], positions: dict[str, Position]) -> dict[Numbered, Position]:
    """The frames that a table names by a label or a layer. A number that is not written may yet be counted."""

    def key(name: str) -> str:
        return landmark(name) or name.strip().casefold()

    table = {}
    seen: dict[object, str] = {}
    for name, x in positions.items():
        numbers = frame_numbers(name, signed=True)
        first = seen.setdefault(tuple(numbers) or key(name), name)
        if positions[first] != x:
            raise InputError(f"`positions` gives one frame two places, as {first!r} and {name!r}", "Remove one")
        own = [frame for frame in frames if key(name) in map(key, frame.names) or numbers == frame.numbers != []]
        if not own and not _one_number(name, x):
            names = quoted_names(name for frame in frames for name in frame.names)
            raise InputError(f"`positions` names {name!r}, which is on no frame", f"Use a number, or one of {names}")
        if np.ndim(x) and not all(len(frame.numbers) > 1 for frame in own):
            for frame in own:
                frame.numbers = []
        table.update(dict.fromkeys(own, x))
    return table


def _x(numbers: list[float], anchors: dict[float, Position], options: HullOptions) -> Array:
    """Frames that a table leaves out are at their spacing, or else evenly between those that it gives."""
    if options.frame_spacing is not None or not anchors:
        return np.array([anchors.get(number, x) for number, x in zip(numbers, options.frame_x(np.array(numbers)))])
    known, x = np.array(sorted(anchors.items())).T
    if not ((np.diff(x) > 0).all() or (np.diff(x) < 0).all()):
        raise InputError("`positions` are not in the order of the frames' numbers", "Correct them")
    if outside := [number for number in numbers if not known[0] <= number <= known[-1]]:
        raise InputError(f"`positions` does not reach frame {outside[0]:g}", "Add it, or give --frame-spacing as well")
    return np.interp(numbers, known, x).round(9)


def _by_list(
    frames: list[Numbered], positions: tuple[Position, ...], notes: list[Note], warnings: list[Caution]
) -> list[Section]:
    """One entry for each number, or for each drawn frame."""
    if sum(bool(frame.numbers) for frame in frames) > 1 and not count_on(frames, notes, warnings):
        numbers = sorted({number for frame in frames for number in frame.numbers})
        if len(numbers) == len(positions) and not any(map(np.ndim, positions)):
            x = dict(zip(numbers, np.array(positions).tolist()))
            return [_section(frame, x[number], f"{number:g}") for frame in frames for number in frame.numbers]
        order = sorted(frames, key=lambda frame: frame.numbers)
    else:
        order = _nesting(frames)
        notes.append(
            Inferred("positions-by-nesting", "The positions were given to the frames in the order in which they nest.")
        )
    if len(order) != len(positions):
        raise InputError(
            f"`positions` lists {len(positions)} places for {len(order)} frames",
            "Give one for each drawn frame, and a pair such as [22, 38] for one that stands for a parallel body",
        )
    sections = []
    for frame, own in zip(order, positions):
        ends, numbers = np.atleast_1d(own), frame.numbers
        if len(numbers) > 1 and len(ends) == 2:
            x_each = np.interp(numbers, [numbers[0], numbers[-1]], ends)
            sections += [_section(frame, x, f"{number:g}") for number, x in zip(numbers, x_each)]
        elif len(numbers) > 1:
            raise InputError(f"frames {numbers[0]:g} to {numbers[-1]:g} have one position", "Give a pair, as [22, 38]")
        else:
            sections += [_section(frame, x, f"{numbers[0]:g}" if numbers and len(ends) == 1 else "") for x in ends]
    return sections


def _nesting(frames: list[Numbered]) -> list[Numbered]:
    """From aft: outwards through the frames on the left, and inwards through those on the right."""
    order = []
    for left in (True, False):
        body = [frame for frame in frames if (side_of(frame.curve.points) < 0) == left]
        inwards = nested(np.array([shape_of(frame.curve.points) for frame in body])) if body else []
        if inwards is None:
            raise InputError("its frames have no numbers, and do not nest in a clear order", HOW_TO_LABEL)
        order += [body[k] for k in inwards[:: -1 if left else 1]]
    return order


def _number_by_nesting(frames: list[Numbered], options: HullOptions, warnings: list[Caution]) -> None:
    """Between two bodies there may be a parallel body of any length, which nothing in the drawing would show."""
    sides = {side_of(frame.curve.points) for frame in frames}
    on_keel = all(np.abs(f.curve.points[:, 0]).min() < 0.05 * np.ptp(f.curve.points, axis=0).max() for f in frames)
    single = all(frame.curve.copies == 1 for frame in frames)
    if options.frame_spacing is None or len(sides) > 1 or len(frames) < 3 or not (on_keel and single):
        raise InputError(
            "its frames have no numbers and no positions along the ship", f"{HOW_TO_LABEL}, or {_GIVE_POSITIONS}"
        )
    for number, frame in enumerate(_nesting(frames)):
        frame.numbers = [float(number)]
    warnings.append(
        Caution(
            "frames-unnumbered",
            f"The frames have no numbers. They were taken as one {'aft' if sides == {-1} else 'fore'} body, evenly spaced "
            f"in the order in which they nest. If that is not so, number them or {_GIVE_POSITIONS}.",
        )
    )
