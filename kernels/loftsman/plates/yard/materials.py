"""The steel of a plate, and the bill of materials of a hull."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.plates.forming.fields import Fields

if TYPE_CHECKING:
    from loftsman.plates.yard.fabrication import MadePlate


@dataclass(frozen=True, eq=False)
class Totals:
    """The sums for some plates. The last four are None unless some of them are nested.

    Attributes:
        plates: How many there are.
        area: Their formed area, in m².
        mass: Of the net plates less their holes, in kg.
        centre: (3,) their centre of gravity in metres; or of area, if they have no thickness.
        cut_mass: As they are cut, with their allowances, in kg.
        cut_length: Round their outlines and holes, in metres.
        weld_length: Their share of the seams and butts, in metres.
        sheets: How many sheets of stock they are on.
        stock_mass: Of those sheets, in kg.
        scrap_mass: What is left of the sheets, remnants included, in kg.
        utilisation: The share of the sheets' area that becomes plates.
    """

    plates: int
    area: float
    mass: float
    centre: Array
    cut_mass: float
    cut_length: float
    weld_length: float
    sheets: int | None = None
    stock_mass: float | None = None
    scrap_mass: float | None = None
    utilisation: float | None = None


@dataclass(frozen=True, eq=False)
class Materials:
    """The bill of materials, for both sides of the ship.

    Attributes:
        total: For all the plates.
        lines: For each kind of steel, by its thickness in metres and its grade, from the thinnest.
    """

    total: Totals
    lines: dict[tuple[float, str], Totals]


def net_area_and_centre(port: Fields, holes: Sequence[Array]) -> tuple[float, Array]:
    """A port plate's area less its (n, 2) holes, and where the centre of that comes to be on the ship.

    It is the flat area, as it is the flat plate that has the steel's true thickness.
    """
    areas = port.areas
    centres = port.vertices[port.triangles].mean(axis=1)
    if holes:
        shapes = [shapely.polygons(hole) for hole in holes]
        flat_centres = shapely.get_coordinates(shapely.centroid(shapes))
        hole_centres, _ = port.on_face(*port.places(flat_centres), 0)
        areas = np.append(areas, -shapely.area(shapes))
        centres = np.vstack([centres, hole_centres])
    return float(areas.sum()), areas @ centres / areas.sum()


def bill_of_materials(plates: Sequence[MadePlate], stock: tuple[float, float], density: float) -> Materials:
    """`stock` is a sheet's length and width in metres, and `density` the steel's in kg/m³."""
    lines = {}
    for steel in sorted({(plate.thickness, plate.grade) for plate in plates}):
        of_this_steel = [plate for plate in plates if (plate.thickness, plate.grade) == steel]
        lines[steel] = _totals(of_this_steel, stock, density)
    return Materials(_totals(plates, stock, density), lines)


def _totals(plates: Sequence[MadePlate], stock: tuple[float, float], density: float) -> Totals:
    """Scrap is known only from a nest."""
    mass = sum(plate.mass for plate in plates)
    weights = [plate.mass if mass else plate.area for plate in plates]
    totals = Totals(
        plates=len(plates),
        area=sum(plate.area for plate in plates),
        mass=mass,
        centre=np.average([plate.centre for plate in plates], axis=0, weights=weights) if plates else np.zeros(3),
        cut_mass=sum(plate.cut_mass for plate in plates),
        cut_length=sum(plate.cut_length for plate in plates),
        weld_length=sum(plate.weld_length for plate in plates),
    )
    nested = [plate for plate in plates if plate.sheet]
    if not nested:
        return totals
    sheet_thicknesses = {plate.sheet: plate.thickness for plate in nested}
    sheet_area = stock[0] * stock[1]
    stock_mass = sheet_area * sum(sheet_thicknesses.values()) * density
    return replace(
        totals,
        sheets=len(sheet_thicknesses),
        stock_mass=stock_mass,
        scrap_mass=stock_mass - sum(plate.cut_mass for plate in nested),
        utilisation=sum(plate.cut_area for plate in nested) / sheet_area / len(sheet_thicknesses),
    )
