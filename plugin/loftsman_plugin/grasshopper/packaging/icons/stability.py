"""Icons for the stability components."""

from __future__ import annotations

from loftsman_plugin.grasshopper.packaging.icons.shapes import AMBER, GREEN, RED, SEA, SKY, STEEL, Shape, box, curve


def icons() -> dict[str, list[Shape]]:
    """The shapes of each icon from back to front, by its component's name."""
    axes = Shape([(2, 1), (2, 22), (23, 22)], width=2)
    levers = curve((2, 21), (10, 10), (13, -8), (22, 21))
    return {
        "RightingLevers": [Shape(levers, SKY, None), Shape(levers, ink=SEA, width=2.2), axes],
        "CrossCurves": [
            *(
                Shape(curve((4, top), (9, top + 4), (23, top + 4)), ink=colour, width=2)
                for top, colour in ((2, RED), (8, GREEN), (14, SEA))
            ),
            axes,
        ],
        "Stability": [
            Shape(box(0, 18, 24, 24), SEA, None),
            Shape([(2, 12.5), (14.5, 14.5), (13.5, 22.5), (1, 20.5)], STEEL),
            Shape([(8, 13), (20.5, 2)], ink=RED, width=2.4),
            Shape([(20.5, 2), (20.5, 10)]),
            Shape(box(17.5, 9.5, 23.5, 14.5), AMBER),
        ],
    }
