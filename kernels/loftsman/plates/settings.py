"""How plates are laid out and developed."""

from __future__ import annotations

from typing import Literal, Optional

from pydantic import Field, field_validator

from loftsman._settings import Settings

Method = Literal["geodesic", "plastic", "optimal"]
Forming = Literal["shrink", "stretch", "both"]
Moulded = Literal["inside", "middle", "outside"]

Straking = Literal["standard", "even", "optimised"]

# In metres: the default length and width of the stock, and the least and the most that either may be.
STOCK = (12.0, 3.0)
STOCK_SIDES = (0.05, 100.0)
# In metres. The limit also catches a thickness that was given in millimetres.
THICKEST = 0.2
# The share of weld that may be added to lower the peak strain, and the square metres of plate that a metre of it costs.
EXTRA_WELD, WELD_WORTH = 0.05, 1.0


class _Thickness(Settings):
    """Settings that hold the plating's thickness, in metres."""

    thickness: float = 0.0

    @field_validator("thickness")
    @classmethod
    def _plausible(cls, thickness: float) -> float:
        if not 0 <= thickness <= THICKEST:
            raise ValueError(f"Give it in metres, from 0 to {THICKEST:g}")
        return thickness


class StrakingSettings(_Thickness):
    """How a shell is divided into plates. `loftsman.strake` describes the settings that a user gives.

    `stock` is the size that a plate may fill before its allowances are added. The fields from `method` on say how the
    plates will be developed and nested, which the search for a layout must allow for.
    """

    stock: tuple[float, float] = STOCK
    butts: tuple[float, ...] = ()
    straking: Straking = "standard"
    keel_strake: bool = False
    strain_limit: Optional[float] = Field(default=None, ge=1e-4, le=0.2)
    extra_weld: float = Field(default=EXTRA_WELD, ge=0, le=10)
    weld_worth: float = Field(default=WELD_WORTH, ge=0.01, le=1000)
    method: Method = "optimal"
    forming: Forming = "shrink"
    moulded: Moulded = "inside"
    gap: float = 0.01
    rolling: Literal["any", "along"] = "any"

    @field_validator("stock")
    @classmethod
    def _longer_side_first(cls, stock: tuple[float, float]) -> tuple[float, float]:
        if min(stock) < STOCK_SIDES[0] or max(stock) > STOCK_SIDES[1]:
            raise ValueError(f"Give its length and width in metres, from {STOCK_SIDES[0]:g} to {STOCK_SIDES[1]:g}")
        return max(stock), min(stock)


class DevelopmentSettings(_Thickness):
    """How a plate is laid flat. `loftsman.develop` describes each setting."""

    method: Method = "optimal"
    forming: Forming = "shrink"
    moulded: Moulded = "inside"
