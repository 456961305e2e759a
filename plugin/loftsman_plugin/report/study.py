"""A study in words: on the terminal, and as the page that opens with its decision."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from loftsman_plugin.report.pages import render
from loftsman_plugin.report.text_table import text_table

_Record = dict[str, Any]
_HEADLINES = {
    "pays": "The change pays",
    "does not pay": "The change does not pay within its term",
    "no gain": "No bulb was found that is worth building",
    "fails": "A check fails",
    "incomplete": "A step could not be done, so there is no decision",
    "done": "All steps are done",
}
_MERITS = {
    "net_present_value": "net present value",
    "gain": "gain",
    "resistance_per_tonne": "resistance for each tonne",
}
# The terminal shows no more variants than this.
_MOST_PRINTED = 10
# The price with all the new shell is worth a line of its own only if it is over this many times the cost.
_CLEARLY_DEARER = 1.01
# A payback that rounds to ten months or more is given in whole months.
_WHOLE_MONTHS = 9.5


class _Column(NamedTuple):
    """A column of the ranking: a variant's figure under `key`, times `scale`."""

    heading: str
    key: str
    scale: float
    decimals: int

    def text(self, variant: _Record) -> str:
        value = variant[self.key]
        return "" if value is None else f"{value * self.scale:,.{self.decimals}f}"


_COLUMNS = (
    _Column("Gain, %", "gain", scale=100, decimals=2),
    _Column("± %", "uncertainty", scale=100, decimals=2),
    _Column("Resistance, kN", "total_resistance", scale=1e-3, decimals=1),
    _Column("N a tonne", "resistance_per_tonne", scale=1, decimals=2),
    _Column("Added steel, t", "added_steel", scale=1, decimals=1),
    _Column("Cost", "cost", scale=1, decimals=0),
    _Column("Payback, months", "payback_months", scale=1, decimals=1),
    _Column("Net present value", "net_present_value", scale=1, decimals=0),
)


def study_report(study: _Record, picture: bytes | None) -> str:
    """The page of a study, from what study.json holds. `picture` is a PNG of the hull's lines."""
    best = study["variants"][0]
    return render(
        "study.html",
        result=study,
        best=best,
        headline=_headline(study),
        findings=list(_findings(best)),
        ranking=_ranking(study),
        picture=picture,
    )


def study_summary(study: _Record) -> Iterator[str]:
    """The lines that are printed: the decision, the findings on the best variant, and the top of the ranking."""
    yield f"{study['name']}: {_headline(study)}."
    yield from (f"  {name}: {text}" for name, text, _ in _findings(study["variants"][0]))
    if ranking := _ranking(study):
        yield f"  {ranking['caption']}"
        rows = [ranking["head"], *ranking["rows"][:_MOST_PRINTED]]
        yield from text_table(rows, left=(), gap=2)
    if study["out"]:
        yield f"Open {Path(study['out'], 'report.html')}"


def _headline(study: _Record) -> str:
    """The decision on the best variant, without its full stop."""
    best = study["variants"][0]
    words = _HEADLINES[best["verdict"]]
    if best["verdict"] == "pays" and best["with_new_shell"] and best["with_new_shell"]["net_present_value"] <= 0:
        words = "The bulb pays on a new ship, but not on one that is already built"
    if best["verdict"] in ("pays", "done") and any(check["step"] != "plates" for check in best["checks"]):
        words += ". The checks pass"
    variants = study["variants"]
    if len(variants) == 1:
        return words
    chosen = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in best["swept"].items())
    headline = f"With {chosen}, the first of {len(variants)} variants: {words[0].lower()}{words[1:]}"
    lacking = sum(variant["verdict"] == "incomplete" for variant in variants[1:])
    if lacking:
        headline += f". Of the others, {lacking} could not be finished"
    return headline


def _findings(variant: _Record) -> Iterator[tuple[str, str, bool]]:
    """What was found of one variant: each a heading, its words, and whether it is good news."""
    speeds = " and ".join(f"{knots:.4g}" for knots in variant["knots"] or ())
    if variant["improved"]:
        text = f"{variant['gain']:.2%} ± {variant['uncertainty']:.2%} of the total resistance at {speeds} knots."
        yield "Gain", f"{text} The ± is between meshes; the method's own error is larger.", True
    if variant["total_resistance"] is not None:
        yield "Resistance", f"{variant['total_resistance'] / 1e3:.4g} kN at {speeds} knots.", True
    for check in variant["checks"]:
        if check["step"] != "plates" or not check["passed"]:
            yield (
                check["step"].capitalize(),
                "Passes." if check["passed"] else f"Does not pass. {check['remark']}",
                check["passed"],
            )
    for step in ("stability", "structure"):
        if variant["improved"] and step not in variant["steps"]:
            yield step.capitalize(), "Not checked.", False
    if variant["added_steel"] is not None:
        yield (
            "Steel",
            f"{variant['added_steel']:.1f} t more than the parent's, with {variant['new_shell']:.1f} t of new shell.",
            True,
        )
    if variant["cost"] is not None:
        saving = "" if variant["annual_saving"] is None else f", for a saving of {variant['annual_saving']:,.0f} a year"
        yield "Cost", f"{variant['cost']:,.0f}{saving}.", True
    if variant["net_present_value"] is not None:
        yield from _payback_findings(variant)
    if variant["plates"]:
        mass = f", weighing {variant['plate_mass'] / 1e3:.1f} t" if variant["plate_mass"] else ""
        which = "that change" if variant["improved"] else "in all"
        yield "Plates", f"{variant['plates']} {which}{mass}.", True


def _payback_findings(variant: _Record) -> Iterator[tuple[str, str, bool]]:
    """The payback as priced, and for a ship that is already built, if that costs more."""
    spread = ""
    if variant["payback_range"]:
        soonest, latest = map(_months, variant["payback_range"])
        spread = f" ({soonest} to {latest} within the ±)"
    months = _months(variant["payback_months"]).capitalize()
    value = variant["net_present_value"]
    yield "Payback", f"{months}{spread}. Its net present value is {value:,.0f}.", value > 0
    retrofit = variant["with_new_shell"]
    if retrofit and retrofit["cost"] > _CLEARLY_DEARER * variant["cost"]:
        payback = _months(retrofit["payback_months"])
        text = f"With all its new shell priced, it costs {retrofit['cost']:,.0f}. Payback: {payback}."
        yield "On a ship already built", text, retrofit["net_present_value"] > 0


def _months(months: float | None) -> str:
    if months is None:
        return "never"
    return f"{months:.0f} months" if months >= _WHOLE_MONTHS else f"{months:.1f} months"


def _ranking(study: _Record) -> _Record | None:
    """The table of variants as text, with only the columns that some variant has. It is None for a single variant."""
    variants = study["variants"]
    if len(variants) == 1:
        return None
    columns = [column for column in _COLUMNS if any(variant[column.key] is not None for variant in variants)]
    rows = []
    for variant in variants:
        names = (variant["rank"], *variant["swept"].values(), variant["verdict"])
        rows.append([*map(str, names), *(column.text(variant) for column in columns)])
    swept = [key.replace("_", " ").capitalize() for key in variants[0]["swept"]]
    head = ["Rank", *swept, "Verdict", *(column.heading for column in columns)]
    by = f", then by {_MERITS[study['ranked_by']]}" if study["ranked_by"] else ""
    return {"caption": f"Those that pass come first{by}.", "head": head, "rows": rows}
