"""A case file to the strength of its hull, and of a bulbed hull beside it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.cases.hull_source import HullFile, named_hull
from loftsman.cases.structure import read_case
from loftsman.errors import failing_clearly, located
from loftsman.structure.comparison import HullAssessments, assess_hulls
from loftsman.structure.elements.shells import element_library
from loftsman.structure.model.loads import CASES
from loftsman.structure.results import Strength
from loftsman.structure.settings import Structure
from loftsman_plugin.pipeline.output_folder import Files, check_folder, publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, outcome_record, records_csv
from loftsman_plugin.pipeline.structure.records import strength_record


def run_structure(
    case: Path, bulbed: Path | None, overrides: Mapping[str, Any], out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder. `bulbed` and `overrides` replace the case's."""
    given, hull_entries = read_case(case)
    if changes := {name: value for name, value in overrides.items() if value is not None}:
        given = checked(Structure, **(given.model_dump() | changes))
    sources = _hull_files(case, hull_entries, bulbed)
    # Refuse a missing extra or a bad folder before the slow work.
    element_library()
    if out is not None:
        check_folder(out, "structure")

    parent, *changed = (source.read() for source in sources)
    with located(case), failing_clearly(""):
        assessed = assess_hulls(parent, changed[0] if changed else None, given, progress)
        result = _structure_record(case, assessed)
    if out is None:
        return result, []
    inputs = [case, *(path for source in sources for path in source.inputs)]
    return result, publish(out, "structure", _structure_files(assessed, result), inputs)


def _hull_files(case: Path, entries: Mapping[str, Any], bulbed: Path | None) -> list[HullFile]:
    """The parent's file, and then any bulbed hull's."""
    with located(case), located("`hull`"):
        sources = [named_hull(case.parent, entries.get("hull"))]
    if bulbed:
        sources.append(HullFile.of(bulbed, None, {}))
    elif "bulbed" in entries:
        with located(case), located("`bulbed`"):
            sources.append(named_hull(case.parent, entries["bulbed"]))
    return sources


def _structure_record(case: Path, assessed: HullAssessments) -> Record:
    """The parent's figures are at the top level, and the bulbed hull's are under `bulbed`."""
    bulbed = assessed.bulbed.strength if assessed.bulbed else None
    fields = {
        "file": str(case),
        "name": case.name,
        **strength_record(assessed.parent.strength),
        "solver": assessed.parent.response.solver,
        "bulbed": strength_record(bulbed) if bulbed else None,
        "added_steel": bulbed.added_steel / 1e3 if bulbed else None,
        "new_shell": bulbed.new_shell / 1e3 if bulbed else None,
        "outcome": outcome_record(assessed.verdict),
    }
    return command_record(fields, assessed.notes, assessed.warnings)


def _structure_files(assessed: HullAssessments, result: Record) -> Files:
    """The JSON, the tables, each hull's model for ParaView and CalculiX, and the report."""
    from loftsman.formats.results.calculix import calculix_deck
    from loftsman.formats.results.structure_vtu import write_structure_vtu
    from loftsman_plugin.report.structure.pages import structure_report

    hulls = assessed.by_name()
    strengths = {name: assessment.strength for name, assessment in hulls.items()}
    records = dict(zip(hulls, (result, result["bulbed"])))
    files: dict[str, Any] = {"structure.json": as_json(result).encode()}
    for table in ("scantlings", "stresses", "checks"):
        rows = [{"hull": name, **row} for name, record in records.items() for row in record[table]]
        files[f"{table}.csv"] = records_csv(rows)
    if curves := list(_still_water_rows(strengths)):
        files["still_water.csv"] = records_csv(curves)
    for name, assessment in hulls.items():
        files[f"{name}.vtu"] = partial(write_structure_vtu, assessment)
        files[f"{name}.inp"] = calculix_deck(assessment.holds.model, assessment.loads, CASES)
    return files | {"report.html": structure_report(result, strengths).encode()}


def _still_water_rows(strengths: Mapping[str, Strength]) -> Iterator[Record]:
    """The shear and the moment along each hull in each condition, in kN and kN·m."""
    for name, strength in strengths.items():
        for afloat in strength.still_water:
            # Adding zero turns −0.0 into 0.0.
            curves = np.round([afloat.x, afloat.shear / 1e3, afloat.moment / 1e3], 3) + 0.0
            for x, shear, moment in curves.T.tolist():
                yield {"hull": name, "condition": afloat.condition, "x": x, "shear": shear, "moment": moment}
