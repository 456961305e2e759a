"""What a variant's steps come to, and the order of merit among variants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from loftsman.economics.costing import costed
from loftsman.economics.settings import CostSettings
from loftsman_plugin.pipeline.records import Record, significant
from loftsman_plugin.pipeline.study.scheduling import Run

_CHECKS = ("structure", "stability", "transport", "plates")
_MOST_NAMED = 3
# The first that any variant has decides, with whether more is better.
_MERITS = {"net_present_value": True, "gain": True, "resistance_per_tonne": False}


def summary(runs: Mapping[str, Run]) -> Record:
    """Every key is there, and is None without its step."""
    found = {step: run.done.result for step, run in runs.items() if run.done}
    bulb, cost, structure = (found.get(step, {}) for step in ("bulb", "cost", "structure"))
    checks = [_check(runs[step]) for step in _CHECKS if step in runs and runs[step].state != "skipped"]
    complete = not any(run.state == "failed" for run in runs.values())
    total = found["plates"]["hulls"][0]["materials"]["total"] if found.get("plates", {}).get("hulls") else {}
    figures = {
        "improved": bulb.get("improved"),
        "gain": bulb.get("gain"),
        "uncertainty": bulb.get("uncertainty"),
        **_towing(runs, found),
        "added_steel": structure.get("added_steel"),
        "new_shell": structure.get("new_shell"),
        **{key: cost.get(key) for key in ("cost", "annual_saving", "payback_months", "net_present_value")},
        "payback_range": _payback_range(cost, bulb),
        "with_new_shell": _repriced(cost, added_steel=structure["new_shell"])
        if cost and structure.get("new_shell")
        else None,
        "plates": total.get("plates"),
        "plate_mass": total.get("mass"),
        "checks": checks,
        "passed": complete and all(check["passed"] for check in checks),
    }
    return {"verdict": _verdict(figures, complete), **figures}


def _towing(runs: Mapping[str, Run], found: Mapping[str, Record]) -> Record:
    """Of the hull that the study ends with, at its design speed or the nearest."""
    if "bulb" in found:
        source, own = found["bulb"], found["bulb"]["optimised"]
        volume = own["volume"]
    elif "resistance" in found:
        source, given = found["resistance"], runs["resistance"].steps.variant.given
        key, wanted = ("froude", given.froude) if given.froude else ("knots", given.knots or 1e9)
        own, volume = min(source["speeds"], key=lambda speed: abs(speed[key] - wanted)), source["volume"]
    else:
        return dict.fromkeys(("knots", "total_resistance", "resistance_per_tonne"))
    speeds = own.get("speeds", [own])
    return {
        "knots": [speed["knots"] for speed in speeds],
        "total_resistance": own["total_resistance"],
        "resistance_per_tonne": significant(own["total_resistance"] / (volume * source["density"] / 1e3)),
    }


def _repriced(cost: Record, **changes: float) -> Record:
    again = costed(CostSettings.model_construct(**cost["settings"] | changes))
    return {key: significant(getattr(again, key)) for key in ("cost", "payback_months", "net_present_value")}


def _payback_range(cost: Record, bulb: Record) -> list[float | None] | None:
    """With the gain at each end of its uncertainty. None in it is never."""
    if not cost or not bulb or cost["settings"]["gain"] is None:
        return None
    gains = (cost["settings"]["gain"] + sign * bulb["uncertainty"] for sign in (1, -1))
    return [_repriced(cost, gain=gain)["payback_months"] for gain in gains]


def _check(run: Run) -> Record:
    if run.done is None:
        return {"step": run.step, "passed": False, "remark": "It could not be run."}
    faults = list(dict.fromkeys(_faults(run.step, run.done.result)))
    more = f"; and {len(faults) - _MOST_NAMED} more" if len(faults) > _MOST_NAMED else ""
    remark = "" if run.done.clean else f"{'; '.join(faults[:_MOST_NAMED]) or 'See its report'}{more}."
    return {"step": run.step, "passed": run.done.clean, "remark": remark}


def _faults(step: str, result: Record) -> Iterator[str]:
    yield from (failure["message"].rstrip(".") for failure in result["failures"])
    if step == "plates":
        yield from (f"{plate['id']} does not fit the stock" for plate in result["plates"] if not plate["fits_stock"])
    else:
        yield from result["outcome"]["failed"]
        yield from (f"{entry} (not checked)" for entry in result["outcome"]["unchecked"])


def _verdict(figures: Record, complete: bool) -> str:
    if not complete:
        return "incomplete"
    if not figures["passed"]:
        return "fails"
    if figures["improved"] is False:
        return "no gain"
    if figures["net_present_value"] is None:
        return "done"
    return "pays" if figures["net_present_value"] > 0 else "does not pay"


def ranked(variants: Sequence[Record]) -> tuple[list[Record], str | None]:
    """Those that pass come first. Also the figure that they are ranked by."""
    merit = next((key for key in _MERITS if any(variant[key] is not None for variant in variants)), None)

    def place(variant: Record) -> tuple[Any, ...]:
        # A hull that is left as it is neither costs nor saves.
        value = variant[merit] if merit else None
        value = 0.0 if value is None and variant["verdict"] == "no gain" else value
        return not variant["passed"], value is None, (value or 0) * (-1 if merit and _MERITS[merit] else 1)

    return [variant | {"rank": rank} for rank, variant in enumerate(sorted(variants, key=place), 1)], merit
