"""The cost and payback of a retrofit."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING, Any

from loftsman.api.arguments import refusing_unknown_arguments
from loftsman.economics.costing import Cost
from loftsman.economics.steel import ModelledSteel, price_steel
from loftsman.errors import InputError

if TYPE_CHECKING:
    from loftsman.structure.results import Strength


@refusing_unknown_arguments
def retrofit_cost(
    added_steel: float | None = None,
    displacement: float | None = None,
    *,
    structure: Strength | None = None,
    type_factor: float | str = 1.0,
    labour_rate: float = 22.0,
    steel_price: float = 800.0,
    labour_overhead: float | str = 1.0,
    material_overhead: float | str = 0.02,
    profit: float | str = 0.1,
    curved_share: float | str = 1.0,
    annual_saving: float | None = None,
    power: float | None = None,
    gain: float | str | None = None,
    hours: float | None = None,
    distance: float | None = None,
    knots: float | None = None,
    trips: float | None = None,
    consumption: float = 0.235,
    fuel_price: float = 0.84,
    interest: float | str = 0.1,
    years: float = 5.0,
) -> Cost:
    """Price steel that is added to a ship, by the PODAC model, and find when a saving repays it.

    The default prices are in US dollars of 2014, but any one currency will do. A share may be 0.05 or "5%".

    Args:
        added_steel: In kilograms.
        displacement: At full load, in kilograms.
        structure: What `check_strength` gave for a changed hull with its `parent`. It supplies the steel and the
            displacement if they are left out, and its doubts about the steel become warnings.
        type_factor: PODAC's factor for the kind of ship, or a name such as "ferry" or "bulk-carrier".
        labour_rate: The price of an hour.
        steel_price: The price of a tonne.
        labour_overhead: As a share of the labour.
        material_overhead: As a share of the material.
        profit: The yard's, as a share of all its costs.
        curved_share: The share of the steel that is curved both ways.
        annual_saving: The money that is saved in a year. Or give `power`, `gain` and `hours`.
        power: The engines', in watts, as they are run.
        gain: The share of that power that is saved.
        hours: At that power, in a year. Or give `distance`, `knots` and `trips`.
        distance: Each way, in nautical miles.
        knots: The speed on passage.
        trips: Round trips in a year.
        consumption: Litres of fuel for a kWh.
        fuel_price: The price of a litre.
        interest: For a year, as a share. It is compounded monthly.
        years: The term of the net present value.

    Returns:
        The cost and its parts. With a saving, also the payback, the net present value, and the fuel and emissions
        that are saved.

    Raises:
        InputError: If a value is missing, misspelt or out of range, if the saving is given in two ways or in part, or
            if `structure` was checked without a parent.

    Example:
        >>> import loftsman
        >>> cost = loftsman.retrofit_cost(21_700, 6_900_000, annual_saving=235_428)
        >>> round(cost.cost), round(cost.payback_months, 1)
        (160996, 8.5)
    """
    # The settings are in tonnes and kilowatts.
    in_si = {"added_steel": added_steel, "displacement": displacement, "power": power}
    options = {name: _in_thousands(value) for name, value in in_si.items() if value is not None}
    options |= {
        "type_factor": type_factor,
        "labour_rate": labour_rate,
        "steel_price": steel_price,
        "labour_overhead": labour_overhead,
        "material_overhead": material_overhead,
        "profit": profit,
        "curved_share": curved_share,
        "annual_saving": annual_saving,
        "gain": gain,
        "hours": hours,
        "distance": distance,
        "knots": knots,
        "trips": trips,
        "consumption": consumption,
        "fuel_price": fuel_price,
        "interest": interest,
        "years": years,
    }
    _, cost = price_steel(options, None if structure is None else _modelled_steel(structure))
    return cost


def _in_thousands(value: Any) -> Any:
    """What is not a number is left for the settings to check."""
    return float(value) / 1e3 if isinstance(value, Real) else value


def _modelled_steel(strength: Strength) -> ModelledSteel:
    """What the cost needs from the check of a changed hull."""
    from loftsman.structure.results import Strength

    if not isinstance(strength, Strength):
        raise InputError("`structure` is not a Strength", "Give what `check_strength` returns")
    if not (strength.comparison or strength.added_steel or strength.new_shell):
        raise InputError("`structure` has only one hull, so no steel was added", "Give `check_strength` a `parent`")
    return ModelledSteel(
        added_steel=strength.added_steel / 1e3,
        new_shell=strength.new_shell / 1e3,
        displacement=strength.displacement / 1e3,
        passed=strength.passed,
        warnings=(strength.comparison or strength).warnings,
    )
