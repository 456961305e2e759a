"""Each object's geometry is its `native`, from rhino3dm. None may be made off the interface's thread."""

import json
import threading
from types import SimpleNamespace

import rhino3dm

Point3d = rhino3dm.Point3d


class GeometryBase:
    def __init__(self, native):
        assert threading.current_thread().name != "Loftsman"
        self.native = native

    def ToJSON(self, options):
        assert threading.current_thread().name != "Loftsman"
        assert options.RhinoVersion == 7
        return json.dumps(self.native.Encode())


class Brep(GeometryBase):
    pass


class Curve(GeometryBase):
    pass


class PolylineCurve(Curve):
    def __init__(self, points):
        super().__init__(rhino3dm.PolylineCurve(list(points)))


class Mesh(GeometryBase):
    def __init__(self, native=None):
        super().__init__(mesh := native or rhino3dm.Mesh())
        if native is None:
            mesh.Vertices.UseDoublePrecisionVertices = True
        self.Vertices, self.Faces, self.Normals = _Vertices(mesh.Vertices), mesh.Faces, mesh.Normals
        self.VertexColors = SimpleNamespace(SetColors=lambda colours: [mesh.VertexColors.Add(*c) for c in colours])

    def Compact(self):
        return self.native.Compact()


class _Vertices:
    def __init__(self, native):
        self._native, self.Add = native, native.AddPoint3d

    def __len__(self):
        return len(self._native)
