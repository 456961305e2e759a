"""Draw the sample coaster's body plan: python samples/coaster/make.py

An invented 64.8 m general cargo ship, 11.4 m in beam and 5.6 m deep. It has a flat bottom and sides, a
round bilge, a rising run with a transom, and a flared bow above a rounded forefoot. Each frame is a
flat of bottom, a circular bilge and a side that may be hollow, all functions of x.
"""

from __future__ import annotations

from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment
from numpy.typing import NDArray

# Frames are 0.6 m apart in the peaks and 0.7 m in the hold. Every second one is drawn.
SPACINGS = {0: 0.6, 24: 0.7, 72: 0.6}
LAST_FRAME = 100
PARALLEL_FRAMES = (34, 62)
HALF_BEAM, DEPTH, BILGE_RADIUS = 5.7, 5.6, 1.25
# Where each seam lies: 0 to 1 along the bottom, 1 to 2 round the bilge, 2 to 3 up the side.
SEAMS = (0.48, 0.97, 2.04, 2.54)


def frame_x(number: int) -> float:
    return sum(SPACINGS[max(start for start in SPACINGS if start <= frame)] for frame in range(number))


def section(x: float, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """(y, z) in metres at places along the frame, counted as for SEAMS."""
    aft, fore = map(frame_x, PARALLEL_FRAMES)
    run = (max(aft - x, 0) / aft) ** 2
    entrance = (max(x - fore, 0) / (frame_x(LAST_FRAME) - fore)) ** 2
    keel = 3.1 * run + 0.9 * entrance**3
    bottom = (HALF_BEAM - BILGE_RADIUS) * (1 - 0.5 * run - 0.985 * entrance * (1.55 - 0.55 * entrance))
    radius = BILGE_RADIUS * (1 + 0.25 * run + 1.7 * entrance - 2.35 * entrance**2)
    deadrise = np.radians(7 * run + 4 * entrance)
    slope = np.radians(90 - 9 * run - 16 * entrance + 12 * entrance**2)
    flare = 0.075 * entrance
    deck = DEPTH + 0.5 * run + 1.3 * entrance

    turned = deadrise + (slope - deadrise) * np.clip(places - 1, 0, 1)
    below = bottom * np.minimum(places, 1) * np.exp(1j * deadrise) + 1j * keel
    points = below + 1j * radius * (np.exp(1j * deadrise) - np.exp(1j * turned))
    top_of_bilge = keel + bottom * np.sin(deadrise) + radius * (np.cos(deadrise) - np.cos(slope))
    height = np.maximum(places - 2, 0) * (deck - top_of_bilge)
    points = points + height / np.tan(slope) + flare * height**2 / 2 + 1j * height
    return np.column_stack([points.real, points.imag])


def draw(path: Path) -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, colour in (("FRAMES", 7), ("SEAMS", 1), ("NUMBERS", 3)):
        document.layers.add(name, color=colour)
    space = document.modelspace()
    places = np.concatenate([np.linspace(0, 1, 4)[:-1], np.linspace(1, 2, 31)[:-1], np.linspace(2, 3, 15)])
    aft, fore = PARALLEL_FRAMES

    def drawn(number: int, side: int, at: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.round(section(frame_x(number), at) * [side * 1000, 1000], 2)

    for side, numbers in ((-1, range(0, aft + 1, 2)), (1, range(fore, LAST_FRAME + 1, 2))):
        for number in numbers:
            space.add_lwpolyline(drawn(number, side, places).tolist(), dxfattribs={"layer": "FRAMES"})
            label = f"{aft}-{fore}" if number in PARALLEL_FRAMES else str(number)
            text = space.add_text(label, height=45, dxfattribs={"layer": "NUMBERS"})
            on_bilge = drawn(number, side, np.array([1.35 + 0.1 * (number // 2 % 4)]))[0]
            text.set_placement(on_bilge.tolist(), align=TextEntityAlignment.MIDDLE_CENTER)
        for seam in np.array([drawn(number, side, np.array(SEAMS)) for number in numbers]).swapaxes(0, 1):
            space.add_lwpolyline(seam.tolist(), dxfattribs={"layer": "SEAMS"})
    document.saveas(path)


if __name__ == "__main__":
    draw(Path(__file__).with_name("body_plan.dxf"))
