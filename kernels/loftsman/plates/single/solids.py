"""Finding the plates in a body whose thickness is modelled: pairs of broad faces, with narrow edges between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import CROWDED, OPEN, coincident, side_ends
from loftsman.plates.settings import THICKEST

# A plate's thickness is measured at so many points.
_PROBES = 24
# The share of them that must meet the other face. The rest may pass beside it, where the edge is bevelled.
_FACING = 0.6
# The cosine of the angle within which a facet may be part of the other face.
_OPPOSED = 0.7
# In thicknesses. A face is wider than this; an edge, even if it is bevelled, is not.
_BROAD = 3.0
# Of the thickness: how much it may vary over a plate, beyond the doubt in a mesh.
_EVEN = 0.05
# Of the solid's volume: how much its plates may miss it by, as they do at bevels and on a coarse mesh.
_VOLUME_MISSED = 0.1
# Of the thickness. Sheets that were parted at a knuckle keep the same vertices there.
_SAME_VERTEX = 1e-6
_GIVE_A_SURFACE = "Give one face or the mid surface of each plate; for a hull, leave out --single"


@dataclass(frozen=True, eq=False)
class Wall:
    """The two faces of a solid plate. `back` lies `depth` metres along the normals of `face`, which is the larger."""

    face: Skin
    back: Skin
    depth: float


def is_closed(body: Skin) -> bool:
    return not (body.twins == OPEN).any()


def walls_of(body: Skin, sheets: list[Skin], warnings: list[Caution]) -> list[Wall]:
    """Each plate in a closed body, given its smooth sheets."""
    if (body.twins == CROWDED).any():
        raise InputError("it is made of solids that touch", "Save them as separate objects, or move them apart")
    arms = body.vertices[body.triangles[:, 0]] - body.vertices.mean(axis=0)
    volume = abs(dot(body.area_vectors(), arms).sum()) / 3
    # A little under a plate's thickness, as its edges add to the area.
    thickness = 2 * volume / body.area
    faces = [sheet for sheet in sheets if _width(sheet) > _BROAD * thickness] if thickness <= THICKEST else []
    walls = _pair_faces(faces)
    filled = sum(abs(wall.depth) * (wall.face.area + wall.back.area) / 2 for wall in walls)
    if not walls or 2 * len(walls) < len(faces) or abs(filled - volume) > _VOLUME_MISSED * volume:
        raise InputError(
            f"it is a solid, but not a plate with two smooth faces an even {THICKEST * 1e3:g} mm or less apart",
            _GIVE_A_SURFACE,
        )
    if not _edges_span(sheets, faces, thickness):
        warnings.append(
            Caution(
                "edges-chamfered",
                "Its edges are chamfered or stepped, or something stands on it. "
                "Its outline lies midway between those of its two faces, and leaves out what reaches beyond them.",
            )
        )
    return walls


def looks_solid(sheets: list[Skin]) -> bool:
    """Whether an open body's two largest sheets lie as the faces of a plate do."""
    walls = _pair_faces(sorted(sheets, key=lambda sheet: -sheet.area)[:2])
    return any(_width(wall.back) > _BROAD * abs(wall.depth) for wall in walls)


def _width(sheet: Skin) -> float:
    """Twice a sheet's area over its perimeter: the width of a long strip, or half that of a square."""
    starts, ends = (sheet.vertices[tips[sheet.twins < 0]] for tips in side_ends(sheet.triangles))
    return 2 * sheet.area / length(ends - starts).sum() if len(starts) else np.inf


def _pair_faces(faces: list[Skin]) -> list[Wall]:
    """Each face in turn is paired with the nearest of the rest that lies an even depth from it."""
    walls = []
    left = list(faces)
    while len(left) > 1:
        first = left.pop(0)
        pairs = [sorted((first, other), key=lambda sheet: -sheet.area) for other in left]
        candidates = []
        for face, back in pairs:
            depth = _even_depth(face, back)
            if depth is not None:
                candidates.append(Wall(face, back, depth))
        if candidates:
            wall = min(candidates, key=lambda wall: abs(wall.depth))
            walls.append(wall)
            left.remove(wall.back if wall.face is first else wall.face)
    return walls


def _even_depth(face: Skin, back: Skin) -> float | None:
    """How far `back` lies along the normals of `face`, if that is everywhere the same and no more than a plate is."""
    lows = np.maximum(face.vertices.min(axis=0), back.vertices.min(axis=0))
    highs = np.minimum(face.vertices.max(axis=0), back.vertices.max(axis=0))
    if (lows - highs).max() > THICKEST:
        return None
    random = np.random.default_rng(0)
    areas = length(face.area_vectors())
    probes = random.choice(len(areas), _PROBES, p=areas / areas.sum()), random.dirichlet(np.ones(3), _PROBES)
    depths = _depths(back, face.points(*probes), face.normals(*probes))
    if len(depths) < _FACING * _PROBES:
        return None
    depth = float(np.median(depths))
    doubt = min(max(face.form.bulge, back.form.bulge), abs(depth))
    return depth if abs(depth) <= THICKEST and np.ptp(depths) <= _EVEN * abs(depth) + doubt else None


def _depths(sheet: Skin, origins: Array, directions: Array) -> Array:
    """How far along each line, either way, the sheet's curved surface is. Lines that miss it are left out."""
    corners = sheet.vertices[sheet.triangles]
    normals = unit(sheet.area_vectors())
    depths = []
    for origin, direction in zip(origins, directions):
        opposed = np.flatnonzero(np.abs(normals @ direction) > _OPPOSED)
        arms = corners[opposed] - origin
        # Seen along the line, the area facing each corner is that corner's weight.
        weights = np.cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1)) @ direction
        hit = ((weights >= 0).all(axis=1) | (weights <= 0).all(axis=1)) & weights.any(axis=1)
        if hit.any():
            points = sheet.points(opposed[hit], weights[hit] / weights[hit].sum(axis=1, keepdims=True))
            depths.append(min((points - origin) @ direction, key=abs))
    return np.array(depths)


def _edges_span(sheets: list[Skin], faces: list[Skin], thickness: float) -> bool:
    """Whether every narrow sheet reaches from one face to another."""
    ordered = [*faces, *(sheet for sheet in sheets if sheet not in faces)]
    numbers = coincident(np.vstack([sheet.vertices for sheet in ordered]), _SAME_VERTEX * thickness)
    firsts = np.cumsum([len(sheet.vertices) for sheet in ordered])[:-1]
    vertices = [set(sheet_numbers.tolist()) for sheet_numbers in np.split(numbers, firsts)]
    on_faces, on_edges = vertices[: len(faces)], vertices[len(faces) :]
    return all(sum(not edge.isdisjoint(face) for face in on_faces) > 1 for edge in on_edges)
