"""The yard's files for a whole hull, by their names: its lists, its pin jigs and its shell expansion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from loftsman.cases.plates_result import ShellPlates
from loftsman.formats.shop.expansion_dxf import ExpandedPlate, expansion_dxf
from loftsman.geometry.hull import Hull
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.part import Mark
from loftsman.plates.plate import SIDES, plate_id
from loftsman.plates.yard.expansion import expand_plate
from loftsman.plates.yard.jigs import PinJig
from loftsman.plates.yard.joints import Joint
from loftsman_plugin.pipeline.plates.order import Order
from loftsman_plugin.pipeline.plates.pair import DrawnPair
from loftsman_plugin.pipeline.plates.yard_records import round_off
from loftsman_plugin.pipeline.records import Record, records_csv

_MATERIAL_COLUMNS = (
    *("item", "plates", "thickness", "grade", "area", "mass", "x", "y", "z", "cut_mass", "cut_length", "weld_length"),
    *("sheet", "sheets", "stock_mass", "scrap_mass", "utilisation"),
)
_ROLL_COLUMNS = ("x1", "y1", "x2", "y2", "radius1", "radius", "radius2", "radius_along")


def lists(plated: ShellPlates, result: Record) -> dict[str, bytes]:
    """The bill of materials, from the hull's JSON; and those lists of forming and of joints that have any rows."""
    tables = {
        "rolling.csv": [row for plate in plated.plates for row in _roll_rows(plate.plan)],
        "heating.csv": [row for plate in plated.plates for row in _heat_rows(plate.plan)],
        "joints.csv": [_joint_row(joint) for joint in plated.fit_up.joints],
    }
    files = {"materials.csv": records_csv(_material_rows(result), _MATERIAL_COLUMNS)}
    return files | {name: records_csv(rows) for name, rows in tables.items() if rows}


def _material_rows(result: Record) -> list[Record]:
    """Each plate, a subtotal for each kind of steel, and the total. A column that a row has no figure for is blank."""
    bill = result["hulls"][0]["materials"]
    rows = [{"item": plate["id"], "plates": 1, **plate} for plate in result["plates"]]
    rows += [{"item": "subtotal", **line} for line in bill["lines"]]
    rows.append({"item": "total", **bill["total"]})
    return [dict.fromkeys(_MATERIAL_COLUMNS) | row | dict(zip("xyz", row["centre"])) for row in rows]


def _roll_rows(plan: FormingPlan) -> Iterator[Record]:
    for number, line in enumerate(plan.roll_lines, 1):
        values = round_off([*line.points.ravel(), *line.radii, line.radius_along], 4)
        yield {"id": plan.id, "line": number, **dict(zip(_ROLL_COLUMNS, values))}


def _heat_rows(plan: FormingPlan) -> Iterator[Record]:
    """Each heat where it shrinks the plate most, and then at its first end and at its last."""
    for number, heat in enumerate(plan.heats, 1):
        row = {"id": plan.id, "heat": number, "kind": heat.kind, "runs": heat.runs}
        for suffix, index in (("", np.abs(heat.shrinkage).argmax()), ("1", 0), ("2", -1)):
            x, y = round_off(heat.points[index], 4)
            row |= {f"x{suffix}": x, f"y{suffix}": y, f"shrinkage{suffix}": round_off(heat.shrinkage[index])}
        yield row | {"lower_seam": round_off(heat.lower_seam), "upper_seam": round_off(heat.upper_seam)}


def _joint_row(joint: Joint) -> Record:
    """The other side of a joint on the centreline is the plate's twin."""
    sides = list(joint.sides)
    if joint.on_centreline and sides[1] in SIDES:
        sides[1] = "starboard" if sides[1] == "port" else "port"
    row: Record = {}
    for index, number in enumerate("12"):
        row[f"id{number}"] = plate_id(joint.plates[index].partition("-")[0], sides[index])
        row[f"edge{number}"] = joint.edges[index]
        row[f"flat{number}"] = round_off(joint.flat[index])
        row[f"formed{number}"] = round_off(joint.formed[index])
    return row | {"mismatch": round_off(joint.mismatch), "gap": round_off(joint.gap)}


def jig_list(jigs: Sequence[PinJig]) -> dict[str, bytes]:
    """A row for each pin, with its slope in degrees. There is no file if there are no pins."""
    rows = []
    for jig in jigs:
        for pin in jig.pins:
            x, y, height = round_off([pin.x, pin.y, pin.height], 4)
            place = {"x": x, "y": y, "height": height, "slope": round_off(np.degrees(pin.slope), 1)}
            rows.append({"jig": jig.name, "pin": pin.name, "id": pin.plate, **place})
    return {"jigs.csv": records_csv(rows)} if rows else {}


def expansion(order: Order, hull: Hull, pairs: Sequence[DrawnPair]) -> tuple[dict[str, bytes], list[ExpandedPlate]]:
    """The drawing of the port side, and its plates, which the report shows too."""
    expanded = []
    for pair in pairs:
        if not pair.made.plates or pair.made.plates[0].side == "starboard":
            continue
        port = pair.made.plates[0]
        outline, lines = expand_plate(hull, port.flat.plate, [points for _, points in pair.features])
        thickness = f"{port.thickness * 1e3:g}" if port.thickness else ""
        steel = f"{thickness} {port.grade}".strip()
        words = [text for text in (port.flat.plate.name, steel) if text]
        marks = [Mark("marks", name, line) for (name, _), line in zip(pair.features, lines)]
        expanded.append(ExpandedPlate(outline, words, marks))
    if not expanded:
        return {}, []
    return {"expansion.dxf": expansion_dxf(order.name, expanded, hull._marked_frames, order.job.dxf_style())}, expanded
