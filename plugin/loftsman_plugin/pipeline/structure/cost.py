"""Added steel and a saving to cost and payback."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from loftsman._messages import UNCODED, Caution
from loftsman.economics.steel import STEEL_NOT_COUNTED, ModelledSteel, price_steel
from loftsman.errors import InputError, located
from loftsman.formats.text import read_text
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, from_json, records_csv


def run_cost(options: Mapping[str, Any], structure: Path | None, out: Path | None) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder.

    `structure` is the JSON of that command, or its folder. The `options` override what it gives.
    """
    values = {name: value for name, value in options.items() if value is not None}
    steel = None
    if structure is not None:
        structure = structure / "structure.json" if structure.is_dir() else structure
        with located(structure):
            steel = _read_steel(structure)
    elif not {"added_steel", "displacement"} <= values.keys():
        raise InputError(
            "the added steel and the displacement are both needed",
            "Give --added-steel and --displacement in tonnes, or --structure with that command's results",
        )
    given, cost = price_steel(values, steel)
    figures = {name: value for name, value in asdict(cost).items() if name not in ("notes", "warnings")}
    result = command_record({"settings": given.model_dump(), **figures}, cost.notes, cost.warnings)
    if out is None:
        return result, []
    from loftsman_plugin.report.structure.pages import cost_report

    files = {
        "cost.json": as_json(result).encode(),
        "sensitivity.csv": records_csv(result["sensitivity"]),
        "report.html": cost_report(result).encode(),
    }
    return result, publish(out, "cost", files, [structure] if structure else [])


def _read_steel(path: Path) -> ModelledSteel:
    """From the JSON of `loftsman structure`, which must have a bulbed hull."""
    text = read_text(path, 20)
    try:
        result = from_json(text)
        bulbed = result["bulbed"]
        if not all(isinstance(warning, str) for warning in result.get("warnings", ())):
            raise TypeError
        if bulbed is not None:
            return ModelledSteel(
                added_steel=float(result["added_steel"]),
                new_shell=float(result["new_shell"]),
                displacement=float(bulbed["displacement"]),
                passed=bool(bulbed.get("passed", True)),
                warnings=tuple(map(_migrate_warning, result.get("warnings", ()))),
            )
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError("it is not a result of `loftsman structure`", "Give its structure.json") from None
    raise InputError("it has only one hull, so no steel was added", "Run `loftsman structure` with --bulbed")


def _migrate_warning(warning: Caution) -> Caution:
    """A result that was stored without codes has only these words. They must not follow any change to today's."""
    if warning.code == UNCODED and "its steel is not counted" in warning:
        return Caution(STEEL_NOT_COUNTED, str(warning))
    return warning
