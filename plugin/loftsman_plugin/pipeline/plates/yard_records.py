"""The yard's figures as plain data: each plate's steel and forming, the joints, the nest and the bill of materials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.cases.job import Job
from loftsman.plates import arcs
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.nesting import Nest
from loftsman.plates.part import Part
from loftsman.plates.plate import CENTRE
from loftsman.plates.stock import FIT_TOLERANCE
from loftsman.plates.yard.joints import CLOSED, Joint
from loftsman.plates.yard.parts import PlacedFeature
from loftsman.plates.yard.specification import EdgeWork
from loftsman_plugin.pipeline.records import Record


def rounded(value: Any, digits: int = 6) -> Any:
    return (np.round(value, digits) + 0.0).tolist()


def part_record(
    port: Fields, part: Part, plan: FormingPlan, work: Mapping[str, EdgeWork], fitted: Sequence[PlacedFeature], job: Job
) -> Record:
    """Its mass is that of the net plate less its holes, and its cut mass has the allowances too."""
    side = port.flat.plate.side if part.id == port.flat.id else "starboard"
    own = [(each.feature, each.lines, side in each.cut) for each in fitted if side in each.feature.sides]
    area, centre = _net(port, [lines[0] for _, lines, cut in own if cut])
    cut_area, per_area = arcs.area(part.outline) - sum(map(arcs.area, part.holes)), part.thickness * job.steel_density
    size = np.ptp(arcs.sample_contour(part.outline, 1e-5), axis=0)
    allowances = {"lower": plan.lower_allowance, "upper": plan.upper_allowance}
    return {
        "fits_stock": bool((size <= np.add(job.room, FIT_TOLERANCE)).all()),
        "grade": part.grade,
        "mass": rounded(area * per_area, 3),
        "centre": rounded(centre * [1, -1 if side == "starboard" else 1, 1]),
        "cut_area": rounded(cut_area),
        "cut_mass": rounded(cut_area * per_area, 3),
        "cut_length": rounded(sum(map(arcs.perimeter, (part.outline, *part.holes)))),
        "weld_length": 0.0,
        "sheet": None,
        "edges": {name: asdict(edge) for name, edge in work.items() if edge != EdgeWork()},
        "holes": [feature.name for feature, _, cut in own if cut],
        "marks": [feature.name for feature, _, cut in own if not cut],
        "least_radius": rounded(plan.least_radius, 4),
        "heats": len(plan.heats),
        "seams": {
            name: {
                "allowance": rounded(allowance, 7),
                "heats": rounded(sum(getattr(heat, f"{name}_seam") for heat in plan.heats), 7),
            }
            for name, allowance in allowances.items()
        },
    }


def _net(port: Fields, holes: Sequence[Array]) -> tuple[float, Array]:
    """The flat area, which has the steel's true thickness, and where its centre comes to be on the ship."""
    areas, centres = port.areas, port.vertices[port.triangles].mean(axis=1)
    if holes:
        shapes = [shapely.polygons(hole) for hole in holes]
        middles = port.on_face(*port.places(shapely.get_coordinates(shapely.centroid(shapes))), 0)[0]
        areas, centres = np.append(areas, -shapely.area(shapes)), np.vstack([centres, middles])
    return float(areas.sum()), areas @ centres / areas.sum()


def add_joints(plates: Sequence[Record], joints: Sequence[Joint], overruns: Mapping[tuple[str, str], float]) -> Record:
    """Gives each plate its half of its welds, and returns the hull's figures."""
    shares: dict[str, float] = {}
    for joint in joints:
        for name in set(joint.plates):
            shares[name] = shares.get(name, 0.0) + joint.length / 2
    for plate in plates:
        # Twins share a name, and only the port half of a centre plate was measured.
        share = shares.get(plate["id"], shares.get(plate["id"].partition("-")[0], 0.0))
        plate["weld_length"] = rounded(2 * share if plate["side"] == CENTRE else share)
    faults = [" to ".join(joint.plates) for joint in joints if max(joint.mismatch, joint.gap) > CLOSED]
    faults += [f"the {edge} edge of {name}" for (name, edge), over in overruns.items() if over > CLOSED]
    fit_up = {
        "joints": len(joints),
        "mismatch": rounded(max([0.0, *(joint.mismatch for joint in joints), *overruns.values()]), 7),
        "gap": rounded(max([0.0, *(joint.gap for joint in joints)]), 7),
        "open": list(dict.fromkeys(faults)),
    }
    return {"weld_length": rounded(sum(plate["weld_length"] for plate in plates)), "fit_up": fit_up}


def add_nest(plates: Sequence[Record], nest: Nest) -> Record:
    """Gives each plate its sheet, and returns the nest's figures."""
    sheets = {placement.id: sheet.name for sheet in nest.sheets for placement in sheet.placements}
    for plate in plates:
        plate["sheet"], plate["fits_stock"] = sheets.get(plate["id"]), plate["id"] in sheets
    return {
        "utilisation": rounded(nest.utilisation),
        "unplaced": list(nest.unplaced),
        "sheets": [
            {
                "name": sheet.name,
                "thickness": sheet.thickness,
                "grade": sheet.grade,
                "size": list(sheet.size),
                "used_length": rounded(sheet.used_length),
                "utilisation": rounded(sheet.utilisation),
                "plates": [
                    {"id": own.id, "rotation": rounded(np.degrees(own.rotation), 9), "shift": rounded(own.shift, 7)}
                    for own in sheet.placements
                ],
            }
            for sheet in nest.sheets
        ],
    }


def materials(plates: Sequence[Record], job: Job) -> Record:
    """The totals, and a line for each thickness and grade. Scrap is known only from a nest."""
    kinds = sorted({(plate["thickness"], plate["grade"]) for plate in plates})
    lines = [
        {"thickness": kind[0], "grade": kind[1]}
        | _totals([plate for plate in plates if (plate["thickness"], plate["grade"]) == kind], job)
        for kind in kinds
    ]
    return {"total": _totals(plates, job), "lines": lines}


def _totals(plates: Sequence[Record], job: Job) -> Record:
    sums = {
        key: sum(plate[key] for plate in plates) for key in ("area", "mass", "cut_mass", "cut_length", "weld_length")
    }
    weights = [plate["mass" if sums["mass"] else "area"] for plate in plates]
    centre = np.average([plate["centre"] for plate in plates], axis=0, weights=weights) if plates else np.zeros(3)
    totals = {"plates": len(plates), **{key: rounded(value) for key, value in sums.items()}, "centre": rounded(centre)}
    if not (sheets := {plate["sheet"]: plate["thickness"] for plate in plates if plate["sheet"]}):
        return totals | dict.fromkeys(("sheets", "stock_mass", "scrap_mass", "utilisation"))
    placed, area = [plate for plate in plates if plate["sheet"]], job.stock[0] * job.stock[1]
    bought = area * sum(sheets.values()) * job.steel_density
    return totals | {
        "sheets": len(sheets),
        "stock_mass": rounded(bought, 3),
        "scrap_mass": rounded(bought - sum(plate["cut_mass"] for plate in placed), 3),
        "utilisation": rounded(sum(plate["cut_area"] for plate in placed) / area / len(sheets)),
    }
