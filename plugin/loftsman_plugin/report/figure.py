"""Small SVG drawings, to one scale in both directions unless stretched. The page's style sheet colours them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

import contourpy
import numpy as np
import shapely

from loftsman._arrays import Array

# In pixels: the room round a drawing for its labels, and how far a line may move when its points are thinned.
_MARGIN, _THINNING = 26, 0.15
# A stretched drawing's vertical scale is at most this many times its horizontal one.
_MOST_STRETCH = 20


class Figure:
    """A drawing that holds the points `extent`, within a box of pixels."""

    def __init__(self, extent: Array, width: int, height: int, stretched: bool = False) -> None:
        points = extent.reshape(-1, 2)
        self._low = points.min(axis=0)
        size = np.maximum(np.ptp(points, axis=0), 1e-6)
        scales = (np.array([width, height]) - 2 * _MARGIN) / size
        if stretched:
            self._scale = np.array([scales[0], min(scales[1], _MOST_STRETCH * scales[0])])
        else:
            self._scale = np.full(2, scales.min())
        self._size = np.array([width, size[1] * self._scale[1] + 2 * _MARGIN])
        self._corner = (self._size - size * self._scale) / 2
        self._parts: list[str] = []

    @property
    def pixels_a_metre(self) -> float:
        return float(self._scale[0])

    def lines(self, lines: Iterable[Array], style: str, closed: bool = False) -> None:
        self._parts.append(f'<path class="{style}" d="{self._path(lines, closed)}"/>')

    def area(self, rings: Iterable[Array], colour: str) -> None:
        if path := self._path(rings, True):
            self._parts.append(f'<path class="area" color="{colour}" d="{path}"/>')

    def link(self, ring: Array, anchor: str, title: str) -> None:
        path = f'<path class="link" d="{self._path([ring], True)}"><title>{escape(title)}</title></path>'
        self._parts.append(f'<a href="#{escape(anchor)}">{path}</a>')

    def text(self, point: Array, text: str, size: float = 11, angle: float = 0, lift: float = 0) -> None:
        x, y = self._pixels(point) - [0, lift]
        turned = f' transform="rotate({-np.degrees(angle):.0f} {x:.1f} {y:.1f})"' if angle else ""
        self._parts.append(f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:.1f}"{turned}>{escape(text)}</text>')

    def svg(self, description: str) -> str:
        width, height = self._size
        head = f'<svg viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escape(description)}">'
        return f"{head}{''.join(self._parts)}</svg>"

    def _pixels(self, points: Array) -> Array:
        return ((points - self._low) * self._scale + self._corner) * [1, -1] + [0, self._size[1]]

    def _path(self, lines: Iterable[Array], closed: bool) -> str:
        paths = []
        for line in lines:
            if len(line) > 1:
                fewer = shapely.simplify(shapely.linestrings(self._pixels(line)), _THINNING, preserve_topology=False)
                points = shapely.get_coordinates(fewer)
                numbers = " ".join(["%.1f"] * points.size) % tuple(points.ravel())
                paths.append(f"M{numbers}Z" if closed else f"M{numbers}")
        return "".join(paths)


def bands(grid: Array, values: Array, levels: Array) -> Iterator[tuple[int, list[Array]]]:
    """For each interval between levels, the rings that enclose it on a (rows, columns, 2) grid."""
    contours = contourpy.contour_generator(grid[..., 0], grid[..., 1], values, fill_type="ChunkCombinedOffset")
    for index, (low, high) in enumerate(zip(levels, levels[1:])):
        filled = contours.filled(low, high)
        points, offsets = filled[0][0], filled[1][0]
        if points is not None and offsets is not None:
            yield index, np.split(points, offsets[1:-1])


def blend(first: str, second: str, share: float) -> str:
    """A colour between two that are written #rrggbb."""
    channels = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]))
    return "#" + bytes(round(a + share * (b - a)) for a, b in channels).hex()
