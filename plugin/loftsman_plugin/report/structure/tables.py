"""The results as rows of text, for the terminal and the reports alike. A table's first row is its heading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from loftsman_plugin.report.text_table import text_table

Record = dict[str, Any]
Rows = list[list[str]]
# By its key in the JSON: each figure's label, the factor to the label's unit, and its decimals.
_GIRDER = {
    "length": ("Rule length, m", 1, 2),
    "beam": ("Beam, m", 1, 3),
    "cb": ("Block coefficient", 1, 3),
    "wave_coefficient": ("Wave coefficient, C1", 1, 3),
    "wave_hogging": ("Wave moment, hogging, kN·m", 1, 0),
    "wave_sagging": ("Wave moment, sagging, kN·m", 1, 0),
    "wave_horizontal": ("Wave moment, horizontal, kN·m", 1, 0),
    "least_modulus": ("Least modulus, cm²·m", 1e4, 0),
    "least_inertia": ("Least inertia, cm²·m²", 1e4, 0),
    "hogging_allowance": ("Still-water hogging that it allows, kN·m", 1, 0),
    "sagging_allowance": ("Still-water sagging that it allows, kN·m", 1, 0),
}
_MIDSHIP = {
    "x": ("Section at x, m", 1, 2),
    "area": ("Area, m²", 1, 4),
    "neutral_axis": ("Neutral axis above the baseline, m", 1, 3),
    "inertia": ("Inertia, m⁴", 1, 3),
    "horizontal_inertia": ("Horizontal inertia, m⁴", 1, 3),
    "deck_modulus": ("Modulus at the deck, m³", 1, 4),
    "bottom_modulus": ("Modulus at the bottom, m³", 1, 4),
    "shear_area": ("Shear area, m²", 1, 4),
}
_WHOLE = {
    "displacement": ("Displacement, t", 1, 0),
    "steel_weight": ("Steel in the model, t", 1, 1),
    "elements": ("Elements", 1, 0),
}
_COST = {
    "size_factor": ("Size factor", 1, 3),
    "building_hours": ("Labour, hours", 1, 0),
    "curving_hours": ("More for curved plates, hours", 1, 0),
    "labour": ("Labour", 1, 0),
    "material": ("Material", 1, 0),
    "overheads": ("Overheads", 1, 0),
    "profit": ("The yard's profit", 1, 0),
    "cost": ("Cost", 1, 0),
}
_SAVING = {
    "annual_saving": ("Saved in a year", 1, 0),
    "fuel": ("  fuel, litres", 1, 0),
    "co2": ("  CO2, t", 1e-3, 1),
    "nox": ("  NOx, t", 1e-3, 2),
    "net_present_value": ("Net present value", 1, 0),
}


def number(value: float | None, decimals: int = 0) -> str:
    """With commas between thousands, and never −0. None is a dash."""
    return "-" if value is None else f"{round(value, decimals) + 0.0:,.{decimals}f}"


def hulls_of(result: Record) -> dict[str, Record]:
    """Each hull's record by its title. A single hull has no title."""
    return {"Parent": result, "Bulbed": result["bulbed"]} if result.get("bulbed") else {"": result}


def _figures(names: dict[str, Any], records: Sequence[Record]) -> Rows:
    """A row for each figure, with a column for each record."""
    return [
        [label, *(number(record[key] * factor, decimals) for record in records)]
        for key, (label, factor, decimals) in names.items()
    ]


def girder_rows(hulls: dict[str, Record]) -> Rows:
    return [["", *hulls], *_figures(_GIRDER, list(hulls.values()))]


def distribution_rows(girder: Record) -> Rows:
    heading = ["x, m", "Hogging, kN·m", "Sagging, kN·m", "Horizontal, kN·m", "Shear +, kN", "Shear −, kN"]
    rows = (list(row.values()) for row in girder["distribution"])
    return [heading, *([number(x, 2), *map(number, loads)] for x, *loads in rows)]


def girder_summary(result: Record) -> list[str]:
    return [*text_table(girder_rows({"": result})), "", *text_table(distribution_rows(result))]


def section_rows(result: Record) -> Rows:
    hulls = hulls_of(result)
    sections = [hull["midship"] for hull in hulls.values()]
    return [["", *hulls], *_figures(_WHOLE, list(hulls.values())), *_figures(_MIDSHIP, sections)]


def _by_hull(result: Record, table: str) -> Iterator[tuple[str, Record]]:
    """The hulls' rows of one table in turn, each after the words that name its hull, as ", bulbed"."""
    hulls = hulls_of(result)
    for rows in zip(*(hull[table] for hull in hulls.values())):
        yield from ((f", {name.lower()}" if name else "", row) for name, row in zip(hulls, rows))


def stress_rows(result: Record) -> Rows:
    """The greatest stresses and deflection in each load case."""
    rows = [["Load case", "Moment, kN·m", "Von Mises, MPa", "Longitudinal", "Shear", "Deflection, mm"]]
    for hull, row in _by_hull(result, "stresses"):
        stresses = (number(row[key] / 1e6, 1) for key in ("von_mises", "longitudinal", "shear"))
        rows.append(
            [
                row["case"].capitalize() + hull,
                number(row["moment"] or None),
                *stresses,
                number(row["deflection"] * 1e3, 2),
            ]
        )
    return rows


def still_water_rows(result: Record) -> Rows:
    """The draughts and the greatest loads in each loading condition."""
    rows = [["Condition", "Displacement, t", "Draught aft, m", "Fore", "Hogging, kN·m", "Sagging", "Shear, kN"]]
    for hull, row in _by_hull(result, "still_water"):
        drafts = [number(row[key], 2) for key in ("draft_aft", "draft_fore")]
        loads = [number(row[key]) for key in ("hogging", "sagging", "shear")]
        rows.append([row["condition"] + hull, number(row["displacement"]), *drafts, *loads])
    return rows


def cost_rows(result: Record) -> Rows:
    return _figures(_COST | (_SAVING if result["annual_saving"] is not None else {}), [result])


def sensitivity_rows(result: Record) -> Rows:
    """The cost and the payback with each input changed in turn."""
    rows = [["Changed", "By", "Cost", "Payback, months", f"Value after {result['years']:g} years"]]
    for row in result["sensitivity"]:
        never = row["payback_months"] is None and result["annual_saving"] is not None
        outcome = (
            number(row["cost"]),
            "never" if never else number(row["payback_months"], 1),
            number(row["net_present_value"]),
        )
        rows.append([row["name"].replace("_", " ").capitalize(), f"{row['factor'] - 1:+.0%}", *outcome])
    return rows


def payback(result: Record) -> str:
    """The cost's headline."""
    if not result["settings"]["added_steel"]:
        return "No steel is added, so there is no cost to pay back."
    costs = f"{result['settings']['added_steel']:.4g} t of steel costs {number(result['cost'])}"
    if result["annual_saving"] is None:
        return f"{costs}. Give --annual-saving, or --power, --gain and --hours, for its payback."
    if result["payback_months"] is None:
        return f"{costs}, and never pays back."
    return f"{costs}, and pays back in {number(result['payback_months'], 1)} months."


def cost_summary(result: Record) -> list[str]:
    """The lines for the terminal."""
    lines = [payback(result)]
    if result["annual_saving"] is not None:
        lines.append(f"  The present value is after {result['years']:g} years at {100 * result['interest']:g} %.")
    lines += [f"  {note}" for note in result["notes"]]
    return [*lines, "", *text_table(cost_rows(result))]
