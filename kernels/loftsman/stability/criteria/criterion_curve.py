"""One criterion's view of a ship heeled to one side: its curve, its wind, and the figures that it names."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Literal

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.stability.criteria.rules import Criterion, Term
from loftsman.stability.criteria.weather import Lacking, Windage
from loftsman.stability.curve import Curve
from loftsman.stability.heeling import Heeling

GREATER_HEELS = "KN at greater heels"
_TO_GIVE = {
    "flooding": "`openings`",
    "deck_edge": "the deck's edge",
    "half_freeboard": "the deck's edge",
    "crane_heel": "the crane's `max_heel`",
    "crane_trim": "the crane's `max_trim`",
    "wave_height": "`wave_height`",
    "length": "`length`",
}


class Unmet(Exception):
    """Why a criterion fails without having a value."""


class Irrelevant(Exception):
    """Why a criterion does not apply."""


class Reading:
    """Degrees towards `side`.

    Attributes:
        lacks: The data that was wanted and left out. With it the result could only be worse.
        remarks, cautions: What to say beside the verdict, and what to warn of.
        cut_short: Whether a KN table ended too soon. With more of it an area, a lever or a span could only grow.
        shaded: For the report: the start and end of each area, and the lever that it is measured from.
    """

    def __init__(self, heeling: Heeling, side: int, criterion: Criterion, released: float = 0.0) -> None:
        self.heeling, self.side, self.criterion = heeling, side, criterion
        own = heeling.curve(side)
        self.righting = Curve(own.heel, own.lever, released) if released else own
        self.lacks: list[str] = []
        self.remarks: list[str] = []
        self.cautions: list[Caution] = []
        self.cut_short = False
        self.shaded: list[tuple[float, float, Array | float]] = []

    @cached_property
    def wind(self) -> Array:
        if self.criterion.wind is None:
            return np.zeros(len(self.righting.heel))
        return self.windage.levers(self.heeling.afloat, self.criterion.wind, self.righting.heel)

    @property
    def windage(self) -> Windage:
        return self.heeling.windage

    @cached_property
    def residual(self) -> Curve:
        return self.righting if self.criterion.wind is None else self.righting.less(self.wind)

    def rest(self, curve: Curve | None = None) -> float:
        """The equilibrium on a curve, or else on the residual one."""
        curve = curve or self.residual
        if curve.equilibrium is None:
            self.cut_short = self.heeling.afloat.ship.booklet is not None and curve.lever[-1] > curve.lever[-2]
            raise Unmet("there is no equilibrium" + (" in this wind" if curve is not self.righting else ""))
        if curve.equilibrium >= self._floods_at:
            raise Unmet(f"she floods at {self._floods_at:.1f}°, before she comes to rest at {curve.equilibrium:.1f}°")
        return curve.equilibrium

    def start(self, curve: Curve | None = None) -> float:
        return max(self.values("start"), default=self.rest(curve))

    def end(self, curve: Curve | None = None) -> float:
        """No span runs past flooding, where she has lost all stability, or past the curve's second intercept."""
        curve = curve or self.residual
        self.rest(curve)
        end, last = min(*self.values("end"), curve.vanishing, self._floods_at), float(curve.heel[-1])
        self.cut_short |= end > last and self.heeling.afloat.ship.booklet is not None
        return min(end, last)

    def values(self, key: Literal["limit", "start", "end"]) -> list[float]:
        found = []
        for term in self.criterion.terms(key):
            try:
                found.append(self._value(term))
            except Lacking as lack:
                self.lacks.append(str(lack))
        return found

    def reach_back_to(self, heel: float) -> None:
        """Have the curve begin no later than this, on the other side."""
        if heel < self.righting.heel[0]:
            whole = self.heeling.whole.curve(self.side)
            if heel < whole.heel[0]:
                raise Lacking(f"righting levers up to {-heel:.0f}°")
            self.righting = Curve(whole.heel, whole.lever, self.righting.released)
            for stale in ("wind", "residual"):
                vars(self).pop(stale, None)

    def peak(self) -> float:
        return self.residual.greatest(self.rest(), min(self.residual.vanishing, self._floods_at, self._last))[0]

    @property
    def _last(self) -> float:
        return float(self.righting.heel[-1])

    @cached_property
    def _floods_at(self) -> float:
        angle = self.heeling.flooding(self.side)
        return math.inf if angle is None else angle

    def _value(self, term: Term) -> float:
        if not term.name:
            return term.factor
        if (figure := self._named(term.name)) is None:
            raise Lacking(_TO_GIVE[term.name])
        return float(np.interp(figure, term.at, term.values)) if term.at else term.factor * figure

    def _named(self, name: str) -> float | None:
        heeling, afloat = self.heeling, self.heeling.afloat
        if name in ("crane_heel", "crane_trim"):
            cranes = [lift.crane for lift in afloat.condition.lifts]
            limits = [crane.max_heel if name == "crane_heel" else crane.max_trim for crane in cranes]
            known = [math.degrees(limit) for limit in limits if limit is not None]
            self.lacks += [_TO_GIVE[name]] * (name == "crane_heel" and len(known) < len(limits))
            return min(known, default=None)
        if name == "length":
            return self.windage.length if afloat.ship.body else afloat.ship.given_length
        if name in ("deck_edge", "half_freeboard"):
            return heeling.deck_edge(self.side, 1.0 if name == "deck_edge" else 0.5)
        if name == "flooding":
            return None if heeling.flooding(self.side) is None else min(self._floods_at, 180.0)
        if name == "wave_height":
            return afloat.condition.wave_height
        return self.peak() if name == "peak" else self.rest()
