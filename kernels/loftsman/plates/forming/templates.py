"""Templates that stand on the marked face, square to one straight sight line, with their tops in one plane."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import contourpy
import numpy as np
import shapely

from loftsman._arrays import Array, angle, at_index, distances_along, dot, nearest_on, subdivide, unit, without_repeats
from loftsman.plates import arcs
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import MIDDLE, Fields
from loftsman.plates.plate import EDGES

# In metres: how far in from the plate's ends the outer templates stand, and the least height of any. Both are less
# on a small plate.
_FROM_THE_BUTTS, _LEAST_HEIGHT = 0.1, 0.25
# In metres: how closely a template's lines and arcs follow the plate, and the distance within which points are one.
_TOLERANCE, _SAME_POINT = 5e-5, 1e-7
# A plate that turns through less than this along its length has only a gentle sweep.
_GENTLE_SWEEP = np.radians(45)
# A row is too narrow for a template if the widest row is over so many times as wide.
_TOO_NARROW = 5
# The shares of the plate's extent between which templates stand, if its butts are too skew to go by.
_SKEW_LIMITS = np.array([0.2, 0.8])
# The least squared cosine of a template's lean that is used, as a distance is divided by it.
_LEAST_SQUARED_COSINE = 0.05


@dataclass(frozen=True, eq=False)
class Template:
    """A board that is cut to one section of the plate. Lengths are in metres.

    Its own origin is on the sight line, its top is at y = 0, and the plate is below.

    Attributes:
        name: "T1", "T2" and so on, along the sight line.
        outline: Its contour, as a `Part` has them. All but the last two vertices are on the plate.
        origin, axes: Where the sight line passes through it, and (2, 3) its x and y, in ship axes.
        line: (n, 2) where it stands on the flat plate, from the end that has the least x on the template.
        ends: The names of the edges at that end and at the other, such as "lower seam".
        lean: The angle in radians between it and the plate's normal, below the sight line. It is positive towards the
            next template.
    """

    name: str
    outline: Array
    origin: Array
    axes: Array
    line: Array
    ends: tuple[str, ...]
    lean: float


class _Section(NamedTuple):
    """One template's line on the flat plate, the face's points there in its axes, and its lean at each point."""

    line: Array
    points: Array
    leans: Array


def templates(fields: Fields, spacing: float) -> list[Template]:
    """A plate's templates, at most `spacing` metres apart. One whose outline would cross itself is left out."""
    flat = fields.flat
    if flat.shape == "flat":
        return []
    face, plane, sight = _grids_along_sight_line(fields)
    ahead = unit(sight[-1] - sight[0])
    axes = _template_axes(face, ahead, -fields.outward)
    levels, lines = _lines_on_plate(face, plane, ahead, spacing)
    if not lines:
        return []
    sections = [
        _section(line, on_face, ahead, level, axes)
        for level, line, on_face in zip(levels, lines, _on_marked_face(fields, lines))
    ]
    # The sight line is over the middle of them all, and `height` above the highest point of any.
    middles = [(section.points[0, 0] + section.points[-1, 0]) / 2 for section in sections]
    height = min(_LEAST_HEIGHT, flat.size[0] / 4)
    highest = max(section.points[:, 1].max() for section in sections)
    top = np.array([(min(middles) + max(middles)) / 2, highest + height])
    first_edges = _edges_at(flat, np.array([section.line[0] for section in sections]))
    last_edges = _edges_at(flat, np.array([section.line[-1] for section in sections]))
    made: list[Template] = []
    for level, section, ends in zip(levels, sections, zip(first_edges, last_edges)):
        edge = section.points - top
        # The top reaches to both sides of the sight line, even if the plate does not.
        right = max(edge[-1, 0], height / 5)
        left = min(edge[0, 0], -height / 5)
        corners = np.array([[right, 0, 0], [left, 0, 0]])
        if shapely.linearrings(np.vstack([edge, corners[:, :2]])).is_simple:
            template = Template(
                name=f"T{len(made) + 1}",
                outline=np.vstack([arcs.fit_polyline(edge, _TOLERANCE), corners]),
                origin=level * ahead + top @ axes,
                axes=axes,
                line=section.line,
                ends=ends,
                lean=float(section.leans[np.abs(edge[:, 0]).argmin()]),
            )
            made.append(template)
    return made


