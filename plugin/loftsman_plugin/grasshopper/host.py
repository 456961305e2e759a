"""One call of a placed component: the document's units, balloons, remembered results and long runs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Callable, TypeVar

import Grasshopper
import Rhino
from compas_ghpython.timer import update_component

from loftsman.errors import Cancelled, InputError
from loftsman_plugin.grasshopper.memory import Job, memory_of

Outputs = dict[str, Any]
_Result = TypeVar("_Result")
_LEVELS = Grasshopper.Kernel.GH_RuntimeMessageLevel
# UnitSystem's None, CustomUnits and Unset.
_NO_UNITS = (0, 11, 255)
# How often a component looks at its background job.
_POLL_MILLISECONDS = 500
# More than this would hide the canvas.
_MOST_BALLOONS = 20


class Host:
    """What a component's logic knows of Rhino and Grasshopper. One is made for each call."""

    def __init__(self, ghenv: Any) -> None:
        self._ghenv = ghenv
        self._component = ghenv.Component
        self._call = int(self._component.RunCount)
        self._waiting = False
        self._status = ""
        self._memory = memory_of(self._component)
        self._memory.begin(self._call)

    @cached_property
    def unit(self) -> float:
        """The document's unit, in metres."""
        system = Rhino.RhinoDoc.ActiveDoc.ModelUnitSystem
        if int(system) in _NO_UNITS:
            raise InputError("the Rhino document has no standard units", "Set them in Document Properties")
        return float(Rhino.RhinoMath.UnitScale(system, Rhino.UnitSystem.Meters))

    @property
    def tolerance(self) -> float:
        """In the document's units."""
        return float(Rhino.RhinoDoc.ActiveDoc.ModelAbsoluteTolerance)

    def metres(self, length: float | None) -> float | None:
        return None if length is None else length * self.unit

    def path(self, text: str) -> Path:
        """A typed path, which may be relative to the definition, or in the quotes with which Windows copies it."""
        path = Path(text.strip().strip('"')).expanduser()
        if path.is_absolute():
            return path
        if not (definition := self._component.OnPingDocument().FilePath):
            raise InputError(f"{text!r} is a relative path, and the definition has no folder yet", "Save it first")
        return Path(definition).parent / path

    def warn(self, *messages: str) -> None:
        distinct = list(dict.fromkeys(messages))
        shown = distinct[:_MOST_BALLOONS]
        if len(distinct) > len(shown):
            shown.append(f"And {len(distinct) - len(shown)} more.")
        for message in shown:
            self._component.AddRuntimeMessage(_LEVELS.Warning, str(message))

    def remark(self, messages: Iterable[str]) -> None:
        for message in messages:
            self._component.AddRuntimeMessage(_LEVELS.Remark, str(message))

    def fail(self, message: str) -> None:
        self._component.AddRuntimeMessage(_LEVELS.Error, message)

    def _known(self, function: Callable[..., _Result], *arguments: Hashable) -> _Result | None:
        return self._memory.get((function, arguments))

    def _keep(self, result: _Result, function: Callable[..., _Result], *arguments: Hashable) -> _Result:
        return self._memory.put((function, arguments), result)

    def forget(self, function: Callable[..., Any], *arguments: Hashable) -> None:
        self._memory.put((function, arguments), None)
        self._memory.cancel(self._call)

    def remembered(self, function: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """`function(*arguments)`, worked out only if the arguments have changed.

        Hulls, plates and results count as the same only if they are the same object.
        """
        result = self._known(function, *arguments)
        return self._keep(function(*arguments), function, *arguments) if result is None else result

    def in_background(self, run: bool | None, function: Callable[..., _Result], *arguments: Hashable) -> _Result | None:
        """`function(*arguments, progress)`, once it is there. The component runs again until then."""
        if (result := self._known(function, *arguments)) is not None:
            return result
        if not run:
            self._status = "Waiting for Run"
            return None
        key = (function, arguments)
        memory = self._memory
        self._waiting = True
        job = memory.jobs.get(self._call)
        if job is None or job.key != key or isinstance(job.error, Cancelled):
            memory.cancel(self._call)
            job = memory.jobs[self._call] = Job(key, partial(function, *arguments), memory)
        job.solution = memory.solution
        if job.thread.is_alive():
            self._status = f"Running, {job.share:.0%}"
            update_component(self._ghenv, _POLL_MILLISECONDS)
            return None
        # A job that failed is kept, so that it is not tried again until Run or an input changes.
        if job.error:
            raise job.error
        self._waiting = False
        return self._keep(job.result, function, *arguments)

    def finish(self) -> None:
        """Work that this call did not ask for is no longer wanted."""
        if not self._waiting:
            self._memory.cancel(self._call)
        if self._status or self._call <= 1:
            self._component.Message = self._status
