"""From a case file, and the libraries and tables that it names, to the library's inputs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.cases.hull_source import Sources, beside, named_hull
from loftsman.errors import InputError, located
from loftsman.formats.stability.rule_sets import RuleBook
from loftsman.formats.toml_files import read_toml
from loftsman.formats.transport.libraries import SHELVES, library_file, nautical_zones
from loftsman.formats.transport.tables import read_decay, read_raos, read_scatter
from loftsman.hydrostatics.body import Body
from loftsman.stability.axes import axes_cautions
from loftsman.stability.criteria.rules import RuleSet
from loftsman.transport.assessment import Inputs
from loftsman.transport.seas.climate import MILE, Voyage, combined, zones_passed
from loftsman.transport.settings import Barge, Criteria, Route, Transport

_MODELS: dict[str, Any] = {"barge": Barge, "route": Route, "criteria": Criteria}
_DOUBTFUL_ZONE = 18


def read_case(path: Path) -> tuple[Inputs, Sources]:
    sources, book = Sources(path.parent, [path]), RuleBook()
    with located(path):
        table = read_toml(path)
        homes = {kind: _from_library(kind, table, sources) for kind in SHELVES}
        case = checked(Transport, **table)
        with located("`route`"):
            voyage = _voyage(case.route, homes["route"]) if case.route else None
        decay = read_decay(sources.file(case.roll_decay)) if case.roll_decay else None
        raos = read_raos(sources.file(case.raos.file), case.raos) if case.raos else None
        rules = _rules(case.rules, book, path.parent)
        assumed = _rules(case.criteria.rules if case.criteria else (), book, homes["criteria"].folder)
        sources.files += book.sets
        return Inputs(case, _body(case.barge, homes["barge"]), rules, voyage, decay, raos, assumed), sources


def _from_library(kind: str, table: dict[str, Any], sources: Sources) -> Sources:
    """Puts the entry in place of its name. Files that it names are beside it."""
    if not isinstance(name := table.get(kind), str):
        return sources
    sources.files.append(path := library_file(kind, name, sources.folder))
    with located(path):
        table[kind] = checked(_MODELS[kind], **read_toml(path))
    return Sources(path.parent, sources.files, sources.notes, sources.warnings)


def _rules(names: Sequence[str], book: RuleBook, folder: Path) -> dict[str, RuleSet]:
    rules = {name: book.read(book.path_of(name, folder)) for name in names}
    for name in (name for name in rules if rules[name].lifting):
        raise InputError(f"the `rules` {name!r} are for a crane at work", "Name a set for a tow, such as is-b2.2")
    return rules


def _body(barge: Barge, sources: Sources) -> Body:
    if barge.lines:
        return barge.lines.body()
    with located("the barge's `hull`"):
        source = named_hull(sources.folder, barge.hull)
    sources.files += [source.path, *(beside(sources.folder, job) for job in [(barge.hull or {}).get("job")] if job)]
    hull = source.read()
    sources.notes += hull.notes
    sources.warnings += [*hull.warnings, *axes_cautions(hull)]
    return Body.of(hull)


def _voyage(route: Route, sources: Sources) -> Voyage:
    if route.scatter and route.miles:
        return Voyage(route.name or route.scatter, MILE * route.miles, {}, read_scatter(sources.file(route.scatter)))
    zones, distances = nautical_zones(), Counter[int]()
    distances.update(zones_passed(route.waypoints, zones, sources.notes) if route.waypoints else {})
    for number, miles in route.zones or ():
        distances.update({number: MILE * miles})
    if _DOUBTFUL_ZONE in distances:
        sources.warnings.append("The figures for zone 18, the Sea of Japan, look wrong. Give a `scatter` of your own.")
    return Voyage(route.name or "As given", sum(distances.values()), distances, combined(distances, zones))
