"""The hull girder, the structure with its stresses, and a retrofit's cost."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from loftsman._arrays import Array, length
from loftsman._progress import Progress
from loftsman._settings import checked, key_of
from loftsman.api import structure as structure_api
from loftsman.cases.structure import read_case
from loftsman.economics.costing import estimate_cost
from loftsman.economics.settings import CostSettings
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman.structure.assessment import assess
from loftsman.structure.model.loads import CASES
from loftsman.structure.results import Strength
from loftsman.structure.settings import Structure
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import require_kind
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.pipeline.records import outcome_record
from loftsman_plugin.pipeline.structure.records import strength_record
from loftsman_plugin.report.outcomes import outcome_lines
from loftsman_plugin.report.structure.verdicts import check_rows, scantling_rows
from loftsman_plugin.report.text_table import text_table

_FIELDS = ("von_mises", "longitudinal", "shear", "displacement", "yield", "buckling")


def hull_girder(
    host: Host,
    length: float | None = None,
    beam: float | None = None,
    depth: float | None = None,
    cb: float | None = None,
) -> Outputs:
    """The rule loads in kN and kN·m. The sizes and the stations are in the document's units."""
    if length is None or beam is None or depth is None or cb is None:
        return {}
    found = structure_api.hull_girder(length * host.unit, beam * host.unit, depth * host.unit, cb)
    host.warn(*found.warnings)
    return {
        "hogging": found.wave_hogging / 1e3,
        "sagging": found.wave_sagging / 1e3,
        "horizontal": found.wave_horizontal / 1e3,
        "modulus": found.least_modulus,
        "inertia": found.least_inertia,
        "stations": (found.stations / host.unit).tolist(),
        "moment_factor": found.moment_factor.tolist(),
        "positive_shear": (found.positive_shear / 1e3).tolist(),
        "negative_shear": (found.negative_shear / 1e3).tolist(),
    }


def structure(
    host: Host,
    hull: Any = None,
    path: str | None = None,
    parent: Any = None,
    element_size: float | None = None,
    run: bool | None = None,
) -> Outputs:
    """Check the wired hull, in the background, with the structure of a case file. The file's hulls are not read."""
    if hull is None or not word(path):
        return {}
    given = read_case(host.path(path or ""))[0]
    if element_size is not None:
        given = checked(Structure, **(given.model_dump() | {"element_size": host.metres(element_size)}))
    original = None if parent is None else require_kind(parent, Hull, "parent", "Hull or Read Hull")
    found = host.in_background(run, _assess_strength, wired_hull(hull), given, original)
    if found is None:
        return {}
    record = strength_record(found)
    host.warn(*outcome_lines(outcome_record(found.verdict)), *found.warnings)
    host.remark(found.notes)
    return {
        "strength": found,
        "passed": found.passed,
        "steel_weight": record["steel_weight"],
        "added_steel": found.added_steel / 1e3 if original else None,
        "displacement": record["displacement"],
        "table": [line for rows in (scantling_rows(record), check_rows(record)) for line in text_table(rows, indent=0)],
    }


def stress_map(
    host: Host,
    strength: Any = None,
    field: str | None = None,
    load: str | None = None,
    exaggeration: float | None = None,
    limit: float | None = None,
) -> Outputs:
    """The model as a mesh that is coloured by one field of one load case."""
    if strength is None:
        return {}
    if limit is not None and not limit > 0:
        raise InputError("`limit` is not positive", "Give the value at the end of the scale")
    choices = _match_choice("field", field, _FIELDS), _match_choice("load", load, CASES)
    found = require_kind(strength, Strength, "strength", "Structure")
    return host.remembered(_coloured_mesh, found, *choices, exaggeration or 0.0, limit, host.unit)


def retrofit_cost(
    host: Host,
    added_steel: float | None = None,
    displacement: float | None = None,
    type_factor: str | None = None,
    annual_saving: float | None = None,
    power: float | None = None,
    gain: float | None = None,
    hours: float | None = None,
    fuel_price: float | None = None,
    labour_rate: float | None = None,
    steel_price: float | None = None,
    interest: float | None = None,
) -> Outputs:
    """The cost and payback, in the units of `loftsman cost`. The emissions are in tonnes."""
    # The inputs are the settings, by the same names.
    wired = {name: value for name, value in locals().items() if name != "host" and value not in (None, "")}
    if added_steel is None or displacement is None:
        return {}
    found = estimate_cost(checked(CostSettings, **wired))
    host.warn(*found.warnings)
    figures = {name: getattr(found, name) for name in ("cost", "payback_months", "net_present_value", "fuel")}
    return figures | {name: mass and mass / 1e3 for name, mass in (("co2", found.co2), ("nox", found.nox))}


def _assess_strength(hull: Hull, given: Structure, parent: Hull | None, progress: Progress) -> Strength:
    return assess(hull, given, parent, progress).strength


def _match_choice(name: str, text: str | None, choices: tuple[str, ...]) -> str:
    """The choice that the text names in any spelling, or the first if there is no text."""
    if found := [choice for choice in choices if key_of(choice) == key_of(word(text) or choices[0])]:
        return found[0]
    raise InputError(f"`{name}` cannot be {text!r:.40}", f"Use one of: {', '.join(choices).replace('_', ' ')}")


def _coloured_mesh(
    strength: Strength, field: str, load: str, exaggeration: float, limit: float | None, unit: float
) -> Outputs:
    """Each plate has corners of its own, so that it has one colour. Usages are shown only where they count."""
    case = strength.cases[CASES.index(load)]
    is_usage = field in ("yield", "buckling")
    shown = strength.judged if is_usage else slice(None)
    plates = strength.plates[shown]
    # A value for each corner of each plate.
    values: Array
    if field == "displacement":
        values = length(case.motion)[plates].ravel() / unit
    elif is_usage:
        values = np.repeat(getattr(strength, f"{field}_usage")[shown], 4)
    else:
        values = np.repeat(getattr(case, field)[shown] / 1e6, 4)
    greatest = float(np.abs(values).max())
    scale = limit or (1 if is_usage else greatest or 1)

    points = (strength.nodes + exaggeration * case.motion)[plates].reshape(-1, 3)
    halves = 4 * np.arange(len(plates))[:, None, None] + np.array([[0, 1, 2], [0, 2, 3]])
    # A triangular plate has no second half.
    triangles = halves[np.column_stack([np.ones(len(plates), bool), plates[:, 2] != plates[:, 3]])]
    return {"mesh": convert.mesh(Mesh(points, triangles), unit, values / scale), "greatest": greatest}


COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "HullGirder": hull_girder,
    "Structure": structure,
    "StressMap": stress_map,
    "RetrofitCost": retrofit_cost,
}
