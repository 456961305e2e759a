"""Main particulars to the rule loads on the hull girder."""

from __future__ import annotations

from pathlib import Path

from loftsman._settings import checked
from loftsman.errors import InputError
from loftsman.structure.girder import Particulars, rule_loads
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, records_csv
from loftsman_plugin.pipeline.structure.records import girder_record


def run_girder(options: dict[str, str | None], out: Path | None) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    if missing := [f"--{name}" for name, text in options.items() if text is None]:
        raise InputError(f"{', '.join(missing)} must be given", "Give the length, beam and depth in metres, and the Cb")
    girder = rule_loads(checked(Particulars, **options))
    result = command_record(girder_record(girder), (), girder.warnings)
    if out is None:
        return result, []
    from loftsman_plugin.report.structure.pages import girder_report

    files = {
        "girder.json": as_json(result).encode(),
        "girder.csv": records_csv(result["distribution"]),
        "report.html": girder_report(result, girder).encode(),
    }
    return result, publish(out, "girder", files)
