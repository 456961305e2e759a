"""The options that say what a hull floats in, and how deep."""

from __future__ import annotations

from loftsman._fields import parse_density
from loftsman.errors import InputError
from loftsman.hydrostatics.upright import SEA_WATER

# In kg/m³: the densities that may also be given in t/m³.
_WATERS = 500, 2000


def water_height(waterline: str | None, draft: str | None) -> tuple[str, str]:
    """The name and the text of the one that is given."""
    heights = [(name, text) for name, text in (("waterline", waterline), ("draft", draft)) if text is not None]
    if len(heights) != 1:
        raise InputError(
            "--waterline and --draft are both given" if heights else "the water's height is not given",
            "Give either --draft, in metres above the baseline, or --waterline, as the file's z in metres",
        )
    return heights[0]


def water_density(text: str | None) -> float | str:
    """In kg/m³. Yards write 1.025 and tanks 1025. Any other text is passed on, for the settings to judge."""
    if text is None:
        return SEA_WATER
    try:
        return parse_density(text, *_WATERS)
    except ValueError:
        return text
