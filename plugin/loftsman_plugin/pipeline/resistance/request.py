"""The options of `loftsman resistance`, checked before a hull is read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from loftsman._messages import Note
from loftsman.resistance.settings import MOST_PANELS, ResistanceSettings
from loftsman_plugin.pipeline.resistance.speed_options import checked_options, refusal, speed_values


@dataclass(frozen=True)
class Request:
    """The settings, and notes on how the options were understood."""

    settings: ResistanceSettings
    notes: list[Note]

    @classmethod
    def of(cls, **typed: Any) -> Request:
        """From the options as they were typed, with None for those that were not."""
        values, notes = speed_values(typed)
        settings = checked_options(ResistanceSettings, values, typed)
        if (settings.panels or 0) * (2 if settings.convergence else 1) > MOST_PANELS:
            raise refusal(
                "panels",
                typed["panels"],
                f"Memory grows with their square. Give {MOST_PANELS} at most, or half that with --convergence",
            )
        settings.check()
        return cls(settings, notes)
