"""The kinds of value that a transport's files share."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from loftsman._fields import Metres, parse_name

# In metres. A span that is shorter has no length.
_SHORTEST_SPAN = 1e-3


def _order_ends(ends: tuple[float, float]) -> tuple[float, float]:
    if abs(ends[1] - ends[0]) < _SHORTEST_SPAN:
        raise ValueError("Give its two ends, which differ")
    return min(ends), max(ends)


Name = Annotated[str, Field(max_length=200), BeforeValidator(parse_name)]
Span = Annotated[tuple[Metres, Metres], AfterValidator(_order_ends)]
Size = Annotated[float, Field(ge=0, lt=1e4)]
Positive = Annotated[float, Field(ge=1e-6, lt=1e10)]
