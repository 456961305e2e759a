"""The heating plan: a plate's strain field gathered into heats.

The plate is divided into bays that each need about one heat's shrinkage. What a bay needs varies over the girth,
and each hump of that is a heat. A hump too small to be worth a heat is carried on to the next bay.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array, at_index, cross2, distances_along, nearest_on, running_sum, runs, unit
from loftsman.plates.forming.fields import MIDDLE, SHARES, Fields, along

# A line that is less than this too long or too short is left so.
LEAST_ALLOWANCE = 2e-4
_CLOSEST, _DEEPEST_V = 0.1, 1.5
_DRAWN_WIDTH = 60
_SMALL_HEAT, _FOOT = 0.3, 0.1


@dataclass(frozen=True, eq=False)
class Heat:
    """A line on the flat plate, square to which the plate must be shortened, through its whole thickness.

    Attributes:
        kind: "V" opens on an edge and dies out within the plate. "line" is any other. "stretch" is no heat: the
            plate must be lengthened there, by rolling or peening.
        runs: "across" the plate, which shortens its length, or "along" it.
        points: (n, 2). A V begins on its edge.
        shrinkage: (n,) in metres at each point; negative for a stretch.
        lower_seam, upper_seam: What it takes out of each seam's length.
    """

    kind: str
    runs: str
    points: Array
    shrinkage: Array
    lower_seam: float = 0.0
    upper_seam: float = 0.0

    @cached_property
    def outline(self) -> Array:
        """(n, 2) a band along it whose width is in proportion to the shrinkage, for drawing."""
        sizes = np.abs(self.shrinkage)
        peak = sizes.max()
        halves = sizes / peak * min(_DRAWN_WIDTH * peak, distances_along(self.points)[-1] / 3) / 2
        padded = np.concatenate([self.points[:1], self.points, self.points[-1:]])
        sideways = unit(padded[2:] - padded[:-2])[:, ::-1] * [-1, 1] * halves[:, None]
        return np.concatenate([self.points + sideways, (self.points - sideways)[::-1]])


def seam_allowances(fields: Fields) -> tuple[float, float]:
    """How much longer the lower and the upper seam are on the flat plate than on the formed one."""
    lower, upper = _excess(fields)[[0, -1], -1]
    return float(lower), float(upper)


def heats(fields: Fields, each: float) -> list[Heat]:
    """`each` is about the most shrinkage that one heat gives."""
    return [*_across(fields, each), *_along(fields, each)]


def _excess(fields: Fields) -> Array:
    """(shares, rows): flat less formed length, from the aft end along each lengthwise line."""
    flat, formed = (distances_along(net.swapaxes(0, 1)) for net in fields.net)
    return flat - formed


def _across(fields: Fields, each: float) -> Iterator[Heat]:
    lines, excess = fields.net[0].swapaxes(0, 1), _excess(fields)
    if np.abs(excess).max() < LEAST_ALLOWANCE:
        return
    stations = _stations(excess, each, distances_along(lines[MIDDLE])[-1])
    rows = _square_to(lines, stations)
    rows[:, 0], rows[:, -1] = 0, lines.shape[1] - 1
    places = np.array([at_index(line, crossed[1::2]) for line, crossed in zip(lines, rows)]).swapaxes(0, 1)
    needs = np.diff([at_index(line, crossed[::2]) for line, crossed in zip(excess, rows)]).T
    given = _diffused(needs, max(_SMALL_HEAT * np.median(np.abs(needs).max(axis=1)), LEAST_ALLOWANCE / 2))
    for edge in (0, -1):
        # What is still owed to a seam is shared among its heats, so that it comes to its length.
        owed, shares = needs[:, edge].sum() - given[:, edge].sum(), np.abs(given[:, edge])
        if not shares.any() and abs(owed) >= LEAST_ALLOWANCE:
            shares[np.abs(np.cumsum(needs[:, edge]) - needs[:, edge] / 2 - owed / 2).argmin()] = 1
        if shares.any():
            given[:, edge] += owed * shares / shares.sum()
    for points, profile in zip(places, given):
        yield from _heats_on(points, profile, "across")


def _along(fields: Fields, each: float) -> Iterator[Heat]:
    """For the strain square to the lengthwise lines."""
    distances = distances_along(fields.net[0][:, MIDDLE])
    rows = np.interp(np.linspace(0, distances[-1], 49), distances, np.arange(len(distances)))
    net = at_index(fields.net[0], rows)
    middles = (net[1::2, 1:] + net[1::2, :-1]) / 2
    ahead = net[2::2] - net[:-1:2]
    sideways = unit((ahead[:, 1:] + ahead[:, :-1])[..., ::-1] * [-1, 1])
    widths = np.abs(cross2(np.diff(net[1::2], axis=1), sideways[..., ::-1] * [-1, 1]))
    strain = fields.strain[fields.places(middles.reshape(-1, 2))[0]].reshape(*widths.shape, 2, 2)
    excess = running_sum(-along(strain, sideways) * widths)
    if np.abs(excess).max() < _SMALL_HEAT * each:
        return
    stations = _stations(excess, each, widths.sum(axis=1).max())
    # The first and last lines stand for the ends.
    lines = np.concatenate([net[:1], net[3:-2:2], net[-1:]])
    needs = np.diff(at_index(excess.T, stations[::2]), axis=0)
    for points, profile in zip(at_index(lines.swapaxes(0, 1), stations[1::2]), _diffused(needs, _SMALL_HEAT * each)):
        yield from _heats_on(points, profile, "along")


def _stations(excess: Array, each: float, span: float) -> Array:
    """Fractional indices on the last axis: the bays' ends, with each bay's heat between."""
    need = running_sum(np.abs(np.diff(excess)).max(axis=0) + 1e-15)
    count = int(np.clip(np.ceil(need[-1] / each), 1, max(span / _CLOSEST, 4)))
    return np.interp(np.linspace(0, need[-1], 2 * count + 1), need, np.arange(len(need)))


def _square_to(lines: Array, stations: Array) -> Array:
    """Where each lengthwise line is crossed by those that leave the middle one squarely. Rows may be far from that."""
    rows = np.tile(stations, (len(SHARES), 1))
    for line in (*range(MIDDLE + 1, len(SHARES)), *range(MIDDLE - 1, -1, -1)):
        before = line - 1 if line > MIDDLE else line + 1
        rows[line] = nearest_on(lines[line], at_index(lines[before], rows[before]))[0]
    return np.maximum.accumulate(rows, axis=1)


def _diffused(needs: Array, least: float) -> Array:
    """What is given at each station, of what it and those before it need."""
    given, owed = np.zeros_like(needs), np.zeros(needs.shape[1])
    for station, need in enumerate(needs):
        owed += need
        for hump in _humps(owed):
            sizes = np.abs(owed[hump])
            if sizes.max() >= least:
                given[station, hump] = owed[hump] * (sizes >= _FOOT * sizes.max())
                owed[hump] = 0
    return given


def _humps(profile: Array) -> Iterator[slice]:
    """Stretches of one sign, parted at any dip to under half of the lesser peak beside it."""
    for sign in (1, -1):
        for start, stop in runs(sign * profile > 0):
            sizes = sign * profile[start:stop]
            beside = np.minimum(np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1])
            dips = [start + a + int(sizes[a:b].argmin()) for a, b in runs(sizes < beside / 2)]
            yield from map(slice, [start, *dips], [*dips, stop])


def _heats_on(points: Array, profile: Array, direction: str) -> Iterator[Heat]:
    for hump in _humps(profile):
        given = np.zeros_like(profile)
        given[hump] = profile[hump]
        reach = slice(max(hump.start - 1, 0), hump.stop + 1)
        first, last = float(given[0]), float(given[-1])
        seams = (first, last) if direction == "across" else (0.0, 0.0)
        line, values, peak = points[reach], given[reach], np.abs(given).max()
        if abs(last) > abs(first):
            line, values = line[::-1], values[::-1]
        tapers = max(abs(first), abs(last)) > 0.8 * peak and abs(values[-1]) < 0.35 * peak
        tapers = tapers and (direction == "across" or distances_along(line)[-1] < _DEEPEST_V)
        if (line != line[0]).any():
            yield Heat("stretch" if given.sum() < 0 else "V" if tapers else "line", direction, line, values, *seams)
