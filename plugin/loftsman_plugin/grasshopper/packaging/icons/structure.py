"""Icons for the structure components."""

from __future__ import annotations

from loftsman_plugin.grasshopper.packaging.icons.shapes import (
    AMBER,
    GREEN,
    PALE,
    RED,
    SEA,
    SKY,
    STEEL,
    WHITE,
    Shape,
    arrow,
    box,
    curve,
    section,
)


def icons() -> dict[str, list[Shape]]:
    """The shapes of each icon from back to front, by its component's name."""
    hogged = [*curve((1.5, 9), (12, -2), (22.5, 9)), *curve((20.5, 15), (12, 5), (3.5, 15))]
    bands = zip(range(2, 22, 4), (RED, AMBER, WHITE, SKY, SEA))
    return {
        "HullGirder": [Shape(hogged, STEEL), *arrow((12, 24), (12, 11), RED)],
        "Structure": [
            Shape(section(10.5, 2.5, 21.5), STEEL),
            *(Shape(box(left, 5.5, left + 7, 15.5), WHITE) for left in (4, 13)),
        ],
        "StressMap": [
            *(Shape(box(1.5, top, 22.5, top + 4), colour, None) for top, colour in bands),
            *(Shape([*box(left, 2.5, left + 7, 21.5), (left, 2.5)]) for left in (1.5, 8.5, 15.5)),
        ],
        "RetrofitCost": [
            Shape(box(0, 1, 24, 23), PALE, None),
            Shape([(2, 14), (2, 22), (9, 14)], RED, None),
            Shape([(9, 14), *curve((9, 14), (15, 6), (23, 3)), (23, 14)], GREEN, None),
            Shape([(1, 14), (23, 14)], width=2),
        ],
    }
