"""A loading condition's levers, with the areas that each set of criteria measures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from loftsman.stability.assessment import Assessed, Case
from loftsman.stability.criteria.criterion_curve import Reading
from loftsman.stability.heeling import Heeling, side_name
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID

INK, RED = "#1c2329", "#b5311c"
COLOURS = ("#1f77b4", "#e08a00", "#1b8a4a", "#8a4fb0", "#b5311c", "#00939c", "#8c564b", "#d1509f", "#7f7f7f")
_HATCHES = ("", "//", "\\\\", "..")
_ACROSS, _MOST_PANELS = 3, 18


def literal(text: str) -> str:
    """matplotlib would read what lies between two dollar signs as a formula, and skip a label that begins with _."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def criteria_curves(case: Case, done: Assessed) -> bytes:
    """A panel for each set and each curve that it uses. A criterion that two sets share is drawn once."""
    panels: dict[tuple[Any, ...], list[Reading]] = {}
    drawn = set()
    for name, findings in done.findings.items():
        for finding in findings:
            if (reading := finding.reading) and reading.shaded and id(finding.criterion) not in drawn:
                drawn.add(id(finding.criterion))
                key = (
                    case.rules[name].title,
                    reading.heeling,
                    reading.side,
                    finding.criterion.measure == "weather_area_ratio",
                )
                panels.setdefault(key, []).append(reading)
    shown = list(panels.items())[:_MOST_PANELS] or [(("", done.heeling, done.heeling.low_side, False), [])]
    down = math.ceil(len(shown) / _ACROSS)
    figure = Figure(figsize=(12, 3.5 * down), layout="constrained")
    for number, ((title, heeling, side, _), readings) in enumerate(shown):
        axes = figure.add_subplot(down, min(len(shown), _ACROSS), number + 1)
        _panel(axes, heeling, side, readings, "GZ" if heeling is done.heeling else "GZ without the load")
        axes.set_title(literal(title), fontsize=10)
    return png(figure)


def _panel(axes: Any, heeling: Heeling, side: int, readings: Sequence[Reading], label: str) -> None:
    curve, flooding = heeling.whole.curve(side), heeling.flooding(side)
    spans = [span for reading in readings for span in reading.shaded]
    first, last = min([0, *(span[0] - 3 for span in spans)]), max([70, *(span[1] + 3 for span in spans)])
    within = (curve.heel >= first) & (curve.heel <= last)
    heel, lever = curve.heel[within], curve.lever[within]
    dry = heel <= (math.inf if flooding is None else flooding)
    axes.plot(heel[dry], lever[dry], color=INK, label=label)
    axes.plot(heel[~dry], lever[~dry], ":", color=INK)
    if not dry.all():
        axes.axvline(flooding, color=RED, linewidth=0.8, label="Flooding")
    for own in {own.criterion.wind: own for own in readings if own.criterion.wind}.values():
        axes.plot(heel, np.interp(heel, own.righting.heel, own.wind), "--", color="#56616b", label="Steady wind")
    for number, reading in enumerate(readings):
        _shade(axes, reading, number)
    axes.axhline(0, color="#56616b", linewidth=0.6)
    axes.set(xlabel=f"Heel to {side_name(side)}, degrees", ylabel="Lever, m", xlim=(heel[0], heel[-1]))
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + (high - low) * 0.1 * len(axes.get_legend_handles_labels()[1]))
    axes.legend(fontsize=7.5, loc="upper left", framealpha=0.9, edgecolor="none", labelspacing=0.25)
    axes.grid(color=GRID)


def _shade(axes: Any, reading: Reading, number: int) -> None:
    curve, colour, label = reading.righting, COLOURS[number % len(COLOURS)], literal(reading.criterion.name[:48])
    for part, (start, end, floor) in enumerate(reading.shaded):
        if end < start:
            continue
        heel = np.linspace(start, end, 80)
        lever, under = (np.interp(heel, curve.heel, own + 0 * curve.heel) for own in (curve.lever, floor))
        if start == end:
            axes.plot(heel[:2], [under[0], lever[0]], "_-", color=colour, linewidth=2, label=label)
            continue
        # Of two areas, the first is the energy that swings her.
        swing = part < len(reading.shaded) - 1
        style = {"facecolor": (RED if swing else colour, 0.22), "edgecolor": (colour, 0.6), "linewidth": 0}
        axes.fill_between(heel, under, lever, hatch=_HATCHES[number % 4], label=None if swing else label, **style)
