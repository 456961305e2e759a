"""Icons for hulls, plates and flow. Straight edges lie along pixels so that they stay sharp."""

from __future__ import annotations

from loftsman_plugin.grasshopper.packaging.icons.shapes import (
    AMBER,
    GREEN,
    INK,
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
    plate,
    section,
    ship,
)


def icons() -> dict[str, list[Shape]]:
    """The shapes of each icon from back to front, by its component's name."""
    strain_colours = (SEA, SKY, WHITE, AMBER, RED)
    bow = [(1.5, 2.5), (22, 2.5), *curve((22, 2.5), (16, 8), (13, 11), (13, 21.5)), (1.5, 21.5)]
    bulb = [*curve((9, 15), (12, 15), (22, 8), (30, 23), (15, 21.5)), (9, 21.5)]
    strakes = [(1.5, 11.5, 3.5), (11.5, 22.5, 3.5), (1.5, 6.5, 9.5), (6.5, 16.5, 9.5), (16.5, 22.5, 9.5)]
    strakes += [(1.5, 11.5, 15.5), (11.5, 22.5, 15.5)]
    marked_plate = strakes[3]
    return {
        "Hull": [
            Shape(box(3.5, 3.5, 9.5, 9.5), WHITE),
            Shape([(0.5, 9.5), (14, 9.5), (15.5, 6.5), (23.5, 6.5), (19.5, 15.5), (0.5, 15.5)], STEEL),
            Shape([(0.5, 15.5), (19.5, 15.5), (17.5, 20.5), (5, 20.5)], RED),
        ],
        "ReadHull": [*ship(15.5, 22.5), *arrow((13, 0), (13, 13), GREEN)],
        "WriteHull": [*ship(15.5, 22.5), *arrow((13, 13), (13, 0), RED)],
        "Sections": [
            Shape(section(10.5, 2.5, 21.5), WHITE),
            Shape(section(7, 3, 21, 0.6), ink=SEA, width=1.4),
            Shape(section(3.2, 3, 21, 0.25), ink=SEA, width=1.4),
        ],
        "Hydrostatics": [
            Shape(box(0, 10, 24, 24), SEA, None),
            Shape(section(7.5, 2.5, 20.5), WHITE),
            *arrow((12, 18), (12, 6), RED),
        ],
        "Strakes": [
            Shape(box(left, top, right, top + 6), AMBER if (left, right, top) == marked_plate else PALE)
            for left, right, top in strakes
        ],
        "DevelopPlate": [
            Shape([*curve((1.5, 8), (12, -4), (22.5, 8)), *curve((20, 11), (12, 1), (4, 11))], STEEL),
            Shape([(4.5, 17.5), (19.5, 17.5), (23, 22.5), (1, 22.5)], AMBER),
            *arrow((12, 8), (12, 17), INK),
        ],
        "StrainMap": [
            *(Shape(plate(band / 5, (band + 1) / 5), colour, None) for band, colour in enumerate(strain_colours)),
            Shape([*plate(0, 1), plate(0, 1)[0]]),
        ],
        "LayOut": [
            Shape([(1.5, 2.5), (12.5, 2.5), (10.5, 10.5), (1.5, 10.5)], AMBER),
            Shape([(16, 2.5), (22.5, 2.5), (22.5, 10.5), (14, 10.5)], AMBER),
            Shape([(1.5, 13.5), (6.5, 13.5), (9.5, 21.5), (1.5, 21.5)], AMBER),
            Shape([(10, 13.5), (22.5, 13.5), (22.5, 18.5), (13, 21.5)], AMBER),
        ],
        "ExportDxf": [
            Shape([(1.5, 1.5), (12.5, 1.5), (17.5, 6.5), (17.5, 22.5), (1.5, 22.5)], WHITE),
            Shape([(4.5, 5.5), (11.5, 5.5), (13.5, 12.5), (4.5, 12.5)], AMBER),
            *arrow((10, 18), (24, 18), RED),
        ],
        "Resistance": [
            Shape([(2, 21), *curve((2, 21), (17, 20), (8, 10), (19, 15), (22, 2)), (22, 21)], SKY, None),
            Shape(curve((2, 21), (17, 20), (8, 10), (19, 15), (22, 2)), ink=RED, width=2.2),
            Shape([(2, 1), (2, 22), (23, 22)], width=2),
        ],
        "WavePattern": [
            Shape(box(0, 1, 24, 23), SEA, None),
            *(Shape([(x - 13, 3), (x, 12), (x - 13, 21)], ink=SKY, width=1.6) for x in (7, 14, 21)),
            Shape([*curve((11, 9), (19, 8.5), (23.5, 12)), *curve((23.5, 12), (19, 15.5), (11, 15))], WHITE),
        ],
        "OptimiseBulb": [Shape(bow, STEEL), Shape(bulb, RED)],
    }
