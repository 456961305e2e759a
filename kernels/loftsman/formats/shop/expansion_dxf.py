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


@dataclass(frozen=True, eq=False)
class ExpandedPlate:
    """Its outline and its marks on the expansion, and the lines of text to put in it."""

    outline: Array
    words: Sequence[str]
    marks: Sequence[Mark]


def expansion_dxf(
    title: str, plates: Sequence[ExpandedPlate], frames: Sequence[Frame], style: DxfStyle | None = None
) -> bytes:
    drawing = ShopDrawing(style)
    points = np.vstack([plate.outline for plate in plates])
    (aft, bottom), (fore, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    tallest = (fore - aft) / 250
    shapes = shapely.make_valid([shapely.polygons(plate.outline) for plate in plates])
    named = set()
    for plate, shape in zip(plates, shapes):
        drawing.polyline("net", shapely.get_coordinates(shapely.linestrings(plate.outline).simplify(1e-4)), closed=True)
        centre = shape.centroid if shape.contains(shape.centroid) else shape.representative_point()
        # A plate that stands across the ship has no room in the expansion, but it still needs its name.
        room = shapely.linestrings(plate.outline).distance(centre)
        size = max(min(tallest, 1.6 * room / (1.4 * len(plate.words)), np.ptp(plate.outline[:, 0]) / 9), tallest / 20)
        for line, words in enumerate(plate.words):
            drop = 1.4 * size * (line - (len(plate.words) - 1) / 2)
            drawing.label("text", Label(words, centre.x, centre.y - drop, size, 0.0))
        for mark in plate.marks:
            drawing.polyline("marks", mark.points)
            if mark.name not in named:
                named.add(mark.name)
                x, y = mark.points[:, 0].mean(), mark.points[:, 1].max() + 0.6 * tallest
                drawing.label("marks", Label(mark.name, x, y, 0.7 * tallest, 0.0))
    size = min([tallest, *(0.7 * np.diff([frame.x for frame in frames]))])
    for frame in frames:
        crossed = shapely.get_coordinates(
            shapely.intersection(shapes, shapely.linestrings([[frame.x, bottom], [frame.x, top]]))
        )
        if len(crossed):
            drawing.polyline("frames", np.array([[frame.x, bottom - tallest], [frame.x, crossed[:, 1].max()]]))
            drawing.label("frames", Label(frame.name or f"{frame.x:g}", frame.x, bottom - 3 * tallest, size, np.pi / 2))
    heading = f"{title}: SHELL EXPANSION, PORT SIDE FROM INSIDE. GIRTHS ARE TRUE ON THE FRAMES. NOT FOR CUTTING"
    drawing.label("text", Label(heading, (aft + fore) / 2, top + 4 * tallest, 1.5 * tallest, 0.0))
    return drawing.bytes()
