"""The pages of the plates report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from loftsman.formats.shop.expansion_dxf import ExpandedPlate
from loftsman.plates.curvature import SHAPE_COLOURS
from loftsman.plates.flat_plate import LINES, FlatPlate
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.nesting import Nest
from loftsman.plates.part import Part
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.plates import hull_views, plate_views

# The way to the viewer in each picture of the hull.
_VIEWS = {
    "From the port bow, below": (0.8, 0.62, -0.3),
    "From the starboard quarter, below": (-0.8, -0.62, -0.3),
}


def plate_card(port: FlatPlate, name: str, parts: Sequence[Part], plan: FormingPlan, record: dict[str, Any]) -> str:
    """The part of the page for a plate and any twin."""
    # The record has all the bays of one line and then those of the next, and the table has the lines side by side.
    bays = len(record["bays"]) // len(LINES)
    return _render(
        "plate.html",
        name=name,
        ids=[part.id for part in parts],
        plate=record,
        bay_rows=[record["bays"][row::bays] for row in range(bays)],
        body_plan=plate_views.projection(port, (1, 2), "The geodesic on the body plan"),
        profile=plate_views.projection(port, (0, 2), "The geodesic in profile"),
        seams=plate_views.developed_seams(port),
        flat_plates=[plate_views.part_view(part) for part in parts],
        plan=plan,
        heating=plate_views.heating(parts[0], plan) if plan.heats else "",
        strain_map=plate_views.strain_map(port),
        strain_scale=plate_views.strain_scale(port),
        strain_colours=plate_views.STRAIN_COLOURS,
    )


def hull_report(
    result: dict[str, Any],
    flats: Sequence[FlatPlate],
    expanded: Sequence[ExpandedPlate],
    nest: Nest | None,
    cards: Sequence[str],
) -> str:
    """One hull's page. `expanded` has each plate that is not to starboard, and `cards` are from `plate_card`."""
    ports = [flat for flat in flats if flat.plate.side != "starboard"]
    return _render(
        "hull.html",
        result=result,
        hull=result["hulls"][0],
        views={title: hull_views.in_space(flats, viewer, title) for title, viewer in _VIEWS.items() if flats},
        expansion=hull_views.expansion(ports, [plate.outline for plate in expanded]) if expanded else "",
        sheets=[plate_views.sheet_view(sheet) for sheet in nest.sheets] if nest else [],
        cards=cards,
        twinned=len([card for card in cards if card]) < len(flats),
    )


def batch_report(result: dict[str, Any]) -> str:
    return _render("batch.html", result=result)


def _render(template: str, **values: Any) -> str:
    return render(template, shape_colours=SHAPE_COLOURS, **values)
