"""One loading condition, as users get it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._verdict import Verdict
from loftsman.stability.afloat import Afloat
from loftsman.stability.assessment import Assessment
from loftsman.stability.criteria.needs import Lacking
from loftsman.stability.criteria.weather import Windage
from loftsman.stability.heeling import Heeling, side_name
from loftsman.stability.loading import Point, Weight
from loftsman.stability.moments import LiftingThreshold, lever_parts, lifting_threshold
from loftsman.stability.results.criteria import RuleSetCheck, describe_rule_set

# In degrees: the heels of a hull's table of levers. A KN table keeps its own.
_TABLE_HEELS = np.arange(0.0, 91.0, 5.0)
# Her upright lever is rounded to so many decimals of a metre, so that a balanced ship has no heeling moment.
_LEVER_DECIMALS = 9
# Angles of flooding are compared to so many decimals of a degree, so that the low side is named when both are alike.
_FLOODING_DECIMALS = 6


@dataclass(frozen=True)
class FloatingPosition:
    """How she floats in calm water, in metres, kilograms and radians.

    Attributes:
        displacement: Her mass.
        cog: Her centre of gravity in the ship's axes, with the liquids as they lie on an even keel.
        kg: Its height above the baseline, with no allowance for free surfaces.
        free_surface: The loss of GM from free surfaces.
        gm: Her upright GM, less `free_surface`. It is None if a KN table has no KM.
        draft: Upright, at half her length. It is None if a KN table has no draughts.
        trim: At rest, or upright if she capsizes. It is positive with the bow up, and None for a KN table.
        heel: At rest, positive with the starboard side down. It is None if she capsizes.
        loll: Whether she rests at a heel because GM is negative.
        heeling_moment: That of her weights when she is upright, in kg·m, positive to starboard.
        freeboard: The least height of the deck's edge above the water, at rest. It is None if she capsizes, for a KN
            table, and for a hull with no deck.
    """

    displacement: float
    cog: Point
    kg: float
    free_surface: float
    gm: float | None
    draft: float | None
    trim: float | None
    heel: float | None
    loll: bool
    heeling_moment: float
    freeboard: float | None


@dataclass(frozen=True, eq=False)
class LeverTable:
    """Her levers towards her low side, in metres, taken apart as BV 1030 does: `gz` = `solid` − `liquids` − `cranes`.

    Attributes:
        side: "port" or "starboard".
        heel: In radians towards that side: from 0° to 90° by 5°, or the heels of her KN table.
        gz: The righting lever at each heel. It is NaN where no trim balances her.
        solid: The lever that she would have with the liquids frozen, and without the cranes' shift of weight.
        liquids: What the shifting of liquids takes from it.
        cranes: What the hook loads and the booms take from it.
        wind: The heeling lever of BV 1030's wind. It is None unless a criterion has that wind, and its data is given.
        residual: `gz` less `wind`, or None likewise.
    """

    side: str
    heel: Array
    gz: Array
    solid: Array
    liquids: Array
    cranes: Array
    wind: Array | None
    residual: Array | None


@dataclass(frozen=True)
class TankContents:
    """The liquid in one tank, after any counter-ballast has been moved.

    Attributes:
        name: The tank's.
        mass: In kilograms.
        centre: Its centre on an even keel, in metres in the ship's axes.
        free_surface_moment: In kg·m.
        fill: Its share of what the tank holds, from 0 to 1.
    """

    name: str
    mass: float
    centre: Point
    free_surface_moment: float
    fill: float


@dataclass(frozen=True)
class CounterBallast:
    """The ballast that was moved to bring her upright, or within her allowed heel.

    Attributes:
        tanks: The names of the one or two tanks.
        mass: The kilograms that went into the first, from the second or from the sea. It is negative for the reverse.
        enough: False if a tank ran full or dry first.
    """

    tanks: tuple[str, ...]
    mass: float
    enough: bool


@dataclass(frozen=True, eq=False)
class ConditionCheck:
    """One loading condition, after any counter-ballast has been moved.

    Attributes:
        name: As the case has it.
        verdict: What fails in this condition, and what was not checked.
        floating: Her displacement, GM, draught, heel and trim.
        rules: The criteria and the limiting KG, by the name of each set that was applied.
        levers: Her righting levers, and their parts.
        flooding: The heel at which the first opening goes under, in radians towards the side that floods first. It is
            infinite if none does, and None if her openings are not known.
        flooding_opening: The name of that opening, or None.
        deck_edge: The heel at which the deck's edge goes under, in radians towards her low side. It is infinite if it
            never does, and None if it is not known.
        windage_area: The area that she and her loads show to a beam wind, in m², or None if it is not known.
        windage_height: The height of its centre above the water, in metres, or None likewise.
        weights: All but the liquid in her tanks, with each hook load and each boom.
        tanks: The liquid in each tank that is not empty.
        counter_ballast: None if the condition names no tanks for it.
        lifting: Whether the IS Code's lifting rules are needed. It is None if no crane works.
        warnings: Those that are about this condition. The whole check has them too, after the condition's name.
    """

    name: str
    verdict: Verdict
    floating: FloatingPosition
    rules: Mapping[str, RuleSetCheck] = field(repr=False)
    levers: LeverTable = field(repr=False)
    flooding: float | None
    flooding_opening: str | None
    deck_edge: float | None
    windage_area: float | None
    windage_height: float | None
    weights: tuple[Weight, ...] = field(repr=False)
    tanks: tuple[TankContents, ...] = field(repr=False)
    counter_ballast: CounterBallast | None
    lifting: LiftingThreshold | None
    warnings: tuple[Caution, ...]
    # The report draws its curves.
    _assessment: Assessment = field(repr=False)


def describe_condition(assessment: Assessment) -> ConditionCheck:
    """The figures of one condition, in the library's units."""
    heeling = assessment.heeling
    condition = assessment.condition
    flooding, flooding_opening = _first_flooding(heeling)
    windage = _windage_if_known(heeling)
    return ConditionCheck(
        name=condition.name,
        verdict=assessment.verdict,
        floating=_floating_position(heeling),
        rules={
            name: describe_rule_set(findings, assessment.limiting_kg[name])
            for name, findings in assessment.findings.items()
        },
        levers=_lever_table(assessment),
        flooding=_radians(flooding),
        flooding_opening=flooding_opening,
        deck_edge=_radians(heeling.whole.deck_edge(heeling.low_side)),
        windage_area=windage.area if windage else None,
        windage_height=windage.height if windage else None,
        weights=condition.solid_weights(),
        tanks=tuple(_tank_contents(heeling.afloat)),
        counter_ballast=_counter_ballast(assessment),
        lifting=lifting_threshold(heeling) if condition.lifts else None,
        warnings=tuple(assessment.warnings),
        _assessment=assessment,
    )


