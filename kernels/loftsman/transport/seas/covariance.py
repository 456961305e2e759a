"""The covariances of a vessel's channels in a seaway. Every response is a sum of channels, so they give them all.

The integrals run over the waves' own frequency, of |RAO|² × S. Over the encounter frequency they would be singular
in following seas. Arrays of moments end in (2, CHANNELS, CHANNELS): those of the channels, and of their rates.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import rigid_links
from loftsman.transport.motions.transfer import Transfer
from loftsman.transport.seas.spectra import Spectrum, spreading, trapezoid_weights
from loftsman.transport.waves import GRAVITY

CHANNELS = 10
# The first six channels are the accelerations of the centre of gravity, from surge to yaw.
SURGE_ACCELERATION, SWAY_ACCELERATION, HEAVE_ACCELERATION = 0, 1, 2
ROLL_ACCELERATION, PITCH_ACCELERATION, YAW_ACCELERATION = 3, 4, 5
# The others are two angles, a displacement and the midship moment.
ROLL, PITCH, HEAVE, BENDING = 6, 7, 8, 9
# Where those four are among the motions of a `Transfer`.
_IN_TRANSFER = [3, 4, 2, 6]
# In rad/s: the standard deviations of roll's rate for which the damping is tabulated.
_ROLL_RATES = np.geomspace(1e-3, 0.7, 22)


def channels(transfer: Transfer, motions: Array) -> Array:
    """[heading, omega, channel]: complex amplitudes, from the transfer's [heading, omega, 7] motions."""
    accelerations = -(transfer.encounter[..., None] ** 2) * motions[..., :6]
    return np.concatenate([accelerations, motions[..., _IN_TRANSFER]], axis=-1)


def acceleration_rows(arm: Array) -> Array:
    """(6, CHANNELS): the accelerations at `arm` from the centre of gravity, in the ship's axes.

    They include the share of gravity that acts along the deck as she rolls and pitches.
    """
    rows = np.zeros((6, CHANNELS))
    rows[:, :6] = rigid_links(arm)
    rows[0, PITCH] = -GRAVITY
    rows[1, ROLL] = GRAVITY
    return rows


def variances(moments: Array, rows: Array) -> Array:
    """(..., responses), for the responses whose weights of the channels are `rows`."""
    pairs = (rows[:, :, None] * rows[:, None]).reshape(len(rows), -1)
    flat = np.maximum(moments.reshape(-1, CHANNELS**2) @ pairs.T, 0)
    return flat.reshape(*moments.shape[:-2], len(rows))


@dataclass(frozen=True, eq=False)
class Seas:
    """Seas from each main heading, in radians, with each peak period, in seconds.

    The transfer's headings go evenly round the circle. `spread` is False for long-crested seas.
    """

    transfer: Transfer
    spectrum: Spectrum
    spread: bool
    headings: Array
    periods: Array

    def moments(self, heights: Array) -> Array:
        """[heading, period, height, ...], with the roll damping that each significant height brings about."""
        table = self._unit_moments
        squares = heights[:, None, None, None] ** 2
        if len(table) == 1:
            return table[0][:, :, None] * squares
        levels = self._damping_levels(heights)
        lower = np.minimum(levels.astype(int), len(table) - 2)
        heading, period = np.indices(levels.shape)[:2]
        below = table[lower, heading, period]
        above = table[lower + 1, heading, period]
        return (below + (levels - lower)[..., None, None, None] * (above - below)) * squares

    def energy_outside(self) -> tuple[Array, Array]:
        """For each period, the shares of the waves' energy under and over the transfer's frequencies."""
        under = np.linspace(1e-3, 1, 200) * self.transfer.omega[0]
        # The whole spectrum's m0 is 1/16.
        low = 16 * self.spectrum.density(under, self.periods) @ trapezoid_weights(under)
        return low, 1 - low - 16 * self._energies.sum(axis=1)

    def _damping_levels(self, heights: Array) -> Array:
        """[heading, period, height]: the place among the tabulated dampings that suits each sea, with a fraction.

        Each tabulated damping is right for one rate of roll, and so for one height. That needs no iteration.
        """
        table = self._unit_moments
        unit_rates = np.sqrt(np.maximum(table[..., 1, ROLL, ROLL], 1e-60))
        log_heights = np.log(_ROLL_RATES[:, None, None] / unit_rates)
        by_sea = np.moveaxis(log_heights, 0, -1).reshape(-1, len(_ROLL_RATES))
        levels = np.array([np.interp(np.log(heights), suited, np.arange(len(suited))) for suited in by_sea])
        return levels.reshape(*table.shape[1:3], -1)

    @cached_property
    def _energies(self) -> Array:
        """[period, omega]: the variance of the surface about each frequency, for a significant height of 1 m."""
        return self.spectrum.density(self.transfer.omega, self.periods) * trapezoid_weights(self.transfer.omega)

    @cached_property
    def _unit_moments(self) -> Array:
        """[damping, heading, period, ...], for a significant height of 1 m. Linear damping needs only one level."""
        transfer = self.transfer
        damping = transfer.damping
        shares = spreading(self.headings, transfer.headings, self.spread)
        # The powers 0 and 2 of the encounter frequency give the moments of the channels and of their rates.
        weights = self._energies[None, :, None] * transfer.encounter[:, None, None] ** [[0], [2]]
        weights = weights.reshape(len(transfer.headings), -1, len(transfer.omega))
        table = []
        for rate in _ROLL_RATES if damping.quadratic else [0.0]:
            raos = channels(transfer, transfer.with_linear_damping(damping.at(rate, regular=False)))
            parts = np.stack([raos.real, raos.imag], axis=-1)
            products = (parts @ parts.swapaxes(-1, -2)).reshape(*raos.shape[:2], -1)
            table.append(np.tensordot(shares, weights @ products, 1))
        return np.reshape(table, (len(table), len(self.headings), len(self.periods), 2, CHANNELS, CHANNELS))
