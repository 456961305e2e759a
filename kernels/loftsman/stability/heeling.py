"""A loaded ship heeled to both sides: her curves of levers, her equilibrium, and the angles that limit her."""

from __future__ import annotations

import math
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.afloat import Afloat
from loftsman.stability.criteria.weather import Windage
from loftsman.stability.curve import Curve, first_zero
from loftsman.stability.solids import QUICK, Attitudes

STARBOARD, PORT = 1, -1
FLOODS = "she floods at rest"
# Degrees. Levers are worked out at least so far, and then until she floods or capsizes.
_ALWAYS_TO = 40.0
_NEARLY_UPRIGHT = 0.5
_LONGEST_STEP, _BETWEEN = 2.0, 8


def side_name(side: int) -> str:
    return "port" if side == PORT else "starboard"


class Heeling:
    """Angles are in degrees, as in rules. Those on a side are positive towards it.

    Args:
        whole: Go on to 180°, even if she floods or capsizes.
    """

    def __init__(self, afloat: Afloat, whole: bool = False) -> None:
        self.afloat, self._whole = afloat, whole
        self._curves: dict[int, Curve] = {}
        self._angles: dict[tuple[int, float | None], float] = {}

    @cached_property
    def whole(self) -> Heeling:
        return self if self._whole or self.afloat.ship.booklet else Heeling(self.afloat, True)

    @cached_property
    def attitudes(self) -> Attitudes:
        """From port to starboard: clipped at close heels, and cubics between them."""
        afloat, heels = self.afloat, self._heels()
        reach = math.inf if self._whole else math.radians(_ALWAYS_TO)
        sides = [np.array(afloat.attitudes(side * heels[1:], QUICK, reach)) for side in (PORT, STARBOARD)]
        # She is lost at the first heel at which she goes down by the head or the stern.
        port, starboard = (rows[:, : np.append(np.isnan(rows[1]), True).argmax()] for rows in sides)
        rows = np.hstack([port[:, ::-1], np.array(afloat.upright), starboard])
        if afloat.ship.booklet and afloat.ship.booklet.straight:
            tabled = np.union1d(afloat.ship.booklet.table.heel, -afloat.ship.booklet.table.heel)
            rows[1] = np.interp(rows[0], tabled, afloat.attitudes(tabled).lever)
        if afloat.ship.booklet or rows.shape[1] < 4:
            return Attitudes(*rows)
        return Attitudes(*_refined(rows))

    def _heels(self) -> Array:
        ship = self.afloat.ship
        if ship.booklet:
            end = float(ship.booklet.table.heel[-1])
            return np.linspace(0, end, math.ceil(math.degrees(end) * 4 - 1e-6) + 1)
        # The curve bends most where the deck goes under or the bottom comes out, which for a barge is soon.
        water, (low, high) = (self.afloat.draft or 0.0) + ship.baseline, ship.bounds
        top = high[2] if ship.deck is None else ship.deck[:, 2].min()
        bend = math.degrees(math.atan2(min(abs(top - water), abs(water - ship.baseline)), (high - low)[1] / 2))
        return _stepped(min(max(math.floor(bend * 1.25), 1), 10) / 10)

    def curve(self, side: int) -> Curve:
        if side not in self._curves:
            heel, lever = self.attitudes.heel[::side], self.attitudes.lever[::side]
            self._curves[side] = Curve(side * np.degrees(heel), side * lever)
        return self._curves[side]

    @cached_property
    def heel(self) -> float | None:
        """At rest, positive to starboard. None if she capsizes."""
        return self.curve(STARBOARD).equilibrium

    @cached_property
    def at_rest(self) -> Attitudes:
        assert self.heel is not None
        return self.afloat.attitudes(np.radians([self.heel]))

    @cached_property
    def lost(self) -> str | None:
        """Why she cannot lie safely at rest, whatever any rule asks."""
        if self.heel is None:
            return "there is no equilibrium"
        floods = self.flooding(self.low_side)
        if floods is not None and abs(self.heel) >= floods:
            return FLOODS
        if self.lolls:
            return "GM is negative, so she lolls"
        stated = self._from_booklet("deck_edge")
        awash = (self.freeboard or 0) < 0 or (stated is not None and abs(self.heel) > stated)
        return "her deck's edge is under water at rest" if awash else None

    @cached_property
    def lolls(self) -> bool:
        gm, curve = self.afloat.gm, self.curve(PORT)
        return self.heel is not None and (curve.at(0.25) < curve.at(-0.25) if gm is None else gm < 0)

    @property
    def low_side(self) -> int:
        lean = -self.afloat.upright.lever[0] if self.heel is None else self.heel
        return PORT if lean < -1e-7 else STARBOARD

    @cached_property
    def sides(self) -> tuple[int, ...]:
        """Those that rules are checked on: the low one, and the other if it may be the worse."""
        both = self.heel is not None and (abs(self.heel) < _NEARLY_UPRIGHT or not self.afloat.ship.floods_alike)
        return (self.low_side, -self.low_side) if both else (self.low_side,)

    def flooding(self, side: int) -> float | None:
        """Infinity if she does not flood before her curve ends, and None if her openings are not known."""
        if (stated := self._from_booklet("flooding")) is not None or self.afloat.ship.openings is None:
            return stated
        return self._going_under(side) if self.afloat.ship.openings else math.inf

    def flooded_opening(self, heel: float) -> str | None:
        """The name of the lowest one at this heel to starboard."""
        ship = self.afloat.ship
        if not ship.openings:
            return None
        return ship.openings[int(self.afloat.attitudes(np.radians([heel])).heights(ship.opening_points).argmin())][0]

    def deck_edge(self, side: int, share: float = 1.0) -> float | None:
        """Where this share of the upright freeboard, measured up the ship's side, has gone."""
        if self.afloat.ship.booklet or self.afloat.ship.deck is None:
            stated = self._from_booklet("deck_edge")
            # The tangent of the heel grows with the freeboard that is lost, if her sides are upright.
            return stated and math.degrees(math.atan(share * math.tan(math.radians(min(stated, 90)))))
        found = self._going_under(side, share)
        return found if math.isfinite(found) or self._whole else self.whole.deck_edge(side, share)

    @cached_property
    def freeboard(self) -> float | None:
        """The least height of the deck's edge above the water, at rest."""
        if self.afloat.ship.booklet or self.afloat.ship.deck is None or self.heel is None:
            return None
        return float(self.at_rest.heights(self.afloat.ship.deck).min())

    @cached_property
    def windage(self) -> Windage:
        return Windage.of(self.afloat)

    @cached_property
    def losses(self) -> list[Heeling]:
        """The ship after losing each load, and each set of them together."""
        ship, condition = self.afloat.ship, self.afloat.condition
        hooks = [k for k, lift in enumerate(condition.lifts) if lift.load > 0]
        sets = [lost for count in range(1, len(hooks) + 1) for lost in combinations(hooks, count)]
        return [Heeling(Afloat(ship, condition.without_loads(lost))) for lost in sets]

    @cached_property
    def _freeboards(self) -> Array:
        assert self.afloat.ship.deck is not None
        return self.attitudes.heights(self.afloat.ship.deck).min(axis=1)

    def _going_under(self, side: int, share: float | None = None) -> float:
        """Of an opening, or else of a share of the freeboard."""
        if (side, share) not in self._angles:
            heel, heights = self.attitudes.heel, self.attitudes.clearance
            if share is not None:
                kept = (1 - share) * max(float(np.interp(0, heel, self._freeboards)), 0.0)
                heights = self._freeboards - kept * np.cos(heel)
            self._angles[side, share] = first_zero(self.curve(side).heel, heights[::side], 0.0)
        return self._angles[side, share]

    def _from_booklet(self, name: str) -> float | None:
        booklet = self.afloat.ship.booklet
        angle = booklet.figure(name, self.afloat.volume) if booklet else None
        return angle and math.degrees(angle)


def _refined(rows: Array) -> Array:
    """Rows against the first, by Newton's cubic through the four nearest. With no openings, one row is infinite."""
    x, values = rows[0], np.minimum(rows, 1e30)
    fine = np.append((x[:-1, None] + np.diff(x)[:, None] * np.arange(_BETWEEN) / _BETWEEN).ravel(), x[-1])
    first = np.clip(np.arange(len(fine)) // _BETWEEN - 1, 0, len(x) - 4)
    found, product = values[:, first], np.ones(len(fine))
    for order in (1, 2, 3):
        values = (values[:, 1:] - values[:, :-1]) / (x[order:] - x[:-order])
        product = product * (fine - x[first + order - 1])
        found = found + values[:, first] * product
    found[0] = fine
    return found


@cache
def _stepped(shortest: float) -> Array:
    """Radians from upright to upside down, in steps that grow with the heel."""
    heels = [0.0]
    while heels[-1] < 180 - 1.5 * _LONGEST_STEP:
        heels.append(heels[-1] + min(max(heels[-1] / 8, shortest), _LONGEST_STEP))
    return np.radians([*heels, 180.0])
