"""What a criterion can measure. Each gives metres, degrees, m·rad or a ratio, as `rules.UNITS` lists.

A measure that has no value raises one of the exceptions in `needs`.
"""

from __future__ import annotations

import math
from typing import Callable

from loftsman._messages import Caution
from loftsman.stability.criteria import needs
from loftsman.stability.criteria.criterion_curve import CriterionCurves, Span
from loftsman.stability.criteria.needs import Irrelevant, Lacking, Unmet
from loftsman.stability.criteria.weather import GUST, roll_to_windward
from loftsman.stability.curve import PAST_EQUILIBRIUM, first_zero

# A ratio to a vanishing area is given as this.
_GREATEST_RATIO = 1000.0


def gm(curves: CriterionCurves) -> float:
    """Her upright GM, corrected for free surfaces."""
    height = curves.heeling.afloat.gm
    if height is None:
        raise Lacking(needs.KM_COLUMN)
    return height


def heel(curves: CriterionCurves) -> float:
    """Her heel at rest, in the criterion's wind if it has one."""
    return curves.equilibrium()


def trim(curves: CriterionCurves) -> float:
    """Her trim at rest, by the head or the stern."""
    if curves.from_table:
        raise Lacking(needs.HULL)
    return abs(math.degrees(curves.heeling.at_rest.trim[0]))


def draft(curves: CriterionCurves) -> float:
    """Her upright draught at half her length."""
    depth = curves.heeling.afloat.draft
    if depth is None:
        raise Lacking(needs.DRAFT_COLUMN)
    return depth


def flooding(curves: CriterionCurves) -> float:
    """The heel at which the first opening goes under, or 180° if none does."""
    angle = curves.heeling.whole.flooding(curves.side)
    if angle is None:
        raise Lacking(needs.OPENINGS)
    return min(angle, 180.0)


def vanishing(curves: CriterionCurves) -> float:
    """The second intercept, as if nothing flooded."""
    whole = CriterionCurves(curves.heeling.whole, curves.side, curves.criterion)
    # With no equilibrium there is no second intercept, and this raises.
    whole.equilibrium()
    angle = whole.residual.vanishing
    last_heel = float(whole.residual.heel[-1])
    curves.cut_short |= angle > last_heel and curves.from_table
    return min(angle, last_heel)


def freeboard(curves: CriterionCurves) -> float:
    """The least height of the deck's edge above the water, at rest."""
    height = curves.heeling.freeboard
    if height is None:
        raise Lacking(needs.HULL_WITH_DECK)
    return height


def area(curves: CriterionCurves) -> float:
    """The area under the residual levers, over the span."""
    start, end = curves.start(), curves.end()
    curves.spans.append(Span(start, end, curves.wind))
    return curves.residual.area(start, end)


def lever(curves: CriterionCurves) -> float:
    """The greatest residual lever in the span."""
    return _greatest(curves)[1]


def peak(curves: CriterionCurves) -> float:
    """The heel of the greatest residual lever in the span."""
    return _greatest(curves)[0]


def _greatest(curves: CriterionCurves) -> tuple[float, float]:
    start, end = curves.start(), curves.end()
    if end < start:
        raise Unmet(f"her curve ends at {end:.1f}°, before {start:.1f}°")
    angle, greatest = curves.residual.greatest(start, end)
    curves.spans.append(Span(angle, angle, curves.wind))
    return angle, greatest


def stable_range(curves: CriterionCurves) -> float:
    """The width of the span. Files call it `range`."""
    return max(curves.end() - curves.start(), 0.0)


def wind_area_ratio(curves: CriterionCurves) -> float:
    """The ratio of the area under the righting levers to that under the wind's, up to their second intercept."""
    start, end = curves.start(curves.righting), curves.end()
    curves.spans.append(Span(start, end, 0.0))
    righting_area = curves.righting.area(start, end)
    wind_area = righting_area - curves.residual.area(start, end)
    if curves.cut_short:
        # Past a KN table's end her levers may only just exceed the wind's, which would bring the ratio down.
        farthest_end = min([180.0, *curves.values("end")])
        unseen_area = float(curves.wind.max()) * math.radians(farthest_end - end)
        least_ratio = _ratio(righting_area + unseen_area, wind_area + unseen_area)
        if any(least_ratio < limit for limit in curves.values("limit")):
            curves.lacks.append(needs.GREATER_HEELS)
    return _ratio(righting_area, wind_area)


