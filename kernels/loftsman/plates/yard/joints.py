"""Finding which edges are welded to which, and how long each side of a joint is once it is formed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, angle, at_index, dot, length, nearest_on, running_sum, runs, subdivide, unit
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import CENTRE, EDGES

# In metres. Edges that are farther apart are free, and no joint.
_REACH = 0.01
# The reach of a narrow plate is one part in so many of its width, so that its other edge is not taken for a mate.
_WIDTH_PARTS = 50
# In radians. An edge that turns by more has a corner, at which a joint may begin or end.
_KINK = np.radians(5)
# Each step of an edge is cut into so many, to follow the plate's curve.
_PARTS = 3
# The gap is measured at so many places between two corners.
_PROBES = 12
# In metres. Edges that share less only touch.
_SHORTEST = 2e-4
# A joint is over so many times as long as its gap. Two edges that only leave one corner at an angle are not.
_LEAST_SLENDERNESS = 10
# In reaches. So much of an edge is a joint or a free edge in its own right, and less is a misfit at its end.
_LEAST_STRETCH = 3
# In reaches. All of a joint on the centreline is within the first of it, and half of the joint within the second.
_NEAR_CENTRELINE = 1 / 4
_ON_CENTRELINE = 1 / 16


@dataclass(frozen=True, eq=False)
class Rim:
    """One edge of a port plate, in metres.

    Attributes:
        plate, edge: Their names.
        points: (n, 3) on the moulded surface.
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
    """A weld between two plates, or on the centreline between a plate and its twin. Each pair is for its two sides.

    On a symmetric hull, a joint to port stands for its starboard twin too.

    Attributes:
        plates: Their names, as "C04"; or their ids, as "C04-P", if the two sides of the hull differ.
        edges: "aft", "fore", "lower" or "upper".
        flat: Its lengths on the flat plates, in metres.
        formed: The same after the forming strain and the bending, on the moulded line.
        gap: The farthest that the two formed edges are apart, in metres.
        sides: The sides of the ship that its plates are on.
    """

    plates: tuple[str, str]
    edges: tuple[str, str]
    flat: tuple[float, float]
    formed: tuple[float, float]
    gap: float
    sides: tuple[str, str] = ("port", "port")

    @property
    def length(self) -> float:
        """Of the weld, in metres."""
        return sum(self.formed) / 2

    @property
    def mismatch(self) -> float:
        """How much longer one formed edge is than the other, in metres."""
        return abs(self.formed[0] - self.formed[1])

    @property
    def on_centreline(self) -> bool:
        return self.plates[0] == self.plates[1]


def rims(flat: FlatPlate) -> list[Rim]:
    """Those edges of a port plate, or of a centre plate's port half, that are more than a point."""
    side = flat.plate.side
    first_column = flat.flat.shape[1] // 2 if side == CENTRE else 0
    grids = [grid[:, first_column:] for grid in (flat.flat, flat.formed, flat.plate.points, flat.plate.normals)]
    reach = min(_REACH, flat.size[1] / _WIDTH_PARTS)
    found = []
    for name, edge in EDGES.items():
        distinct = np.append(True, length(np.diff(grids[0][edge], axis=0)) > 0)
        # The lower edge of a centre plate's half is the centreline, which is not welded.
        if distinct.sum() < 2 or (side == CENTRE and name == "lower"):
            continue
        points, along_flat, along_formed = _measure_edge(*(grid[edge][distinct] for grid in grids))
        found.append(Rim(flat.plate.name, name, points, along_flat, along_formed, reach, side))
    return found


def _measure_edge(plane: Array, neutral: Array, moulded: Array, normals: Array) -> tuple[Array, Array, Array]:
    """A `Rim`'s points and distances, from an edge on the flat plate, the neutral surface and the moulded surface."""
    steps = np.diff(neutral, axis=0)
    flat_steps = length(np.diff(plane, axis=0))
    strain = length(steps) / flat_steps - 1
    # The angle through which each step is bent.
    bend = dot(np.diff(normals, axis=0), unit(steps))
    offset = dot(neutral - moulded, normals).mean()
    # Bending shortens the side within the neutral axis, and an arc is longer than its chord.
    formed_steps = (flat_steps * (1 + strain) - offset * bend) * (1 + bend**2 / 24)

    # The points within a step are raised from its chord onto a parabola.
    index = subdivide(np.arange(len(plane), dtype=float), _PARTS)
    shares = index % 1
    sags = np.append((bend * length(steps)).repeat(_PARTS), 0) * shares * (1 - shares) / 2
    points = at_index(moulded, index) + sags[:, None] * at_index(normals, index)
    return points, at_index(running_sum(flat_steps), index), at_index(running_sum(formed_steps), index)


