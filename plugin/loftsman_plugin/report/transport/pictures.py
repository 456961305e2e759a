"""RAOs, the stowage, the righting levers and a route's scatter diagram, as pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from loftsman._arrays import Array
from loftsman.transport.fastenings.layout import DECK
from loftsman.transport.waves import MOTIONS
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID
from loftsman_plugin.report.transport.tables import Record

if TYPE_CHECKING:
    from loftsman.transport.assessment import Assessment

_INK, _STEEL, _CARGO, _SEA = "#33414e", "#c9d3dc", "#f7e3bc", "#1668c4"


def _figure(width: float, height: float, **margins: float) -> Figure:
    """With set margins, as finding them takes as long as the whole analysis."""
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(right=1 - 0.3 / width, bottom=0.55 / height, **margins)
    return figure


def rao_curves(omega: Array, headings: Array, amplitudes: Array) -> bytes:
    """`amplitudes` is [motion, heading, omega], in metres and degrees."""
    figure, order = _figure(12, 6, left=0.055, top=0.93, wspace=0.22, hspace=0.08), np.argsort(omega)
    for number, (axes, name) in enumerate(zip(figure.subplots(2, 3, sharex=True).flat, MOTIONS)):
        for share, heading, own in zip(np.linspace(0.03, 0.97, len(headings)), headings, amplitudes[number]):
            style = {"color": colormaps["turbo"](share), "marker": "." * (len(omega) < 20), "linewidth": 1.3}
            axes.plot(omega[order], own[order], label=f"{heading:g}°" if not number else None, **style)
        axes.set(ylabel=f"{name.capitalize()}, {'m/m' if number < 3 else 'deg/m'}", ylim=(0, None))
        axes.set_xlabel("Wave frequency, rad/s" if number > 2 else "")
        axes.grid(color=GRID)
    figure.legend(loc="upper center", ncols=13, frameon=False, fontsize=9)
    return png(figure)


def stowage_views(done: Assessment, fastenings: Record | None) -> bytes:
    """Supports are coloured by their utilisation, and black without one."""
    cargo, solid = done.inputs.case.cargo, done.inputs.body.solid
    figure = _figure(12, 6.4, left=0.055, top=0.95, wspace=0.15, hspace=0.3)
    panes = figure.subplot_mosaic(
        [["From starboard", "From astern"], ["From above", "From astern"]], width_ratios=[2, 1]
    )
    for (title, axes), seen in zip(panes.items(), ([0, 2], [1, 2], [0, 1])):
        axes.add_collection(
            PolyCollection(list(solid.vertices[solid.triangles][..., seen]), color=_STEEL, linewidth=0.4)
        )
        (left, low), (right, high) = (cargo.box + cargo.position)[:, seen]
        axes.fill([left, right, right, left], [low, low, high, high], facecolor=_CARGO, edgecolor=_INK, alpha=0.7)
        axes.plot(*cargo.aboard.centre[seen], "+", color=_INK, markersize=12)
        if seen[1] == 2:
            axes.axhline(done.loaded.upright.waterline, color=_SEA, linewidth=0.8)
        marks = _draw_fastenings(axes, done, fastenings, seen) if fastenings else None
        axes.set(aspect="equal", title=title, xlabel=f"{'xy'[seen[0]]}, m", ylabel=f"{'xyz'[seen[1]]}, m")
    panes["From astern"].invert_xaxis()
    if marks:
        figure.colorbar(marks, ax=panes["From astern"], location="bottom", label="Utilisation", extend="max")
    return png(figure)


def _draw_fastenings(axes: Any, done: Assessment, record: Record, seen: list[int]) -> Any:
    assert done.usage
    stowage = done.usage.stowage
    layout, origin = stowage.layout, np.array(stowage.cargo.position)
    lines = [ends for _, ends, _ in layout.beams]
    lines += [np.array([link.point if k == DECK else layout.nodes[k] for k in link.nodes]) for link in stowage.supports]
    used = np.array([row["utilisation"] for row in (*record["beams"], *record["supports"])], dtype=float)
    order, points = np.argsort(used), (np.array(lines) + origin)[..., seen]
    colours = colormaps["viridis"].with_extremes(over="#e0201b", bad="black")
    axes.add_collection(LineCollection(points[order], array=used[order], cmap=colours, clim=(0, 1), linewidth=2))
    feet = order[order >= len(layout.beams)]
    return axes.scatter(*points[feet, 1].T, 14, used[feet], cmap=colours, vmin=0, vmax=1, zorder=3, plotnonfinite=True)


def lever_curve(done: Assessment) -> bytes:
    figure, heeling = _figure(6, 3.2, left=0.1, top=0.97), done.loaded.heeling
    axes, curve = figure.add_subplot(), heeling.curve(heeling.low_side)
    heels = np.linspace(0, min(curve.heel[-1], 90), 181)
    axes.plot(heels, [curve.at(own) for own in heels], color=_SEA)
    axes.axhline(0, color=_INK, linewidth=0.6)
    axes.set(xlabel="Heel, deg", ylabel="GZ, m", xlim=(0, None))
    axes.grid(color=GRID)
    return png(figure)


def scatter_diagram(done: Assessment) -> bytes:
    assert done.inputs.voyage
    scatter, figure = done.inputs.voyage.scatter, _figure(6, 3.6, left=0.1, top=0.97)
    met, axes = scatter.shares.max(axis=1) >= 1e-6, figure.add_subplot()
    shares = np.ma.log10(np.ma.masked_less(scatter.shares[met], 1e-6))
    cells = axes.pcolormesh(scatter.periods, scatter.heights[met], shares, vmin=-6, vmax=0, cmap="Blues")
    figure.colorbar(cells, label="Share of the time", format=lambda power, _: f"{100 * 10**power:g} %")
    axes.set(xlabel=f"{scatter.kind.capitalize()}, s", ylabel="Hs, m")
    return png(figure)
