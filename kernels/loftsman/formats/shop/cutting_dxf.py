"""A plate as a cutting and marking file, in millimetres."""

from __future__ import annotations

from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.formats.shop.dxf_writer import ShopDrawing
from loftsman.plates.part import Part


def part_dxf(part: Part, style: DxfStyle | None = None) -> bytes:
    """The DXF of one part, with its outline, openings, marks and labels."""
    drawing = ShopDrawing(style)
    drawing.part(part)
    return drawing.bytes()