def _grids_along_sight_line(fields: Fields) -> tuple[Array, Array, Array]:
    """The grids of the marked face and of the flat plate, and the formed line that the sight line follows.

    The first axis of both grids runs along that line.
    """
    flat, normals = fields.flat, fields.flat.plate.normals
    face = flat.formed - flat.thickness / 2 * normals
    formed_net = fields.net[1]
    turn_along = angle(normals[1:], normals[:-1]).sum(axis=0).max()
    turn_across = angle(normals[:, 1:], normals[:, :-1]).sum(axis=1).max()
    # Templates go round the greater bend, unless that is only a long plate's gentle sweep.
    if turn_along > max(turn_across, _GENTLE_SWEEP):
        return face.swapaxes(0, 1), flat.flat.swapaxes(0, 1), formed_net[len(formed_net) // 2]
    return face, flat.flat, formed_net[:, MIDDLE]


def _template_axes(face: Array, ahead: Array, inward: Array) -> Array:
    """(2, 3) the templates' x and y: x from the grid's first column to its last, and y away from the plate."""
    up = unit(inward - (inward @ ahead) * ahead)
    sideways = np.cross(ahead, up)
    across = (face[:, -1] - face[:, 0]).sum(axis=0)
    return np.array([-sideways if across @ sideways < 0 else sideways, up])


def _lines_on_plate(face: Array, plane: Array, ahead: Array, spacing: float) -> tuple[list[float], list[Array]]:
    """The templates' levels, and the (n, 2) line on the flat plate where each stands."""
    contours = contourpy.contour_generator(plane[..., 0], plane[..., 1], face @ ahead, line_type="Separate")
    levels, lines = [], []
    for level in _template_levels(face, ahead, spacing):
        pieces = [np.array(piece) for piece in contours.lines(level)]
        if not pieces:
            continue
        longest = max(pieces, key=lambda piece: distances_along(piece)[-1])
        line = without_repeats(longest, _SAME_POINT)
        if len(line) > 1:
            levels.append(level)
            lines.append(line)
    return levels, lines


def _edges_at(flat: FlatPlate, points: Array) -> list[str]:
    """The name of the edge nearest to each point."""
    names = [f"{name} {'butt' if name in ('aft', 'fore') else 'seam'}" for name in EDGES]
    gaps = [nearest_on(flat.flat[edge], points)[1] for edge in EDGES.values()]
    return [names[nearest] for nearest in np.argmin(gaps, axis=0)]


def _template_levels(face: Array, ahead: Array, spacing: float) -> Array:
    """Where the templates stand, as distances in the direction `ahead`.

    They are evenly spaced over the length in which they reach from edge to edge, where the plate has a useful width.
    """
    levels, widths = face @ ahead, distances_along(face)[:, -1]
    wide = levels[widths > widths.max() / _TOO_NARROW]
    first, last = wide[0].max(), wide[-1].min()
    if last - first < np.ptp(levels) / 2:
        first, last = levels.min() + _SKEW_LIMITS * np.ptp(levels)
    margin = min(_FROM_THE_BUTTS, (last - first) / 10)
    gaps = max(int(np.ceil((last - first - 2 * margin) / spacing)), 2)
    return np.linspace(first + margin, last - margin, gaps + 1)


def _on_marked_face(fields: Fields, lines: list[Array]) -> list[tuple[Array, Array]]:
    """Points and normals closely along each line of the flat plate. One search of the mesh serves them all."""
    fine = [at_index(line, subdivide(np.arange(len(line), dtype=float), 4)) for line in lines]
    points, normals = fields.on_face(*fields.places(np.vstack(fine)), -fields.flat.thickness / 2)
    breaks = np.cumsum([len(line) for line in fine[:-1]], dtype=int)
    return list(zip(np.split(points, breaks), np.split(normals, breaks)))


def _section(line: Array, on_face: tuple[Array, Array], ahead: Array, level: float, axes: Array) -> _Section:
    """The section at one level, from its points and normals on the marked face. It runs towards the template's +x."""
    points, normals = on_face
    slopes = normals @ ahead
    # Back into the template's plane, by sliding over the plate.
    slide = ahead - slopes[:, None] * normals
    points = points - ((points @ ahead - level) / np.maximum(dot(slide, slide), _LEAST_SQUARED_COSINE))[:, None] * slide
    points = points @ axes.T
    order = slice(None)
    if points[0, 0] > points[-1, 0]:
        order = slice(None, None, -1)
    return _Section(line[order], points[order], np.arcsin(slopes.clip(-1, 1))[order])
