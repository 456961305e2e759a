"""How plates are laid out and developed."""

from __future__ import annotations

from typing import Literal

from pydantic import field_validator

from loftsman._settings import Settings

Method = Literal["geodesic", "plastic", "optimal"]
Forming = Literal["shrink", "stretch", "both"]
Moulded = Literal["inside", "middle", "outside"]

STOCK = (12.0, 3.0)
STOCK_SIDES = (0.05, 100.0)
THICKEST = 0.2


class _Thickness(Settings):
    thickness: float = 0.0

    @field_validator("thickness")
    @classmethod
    def _plausible(cls, thickness: float) -> float:
        if not 0 <= thickness <= THICKEST:
            raise ValueError(f"Give it in metres, from 0 to {THICKEST:g}")
        return thickness


class Layout(_Thickness):
    stock: tuple[float, float] = STOCK
    butts: tuple[float, ...] = ()

    @field_validator("stock")
    @classmethod
    def _longer_side_first(cls, stock: tuple[float, float]) -> tuple[float, float]:
        if min(stock) < STOCK_SIDES[0] or max(stock) > STOCK_SIDES[1]:
            raise ValueError(f"Give its length and width in metres, from {STOCK_SIDES[0]:g} to {STOCK_SIDES[1]:g}")
        return max(stock), min(stock)


class Development(_Thickness):
    method: Method = "optimal"
    forming: Forming = "shrink"
    moulded: Moulded = "inside"
