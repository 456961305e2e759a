"""RAOs, the stowage, the righting levers and a route's scatter diagram, as PNG pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from loftsman._arrays import Array
from loftsman.transport.fastenings.links import DECK
from loftsman.transport.waves import MOTIONS
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID
from loftsman_plugin.report.transport.tables import Record

if TYPE_CHECKING:
    from loftsman.stability.heeling import Heeling
    from loftsman.transport.assessment import Assessment
    from loftsman.transport.fastenings.checking import Stowage
    from loftsman.transport.seas.climate import Scatter

_INK, _STEEL, _CARGO, _SEA = "#33414e", "#c9d3dc", "#f7e3bc", "#1668c4"
# A curve with fewer points has each of them marked.
_FEW_POINTS = 20
# As a share of the time. A sea state that is rarer is left blank.
_RAREST_SHOWN = 1e-6
# The title of each view of the stowage, and the two axes that are seen in it.
_VIEWS = {"From starboard": [0, 2], "From astern": [1, 2], "From above": [0, 1]}


def _figure(width: float, height: float, **margins: float) -> Figure:
    """With set margins, as finding them takes as long as the whole analysis."""
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(right=1 - 0.3 / width, bottom=0.55 / height, **margins)
    return figure


def rao_curves(omega: Array, headings: Array, amplitudes: Array) -> bytes:
    """`amplitudes` is [motion, heading, omega], in metres and degrees."""
    figure = _figure(12, 6, left=0.055, top=0.93, wspace=0.22, hspace=0.08)
    order = np.argsort(omega)
    marker = "." if len(omega) < _FEW_POINTS else ""
    colours = [colormaps["turbo"](share) for share in np.linspace(0.03, 0.97, len(headings))]
    for motion, (axes, name) in enumerate(zip(figure.subplots(2, 3, sharex=True).flat, MOTIONS)):
        for colour, heading, rao in zip(colours, headings, amplitudes[motion]):
            # The six panes share one legend, which the first supplies.
            label = f"{heading:g}°" if motion == 0 else None
            axes.plot(omega[order], rao[order], label=label, color=colour, marker=marker, linewidth=1.3)
        is_rotation = motion >= 3
        axes.set(ylabel=f"{name.capitalize()}, {'deg/m' if is_rotation else 'm/m'}", ylim=(0, None))
        axes.set_xlabel("Wave frequency, rad/s" if is_rotation else "")
        axes.grid(color=GRID)
    figure.legend(loc="upper center", ncols=13, frameon=False, fontsize=9)
    return png(figure)


def stowage_views(assessment: Assessment, fastenings: Record | None) -> bytes:
    """Three views of the cargo on the barge. Supports are coloured by their utilisation, and black without one."""
    cargo, solid = assessment.inputs.case.cargo, assessment.inputs.body.solid
    figure = _figure(12, 6.4, left=0.055, top=0.95, wspace=0.15, hspace=0.3)
    panes = figure.subplot_mosaic(
        [["From starboard", "From astern"], ["From above", "From astern"]], width_ratios=[2, 1]
    )
    marks = None
    for title, seen in _VIEWS.items():
        axes = panes[title]
        triangles = solid.vertices[solid.triangles][..., seen]
        axes.add_collection(PolyCollection(list(triangles), color=_STEEL, linewidth=0.4))
        (left, low), (right, high) = (cargo.box + cargo.position)[:, seen]
        axes.fill([left, right, right, left], [low, low, high, high], facecolor=_CARGO, edgecolor=_INK, alpha=0.7)
        axes.plot(*cargo.aboard.centre[seen], "+", color=_INK, markersize=12)
        if seen[1] == 2:
            axes.axhline(assessment.loaded.upright.waterline, color=_SEA, linewidth=0.8)
        if fastenings and assessment.utilisation:
            marks = _draw_fastenings(axes, assessment.utilisation.stowage, fastenings, seen)
        axes.set(aspect="equal", title=title, xlabel=f"{'xyz'[seen[0]]}, m", ylabel=f"{'xyz'[seen[1]]}, m")
    panes["From astern"].invert_xaxis()
    if marks:
        figure.colorbar(marks, ax=panes["From astern"], location="bottom", label="Utilisation", extend="max")
    return png(figure)


def _draw_fastenings(axes: Any, stowage: Stowage, record: Record, seen: list[int]) -> Any:
    """A line for each beam and support, and a dot at each foot. It returns the dots, for the scale of colours."""
    layout = stowage.layout
    lines = [beam.ends for beam in layout.beams]
    for link in stowage.supports:
        lines.append(np.array([link.point if node == DECK else layout.nodes[node] for node in link.nodes]))
    points = (np.array(lines) + stowage.cargo.position)[..., seen]
    used = np.array([row["utilisation"] for row in (*record["beams"], *record["supports"])], dtype=float)
    # The most used are drawn last, so that they are on top.
    order = np.argsort(used)
    colours = colormaps["viridis"].with_extremes(over="#e0201b", bad="black")
    axes.add_collection(LineCollection(points[order], array=used[order], cmap=colours, clim=(0, 1), linewidth=2))
    feet = order[order >= len(layout.beams)]
    return axes.scatter(*points[feet, 1].T, 14, used[feet], cmap=colours, vmin=0, vmax=1, zorder=3, plotnonfinite=True)


def lever_curve(heeling: Heeling) -> bytes:
    """Her righting levers towards her low side, up to 90°."""
    figure = _figure(6, 3.2, left=0.1, top=0.97)
    axes = figure.add_subplot()
    curve = heeling.curve(heeling.low_side)
    heels = np.linspace(0, min(curve.heel[-1], 90), 181)
    axes.plot(heels, [curve.at(heel) for heel in heels], color=_SEA)
    axes.axhline(0, color=_INK, linewidth=0.6)
    axes.set(xlabel="Heel, deg", ylabel="GZ, m", xlim=(0, None))
    axes.grid(color=GRID)
    return png(figure)


def scatter_diagram(scatter: Scatter) -> bytes:
    """The share of the time in each sea state, on a logarithmic scale."""
    figure = _figure(6, 3.6, left=0.1, top=0.97)
    axes = figure.add_subplot()
    is_met = scatter.shares.max(axis=1) >= _RAREST_SHOWN
    log_shares = np.ma.log10(np.ma.masked_less(scatter.shares[is_met], _RAREST_SHOWN))
    cells = axes.pcolormesh(scatter.periods, scatter.heights[is_met], log_shares, vmin=-6, vmax=0, cmap="Blues")
    figure.colorbar(cells, label="Share of the time", format=lambda power, _: f"{100 * 10**power:g} %")
    axes.set(xlabel=f"{scatter.kind.capitalize()}, s", ylabel="Hs, m")
    return png(figure)
