"""Making one developed plate, and its twin if it has one: planned, prepared and drawn. It runs in a worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman.cases.job import Job
from loftsman.cases.job_specification import YardSpecification
from loftsman.errors import LoftsmanError, failing_clearly, located
from loftsman.plates.development.develop import develop
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.plan import FormingPlan, for_twin, plan_for
from loftsman.plates.forming.rolling import STRAIGHT
from loftsman.plates.part import Part
from loftsman.plates.plate import SIDES
from loftsman.plates.yard.features import Opening, ShellLine
from loftsman.plates.yard.joints import Rim, rims
from loftsman.plates.yard.parts import PlacedFeature, fittings, twin_parts
from loftsman.plates.yard.specification import edge_work, steel_of
from loftsman_plugin.pipeline.output_folder import write_files
from loftsman_plugin.pipeline.plates import plate_records, yard_records
from loftsman_plugin.pipeline.plates.extras import Extras
from loftsman_plugin.pipeline.records import Record


@dataclass(frozen=True)
class Order:
    """One hull's file, its name in the results, its settings, its folder, and any changed hull or layout."""

    file: Path
    name: str
    job: Job
    folder: Path | None
    bulbed: Path | None = None
    layout: Path | None = None

    def write(self, files: dict[str, bytes]) -> None:
        if self.folder is not None:
            write_files(self.folder, files)


@dataclass(frozen=True, eq=False)
class Pair:
    """A plate and any twin, or why they could not be made, or nothing if they are not wanted.

    Attributes:
        used: The job's tables that it took something from, each by its key and its index.
        port: The plate as it is or would be to port, and `flats` are those that are made of it.
        features: The name and the points in space of each mark and opening on it.
    """

    records: list[Record] = field(default_factory=list)
    failures: list[Record] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    rims: list[Rim] = field(default_factory=list)
    used: set[tuple[str, int]] = field(default_factory=set)
    port: FlatPlate | None = None
    flats: tuple[FlatPlate, ...] = ()
    plans: list[FormingPlan] = field(default_factory=list)
    features: list[tuple[str, Array]] = field(default_factory=list)
    card: str = ""


def make_pair(order: Order, yard: YardSpecification, twinned: bool, source: tuple[FlatPlate, bool]) -> Pair:
    """`source` is a plate, and whether its thickness was modelled. If `twinned`, it is made for both sides."""
    name = source[0].plate.name
    try:
        with located(order.file), failing_clearly(f"plate {name}"):
            pair, files = _made(order, yard, twinned, *source)
    except LoftsmanError as error:
        return Pair(failures=[plate_records.failure_record(error, order.name, name)])
    order.write(files)
    return pair


