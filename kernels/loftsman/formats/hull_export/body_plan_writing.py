"""A hull as a body plan in DXF, in millimetres. Each frame has its x as its elevation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace

from loftsman._arrays import Array, as_linestring, evenly_along, length
from loftsman._messages import Note
from loftsman.formats.hull_export.written_frames import written_frames
from loftsman.geometry.hull import Hull
from loftsman.geometry.section import Section
from loftsman.plates.straking.pattern.drawn import at_one_x, is_lengthwise

# Each with its AutoCAD colour number.
LAYERS = {"FRAMES": 7, "NUMBERS": 3, "SEAMS": 1, "BUTTS": 6, "CENTRELINE": 4, "BASELINE": 4}
_MILLIMETRES = 1000.0
# As shares of the plan's size: the height of a number, how far the axes run past the frames, and the opening view.
_TEXT_HEIGHT = 0.006
_OVERRUN = 0.04
_VIEW_HEIGHT = 1.1
# Frames within this share of the greatest area are the parallel body. The plan changes sides at the middle one.
_AS_FULL = 1e-4
# In metres. A point this near to that frame is on it.
_AT_MIDSHIP = 1e-6
# So many places along a frame are tried for its number.
_LABEL_PLACES = 60
# In text heights: the width and the height that a number needs, and the clearance from other frames that is enough.
_LABEL_SIZE = [3, 1.3]
_AMPLE_CLEARANCE = 2
# In the same. It is added to every clearance, so that numbers keep apart even on frames that coincide.
_LEAST_CLEARANCE = 0.1
# A note lists no more places than this.
_MOST_LISTED = 12


def write_body_plan(hull: Hull, path: Path, spacing: float | None = None) -> list[Note]:
    """The aft body is on the left, and the baseline at y = 0. With a `spacing`, frames stand at multiples of it."""
    notes: list[Note] = []
    frames = written_frames(hull, spacing, notes)
    baseline = hull.baseline
    notes.append(
        Note(
            "body-plan-written",
            "In millimetres, with each frame's x as its elevation. Heights are above the baseline, "
            f"which is at z = {baseline:g} m on the hull.",
        )
    )
    midship = _midship_x(frames)
    curves = [
        _in_plan(np.insert(frame.points, 0, frame.x, axis=1), 1 if frame.x >= midship else -1, baseline)
        for frame in frames
    ]
    low, high = np.vstack(curves).min(axis=0), np.vstack(curves).max(axis=0)
    size = (high - low)[:2].max()
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$MEASUREMENT"] = 1
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    _draw_frames(space, frames, curves, _TEXT_HEIGHT * size)
    for seam in _drawable(hull.seams, is_lengthwise, "Seams that do not run along the hull", notes):
        for side, part in _either_side(seam, midship):
            space.add_polyline3d(_in_plan(part, side, baseline).tolist(), dxfattribs={"layer": "SEAMS"})
    for butt in _drawable(hull.butts, at_one_x, "Butts that are not transverse", notes):
        side = 1 if butt[:, 0].mean() > midship - _AT_MIDSHIP else -1
        space.add_polyline3d(_in_plan(butt, side, baseline).tolist(), dxfattribs={"layer": "BUTTS"})
    low = np.minimum(low, 0) - _OVERRUN * size
    high = high + _OVERRUN * size
    space.add_line((0, low[1]), (0, high[1]), dxfattribs={"layer": "CENTRELINE"})
    space.add_line((low[0], 0), (high[0], 0), dxfattribs={"layer": "BASELINE"})
    space.reset_extents(low, high)
    document.set_modelspace_vport(_VIEW_HEIGHT * size, (low + high)[:2] / 2)
    document.saveas(path)
    return notes


def _midship_x(frames: list[Section]) -> float:
    """The x of the middle one of the fullest frames."""
    outlines = [frame.points.T for frame in frames]
    areas = np.array([(y[1:] + y[:-1]) @ np.diff(z) for y, z in outlines])
    fullest = np.flatnonzero(areas >= areas.max() - _AS_FULL * abs(areas.max()))
    return frames[int(fullest[len(fullest) // 2])].x


def _in_plan(points: Array, side: float, baseline: float) -> Array:
    """From (x, y, z) on the ship to a signed half-breadth, a height and an elevation, in millimetres."""
    from_baseline = points[:, [1, 2, 0]] - [0, baseline, 0]
    # Adding zero turns −0 into 0.
    return np.round(from_baseline * [side, 1, 1] * _MILLIMETRES, 4) + 0.0


def _draw_frames(space: Modelspace, frames: list[Section], curves: list[Array], text_height: float) -> None:
    """Each frame's curve, with its number on it."""
    for frame, curve, place in zip(frames, curves, _label_places(curves, text_height)):
        elevation = curve[0, 2]
        # A frame that is only a point is drawn as a line of no length.
        points = curve[:, :2] if len(curve) > 1 else curve[[0, 0], :2]
        space.add_lwpolyline(points.tolist(), "xy", dxfattribs={"layer": "FRAMES", "elevation": elevation})
        text = space.add_text(frame.name, height=round(text_height, 3), dxfattribs={"layer": "NUMBERS"})
        text.set_placement((*place, elevation), align=TextEntityAlignment.MIDDLE_CENTER)