def _floating_position(heeling: Heeling) -> FloatingPosition:
    """If she capsizes, the trim is her upright one."""
    afloat = heeling.afloat
    attitude = afloat.upright if heeling.heel is None else heeling.at_rest
    return FloatingPosition(
        displacement=afloat.mass,
        cog=tuple(afloat.centre.tolist()),
        kg=afloat.kg,
        free_surface=afloat.free_surface,
        gm=afloat.gm,
        draft=afloat.draft,
        trim=float(attitude.trim[0]) if afloat.ship.body else None,
        heel=_radians(heeling.heel),
        loll=heeling.lolls,
        heeling_moment=float(round(-afloat.upright.lever[0], _LEVER_DECIMALS) * afloat.mass),
        freeboard=heeling.freeboard,
    )


def _first_flooding(heeling: Heeling) -> tuple[float | None, str | None]:
    """The angle of flooding in degrees, and the opening, on the side that floods first of those that are checked."""
    whole = heeling.whole
    first_side = min(heeling.sides, key=lambda side: round(whole.flooding(side) or 0, _FLOODING_DECIMALS))
    angle = whole.flooding(first_side)
    if angle is None or not math.isfinite(angle):
        return angle, None
    return angle, heeling.flooded_opening(first_side * angle)


def _windage_if_known(heeling: Heeling) -> Windage | None:
    try:
        return heeling.windage
    except Lacking:
        return None


def _tank_contents(afloat: Afloat) -> Iterator[TankContents]:
    for tank, liquid in afloat.liquids():
        fill = float(liquid.mass / afloat.ship.capacities[tank])
        yield TankContents(liquid.name, liquid.mass, liquid.centre, liquid.free_surface_moment, fill)


def _counter_ballast(assessment: Assessment) -> CounterBallast | None:
    tanks = assessment.heeling.afloat.ship.tanks
    names = tuple(tanks[number].name for number in assessment.condition.counter_ballast)
    return CounterBallast(names, assessment.ballast.moved, assessment.ballast.enough) if names else None


def _lever_table(assessment: Assessment) -> LeverTable:
    """The levers are exact at these heels, and not read from the curves."""
    afloat = assessment.heeling.afloat
    side = assessment.heeling.low_side
    degrees = np.degrees(afloat.ship.booklet.table.heel) if afloat.ship.booklet else _TABLE_HEELS
    heels = np.radians(degrees)
    parts = lever_parts(afloat, side * heels)
    gz = side * parts.gz
    wind = _bv1030_wind_levers(assessment, degrees)
    return LeverTable(
        side=side_name(side),
        heel=heels,
        gz=gz,
        solid=side * parts.solid,
        liquids=side * parts.liquids,
        cranes=side * parts.cranes,
        wind=wind,
        residual=None if wind is None else gz - wind,
    )


def _bv1030_wind_levers(assessment: Assessment, degrees: Array) -> Array | None:
    """The wind's levers by the first criterion that has the law of BV 1030, if there is one and it has its data."""
    heeling = assessment.heeling
    winds = (finding.criterion.wind for findings in assessment.findings.values() for finding in findings)
    bv1030_wind = next((wind for wind in winds if wind and wind.law == "bv1030"), None)
    if bv1030_wind is None:
        return None
    try:
        return heeling.windage.levers(heeling.afloat, bv1030_wind, degrees)
    except Lacking:
        return None


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)
