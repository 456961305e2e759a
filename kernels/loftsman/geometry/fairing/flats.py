"""Finding the straight parts of a frame, and where the curve leaves them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, cross2, distances_along, dot, length, turn, unit

# A flat is this many times longer than the chords that fit the curve on either side of it.
_CONTRAST = 3.0


@dataclass(frozen=True)
class Flat:
    """A straight between two distances along a polyline, with its end points on the fitted line."""

    girths: tuple[float, float]
    ends: Array

    @property
    def direction(self) -> Array:
        return unit(self.ends[1] - self.ends[0])


def find_flats(points: Array, noise: float) -> list[Flat]:
    """The flats of a polyline without corners, in order."""
    tolerance = max(4 * noise, 5e-6)
    girths, last = distances_along(points), len(points) - 1
    reach = _reaches(points, tolerance)
    spans = girths[reach] - girths
    free = np.ones(last, dtype=bool)
    flats = []
    for start in np.argsort(-spans, kind="stable").tolist():
        stop = int(reach[start])
        if spans[start] < 0.02 * girths[-1]:
            break
        if not free[start + 1 : stop - 1].all() or not free[(start + stop) // 2]:
            continue
        free[start:stop] = False
        before = girths[start] - girths[np.argmax(reach >= start)]
        if spans[start] >= _CONTRAST * max(before, spans[stop]):
            flat = _fit(points, girths, start, stop, tolerance)
            inside = points[(girths >= flat.girths[0] - 1e-9) & (girths <= flat.girths[1] + 1e-9)]
            if np.abs(cross2(flat.direction, inside - flat.ends[0])).max(initial=0) < 1.5 * tolerance:
                flats.append(flat)
    for k in _tangent_chords(points, noise):
        if not any(flat.girths[0] < girths[k + 1] and flat.girths[1] > girths[k] for flat in flats):
            flats.append(Flat((float(girths[k]), float(girths[k + 1])), points[k : k + 2]))
    flats.sort(key=lambda flat: flat.girths)
    return [flat for i, flat in enumerate(flats) if i == 0 or flat.girths[0] > flats[i - 1].girths[1]]


def _tangent_chords(points: Array, noise: float) -> list[int]:
    """Chords that are the tangent to the circular arc at each of their inner ends, however short they are."""
    steps = np.diff(points, axis=0)
    sizes, turns = length(steps), turn(steps[:-1], steps[1:])
    bends = 2 * turns / (sizes[:-1] + sizes[1:])
    tangent = np.ones(len(steps), dtype=bool)
    for way in (1, -1):
        size, turned, bend = sizes[::way], turns[::way], bends[::way]
        # As one more chord of that arc, it would turn by this much more.
        more = bend[1:-1] * size[:-3] / 2
        is_arc = (np.abs(bend[2:] - bend[1:-1]) < 0.1 * np.abs(bend[1:-1])) & (
            np.abs(more) * size[:-3] > 16 * noise + 1e-3
        )
        fits = is_arc & (np.abs(turned[:-2] - bend[1:-1] * size[1:-2] / 2) < 0.15 * np.abs(more))
        tangent &= np.concatenate([fits, [False, False, True]])[-len(steps) :][::way]
    return np.flatnonzero(tangent).tolist() if len(steps) > 3 else []


def _reaches(points: Array, tolerance: float) -> Array:
    """For each vertex, the farthest later one such that a line from it passes near all between."""
    count = len(points)
    reach = np.minimum(np.arange(count) + 1, count - 1)
    active = np.arange(count - 1)
    heading = unit(np.diff(points, axis=0))
    low, high = np.full(count - 1, -np.inf), np.full(count - 1, np.inf)
    for ahead in range(1, count):
        active = active[active + ahead < count]
        chords = points[active + ahead] - points[active]
        bearing = np.arctan2(cross2(heading[active], chords), dot(heading[active], chords))
        leeway = tolerance / np.maximum(length(chords), tolerance / 3)
        low[active] = np.maximum(low[active], bearing - leeway)
        high[active] = np.minimum(high[active], bearing + leeway)
        active = active[low[active] <= high[active]]
        if not len(active):
            break
        reach[active] = active + ahead
    return reach


def _fit(points: Array, girths: Array, start: int, stop: int, tolerance: float) -> Flat:
    """The run reaches a little way into the curve at each end, so the line is fitted to its core."""
    last = len(points) - 1
    limits = np.array([girths[start], girths[stop]])
    core = np.arange(start, stop + 1)
    for _ in range(2):
        centre = points[core].mean(axis=0)
        direction = np.linalg.svd(points[core] - centre, full_matrices=False)[2][0]
        direction *= np.sign(direction @ (points[stop] - points[start]))
        offsets, along = np.abs(cross2(direction, points - centre)), (points - centre) @ direction
        ends = np.array([along[start], along[stop]])
        if start > 0:
            ends[0] = -_departure(-along[start::-1], offsets[start::-1], tolerance)
        if stop < last:
            ends[1] = _departure(along[stop:], offsets[stop:], tolerance)
        if ends[1] - ends[0] < (along[stop] - along[start]) / 3:
            ends = np.array([along[start], along[stop]])
        limits = girths[[start, stop]] + ends - along[[start, stop]]
        inside = np.flatnonzero((girths >= limits[0] - tolerance) & (girths <= limits[1] + tolerance))
        core = inside if len(inside) >= 2 and np.ptp(girths[inside]) > np.ptp(limits) / 2 else core
    return Flat((float(limits[0]), float(limits[1])), centre + ends[:, None] * direction)


def _departure(along: Array, offsets: Array, tolerance: float) -> float:
    """Where a curve leaves its tangent: the root of the offset grows linearly from there."""
    count = max(3, 1 + int(np.argmax(np.append(offsets, np.inf) > 30 * tolerance)))
    curved = np.flatnonzero(offsets[:count] > tolerance)
    if len(curved) < 2 or np.ptp(along[curved]) <= 0:
        return float(along[0])
    roots = np.sqrt(offsets[curved])
    slope, intercept = np.polyfit(along[curved] - along[0], roots, 1, w=roots)
    if slope <= 0:
        return float(along[0])
    # The run's last vertex may be on the curve already, but not by more than the tolerance allows.
    earliest = -2 * np.sqrt(tolerance) / slope
    return float(along[0] + np.clip(-intercept / slope, earliest, (along[1] - along[0]) * 0.9))