def _drawable(welds: Sequence[Array], fits: Callable[[Array], bool], others: str, notes: list[Note]) -> list[Array]:
    """The welds that pass the test. `others` names the rest in a note.

    A model's lines may run any way, and a body plan that had them all could not be plated.
    """
    if places := sorted({round(float(weld[:, 0].mean()), 2) for weld in welds if not fits(weld)}):
        where = ", ".join(f"{x:g}" for x in places[:_MOST_LISTED])
        if len(places) > _MOST_LISTED:
            where += ", ..."
        words = f"{others} were left out, as a body plan cannot have them: near x = {where} m."
        notes.append(Note("oblique-welds-unwritten", words))
    return [weld for weld in welds if fits(weld)]


def _either_side(line: Array, midship: float) -> list[tuple[int, Array]]:
    """A line's parts in the aft body and in the fore body, each with its side. They share the point between them."""
    offsets = line[:, 0] - midship
    if offsets.min() > -_AT_MIDSHIP:
        return [(1, line)]
    if offsets.max() < _AT_MIDSHIP:
        return [(-1, line)]
    k = int(np.flatnonzero(np.diff(offsets > 0))[0])
    crossing = line[k] + (line[k + 1] - line[k]) * offsets[k] / (offsets[k] - offsets[k + 1])

    def off_midship(points: Array) -> Array:
        return points[np.abs(points[:, 0] - midship) > _AT_MIDSHIP]

    first = np.vstack([off_midship(line[: k + 1]), crossing])
    rest = np.vstack([crossing, off_midship(line[k + 1 :])])
    return [(1 if offsets[k] > 0 else -1, first), *_either_side(rest, midship)]


def _label_places(curves: list[Array], height: float) -> list[list[float]]:
    """On each frame, where it stands clearest of its neighbours and of the numbers already placed."""
    lines = [as_linestring(curve[:, :2]) for curve in curves]
    # The first row is far from everything, so that there is always a nearest number.
    placed = np.full((1, 2), np.inf)
    for k, curve in enumerate(curves):
        trials = evenly_along(curve[:, :2], _LABEL_PLACES + 2)[1:-1]
        neighbours = lines[max(k - 1, 0) : k] + lines[k + 1 : k + 2]
        from_frames = shapely.distance(np.array(neighbours)[:, None], shapely.points(trials)).min(axis=0)
        clearance = np.minimum(from_frames, _AMPLE_CLEARANCE * height) + _LEAST_CLEARANCE * height
        from_numbers = length((trials[:, None] - placed) / _LABEL_SIZE).min(axis=1)
        room = np.minimum(from_numbers, height)
        placed = np.vstack([placed, trials[(room * clearance).argmax()]])
    return placed[1:].round(3).tolist()
