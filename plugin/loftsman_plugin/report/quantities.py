"""The names and units of figures, and their layout as text, for the terminal and the reports alike."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from loftsman_plugin.report.text_table import text_table


class Quantity(NamedTuple):
    """How a figure is headed. `short` is for a narrow column."""

    name: str
    unit: str = ""
    short: str = ""


HYDROSTATICS = {
    "draft": Quantity("Draught", "m"),
    "waterline": Quantity("Waterline, z", "m"),
    "density": Quantity("Water's density", "kg/m³"),
    "volume": Quantity("Volume", "m³"),
    "displacement": Quantity("Displacement", "t", "Displ."),
    "wetted_area": Quantity("Wetted area", "m²", "Wetted"),
    "wetted_closure_area": Quantity("Of which decks and added ends", "m²", "Closure"),
    "waterplane_area": Quantity("Waterplane area", "m²", "Waterplane"),
    "section_area": Quantity("Greatest sectional area", "m²", "Section"),
    "lcb": Quantity("Centre of buoyancy, LCB", "m", "LCB"),
    "lcf": Quantity("Centre of flotation, LCF", "m", "LCF"),
    "kb": Quantity("Centre of buoyancy, KB", "m", "KB"),
    "km": Quantity("Transverse metacentre, KM", "m", "KM"),
    "kml": Quantity("Longitudinal metacentre, KML", "m", "KML"),
    "tpc": Quantity("To sink 1 cm, TPC", "t", "TPC"),
    "mct": Quantity("To trim 1 cm, MCT", "t·m", "MCT"),
    "waterline_length": Quantity("Waterline length", "m", "Lwl"),
    "waterline_beam": Quantity("Waterline beam", "m", "Bwl"),
    "length": Quantity("Length in MCT and the coefficients", "m", "L"),
    "cb": Quantity("Block coefficient, Cb", "", "Cb"),
    "cp": Quantity("Prismatic coefficient, Cp", "", "Cp"),
    "cm": Quantity("Section coefficient, Cm", "", "Cm"),
    "cwp": Quantity("Waterplane coefficient, Cwp", "", "Cwp"),
}
PARTICULARS = {
    "length": Quantity("Length overall", "m"),
    "beam": Quantity("Beam overall", "m"),
    "depth": Quantity("Depth overall", "m"),
    "aft": Quantity("Aft end, x", "m"),
    "fore": Quantity("Fore end, x", "m"),
    "bottom": Quantity("Lowest point, z", "m"),
    "top": Quantity("Highest point, z", "m"),
    "baseline": Quantity("Baseline, z", "m"),
    "open_edge": Quantity("Lowest open edge, z", "m"),
    "shell_area": Quantity("Shell, both sides", "m²"),
    "closure_area": Quantity("Decks, and added to close it", "m²"),
    "enclosed_volume": Quantity("Volume enclosed", "m³"),
    "frames": Quantity("Frames"),
    "seams": Quantity("Seams"),
    "butts": Quantity("Butts"),
    "triangles": Quantity("Triangles in the shell"),
}
# The fewest and the most decimals in each unit.
_DECIMALS = {
    "m": (3, 4),
    "": (4, 4),
    "kn": (2, 2),
    "m/s": (3, 3),
    "mm": (1, 2),
    "deg": (3, 3),
    "%": (1, 1),
    "1e-3": (3, 5),
}


def columns(quantities: Mapping[str, Quantity], rows: Sequence[Mapping[str, Any]]) -> list[tuple[Quantity, list[str]]]:
    """Each quantity's value in each row, as text. A quantity may come more than once."""
    return [(quantity, _texts([row[key] for row in rows], quantity.unit)) for key, quantity in quantities.items()]


def cells(quantities: Mapping[str, Quantity], rows: Sequence[Mapping[str, Any]]) -> dict[Quantity, list[str]]:
    return dict(columns(quantities, rows))


def listing(quantities: Mapping[str, Quantity], row: Mapping[str, Any]) -> Iterator[str]:
    width = max(len(quantity.name) for quantity in quantities.values())
    for quantity, (text,) in cells(quantities, [row]).items():
        unit = "" if text == "-" else quantity.unit
        yield f"  {quantity.name:<{width}} {text:>12} {unit}".rstrip()


def table(quantities: Mapping[str, Quantity], rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    headed = [[each.short or each.name, each.unit, *texts] for each, texts in columns(quantities, rows)]
    return text_table(list(zip(*headed)), left=(), gap=2)


def _texts(values: Sequence[Any], unit: str) -> list[str]:
    """Five figures in the largest, so that a model reads as well as a ship; lengths to the millimetre or better."""
    largest = max((abs(value) for value in values if value), default=1)
    digits = 4 - math.floor(math.log10(largest))
    fewest, most = _DECIMALS.get(unit, (1, 8))
    digits = 0 if all(isinstance(value, int) for value in values) else min(max(digits, fewest), most)
    return ["-" if value is None else f"{round(value, digits) + 0.0:.{digits}f}" for value in values]
