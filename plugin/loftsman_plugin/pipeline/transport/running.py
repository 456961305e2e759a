"""A case file to its verdict, its tables and its report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman.cases.transport import read_case
from loftsman.errors import failing_clearly, located
from loftsman.formats.transport.cache import DiskCache
from loftsman.formats.transport.load_deck import load_deck
from loftsman.transport.assessment import Assessment, assess
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, command_record, outcome_record, records_csv
from loftsman_plugin.pipeline.transport import records
from loftsman_plugin.pipeline.transport.fastening_records import Envelopes

_FELT = ("ax_m_s2", "ay_m_s2", "az_m_s2", "roll_rad_s2", "pitch_rad_s2", "yaw_rad_s2")
_WRENCH = ("fx_kN", "fy_kN", "fz_kN", "mx_kNm", "my_kNm", "mz_kNm")


@dataclass(frozen=True, eq=False)
class Outcome:
    done: Assessment
    result: Record
    inputs: Sequence[Path]


def run_case(path: Path, progress: Progress, cached: bool = True) -> Outcome:
    with failing_clearly(path):
        inputs, sources = read_case(path)
        with located(path):
            done = assess(inputs, DiskCache() if cached else None, progress)
        case, verdict = inputs.case, done.verdict
        fastenings = Envelopes(done.usage, done.cases).record() if done.usage else None
        fields = {
            "file": str(path),
            "name": case.name or path.stem,
            "verdict": verdict.word,
            "outcome": outcome_record(verdict),
            "design": case.design or case.analyses,
            "condition": records.condition(done),
            "stability": list(records.stability(done)),
            "route": records.route(done),
            "motions": list(records.motions(done)),
            "accelerations": list(records.accelerations(done)),
            "fastenings": fastenings,
            "limiting_hs": records.limiting(done),
        }
        notes = [*sources.notes, *(done.weather.notes if done.weather else ()), *_notes(done)]
        warnings = [*sources.warnings, *done.warnings, *_warnings(done, fastenings)]
    return Outcome(done, command_record(fields, notes, warnings), sources.files)


def _notes(done: Assessment) -> Iterator[str]:
    case = done.inputs.case
    yield from (f"{own.name}: {own.source}" for own in (case.barge, case.route, case.criteria) if own and own.source)
    yield from (f"{rules.title}: {rules.source}" for rules in done.rules.values() if rules.source)
    if not case.barge.openings:
        yield "She has no `openings`, and is taken as weathertight at any heel. The cargo gives no buoyancy."
    if case.cargo.radii is None:
        yield "The cargo has no `radii`, so it has those of its box, evenly filled."


def _warnings(done: Assessment, fastenings: Record | None) -> Iterator[str]:
    if fastenings and fastenings["unheld"]:
        yield (
            f"The cargo tips or lifts off in {len(fastenings['unheld'])} cases, which the loads leave out."
            " Hold it down where there is `uplift`."
        )
    if done.verdict.failed and done.limiting and not done.inputs.case.limits:
        yield "She fails under the design loads, so the limiting heights for those are not safe."


def publish_case(outcome: Outcome, out: Path) -> list[str]:
    """Returns notes on what was done to the folder."""
    from loftsman_plugin.report.transport.pages import transport_report

    done, mass = outcome.done, outcome.done.inputs.case.cargo.aboard
    felt = np.array([own.felt for own in done.cases])
    wrenches = -felt @ mass.inertia(mass.centre)
    tables: dict[str, tuple[Sequence[str], Array]] = {}
    tables["load_cases.csv"] = _FELT + _WRENCH, np.hstack([felt, wrenches / 1e3])
    if done.usage:
        stowage, carried = done.usage.stowage, done.usage.carried
        names = [link.name for link in stowage.supports] + [f"frame at {x:g} m" for x in stowage.frames.x]
        loads = np.hstack([carried.loads, carried.frames]) / 1e3
        tables["support_loads.csv"] = (
            tuple(f"kN in {name}" for name in names),
            np.where(carried.held[:, None], loads, np.nan),
        )
    with failing_clearly(outcome.result["file"]):
        files = {name: _by_case(done, *table) for name, table in tables.items()}
        files["load_cases.inp"] = load_deck([f"{own.analysis}: {own.name}" for own in done.cases], wrenches)
        files |= {"transport.json": as_json(outcome.result).encode(), "report.html": transport_report(outcome).encode()}
    return publish(out, "transport", files, outcome.inputs)


def _by_case(done: Assessment, columns: Sequence[str], values: Array) -> bytes:
    heads = ["step", "analysis", "peaks", "case", *columns]
    rows = [[k, own.analysis, own.peaks, own.name, *row] for k, (own, row) in enumerate(zip(done.cases, values), 1)]
    return records_csv(clean_values([dict(zip(heads, row)) for row in rows]))
