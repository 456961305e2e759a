"""A case file to the strength of its hull, and of a bulbed hull beside it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman._verdict import Verdict
from loftsman.cases.hull_source import HullFile, named_hull
from loftsman.cases.structure import read_case
from loftsman.errors import failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.structure.assessment import Assessment, assess
from loftsman.structure.elements.shells import element_library
from loftsman.structure.model.loads import CASES
from loftsman.structure.settings import Structure
from loftsman_plugin.pipeline.output_folder import Files, check_folder, publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, outcome_record, records_csv
from loftsman_plugin.pipeline.structure.records import strength_record


@dataclass(frozen=True, eq=False)
class Comparison:
    """`hulls` has "parent", and perhaps "bulbed"."""

    hulls: dict[str, Assessment]
    result: Record


def run_structure(
    case: Path, bulbed: Path | None, overrides: Mapping[str, Any], out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    given, named = read_case(case)
    if changes := {name: value for name, value in overrides.items() if value is not None}:
        given = checked(Structure, **(given.model_dump() | changes))
    with located(case):
        sources = [_source(case.parent, "hull", named.get("hull"))]
        if bulbed is None and "bulbed" in named:
            sources.append(_source(case.parent, "bulbed", named["bulbed"]))
    sources += [HullFile.of(bulbed, None, {})] if bulbed else []
    element_library()
    if out is not None:
        check_folder(out, "structure")
    parent, *changed = (source.read() for source in sources)
    with located(case), failing_clearly(""):
        found = compare(case, given, parent, changed[0] if changed else None, progress)
    if out is None:
        return found.result, []
    inputs = [case, *(path for source in sources for path in source.inputs)]
    return found.result, publish(out, "structure", structure_files(found), inputs)


def compare(case: Path, given: Structure, parent: Hull, bulbed: Hull | None, progress: Progress) -> Comparison:
    count = 2 if bulbed else 1
    hulls = {"parent": assess(parent, given, None, lambda done, total: progress(done, count * total))}
    first = hulls["parent"].strength
    fields = {"file": str(case), "name": case.name, **strength_record(first), "solver": hulls["parent"].response.solver}
    fields |= {"bulbed": None, "added_steel": None, "new_shell": None}
    notes, warnings = [*parent.notes, *first.notes], [*parent.warnings, *first.warnings]
    if bulbed:
        with located("the bulbed hull"):
            hulls["bulbed"] = assess(bulbed, given, parent, lambda done, total: progress(total + done, 2 * total))
        second = hulls["bulbed"].strength
        steel = {"added_steel": second.added_steel / 1e3, "new_shell": second.new_shell / 1e3}
        fields |= {"bulbed": strength_record(second), **steel}
        for remarks, more in ((notes, bulbed.notes), (warnings, (*bulbed.warnings, *second.warnings))):
            remarks += [f"The bulbed hull: {remark}" for remark in more if remark not in remarks]
    verdicts = [found.strength.verdict.under(f"The {name} hull") for name, found in hulls.items()]
    fields["outcome"] = outcome_record(Verdict.of(verdicts) if bulbed else first.verdict)
    return Comparison(hulls, command_record(fields, notes, warnings))


def structure_files(found: Comparison) -> Files:
    from loftsman.formats.results.calculix import calculix_deck
    from loftsman.formats.results.structure_vtu import write_structure_vtu
    from loftsman_plugin.report.structure.pages import structure_report

    result, strengths = found.result, {name: each.strength for name, each in found.hulls.items()}
    files: dict[str, Any] = {"structure.json": as_json(result).encode()}
    for table in ("scantlings", "stresses", "checks"):
        records = zip(strengths, (result, result["bulbed"]))
        files[f"{table}.csv"] = records_csv([{"hull": name, **row} for name, own in records for row in own[table]])
    if curves := [
        {"hull": name, "condition": each.condition, "x": x, "shear": shear, "moment": moment}
        for name, strength in strengths.items()
        for each in strength.still_water
        for x, shear, moment in (np.round([each.x, each.shear / 1e3, each.moment / 1e3], 3).T + 0.0).tolist()
    ]:
        files["still_water.csv"] = records_csv(curves)
    for name, each in found.hulls.items():
        files[f"{name}.vtu"] = partial(write_structure_vtu, each)
        files[f"{name}.inp"] = calculix_deck(each.holds.model, each.loads, CASES)
    return files | {"report.html": structure_report(result, strengths).encode()}


def _source(folder: Path, key: str, entry: Any) -> HullFile:
    with located(f"`{key}`"):
        return named_hull(folder, entry)
