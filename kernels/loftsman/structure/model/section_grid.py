"""Fitting the layout's grid to the shell at each station."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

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
# How far, in metres, a girder or wall may be bent inboard without a warning.
_MOST_BEND = 0.01
# The share of their depth that the web frames must keep, or there is a warning.
_LEAST_WEB_SHARE = 0.9
# On a sloping side, a web's level width is at most this times its depth.
_MOST_WEB_STRETCH = 1.5
# The most of the wing's width that a web may take, so that elements fit inboard of it.
_MOST_OF_WING = 0.85
# In degrees: a bilge that turns by less than the first has no corner, and one that turns by the second has a full one.
_BILGE_TURNS = (10, 40)
# As a share of the outermost girder's height: the least girth from the bilge's corner to either end of its shell.
_CORNER_MARGIN = 0.25


def section_grids(
    layout: ModelGrid, outlines: Sequence[Outline], parent: Sequence[Outline]
) -> tuple[Array, tuple[Caution, ...]]:
    """The port half of each section, and warnings of where it fits badly.

    The grids are (stations, columns, rows, 2): y, and height above the baseline. The inner members must fit the
    `parent` too.
    """
    outermost = layout.columns.places[-1]
    reaches = np.min([[_reach(layout, outline) for outline in hull] for hull in (outlines, parent)], axis=0)
    if reaches.max() < outermost:
        raise InputError(
            f"a girder or bulkhead at y = {outermost:g} m is outside the bottom, or too near the side",
            f"Put it within {np.floor(reaches.max() * 100) / 100:g} m of the centreline",
        )
    grids = np.array([_grid(layout, outline, _columns(layout, reach)) for outline, reach in zip(outlines, reaches)])
    return grids, tuple(_cautions(layout, outlines, reaches, grids))


def _cautions(layout: ModelGrid, outlines: Sequence[Outline], reaches: Array, grids: Array) -> Iterator[Caution]:
    """Where the model differs from the structure that was described, or from the hull."""
    outermost = layout.columns.places[-1]
    bend = outermost - reaches.min()
    if bend > _MOST_BEND:
        x = outlines[int(reaches.argmin())].x
        yield Caution(
            "girder-bent-inboard",
            f"The hull is too narrow at x = {x:.1f} m for a straight girder or bulkhead at y = {outermost:g} m,"
            f" so it was bent in by up to {bend:.2f} m.",
        )
    web_depths = np.ptp(grids[:, layout.web :, layout.floor_rows :, 0], axis=1).min(axis=1)
    if web_depths.min() < _LEAST_WEB_SHARE * layout.web_depth:
        x = outlines[int(web_depths.argmin())].x
        yield Caution(
            "web-frames-narrowed",
            f"At x = {x:.1f} m the outermost girder or bulkhead leaves the web frames only"
            f" {web_depths.min():.2f} m of their depth.",
        )
    shells = np.concatenate([grids[:, :, 0], grids[:, -1, 1:]], axis=1)
    gaps = np.array([nearest_on(shell, outline.points)[1].max() for shell, outline in zip(shells, outlines)])
    if gaps.max() > _CUT_CORNER:
        x = outlines[int(gaps.argmax())].x
        yield Caution(
            "elements-cut-corner",
            f"The elements cut {gaps.max():.2f} m off a corner of the shell at x = {x:.1f} m."
            " A smaller `element_size` follows it better.",
        )


def _reach(layout: ModelGrid, outline: Outline) -> float:
    """The greatest y at which a girder or a bulkhead has room."""
    height = layout.rows.places[0]
    keel = outline.points[0, 1]
    if keel > height * (1 - _KEEL_DEPTH):
        raise InputError(
            f"the keel has risen {keel:.2f} m at x = {outline.x:.2f} m, too far for floors {height:g} m high",
            "Keep `bulkheads.x` within the middle body",
        )
    # The girder must keep some depth where the bottom rises, and must stand clear of the side.
    foot = outline.breadth_at(np.array([height - _GIRDER_DEPTH * (height - max(keel, 0))]))[0]
    side = outline.breadth_at(layout.rows.all()).min()
    return float(min(foot, max(side - CLEARANCE, side / 2)))


def _columns(layout: ModelGrid, reach: float) -> Array:
    """The y of the columns out to the outermost member, which is bent in if it lies beyond `reach`.

    A member that is bent in pushes the next only when half the room between them is gone.
    """
    places = layout.columns.places
    if reach >= places[-1]:
        return layout.columns.all()
    pushed = np.minimum(places, reach - (places[-1] - places) / 2)
    return subdivide(np.maximum(pushed, places * reach / places[-1]), layout.columns.counts)


def _grid(layout: ModelGrid, outline: Outline, inner: Array) -> Array:
    """(columns, rows, 2): one section. `inner` has the y of the columns out to the outermost member."""
    heights = layout.rows.all()
    last, floor = len(inner) - 1, layout.floor_rows
    grid = np.zeros((layout.side + 1, layout.deck + 1, 2))
    # Above the floors the rows are level, and the inner columns are upright.
    grid[:, floor:, 1] = heights
    grid[:last, floor:, 0] = inner[:-1, None]
    grid[last:, floor:, 0] = _wing(layout, inner[-1], outline.breadth_at(heights), heights)
    # Below, those columns run down to the shell, and the bilge fills the rest.
    feet = outline.girth_to(0, inner)
    grid[: last + 1, : floor + 1] = np.linspace(outline.at(feet), grid[: last + 1, floor], floor + 1, axis=1)
    grid[last:, : floor + 1] = _bilge(outline, feet[-1], grid[last, : floor + 1], grid[last:, floor])
    # An element that has turned inside out has a negative area.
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
    stretch = np.minimum(np.hypot(1, np.gradient(side, heights)), _MOST_WEB_STRETCH)
    flange = side - np.minimum(layout.web_depth * stretch, _MOST_OF_WING * (side - inner))
    rows = [
        subdivide(np.array([inner, y_flange, y_side]), np.array(layout.wing)) for y_flange, y_side in zip(flange, side)
    ]
    return np.array(rows).T


def _bilge(outline: Outline, foot: float, girder: Array, top: Array) -> Array:
    """A Coons patch between the outermost girder, the top of the floors and the shell, which is two of its edges.

    `girder` and `top` are the points of those two edges. `foot` is the girth at which the girder meets the shell.
    """
    edge = float(outline.girth_to(1, top[-1:, 1])[0])
    width, height = np.ptp(top[:, 0]), np.ptp(girder[:, 1])
    across = (top[:, 0] - top[0, 0]) / width
    up = np.linspace(0, 1, len(girder))

    # The grid's corner goes to the turn of the bilge. With no turn, it divides the shell as the width to the height.
    even = foot + (edge - foot) * width / (width + height)
    angle, bend = outline.bend_between(foot, edge)
    margin = min(_CORNER_MARGIN * height, (edge - foot) / 4)
    corner = np.interp(np.degrees(angle), _BILGE_TURNS, [even, np.clip(bend, foot + margin, edge - margin)])
    bottom = outline.at(foot + across * (corner - foot))
    side = outline.at(corner + up * (edge - corner))

    u, v = across[:, None, None], up[None, :, None]
    ruled = (1 - v) * bottom[:, None] + v * top[:, None]
    return ruled + (1 - u) * (girder - ruled[0]) + u * (side - ruled[-1])
