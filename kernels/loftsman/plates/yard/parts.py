"""A developed plate with its allowances, openings and marks: the part that is cut."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.plates import arcs
from loftsman.plates.flat_plate import FlatPlate, simplify_line
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.plan import FormingPlan, Practice, forming_plan_of
from loftsman.plates.forming.rolling import STRAIGHT, RollLine
from loftsman.plates.marking import marking
from loftsman.plates.part import Mark, Part
from loftsman.plates.plate import CENTRE, EDGES, SIDES, SINGLE
from loftsman.plates.yard.edging import with_allowances
from loftsman.plates.yard.features import SHORTEST_MARK, Opening, ShellLine
from loftsman.plates.yard.specification import EdgeWork

# In metres, for fitting arcs. With the rounding in the files, outlines then stay within a tenth of a millimetre.
TOLERANCE = 9.5e-5
# In metres, the most green that an edge may have.
MOST_GREEN = 0.5
# In metres. A hole nearer than this to an edge or another hole is only marked.
_LIGAMENT = 0.01
# In thicknesses. A gentler bend is sprung on the frames, and its lines could only be mistaken for theirs.
_SPRUNG = 3000
# A roll line is marked with a range of radii if those at its ends differ by this share of that at its middle.
_LEAST_TAPER = 0.05


@dataclass(frozen=True, eq=False)
class PlacedFeature:
    """An opening or a mark, its (n, 2) lines on the flat port plate, and the sides of the ship on which it is cut."""

    feature: Opening | ShellLine
    lines: list[Array]
    cut: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[Caution]:
        """For an opening that was to be cut, and cannot be on one side or on both."""
        if not isinstance(self.feature, Opening) or not self.feature.cut or self.cut == self.feature.sides:
            return []
        uncut = " and ".join(side for side in self.feature.sides if side not in self.cut)
        where = "" if uncut in (CENTRE, SINGLE) else f"to {uncut} "
        words = f"The opening {self.feature.name} meets an edge or another opening, so {where}it is marked and not cut."
        return [Caution("opening-not-cut", words)]


class _Trace(NamedTuple):
    """An opening's lines on one flat plate, and whether they are the whole of it."""

    opening: Opening
    lines: list[Array]
    whole: bool

    def shape(self) -> shapely.Geometry:
        return shapely.polygons(self.lines[0]) if self.whole else shapely.MultiLineString(self.lines)


def place_features(
    fields: Fields, lines: Sequence[ShellLine], openings: Sequence[tuple[Opening, Array]], work: Mapping[str, EdgeWork]
) -> list[PlacedFeature]:
    """The marks and then the openings that fall on a port plate. Each opening comes with its depths in the hull."""
    if fields.flat.plate.side in SIDES:
        marks = [PlacedFeature(line, line.trace_on(fields.flat)) for line in lines]
        traces = [_Trace(opening, *opening.trace_on(fields, depths)) for opening, depths in openings]
    else:
        marks, traces = _trace_without_twin(fields, lines, openings)
    placed = [mark for mark in marks if mark.lines]

    shapes = [trace.shape() for trace in traces]
    deepest_cut = min([0, *(edge.allowance for edge in work.values())])
    room = fields.region.buffer(deepest_cut - _LIGAMENT)
    for trace, shape in zip(traces, shapes):
        if not trace.lines:
            continue
        cut: tuple[str, ...] = ()
        if trace.whole and trace.opening.cut and shape.is_valid and room.contains(shape):
            clashing_sides = set()
            for other, other_shape in zip(traces, shapes):
                if other_shape is not shape and shape.dwithin(other_shape, _LIGAMENT):
                    clashing_sides |= set(other.opening.sides)
            cut = tuple(side for side in trace.opening.sides if side not in clashing_sides)
        placed.append(PlacedFeature(trace.opening, trace.lines, cut))
    return placed


def _trace_without_twin(
    fields: Fields, lines: Sequence[ShellLine], openings: Sequence[tuple[Opening, Array]]
) -> tuple[list[PlacedFeature], list[_Trace]]:
    """The marks and openings of a centre plate or a single plate. Each is given that plate's side as its own."""
    flat = fields.flat
    sides = (flat.plate.side,)
    views = {"port": fields}
    if flat.plate.side == CENTRE and (lines or openings):
        # Features are traced to port, so the starboard half is mirrored there. Its flat plate stays as it is.
        mirror = np.array([1, -1, 1])
        plate = replace(flat.plate, points=flat.plate.points * mirror, normals=flat.plate.normals * mirror)
        views["starboard"] = Fields(replace(flat, plate=plate, formed=flat.formed * mirror))

    marks = []
    for line in lines:
        halves = [view.flat for side, view in views.items() if side in line.sides]
        stretches = [stretch for half in halves for stretch in line.trace_on(half)]
        marks.append(PlacedFeature(replace(line, sides=sides), stretches))

    traces: list[_Trace] = []
    for opening, depths in openings:
        for side, view in views.items():
            if side not in opening.sides:
                continue
            trace = _Trace(replace(opening, sides=sides), *opening.trace_on(view, depths))
            if trace.lines and _is_new(trace, traces):
                traces.append(trace)
    return marks, traces


def _is_new(trace: _Trace, earlier: Sequence[_Trace]) -> bool:
    """An opening that lies across the centreline is seen from both sides, and must be cut only once."""
    shape = shapely.MultiLineString(trace.lines)
    namesakes = [other for other in earlier if other.opening.name == trace.opening.name]
    return all(shape.hausdorff_distance(shapely.MultiLineString(other.lines)) > _LIGAMENT for other in namesakes)