def _made(
    order: Order, yard: YardSpecification, twinned: bool, flat: FlatPlate, modelled: bool
) -> tuple[Pair, dict[str, bytes]]:
    job, port = order.job, flat.mirrored() if flat.plate.side == "starboard" else flat
    if yard.change and not yard.change.touches(port.plate):
        return Pair(), {}
    steel = steel_of(port.plate, yard.regions, job.thickness / 1e3, job.grade)
    # A region that names its plates could not be known until they had names.
    if steel.thickness != port.thickness and not modelled:
        port = develop(port.plate, **dict(job.development(steel.thickness)))
        port = port.turned_to_fit(job.room)
    fields, twins = Fields(port), tuple(dict.fromkeys((port, port.mirrored())))
    work, rules = edge_work(port.plate, yard.edges)
    openings = [(opening, depths) for opening, depths in yard.openings if depths is not None]
    fitted = fittings(fields, yard.lines, openings, work)
    plan = _plan(fields, job)
    made = zip(twins, twin_parts(port, plan, steel.grade, work, fitted, order.name))
    flats, parts = zip(*((twin, part) for twin, part in made if twinned or twin.id == flat.id))
    plans = [plan if twin is port else for_twin(plan, twin) for twin in flats]
    warnings = [*port.warnings, *steel.warnings, *plan.warnings, *(text for each in fitted for text in each.warnings)]
    if job.strain_limit and port.peak_strain > job.strain_limit / 100:
        warnings.append(f"It needs more strain than the limit of {job.strain_limit:g} %, and no cut was found to help.")
    records = [
        plate_records.plate_record(twin, job, order.name)
        | {"warnings": warnings}
        | yard_records.part_record(fields, part, plan, work, fitted, job)
        for twin, part in zip(flats, parts)
    ]
    used = {("regions", k) for k in steel.regions} | {("edges", k) for k in rules} | _features_used(yard, fitted)
    edges = [] if job.single else [replace(rim, side=flat.plate.side) for rim in rims(port)]
    pair = Pair(records, [], list(parts) if job.nest else [], edges, used)
    if order.folder is None:
        return pair, {}
    features = [
        (each.feature.name, fields.on_face(*fields.places(_thinned(line)), 0)[0])
        for each in fitted
        for line in each.lines
    ]
    pair = replace(pair, port=port, flats=flats, plans=plans, features=features)
    card, files, failures = _drawn(flats, parts, plans, records[0], order)
    return replace(pair, card=card, failures=failures), files


def _plan(fields: Fields, job: Job) -> FormingPlan:
    """A plate whose forming cannot be planned can still be cut."""
    try:
        with failing_clearly(""):
            return plan_for(fields, job.practice())
    except LoftsmanError as error:
        return FormingPlan(fields.flat.id, (), (), (), STRAIGHT, 0, 0, (f"It has no forming plan: {error.cause}.",))


def _features_used(yard: YardSpecification, fitted: list[PlacedFeature]) -> set[tuple[str, int]]:
    found = {replace(each.feature, sides=()) for each in fitted}
    tables: dict[str, Sequence[Opening | ShellLine]] = {
        "marks": yard.lines,
        "openings": [opening for opening, _ in yard.openings],
    }
    return {
        (key, index)
        for key, features in tables.items()
        for index, feature in enumerate(features)
        if replace(feature, sides=()) in found
    }


def _thinned(line: Array) -> Array:
    return line[np.unique(np.linspace(0, len(line) - 1, 33).round().astype(int))]


def _drawn(
    flats: Sequence[FlatPlate], parts: Sequence[Part], plans: Sequence[FormingPlan], record: Record, order: Order
) -> tuple[str, dict[str, bytes], list[Record]]:
    """Its part of the report, its files, and any that failed. Only its cutting file and its mesh are essential."""
    from loftsman.formats.shop.cutting_dxf import part_dxf
    from loftsman.formats.shop.forming_dxf import forming_dxf, templates_dxf
    from loftsman.formats.writers.obj import plate_obj
    from loftsman_plugin.report.plates.pages import plate_card

    style, name, card = order.job.dxf_style(), flats[0].plate.name, ""
    files = {f"cut/{part.id}.dxf": part_dxf(part, style) for part in parts}
    files |= {f"mesh/{flat.id}.obj": plate_obj(flat) for flat in flats}
    # Twins share their templates, but the two sides of an asymmetric hull do not.
    stem = flats[0].id if len(flats) == 1 and flats[0].plate.side in SIDES else name
    extras = Extras(order.file, order.name, name)
    with extras.trying(f"the heating drawing of {name}"):
        files |= {
            f"heating/{part.id}.dxf": forming_dxf(part, plan, style) for part, plan in zip(parts, plans) if plan.heats
        }
    with extras.trying(f"the templates of {name}"):
        files |= {f"templates/{stem}.dxf": templates_dxf(stem, plans[0].templates, style)} if plans[0].templates else {}
    with extras.trying(f"the report's pictures of {name}"):
        card = plate_card(flats[0], stem, parts, plans[0], record)
    return card, files, extras.failures
