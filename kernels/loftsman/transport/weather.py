"""The barge in the case's waves: her transfer functions, and each kind of analysis of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._progress import Progress
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.immersion import Immersion
from loftsman.transport.condition import Loaded
from loftsman.transport.motions import cautions
from loftsman.transport.motions.damping import Decay, roll_damping, share_of_critical
from loftsman.transport.motions.equations import Vessel
from loftsman.transport.motions.panels import amidships
from loftsman.transport.motions.radiation import Store, radiated
from loftsman.transport.motions.solving import FREQUENCIES
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.motions.transfer import ROLL, Damping, Transfer
from loftsman.transport.seas.climate import Voyage
from loftsman.transport.seas.covariance import CHANNELS, Seas
from loftsman.transport.seas.covariance import ROLL as ROLL_ANGLE
from loftsman.transport.seas.extremes import LongTerm, ShortTerm, both_sides
from loftsman.transport.seas.spectra import Period, Spectrum
from loftsman.transport.settings import HEADING_STEP, Transport
from loftsman.transport.waves import KNOT, wavelength

_ALL_ROUND = np.radians(np.arange(0, 360, HEADING_STEP))
# Steps of 1.3 % follow a resonance that has as little damping as that.
_STEP, _BAND, _LONGEST_SWELL = 0.013, 22, 0.15
_BREAKING = 1 / 7
_MISSED = 1.1
# The significant height over the length of the peak's wave. DNV-RP-C205 gives this as the limit for short seas.
_STEEPEST_SEA = 1 / 15
# In seconds. No swell has a longer peak period.
_LONGEST_PERIOD = 25.0
# A spectrum has more energy at periods under its peak's than over it, so the worst sea is a little the longer.
_PAST_RESONANCE = 1.1
# Periods 4 % apart find the top of a response to a JONSWAP peak within 2 %.
_PERIOD_STEP = 0.04
# A response that is nowhere higher than this, over its ends, has no resonance.
_RESONANT = 1.05


@dataclass(eq=False)
class Weather:
    """Her motions come from `source`: the panels, or another program's table."""

    case: Transport
    loaded: Loaded
    source: Vessel | RaoTable
    damping: Damping = field(default_factory=Damping)
    notes: list[Note] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    @classmethod
    def from_panels(
        cls, case: Transport, loaded: Loaded, body: Body, decay: Decay | None, store: Store | None, progress: Progress
    ) -> Weather:
        wet = Immersion.of(body.solid, loaded.upright.waterline)
        warnings = list(cautions.speed_cautions(KNOT * case.knots, float(np.ptp(wet.corners[..., 0]))))
        radiation = radiated(wet, case.panels, None, FREQUENCIES, store, progress)
        vessel, notes = Vessel(radiation, amidships(wet), loaded.masses, case.density), list[str]()
        damping = roll_damping(vessel, wet, decay or case.roll_damping, notes, warnings)
        return cls(case, loaded, vessel, damping, notes, [*warnings, *cautions.damping_cautions(radiation)])

    @property
    def speed(self) -> float:
        return KNOT * self.case.knots

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.case.spectrum, self.case.gamma)

    @cached_property
    def transfer(self) -> Transfer:
        if isinstance(self.source, RaoTable):
            low, high = self.source.omega[[0, -1]]
        else:
            high = self.source.radiation.highest
            low = min(high / _BAND, _LONGEST_SWELL)
        return self._at(np.geomspace(low, high, 2 + int(np.log(high / low) / _STEP)))

    def seas(self, peak_periods: Array) -> Seas:
        headings = both_sides(np.radians(self.case.headings))
        return Seas(self.transfer, self.spectrum, self.case.spreading != "none", headings, peak_periods)

    def in_design_wave(self) -> ShortTerm:
        wave = self.case.design_wave
        assert wave
        omega, headings = 2 * np.pi / np.array(wave.period), np.radians(self.case.headings)
        if wave.height > _BREAKING * wavelength(omega.max()):
            self.warnings.append(f"A wave of {wave.height:g} m at {min(wave.period):g} s is steep enough to break.")
        if isinstance(self.source, Vessel):
            self.warnings += cautions.wave_cautions(self.source.radiation, omega, headings, self.speed)
        return ShortTerm.in_wave(self._at(omega), wave.height, headings)

    def analysis(self, name: str, voyage: Voyage | None) -> ShortTerm | LongTerm:
        if name == "route" and voyage:
            return self.on_voyage(voyage)
        return self.in_sea() if name == "sea" else self.in_design_wave()

    def damping_in(self, analysis: ShortTerm | LongTerm) -> float | None:
        """The share of critical in her greatest roll. Another program's table does not say."""
        roll, rate = analysis.greatest_roll()
        if isinstance(self.source, RaoTable) or roll < 1e-9 or not self.source.natural_roll():
            return None
        regular = isinstance(analysis, ShortTerm) and analysis.duration is None
        return share_of_critical(self.source, self.damping.at(rate, regular), 0.0)

    def with_half_damping(self) -> Weather:
        lighter = Weather(self.case, self.loaded, self.source, self.damping.halved())
        lighter.transfer = replace(self.transfer, damping=lighter.damping)
        return lighter

    def period_cautions(self, roll: float) -> Iterator[str]:
        """`roll` is the greatest at the design wave's own periods, which may miss her resonance."""
        wave, transfer = self.case.design_wave, self.transfer
        assert wave
        rolls = (
            wave.height
            / 2
            * np.abs(transfer.in_regular_waves(wave.height / 2)[self._heading_rows, :, ROLL]).max(axis=0)
        )
        rolls[wave.height > _BREAKING * wavelength(transfer.omega)] = 0
        if rolls.max() > max(_MISSED * roll, 1e-3):
            yield (
                f"The design wave's periods miss her worst roll: at {2 * np.pi / transfer.omega[rolls.argmax()]:.1f} s"
                f" she would roll {np.degrees(rolls.max()):.1f}°, not {np.degrees(roll):.1f}°. Add that `period`."
            )

    def in_sea(self) -> ShortTerm:
        sea = self.case.sea
        assert sea
        kind: Period = "tz" if sea.tz else "t1" if sea.t1 else "tp"
        if getattr(sea, kind) is None:
            self.warnings += self.band_cautions(self.seas(_wind_sea_periods(sea.hs)), "The sea")
            return self._in_any_sea(sea.hs)
        seas = self.seas(self.spectrum.peak_period(np.array(getattr(sea, kind)), kind))
        self.warnings += self.band_cautions(seas, "The sea")
        return ShortTerm.in_sea(seas, sea.hs, 3600 * self.case.hours)

    def sea_cautions(self, roll: float) -> Iterator[str]:
        """`roll` is the greatest at the sea's own periods, which may miss her resonance."""
        sea = self.case.sea
        assert sea
        if (sea.tp or sea.tz or sea.t1) and self.natural_periods:
            peaks = self._in_any_sea(sea.hs).peaks(np.eye(CHANNELS)[[ROLL_ANGLE]])
            worst = peaks.values.argmax()
            if peaks.values.flat[worst] > max(_MISSED * roll, 1e-3):
                yield (
                    f"The sea's periods miss her natural roll period: at a Tp of {peaks.periods.flat[worst]:.1f} s she"
                    f" would roll {np.degrees(peaks.values.flat[worst]):.1f}°, not {np.degrees(roll):.1f}°."
                    " Leave them out, unless she will be kept from such seas."
                )

    @cached_property
    def natural_periods(self) -> list[float]:
        """Those of the waves in which heave, roll and pitch have their peaks, at the case's headings and speed."""
        transfer = self.transfer
        motions = np.abs(transfer.in_regular_waves(1.0)[self._heading_rows, :, 2:5]).max(axis=0).T
        # A barge's heave only falls away from the wave's own, and has no peak.
        peaks = [int(rao.argmax()) for rao in motions if rao.max() > _RESONANT * max(rao[0], rao[-1], 1e-9)]
        return [period for period in 2 * np.pi / transfer.omega[peaks] if period < _LONGEST_PERIOD]

    @property
    def _heading_rows(self) -> Array:
        return np.round(both_sides(np.array(self.case.headings)) / HEADING_STEP).astype(int)

    def _in_any_sea(self, height: float) -> ShortTerm:
        """In wind seas of this height, and in all between those and her natural periods, as high as they can be."""
        usual, natural = _wind_sea_periods(height), self.natural_periods
        shortest, longest = min([usual[0], *natural]), max([usual[-1], *(_PAST_RESONANCE * each for each in natural)])
        steps = np.geomspace(shortest, longest, 2 + int(np.log(longest / shortest) / _PERIOD_STEP))
        periods = np.unique([*usual, *natural, *steps[(steps < usual[0]) | (steps > usual[-1])]])
        heights = np.minimum(height, _STEEPEST_SEA * wavelength(2 * np.pi / periods))
        return ShortTerm.in_sea(self.seas(periods), heights, 3600 * self.case.hours)

    def on_voyage(self, voyage: Voyage) -> LongTerm:
        scatter, spread = voyage.scatter, self.case.spreading != "none"
        energies = scatter.heights**2 @ scatter.shares
        chief = scatter.periods[energies > 0.2 * energies.max()]
        self.warnings += self.band_cautions(self.seas(self.spectrum.peak_period(chief, scatter.kind)), "The route")
        duration = voyage.distance / self.speed
        return LongTerm.of(self.transfer, self.spectrum, spread, scatter, duration, self.case.probability)

    def band_cautions(self, seas: Seas, what: str) -> Iterator[str]:
        """She rides long waves fully, and hardly feels short ones."""
        low, high = seas.unresolved()
        if low.max() > 0.02 or high.max() > 0.15:
            remedy = "Give a wider RAO table" if isinstance(self.source, RaoTable) else "Check the periods and `panels`"
            yield (
                f"{what} has up to {(low + high).max():.0%} of its energy outside the RAOs' frequencies,"
                f" so responses may be too low. {remedy}."
            )

    def _at(self, omega: Array) -> Transfer:
        if isinstance(self.source, RaoTable):
            return self.source.transfer(omega, _ALL_ROUND, self.speed, self.loaded.cog)
        return replace(self.source.transfer(omega, _ALL_ROUND, self.speed), damping=self.damping)


def _wind_sea_periods(height: float) -> Array:
    """The usual range of peak periods."""
    return np.sqrt(height) * np.linspace(13**0.5, 30**0.5, 7)
