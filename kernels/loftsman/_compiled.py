"""Compiling hot loops with numba, and running them on every core."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Sums may be reordered and fused, which vectorises them; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz", "arcp"}}


def compiled(function: _Function) -> _Function:
    """Compile a function when it is first called, and keep the machine code on disk if that is possible."""
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # No folder can be written to, so it is compiled in each run.
        return cast(_Function, numba.njit(**_OPTIONS)(function))


def in_threads(kernel: Callable[..., Any], count: int, *arguments: Any, shares: int = 4) -> list[Any]:
    """Call `kernel(start, stop, *arguments)` for ranges that cover `count` rows, so many `shares` to a thread.

    Plain threads, unlike numba's own, are safe after a fork and when several threads call at once.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, int(os.environ.get("NUMBA_NUM_THREADS", cores)))
    shares = max(min(threads * shares, count), 1)
    ends = [count * share // shares for share in range(shares + 1)]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda start, stop: kernel(start, stop, *arguments), ends, ends[1:]))
