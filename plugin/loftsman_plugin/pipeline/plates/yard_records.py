"""The yard's figures as plain data: the fit-up, the nest and the bill of materials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from loftsman.cases.job import Job
from loftsman.plates.nesting import Nest, Sheet
from loftsman.plates.yard.fabrication import MadePlate
from loftsman.plates.yard.fit_up import FitUp
from loftsman.plates.yard.materials import Totals, bill_of_materials
from loftsman_plugin.pipeline.records import Record

# The figures of a plate that the totals are made from. Its record has them by the same names.
_SUMMED = ("area", "mass", "centre", "cut_area", "cut_mass", "cut_length", "weld_length")


def round_off(value: Any, digits: int = 6) -> Any:
    """A number or an array as plain numbers, with no -0.0. None stays None."""
    return None if value is None else (np.round(value, digits) + 0.0).tolist()


def fit_up_record(fit_up: FitUp) -> Record:
    """The joints themselves are in joints.csv."""
    return {
        "joints": len(fit_up.joints),
        "mismatch": round_off(fit_up.mismatch, 7),
        "gap": round_off(fit_up.gap, 7),
        "open": list(fit_up.faults),
    }


def nest_record(nest: Nest) -> Record:
    """Lengths are in metres, and utilisations are ratios."""
    return {
        "utilisation": round_off(nest.utilisation),
        "unplaced": list(nest.unplaced),
        "sheets": [_sheet_record(sheet) for sheet in nest.sheets],
    }


def _sheet_record(sheet: Sheet) -> Record:
    """Its rotations are in degrees."""
    plates = [
        {"id": placed.id, "rotation": round_off(np.degrees(placed.rotation), 9), "shift": round_off(placed.shift, 7)}
        for placed in sheet.placements
    ]
    return {
        "name": sheet.name,
        "thickness": sheet.thickness,
        "grade": sheet.grade,
        "size": list(sheet.size),
        "used_length": round_off(sheet.used_length),
        "utilisation": round_off(sheet.utilisation),
        "plates": plates,
    }


def materials_record(plates: Sequence[MadePlate], records: Sequence[Record], job: Job) -> Record:
    """The bill is made from the rounded figures in the plates' `records`, so that its columns add up as printed."""
    as_printed = [replace(plate, **{key: record[key] for key in _SUMMED}) for plate, record in zip(plates, records)]
    bill = bill_of_materials(as_printed, job.stock, job.steel_density)
    lines = [
        {"thickness": thickness, "grade": grade, **_totals_record(totals)}
        for (thickness, grade), totals in bill.lines.items()
    ]
    return {"total": _totals_record(bill.total), "lines": lines}


def _totals_record(totals: Totals) -> Record:
    """Those from the nest are null if there is none."""
    return {
        "plates": totals.plates,
        "area": round_off(totals.area),
        "mass": round_off(totals.mass),
        "cut_mass": round_off(totals.cut_mass),
        "cut_length": round_off(totals.cut_length),
        "weld_length": round_off(totals.weld_length),
        "centre": round_off(totals.centre),
        "sheets": totals.sheets,
        "stock_mass": round_off(totals.stock_mass, 3),
        "scrap_mass": round_off(totals.scrap_mass, 3),
        "utilisation": round_off(totals.utilisation),
    }
