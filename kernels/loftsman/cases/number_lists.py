"""Lists of numbers as they are typed on the command line."""

from __future__ import annotations

import math
from typing import Any

from pydantic import BeforeValidator

from loftsman._fields import parse_several
from loftsman.errors import InputError

LONGEST = 1000


def is_list(text: str) -> bool:
    return "," in text or ":" in text


def numbers(text: str, option: str) -> list[float]:
    """One number, `a,b,c`, or `start:stop:step` with both ends, even if the last step is a short one."""
    try:
        values = [float(word) for word in text.replace("\u2212", "-").split(":" if ":" in text else ",")]
    except ValueError:
        values = []
    if not values or not all(map(math.isfinite, values)) or (":" in text and len(values) != 3):
        raise InputError(
            f"{option} cannot be {text!r:.80}", "Give a number such as 4.5, or a list as 2,3,4.5 or start:stop:step"
        )
    if ":" in text:
        start, stop, step = values
        if not step or (stop - start) / step < 0:
            raise InputError(f"{option} {text:.80} never reaches its end", "Give it as start:stop:step, as in 1:6:0.5")
        steps = math.ceil(min((stop - start) / step, LONGEST) - 1e-6)
        values = [round(start + number * step, 12) for number in range(steps)] + [stop]
    if len(values) > LONGEST:
        raise InputError(f"{option} lists over {LONGEST} values", "Give fewer, or a longer step")
    return values


def parse_series(given: Any) -> Any:
    """A setting that is one value, a list, or text that `numbers` can read."""
    if not isinstance(given, str):
        return parse_several(given)
    try:
        return numbers(given, "it")
    except InputError as error:
        raise ValueError(error.remedy) from None


SERIES = BeforeValidator(parse_series)
