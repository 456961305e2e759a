"""Stability results as rows of text, for the terminal, the reports and Grasshopper alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from loftsman_plugin.report.outcomes import outcome_summary
from loftsman_plugin.report.quantities import Quantity, listing
from loftsman_plugin.report.text_table import text_table

Record = dict[str, Any]
Rows = list[list[str]]

# The figures that are listed for `gz`, and for each condition of `stability`, by their keys in the JSON.
UPRIGHT = {
    "displacement": Quantity("Displacement", "t"),
    "draft": Quantity("Draught at half length", "m"),
    "kg": Quantity("KG", "m"),
    "gm": Quantity("GM", "m"),
    "equilibrium": Quantity("Heel at rest, to starboard", "deg"),
    "max_gz": Quantity("Greatest lever", "m"),
    "max_gz_heel": Quantity("Heel at the greatest lever", "deg"),
    "vanishing": Quantity("Vanishing stability", "deg"),
}
CONDITION = {
    **{key: UPRIGHT[key] for key in ("displacement", "draft", "kg")},
    "free_surface": Quantity("Free surface correction", "m"),
    "gm": Quantity("GM, corrected", "m"),
    "heel": UPRIGHT["equilibrium"],
    "trim": Quantity("Trim, bow up", "deg"),
    "heeling_moment": Quantity("Heeling moment, to starboard", "t m"),
    "freeboard": Quantity("Least freeboard", "m"),
    "deck_edge": Quantity("Deck edge goes under", "deg"),
    "flooding": Quantity("Flooding", "deg"),
    "windage_area": Quantity("Windage", "m²"),
    "windage_height": Quantity("Its centre above water", "m"),
}
# The decimals of a criterion's figures, by its unit, where they are not three.
_DIGITS = {"deg": 2, "m rad": 4}


def fixed(value: float | None, digits: int = 3) -> str:
    """A figure to so many decimals, with no minus sign on a zero, or a dash if there is none."""
    return "-" if value is None else f"{round(value, digits) + 0.0:.{digits}f}"


def limit_text(value: float | None) -> str:
    """A limit was rounded down when it was found, and must not be rounded again."""
    return "-" if value is None else f"{value:.10g}"


def criterion_cells(row: Record) -> list[str]:
    """A criterion's name, required value, actual value, margin, unit and verdict."""
    digits = _DIGITS.get(row["unit"], 3)
    required = fixed(row["required"], digits)
    if row["required"] is not None:
        required = (">= " if row["limit"] == "at least" else "<= ") + required
    actual = fixed(row["actual"], digits)
    margin = fixed(row["margin"], digits)
    return [row["name"], required, actual, margin, row["unit"], row["verdict"]]


def criteria_of(result: Record, condition: Record, rules: str) -> list[Record]:
    """The criteria of one set in one condition."""
    return [row for row in result["criteria"] if row["condition"] == condition["name"] and row["rules"] == rules]


def levers_rows(result: Record) -> Rows:
    """The table of `gz`, with a row for each heel. Cross curves have a column for each displacement."""
    if "gz" in result:
        rows = [["Heel, deg", "GZ, m", "Trim, deg"]]
        for heel, gz, trim in zip(result["heel"], result["gz"], result["trim"]):
            rows.append([f"{heel:g}", fixed(gz, 4), fixed(trim)])
        return rows
    rows = [
        ["Displacement, t", *(f"{tonnes:.6g}" for tonnes in result["displacement"])],
        ["Draught, m", *map(fixed, result["draft"])],
        ["KM, m", *map(fixed, result["km"])],
    ]
    for heel, *kn in zip(result["heel"], *result["kn"]):
        rows.append([f"KN at {heel:g} deg, m", *map(fixed, kn)])
    return rows


def remarks_on(condition: Record) -> Iterator[str]:
    """Sentences on a condition's counter-ballast, its lifts and its flooding."""
    if ballast := condition["counter_ballast"]:
        tanks = [f"'{name}'" for name in ballast["tanks"]]
        first = tanks[0]
        second = tanks[1] if len(tanks) > 1 else "the sea"
        source, target = (second, first) if ballast["mass"] >= 0 else (first, second)
        shortfall = "" if ballast["enough"] else ", which is all that the tanks allow, and not enough"
        yield f"Counter-ballast: {abs(ballast['mass']):.5g} t from {source} to {target}{shortfall}."
    if lifting := condition["lifting"]:
        applies = {True: "applies", False: "need not be applied", None: "may apply"}[lifting["rules_apply"]]
        threshold = "not known" if lifting["threshold"] is None else f"{lifting['threshold']:.5g} t m"
        yield (
            f"Loads and booms heel her by {lifting['moment']:.5g} t m, and the threshold of IS Code B 2.9.1 is"
            f" {threshold}. By that, or by a rise of 1 % in KG, B 2.9 {applies}."
        )
    if condition["flooding_opening"]:
        yield f"The first opening to flood is '{condition['flooding_opening']}'."


