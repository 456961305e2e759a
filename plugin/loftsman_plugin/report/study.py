"""A study in words: on the terminal, and as the page that opens with its decision."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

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
_COLUMNS = {
    "Gain, %": ("gain", 100, 2),
    "± %": ("uncertainty", 100, 2),
    "Resistance, kN": ("total_resistance", 1e-3, 1),
    "N a tonne": ("resistance_per_tonne", 1, 2),
    "Added steel, t": ("added_steel", 1, 1),
    "Cost": ("cost", 1, 0),
    "Payback, months": ("payback_months", 1, 1),
    "Net present value": ("net_present_value", 1, 0),
}


def study_report(study: _Record, picture: bytes | None) -> str:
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
    yield f"{study['name']}: {_headline(study)}."
    yield from (f"  {name}: {text}" for name, text, _ in _findings(study["variants"][0]))
    if ranking := _ranking(study):
        yield f"  {ranking['caption']}"
        rows = [ranking["head"], *ranking["rows"][:10]]
        yield from text_table(rows, left=(), gap=2)
    if study["out"]:
        yield f"Open {Path(study['out'], 'report.html')}"


def _headline(study: _Record) -> str:
    best = study["variants"][0]
    words = _HEADLINES[best["verdict"]]
    if best["verdict"] == "pays" and best["with_new_shell"] and best["with_new_shell"]["net_present_value"] <= 0:
        words = "The bulb pays on a new ship, but not on one that is already built"
    if best["verdict"] in ("pays", "done") and any(check["step"] != "plates" for check in best["checks"]):
        words += ". The checks pass"
    if len(variants := study["variants"]) == 1:
        return words
    chosen = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in best["swept"].items())
    headline = f"With {chosen}, the first of {len(variants)} variants: {words[0].lower()}{words[1:]}"
    lacking = sum(variant["verdict"] == "incomplete" for variant in variants[1:])
    return headline + f". Of the others, {lacking} could not be finished" * bool(lacking)


def _findings(own: _Record) -> Iterator[tuple[str, str, bool]]:
    """Each with whether it is good."""
    speeds = " and ".join(f"{knots:.4g}" for knots in own["knots"] or ())
    if own["improved"]:
        text = f"{own['gain']:.2%} ± {own['uncertainty']:.2%} of the total resistance at {speeds} knots."
        yield "Gain", f"{text} The ± is between meshes; the method's own error is larger.", True
    if own["total_resistance"] is not None:
        yield "Resistance", f"{own['total_resistance'] / 1e3:.4g} kN at {speeds} knots.", True
    for check in own["checks"]:
        if check["step"] != "plates" or not check["passed"]:
            yield (
                check["step"].capitalize(),
                "Passes." if check["passed"] else f"Does not pass. {check['remark']}",
                check["passed"],
            )
    for step in ("stability", "structure"):
        if own["improved"] and step not in own["steps"]:
            yield step.capitalize(), "Not checked.", False
    if own["added_steel"] is not None:
        yield (
            "Steel",
            f"{own['added_steel']:.1f} t more than the parent's, with {own['new_shell']:.1f} t of new shell.",
            True,
        )
    if own["cost"] is not None:
        saving = "" if own["annual_saving"] is None else f", for a saving of {own['annual_saving']:,.0f} a year"
        yield "Cost", f"{own['cost']:,.0f}{saving}.", True
    if own["net_present_value"] is not None:
        spread = " ({} to {} within the ±)".format(*map(_months, own["payback_range"])) if own["payback_range"] else ""
        months, value = _months(own["payback_months"]).capitalize(), own["net_present_value"]
        yield "Payback", f"{months}{spread}. Its net present value is {value:,.0f}.", value > 0
        if (other := own["with_new_shell"]) and other["cost"] > 1.01 * own["cost"]:
            months = _months(other["payback_months"])
            text = f"With all its new shell priced, it costs {other['cost']:,.0f}. Payback: {months}."
            yield "On a ship already built", text, other["net_present_value"] > 0
    if own["plates"]:
        mass = f", weighing {own['plate_mass'] / 1e3:.1f} t" if own["plate_mass"] else ""
        yield "Plates", f"{own['plates']} {'that change' if own['improved'] else 'in all'}{mass}.", True


def _months(months: float | None) -> str:
    return "never" if months is None else f"{months:.0f} months" if months >= 9.5 else f"{months:.1f} months"


def _ranking(study: _Record) -> _Record | None:
    if len(variants := study["variants"]) == 1:
        return None
    columns = {name: own for name, own in _COLUMNS.items() if any(variant[own[0]] is not None for variant in variants)}
    rows = [
        [
            *map(str, (own["rank"], *own["swept"].values(), own["verdict"])),
            *("" if own[key] is None else f"{own[key] * scale:,.{digits}f}" for key, scale, digits in columns.values()),
        ]
        for own in variants
    ]
    by = f", then by {_MERITS[study['ranked_by']]}" if study["ranked_by"] else ""
    head = ["Rank", *(key.replace("_", " ").capitalize() for key in variants[0]["swept"]), "Verdict", *columns]
    return {"caption": f"Those that pass come first{by}.", "head": head, "rows": rows}
