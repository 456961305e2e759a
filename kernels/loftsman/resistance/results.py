"""What towing a hull at one speed gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Optional

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored


@dataclass(frozen=True, eq=False)
class Resistance(Stored):
    """A bare hull at one speed in calm, deep water. SI units; points are in ship axes, with z the hull's own at rest.

    Each coefficient is a force over ½ ρ U² `wetted_area`. What a method does not give is None, or empty.

    Attributes:
        froude, reynolds: The Froude and Reynolds numbers, on `length`.
        speed: In m/s.
        length: In metres.
        waterline: The still water's z, in metres.
        wetted_area: In m², at rest, of all hulls, without a transom.
        volume: In m³, displaced at rest by all hulls.
        density, viscosity: The water's, in kg/m³ and m²/s.
        form_factor: 1 + k, which multiplies the friction.
        correlation: The allowance that is added to the total coefficient.
        cw: The wave resistance coefficient, with `cw_transom` in it. It is from the pressure on the hull; or it is
            Michell's, if that was the method.
        cw_transom: The part that is the still water's pressure which a transom has lost.
        cw_wave_cut, cw_michell: The other two estimates of it: from the waves astern, and by thin-ship theory.
        cf: The friction coefficient, by the ITTC 1957 line.
        ct: The total coefficient: `form_factor` × `cf` + `correlation` + `cw`.
        wave_resistance, viscous_resistance, total_resistance: In newtons. The viscous part has the allowance in it.
        effective_power: The total resistance times the speed, in watts.
        sinkage: In metres downward, at the middle of the waterline.
        trim: In radians, bow up.
        panels, hull_panels: The unknowns, and how many of them are on the hull.
        panels_per_wave: The water's panels in the length of a transverse wave.
        transom_froude: U / √(g T), with T the transom's greatest depth.
        convergence: Rows of a number of panels and the `cw` that it gave.
        outlines: (hull_panels, 6, 3): the corners of the hull's panels to port, in metres, as the ship runs. A panel
            with fewer corners repeats its last.
        pressures: On each panel, over ½ ρ U², without the still water's.
        waves: The water's surface to port, as grids of (columns, strips, 3) points from ahead, in metres.
        profile: (n, 2): x from ahead, and the wave's height beside the outer side of the hull, in metres.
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

    def to_compas(self) -> tuple[Any, Any]:
        """The wave surface and the wetted hull, as two compas meshes of both sides, in metres and ship axes.

        The hull is its panels, up to the still water and without a transom. They share no vertices. Each vertex of the
        water has its `height` over the still water as an attribute, and each of the hull has its panel's `cp`.

        Michell's method has no waves and no panels, so it gives two empty meshes.
        """
        from compas.datastructures import Mesh as CompasMesh

        from loftsman.resistance.result_meshes import hull_mesh, water_mesh

        if not self.waves:
            return CompasMesh(), CompasMesh()
        water = water_mesh(self.waves).to_compas()
        for vertex in water.vertices():
            water.vertex_attribute(vertex, "height", water.vertex_attribute(vertex, "z") - self.waterline)
        panels, pressures = hull_mesh(self.outlines, self.pressures)
        hull = panels.to_compas()
        for vertex, pressure in enumerate(pressures.tolist()):
            hull.vertex_attribute(vertex, "cp", pressure)
        return water, hull
