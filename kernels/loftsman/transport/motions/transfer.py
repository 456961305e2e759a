"""Responses to regular waves, for any added damping of roll."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array

# Their places among the six motions.
ROLL, PITCH = 3, 4
# In radians. A smaller roll is rounding, as in head seas.
NO_ROLL = 1e-9
_BISECTIONS = 40
# Quadratic damping acts as linear damping of this many amplitudes of a regular rate, or deviations of a random one.
_HARMONIC = 8 / (3 * np.pi)
_GAUSSIAN = float(np.sqrt(8 / np.pi))


@dataclass(frozen=True)
class Damping:
    """The moment that viscosity adds to the waves' own: linear × rate + quadratic × rate × |rate|, in N·m."""

    linear: float = 0.0
    quadratic: float = 0.0
    estimated: bool = False

    def at(self, rate: float, regular: bool) -> float:
        """The linear damping that takes as much energy, for the amplitude of roll's rate or its standard deviation."""
        return self.linear + (_HARMONIC if regular else _GAUSSIAN) * self.quadratic * rate

    def half(self) -> Damping:
        return Damping(self.linear / 2, self.quadratic / 2, self.estimated)


@dataclass(frozen=True, eq=False)
class Transfer:
    """Complex transfer functions, as [heading, omega, 7]: the six motions at `point`, and the midship hogging moment.

    Attributes:
        encounter: [heading, omega]: the signed encounter frequencies, kept away from zero.
        undamped: For a unit wave amplitude, without the viscous `damping`.
        per_roll_moment: For a unit roll moment. With it, damping is added without solving again.
    """

    omega: Array
    headings: Array
    encounter: Array
    point: Array
    undamped: Array
    per_roll_moment: Array
    damping: Damping = field(default_factory=Damping)

    def with_linear_damping(self, coefficient: Array | float) -> Array:
        """The motions with a roll damping in N·m·s, by the Sherman-Morrison formula."""
        damping_moment = 1j * self.encounter * coefficient * self._roll(coefficient)
        return self.undamped - damping_moment[..., None] * self.per_roll_moment

    def in_regular_waves(self, amplitude: Array | float) -> Array:
        """The motions for a unit amplitude, with the roll damping linearised for waves of this `amplitude`."""
        linear, quadratic = self.damping.linear, self.damping.quadratic

        def equivalent(coefficient: Array | float) -> Array:
            """The linear damping that suits the roll which she has with this one."""
            return linear + _HARMONIC * quadratic * np.abs(self.encounter * self._roll(coefficient)) * amplitude

        # Plain substitution swings about the answer at resonance, so it is bracketed.
        low = np.full(self.encounter.shape, linear)
        high = 2 * equivalent(linear)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            too_little = equivalent(middle) > middle
            low = np.where(too_little, middle, low)
            high = np.where(too_little, high, middle)
        return self.with_linear_damping(low)

    def _roll(self, coefficient: Array | float) -> Array:
        return self.undamped[..., ROLL] / (1 + 1j * self.encounter * coefficient * self.per_roll_moment[..., ROLL])
