"""One criterion's view of a ship heeled to one side: its curves of levers, and the figures that its terms name."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.stability.criteria import needs
from loftsman.stability.criteria.needs import Lacking, Need, Unmet
from loftsman.stability.criteria.rules import Criterion, Term
from loftsman.stability.curve import Curve
from loftsman.stability.heeling import Heeling

# What the case lacks when one of `rules.NAMES` has no value.
_NEEDS = {
    "flooding": needs.OPENINGS,
    "deck_edge": needs.DECK_EDGE,
    "half_freeboard": needs.DECK_EDGE,
    "crane_heel": needs.CRANE_HEEL,
    "crane_trim": needs.CRANE_TRIM,
    "wave_height": needs.WAVE_HEIGHT,
    "length": needs.LENGTH,
}


class Span(NamedTuple):
    """The heels between which something was measured, and the lever that it was measured from."""

    start: float
    end: float
    floor: Array | float


class CriterionCurves:
    """What a measure is taken on, and what it leaves for the finding. Heels are in degrees towards `side`.

    Args:
        released: The heel from which she swings, if a load has just fallen.

    Attributes:
        righting: Her levers in calm weather.
        lacks: The data that was wanted and is not given. With it the result could only be worse.
        remarks, cautions: What to say beside the verdict, and what to warn of.
        cut_short: Whether a KN table ended too soon. With more of it an area, a lever or a span could only grow.
        spans: What was measured, for the report to shade.
    """

    def __init__(self, heeling: Heeling, side: int, criterion: Criterion, released: float = 0.0) -> None:
        self.heeling = heeling
        self.side = side
        self.criterion = criterion
        from_upright = heeling.curve(side)
        self.righting = Curve(from_upright.heel, from_upright.lever, released) if released else from_upright
        self.lacks: list[Need] = []
        self.remarks: list[str] = []
        self.cautions: list[Caution] = []
        self.cut_short = False
        self.spans: list[Span] = []

    @cached_property
    def wind(self) -> Array:
        """The wind's lever at each heel of `righting`. It is zero if the criterion has no wind."""
        if self.criterion.wind is None:
            return np.zeros(len(self.righting.heel))
        return self.heeling.windage.levers(self.heeling.afloat, self.criterion.wind, self.righting.heel)

    @cached_property
    def residual(self) -> Curve:
        return self.righting if self.criterion.wind is None else self.righting.less(self.wind)

    @property
    def from_table(self) -> bool:
        """Whether the levers come from a KN table, and so end where it does."""
        return self.heeling.afloat.ship.booklet is not None

    def equilibrium(self, curve: Curve | None = None) -> float:
        """Her heel at rest on a curve, by default the residual one. It raises `Unmet` if she capsizes or floods."""
        curve = curve or self.residual
        if curve.equilibrium is None:
            # If the levers are still rising at a table's end, she may come to rest beyond it.
            self.cut_short = self.from_table and curve.lever[-1] > curve.lever[-2]
            raise Unmet("there is no equilibrium" + (" in this wind" if curve is not self.righting else ""))
        if curve.equilibrium >= self._floods_at:
            raise Unmet(f"she floods at {self._floods_at:.1f}°, before she comes to rest at {curve.equilibrium:.1f}°")
        return curve.equilibrium

    def start(self, curve: Curve | None = None) -> float:
        """The start of the criterion's span, which by default is her equilibrium."""
        return max(self.values("start"), default=self.equilibrium(curve))

    def end(self, curve: Curve | None = None) -> float:
        """The end of its span, which is never past the second intercept, or past flooding, where she is lost."""
        curve = curve or self.residual
        # With no equilibrium there is no span, and this raises.
        self.equilibrium(curve)
        end = min(*self.values("end"), curve.vanishing, self._floods_at)
        last_heel = float(curve.heel[-1])
        self.cut_short |= end > last_heel and self.from_table
        return min(end, last_heel)

    def values(self, key: Literal["limit", "start", "end"]) -> list[float]:
        """The criterion's terms as numbers. One that lacks its data is left out, and recorded in `lacks`."""
        values = []
        for term in self.criterion.terms(key):
            try:
                values.append(self._value(term))
            except Lacking as lack:
                self.lacks.append(lack.need)
        return values

    def reach_back_to(self, heel: float) -> None:
        """Extend the curves on the other side, so that they begin no later than this heel."""
        if heel < self.righting.heel[0]:
            whole = self.heeling.whole.curve(self.side)
            if heel < whole.heel[0]:
                raise Lacking(Need(needs.GREATER_HEELS.key, f"righting levers up to {-heel:.0f}°"))
            self.righting = Curve(whole.heel, whole.lever, self.righting.released)
            # These were cached for the shorter curve.
            for stale in ("wind", "residual"):
                vars(self).pop(stale, None)

    def _peak_heel(self) -> float:
        """The heel of the greatest residual lever before she floods or capsizes."""
        start = self.equilibrium()
        end = min(self.residual.vanishing, self._floods_at, float(self.righting.heel[-1]))
        heel, _ = self.residual.greatest(start, end)
        return heel

    @cached_property
    def _floods_at(self) -> float:
        angle = self.heeling.flooding(self.side)
        return math.inf if angle is None else angle

    def _value(self, term: Term) -> float:
        if not term.name:
            return term.factor
        figure = self._figure(term.name)
        if figure is None:
            raise Lacking(_NEEDS[term.name])
        return float(np.interp(figure, term.at, term.values)) if term.at else term.factor * figure

    def _figure(self, name: str) -> float | None:
        """The value of one of `rules.NAMES`, in degrees or metres. It is None if the case does not give it."""
        heeling = self.heeling
        afloat = heeling.afloat
        if name == "crane_heel":
            limits = [lift.crane.max_heel for lift in afloat.condition.lifts]
            # One crane's limit does not vouch for another that has none.
            if None in limits:
                self.lacks.append(needs.CRANE_HEEL)
            return _least_in_degrees(limits)
        if name == "crane_trim":
            return _least_in_degrees([lift.crane.max_trim for lift in afloat.condition.lifts])
        if name == "length":
            return heeling.windage.length if afloat.ship.body else afloat.ship.given_length
        if name == "deck_edge":
            return heeling.deck_edge(self.side)
        if name == "half_freeboard":
            return heeling.deck_edge(self.side, share=0.5)
        if name == "flooding":
            return None if heeling.flooding(self.side) is None else min(self._floods_at, 180.0)
        if name == "wave_height":
            return afloat.condition.wave_height
        if name == "peak":
            return self._peak_heel()
        assert name == "equilibrium"
        return self.equilibrium()


def _least_in_degrees(angles: list[float | None]) -> float | None:
    return min((math.degrees(angle) for angle in angles if angle is not None), default=None)
