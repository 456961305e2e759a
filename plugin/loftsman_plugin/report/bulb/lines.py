"""The parent's lines and the new hull's, where they differ."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from loftsman._arrays import Array
from loftsman.bulb.results import Bulb
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.flow_colours import SCALE
from loftsman_plugin.report.resistance.plot_style import GRID, NEW, PARENT

_SECTIONS = 6
_WATER_COLOUR = "#3c8dd0"
_X_LABEL = "x, m (bow to the right)"
# Shares of the draught, under the water.
_WATERLINES = (0.02, 0.5, 0.8)


def compared_lines(parent: Hull, bulb: Bulb) -> bytes:
    """Sections, waterlines, the change of breadth and the sectional areas, in one picture."""
    drawing = _Drawing(parent, bulb)
    # A new hull adds a row, for its change of breadth.
    figure = Figure(figsize=(12, 8.2 + 2.6 * bulb.improved), layout="constrained")
    with rc_context({"font.size": 9}):
        sections, *rows = figure.subfigures(3 + bulb.improved, 1, squeeze=False, hspace=0.04).ravel()
        drawing.sections(sections.subplots(1, _SECTIONS, sharex=True, sharey=True))
        sections.suptitle("Sections", fontsize=11)
        if bulb.region == "bow":
            plan, profile = rows[0].subplots(1, 2)
            drawing.bow_profile(profile)
        else:
            plan = rows[0].subplots()
        drawing.waterlines(plan)
        if bulb.improved:
            drawing.offsets(rows[1].subplots())
        drawing.sectional_areas(rows[-1].subplots())
        key = [Line2D([], [], label=name, **style) for name, (_, style) in zip(("Parent", "New"), drawing.hulls)]
        key.append(Line2D([], [], color=_WATER_COLOUR, linewidth=0.8, label="Still water"))
        figure.legend(handles=key, loc="outside upper right", ncols=3, frameon=False)
        return png(figure)


class _Drawing:
    """Draws each view of the parent, and of the new hull if there is one, on the axes that it is given."""

    def __init__(self, parent: Hull, bulb: Bulb) -> None:
        self.hulls = [(parent.solid(), PARENT)]
        if bulb.improved:
            self.hulls.append((bulb.hull.solid(), NEW))
        self.aft, self.fore = bulb.bounds[:2]
        self.waterline = bulb.parent[0].waterline
        heights = parent.solid().vertices[:, 2]
        self.keel = heights.min()
        self.draught = self.waterline - self.keel
        self.top = min(heights.max(), self.waterline + 0.5 * self.draught)
        margin = 0.08 * (self.fore - self.aft)
        self.span = (self.aft - margin, self.fore + margin)

    def sections(self, all_axes: Any) -> None:
        """Even sections of the part that may change, one on each of the axes."""
        stations = self.aft + (np.arange(_SECTIONS) + 0.5) / _SECTIONS * (self.fore - self.aft)
        for axes, x in zip(all_axes, stations):
            self._cut(axes, 0, x, [1, 2])
            axes.axhline(self.waterline, color=_WATER_COLOUR, linewidth=0.8)
            axes.set(xlabel="y, m", aspect="equal")
            axes.set_title(f"x = {x:.4g} m", fontsize=9)
        widest = max(solid.vertices[:, 1].max() for solid, _ in self.hulls)
        all_axes[0].set(xlim=(0, 1.08 * widest), ylim=(self.keel - 0.05 * self.draught, self.top), ylabel="z, m")

    def waterlines(self, axes: Any) -> None:
        """The plan of that part, at three depths."""
        heights = self.waterline - self.draught * np.array(_WATERLINES)
        for z in heights:
            self._cut(axes, 2, z, [0, 1])
        title = f"Waterlines at z = {', '.join(f'{z:.3g}' for z in heights)} m, not to scale"
        axes.set(title=title, xlim=self.span, xlabel=_X_LABEL, ylabel="y, m")
        axes.set_ylim(0, 1.08 * max(solid.vertices[:, 1].max() for solid, _ in self.hulls))

    def bow_profile(self, axes: Any) -> None:
        """The stem from the side."""
        # Just off the centreplane, in which a mesh has edges of its own.
        self._cut(axes, 1, 1e-3 * self.draught, [0, 2])
        axes.axhline(self.waterline, color=_WATER_COLOUR, linewidth=0.8)
        axes.set(xlim=(self.fore - 3 * self.draught, self.fore + 0.3 * self.draught), aspect="equal")
        axes.set(
            title="The bow's profile", ylim=(self.keel - 0.05 * self.draught, self.top), xlabel=_X_LABEL, ylabel="z, m"
        )

    def offsets(self, axes: Any) -> None:
        """A map of the change in half-breadth, from the side."""
        x, z = np.linspace(*self.span, 90), np.linspace(self.keel, self.top, 62)[1:-1]
        before, after = (np.array([_half_breadths(solid, at, z) for at in x]).T for solid, _ in self.hulls)
        change = np.ma.masked_where((before == 0) & (after == 0), after - before)
        limit = max(float(np.abs(change).max()), 1e-4 * self.draught)
        drawn = axes.contourf(x, z, change, np.linspace(-limit, limit, 22), cmap=SCALE)
        axes.figure.colorbar(drawn, ax=axes, label="Outward, m", ticks=[-limit, 0, limit], format="%.2g", pad=0.01)
        axes.axhline(self.waterline, color=_WATER_COLOUR, linewidth=0.8)
        axes.set(title="Change of half-breadth, from the side", xlabel=_X_LABEL, ylabel="z, m", facecolor="#c9ced3")

    def sectional_areas(self, axes: Any) -> None:
        """The immersed area along the whole length."""
        for solid, style in self.hulls:
            wet = Immersion.of(solid, self.waterline)
            areas = SectionalAreas(wet)
            x = np.linspace(areas.aft, areas.fore, 201)
            axes.plot(np.pad(x, 1, "edge") + wet.origin[0], np.pad(areas.at(x), 1), **style)
        axes.axvspan(self.aft, self.fore, color="#eceef0", zorder=0)
        axes.set(title="Sectional areas, with what may change shaded", xlabel=_X_LABEL, ylabel="Immersed area, m²")
        axes.set_ylim(bottom=0)
        axes.grid(color=GRID)

    def _cut(self, axes: Any, axis: int, place: float, shown: list[int]) -> None:
        """Draw the two `shown` coordinates of a plane cut. The parent is last, so its dashes show where they agree."""
        order = np.roll(np.arange(3), -axis)
        for solid, style in self.hulls[::-1]:
            for line in Mesh(solid.vertices[:, order], solid.triangles).cut(place):
                points = np.insert(line, 0, place, axis=1)[:, order.argsort()]
                axes.plot(*points[:, shown].T, linewidth=1.1, **style)


def _half_breadths(solid: Mesh, x: float, heights: Array) -> Array:
    """The outermost at each height, or zero where there is no hull."""
    steps = np.vstack([np.empty((0, 4)), *(np.hstack([line[:-1], line[1:]]) for line in solid.cut(x))])
    y, z, next_y, next_z = steps[steps[:, 1] != steps[:, 3]].T
    shares = (heights[:, None] - z) / (next_z - z)
    return np.where((shares >= 0) & (shares <= 1), y + shares * (next_y - y), 0).max(axis=1, initial=0)
