"""The shell expansion as a drawing, full size in millimetres."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.formats.shop.dxf_writer import ShopDrawing
from loftsman.geometry.hull import Frame
from loftsman.plates.part import Label, Mark

# The tallest text is the drawing's length over this, and a plate's smallest text is the tallest over this.
_LENGTH_IN_TEXTS, _TEXT_RANGE = 250, 20
# In heights of text: the step from one line to the next, and the least length of a plate that holds its words.
_LINE_PITCH, _WORDS_LENGTH = 1.4, 9
# In metres. An outline is drawn without the vertices that are this near to a straight line.
_STRAIGHTNESS = 1e-4


@dataclass(frozen=True, eq=False)
class ExpandedPlate:
    """Its outline and its marks on the expansion, and the lines of text to put in it."""

    outline: Array
    words: Sequence[str]
    marks: Sequence[Mark]


def expansion_dxf(
    title: str, plates: Sequence[ExpandedPlate], frames: Sequence[Frame], style: DxfStyle | None = None
) -> bytes:
    """The plates with their words and marks, over the frames. A mark that crosses many plates is named once."""
    drawing = ShopDrawing(style)
    points = np.vstack([plate.outline for plate in plates])
    aft, bottom = points.min(axis=0).tolist()
    fore, top = points.max(axis=0).tolist()
    tallest = (fore - aft) / _LENGTH_IN_TEXTS
    shapes = shapely.make_valid([shapely.polygons(plate.outline) for plate in plates])
    named = set()
    for plate, shape in zip(plates, shapes):
        _draw_plate(drawing, plate, shape, tallest)
        for mark in plate.marks:
            drawing.polyline("marks", mark.points)
            if mark.name not in named:
                named.add(mark.name)
                x, y = mark.points[:, 0].mean(), mark.points[:, 1].max() + 0.6 * tallest
                drawing.label("marks", Label(mark.name, x, y, 0.7 * tallest, 0.0))
    _draw_frames(drawing, frames, shapes, bottom, top, tallest)
    heading = f"{title}: SHELL EXPANSION, PORT SIDE FROM INSIDE. GIRTHS ARE TRUE ON THE FRAMES. NOT FOR CUTTING"
    drawing.label("text", Label(heading, (aft + fore) / 2, top + 4 * tallest, 1.5 * tallest, 0.0))
    return drawing.bytes()


def _draw_plate(drawing: ShopDrawing, plate: ExpandedPlate, shape: shapely.Geometry, tallest: float) -> None:
    """A plate's outline, and its words as large as there is room for."""
    edge = shapely.linestrings(plate.outline)
    drawing.polyline("net", shapely.get_coordinates(edge.simplify(_STRAIGHTNESS)), closed=True)
    centre = shape.centroid if shape.contains(shape.centroid) else shape.representative_point()
    by_height = 1.6 * edge.distance(centre) / (_LINE_PITCH * len(plate.words))
    by_length = np.ptp(plate.outline[:, 0]) / _WORDS_LENGTH
    # A plate that stands across the ship has no room in the expansion, but it still needs its name.
    size = max(min(tallest, by_height, by_length), tallest / _TEXT_RANGE)
    for line, words in enumerate(plate.words):
        drop = _LINE_PITCH * size * (line - (len(plate.words) - 1) / 2)
        drawing.label("text", Label(words, centre.x, centre.y - drop, size, 0.0))


def _draw_frames(
    drawing: ShopDrawing, frames: Sequence[Frame], shapes: Array, bottom: float, top: float, tallest: float
) -> None:
    """Each frame that crosses a plate, from below the drawing to the top of the plating, with its name under it."""
    size = min([tallest, *(0.7 * np.diff([frame.x for frame in frames]))])
    for frame in frames:
        upright = shapely.linestrings([[frame.x, bottom], [frame.x, top]])
        crossed = shapely.get_coordinates(shapely.intersection(shapes, upright))
        if len(crossed):
            drawing.polyline("frames", np.array([[frame.x, bottom - tallest], [frame.x, crossed[:, 1].max()]]))
            drawing.label("frames", Label(frame.name or f"{frame.x:g}", frame.x, bottom - 3 * tallest, size, np.pi / 2))
