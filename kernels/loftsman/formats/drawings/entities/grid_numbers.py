"""Telling the numbers that may be the frames' from those of the grid and of other views."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.plan_lines import RuledLines
from loftsman.formats.frame_numbers import landmark

# A frame's number may stand outside the frames' box by this share of the box's longer side.
_FARTHEST_OUTSIDE = 0.2
# A line of the grid is longer than this share of the box, in its own direction.
_SHORTEST_GRID_LINE = 0.15
# A number may stand beyond the end of its line by so many of its heights, and this share of the box as well.
_BEYOND_IN_HEIGHTS = 8
_BEYOND_IN_BOXES = 0.1
# In text heights: how far to one side of its line a number may stand, and by how much that may differ within a row.
_FARTHEST_BESIDE = 2
_SAME_OFFSET = 0.05
# In text heights: how well the numbers of level lines, and those of upright lines, line up. The first are in a
# column, where they may end in line and so begin at different places.
_IN_A_COLUMN = 3
_IN_A_ROW = 0.1
# A row numbers at least so many lines. Inside the box it takes more, as frames' numbers may be in line by chance.
_FEWEST_LINES_OUTSIDE = 2
_FEWEST_LINES_INSIDE = 3
# At least this share of a row's numbers must be set alike beside their lines.
_SHARE_SET_ALIKE = 0.8
# The offset from a line that a number is nowhere near.
_FAR = 1e30


def texts_near(box: Array, texts: list[Text]) -> list[Text]:
    """The texts in the frames' box, or not far outside it."""
    places = np.array([text.position[:2] for text in texts]).reshape(-1, 2)
    beyond = np.abs(places - np.clip(places, *box)).max(axis=1)
    are_near = beyond < _FARTHEST_OUTSIDE * np.ptp(box, axis=0).max()
    return [text for text, is_near in zip(texts, are_near) if is_near]


def without_grid_numbers(texts: list[Text], lines: RuledLines, box: Array) -> list[Text]:
    """The texts less the numbers of waterlines, buttocks and a profile's stations.

    Those stand in a row, and each is set beside its own line in the same way. A name such as AP is always kept.
    """
    if len(texts) < 2:
        return texts
    places = np.array([text.position[:2] for text in texts])
    heights = np.array([text.height for text in texts])
    on_grid = _number_lines(places, heights, lines.level, 0, box) | _number_lines(
        places, heights, lines.upright, 1, box
    )
    return [text for text, is_grid in zip(texts, on_grid) if not is_grid or landmark(text.text)]


def _number_lines(places: Array, heights: Array, lines: Array, along: int, box: Array) -> Array:
    """Which texts are the numbers of these lines, which run along the axis `along`."""
    on_grid = np.zeros(len(places), dtype=bool)
    extent = np.ptp(box[:, along])
    lines = lines[lines[:, 2] - lines[:, 1] > _SHORTEST_GRID_LINE * extent]
    if len(lines) < 2:
        return on_grid
    line_at, offsets = _nearest_lines(places, heights, lines, along, extent)
    outside = ((places < box[0]) | (places > box[1])).any(axis=1)
    alignment = _IN_A_ROW if along else _IN_A_COLUMN
    for k in np.flatnonzero(np.abs(offsets) < _FARTHEST_BESIDE * heights).tolist():
        in_row = np.abs(places[:, along] - places[k, along]) < alignment * heights[k]
        in_row &= np.isclose(heights, heights[k])
        set_alike = in_row & (np.abs(offsets - offsets[k]) < _SAME_OFFSET * heights[k])
        fewest = _FEWEST_LINES_OUTSIDE if outside[k] else _FEWEST_LINES_INSIDE
        on_grid[k] = len(set(line_at[set_alike])) >= fewest and set_alike.sum() >= _SHARE_SET_ALIKE * in_row.sum()
    return on_grid


def _nearest_lines(places: Array, heights: Array, lines: Array, along: int, extent: float) -> tuple[Array, Array]:
    """For each text, where its nearest line stands, to the millimetre, and the text's signed offset from that line."""
    stands, starts, stops = lines.T
    line_at, offsets = np.zeros((2, len(places)))
    for k, (place, height) in enumerate(zip(places, heights)):
        beyond = np.abs(np.clip(place[along], starts, stops) - place[along])
        in_reach = beyond < _BEYOND_IN_HEIGHTS * height + _BEYOND_IN_BOXES * extent
        from_each = np.where(in_reach, place[1 - along] - stands, _FAR)
        nearest = np.abs(from_each).argmin()
        line_at[k] = stands[nearest].round(3)
        offsets[k] = from_each[nearest]
    return line_at, offsets
