"""The fit-up check: finding which edges are welded to which, and whether their lengths agree once formed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import (
    Array,
    angle,
    at_index,
    dot,
    length,
    nearest_on,
    running_sum,
    runs,
    subdivide,
    unit,
)
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import CENTRE, EDGES

CLOSED = 1e-3
_REACH = 0.01
_KINK = np.radians(5)
_PARTS, _PROBES = 3, 12
_SHORTEST = 2e-4


@dataclass(frozen=True, eq=False)
class Rim:
    """One edge of a port plate.

    Attributes:
        points: On the moulded surface.
        flat, formed: The distance to each along the flat plate's net edge, and what forming makes of that.
        reach: How near another edge must be to be its mate.
        side: The plate's. Of a centre plate, only the port half is taken.
    """

    plate: str
    edge: str
    points: Array
    flat: Array
    formed: Array
    reach: float
    side: str = "port"


@dataclass(frozen=True)
class Joint:
    """A weld on the port side, or on the centreline between a plate and its own twin. Pairs are for its two sides.

    Attributes:
        flat: The lengths on the flat plates.
        formed: The same after the forming strain and the bending, on the moulded line.
        gap: The farthest that the two formed edges are apart.
        sides: Those of its plates.
    """

    plates: tuple[str, str]
    edges: tuple[str, str]
    flat: tuple[float, float]
    formed: tuple[float, float]
    gap: float
    sides: tuple[str, str] = ("port", "port")

    @property
    def length(self) -> float:
        return sum(self.formed) / 2

    @property
    def mismatch(self) -> float:
        return abs(self.formed[0] - self.formed[1])

    @property
    def on_centreline(self) -> bool:
        return self.plates[0] == self.plates[1]


def rims(flat: FlatPlate) -> list[Rim]:
    found, side = [], flat.plate.side
    first = flat.flat.shape[1] // 2 if side == CENTRE else 0
    grids = [grid[:, first:] for grid in (flat.flat, flat.formed, flat.plate.points, flat.plate.normals)]
    for name, edge in EDGES.items():
        fresh = np.append(True, length(np.diff(grids[0][edge], axis=0)) > 0)
        if fresh.sum() < 2 or (side == CENTRE and name == "lower"):
            continue
        plane, neutral, moulded, normals = (grid[edge][fresh] for grid in grids)
        steps, turns = np.diff(neutral, axis=0), np.diff(normals, axis=0)
        sizes = length(np.diff(plane, axis=0))
        strain, bend = length(steps) / sizes - 1, dot(turns, unit(steps))
        offset = dot(neutral - moulded, normals).mean()
        # Bending shortens the side within the neutral axis, and an arc is longer than its chord.
        formed = (sizes * (1 + strain) - offset * bend) * (1 + bend**2 / 24)
        index = subdivide(np.arange(len(plane), dtype=float), _PARTS)
        sags = np.append((bend * length(steps)).repeat(_PARTS), 0) * (index % 1) * (1 - index % 1) / 2
        points = at_index(moulded, index) + sags[:, None] * at_index(normals, index)
        before, after = (at_index(running_sum(own), index) for own in (sizes, formed))
        found.append(Rim(flat.plate.name, name, points, before, after, min(_REACH, flat.size[1] / 50), side))
    return found


def joints(edges: Sequence[Rim]) -> list[Joint]:
    if not edges:
        return []
    low, high = (np.array([pick(rim.points, axis=0) for rim in edges]) for pick in (np.min, np.max))
    found: list[Joint] = []
    for index, rim in enumerate(edges):
        overlaps = np.minimum(high[index], high[index + 1 :]) - np.maximum(low[index], low[index + 1 :])
        near = (overlaps.min(axis=1) > -rim.reach) & (overlaps.max(axis=1) > _SHORTEST)
        for other in (np.flatnonzero(near) + index + 1).tolist():
            if edges[other].plate != rim.plate:
                found += _between(rim, edges[other])
        found += _on_centreline(rim)
    return found


def _corners(rim: Rim) -> Array:
    steps = unit(np.diff(rim.points[::_PARTS], axis=0))
    return rim.points[::_PARTS][np.pad(angle(steps[:-1], steps[1:]) > _KINK, 1, constant_values=True)]


def _between(first: Rim, second: Rim) -> Iterator[Joint]:
    """A joint begins and ends at a corner of one edge or the other."""
    reach, corners = min(first.reach, second.reach), np.vstack([_corners(first), _corners(second)])
    for rim in (first, second):
        index, misses = nearest_on(rim.points, corners)
        corners = at_index(rim.points, index[misses < reach])
    if len(corners) < 2 or np.ptp(corners, axis=0).max() < _SHORTEST:
        return
    here = np.sort(nearest_on(first.points, corners)[0])
    probes = at_index(first.points, subdivide(here, _PROBES))
    there, misses = nearest_on(second.points, probes)
    gaps = np.maximum(misses[:-1], misses[1:]).reshape(-1, _PROBES).max(axis=1)
    for start, stop in runs(gaps < reach):
        ends = (first, here[[start, stop]]), (second, there[[start * _PROBES, stop * _PROBES]])
        flat, formed = (
            [float(np.ptp(at_index(getattr(rim, key), index))) for rim, index in ends] for key in ("flat", "formed")
        )
        gap = float(gaps[start:stop].max())
        # Not two edges that only leave one corner at an angle.
        if min(formed) > max(_SHORTEST, 10 * gap):
            yield Joint(
                (first.plate, second.plate),
                (first.edge, second.edge),
                (flat[0], flat[1]),
                (formed[0], formed[1]),
                gap,
                (first.side, second.side),
            )


def overruns(edges: Sequence[Rim], found: Sequence[Joint]) -> dict[tuple[str, str], float]:
    """How much of each plate's edge has no mate, where that is too little to be a free edge of the shell."""
    left = {(rim.plate, rim.edge): float(rim.formed[-1]) for rim in edges}
    for joint in found:
        for side, formed in dict(zip(zip(joint.plates, joint.edges), joint.formed)).items():
            left[side] -= formed
    return {
        (rim.plate, rim.edge): left[rim.plate, rim.edge]
        for rim in edges
        if 0 < left[rim.plate, rim.edge] < min(3 * rim.reach, rim.formed[-1] / 2)
    }


def _on_centreline(rim: Rim) -> Iterator[Joint]:
    half_gaps = np.abs(rim.points[:, 1])
    for start, stop in runs(half_gaps < rim.reach / 4):
        flat, formed = (float(own[stop - 1] - own[start]) for own in (rim.flat, rim.formed))
        # Not an edge that only leaves the centreline at a fine angle.
        if formed > 3 * rim.reach and np.median(half_gaps[start:stop]) < rim.reach / 16:
            gap = float(2 * np.median(half_gaps[start:stop]))
            yield Joint((rim.plate,) * 2, (rim.edge,) * 2, (flat,) * 2, (formed,) * 2, gap, (rim.side,) * 2)
