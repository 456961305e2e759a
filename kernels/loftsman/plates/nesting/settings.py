"""How parts may lie on a sheet."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, ValidationInfo, field_validator

from loftsman._settings import Settings
from loftsman.plates.settings import STOCK, StrakingSettings

Rolling = Literal["any", "along"]
# In metres. The limit also catches a gap or a margin that was given in millimetres.
_WIDEST_GAP = 0.5


class NestingSettings(Settings):
    """The arguments of `nest`, in metres."""

    stock: tuple[float, float] = STOCK
    gap: float = 0.01
    margin: float = Field(default=0.01, validate_default=True)
    rolling: Rolling = "any"
    effort: float = Field(default=1.0, ge=0, le=100)

    @field_validator("stock")
    @classmethod
    def _as_for_straking(cls, stock: tuple[float, float]) -> tuple[float, float]:
        return StrakingSettings._longer_side_first(stock)

    @field_validator("gap", "margin")
    @classmethod
    def _plausible(cls, distance: float, given: ValidationInfo) -> float:
        if not 0 <= distance <= _WIDEST_GAP:
            raise ValueError(f"Give it in metres, from 0 to {_WIDEST_GAP:g}")
        if given.field_name == "margin" and 2 * distance >= min(given.data.get("stock", STOCK)):
            raise ValueError("It leaves nothing of the stock. Give less than half the stock's width")
        return distance
