"""One parser for each kind of value that people type, in a case file or on the command line.

A parser raises `ValueError` with a remedy. `_settings.checked` turns that into an `InputError` that names the setting.
Limits differ from file to file, so they are arguments.
"""

from __future__ import annotations

from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

# In metres. A position beyond this is in other units, or is a slip of the finger.
_FARTHEST = 1e6
# Two spellings of one value must give one number, or they would not share a cache or a checkpoint.
_DENSITY_DECIMALS, _SHARE_DECIMALS = 9, 12


def parse_density(given: Any, least: float, most: float) -> float:
    """A density in kg/m³, from `least` to `most`. No liquid could be either, so it may be given in t/m³ too."""
    density = _number(given)
    if least <= density <= most:
        return density
    from_tonnes = round(density * 1e3, _DENSITY_DECIMALS)
    if least <= from_tonnes <= most:
        return from_tonnes
    raise ValueError("Give it in t/m³, as 1.025, or in kg/m³")


def parse_share(given: Any, least: float = 0.0, most: float = 1.0) -> float:
    """A share from `least` to `most`, given as 0.1 or as "10%"."""
    if isinstance(given, str) and given.strip().endswith("%"):
        share = round(_number(given.strip(" %")) / 100, _SHARE_DECIMALS)
    else:
        share = _number(given)
    if not least <= share <= most:
        raise ValueError(f'Give a share from {least:g} to {most:g}, or a percentage, as "10%"')
    return share


def parse_several(given: Any) -> Any:
    """A list, which may be given as its only item."""
    return given if isinstance(given, (list, tuple)) else [given]


def parse_name(given: Any) -> Any:
    """A name without the spaces round it. A whole number, such as a tank's, serves as a name."""
    return str(given).strip() if type(given) in (str, int) else given


def density_field(least: float, most: float) -> BeforeValidator:
    """`parse_density`, for the annotation of a setting."""
    return BeforeValidator(partial(parse_density, least=least, most=most))


def share_field(least: float = 0.0, most: float = 1.0) -> BeforeValidator:
    """`parse_share`, for the annotation of a setting."""
    return BeforeValidator(partial(parse_share, least=least, most=most))


def _number(given: Any) -> float:
    """What is not a number becomes NaN, which is within no limits."""
    try:
        return float("nan") if isinstance(given, bool) else float(given)
    except (TypeError, ValueError):
        return float("nan")


ONE_OR_SEVERAL = BeforeValidator(parse_several)
Name = Annotated[str, BeforeValidator(parse_name)]
Metres = Annotated[float, Field(gt=-_FARTHEST, lt=_FARTHEST)]
Place = tuple[Metres, Metres, Metres]
Share = Annotated[float, share_field()]
