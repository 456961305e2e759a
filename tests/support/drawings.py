"""Writing the drawings that tests read."""

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment

MM = 1000


class Sheet:
    """A DXF in millimetres, drawn in metres."""

    def __init__(self, units=ezdxf.units.MM):
        self.document = ezdxf.new("R2010", units=units)
        self.space = self.document.modelspace()

    def line(self, points, layer="FRAMES", **attributes):
        points = (np.array(points) * MM).tolist()
        add = self.space.add_polyline3d if len(points[0]) == 3 else self.space.add_lwpolyline
        return add(points, dxfattribs={"layer": layer, **attributes})

    def text(self, text, at):
        entity = self.space.add_text(str(text), height=30, dxfattribs={"layer": "TEXT"})
        entity.set_placement((np.array(at) * MM).tolist(), align=TextEntityAlignment.MIDDLE_CENTER)
        return entity

    def save(self, path):
        self.document.saveas(path)
        return path


def on_layers(frames):
    """A body plan with each frame on a layer that is named for it."""
    sheet = Sheet()
    for number, points in enumerate(frames):
        sheet.line(points, f"FR{number}")
    return sheet


def in_space(x, frames):
    sheet = Sheet()
    for at, points in zip(x, frames):
        sheet.line(np.insert(points, 0, at, axis=1))
    return sheet


def body_plan(shape, parallel, seams=(), aft_side=-1, both_midships=True, noise=0.0):
    """The plain form. `parallel` is the first and last frame of the parallel body."""
    sheet, frames = Sheet(), shape.frames(noise)
    first, last = parallel
    for side, numbers in ((aft_side, range(first + 1)), (1, range(last, len(frames)))):
        for number in numbers:
            if number == first and not (both_midships and aft_side < 0):
                continue
            points = frames[first if number == last else number] * [side, 1]
            sheet.line(points)
            label = f"{first}-{last}" if number in parallel and first < last else f"FR{number}"
            sheet.text(label, points[int(len(points) * (0.45 if aft_side < 0 or number >= last else 0.35))])
        for place in seams:
            sheet.line(shape.seam(place)[list(numbers), 1:] * [side, 1], "SEAMS")
    return sheet
