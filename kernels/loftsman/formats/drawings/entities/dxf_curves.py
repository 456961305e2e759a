"""The points of a DXF entity that is a curve."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from loftsman._arrays import Array, angle, subdivide, unit

# The turn between two samples of an arc or a spline. A chord then lies 0.04 mm inside an arc of radius 1 m.
_ARC_STEP = np.radians(1)
# Even a very short arc has this many chords.
_FEWEST_CHORDS = 12
# A slim ellipse turns fast at its tips, so its samples are multiplied by the ratio of its axes, up to this.
_MOST_ELLIPSE_REFINEMENT = 8
# A polyline's segment with less bulge than this is straight. A bulge is the tangent of a quarter of the arc's angle.
_LEAST_BULGE = 1e-9
# A straight segment among arcs gets this many points, so that it is not taken for a chord of a curve.
_POINTS_ON_A_STRAIGHT = 5
# The turn of each span of a spline is estimated from this many chords.
_TRIAL_CHORDS = 8
# However little it turns, a span has the first number of chords, and its share of the second.
_FEWEST_SPAN_CHORDS = 3
_SHARED_SPLINE_CHORDS = 40
# The DXF flag of a vertex that is a control point of a spline.
_CONTROL_VERTEX = 16


def sample_curve(entity: Any) -> tuple[Array, bool] | None:
    """(n, 3) points in the coordinates of the entity's block, and whether they sample arcs or a spline.

    An entity that is no curve gives None.
    """
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz]), False
    if kind == "POINT":
        return np.array([dxf.location.xyz]), False
    if kind == "LWPOLYLINE":
        return _polyline(entity, np.array(entity.get_points("xyb")), dxf.elevation, entity.closed)
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        return _vertex_polyline(entity)
    if kind in ("ARC", "CIRCLE"):
        start = dxf.start_angle if kind == "ARC" else 0.0
        sweep = ((dxf.end_angle - start) % 360 if kind == "ARC" else 0.0) or 360.0
        flat = complex(*dxf.center.vec2) + dxf.radius * np.exp(1j * (np.radians(start) + _sweep(np.radians(sweep))))
        return _in_world(entity, flat, dxf.center.z), True
    if kind == "ELLIPSE":
        sweep = (dxf.end_param - dxf.start_param) % (2 * np.pi) or 2 * np.pi
        parameters = subdivide(
            dxf.start_param + _sweep(sweep), min(int(np.ceil(1 / dxf.ratio)), _MOST_ELLIPSE_REFINEMENT)
        )
        return np.array([vertex.xyz for vertex in entity.vertices(parameters)]), True
    if kind == "SPLINE":
        return _spline(entity.construction_tool())
    return None


def _vertex_polyline(entity: Any) -> tuple[Array, bool]:
    """Sample a POLYLINE, which is either plane with bulges, or in space."""
    # A spline-fitted polyline also lists its control frame, which is not on the curve.
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_VERTEX]
    if entity.is_3d_polyline:
        points = np.array([vertex.location.xyz for vertex in vertices]).reshape(-1, 3)
        return (np.vstack([points, points[:1]]) if entity.is_closed else points), False
    elevation = entity.dxf.elevation.z or (vertices[0].location.z if vertices else 0)
    table = np.array([(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices])
    return _polyline(entity, table, elevation, entity.is_closed)


def _sweep(total: float) -> Array:
    """The angles at which an arc is sampled, from 0 to `total` radians."""
    return np.linspace(0, total, max(int(np.ceil(abs(total) / _ARC_STEP)), _FEWEST_CHORDS) + 1)


def _polyline(entity: Any, vertices: Array, elevation: float, closed: bool) -> tuple[Array, bool]:
    """Sample a plane polyline, whose `vertices` are rows of x, y and bulge.

    Bulges are evaluated as true arcs; a Bézier stand-in is 0.3 mm out on a bilge.
    """
    if not len(vertices):
        return np.empty((0, 3)), False
    vertices = np.vstack([vertices, vertices[0]]) if closed else vertices
    corners = vertices[:, 0] + 1j * vertices[:, 1]
    bulges = vertices[:-1, 2]
    if not (np.abs(bulges) > _LEAST_BULGE).any():
        return _in_world(entity, corners, elevation), False
    parts = []
    for start, end, bulge in zip(corners, corners[1:], bulges):
        # The segment's shape is drawn from zero in the complex plane, and then turned and scaled to fit its chord.
        if abs(bulge) > _LEAST_BULGE:
            shape = np.expm1(1j * _sweep(4 * np.arctan(bulge)))
        else:
            shape = np.arange(float(_POINTS_ON_A_STRAIGHT))
        parts.append(start + (end - start) * shape[:-1] / shape[-1])
    return _in_world(entity, np.concatenate([*parts, corners[-1:]]), elevation), True


def _in_world(entity: Any, flat: Array, elevation: float) -> Array:
    """(n, 3) points, from complex ones in the entity's own plane."""
    points = np.empty((len(flat), 3))
    points[:, 0], points[:, 1], points[:, 2] = flat.real, flat.imag, elevation
    if not entity.dxf.hasattr("extrusion"):
        return points
    ocs = entity.ocs()
    return points @ np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz])


def _spline(tool: Any) -> tuple[Array, bool]:
    """Sample ezdxf's B-spline, which may be rational, more finely where it turns more."""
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
    chords = unit(np.diff(points(subdivide(spans, _TRIAL_CHORDS)), axis=0)).reshape(-1, _TRIAL_CHORDS, 3)
    turning = np.nan_to_num(angle(chords[:, :-1], chords[:, 1:]).sum(axis=1))
    fewest = _FEWEST_SPAN_CHORDS + _SHARED_SPLINE_CHORDS // len(spans)
    return points(subdivide(spans, np.maximum(np.ceil(turning / _ARC_STEP), fewest))), True
