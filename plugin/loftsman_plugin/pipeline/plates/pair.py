"""Making one developed plate and any twin, and writing their files. It runs in a worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from loftsman._arrays import Array
from loftsman.cases.plates import Failure, Remarks, make_pair
from loftsman.errors import LoftsmanError, failing_clearly, located
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import SIDES
from loftsman.plates.yard.expansion import features_in_space
from loftsman.plates.yard.fabrication import MadePlate, PlatePair, YardSpecification
from loftsman_plugin.pipeline.plates.order import Order
from loftsman_plugin.pipeline.plates.plate_records import plate_record
from loftsman_plugin.pipeline.records import Record


@dataclass(frozen=True, eq=False)
class DrawnPair:
    """A plate and any twin as they come back from a worker. It has no plates if they failed or were not wanted.

    Attributes:
        made, remarks: What the library gave, with the failures of any drawings.
        records: One for each plate, which has no weld or sheet yet.
        features: The name and the points in space of each mark and opening, for the shell expansion.
        card: Their part of the report.
    """

    made: PlatePair
    remarks: Remarks
    records: list[Record] = field(default_factory=list)
    features: list[tuple[str, Array]] = field(default_factory=list)
    card: str = ""


def make_and_draw(order: Order, yard: YardSpecification, twinned: bool, source: tuple[FlatPlate, bool]) -> DrawnPair:
    """The arguments are those of `make_pair`. A plate whose cutting file cannot be drawn counts as not made."""
    made, remarks = make_pair(order.case, yard, twinned, source)
    if not made.plates:
        return DrawnPair(made, remarks)
    first = made.plates[0].flat
    try:
        with located(order.file), failing_clearly(f"plate {first.plate.name}"):
            records = [plate_record(plate, order.job.yield_strain, order.name) for plate in made.plates]
            if order.folder is None:
                return DrawnPair(made, remarks, records)
            # The expansion shows the port side alone.
            features = [] if first.plate.side == "starboard" else features_in_space(first, made.features)
            card, files = _draw_pair(order, made.plates, records[0], remarks)
    except LoftsmanError as error:
        return DrawnPair(PlatePair(), Remarks(failures=[Failure(error, first.plate.name)]))
    order.write(files)
    return DrawnPair(made, remarks, records, features, card)


def _draw_pair(
    order: Order, plates: Sequence[MadePlate], record: Record, remarks: Remarks
) -> tuple[str, dict[str, bytes]]:
    """Their part of the report, and their files. Only the cutting files and the meshes are essential."""
    from loftsman.formats.shop.cutting_dxf import part_dxf
    from loftsman.formats.shop.forming_dxf import forming_dxf, templates_dxf
    from loftsman.formats.writers.obj import plate_obj
    from loftsman_plugin.report.plates.pages import plate_card

    style = order.job.dxf_style()
    files = {f"cut/{plate.id}.dxf": part_dxf(plate.part, style) for plate in plates}
    files |= {f"mesh/{plate.id}.obj": plate_obj(plate.flat) for plate in plates}

    first = plates[0]
    name = first.flat.plate.name
    # Twins share their templates, but the two sides of an asymmetric hull do not.
    stem = first.id if len(plates) == 1 and first.side in SIDES else name
    with remarks.trying(order.case, f"the heating drawing of {name}", name):
        heated = [plate for plate in plates if plate.plan.heats]
        files |= {f"heating/{plate.id}.dxf": forming_dxf(plate.part, plate.plan, style) for plate in heated}
    if first.plan.templates:
        with remarks.trying(order.case, f"the templates of {name}", name):
            files[f"templates/{stem}.dxf"] = templates_dxf(stem, first.plan.templates, style)
    card = ""
    with remarks.trying(order.case, f"the report's pictures of {name}", name):
        card = plate_card(first.flat, stem, [plate.part for plate in plates], first.plan, record)
    return card, files
