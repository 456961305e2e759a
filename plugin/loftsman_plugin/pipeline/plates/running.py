"""A batch of hulls, from their files to their plates. Each hull has a thread, which hands its steps to the workers."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from threading import Lock

from loftsman._progress import Progress, map_tasks
from loftsman.cases import plates as stages
from loftsman.cases.job import Job
from loftsman.cases.plates_reading import DevelopedShell, develop_single_plates, read_hull_to_plate
from loftsman.errors import Cancelled, LoftsmanError
from loftsman_plugin.pipeline.output_folder import KEPT, MANIFEST, OutputFolder, writing_to
from loftsman_plugin.pipeline.plates import plate_records, steps
from loftsman_plugin.pipeline.plates.order import Order
from loftsman_plugin.pipeline.plates.pair import DrawnPair, make_and_draw
from loftsman_plugin.pipeline.records import Record, printable
from loftsman_plugin.pipeline.workers import hold_interrupts, worker_pool

# What may be at the top of an output folder, so that no hull's folder can have its name.
_RESERVED = {KEPT, MANIFEST, "cut", "mesh", "nest", "report.html", "plates.json", "plates.csv", "plates.3dm"}
_RESERVED |= {"castings", "layout.3dm", "layout.dxf"}
_RESERVED |= {"hull.png", "inspect.json", "hydrostatics.json", "hydrostatics.csv", "sectional_areas.csv"}
_RESERVED |= {f"{command}-report.html" for command in ("plates", "inspect", "hydrostatics")}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
# In bytes. It keeps a folder's name, with any number after it, within what file systems allow.
_LONGEST_NAME = 150
# Progress counts this many steps for each hull, whatever its number of plates.
_STEPS = 100
# The shares of a hull's progress at which each part of its work begins or ends.
_READ, _DEVELOPING, _DEVELOPED, _MADE, _WRITTEN = 0.1, 0.2, 0.55, 0.7, 0.9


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
        orders = _orders(files, jobs, folder.staging if folder else None, bulbed, layout)
        tally = _Tally(len(orders), progress)
        # Only a few hulls are under way at once, so memory does not grow with the batch.
        with ThreadPoolExecutor(workers + 1, initializer=hold_interrupts) as threads, worker_pool(workers) as pool:
            results = map_tasks(partial(_run_hull, pool, tally), orders, threads, None)
        whole = plate_records.merge_results(results)
        if folder is None or not whole["plates"]:
            return whole, []
        if len(orders) > 1:
            from loftsman_plugin.report.plates.pages import batch_report

            with writing_to(folder.root):
                plate_records.write_tables(folder.staging, whole)
                (folder.staging / "report.html").write_text(batch_report(whole), "utf-8")
        failed = [order.name for order, result in zip(orders, results) if not result["hulls"]]
        return whole, folder.publish(files, failed) + _stray_plate_notes(folder.root, orders, whole)


def _orders(
    files: Sequence[Path], jobs: Sequence[Job], staging: Path | None, bulbed: Path | None, layout: Path | None
) -> list[Order]:
    """In a batch, each hull has a folder of its own, both for its results and within the earlier run's layouts."""
    orders = []
    for file, name, job in zip(files, folder_names(files), jobs):
        subfolder = name if len(files) > 1 else ""
        orders.append(Order(file, name, job, staging and staging / subfolder, bulbed, layout and layout / subfolder))
    return orders


def _stray_plate_notes(root: Path, orders: Sequence[Order], whole: Record) -> list[str]:
    """Files that no manifest vouches for are never removed, but one that is named like a plate may be cut."""
    made = {(plate["hull"], plate["id"]) for plate in whole["plates"]}
    strays = []
    for order in orders:
        folder = root / order.name if len(orders) > 1 else root
        cutting_files = sorted((folder / "cut").glob("[A-Z]*[0-9]-[PSC].dxf"))
        strays += [path for path in cutting_files if (order.name, path.stem) not in made]
    if not strays:
        return []
    more = f" and {len(strays) - 1} more" if len(strays) > 1 else ""
    return [f"Not from this run, and left in place: {strays[0]}{more}. Do not cut them as part of it."]


def folder_names(files: Sequence[Path]) -> list[str]:
    """A name for each file's results that is a plain folder name on any system, and differs from the rest."""
    names = []
    taken = set(_RESERVED)
    for file in files:
        stem = _plain_name(_distinct_stem(file, files))
        choices = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        name = next(choice for choice in choices if choice.casefold() not in taken)
        names.append(name)
        taken.add(name.casefold())
    return names


