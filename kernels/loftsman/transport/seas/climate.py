"""Scatter diagrams: of the nautical zones, and of a route through them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from loftsman._arrays import Array, length
from loftsman._messages import Note
from loftsman.errors import InputError
from loftsman.transport.seas.spectra import Period

MILE = 1852.0
_EARTH = 6_371_000.0
_STEP, _FARTHEST = 10 * MILE, 300 * MILE
_HEIGHT_EDGES = np.arange(0, 30.1, 0.5)
_PERIOD_EDGES = np.arange(2.0, 19.1)


@dataclass(frozen=True, eq=False)
class Scatter:
    """`shares` is [height, period], and sums to one. Heights are significant, at the middles of their classes."""

    heights: Array
    periods: Array
    kind: Period
    shares: Array

    def height_not_exceeded(self, probability: float, seas: float) -> float:
        """In so many independent sea states. Within a class the chance of exceeding falls exponentially."""
        steps = np.gradient(self.heights) if len(self.heights) > 1 else np.zeros(1)
        edges = np.append(max(self.heights[0] - steps[0] / 2, 0), self.heights + steps / 2)
        over = np.append(np.cumsum(self.shares.sum(axis=1)[::-1])[::-1], 0)
        allowed, last = 1 - probability ** (1 / max(seas, 1)), int(np.flatnonzero(over)[-1])
        if allowed < over[last]:
            return float(edges[last + 1])
        return float(np.interp(-np.log(allowed), -np.log(over[: last + 1]), edges[: last + 1]))


@dataclass(frozen=True)
class Zone:
    """A box in degrees, and the model of DNV-RP-C205 for all seasons: Weibull's Hs, and a lognormal Tz for each."""

    south: float
    north: float
    west: float
    east: float
    scale: float
    shape: float
    a1: float
    a2: float
    b1: float
    b2: float

    def scatter(self) -> Scatter:
        heights, periods = ((edges[:-1] + edges[1:]) / 2 for edges in (_HEIGHT_EDGES, _PERIOD_EDGES))
        by_height = -np.diff(np.exp(-((_HEIGHT_EDGES / self.scale) ** self.shape)))
        mean, deviation = 0.70 + self.a1 * heights**self.a2, 0.07 + self.b1 * np.exp(self.b2 * heights)
        under = ndtr((np.log(_PERIOD_EDGES[1:-1]) - mean[:, None]) / deviation[:, None])
        shares = by_height[:, None] * np.diff(under, prepend=0, append=1)
        return Scatter(heights, periods, "tz", shares / shares.sum())

    def distance(self, places: Array) -> Array:
        """In metres, from (n, 2) latitudes and longitudes."""
        middle, half = (self.west + self.east) / 2, (self.east - self.west) / 2
        east = middle + np.clip((places[:, 1] - middle + 180) % 360 - 180, -half, half)
        nearest = np.column_stack([np.clip(places[:, 0], self.south, self.north), east])
        return _EARTH * _angle(_on_globe(places), _on_globe(nearest))


@dataclass(frozen=True, eq=False)
class Voyage:
    """Its length in metres, how much of that is in each zone, and its seas."""

    name: str
    distance: float
    zones: Mapping[int, float]
    scatter: Scatter


def combined(distances: Mapping[int, float], zones: Mapping[int, Zone]) -> Scatter:
    """Each zone counts for the time that she spends in it."""
    if unknown := sorted(set(distances) - set(zones)):
        raise InputError(f"there is no zone {unknown[0]}", f"Name zones from {min(zones)} to {max(zones)}")
    parts = [zones[number].scatter() for number in distances]
    shares = np.average([own.shares for own in parts], axis=0, weights=list(distances.values()))
    return Scatter(parts[0].heights, parts[0].periods, "tz", shares)


def zones_passed(
    waypoints: Sequence[Sequence[float]], zones: Mapping[int, Zone], notes: list[Note]
) -> dict[int, float]:
    """The metres in each zone, along great circles. Where boxes overlap, they share the distance."""
    places, steps = _along(np.array(waypoints, dtype=float))
    gaps = np.array([zone.distance(places) for zone in zones.values()])
    least = gaps.min(axis=0)
    if least.max() > _FARTHEST:
        north, east = places[least.argmax()]
        raise InputError(
            f"the route is outside the known zones: at {abs(north):.1f}° {'NS'[int(north < 0)]},"
            f" {abs(east):.1f}° {'EW'[int(east < 0)]} the nearest is {least.max() / MILE:,.0f} miles away",
            "Give each waypoint as [latitude, longitude], south and west negative; or give `zones`, or a `scatter`",
        )
    nearest = gaps <= least + 1
    if outside := steps[least > 1].sum():
        notes.append(
            f"{outside / MILE:,.0f} miles of the route are in no zone, and take the nearest,"
            f" at most {least.max() / MILE:,.0f} miles away."
        )
    distances, order = (nearest / nearest.sum(axis=0)) @ steps, nearest.argmax(axis=1).argsort(kind="stable")
    return {list(zones)[k]: float(distances[k]) for k in order if distances[k]}


def _along(waypoints: Array) -> tuple[Array, Array]:
    """The middle and the length of each short step."""
    ends, points, steps = _on_globe(waypoints), [], []
    for start, end in zip(ends, ends[1:]):
        if (angle := float(_angle(start, end))) > np.radians(170):
            raise InputError("two waypoints are on opposite sides of the earth", "Add some between them")
        if angle > 1e-9:
            count = int(np.ceil(angle * _EARTH / _STEP))
            turned = angle * (np.arange(count)[:, None] + 0.5) / count
            points.append((np.sin(angle - turned) * start + np.sin(turned) * end) / np.sin(angle))
            steps.append(np.full(count, angle * _EARTH / count))
    if not 0 < sum(map(np.sum, steps)) < 60_000 * MILE:
        raise InputError("the route has no length, or is over 60,000 miles", "Check its waypoints")
    x, y, z = np.vstack(points).T
    return np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T, np.concatenate(steps)


def _on_globe(places: Array) -> Array:
    north, east = np.radians(places).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _angle(first: Array, second: Array) -> Array:
    return 2 * np.arctan2(length(first - second), length(first + second))
