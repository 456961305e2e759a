"""From a transport's case file, and the libraries and tables that it names, to the inputs of its assessment.

The keys of the file are the fields of `loftsman.transport.settings.Transport`. Only a key that names another file
needs anything here.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from loftsman._messages import Caution
from loftsman._settings import checked
from loftsman.cases.hull_source import Sources, beside, named_hull
from loftsman.errors import InputError, located
from loftsman.formats.stability.rule_sets import RuleBook
from loftsman.formats.toml_files import read_toml
from loftsman.formats.transport.libraries import library_file, nautical_zones
from loftsman.formats.transport.tables import read_decay, read_raos, read_scatter
from loftsman.geometry.hull import Hull
from loftsman.geometry.positions import axes_cautions
from loftsman.hydrostatics.body import Body
from loftsman.stability.criteria.rules import RuleSet
from loftsman.transport.assessment import TransportInputs
from loftsman.transport.seas.climate import MILE, Voyage, combine_zones, zones_passed
from loftsman.transport.settings import Barge, Criteria, Route, Transport

# The keys whose value may be the name of an entry in a library, and the model of each.
_LIBRARY_MODELS: dict[str, Any] = {"barge": Barge, "route": Route, "criteria": Criteria}
_SEA_OF_JAPAN = 18


def read_case(path: Path, hull: Hull | None = None) -> tuple[TransportInputs, Sources]:
    """The case, and the files that it was read from. A `hull` takes the place of the barge's own form."""
    sources = Sources(path.parent, [path])
    book = RuleBook()
    with located(path):
        table = read_toml(path)
        sources_of = {key: _fill_from_library(key, table, sources) for key in _LIBRARY_MODELS}
        case = checked(Transport, **table)
        with located("`route`"):
            voyage = _read_voyage(case.route, sources_of["route"]) if case.route else None
        decay = read_decay(sources.file(case.roll_decay)) if case.roll_decay else None
        raos = read_raos(sources.file(case.raos.file), case.raos) if case.raos else None
        rules = _read_rules(case.rules, book, path.parent)
        assumed_rules = _read_rules(case.criteria.rules if case.criteria else (), book, sources_of["criteria"].folder)
        sources.files += book.sets
        if hull is None:
            body = _read_body(case.barge, sources_of["barge"])
        else:
            body = _body_of(hull, sources)
            # What is known of the form that is replaced, such as its sharp bilge, does not hold for this hull.
            barge = case.barge.model_copy(update={"lines": None, "hull": None})
            case = case.model_copy(update={"barge": barge})
        return TransportInputs(case, body, rules, voyage, decay, raos, assumed_rules), sources


def _fill_from_library(key: str, table: dict[str, Any], sources: Sources) -> Sources:
    """If the table gives only a name for this key, puts the library's entry in its place.

    It returns the sources to use for the files that the entry names, as those are beside the entry's own file.
    """
    name = table.get(key)
    if not isinstance(name, str):
        return sources
    path = library_file(key, name, sources.folder)
    sources.files.append(path)
    with located(path):
        table[key] = checked(_LIBRARY_MODELS[key], **read_toml(path))
    return Sources(path.parent, sources.files, sources.notes, sources.warnings)


def _read_rules(names: Sequence[str], book: RuleBook, folder: Path) -> dict[str, RuleSet]:
    rules = {name: book.read(book.path_of(name, folder)) for name in names}
    for name, rule_set in rules.items():
        if rule_set.lifting:
            raise InputError(f"the `rules` {name!r} are for a crane at work", "Name a set for a tow, such as is-b2.2")
    return rules


def _read_body(barge: Barge, sources: Sources) -> Body:
    """From her `lines`, or from the file of her `hull`."""
    if barge.lines:
        return barge.lines.body()
    with located("the barge's `hull`"):
        source = named_hull(sources.folder, barge.hull)
    sources.files.append(source.path)
    job = (barge.hull or {}).get("job")
    if job:
        sources.files.append(beside(sources.folder, job))
    return _body_of(source.read(), sources)


def _body_of(hull: Hull, sources: Sources) -> Body:
    """The case gives places on this hull, so it takes on the hull's messages and those about her axes."""
    sources.notes += hull.notes
    sources.warnings += [*hull.warnings, *axes_cautions(hull.placement)]
    return Body.of(hull)


def _read_voyage(route: Route, sources: Sources) -> Voyage:
    """From the route's own scatter diagram, or from the zones that it names or passes through."""
    if route.scatter and route.miles:
        scatter = read_scatter(sources.file(route.scatter))
        return Voyage(route.name or route.scatter, MILE * route.miles, {}, scatter)
    zones = nautical_zones()
    distances: Counter[int] = Counter()
    if route.waypoints:
        distances.update(zones_passed(route.waypoints, zones, sources.notes))
    for number, miles in route.zones or ():
        distances.update({number: MILE * miles})
    if _SEA_OF_JAPAN in distances:
        words = "The figures for zone 18, the Sea of Japan, look wrong. Give a `scatter` of your own."
        sources.warnings.append(Caution("zone-data-doubtful", words))
    return Voyage(route.name or "As given", sum(distances.values()), distances, combine_zones(distances, zones))
