"""The yard's files for a whole hull: its lists, its pin jigs, its shell expansion, and each sheet's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from loftsman.cases.job_specification import YardSpecification
from loftsman.errors import LoftsmanError
from loftsman.formats.shop.expansion_dxf import ExpandedPlate, expansion_dxf
from loftsman.geometry.hull import Hull
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.jig import pin_jig
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.part import Mark
from loftsman.plates.plate import SIDES, plate_id
from loftsman.plates.yard.expansion import expanded
from loftsman.plates.yard.joints import Joint
from loftsman_plugin.pipeline.plates.pair import Order, Pair
from loftsman_plugin.pipeline.plates.yard_records import rounded
from loftsman_plugin.pipeline.records import Record, records_csv

_MATERIALS = (
    *("item", "plates", "thickness", "grade", "area", "mass", "x", "y", "z", "cut_mass", "cut_length", "weld_length"),
    *("sheet", "sheets", "stock_mass", "scrap_mass", "utilisation"),
)


def lists(result: Record, pairs: Sequence[Pair], joints: Sequence[Joint]) -> dict[str, bytes]:
    """Those that have any rows."""
    plans, bill = [plan for pair in pairs for plan in pair.plans], result["hulls"][0]["materials"]
    items = [{"item": plate["id"], "plates": 1, **plate} for plate in result["plates"]]
    items += [{"item": "subtotal", **line} for line in bill["lines"]] + [{"item": "total", **bill["total"]}]
    rows = {
        "rolling.csv": [row for plan in plans for row in _roll_rows(plan)],
        "heating.csv": [row for plan in plans for row in _heat_rows(plan)],
        "joints.csv": [_joint_row(joint) for joint in joints],
    }
    materials = [dict.fromkeys(_MATERIALS) | item | dict(zip("xyz", item["centre"])) for item in items]
    return {"materials.csv": records_csv(materials, _MATERIALS)} | {
        name: records_csv(own) for name, own in rows.items() if own
    }


def _roll_rows(plan: FormingPlan) -> Iterator[Record]:
    for number, line in enumerate(plan.roll_lines, 1):
        names = ("x1", "y1", "x2", "y2", "radius1", "radius", "radius2", "radius_along")
        values = rounded([*line.points.ravel(), *line.radii, line.radius_along], 4)
        yield {"id": plan.id, "line": number, **dict(zip(names, values))}


def _heat_rows(plan: FormingPlan) -> Iterator[Record]:
    for number, heat in enumerate(plan.heats, 1):
        row = {"id": plan.id, "heat": number, "kind": heat.kind, "runs": heat.runs}
        for suffix, at in (("", np.abs(heat.shrinkage).argmax()), ("1", 0), ("2", -1)):
            x, y = rounded(heat.points[at], 4)
            row |= {f"x{suffix}": x, f"y{suffix}": y, f"shrinkage{suffix}": rounded(heat.shrinkage[at])}
        yield row | {"lower_seam": rounded(heat.lower_seam), "upper_seam": rounded(heat.upper_seam)}


def _joint_row(joint: Joint) -> Record:
    first, second = joint.sides
    if joint.on_centreline and second in SIDES:
        second = "starboard" if second == "port" else "port"
    ids = [plate_id(name.partition("-")[0], side) for name, side in zip(joint.plates, (first, second))]
    sides = {"id": ids, "edge": joint.edges, "flat": rounded(joint.flat), "formed": rounded(joint.formed)}
    row = {f"{key}{side + 1}": values[side] for side in (0, 1) for key, values in sides.items()}
    return row | {"mismatch": rounded(joint.mismatch), "gap": rounded(joint.gap)}


def jigs(yard: YardSpecification, pairs: Sequence[Pair], spacing: float) -> tuple[dict[str, bytes], list[str]]:
    """For the job's panels, and for each curved plate by itself; and why a panel's could not be made."""
    ports = [pair.flats[0] for pair in pairs if pair.flats]
    panels = [
        (
            name,
            [
                flat
                for flat in ports
                if flat.plate.side != "starboard" and zone.holds(flat.plate, flat.plate.mesh().vertices.mean(axis=0))
            ],
        )
        for name, zone in yard.jigs
    ]
    panels += [
        (flat.id if flat.plate.side == "starboard" else flat.plate.name, [flat])
        for flat in ports
        if flat.shape != "flat"
    ]
    rows, warnings = [], []
    for number, (name, flats) in enumerate(panels):
        try:
            if not flats:
                raise LoftsmanError("no plate's centre is in it")
            pins = pin_jig([Fields(flat) for flat in flats], spacing).pins
        except LoftsmanError as error:
            warnings += [f"There is no pin jig for {name}: {error.cause}."] * (number < len(yard.jigs))
            continue
        for pin in pins:
            sizes = dict(zip(("x", "y", "height"), rounded([pin.x, pin.y, pin.height], 4)))
            rows.append(
                {"jig": name, "pin": pin.name, "id": pin.plate, **sizes, "slope": rounded(np.degrees(pin.slope), 1)}
            )
    return ({"jigs.csv": records_csv(rows)} if rows else {}), warnings


def expansion(order: Order, hull: Hull, pairs: Sequence[Pair]) -> tuple[dict[str, bytes], list[ExpandedPlate]]:
    plates = []
    for pair in pairs:
        if pair.port and pair.flats[0].plate.side != "starboard":
            outline, lines = expanded(hull, pair.port.plate, [points for _, points in pair.features])
            thickness, grade = pair.port.thickness * 1e3, pair.records[0]["grade"]
            words = [pair.port.plate.name, f"{f'{thickness:g}' if thickness else ''} {grade}".strip()]
            marks = [Mark("marks", name, line) for (name, _), line in zip(pair.features, lines)]
            plates.append(ExpandedPlate(outline, list(filter(None, words)), marks))
    files = (
        {"expansion.dxf": expansion_dxf(order.name, plates, hull._marked_frames, order.job.dxf_style())}
        if plates
        else {}
    )
    return files, plates
