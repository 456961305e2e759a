"""What a criterion can measure. Each gives metres, degrees, m·rad or a ratio, as `rules.UNITS` lists."""

from __future__ import annotations

import math
from typing import Callable

from loftsman._messages import Caution
from loftsman.stability.criteria.criterion_curve import GREATER_HEELS, Irrelevant, Reading, Unmet
from loftsman.stability.criteria.weather import GUST, Lacking, roll
from loftsman.stability.curve import first_zero

# A ratio to a vanishing area is given as this.
_GREATEST_RATIO = 1000.0


def gm(reading: Reading) -> float:
    if (height := reading.heeling.afloat.gm) is None:
        raise Lacking("a `km` column in the KN table")
    return height


def heel(reading: Reading) -> float:
    return reading.rest()


def trim(reading: Reading) -> float:
    if reading.heeling.afloat.ship.booklet:
        raise Lacking("a hull, as a KN table has no trim")
    return abs(math.degrees(reading.heeling.at_rest.trim[0]))


def draft(reading: Reading) -> float:
    if (depth := reading.heeling.afloat.draft) is None:
        raise Lacking("a `draft` column in the KN table")
    return depth


def flooding(reading: Reading) -> float:
    if (angle := reading.heeling.whole.flooding(reading.side)) is None:
        raise Lacking("`openings`")
    return min(angle, 180.0)


def vanishing(reading: Reading) -> float:
    """The second intercept, as if nothing flooded."""
    whole = Reading(reading.heeling.whole, reading.side, reading.criterion)
    whole.rest()
    angle, last = whole.residual.vanishing, float(whole.residual.heel[-1])
    reading.cut_short |= angle > last and reading.heeling.afloat.ship.booklet is not None
    return min(angle, last)


def freeboard(reading: Reading) -> float:
    if (height := reading.heeling.freeboard) is None:
        raise Lacking("a hull with a deck's edge")
    return height


def area(reading: Reading) -> float:
    start, end = reading.start(), reading.end()
    reading.shaded.append((start, end, reading.wind))
    return reading.residual.area(start, end)


def lever(reading: Reading) -> float:
    return _greatest(reading)[1]


def peak(reading: Reading) -> float:
    return _greatest(reading)[0]


def _greatest(reading: Reading) -> tuple[float, float]:
    start, end = reading.start(), reading.end()
    if end < start:
        raise Unmet(f"her curve ends at {end:.1f}°, before {start:.1f}°")
    angle, greatest = reading.residual.greatest(start, end)
    reading.shaded.append((angle, angle, reading.wind))
    return angle, greatest


def stable_range(reading: Reading) -> float:
    return max(reading.end() - reading.start(), 0.0)


def wind_area_ratio(reading: Reading) -> float:
    """The area under the righting levers to that under the wind's, up to their second intercept."""
    start, end = reading.start(reading.righting), reading.end()
    righting = reading.righting.area(start, end)
    reading.shaded += [(start, end, 0.0)]
    wind = righting - reading.residual.area(start, end)
    if reading.cut_short:
        # Past a KN table's end her levers may only just exceed the wind's, which would bring the ratio down.
        unseen = float(reading.wind.max()) * math.radians(min([180.0, *reading.values("end")]) - end)
        least = _ratio(righting + unseen, wind + unseen)
        reading.lacks += [GREATER_HEELS] * any(least < limit for limit in reading.values("limit"))
    return _ratio(righting, wind)


def weather_area_ratio(reading: Reading) -> float:
    """The IS Code's b / a: she rolls to windward from her heel in a steady wind, and then meets a gust."""
    steady, height = reading.rest(), gm(reading)
    if height <= 0:
        raise Unmet("GM is not positive, so she has no roll period")
    angle, unlike = roll(reading.heeling.afloat, reading.windage, height)
    reading.remarks += ["the roll formula is outside its range"] * bool(unlike)
    reading.cautions += [
        Caution("roll-formula-outside-range", f"The weather criterion's roll formula is outside its range: {reason}.")
        for reason in unlike
    ]
    reading.reach_back_to(steady - angle)
    residual = reading.residual
    # Past her range to windward the levers change sign, and would be taken off area a.
    if (lost := -first_zero(-residual.heel[::-1], -residual.lever[::-1], 1e-6 - steady)) > steady - angle:
        raise Unmet(f"she rolls {angle:.1f}° to windward, and capsizes after {steady - lost:.1f}°")
    gust = reading.righting.less(GUST * reading.wind)
    intercept, end = reading.rest(gust), reading.end(gust)
    reading.shaded += [(steady - angle, intercept, GUST * reading.wind), (intercept, end, GUST * reading.wind)]
    return _ratio(gust.area(intercept, end), -gust.area(steady - angle, intercept))


def loss_area_ratio(reading: Reading) -> float:
    swing, reserve = _loss_areas(reading)
    return _ratio(reserve, swing)


def loss_area_margin(reading: Reading) -> float:
    swing, reserve = _loss_areas(reading)
    return reserve - swing


def _loss_areas(reading: Reading) -> tuple[float, float]:
    """On the curve without the load: from her heel with it to her new one, and from there on."""
    before, after, end = reading.righting.released, reading.rest(), reading.end()
    reading.shaded += [(before, after, 0.0), (after, end, 0.0)]
    return -reading.righting.area(before, after), reading.righting.area(after, end)


def rated_load_share(reading: Reading) -> float:
    loads = [(lift.load, lift.crane.rated_load(lift.outreach)) for lift in reading.heeling.afloat.condition.lifts]
    if any(rated == 0 for _, rated in loads):
        raise Unmet("the outreach is beyond the crane's rating")
    if not (shares := [load / rated for load, rated in loads if rated]):
        raise Irrelevant("no crane has a `rating`")
    return max(shares)


def _ratio(part: float, whole: float) -> float:
    return part / whole if abs(part) < _GREATEST_RATIO * whole else _GREATEST_RATIO * (part > 0)


MEASURES: dict[str, Callable[[Reading], float]] = {
    **{own.__name__: own for own in (gm, heel, trim, freeboard, area, lever, peak, rated_load_share)},
    **{own.__name__: own for own in (wind_area_ratio, weather_area_ratio, loss_area_ratio, loss_area_margin)},
    "draft": draft,
    "flooding": flooding,
    "vanishing": vanishing,
    "range": stable_range,
    "loss_heel": lambda reading: abs(reading.rest()),
}
