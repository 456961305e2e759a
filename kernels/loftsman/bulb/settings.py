"""What a bulb's optimisation is asked for."""

from __future__ import annotations

from typing import Literal, Optional

from pydantic import Field

from loftsman.errors import InputError
from loftsman.resistance.settings import ResistanceSettings, SpeedSettings

# Every speed is solved again for every shape.
MOST_SPEEDS = 10
# No waves are resolved under this Froude number.
SLOWEST = 0.1


class BulbSettings(SpeedSettings):
    """The keyword arguments of `optimise_bulb`. Stored checkpoints depend on their names, order and defaults."""

    weights: Optional[tuple[float, ...]] = None
    region: Literal["side", "bow"] = "side"
    mode: Literal["retrofit", "constant-displacement"] = "retrofit"
    top: Literal["deck", "waterline"] = "deck"
    extent: Optional[tuple[float, float]] = None
    bottom: Optional[float] = None
    max_beam_increase: float = Field(default=0.1, ge=0, le=0.3)
    max_displacement_increase: Optional[float] = Field(default=None, ge=0, le=0.3)
    variables: int = Field(default=48, ge=6, le=400)
    starts: int = Field(default=4, ge=1, le=20)
    iterations: int = Field(default=25, ge=1, le=500)
    panels: Optional[int] = Field(default=None, ge=500, le=15_000)

    def check(self) -> None:
        """Also refuse too many speeds, and weights or limits that do not go with the rest."""
        super().check()
        count = len(self.froude or self.speed or ())
        if count > MOST_SPEEDS:
            raise InputError(f"{count} speeds are over the limit of {MOST_SPEEDS}", "Give the few that matter most")
        if self.weights is not None and (len(self.weights) != count or min(self.weights) <= 0):
            raise InputError("the weights do not match the speeds", "Give one positive weight for each speed")
        if self.max_displacement_increase == 0 and self.mode == "retrofit":
            raise InputError("a retrofit only adds, so it must displace more", "Use --mode constant-displacement")
        if self.mode != "retrofit" and self.max_displacement_increase is not None:
            raise InputError("a constant displacement cannot increase", "Leave out --max-displacement-increase")

    def for_resistance(self, **changes: object) -> ResistanceSettings:
        """The settings for towing a hull in the same water and at the same speeds, but for any `changes`."""
        return ResistanceSettings.model_validate(self.model_dump(include=set(SpeedSettings.model_fields)) | changes)
