"""The largest responses: in a design wave, in one sea state, and on a voyage."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.transport.motions.transfer import Transfer
from loftsman.transport.seas.climate import Scatter
from loftsman.transport.seas.covariance import CHANNELS, ROLL, Seas, channels, variances
from loftsman.transport.seas.spectra import Spectrum, spreading

# What `limiting_heights` gives as the governing response where none reaches its limit.
NO_LIMIT = -1
# Added to variances, so that a response that is always zero can be divided by.
_TINY = 1e-200
# A response with a smaller variance is zero, and has no instant at which it peaks.
_NO_VARIANCE = 1e-30
_ROLL_ROW = np.eye(CHANNELS)[[ROLL]]
# As a share of the time. Sea states that are rarer are left out of a voyage.
_RAREST = 1e-11
_VOYAGE_HEADINGS = np.radians(np.arange(0, 360, 30))
# Newton's method stops when the expected number of upcrossings is within this share of the number allowed.
_NEWTON_TOLERANCE = 1e-7
_MOST_NEWTON_STEPS = 100


class Peaks(NamedTuple):
    """The largest value of each response.

    Attributes:
        values, periods: [heading, response]: the value, and the period of the waves that give it.
        instants: [heading, response, channel]: all the channels at the instant of that value.
    """

    values: Array
    periods: Array
    instants: Array


@dataclass(frozen=True, eq=False)
class ShortTerm:
    """The statistics of one design wave or one design sea.

    Attributes:
        moments: [heading, state, ...]. A state is one period, from port or from starboard.
        periods: Of each state, in seconds.
        duration: Of the sea, in seconds. It is None for regular waves.
    """

    moments: Array
    periods: Array
    duration: float | None

    @classmethod
    def in_wave(cls, transfer: Transfer, height: float, headings: Array) -> ShortTerm:
        """In regular waves of this height, from trough to crest, at each of the transfer's frequencies."""
        chosen = spreading(both_sides(headings), transfer.headings, False).argmax(axis=1)
        amplitudes = height / 2 * channels(transfer, transfer.in_regular_waves(height / 2))[chosen]
        products = (amplitudes[..., None] * amplitudes[..., None, :].conj()).real
        rates = transfer.encounter[chosen, :, None, None] ** 2 * products
        moments = _join_sides(np.stack([products, rates], axis=2))
        return cls(moments, periods=np.tile(2 * np.pi / transfer.omega, 2), duration=None)

    @classmethod
    def in_sea(cls, seas: Seas, height: Array | float, duration: float) -> ShortTerm:
        """With one significant height, or one for each period. The seas' headings are from `both_sides`."""
        heights, which = np.unique(np.broadcast_to(height, seas.periods.shape), return_inverse=True)
        moments = seas.moments(heights)[:, np.arange(len(which)), which]
        return cls(_join_sides(moments), np.tile(seas.periods, 2), duration)

    def significant(self, rows: Array) -> Array:
        """[heading, response]: the amplitude, 2 √m0, in the worst state."""
        return 2 * np.sqrt(variances(self.moments[:, :, 0], rows).max(axis=1))

    def peaks(self, rows: Array) -> Peaks:
        """The most probable largest value of each response, in the state that is worst for it."""
        largest = most_probable_largest(variances(self.moments, rows), self.duration)
        state = largest.argmax(axis=1)
        values = largest.max(axis=1)
        covariances = self.moments[np.arange(len(state))[:, None], state, 0]
        return Peaks(values, self.periods[state], _instants(covariances, rows, values))

    def greatest_roll(self) -> tuple[float, float]:
        """The angle, and its rate in that state: an amplitude in a regular wave, and otherwise a standard deviation."""
        m0_and_m2 = variances(self.moments, _ROLL_ROW).reshape(-1, 2, 1)
        largest = most_probable_largest(m0_and_m2, self.duration)
        return float(largest.max()), float(np.sqrt(m0_and_m2[largest.argmax(), 1, 0]))


