"""Where stations meet the centreline, in a table that gives only their waterlines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from loftsman._arrays import Array
from loftsman.formats.tables.offsets.lines import Offsets

# How hard the keel is drawn to where its station points, against its own bending.
_SURE = 30.0
# Of the hull's length: the run over which a keel eases back to a mere guess, however close the stations are.
_EASING = 1 / 6
# The power of y that is a parabola of z near a sharp keel, and near a round one.
_SHARP, _ROUND = 1, 2
# Of the first breadth. A fit that misses the fourth point by more does not describe the section.
_WORST_MISS = 0.1
# Of the fourth breadth. Both fits suit a straight, so the round one must be better by more than a table's rounding.
_CLEARLY_BETTER = 2e-3
# Of the first breadth. A hollow section comes down tangent to the centreline, and its fit may just fail to touch.
_GRAZING = 0.01
# Of the gap between two waterlines: how far out a section may be when it is carried on across it.
_OVERSHOOT, _UNDERSHOOT = 0.1, 0.15
# A section is hollow if its flare grows by this factor from one gap to the next, which rounding does not do.
_HOLLOW = 1.02
# Of the gap. A keel that is faired in stays this far under the first breadth, to leave the section a bottom.
_HEADROOM = 0.05
# In spacings. A first waterline that is no higher than this above the baseline leaves the bottom untabled.
_UNTABLED = 1.5
# Round figures land exactly on round limits. This is far above a float's error, and far below a table's last digit.
_TIE = 1e-9
# In metres. The solver needs each upper bound to be above the lower one.
_LEAST_RANGE = 1e-12


class _Keel(NamedTuple):
    """What one station's waterlines say of the height of its keel, in metres.

    The keel is faired between `low` and `high`, and is drawn towards `aim`, or kept there if that is `sure`.
    `leeway` is the gap between two waterlines in which it could be anywhere, or zero if the section points to a place.
    """

    low: float
    high: float
    aim: float
    sure: bool
    leeway: float = 0.0


def meets_centreline(y: Array, z: Array, limit: float) -> float | None:
    """The height at which a section reaches y = 0, when it is carried on beyond its first point towards `limit`.

    It is None if the section does not get there by about that height. Near a sharp keel y is a polynomial of z, and
    near a round one y² is. The fourth point shows which.
    """
    if len(y) < 2:
        return None
    shares = (z - z[0]) / (limit - z[0])
    breadths = y / y[0]
    degree = min(len(y), 3) - 1
    fits = {power: np.polyfit(shares[:3], breadths[:3] ** power, degree) for power in (_SHARP, _ROUND)}
    power = _SHARP
    if len(y) > 3:
        misses = {}
        for exponent, fit in fits.items():
            predicted = abs(np.polyval(fit, shares[3])) ** (1 / exponent)
            misses[exponent] = abs(predicted - breadths[3])
        if _exceeds(misses[_SHARP], misses[_ROUND] + _CLEARLY_BETTER * breadths[3]):
            power = _ROUND
        if _exceeds(min(misses.values()), _WORST_MISS):
            return None
    root = _first_root(fits[power], _GRAZING**power)
    if root is None or _exceeds(root, 1 + _OVERSHOOT):
        return None
    return float(z[0] + min(root, 1) * (limit - z[0]))


def keel_heights(offsets: Offsets, x: Array) -> tuple[Array, Array]:
    """The height of the fairest keel that passes under each station's lowest breadth, and its leeway there.

    Both are (stations,), in metres. The height is NaN at a station with no breadth. See `_Keel` for the leeway.
    """
    wide = np.nan_to_num(offsets.breadths) > 0
    heights = np.full(len(x), np.nan)
    leeway = np.zeros(len(x))
    stations = np.flatnonzero(wide.any(axis=1))
    if not len(stations):
        return heights, leeway
    deepest = int(wide.any(axis=0).argmax())
    keels = [_keel(offsets.breadths[k], offsets.levels, deepest) for k in stations]
    low, high, aims, sure, leeway[stations] = map(np.array, zip(*keels))
    heights[stations] = aims
    if not sure.all() and len(stations) > 2:
        # Least squares within bounds: each height is pulled to its aim, and second differences are pulled to zero.
        bays = np.abs(np.diff(x[stations]))
        weak_pull = min(np.median(bays) / (_EASING * bays.sum()), 1) ** 2
        pulls = np.where(sure, _SURE, weak_pull)
        slopes = np.diff(np.eye(len(stations)), axis=0) * (np.median(bays) / bays)[:, None]
        bending = np.diff(slopes, axis=0)
        system = np.vstack([np.diag(pulls), bending])
        wanted = np.append(pulls * aims, np.zeros(len(bending)))
        fair = lsq_linear(system, wanted, (low, high + _LEAST_RANGE), method="bvls").x
        heights[stations] = np.where(sure, aims, fair)
    return heights, leeway


def _keel(breadths: Array, levels: Array, deepest: int) -> _Keel:
    """What one station says of its keel. `deepest` is the lowest waterline at which any station has breadth."""
    wide = np.nan_to_num(breadths) > 0
    first = int(wide.argmax())
    last = first + int(np.append(~wide[first:], True).argmax())
    y, z = breadths[first:last], levels[first:last]
    high = levels[first]
    low = levels[first - 1] if first else _under_the_table(levels)
    if low == high:
        return _Keel(low, high, aim=low, sure=True)
    gap = high - low
    ceiling = high - _HEADROOM * gap
    # A table begins where its hull does, so in the lowest gap the keel is likeliest to lie at the bottom.
    in_lowest_gap = first == deepest <= 1
    found = meets_centreline(y, z, low)
    if found is None:
        floor = float(np.clip(_deepest_reach(y, z), low, ceiling))
        return _Keel(floor, ceiling, aim=floor if in_lowest_gap else (floor + high) / 2, sure=False, leeway=gap)
    if in_lowest_gap and (_may_be_hollow(y, z) or not _exceeds((found - low) / gap, _UNDERSHOOT)):
        return _Keel(low, found, aim=low, sure=False)
    return _Keel(low, ceiling, aim=found, sure=True)


def _under_the_table(levels: Array) -> float:
    """How low a station may reach that has breadth on the first waterline."""
    stops_short = len(levels) > 1 and levels[0] > _TIE and _exceeds(_UNTABLED, levels[0] / np.diff(levels).max())
    return 0.0 if stops_short else levels[0]


def _may_be_hollow(y: Array, z: Array) -> bool:
    """Such a section may run on down beside the centreline, well past where it seems to point."""
    flares = np.diff(y[:3]) / np.diff(z[:3])
    return len(flares) < 2 or _exceeds(flares[1], _HOLLOW * flares[0])


def _deepest_reach(y: Array, z: Array) -> float:
    """A section that is not hollow lies within the straight through its first two points."""
    if _may_be_hollow(y, z) or not _exceeds(y[1], y[0]):
        return -np.inf
    return float(z[0] - y[0] * (z[1] - z[0]) / (y[1] - y[0]))


def _first_root(fit: Array, grazing: float) -> float | None:
    """The least positive s at which a s² + b s + 1 is zero, or else turns back within `grazing` of it."""
    a, b, _ = np.pad(fit, (3 - len(fit), 0))
    discriminant = b * b - 4 * a
    if discriminant >= 0:
        # This form of the root holds for a straight too.
        divisor = np.sqrt(discriminant) - b
        return float(2 / divisor) if divisor > _TIE else None
    least = -discriminant / (4 * a)
    return float(-b / (2 * a)) if b < 0 and not _exceeds(least, grazing) else None


def _exceeds(value: float, limit: float) -> bool:
    return bool(value > limit + _TIE)
