"""Viscous roll damping: from a decay record, from a share of critical, or estimated for the bare hull."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman.errors import InputError
from loftsman.hydrostatics.immersion import Immersion
from loftsman.transport.motions.eddies import eddy_damping
from loftsman.transport.motions.equations import Vessel
from loftsman.transport.motions.transfer import ROLL, Damping

# Of the first swing. What is smaller is lost in a record's noise.
_NOISE = 0.04
_BEYOND_RECORD = 1.5


@dataclass(frozen=True)
class Decay:
    """All her damping as a share of critical: linear + quadratic × the amplitude in radians, seen up to `largest`."""

    linear: float
    quadratic: float
    largest: float = np.inf

    @classmethod
    def of(cls, angles: Array) -> Decay:
        """From a record of free roll in radians, or its peaks alone, at any scale and with any steady heel."""
        peaks = _peaks(angles - np.median(angles[len(angles) // 2 :]))
        swings = np.abs(np.diff(peaks)) / 2
        if len(swings) < 4:
            raise InputError("it has fewer than five clear peaks", "Give a record of at least two whole rolls")
        decrements, amplitudes = np.log(swings[:-1] / swings[1:]), (swings[:-1] + swings[1:]) / 2
        if swings[-1] > 0.9 * swings[0] or decrements.min() < -0.2:
            raise InputError("the roll does not die away steadily", "Give one free decay, in calm water")
        ratios = decrements / np.hypot(np.pi, decrements)
        linear, quadratic = nnls(np.column_stack([amplitudes, amplitudes**2]), amplitudes * ratios)[0].tolist()
        return cls(linear, quadratic, float(abs(peaks[0])))

    def cautions(self, roll: float) -> Iterator[str]:
        """Past the record, the quadratic term promises damping that nobody measured."""
        if roll > _BEYOND_RECORD * self.largest and self.quadratic * roll > 0.25 * self.linear:
            yield (
                f"She rolls {np.degrees(roll):.1f}°, and the decay record only {np.degrees(self.largest):.1f}°."
                " Its damping is extrapolated, and may be too high."
            )


def _peaks(angles: Array) -> Array:
    """The extreme of each swing from the greatest on, without a last one that the record cuts short."""
    angles = angles[np.abs(angles).argmax() :]
    clear = np.flatnonzero(np.abs(angles) > _NOISE * abs(angles[0]))
    swings = np.split(clear, np.flatnonzero(np.diff(angles[clear] > 0)) + 1) if len(clear) else []
    places = [own[np.abs(angles[own]).argmax()] for own in swings]
    return angles[[place for place in places if place < len(angles) - 1]]


def roll_damping(
    vessel: Vessel, wet: Immersion, given: Decay | float | None, notes: list[Note], warnings: list[Caution]
) -> Damping:
    """A number is the viscous share of critical damping."""
    if given is None:
        eddies = _eddies(wet, vessel.density, vessel.origin[2] - vessel.cog[2], notes)
        return Damping(0.0, eddies, estimated=eddies > 0)
    if given == 0:
        notes.append("Only the waves that she makes damp her roll.")
        return Damping()
    if (natural := vessel.natural_roll()) is None:
        raise InputError("she has no natural roll that the panels resolve", "Leave out the roll damping, or check GM")
    omega, waves = natural
    critical = 2 * float(vessel.stiffness[ROLL, ROLL]) / omega
    if not isinstance(given, Decay):
        notes.append(f"Viscosity damps roll by {given:.1%} of critical, and her waves by {waves / critical:.1%}.")
        return Damping(given * critical)
    notes.append(
        f"The decay record damps roll by {given.linear:.2%} of critical, and {np.radians(given.quadratic):.3%} more"
        f" for each degree. Her waves give {waves / critical:.2%} of that."
    )
    if waves > 1.2 * given.linear * critical:
        warnings.append(
            "Her waves alone damp small rolls more than the decay record shows, so roll may be too low."
            " Check that the record is for this loading."
        )
    return Damping(max(given.linear * critical - waves, 0.0), 3 * np.pi / 8 * given.quadratic * critical / omega)


def share_of_critical(vessel: Vessel, viscous: float, met: float) -> float | None:
    """With the waves' own damping, at her natural roll. If that was not solved for, her inertia is that at `met`."""
    natural, stiffness = vessel.natural_roll(), float(vessel.stiffness[ROLL, ROLL])
    omega = natural[0] if natural else abs(met)
    resisting = complex(vessel.resisting_roll(np.array([omega]))[0])
    if min(stiffness, inertia := (stiffness - resisting.real) / omega**2) <= 0:
        return None
    return (viscous + max(resisting.imag, 0) / omega) / (2 * (stiffness * inertia) ** 0.5)


def _eddies(wet: Immersion, density: float, sunk: float, notes: list[Note]) -> float:
    """The quadratic coefficient. `sunk` is the depth of the cog under the waterline."""
    y = wet.corners[..., 1]
    if not (y.min(axis=1) * y.max(axis=1) <= (1e-3 * np.ptp(y)) ** 2).any():
        notes.append("She has more than one hull, so only the waves that she makes damp her roll.")
        return 0.0
    notes.append("Roll damping is Ikeda's estimate of a bare hull's eddies. A decay record is surer.")
    # She rolls about her waterline, however high her cargo: a higher axis would promise more damping.
    return eddy_damping(wet.corners, -max(sunk, 0), density)
