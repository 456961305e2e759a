"""The ship of a stability case: her hull or her KN table, and what is built into her."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman._messages import Inferred, Note
from loftsman.cases.hull_source import Sources, named_hull
from loftsman.cases.stability_contradictions import check_ship, ship_cautions, whole_deck_edge
from loftsman.cases.stability_schema import CaseFile, TankEntry
from loftsman.errors import InputError, located
from loftsman.formats.stability.kn_table import read_kn_table
from loftsman.geometry.hull import Hull
from loftsman.geometry.positions import axes_cautions
from loftsman.hydrostatics.body import Body
from loftsman.stability.cautions import hull_cautions
from loftsman.stability.kn import Booklet
from loftsman.stability.ship import Ship, Tank

_MIRROR = np.array([1, -1, 1])


def build_ship(given: CaseFile, sources: Sources, hull: Hull | None = None) -> Ship:
    """The ship, whose files, notes and warnings are added to `sources`. `hull` replaces the case's hull or table."""
    if hull is None and (given.hull is None) == (given.kn_table is None):
        raise InputError("it needs either a `hull` or a `kn_table`", 'Name one file, as hull = "hull.3dm"')
    body = booklet = None
    if hull is not None or given.hull is not None:
        hull = hull or _read_hull(given, sources)
        body = Body.of(hull)
        sources.notes += hull.notes
        sources.warnings += [*hull.warnings, *axes_cautions(hull.placement)]
    else:
        booklet = _read_booklet(given, sources)
    for number, silhouette in enumerate(given.silhouettes, 1):
        if not shapely.Polygon(silhouette.points).is_valid:
            raise InputError(f"`silhouettes[{number}]` crosses itself or has no area", "List its corners in turn")
    ship = Ship(
        body=body,
        booklet=booklet,
        tanks=[_build_tank(tank, body) for tank in given.tanks],
        openings=_openings(given),
        deck_edge=whole_deck_edge(given, body),
        silhouettes=[np.array(silhouette.points) for silhouette in given.silhouettes],
        given_length=given.length,
        given_beam=given.beam,
        bilge_keel_area=given.bilge_keel_area,
        sharp_bilge=given.sharp_bilge,
    )
    check_ship(given, ship)
    sources.notes += _assumptions(ship)
    sources.warnings += [*hull_cautions(ship), *ship_cautions(given, ship)]
    return ship


def _read_hull(given: CaseFile, sources: Sources) -> Hull:
    with located("`hull`"):
        source = named_hull(sources.folder, given.hull)
    sources.files += source.inputs
    return source.read()


def _read_booklet(given: CaseFile, sources: Sources) -> Booklet:
    if given.openings or given.deck_edge:
        raise InputError(
            "a KN table cannot tell when `openings` or a `deck_edge` go under",
            "Give those angles in its columns `flooding` and `deck_edge`, or give a hull",
        )
    table = read_kn_table(sources.file(str(given.kn_table)), given.density, sources.notes)
    sources.warnings += table.warnings
    return Booklet(table, straight=given.interpolation == "linear")


def _build_tank(entry: TankEntry, body: Body | None) -> Tank:
    low, high = np.array([entry.x, entry.y, entry.z]).T
    within = None if entry.on_deck else body
    return Tank.from_box(entry.name, low, high, entry.density, entry.permeability, within)


def _openings(given: CaseFile) -> list[tuple[str, Array]] | None:
    if given.openings is None:
        return None
    stated = [(opening.name, np.array(opening.position)) for opening in given.openings]
    twins = [(opening.name, _MIRROR * opening.position) for opening in given.openings if opening.both_sides]
    return stated + twins


def _assumptions(ship: Ship) -> Iterator[Note]:
    """The notes on where her levers and her deck's edge come from, and on a ship that cannot flood."""
    if ship.booklet:
        yield Note(
            "levers-from-table",
            "The levers come from a KN table, at its own trim. Heights are above its keel, and x has no effect.",
        )
    elif ship.deck_edge is None and ship.deck is not None:
        yield Inferred(
            "deck-edge-from-hull",
            f"The deck's edge is the hull's, and is lowest at z = {ship.deck[:, 2].min():.3f} m."
            " Give `deck_edge` if that is a bulwark or a coaming.",
        )
    table_has_flooding = ship.booklet and ship.booklet.table.flooding is not None
    if ship.openings is not None and not ship.openings and not table_has_flooding:
        yield Note("taken-as-weathertight", "She has no openings, and is taken as weathertight at any heel.")