def _distinct_stem(file: Path, files: Sequence[Path]) -> str:
    """Files of one name are told apart by their endings if they share a folder, and otherwise by their folders."""
    namesakes = [other for other in files if other.stem.casefold() == file.stem.casefold()]
    if len(namesakes) == 1:
        return file.stem
    if len({other.parent for other in namesakes}) == 1:
        return f"{file.stem}-{file.suffix[1:]}"
    return f"{file.absolute().parent.name}-{file.stem}"


def _plain_name(stem: str) -> str:
    """Without what Windows refuses in a folder's name."""
    name = re.sub(r'[<>:"/\\|?*\ufffd]', "_", unicodedata.normalize("NFC", printable(stem)))
    name = name.encode()[:_LONGEST_NAME].decode(errors="ignore").strip(". ") or "hull"
    return f"_{name}" if _WINDOWS_DEVICE.fullmatch(name) else name


class _Tally:
    """The progress of a batch, which the threads of its hulls add to."""

    def __init__(self, hulls: int, progress: Progress) -> None:
        self._total = _STEPS * hulls
        self._progress = progress
        self._steps: dict[str, int] = {}
        self._lock = Lock()

    def advance(self, order: Order, share: float) -> None:
        with self._lock:
            self._steps[order.name] = int(_STEPS * share)
            self._progress(sum(self._steps.values()), self._total)

    def between(self, order: Order, start: float, end: float) -> Progress:
        """The progress of one part of a hull's work, which runs from one share of it to another."""
        return lambda done, total: self.advance(order, start + (end - start) * done / total)


def _run_hull(pool: Executor, tally: _Tally, order: Order) -> Record:
    """One hull's JSON. A hull that fails leaves no files, and does not stop the batch."""
    try:
        shell = _develop(pool, tally, order)
        pairs = map_tasks(
            partial(make_and_draw, order, shell.yard, shell.plating.symmetric),
            list(zip(shell.plating.flats, shell.modelled)),
            pool,
            tally.between(order, _DEVELOPED, _MADE),
        )
        # The pairs hold the flat plates too, and they need not be sent to the workers twice.
        shell = replace(shell, plating=replace(shell.plating, flats=()), given_layout=None)
        result = _finish(pool, tally, order, shell, pairs)
    except Cancelled:
        raise
    except BrokenExecutor:
        raise LoftsmanError(
            "a worker process was killed, most likely for want of memory", "Run it again with fewer --jobs"
        ) from None
    except LoftsmanError as error:
        steps.discard(order)
        result = plate_records.result(failures=[plate_records.failure_record(error, order.name)])
    tally.advance(order, 1)
    return result


def _develop(pool: Executor, tally: _Tally, order: Order) -> DevelopedShell:
    if order.job.single:
        return pool.submit(develop_single_plates, order.case, order.file).result()
    reading = pool.submit(read_hull_to_plate, order.case, order.file, order.bulbed, order.layout)
    pool.submit(steps.warm_up)
    subject = reading.result()
    tally.advance(order, _READ)
    return stages.develop_shell(order.case, subject, pool, tally.between(order, _DEVELOPING, _DEVELOPED))


def _finish(pool: Executor, tally: _Tally, order: Order, shell: DevelopedShell, pairs: list[DrawnPair]) -> Record:
    """The nest, the models and the fit-up check run side by side. Then the sheets are written, and all is gathered."""
    made = [pair.made for pair in pairs]
    parts = stages.parts_to_nest(order.case, made)
    nesting = pool.submit(stages.nest_plates, order.case, parts) if parts else None
    writers = [pool.submit(steps.write_models, order, shell.yard, shell.plating, made)] if order.folder else []
    try:
        rims = [rim for pair in made for rim in pair.rims]
        fit_up, fit_up_remarks = pool.submit(stages.check_fit_up, order.case, shell.plating.symmetric, rims).result()
        nest = nesting.result() if nesting else None
        if nest and order.folder:
            writers += [pool.submit(steps.write_sheet, order, sheet) for sheet in nest.sheets]
        remarks = [fit_up_remarks]
        writing = tally.between(order, _MADE, _WRITTEN)
        for done, writer in enumerate(writers, 1):
            remarks.append(writer.result())
            writing(done, len(writers))
    except LoftsmanError as error:
        # None may still be writing when the folder is cleared.
        if not isinstance(error, Cancelled):
            wait([writer for writer in writers if not writer.cancel()])
        raise
    return pool.submit(steps.gather, order, shell, pairs, fit_up, nest, remarks).result()
