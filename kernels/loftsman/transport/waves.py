"""Regular waves in deep water. A heading is the way that they travel: 0 is following seas, and π/2 is to port."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array

# In m/s², and in m/s.
GRAVITY = 9.81
KNOT = 1852 / 3600
MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
# The least encounter frequency that is used, as a share of the wave's own.
_SLOWEST_ENCOUNTER = 0.25


def encounter(omega: Array, heading: Array, speed: float) -> Array:
    """[heading, omega], in rad/s. It is negative where she overtakes the waves."""
    return omega - omega**2 * speed * np.cos(heading)[:, None] / GRAVITY


def bounded_encounter(omega: Array, heading: Array, speed: float) -> Array:
    """The same, kept away from zero. Nothing restores surge, sway or yaw, so linear theory has no bound there."""
    unbounded = encounter(omega, heading, speed)
    return np.where(unbounded < 0, -1, 1) * np.maximum(np.abs(unbounded), _SLOWEST_ENCOUNTER * omega)


def wavelength(omega: Array | float) -> Array:
    """In metres, for a frequency in rad/s."""
    return 2 * np.pi * GRAVITY / np.square(omega)


def frequency_of(length: float) -> float:
    """In rad/s, for a wave of this length in metres."""
    return float(np.sqrt(2 * np.pi * GRAVITY / length))
