"""Draw the sample supply vessel: python samples/psv/make.py

An invented platform supply vessel, 83.66 m on the waterline, 18.3 m in beam and 7.47 m deep, at a draught of
5.9 m. It shares those particulars with a published ship, but its lines are not that ship's. It has a wall-sided
parallel body with a round bilge, straight buttocks up to a wide transom, and a raked stem with no bulb. Each side
is one bicubic surface, whose control points are functions of x. The transom and the deck are left open.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from loftsman.formats.writers.rhino_writing import RhinoFile
from loftsman.geometry.surface import greville
from loftsman.geometry.surfaces.patch import MIRROR, Patch

LENGTH, HALF_BEAM, DRAUGHT, DEPTH = 83.66, 9.15, 5.9, 7.47
TRANSOM_IMMERSION, TRANSOM_NARROWING, SHEER = 0.4, 0.06, 2.4
BUTTOCK_SLOPE, STEM_RAKE = np.radians([15.5, 22.0])
# The control points are alike between these. The surface is parallel for one span less at each end.
RUN_ENDS, ENTRANCE_BEGINS = 23.5, 55.0
SPANS = 32

# The midship section's control points, from the keel round the bilge to the deck.
BREADTHS = HALF_BEAM - np.array([HALF_BEAM, 6.8, 4.5, 2.3, 0.85, 0, 0, 0, 0, 0])
HEIGHTS = np.array([0, 0, 0, 0, 0, 0.85, 2.3, 4.2, 6.0, DEPTH])
# For each of them: how far aft of the raked stem its line ends, which rounds the forefoot, and how fine that line is.
CUT_AWAY = np.array([6.0, 4.8, 3.6, 2.3, 0.9, 0, 0, 0, 0, 0])
FINENESS = np.array([0.6, 0.6, 0.6, 0.6, 0.55, 0.45, 0.35, 0.25, 0.15, -0.45])


def keel_height(x: float) -> float:
    """A parabola out of the flat of bottom, then a straight buttock."""
    rise, slope, run = DRAUGHT - TRANSOM_IMMERSION, np.tan(BUTTOCK_SLOPE), max(RUN_ENDS - x, 0)
    bend = 2 * (RUN_ENDS - rise / slope)
    return float(slope * (run**2 / (2 * bend) if run < bend else run - bend / 2))


def control_row(x: float) -> NDArray[np.float64]:
    """(x, y, z) from the keel up. In the entrance, the rows lean more and more towards the stem."""
    run = max(1 - x / RUN_ENDS, 0)
    entrance = max(x - ENTRANCE_BEGINS, 0) / (LENGTH - ENTRANCE_BEGINS)
    z = HEIGHTS + keel_height(x) * (1 - HEIGHTS / DEPTH)
    z += SHEER * entrance**2 * (HEIGHTS / DEPTH) ** 4
    y = BREADTHS * (1 - TRANSOM_NARROWING * run**2) * (1 - entrance**2) * (1 - FINENESS * entrance**2)
    return np.column_stack([x + entrance**2 * ((z - DRAUGHT) * np.tan(STEM_RAKE) - CUT_AWAY), y, z])


def port_side() -> Patch:
    along = np.pad(np.linspace(0, LENGTH, SPANS + 1), 3, "edge")
    around = np.pad(np.linspace(0, 1, len(HEIGHTS) - 2), 3, "edge")
    points = np.array([control_row(x) for x in greville(along).round(9)])
    return Patch(along, around, np.insert(points, 3, 1.0, axis=-1))


def draw(path: Path) -> None:
    file = RhinoFile({"Hull": "#8ec9ea"})
    for side in (port_side(), port_side().moved(MIRROR)):
        file.add_surface(side, file.attributes("Hull"))
    file.save(path)


if __name__ == "__main__":
    draw(Path(__file__).with_name("hull.3dm"))
