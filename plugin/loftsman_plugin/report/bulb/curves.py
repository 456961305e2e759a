"""Both hulls' resistance against speed, and how the search and the meshes converged."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from loftsman.bulb.results import Bulb
from loftsman_plugin.report.bulb.tables import speed_table
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import FLAG, GRID, NEW, PARENT, key_above

_HULLS = {"parent": ("Parent", PARENT), "optimised": ("New", NEW)}
_CONFIRMED: dict[str, Any] = {"marker": "D", "markersize": 7, "linestyle": "none", "markeredgecolor": "white"}


def compared_curves(result: dict[str, Any], curves: dict[str, list[dict[str, Any]]]) -> bytes:
    """Total resistance, power and Cw against speed, for each hull in `curves`."""
    # Each hull's curve, and then each hull's design points on the finest mesh.
    groups = [(hull, False, curves[hull]) for hull in curves]
    groups += [(hull, True, result[hull]["speeds"]) for hull in curves]
    # One table, so that all are in the same units.
    speeds = [speed for *_, group_speeds in groups for speed in group_speeds]
    quantities, rows = speed_table(speeds)
    members = np.split(np.arange(len(rows)), np.cumsum([len(group_speeds) for *_, group_speeds in groups]))
    flagged = np.array([bool(speed["warnings"]) for speed in speeds])

    figure = Figure(figsize=(12, 4.2), layout="constrained")
    plots = (("knots", "total_resistance"), ("knots", "effective_power"), ("froude", "cw"))
    for axes, (across, up) in zip(figure.subplots(1, 3), plots):
        x, y = (np.array([row[key] for row in rows], dtype=float) for key in (across, up))
        for (hull, confirmed, _), in_group in zip(groups, members):
            name, style = _HULLS[hull]
            marks = _CONFIRMED if confirmed else {"marker": "o", "markersize": 3}
            label = f"{name}, on the finest mesh" if confirmed else name
            axes.plot(x[in_group], y[in_group], label=label, **{**style, **marks})
        if flagged.any():
            axes.plot(x[flagged], y[flagged], "o", label="Flagged", **FLAG)
        axes.set_xlabel("Speed, kn" if across == "knots" else "Froude number")
        axes.set_ylabel("Cw × 1000" if up == "cw" else f"{quantities[up].name}, {quantities[up].unit}")
        axes.axhline(0, color="#56616b", linewidth=0.6)
        axes.locator_params(nbins=6)
        axes.grid(color=GRID)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    return png(figure)


def search_picture(bulb: Bulb) -> bytes:
    """The gain of each shape that was tried, and the best shape's gain on each mesh."""
    figure = Figure(figsize=(12, 3.9), layout="constrained")
    search, meshes = figure.subplots(1, 2, width_ratios=(3, 2))
    for number, gains in enumerate(bulb.history, 1):
        search.plot(np.arange(len(gains)) + 1, 100 * gains, "o-", markersize=3, label=f"Start {number}")
    search.set(xlabel="Shape tried", ylabel="Gain on the optimiser's mesh, %")
    search.xaxis.set_major_locator(MaxNLocator(integer=True))
    key_above(search, 6)

    panels, gains = bulb.meshes.T
    bars = meshes.bar([f"{count:,.0f}" for count in panels], 100 * gains, 0.5, color=NEW["color"], zorder=2)
    bars[0].set_color("#a4adb5")
    meshes.bar_label(bars, fmt="%.1f %%", padding=2)
    meshes.set(xlabel="Panels", ylabel="The best shape's gain, %", xlim=(-0.6, len(panels) - 0.4))
    meshes.margins(y=0.15)
    keys = list(bars[:2])
    key_above(meshes, handles=keys, labels=["The optimiser's mesh", "Finer meshes"][: len(keys)])
    for axes in (search, meshes):
        axes.axhline(0, color="#56616b", linewidth=0.6)
        axes.grid(color=GRID, axis="y")
    return png(figure)
