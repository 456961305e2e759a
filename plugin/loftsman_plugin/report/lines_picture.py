"""One picture of a hull as it was read: body plan, profile, plan and two shaded views."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from loftsman._arrays import Array, evenly_along, unit
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman_plugin.report.png import png
from loftsman_plugin.report.raster import Raster

_SHELL, _ADDED, _LINES, _ADDED_LINES, _SEAMS = "#b9cbdc", "#f5bd73", "#33414e", "#d97b00", "#c4201a"
_PIXELS = 1500
_MOST_FRAMES = 61
_SHADED = {
    "From the starboard bow, below": (0.75, -0.62, -0.3),
    "From the starboard quarter, above": (-0.7, -0.62, 0.35),
}


def lines_picture(hull: Hull, solid: Mesh, title: str) -> bytes:
    """`solid` begins with the triangles of `hull.mesh()`, and the rest are decks and what was added."""
    drawing = _Drawing(hull, solid)
    length, beam, depth = drawing.size
    heights = [4.4, *np.clip(11 * np.array([depth, beam]) / length, 0.5, 4.5)]
    figure = Figure(figsize=(12, sum(heights) + 2.8), layout="constrained")
    panels = figure.add_gridspec(3, 1, height_ratios=heights)
    above = panels[0].subgridspec(2, 2)
    drawing.body_plan(figure.add_subplot(above[:, 0]))
    for row, (name, viewer) in enumerate(_SHADED.items()):
        drawing.shaded_view(figure.add_subplot(above[row, 1], title=name), viewer)
    drawing.profile(figure.add_subplot(panels[1]))
    drawing.plan(figure.add_subplot(panels[2]))
    key = [Patch(color=_SHELL, label="Shell"), Patch(color=_ADDED, label="Decks, and what was added to close the hull")]
    seams = [Line2D([], [], color=_SEAMS, label="Seams and butts")] if drawing.seams else []
    baseline = Line2D([], [], color=_LINES, linewidth=0.8, linestyle="-.", label="Baseline")
    figure.legend(handles=[*key, *seams, baseline], loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(title[:100], parse_math=False, usetex=False, fontweight="bold")
    return png(figure)


class _Drawing:
    """Draws the views of one hull, each on the matplotlib axes that it is given."""

    def __init__(self, hull: Hull, solid: Mesh) -> None:
        self.hull, self.solid = hull, solid
        self.added = np.arange(len(solid.triangles)) >= len(hull.mesh().triangles)
        self.corners = solid.vertices[solid.triangles]
        self.low, self.high = self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))
        self.size = np.maximum(self.high - self.low, 1e-3 * (self.high - self.low).max())
        self.seams = [evenly_along(line, 600) * [1, y, 1] for line in (*hull.seams, *hull.butts) for y in (1, -1)]

    def body_plan(self, axes: Axes) -> None:
        """At the hull's own frames if it has enough, and otherwise at even stations."""
        aft, fore, inset = self.low[0], self.high[0], 1e-5 * self.size[0]
        frames = [frame.x for frame in self.hull.frames]
        stations = frames[:: -(-len(frames) // _MOST_FRAMES)] if len(frames) > 4 else np.linspace(aft, fore, 21)
        stations = np.clip(stations, aft + inset, fore - inset)

        def fore_and_aft_halves(lines: Iterable[Array]) -> list[Array]:
            """The fore body to the right and the aft body to the left."""
            pairs = [np.stack([line[:-1], line[1:]], axis=1) for line in lines]
            segments = np.concatenate([np.empty((0, 2, 3)), *pairs])
            side = np.where(segments[:, :1, 0] < (aft + fore) / 2, -1, 1)
            kept = (side * segments[..., 1]).max(axis=1) > 0
            return list(np.dstack([side * np.maximum(side * segments[..., 1], 0), segments[..., 2]])[kept])

        for added, colour in ((True, _ADDED_LINES), (False, _LINES)):
            _draw(axes, fore_and_aft_halves(self._cuts(0, stations, added)), colour, 0.6)
        _draw(axes, fore_and_aft_halves(self.seams), _SEAMS, 1)
        axes.axvline(0, color=_LINES, linewidth=0.5)
        self._finish(axes, "Body plan: aft body left, fore body right", 1, 2)

    def profile(self, axes: Axes) -> None:
        buttocks = self._cuts(1, self.low[1] * np.array([0.001, 0.2, 0.4, 0.6, 0.8]))
        self._view(axes, np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]), buttocks)
        self._finish(axes, "Profile with buttocks: bow to the right", 0, 2)

    def plan(self, axes: Axes) -> None:
        waterlines = self._cuts(2, self.low[2] + self.size[2] * np.linspace(0, 1, 10)[1:-1])
        self._view(axes, np.diag([1, 1, -1]), waterlines)
        self._finish(axes, "Plan of the bottom, with waterlines", 0, 1)

    def shaded_view(self, axes: Axes, towards_viewer: tuple[float, float, float]) -> None:
        viewer = unit(np.array(towards_viewer))
        right = unit(np.cross([0, 0, 1], viewer))
        self._view(axes, np.array([right, np.cross(viewer, right), viewer]), [], _PIXELS * 2 // 3)
        axes.set_title(axes.get_title(), fontsize=10)
        axes.set_axis_off()

    def _cuts(self, axis: int, places: Iterable[float], added: bool = False) -> list[Array]:
        """Polylines in space where planes across an axis meet the shell, or what was added to it."""
        order = np.roll(np.arange(3), -axis)
        turned = Mesh(self.solid.vertices[:, order], self.solid.triangles[self.added == added])
        return [np.insert(line, 0, at, axis=1)[:, order.argsort()] for at in places for line in turned.cut(at)]

    def _view(self, axes: Axes, screen: Array, lines: Sequence[Array], pixels: int = _PIXELS) -> None:
        """The shaded hull with the lines that it does not hide. The screen's rows: right, up, towards the viewer."""
        corners = self.corners @ screen.T
        low, size = corners.min(axis=(0, 1)), np.ptp(corners, axis=(0, 1))
        pixel = max(size[0], 2 * size[1], 1e-6) / pixels
        low, (columns, rows) = low - 2 * pixel, np.ceil(size[:2] / pixel).astype(int) + 4
        raster = Raster.of((corners - low) / pixel, columns, rows)
        light = np.abs(unit(self.solid.area_vectors()) @ screen.T @ unit(np.array([-0.3, 0.35, 1])))
        colours = np.where(self.added[:, None], to_rgb(_ADDED), to_rgb(_SHELL)) * (0.5 + 0.55 * light)[:, None]
        image = (255 * np.vstack([colours.clip(0, 1), [1, 1, 1]])).astype(np.uint8)[raster.seen]
        axes.imshow(image, origin="lower", extent=(low[0], low[0] + columns * pixel, low[1], low[1] + rows * pixel))
        for group, colour, width in ((lines, _LINES, 0.5), (self.seams, _SEAMS, 0.9)):
            seen = [evenly_along(line, 1000) @ screen.T for line in group]
            shown = [np.where(raster.shows((line - low) / pixel)[:, None], line[:, :2], np.nan) for line in seen]
            _draw(axes, shown, colour, width)

    def _finish(self, axes: Axes, title: str, across: int, up: int) -> None:
        margin = 0.04 * min(self.size[across], self.size[up]) + 0.005 * self.size[across]
        low, high = self.low - margin, self.high + margin
        if up == 2:
            axes.axhline(self.hull.baseline, color=_LINES, linewidth=0.8, linestyle="-.")
        axes.set(xlim=(low[across], high[across]), ylim=(low[up], high[up]), aspect="equal")
        axes.set(xlabel=f"{'xyz'[across]}, m", ylabel=f"{'xyz'[up]}, m")
        axes.set_title(title, fontsize=10)
        axes.ticklabel_format(useOffset=False)
        axes.spines[["top", "right"]].set_visible(False)


def _draw(axes: Axes, lines: Sequence[Array], colour: str, width: float) -> None:
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, capstyle="round"), autolim=False)
