"""What added steel costs, what it saves, and when it has paid for itself."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Optional

from loftsman._messages import Caution
from loftsman._settings import checked
from loftsman._stored import Stored
from loftsman.economics.settings import CostSettings

# In kg for a litre of marine diesel oil: its own mass, and the CO2 and NOx of a medium-speed engine.
_FUEL, _CO2 = 0.84, 2.69
_NOX = 0.057 * _FUEL
_VARIED = ("added_steel", "type_factor", "labour_rate", "steel_price", "annual_saving", "interest")
_FACTORS = (0.75, 1.25)
# A yearly rate of interest or return that counts as none.
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Variation:
    """The outcome with one input multiplied by `factor`."""

    name: str
    factor: float
    cost: float
    payback_months: Optional[float]
    net_present_value: Optional[float]


@dataclass(frozen=True)
class Cost(Stored):
    """Money is in the currency of the rates. What needs a saving is None without one.

    Attributes:
        size_factor: PODAC's, from the displacement.
        building_hours, curving_hours: Of labour: PODAC's, and more for plates with double curvature.
        cost: The sum of `labour`, `material`, `overheads` and `profit`.
        annual_saving, fuel, co2, nox: Saved in a year: money, litres and kilograms.
        payback_months: When the discounted savings reach the cost. It is also None if they never do.
        net_present_value: After `years`.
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


def retrofit_cost(added_steel: float, displacement: float, *, power: float | None = None, **rates: Any) -> Cost:
    """Price steel that is added to a ship, by the PODAC model, and find when a saving repays it.

    Args:
        added_steel, displacement: In kilograms. The displacement is at full load.
        power: The engines', in watts, as they are run.
        rates: The other options of `loftsman cost`, in its units, such as `annual_saving`, or `gain` and `hours`.
    """
    sizes = {"added_steel": added_steel, "displacement": displacement, "power": power}
    thousands = {name: float(size) / 1e3 if isinstance(size, Real) else size for name, size in sizes.items()}
    return costed(checked(CostSettings, **thousands, **rates))


def costed(given: CostSettings) -> Cost:
    given = given.model_copy(update={"annual_saving": _annual_saving(given)})
    found, variations = _outcome(given), []
    for name in _VARIED:
        for factor in _FACTORS if getattr(given, name) is not None else ():
            other = _outcome(given.model_copy(update={name: factor * getattr(given, name)}))
            variations.append(Variation(name, factor, other.cost, other.payback_months, other.net_present_value))
    return replace(found, sensitivity=tuple(variations), warnings=_cautions(found))


def present_value(annual_saving: float, interest: float, months: float) -> float:
    """Of a twelfth of the saving at each month's end, with interest compounded monthly."""
    rate = interest / 12
    return annual_saving / 12 * (-math.expm1(-months * math.log1p(rate)) / rate if interest >= _NEGLIGIBLE else months)


def payback_months(cost: float, annual_saving: float, interest: float) -> float | None:
    """None if the saving does not even cover the interest."""
    if annual_saving <= cost * max(interest, _NEGLIGIBLE):
        return None
    if interest < _NEGLIGIBLE:
        return 12 * cost / annual_saving
    return -math.log1p(-cost * interest / annual_saving) / math.log1p(interest / 12)


def _annual_saving(given: CostSettings) -> float | None:
    if given.power is None or given.gain is None or given.hours_a_year is None:
        return given.annual_saving
    return given.power * given.gain * given.hours_a_year * given.consumption * given.fuel_price


def _outcome(given: CostSettings) -> Cost:
    size_factor = 32.47 * given.displacement**-0.3792
    building = size_factor * given.type_factor * 177 * given.added_steel**0.862
    curving = 3.12 * given.curved_share * given.added_steel
    labour, material = given.labour_rate * (building + curving), given.steel_price * given.added_steel
    overheads = given.labour_overhead * labour + given.material_overhead * material
    profit = given.profit * (labour + material + overheads)
    cost, saving, interest = labour + material + overheads + profit, given.annual_saving, given.interest
    fuel, co2, nox = (None if saving is None else each * saving / given.fuel_price for each in (1, _CO2, _NOX))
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
        fuel=fuel,
        co2=co2,
        nox=nox,
        interest=interest,
        years=given.years,
        payback_months=None if saving is None else payback_months(cost, saving, interest),
        net_present_value=None if saving is None else present_value(saving, interest, 12 * given.years) - cost,
    )


def _cautions(found: Cost) -> tuple[str, ...]:
    if found.annual_saving is None:
        return ()
    if found.annual_saving <= 0:
        return ("It never pays back, as nothing is saved.",)
    if found.payback_months is None:
        interest = found.cost * found.interest
        return (
            f"It never pays back: it saves {found.annual_saving:,.0f} a year, and the interest is {interest:,.0f}.",
        )
    if found.payback_months > 12 * found.years:
        return (f"It does not pay back within {found.years:g} years.",)
    return ()
