"""Where a body plan's baseline is on its sheet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import GAP
from loftsman.formats.drawings.entities.plan_lines import RuledLines, baseline_marks, waterline_marks

# A baseline or a waterline runs across more than this share of the frames' width.
_LEAST_WIDTH_CROSSED = 0.4
# As a share of the frames' depth, the farthest that an unmarked baseline may be from their lowest point.
_FARTHEST_FROM_KEEL = 0.3
# A mark stands on its line or just above it. In its own heights: how far above it is expected, and the leeway.
_MARK_ABOVE = 0.4
_MARK_LEEWAY = 2
# A mark may stand beyond the end of its line by so many of its heights, and this share of the frames' width as well.
_BEYOND_IN_HEIGHTS = 15
_BEYOND_IN_WIDTHS = 0.1
# In depths of the frames. A marked line that is farther than this from their mid-height belongs to another view.
_FARTHEST_MARKED_LINE = 1.2
# In metres. Numbered waterlines must lie this near to where their numbers put them.
_WATERLINE_SCATTER = 2 * GAP


class Baseline(NamedTuple):
    """The baseline's y on the sheet, in metres.

    Attributes:
        reason: The words that tell the user why it is there. The sheet's own zero needs none.
        sure: False if the user should be warned.
    """

    height: float
    reason: str | None = None
    sure: bool = True


def find_baseline(box: Array, at_origin: bool, named: bool, lines: RuledLines, texts: list[Text]) -> Baseline:
    """The baseline by the best evidence: a mark, the plain form, numbered waterlines, and last the keel.

    Args:
        box: Round the frames, on the sheet.
        at_origin: Whether the centreline is at the sheet's zero, so that the baseline is likely to be too.
        named: Whether the frames are on a layer that is named for them.
    """
    grid = _Levels(box, lines)
    marked = [level for level in map(grid.marked_by, baseline_marks(texts)) if level is not None]
    if marked and np.ptp(marked) < GAP:
        return Baseline(marked[0], "where it is marked") if abs(marked[0]) > GAP else Baseline(0.0)
    if at_origin and named:
        return Baseline(0.0)
    zero = _zero_waterline(grid, texts)
    if zero is not None:
        return Baseline(zero, "from which the waterlines are numbered")
    keel, reach = grid.keel, _FARTHEST_FROM_KEEL * grid.depth
    keel_on_line = grid.has_line_at(keel)
    zero_is_likely = abs(keel) < reach and (not keel_on_line or grid.has_line_at(0.0))
    if at_origin and (abs(keel) < GAP or zero_is_likely):
        return Baseline(0.0)
    below = grid.crossing[(grid.crossing < keel) & (grid.crossing > keel - reach)]
    if keel_on_line or not len(below):
        return Baseline(float(keel), "at the frames' lowest point")
    return Baseline(float(below.max()), "on the first line below the frames", sure=False)


class _Levels:
    """The level lines of a sheet. `crossing` holds the heights of those that run across the frames' width."""

    def __init__(self, box: Array, lines: RuledLines) -> None:
        (left, self.keel), (right, self.deck) = box
        self.depth = self.deck - self.keel
        self.width = right - left
        self.heights, self.starts, self.stops = lines.level.T
        overlaps = np.minimum(self.stops, right) - np.maximum(self.starts, left)
        self.crossing = self.heights[overlaps > _LEAST_WIDTH_CROSSED * self.width]

    def has_line_at(self, height: float) -> bool:
        return bool((np.abs(self.crossing - height) < GAP).any())

    def marked_by(self, mark: Text) -> float | None:
        """The height of the line that a text stands on, if that line belongs to this body plan."""
        x, y = mark.position[:2]
        under_mark = np.abs(y - _MARK_ABOVE * mark.height - self.heights) < _MARK_LEEWAY * mark.height
        beyond_end = np.abs(np.clip(x, self.starts, self.stops) - x)
        in_reach = beyond_end < _BEYOND_IN_HEIGHTS * mark.height + _BEYOND_IN_WIDTHS * self.width
        in_view = np.abs(self.heights - (self.keel + self.deck) / 2) < _FARTHEST_MARKED_LINE * self.depth
        possible = self.heights[under_mark & in_reach & np.isin(self.heights, self.crossing) & in_view]
        return float(possible[np.abs(possible - y).argmin()]) if len(possible) else None


def _zero_waterline(grid: _Levels, texts: list[Text]) -> float | None:
    """Where waterline 0 would be, if the marked waterlines rise in step with their numbers from near the keel."""
    waterlines = {}
    for mark, number in waterline_marks(texts):
        level = grid.marked_by(mark)
        if level is not None:
            waterlines[level] = number
    if len(set(waterlines.values())) < 2:
        return None
    levels, numbers = np.array(list(waterlines.items())).T
    slope, zero = np.polyfit(numbers, levels, 1)
    in_step = slope > 0 and np.abs(zero + slope * numbers - levels).max() < _WATERLINE_SCATTER
    near_keel = abs(zero - grid.keel) < _FARTHEST_FROM_KEEL * grid.depth
    return round(float(zero), 9) if in_step and near_keel else None
