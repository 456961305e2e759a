"""The files of `loftsman stability --out`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from loftsman.api.stability import StabilityCheck
from loftsman.errors import failing_clearly
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, records_csv
from loftsman_plugin.report.stability.tables import with_all_sets


def publish_case(check: StabilityCheck, result: Record, out: Path) -> list[str]:
    """Write a check and its record, and return notes on what was done to the folder."""
    # matplotlib is slow to import.
    from loftsman_plugin.report.stability.case import case_report

    points = with_all_sets(result["chart"]["points"]) if result["chart"] else []
    tables = {
        "criteria.csv": result["criteria"],
        "levers.csv": list(_lever_rows(result)),
        "limiting_kg.csv": list(_rows_by_set(result["limiting_kg"], ("displacement",))),
        "chart.csv": list(_rows_by_set(points, ("outreach", "slew"))),
    }
    files = {name: records_csv(rows) for name, rows in tables.items() if rows}
    with failing_clearly(result["file"]):
        files["stability.json"] = as_json(result).encode()
        files["report.html"] = case_report(check, result).encode()
    return publish(out, "stability", files, check.files)


def _lever_rows(result: Record) -> Iterator[Record]:
    """A row for each condition and heel."""
    for condition in result["conditions"]:
        levers = condition["levers"]
        for index in range(len(levers["heel"])):
            cells = {key: value[index] if isinstance(value, list) else value for key, value in levers.items()}
            yield {"condition": condition["name"], **cells}


def _rows_by_set(points: Sequence[Record], keys: Sequence[str]) -> Iterator[Record]:
    """A row for each point and each set in its `rules`, which begins with these keys of the point."""
    for point in points:
        place = {key: point[key] for key in keys}
        for name, limit in point["rules"].items():
            yield {**place, "rules": name, **limit}
