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
from loftsman_plugin.report.stability.tables import UPRIGHT, Record, levers_rows

_MOST_CURVES = 19


def levers_report(result: Record) -> str:
    figure = Figure(figsize=(12, 4.6), layout="constrained")
    axes = figure.subplots()
    (_levers if "gz" in result else _cross_curves)(axes, result)
    axes.axhline(0, color="#56616b", linewidth=0.6)
    axes.legend(fontsize=9, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.grid(color=GRID)
    figures = cells(UPRIGHT, [result]) if "gz" in result else {}
    return render("levers.html", result=result, figures=figures, rows=levers_rows(result), curves=png(figure))


def _levers(axes: Any, result: Record) -> None:
    order = np.argsort(result["heel"])
    heel, gz = (np.array(result[key], dtype=float)[order] for key in ("heel", "gz"))
    axes.plot(heel, gz, "o-", markersize=3, label="GZ")
    axes.fill_between(heel, gz, where=gz * heel >= 0, interpolate=True, alpha=0.15, linewidth=0)
    axes.set(xlabel="Heel to starboard, degrees", ylabel="GZ, m", xlim=axes.get_xlim(), ylim=axes.get_ylim())
    ends = np.array([-1.0, 1.0])
    axes.plot(ends * math.degrees(1), result["cog"][1] + ends * result["gm"], ":", color="#56616b", label="Slope of GM")


def _cross_curves(axes: Any, result: Record) -> None:
    order, kn = np.argsort(result["displacement"]), np.array(result["kn"], dtype=float)
    shown = np.unique(np.linspace(0, len(result["heel"]) - 1, _MOST_CURVES).round().astype(int))
    for column, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.9, len(shown)))):
        masses, label = np.array(result["displacement"])[order], f"{result['heel'][column]:g}°"
        axes.plot(masses, kn[order, column], "o-", markersize=3, color=colour, label=label)
    axes.set(xlabel="Displacement, t", ylabel="KN, m")
