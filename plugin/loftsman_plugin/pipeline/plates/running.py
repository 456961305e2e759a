"""A batch of hulls, from their files to their plates."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from threading import Lock
from typing import Any

from loftsman._progress import Progress, map_tasks
from loftsman.cases.job import Job
from loftsman.cases.job_specification import YardSpecification, check_names
from loftsman.errors import Cancelled, LoftsmanError, failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.plates.straking.planner import lay_out
from loftsman.plates.straking.plating import Plating
from loftsman_plugin.pipeline.output_folder import KEPT, MANIFEST, OutputFolder, writing_to
from loftsman_plugin.pipeline.plates import plate_records
from loftsman_plugin.pipeline.plates import steps as plate_steps
from loftsman_plugin.pipeline.plates.pair import Order, Pair, make_pair
from loftsman_plugin.pipeline.records import Record, printable
from loftsman_plugin.pipeline.workers import hold_interrupts, worker_pool

_RESERVED = {KEPT, MANIFEST, "cut", "mesh", "nest", "report.html", "plates.json", "plates.csv", "plates.3dm"}
_RESERVED |= {"castings", "layout.3dm", "layout.dxf"}
_RESERVED |= {"hull.png", "inspect.json", "hydrostatics.json", "hydrostatics.csv", "sectional_areas.csv"}
_RESERVED |= {f"{command}-report.html" for command in ("plates", "inspect", "hydrostatics")}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
# Progress counts this many steps for each hull, whatever its number of plates.
_STEPS = 100


def run_plates(
    files: Sequence[Path],
    jobs: Sequence[Job],
    out: Path | None,
    workers: int,
    progress: Progress,
    bulbed: Path | None = None,
    layout: Path | None = None,
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder. That is untouched if no plate was made."""
    with OutputFolder(out) if out else nullcontext() as folder:
        orders = [
            Order(
                file,
                name,
                job,
                folder.staging / (name if len(files) > 1 else "") if folder else None,
                bulbed,
                layout and (layout / name if len(files) > 1 else layout),
            )
            for file, name, job in zip(files, folder_names(files), jobs)
        ]
        tally = _Tally(len(orders), progress)
        # Only a few hulls are under way at once, so memory does not grow with the batch.
        with ThreadPoolExecutor(workers + 1, initializer=hold_interrupts) as foremen, worker_pool(workers) as pool:
            results = map_tasks(partial(_one_hull, pool, tally), orders, foremen, None)
        whole = plate_records.merged(results)
        if folder is None or not whole["plates"]:
            return whole, []
        if len(orders) > 1:
            from loftsman_plugin.report.plates.pages import batch_report

            with writing_to(folder.root):
                plate_records.write_tables(folder.staging, whole)
                (folder.staging / "report.html").write_text(batch_report(whole), "utf-8")
        failed = [order.name for order, result in zip(orders, results) if not result["hulls"]]
        return whole, folder.publish(files, failed) + _strangers(folder.root, orders, whole)


def _strangers(root: Path, orders: Sequence[Order], whole: Record) -> list[str]:
    """Files that no manifest vouches for are never removed, but one that is named like a plate may be cut."""
    made = {(plate["hull"], plate["id"]) for plate in whole["plates"]}
    found = [
        str(path)
        for order in orders
        for path in sorted((root / (order.name if len(orders) > 1 else "") / "cut").glob("[A-Z]*[0-9]-[PSC].dxf"))
        if (order.name, path.stem) not in made
    ]
    more = f" and {len(found) - 1} more" if len(found) > 1 else ""
    return [f"Not from this run, and left in place: {found[0]}{more}. Do not cut them as part of it."] if found else []


