"""Placing built components, and solving them as Grasshopper does. Data is a dict of lists, by branch."""

import itertools
import time
import uuid
from types import SimpleNamespace

import Grasshopper
import numpy as np
import Rhino
import System

_RUNTIME_IDS = itertools.count()
_CASTS = {"float": float, "int": lambda value: round(float(value)), "str": str}


class Canvas:
    """A definition in a Rhino document. `unit` is the document's, in metres."""

    def __init__(self, units, file=None):
        system = Rhino.UnitSystem[units]
        self.unit = 1.0 if units == "None" else Rhino.RhinoMath.UnitScale(system, Rhino.UnitSystem.Meters)
        Rhino.RhinoDoc.ActiveDoc = SimpleNamespace(ModelUnitSystem=system, ModelAbsoluteTolerance=1e-5 / self.unit)
        self.objects = {}
        Rhino.RhinoDoc.ActiveDoc.Objects = SimpleNamespace(FindId=self.objects.get)
        self.FilePath, self.RuntimeID, self.SolutionState = file and str(file), next(_RUNTIME_IDS), None
        self.scheduled = []

    def ScheduleSolution(self, delay, callback):
        self.scheduled.append(callback)


class Placed:
    """A component on a canvas, which runs the script that was read from its archive."""

    def __init__(self, canvas, component, script=None):
        self.canvas, self._component, self.balloons, self.expired = canvas, component, [], False
        self.InstanceGuid, self.Message, self.RunCount, self.Locked = uuid.uuid4(), "", -1, False
        names = {"ghenv": SimpleNamespace(Component=self)}
        exec(compile(script or component.script, component.name, "exec"), names)
        base = Grasshopper.Kernel.GH_ScriptInstance
        (kind,) = (each for each in names.values() if isinstance(each, type) and issubclass(each, base))
        self._script = kind()

    def OnPingDocument(self):
        return self.canvas

    def AddRuntimeMessage(self, level, text):
        assert type(text) is str
        self.balloons.append((level, text))

    def ExpireSolution(self, recompute):
        self.expired = True

    def said(self, level):
        return [text for kind, text in self.balloons if kind == level]

    def solve(self, **inputs):
        """One solution. An input is data, a list or an item."""
        assert set(inputs) <= {each.name for each in self._component.inputs}
        self.balloons, self.expired = [], False
        columns = [_arguments(each, _as_data(inputs.get(each.name))) for each in self._component.inputs]
        calls, names = max(map(len, columns)), [each.name for each in self._component.outputs]
        outputs = {name: {} for name in names}
        for call in range(calls):
            self.RunCount = call + 1
            values = self._script.RunScript(*(column[min(call, len(column) - 1)] for column in columns))
            for name, value in zip(names, values if len(names) > 1 else [values]):
                for branch, items in _as_data(value).items():
                    assert not any(isinstance(item, (np.generic, np.ndarray)) for item in items), name
                    outputs[name].setdefault(branch, []).extend(items)
        return outputs

    def settle(self, **inputs):
        """Solve, and again for as long as the component asks for it."""
        while True:
            outputs = self.solve(**inputs)
            callbacks, self.canvas.scheduled = self.canvas.scheduled, []
            for callback in callbacks:
                callback(self.canvas)
            if not self.expired:
                return outputs
            time.sleep(0.05)


def items(data):
    return [item for branch in sorted(data) for item in data[branch]]


def _as_data(value):
    if isinstance(value, Grasshopper.DataTree):
        paths = [value.Path(number) for number in range(value.BranchCount)]
        return {path.Indices: list(value.Branch(path)) for path in paths}
    if isinstance(value, dict):
        return value
    return {} if value is None else {(0,): list(value) if isinstance(value, list) else [value]}


def _arguments(parameter, data):
    """What each call is given."""
    cast = _CASTS.get(parameter.hint, lambda item: item)
    data = {branch: [item if item is None else cast(item) for item in held] for branch, held in data.items()}
    if parameter.access == "item":
        return items(data) or [None]
    if parameter.access == "list":
        return [System.Collections.Generic.List(held) for held in data.values()] or [None]
    tree = Grasshopper.DataTree[object]()
    for branch, held in data.items():
        tree.EnsurePath(path := Grasshopper.Kernel.Data.GH_Path(System.Array[int](branch)))
        for item in held:
            tree.Add(item, path)
    return [tree]
