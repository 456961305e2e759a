"""A developed plate with its allowances, openings and marks: the part that is cut."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.plates import arcs
from loftsman.plates.flat_plate import FlatPlate, simplify_line
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.plan import FormingPlan, plan_forming
from loftsman.plates.forming.rolling import STRAIGHT, RollLine
from loftsman.plates.marking import marking
from loftsman.plates.part import Mark, Part
from loftsman.plates.plate import CENTRE, EDGES, SIDES, SINGLE
from loftsman.plates.yard.edging import with_allowances
from loftsman.plates.yard.features import Opening, ShellLine
from loftsman.plates.yard.specification import EdgeWork

# With rounding in the files, outlines stay within a tenth of a millimetre.
TOLERANCE = 9.5e-5
MOST_GREEN = 0.5
# A hole nearer than this to an edge or another hole is only marked.
_LIGAMENT = 0.01
# In thicknesses. A gentler bend is sprung on the frames, and its lines could only be mistaken for theirs.
_SPRUNG = 3000


@dataclass(frozen=True, eq=False)
class PlacedFeature:
    """An opening or a mark, its lines on the port plate, and the sides of the ship on which it is cut."""

    feature: Opening | ShellLine
    lines: list[Array]
    cut: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        if not isinstance(self.feature, Opening) or not self.feature.cut or self.cut == self.feature.sides:
            return []
        where = " and ".join(side for side in self.feature.sides if side not in self.cut)
        where = f"to {where} " if where not in (CENTRE, SINGLE) else ""
        return [
            f"The opening {self.feature.name} meets an edge or another opening, so {where}it is marked and not cut."
        ]


def fittings(
    fields: Fields, lines: Sequence[ShellLine], openings: Sequence[tuple[Opening, Array]], work: Mapping[str, EdgeWork]
) -> list[PlacedFeature]:
    """Each opening comes with its depths in the hull."""
    if fields.flat.plate.side in SIDES:
        found = [PlacedFeature(line, traces) for line in lines if (traces := line.on(fields.flat))]
        traced = [(opening, *opening.on(fields, depths)) for opening, depths in openings]
    else:
        found, traced = _on_both_halves(fields, lines, openings)
    shapes = [shapely.polygons(own[0]) if whole else shapely.MultiLineString(own) for _, own, whole in traced]
    steel = fields.region.buffer(min([0, *(own.allowance for own in work.values())]) - _LIGAMENT)
    for (opening, own, whole), shape in zip(traced, shapes):
        sound = whole and opening.cut and shape.is_valid and steel.contains(shape)
        near = (
            [other for (other, _, _), its in zip(traced, shapes) if its is not shape and shape.dwithin(its, _LIGAMENT)]
            if sound
            else []
        )
        cut = tuple(side for side in opening.sides if sound and not any(side in other.sides for other in near))
        found += [PlacedFeature(opening, own, cut)] * bool(own)
    return found


def _on_both_halves(
    fields: Fields, lines: Sequence[ShellLine], openings: Sequence[tuple[Opening, Array]]
) -> tuple[list[PlacedFeature], list[tuple[Opening, list[Array], bool]]]:
    """For a plate that has no twin: its marks, and each opening's lines and whether they are all of it."""
    flat, sides = fields.flat, (fields.flat.plate.side,)
    views = {"port": fields}
    if flat.plate.side == CENTRE and (lines or openings):
        mirror = np.array([1, -1, 1])
        plate = replace(flat.plate, points=flat.plate.points * mirror, normals=flat.plate.normals * mirror)
        views["starboard"] = Fields(replace(flat, plate=plate, formed=flat.formed * mirror))
    found = []
    for line in lines:
        traces = [trace for side, view in views.items() if side in line.sides for trace in line.on(view.flat)]
        found += [PlacedFeature(replace(line, sides=sides), traces)] if traces else []
    traced: list[tuple[Opening, list[Array], bool]] = []
    for opening, depths in openings:
        for traces, whole in (opening.on(view, depths) for side, view in views.items() if side in opening.sides):
            shape = shapely.MultiLineString(traces)
            # One that lies across the centreline is seen from both sides.
            others = (shapely.MultiLineString(earlier) for other, earlier, _ in traced if other.name == opening.name)
            if traces and all(shape.hausdorff_distance(other) > _LIGAMENT for other in others):
                traced.append((replace(opening, sides=sides), traces, whole))
    return found, traced


