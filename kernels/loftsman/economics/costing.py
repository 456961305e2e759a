"""What added steel costs, what it saves, and when it has paid for itself."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Optional

from loftsman._messages import Caution, Note
from loftsman._stored import Stored
from loftsman.economics.settings import CostSettings

# In kg for a litre of marine diesel oil: its own mass, and the CO2 and NOx of a medium-speed engine.
_FUEL, _CO2 = 0.84, 2.69
_NOX = 0.057 * _FUEL
# For the sensitivity, each of these settings in turn is multiplied by each of the factors.
_VARIED = ("added_steel", "type_factor", "labour_rate", "steel_price", "annual_saving", "interest")
_FACTORS = (0.75, 1.25)
# A yearly rate of interest or return that counts as none.
_NEGLIGIBLE = 1e-12
_MONTHS_A_YEAR = 12


@dataclass(frozen=True)
class Variation:
    """The outcome with one input changed.

    Attributes:
        name, factor: The input, and what it was multiplied by.
        cost, payback_months, net_present_value: As in `Cost`.
    """

    name: str
    factor: float
    cost: float
    payback_months: Optional[float]
    net_present_value: Optional[float]


@dataclass(frozen=True)
class Cost(Stored):
    """The cost of added steel, and its payback. Money is in the currency of the rates.

    If no saving was given, the figures that depend on one are None.

    Attributes:
        size_factor: PODAC's, from the displacement.
        building_hours, curving_hours: Of labour: PODAC's, and more for plates with double curvature.
        labour, material, overheads, profit: The price of those hours and of the steel, and what the yard adds.
        cost: The sum of those four.
        annual_saving, fuel, co2, nox: Saved in a year: money, litres and kilograms.
        interest, years: The yearly rate as a share, and the term of the net present value.
        payback_months: When the discounted savings reach the cost. It is also None if they never do.
        net_present_value: The discounted savings of those `years`, less the cost.
        sensitivity: The outcome with each main input 25 % lower and 25 % higher.
        warnings: Whether it fails to pay back, and any doubts about the mass of steel.
        notes: What was assumed.
    """

    size_factor: float
    building_hours: float
    curving_hours: float
    labour: float
    material: float
    overheads: float
    profit: float
    cost: float
    annual_saving: Optional[float]
    fuel: Optional[float]
    co2: Optional[float]
    nox: Optional[float]
    interest: float
    years: float
    payback_months: Optional[float]
    net_present_value: Optional[float]
    sensitivity: tuple[Variation, ...] = ()
    warnings: tuple[Caution, ...] = ()
    notes: tuple[Note, ...] = ()


def estimate_cost(given: CostSettings) -> Cost:
    """Price the added steel by the PODAC model, with its payback and its sensitivity to the main inputs."""
    given = given.model_copy(update={"annual_saving": _annual_saving(given)})
    cost = _price(given)
    notes = []
    if given.power:
        words = "The gain is taken on that power for every hour. With the installed power, it is an upper bound."
        notes.append(Note("gain-on-constant-power", words))
    return replace(cost, sensitivity=tuple(_variations(given)), warnings=tuple(_cautions(cost)), notes=tuple(notes))


def present_value(annual_saving: float, interest: float, months: float) -> float:
    """Today's worth of a twelfth of the saving at each month's end, with interest compounded monthly."""
    rate = interest / 12
    annuity = -math.expm1(-months * math.log1p(rate)) / rate if interest >= _NEGLIGIBLE else months
    return annual_saving / 12 * annuity


def payback_months(cost: float, annual_saving: float, interest: float) -> float | None:
    """When `present_value` reaches the cost. None if the saving does not even cover the interest."""
    if annual_saving <= cost * max(interest, _NEGLIGIBLE):
        return None
    if interest < _NEGLIGIBLE:
        return 12 * cost / annual_saving
    return -math.log1p(-cost * interest / annual_saving) / math.log1p(interest / 12)


def _annual_saving(given: CostSettings) -> float | None:
    if given.power is None or given.gain is None or given.hours_a_year is None:
        return given.annual_saving
    return given.power * given.gain * given.hours_a_year * given.consumption * given.fuel_price


def _variations(given: CostSettings) -> Iterator[Variation]:
    for name in _VARIED:
        value = getattr(given, name)
        if value is None:
            continue
        for factor in _FACTORS:
            varied = _price(given.model_copy(update={name: factor * value}))
            yield Variation(name, factor, varied.cost, varied.payback_months, varied.net_present_value)


def _price(given: CostSettings) -> Cost:
    """The figures for one set of rates. PODAC's formulas take tonnes, and give hours."""
    size_factor = 32.47 * given.displacement**-0.3792
    building = size_factor * given.type_factor * 177 * given.added_steel**0.862
    curving = 3.12 * given.curved_share * given.added_steel
    labour = given.labour_rate * (building + curving)
    material = given.steel_price * given.added_steel
    overheads = given.labour_overhead * labour + given.material_overhead * material
    profit = given.profit * (labour + material + overheads)
    cost = labour + material + overheads + profit
    saving, interest = given.annual_saving, given.interest
    return Cost(
        size_factor=size_factor,
        building_hours=building,
        curving_hours=curving,
        labour=labour,
        material=material,
        overheads=overheads,
        profit=profit,
        cost=cost,
        annual_saving=saving,
        fuel=None if saving is None else saving / given.fuel_price,
        co2=None if saving is None else _CO2 * saving / given.fuel_price,
        nox=None if saving is None else _NOX * saving / given.fuel_price,
        interest=interest,
        years=given.years,
        payback_months=None if saving is None else payback_months(cost, saving, interest),
        net_present_value=None
        if saving is None
        else present_value(saving, interest, _MONTHS_A_YEAR * given.years) - cost,
    )


def _cautions(cost: Cost) -> Iterator[Caution]:
    """Why a saving does not repay the cost within the term."""
    if cost.annual_saving is None:
        return
    if cost.annual_saving <= 0:
        yield Caution("nothing-saved", "It never pays back, as nothing is saved.")
    elif cost.payback_months is None:
        interest = cost.cost * cost.interest
        yield Caution(
            "saving-below-interest",
            f"It never pays back: it saves {cost.annual_saving:,.0f} a year, and the interest is {interest:,.0f}.",
        )
    elif cost.payback_months > _MONTHS_A_YEAR * cost.years:
        yield Caution("payback-too-late", f"It does not pay back within {cost.years:g} years.")
