"""RAOs from another program: checked against what any floating body does in long waves, and resampled."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.structure.elements.model import rigid_links
from loftsman.transport.motions.panels import PARITY
from loftsman.transport.motions.transfer import ROLL, Transfer
from loftsman.transport.waves import GRAVITY, MOTIONS, bounded_encounter, wavelength

# In her own lengths. In a wave that is so long, she moves nearly as the water's surface does.
_LONG_WAVE = 3.0
# The least and the most that a motion may be in such a wave, over that of the surface. Roll may be near resonance.
_LONG_WAVE_RATIOS = {"heave": (0.5, 1.5), "roll": (0.5, 10), "pitch": (0.5, 1.8)}
# The cosine of the phase between a motion and that of the surface, under which it does not move with the water.
_IN_PHASE = 0.3
# As a share of an acceleration's peak. If more is left at the table's highest frequency, the table is cut short.
_CUT_SHORT = 0.7
# As a share of the peak of roll. If a frequency beside the peak has less, the true peak may lie between them.
_BESIDE_PEAK = 0.5
# In radians, between neighbouring headings.
_WIDEST_GAP = np.radians(45.01)
# A frequency may be beyond the table's ends by these factors, as the table's figures are rounded.
_UNDER_LOWEST, _OVER_HIGHEST = 0.999, 1.001


@dataclass(frozen=True, eq=False)
class RaoTable:
    """`values` is complex [heading, omega, motion] at `point`, in Loftsman's conventions. Both axes ascend."""

    omega: Array
    headings: Array
    values: Array
    point: Array

    def transfer(self, omega: Array, headings: Array, speed: float, cog: Array) -> Transfer:
        """The table at other frequencies and headings, moved to the centre of gravity. It has no bending moment."""
        if omega.min() < _UNDER_LOWEST * self.omega[0] or omega.max() > _OVER_HIGHEST * self.omega[-1]:
            shortest, longest = 2 * np.pi / self.omega[[-1, 0]]
            raise InputError(
                f"the table covers periods from {shortest:.3g} to {longest:.3g} s",
                "Give a design wave within them, or a wider table",
            )
        known_headings, values = self._all_round(cog)

        def resample(grid: Array) -> Array:
            by_heading = make_interp_spline(known_headings, grid, 1)(headings % (2 * np.pi))
            return make_interp_spline(self.omega, by_heading, 1, axis=1)(omega)

        # Amplitudes are interpolated apart from phases, as a chord between complex values would cut the peaks.
        motions = resample(np.abs(values)) * np.exp(1j * np.angle(resample(values)))
        with_bending = np.pad(motions, ((0, 0), (0, 0), (0, 1)))
        return Transfer(
            omega=omega,
            headings=headings,
            encounter=bounded_encounter(omega, headings, speed),
            point=cog,
            undamped=with_bending,
            per_roll_moment=np.zeros_like(with_bending),
        )

    def cautions(self, ship_length: float, speed: float) -> Iterator[Caution]:
        """Raises if the table cannot be in the units and conventions that were stated for it."""
        self._check_headings()
        yield from self._band_cautions()
        if wavelength(self.omega[0]) < _LONG_WAVE * ship_length:
            yield Caution(
                "rao-conventions-unchecked",
                "The RAO table has no wave three times her length, so its units and phases could not be checked.",
            )
            return
        yield from self._long_wave_cautions()
        if speed:
            yield Caution(
                "rao-speed-assumed", "The RAO table is taken to be for the towing speed, by the waves' own frequency."
            )

    def _check_headings(self) -> None:
        if np.diff(self._all_round(self.point)[0]).max() > _WIDEST_GAP:
            raise InputError("its headings leave a gap of over 45°", "Give them from 0 to 180, or all round")
        rolls = np.abs(self.values[..., ROLL]).max(axis=1)
        abeam = np.abs(np.sin(self.headings))
        if rolls[abeam.argmin()] > rolls[abeam.argmax()]:
            raise InputError("she rolls more in head seas than in beam seas", "Check its headings and its columns")

    def _long_wave_cautions(self) -> Iterator[Caution]:
        """Compares each motion in the longest wave with that of the water's surface, at all headings together."""
        slope = self.omega[0] ** 2 / GRAVITY
        cos, sin = np.cos(self.headings), np.sin(self.headings)
        surface = {
            "heave": np.ones(len(cos)),
            "pitch": 1j * slope * cos,
            "roll": -1j * slope * sin,
            "surge": -1j * cos,
            "sway": -1j * sin,
        }
        for name, expected in surface.items():
            tabulated = self.values[:, 0, MOTIONS.index(name)]
            ratio = np.linalg.norm(tabulated) / np.linalg.norm(expected)
            if name in _LONG_WAVE_RATIOS:
                least, most = _LONG_WAVE_RATIOS[name]
                if not least < ratio < most:
                    raise InputError(
                        f"in the longest wave, {name} is {ratio:.3g} times that of the water's surface",
                        "Give amplitudes for a metre of wave amplitude and frequencies in rad/s, and check `angles`",
                    )
            match = np.vdot(expected, tabulated)
            if match.real < _IN_PHASE * abs(match):
                if name != "roll":
                    raise InputError(
                        f"in the longest wave, {name} does not move with the water",
                        "Check `phase` and `head_seas`."
                        " x must be forward, y to port and z up, with phases from the crest",
                    )
                yield Caution(
                    "rao-roll-sign-doubtful",
                    "In the RAO table's longest wave she rolls against the water's slope. Check the sign of roll.",
                )

    def _band_cautions(self) -> Iterator[Caution]:
        """For frequencies that end too soon, or are too far apart."""
        # [omega, motion], for heave, roll and pitch at the heading that is worst for each.
        amplitudes = np.abs(self.values[..., 2:5]).max(axis=0)
        accelerations = self.omega[:, None] ** 2 * amplitudes
        for name, acceleration in zip(MOTIONS[2:5], accelerations.T):
            if acceleration[-1] > _CUT_SHORT * acceleration.max():
                yield Caution(
                    "rao-table-cut-short",
                    f"The RAO table ends at {self.omega[-1]:.3g} rad/s, where the acceleration in {name} has not died"
                    " away. Shorter waves are left out, so the loads in a sea may be too low.",
                )
                break
        roll = amplitudes[:, 1]
        peak = int(roll.argmax())
        if 0 < peak < len(roll) - 1 and roll[[peak - 1, peak + 1]].min() < _BESIDE_PEAK * roll[peak]:
            yield Caution(
                "rao-table-too-coarse",
                f"The RAO table's frequencies are too far apart near {self.omega[peak]:.3g} rad/s to show the peak"
                " of roll, which may be higher. Give more there.",
            )

    def _all_round(self, point: Array) -> tuple[Array, Array]:
        """The headings over more than a whole turn, and the values at another point.

        A side that the table lacks is the mirror image of the other.
        """
        given_side = self.values @ rigid_links(point - self.point).T
        on_centreline = self.values @ rigid_links(self.point * [0, -1, 0]).T
        other_side = (on_centreline * PARITY[:6]) @ rigid_links(point - self.point * [1, 0, 1]).T
        angles = np.radians(np.degrees(np.append(self.headings, -self.headings)).round(6) % 360)
        # Where both have a heading, the table's own comes first, and is kept.
        headings, first = np.unique(angles, return_index=True)
        values = np.concatenate([given_side, other_side])[first]
        wrapped_headings = np.concatenate([headings[-1:] - 2 * np.pi, headings, headings[:1] + 2 * np.pi])
        return wrapped_headings, values[np.r_[-1, : len(headings), 0]]
