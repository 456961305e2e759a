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

# In metres, as are the five that follow.
MILE = 1852.0
_EARTH_RADIUS = 6_371_000.0
# The longest step along a route. Each step counts wholly for the zones at its middle.
_STEP = 10 * MILE
# A place that is farther from every zone has no known seas.
_FARTHEST_ZONE = 300 * MILE
# Distances to a zone that differ by less are the same.
_SAME_DISTANCE = 1
# A longer route is taken as a mistake.
_LONGEST_ROUTE = 60_000 * MILE
# In radians at the earth's centre. Between waypoints that are farther apart, the great circle is ill defined.
_LONGEST_LEG = np.radians(170)
# In radians. Waypoints that are nearer are one place.
_SAME_PLACE = 1e-9
# The classes of a zone's scatter diagram: Hs in metres, and Tz in seconds.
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
        """The Hs that so many independent sea states all stay under, with this probability.

        Within a class of height, the chance of exceeding falls exponentially.
        """
        steps = np.gradient(self.heights) if len(self.heights) > 1 else np.zeros(1)
        edges = np.append(max(self.heights[0] - steps[0] / 2, 0), self.heights + steps / 2)
        # The chance that one sea state exceeds each edge.
        exceeding = np.append(np.cumsum(self.shares.sum(axis=1)[::-1])[::-1], 0)
        allowed = 1 - probability ** (1 / max(seas, 1))
        last = int(np.flatnonzero(exceeding)[-1])
        if allowed < exceeding[last]:
            return float(edges[last + 1])
        return float(np.interp(-np.log(allowed), -np.log(exceeding[: last + 1]), edges[: last + 1]))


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
        """The zone's scatter diagram. The first and the last class of Tz take all that lies beyond them."""
        heights, periods = ((edges[:-1] + edges[1:]) / 2 for edges in (_HEIGHT_EDGES, _PERIOD_EDGES))
        by_height = -np.diff(np.exp(-((_HEIGHT_EDGES / self.scale) ** self.shape)))
        # Of the logarithm of Tz.
        mean = 0.70 + self.a1 * heights**self.a2
        deviation = 0.07 + self.b1 * np.exp(self.b2 * heights)
        under_edges = ndtr((np.log(_PERIOD_EDGES[1:-1]) - mean[:, None]) / deviation[:, None])
        shares = by_height[:, None] * np.diff(under_edges, prepend=0, append=1)
        return Scatter(heights, periods, "tz", shares / shares.sum())

    def distance(self, places: Array) -> Array:
        """In metres, from (n, 2) latitudes and longitudes. It is zero inside the zone."""
        middle = (self.west + self.east) / 2
        half_width = (self.east - self.west) / 2
        longitude = middle + np.clip((places[:, 1] - middle + 180) % 360 - 180, -half_width, half_width)
        nearest = np.column_stack([np.clip(places[:, 0], self.south, self.north), longitude])
        return _EARTH_RADIUS * _angle_between(_unit_vectors(places), _unit_vectors(nearest))


@dataclass(frozen=True, eq=False)
class Voyage:
    """Its length in metres, how much of that is in each zone, and its seas."""

    name: str
    distance: float
    zones: Mapping[int, float]
    scatter: Scatter


def combine_zones(distances: Mapping[int, float], zones: Mapping[int, Zone]) -> Scatter:
    """The scatter diagram of a route, in which each zone counts for the time that she spends in it."""
    if unknown := sorted(set(distances) - set(zones)):
        raise InputError(f"there is no zone {unknown[0]}", f"Name zones from {min(zones)} to {max(zones)}")
    scatters = [zones[number].scatter() for number in distances]
    shares = np.average([scatter.shares for scatter in scatters], axis=0, weights=list(distances.values()))
    return Scatter(scatters[0].heights, scatters[0].periods, "tz", shares)


def zones_passed(
    waypoints: Sequence[Sequence[float]], zones: Mapping[int, Zone], notes: list[Note]
) -> dict[int, float]:
    """The metres in each zone, along great circles, in the order in which she enters them.

    Where zones overlap, they share the distance.
    """
    places, steps = _steps_along(np.array(waypoints, dtype=float))
    # [zone, step]
    gaps = np.array([zone.distance(places) for zone in zones.values()])
    least_gaps = gaps.min(axis=0)
    farthest_miles = least_gaps.max() / MILE
    if least_gaps.max() > _FARTHEST_ZONE:
        north, east = places[least_gaps.argmax()]
        latitude = f"{abs(north):.1f}° {'S' if north < 0 else 'N'}"
        longitude = f"{abs(east):.1f}° {'W' if east < 0 else 'E'}"
        raise InputError(
            f"the route is outside the known zones: at {latitude}, {longitude}"
            f" the nearest is {farthest_miles:,.0f} miles away",
            "Give each waypoint as [latitude, longitude], south and west negative; or give `zones`, or a `scatter`",
        )
    outside = steps[least_gaps > _SAME_DISTANCE].sum()
    if outside:
        words = (
            f"{outside / MILE:,.0f} miles of the route are in no zone, and take the nearest,"
            f" at most {farthest_miles:,.0f} miles away."
        )
        notes.append(Note("nearest-zone-taken", words))
    is_nearest = gaps <= least_gaps + _SAME_DISTANCE
    distances = (is_nearest / is_nearest.sum(axis=0)) @ steps
    order_entered = is_nearest.argmax(axis=1).argsort(kind="stable")
    numbers = list(zones)
    return {numbers[row]: float(distances[row]) for row in order_entered if distances[row]}


def _steps_along(waypoints: Array) -> tuple[Array, Array]:
    """The latitude and longitude of the middle of each short step, and its length in metres."""
    ends = _unit_vectors(waypoints)
    middles, steps = [], []
    for start, end in zip(ends, ends[1:]):
        angle = float(_angle_between(start, end))
        if angle > _LONGEST_LEG:
            raise InputError("two waypoints are on opposite sides of the earth", "Add some between them")
        if angle > _SAME_PLACE:
            count = int(np.ceil(angle * _EARTH_RADIUS / _STEP))
            from_start = angle * (np.arange(count)[:, None] + 0.5) / count
            middles.append((np.sin(angle - from_start) * start + np.sin(from_start) * end) / np.sin(angle))
            steps.append(np.full(count, angle * _EARTH_RADIUS / count))
    if not 0 < sum(map(np.sum, steps)) < _LONGEST_ROUTE:
        raise InputError("the route has no length, or is over 60,000 miles", "Check its waypoints")
    x, y, z = np.vstack(middles).T
    return np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T, np.concatenate(steps)


def _unit_vectors(places: Array) -> Array:
    """(n, 3) from the earth's centre, to (n, 2) latitudes and longitudes in degrees."""
    north, east = np.radians(places).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _angle_between(first: Array, second: Array) -> Array:
    return 2 * np.arctan2(length(first - second), length(first + second))
