"""The command's steps for a whole hull. Each can run in a worker, and fails only with a `LoftsmanError`."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from importlib import import_module

from loftsman.cases.plates import Remarks, program_sheet, set_up_jigs
from loftsman.cases.plates_reading import DevelopedShell
from loftsman.cases.plates_result import ShellPlates, assemble
from loftsman.errors import failing_clearly, located
from loftsman.formats.shop import layout_files
from loftsman.plates.nesting import Nest, Sheet
from loftsman.plates.straking.plating import Plating
from loftsman.plates.yard.fabrication import PlatePair, YardSpecification
from loftsman.plates.yard.fit_up import FitUp
from loftsman_plugin.pipeline.output_folder import writing_to
from loftsman_plugin.pipeline.plates import plate_records
from loftsman_plugin.pipeline.plates.order import Order
from loftsman_plugin.pipeline.plates.pair import DrawnPair
from loftsman_plugin.pipeline.records import Record


def warm_up() -> None:
    """Start a worker, and have it import its libraries, while another is still reading."""
    import_module("loftsman.formats.shop.cutting_dxf")


def write_sheet(order: Order, sheet: Sheet) -> Remarks:
    """A sheet that cannot have a program still has its drawing."""
    from loftsman.formats.shop.sheet_files import nest_file

    with located(order.file), failing_clearly(f"sheet {sheet.name}"):
        order.write(nest_file(sheet, order.job.dxf_style()))
    programs, remarks = program_sheet(order.case, sheet)
    order.write(programs)
    return remarks


def write_models(order: Order, yard: YardSpecification, plating: Plating, pairs: Sequence[PlatePair]) -> Remarks:
    """The plates and the layout in space; and the pin jigs, which need the same plates."""
    flats = [plate.flat for pair in pairs for plate in pair.plates]
    if order.folder is None or not flats:
        return Remarks()
    from loftsman.formats.shop.plates_3dm import write_plates_3dm
    from loftsman.formats.writers.obj import part_obj
    from loftsman_plugin.pipeline.plates import yard_files

    remarks = Remarks()
    with remarks.trying(order.case, "plates.3dm"), writing_to(order.folder):
        write_plates_3dm(order.folder / "plates.3dm", flats, plating.set_aside)
    with remarks.trying(order.case, "the castings"):
        order.write({plate_records.set_aside_file(part): part_obj(part.id, part.mesh) for part in plating.set_aside})
    if not order.job.single:
        with remarks.trying(order.case, "the layout"), writing_to(order.folder):
            layout_files.write_layout_3dm(order.folder / layout_files.MODEL, plating.network)
            order.write({layout_files.DRAWING: layout_files.layout_dxf(plating.network)})
    jigs, jig_remarks = set_up_jigs(order.case, yard, pairs)
    with jig_remarks.trying(order.case, "the pin jigs"):
        order.write(yard_files.jig_list(jigs))
    return Remarks(jig_remarks.warnings, remarks.failures + jig_remarks.failures)


def gather(
    order: Order,
    shell: DevelopedShell,
    pairs: Sequence[DrawnPair],
    fit_up: FitUp,
    nest: Nest | None,
    remarks: Sequence[Remarks],
) -> Record:
    """The hull's JSON. Its tables and its report are written too, if it has a folder."""
    all_remarks = [*(pair.remarks for pair in pairs), *remarks]
    # The jigs are in no record, and `write_models` has written them.
    plated = assemble(order.case, shell, [pair.made for pair in pairs], fit_up, nest, jigs=(), remarks=all_remarks)
    result = plate_records.shell_result(plated, [record for pair in pairs for record in pair.records], order)
    if order.folder is not None:
        _write_results(order, plated, result, pairs)
    return result


def _write_results(order: Order, plated: ShellPlates, result: Record, pairs: Sequence[DrawnPair]) -> None:
    """Any file that fails is added to the result's failures, so plates.json is written last."""
    from loftsman.formats.shop.expansion_dxf import ExpandedPlate
    from loftsman_plugin.pipeline.plates import yard_files
    from loftsman_plugin.report.plates.pages import hull_report

    assert order.folder is not None
    remarks = Remarks()
    expanded: list[ExpandedPlate] = []
    with writing_to(order.folder):
        order.folder.mkdir(exist_ok=True)
    if plated.hull is not None:
        with remarks.trying(order.case, "the shell expansion"):
            drawing, expanded = yard_files.expansion(order, plated.hull, pairs)
            order.write(drawing)
    with remarks.trying(order.case, "the lists of materials, forming and joints"):
        order.write(yard_files.lists(plated, result))
    with remarks.trying(order.case, "the report"):
        failures = result["failures"] + plate_records.failure_records(remarks.failures, order.name)
        flats = [plate.flat for plate in plated.plates]
        cards = [pair.card for pair in pairs]
        report = hull_report(result | {"failures": failures}, flats, expanded, plated.nest, cards)
        order.write({"report.html": report.encode()})
    result["failures"] += plate_records.failure_records(remarks.failures, order.name)
    with failing_clearly(order.file), writing_to(order.folder):
        plate_records.write_tables(order.folder, result)


def discard(order: Order) -> None:
    """Take back whatever was staged for a hull that then failed."""
    if order.folder is not None:
        shutil.rmtree(order.folder, ignore_errors=True)
