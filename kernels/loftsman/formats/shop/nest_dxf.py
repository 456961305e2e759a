"""A sheet with its nested parts, in millimetres."""

from __future__ import annotations

import numpy as np

from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.formats.shop.dxf_writer import ShopDrawing
from loftsman.plates.nesting import Sheet
from loftsman.plates.part import Label


def nest_dxf(sheet: Sheet, style: DxfStyle | None = None) -> bytes:
    """The sheet's title and the arrow of its rolling direction are above it, so that they are never marked."""
    drawing = ShopDrawing(style)
    length, width = sheet.size
    drawing.contour("sheet", np.array([[0, 0, 0], [length, 0, 0], [length, width, 0], [0, width, 0]], float))
    for part in sheet.parts:
        drawing.part(part)
    thickness = f"{sheet.thickness * 1e3:g} MM" if sheet.thickness else ""
    words = (sheet.name, thickness, sheet.grade, f"{length * 1e3:g} X {width * 1e3:g}", "MARKED SIDE UP")
    title = ", ".join(word for word in words if word)
    height = length / max(100, len(title))
    drawing.label("sheet", Label(title, length / 2, width + 4 * height, height, 0.0))
    drawing.label("sheet", Label("ROLLING DIRECTION", length / 2 - 8 * height, width + 1.5 * height, height, 0.0))
    # In heights of text.
    arrow = np.array([[2, 0], [16, 0], [14.5, 0.5], [14.5, -0.5], [16, 0]])
    drawing.line("sheet", arrow * height + [length / 2, width + 1.5 * height])
    return drawing.bytes()
