"""A flat plate as a cutting and marking file, in millimetres."""

from __future__ import annotations

import io

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment

from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.marking import Marking

# Each with its AutoCAD colour number.
LAYERS = {"CUT": 1, "FRAMES": 5, "GEODESIC": 3, "TEXT": 7}
_MILLIMETRES = 1000.0


def cutting_dxf(flat: FlatPlate, marks: Marking) -> bytes:
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$MEASUREMENT"] = 1
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    for layer, lines in (("CUT", [flat.outline]), ("FRAMES", marks.frames), ("GEODESIC", marks.guideline)):
        for line in lines:
            points = (np.round(line * _MILLIMETRES, 4) + 0.0).tolist()
            space.add_lwpolyline(points, "xy", close=layer == "CUT", dxfattribs={"layer": layer})
    for label in marks.labels:
        text = space.add_text(
            _literal(label.text),
            height=round(label.height * _MILLIMETRES, 3),
            rotation=round(float(np.degrees(label.angle)), 2),
            dxfattribs={"layer": "TEXT"},
        )
        centre = round(label.x * _MILLIMETRES, 2), round(label.y * _MILLIMETRES, 2)
        text.set_placement(centre, align=TextEntityAlignment.MIDDLE_CENTER)
    length, width = (side * _MILLIMETRES for side in flat.size)
    space.reset_extents((0, 0, 0), (length, width, 0))
    document.set_modelspace_vport(1.1 * max(width, length / 1.5), (length / 2, width / 2))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _literal(text: str) -> str:
    """Text that a CAD program shows as it is, and does not read as its own codes."""
    text = " ".join(text.split())
    return (text.replace("%", "%%%") if "%%" in text else text).replace("^", "^ ")
