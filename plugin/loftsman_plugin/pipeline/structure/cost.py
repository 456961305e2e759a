"""Added steel and a saving to cost and payback."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from loftsman._messages import Note
from loftsman._settings import checked
from loftsman.economics.costing import costed
from loftsman.economics.settings import CostSettings
from loftsman.errors import InputError, located
from loftsman.formats.text import read_text
from loftsman.structure.results import UNCOUNTED
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, records_csv


def run_cost(options: Mapping[str, Any], structure: Path | None, out: Path | None) -> tuple[Record, list[str]]:
    """`options` override what `structure`, a result of that command, gives."""
    values = {name: value for name, value in options.items() if value is not None}
    notes: list[Note] = []
    cautions: list[str] = []
    if structure is not None:
        structure = structure / "structure.json" if structure.is_dir() else structure
        with located(structure):
            added, new_shell, displacement, cautions = _steel(structure)
        if "added_steel" not in values and added < 0:
            cautions.append(
                f"The bulbed hull's structure is {-added:.2f} t lighter, so no steel is priced, and none is credited."
                f" An existing ship still renews {new_shell:.1f} t of shell; give --added-steel to price that."
            )
            added = 0.0
        elif "added_steel" not in values:
            notes.append(
                f"The {added:.2f} t of steel is the difference between the two models, as for a ship not yet built."
                f" An existing ship also renews {new_shell:.1f} t of shell; give --added-steel to price that."
            )
        values = {"added_steel": added, "displacement": displacement} | values
    if not {"added_steel", "displacement"} <= values.keys():
        raise InputError(
            "the added steel and the displacement are both needed",
            "Give --added-steel and --displacement in tonnes, or --structure with that command's results",
        )
    given = checked(CostSettings, **values)
    found = asdict(costed(given))
    warnings = [*cautions, *found.pop("warnings")]
    if given.power:
        notes.append("The gain is taken on that power for every hour. With the installed power, it is an upper bound.")
    result = command_record({"settings": given.model_dump(), **found}, notes, warnings)
    if out is None:
        return result, []
    from loftsman_plugin.report.structure.pages import cost_report

    files = {
        "cost.json": as_json(result).encode(),
        "sensitivity.csv": records_csv(result["sensitivity"]),
        "report.html": cost_report(result).encode(),
    }
    return result, publish(out, "cost", files, [structure] if structure else [])


def _steel(path: Path) -> tuple[float, float, float, list[str]]:
    """The added steel, new shell and displacement, and what in the result casts doubt on them."""
    text = read_text(path, 20)
    try:
        result = json.loads(text)
        if (bulbed := result["bulbed"]) is not None:
            cautions = [each for each in result.get("warnings", ()) if UNCOUNTED in each]
            if not bulbed.get("passed", True):
                cautions.append("The bulbed hull's structure did not pass. Steel to strengthen it is not priced.")
            return float(result["added_steel"]), float(result["new_shell"]), float(bulbed["displacement"]), cautions
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError("it is not a result of `loftsman structure`", "Give its structure.json") from None
    raise InputError("it has only one hull, so no steel was added", "Run `loftsman structure` with --bulbed")
