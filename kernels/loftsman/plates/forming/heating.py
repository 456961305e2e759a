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

# In metres. A line whose length is wrong by less than this is left as it is.
LEAST_ALLOWANCE = 2e-4
# In metres: the least mean spacing of heats. Even a very short plate may have so many bays.
_CLOSEST, _BAYS_ALWAYS_ALLOWED = 0.1, 4
# In metres: the longest heat along a plate that counts as a V.
_DEEPEST_V = 1.5
# A V has over the first share of its peak shrinkage at the edge, and under the second at its tip.
_V_MOUTH, _V_TIP = 0.8, 0.35
# A heat is drawn so many times as wide as its shrinkage.
_DRAWN_WIDTH = 60
# A hump that needs under this share of a usual heat is not worth one.
_SMALL_HEAT = 0.3
# A heat ends where its shrinkage falls under this share of its peak.
_FOOT = 0.1
# The strain across a plate is measured on so many strips along it.
_STRIPS = 24


@dataclass(frozen=True, eq=False)
class Heat:
    """A line on the flat plate, square to which the plate must be shortened, through its whole thickness.

    Attributes:
        kind: "V" opens on an edge and dies out within the plate. "line" is any other. "stretch" is no heat: the
            plate must be lengthened there, by rolling or peening.
        runs: "across" the plate, which shortens its length, or "along" it.
        points: (n, 2) on the flat plate, in metres. A V begins on its edge.
        shrinkage: (n,) in metres at each point; negative for a stretch.
        lower_seam, upper_seam: What it takes out of each seam's length, in metres.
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
        tangents = unit(padded[2:] - padded[:-2])
        sideways = tangents[:, ::-1] * [-1, 1] * halves[:, None]
        return np.concatenate([self.points + sideways, (self.points - sideways)[::-1]])


def seam_allowances(fields: Fields) -> tuple[float, float]:
    """How much longer the lower and the upper seam are on the flat plate than on the formed one."""
    lower, upper = _excess(fields)[[0, -1], -1]
    return float(lower), float(upper)


def heats(fields: Fields, per_heat: float) -> list[Heat]:
    """The heats across a plate, and then those along it. One heat gives about `per_heat` metres at most."""
    return [*_heats_across(fields, per_heat), *_heats_along(fields, per_heat)]


def _excess(fields: Fields) -> Array:
    """(shares, rows): flat less formed length, from the aft end along each lengthwise line."""
    flat, formed = (distances_along(net.swapaxes(0, 1)) for net in fields.net)
    return flat - formed


def _heats_across(fields: Fields, per_heat: float) -> Iterator[Heat]:
    """The heats that run from seam to seam, and take the excess out of the lengthwise lines."""
    lines = fields.net[0].swapaxes(0, 1)
    excess = _excess(fields)
    if np.abs(excess).max() < LEAST_ALLOWANCE:
        return
    stations = _stations(excess, per_heat, distances_along(lines[MIDDLE])[-1])
    rows = _square_to(lines, stations)
    rows[:, 0], rows[:, -1] = 0, lines.shape[1] - 1
    places = np.array([at_index(line, crossed[1::2]) for line, crossed in zip(lines, rows)]).swapaxes(0, 1)
    needs = np.diff([at_index(line, crossed[::2]) for line, crossed in zip(excess, rows)]).T
    usual_heat = np.median(np.abs(needs).max(axis=1))
    given = _gather_needs(needs, max(_SMALL_HEAT * usual_heat, LEAST_ALLOWANCE / 2))
    for seam in (0, -1):
        _settle_seam(needs[:, seam], given[:, seam])
    for points, profile in zip(places, given):
        yield from _heats_on(points, profile, "across")


def _settle_seam(needs: Array, given: Array) -> None:
    """Share what is still owed to a seam among its heats, so that it comes to its length. This changes `given`."""
    owed = needs.sum() - given.sum()
    shares = np.abs(given)
    if not shares.any() and abs(owed) >= LEAST_ALLOWANCE:
        # A seam that has no heat gets one, in the bay where half of its need has built up.
        shares[np.abs(np.cumsum(needs) - needs / 2 - owed / 2).argmin()] = 1
    if shares.any():
        given += owed * shares / shares.sum()


def _heats_along(fields: Fields, per_heat: float) -> Iterator[Heat]:
    """The heats that run along the plate, for the strain that is square to the lengthwise lines."""
    distances = distances_along(fields.net[0][:, MIDDLE])
    rows = np.interp(np.linspace(0, distances[-1], 2 * _STRIPS + 1), distances, np.arange(len(distances)))
    # Its even rows bound the strips, and its odd rows are their middles.
    net = at_index(fields.net[0], rows)
    middles = (net[1::2, 1:] + net[1::2, :-1]) / 2
    ahead = net[2::2] - net[:-1:2]
    sideways = unit((ahead[:, 1:] + ahead[:, :-1])[..., ::-1] * [-1, 1])
    steps = np.diff(net[1::2], axis=1)
    widths = np.abs(cross2(steps, sideways[..., ::-1] * [-1, 1]))
    triangles, _ = fields.places(middles.reshape(-1, 2))
    strain = fields.strain[triangles].reshape(*widths.shape, 2, 2)
    excess = running_sum(-along(strain, sideways) * widths)
    if np.abs(excess).max() < _SMALL_HEAT * per_heat:
        return
    stations = _stations(excess, per_heat, widths.sum(axis=1).max())
    # The first and last lines stand for the ends.
    lines = np.concatenate([net[:1], net[3:-2:2], net[-1:]])
    needs = np.diff(at_index(excess.T, stations[::2]), axis=0)
    places = at_index(lines.swapaxes(0, 1), stations[1::2])
    for points, profile in zip(places, _gather_needs(needs, _SMALL_HEAT * per_heat)):
        yield from _heats_on(points, profile, "along")


def _stations(excess: Array, per_heat: float, span: float) -> Array:
    """Divide the last axis into bays of equal need. Gives fractional indices: a bay's end and its heat, by turns."""
    # The tiny addition keeps the sum rising, so that it can be inverted.
    need = running_sum(np.abs(np.diff(excess)).max(axis=0) + 1e-15)
    count = int(np.clip(np.ceil(need[-1] / per_heat), 1, max(span / _CLOSEST, _BAYS_ALWAYS_ALLOWED)))
    return np.interp(np.linspace(0, need[-1], 2 * count + 1), need, np.arange(len(need)))


