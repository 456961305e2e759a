"""A hull as a body plan in DXF, in millimetres. Each frame has its x as its elevation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment

from loftsman._arrays import Array, as_linestring, evenly_along, length
from loftsman._messages import Note
from loftsman.formats.hull_export.written_frames import written_frames
from loftsman.geometry.hull import Hull
from loftsman.plates.straking.pattern.drawn import at_one_x, is_lengthwise

# Each with its AutoCAD colour number.
LAYERS = {"FRAMES": 7, "NUMBERS": 3, "SEAMS": 1, "BUTTS": 6, "CENTRELINE": 4, "BASELINE": 4}
_MILLIMETRES = 1000.0
# As shares of the plan's size.
_TEXT_HEIGHT, _OVERRUN = 0.006, 0.04
_LABEL_PLACES = 60
_MOST_LISTED = 12


def write_body_plan(hull: Hull, path: Path, spacing: float | None = None) -> list[Note]:
    """The aft body is on the left, and the baseline at y = 0. With a `spacing`, frames stand at multiples of it."""
    notes: list[Note] = []
    frames = written_frames(hull, spacing, notes)
    baseline = hull.baseline
    notes.append(
        Note(
            "body-plan-written",
            f"In millimetres, with each frame's x as its elevation. Heights are above the baseline, "
            f"which is at z = {baseline:g} m on the hull.",
        )
    )
    areas = np.array([(f.points[1:, 0] + f.points[:-1, 0]) @ np.diff(f.points[:, 1]) for f in frames])
    fullest = np.flatnonzero(areas >= areas.max() - 1e-4 * abs(areas.max()))
    midship = frames[fullest[len(fullest) // 2]].x

    def in_plan(points: Array, side: float) -> Array:
        """From (x, y, z) on the ship."""
        return np.round((points[:, [1, 2, 0]] - [0, baseline, 0]) * [side, 1, 1] * _MILLIMETRES, 4) + 0.0

    curves = [in_plan(np.insert(f.points, 0, f.x, axis=1), 1 if f.x >= midship else -1) for f in frames]
    low, high = np.vstack(curves).min(axis=0), np.vstack(curves).max(axis=0)
    size = (high - low)[:2].max()
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$MEASUREMENT"] = 1
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    for frame, curve, place in zip(frames, curves, _label_places(curves, _TEXT_HEIGHT * size)):
        points = curve[:, :2] if len(curve) > 1 else curve[[0, 0], :2]
        space.add_lwpolyline(points.tolist(), "xy", dxfattribs={"layer": "FRAMES", "elevation": curve[0, 2]})
        text = space.add_text(frame.name, height=round(_TEXT_HEIGHT * size, 3), dxfattribs={"layer": "NUMBERS"})
        text.set_placement((*place, curve[0, 2]), align=TextEntityAlignment.MIDDLE_CENTER)
    for seam in _usable(hull.seams, is_lengthwise, "Seams that do not run along the hull", notes):
        for side, part in _either_side(seam, midship):
            space.add_polyline3d(in_plan(part, side).tolist(), dxfattribs={"layer": "SEAMS"})
    for butt in _usable(hull.butts, at_one_x, "Butts that are not transverse", notes):
        side = 1 if butt[:, 0].mean() > midship - 1e-6 else -1
        space.add_polyline3d(in_plan(butt, side).tolist(), dxfattribs={"layer": "BUTTS"})
    low, high = np.minimum(low, 0) - _OVERRUN * size, high + _OVERRUN * size
    space.add_line((0, low[1]), (0, high[1]), dxfattribs={"layer": "CENTRELINE"})
    space.add_line((low[0], 0), (high[0], 0), dxfattribs={"layer": "BASELINE"})
    space.reset_extents(low, high)
    document.set_modelspace_vport(1.1 * size, (low + high)[:2] / 2)
    document.saveas(path)
    return notes


def _usable(lines: Sequence[Array], fits: Callable[[Array], bool], others: str, notes: list[Note]) -> list[Array]:
    """A model's lines may run any way, and a body plan that had them all could not be plated."""
    if places := sorted({round(float(line[:, 0].mean()), 2) for line in lines if not fits(line)}):
        where = ", ".join(f"{x:g}" for x in places[:_MOST_LISTED]) + ", ..." * (len(places) > _MOST_LISTED)
        notes.append(
            Note(
                "oblique-welds-unwritten",
                f"{others} were left out, as a body plan cannot have them: near x = {where} m.",
            )
        )
    return [line for line in lines if fits(line)]


def _either_side(line: Array, midship: float) -> list[tuple[int, Array]]:
    """A line's parts in the aft body and in the fore body, which share the point where it passes between them."""
    offsets = line[:, 0] - midship
    if offsets.min() > -1e-6 or offsets.max() < 1e-6:
        return [(1 if offsets.min() > -1e-6 else -1, line)]
    k = int(np.flatnonzero(np.diff(offsets > 0))[0])
    crossing = line[k] + (line[k + 1] - line[k]) * offsets[k] / (offsets[k] - offsets[k + 1])
    before, after = line[: k + 1], line[k + 1 :]
    parts = [before[np.abs(before[:, 0] - midship) > 1e-6], after[np.abs(after[:, 0] - midship) > 1e-6]]
    first, rest = np.vstack([parts[0], crossing]), np.vstack([crossing, parts[1]])
    return [(1 if offsets[k] > 0 else -1, first), *_either_side(rest, midship)]


def _label_places(curves: list[Array], height: float) -> list[list[float]]:
    """On each frame, where it stands clearest of its neighbours and of the numbers already placed."""
    lines = [as_linestring(curve[:, :2]) for curve in curves]
    placed = np.full((1, 2), np.inf)
    for k, curve in enumerate(curves):
        trials = evenly_along(curve[:, :2], _LABEL_PLACES + 2)[1:-1]
        beside = lines[max(k - 1, 0) : k] + lines[k + 1 : k + 2]
        clear = shapely.distance(np.array(beside)[:, None], shapely.points(trials)).min(axis=0)
        room = np.minimum(length((trials[:, None] - placed) / [3, 1.3]).min(axis=1), height)
        placed = np.vstack([placed, trials[(room * (np.minimum(clear, 2 * height) + 0.1 * height)).argmax()]])
    return placed[1:].round(3).tolist()
