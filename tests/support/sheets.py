"""Whole lines plans, as untidy as draughtsmen leave them, drawn from hulls whose frames are known."""

from dataclasses import dataclass

import ezdxf
import numpy as np
import shapely

from loftsman._arrays import as_linestring, evenly_along, unit, without_repeats
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing, Text


@dataclass(frozen=True)
class Style:
    """How a sheet is drawn. `every` frame has a label, as do the two at the ends and the fullest."""

    origin: tuple = (0.0, 0.0)
    layer: str = "0"
    sides: str = "two"  # or "one", or "both" for whole sections
    labels: str = "on"  # or "off", "top", "guide", "leader"
    every: int = 1
    ends: bool = True
    perpendiculars: bool = False
    views: bool = False
    grid: str = ""  # or "named", "numbered", "bare"
    decks: str = ""  # or "apart", "joined"
    lengthwise: bool = False
    diagonals: bool = False
    pieces: int = 1
    doubled: bool = False
    stray_z: str = ""  # or "curves", "points"
    seed: int = 0


class LinesPlan:
    """Frame k of the shape is frame number k, so it belongs at k times the spacing."""

    def __init__(self, shape, style):
        self.shape, self.style, self.random = shape, style, np.random.default_rng(style.seed)
        self.frames = [without_repeats(points, 1e-9) for points in shape.frames()]
        self.spacing = float(shape.x[1] - shape.x[0])
        self.breadth, self.depth = np.vstack(self.frames).max(axis=0)
        self.height = 0.012 * max(self.breadth, self.depth)
        self.drawing = Drawing("m")
        areas = np.array([(p[1:, 0] + p[:-1, 0]) @ np.diff(p[:, 1]) for p in self.frames])
        first, last = np.flatnonzero(areas > areas.max() - 1e-9)[[0, -1]]
        bodies = [(-1, range(first, -1, -1)), (1, range(last, len(self.frames)))]
        for side, numbers in bodies if first else bodies[1:]:
            side = side if style.sides == "two" else 1
            self._body(side, numbers, first, last, with_midship=style.sides == "two" or numbers.step > 0)
        if style.grid:
            self._grid()
        if style.views:
            self._other_views()
        self.random.shuffle(self.drawing.curves)

    def line(self, points, layer=None):
        points = np.column_stack([np.array(points, dtype=float) + self.style.origin, np.zeros(len(points))])
        if self.style.stray_z and self.random.random() < 0.4:
            points[:, 2] = self.random.normal(0, 0.5 if self.style.stray_z == "curves" else 0.03, 1)
            points[self.random.integers(len(points)), 2] += 0.4 * (self.style.stray_z == "points")
        self.drawing.curves.append(Curve(layer or self.style.layer, points))

    def text(self, words, at, scale=1.0):
        self.drawing.texts.append(
            Text("0", str(words), np.append(np.add(at, self.style.origin), 0), scale * self.height)
        )

    def save(self, path):
        document = ezdxf.new("R2010", units=ezdxf.units.M)
        space = document.modelspace()
        for curve in self.drawing.curves:
            space.add_polyline3d(curve.points.tolist(), dxfattribs={"layer": curve.layer})
        for text in self.drawing.texts:
            space.add_text(text.text, height=text.height).set_placement(text.position.tolist())
        document.saveas(path)
        return path

    def _body(self, side, numbers, first, last, with_midship):
        style, ends = self.style, (0, len(self.frames) - 1)
        guide = np.array([(0, 0.97 * self.frames[numbers[-1]][-1, 1]), (1.05 * self.breadth, 0.12 * self.depth)])
        for number in numbers[0 if with_midship else 1 :]:
            self._frame(self.frames[number], side)
            name = f"{first}-{last}" if number in (first, last) and first < last else number
            if style.perpendiculars and number in ends and number not in (first, last):
                name = "FP" if number else "AP"
            if number % style.every == 0 or number in (first, last) or (style.ends and number in ends):
                self._label(name, self.frames[number], side, guide, abs(number - numbers[0]) + 0.5 * (numbers.step > 0))
        for drawn_side in (1, -1) if style.sides == "both" else (side,):
            if style.labels == "guide":
                self.line(guide * [drawn_side, 1])
            if style.diagonals:
                for start in (0.6, 0.9):
                    self.line([(0, start * self.depth), (drawn_side * self.breadth, (start - 0.6) * self.depth)])
            if style.lengthwise and len(numbers) > 2:
                for place in range(1, int(self.shape.places[-1]) + 1)[-2:]:
                    line = self.shape.seam(place)[list(numbers), 1:]
                    if np.ptp(line[:, 0]) > 0.05 * self.breadth:
                        self.line(line * [drawn_side, 1])

    def _frame(self, points, side):
        style, (edge, top) = self.style, points[-1]
        across = np.linspace(1, 0, 9)
        deck = np.column_stack([edge * across, top + 0.04 * edge * (1 - across**2)])
        parts = [np.vstack([points, deck[1:]])] if style.decks == "joined" and edge else [points]
        if style.decks == "apart" and edge:
            parts.append(deck)
        if style.sides == "both" and edge:
            halves = [parts[0], *(part[::-1] for part in parts[1:])]
            parts = [np.vstack([(half * [-1, 1])[::-1], half[1:]]) for half in halves]
        for part in parts:
            inner = np.arange(1, len(part) - 1)
            cuts = [0, *np.sort(self.random.permutation(inner)[: (style.pieces - 1) * bool(edge)]), len(part) - 1]
            for start, stop in zip(cuts, cuts[1:]):
                for _ in range(1 + (style.doubled and self.random.random() < 0.2)):
                    self.line((part[start : stop + 1] * [side, 1])[:: self.random.choice([1, -1])])

    def _label(self, name, points, side, guide, count):
        # A draughtsman writes the number where the frame stands clearest of the others.
        places = evenly_along(points, 41)[4:-3]
        others = [
            as_linestring(frame)
            for frame in self.frames
            if frame.shape != points.shape or np.abs(frame - points).max() > 1e-9
        ]
        clear = shapely.distance(np.array(others)[:, None], shapely.points(places[:-1])).min(axis=0)
        at, beside = places[clear.argmax() :][:2]
        if self.style.labels == "off":
            at = at + 0.5 * self.height * unit(beside - at)[::-1] * [1, -1]
        elif self.style.labels == "top":
            at = points[-1] + [0, self.height]
        elif self.style.labels == "guide":
            at = (
                shapely.get_coordinates(shapely.shortest_line(as_linestring(points), as_linestring(guide)))[0]
                + 0.2 * self.height
            )
        elif self.style.labels == "leader":
            tail = np.array([1.3 * self.breadth, 0.1 * self.depth + 3 * self.height * count])
            self.line(np.array([at, tail]) * [side, 1])
            at = tail + np.array([self.height, 0])
        self.text(name, at * [side, 1])

    def _grid(self):
        left, right = -1.1 * self.breadth * (self.style.sides != "one"), 1.1 * self.breadth
        for k in range(6):
            self.line([(left, k * self.depth / 5.3), (right, k * self.depth / 5.3)])
            if self.style.grid != "bare":
                self.text(f"WL {k}" if self.style.grid == "named" else k, (right + self.height, k * self.depth / 5.3))
        for k in range(-3 * (left < 0), 4):
            self.line([(k * self.breadth / 3, -0.03 * self.depth), (k * self.breadth / 3, 1.15 * self.depth)])
            if self.style.grid != "bare":
                self.text(abs(k) or "CL", (k * self.breadth / 3, -0.03 * self.depth - 1.5 * self.height))

    def _other_views(self):
        """A profile with buttocks, a half-breadth plan with waterlines, a dimension, a border and a title block."""
        x = self.shape.x - self.shape.x[-1] - 2 * self.breadth
        below = -1.6 * self.breadth
        for end in (0, -1):
            self.line([(at, points[end, 1]) for at, points in zip(x, self.frames)])
        for number, at in enumerate(x):
            self.line([(at, 0), (at, self.depth)])
            self.line([(at, below), (at, below + self.breadth)])
            self.text(number, (at, -3 * self.height))
        for share in (0.2, 0.45, 0.7):
            for axis, level, lift in ((0, share * self.breadth, 0), (1, share * self.depth, below)):
                met = [
                    (at, lift + np.interp(level, np.maximum.accumulate(p[:, axis]), p[:, 1 - axis]))
                    for at, p in zip(x, self.frames)
                    if p[0, axis] < level < p[:, axis].max()
                ]
                if len(met) > 1:
                    self.line(met)
        for level in (0, below):
            self.line([(x[0], level), (x[-1], level)])
        self.line([(-self.breadth, -0.35 * self.depth), (self.breadth, -0.35 * self.depth)])
        self.text(f"{2000 * self.breadth:.0f}", (0, -0.33 * self.depth), 1.5)
        (left, right), low, high = (x[0] - 2, 3 * self.breadth), below - 2, 2 * self.depth
        for corner in ((left, high), (self.breadth, low + 1), (2 * self.breadth, low + 0.5)):
            self.line([(right, low), (right, corner[1]), corner, (corner[0], low), (right, low)])
        for k, words in enumerate(("LINES PLAN", "1:50", "2", "1/2")):
            self.text(words, ((1.1 + 0.4 * k) * self.breadth, low + 0.2), 3)
