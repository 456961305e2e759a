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

# As a share of the greatest angle. What is smaller is lost in a record's noise.
_NOISE = 0.04
# A record is a free decay only if its last swing is at most this share of its first,
_MOST_LEFT = 0.9
# and if the logarithm of each swing over the next is at least this. Noise may make one swing grow a little.
_LEAST_DECREMENT = -0.2
# A roll of more than this many times the record's greatest is warned of,
_BEYOND_RECORD = 1.5
# if the quadratic part of the damping is then more than this share of the linear part.
_QUADRATIC_MATTERS = 0.25
# If her waves alone give this many times a record's linear damping, the record may be for another loading.
_WAVES_EXCEED_RECORD = 1.2
# As a share of the beam. A hull that comes so near the centreline is a single hull.
_ON_CENTRELINE = 1e-3


@dataclass(frozen=True)
class Decay:
    """All her damping as a share of critical: linear + quadratic × the amplitude in radians, seen up to `largest`."""

    linear: float
    quadratic: float
    largest: float = np.inf

    @classmethod
    def of(cls, angles: Array) -> Decay:
        """From a record of free roll in radians, or its peaks alone, at any scale and with any steady heel."""
        steady_heel = np.median(angles[len(angles) // 2 :])
        peaks = _peaks(angles - steady_heel)
        swings = np.abs(np.diff(peaks)) / 2
        if len(swings) < 4:
            raise InputError("it has fewer than five clear peaks", "Give a record of at least two whole rolls")
        decrements = np.log(swings[:-1] / swings[1:])
        amplitudes = (swings[:-1] + swings[1:]) / 2
        if swings[-1] > _MOST_LEFT * swings[0] or decrements.min() < _LEAST_DECREMENT:
            raise InputError("the roll does not die away steadily", "Give one free decay, in calm water")
        # Each decrement is over half a cycle.
        shares = decrements / np.hypot(np.pi, decrements)
        linear, quadratic = nnls(np.column_stack([amplitudes, amplitudes**2]), amplitudes * shares)[0].tolist()
        return cls(linear, quadratic, float(abs(peaks[0])))

    def cautions(self, roll: float) -> Iterator[Caution]:
        """Past the record, the quadratic term promises damping that nobody measured. `roll` is in radians."""
        if roll > _BEYOND_RECORD * self.largest and self.quadratic * roll > _QUADRATIC_MATTERS * self.linear:
            yield Caution(
                "decay-record-extrapolated",
                f"She rolls {np.degrees(roll):.1f}°, and the decay record only {np.degrees(self.largest):.1f}°."
                " Its damping is extrapolated, and may be too high.",
            )


def _peaks(angles: Array) -> Array:
    """The extreme of each swing from the greatest on, without a last one that the record cuts short."""
    angles = angles[np.abs(angles).argmax() :]
    clear = np.flatnonzero(np.abs(angles) > _NOISE * abs(angles[0]))
    sign_changes = np.flatnonzero(np.diff(angles[clear] > 0)) + 1
    swings = np.split(clear, sign_changes) if len(clear) else []
    places = [swing[np.abs(angles[swing]).argmax()] for swing in swings]
    return angles[[place for place in places if place < len(angles) - 1]]


def roll_damping(
    vessel: Vessel, wet: Immersion, given: Decay | float | None, notes: list[Note], warnings: list[Caution]
) -> Damping:
    """The viscous damping. `given` is a decay record, the viscous share of critical, or None for an estimate."""
    if given is None:
        eddies = _estimate_eddies(wet, vessel.density, vessel.origin[2] - vessel.cog[2], notes)
        return Damping(0.0, eddies, estimated=eddies > 0)
    if given == 0:
        notes.append(Note("no-viscous-damping", "Only the waves that she makes damp her roll."))
        return Damping()

    natural_roll = vessel.natural_roll()
    if natural_roll is None:
        raise InputError("she has no natural roll that the panels resolve", "Leave out the roll damping, or check GM")
    omega, by_waves = natural_roll
    critical = 2 * float(vessel.stiffness[ROLL, ROLL]) / omega
    if not isinstance(given, Decay):
        words = f"Viscosity damps roll by {given:.1%} of critical, and her waves by {by_waves / critical:.1%}."
        notes.append(Note("roll-damping-given", words))
        return Damping(given * critical)

    words = (
        f"The decay record damps roll by {given.linear:.2%} of critical, and {np.radians(given.quadratic):.3%} more"
        f" for each degree. Her waves give {by_waves / critical:.2%} of that."
    )
    notes.append(Note("roll-damping-from-decay", words))
    if by_waves > _WAVES_EXCEED_RECORD * given.linear * critical:
        words = (
            "Her waves alone damp small rolls more than the decay record shows, so roll may be too low."
            " Check that the record is for this loading."
        )
        warnings.append(Caution("decay-below-wave-damping", words))
    # The record includes the damping by her waves, which the equations of motion have already.
    return Damping(
        linear=max(given.linear * critical - by_waves, 0.0),
        quadratic=3 * np.pi / 8 * given.quadratic * critical / omega,
    )


def share_of_critical(vessel: Vessel, viscous: float, frequency: float) -> float | None:
    """A `viscous` damping in N·m·s with that of her waves, as a share of critical. None if she has no stiffness.

    It is at her natural roll. If that was not solved for, it is at this `frequency`.
    """
    natural_roll = vessel.natural_roll()
    omega = natural_roll[0] if natural_roll else abs(frequency)
    stiffness = float(vessel.stiffness[ROLL, ROLL])
    impedance = complex(vessel.roll_impedance(np.array([omega]))[0])
    inertia = (stiffness - impedance.real) / omega**2
    if min(stiffness, inertia) <= 0:
        return None
    return (viscous + max(impedance.imag, 0) / omega) / (2 * (stiffness * inertia) ** 0.5)


def _estimate_eddies(wet: Immersion, density: float, cog_depth: float, notes: list[Note]) -> float:
    """The quadratic coefficient. `cog_depth` is the depth of the centre of gravity under the waterline."""
    y = wet.corners[..., 1]
    meets_centreline = y.min(axis=1) * y.max(axis=1) <= (_ON_CENTRELINE * np.ptp(y)) ** 2
    if not meets_centreline.any():
        words = "She has more than one hull, so only the waves that she makes damp her roll."
        notes.append(Note("multihull-no-eddy-damping", words))
        return 0.0
    words = "Roll damping is Ikeda's estimate of a bare hull's eddies. A decay record is surer."
    notes.append(Note("roll-damping-estimated", words))
    # She rolls about her waterline, however high her cargo: a higher axis would promise more damping.
    return eddy_damping(wet.corners, -max(cog_depth, 0), density)
