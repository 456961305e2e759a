"""The points of a DXF entity that is a curve."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from loftsman._arrays import Array, angle, subdivide, unit

_ARC_STEP = np.radians(1)


def sampled(entity: Any) -> tuple[Array, bool] | None:
    """(n, 3) points in the coordinates of the entity's block, and whether they sample arcs or a spline."""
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
    points = np.empty((len(flat), 3))
    points[:, 0], points[:, 1], points[:, 2] = flat.real, flat.imag, elevation
    if not entity.dxf.hasattr("extrusion"):
        return points
    ocs = entity.ocs()
    return points @ np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz])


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
