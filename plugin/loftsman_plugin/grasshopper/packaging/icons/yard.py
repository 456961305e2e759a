"""Icons for nests, templates and heats."""

from __future__ import annotations

from loftsman_plugin.grasshopper.packaging.icons.shapes import AMBER, PALE, RED, STEEL, Shape, arrow, box, curve


def icons() -> dict[str, list[Shape]]:
    """The shapes of each icon from back to front, by its component's name."""
    nest = [
        Shape(box(0.5, 3.5, 23.5, 20.5), PALE),
        Shape([(2.5, 5.5), (15.5, 5.5), (15.5, 8.5), (2.5, 13.5)], AMBER),
        Shape([(2.5, 15.5), (15.5, 10.5), (15.5, 18.5), (2.5, 18.5)], AMBER),
        Shape(box(17.5, 5.5, 21.5, 18.5), AMBER),
    ]
    bend = curve((1.5, 12), (12, 28), (22.5, 12))
    return {
        "Nest": nest,
        "ExportNest": [*nest, *arrow((9, 18), (24, 18), RED)],
        "Templates": [
            Shape([*bend, (22.5, 4.5), (1.5, 4.5)], AMBER),
            Shape([(12, 0), (12, 19)], ink=RED, width=1.6),
            Shape(curve((0.5, 13), (12, 30), (23.5, 13)), ink=STEEL, width=2),
        ],
        "HeatingPlan": [
            Shape(box(0.5, 3.5, 23.5, 20.5), STEEL),
            *(
                Shape([(x - 2.5, edge), (x + 2.5, edge), (x, tip)], RED, None)
                for x in (5, 12, 19)
                for edge, tip in ((4, 11.5), (20, 12.5))
            ),
        ],
    }
