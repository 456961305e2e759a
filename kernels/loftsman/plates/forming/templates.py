"""Templates that stand on the marked face, square to one straight sight line, with their tops in one plane."""

from __future__ import annotations

from dataclasses import dataclass

import contourpy
import numpy as np
import shapely

from loftsman._arrays import Array, angle, at_index, distances_along, dot, nearest_on, subdivide, unit, without_repeats
from loftsman.plates import arcs
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import MIDDLE, Fields
from loftsman.plates.plate import EDGES

_FROM_THE_BUTTS, _LEAST_HEIGHT = 0.1, 0.25
_TOLERANCE = 5e-5


@dataclass(frozen=True, eq=False)
class Template:
    """In metres. Its own origin is on the sight line, its top is at y = 0, and the plate is below.

    Attributes:
        name: "T1", "T2" and so on, along the sight line.
        outline: Its contour, as a `Part` has them. All but the last two vertices are on the plate.
        origin, axes: Where the sight line passes through it, and (2, 3) its x and y, in ship axes.
        line: (n, 2) where it stands on the flat plate, from the end that has the least x on the template.
        ends: The edges at that end and at the other.
        lean: The angle between it and the plate's normal, below the sight line; positive towards the next template.
    """

    name: str
    outline: Array
    origin: Array
    axes: Array
    line: Array
    ends: tuple[str, ...]
    lean: float


def templates(fields: Fields, spacing: float) -> list[Template]:
    """`spacing` is the farthest that they may be apart."""
    flat = fields.flat
    if flat.shape == "flat":
        return []
    face, normals, plane = flat.formed - flat.thickness / 2 * flat.plate.normals, flat.plate.normals, flat.flat
    sight = fields.net[1][:, MIDDLE]
    turns = [angle(np.delete(normals, 0, k), np.delete(normals, -1, k)).sum(axis=k).max() for k in (0, 1)]
    # They go round the greater bend, unless that is only a long plate's gentle sweep.
    if turns[0] > max(turns[1], np.radians(45)):
        face, plane = face.swapaxes(0, 1), plane.swapaxes(0, 1)
        sight = fields.net[1][len(sight) // 2]
    ahead = unit(sight[-1] - sight[0])
    inward = -fields.outward
    up = unit(inward - (inward @ ahead) * ahead)
    sideways = np.cross(ahead, up)
    axes = np.array([sideways * (-1 if (face[:, -1] - face[:, 0]).sum(axis=0) @ sideways < 0 else 1), up])

    contours = contourpy.contour_generator(plane[..., 0], plane[..., 1], face @ ahead, line_type="Separate")
    levels, lines = [], []
    for level in _levels(face, ahead, spacing):
        if pieces := [np.array(piece) for piece in contours.lines(level)]:
            line = without_repeats(max(pieces, key=lambda piece: distances_along(piece)[-1]), 1e-7)
            if len(line) > 1:
                levels.append(level)
                lines.append(line)
    if not lines:
        return []
    sections = [
        (level, *_section(line, on_face, ahead, level, axes))
        for level, line, on_face in zip(levels, lines, _on_marked_face(fields, lines))
    ]
    middles = [(points[0, 0] + points[-1, 0]) / 2 for _, _, points, _ in sections]
    height = min(_LEAST_HEIGHT, flat.size[0] / 4)
    highest = max(points[:, 1].max() for _, _, points, _ in sections)
    top = np.array([(min(middles) + max(middles)) / 2, highest + height])
    first_edges = _edges_at(flat, np.array([line[0] for _, line, _, _ in sections]))
    last_edges = _edges_at(flat, np.array([line[-1] for _, line, _, _ in sections]))
    made: list[Template] = []
    for (level, line, points, leans), ends in zip(sections, zip(first_edges, last_edges)):
        edge = points - top
        corners = np.array([[max(edge[-1, 0], height / 5), 0, 0], [min(edge[0, 0], -height / 5), 0, 0]])
        if shapely.linearrings(np.vstack([edge, corners[:, :2]])).is_simple:
            outline = np.vstack([arcs.fitted(edge, _TOLERANCE), corners])
            lean = float(leans[np.abs(edge[:, 0]).argmin()])
            made.append(Template(f"T{len(made) + 1}", outline, level * ahead + top @ axes, axes, line, ends, lean))
    return made


def _edges_at(flat: FlatPlate, points: Array) -> list[str]:
    """The name of the edge nearest to each point."""
    names = [f"{name} {'butt' if name in ('aft', 'fore') else 'seam'}" for name in EDGES]
    gaps = [nearest_on(flat.flat[edge], points)[1] for edge in EDGES.values()]
    return [names[nearest] for nearest in np.argmin(gaps, axis=0)]


def _levels(face: Array, ahead: Array, spacing: float) -> Array:
    """Evenly along the sight line, over the length in which they reach from edge to edge of a useful width."""
    levels, widths = face @ ahead, distances_along(face)[:, -1]
    wide = levels[widths > widths.max() / 5]
    first, last = wide[0].max(), wide[-1].min()
    if last - first < np.ptp(levels) / 2:
        first, last = levels.min() + np.array([0.2, 0.8]) * np.ptp(levels)
    margin = min(_FROM_THE_BUTTS, (last - first) / 10)
    return np.linspace(first + margin, last - margin, max(int(np.ceil((last - first - 2 * margin) / spacing)), 2) + 1)


def _on_marked_face(fields: Fields, lines: list[Array]) -> list[tuple[Array, Array]]:
    """Points and normals closely along each line of the flat plate. One search of the mesh serves them all."""
    fine = [at_index(line, subdivide(np.arange(len(line), dtype=float), 4)) for line in lines]
    points, normals = fields.on_face(*fields.places(np.vstack(fine)), -fields.flat.thickness / 2)
    breaks = np.cumsum([len(line) for line in fine[:-1]], dtype=int)
    return list(zip(np.split(points, breaks), np.split(normals, breaks)))


def _section(
    line: Array, on_face: tuple[Array, Array], ahead: Array, level: float, axes: Array
) -> tuple[Array, Array, Array]:
    """The line on the flat plate, its points in the template's axes, and the lean at each."""
    points, normals = on_face
    slopes = normals @ ahead
    # Back into the template's plane, by sliding over the plate.
    slide = ahead - slopes[:, None] * normals
    points = points - ((points @ ahead - level) / np.maximum(dot(slide, slide), 0.05))[:, None] * slide
    points, order = points @ axes.T, slice(None)
    if points[0, 0] > points[-1, 0]:
        order = slice(None, None, -1)
    return line[order], points[order], np.arcsin(slopes.clip(-1, 1))[order]
