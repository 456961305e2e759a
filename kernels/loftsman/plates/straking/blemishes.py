"""Taking out what a model has and its plates should not: cracks, small chamfers, and rudders."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman.geometry.polygons import area_vector, span_polygon
from loftsman.geometry.surfaces.skin import UNMARKED, Skin, along_sides
from loftsman.geometry.surfaces.stitching import stitch_gaps, weld_vertices
from loftsman.geometry.topology import OPEN, chains, groups, members, next_side, side_ends
from loftsman.plates.straking.rules import Rules
from loftsman.plates.straking.shell import KNUCKLE, bend_angles, side_lengths, with_paired_marks

# A hole is a crack only if the hull is over so many times as long as the hole. A loop of open sides is a body's own
# outline, and no hole, unless the body has at least so many times the loop's area.
_HULL_TO_CRACK, _BODY_TO_CRACK = 10, 10
# A chamfer under two thicknesses wide is within the weld, and so is one under this share of the least plate.
_CHAMFER_THICKNESSES, _CHAMFER_SHARE = 2, 1 / 30
# A chamfer's knuckles are over so many times as long as its free edges. A strip with a longer free edge is a bar or a
# lip, and has no second face to meet.
_KNUCKLE_TO_FREE_EDGE = 5
# In the chamfer's greatest width: how far off a face may end and still count, and the farthest that a point is moved.
_CHAMFER_REACH = 2
# The least-squares cut-off for faces that are nearly parallel. They meet far away, so they are met only half way.
_NEARLY_PARALLEL = 0.1
# A rudder has under this share of the shell's area, and is thinner than this share of its chord.
_RUDDER_AREA, _RUDDER_THICKNESS = 0.05, 0.4
# It hangs farther than this share of the length of its root. A skeg is longer at its root.
_RUDDER_SPAN = 0.7
# It meets the hull at over this angle.
_RUDDER_ROOT = np.radians(45)


def sheet_labels(skin: Skin) -> Array:
    """For each triangle, the number of its sheet. Marked sides part one sheet from another."""
    sides = np.flatnonzero((skin.twins >= 0) & (skin.marks.ravel() == UNMARKED))
    return groups(len(skin.triangles), sides // 3, skin.twins[sides] // 3)


def without_cracks(skin: Skin, rules: Rules) -> Skin:
    """The skin with triangles over each hole that is too small to be an opening in the ship."""
    sides = np.flatnonzero(skin.twins == OPEN)
    starts, ends = (tips[sides] for tips in side_ends(skin.triangles))
    body_areas = np.bincount(skin.bodies(), length(skin.area_vectors()))[skin.bodies()]
    covers = []
    for loop in chains(starts, ends):
        ring = skin.vertices[starts[loop]]
        area = length(area_vector(ring))
        closes = len(loop) > 2 and starts[loop[0]] == ends[loop[-1]]
        is_outline = area > body_areas[sides[loop[0]] // 3] / _BODY_TO_CRACK
        is_small = area < rules.least_width**2 and np.ptp(ring, axis=0).max() < rules.size / _HULL_TO_CRACK
        # One vertex may touch the centreline.
        is_to_port = (ring[:, 1] > 0).sum() > len(ring) - 2
        if closes and is_small and not is_outline and is_to_port:
            covers.append(_cover_hole(skin, sides[loop[::-1]]))
    if not covers:
        return skin
    triangles, faces, uv = (np.concatenate(tables) for tables in zip((skin.triangles, skin.faces, skin.uv), *covers))
    marks = np.vstack([skin.marks, np.full((len(faces) - len(skin.faces), 3), UNMARKED)])
    return Skin(skin.vertices, triangles, faces, uv, marks, skin.form)


def _cover_hole(skin: Skin, sides: Array) -> tuple[Array, Array, Array]:
    """Triangles over a hole, with their faces and (u, v). Each carries on the face that is beside its first corner."""
    ring = skin.triangles.ravel()[sides]
    corners = span_polygon(skin.vertices[ring])
    beside = sides[corners[:, 0]]
    faces = skin.faces[beside // 3]
    guesses = skin.uv.reshape(-1, 2)[beside]
    uv = places_near(skin, faces.repeat(3), guesses.repeat(3, axis=0), skin.vertices[ring[corners]].reshape(-1, 3))
    return ring[corners], faces, uv.reshape(-1, 3, 2)


def places_near(skin: Skin, faces: Array, uv: Array, points: Array) -> Array:
    """The (u, v) nearest to each point on its face, or on that face carried on, from a first guess."""
    # Two Gauss-Newton steps, each of which is kept only where it helps.
    for _ in range(2):
        misses = points - skin.form.points(faces, uv)
        tangents = skin.form.tangents(faces, uv)
        moved = uv + (np.linalg.pinv(tangents, rcond=1e-6) @ misses[..., None])[..., 0]
        nearer = length(points - skin.form.points(faces, moved)) < length(misses)
        uv = np.where(nearer[:, None], moved, uv)
    return uv


def without_chamfers(skin: Skin, rules: Rules) -> tuple[Skin, float]:
    """The skin with each small chamfer made a sharp corner, and the length of those chamfers in metres."""
    widest_chamfer = max(_CHAMFER_THICKNESSES * rules.layout.thickness, _CHAMFER_SHARE * rules.least_width)
    widest_chamfer = min(widest_chamfer, rules.bar_width)
    labels = sheet_labels(skin)
    sizes = side_lengths(skin)
    knuckled = (skin.marks.ravel() == KNUCKLE) & (skin.twins >= 0)
    knuckle_lengths = np.bincount(labels.repeat(3), sizes * knuckled)
    free_lengths = np.bincount(labels.repeat(3), sizes * (skin.twins < 0))
    areas = np.bincount(labels, length(skin.area_vectors()))
    is_narrow = 2 * areas < widest_chamfer * knuckle_lengths
    in_strip = (is_narrow & (free_lengths < knuckle_lengths / _KNUCKLE_TO_FREE_EDGE))[labels]
    # The sides of the other faces that border a chamfer.
    rim = np.flatnonzero(knuckled & ~in_strip.repeat(3) & in_strip[skin.twins // 3])
    if not len(rim):
        return skin, 0.0

    moving = np.unique(skin.triangles[in_strip])
    vertices = skin.vertices.copy()
    vertices[moving] += _moves_to_corner(skin, skin.vertices[moving], rim, widest_chamfer)
    shifted = np.isin(skin.triangles, moving)
    uv = skin.uv.copy()
    uv[shifted] = places_near(
        skin, skin.faces.repeat(3)[shifted.ravel()], uv[shifted], vertices[skin.triangles[shifted]]
    )
    rest = replace(skin, vertices=vertices, uv=uv).only(~in_strip)
    closed = stitch_gaps(weld_vertices(rest, rules.size), rules.size)[0]
    return with_paired_marks(closed), float(sizes[rim].sum() / 2)


def _moves_to_corner(skin: Skin, points: Array, rim: Array, width: float) -> Array:
    """The least move of each point onto the planes of all the faces that end near it."""
    starts, ends = (skin.vertices[tips[rim]] for tips in side_ends(skin.triangles))
    normals = skin.normals(*along_sides(rim, 0.5))
    steps = ends - starts
    moves = np.zeros_like(points)
    for index, point in enumerate(points):
        shares = (dot(point - starts, steps) / np.maximum(dot(steps, steps), 1e-300)).clip(0, 1)
        offsets = starts + shares[:, None] * steps - point
        near = length(offsets) < _CHAMFER_REACH * width
        move = np.linalg.lstsq(normals[near], dot(offsets[near], normals[near]), rcond=_NEARLY_PARALLEL)[0]
        moves[index] = move * (length(move) < _CHAMFER_REACH * width)
    return moves


def without_rudders(skin: Skin, rules: Rules) -> tuple[Skin, list[Skin]]:
    """The shell alone, and each fin that hung from it by a short root."""
    knuckled = np.flatnonzero((skin.marks.ravel() == KNUCKLE) & (skin.twins >= 0))
    roots = knuckled[(bend_angles(skin, knuckled) > _RUDDER_ROOT) & _is_hollow(skin, knuckled)]
    if not len(roots):
        return skin, []
    passable = np.setdiff1d(np.flatnonzero(skin.twins >= 0), roots)
    labels = groups(len(skin.triangles), passable // 3, skin.twins[passable] // 3)
    fins = []
    for rows in members(labels):
        body = skin.only(rows)
        root = roots[np.isin(roots // 3, rows)]
        if not len(root) or not rules.least_width**2 < body.area < _RUDDER_AREA * skin.area:
            continue
        chord, thickness, span = np.ptp(body.vertices, axis=0)
        root_length = np.ptp(skin.vertices[skin.triangles.ravel()[np.append(root, next_side(root))], 0])
        if thickness < _RUDDER_THICKNESS * chord and span > _RUDDER_SPAN * root_length and span > thickness:
            fins.append(rows)
    if not fins:
        return skin, []
    shell = skin.only(np.setdiff1d(np.arange(len(labels)), np.concatenate(fins)))
    return with_paired_marks(shell), [skin.only(rows) for rows in fins]


def _is_hollow(skin: Skin, sides: Array) -> Array:
    """Whether the surface turns outwards at each side, as at the root of a fin."""
    if not len(sides):
        return np.zeros(0, dtype=bool)
    starts, ends = (skin.vertices[tips[sides]] for tips in side_ends(skin.triangles))
    here = skin.normals(*along_sides(sides, 0.5))
    beyond = skin.normals(*along_sides(skin.twins[sides], 0.5))
    return dot(np.cross(here, beyond), unit(ends - starts)) < 0
