"""The frames that stand for a hull in a table or a body plan."""

from __future__ import annotations

import re

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring, evenly_along
from loftsman._messages import Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.thinning import thin_section
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS, is_simple
from loftsman.geometry.fairing.lengthwise import Runs, prediction_misses
from loftsman.geometry.hull import TOLERANCE, Hull
from loftsman.geometry.section import Section

_FEWEST_BAYS = 100
_ROUND = np.array([1, 2, 2.5, 5, 10])
# Per metre of the hull's length: how far a chord may sag, and how near to an end the last frame is.
_SAG, _INSET = 2e-6, 1e-5
# The same, for how far a frame may lie from where its neighbours put it before more are added.
_PREDICTED = 5e-5
_MOST_ADDED = 40
# In metres. Frames any closer would be one to a reader.
_CLOSEST = 0.0055


def written_frames(hull: Hull, spacing: float | None, notes: list[Note]) -> list[Section]:
    """From aft, with their knuckles marked: the frames that the hull was faired through, or else evenly spaced ones."""
    aft, fore = hull._ends
    sag = _SAG * (fore - aft)
    if spacing is None and hull._model is None:
        # A name may come from a user's file, and must not be a formula or a drawing code.
        numbered = all(re.fullmatch(r"-?\d{1,6}(\.\d{1,6})?", frame.name, re.ASCII) for frame in hull.frames)
        frames = [
            thin_section(hull.section(frame.x), frame.name if numbered else str(k), sag)
            for k, frame in enumerate(hull.frames)
        ]
        notes.append(
            Note(
                "drawn-frames-written",
                f"The hull's own {len(frames)} frames, numbered {frames[0].name} to {frames[-1].name}, "
                f"from x = {aft:g} to {fore:g} m.",
            )
        )
        return frames
    step = spacing or round_step((fore - aft) / _FEWEST_BAYS)

    def cut(number: float) -> Section:
        return thin_section(hull.section(float(np.clip(number * step, aft, fore))), f"{number:.9g}", sag)

    frames = [cut(number) for number in _numbers(aft, fore, step, _INSET * (fore - aft) * (hull._model is not None))]
    frames = _readable(frames, notes)
    for part in () if spacing else (2, 4):
        numbers = np.array([frame.x / step for frame in frames])
        halves = {np.round((numbers[k] + numbers[k + 1]) / 2 * part) / part for k in _unsettled(frames, fore - aft)}
        added = [cut(half) for half in halves if np.abs(numbers - half).min() * step > _CLOSEST]
        frames = sorted(frames + _readable(added, []), key=lambda frame: frame.x)
    notes.append(
        Note(
            "spaced-frames-written",
            f"{len(frames)} frames numbered {frames[0].name} to {frames[-1].name}, at a spacing of {step:g} m, with "
            f"fractions at the ends{'' if spacing else ' and where the shape changes fast'}. Frame 0 is at x = 0.",
        )
    )
    return frames


def _readable(frames: list[Section], notes: list[Note]) -> list[Section]:
    """A frame is one open curve, which a cut through a hole or an appendage may not be."""
    sound = [len(frame.points) < 4 or is_simple(frame.points, TOLERANCE) for frame in frames]
    if faulty := [frame.name for frame, is_sound in zip(frames, sound) if not is_sound]:
        notes.append(
            Note(
                "broken-frames-unwritten",
                f"Frames that are not one simple curve were left out: {quoted_names(faulty)}.",
            )
        )
    return [frame for frame, is_sound in zip(frames, sound) if is_sound]


def _unsettled(frames: list[Section], extent: float) -> set[int]:
    """The bays beside the frames that their neighbours predict worst."""
    if len(frames) < 5:
        return set()
    x = np.array([frame.x for frame in frames])
    outlines = np.array([evenly_along(frame.points, 49) for frame in frames])
    inner, misses = prediction_misses(Runs(x, np.zeros(len(x) - 1, bool), np.zeros(len(x), bool)), outlines)
    gaps = np.array(
        [
            shapely.distance(as_linestring(frames[k].points), shapely.points(outlines[k] - miss)).max()
            for k, miss in zip(inner, misses)
        ]
    )
    # A coarse mesh is rough all over, and more frames would only draw its facets.
    least = max(_PREDICTED * extent, 3 * float(np.median(gaps)))
    worst = [k for k in np.argsort(-gaps)[:_MOST_ADDED] if gaps[k] > least]
    return {0, len(x) - 2} | {int(inner[k]) - side for k in worst for side in (0, 1)}


def round_step(most: float) -> float:
    """The greatest round figure that is no more than this."""
    steps = _ROUND * 10 ** np.floor(np.log10(most))
    return float(f"{steps[steps <= most * (1 + 1e-6)].max():g}")


def _numbers(aft: float, fore: float, spacing: float, inset: float) -> Array:
    if not 1 <= (fore - aft) / spacing <= MOST_SECTIONS - 3:
        raise InputError(
            f"frames {spacing:g} m apart do not suit a hull {fore - aft:g} m long",
            f"Give a spacing in metres that makes 2 to {MOST_SECTIONS} of them",
        )
    first, last = (
        np.ceil((aft + inset) / spacing * 1e3 - 1e-3) / 1e3,
        np.floor((fore - inset) / spacing * 1e3 + 1e-3) / 1e3,
    )
    whole = np.arange(np.ceil(first), np.floor(last) + 1)
    clear = max(_CLOSEST / spacing, 0.01)
    return np.concatenate([[first], whole[(whole > first + clear) & (whole < last - clear)], [last]]) + 0.0
