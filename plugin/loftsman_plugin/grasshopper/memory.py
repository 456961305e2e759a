"""What a placed component keeps between solutions: its results, and its work in the background."""

from __future__ import annotations

import time
from collections import OrderedDict
from collections.abc import Hashable, Iterable
from pathlib import Path
from threading import Lock, Thread
from typing import Any, Callable

from loftsman._progress import Progress
from loftsman.errors import Cancelled, LoftsmanError, failing_clearly

# Beside those that the last solution used, so that a slider can go back.
_SPARE = 8
# Seconds after a solution's last call, by which it will have asked for all that it wants.
_PATIENCE = 1.0


class Job:
    """Work on a thread, which must not touch Rhino's geometry. Once it is not wanted, it stops at its next report.

    Attributes:
        solution: The number of the last of its component's solutions that asked for it.
    """

    def __init__(self, key: Hashable, work: Callable[[Progress], Any], memory: Memory) -> None:
        self.key, self.solution, self.share, self.cancelled = key, memory.solution, 0.0, False
        self.result: Any = None
        self.error: LoftsmanError | None = None
        self._memory = memory
        self.thread = Thread(target=self._run, args=(work,), name="Loftsman", daemon=True)
        self.thread.start()

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            with self._memory.turn, failing_clearly(""):
                self._report(0, 1)
                self.result = work(self._report)
        except LoftsmanError as error:
            self.error = error

    def _report(self, done: int, total: int) -> None:
        memory = self._memory
        passed_over = self.solution < memory.solution and time.monotonic() - memory.last_call > _PATIENCE
        if self.cancelled or passed_over or memory.is_deleted() or memory.component.Locked:
            raise Cancelled
        self.share = done / max(total, 1)


class Memory:
    """`jobs` are by the number of the call within a solution, as a list on an item's input calls once for each.

    They take their `turn`, so that a slider which is dragged does not fill the memory, nor two exports meet.
    """

    def __init__(self, component: Any) -> None:
        self.component = component
        self.jobs: dict[int, Job] = {}
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._used: set[Hashable] = set()
        self.turn, self.solution, self.last_call = Lock(), 0, time.monotonic()

    def begin(self, call: int) -> None:
        """At the first call of a solution, forget what the last one had no use for."""
        if call <= 1:
            while len(self._results) > len(self._used) + _SPARE:
                self._results.popitem(last=False)
            self._used, self.solution = set(), self.solution + 1
        self.last_call = time.monotonic()

    def get(self, key: Hashable) -> Any:
        """A result, or None."""
        if key in self._results:
            self._results.move_to_end(key)
            self._used.add(key)
        return self._results.get(key)

    def put(self, key: Hashable, result: Any) -> Any:
        self._results[key] = result
        return self.get(key)

    def cancel(self, call: int) -> None:
        if job := self.jobs.pop(call, None):
            job.cancelled = True

    def is_deleted(self) -> bool:
        return self.component.OnPingDocument() is None


_MEMORIES: dict[tuple[str, str], Memory] = {}


def memory_of(component: Any) -> Memory:
    """A definition that is saved under another name and opened twice has the same instances in both."""
    for key in [key for key, memory in _MEMORIES.items() if memory.is_deleted()]:
        del _MEMORIES[key]
    key = str(component.OnPingDocument().RuntimeID), str(component.InstanceGuid)
    return _MEMORIES.get(key) or _MEMORIES.setdefault(key, Memory(component))


def file_stamps(files: Iterable[Path]) -> tuple[tuple[int, int], ...]:
    """What changes when any of these files is saved, made or removed. As an argument, it makes a result stale."""
    stamps = []
    for file in files:
        try:
            status = file.stat()
            stamps.append((status.st_mtime_ns, status.st_size))
        except OSError:
            stamps.append((0, 0))
    return tuple(stamps)
