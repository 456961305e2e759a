"""Running many like tasks, here or on an executor, with progress."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Callable, TypeVar

# Called with the tasks done and their total. It cancels the work by raising `Cancelled`.
Progress = Callable[[int, int], None]

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def map_tasks(
    function: Callable[[_Task], _Result],
    tasks: Sequence[_Task],
    executor: Executor | None,
    progress: Progress | None,
) -> list[_Result]:
    """The result of each task, in order. If one fails or the work is cancelled, those not yet begun are dropped."""
    futures = [executor.submit(function, task) for task in tasks] if executor else []
    results: list[_Result] = []
    try:
        for index, task in enumerate(tasks):
            results.append(futures[index].result() if executor else function(task))
            if progress:
                progress(len(results), len(tasks))
    finally:
        for future in futures:
            future.cancel()
    return results
