"""rhino3dm's geometry as patches, meshes and polylines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import rhino3dm
from scipy.interpolate import BSpline

from loftsman._arrays import Array
from loftsman.formats.models.contents import check_faces, check_numbers, check_triangles, polygon_mesh
from loftsman.formats.models.readers.nurbs import checked_patch, sample_parameters
from loftsman.formats.models.readers.trimming import trim_patch
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch

# A SubD is divided until it has this many faces, and is then within about 1e-5 of its size of its limit.
_SUBD_FACES = 25_000


def shapes_of(geometry: Any, tolerance: float) -> list[tuple[Any, bool]]:
    """An object's patches, mesh or polyline, each with whether it could be read."""
    if (brep := as_brep(geometry)) is not None:
        return [(face, isinstance(face, Patch)) for face in faces_of(brep, tolerance)]
    if isinstance(geometry, rhino3dm.Extrusion):
        # One that gives no Brep is damaged. It is also a `Surface`, but must not be read as one.
        return []
    if isinstance(geometry, rhino3dm.Polyline):
        geometry = geometry.ToPolylineCurve()
    if isinstance(geometry, rhino3dm.Curve):
        return [(polyline_of(geometry), True)]
    if isinstance(geometry, rhino3dm.Surface):
        return [(patch_of(geometry), True)]
    if isinstance(geometry, rhino3dm.SubD):
        return [(subd_mesh(geometry), True)] if geometry.FaceCount else []
    return [(mesh_of(geometry), True)] if isinstance(geometry, rhino3dm.Mesh) else []


def as_brep(geometry: Any) -> Any:
    """A Brep, an extrusion or one trimmed face of a Brep, as a Brep. None for any other geometry."""
    if isinstance(geometry, rhino3dm.Extrusion):
        return geometry.ToBrep(True)
    if isinstance(geometry, rhino3dm.BrepFace):
        return geometry.DuplicateFace(False)
    return geometry if isinstance(geometry, rhino3dm.Brep) else None


def patch_of(surface: Any) -> Patch:
    """The whole of a surface of any kind."""
    nurbs = surface.ToNurbsSurface()
    points = nurbs.Points
    check_triangles(points.CountU * points.CountV)
    control = _homogeneous([points[i, j] for i in range(points.CountU) for j in range(points.CountV)])
    return checked_patch(_knots(nurbs.KnotsU), _knots(nurbs.KnotsV), control.reshape(points.CountU, points.CountV, 4))


def faces_of(brep: Any, tolerance: float) -> Iterator[Patch | Array]:
    """Each face; or its outline, if its trimming cannot be worked out."""
    check_faces(len(brep.Faces))
    if brep.IsSurface:
        yield patch_of(brep.Faces[0].UnderlyingSurface())
        return
    edges = [polyline_of(edge) for edge in brep.Edges]
    for face in brep.Faces:
        loops = [
            # A trim at a pole has no edge.
            [edges[trim.EdgeIndex][:: -1 if trim.IsReversed else 1] for trim in loop.Trims if trim.EdgeIndex >= 0]
            for loop in sorted(face.Loops, key=lambda loop: loop.LoopType != rhino3dm.BrepLoopType.Outer)
            if loop.LoopType in (rhino3dm.BrepLoopType.Outer, rhino3dm.BrepLoopType.Inner)
        ]
        patch = patch_of(face.UnderlyingSurface())
        if not loops or not all(loops):
            yield patch
        else:
            yield trim_patch(patch, loops, tolerance) or np.vstack(loops[0])


def polyline_of(curve: Any) -> Array:
    """(n, 3) points on a curve of any kind. A polyline keeps just its vertices."""
    nurbs = curve.ToNurbsCurve()
    control = _homogeneous([nurbs.Points[index] for index in range(len(nurbs.Points))])
    knots = _knots(nurbs.Knots)
    check_numbers(control)
    if nurbs.Degree == 1 and isinstance(curve, (rhino3dm.PolylineCurve, rhino3dm.NurbsCurve)):
        return control[:, :3] / control[:, 3:]
    spline = BSpline(knots, control, nurbs.Degree)

    def points(parameters: Array) -> Array:
        values = spline(parameters)
        return values[:, :3] / values[:, 3:]

    breaks = np.unique(knots[nurbs.Degree : len(knots) - nurbs.Degree])
    if len(breaks) == 2:
        # A straight edge need not be straight in (u, v).
        breaks = np.union1d(breaks, np.linspace(breaks[0], breaks[-1], 6))
    return points(sample_parameters(points, breaks))


def mesh_of(mesh: Any) -> Mesh:
    """Rhino gives every face four corners. A triangle repeats its last."""
    check_triangles(len(mesh.Faces))
    vertices, faces = mesh.Vertices, mesh.Faces
    points = [(point.X, point.Y, point.Z) for point in map(vertices.Point3dAt, range(len(vertices)))]
    corners = np.array([faces[k] for k in range(len(faces))], dtype=int).reshape(-1, 4)
    sizes = np.where(corners[:, 2] == corners[:, 3], 3, 4)
    return polygon_mesh(np.array(points).reshape(-1, 3), corners[np.arange(4) < sizes[:, None]], sizes)


def subd_mesh(subd: Any) -> Mesh:
    """Subdividing changes the object, which may be the user's, so it is done to a copy."""
    subd = subd.Duplicate()
    # Each level makes four faces of one.
    levels = np.ceil(np.log(_SUBD_FACES / max(subd.FaceCount, 1)) / np.log(4))
    subd.Subdivide(int(np.clip(levels, 1, 6)))
    return mesh_of(rhino3dm.Mesh.CreateFromSubDControlNet(subd, False))


def _homogeneous(points: list[Any]) -> Array:
    return np.array([(point.X, point.Y, point.Z, point.W) for point in points])


def _knots(knots: Any) -> Array:
    """Rhino leaves out the first and the last."""
    return np.pad([knots[k] for k in range(len(knots))], 1, "edge")
