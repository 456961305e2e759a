"""How a machine cuts, and the codes that its controller knows."""

from __future__ import annotations

import re
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from loftsman._settings import Settings

_ACTIONS = ("torch_on", "torch_off", "marker_on", "marker_off", "marker_offset_on", "marker_offset_off", "end")
GCODE = dict(zip(_ACTIONS, ("M07", "M08", "M09", "M10", "M11", "M12", "M02")))
ESSI = dict(zip(_ACTIONS, ("7", "8", "9", "10", "11", "12", "63")))
# A code may not move the machine. In ESSI, nor may it be one for comments, traverse, mirrors, kerf, units or modes.
_FORMS = {
    "gcode_codes": (GCODE, r"M\d{1,3}( [EHPQST]\d{1,5}(\.\d{1,3})?){0,3}", "an M code such as M03 or M03 S1"),
    "essi_codes": (
        ESSI,
        r"(?!0*([3-6]|2[1-9]|30|38|7[01]|8[1-3])(\+|$))\d{1,3}(\+\d{1,5})?",
        "a number such as 53 or 11+2, which has no other meaning in ESSI",
    ),
}
# The plausible limits of a kerf and of a lead-in, in metres, and of a feed, in metres a second.
_NARROWEST_KERF, _WIDEST_KERF = 1e-4, 0.02
_SHORTEST_LEAD_IN, _LONGEST_LEAD_IN = 1e-3, 0.1
_SLOWEST_FEED, _FASTEST_FEED = 0.01 / 60, 1
# A lead-in is at least so many kerfs long, so that the pierce is clear of the part. The second is for rounding.
_LEAD_IN_KERFS, _ROUNDING = 1.5, 1e-12


class CuttingSettings(Settings):
    """In metres and seconds.

    Attributes:
        kerf: The width of the cut.
        lead_in: From the pierce to the contour. It is shortened where there is no room.
        feed, marking_feed: The speeds of the torch and the marker.
        compensation: Who moves the torch half a kerf into the scrap. If it is the "controller", the programmed path
            is the outline itself, and the kerf that is set on the machine decides the part's size.
        labels: Whether text is marked, as well as lines.
        gcode_codes, essi_codes: The machine's own codes, for any of the keys of `GCODE`.
        essi_plus: Which way an arc that ends in + turns. Controllers differ.
    """

    kerf: float = 0.003
    lead_in: float = Field(default=0.01, validate_default=True)
    feed: float = 0.025
    marking_feed: float = 0.1
    compensation: Literal["controller", "program"] = "controller"
    labels: bool = True
    gcode_codes: dict[str, str] = Field(default_factory=dict)
    essi_codes: dict[str, str] = Field(default_factory=dict)
    essi_plus: Literal["anticlockwise", "clockwise"] = "anticlockwise"

    @field_validator("kerf")
    @classmethod
    def _plausible_kerf(cls, kerf: float) -> float:
        if not _NARROWEST_KERF <= kerf <= _WIDEST_KERF:
            raise ValueError("A kerf is from 0.1 to 20 mm wide")
        return kerf

    @field_validator("lead_in")
    @classmethod
    def _clear_of_the_kerf(cls, lead_in: float, given: ValidationInfo) -> float:
        shortest = max(_LEAD_IN_KERFS * given.data.get("kerf", 0), _SHORTEST_LEAD_IN)
        if not shortest - _ROUNDING <= lead_in <= _LONGEST_LEAD_IN:
            raise ValueError("A lead-in is from 1 to 100 mm long, and at least one and a half kerfs")
        return lead_in

    @field_validator("feed", "marking_feed")
    @classmethod
    def _plausible_speed(cls, speed: float) -> float:
        if not _SLOWEST_FEED <= speed <= _FASTEST_FEED:
            raise ValueError("A feed is from 10 to 60,000 mm a minute, which is 1 m/s")
        return speed

    @field_validator("gcode_codes", "essi_codes", mode="before")
    @classmethod
    def _as_words(cls, codes: Any) -> Any:
        return {key: str(code).upper() for key, code in codes.items()} if isinstance(codes, dict) else codes

    @field_validator("gcode_codes", "essi_codes")
    @classmethod
    def _safe(cls, codes: dict[str, str], given: ValidationInfo) -> dict[str, str]:
        """Refuse codes that could move the machine, or switch on a tool or end the program by mistake."""
        usual, pattern, form = _FORMS[str(given.field_name)]
        for action, code in codes.items():
            if action not in usual:
                raise ValueError(f"There is no code called {action!r}. Use one of: {', '.join(usual)}")
            # Only the codes of the marker's offset may be empty.
            if not re.fullmatch(pattern, code, re.ASCII) and (code or "offset" not in action):
                raise ValueError(f"`{action}` should be {form}")
        # Without leading zeros, as M07 and M7 are one code.
        plain = {action: re.sub(r"(?<![\d.])0+(?=\d)", "", code) for action, code in {**usual, **codes}.items()}
        for action, code in plain.items():
            for switch in ("torch_on", "marker_on", "end"):
                if action != switch and code == plain[switch]:
                    raise ValueError(f"`{action}` and `{switch}` would be the same code. Give each its own")
        if bool(plain["marker_offset_on"]) != bool(plain["marker_offset_off"]):
            raise ValueError("Give both of the marker's offset codes, or leave both empty")
        return codes
