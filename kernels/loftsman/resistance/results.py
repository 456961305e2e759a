"""What towing a hull at one speed gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored


@dataclass(frozen=True, eq=False)
class Resistance(Stored):
    """A bare hull at one speed in calm, deep water. SI units; points are in ship axes, with z the hull's own at rest.

    Each coefficient is a force over ½ ρ U² `wetted_area`. What a method does not give is None, or empty.

    Attributes:
        length: In the Froude and Reynolds numbers.
        wetted_area: At rest, of all hulls, without a transom.
        cw: From the pressure on the hull, with `cw_transom`; or Michell's, if that was the method.
        cw_transom: The part that is the still water's pressure which a transom has lost.
        cw_wave_cut, cw_michell: The other two estimates.
        cf: By the ITTC 1957 line.
        ct: `form_factor` × `cf` + `correlation` + `cw`.
        sinkage: Downward, at the middle of the waterline.
        trim: In radians, bow up.
        panels, hull_panels: The unknowns, and how many of them are on the hull.
        panels_per_wave: Along a transverse wave.
        transom_froude: U / √(g T), with T the transom's greatest depth.
        convergence: Rows of a number of panels and the `cw` that it gave.
        outlines: (hull_panels, 6, 3), to port, as the ship runs. A panel with fewer corners repeats its last.
        pressures: On each, over ½ ρ U², without the still water's.
        waves: The water's surface to port, as grids of (columns, strips, 3) points from ahead.
        profile: (n, 2): x from ahead, and the wave's height beside the outer side of the hull.
        warnings: Why this speed's figures may be wrong.
        notes: What was found and assumed.
    """

    froude: float
    speed: float
    reynolds: float
    length: float
    waterline: float
    wetted_area: float
    volume: float
    density: float
    viscosity: float
    form_factor: float
    correlation: float
    cw: float
    cw_transom: float
    cw_wave_cut: Optional[float]
    cw_michell: float
    cf: float
    ct: float
    wave_resistance: float
    viscous_resistance: float
    total_resistance: float
    effective_power: float
    sinkage: float
    trim: float
    panels: int
    hull_panels: int
    panels_per_wave: Optional[float]
    transom_froude: Optional[float]
    convergence: Array
    outlines: Array
    pressures: Array
    waves: tuple[Array, ...]
    profile: Array
    warnings: tuple[Caution, ...]
    notes: tuple[Note, ...]
