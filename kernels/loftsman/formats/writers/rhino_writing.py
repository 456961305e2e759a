"""A new Rhino model in metres."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Callable

import numpy as np
import rhino3dm

from loftsman._arrays import Array, without_repeats
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch

_RHINO_VERSION = 7
# In metres: the tolerance that the model states, and the distance within which a line's vertex repeats the last.
_MODEL_TOLERANCE = 1e-5
_SAME_POINT = 1e-9


class RhinoFile:
    """A model that is being built. `layers` gives each one's colour, as #rrggbb."""

    def __init__(self, layers: Mapping[str, str]) -> None:
        self.file = rhino3dm.File3dm()
        self.file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
        self.file.Settings.ModelAbsoluteTolerance = _MODEL_TOLERANCE
        self._layers = {
            name: self.file.Layers.AddLayer(name, (*bytes.fromhex(colour[1:]), 255)) for name, colour in layers.items()
        }

    def attributes(self, layer: str, name: str = "") -> Any:
        attributes = rhino3dm.ObjectAttributes()
        attributes.Name = name
        attributes.LayerIndex = self._layers[layer]
        return attributes

    def add_mesh(self, source: Mesh, attributes: Any, colours: Array | None = None) -> None:
        """`colours` are each vertex's red, green and blue, from 0 to 255."""
        mesh = rhino3dm.Mesh()
        mesh.Vertices.UseDoublePrecisionVertices = True
        _add_rows(mesh.Vertices.AddPoint3d, source.vertices)
        _add_rows(mesh.Faces.AddFace, source.triangles)
        if colours is not None:
            _add_rows(mesh.VertexColors.Add, colours)
        mesh.Normals.ComputeNormals()
        self.file.Objects.AddMesh(mesh, attributes)

    def add_surface(self, patch: Patch, attributes: Any) -> None:
        """The whole surface: rhino3dm cannot trim one."""
        rational = bool(np.ptp(patch.control[..., 3]) > 0)
        control = patch.control if rational else patch.control / patch.control[..., 3:]
        surface = rhino3dm.NurbsSurface.Create(
            3, rational, *(degree + 1 for degree in patch.degrees), *control.shape[:2]
        )
        # Rhino leaves out the first and the last knot.
        for rhino_knots, knots in ((surface.KnotsU, patch.u_knots), (surface.KnotsV, patch.v_knots)):
            for k, knot in enumerate(knots[1:-1].tolist()):
                rhino_knots[k] = knot
        points = surface.Points
        for i, row in enumerate(control.tolist()):
            for j, point in enumerate(row):
                points[i, j] = rhino3dm.Point4d(*point)
        self.file.Objects.AddBrep(rhino3dm.Brep.CreateFromSurface(surface), attributes)

    def add_line(self, points: Array, attributes: Any) -> None:
        """A polyline of (n, 3) points, or of (n, 2) at z = 0. One that has no length is left out."""
        points = without_repeats(points, _SAME_POINT)
        if len(points) > 1:
            in_space = np.zeros((3, len(points)))
            in_space[: points.shape[1]] = points.T
            self.file.Objects.AddPolyline(list(map(rhino3dm.Point3d, *in_space.tolist())), attributes)

    def save(self, path: Path) -> None:
        if not self.file.Write(str(path), _RHINO_VERSION):
            raise OSError(0, "the model could not be saved", str(path))


def _add_rows(add: Callable[..., Any], rows: Array) -> None:
    """rhino3dm takes no arrays, and `map` is the quickest way to call it for each row."""
    list(map(add, *rows.T.tolist()))
