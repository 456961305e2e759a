"""The steps of a plates job for a whole hull. Each can run in a worker, and fails only with a `LoftsmanError`."""

from __future__ import annotations

import shutil
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

from loftsman._messages import Caution
from loftsman.cases.job_specification import YardSpecification, brief_for, layout_for, yard_for
from loftsman.errors import LoftsmanError, failing_clearly, located
from loftsman.formats.reading import read_hull
from loftsman.formats.shop.layout_files import read_layout
from loftsman.geometry.hull import Hull
from loftsman.plates.development.develop import develop
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.nesting import Nest, Sheet, nest
from loftsman.plates.part import Part
from loftsman.plates.plate import SIDES
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.planner import Brief
from loftsman.plates.straking.plating import Plating
from loftsman.plates.yard import joints
from loftsman.plates.yard.joints import Joint, Rim
from loftsman.plates.yard.retrofit import change_between
from loftsman.plates.yard.specification import steel_of
from loftsman_plugin.pipeline.output_folder import writing_to
from loftsman_plugin.pipeline.plates import plate_records, yard_records
from loftsman_plugin.pipeline.plates.extras import Extras
from loftsman_plugin.pipeline.plates.pair import Order, Pair
from loftsman_plugin.pipeline.records import Record

_MOST_NAMED = 6
# In metres.
_SAME_THICKNESS = 1e-4


@dataclass(frozen=True)
class Remarks:
    warnings: list[Caution] = field(default_factory=list)
    failures: list[Record] = field(default_factory=list)


def warm_up() -> None:
    """Start a worker, and have it import its libraries, while another is still reading."""
    import_module("loftsman.formats.shop.cutting_dxf")


@dataclass(frozen=True, eq=False)
class Subject:
    """A hull, with all that its job and any layout tell the planner."""

    hull: Hull
    yard: YardSpecification
    layout: StrakingSettings
    brief: Brief


def read(order: Order) -> Subject:
    with failing_clearly(order.file):
        hull = read_hull(order.file, **dict(order.job.hull_options()))
        parent, hull = hull, read_hull(order.bulbed) if order.bulbed else hull
    with failing_clearly(order.layout):
        given = read_layout(order.layout) if order.layout else None
    with located(order.file), failing_clearly(""):
        change = change_between(parent, hull) if order.bulbed else None
        if order.bulbed:
            note = (
                f"Only the plates of {order.bulbed.name} that differ are made. Welds to the old shell are not counted."
            )
            hull = replace(hull, frames=hull.frames or parent.frames, notes=(*hull.notes, note))
        if given:
            note = "The seams and butts are the layout's. Any that are drawn on the hull, or in the job, are not used."
            hull = replace(hull, notes=(*hull.notes, note), warnings=(*hull.warnings, *given.warnings))
        yard = yard_for(order.job, hull, change)
        return Subject(
            hull, yard, layout_for(order.job, hull, yard, given is not None), brief_for(order.job, yard, given)
        )


def read_singles(order: Order) -> tuple[YardSpecification, Plating, list[bool]]:
    """Each surface or solid in the file, developed; and whether each one's thickness was modelled."""
    from loftsman.formats.models.single_plates import read_single_plates

    job = order.job
    with failing_clearly(order.file):
        found = read_single_plates(order.file, job.hull_options())
    with located(order.file):
        yard = yard_for(job, None, None)
    flats, modelled, failures, warnings = [], [], list(found.failures), list(found.warnings)
    for plate, thickness in zip(found.plates, found.thicknesses):
        wanted = steel_of(plate, yard.regions, job.thickness / 1e3, "").thickness
        settings: dict[str, Any] = dict(job.development(wanted))
        if thickness:
            settings |= {"thickness": thickness, "moulded": "middle"}
        if thickness and wanted and abs(thickness - wanted) > _SAME_THICKNESS:
            warnings.append(
                f"{plate.name} is modelled {thickness * 1e3:g} mm thick, and that is used, not {wanted * 1e3:g} mm."
            )
        try:
            with failing_clearly(f"plate {plate.name}"):
                flats.append(develop(plate, **settings).turned_to_fit(job.room))
            modelled.append(bool(thickness))
        except LoftsmanError as error:
            failures.append((plate.name, error))
    return (
        yard,
        Plating(tuple(flats), False, failures=tuple(failures), notes=found.notes, warnings=tuple(warnings)),
        modelled,
    )


def nested(order: Order, parts: list[Part]) -> Nest:
    with located(order.file), failing_clearly("the nest"):
        return nest(parts, **dict(order.job.nesting()))


def write_sheet(order: Order, sheet: Sheet) -> Remarks:
    """A sheet that cannot have a program still has its drawing."""
    from loftsman.formats.shop.sheet_files import nc_files, nest_file

    with located(order.file), failing_clearly(f"sheet {sheet.name}"):
        order.write(nest_file(sheet, order.job.dxf_style()))
    try:
        with located(f"{order.file}, the NC programs for sheet {sheet.name}"), failing_clearly(""):
            files, warnings = nc_files(sheet, order.job.cutting.cutting())
    except LoftsmanError as error:
        return Remarks(failures=[plate_records.failure_record(error, order.name)])
    order.write(files)
    return Remarks(warnings)


