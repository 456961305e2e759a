"""The drawings from which a plate is formed, in millimetres: its forming plan, and its templates."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import at_index
from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.formats.shop.dxf_writer import ShopDrawing
from loftsman.plates import arcs
from loftsman.plates.forming.heating import Heat
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.forming.templates import Template
from loftsman.plates.part import Label, Part

# In metres: the height of text where there is room for it, and how closely arcs are followed to measure a template.
_TEXT, _SAG = 0.04, 1e-4


def forming_dxf(part: Part, plan: FormingPlan, style: DxfStyle | None = None) -> bytes:
    """The part with its heats. Its outline is not on a cutting layer, so that it is not cut twice."""
    drawing = ShopDrawing(style)
    for contour in (part.outline, *part.holes):
        drawing.contour("net", contour)
    for mark in part.marks:
        if mark.kind in ("frames", "roll", "sight"):
            drawing.polyline(mark.kind, mark.points)
    for label in part.labels:
        drawing.label("text", label)
    height = min(_TEXT, np.ptp(part.outline[:, 1]) / 10 + 1e-4)
    for number, heat in enumerate(plan.heats, 1):
        drawing.polyline("heat", heat.outline, closed=True)
        drawing.label("heat", _heat_label(number, heat, height))
    return drawing.bytes()


def _heat_label(number: int, heat: Heat, height: float) -> Label:
    """A heat's number, kind and greatest shrinkage, written beside it and along it."""
    before, middle, after = at_index(heat.points, np.array([0.3, 0.4, 0.5]) * (len(heat.points) - 1))
    way = complex(*(after - before))
    words = f"H{number} {heat.kind.upper()} {np.abs(heat.shrinkage).max() * 1e3:.2f} MM"
    turn = float(np.angle(way if way.real + way.imag > 0 else -way))
    beside = complex(*middle) + 2j * height * np.exp(1j * turn)
    return Label(words, beside.real, beside.imag, height, turn)


def templates_dxf(name: str, templates: Sequence[Template], style: DxfStyle | None = None) -> bytes:
    """The templates of the plate `name`, one above the other, with their sight marks in line."""
    drawing = ShopDrawing(style)
    level = 0.0
    for template in templates:
        points = arcs.sample_contour(template.outline, _SAG)
        shift = np.array([0, level - points[:, 1].min()])
        drawing.contour("cut", template.outline + np.append(shift, 0))
        # The depth of board between its top and the highest point of the plate.
        clear = float(-arcs.sample_contour(template.outline[:-2], _SAG, closed=False)[:, 1].max())
        drawing.line("sight", shift + np.array([[0, 0], [0, -clear]]))
        size = float(min(_TEXT, clear / 6, np.ptp(points[:, 0]) / 45))
        along = float(np.linalg.norm(template.origin - templates[0].origin))
        # Each has its words, its share of the way along the top, and its depth below the top in heights of text.
        captions = (
            (f"{name} {template.name}", 0.5, 1.2),
            (f"{along * 1e3:.0f} MM FROM {templates[0].name}, LEAN {np.degrees(template.lean):.1f} DEG", 0.5, 3),
            (template.ends[0].upper(), 0.13, 1.2),
            (template.ends[1].upper(), 0.87, 1.2),
        )
        left, right = template.outline[[-1, -2], 0]
        for words, share, down in captions:
            drawing.label("text", Label(words, left + share * (right - left), shift[1] - down * size, size, 0.0))
        level = shift[1] + 3 * size
    return drawing.bytes()
