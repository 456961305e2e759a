"""What a retrofit's cost and saving depend on, in the units that they are quoted in.

The defaults are those of Deli, "Parabolization and structural integrity of side bulb applied platform supply vessel
hull form", in US dollars of 2014. The signature of `retrofit_cost` repeats them.
"""

from __future__ import annotations

from difflib import get_close_matches
from typing import Annotated, Any, Optional

from pydantic import Field, field_validator, model_validator

from loftsman._fields import share_field
from loftsman._settings import UserSettings, key_of

# Ennis, Dougherty and others, "Product-Oriented Design and Construction Cost Model".
TYPE_FACTORS = {
    "crude-oil-tanker": 0.80,
    "product-tanker": 1.13,
    "chemical-tanker": 1.25,
    "double-hull-tanker": 0.90,
    "bulk-carrier": 0.86,
    "oil-bulk-ore-carrier": 0.95,
    "containership": 0.96,
    "roll-on-roll-off": 0.83,
    "car-carrier": 0.61,
    "ferry": 1.25,
    "passenger-ship": 3.00,
    "fishing-boat": 2.20,
    "tug": 0.80,
    "nuclear-cruiser": 9.00,
    "destroyer": 8.00,
    "frigate": 7.00,
    "amphibious-lha-lhd": 7.00,
    "amphibious-lsd-lpd": 5.00,
    "oiler": 2.25,
    "tender": 4.50,
    "naval-research": 1.25,
    "oceangoing-naval-tug": 1.00,
    "icebreaker": 4.50,
    "buoy-tender": 2.00,
}
# In a leap year.
_HOURS_A_YEAR = 8784


class CostSettings(UserSettings):
    """Tonnes, kW, litres, hours and nautical miles. Prices are for a tonne, an hour or a litre."""

    added_steel: float = Field(ge=0, le=1e5)
    displacement: float = Field(ge=1, le=1e6)
    type_factor: float = Field(default=1.0, gt=0, le=20)
    labour_rate: float = Field(default=22.0, ge=0, le=1e9)
    steel_price: float = Field(default=800.0, ge=0, le=1e10)
    labour_overhead: Annotated[float, share_field(0, 5)] = 1.0
    material_overhead: Annotated[float, share_field(0, 1)] = 0.02
    profit: Annotated[float, share_field(0, 1)] = 0.1
    curved_share: Annotated[float, share_field(0, 1)] = 1.0
    annual_saving: Optional[float] = Field(default=None, ge=-1e15, le=1e15)
    power: Optional[float] = Field(default=None, gt=0, le=5e5)
    gain: Optional[Annotated[float, share_field(-0.5, 0.5)]] = None
    hours: Optional[float] = Field(default=None, ge=0, le=_HOURS_A_YEAR)
    distance: Optional[float] = Field(default=None, gt=0, le=3e4)
    knots: Optional[float] = Field(default=None, ge=0.1, le=100)
    trips: Optional[float] = Field(default=None, ge=0, le=1e5)
    consumption: float = Field(default=0.235, gt=0, le=2)
    fuel_price: float = Field(default=0.84, ge=1e-3, le=1e7)
    interest: Annotated[float, share_field(0, 0.99)] = 0.1
    years: float = Field(default=5.0, ge=0.1, le=100)

    @field_validator("type_factor", mode="before")
    @classmethod
    def _look_up_type(cls, factor: Any) -> Any:
        """Turn the name of a type of ship into its factor."""
        if not isinstance(factor, str) or not factor.strip()[:1].isalpha():
            return factor
        name = key_of(factor).replace("_", "-")
        if name not in TYPE_FACTORS:
            close = get_close_matches(name, TYPE_FACTORS, 1)
            start = f"Did you mean {close[0]}? Give" if close else "Give"
            raise ValueError(f"{start} a number, or one of: {', '.join(TYPE_FACTORS)}")
        return TYPE_FACTORS[name]

    @model_validator(mode="after")
    def _check_fit(self) -> CostSettings:
        """The saving and the hours may each be given in one of two ways, but not in both or in part."""
        route = [value is not None for value in (self.distance, self.knots, self.trips)]
        fuel = [value is not None for value in (self.power, self.gain, self.hours_a_year)]
        if any(route) and (not all(route) or self.hours is not None):
            raise ValueError("Give either `hours`, or all of `distance`, `knots` and `trips`")
        if any(fuel) and (not all(fuel) or self.annual_saving is not None):
            raise ValueError("Give either `annual_saving`, or all of `power`, `gain` and `hours`")
        if (self.hours_a_year or 0) > _HOURS_A_YEAR:
            raise ValueError("The trips take more than a year. Check `distance`, `knots` and `trips`")
        if self.added_steel >= self.displacement:
            raise ValueError("The added steel outweighs the ship. Check the units of both")
        return self

    @property
    def hours_a_year(self) -> float | None:
        """As given, or from the round trips."""
        if self.distance is None or self.knots is None or self.trips is None:
            return self.hours
        return 2 * self.distance / self.knots * self.trips
