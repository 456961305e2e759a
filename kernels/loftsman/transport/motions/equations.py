"""The equations of motion, with the speed terms of Salvesen, Tuck and Faltinsen, "Ship motions and sea loads".

The diffracted wave's force comes from the radiation potentials, by Haskind's relation.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import rigid_links
from loftsman.transport.motions.masses import Mass, centre_of, fore_body
from loftsman.transport.motions.panels import BENDING, FORE_HEAVE, MODES, PARITY
from loftsman.transport.motions.radiation import Radiation
from loftsman.transport.motions.transfer import PITCH, ROLL, Transfer
from loftsman.transport.waves import GRAVITY, bounded_encounter

# A hull that is pitched or yawed meets the stream as if she heaved or swayed.
_INCIDENCE = np.zeros((MODES, MODES))
_INCIDENCE[4, 2], _INCIDENCE[5, 1], _INCIDENCE[BENDING, FORE_HEAVE] = 1, -1, 1


@dataclass(frozen=True, eq=False)
class Vessel:
    """A hull with her masses. `origin` is that of the panels, in the ship's axes.

    Matrices have a column for each motion of the cog. They have a row for each motion, and a seventh for bending.
    """

    radiation: Radiation
    origin: Array
    masses: Sequence[Mass]
    density: float

    @cached_property
    def cog(self) -> Array:
        return centre_of(self.masses)

    @cached_property
    def _modes(self) -> Array:
        """(MODES, 7): the panels' modes in each motion of the cog, and in bending."""
        modes = np.eye(MODES, 7)
        modes[:6, :6] = rigid_links(self.origin - self.cog)
        return modes

    @cached_property
    def inertia(self) -> Array:
        """(7, 6), of her own masses, without the water's."""
        whole = sum(part.inertia(self.cog) for part in self.masses)
        return np.vstack([whole, fore_body(self.masses, self.origin, self.cog)[0]])

    @cached_property
    def stiffness(self) -> Array:
        """(7, 6), from the change of the pressure and of gravity, both seen in the ship's own axes."""
        panels = self.radiation.panels
        levers = panels.fluxes.T @ panels.centres + panels.moments.sum(axis=0)
        # ∫ n_i × the rise of the surface in mode j, over the port side. Only heave, roll and pitch raise it.
        rises = np.zeros((MODES, MODES))
        rises[:, 2] = panels.fluxes.sum(axis=0)
        rises[:, ROLL] = levers[:, 1]
        rises[:, PITCH] = -levers[:, 0]
        both_sides = -self.density * GRAVITY * (1 + np.outer(PARITY, PARITY)) * rises
        stiffness = (self._modes.T @ both_sides @ self._modes)[:, :6]
        # At rest her weight balances her buoyancy, so nothing restores her in the level plane.
        stiffness[[0, 1, 5]] = 0
        stiffness[ROLL, ROLL] -= GRAVITY * sum(part.free_surface_moment for part in self.masses)
        stiffness[BENDING, PITCH] -= GRAVITY * fore_body(self.masses, self.origin, self.cog)[1]
        return stiffness

    def impedance(self, encounter: Array, speed: float) -> Array:
        """(..., 7, 6): the forces that a unit of each motion needs, at these encounter frequencies."""
        reactions = self._interpolate(self.radiation.reactions, encounter)
        rates = 1j * encounter[..., None, None] * np.eye(MODES)
        forces = self.density * (rates - speed * _INCIDENCE) @ reactions @ (rates + speed * _INCIDENCE.T)
        water = (self._modes.T @ forces @ self._modes)[..., :6]
        return self.stiffness - encounter[..., None, None] ** 2 * self.inertia - water

    def excitation(self, omega: Array, heading: float, speed: float) -> Array:
        """(omega, 7): the force of waves of unit amplitude, with a crest at the cog at time zero."""
        panels = self.radiation.panels
        wave_number = omega**2 / GRAVITY
        encounter = bounded_encounter(omega, np.array([heading]), speed)[0]
        potentials = self._interpolate(self.radiation.potentials, encounter)
        # The integrals for the force of the undisturbed wave, and for that of the diffracted one.
        incident, diffracted = np.zeros((2, len(omega), MODES), complex)
        # The wave varies as exp(wave number × this · position).
        exponent = np.array([-1j * np.cos(heading), -1j * np.sin(heading), 1])
        for side, parity in ((1, 1), (-1, PARITY)):
            slope = exponent * [1, side, 1]
            wave = np.exp(np.outer(wave_number, panels.centres @ slope))
            incident += parity * (wave @ panels.fluxes + wave_number[:, None] * (wave @ (panels.moments @ slope)))
            diffracted += parity * ((wave * (panels.fluxes[:, :3] @ slope))[:, None] @ potentials)[:, 0]
        diffracted *= 1j * omega[:, None]
        forces = -GRAVITY * incident - 1j * encounter[:, None] * diffracted + speed * diffracted @ _INCIDENCE.T
        crest_to_cog = np.exp(-wave_number * ((self.cog - self.origin)[:2] @ exponent[:2]))
        return self.density * crest_to_cog[:, None] * forces @ self._modes

    def transfer(self, omega: Array, headings: Array, speed: float) -> Transfer:
        """Solves the equations for two loads at once: the waves, and a unit moment in roll."""
        encounter = bounded_encounter(omega, headings, speed)
        impedance = self.impedance(encounter, speed)
        forces = np.zeros((*encounter.shape, 7, 2), complex)
        forces[..., 0] = [self.excitation(omega, heading, speed) for heading in headings]
        forces[..., ROLL, 1] = 1
        motions = np.linalg.solve(impedance[..., :6, :], forces[..., :6, :])
        # What is left unbalanced on the fore body is the moment in the midship section.
        bending = forces[..., 6:, :] - impedance[..., 6:, :] @ motions
        responses = np.concatenate([motions, bending], axis=-2)
        return Transfer(omega, headings, encounter, self.cog, responses[..., 0], responses[..., 1])

    def roll_impedance(self, omega: Array) -> Array:
        """The complex moment that a unit of roll needs, at rest and free to sway."""
        return 1 / np.linalg.inv(self.impedance(omega, 0.0)[:, :6])[:, ROLL, ROLL]

    def natural_roll(self) -> tuple[float, float] | None:
        """At rest and free to sway: the frequency, and the waves' damping there in N·m·s. None if out of range."""
        omega = np.geomspace(self.radiation.frequencies[0], self.radiation.frequencies[-1], 400)
        impedance = self.roll_impedance(omega)
        # Past resonance her inertia outweighs her stiffness.
        first_past = int((impedance.real < 0).argmax())
        if not first_past:
            return None
        bracket = slice(first_past - 1, first_past + 1)
        natural = float(np.interp(0, -impedance.real[bracket], omega[bracket]))
        return natural, max(float(np.interp(natural, omega, impedance.imag / omega)), 0.0)

    def _interpolate(self, solutions: Array, encounter: Array) -> Array:
        """From the frequencies that were solved. A negative one has the conjugate of the solution at a positive one."""
        values = np.tensordot(self.radiation.weights(encounter), solutions, 1)
        values[encounter < 0] = values[encounter < 0].conj()
        return values
