"""The wind's heeling lever, and the rolling of the IS Code's weather criterion, Part A, 2.3."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.afloat import Afloat
from loftsman.stability.criteria import needs
from loftsman.stability.criteria.needs import Lacking
from loftsman.stability.criteria.rules import Wind
from loftsman.stability.outlines import above_water

GRAVITY = 9.81
# A gust's lever is this many times the steady wind's.
GUST = 1.5

# The Code's tables for the factors of the roll, in hundredths. They are linear between entries, and constant beyond.
# X1 is by B/d.
_X1 = (2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5), (100, 98, 96, 95, 93, 91, 90, 88, 86, 82, 80)
# X2 is by the block coefficient.
_X2 = (0.45, 0.5, 0.55, 0.6, 0.65, 0.7), (75, 82, 89, 95, 97, 100)
# k is by the area of the bilge keels, as a percentage of L B.
_K = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4), (100, 98, 95, 88, 79, 74, 72, 70)
# s is by the roll period in seconds.
_S = (6, 7, 8, 12, 14, 16, 18, 20), (10.0, 9.8, 9.3, 6.5, 5.3, 4.4, 3.8, 3.5)
_SHARP_BILGE_K = 0.7

# The range of the ships that the roll formula came from: B/d, KG/d − 1, and the roll period in seconds.
_GREATEST_BEAM_RATIO = 3.5
_LEAST_HEIGHT_RATIO, _GREATEST_HEIGHT_RATIO = -0.3, 0.5
_LONGEST_PERIOD = 20


def pressure_of(speed: float) -> float:
    """The wind's pressure in pascals from its speed in m/s, in step with the Code's 504 Pa at 26 m/s."""
    return 504 * (speed / 26) ** 2


@dataclass(frozen=True)
class Windage:
    """The upright ship and her hook loads, as the wind sees them from abeam, in metres.

    Attributes:
        area, height: The area above the water, and the height of its centre above the water.
        depth: The depth of the centre of her lateral area under water.
        draft: At half her length.
        length: As the case gives it, or else that of the waterline.
    """

    area: float
    height: float
    depth: float
    draft: float
    length: float | None

    @classmethod
    def of(cls, afloat: Afloat) -> Windage:
        """It raises `Lacking` if the case has no draught, or no profile that meets the water."""
        ship = afloat.ship
        draft = afloat.draft
        upright = afloat.upright
        if draft is None:
            raise Lacking(needs.DRAFT_COLUMN)
        trim = float(upright.trim[0])
        level = float(upright.level[0])
        area, moment, waterline_length = above_water(ship.profile, trim, level)
        if not (area > 0 and waterline_length > 0):
            raise Lacking(needs.SILHOUETTES)
        for lift in afloat.condition.lifts:
            area += lift.windage
            moment += lift.windage * upright.heights(np.array([lift.tip])).item()
        if ship.booklet:
            return cls(area, moment / area, depth=draft / 2, draft=draft, length=ship.given_length)
        # With the profile turned half round, what was under the water is above it.
        wet_area, wet_moment, _ = above_water(-ship.profile, trim, -level)
        length = ship.given_length or waterline_length
        return cls(area, moment / area, depth=wet_moment / wet_area, draft=draft, length=length)

    def levers(self, afloat: Afloat, wind: Wind, heels: Array) -> Array:
        """P A Z / (g Δ) at heels in degrees. BV 1030 multiplies it by 0.25 + 0.75 cos³ φ."""
        pressure = wind.pressure or afloat.condition.wind_pressure
        if pressure is None:
            raise Lacking(needs.WIND)
        arm = self.height + (self.draft / 2 if wind.arm == "half_draft" else self.depth)
        lever = pressure * self.area * arm / (GRAVITY * afloat.mass)
        if wind.law == "bv1030":
            return lever * (0.25 + 0.75 * np.abs(np.cos(np.radians(heels))) ** 3)
        return np.full(len(heels), lever)


def roll_to_windward(afloat: Afloat, windage: Windage, gm: float) -> tuple[float, list[str]]:
    """The roll of 109 k X1 X2 √(r s) degrees, and how she is unlike the ships that the formula came from."""
    ship = afloat.ship
    length, beam, draft = windage.length, ship.beam, windage.draft
    if not (beam and length):
        raise Lacking(needs.LENGTH_AND_BEAM)
    if not draft > 0:
        raise Lacking(needs.BASELINE)
    height_ratio = afloat.kg / draft - 1
    period = 2 * (0.373 + 0.023 * beam / draft - 0.043 * length / 100) * beam / math.sqrt(gm)
    k = _SHARP_BILGE_K if ship.sharp_bilge else _look_up(_K, 100 * ship.bilge_keel_area / (length * beam))
    x1 = _look_up(_X1, beam / draft)
    x2 = _look_up(_X2, afloat.volume / (length * beam * draft))
    r = max(0.73 + 0.6 * height_ratio, 0)
    s = _look_up(_S, period)
    angle = 109 * k * (x1 * x2) * math.sqrt(r * s)
    return angle, list(_outside_range(beam / draft, height_ratio, period))


def _outside_range(beam_ratio: float, height_ratio: float, period: float) -> Iterator[str]:
    if beam_ratio >= _GREATEST_BEAM_RATIO:
        yield f"B/d = {beam_ratio:.2f} is not under 3.5"
    if not _LEAST_HEIGHT_RATIO <= height_ratio <= _GREATEST_HEIGHT_RATIO:
        yield f"KG/d − 1 = {height_ratio:.2f} is not from −0.3 to 0.5"
    if period >= _LONGEST_PERIOD:
        yield f"the roll period of {period:.1f} s is not under 20 s"


def _look_up(table: tuple[tuple[float, ...], tuple[float, ...]], argument: float) -> float:
    arguments, hundredths = table
    return float(np.interp(argument, arguments, hundredths)) / 100
