"""A loading condition's levers, with the areas that each set of criteria measures."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from loftsman.stability.assessment import Assessment
from loftsman.stability.criteria.criterion_curve import CriterionCurves
from loftsman.stability.heeling import Heeling, side_name
from loftsman.stability.results.criteria import RuleSource
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID

INK, GREY, RED = "#1c2329", "#56616b", "#b5311c"
COLOURS = ("#1f77b4", "#e08a00", "#1b8a4a", "#8a4fb0", "#b5311c", "#00939c", "#8c564b", "#d1509f", "#7f7f7f")
_HATCHES = ("", "//", "\\\\", "..")
_PANELS_ACROSS = 3
_MOST_PANELS = 18
# In degrees. A panel runs from upright to at least this heel, and to `_MARGIN` beyond whatever is shaded.
_SHOWN_TO = 70
_MARGIN = 3


class _Panel(NamedTuple):
    """What the criteria in one panel share. The weather criterion has its own, as it reaches far to windward."""

    title: str
    heeling: Heeling
    side: int
    is_weather: bool = False


def literal(text: str) -> str:
    """A user's text, for a label.

    matplotlib would read what lies between two dollar signs as a formula, and skip a label that begins with _.
    """
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if text.startswith("_") else escaped


def criteria_curves(assessment: Assessment, rules: Mapping[str, RuleSource]) -> bytes:
    """A PNG with a panel for each set and each curve that it uses."""
    panels = list(_group_into_panels(assessment, rules).items())[:_MOST_PANELS]
    if not panels:
        panels = [(_Panel("", assessment.heeling, assessment.heeling.low_side), [])]
    rows = math.ceil(len(panels) / _PANELS_ACROSS)
    columns = min(len(panels), _PANELS_ACROSS)
    figure = Figure(figsize=(12, 3.5 * rows), layout="constrained")
    for number, (panel, criteria) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_panel(axes, panel, criteria, "GZ" if panel.heeling is assessment.heeling else "GZ without the load")
        axes.set_title(literal(panel.title), fontsize=10)
    return png(figure)


def _group_into_panels(assessment: Assessment, rules: Mapping[str, RuleSource]) -> dict[_Panel, list[CriterionCurves]]:
    """The criteria that have something to shade. One that two sets share is drawn once."""
    panels: dict[_Panel, list[CriterionCurves]] = {}
    drawn = set()
    for name, findings in assessment.findings.items():
        for finding in findings:
            curves = finding.curves
            if curves and curves.spans and id(finding.criterion) not in drawn:
                drawn.add(id(finding.criterion))
                is_weather = finding.criterion.measure == "weather_area_ratio"
                panel = _Panel(rules[name].title, curves.heeling, curves.side, is_weather)
                panels.setdefault(panel, []).append(curves)
    return panels


def _draw_panel(axes: Any, panel: _Panel, criteria: Sequence[CriterionCurves], label: str) -> None:
    """The levers, which are dotted past flooding, with each wind and each criterion's areas."""
    curve = panel.heeling.whole.curve(panel.side)
    flooding = panel.heeling.flooding(panel.side)
    spans = [span for curves in criteria for span in curves.spans]
    first = min([0, *(span.start - _MARGIN for span in spans)])
    last = max([_SHOWN_TO, *(span.end + _MARGIN for span in spans)])
    shown = (curve.heel >= first) & (curve.heel <= last)
    heel, lever = curve.heel[shown], curve.lever[shown]

    dry = heel <= (math.inf if flooding is None else flooding)
    axes.plot(heel[dry], lever[dry], color=INK, label=label)
    axes.plot(heel[~dry], lever[~dry], ":", color=INK)
    if not dry.all():
        axes.axvline(flooding, color=RED, linewidth=0.8, label="Flooding")
    one_for_each_wind = {curves.criterion.wind: curves for curves in criteria if curves.criterion.wind}
    for curves in one_for_each_wind.values():
        axes.plot(heel, np.interp(heel, curves.righting.heel, curves.wind), "--", color=GREY, label="Steady wind")
    for number, curves in enumerate(criteria):
        _shade(axes, curves, number)

    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set(xlabel=f"Heel to {side_name(panel.side)}, degrees", ylabel="Lever, m", xlim=(heel[0], heel[-1]))
    # The legend is given room above the curves.
    low, high = axes.get_ylim()
    _, labels = axes.get_legend_handles_labels()
    axes.set_ylim(low, high + (high - low) * 0.1 * len(labels))
    axes.legend(fontsize=7.5, loc="upper left", framealpha=0.9, edgecolor="none", labelspacing=0.25)
    axes.grid(color=GRID)


def _shade(axes: Any, curves: CriterionCurves, number: int) -> None:
    """One criterion's areas, in the colour and the hatching of its number. A single lever is drawn as a bar."""
    righting = curves.righting
    colour = COLOURS[number % len(COLOURS)]
    hatch = _HATCHES[number % len(_HATCHES)]
    label = literal(curves.criterion.name[:48])
    for part, span in enumerate(curves.spans):
        if span.end < span.start:
            continue
        heel = np.linspace(span.start, span.end, 80)
        lever = np.interp(heel, righting.heel, righting.lever)
        floor = np.interp(heel, righting.heel, np.broadcast_to(span.floor, righting.heel.shape))
        if span.start == span.end:
            axes.plot(heel[:2], [floor[0], lever[0]], "_-", color=colour, linewidth=2, label=label)
            continue
        # Of two areas, the first is the energy that swings her.
        is_swing = part < len(curves.spans) - 1
        style = {"facecolor": (RED if is_swing else colour, 0.22), "edgecolor": (colour, 0.6), "linewidth": 0}
        axes.fill_between(heel, floor, lever, hatch=hatch, label=None if is_swing else label, **style)
