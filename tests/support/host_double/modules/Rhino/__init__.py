"""The members of RhinoCommon that the components reach, and no others."""

from enum import IntEnum
from types import SimpleNamespace

import rhino3dm

from Rhino import Geometry  # noqa: F401

UnitSystem = IntEnum("UnitSystem", {name: int(value) for name, value in rhino3dm.UnitSystem.__members__.items()})


class RhinoDoc:
    ActiveDoc = SimpleNamespace(ModelUnitSystem=UnitSystem.Meters, ModelAbsoluteTolerance=1e-5)


class RhinoMath:
    @staticmethod
    def UnitScale(source, target):
        return rhino3dm.UnitSystem.UnitScale(*(getattr(rhino3dm.UnitSystem, each.name) for each in (source, target)))


class _SerializationOptions:
    __slots__ = ("RhinoVersion", "WriteAnalysisMeshes", "WriteRenderMeshes", "WriteUserData")

    def __init__(self):
        self.RhinoVersion = 8
        self.WriteAnalysisMeshes = self.WriteRenderMeshes = self.WriteUserData = True


FileIO = SimpleNamespace(SerializationOptions=_SerializationOptions)
