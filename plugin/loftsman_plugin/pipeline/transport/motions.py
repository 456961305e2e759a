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
from loftsman.transport.motions.results import Motions
from loftsman.transport.motions.solving import MotionSettings, hull_motions
from loftsman.transport.waves import KNOT, MOTIONS
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import check_folder, publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, table_csv
from loftsman_plugin.pipeline.water import water_density, water_height
from loftsman_plugin.report.transport.tables import RAO_SCALES

# The limits of --knots and --heading. So many headings are every 5° all round, and are the most that the library takes.
_MOST_KNOTS = 100
_MOST_HEADINGS = 73


def motion_settings(typed: Mapping[str, str | None]) -> MotionSettings:
    """From the options as they were typed. One that was not given is None."""
    height_name, height = water_height(typed["waterline"], typed["draft"])
    given: dict[str, Any] = {height_name: height, "density": water_density(typed["density"])}
    given |= {name: typed[name] for name in ("panels", "roll_damping", "wave_height") if typed[name] is not None}
    lists = {}
    for name in ("cog", "radii", "omega", "heading", "knots"):
        text = typed[name]
        if text is not None:
            lists[name] = numbers(text.strip(" ()[]"), f"--{name}")

    if len(lists.get("cog", ())) != 3:
        raise InputError("the centre of gravity is needed", "Give it as --cog X,Y,Z in metres")
    if "radii" in lists and len(lists["radii"]) != 3:
        raise InputError("three radii of gyration are needed", "Give them as --radii KX,KY,KZ in metres")
    knots = lists.pop("knots", [0.0])
    if len(knots) != 1 or not 0 <= knots[0] <= _MOST_KNOTS:
        raise InputError(f"--knots cannot be {typed['knots']!r:.80}", "Give one speed, from 0 to 100")
    if "heading" in lists:
        if max(map(abs, lists["heading"])) > 360 or len(lists["heading"]) > _MOST_HEADINGS:
            raise InputError(f"--heading cannot be {typed['heading']!r:.80}", "Give up to 73, from -360 to 360 degrees")
        lists["heading"] = np.radians(lists["heading"]).tolist()
    return checked(MotionSettings, **given, **lists, speed=KNOT * knots[0])


def run_motions(
    source: HullFile, given: MotionSettings, decay_file: Path | None, cached: bool, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    if decay_file and given.roll_damping is not None:
        raise InputError("--roll-decay and --roll-damping are both given", "Give one")
    if out:
        check_folder(out, "motions")
    decay = read_decay(decay_file) if decay_file else None
    hull = source.read()
    with located(source.path), failing_clearly(""):
        motions = hull_motions(hull, given, decay, DiskCache() if cached else None, progress)
    result = hull_result(source, hull, clean_values(_motions_record(motions)), motions.warnings, motions.notes)
    if out is None:
        return result, []
    from loftsman_plugin.report.transport.pages import motions_report

    files = {
        "motions.json": as_json(result).encode(),
        "rao.csv": table_csv(_rao_rows(result)),
        "report.html": motions_report(result).encode(),
    }
    return result, publish(out, "motions", files, source.inputs)


def _motions_record(motions: Motions) -> Record:
    """In tonnes, metres, degrees and knots."""
    return {
        "waterline": motions.waterline,
        "displacement": motions.displacement / 1e3,
        "cog": motions.cog,
        "radii": motions.radii,
        "gm": motions.gm,
        "knots": motions.speed / KNOT,
        "panels": motions.panels,
        "roll_damping": motions.roll_damping,
        "omega": motions.omega,
        "heading": np.degrees(motions.heading),
        "encounter": motions.encounter,
        "rao": dict(zip(MOTIONS, motions.amplitude * RAO_SCALES)),
        "phase": dict(zip(MOTIONS, np.degrees(motions.phase))),
    }


def _rao_rows(record: Record) -> Iterator[list[Any]]:
    """In the layout that a case's `raos` are read in."""
    yield ["heading", "omega", *(name + suffix for name in MOTIONS for suffix in ("", "_phase"))]
    for row, heading in enumerate(record["heading"]):
        for column, omega in enumerate(record["omega"]):
            yield [heading, omega, *(record[part][name][row][column] for name in MOTIONS for part in ("rao", "phase"))]