@dataclass(frozen=True, eq=False)
class LongTerm:
    """The statistics of a voyage, on which every heading is equally likely.

    Attributes:
        moments: [state, ...]. A state is one height and period, from one heading.
        periods, seconds: Of each state: its peak period, and the time that she can expect to spend in it.
        probability: That the peaks are not exceeded on the voyage.
    """

    moments: Array
    periods: Array
    seconds: Array
    probability: float

    @classmethod
    def of(
        cls, transfer: Transfer, spectrum: Spectrum, spread: bool, scatter: Scatter, duration: float, probability: float
    ) -> LongTerm:
        """For a voyage of `duration` seconds through the seas of a scatter diagram."""
        heights_met = scatter.shares.sum(axis=1) > _RAREST
        peak_periods = spectrum.peak_period(scatter.periods, scatter.kind)
        seas = Seas(transfer, spectrum, spread, _VOYAGE_HEADINGS, peak_periods)
        moments = seas.moments(scatter.heights[heights_met])
        shares = np.broadcast_to(scatter.shares[heights_met].T, moments.shape[:3])
        periods = np.broadcast_to(seas.periods[:, None], shares.shape)
        kept = shares > _RAREST
        seconds = duration * shares[kept] / len(_VOYAGE_HEADINGS)
        return cls(moments[kept], periods[kept], seconds, probability)

    def peaks(self, rows: Array) -> Peaks:
        """The values that are not exceeded on the voyage. The axis of headings has one entry, for them all."""
        state, values = self._not_exceeded(rows)
        return Peaks(values, self.periods[state], _instants(self.moments[state, 0], rows, values))

    def greatest_roll(self) -> tuple[float, float]:
        """The angle, and the standard deviation of its rate in the state that is likeliest to give it."""
        state, values = self._not_exceeded(_ROLL_ROW)
        return values.item(), float(np.sqrt(self.moments[state.item(), 1, ROLL, ROLL]))

    def _not_exceeded(self, rows: Array) -> tuple[Array, Array]:
        """(1, responses) each: the state that is likeliest to exceed the value x, and x itself.

        Upcrossings follow Rice, and are independent: P = exp(-Σ cycles × exp(-x² / 2 m0)).
        """
        m0, m2 = np.moveaxis(variances(self.moments, rows) + _TINY, 1, 0)
        log_cycles = np.log(self.seconds[:, None] * np.sqrt(m2 / m0) / (2 * np.pi))
        log_allowed = np.log(-np.log(self.probability))
        squares = np.zeros(len(rows))
        # The sum's logarithm is convex in x², so Newton's method closes in from below.
        for _ in range(_MOST_NEWTON_STEPS):
            exponents = log_cycles - squares / (2 * m0)
            # The greatest exponent is taken out of the sum, so that the terms cannot all underflow.
            greatest = exponents.max(axis=0)
            terms = np.exp(exponents - greatest)
            excess = np.maximum(greatest + np.log(terms.sum(axis=0)) - log_allowed, 0)
            squares += excess * terms.sum(axis=0) / (terms / (2 * m0)).sum(axis=0)
            if excess.max() < _NEWTON_TOLERANCE:
                break
        return terms.argmax(axis=0)[None], np.sqrt(squares)[None]


def both_sides(headings: Array) -> Array:
    """Each heading and then its mirror image, as cargo that is off the centreline feels the two differently."""
    return np.column_stack([headings, -headings]).ravel()


def most_probable_largest(m0_and_m2: Array, duration: float | None) -> Array:
    """√(2 m0 ln N) in N cycles, from (..., 2, responses) variances. A regular wave's m0 is its amplitude squared."""
    m0, m2 = np.moveaxis(m0_and_m2 + _TINY, -2, 0)
    if duration is None:
        return np.sqrt(m0)
    cycles = duration * np.sqrt(m2 / m0) / (2 * np.pi)
    return np.sqrt(2 * m0 * np.log(np.maximum(cycles, np.e)))


def limiting_heights(seas: Seas, rows: Array, limits: Array, duration: float, top: float) -> tuple[Array, Array]:
    """[heading, period]: the least significant height at which a response reaches its limit, and which one does.

    Where none does up to the height `top`, they are that and `NO_LIMIT`. The seas' headings are from `both_sides`.
    """
    heights = np.geomspace(top / 1000, top, 60)
    by_side = most_probable_largest(variances(seas.moments(heights), rows), duration) / limits
    # [heading, period, height, response]: the share of each limit that is used, on the worse side.
    used = by_side.reshape(-1, 2, *by_side.shape[1:]).max(axis=1)
    log_used = np.log(np.maximum.accumulate(used.max(axis=-1), axis=-1))
    log_limiting = np.apply_along_axis(lambda curve: np.interp(0, curve, np.log(heights)), -1, log_used)
    first_past = (log_used >= 0).argmax(axis=-1)[..., None]
    governing = np.take_along_axis(used.argmax(axis=-1), first_past, -1)[..., 0]
    return np.exp(log_limiting), np.where(log_used[..., -1] < 0, NO_LIMIT, governing)


def _join_sides(moments: Array) -> Array:
    """The periods from port and from starboard become the states of one heading."""
    return moments.reshape(len(moments) // 2, -1, 2, CHANNELS, CHANNELS)


def _instants(covariances: Array, rows: Array, values: Array) -> Array:
    """What the channels are expected to be when each response has its value. In a regular wave it is exact."""
    with_channels = np.einsum("hrij,rj->hri", covariances, rows)
    variance = np.einsum("hri,ri->hr", with_channels, rows)
    scale = np.divide(values, variance, out=np.zeros_like(variance), where=variance > _NO_VARIANCE)
    return with_channels * scale[..., None]