def _square_to(lines: Array, stations: Array) -> Array:
    """(lines, stations) fractional rows at which paths from the middle line's stations cross each lengthwise line.

    The paths are square to those lines, which the plate's own rows may be far from.
    """
    rows = np.tile(stations, (len(SHARES), 1))
    for line in (*range(MIDDLE + 1, len(SHARES)), *range(MIDDLE - 1, -1, -1)):
        before = line - 1 if line > MIDDLE else line + 1
        rows[line] = nearest_on(lines[line], at_index(lines[before], rows[before]))[0]
    return np.maximum.accumulate(rows, axis=1)


def _gather_needs(needs: Array, least: float) -> Array:
    """(bays, points) the shrinkage that each bay gives, from an array of what each needs.

    A hump whose peak is under `least` is carried on to the next bay.
    """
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
    """A heat for each hump of `profile`, which is the shrinkage at each of a line's (n, 2) points."""
    for hump in _humps(profile):
        given = np.zeros_like(profile)
        given[hump] = profile[hump]
        reach = slice(max(hump.start - 1, 0), hump.stop + 1)
        first, last = float(given[0]), float(given[-1])
        seams = (first, last) if direction == "across" else (0.0, 0.0)
        line, values = points[reach], given[reach]
        if abs(last) > abs(first):
            line, values = line[::-1], values[::-1]
        peak = np.abs(given).max()
        tapers = max(abs(first), abs(last)) > _V_MOUTH * peak and abs(values[-1]) < _V_TIP * peak
        if given.sum() < 0:
            kind = "stretch"
        elif tapers and (direction == "across" or distances_along(line)[-1] < _DEEPEST_V):
            kind = "V"
        else:
            kind = "line"
        if (line != line[0]).any():
            yield Heat(kind, direction, line, values, *seams)
