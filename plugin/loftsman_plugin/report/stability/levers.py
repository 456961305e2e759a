"""The report on a hull's righting levers, or on its cross curves."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from loftsman_plugin.report.pages import render
from loftsman_plugin.report.png import png
from loftsman_plugin.report.quantities import cells
from loftsman_plugin.report.resistance.plot_style import GRID
from loftsman_plugin.report.stability.curves import GREY
from loftsman_plugin.report.stability.tables import UPRIGHT, Record, levers_rows

# As many as the default heels. More would not fit in the legend.
_MOST_CURVES = 19


def levers_report(result: Record) -> str:
    """The page for the JSON of `gz`, which has either `gz` or `kn`."""
    figure = Figure(figsize=(12, 4.6), layout="constrained")
    axes = figure.subplots()
    if "gz" in result:
        _draw_levers(axes, result)
    else:
        _draw_cross_curves(axes, result)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.legend(fontsize=9, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.grid(color=GRID)
    figures = cells(UPRIGHT, [result]) if "gz" in result else {}
    return render("levers.html", result=result, figures=figures, rows=levers_rows(result), curves=png(figure))


def _draw_levers(axes: Any, result: Record) -> None:
    """GZ against heel, shaded where it rights her."""
    order = np.argsort(result["heel"])
    heel = np.array(result["heel"], dtype=float)[order]
    gz = np.array(result["gz"], dtype=float)[order]
    axes.plot(heel, gz, "o-", markersize=3, label="GZ")
    axes.fill_between(heel, gz, where=gz * heel >= 0, interpolate=True, alpha=0.15, linewidth=0)
    axes.set(xlabel="Heel to starboard, degrees", ylabel="GZ, m", xlim=axes.get_xlim(), ylim=axes.get_ylim())
    # The tangent when she is upright rises by GM in one radian.
    ends = np.array([-1.0, 1.0])
    axes.plot(ends * math.degrees(1), result["cog"][1] + ends * result["gm"], ":", color=GREY, label="Slope of GM")


def _draw_cross_curves(axes: Any, result: Record) -> None:
    """KN against displacement, with a curve for each heel."""
    order = np.argsort(result["displacement"])
    tonnes = np.array(result["displacement"])[order]
    kn = np.array(result["kn"], dtype=float)[order]
    shown = np.unique(np.linspace(0, len(result["heel"]) - 1, _MOST_CURVES).round().astype(int))
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(shown)))
    for column, colour in zip(shown, colours):
        axes.plot(tonnes, kn[:, column], "o-", markersize=3, color=colour, label=f"{result['heel'][column]:g}°")
    axes.set(xlabel="Displacement, t", ylabel="KN, m")
