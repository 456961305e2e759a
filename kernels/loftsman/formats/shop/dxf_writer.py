"""A plane drawing for the plate shop: metres in, and a DXF in millimetres out."""

from __future__ import annotations

import builtins
import math

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError, located
from loftsman.formats.shop.dxf_style import CUTTING, KINDS, DxfStyle
from loftsman.formats.writers.dxf_blank import blank, escape_braces
from loftsman.plates.arcs import fit_polyline, sample_contour
from loftsman.plates.part import Label, Part

# In metres. It is a little under 0.1 mm, to leave room for rounding.
MARK_TOLERANCE = 9.9e-5
_MILLIMETRES = 1000.0
# In letters. Any more are cut off.
_LONGEST_TEXT = 250
# In metres. The extents only frame the first view.
_EXTENTS_TOLERANCE = 1e-3


class ShopDrawing:
    """Every method takes a kind of line, which `style` turns into a layer.

    Entities are written straight as group codes and values, after Autodesk's DXF Reference. A hull has tens of
    thousands, and ezdxf's checks of each would take as long as developing its plates.
    """

    def __init__(self, style: DxfStyle | None = None) -> None:
        self._style = style or DxfStyle()
        self._is_r12 = self._style.version == "R12"
        self._layers: dict[str, str] = {}
        self._entities: list[str] = []
        self._points: list[Array] = []

    def contour(self, kind: str, contour: Array, closed: bool = True) -> None:
        """One polyline, from rows of x, y and bulge."""
        if not np.isfinite(contour).all():
            raise InputError(f"a line of kind `{kind}` has a point that is not a number", "Give finite points")
        self._add_polyline(kind, contour[:, :2], contour[:, 2], closed)
        self._points.append(sample_contour(contour, _EXTENTS_TOLERANCE, closed))

    def polyline(self, kind: str, points: Array, closed: bool = False) -> None:
        """(n, 2) points, joined by straight lines."""
        self.contour(kind, np.column_stack([points, np.zeros(len(points))]), closed)

    def line(self, kind: str, points: Array) -> None:
        """An open (n, 2) polyline, as lines and arcs within 0.1 mm."""
        self.contour(kind, fit_polyline(points, MARK_TOLERANCE), closed=False)

    def label(self, kind: str, label: Label) -> None:
        """One line of text, centred on its point."""
        x, y = round(float(label.x) * _MILLIMETRES, 2), round(float(label.y) * _MILLIMETRES, 2)
        height = max(round(float(label.height) * _MILLIMETRES, 3), 0.001)
        rotation = round(math.degrees(label.angle), 2)
        subclass = "" if self._is_r12 else "100\nAcDbText\n"
        # Codes 72 and 73 centre the text on its second point, which is 11, 21 and 31.
        centred = f" 72\n1\n 11\n{x}\n 21\n{y}\n 31\n0.0\n{subclass} 73\n2\n"
        self._add("TEXT", kind, subclass + _text_tags(label.text, x, y, height, rotation) + centred)
        self._points.append(np.array([[label.x, label.y]]))

    def part(self, part: Part) -> None:
        """A part's outline, holes, marks and labels."""
        with located(part.id):
            self.contour("cut", part.outline)
            for hole in part.holes:
                self.contour("holes", hole)
            for mark in part.marks:
                if mark.kind in CUTTING:
                    raise InputError(f"the mark {mark.name!r} is of kind `{mark.kind}`", "Give a kind that is not cut")
                self.line(mark.kind, mark.points)
            for label in part.labels:
                self.label("text", label)

    def bytes(self) -> builtins.bytes:
        """The whole file. Call it once, when all is drawn."""
        points = np.vstack(self._points or [np.array([[0, 0], [1, 1]])]) * _MILLIMETRES
        (left, bottom), (right, top) = points.min(axis=0).round(4).tolist(), points.max(axis=0).round(4).tolist()
        # The height of a view, half as wide again as it is high, that shows it all.
        height = max(top - bottom, (right - left) / 1.5, 1)
        if self._is_r12:
            # R12 has no header for units, so the person who opens it is told, clear of the steel.
            size = round(height / 50, 2)
            self._add("TEXT", "sheet", _text_tags("UNITS: MM", left, round(bottom - 2 * size, 2), size, 0.0))
        layers = tuple((name, KINDS[kind]) for kind, name in self._layers.items())
        return blank(self._style.version, layers).filled(self._entities, (left, bottom, right, top), 1.1 * height)

    def _add_polyline(self, kind: str, points: Array, bulges: Array, closed: bool) -> None:
        """R12 has no LWPOLYLINE, so there it is a POLYLINE with an entity for each vertex."""
        # Adding zero turns -0.0 into 0.0.
        places = ((points * _MILLIMETRES).round(4) + 0.0).tolist()
        bulge_tags = [f" 42\n{bulge}\n" if bulge else "" for bulge in bulges.round(12).tolist()]
        flags = f" 70\n{int(closed)}\n"
        if self._is_r12:
            self._add("POLYLINE", kind, f" 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n{flags}")
            for (x, y), bulge in zip(places, bulge_tags):
                self._add("VERTEX", kind, f" 10\n{x}\n 20\n{y}\n 30\n0.0\n{bulge} 70\n0\n")
            self._add("SEQEND", kind, "")
        else:
            vertices = "".join([f" 10\n{x}\n 20\n{y}\n{bulge}" for (x, y), bulge in zip(places, bulge_tags)])
            self._add("LWPOLYLINE", kind, f"100\nAcDbPolyline\n 90\n{len(places)}\n{flags}{vertices}")

    def _add(self, entity: str, kind: str, tags: str) -> None:
        """The handles are left for `Blank.filled`, as they follow those of the layers."""
        if kind not in self._layers:
            self._layers[kind] = self._style.layer(kind)
        belonging = "" if self._is_r12 else "330\n{owner}\n100\nAcDbEntity\n"
        body = escape_braces(f"  8\n{self._layers[kind]}\n{tags}")
        self._entities.append(f"  0\n{entity}\n  5\n{{handle:X}}\n{belonging}{body}")


def _text_tags(text: str, x: float, y: float, height: float, rotation: float) -> str:
    turned = f" 50\n{rotation}\n" if rotation else ""
    return f" 10\n{x}\n 20\n{y}\n 30\n0.0\n 40\n{height}\n  1\n{literal(text)}\n{turned}"


def literal(text: str) -> str:
    """Text that a CAD program shows as it is, and does not read as its own codes."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    text = " ".join(text.split())[:_LONGEST_TEXT]
    if "%%" in text:
        text = text.replace("%", "%%%")
    text = text.replace("^", "^ ")
    for code in ("U+", "u+", "M+", "m+"):
        text = text.replace("\\" + code, "\\U+005C" + code)
    return text
