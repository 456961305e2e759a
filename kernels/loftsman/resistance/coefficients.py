"""From a flow to a ship's figures: coefficients, friction, forces and power, in its own axes and units."""

from __future__ import annotations

from dataclasses import replace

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

# The friction line is infinite at a Reynolds number of 100, and means nothing near it.
_LEAST_REYNOLDS = 1e3


def ittc57(reynolds: float) -> float:
    """The friction coefficient by the ITTC's model-ship correlation line of 1957."""
    if reynolds < _LEAST_REYNOLDS:
        raise InputError(f"the Reynolds number is only {reynolds:.0f}", "Check the speed and the hull's units")
    return float(0.075 / (np.log10(reynolds) - 2) ** 2)


class Coefficients:
    """Makes each speed's `Resistance` for one ship. What does not depend on the speed is worked out once."""

    def __init__(self, ship: Ship, settings: ResistanceSettings) -> None:
        self._ship = ship
        self._settings = settings
        self._michell = Michell(ship.at_rest)
        self._half_area = ship.at_rest.area / 2
        self._volume = float(ship.at_rest.buoyancy()[0][0]) * ship.unit**3
        self._notes = cautions.notes(ship, settings)

    def by_michell(self, froude: float) -> Resistance:
        result = self._common_figures(froude, self._ship.at_rest, None)
        return replace(result, warnings=(*cautions.on_ship(self._ship, result), *cautions.on_michell(self._ship)))

    def by_dawson(self, froude: float, run: Run, convergence: Array) -> Resistance:
        """The result of a solved flow. `convergence` has rows of a number of panels and the drag that it gave."""
        ship, layout = self._ship, run.layout
        heights = layout.by_block(run.flow.heights)
        grids = [np.dstack([block.points, z]) for block, z in zip(layout.blocks, heights)]
        waves = tuple(map(ship.in_ship_axes, grids))
        result = replace(
            self._common_figures(froude, run.wetted, run.drag),
            cw_wave_cut=wave_cut(layout, run.flow.heights, run.flow.gravity) / self._half_area,
            sinkage=float(run.attitude[0]) * ship.unit,
            trim=float(run.attitude[1]),
            panels=len(layout),
            hull_panels=len(layout.hull),
            panels_per_wave=wavelength(ship.flow_froude(froude)) / layout.step,
            convergence=convergence / [1, self._half_area],
            # The mirror in x turned the panels over.
            outlines=ship.in_ship_axes(_turn_over(layout.hull.corners)),
            pressures=run.pressures,
            waves=waves,
            # The outer block's first strip runs beside the hull.
            profile=waves[-1][:, 0, ::2] - [0, ship.origin[2]],
        )
        return replace(result, warnings=(*cautions.on_ship(ship, result), *cautions.on_run(run, result)))

    def _common_figures(self, froude: float, wetted: Wetted, drag: float | None) -> Resistance:
        """A result with no panels, waves or warnings. Without a `drag`, its Cw is Michell's."""
        ship, settings = self._ship, self._settings
        gravity = ship.flow_froude(froude) ** -2
        speed = froude * float(np.sqrt(GRAVITY * ship.length))
        area = ship.at_rest.area * ship.unit**2
        reynolds = speed * ship.length / settings.viscosity
        michell = (self._michell.resistance(gravity) + transom_drag(ship.at_rest.transom, gravity)) / self._half_area
        cw = michell if drag is None else drag / self._half_area
        cf = ittc57(reynolds)
        ct = settings.form_factor * cf + settings.correlation + cw
        # In newtons, for a coefficient of 1.
        force = settings.density * speed**2 * area / 2
        transom_depth = -wetted.transom.corners[..., 2].min(initial=0)
        return Resistance(
            density=settings.density,
            viscosity=settings.viscosity,
            form_factor=settings.form_factor,
            correlation=settings.correlation,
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
            transom_froude=float((gravity * transom_depth) ** -0.5) if transom_depth else None,
            convergence=np.empty((0, 2)),
            outlines=np.empty((0, CORNERS, 3)),
            pressures=np.empty(0),
            waves=(),
            profile=np.empty((0, 2)),
            warnings=(),
            notes=self._notes,
        )


def _turn_over(outlines: Array) -> Array:
    """Each outline the other way round, with its repeated corners still last."""
    last_corner = (outlines != outlines[:, -1:]).any(axis=2).sum(axis=1)
    return np.take_along_axis(outlines, np.maximum(last_corner[:, None] - np.arange(CORNERS), 0)[..., None], axis=1)
