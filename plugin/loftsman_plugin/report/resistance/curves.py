"""Resistance, power, sinkage, trim and convergence against the Froude number."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from loftsman._arrays import Array
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import FLAG, GRID, key_above
from loftsman_plugin.report.resistance.tables import curve_table

# Each plot's label and the keys of its curves. It is drawn if the table has its first key.
_PLOTS = (
    ("Cw × 1000", ("cw", "cw_wave_cut", "cw_michell")),
    ("Resistance, {unit}", ("total_resistance", "viscous_resistance", "wave_resistance")),
    ("{name}, {unit}", ("effective_power",)),
    ("{name}, {unit}", ("sinkage",)),
    ("{name}, {unit}", ("trim",)),
)
_STYLES = ("o-", "s--", "^:")


def resistance_curves(result: dict[str, Any]) -> bytes:
    """One picture of all the plots that this result has figures for."""
    speeds = sorted(result["speeds"], key=lambda speed: speed["froude"])
    quantities, rows = curve_table({**result, "speeds": speeds})
    names = {key: quantity.name for key, quantity in quantities.items()}
    names["cw"] = "Cw by Michell" if result["method"] == "michell" else "Cw by pressure"
    plots = [(label, [key for key in keys if key in quantities]) for label, keys in _PLOTS if keys[0] in quantities]
    froudes = _values(rows, "froude")
    flagged = np.array([bool(speed["warnings"]) for speed in speeds])

    count = len(plots) + bool(speeds[0]["convergence"])
    down, across = (1, 3) if count == 3 else (2, (count + 1) // 2)
    figure = Figure(figsize=(12, 3.8 * down), layout="constrained")
    all_axes = [figure.add_subplot(down, across, number + 1) for number in range(count)]
    for axes, (label, keys) in zip(all_axes, plots):
        for key, style in zip(keys, _STYLES):
            axes.plot(froudes, _values(rows, key), style, markersize=4, label=names[key])
        if flagged.any():
            axes.plot(froudes[flagged], _values(rows, keys[0])[flagged], "o", label="Flagged", **FLAG)
        axes.set_ylabel(label.format(**quantities[keys[0]]._asdict()))
        if keys[0] in ("cw", "total_resistance"):
            key_above(axes)
    if count > len(plots):
        _draw_convergence(all_axes[-1], froudes, speeds)
    for axes in all_axes:
        axes.axhline(0, color="#56616b", linewidth=0.6)
        axes.set_xlabel("Froude number")
        axes.locator_params(nbins=6)
        axes.grid(color=GRID)
    return png(figure)


def _draw_convergence(axes: Any, froudes: Array, speeds: list[dict[str, Any]]) -> None:
    for meshes, style in zip(zip(*(speed["convergence"] for speed in speeds)), _STYLES):
        most = max(mesh["panels"] for mesh in meshes)
        axes.plot(froudes, 1e3 * _values(meshes, "cw"), style, markersize=4, label=f"{most:,} panels")
    axes.set_ylabel("Cw × 1000, by mesh")
    key_above(axes)


def _values(rows: Any, key: str) -> Array:
    return np.array([row[key] for row in rows], dtype=float)
