"""The flow at one speed: the wave pattern, the wave profile and the pressure on the hull."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from matplotlib import rc_context
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from loftsman._arrays import Array
from loftsman.resistance.results import Resistance
from loftsman.resistance.water_grids import add_rims
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.flow_colours import SCALE, height_limit, pressure_limit

_INK, _HULL = "#1c2329", "#7d868e"
# A hull is clear of the surface, or of the centreplane, if the gap is over this share of its length.
_CLEAR = 1e-3
# Left, bottom, width and height. Laying the plots out automatically would double the time.
_PLACES = {
    "pattern": (0.055, 0.21, 0.44, 0.73),
    "heights": (0.125, 0.085, 0.3, 0.022),
    "profile": (0.575, 0.71, 0.41, 0.23),
    "side": (0.575, 0.44, 0.41, 0.16),
    "below": (0.575, 0.17, 0.41, 0.17),
    "pressures": (0.63, 0.085, 0.3, 0.022),
}


def flow_picture(run: Resistance) -> bytes:
    figure = Figure(figsize=(12, 5.6))
    with rc_context({"font.size": 9}):
        _draw(figure, run)
        return png(figure)


def _draw(figure: Figure, run: Resistance) -> None:
    axes = {name: figure.add_axes(place) for name, place in _PLACES.items()}
    heights = draw_pattern(axes["pattern"], run, run)
    draw_profile(axes["profile"], run, color="#1f5fa8")
    pressures = _draw_pressures(axes["side"], axes["below"], run)
    draw_scale(axes["heights"], heights, "Wave height, m")
    draw_scale(axes["pressures"], pressures, "Pressure coefficient, without the still water's")


def draw_scale(axes: Any, drawn: Any, label: str) -> None:
    ticks = drawn.norm.vmax * np.array([-1, 0, 1])
    axes.figure.colorbar(drawn, axes, orientation="horizontal", extend="both", ticks=ticks, format="%.3g")
    axes.set_xlabel(label)


def draw_pattern(axes: Any, run: Resistance, starboard: Resistance) -> Any:
    """`run` above the centreline and `starboard` below it, on one colour scale."""
    limit = max(height_limit(run), height_limit(starboard))
    style = {"shading": "gouraud", "cmap": SCALE, "norm": Normalize(-limit, limit)}
    for side, shown in ((-1, starboard), (1, run)):
        grids = add_rims(shown.waves)
        for x, y, z in (grid.transpose(2, 0, 1) for grid in grids):
            drawn = axes.pcolormesh(x, side * y, z - shown.waterline, **style)
    if run.outlines[..., 2].max() < run.waterline - _CLEAR * run.length:
        # A submerged body leaves no gap in the water, so its outline is drawn.
        outline = shapely.convex_hull(shapely.multipoints(run.outlines[..., :2].reshape(-1, 2)))
        x, y = shapely.get_coordinates(outline).T
        axes.plot(x, y, x, -y, color=_INK, linewidth=0.7, linestyle="--")
    # The waterplane is where no water is drawn.
    x, y, _ = grids[-1].T
    axes.set(facecolor=_HULL, aspect="equal", xlim=(x.min(), x.max()), ylim=(-y.max(), y.max()))
    _label(axes, "Wave pattern", "y, m")
    axes.set_xlabel("x, m (bow to the right)")
    return drawn


def draw_profile(axes: Any, run: Resistance, **style: Any) -> None:
    """The wave's height beside the hull, and a little ahead and astern."""
    aft, fore = run.outlines[..., 0].min(), run.outlines[..., 0].max()
    x, heights = run.profile.T
    axes.axvspan(aft, fore, color="#eceef0")
    axes.axhline(0, color=_HULL, linewidth=0.6)
    axes.plot(x, heights, **style)
    reach = max(fore - aft, 2 * np.pi * run.froude**2 * run.length)
    axes.set_xlim(max(aft - 0.6 * reach, x.min()), min(fore + 0.2 * reach, x.max()))
    _label(axes, "Wave profile, with the hull's length shaded", "Height, m")


def _draw_pressures(side: Any, below: Any, run: Resistance) -> Any:
    """The hull from the side and from below. Returns what a colour bar needs."""
    limit, port = pressure_limit(run), run.outlines
    scale, middles = Normalize(-limit, limit), port.mean(axis=1)
    _draw_panels(side, port[..., ::2], run.pressures, middles[:, 1], scale)
    _label(side, "Pressure, from the side", "z, m")
    # Both hulls of a catamaran would be too small to read.
    apart = port[..., 1].min() > _CLEAR * run.length
    sides = [port] if apart else [port, port * [1, -1, 1]]
    values, depths = np.tile(run.pressures, len(sides)), np.tile(-middles[:, 2], len(sides))
    drawn = _draw_panels(below, np.vstack(sides)[..., :2], values, depths, scale)
    below.invert_yaxis()
    _label(below, "Pressure, from below: the port hull" if apart else "Pressure, from below", "y, m")
    return drawn


def _draw_panels(axes: Any, outlines: Array, values: Array, nearness: Array, scale: Normalize) -> Any:
    """Filled outlines, with the nearest drawn last."""
    order = np.argsort(nearness)
    drawn = PolyCollection(outlines[order], array=values[order], cmap=SCALE, norm=scale)  # type: ignore[arg-type]
    drawn.set(edgecolor="face", linewidth=0.3)
    axes.add_collection(drawn)
    axes.margins(0.02, 0.1)
    axes.set(facecolor="#c9ced3")
    axes.set_aspect("equal", "datalim")
    return drawn


def _label(axes: Any, title: str, upward: str) -> None:
    # A given height spares matplotlib the search for one.
    axes.set_title(title, y=1)
    axes.set_ylabel(upward)
    axes.locator_params(nbins=5)
