"""Running the steps of all variants, each as soon as those that it needs are done, and none twice."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Callable

from loftsman._memory import available_memory
from loftsman.errors import InputError, LoftsmanError
from loftsman_plugin.pipeline.study import tasks
from loftsman_plugin.pipeline.study.cache import Cache, StepResult
from loftsman_plugin.pipeline.study.steps import Steps
from loftsman_plugin.pipeline.workers import cores, hold_interrupts

# In bytes: about what a bulb needs.
_MEMORY_A_STEP = 2e9
# In seconds: how long to wait for a Dask worker. The scheduler itself is given a third of this to answer.
_PATIENCE = 30


@dataclass(eq=False)
class Run:
    """One step of one variant.

    Attributes:
        steps: All the steps of its variant.
        step: Its name.
        state: "waiting" or "running", and then "done", "cached", "skipped" or "failed".
        remark: Why it was skipped, or failed.
        key: Its task's key.
        words: Its task's command line.
        started: When it started, in seconds on the monotonic clock.
        seconds: How long it took.
        done: Its result, if it has one.
    """

    steps: Steps
    step: str
    state: str = "waiting"
    remark: str = ""
    key: str = ""
    words: tuple[str, ...] = ()
    started: float = 0.0
    seconds: float = 0.0
    done: StepResult | None = None


@dataclass(frozen=True)
class Workers:
    """`slots` is how many steps are handed out at once. Only `local` ones can use this disk, or spare cores."""

    pool: Executor
    slots: Callable[[], int]
    threads: int
    local: bool


@contextmanager
def workers(jobs: int | None, threads: int, scheduler: str | None) -> Iterator[Workers]:
    """Those of a Dask scheduler, if one is named. Otherwise local ones: by default, as cores and memory allow."""
    if scheduler is not None:
        with _cluster(scheduler, jobs, threads) as remote:
            yield remote
        return
    count = jobs or max(min(cores() // threads, int(available_memory() / _MEMORY_A_STEP)), 1)
    with ThreadPoolExecutor(count, initializer=hold_interrupts) as pool:
        try:
            yield Workers(pool, lambda: count, threads, True)
        finally:
            tasks.stop_all()


@contextmanager
def _cluster(address: str, jobs: int | None, threads: int) -> Iterator[Workers]:
    """Connect to a Dask scheduler, and wait until it has a worker."""
    try:
        from distributed import Client
    except ImportError:
        remedy = 'In Loftsman\'s folder, run: pip install ".[cluster]"'
        raise InputError("--scheduler needs the `cluster` extra", remedy) from None
    try:
        client = Client(address, timeout=_PATIENCE / 3, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"there is no Dask scheduler at {address!r:.80} ({error!s:.120})",
            "Start one with `dask scheduler`, and give the address that it prints",
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except Exception:
            raise InputError(f"the scheduler at {address} has no workers", "Start some with `dask worker`") from None
        # Workers come and go, so a few more steps are handed out than they can take.
        yield Workers(
            client.get_executor(pure=False), lambda: jobs or 2 + sum(client.nthreads().values()), threads, False
        )


def run_all(
    variants: Sequence[Steps], cache: Cache, team: Workers, tell: Callable[[Run], None]
) -> list[dict[str, Run]]:
    """Run every step, and return the runs of each variant by step. `tell` is called when one starts and ends."""
    runs = [{step: Run(steps, step) for step in steps.names} for steps in variants]
    running: dict[Future[bytes], list[Run]] = {}
    while True:
        slots = team.slots()
        for variant_runs in runs:
            for run in variant_runs.values():
                earlier = [variant_runs[step] for step in run.steps.needs(run.step)]
                is_held_up = any(needed.state in ("waiting", "running") for needed in earlier)
                if run.state == "waiting" and not is_held_up and len(running) < slots:
                    _start(run, earlier, cache, team, running)
                    tell(run)
        if not running:
            return runs
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            for run in _finish(future, running.pop(future), cache):
                tell(run)


def _start(run: Run, earlier: list[Run], cache: Cache, team: Workers, running: dict[Future[bytes], list[Run]]) -> None:
    """Skip a step, join it to the same task of another variant, take it from the cache, or else hand it out."""
    if lacking := [needed.step for needed in earlier if not needed.done]:
        run.state, run.remark = "skipped", f"It needs the {lacking[0]} step."
        return
    try:
        task = run.steps.task(run.step, {needed.step: needed.done for needed in earlier if needed.done})
    except LoftsmanError as error:
        run.state, run.remark = "failed", str(error)
        return
    if isinstance(task, str):
        run.state, run.remark = "skipped", task
        return
    run.key = task.key
    run.words = task.words
    run.state = "running"
    run.started = time.monotonic()
    if twins := next((sharing for sharing in running.values() if sharing[0].key == run.key), None):
        twins.append(run)
    elif found := cache.find(run.key):
        run.state, run.done = "cached", found
    else:
        # These do not change the results, so they are no part of the key.
        options = []
        if run.step in ("plates", "stability"):
            options.append(f"--jobs={team.threads}")
        if run.step == "bulb" and team.local:
            options.append(f"--checkpoint={cache.checkpoint(run.key)}")
        future = team.pool.submit(tasks.perform, task, tasks.program(), team.threads, tuple(options))
        running[future] = [run]


def _finish(future: Future[bytes], runs: list[Run], cache: Cache) -> list[Run]:
    """Store the result of a task that has ended, and give it to all the runs that share it."""
    done, remark = None, "Its results came back damaged."
    try:
        archive = future.result()
    except LoftsmanError as error:
        remark = str(error)
    except Exception as error:
        remark = f"Its worker failed ({type(error).__name__}: {error}). Check that Loftsman is installed on each."
    else:
        done = cache.keep(runs[0].key, archive)
    for run in runs:
        run.done = done
        run.seconds = time.monotonic() - run.started
        run.state, run.remark = ("done", "") if done else ("failed", remark)
    return runs
