"""The members of Grasshopper's SDK that the components reach, and no others."""

from dataclasses import dataclass
from types import SimpleNamespace

import System


@dataclass(frozen=True)
class _Path:
    Indices: tuple

    def __init__(self, indices):
        assert isinstance(indices, System.Array)
        assert all(type(index) is int for index in indices)
        object.__setattr__(self, "Indices", tuple(indices))


class DataTree:
    def __class_getitem__(cls, kind):
        return cls

    def __init__(self):
        self._branches = {}

    @property
    def BranchCount(self):
        return len(self._branches)

    def Path(self, number):
        return sorted(self._branches, key=lambda path: path.Indices)[number]

    def Branch(self, path):
        return System.Collections.Generic.List(self._branches[path])

    def EnsurePath(self, path):
        self._branches.setdefault(path, [])

    def Add(self, item, path):
        self._branches.setdefault(path, []).append(item)


Kernel = SimpleNamespace(
    GH_ScriptInstance=type("GH_ScriptInstance", (), {}),
    GH_RuntimeMessageLevel=SimpleNamespace(Remark="remark", Warning="warning", Error="error"),
    GH_ProcessStep=SimpleNamespace(Process="process"),
    GH_Document=SimpleNamespace(GH_ScheduleDelegate=lambda callback: callback),
    Data=SimpleNamespace(GH_Path=_Path),
)
