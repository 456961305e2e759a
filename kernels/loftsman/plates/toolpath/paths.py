"""A sheet's work in order: all the marks while nothing can move, and then each part's openings and its outline."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import Caution
from loftsman.errors import located
from loftsman.plates.arcs import backwards, fit_polyline
from loftsman.plates.nesting import Sheet
from loftsman.plates.part import Part
from loftsman.plates.toolpath.kerf import check_room, cut_contour, part_polygon
from loftsman.plates.toolpath.leads import LeadIns
from loftsman.plates.toolpath.lettering import is_drawable, strokes
from loftsman.plates.toolpath.settings import CuttingSettings

# In metres: how closely the marker's lines and arcs follow a mark, and a guard against rounding in a lead-in's length.
_MARK_TOLERANCE, _ROUNDING = 5e-5, 1e-6
# In metres. A mark that is done is moved this far away, so that it is never the nearest again.
_FAR_AWAY = 1e9


@dataclass(frozen=True, eq=False)
class Cut:
    """One burn of the torch. `path` is an open contour from the pierce, and has the scrap on its left."""

    part: str
    is_hole: bool
    path: Array


@dataclass(frozen=True, eq=False)
class ToolPath:
    """The marker's strokes and the torch's cuts, in order, as open contours in metres; and what had to be changed."""

    marks: tuple[Array, ...]
    cuts: tuple[Cut, ...]
    warnings: tuple[Caution, ...]


def tool_path(sheet: Sheet, cutting: CuttingSettings | None = None) -> ToolPath:
    """Outlines run clockwise and openings anticlockwise, which gives a part the squarer edge of a plasma cut."""
    cutting = cutting or CuttingSettings()
    marks: list[Array] = []
    for part in sheet.parts:
        marks += _marks(part, cutting.labels, marks[-1][-1, :2] if marks else np.zeros(2))
    with located(sheet.name):
        # The marker ends at the far end, so the torch works back from there.
        cuts = _cuts(sheet, cutting, complex(*marks[-1][-1, :2]) if marks else complex(sheet.used_length))
    warnings = dict.fromkeys(_warnings(sheet, cutting, cuts))
    return ToolPath(tuple(marks), tuple(cuts), tuple(warnings))


def _warnings(sheet: Sheet, cutting: CuttingSettings, cuts: list[Cut]) -> Iterator[Caution]:
    """Where the machine will not do just what was asked."""
    for part in sheet.parts:
        for label in part.labels:
            if cutting.labels and not is_drawable(label.text):
                words = f"{part.id}: the marker has no letters for some of {label.text!r}, and draws ? for them"
                yield Caution("letters-missing", words)
    for cut in cuts:
        lead = float(length(cut.path[1, :2] - cut.path[0, :2]))
        if lead < cutting.lead_in - _ROUNDING:
            where = "an opening" if cut.is_hole else "its outline"
            words = f"{cut.part}: there is room for a lead-in of only {lead * 1e3:.1f} mm to {where}"
            yield Caution("lead-in-short", words)


def _marks(part: Part, labels: bool, here: Array) -> list[Array]:
    """A part's strokes, always taking the nearest next. A line is drawn from either end, and a label as it reads."""
    # Each line or label has two ways to draw it, and each way is a list of strokes.
    ways = []
    for mark in part.marks:
        line = fit_polyline(mark.points, _MARK_TOLERANCE)
        ways.append(([line], [backwards(line, closed=False)]))
    for label in part.labels if labels else ():
        letters = [np.pad(stroke, ((0, 0), (0, 1))) for stroke in strokes(label)]
        if letters:
            ways.append((letters, letters))
    starts = np.array([[way[0][0, :2] for way in both] for both in ways])
    marks: list[Array] = []
    for _ in ways:
        nearest, end = divmod(int(length(starts - here).argmin()), 2)
        marks += ways[nearest][end]
        here = marks[-1][-1, :2]
        starts[nearest] = _FAR_AWAY
    return marks


def _cuts(sheet: Sheet, cutting: CuttingSettings, here: complex) -> list[Cut]:
    """The cuts from the last part to the first. A part's openings are cut, the nearest next, before it comes loose."""
    parts = sheet.parts
    shapes = np.array([part_polygon(part) for part in parts], object)
    check_room(sheet, shapes, cutting.kerf)
    leads = LeadIns(sheet.size, shapes, cutting)
    cuts = []
    for index, part in reversed(list(enumerate(parts))):
        holes = list(part.holes)
        for is_hole in [True] * len(holes) + [False]:
            distances = [abs(complex(*hole[0, :2]) - here) for hole in holes]
            contour = holes.pop(int(np.argmin(distances))) if is_hole else part.outline
            with located(part.id):
                contour = cut_contour(contour, is_hole, cutting.kerf, cutting.compensation == "program")
                cuts.append(Cut(part.id, is_hole, leads.add_lead_in(contour, index, here)))
            here = complex(*cuts[-1].path[-1, :2])
    return cuts
