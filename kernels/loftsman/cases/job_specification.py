"""A job's tables as the library takes them: in metres and in ship axes, and checked against the hull."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from loftsman._arrays import Array
from loftsman._settings import checked
from loftsman.cases.job import Job
from loftsman.cases.job_tables import EdgeTable, MarkTable, OpeningTable, ZoneTable
from loftsman.errors import InputError, located
from loftsman.geometry.hull import Hull
from loftsman.plates.plate import EDGES, SIDES, Plate
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.naming import strake_of
from loftsman.plates.straking.network import Network
from loftsman.plates.straking.planner import Brief
from loftsman.plates.yard.features import Opening, ShellLine
from loftsman.plates.yard.retrofit import Change
from loftsman.plates.yard.specification import ANYWHERE, EdgeRule, Region, Span, Zone, greatest_growth, steel_of

_EDGES = {"all": tuple(EDGES), "butts": ("aft", "fore"), "seams": ("lower", "upper")}
# Green on a slanting edge adds more than its width to a plate's size.
_SLANT = 1.5


@dataclass(frozen=True, eq=False)
class YardSpecification:
    """Each opening has its depths in the hull, or None if it misses it. With a `change`, only its plates are made."""

    regions: tuple[Region, ...]
    edges: tuple[EdgeRule, ...]
    lines: tuple[ShellLine, ...]
    openings: tuple[tuple[Opening, Array | None], ...]
    jigs: tuple[tuple[str, Zone], ...]
    change: Change | None

    def zones(self) -> dict[str, list[Zone]]:
        return {
            "regions": [region.zone for region in self.regions],
            "edges": [rule.zone for rule in self.edges],
            "jigs": [zone for _, zone in self.jigs],
        }


def yard_for(job: Job, hull: Hull | None, change: Change | None) -> YardSpecification:
    """There is no hull for single plates."""
    forward = job.hull_options().forward

    def zone(table: ZoneTable) -> Zone:
        x = [forward * place for place in table.x or ()]
        if table.frames:
            if hull is None:
                raise InputError("single plates have no frames", "Give `x` in metres, or name the `plates`")
            x = job.frames_x(hull, table.frames, "frames")
        return Zone((_span(x), _span(table.y), _span(table.z)), table.plates)

    openings = [_opening(table, forward) for table in job.openings]
    openings += [twin for opening in openings for twin in opening.over_the_centreline()]
    return YardSpecification(
        tuple(Region(zone(own), _metres(own.thickness), own.grade) for own in job.regions),
        tuple(_edge_rule(zone(own), own) for own in job.edges),
        tuple(_line(table, forward) for table in job.marks),
        tuple((opening, opening.depths_in(hull.mesh())) for opening in openings if hull),
        tuple((own.name, zone(own)) for own in job.jigs),
        change,
    )


def layout_for(job: Job, hull: Hull, yard: YardSpecification, keeping: bool = False) -> StrakingSettings:
    """Net plates are kept small enough to fit within the margins when they have their allowances.

    If `keeping` a layout that was given, a plate may have all the room that this run has.
    """
    room = np.array(job.room) if keeping else job.planned_room - _SLANT * np.array(greatest_growth(yard.edges))
    with located("the stock, less its margins and the greatest allowances"):
        checked(StrakingSettings, stock=tuple(room.round(9).tolist()))
    return checked(
        StrakingSettings,
        stock=tuple(room.round(9).tolist()),
        butts=(*job.butts_x(hull), *(yard.change.butts if yard.change else ())),
        thickness=max([job.thickness / 1e3, *(region.thickness or 0 for region in yard.regions)]),
        straking=job.straking or "standard",
        keel_strake=job.keel_strake,
        strain_limit=job.strain_limit and job.strain_limit / 100,
        extra_weld=job.extra_weld / 100,
        weld_worth=job.weld_worth,
        method=job.method,
        forming=job.forming,
        moulded=job.moulded,
        gap=job.gap / 1e3,
        rolling=job.rolling,
    )


def brief_for(job: Job, yard: YardSpecification, given: Network | None) -> Brief:
    structure = tuple(line for line, table in zip(yard.lines, job.marks) if table.welded)
    thickness_of = partial(_thickness_of, yard.regions, job.thickness / 1e3) if yard.regions else None
    return Brief(structure, given, thickness_of, yard.change.span if yard.change else ANYWHERE)


def _thickness_of(regions: Sequence[Region], usual: float, plate: Plate) -> float:
    return steel_of(plate, regions, usual, "").thickness


def check_names(yard: YardSpecification, plates: Iterable[str]) -> None:
    """A misspelt plate would be cut from the wrong steel."""
    # Only some plates of a retrofit are made, and a name may be that of another.
    if yard.change or not (names := list(plates)):
        return
    known = {*names, *map(strake_of, names)}
    for key, zones in yard.zones().items():
        for number, zone in enumerate(zones, 1):
            if unknown := [name for name in zone.names if name not in known]:
                raise InputError(
                    f"`{key}[{number}]` names {unknown[0]!r}, which is no plate or strake",
                    f"They run from {names[0]} to {names[-1]}, and change with the stock and the straking",
                )


def _span(ends: Sequence[float] | None) -> Span:
    return (min(ends), max(ends)) if ends else ANYWHERE


def _metres(millimetres: float | None) -> float | None:
    return None if millimetres is None else millimetres / 1e3


def _sides(side: str) -> tuple[str, ...]:
    return tuple(SIDES) if side == "both" else (side,)


def _edge_rule(zone: Zone, table: EdgeTable) -> EdgeRule:
    sizes = _metres(table.green), _metres(table.root_gap), _metres(table.shrinkage)
    return EdgeRule(zone, _EDGES.get(table.edge, (table.edge,)), *sizes, table.bevel)


def _opening(table: OpeningTable, forward: float) -> Opening:
    place = [None if table.x is None else forward * table.x, table.y, table.z]
    first, second = (own for own in place if own is not None)
    length, height = table.size or (table.diameter or 0,) * 2
    radius = table.radius if table.size else length / 2
    size = length / 1e3, height / 1e3
    return Opening(table.name, place.index(None), (first, second), size, radius / 1e3, _sides(table.side), table.cut)


def _line(table: MarkTable, forward: float) -> ShellLine:
    x = [] if table.x is None else (forward * np.atleast_1d(table.x)).tolist()
    axis, height = (2, table.z) if table.y is None else (1, table.y)
    if height is None:
        return ShellLine(table.name, 0, tuple(x), sides=_sides(table.side))
    if not isinstance(height, tuple):
        return ShellLine(table.name, axis, (height,), (), _span(x), _sides(table.side))
    places, heights = zip(*sorted(zip(x, height)))
    return ShellLine(table.name, axis, heights, places, _span(x), _sides(table.side))
