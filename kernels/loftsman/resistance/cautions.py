"""Why a resistance figure may be wrong, and what was assumed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._arrays import length
from loftsman._messages import Caution, Note
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import FEWEST_PER_WAVE
from loftsman.resistance.meshing.transom import DRY_FROUDE
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.ship import Ship

# Over this Froude number a hull planes.
_PLANING = 0.8
# Under this Reynolds number the boundary layer may not be turbulent.
_TURBULENT = 3e5
# The greatest beam over length that counts as thin, for Michell's integral.
_THIN = 0.11
# Estimates disagree if one is under this share of the other, and they differ by this share of the total resistance.
_AGREED = 0.6
_MATTERS = 0.05
# A mesh has converged if twice the panels move Cw by under this share of itself, or by under this share of Ct.
_CONVERGED = 0.05
_NEGLIGIBLE = 0.01
# The lowest pressure coefficient that is believed.
_SHARPEST = -4.0
# A panel faces up if its unit normal has this much z.
_FACING_UP = 0.7
# It is awash if its depth is under this share of the stagnation head, or under this share of the water's step.
_SHALLOW = 0.1
_SHALLOW_IN_STEPS = 0.3
# The share of the wetted area that may be awash without a warning.
_AWASH = 5e-4
# The greatest trim that is trusted.
_MOST_TRIM = np.radians(4)


def notes(ship: Ship, settings: ResistanceSettings) -> tuple[Note, ...]:
    """What was found and assumed, which is the same at all speeds."""
    wetted = ship.at_rest
    found = []
    hulls = sum(1 if lobe.central else 2 for lobe in wetted.lobes)
    if not hulls:
        found.append(Note("towed-submerged", "The body is wholly under water."))
    elif hulls > 1:
        text = f"{hulls} hulls side by side. The figures are for them all, and no hull carries a side force."
        found.append(Note("several-hulls-towed", text))
    if len(wetted.transom):
        area = 2 * float(wetted.transom.areas.sum()) * ship.unit**2
        depth = -wetted.transom.corners[..., 2].min() * ship.unit
        text = f"A transom of {area:.3g} m² is {depth:.3g} m deep at rest. It is no part of the wetted area."
        found.append(Note("transom-immersed", text))
    if settings.form_factor == 1:
        text = "The form factor is 1, so friction is a flat plate's. A ship's is 1.05 to 1.4 times that."
        found.append(Note("flat-plate-friction", text))
    return tuple(found)


def on_ship(ship: Ship, result: Resistance) -> Iterator[Caution]:
    """The warnings on the hull and its speed, for either method."""
    yield from ship.warnings
    if _transom_is_wet(result):
        yield Caution(
            "transom-wet",
            f"The transom would be wet, as its Froude number is under {DRY_FROUDE:.1f}."
            " Its drag, and the waves from it, are only estimates.",
        )
    if result.froude > _PLANING and ship.at_rest.lobes:
        yield Caution(
            "planing-speed", f"Over a Froude number of {_PLANING:g} lift and spray matter, and the method has neither."
        )
    if result.reynolds < _TURBULENT:
        yield Caution(
            "laminar-flow",
            "The flow may be laminar at this Reynolds number, and the friction line is for turbulent flow.",
        )


def on_michell(ship: Ship) -> Iterator[Caution]:
    """The warnings for Michell's method alone."""
    beams = [lobe.width * (2 if lobe.central else 1) for lobe in ship.at_rest.lobes]
    beam = max(beams, default=2 * ship.at_rest.half_beam)
    if beam > _THIN:
        yield Caution(
            "too-wide-for-michell",
            "The hull is too wide for Michell's integral, which may be several times too high. Use Dawson's method.",
        )


def on_run(run: Run, result: Resistance) -> Iterator[Caution]:
    """The warnings for Dawson's method alone: on the mesh, and on the flow that it gave."""
    assert result.panels_per_wave is not None and result.cw_wave_cut is not None
    if result.panels_per_wave < FEWEST_PER_WAVE:
        yield Caution(
            "waves-unresolved",
            f"The mesh cannot resolve the waves, which need {FEWEST_PER_WAVE} panels to their length."
            " Give more --panels, or run slow speeds by themselves. Under a Froude number of 0.1 none will do.",
        )
    if result.cw < 0:
        yield Caution(
            "negative-wave-resistance",
            "The pressure integral is negative, which no wave resistance is. Do not use this speed's figures.",
        )
    yield from _on_theory(run)
    # The dead water behind a wet transom drags without making waves.
    wave_making = result.cw - result.cw_transom if _transom_is_wet(result) else result.cw
    low, high = sorted([wave_making, result.cw_wave_cut])
    if low < _AGREED * high and high - low > _MATTERS * abs(result.ct):
        yield Caution(
            "wave-estimates-disagree",
            "The pressure integral and the wave cut disagree, so the wave resistance is uncertain."
            " The cut misses the shortest waves, and both fail at blunt ends.",
        )
    if not run.settled:
        yield Caution(
            "attitude-not-settled",
            "Sinkage and trim did not settle. The figures are for the last attitude that was tried.",
        )
    if len(result.convergence):
        finer = result.convergence[-1, 1]
        if abs(finer - result.cw) > max(_CONVERGED * abs(finer), _NEGLIGIBLE * abs(result.ct)):
            yield Caution(
                "mesh-not-converged",
                f"The mesh has not converged: twice the panels move Cw by over {_CONVERGED * 100:.0f} %.",
            )


def _on_theory(run: Run) -> Iterator[Caution]:
    """Where the flow is beyond what a linear, inviscid theory can give."""
    hull = run.layout.hull
    # U²/2g: no water can rise higher.
    head = 1 / (2 * run.flow.gravity)
    if run.flow.heights.max() > head or length(run.flow.disturbance).max() > 1:
        yield Caution(
            "flow-not-linear",
            "The waves would break, or the flow would part from a blunt end, so linear theory is only a rough guide."
            " If it is the bow that is blunt, check --bow.",
        )
    if run.pressures.min() < _SHARPEST:
        yield Caution(
            "suction-too-great",
            "The suction at a corner or a ragged edge is more than real water gives. Look at the hull's pressure.",
        )
    cover = max(_SHALLOW * head, _SHALLOW_IN_STEPS * run.layout.step) if run.wetted.lobes else run.wetted.depth / 3
    awash = (hull.normals[:, 2] > _FACING_UP) & (hull.centres[:, 2] > -cover)
    if hull.areas[awash].sum() > _AWASH * hull.areas.sum():
        yield Caution(
            "bulb-or-deck-awash",
            "A bulb or a deck is so near the surface that linear theory fails over it. Cw depends on the mesh.",
        )
    sinkage, trim = np.abs(run.attitude)
    if trim > _MOST_TRIM or sinkage + trim / 2 > run.wetted.depth / 3:
        yield Caution(
            "attitude-too-great",
            "The sinkage or trim is too great to trust. Check that the hull is drawn high enough, and is stable.",
        )


def _transom_is_wet(result: Resistance) -> bool:
    return result.transom_froude is not None and result.transom_froude < DRY_FROUDE