def weather_area_ratio(curves: CriterionCurves) -> float:
    """The IS Code's b / a: she rolls to windward from her heel in a steady wind, and then meets a gust."""
    steady_heel = curves.equilibrium()
    roll = _roll_angle(curves)
    windward_heel = steady_heel - roll
    curves.reach_back_to(windward_heel)

    # Past her range to windward the levers change sign, and would be taken off area a.
    residual = curves.residual
    capsize_heel = -first_zero(-residual.heel[::-1], -residual.lever[::-1], PAST_EQUILIBRIUM - steady_heel)
    if capsize_heel > windward_heel:
        raise Unmet(f"she rolls {roll:.1f}° to windward, and capsizes after {steady_heel - capsize_heel:.1f}°")

    gust = GUST * curves.wind
    in_gust = curves.righting.less(gust)
    gust_heel = curves.equilibrium(in_gust)
    end = curves.end(in_gust)
    curves.spans += [Span(windward_heel, gust_heel, gust), Span(gust_heel, end, gust)]
    area_a = -in_gust.area(windward_heel, gust_heel)
    area_b = in_gust.area(gust_heel, end)
    return _ratio(area_b, area_a)


def _roll_angle(curves: CriterionCurves) -> float:
    """How far she rolls to windward. It warns if the formula is not meant for a ship like her."""
    height = gm(curves)
    if height <= 0:
        raise Unmet("GM is not positive, so she has no roll period")
    angle, reasons = roll_to_windward(curves.heeling.afloat, curves.heeling.windage, height)
    if reasons:
        curves.remarks.append("the roll formula is outside its range")
    for reason in reasons:
        words = f"The weather criterion's roll formula is outside its range: {reason}."
        curves.cautions.append(Caution("roll-formula-outside-range", words))
    return angle


def loss_heel(curves: CriterionCurves) -> float:
    """Her heel at rest after a load has fallen, to either side."""
    return abs(curves.equilibrium())


def loss_area_ratio(curves: CriterionCurves) -> float:
    """After a load has fallen, the ratio of the area that she has in reserve to the area that swings her."""
    swing, reserve = _loss_areas(curves)
    return _ratio(reserve, swing)


def loss_area_margin(curves: CriterionCurves) -> float:
    """After a load has fallen, the area that she has in reserve less the area that swings her."""
    swing, reserve = _loss_areas(curves)
    return reserve - swing


def _loss_areas(curves: CriterionCurves) -> tuple[float, float]:
    """Two areas on the curve without the load: from her heel with it to her new heel, and from there to the end."""
    heel_before = curves.righting.released
    heel_after = curves.equilibrium()
    end = curves.end()
    curves.spans += [Span(heel_before, heel_after, 0.0), Span(heel_after, end, 0.0)]
    return -curves.righting.area(heel_before, heel_after), curves.righting.area(heel_after, end)


def rated_load_share(curves: CriterionCurves) -> float:
    """The greatest share of its rated load that any crane has on its hook."""
    lifts = curves.heeling.afloat.condition.lifts
    rated_loads = [lift.crane.rated_load(lift.outreach) for lift in lifts]
    if 0 in rated_loads:
        raise Unmet("the outreach is beyond the crane's rating")
    shares = [lift.load / rated_load for lift, rated_load in zip(lifts, rated_loads) if rated_load]
    if not shares:
        raise Irrelevant("no crane has a `rating`")
    return max(shares)


def _ratio(part: float, whole: float) -> float:
    if abs(part) < _GREATEST_RATIO * whole:
        return part / whole
    return _GREATEST_RATIO if part > 0 else 0.0


# By the `measure` that a file of criteria gives.
MEASURES: dict[str, Callable[[CriterionCurves], float]] = {
    "gm": gm,
    "heel": heel,
    "trim": trim,
    "draft": draft,
    "freeboard": freeboard,
    "flooding": flooding,
    "vanishing": vanishing,
    "area": area,
    "lever": lever,
    "peak": peak,
    "range": stable_range,
    "wind_area_ratio": wind_area_ratio,
    "weather_area_ratio": weather_area_ratio,
    "loss_heel": loss_heel,
    "loss_area_ratio": loss_area_ratio,
    "loss_area_margin": loss_area_margin,
    "rated_load_share": rated_load_share,
}