def write_models(order: Order, yard: YardSpecification, plating: Plating, pairs: list[Pair]) -> Remarks:
    """The plates and the layout in space; and the pin jigs, which need the same plates."""
    if order.folder is None or not (flats := _flats(pairs)):
        return Remarks()
    from loftsman.formats.shop import layout_files
    from loftsman.formats.shop.plates_3dm import write_plates_3dm
    from loftsman.formats.writers.obj import part_obj
    from loftsman_plugin.pipeline.plates import yard_files

    extras, warnings = Extras(order.file, order.name), list[str]()
    with extras.trying("plates.3dm"), writing_to(order.folder):
        write_plates_3dm(order.folder / "plates.3dm", flats, plating.set_aside)
    with extras.trying("the castings"):
        order.write({plate_records.part_file(part): part_obj(part.id, part.mesh) for part in plating.set_aside})
    if not order.job.single:
        with extras.trying("the layout"), writing_to(order.folder):
            layout_files.write_layout_3dm(order.folder / layout_files.MODEL, plating.network)
            order.write({layout_files.DRAWING: layout_files.layout_dxf(plating.network)})
    with extras.trying("the pin jigs"):
        files, warnings = yard_files.jigs(yard, pairs, order.job.pin_spacing)
        order.write(files)
    return Remarks(warnings, extras.failures)


@dataclass(frozen=True)
class FitUp:
    """The joints, and how much of each edge overruns its mates, by its plate's name and its own."""

    joints: list[Joint] = field(default_factory=list)
    overruns: dict[tuple[str, str], float] = field(default_factory=dict)
    failures: list[Record] = field(default_factory=list)


def fit_up(order: Order, symmetric: bool, rims: list[Rim]) -> FitUp:
    found, extras = [], Extras(order.file, order.name)
    overruns: dict[tuple[str, str], float] = {}
    with extras.trying("the fit-up check"):
        for starboard in (False, True):
            edges = [rim for rim in rims if (rim.side == "starboard") == starboard]
            # The two sides of an asymmetric hull have plates of the same names.
            edges = edges if symmetric else [replace(rim, plate=f"{rim.plate}-{SIDES[rim.side]}") for rim in edges]
            side_joints = joints.joints(edges)
            found += side_joints
            overruns |= joints.overruns(edges, side_joints)
    return FitUp(found, overruns, extras.failures)


def gather(
    order: Order,
    hull: Hull | None,
    plating: Plating,
    pairs: list[Pair],
    fit: FitUp,
    sheets: Nest | None,
    remarks: list[Remarks],
) -> Record:
    plates = [record for pair in pairs for record in pair.records]
    record = plate_records.hull_record(hull, plating, plates, order.file, order.name, order.job)
    record |= yard_records.add_joints(plates, fit.joints, fit.overruns)
    record["nest"] = yard_records.add_nest(plates, sheets) if sheets else None
    record["materials"] = yard_records.materials(plates, order.job)
    record["warnings"] += [*_doubts(order, record, pairs), *(warning for each in remarks for warning in each.warnings)]
    failures = [
        plate_records.failure_record(error.within(order.file), order.name, name) for name, error in plating.failures
    ]
    failures += [failure for pair in pairs for failure in pair.failures]
    failures += [*fit.failures, *(failure for each in remarks for failure in each.failures)]
    parts = [plate_records.part_record(part, order.name) for part in plating.set_aside]
    result = plate_records.result([record], plates, failures, parts)
    if order.folder is not None:
        _write_results(order, hull, result, pairs, fit, sheets)
    return result


def _write_results(
    order: Order, hull: Hull | None, result: Record, pairs: list[Pair], fit: FitUp, sheets: Nest | None
) -> None:
    from loftsman.formats.shop.expansion_dxf import ExpandedPlate
    from loftsman_plugin.pipeline.plates import yard_files
    from loftsman_plugin.report.plates.pages import hull_report

    assert order.folder is not None
    extras = Extras(order.file, order.name)
    expanded: list[ExpandedPlate] = []
    with writing_to(order.folder):
        order.folder.mkdir(exist_ok=True)
    if hull is not None:
        with extras.trying("the shell expansion"):
            drawing, expanded = yard_files.expansion(order, hull, pairs)
            order.write(drawing)
    with extras.trying("the lists of materials, forming and joints"):
        order.write(yard_files.lists(result, pairs, fit.joints))
    with extras.trying("the report"):
        shown = result | {"failures": result["failures"] + extras.failures}
        report = hull_report(shown, _flats(pairs), expanded, sheets, [pair.card for pair in pairs])
        order.write({"report.html": report.encode()})
    result["failures"] += extras.failures
    with failing_clearly(order.file), writing_to(order.folder):
        plate_records.write_tables(order.folder, result)


def discard(order: Order) -> None:
    """Take back whatever was staged for a hull that then failed."""
    if order.folder is not None:
        shutil.rmtree(order.folder, ignore_errors=True)


def _doubts(order: Order, record: Record, pairs: list[Pair]) -> list[str]:
    used, fit, job = {key for pair in pairs for key in pair.used}, record["fit_up"], order.job
    doubts = [
        f"`{key}[{index + 1}]`{f', {table.name},' if hasattr(table, 'name') else ''} is on no plate of this hull."
        for key in ("regions", "edges", "openings", "marks")
        for index, table in enumerate(getattr(job, key))
        if (key, index) not in used
    ]
    if fit["open"]:
        more = f" and {len(fit['open']) - _MOST_NAMED} more" if len(fit["open"]) > _MOST_NAMED else ""
        doubts.append(
            f"Some joints do not close within {joints.CLOSED * 1e3:g} mm, but by up to "
            f"{max(fit['mismatch'], fit['gap']) * 1e3:.1f} mm: {', '.join(fit['open'][:_MOST_NAMED])}{more}. "
            "Leave green there, or use a fairer model."
        )
    if (
        job.regions
        and not job.thickness
        and len({plate["thickness"] > 0 for own in pairs for plate in own.records}) > 1
    ):
        doubts.append("Plates outside the regions have no thickness, and weigh nothing. Give a `thickness` for them.")
    return doubts


def _flats(pairs: list[Pair]) -> list[FlatPlate]:
    return [flat for pair in pairs for flat in pair.flats]
