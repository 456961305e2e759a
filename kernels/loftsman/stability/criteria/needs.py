"""The data that a criterion may need and a case may lack, and the three ways in which a measure can have no value."""

from __future__ import annotations

from typing import NamedTuple


class Need(NamedTuple):
    """What a case does not give: its `key` for `Finding.missing`, and its `words`, which follow "it needs"."""

    key: str
    words: str


OPENINGS = Need("openings", "`openings`")
DECK_EDGE = Need("deck_edge", "the deck's edge")
HULL_WITH_DECK = Need("deck_edge", "a hull with a deck's edge")
HULL = Need("hull", "a hull, as a KN table has no trim")
LENGTH = Need("length", "`length`")
LENGTH_AND_BEAM = Need("length_and_beam", "`length` and `beam`")
BASELINE = Need("baseline", "a baseline under the water")
SILHOUETTES = Need("silhouettes", "`silhouettes` that reach down into the water, with the hull's side")
WIND = Need("wind", "`wind_speed` or `wind_pressure`")
WAVE_HEIGHT = Need("wave_height", "`wave_height`")
CRANE_HEEL = Need("max_heel", "the crane's `max_heel`")
CRANE_TRIM = Need("max_trim", "the crane's `max_trim`")
KM_COLUMN = Need("km", "a `km` column in the KN table")
DRAFT_COLUMN = Need("draft", "a `draft` column in the KN table")
GREATER_HEELS = Need("greater_heels", "KN at greater heels")


class Lacking(Exception):
    """A criterion needs something that the case does not give."""

    def __init__(self, need: Need) -> None:
        super().__init__(need)
        self.need = need

    def __str__(self) -> str:
        return self.need.words


class Unmet(Exception):
    """Why a criterion fails without having a value."""


class Irrelevant(Exception):
    """Why a criterion does not apply."""
