"""What a structure passes and fails, in words and rows."""

from __future__ import annotations

from collections.abc import Iterator

from loftsman_plugin.report.outcomes import outcome_summary
from loftsman_plugin.report.structure.tables import (
    Record,
    Rows,
    hulls_of,
    number,
    section_rows,
    still_water_rows,
    stress_rows,
)
from loftsman_plugin.report.text_table import text_table

FAILS = "FAILS"


def check_name(check: Record) -> str:
    return str(check["name"])


def headlines(result: Record) -> Iterator[str]:
    for name, hull in hulls_of(result).items():
        subject, rows = f"The {name.lower()} hull" if name else "The structure", [*hull["scantlings"], *hull["checks"]]
        met, worst = sum(row["passed"] for row in rows), max(hull["checks"], key=lambda check: check["usage"])
        yield (
            f"{subject} meets {met} of the {len(rows)} checks that were made."
            f" The highest usage in stress is {worst['usage']:.2f}: {check_name(worst).lower()}."
        )
    if result["bulbed"]:
        added = result["added_steel"]
        yield (
            f"The bulb {'saves' if round(added, 2) < 0 else 'adds'} {number(abs(added), 2)} t of steel."
            f" An existing ship would also renew {number(result['new_shell'], 1)} t of shell."
        )


def scantling_rows(result: Record, formulas: bool = False) -> Rows:
    hulls = hulls_of(result)
    heading = [text for name in hulls for text in (f"{name}: required" if name else "Required", "Fitted")]
    rows = [["Scantling", *heading, "", *["Formula and inputs"] * formulas]]
    for same in zip(*(own["scantlings"] for own in hulls.values())):
        places = 2 if same[0]["unit"] == "mm" else int(same[0]["required"] < 1e3)
        sizes = [number(row[key], places) for row in same for key in ("required", "fitted")]
        rule = same[0]["formula"] + "\n" + "\nBulbed: ".join(dict.fromkeys(row["inputs"] for row in same))
        mark = FAILS * (not all(row["passed"] for row in same))
        rows.append([f"{same[0]['name']}, {same[0]['unit']}", *sizes, mark, *[rule] * formulas])
    return rows


def check_rows(result: Record, places: bool = False) -> Rows:
    """With two hulls, the load and the place are those of the worse."""
    hulls = hulls_of(result)
    heading = [text for name in hulls for text in (f"{name}: MPa" if name else "MPa", "Limit", "Usage")]
    rows = [["Stress", *heading, "", *["At x, y, z", "Load"] * places]]
    named = [{check_name(check): check for check in own["checks"]} for own in hulls.values()]
    for name in dict.fromkeys(name for own in named for name in own):
        same = [own.get(name) for own in named]
        worst = max(filter(None, same), key=lambda check: check["usage"])
        figures = [
            number(check[key] * factor, decimals) if check else "-"
            for check in same
            for key, factor, decimals in (("stress", 1e-6, 1), ("limit", 1e-6, 1), ("usage", 1, 2))
        ]
        load = worst["load"].replace(" load", "").replace(" pressure", "")
        where = ", ".join(number(each, 1) for each in worst["place"])
        rows.append([name, *figures, FAILS * (not worst["passed"]), *[where, load] * places])
    return rows


def structure_summary(result: Record) -> Iterator[str]:
    yield result["file"]
    yield from (f"  {note}" for note in result["notes"])
    for rows in (
        section_rows(result),
        still_water_rows(result),
        scantling_rows(result),
        stress_rows(result),
        check_rows(result),
    ):
        if len(rows) > 1:
            yield from ("", *text_table(rows))
    yield from ("", *headlines(result), *outcome_summary(result["outcome"]))
