"""A DXF file as plain curves and texts in world coordinates."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.math import Matrix44
from scipy.interpolate import BSpline

from loftsman._arrays import Array, angle, subdivide, unit
from loftsman.errors import InputError
from loftsman.formats.text import marked_encoding, read_bytes

MEGABYTES = 50
MOST_ENTITIES = 100_000
DEEPEST_BLOCK = 16
_ARC_STEP = np.radians(1)
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_NOT_CURVES = {"3DFACE", "MESH", "POLYLINE", "REGION", "SURFACE", "3DSOLID", "ACAD_PROXY_ENTITY", "HELIX", "MLINE"}
_SAVE_AGAIN = "Save it again as DXF from the program that drew it"

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass(frozen=True, eq=False)
class Curve:
    """(n, 3) points. `exact` ones sample arcs or splines, whose straight parts are then truly straight."""

    layer: str
    points: Array
    exact: bool = False


@dataclass(frozen=True, eq=False)
class Text:
    layer: str
    text: str
    position: Array
    height: float


@dataclass
class Drawing:
    """What model space shows.

    Attributes:
        unreadable: The layer and a description of each entity that may be geometry, but is no sound curve.
        hidden: The layers of whatever is frozen, turned off or invisible.
    """

    units: str | None
    curves: list[Curve] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    unreadable: list[tuple[str, str]] = field(default_factory=list)
    hidden: set[str] = field(default_factory=set)


def read_drawing(path: Path) -> Drawing:
    data = read_bytes(path, MEGABYTES)
    if not data.strip():
        raise InputError("the file is empty", _SAVE_AGAIN)
    try:
        document, has_units = _document(path, data)
        drawing = Drawing(_UNITS.get(document.header.get("$INSUNITS", 0)) if has_units else None)
        _check_expansion(document.modelspace(), {}, 0)
        with np.errstate(all="ignore"):
            _collect(drawing, document.modelspace(), Matrix44(), "0")
    except InputError:
        raise
    except Exception as error:
        # A damaged file surfaces from the parser as almost any kind of error.
        detail = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
        raise InputError(f"it is damaged or cut short ({detail})", _SAVE_AGAIN) from error
    return drawing


def _document(path: Path, data: bytes) -> tuple[Document, bool]:
    """The document, and whether its units are its own: ezdxf gives metres to one without a header."""
    if data.startswith(b"AC10"):
        raise InputError("it is a DWG file under another name", _SAVE_AGAIN)
    encoding = None if data.startswith(b"AutoCAD Binary") else marked_encoding(data)
    if encoding:
        data = data.decode(encoding).encode()
    if b"SECTION" not in data[:100_000]:
        raise InputError("it is not a DXF file", _SAVE_AGAIN)
    # The tolerant reader would deliver the frames before the cut, and so a shorter ship.
    if b"EOF" not in data.rstrip()[-64:]:
        raise InputError("it is cut short: its end-of-file mark is missing", "Copy it or save it again")
    if not encoding:
        return ezdxf.readfile(path), b"$INSUNITS" in data
    document, audit = recover.read(io.BytesIO(data))
    if audit.has_errors:
        raise InputError(f"it is damaged ({audit.errors[0].message})", _SAVE_AGAIN)
    return document, b"$INSUNITS" in data


def _check_expansion(entities: Iterable[Any], counts: dict[str, int], depth: int) -> int:
    """Count what the blocks would expand to, without expanding them."""
    if depth > DEEPEST_BLOCK:
        raise InputError(f"its blocks nest more than {DEEPEST_BLOCK} deep, or contain themselves", "Explode them")
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name = entity.dxf.name
            if name not in counts:
                counts[name] = _check_expansion(entity.block() or (), counts, depth + 1)
            total += entity.mcount * (1 + counts[name])
    if total > MOST_ENTITIES:
        raise InputError(f"it has over {MOST_ENTITIES} entities", "Save the body plan alone in a new file")
    return total


def _collect(drawing: Drawing, entities: Iterable[Any], transform: Matrix44, outer_layer: str) -> None:
    matrix = np.array(list(transform.rows()))
    for entity in entities:
        kind = entity.dxftype()
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = outer_layer if layer == "0" else layer
        if _is_hidden(entity, layer):
            drawing.hidden.add(layer)
        elif kind == "INSERT":
            if (block := entity.block()) is not None and block.block.is_xref and not len(block):
                drawing.unreadable.append((layer, "a reference to another file"))
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                _collect(drawing, insert.attribs, transform, layer)
                _collect(drawing, insert.block() or (), insert.matrix44() * transform, layer)
        elif kind in ("TEXT", "ATTRIB", "MTEXT"):
            if kind == "MTEXT":
                position, height = entity.dxf.insert, entity.dxf.char_height
            else:
                position, height = entity.ocs().to_wcs(entity.get_placement()[1]), entity.dxf.height
            height *= transform.uy.magnitude
            drawing.texts.append(Text(layer, entity.plain_text(), np.array(transform.transform(position).xyz), height))
        else:
            try:
                points, exact = _sampled(entity) or (np.empty((0, 3)), False)
            except (ArithmeticError, ValueError, IndexError, ezdxf.DXFError):
                drawing.unreadable.append((layer, f"a damaged {kind}"))
                continue
            if len(points):
                drawing.curves.append(Curve(layer, points @ matrix[:3, :3] + matrix[3, :3], exact))
            elif kind in _NOT_CURVES:
                drawing.unreadable.append((layer, f"a {kind} that is not a curve"))


def _is_hidden(entity: Any, layer: str) -> bool:
    if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
        return True
    if entity.doc is None or not entity.doc.layers.has_entry(layer):
        return False
    entry = entity.doc.layers.get(layer)
    # Turning a block's layer off leaves what is on other layers within it showing.
    return bool(entry.is_frozen() or (entry.is_off() and entity.dxftype() != "INSERT"))


def _sampled(entity: Any) -> tuple[Array, bool] | None:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz]), False
    if kind == "POINT":
        return np.array([dxf.location.xyz]), False
    if kind == "LWPOLYLINE":
        return _polyline(entity, np.array(entity.get_points("xyb")), dxf.elevation, entity.closed)
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A spline-fitted polyline also lists its control frame, which is not on the curve.
        vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & 16]
        if entity.is_3d_polyline:
            points = np.array([v.location.xyz for v in vertices]).reshape(-1, 3)
            return (np.vstack([points, points[:1]]) if entity.is_closed else points), False
        elevation = dxf.elevation.z or (vertices[0].location.z if vertices else 0)
        table = np.array([(v.location.x, v.location.y, v.bulge) for v in vertices])
        return _polyline(entity, table, elevation, entity.is_closed)
    if kind in ("ARC", "CIRCLE"):
        start = dxf.start_angle if kind == "ARC" else 0.0
        sweep = ((dxf.end_angle - start) % 360 if kind == "ARC" else 0.0) or 360.0
        flat = complex(*dxf.center.vec2) + dxf.radius * np.exp(1j * (np.radians(start) + _sweep(np.radians(sweep))))
        return _in_world(entity, flat, dxf.center.z), True
    if kind == "ELLIPSE":
        sweep = (dxf.end_param - dxf.start_param) % (2 * np.pi) or 2 * np.pi
        parameters = subdivide(dxf.start_param + _sweep(sweep), min(int(np.ceil(1 / dxf.ratio)), 8))
        return np.array([vertex.xyz for vertex in entity.vertices(parameters)]), True
    if kind == "SPLINE":
        return _spline(entity.construction_tool())
    return None


def _sweep(total: float) -> Array:
    return np.linspace(0, total, max(int(np.ceil(abs(total) / _ARC_STEP)), 12) + 1)


def _polyline(entity: Any, vertices: Array, elevation: float, closed: bool) -> tuple[Array, bool]:
    """Bulges are evaluated as true arcs; a Bézier stand-in is 0.3 mm out on a bilge."""
    if not len(vertices):
        return np.empty((0, 3)), False
    vertices = np.vstack([vertices, vertices[0]]) if closed else vertices
    corners, bulges = vertices[:, 0] + 1j * vertices[:, 1], vertices[:-1, 2]
    if not (np.abs(bulges) > 1e-9).any():
        return _in_world(entity, corners, elevation), False
    parts = []
    for start, end, bulge in zip(corners, corners[1:], bulges):
        turned = np.expm1(1j * _sweep(4 * np.arctan(bulge))) if abs(bulge) > 1e-9 else np.arange(5.0)
        parts.append(start + (end - start) * turned[:-1] / turned[-1])
    return _in_world(entity, np.concatenate([*parts, corners[-1:]]), elevation), True


def _in_world(entity: Any, flat: Array, elevation: float) -> Array:
    ocs = entity.ocs()
    axes = np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz])
    return np.column_stack([flat.real, flat.imag, np.full(len(flat), elevation)]) @ axes


def _spline(tool: Any) -> tuple[Array, bool]:
    control = np.array([point.xyz for point in tool.control_points])
    if tool.degree == 1:
        return control, False
    weights = np.array(tool.weights() or np.ones(len(control)))[:, None]
    knots = np.array(tool.knots())
    spline = BSpline(knots, np.hstack([control * weights, weights]), tool.degree)

    def points(parameters: Array) -> Array:
        values = spline(parameters)
        return values[:, :3] / values[:, 3:]

    spans = np.unique(knots[tool.degree : len(knots) - tool.degree])
    chords = unit(np.diff(points(subdivide(spans, 8)), axis=0)).reshape(-1, 8, 3)
    turning = np.nan_to_num(angle(chords[:, :-1], chords[:, 1:]).sum(axis=1))
    return points(subdivide(spans, np.maximum(np.ceil(turning / _ARC_STEP), 3 + 40 // len(spans)))), True
