"""A case file to its JSON, its tables and its report."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman.api.transport import TransportCheck, check_transport
from loftsman.errors import failing_clearly
from loftsman.formats.transport.load_deck import load_deck
from loftsman.transport.fastenings.envelope import FrameEnvelope, SupportEnvelope
from loftsman.transport.results import CargoLoad
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, records_csv
from loftsman_plugin.pipeline.transport.records import transport_record

_ACCELERATION_COLUMNS = ("ax_m_s2", "ay_m_s2", "az_m_s2", "roll_rad_s2", "pitch_rad_s2", "yaw_rad_s2")
_WRENCH_COLUMNS = ("fx_kN", "fy_kN", "fz_kN", "mx_kNm", "my_kNm", "mz_kNm")


def run_case(path: Path, progress: Progress, cached: bool = True) -> tuple[TransportCheck, Record]:
    """The library's check of a case file, and its JSON."""
    check = check_transport(path, cached=cached, progress=progress)
    with failing_clearly(path):
        return check, transport_record(check, path)


def publish_case(check: TransportCheck, result: Record, out: Path) -> list[str]:
    """Writes every file to the folder `out`, and returns notes on what was done to it."""
    from loftsman_plugin.report.transport.pages import transport_report

    load_cases = check.load_cases
    with failing_clearly(result["file"]):
        accelerations = np.array([case.accelerations for case in load_cases])
        wrenches = np.array([np.append(case.force, case.moment) for case in load_cases])
        figures = np.hstack([accelerations, wrenches / 1e3])
        files = {"load_cases.csv": _csv_by_case(load_cases, _ACCELERATION_COLUMNS + _WRENCH_COLUMNS, figures)}
        if check.fastenings:
            parts: list[SupportEnvelope | FrameEnvelope] = [*check.fastenings.supports, *check.fastenings.frames]
            loads = np.column_stack([part.loads for part in parts]) / 1e3
            files["support_loads.csv"] = _csv_by_case(load_cases, [f"kN in {part.name}" for part in parts], loads)
        files["load_cases.inp"] = load_deck([case.title for case in load_cases], wrenches)
        files["transport.json"] = as_json(result).encode()
        files["report.html"] = transport_report(check, result).encode()
    return publish(out, "transport", files, check.files)


def _csv_by_case(load_cases: Sequence[CargoLoad], columns: Sequence[str], figures: Array) -> bytes:
    """A row for each load case, numbered as the steps of load_cases.inp are."""
    records = [
        {"step": step, "analysis": case.analysis, "peaks": case.peaks, "case": case.name, **dict(zip(columns, row))}
        for step, (case, row) in enumerate(zip(load_cases, figures), 1)
    ]
    return records_csv(clean_values(records))