def with_all_sets(points: Sequence[Record]) -> list[Record]:
    """A chart's points. If there are several sets, the `rules` of each begin with "all", which is the load to use."""
    extended = []
    for point in points:
        together = {"load": point["load"], "governing": point["governing"]}
        rules = {"all": together, **point["rules"]} if len(point["rules"]) > 1 else point["rules"]
        extended.append(point | {"rules": rules})
    return extended


def worst_slews(points: Sequence[Record]) -> dict[str, list[Record]]:
    """For each set, each `outreach` with its least `load` over all slews. If any slew has no load, it has none."""
    loads: dict[str, dict[float, list[float | None]]] = {}
    for point in points:
        for name, safe in point["rules"].items():
            loads.setdefault(name, {}).setdefault(point["outreach"], []).append(safe["load"])
    return {
        name: [{"outreach": outreach, "load": _least_load(at_slews)} for outreach, at_slews in by_outreach.items()]
        for name, by_outreach in loads.items()
    }


def _least_load(loads: Sequence[float | None]) -> float | None:
    known = [load for load in loads if load is not None]
    return min(known) if len(known) == len(loads) else None


def levers_summary(result: Record) -> Iterator[str]:
    """The lines that `gz` prints."""
    yield result["file"]
    yield from (f"  {note}" for note in result["notes"])
    yield f"  Draught, KG, KM and KN are from the baseline, z = {result['baseline']:g} m."
    yield ""
    if "gz" in result:
        yield from listing(UPRIGHT, result)
        yield ""
        yield from _indented_table(levers_rows(result))
    else:
        yield from _indented_table(levers_rows(result), word_columns=(0,))


def case_summary(result: Record) -> Iterator[str]:
    """The lines that `stability` prints, which end with the verdict."""
    yield f"{result['name']} ({result['file']})"
    yield from (f"  {note}" for note in result["notes"])
    for condition in result["conditions"]:
        yield ""
        yield from _condition_lines(result, condition)
    if result["limiting_kg"]:
        yield ""
        yield from _limiting_kg_lines(result["limiting_kg"])
    if result["chart"]:
        yield ""
        yield from _chart_lines(result["chart"])
    yield ""
    yield from outcome_summary(result["outcome"])


def _condition_lines(result: Record, condition: Record) -> Iterator[str]:
    """A condition's figures, and then a table of criteria for each set."""
    yield f"{condition['name']}: {condition['verdict']}"
    yield from listing(CONDITION, condition)
    yield from (f"  {remark}" for remark in remarks_on(condition))
    for name, rules in condition["rules"].items():
        limit = f"Limiting KG {limit_text(rules['limiting_kg'])} m" if rules["limiting_kg"] else "No limiting KG"
        yield ""
        yield f"  {result['rules'][name]['title']}: {rules['verdict']}. {limit}."
        rows = [["", "Required", "Actual", "Margin", "", "", "", ""]]
        for row in criteria_of(result, condition, name):
            rows.append([*criterion_cells(row), row["side"] or "", row["remark"]])
        yield from _indented_table(rows, word_columns=(0, 4, 5, 6, 7))


def _limiting_kg_lines(curve: Sequence[Record]) -> Iterator[str]:
    rows = [["Displacement, t", *curve[0]["rules"]]]
    for point in curve:
        rows.append([f"{point['displacement']:g}", *(limit_text(limit["kg"]) for limit in point["rules"].values())])
    yield "Limiting KG in metres, corrected for free surfaces"
    yield from _indented_table(rows)


def _chart_lines(chart: Record) -> Iterator[str]:
    least_loads = worst_slews(with_all_sets(chart["points"]))
    rows = [["Outreach, m", *least_loads]]
    for by_set in zip(*least_loads.values()):
        rows.append([f"{by_set[0]['outreach']:g}", *(limit_text(least["load"]) for least in by_set)])
    yield f"Greatest safe load in tonnes, at the worst slew: {chart['crane']}, {chart['condition']}"
    yield from _indented_table(rows)


def _indented_table(rows: Rows, word_columns: Sequence[int] = ()) -> Iterator[str]:
    return text_table(rows, left=word_columns, indent=4, gap=2)