def twin_parts(
    port: FlatPlate,
    plan: FormingPlan,
    grade: str,
    work: Mapping[str, EdgeWork],
    features: Sequence[PlacedFeature],
    hull_name: str,
) -> list[Part]:
    """The port part, then the starboard if the plate has a twin."""
    allowances = {name: edge.allowance for name, edge in work.items()}
    outline = arcs.fit_ring(with_allowances(port, allowances), TOLERANCE)
    shop_marks = _shop_marks(port, plan, work)

    marks, holes = _marks_and_holes(features, port.plate.side)
    parts = [_labelled_part(port, outline, holes, shop_marks + marks, work, grade, hull_name)]
    twin = port.mirrored()
    if twin is not port:
        marks, holes = _marks_and_holes(features, twin.plate.side)
        twin_marks = [replace(mark, points=port._turned_over(mark.points)) for mark in shop_marks + marks]
        twin_holes = [port._turned_over(hole) for hole in holes]
        twin_outline = arcs.mirrored(outline, port.size[0] / 2)
        parts.append(_labelled_part(twin, twin_outline, twin_holes, twin_marks, work, grade, hull_name))
    return parts


def _shop_marks(port: FlatPlate, plan: FormingPlan, work: Mapping[str, EdgeWork]) -> list[Mark]:
    """The lines that both twins have: roll lines, where the templates stand, and the net edges inside any green."""
    gentlest = min(_SPRUNG * port.thickness, STRAIGHT) if port.thickness else STRAIGHT
    rolled = [line for line in plan.roll_lines if abs(line.radii[1]) < gentlest]
    marks = [Mark("roll", roll_label(line), line.points) for line in rolled]
    if rolled or plan.heats:
        marks += [Mark("sight", template.name, simplify_line(template.line)) for template in plan.templates]
    marks += [Mark("net", "", simplify_line(port.flat[EDGES[name]])) for name, edge in work.items() if edge.green]
    return marks


def _marks_and_holes(features: Sequence[PlacedFeature], side: str) -> tuple[list[Mark], list[Array]]:
    """What is marked and what is cut on one side of the ship, as it lies on the port plate."""
    marks, holes = [], []
    for placed in features:
        if side in placed.cut:
            holes += placed.lines
        elif side in placed.feature.sides:
            marks += [Mark("marks", placed.feature.name, line) for line in placed.lines]
    return marks, holes


def _labelled_part(
    flat: FlatPlate,
    outline: Array,
    holes: list[Array],
    marks: list[Mark],
    work: Mapping[str, EdgeWork],
    grade: str,
    hull_name: str,
) -> Part:
    """The part with its frames, its guideline and its labels too. `outline` is a contour, and `holes` are polylines."""
    edge_notes = {name: edge.note for name, edge in work.items() if edge.note}
    written = marking(flat, hull_name, grade, marks, edge_notes, holes)
    all_marks = [
        *(Mark("frames", "", line) for line in written.frames),
        *(Mark("geodesic", "", line) for line in written.guideline),
        *marks,
    ]
    if holes or any(edge.allowance < 0 for edge in work.values()):
        all_marks = _trim_to_steel(all_marks, shapely.Polygon(arcs.sample_contour(outline, 1e-5), holes))
    contours = tuple(arcs.fit_ring(_anticlockwise(hole), TOLERANCE) for hole in holes)
    return Part(flat.id, flat.thickness, grade, outline, contours, tuple(all_marks), tuple(written.labels))


def _anticlockwise(ring: Array) -> Array:
    return ring if shapely.is_ccw(shapely.linearrings(ring)) else ring[::-1]


def _trim_to_steel(marks: list[Mark], steel: shapely.Polygon) -> list[Mark]:
    """The marks less what would fall in a hole, or beyond an edge that is cut back."""
    reach = shapely.buffer(steel, 2 * TOLERANCE)
    return [
        replace(mark, points=shapely.get_coordinates(piece))
        for mark in marks
        for piece in shapely.get_parts(shapely.intersection(reach, shapely.linestrings(mark.points)))
        if piece.length > SHORTEST_MARK
    ]


def roll_label(line: RollLine) -> str:
    """As "R2000 UP", in millimetres. UP is where the marked face is hollow, so the edges rise when that face is up."""
    middle = line.radii[1]
    ends = line.radii[[0, 2]]
    bends_one_way = (np.abs(ends) < STRAIGHT).all() and (ends * middle > 0).all()
    tapers = bends_one_way and np.ptp(ends) > _LEAST_TAPER * abs(middle) and ends.min() <= middle <= ends.max()
    # The ends' order would turn with the text, so a taper is given as its least and greatest radius.
    radii = sorted(np.abs(line.radii))[::2] if tapers else [abs(middle)]
    to_four_figures = [float(f"{radius:.4g}") for radius in radii]
    sizes = "-".join(f"{radius * 1e3:.0f}" for radius in to_four_figures)
    return f"R{sizes} {'UP' if middle > 0 else 'DOWN'}"


def plain_part(flat: FlatPlate, grade: str, green: Mapping[str, float], hull_name: str) -> Part:
    """The part for a plate of either side that has no openings, with `green` in metres by the names of its edges."""
    to_starboard = flat.plate.side == "starboard"
    port = flat.mirrored() if to_starboard else flat
    # An edge that is only a point can have no green.
    work = {name: EdgeWork(width) for name, width in green.items() if np.ptp(port.flat[EDGES[name]], axis=0).any()}
    parts = twin_parts(port, forming_plan_of(port, Practice()), grade, work, (), hull_name)
    return parts[1] if to_starboard else parts[0]
