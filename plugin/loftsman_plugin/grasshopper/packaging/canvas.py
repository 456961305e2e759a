"""Where things are drawn on Grasshopper's canvas, in its pixels, with y downward."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from uuid import UUID

from loftsman_plugin.grasshopper.packaging.chunks import Chunk, Item, Kind, chunk
from loftsman_plugin.grasshopper.packaging.script_component import Component, Parameter, Placing

Point = tuple[float, float]
# The height of one input or output.
ROW = 20
_BORDER, _ICON_WIDTH, _LETTER_WIDTH = 2, 30, 7


def attributes(corner: Point, size: Point, pivot: Point, *more: Item) -> Chunk:
    """The chunk that says where an object is drawn. `corner` is its top left."""
    bounds = Item("Bounds", Kind.DRAWING_RECTANGLEF, (*corner, *size))
    return chunk("Attributes", bounds, Item("Pivot", Kind.DRAWING_POINTF, pivot), *more)


def place_component(component: Component, corner: Point, sources: Mapping[str, Sequence[UUID]]) -> Placing:
    """Lay a component out from its top left corner. `sources` are the outputs that are wired to each input.

    Grasshopper lays it out afresh about the pivot, in its own font, so the widths need only be generous.
    """
    height = ROW * max(len(component.inputs), len(component.outputs), 1)
    left, top = corner[0] + _BORDER, corner[1] + _BORDER
    before, after = _width(component.inputs), _width(component.outputs)
    size = (before + _ICON_WIDTH + after + 2 * _BORDER, height + 2 * _BORDER)
    return Placing(
        attributes(corner, size, (left + before + _ICON_WIDTH / 2, top + height / 2)),
        _column(len(component.inputs), left, top, before, height),
        _column(len(component.outputs), left + before + _ICON_WIDTH, top, after, height),
        sources,
    )


def _width(parameters: Sequence[Parameter]) -> float:
    return _LETTER_WIDTH * (1 + max((len(parameter.name) for parameter in parameters), default=0))


def _column(count: int, left: float, top: float, width: float, height: float) -> list[Chunk]:
    pitch = height / max(count, 1)
    return [
        attributes((left, top + row * pitch), (width, pitch), (left + width / 2, top + (row + 0.5) * pitch))
        for row in range(count)
    ]
