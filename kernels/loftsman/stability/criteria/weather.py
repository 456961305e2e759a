"""The wind's heeling lever, and the rolling of the IS Code's weather criterion, Part A, 2.3."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.afloat import Afloat
from loftsman.stability.criteria.rules import Wind
from loftsman.stability.outlines import above_water

GRAVITY = 9.81
GUST = 1.5
# The Code's tables, which are linear between their entries and constant beyond.
_X1 = (2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5), (100, 98, 96, 95, 93, 91, 90, 88, 86, 82, 80)
_X2 = (0.45, 0.5, 0.55, 0.6, 0.65, 0.7), (75, 82, 89, 95, 97, 100)
_K = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4), (100, 98, 95, 88, 79, 74, 72, 70)
_S = (6, 7, 8, 12, 14, 16, 18, 20), (10.0, 9.8, 9.3, 6.5, 5.3, 4.4, 3.8, 3.5)


class Lacking(Exception):
    """What a criterion needs and the case does not give."""


def pressure_of(speed: float) -> float:
    """In pascals from m/s, in step with the Code's 504 Pa at 26 m/s."""
    return 504 * (speed / 26) ** 2


@dataclass(frozen=True)
class Windage:
    """Of the upright ship and her loads: the area, its centre's height above the water, and the waterline's length.

    `depth` is that of the centre of her lateral area under water.
    """

    area: float
    height: float
    depth: float
    draft: float
    length: float | None

    @classmethod
    def of(cls, afloat: Afloat) -> Windage:
        ship, draft, upright = afloat.ship, afloat.draft, afloat.upright
        if draft is None:
            raise Lacking("a `draft` column in the KN table")
        trim, level = float(upright.trim[0]), float(upright.level[0])
        area, moment, length = above_water(ship.profile, trim, level)
        if not (area > 0 and length > 0):
            raise Lacking("`silhouettes` that reach down into the water, with the hull's side")
        for lift in afloat.condition.lifts:
            area, moment = area + lift.windage, moment + lift.windage * upright.heights(np.array([lift.tip])).item()
        if ship.booklet:
            return cls(area, moment / area, draft / 2, draft, ship.given_length)
        under, under_moment, _ = above_water(-ship.profile, trim, -level)
        return cls(area, moment / area, under_moment / under, draft, ship.given_length or length)

    def levers(self, afloat: Afloat, wind: Wind, heels: Array) -> Array:
        """P A Z / (g Δ) at heels in degrees. BV 1030 multiplies it by 0.25 + 0.75 cos³ φ."""
        pressure = wind.pressure or afloat.condition.wind_pressure
        if pressure is None:
            raise Lacking("`wind_speed` or `wind_pressure`")
        arm = self.height + (self.draft / 2 if wind.arm == "half_draft" else self.depth)
        lever = pressure * self.area * arm / (GRAVITY * afloat.mass)
        if wind.law == "bv1030":
            return lever * (0.25 + 0.75 * np.abs(np.cos(np.radians(heels))) ** 3)
        return np.full(len(heels), lever)


def roll(afloat: Afloat, windage: Windage, gm: float) -> tuple[float, list[str]]:
    """109 k X1 X2 √(r s) degrees to windward, and how she is unlike the ships that the formula came from."""
    ship, length, draft = afloat.ship, windage.length, windage.draft
    if not (ship.beam and length):
        raise Lacking("`length` and `beam`")
    if not draft > 0:
        raise Lacking("a baseline under the water")
    beam, height = ship.beam, afloat.kg / draft - 1
    period = 2 * (0.373 + 0.023 * beam / draft - 0.043 * length / 100) * beam / math.sqrt(gm)
    k = 0.7 if ship.sharp_bilge else _factor(_K, 100 * ship.bilge_keel_area / (length * beam))
    form = _factor(_X1, beam / draft) * _factor(_X2, afloat.volume / (length * beam * draft))
    angle = 109 * k * form * math.sqrt(max(0.73 + 0.6 * height, 0) * _factor(_S, period))
    return angle, list(_outside(beam / draft, height, period))


def _outside(breadth: float, height: float, period: float) -> Iterator[str]:
    if breadth >= 3.5:
        yield f"B/d = {breadth:.2f} is not under 3.5"
    if not -0.3 <= height <= 0.5:
        yield f"KG/d − 1 = {height:.2f} is not from −0.3 to 0.5"
    if period >= 20:
        yield f"the roll period of {period:.1f} s is not under 20 s"


def _factor(table: tuple[tuple[float, ...], tuple[float, ...]], argument: float) -> float:
    """The tables are in hundredths."""
    return float(np.interp(argument, *table)) / 100
