"""What a resistance calculation is asked for."""

from __future__ import annotations

from typing import Any, Literal, Optional

import numpy as np
from pydantic import Field, field_validator

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.hydrostatics.upright import Flotation

# In m/s².
GRAVITY = 9.80665
# In m²/s. ITTC 7.5-02-01-03, for sea water at 15 °C.
SEA_VISCOSITY = 1.1892e-6
# The limits of what may be asked for: panels, speeds in a list, and Froude numbers.
FEWEST_PANELS = 300
MOST_PANELS = 45_000
MOST_SPEEDS = 200
SLOWEST = 0.005
FASTEST = 3.0
# A viscosity in m²/s, or a correlation allowance, that is beyond these is taken for a mistake of units.
_LEAST_VISCOSITY = 2e-7
_MOST_VISCOSITY = 1e-5
_MOST_CORRELATION = 0.003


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
    def _check_viscosity(cls, viscosity: float) -> float:
        if not _LEAST_VISCOSITY <= viscosity <= _MOST_VISCOSITY:
            raise ValueError("Give it in m²/s, such as 1.19e-6 for sea water at 15 °C")
        return viscosity

    @field_validator("form_factor")
    @classmethod
    def _check_form_factor(cls, factor: float) -> float:
        if not 1 <= factor <= 3:
            raise ValueError("Give it as 1 + k, from 1 to 3, such as 1.15")
        return factor

    @field_validator("correlation")
    @classmethod
    def _check_correlation(cls, allowance: float) -> float:
        if not abs(allowance) <= _MOST_CORRELATION:
            raise ValueError("Give it as a coefficient within ±0.003, such as 0.0004")
        return allowance

    def check(self) -> None:
        """Refuse settings that are each sound, but do not go together."""
        if (self.froude is None) == (self.speed is None):
            raise InputError("the speeds are needed, once", "Give either `froude` or `speed`")

    def froudes(self, length: float) -> Array:
        """The speeds as Froude numbers on a length in metres, in the order given."""
        froudes = np.array(self.froude or np.array(self.speed) / np.sqrt(GRAVITY * length))
        outside = (froudes < SLOWEST) | (froudes > FASTEST)
        if outside.any():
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
        """Also refuse the options that Michell's method cannot use."""
        super().check()
        if self.method == "michell" and (self.free or self.convergence or self.keep_panels or self.panels):
            raise InputError(
                "Michell's integral has no panels, and no sinkage or trim",
                "Leave out --free, --panels, --keep-panels and --convergence, or use Dawson's method",
            )
