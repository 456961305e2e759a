"""Stability results as rows of text, for the terminal, the reports and Grasshopper alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from loftsman_plugin.report.outcomes import outcome_summary
from loftsman_plugin.report.quantities import Quantity, listing
from loftsman_plugin.report.text_table import text_table

Record = dict[str, Any]
Rows = list[list[str]]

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
_DIGITS = {"deg": 2, "m rad": 4}


def fixed(value: float | None, digits: int = 3) -> str:
    return "-" if value is None else f"{round(value, digits) + 0.0:.{digits}f}"


def limit_text(value: float | None) -> str:
    """A limit was rounded down when it was found, and must not be rounded again."""
    return "-" if value is None else f"{value:.10g}"


def criterion_cells(row: Record) -> list[str]:
    """Name, required, actual, margin, unit and verdict."""
    required, actual, margin = (
        fixed(row[key], _DIGITS.get(row["unit"], 3)) for key in ("required", "actual", "margin")
    )
    sign = "" if row["required"] is None else ">= " if row["limit"] == "at least" else "<= "
    return [row["name"], sign + required, actual, margin, row["unit"], row["verdict"]]


def criteria_of(result: Record, condition: Record, rules: str) -> list[Record]:
    return [row for row in result["criteria"] if (row["condition"], row["rules"]) == (condition["name"], rules)]


def levers_rows(result: Record) -> Rows:
    if "gz" in result:
        rows = zip(result["heel"], result["gz"], result["trim"])
        return [["Heel, deg", "GZ, m", "Trim, deg"], *([f"{at:g}", fixed(gz, 4), fixed(trim)] for at, gz, trim in rows)]
    head = [["Displacement, t", *(f"{mass:.6g}" for mass in result["displacement"])]]
    head += [[name, *map(fixed, result[key])] for name, key in (("Draught, m", "draft"), ("KM, m", "km"))]
    return head + [[f"KN at {at:g} deg, m", *map(fixed, kn)] for at, *kn in zip(result["heel"], *result["kn"])]


def remarks_on(condition: Record) -> Iterator[str]:
    if ballast := condition["counter_ballast"]:
        into, *source = (f"'{name}'" for name in ballast["tanks"])
        ends = [*(source or ["the sea"]), into][:: 1 if ballast["mass"] >= 0 else -1]
        short = "" if ballast["enough"] else ", which is all that the tanks allow, and not enough"
        yield f"Counter-ballast: {abs(ballast['mass']):.5g} t from {ends[0]} to {ends[1]}{short}."
    if lifting := condition["lifting"]:
        applies = {True: "applies", False: "need not be applied", None: "may apply"}[lifting["rules_apply"]]
        threshold = "not known" if lifting["threshold"] is None else f"{lifting['threshold']:.5g} t m"
        yield (
            f"Loads and booms heel her by {lifting['moment']:.5g} t m, and the threshold of IS Code B 2.9.1 is"
            f" {threshold}. By that, or by a rise of 1 % in KG, B 2.9 {applies}."
        )
    if condition["flooding_opening"]:
        yield f"The first opening to flood is '{condition['flooding_opening']}'."


def under_all_sets(point: Record) -> Record:
    """A chart's loads by set, led by the one to use if there are several."""
    together = {"all": {key: point[key] for key in ("load", "governing")}} if len(point["rules"]) > 1 else {}
    return together | point["rules"]


def worst_slews(chart: Record) -> dict[str, list[Record]]:
    """For each set, at each outreach, the least of the loads over all slews."""
    found: dict[str, dict[float, Record]] = {}
    for point in chart["points"]:
        for rules, own in point["rules"].items():
            known = found.setdefault(rules, {}).setdefault(point["outreach"], own | {"outreach": point["outreach"]})
            if known["load"] is not None and (own["load"] is None or own["load"] < known["load"]):
                known.update(own)
    return {rules: list(own.values()) for rules, own in found.items()}


def levers_summary(result: Record) -> Iterator[str]:
    yield result["file"]
    yield from (f"  {note}" for note in result["notes"])
    yield f"  Draught, KG, KM and KN are from the baseline, z = {result['baseline']:g} m."
    yield from ["", *listing(UPRIGHT, result), ""] if "gz" in result else [""]
    yield from _indented_table(levers_rows(result), () if "gz" in result else (0,))


def case_summary(result: Record) -> Iterator[str]:
    yield f"{result['name']} ({result['file']})"
    yield from (f"  {note}" for note in result["notes"])
    for condition in result["conditions"]:
        yield from ("", f"{condition['name']}: {condition['verdict']}", *listing(CONDITION, condition))
        yield from (f"  {remark}" for remark in remarks_on(condition))
        for rules, own in condition["rules"].items():
            limit = f"Limiting KG {limit_text(own['limiting_kg'])} m" if own["limiting_kg"] else "No limiting KG"
            yield ""
            yield f"  {result['rules'][rules]['title']}: {own['verdict']}. {limit}."
            rows = [
                [*criterion_cells(row), row["side"] or "", row["remark"]]
                for row in criteria_of(result, condition, rules)
            ]
            yield from _indented_table([["", "Required", "Actual", "Margin", "", "", "", ""], *rows], (0, 4, 5, 6, 7))
    if curves := result["limiting_kg"]:
        rows = [
            [f"{row['displacement']:g}", *(limit_text(own["kg"]) for own in row["rules"].values())] for row in curves
        ]
        yield from ("", "Limiting KG in metres, corrected for free surfaces")
        yield from _indented_table([["Displacement, t", *curves[0]["rules"]], *rows], ())
    if chart := result["chart"]:
        least = worst_slews({"points": [point | {"rules": under_all_sets(point)} for point in chart["points"]]})
        rows = [[f"{row[0]['outreach']:g}", *(limit_text(own["load"]) for own in row)] for row in zip(*least.values())]
        yield from ("", f"Greatest safe load in tonnes, at the worst slew: {chart['crane']}, {chart['condition']}")
        yield from _indented_table([["Outreach, m", *least], *rows], ())
    yield from ("", *outcome_summary(result["outcome"]))


def _indented_table(rows: Rows, words: Sequence[int]) -> Iterator[str]:
    return text_table(rows, left=words, indent=4, gap=2)
