"""The results of a plates job as plain data: what `--json` prints, and `plates.json` and `plates.csv` hold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

import loftsman
from loftsman._stored import SCHEMA
from loftsman.cases.plates import Failure
from loftsman.cases.plates_result import ShellPlates
from loftsman.errors import LoftsmanError
from loftsman.plates.flat_plate import LINES, Bay
from loftsman.plates.straking.plating import SetAside
from loftsman.plates.yard.fabrication import MadePlate
from loftsman_plugin.pipeline.plates.order import Order
from loftsman_plugin.pipeline.plates.yard_records import fit_up_record, materials_record, nest_record, round_off
from loftsman_plugin.pipeline.records import Record, as_json, printable, records_csv

_TABLES = ("hulls", "plates", "failures", "castings", "appendages")
_COLUMNS = (
    *("id", "side", "shape", "area", "peak_strain", "peak_over_yield", "length", "width", "thickness"),
    *("aft", "fore", "fits_stock", "warnings", "hull", "pressed"),
)


def plate_record(plate: MadePlate, yield_strain: float, hull_name: str) -> Record:
    """Lengths are in metres, and strains are ratios. `shell_result` adds what only the whole hull can tell."""
    flat, plan = plate.flat, plate.plan
    x = flat.plate.points[..., 0]
    lower_shrinkage, upper_shrinkage = plate.seam_shrinkage
    return {
        "id": plate.id,
        "side": plate.side,
        "shape": flat.shape,
        "area": round(plate.area, 8),
        "peak_strain": round(flat.peak_strain, 9),
        "peak_over_yield": round(plate.peak_over_yield, 4),
        "pressed": flat.plate.pressed,
        "length": round(flat.size[0], 6),
        "width": round(flat.size[1], 6),
        "thickness": plate.thickness,
        "aft": round(float(x.min()), 6),
        "fore": round(float(x.max()), 6),
        "hull": hull_name,
        "coordinates": [
            {"at": name, **dict(zip(map(_line_key, LINES), points.round(6).tolist()))}
            for name, points in plate.coordinates
        ],
        "bays": [_bay_record(bay, yield_strain) for bay in flat.bays],
        "warnings": list(plate.warnings),
        "fits_stock": plate.fits_stock,
        "grade": plate.grade,
        "mass": round_off(plate.mass, 3),
        "centre": round_off(plate.centre),
        "cut_area": round_off(plate.cut_area),
        "cut_mass": round_off(plate.cut_mass, 3),
        "cut_length": round_off(plate.cut_length),
        "weld_length": round_off(plate.weld_length),
        "sheet": plate.sheet,
        "edges": {name: asdict(work) for name, work in plate.edges.items()},
        "holes": list(plate.holes),
        "marks": list(plate.marks),
        "least_radius": round_off(plan.least_radius, 4),
        "heats": len(plan.heats),
        "seams": {
            "lower": {"allowance": round_off(plan.lower_allowance, 7), "heats": round_off(lower_shrinkage, 7)},
            "upper": {"allowance": round_off(plan.upper_allowance, 7), "heats": round_off(upper_shrinkage, 7)},
        },
    }


def _bay_record(bay: Bay, yield_strain: float) -> Record:
    # Adding zero turns -0.0 into 0.0.
    return {
        "line": _line_key(bay.line),
        "aft": bay.aft,
        "fore": bay.fore,
        "formed": round(bay.formed, 7),
        "flat": round(bay.flat, 7),
        "strain": round(bay.strain, 8) + 0.0,
        "over_yield": round(bay.strain / yield_strain, 4) + 0.0,
    }


def _line_key(line: str) -> str:
    return line.replace(" ", "_")


def shell_result(plated: ShellPlates, records: Sequence[Record], order: Order) -> Record:
    """One hull's JSON, from its result and the `plate_record` that a worker made of each plate.

    A record tells that a plate is too large by `fits_stock` alone, so it keeps the warnings that it has.
    """
    plates = [
        record | {"fits_stock": plate.fits_stock, "weld_length": round_off(plate.weld_length), "sheet": plate.sheet}
        for record, plate in zip(records, plated.plates)
    ]
    return result(
        hulls=[_hull_record(plated, plates, order)],
        plates=plates,
        failures=failure_records(plated.failures, order.name),
        castings=[_set_aside_record(part, order.name) for part in plated.castings],
        appendages=[_set_aside_record(part, order.name) for part in plated.appendages],
    )


def _hull_record(plated: ShellPlates, plates: Sequence[Record], order: Order) -> Record:
    """Single plates have no hull, and their area is the sum of the figures that are printed for them."""
    hull = plated.hull
    frames = hull._marked_frames if hull else ()
    materials = materials_record(plated.plates, plates, order.job)
    return {
        "name": order.name,
        "file": printable(order.file),
        "settings": order.job.model_dump(mode="json"),
        "area": round(plated.area if hull else sum(plate["area"] for plate in plates), 6),
        "deviation": round(hull.deviation if hull else 0.0, 7),
        "frames": [{"name": frame.name, "x": frame.x, "deviation": round(frame.deviation, 7)} for frame in frames],
        "notes": list(plated.notes),
        "warnings": list(plated.warnings),
        "weld_length": materials["total"]["weld_length"],
        "fit_up": fit_up_record(plated.fit_up),
        "nest": nest_record(plated.nest) if plated.nest else None,
        "materials": materials,
    }


def set_aside_file(part: SetAside) -> str:
    return f"castings/{part.id}.obj"


def _set_aside_record(part: SetAside, hull_name: str) -> Record:
    return {
        "id": part.id,
        "kind": part.kind,
        "side": part.side,
        "area": round(part.mesh.area, 6),
        "centre": round_off(part.middle, 4),
        "size": np.ptp(part.mesh.vertices, axis=0).round(4).tolist(),
        "file": set_aside_file(part),
        "hull": hull_name,
    }


def failure_record(error: LoftsmanError, hull_name: str | None = None, plate: str | None = None) -> Record:
    return {"hull": hull_name, "plate": plate, "message": printable(error)}


def failure_records(failures: Iterable[Failure], hull_name: str) -> list[Record]:
    return [failure_record(failure.error, hull_name, failure.plate) for failure in failures]


def result(
    hulls: Iterable[Record] = (),
    plates: Iterable[Record] = (),
    failures: Iterable[Record] = (),
    castings: Iterable[Record] = (),
    appendages: Iterable[Record] = (),
) -> Record:
    """The command's JSON, which has every table even if the run failed."""
    tables = dict(zip(_TABLES, map(list, (hulls, plates, failures, castings, appendages))))
    return {"schema": SCHEMA, "loftsman": loftsman.__version__, **tables}


def merge_results(results: Sequence[Record]) -> Record:
    """The JSON of a batch, from that of each hull."""
    return result(**{table: [row for hull in results for row in hull[table]] for table in _TABLES})


def write_tables(folder: Path, record: Record) -> None:
    (folder / "plates.csv").write_bytes(records_csv(record["plates"], _COLUMNS))
    (folder / "plates.json").write_text(as_json(record), "utf-8")
