"""A hull's file to her RAOs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.cases.hull_source import HullFile
from loftsman.cases.number_lists import numbers
from loftsman.errors import InputError, failing_clearly, located
from loftsman.formats.transport.cache import DiskCache
from loftsman.formats.transport.tables import read_decay
from loftsman.hydrostatics.body import Body
from loftsman.stability.axes import axes_cautions
from loftsman.transport.motions.results import Motions
from loftsman.transport.motions.solving import Seaway, motions_of
from loftsman.transport.waves import KNOT, MOTIONS
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import check_folder, publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, table_csv
from loftsman_plugin.pipeline.water import water_density, water_height

# Metres for surge, sway and heave, and degrees for the turns.
SHOWN = np.repeat([1, 180 / np.pi], 3)[:, None, None]


def seaway_of(typed: Mapping[str, str | None]) -> Seaway:
    """From the options as they were typed."""
    height, level = water_height(typed["waterline"], typed["draft"])
    given: dict[str, Any] = {height: level, "density": water_density(typed["density"])}
    given |= {name: typed[name] for name in ("panels", "roll_damping", "wave_height") if typed[name] is not None}
    lists = {
        name: numbers(text.strip(" ()[]"), f"--{name}")
        for name in ("cog", "radii", "omega", "heading", "knots")
        if (text := typed[name]) is not None
    }
    if len(lists.get("cog", ())) != 3:
        raise InputError("the centre of gravity is needed", "Give it as --cog X,Y,Z in metres")
    if len(lists.get("radii", "xyz")) != 3:
        raise InputError("three radii of gyration are needed", "Give them as --radii KX,KY,KZ in metres")
    if len(knots := lists.pop("knots", [0.0])) != 1 or not 0 <= knots[0] <= 100:
        raise InputError(f"--knots cannot be {typed['knots']!r:.80}", "Give one speed, from 0 to 100")
    if "heading" in lists:
        if max(map(abs, lists["heading"])) > 360 or len(lists["heading"]) > 73:
            raise InputError(f"--heading cannot be {typed['heading']!r:.80}", "Give up to 73, from -360 to 360 degrees")
        lists["heading"] = np.radians(lists["heading"]).tolist()
    return checked(Seaway, **given, **lists, speed=KNOT * knots[0])


def run_motions(
    source: HullFile, given: Seaway, decay_file: Path | None, cached: bool, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    if decay_file and given.roll_damping is not None:
        raise InputError("--roll-decay and --roll-damping are both given", "Give one")
    if out:
        check_folder(out, "motions")
    decay, hull = read_decay(decay_file) if decay_file else None, source.read()
    with located(source.path), failing_clearly(""):
        found = motions_of(Body.of(hull), given, decay, DiskCache() if cached else None, progress)
    result = hull_result(
        source,
        hull,
        clean_values(motions_record(found)),
        [*axes_cautions(hull), *found.warnings],
        found.notes,
    )
    if out is None:
        return result, []
    from loftsman_plugin.report.transport.pages import motions_report

    files = {"motions.json": as_json(result).encode(), "rao.csv": table_csv(rao_rows(result))}
    return result, publish(out, "motions", files | {"report.html": motions_report(result).encode()}, source.inputs)


def motions_record(found: Motions) -> Record:
    return {
        "waterline": found.waterline,
        "displacement": found.displacement / 1e3,
        "cog": found.cog,
        "radii": found.radii,
        "gm": found.gm,
        "knots": found.speed / KNOT,
        "panels": found.panels,
        "roll_damping": found.roll_damping,
        "omega": found.omega,
        "heading": np.degrees(found.heading),
        "encounter": found.encounter,
        "rao": dict(zip(MOTIONS, found.amplitude * SHOWN)),
        "phase": dict(zip(MOTIONS, np.degrees(found.phase))),
    }


def rao_rows(record: Record) -> Iterator[list[Any]]:
    """In the layout that a case's `raos` are read in."""
    yield ["heading", "omega", *(name + suffix for name in MOTIONS for suffix in ("", "_phase"))]
    for row, heading in enumerate(record["heading"]):
        for column, omega in enumerate(record["omega"]):
            yield [heading, omega, *(record[part][name][row][column] for name in MOTIONS for part in ("rao", "phase"))]
