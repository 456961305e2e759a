"""From a flow to a ship's figures: coefficients, friction, forces and power, in its own axes and units."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.resistance import cautions
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import wavelength
from loftsman.resistance.meshing.panels import CORNERS
from loftsman.resistance.meshing.transom import transom_drag
from loftsman.resistance.meshing.wetted import Wetted
from loftsman.resistance.michell import Michell
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import GRAVITY, ResistanceSettings
from loftsman.resistance.ship import Ship
from loftsman.resistance.wave_cut import wave_cut


def ittc57(reynolds: float) -> float:
    """The friction coefficient by the ITTC's model-ship correlation line of 1957."""
    if reynolds < 1e3:
        raise InputError(f"the Reynolds number is only {reynolds:.0f}", "Check the speed and the hull's units")
    return float(0.075 / (np.log10(reynolds) - 2) ** 2)


class Coefficients:
    def __init__(self, ship: Ship, given: ResistanceSettings) -> None:
        self._ship, self._given, self._michell = ship, given, Michell(ship.at_rest)
        self._half_area = ship.at_rest.area / 2
        self._volume = float(ship.at_rest.buoyancy()[0][0]) * ship.unit**3
        self._notes = cautions.notes(ship, given)

    def by_michell(self, froude: float) -> Resistance:
        result = self._result(froude, self._ship.at_rest, None)
        return replace(result, warnings=(*cautions.on_ship(self._ship, result), *cautions.on_michell(self._ship)))

    def by_dawson(self, froude: float, run: Run, convergence: Array) -> Resistance:
        ship, layout = self._ship, run.layout
        grids = [np.dstack([b.points, z]) for b, z in zip(layout.blocks, layout.by_block(run.flow.heights))]
        waves = tuple(map(ship.in_ship_axes, grids))
        result = replace(
            self._result(froude, run.wetted, run.drag),
            cw_wave_cut=wave_cut(layout, run.flow.heights, run.flow.gravity) / self._half_area,
            sinkage=float(run.attitude[0]) * ship.unit,
            trim=float(run.attitude[1]),
            panels=len(layout),
            hull_panels=len(layout.hull),
            panels_per_wave=wavelength(ship.own_froude(froude)) / layout.step,
            convergence=convergence / [1, self._half_area],
            # The mirror in x turned the panels over.
            outlines=ship.in_ship_axes(_reversed(layout.hull.corners)),
            pressures=run.pressures,
            waves=waves,
            profile=waves[-1][:, 0, ::2] - [0, ship.origin[2]],
        )
        return replace(result, warnings=(*cautions.on_ship(ship, result), *cautions.on_run(run, result)))

    def _result(self, froude: float, wetted: Wetted, drag: float | None) -> Resistance:
        ship, given = self._ship, self._given
        gravity = ship.own_froude(froude) ** -2
        speed, area = froude * float(np.sqrt(GRAVITY * ship.length)), ship.at_rest.area * ship.unit**2
        reynolds = speed * ship.length / given.viscosity
        michell = (self._michell.resistance(gravity) + transom_drag(ship.at_rest.transom, gravity)) / self._half_area
        cw, cf = michell if drag is None else drag / self._half_area, ittc57(reynolds)
        ct, force = given.form_factor * cf + given.correlation + cw, given.density * speed**2 * area / 2
        depth = -wetted.transom.corners[..., 2].min(initial=0)
        figures: dict[str, Any] = given.model_dump(include={"density", "viscosity", "form_factor", "correlation"})
        return Resistance(
            **figures,
            froude=froude,
            speed=speed,
            reynolds=reynolds,
            length=ship.length,
            waterline=float(ship.origin[2]),
            wetted_area=area,
            volume=self._volume,
            cw=cw,
            cw_transom=transom_drag(wetted.transom, gravity) / self._half_area,
            cw_wave_cut=None,
            cw_michell=michell,
            cf=cf,
            ct=ct,
            wave_resistance=cw * force,
            viscous_resistance=(ct - cw) * force,
            total_resistance=ct * force,
            effective_power=ct * force * speed,
            sinkage=0.0,
            trim=0.0,
            panels=0,
            hull_panels=0,
            panels_per_wave=None,
            transom_froude=float((gravity * depth) ** -0.5) if depth else None,
            convergence=np.empty((0, 2)),
            outlines=np.empty((0, CORNERS, 3)),
            pressures=np.empty(0),
            waves=(),
            profile=np.empty((0, 2)),
            warnings=(),
            notes=self._notes,
        )


def _reversed(outlines: Array) -> Array:
    """Each the other way round, with its repeated corners still last."""
    counts = (outlines != outlines[:, -1:]).any(axis=2).sum(axis=1)
    return np.take_along_axis(outlines, np.maximum(counts[:, None] - np.arange(CORNERS), 0)[..., None], axis=1)
