"""A sheet's work in order: all the marks while nothing can move, and then each part's openings and its outline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import Caution
from loftsman.errors import located
from loftsman.plates.arcs import backwards, fitted
from loftsman.plates.nesting import Sheet
from loftsman.plates.part import Part
from loftsman.plates.toolpath.kerf import check_room, cut_contour, steel
from loftsman.plates.toolpath.leads import Leads
from loftsman.plates.toolpath.lettering import is_drawable, strokes
from loftsman.plates.toolpath.settings import CuttingSettings

_MARK_TOLERANCE = 5e-5


@dataclass(frozen=True, eq=False)
class Cut:
    """One burn of the torch. `path` is an open contour from the pierce, and has the scrap on its left."""

    part: str
    is_hole: bool
    path: Array


@dataclass(frozen=True, eq=False)
class ToolPath:
    """The marker's strokes and the torch's cuts, in order, as open contours in metres. `notes` is what was changed."""

    marks: tuple[Array, ...]
    cuts: tuple[Cut, ...]
    notes: tuple[Caution, ...]


def tool_path(sheet: Sheet, cutting: CuttingSettings | None = None) -> ToolPath:
    """Outlines run clockwise and openings anticlockwise, which gives a part the squarer edge of a plasma cut."""
    cutting = cutting or CuttingSettings()
    marks: list[Array] = []
    notes: list[Caution] = []
    for part in sheet.parts:
        marks += _marks(part, cutting.labels, marks[-1][-1, :2] if marks else np.zeros(2))
        notes += [
            Caution(
                "letters-missing",
                f"{part.id}: the marker has no letters for some of {label.text!r}, and draws ? for them",
            )
            for label in part.labels
            if cutting.labels and not is_drawable(label.text)
        ]
    with located(sheet.name):
        # The marker ends at the far end, so the torch works back from there.
        cuts = _cuts(sheet, cutting, complex(*marks[-1][-1, :2]) if marks else complex(sheet.used_length))
    for cut in cuts:
        lead = float(length(cut.path[1, :2] - cut.path[0, :2]))
        if lead < cutting.lead_in - 1e-6:
            where = "an opening" if cut.is_hole else "its outline"
            notes.append(
                Caution(
                    "lead-in-short", f"{cut.part}: there is room for a lead-in of only {lead * 1e3:.1f} mm to {where}"
                )
            )
    return ToolPath(tuple(marks), tuple(cuts), tuple(dict.fromkeys(notes)))


def _marks(part: Part, labels: bool, here: Array) -> list[Array]:
    """The nearest next. A line is drawn from either end, and a label as it reads."""
    lines = [fitted(mark.points, _MARK_TOLERANCE) for mark in part.marks]
    words = [[np.pad(stroke, ((0, 0), (0, 1))) for stroke in strokes(label)] for label in part.labels if labels]
    ways = [([line], [backwards(line, closed=False)]) for line in lines] + [(word, word) for word in words if word]
    starts = np.array([[way[0][0, :2] for way in both] for both in ways])
    marks: list[Array] = []
    for _ in ways:
        item, end = divmod(int(length(starts - here).argmin()), 2)
        marks += ways[item][end]
        here, starts[item] = marks[-1][-1, :2], 1e9
    return marks


def _cuts(sheet: Sheet, cutting: CuttingSettings, here: complex) -> list[Cut]:
    parts = sheet.parts
    shapes = np.array([steel(part) for part in parts], object)
    check_room(sheet, shapes, cutting.kerf)
    leads, cuts = Leads(sheet.size, shapes, cutting), []
    for index, part in reversed(list(enumerate(parts))):
        holes = list(part.holes)
        for is_hole in [True] * len(holes) + [False]:
            distances = [abs(complex(*hole[0, :2]) - here) for hole in holes]
            contour = holes.pop(int(np.argmin(distances))) if is_hole else part.outline
            with located(part.id):
                contour = cut_contour(contour, is_hole, cutting.kerf, cutting.compensation == "program")
                cuts.append(Cut(part.id, is_hole, leads.led_in(contour, index, here)))
            here = complex(*cuts[-1].path[-1, :2])
    return cuts
