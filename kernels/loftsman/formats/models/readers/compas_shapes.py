"""compas geometry that a program holds, as patches, meshes and polylines."""

from __future__ import annotations

from typing import Any

import numpy as np
from compas import datastructures, geometry

from loftsman._arrays import Array
from loftsman.formats.models.contents import check_numbers, mesh_from_faces
from loftsman.formats.models.readers.compas_json import sheet_of_data
from loftsman.formats.models.readers.nurbs import sample_parameters
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch

# A curve is first cut into so many spans, which are then divided wherever they cut across it.
_FIRST_SPANS = 8


def shape_of(item: Any) -> Patch | Mesh | Array | None:
    """None for a kind that cannot be part of a hull or a plate, such as a point."""
    if isinstance(item, (datastructures.Mesh, geometry.Polyhedron, geometry.Box)):
        return mesh_from_faces(*item.to_vertices_and_faces())
    if isinstance(item, geometry.NurbsSurface):
        return sheet_of_data("NurbsSurface", item.__data__)
    if isinstance(item, geometry.Polygon):
        return _polyline([*item.points, item.points[0]])
    if isinstance(item, geometry.Polyline):
        return _polyline(item.points)
    if isinstance(item, geometry.Line):
        return _polyline([item.start, item.end])
    if isinstance(item, geometry.Curve):
        return _sample_curve(item)
    return None


def _polyline(points: Any) -> Array:
    line = np.array([list(point) for point in points], dtype=float).reshape(-1, 3)
    check_numbers(line)
    return line


def _sample_curve(curve: Any) -> Array:
    def points(parameters: Array) -> Array:
        return _polyline(curve.point_at(parameter) for parameter in parameters.tolist())

    # Only a NURBS curve has parameters that do not run from 0 to 1, and may have corners at its knots.
    if isinstance(curve, geometry.NurbsCurve):
        start, end = curve.domain
        knots = np.clip(curve.knots, start, end)
        breaks = np.union1d(knots, np.linspace(start, end, _FIRST_SPANS + 1))
    else:
        breaks = np.linspace(0, 1, _FIRST_SPANS + 1)
    return points(sample_parameters(points, breaks))
