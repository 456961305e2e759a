"""Icons for the transport components."""

from __future__ import annotations

from loftsman_plugin.grasshopper.packaging.icons.shapes import AMBER, RED, SEA, STEEL, Shape, arrow, box, curve


def icons() -> dict[str, list[Shape]]:
    """The shapes of each icon from back to front, by its component's name."""
    swell = [*curve((0, 19), (8, 23), (14, 9), (24, 14)), (24, 24), (0, 24)]
    braces = [Shape(ends, ink=RED, width=2.2) for ends in ([(2, 16), (7.5, 7)], [(22, 16), (16.5, 7)])]
    return {
        "Barge": [
            Shape(box(0, 14, 24, 22), SEA, None),
            Shape([(1, 9), (23, 9), (23, 11.5), (18, 17), (6, 17), (1, 11.5)], STEEL),
        ],
        "Motions": [
            Shape(swell, SEA, None),
            Shape([(2, 15), (21, 9), (19, 15.5), (7, 19.5)], STEEL),
            *arrow((9, 12), (9, 0.5), RED),
        ],
        "Transport": [
            Shape(box(0, 19, 24, 24), SEA, None),
            Shape(box(1, 16, 23, 21.5), STEEL),
            Shape(box(7, 2, 17, 16), AMBER),
            *braces,
        ],
    }
