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
# A plate that only ends on a zone's limit is not in it.
_ON_THE_LIMIT = 1e-3


@dataclass(frozen=True)
class Zone:
    """A box with y as a half-breadth, and the strakes or plates that are meant, if not all."""

    box: tuple[Span, Span, Span] = (ANYWHERE,) * 3
    names: tuple[str, ...] = ()

    def holds(self, plate: Plate, points: Array) -> Array:
        low, high = np.array(self.box).T
        named = not self.names or bool({plate.name, strake_of(plate.name)} & set(self.names))
        points = np.concatenate([points[..., :1], np.abs(points[..., 1:2]), points[..., 2:]], axis=-1)
        return ((points >= low - _ON_THE_LIMIT) & (points <= high + _ON_THE_LIMIT)).all(axis=-1) & named


@dataclass(frozen=True)
class Region:
    """None leaves a value as it was."""

    zone: Zone
    thickness: float | None = None
    grade: str | None = None


@dataclass(frozen=True)
class EdgeRule:
    """For those of the named edges whose middles are in the zone. None leaves a value as it was."""

    zone: Zone
    edges: tuple[str, ...]
    green: float | None = None
    root_gap: float | None = None
    shrinkage: float | None = None
    bevel: str | None = None


@dataclass(frozen=True)
class EdgeWork:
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
        return f"{f'GREEN {self.green * 1e3:g}' if self.green else ''} {self.bevel}".strip()


@dataclass(frozen=True)
class Steel:
    """A port plate's thickness and grade, which regions gave them, and any doubt."""

    thickness: float
    grade: str
    regions: tuple[int, ...]
    warnings: tuple[Caution, ...]


def steel_of(plate: Plate, regions: Sequence[Region], thickness: float, grade: str) -> Steel:
    """A later region overrules an earlier. A plate that spans several takes the thickest, and the last grade."""
    points = _probes(plate, regions)
    points[:, 1] = np.abs(points[:, 1])
    low, high = points.min(axis=0), points.max(axis=0)
    inset = np.minimum(3 * _ON_THE_LIMIT, (high - low) / 2)
    points = points.clip(low + inset, high - inset)
    thicknesses, graded_by, met = np.full(len(points), thickness), np.zeros(len(points), dtype=int), []
    for index, region in enumerate(regions):
        if (inside := region.zone.holds(plate, points)).any():
            met.append(index)
            if region.thickness is not None:
                thicknesses[inside] = region.thickness
            if region.grade is not None:
                graded_by[inside] = index + 1
    grades = [str(regions[k - 1].grade) if k else grade for k in np.unique(graded_by)]
    warnings = []
    if np.ptp(thicknesses):
        warnings.append(
            f"It spans regions of different thickness, and is given the greatest, {thicknesses.max() * 1e3:g} mm."
        )
    if len(set(grades)) > 1:
        warnings.append(f"It spans regions of different grade, and is given the last one's, {grades[-1]}.")
    return Steel(float(thicknesses.max()), grades[-1], tuple(met), tuple(warnings))


def _probes(plate: Plate, regions: Sequence[Region]) -> Array:
    """The grid's points, and those on its lines beside each limit, as a region may be narrower than a cell."""
    grid = plate.points
    starts = np.vstack([grid[:-1].reshape(-1, 3), grid[:, :-1].reshape(-1, 3)])
    ends = np.vstack([grid[1:].reshape(-1, 3), grid[:, 1:].reshape(-1, 3)])
    probes = [grid.reshape(-1, 3)]
    for axis, limit in {(axis, own) for region in regions for axis, span in enumerate(region.zone.box) for own in span}:
        if grid[..., axis].min() < limit < grid[..., axis].max():
            for level in (limit - 3 * _ON_THE_LIMIT, limit + 3 * _ON_THE_LIMIT):
                before, after = starts[:, axis] - level, ends[:, axis] - level
                met = before * after < 0
                probes.append(starts[met] + (ends - starts)[met] * (before[met] / (before - after)[met])[:, None])
    return np.vstack(probes)


def edge_work(plate: Plate, rules: Sequence[EdgeRule]) -> tuple[dict[str, EdgeWork], set[int]]:
    """For each edge of a port plate that is more than a point; and which rules were used."""
    work, used = {}, set()
    for name, edge in EDGES.items():
        if not np.ptp(plate.points[edge], axis=0).any():
            continue
        middle = evenly_along(plate.points[edge], 3)[1]
        # Both seams of a centre plate are the upper seams of its halves.
        called = "upper" if plate.side == CENTRE and name == "lower" else name
        values: dict[str, Any] = {}
        for index, rule in enumerate(rules):
            if called in rule.edges and rule.zone.holds(plate, middle):
                used.add(index)
                values |= {key: getattr(rule, key) for key in vars(EdgeWork()) if getattr(rule, key) is not None}
        work[name] = EdgeWork(**values)
    return work, used


def greatest_growth(rules: Sequence[EdgeRule]) -> Span:
    """The most that these rules can add to a plate's length, and to its width."""

    def most(edge: str) -> float:
        own = [rule for rule in rules if edge in rule.edges]
        return sum(max([0.0, *(getattr(rule, key) or 0.0 for rule in own)]) for key in ("green", "shrinkage"))

    return most("aft") + most("fore"), max(most("lower"), most("upper")) + most("upper")
