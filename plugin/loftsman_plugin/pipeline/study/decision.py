"""What a variant's steps come to, and the order of merit among variants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from loftsman.economics.costing import estimate_cost
from loftsman.economics.settings import CostSettings
from loftsman_plugin.pipeline.records import Record, significant
from loftsman_plugin.pipeline.study.scheduling import Run

# The steps that a variant can pass or fail.
_CHECKS = ("structure", "stability", "transport", "plates")
# The most faults that one remark names.
_MOST_NAMED = 3
# In knots. It stands for a speed that is not given, so that the fastest is the nearest.
_FASTEST = 1e9
# The figures to rank by, each with whether more is better. The first that any variant has is used.
_MERITS = {"net_present_value": True, "gain": True, "resistance_per_tonne": False}


def summary(runs: Mapping[str, Run]) -> Record:
    """A variant's verdict and its chief figures. Every key is there, and is None if its step was not done."""
    results = {step: run.done.result for step, run in runs.items() if run.done}
    bulb, cost, structure = (results.get(step, {}) for step in ("bulb", "cost", "structure"))
    checks = [_check_record(runs[step]) for step in _CHECKS if step in runs and runs[step].state != "skipped"]
    complete = not any(run.state == "failed" for run in runs.values())
    plated_hulls = results.get("plates", {}).get("hulls")
    total = plated_hulls[0]["materials"]["total"] if plated_hulls else {}
    # A ship that is already built must pay for all its new shell, and not only for the steel that is added.
    with_new_shell = None
    if cost and structure.get("new_shell"):
        with_new_shell = _price_with(cost, added_steel=structure["new_shell"])
    figures = {
        "improved": bulb.get("improved"),
        "gain": bulb.get("gain"),
        "uncertainty": bulb.get("uncertainty"),
        **_resistance_figures(runs, results),
        "added_steel": structure.get("added_steel"),
        "new_shell": structure.get("new_shell"),
        **{key: cost.get(key) for key in ("cost", "annual_saving", "payback_months", "net_present_value")},
        "payback_range": _payback_range(cost, bulb),
        "with_new_shell": with_new_shell,
        "plates": total.get("plates"),
        "plate_mass": total.get("mass"),
        "checks": checks,
        "passed": complete and all(check["passed"] for check in checks),
    }
    return {"verdict": _verdict(figures, complete), **figures}


def _resistance_figures(runs: Mapping[str, Run], results: Mapping[str, Record]) -> Record:
    """The resistance in newtons of the hull that the study ends with, at its design speed or the nearest."""
    if "bulb" in results:
        source = results["bulb"]
        design = source["optimised"]
        volume = design["volume"]
    elif "resistance" in results:
        source = results["resistance"]
        given = runs["resistance"].steps.variant.given
        key, wanted = ("froude", given.froude) if given.froude else ("knots", given.knots or _FASTEST)
        design = min(source["speeds"], key=lambda speed: abs(speed[key] - wanted))
        volume = source["volume"]
    else:
        return dict.fromkeys(("knots", "total_resistance", "resistance_per_tonne"))
    speeds = design.get("speeds", [design])
    tonnes = volume * source["density"] / 1e3
    return {
        "knots": [speed["knots"] for speed in speeds],
        "total_resistance": design["total_resistance"],
        "resistance_per_tonne": significant(design["total_resistance"] / tonnes),
    }


def _price_with(cost: Record, **changes: float) -> Record:
    """The cost step's figures, worked out again with some of its settings changed."""
    again = estimate_cost(CostSettings.model_construct(**cost["settings"] | changes))
    return {key: significant(getattr(again, key)) for key in ("cost", "payback_months", "net_present_value")}


def _payback_range(cost: Record, bulb: Record) -> list[float | None] | None:
    """The payback in months with the gain at each end of its uncertainty. None in the list means never."""
    if not cost or not bulb or cost["settings"]["gain"] is None:
        return None
    gains = (cost["settings"]["gain"] + sign * bulb["uncertainty"] for sign in (1, -1))
    return [_price_with(cost, gain=gain)["payback_months"] for gain in gains]


def _check_record(run: Run) -> Record:
    """Whether a step passed, and if not, its first few faults."""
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


def rank_variants(variants: Sequence[Record]) -> tuple[list[Record], str | None]:
    """The variants from best to worst, with those that pass first, and the key of the figure that ranks them."""
    merit = next((key for key in _MERITS if any(variant[key] is not None for variant in variants)), None)

    def order_of_merit(variant: Record) -> tuple[Any, ...]:
        value = variant[merit] if merit else None
        if value is None and variant["verdict"] == "no gain":
            # A hull that is left as it is neither costs nor saves.
            value = 0.0
        sign = -1 if merit and _MERITS[merit] else 1
        return not variant["passed"], value is None, (value or 0) * sign

    ordered = sorted(variants, key=order_of_merit)
    return [variant | {"rank": rank} for rank, variant in enumerate(ordered, 1)], merit