def joints(edges: Sequence[Rim]) -> list[Joint]:
    """Every stretch along which two of these edges meet, or one lies on the centreline."""
    if not edges:
        return []
    low = np.array([rim.points.min(axis=0) for rim in edges])
    high = np.array([rim.points.max(axis=0) for rim in edges])
    found: list[Joint] = []
    for index, rim in enumerate(edges):
        # Only the later edges whose boxes meet this one's are looked at closely.
        overlaps = np.minimum(high[index], high[index + 1 :]) - np.maximum(low[index], low[index + 1 :])
        near = (overlaps.min(axis=1) > -rim.reach) & (overlaps.max(axis=1) > _SHORTEST)
        for other in (np.flatnonzero(near) + index + 1).tolist():
            if edges[other].plate != rim.plate:
                found += _joints_between(rim, edges[other])
        found += _joints_on_centreline(rim)
    return found


def _corners(rim: Rim) -> Array:
    """(n, 3) its two ends, and the points at which it kinks."""
    points = rim.points[::_PARTS]
    steps = unit(np.diff(points, axis=0))
    kinks = angle(steps[:-1], steps[1:]) > _KINK
    return points[np.pad(kinks, 1, constant_values=True)]


def _joints_between(first: Rim, second: Rim) -> Iterator[Joint]:
    """A joint begins and ends at a corner of one edge or the other, so only the corners that are on both are kept."""
    reach = min(first.reach, second.reach)
    corners = np.vstack([_corners(first), _corners(second)])
    for rim in (first, second):
        index, misses = nearest_on(rim.points, corners)
        corners = at_index(rim.points, index[misses < reach])
    if len(corners) < 2 or np.ptp(corners, axis=0).max() < _SHORTEST:
        return

    # These are fractional indices: of the corners on the first edge, and of the probes on the second.
    on_first = np.sort(nearest_on(first.points, corners)[0])
    probes = at_index(first.points, subdivide(on_first, _PROBES))
    on_second, probe_gaps = nearest_on(second.points, probes)
    gaps = np.maximum(probe_gaps[:-1], probe_gaps[1:]).reshape(-1, _PROBES).max(axis=1)
    for start, stop in runs(gaps < reach):
        first_ends = on_first[[start, stop]]
        second_ends = on_second[[start * _PROBES, stop * _PROBES]]
        formed = _length_between(first.formed, first_ends), _length_between(second.formed, second_ends)
        gap = float(gaps[start:stop].max())
        if min(formed) > max(_SHORTEST, _LEAST_SLENDERNESS * gap):
            yield Joint(
                plates=(first.plate, second.plate),
                edges=(first.edge, second.edge),
                flat=(_length_between(first.flat, first_ends), _length_between(second.flat, second_ends)),
                formed=formed,
                gap=gap,
                sides=(first.side, second.side),
            )


def _length_between(distances: Array, ends: Array) -> float:
    return float(np.ptp(at_index(distances, ends)))


def _joints_on_centreline(rim: Rim) -> Iterator[Joint]:
    """The stretches along which an edge meets its own twin."""
    half_gaps = np.abs(rim.points[:, 1])
    for start, stop in runs(half_gaps < _NEAR_CENTRELINE * rim.reach):
        flat = float(rim.flat[stop - 1] - rim.flat[start])
        formed = float(rim.formed[stop - 1] - rim.formed[start])
        half_gap = np.median(half_gaps[start:stop])
        # An edge that only leaves the centreline at a fine angle is no joint.
        if formed > _LEAST_STRETCH * rim.reach and half_gap < _ON_CENTRELINE * rim.reach:
            yield Joint(
                plates=(rim.plate, rim.plate),
                edges=(rim.edge, rim.edge),
                flat=(flat, flat),
                formed=(formed, formed),
                gap=float(2 * half_gap),
                sides=(rim.side, rim.side),
            )


def overruns(edges: Sequence[Rim], found: Sequence[Joint]) -> dict[tuple[str, str], float]:
    """By the names of plate and edge, how much has no mate, where that is too little to be a free edge of the shell."""
    unwelded = {(rim.plate, rim.edge): float(rim.formed[-1]) for rim in edges}
    for joint in found:
        # The two sides of a joint on the centreline are one edge, which is counted once.
        welded = dict(zip(zip(joint.plates, joint.edges), joint.formed))
        for edge, formed in welded.items():
            unwelded[edge] -= formed
    return {
        (rim.plate, rim.edge): unwelded[rim.plate, rim.edge]
        for rim in edges
        if 0 < unwelded[rim.plate, rim.edge] < min(_LEAST_STRETCH * rim.reach, rim.formed[-1] / 2)
    }
