"""Hulls given by formulas, so that the truth is known between their frames."""

from dataclasses import dataclass
from typing import Callable

import numpy as np
import shapely

from loftsman import Hull, Section
from loftsman._arrays import as_linestring
from samples.coaster import make as sample


@dataclass(frozen=True)
class Shape:
    """`curve(x, places)` gives (y, z). Knuckles and the ends of flats are at whole numbers of `places`."""

    curve: Callable
    x: np.ndarray
    places: np.ndarray

    def frames(self, noise=0.0, seed=0):
        random = np.random.default_rng(seed)
        exact = [self.curve(x, self.places) for x in self.x]
        return [points + random.normal(0, noise, points.shape) * (np.ptp(points) > 0) for points in exact]

    def seam(self, place):
        """A line in space at a place that is a number, or one for each frame."""
        places = np.broadcast_to(place, len(self.x))
        return np.array([[x, *self.curve(x, np.array([at]))[0]] for x, at in zip(self.x, places)])

    def hull(self, noise=0.0, seed=0, seams=(), **options):
        sections = [Section(x, points, str(i)) for i, (x, points) in enumerate(zip(self.x, self.frames(noise, seed)))]
        return Hull.from_sections(sections, seams=[self.seam(place) for place in seams], **options)

    def fine(self, x):
        return self.curve(x, np.linspace(0, self.places[-1], 300 * int(self.places[-1]) + 1))

    def line(self, x):
        return as_linestring(self.fine(x))

    def area(self):
        """Of both sides."""
        stations = np.interp(np.arange(12 * len(self.x) - 11) / 12, np.arange(len(self.x)), self.x)
        grid = np.array([np.insert(self.fine(x), 0, x, axis=1) for x in stations])
        cells = np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:])
        off_centre = np.maximum(grid[1:, 1:, 1], grid[:-1, :-1, 1]) > 1e-9
        return (np.linalg.norm(cells, axis=-1) * off_centre).sum()

    def distance(self, plate):
        """The greatest distance of a port plate's points from the true surface, along its normal."""
        worst = 0.0
        for row, normals in zip(plate.points[::2], plate.normals[::2]):
            gaps = shapely.distance(self.line(row[0, 0]), shapely.points(row[:, 1:]))
            worst = max(worst, (gaps * np.hypot(normals[:, 1], normals[:, 2])).max())
        return worst


def spread(*counts):
    """Places with so many intervals between each whole number and the next."""
    return np.append(np.concatenate([k + np.arange(count) / count for k, count in enumerate(counts)]), len(counts))


def polygon(corners, places):
    return np.column_stack([np.interp(places, np.arange(len(corners)), values) for values in np.transpose(corners)])


def round_bilge(places, keel, bottom, radius, slope, deck):
    """A flat of bottom, a circular bilge and a straight side at `slope` degrees."""
    slope = np.radians(slope)
    turned = slope * np.clip(places - 1, 0, 1)
    rise = np.maximum(places - 2, 0) * (deck - keel - radius * (1 - np.cos(slope)))
    y = bottom * np.minimum(places, 1) + radius * np.sin(turned) + rise / np.tan(slope)
    return np.column_stack([y, keel + radius * (1 - np.cos(turned)) + rise])


def _cargo(x, places):
    run, entrance = (max(18 - x, 0) / 18) ** 2, (max(x - 30, 0) / 18) ** 2
    bottom, radius = 3.2 - 2.1 * run - 3.0 * entrance, 1.1 + 0.3 * run - 0.4 * entrance
    return round_bilge(
        places,
        2.2 * run + 0.5 * entrance,
        bottom,
        radius,
        90 - 10 * run - 20 * entrance,
        5 + 0.3 * run + entrance,
    )


def _wigley(x, places):
    depth = 1 - np.minimum(places, 1)
    return np.column_stack([2 * (1 - (x / 20) ** 2) * (1 - depth**2), 2.5 * (1 - depth) + np.maximum(places - 1, 0)])


