"""A bulb's verdict, conditions and figures as text, for the terminal and the report alike."""

from __future__ import annotations

from typing import Any

from loftsman_plugin.report.quantities import HYDROSTATICS, Quantity, columns
from loftsman_plugin.report.resistance.tables import allowances, curve_table

_Record = dict[str, Any]
_SIZES = {
    "volume": HYDROSTATICS["volume"],
    "beam": Quantity("Beam under water", "m"),
    "wetted_area": HYDROSTATICS["wetted_area"],
}


def verdict(result: _Record) -> list[str]:
    """The finding, and then the meshes that it rests on."""
    meshes = ", ".join(f"{100 * mesh['gain']:.1f} % on {mesh['panels']:,}" for mesh in result["meshes"])
    if not result["improved"]:
        return ["No gain survives, so the hull is the parent, unchanged.", f"The best shape gained {meshes} panels."]
    return [
        f"Total resistance falls by {100 * result['gain']:.1f} ± {100 * result['uncertainty']:.1f} %.",
        f"The gain is {meshes} panels. The optimiser saw only the first mesh.",
    ]


def conditions(result: _Record) -> list[str]:
    """Sentences on what was sought, at which speeds, and in what water."""
    speeds = [f"Fn {speed['froude']:.4g} ({speed['knots']:.2f} kn)" for speed in result["parent"]["speeds"]]
    if len(speeds) > 1:
        speeds = [f"{speed} with weight {weight:.3g}" for speed, weight in zip(speeds, result["weights"])]
    what = "A side bulb" if result["region"] == "side" else "A reshaped bow"
    how = "as a retrofit" if result["mode"] == "retrofit" else "at constant displacement"
    # Adding zero keeps a rounded -0.0 from showing its sign.
    where = "x = {:.4g} to {:.4g} m and z = {:.4g} to {:.4g} m".format(
        *(round(end, 3) + 0.0 for end in result["bounds"])
    )
    return [
        f"{what} was sought {how}, within {where}, with {result['variables']} variables.",
        f"At {', '.join(speeds)}. Waterline z = {result['waterline']:g} m, length {result['length']:.5g} m.",
        allowances(result),
    ]


def comparison(result: _Record) -> list[list[str]]:
    """A heading, and rows of a name, the parent's figure and, if there is a new hull, its figure and the change."""
    hulls = [result["parent"], result["optimised"]]
    quantities, rows = speed_table([{**hull["speeds"][0], **hull} for hull in hulls])
    weighted = {key: quantities[key] for key in ("total_resistance", "effective_power", "cw")}
    lines = [["", "Parent", "New", "Change"]]
    for key, (quantity, texts) in zip([*weighted, *_SIZES], [*columns(weighted, rows), *columns(_SIZES, hulls)]):
        before, after = (hull[key] for hull in hulls)
        change = f"{round(100 * (after - before) / abs(before), 1) + 0.0:+.1f} %" if before else "-"
        lines.append([f"{quantity.name}, {quantity.unit}", *texts, change])
    return lines if result["improved"] else [line[:2] for line in lines]


def speed_table(speeds: list[_Record]) -> tuple[dict[str, Quantity], list[_Record]]:
    """The resistance report's columns for these speeds. A bulb is always towed fixed, by Dawson's method."""
    return curve_table({"speeds": speeds, "free": False, "method": "dawson"})
