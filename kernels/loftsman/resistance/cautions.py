"""Why a resistance figure may be wrong, and what was assumed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._arrays import length
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import FEWEST_A_WAVE
from loftsman.resistance.meshing.transom import DRY_FROUDE
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.ship import Ship

_PLANING, _TURBULENT = 0.8, 3e5
# Estimates disagree if one is under this share of the other, and they differ by this share of the total resistance.
_AGREED, _MATTERS = 0.6, 0.05
_CONVERGED = 0.05
# A pressure coefficient; a depth over the stagnation head, and a share of the wetted area.
_SHARPEST, _SHALLOW, _AWASH = -4.0, 0.1, 5e-4
_MOST_TRIM = np.radians(4)


def notes(ship: Ship, given: ResistanceSettings) -> tuple[str, ...]:
    wetted, found = ship.at_rest, []
    if not wetted.lobes:
        found.append("The body is wholly under water.")
    elif (hulls := sum(2 - lobe.central for lobe in wetted.lobes)) > 1:
        found.append(f"{hulls} hulls side by side. The figures are for them all, and no hull carries a side force.")
    if len(wetted.transom):
        area = 2 * float(wetted.transom.areas.sum()) * ship.unit**2
        depth = -wetted.transom.corners[..., 2].min() * ship.unit
        found.append(f"A transom of {area:.3g} m² is {depth:.3g} m deep at rest. It is no part of the wetted area.")
    if given.form_factor == 1:
        found.append("The form factor is 1, so friction is a flat plate's. A ship's is 1.05 to 1.4 times that.")
    return tuple(found)


def on_ship(ship: Ship, result: Resistance) -> Iterator[str]:
    yield from ship.warnings
    if _is_wet(result):
        yield (
            f"The transom would be wet, as its Froude number is under {DRY_FROUDE:.1f}."
            " Its drag, and the waves from it, are only estimates."
        )
    if result.froude > _PLANING and ship.at_rest.lobes:
        yield f"Over a Froude number of {_PLANING:g} lift and spray matter, and the method has neither."
    if result.reynolds < _TURBULENT:
        yield "The flow may be laminar at this Reynolds number, and the friction line is for turbulent flow."


def on_michell(ship: Ship) -> Iterator[str]:
    beam = max((lobe.width * (1 + lobe.central) for lobe in ship.at_rest.lobes), default=2 * ship.at_rest.half_beam)
    if beam > 0.11:
        yield "The hull is too wide for Michell's integral, which may be several times too high. Use Dawson's method."


def on_run(run: Run, result: Resistance) -> Iterator[str]:
    assert result.panels_per_wave is not None and result.cw_wave_cut is not None
    if result.panels_per_wave < FEWEST_A_WAVE:
        yield (
            f"The mesh cannot resolve the waves, which need {FEWEST_A_WAVE} panels to their length."
            " Give more --panels, or run slow speeds by themselves. Under a Froude number of 0.1 none will do."
        )
    if result.cw < 0:
        yield "The pressure integral is negative, which no wave resistance is. Do not use this speed's figures."
    yield from _on_theory(run)
    # The dead water behind a wet transom drags without making waves.
    low, high = sorted([result.cw - result.cw_transom * _is_wet(result), result.cw_wave_cut])
    if low < _AGREED * high and high - low > _MATTERS * abs(result.ct):
        yield (
            "The pressure integral and the wave cut disagree, so the wave resistance is uncertain."
            " The cut misses the shortest waves, and both fail at blunt ends."
        )
    if not run.settled:
        yield "Sinkage and trim did not settle. The figures are for the last attitude that was tried."
    if len(result.convergence):
        finer = result.convergence[-1, 1]
        if abs(finer - result.cw) > max(_CONVERGED * abs(finer), 0.01 * abs(result.ct)):
            yield f"The mesh has not converged: twice the panels move Cw by over {_CONVERGED * 100:.0f} %."


def _on_theory(run: Run) -> Iterator[str]:
    hull, head = run.layout.hull, 1 / (2 * run.flow.gravity)
    if run.flow.heights.max() > head or length(run.flow.disturbance).max() > 1:
        yield (
            "The waves would break, or the flow would part from a blunt end, so linear theory is only a rough guide."
            " If it is the bow that is blunt, check --bow."
        )
    if run.pressures.min() < _SHARPEST:
        yield "The suction at a corner or a ragged edge is more than real water gives. Look at the hull's pressure."
    cover = max(_SHALLOW * head, 0.3 * run.layout.step) if run.wetted.lobes else run.wetted.depth / 3
    awash = (hull.normals[:, 2] > 0.7) & (hull.centres[:, 2] > -cover)
    if hull.areas[awash].sum() > _AWASH * hull.areas.sum():
        yield "A bulb or a deck is so near the surface that linear theory fails over it. Cw depends on the mesh."
    sinkage, trim = np.abs(run.attitude)
    if trim > _MOST_TRIM or sinkage + trim / 2 > run.wetted.depth / 3:
        yield "The sinkage or trim is too great to trust. Check that the hull is drawn high enough, and is stable."


def _is_wet(result: Resistance) -> bool:
    return result.transom_froude is not None and result.transom_froude < DRY_FROUDE
