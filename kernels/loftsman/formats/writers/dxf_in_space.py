"""Polylines and texts in space: metres in, and a DXF in millimetres out."""

from __future__ import annotations

import builtins
from collections.abc import Mapping

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.shop.dxf_writer import literal
from loftsman.formats.writers.dxf_blank import blank, escape_braces

_MILLIMETRES = 1000.0
_VERTEX = "100\nAcDbVertex\n100\nAcDb3dPolylineVertex\n"


class SpaceDrawing:
    """A DXF that is being drawn. `layers` gives each one's colour number.

    Its entities are written straight as text, because ezdxf takes far longer to make them.
    """

    def __init__(self, layers: Mapping[str, int]) -> None:
        self._layers = tuple(layers.items())
        self._entities: list[str] = []
        self._points: list[Array] = []

    def polyline(self, layer: str, points: Array) -> None:
        self._add("POLYLINE", layer, "100\nAcDb3dPolyline\n 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n8\n")
        for place in self._places(points):
            self._add("VERTEX", layer, f"{_VERTEX}{place} 70\n32\n")
        self._add("SEQEND", layer, "")

    def text(self, layer: str, text: str, point: Array, height: float) -> None:
        (place,) = self._places(point[None])
        size = max(round(height * _MILLIMETRES), 1)
        self._add("TEXT", layer, f"100\nAcDbText\n{place} 40\n{size}\n  1\n{literal(text)}\n100\nAcDbText\n")

    def bytes(self) -> builtins.bytes:
        """The whole file, which opens on a view of all that was drawn."""
        points = np.vstack(self._points or [np.eye(3)])[:, :2] * _MILLIMETRES
        left, bottom = points.min(axis=0).tolist()
        right, top = points.max(axis=0).tolist()
        view_height = max(top - bottom, right - left, 1)
        return blank("R2010", self._layers).filled(self._entities, (left, bottom, right, top), view_height)

    def _places(self, points: Array) -> list[str]:
        """The tags of each point. The points are also kept, for the drawing's extents."""
        self._points.append(points)
        return [f" 10\n{x}\n 20\n{y}\n 30\n{z}\n" for x, y, z in (points * _MILLIMETRES).round(7).tolist()]

    def _add(self, entity: str, layer: str, tags: str) -> None:
        body = escape_braces(f"  8\n{layer}\n{tags}")
        self._entities.append(f"  0\n{entity}\n  5\n{{handle:X}}\n330\n{{owner}}\n100\nAcDbEntity\n{body}")
