"""From a hull to her motions in regular waves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Optional

import numpy as np
from pydantic import Field

from loftsman._arrays import Array
from loftsman._messages import Note
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.cautions import mesh_cautions
from loftsman.hydrostatics.upright import SEA_WATER, Flotation, float_body, immerse
from loftsman.stability.ship import Ship
from loftsman.transport.motions import cautions
from loftsman.transport.motions.damping import Decay, roll_damping, share_of_critical
from loftsman.transport.motions.equations import Vessel
from loftsman.transport.motions.masses import Mass
from loftsman.transport.motions.panels import amidships
from loftsman.transport.motions.radiation import Store, radiated
from loftsman.transport.motions.results import Motions
from loftsman.transport.motions.transfer import ROLL, Transfer
from loftsman.transport.waves import bounded_encounter, encounter, frequency_of, wavelength

PANELS, FREQUENCIES = 800, 30
SEVEN_HEADINGS = tuple(np.radians(np.arange(0, 181, 30)).tolist())
PanelCount = Annotated[int, Field(ge=100, le=8000)]
_Metres = Annotated[float, Field(gt=-1e6, lt=1e6)]
_Radius = Annotated[float, Field(gt=0, lt=1e4)]
_MOST_SOLVED = 60
_USUAL_HEIGHT, _USUAL_STEEPNESS = 2.0, 1 / 50


class Seaway(Flotation):
    cog: tuple[_Metres, _Metres, _Metres]
    radii: Optional[tuple[_Radius, _Radius, _Radius]] = None
    omega: Optional[tuple[Annotated[float, Field(ge=0.005, le=100)], ...]] = Field(None, min_length=1, max_length=500)
    heading: tuple[Annotated[float, Field(ge=-6.2832, le=6.2832)], ...] = Field(
        SEVEN_HEADINGS, min_length=1, max_length=73
    )
    speed: float = Field(0.0, ge=0, lt=100)
    roll_damping: Optional[float] = Field(None, ge=0, le=0.5)
    wave_height: Optional[float] = Field(None, gt=0, le=40)
    panels: PanelCount = PANELS


def solve_motions(
    hull: Hull,
    *,
    cog: Sequence[float],
    draft: float | None = None,
    waterline: float | None = None,
    radii: Sequence[float] | None = None,
    omega: Sequence[float] | None = None,
    heading: Sequence[float] = SEVEN_HEADINGS,
    speed: float = 0.0,
    roll_damping: float | None = None,
    wave_height: float | None = None,
    density: float = SEA_WATER,
    panels: int = PANELS,
    progress: Progress | None = None,
) -> Motions:
    """The six motions in regular waves, upright and on an even keel in deep water. It needs the `transport` extra.

    Args:
        cog: In metres, in the hull's axes.
        draft, waterline: One of them, as for `float_upright`. She weighs what she displaces there.
        radii: Of gyration about the cog. Without them, 0.35 of the beam and 0.25 of the length.
        omega: The waves' frequencies in rad/s. Without them, 30 for waves from 16 lengths to a fifth of one.
        heading: In radians. π is head seas.
        speed: In m/s.
        roll_damping: What viscosity adds, as a share of critical. Without it, it is estimated.
        wave_height: That for which the estimate is linearised. Without it, 2 m or a fiftieth of the wave's length.
        panels: About how many to lay on both sides.
    """
    waves = {"omega": omega, "heading": heading, "speed": speed, "wave_height": wave_height}
    ship = {"cog": cog, "radii": radii, "roll_damping": roll_damping, "panels": panels}
    given = checked(Seaway, draft=draft, waterline=waterline, density=density, **waves, **ship)
    return motions_of(Body.of(hull), given, None, None, progress)


def motions_of(
    body: Body, given: Seaway, decay: Decay | None, store: Store | None, progress: Progress | None
) -> Motions:
    wet, upright = immerse(body, given), float_body(body, given)
    cautions.check_afloat(body, upright)
    cog, headings, (span, beam, _) = np.array(given.cog), np.array(given.heading), np.ptp(wet.corners, axis=(0, 1))
    warnings = [*mesh_cautions(body, wet), *cautions.loading_cautions(body, upright, cog, headings)]
    warnings += cautions.speed_cautions(given.speed, span)
    notes: list[Note] = []
    radii = np.array(given.radii or (0.35 * beam, 0.25 * span, 0.25 * span))
    if given.radii is None:
        warnings.append("The radii of gyration are not given, so 0.35 of the beam and 0.25 of the length are used.")
    elif radii.max() > 2 * max(span, beam):
        raise InputError("a radius of gyration is over twice the hull's length", "Give the radii in metres")
    omega = np.array(given.omega or frequency_of(span) * np.linspace(0.25, 2.25, FREQUENCIES))
    met = np.unique(np.abs(bounded_encounter(omega, headings, given.speed)).round(9))
    # Damping that is given as a share of critical needs her natural roll, wherever that is.
    wanted, most = None if decay or given.roll_damping else met, min(max(len(omega), FREQUENCIES), _MOST_SOLVED)
    radiation = radiated(wet, given.panels, wanted, most, store, progress)
    vessel = Vessel(radiation, amidships(wet), [Mass("", upright.displacement, cog, radii)], given.density)
    rolls = np.abs(np.sin(headings)).max() > 1e-9 or cog[1]
    damping = roll_damping(vessel, wet, decay or given.roll_damping, notes, warnings if rolls else [])
    if damping.quadratic:
        height = f"{given.wave_height:g} m high" if given.wave_height else "2 m high, or a fiftieth of their length"
        notes.append(f"It is linearised for waves {height}.")
    heights = given.wave_height or np.minimum(_USUAL_HEIGHT, _USUAL_STEEPNESS * wavelength(omega))
    transfer = replace(vessel.transfer(omega, headings, given.speed), damping=damping)
    raos = np.moveaxis(transfer.in_regular_waves(heights / 2)[..., :6], -1, 0)
    # What symmetry forbids is rounding, whose phase means nothing.
    raos[np.abs(raos) < 1e-10] = 0
    angles = np.abs(raos[[ROLL, ROLL + 1]]) * heights / 2
    roll, pitch = angles.max(axis=(1, 2)).tolist()
    met_then = float(transfer.met.flat[angles[0].argmax()])
    share = share_of_critical(vessel, damping.at(abs(met_then) * roll, True), met_then) if roll > 1e-9 else None
    what = f"In waves {given.wave_height:g} m high" if given.wave_height else "In waves up to 2 m high"
    if damping.estimated and roll > 1e-9:
        warnings += cautions.estimate_cautions(what, share, roll, _with_half_damping(transfer, heights / 2))
    warnings += [
        *cautions.angle_cautions(what, roll, pitch, _deck_edge(body, upright.waterline)),
        *(decay.cautions(roll) if decay else ()),
        *cautions.wave_cautions(radiation, omega, headings, given.speed),
        *cautions.damping_cautions(radiation),
    ]
    return Motions(
        omega=omega,
        heading=headings,
        encounter=encounter(omega, headings, given.speed),
        amplitude=np.abs(raos),
        phase=np.angle(raos),
        speed=given.speed,
        waterline=upright.waterline,
        displacement=upright.displacement,
        cog=cog,
        radii=radii,
        gm=float(upright.km - cog[2] + body.baseline),
        panels=2 * len(radiation.panels.corners),
        notes=tuple(notes),
        warnings=tuple(warnings),
        roll_damping=share,
    )


def _with_half_damping(transfer: Transfer, amplitudes: Array | float) -> float:
    lighter = replace(transfer, damping=transfer.damping.halved())
    return float((np.abs(lighter.in_regular_waves(amplitudes)[..., ROLL]) * amplitudes).max())


def _deck_edge(body: Body, waterline: float) -> float | None:
    """The roll about the centreline that puts it under. A hull that ends at the waterline is warned of already."""
    if (deck := Ship(body).deck) is None or not len(deck):
        return None
    angle = float(np.arctan2(deck[:, 2] - waterline, np.abs(deck[:, 1])).min())
    return angle if angle > 1e-3 else None