def _chine_boat(x, places):
    """The keel rises to the chine's end on the stem at x = 11, and the stem goes on to the deck at x = 12."""
    entrance = max(x - 4, 0) / 7
    keel = 0.9 * entrance**4 if x <= 11 else 0.9 + (x - 11) * 1.1
    chine = (1.6 * (1 - entrance**2.5), 0.35 + 0.55 * entrance**2) if x <= 11 else (0, keel)
    deck = (1.9 * (1 - (max(x - 4, 0) / 8) ** 3), 1.6 + 0.4 * (x / 12) ** 2)
    return polygon([(0, keel), chine, deck], places)


def _double_chine(x, places):
    narrowing, rise = 1 - 0.7 * (x / 10) ** 2, 0.5 * (x / 10) ** 2
    corners = [
        (0, rise),
        (1.6 * narrowing, 0.25 + rise),
        (2.5 * narrowing, 1 + rise),
        (2.7 * narrowing + 0.1, 2.6),
    ]
    return polygon(corners, places)


def _barge(x, places):
    keel = 0.4 * max(5 - x, 0) + 0.3 * max(x - 23.4, 0)
    return polygon([(0, keel), (4, keel), (4, 3)], places)


def _swim_ended_barge(x, places):
    return round_bilge(places, 0.3 * max(6 - x, 0) + 0.3 * max(x - 24, 0), 3.5, 0.5, 90, 3)


def _canoe(x, places):
    size, turned = 1 - (x / 8) ** 2, places * np.pi / 2
    return np.column_stack([1.5 * size * np.sin(turned), 1.2 * (1 - size * np.cos(turned))])


def _bulb(x, places):
    """A neck between a bulb and a flared topside."""
    z, along = 3 * (1 - np.cos(places * np.pi / 2)) + 3 * places**2, x / 12
    bulb = np.sqrt(np.clip(z / 1.2, 0, None)) * np.exp(-((z / 2.2) ** 2))
    return np.column_stack([(1.7 - 0.5 * along) * bulb + (1 - 0.85 * along) * 3 * np.tanh(z / 2) + 0.02 * z**2, z])


def _fading_knuckle(x, places):
    """The topside breaks away from the side by an angle that grows from nothing at x = 8."""
    points = round_bilge(np.minimum(places, 3), 0, 3 - 0.006 * x**2, 1, 90 - 0.06 * x**2, 4)
    slope = np.radians(90 - 0.06 * x**2 + 0.16 * max(x - 8, 0) ** 2)
    return points + np.maximum(places - 3, 0)[:, None] * [1.5 / np.tan(slope), 1.5]


def _demihull(x, places):
    size, turned = 1 - 0.6 * (x / 9) ** 2, np.pi * (places - 0.5)
    return np.column_stack([3 + size * np.sin(turned), 1.4 * (1 - size * np.cos(turned))])


SHIPS = {
    "sample": Shape(sample.section, np.array([sample.frame_x(n) for n in range(0, 101, 2)]), spread(3, 30, 14)),
    "cargo": Shape(_cargo, np.linspace(0, 48, 41), spread(6, 24, 8)),
    "wigley": Shape(_wigley, np.linspace(-20, 20, 21), spread(20, 4)),
    "chine boat": Shape(_chine_boat, np.linspace(0, 12, 25), spread(1, 1)),
    "double chine": Shape(_double_chine, np.linspace(-8, 10, 19), spread(4, 4, 4)),
    "barge": Shape(_barge, np.linspace(0, 30, 31), spread(1, 1)),
    "swim-ended barge": Shape(_swim_ended_barge, np.linspace(0, 30, 31), spread(1, 16, 1)),
    "canoe": Shape(_canoe, np.linspace(-8, 8, 21), spread(24)),
    "bulb": Shape(_bulb, np.linspace(0, 12, 21), spread(60)),
    "fading knuckle": Shape(_fading_knuckle, np.linspace(0, 20, 21), spread(4, 20, 6, 4)),
    "demihull": Shape(_demihull, np.linspace(-9, 9, 19), spread(40)),
}
