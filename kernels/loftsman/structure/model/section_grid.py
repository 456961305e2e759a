"""Fitting the layout's grid to the shell at each station."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, cross2, nearest_on, subdivide
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.structure.model.grid import CLEARANCE, ModelGrid
from loftsman.structure.model.outlines import Outline

# The least share of the floors' height that is left at the keel and at a girder.
_KEEL_DEPTH, _GIRDER_DEPTH = 0.3, 0.25
# How far, in metres, the elements may cut a corner of the shell without a warning.
_CUT_CORNER = 0.15


def section_grids(
    layout: ModelGrid, outlines: Sequence[Outline], parent: Sequence[Outline], warnings: list[Caution]
) -> Array:
    """(stations, columns, rows, 2): y, and height above the baseline, of the port half."""
    outermost = layout.columns.places[-1]
    reach = np.min([[_reach(layout, each) for each in hull] for hull in (outlines, parent)], axis=0)
    if reach.max() < outermost:
        raise InputError(
            f"a girder or bulkhead at y = {outermost:g} m is outside the bottom, or too near the side",
            f"Put it within {np.floor(reach.max() * 100) / 100:g} m of the centreline",
        )
    if (bend := outermost - reach.min()) > 0.01:
        warnings.append(
            f"The hull is too narrow at x = {outlines[int(reach.argmin())].x:.1f} m for a straight girder or bulkhead"
            f" at y = {outermost:g} m, so it was bent in by up to {bend:.2f} m."
        )
    grids = np.array([_grid(layout, outline, _columns(layout, own)) for outline, own in zip(outlines, reach)])
    webs = np.ptp(grids[:, layout.web :, layout.floor_rows :, 0], axis=1).min(axis=1)
    if webs.min() < 0.9 * layout.web_depth:
        warnings.append(
            f"At x = {outlines[int(webs.argmin())].x:.1f} m the outermost girder or bulkhead leaves the web frames only"
            f" {webs.min():.2f} m of their depth."
        )
    shells = np.concatenate([grids[:, :, 0], grids[:, -1, 1:]], axis=1)
    gaps = np.array([nearest_on(shell, outline.points)[1].max() for shell, outline in zip(shells, outlines)])
    if gaps.max() > _CUT_CORNER:
        warnings.append(
            f"The elements cut {gaps.max():.2f} m off a corner of the shell at x = {outlines[int(gaps.argmax())].x:.1f}"
            " m. A smaller `element_size` follows it better."
        )
    return grids


def _reach(layout: ModelGrid, outline: Outline) -> float:
    """The greatest y at which a girder or a bulkhead has room."""
    height, keel = layout.rows.places[0], outline.points[0, 1]
    if keel > height * (1 - _KEEL_DEPTH):
        raise InputError(
            f"the keel has risen {keel:.2f} m at x = {outline.x:.2f} m, too far for floors {height:g} m high",
            "Keep `bulkheads.x` within the middle body",
        )
    foot = outline.breadth_at(np.array([height - _GIRDER_DEPTH * (height - max(keel, 0))]))[0]
    side = outline.breadth_at(layout.rows.all()).min()
    return float(min(foot, max(side - CLEARANCE, side / 2)))


def _columns(layout: ModelGrid, reach: float) -> Array:
    """A member that is bent in pushes the next only when half the room between them is gone."""
    places = layout.columns.places
    if reach >= places[-1]:
        return layout.columns.all()
    pushed = np.minimum(places, reach - (places[-1] - places) / 2)
    return subdivide(np.maximum(pushed, places * reach / places[-1]), layout.columns.counts)


def _grid(layout: ModelGrid, outline: Outline, inner: Array) -> Array:
    heights = layout.rows.all()
    last, floor = len(inner) - 1, layout.floor_rows
    grid = np.zeros((layout.side + 1, layout.deck + 1, 2))
    grid[:, floor:, 1] = heights
    grid[:last, floor:, 0] = inner[:-1, None]
    grid[last:, floor:, 0] = _wing(layout, inner[-1], outline.breadth_at(heights), heights)
    feet = outline.girth_to(0, inner)
    grid[: last + 1, : floor + 1] = np.linspace(outline.at(feet), grid[: last + 1, floor], floor + 1, axis=1)
    grid[last:, : floor + 1] = _bilge(outline, feet[-1], grid[last, : floor + 1], grid[last:, floor])
    areas = cross2(grid[1:, 1:] - grid[:-1, :-1], grid[:-1, 1:] - grid[1:, :-1])
    if not areas.min() > 0:
        raise InputError(
            f"no floor or web frame can be fitted to the shell at x = {outline.x:.2f} m",
            "Keep `bulkheads.x` clear of tunnels and skegs, or change `floors.height` or the outermost girder",
        )
    return grid


def _wing(layout: ModelGrid, inner: float, side: Array, heights: Array) -> Array:
    """(columns, rows) of y from the outermost member to the side."""
    if not layout.web_depth:
        return np.linspace(inner, side, layout.wing[0] + 1)
    # A web's depth is square to the shell, but the rows are level.
    stretch = np.minimum(np.hypot(1, np.gradient(side, heights)), 1.5)
    flange = side - np.minimum(layout.web_depth * stretch, 0.85 * (side - inner))
    return np.array([subdivide(np.array([inner, *own]), np.array(layout.wing)) for own in zip(flange, side)]).T


def _bilge(outline: Outline, foot: float, girder: Array, top: Array) -> Array:
    """A Coons patch between the outermost girder, the top of the floors and the shell, which is two of its edges."""
    edge = float(outline.girth_to(1, top[-1:, 1])[0])
    across, up = (top[:, 0] - top[0, 0]) / np.ptp(top[:, 0]), np.linspace(0, 1, len(girder))
    width, height = np.ptp(top[:, 0]), np.ptp(girder[:, 1])
    even = foot + (edge - foot) * width / (width + height)
    # The grid's corner goes to the turn of the bilge, if there is one.
    angle, bend = outline.bend_between(foot, edge)
    margin = min(0.25 * height, (edge - foot) / 4)
    corner = np.interp(np.degrees(angle), [10, 40], [even, np.clip(bend, foot + margin, edge - margin)])
    bottom, side = outline.at(foot + across * (corner - foot)), outline.at(corner + up * (edge - corner))
    u, v = across[:, None, None], up[None, :, None]
    lengthwise = (1 - v) * bottom[:, None] + v * top[:, None]
    return lengthwise + (1 - u) * (girder - lengthwise[0]) + u * (side - lengthwise[-1])