def twin_parts(
    port: FlatPlate,
    plan: FormingPlan,
    grade: str,
    work: Mapping[str, EdgeWork],
    fitted: Sequence[PlacedFeature],
    hull_name: str,
) -> list[Part]:
    """The port part, then the starboard if the plate has a twin."""
    outline = arcs.fitted_ring(with_allowances(port, {name: own.allowance for name, own in work.items()}), TOLERANCE)
    rolled = [
        line for line in plan.roll_lines if abs(line.radii[1]) < min(_SPRUNG * port.thickness or np.inf, STRAIGHT)
    ]
    common = [Mark("roll", roll_label(line), line.points) for line in rolled]
    common += [Mark("sight", own.name, simplify_line(own.line)) for own in plan.templates if rolled or plan.heats]
    common += [Mark("net", "", simplify_line(port.flat[EDGES[name]])) for name, own in work.items() if own.green]
    notes = {name: own.note for name, own in work.items() if own.note}
    parts = []
    for flat in dict.fromkeys((port, port.mirrored())):
        marks, holes = list(common), []
        for own in fitted:
            if flat.plate.side in own.cut:
                holes += own.lines
            elif flat.plate.side in own.feature.sides:
                marks += [Mark("marks", own.feature.name, line) for line in own.lines]
        if flat is not port:
            marks = [replace(mark, points=port._turned_over(mark.points)) for mark in marks]
            holes, outline = list(map(port._turned_over, holes)), arcs.mirrored(outline, port.size[0] / 2)
        written = marking(flat, hull_name, grade, marks, notes, holes)
        marks = [
            *(Mark("frames", "", line) for line in written.frames),
            *(Mark("geodesic", "", line) for line in written.guideline),
            *marks,
        ]
        if holes or any(own.allowance < 0 for own in work.values()):
            marks = _on_steel(marks, shapely.Polygon(arcs.sample_contour(outline, 1e-5), holes))
        contours = tuple(
            arcs.fitted_ring(hole if shapely.is_ccw(shapely.linearrings(hole)) else hole[::-1], TOLERANCE)
            for hole in holes
        )
        parts.append(Part(flat.id, flat.thickness, grade, outline, contours, tuple(marks), tuple(written.labels)))
    return parts


def roll_label(line: RollLine) -> str:
    """In millimetres. UP is where the marked face is hollow, so that the edges rise when that face is up."""
    middle, ends = line.radii[1], line.radii[[0, 2]]
    tapers = (np.abs(ends) < STRAIGHT).all() and (ends * middle > 0).all() and np.ptp(ends) > 0.05 * abs(middle)
    tapers &= ends.min() <= middle <= ends.max()
    # The ends' order would turn with the text, so a taper is given as its range.
    radii = sorted(np.abs(line.radii))[::2] if tapers else [abs(middle)]
    sizes = "-".join(f"{float(f'{radius:.4g}') * 1e3:.0f}" for radius in radii)
    return f"R{sizes} {'UP' if middle > 0 else 'DOWN'}"


def _on_steel(marks: list[Mark], steel: object) -> list[Mark]:
    steel = shapely.buffer(steel, 2 * TOLERANCE)
    return [
        replace(mark, points=shapely.get_coordinates(piece))
        for mark in marks
        for piece in shapely.get_parts(shapely.intersection(steel, shapely.linestrings(mark.points)))
        if piece.length > 1e-3
    ]


def prepare(flat: FlatPlate, *, grade: str = "", green: Mapping[str, float] | None = None, name: str = "") -> Part:
    """The part to cut for a developed plate: its outline as lines and arcs, and its marks.

    Args:
        grade: The steel's. Only parts of one grade and thickness share a sheet.
        green: Metres to add to any of the edges "aft", "fore", "lower" and "upper".
        name: The hull's or the block's, to mark on it.
    """
    for edge, width in (green or {}).items():
        if edge not in EDGES or not 0 <= width <= MOST_GREEN:
            raise InputError(
                f"there cannot be {width} m of green on the edge {edge!r}",
                f"Give 0 to {MOST_GREEN:g} m for any of: {', '.join(EDGES)}",
            )
    starboard = flat.plate.side == "starboard"
    port = flat.mirrored() if starboard else flat
    work = {
        edge: EdgeWork(width) for edge, width in (green or {}).items() if np.ptp(port.flat[EDGES[edge]], axis=0).any()
    }
    return twin_parts(port, plan_forming(port), grade, work, (), name)[starboard]
