"""What is known of a hull at one waterline."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._stored import Stored


@dataclass(frozen=True, eq=False)
class Hydrostatics(Stored):
    """A hull upright and on an even keel, as `float_upright` gives it.

    What has no meaning at this waterline, such as the centre of flotation of a hull under water, is None.

    Attributes:
        waterline: The water's z, in metres.
        draft: The water's height above the hull's baseline, in metres.
        density: Of the water, in kg/m³.
        volume: Of the bare hull under water, to the surface that was read, in m³.
        displacement: The mass of that volume of water, in kilograms.
        lcb, tcb: The ship's x and y of the centre of buoyancy, in metres.
        kb: Its height above the baseline, in metres.
        wetted_area: All that is under water, with any transom or end that was added to close the hull, in m².
        wetted_closure_area: The part of `wetted_area` that is not shell: decks, and what was added. In m².
        waterplane_area: In m².
        lcf: The ship's x of the waterplane's centre, in metres.
        bm, bml: The transverse and longitudinal metacentres above the centre of buoyancy, in metres.
        km, kml: The same above the baseline, in metres.
        tpc: Tonnes to sink the hull by one centimetre.
        mct: Tonne metres to trim it by one centimetre over `length`, with `bml` standing for GM_L.
        waterline_length, waterline_beam: The waterplane's extent, over all the hulls of a multihull, in metres.
        length: The length in `mct` and the coefficients, in metres: as given, or else `waterline_length`.
        section_area: The greatest immersed area of a section, in m².
        cb: volume / (length × waterline_beam × draft).
        cp: volume / (length × section_area).
        cm: section_area / (waterline_beam × draft).
        cwp: waterplane_area / (length × waterline_beam).
        stations: Even steps of x along the immersed body, in metres.
        sectional_areas: The immersed area of the section at each station, in m².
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
