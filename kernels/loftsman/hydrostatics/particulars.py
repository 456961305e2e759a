"""What is known of a hull at one waterline."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._stored import Stored


@dataclass(frozen=True, eq=False)
class Hydrostatics(Stored):
    """A hull upright and on an even keel. In metres and kilograms, but for the trade's `tpc` and `mct`.

    What has no meaning at this waterline, such as the centre of flotation of a hull under water, is None.

    Attributes:
        waterline: The water's z.
        draft: The water's height above the hull's baseline.
        density: Of the water, in kg/m³.
        volume, displacement: Of the bare hull, to the surface that was read.
        lcb, tcb: The ship's x and y of the centre of buoyancy.
        kb: Its height above the baseline.
        wetted_area: All that is under water, with any transom or end that was added to close the hull.
        wetted_closure_area: The part of `wetted_area` that is not shell: decks, and what was added.
        waterplane_area, lcf: The waterplane's area, and the ship's x of its centre.
        bm, bml: The transverse and longitudinal metacentres above the centre of buoyancy.
        km, kml: The same above the baseline.
        tpc: Tonnes to sink the hull by one centimetre.
        mct: Tonne metres to trim it by one centimetre over `length`, with `bml` standing for GM_L.
        waterline_length, waterline_beam: The waterplane's extent, over all the hulls of a multihull.
        length: The length in `mct` and the coefficients: as given, or else `waterline_length`.
        section_area: The greatest immersed area of a section.
        cb: volume / (length × waterline_beam × draft).
        cp: volume / (length × section_area).
        cm: section_area / (waterline_beam × draft).
        cwp: waterplane_area / (length × waterline_beam).
        stations, sectional_areas: The sectional area curve, at even steps of x along the immersed body.
        warnings: Why these figures may not hold. The hull has warnings of its own.
    """

    waterline: float
    draft: float
    density: float
    volume: float
    displacement: float
    lcb: float
    tcb: float
    kb: float
    wetted_area: float
    wetted_closure_area: float
    waterplane_area: float
    lcf: Optional[float]
    bm: float
    bml: float
    km: float
    kml: float
    tpc: float
    mct: Optional[float]
    waterline_length: float
    waterline_beam: float
    length: Optional[float]
    section_area: float
    cb: Optional[float]
    cp: Optional[float]
    cm: Optional[float]
    cwp: Optional[float]
    stations: Array
    sectional_areas: Array
    warnings: tuple[Caution, ...]
