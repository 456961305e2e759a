"""Worker processes, one to a core."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

# Windows cannot wait on more processes.
_MOST_WORKERS = 61
# Each limits the threads of one numerical library.
THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_pool(count: int) -> Iterator[Executor]:
    """A pool of `count` processes, or one thread if `count` is 1."""
    # Spawned on every system: forking beside the progress bar's thread can deadlock.
    pool: Executor = (
        ProcessPoolExecutor(min(count, _MOST_WORKERS), multiprocessing.get_context("spawn"), _prepare)
        if count > 1
        else ThreadPoolExecutor(1)
    )
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def hold_interrupts() -> None:
    """For threads that start workers, which inherit it: Ctrl-C is the main thread's to handle."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_the_parent, daemon=True).start()
    gc.set_threshold(100_000)
    # Read when numpy is first imported, which is after this.
    for name in THREAD_VARIABLES:
        os.environ[name] = "1"


def _follow_the_parent() -> None:
    """A worker whose parent was killed would otherwise wait for work for ever."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
