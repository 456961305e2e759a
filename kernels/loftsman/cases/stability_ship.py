"""The ship of a case file: her hull or her KN table, and what is built into her."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.cases.hull_source import Sources, named_hull
from loftsman.cases.stability_contradictions import check_ship, ship_cautions, whole_deck_edge
from loftsman.cases.stability_schema import CaseFile
from loftsman.errors import InputError, located
from loftsman.formats.stability.kn_table import read_kn_table
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.stability.axes import axes_cautions
from loftsman.stability.cautions import hull_cautions
from loftsman.stability.kn import Booklet
from loftsman.stability.ship import Ship, Tank

_MIRROR = np.array([1, -1, 1])


def ship_of(given: CaseFile, sources: Sources, hull: Hull | None = None) -> Ship:
    """`hull` takes the place of the case's own hull or table."""
    if hull is None and (given.hull is None) == (given.kn_table is None):
        raise InputError("it needs either a `hull` or a `kn_table`", 'Name one file, as hull = "hull.3dm"')
    body = booklet = None
    if hull is not None or given.hull is not None:
        hull = hull or _read_hull(given, sources)
        body = Body.of(hull)
        sources.notes += hull.notes
        sources.warnings += [*hull.warnings, *axes_cautions(hull)]
    else:
        if given.openings or given.deck_edge:
            raise InputError(
                "a KN table cannot tell when `openings` or a `deck_edge` go under",
                "Give those angles in its columns `flooding` and `deck_edge`, or give a hull",
            )
        table = read_kn_table(sources.file(str(given.kn_table)), given.density, sources.notes)
        booklet = Booklet(table, given.interpolation == "linear")
        sources.warnings += table.warnings
    for number, silhouette in enumerate(given.silhouettes, 1):
        if not shapely.Polygon(silhouette.points).is_valid:
            raise InputError(f"`silhouettes[{number}]` crosses itself or has no area", "List its corners in turn")
    tanks = []
    for own in given.tanks:
        low, high = np.array([own.x, own.y, own.z]).T
        tanks.append(Tank.boxed(own.name, low, high, own.density, own.permeability, None if own.on_deck else body))
    deck = whole_deck_edge(given, body)
    silhouettes = [np.array(own.points) for own in given.silhouettes]
    particulars = given.length, given.beam, given.bilge_keel_area, given.sharp_bilge
    ship = Ship(body, booklet, tanks, _openings(given), deck, silhouettes, *particulars)
    check_ship(given, ship)
    sources.notes += _assumptions(ship)
    sources.warnings += [*hull_cautions(ship), *ship_cautions(given, ship)]
    return ship


def _read_hull(given: CaseFile, sources: Sources) -> Hull:
    with located("`hull`"):
        source = named_hull(sources.folder, given.hull)
    sources.files += source.inputs
    return source.read()


def _openings(given: CaseFile) -> list[tuple[str, Array]] | None:
    if given.openings is None:
        return None
    twins = [(own.name, _MIRROR * own.position) for own in given.openings if own.both_sides]
    return [(own.name, np.array(own.position)) for own in given.openings] + twins


def _assumptions(ship: Ship) -> Iterator[str]:
    if ship.booklet:
        yield "The levers come from a KN table, at its own trim. Heights are above its keel, and x has no effect."
    elif ship.deck_edge is None and ship.deck is not None:
        yield (
            f"The deck's edge is the hull's, and is lowest at z = {ship.deck[:, 2].min():.3f} m."
            " Give `deck_edge` if that is a bulwark or a coaming."
        )
    if (
        ship.openings is not None
        and not ship.openings
        and not (ship.booklet and ship.booklet.table.flooding is not None)
    ):
        yield "She has no openings, and is taken as weathertight at any heel."
