"""Where a body plan's centreline and baseline are on its sheet."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, distances_along
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.joining import GAP
from loftsman.formats.drawings.entities.plan_lines import Lines, baseline_marks, is_square, waterline_marks
from loftsman.formats.drawings.finding.plan import Plan
from loftsman.formats.drawings.finding.plan_frames import HALF_SIDING
from loftsman.formats.drawings.frame_shapes import twins

_WIDEST_HALF = 35.0


def centreline(
    plan: Plan, plain: list[Curve], lines: Lines, metres: float, notes: list[Note], warnings: list[Caution]
) -> float:
    """`plain` curves are on a layer of frames. Their centreline is at zero unless they show that it is not."""
    if abs(plan.centre) < (2 * GAP if plain else 1e-9):
        return 0.0
    if plain and _share(plan, plain) < 0.2:
        return 0.0
    (left, low), (right, high) = plan.box
    size, count = max(right - left, high - low), len(plan.placed())
    feet = sum(np.abs(curve.points[[0, -1], 0] - plan.centre).min() < GAP for curve in plain)
    breadths = [max((frame.points[:, 0].max() for frame in half.frames), default=0) for half in plan.halves]
    two_bodies = feet > 0.7 * count and min(breadths) > 0.6 * max(breadths) and count > 3
    at, starts, stops = lines.upright.T
    uprights = at[(starts < low + GAP) & (stops > high - GAP)]
    # A line there is as likely a buttock if zero has one too.
    drawn = feet > 0.7 * count and (np.abs(uprights - plan.centre) < GAP).any() and (np.abs(uprights) > GAP).all()
    # A plate, a block or a catamaran's hull lies to one side of zero, and no farther off than a ship is wide.
    clear_of_zero = -HALF_SIDING * size < max(left, -right) < _WIDEST_HALF
    in_doubt, place = plain and clear_of_zero and not plan.marked, f"x = {plan.centre / metres:.10g}"
    if in_doubt and two_bodies and len(twins(plan.placed(), plan.centre)) > 0.3 * count:
        raise InputError(
            f"the centreline seems to be at {place}, unless these are the frames of a catamaran or a plate",
            "Give it as `centreline` in a job file",
        )
    if in_doubt and not (two_bodies or drawn):
        if abs(plan.centre) > HALF_SIDING * size and feet > max(2, 0.7 * count) and 2 * count > min(len(plain), 10):
            warnings.append(
                Caution(
                    "centreline-uncertain",
                    f"The frames all begin on the line {place}, but the centreline was taken at x = 0. "
                    "If that line is the centreline, give it as `centreline` in a job file.",
                )
            )
        return 0.0
    how = "it is marked" if plan.marked else "the frames begin"
    notes.append(Inferred("sheet-centreline-found", f"The centreline is at {place} of the drawing, where {how}."))
    return plan.centre


def _share(plan: Plan, curves: list[Curve]) -> float:
    """How much of what is drawn there its frames are. A few pieces may meet on any line by chance."""
    inside = [own.points for own in curves if ((own.points >= plan.box[0]) & (own.points <= plan.box[1])).all(1).any()]
    drawn = sum(distances_along(points)[-1] for points in inside if not is_square(points))
    return float(sum(distances_along(frame.points)[-1] for frame in plan.placed()) / (drawn + GAP))


def baseline(
    box: Array, at_origin: bool, plain: bool, lines: Lines, texts: list[Text]
) -> tuple[float, str | None, bool]:
    """Its height on the sheet, the reason for it unless it is the plain form's zero, and whether that is sure."""
    (left, keel), (right, deck) = box
    depth, width = deck - keel, right - left
    heights, starts, stops = lines.level.T
    levels = heights[np.minimum(stops, right) - np.maximum(starts, left) > 0.4 * width]

    def marked_level(mark: Text) -> float | None:
        """A text stands on its line or just above it."""
        x, y = mark.position[:2]
        own = heights[
            (np.abs(y - 0.4 * mark.height - heights) < 2 * mark.height)
            & (np.abs(np.clip(x, starts, stops) - x) < 15 * mark.height + 0.1 * width)
            & np.isin(heights, levels)
            & (np.abs(heights - (keel + deck) / 2) < 1.2 * depth)
        ]
        return float(own[np.abs(own - y).argmin()]) if len(own) else None

    marked = [level for mark in baseline_marks(texts) if (level := marked_level(mark)) is not None]
    if marked and np.ptp(marked) < GAP:
        return (marked[0], "where it is marked", True) if abs(marked[0]) > GAP else (0.0, None, True)
    if at_origin and plain:
        return 0.0, None, True
    waterlines = {level: number for mark, number in waterline_marks(texts) if (level := marked_level(mark)) is not None}
    if len(set(waterlines.values())) > 1:
        at, numbers = np.array(list(waterlines.items())).T
        slope, zero = np.polyfit(numbers, at, 1)
        if slope > 0 and np.abs(zero + slope * numbers - at).max() < 2 * GAP and abs(zero - keel) < 0.3 * depth:
            return round(float(zero), 9), "from which the waterlines are numbered", True
    on_a_line = (np.abs(levels - keel) < GAP).any()
    if at_origin and (abs(keel) < GAP or (abs(keel) < 0.3 * depth and (not on_a_line or (np.abs(levels) < GAP).any()))):
        return 0.0, None, True
    below = levels[(levels < keel) & (levels > keel - 0.3 * depth)]
    if on_a_line or not len(below):
        return float(keel), "at the frames' lowest point", True
    return float(below.max()), "on the first line below the frames", False
