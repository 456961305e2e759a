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
# A required size of this much or more is shown without decimals.
_LARGE_SIZE = 1e3


def headlines(result: Record) -> Iterator[str]:
    """A sentence or two on each hull, and on the steel that a bulb adds."""
    for name, hull in hulls_of(result).items():
        subject = f"The {name.lower()} hull" if name else "The structure"
        rows = [*hull["scantlings"], *hull["checks"]]
        met = sum(row["passed"] for row in rows)
        worst = max(hull["checks"], key=lambda check: check["usage"])
        yield (
            f"{subject} meets {met} of the {len(rows)} checks that were made."
            f" The highest usage in stress is {worst['usage']:.2f}: {worst['name'].lower()}."
        )
    if result["bulbed"]:
        added = result["added_steel"]
        yield (
            f"The bulb {'saves' if round(added, 2) < 0 else 'adds'} {number(abs(added), 2)} t of steel."
            f" An existing ship would also renew {number(result['new_shell'], 1)} t of shell."
        )


def scantling_rows(result: Record, formulas: bool = False) -> Rows:
    """A row for each rule, with each hull's required and fitted size. It is marked if either hull fails."""
    hulls = hulls_of(result)
    heading = ["Scantling"]
    for name in hulls:
        heading += [f"{name}: required" if name else "Required", "Fitted"]
    heading += ["", "Formula and inputs"] if formulas else [""]
    rows = [heading]
    for scantlings in zip(*(hull["scantlings"] for hull in hulls.values())):
        first = scantlings[0]
        sizes = [number(scantling[key], _decimals(first)) for scantling in scantlings for key in ("required", "fitted")]
        passed = all(scantling["passed"] for scantling in scantlings)
        row = [f"{first['name']}, {first['unit']}", *sizes, "" if passed else FAILS]
        if formulas:
            distinct_inputs = dict.fromkeys(scantling["inputs"] for scantling in scantlings)
            row.append(first["formula"] + "\n" + "\nBulbed: ".join(distinct_inputs))
        rows.append(row)
    return rows


def _decimals(scantling: Record) -> int:
    if scantling["unit"] == "mm":
        return 2
    return 1 if scantling["required"] < _LARGE_SIZE else 0


def check_rows(result: Record, places: bool = False) -> Rows:
    """A row for each stress check. With two hulls, the mark, the place and the load are those of the worse."""
    hulls = hulls_of(result)
    heading = ["Stress"]
    for name in hulls:
        heading += [f"{name}: MPa" if name else "MPa", "Limit", "Usage"]
    heading += ["", "At x, y, z", "Load"] if places else [""]
    rows = [heading]
    checks_by_hull = [{check["name"]: check for check in hull["checks"]} for hull in hulls.values()]
    for name in dict.fromkeys(name for by_name in checks_by_hull for name in by_name):
        checks = [by_name.get(name) for by_name in checks_by_hull]
        worst = max(filter(None, checks), key=lambda check: check["usage"])
        row = [name, *(cell for check in checks for cell in _check_cells(check)), "" if worst["passed"] else FAILS]
        if places:
            row.append(", ".join(number(coordinate, 1) for coordinate in worst["place"]))
            row.append(worst["load"].replace(" load", "").replace(" pressure", ""))
        rows.append(row)
    return rows


def _check_cells(check: Record | None) -> list[str]:
    """Its stress, limit and usage, or dashes for a hull that does not have this check."""
    if not check:
        return ["-", "-", "-"]
    return [number(check["stress"] * 1e-6, 1), number(check["limit"] * 1e-6, 1), number(check["usage"], 2)]


def structure_summary(result: Record) -> Iterator[str]:
    """The lines for the terminal. A table that has only its heading is left out."""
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
