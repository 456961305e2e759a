"""Wave spectra and their spreading."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from loftsman._arrays import Array

Shape = Literal["issc", "pierson-moskowitz", "jonswap"]
# The peak, the mean (m0/m1), the zero-crossing and the energy period (m₋₁/m0).
Period = Literal["tp", "t1", "tz", "te"]
# The ISSC's exp(-0.44 (ω/ω_T)⁻⁴) peaks at this share of ω_T.
_ISSC_PEAK = (0.8 * 0.44) ** 0.25
# Frequencies over the peak's, at which a spectrum is sampled for its moments.
_FREQUENCY_RATIOS = np.geomspace(0.3, 400, 6000)
# A heading whose cosine from the main one is greater is the main one, but for rounding.
_SAME_HEADING = 1 - 1e-9


@dataclass(frozen=True)
class Spectrum:
    """One family, for a significant height of 1 m, so that m0 is 1/16. `gamma` is JONSWAP's peak."""

    shape: Shape = "jonswap"
    gamma: float = 3.3

    def density(self, omega: Array, peak_periods: Array) -> Array:
        """[period, omega], in m²·s/rad."""
        peaks = 2 * np.pi / peak_periods[:, None]
        return self._form(omega / peaks) / (16 * self._moments[0] * peaks)

    def peak_period(self, period: Array, kind: Period) -> Array:
        """Tp, from a period of another `kind`."""
        # The ISSC's own period is taken as printed: the true mean period is 0.2 % longer.
        if kind == "t1" and self.shape == "issc":
            return period / _ISSC_PEAK
        m0, m1, m2, inverse = self._moments
        return period * {"tp": 1.0, "t1": m1 / m0, "tz": np.sqrt(m2 / m0), "te": m0 / inverse}[kind]

    def _form(self, ratio: Array) -> Array:
        """The spectrum's shape, to no scale, at frequencies over the peak's."""
        form = ratio**-5.0 * np.exp(-1.25 * ratio**-4.0)
        if self.shape != "jonswap":
            return form
        peak_width = np.where(ratio < 1, 0.07, 0.09)
        return form * self.gamma ** np.exp(-((ratio - 1) ** 2) / (2 * peak_width**2))

    @cached_property
    def _moments(self) -> Array:
        """m0, m1, m2 and m₋₁ of the shape."""
        powers = _FREQUENCY_RATIOS ** np.array([[0], [1], [2], [-1]])
        return powers @ (self._form(_FREQUENCY_RATIOS) * trapezoid_weights(_FREQUENCY_RATIOS))


def trapezoid_weights(values: Array) -> Array:
    """The weight of each of these ascending values in an integral over them."""
    return np.convolve(np.diff(values), [0.5, 0.5])


def spreading(main: Array, headings: Array, spread: bool) -> Array:
    """[main, heading]: the share of the energy at each of even headings. Spread, it is (2/π) cos² within ±π/2."""
    cosines = np.cos(headings - main[:, None])
    if not spread:
        return 1.0 * (cosines > _SAME_HEADING)
    return 2 / np.pi * np.maximum(cosines, 0) ** 2 * (2 * np.pi / len(headings))
