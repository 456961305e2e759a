"""The results of a plates job as plain data: what `--json` prints, and `plates.json` and `plates.csv` hold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

import loftsman
from loftsman._arrays import at_index
from loftsman._stored import SCHEMA
from loftsman.cases.job import Job
from loftsman.errors import LoftsmanError
from loftsman.geometry.hull import Hull
from loftsman.plates.flat_plate import LINES, FlatPlate
from loftsman.plates.straking.plating import Plating, SetAside
from loftsman_plugin.pipeline.records import Record, as_json, printable, records_csv

# A warning names no more parts than this.
_MOST_PARTS = 6
_COLUMNS = (
    *("id", "side", "shape", "area", "peak_strain", "peak_over_yield", "length", "width", "thickness"),
    *("aft", "fore", "fits_stock", "warnings", "hull", "pressed"),
)


def plate_record(flat: FlatPlate, job: Job, hull_name: str) -> Record:
    """Lengths are in metres, and strains are ratios."""
    lines = (flat.flat[:, 0], flat.geodesic_flat, flat.flat[:, -1])
    names, rows = flat._crossings()
    places = [at_index(points, own).round(6).tolist() for points, own in zip(lines, rows)]
    return {
        "id": flat.id,
        "side": flat.plate.side,
        "shape": flat.shape,
        "area": round(flat.area, 8),
        "peak_strain": round(flat.peak_strain, 9),
        "peak_over_yield": round(flat.peak_strain / job.yield_strain, 4),
        "pressed": flat.plate.pressed,
        "length": round(flat.size[0], 6),
        "width": round(flat.size[1], 6),
        "thickness": flat.thickness,
        "aft": round(float(flat.plate.points[..., 0].min()), 6),
        "fore": round(float(flat.plate.points[..., 0].max()), 6),
        "hull": hull_name,
        "coordinates": [
            {"at": name, **{_key(line): own[k] for line, own in zip(LINES, places)}} for k, name in enumerate(names)
        ],
        "bays": [
            {
                "line": _key(bay.line),
                "aft": bay.aft,
                "fore": bay.fore,
                "formed": round(bay.formed, 7),
                "flat": round(bay.flat, 7),
                "strain": round(bay.strain, 8) + 0.0,
                "over_yield": round(bay.strain / job.yield_strain, 4) + 0.0,
            }
            for bay in flat.bays
        ],
    }


def hull_record(
    hull: Hull | None, plating: Plating, plates: Sequence[Record], file: Path, name: str, job: Job
) -> Record:
    """Single plates have no hull. Bars and rudders are no part of the shell's area, but castings are."""
    not_shell = sum(part.mesh.area for part in plating.set_aside if part.kind != "casting")
    frames = hull._marked_frames if hull else ()
    return {
        "name": name,
        "file": printable(file),
        "settings": job.model_dump(mode="json"),
        "area": round(hull.area - not_shell if hull else sum(plate["area"] for plate in plates), 6),
        "deviation": round(hull.deviation if hull else 0.0, 7),
        "frames": [{"name": frame.name, "x": frame.x, "deviation": round(frame.deviation, 7)} for frame in frames],
        "notes": [*(hull.notes if hull else ()), *plating.notes],
        "warnings": [*(hull.warnings if hull else ()), *plating.warnings, *_set_aside(plating)],
    }


def _set_aside(plating: Plating) -> list[str]:
    named = "; ".join(str(part) for part in plating.set_aside[:_MOST_PARTS])
    more = f"; and {len(plating.set_aside) - _MOST_PARTS} more" if len(plating.set_aside) > _MOST_PARTS else ""
    return (
        [f"These parts of the shell are not made of plate, and have no cutting files: {named}{more}."] if named else []
    )


def part_file(part: SetAside) -> str:
    return f"castings/{part.id}.obj"


def part_record(part: SetAside, hull_name: str) -> Record:
    return {
        "id": part.id,
        "kind": part.kind,
        "side": part.side,
        "area": round(part.mesh.area, 6),
        "centre": (part.middle.round(4) + 0.0).tolist(),
        "size": np.ptp(part.mesh.vertices, axis=0).round(4).tolist(),
        "file": part_file(part),
        "hull": hull_name,
    }


def failure_record(error: LoftsmanError, hull_name: str | None = None, plate: str | None = None) -> Record:
    return {"hull": hull_name, "plate": plate, "message": printable(error)}


def result(
    hulls: Iterable[Record] = (),
    plates: Iterable[Record] = (),
    failures: Iterable[Record] = (),
    parts: Sequence[Record] = (),
) -> Record:
    """`parts` are those that are not made of plate."""
    tables = {"hulls": list(hulls), "plates": list(plates), "failures": list(failures)}
    tables["castings"] = [part for part in parts if part["kind"] == "casting"]
    tables["appendages"] = [part for part in parts if part["kind"] != "casting"]
    return {"schema": SCHEMA, "loftsman": loftsman.__version__, **tables}


def merged(results: Sequence[Record]) -> Record:
    hulls, plates, failures, castings, appendages = (
        [row for part in results for row in part[table]]
        for table in ("hulls", "plates", "failures", "castings", "appendages")
    )
    return result(hulls, plates, failures, castings + appendages)


def write_tables(folder: Path, record: Record) -> None:
    (folder / "plates.csv").write_bytes(records_csv(record["plates"], _COLUMNS))
    (folder / "plates.json").write_text(as_json(record), "utf-8")


def _key(line: str) -> str:
    return line.replace(" ", "_")
