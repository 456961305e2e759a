"""What the yard asks of the plates in each part of the hull. Metres, in ship axes, for both sides alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from loftsman._arrays import Array, evenly_along
from loftsman._messages import Caution
from loftsman.plates.plate import CENTRE, EDGES, Plate
from loftsman.plates.straking.naming import strake_of

Span = tuple[float, float]
ANYWHERE: Span = (-np.inf, np.inf)
# In metres. A point that is so near to a zone's limit counts as in the zone.
_ON_THE_LIMIT = 1e-3
# In metres. A plate is probed so far within its own ends, so one that only ends on a zone's limit is not in the zone.
_CLEAR_OF_THE_LIMIT = 3 * _ON_THE_LIMIT


@dataclass(frozen=True)
class Zone:
    """A part of the hull.

    Attributes:
        box: Its ranges of x, of half-breadth and of z.
        names: The strakes or plates that are meant. With none, all are.
    """

    box: tuple[Span, Span, Span] = (ANYWHERE,) * 3
    names: tuple[str, ...] = ()

    def holds(self, plate: Plate, points: Array) -> Array:
        """Whether each of these (..., 3) points of a plate is in the zone."""
        is_named = not self.names or plate.name in self.names or strake_of(plate.name) in self.names
        low, high = np.array(self.box).T
        to_port = points.copy()
        to_port[..., 1] = np.abs(to_port[..., 1])
        in_range = (to_port >= low - _ON_THE_LIMIT) & (to_port <= high + _ON_THE_LIMIT)
        return in_range.all(axis=-1) & is_named


@dataclass(frozen=True)
class Region:
    """The steel of a zone. None leaves a value as the job or an earlier region has it."""

    zone: Zone
    thickness: float | None = None
    grade: str | None = None


@dataclass(frozen=True)
class EdgeRule:
    """Work for those of the named edges whose middles are in the zone. None leaves a value as it was."""

    zone: Zone
    edges: tuple[str, ...]
    green: float | None = None
    root_gap: float | None = None
    shrinkage: float | None = None
    bevel: str | None = None


@dataclass(frozen=True)
class EdgeWork:
    """How one edge of a plate is prepared.

    Attributes:
        green: Spare steel, in metres, to be trimmed when the plate is fitted.
        root_gap: The gap to the next plate at the root of the weld, in metres.
        shrinkage: What is added for the weld to shrink, in metres.
        bevel: Words to mark beside the edge.
    """

    green: float = 0.0
    root_gap: float = 0.0
    shrinkage: float = 0.0
    bevel: str = ""

    @property
    def allowance(self) -> float:
        """How far outside the net edge the cut is. Each plate at a joint gives up half of the gap."""
        return self.green + self.shrinkage - self.root_gap / 2

    @property
    def note(self) -> str:
        """What is marked beside the edge."""
        green = f"GREEN {self.green * 1e3:g}" if self.green else ""
        return f"{green} {self.bevel}".strip()


@dataclass(frozen=True)
class Steel:
    """A plate's thickness and grade, the indices of the regions that it lies in, and any doubt."""

    thickness: float
    grade: str
    regions: tuple[int, ...]
    warnings: tuple[Caution, ...]


def steel_of(plate: Plate, regions: Sequence[Region], thickness: float, grade: str) -> Steel:
    """A plate's steel, where `thickness` and `grade` are those outside all regions.

    A later region overrules an earlier. A plate that spans several takes the greatest thickness, and the last grade.
    """
    points = _probes(plate, regions)
    points[:, 1] = np.abs(points[:, 1])
    low, high = points.min(axis=0), points.max(axis=0)
    inset = np.minimum(_CLEAR_OF_THE_LIMIT, (high - low) / 2)
    points = points.clip(low + inset, high - inset)

    thicknesses = np.full(len(points), thickness)
    # The region that gives each point its grade, counting from one. Zero is none.
    graded_by = np.zeros(len(points), dtype=int)
    met = []
    for index, region in enumerate(regions):
        inside = region.zone.holds(plate, points)
        if not inside.any():
            continue
        met.append(index)
        if region.thickness is not None:
            thicknesses[inside] = region.thickness
        if region.grade is not None:
            graded_by[inside] = index + 1
    grades = [str(regions[number - 1].grade) if number else grade for number in np.unique(graded_by)]

    warnings = []
    if np.ptp(thicknesses):
        words = f"It spans regions of different thickness, and is given the greatest, {thicknesses.max() * 1e3:g} mm."
        warnings.append(Caution("spans-thickness-regions", words))
    if len(set(grades)) > 1:
        words = f"It spans regions of different grade, and is given the last one's, {grades[-1]}."
        warnings.append(Caution("spans-grade-regions", words))
    return Steel(float(thicknesses.max()), grades[-1], tuple(met), tuple(warnings))


def _probes(plate: Plate, regions: Sequence[Region]) -> Array:
    """(n, 3) the grid's points, and those on its lines beside each limit, as a region may be narrower than a cell."""
    grid = plate.points
    starts = np.vstack([grid[:-1].reshape(-1, 3), grid[:, :-1].reshape(-1, 3)])
    ends = np.vstack([grid[1:].reshape(-1, 3), grid[:, 1:].reshape(-1, 3)])
    limits = {(axis, limit) for region in regions for axis, span in enumerate(region.zone.box) for limit in span}
    probes = [grid.reshape(-1, 3)]
    for axis, limit in limits:
        if not grid[..., axis].min() < limit < grid[..., axis].max():
            continue
        for level in (limit - _CLEAR_OF_THE_LIMIT, limit + _CLEAR_OF_THE_LIMIT):
            before, after = starts[:, axis] - level, ends[:, axis] - level
            crossing = before * after < 0
            shares = before[crossing] / (before - after)[crossing]
            probes.append(starts[crossing] + (ends - starts)[crossing] * shares[:, None])
    return np.vstack(probes)


def edge_work(plate: Plate, rules: Sequence[EdgeRule]) -> tuple[dict[str, EdgeWork], set[int]]:
    """The work on each edge of a port plate that is more than a point, and the indices of the rules that gave it."""
    work = {}
    used = set()
    for name, edge in EDGES.items():
        if not np.ptp(plate.points[edge], axis=0).any():
            continue
        middle = evenly_along(plate.points[edge], 3)[1]
        # Both seams of a centre plate are the upper seams of its halves.
        name_in_rules = "upper" if plate.side == CENTRE and name == "lower" else name
        values: dict[str, Any] = {}
        for index, rule in enumerate(rules):
            if name_in_rules in rule.edges and rule.zone.holds(plate, middle):
                used.add(index)
                values |= {key: getattr(rule, key) for key in vars(EdgeWork()) if getattr(rule, key) is not None}
        work[name] = EdgeWork(**values)
    return work, used


def greatest_growth(rules: Sequence[EdgeRule]) -> Span:
    """The most that these rules can add to a plate's length, and to its width."""

    def most(edge: str) -> float:
        applying = [rule for rule in rules if edge in rule.edges]
        green = max([0.0, *(rule.green or 0.0 for rule in applying)])
        shrinkage = max([0.0, *(rule.shrinkage or 0.0 for rule in applying)])
        return green + shrinkage

    # A centre plate has two upper seams.
    return most("aft") + most("fore"), max(most("lower"), most("upper")) + most("upper")
