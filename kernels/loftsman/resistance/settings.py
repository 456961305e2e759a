"""What a resistance calculation is asked for."""

from __future__ import annotations

from typing import Any, Literal, Optional

import numpy as np
from pydantic import Field, field_validator

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.hydrostatics.upright import Flotation

GRAVITY = 9.80665
# ITTC 7.5-02-01-03, for sea water at 15 °C.
SEA_VISCOSITY = 1.1892e-6
FEWEST_PANELS, MOST_PANELS, MOST_SPEEDS = 300, 45_000, 200
SLOWEST, FASTEST = 0.005, 3.0


class SpeedSettings(Flotation):
    """The speeds, the water and the allowances."""

    froude: Optional[tuple[float, ...]] = None
    speed: Optional[tuple[float, ...]] = None
    viscosity: float = SEA_VISCOSITY
    form_factor: float = 1.0
    correlation: float = 0.0

    @field_validator("froude", "speed", mode="before")
    @classmethod
    def _one_or_several(cls, values: Any) -> Any:
        if values is None:
            return None
        values = np.ravel(values).tolist()
        if not 1 <= len(values) <= MOST_SPEEDS:
            raise ValueError(f"Give from 1 to {MOST_SPEEDS} speeds")
        return values

    @field_validator("viscosity")
    @classmethod
    def _of_water_too(cls, viscosity: float) -> float:
        if not 2e-7 <= viscosity <= 1e-5:
            raise ValueError("Give it in m²/s, such as 1.19e-6 for sea water at 15 °C")
        return viscosity

    @field_validator("form_factor")
    @classmethod
    def _with_the_one(cls, factor: float) -> float:
        if not 1 <= factor <= 3:
            raise ValueError("Give it as 1 + k, from 1 to 3, such as 1.15")
        return factor

    @field_validator("correlation")
    @classmethod
    def _a_coefficient(cls, allowance: float) -> float:
        if not abs(allowance) <= 0.003:
            raise ValueError("Give it as a coefficient within ±0.003, such as 0.0004")
        return allowance

    def check(self) -> None:
        if (self.froude is None) == (self.speed is None):
            raise InputError("the speeds are needed, once", "Give either `froude` or `speed`")

    def froudes(self, length: float) -> Array:
        froudes = np.array(self.froude or np.array(self.speed) / np.sqrt(GRAVITY * length))
        if (outside := (froudes < SLOWEST) | (froudes > FASTEST)).any():
            raise InputError(
                f"a Froude number of {froudes[outside][0]:.3g}, on a length of {length:.4g} m,"
                f" is outside {SLOWEST:g} to {FASTEST:g}",
                "Check the speeds and the hull's units. A ship's speed in knots is given with --knots",
            )
        return froudes


class ResistanceSettings(SpeedSettings):
    """The keyword arguments of `tow`."""

    panels: Optional[int] = Field(default=None, ge=FEWEST_PANELS)
    free: bool = False
    spacing: Optional[float] = Field(default=None, gt=0, lt=1e4)
    method: Literal["dawson", "michell"] = "dawson"
    keep_panels: bool = False
    convergence: bool = False

    def check(self) -> None:
        super().check()
        if self.method == "michell" and (self.free or self.convergence or self.keep_panels or self.panels):
            raise InputError(
                "Michell's integral has no panels, and no sinkage or trim",
                "Leave out --free, --panels, --keep-panels and --convergence, or use Dawson's method",
            )