def folder_names(files: Sequence[Path]) -> list[str]:
    """A name for each file's results that is a plain folder name on any system, and differs from the rest."""
    stems = [file.stem.casefold() for file in files]
    names, taken = [], set(_RESERVED)
    for file in files:
        stem = file.stem
        if stems.count(stem.casefold()) > 1:
            twins = [other for other in files if other.stem.casefold() == stem.casefold()]
            in_one_folder = len({other.parent for other in twins}) == 1
            stem = f"{stem}-{file.suffix[1:]}" if in_one_folder else f"{file.absolute().parent.name}-{stem}"
        stem = re.sub(r'[<>:"/\\|?*\ufffd]', "_", unicodedata.normalize("NFC", printable(stem)))
        stem = stem.encode()[:150].decode(errors="ignore").strip(". ") or "hull"
        stem = f"_{stem}" if _WINDOWS_DEVICE.fullmatch(stem) else stem
        choices = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        names.append(next(name for name in choices if name.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


class _Tally:
    def __init__(self, hulls: int, progress: Progress) -> None:
        self._total, self._progress = _STEPS * hulls, progress
        self._steps: dict[str, int] = {}
        self._lock = Lock()

    def reached(self, order: Order, share: float) -> None:
        with self._lock:
            self._steps[order.name] = int(_STEPS * share)
            self._progress(sum(self._steps.values()), self._total)


def _one_hull(pool: Executor, tally: _Tally, order: Order) -> Record:
    try:
        hull, yard, plating, modelled = _planned(pool, tally, order)
        with located(order.file):
            check_names(yard, [*(flat.plate.name for flat in plating.flats), *(name for name, _ in plating.failures)])
        pairs = map_tasks(
            partial(make_pair, order, yard, plating.symmetric),
            list(zip(plating.flats, modelled)),
            pool,
            lambda done, total: tally.reached(order, 0.55 + 0.15 * done / total),
        )
        # The workers have the plates again in `pairs`.
        result = _finished(pool, tally, order, hull, yard, replace(plating, flats=()), pairs)
    except Cancelled:
        raise
    except BrokenExecutor:
        raise LoftsmanError(
            "a worker process was killed, most likely for want of memory", "Run it again with fewer --jobs"
        ) from None
    except LoftsmanError as error:
        plate_steps.discard(order)
        result = plate_records.result(failures=[plate_records.failure_record(error, order.name)])
    tally.reached(order, 1)
    return result


def _planned(pool: Executor, tally: _Tally, order: Order) -> tuple[Hull | None, YardSpecification, Plating, list[bool]]:
    """With whether each plate's thickness was modelled. Single plates have no hull."""
    if order.job.single:
        return None, *pool.submit(plate_steps.read_singles, order).result()
    reading = pool.submit(plate_steps.read, order)
    pool.submit(plate_steps.warm_up)
    subject = reading.result()
    tally.reached(order, 0.1)
    with located(order.file), failing_clearly(""):
        plating = lay_out(
            subject.hull,
            subject.layout,
            subject.brief,
            pool,
            lambda done, total: tally.reached(order, 0.2 + 0.35 * done / total),
        )
    return subject.hull, subject.yard, plating, [False] * len(plating.flats)


def _finished(
    pool: Executor,
    tally: _Tally,
    order: Order,
    hull: Hull | None,
    yard: YardSpecification,
    plating: Plating,
    pairs: list[Pair],
) -> Record:
    parts = [part for pair in pairs for part in pair.parts]
    nesting = pool.submit(plate_steps.nested, order, parts) if parts else None
    writers: list[Future[Any]] = [pool.submit(plate_steps.write_models, order, yard, plating, pairs)]
    try:
        rims = [rim for pair in pairs for rim in pair.rims]
        fit = pool.submit(plate_steps.fit_up, order, plating.symmetric, rims).result()
        nest = nesting.result() if nesting else None
        writers += [
            pool.submit(plate_steps.write_sheet, order, own) for own in (nest.sheets if nest and order.folder else ())
        ]
        remarks = []
        for writer in writers:
            remarks.append(writer.result())
            tally.reached(order, 0.9 - 0.2 * (1 - len(remarks) / len(writers)))
    except LoftsmanError as error:
        # None may still be writing when the folder is cleared.
        if not isinstance(error, Cancelled):
            wait([writer for writer in writers if not writer.cancel()])
        raise
    return pool.submit(plate_steps.gather, order, hull, plating, pairs, fit, nest, remarks).result()
