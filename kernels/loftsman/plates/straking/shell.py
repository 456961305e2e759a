"""The skin that plates are laid on: one side of the hull in one piece, with its knuckles marked."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, angle, length
from loftsman.errors import InputError
from loftsman.geometry.fairing.loft import Shell
from loftsman.geometry.surfaces.assembly import SAG
from loftsman.geometry.surfaces.form import Form
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.skin import UNIT_TRIANGLE, UNMARKED, Skin, along_sides
from loftsman.geometry.surfaces.slicing import slice_skin
from loftsman.geometry.surfaces.stitching import weld_vertices
from loftsman.geometry.surfaces.tessellation import tessellate
from loftsman.geometry.topology import OPEN, edge_keys, side_ends
from loftsman.plates.straking.rules import Rules

# The mark of a side that is on a knuckle. Welds have marks from zero up.
KNUCKLE = -2
# In metres. A part of a lofted surface that is nearer than this to the centreplane lies in it, and is not shell.
_IN_CENTREPLANE = 1e-5
# A fold across a lofted hull is a butt if it is sharper than this.
_SLIGHTEST_FOLD = np.radians(1)
# Triangles are cut to about this share of the hull's length, or of the stock's, so that a seam is all but straight in
# each.
_CELL_OF_HULL, _CELL_OF_STOCK = 1 / 60, 1 / 6
# But the hull's length is cut into no more than so many slices.
_MOST_SLICES = 400
# A triangle is cut if it spans more than so many slices.
_LARGE_TRIANGLE = 1.5
# A mesh's sides are halved up to so many times. Each halving leaves a quarter of a side's bulge.
_HALVINGS = 3
# Guards against rounding: in a surface's x and t, and in the weight of a triangle's corner.
_SAME_PARAMETER, _NO_WEIGHT = 1e-9, 1e-12


def join_at_knuckles(sheets: Skin, size: float) -> Skin:
    """A model's side, which comes as separate smooth sheets, joined into one skin. `size` is the hull's length."""
    was_open = (sheets.twins == OPEN).reshape(-1, 3)
    return with_paired_marks(weld_vertices(replace(sheets, marks=np.where(was_open, KNUCKLE, UNMARKED)), size))


def with_paired_marks(skin: Skin) -> Skin:
    """The skin with each knuckle marked in both of its triangles, and with no mark on an open edge."""
    knuckled = skin.marks.ravel() == KNUCKLE
    paired = (knuckled | knuckled[skin.twins]) & (skin.twins >= 0)
    return replace(skin, marks=np.where(paired, KNUCKLE, UNMARKED).reshape(-1, 3))


def lofted_skin(loft: Shell, size: float) -> Skin:
    """The port side of a hull that was lofted through sections. Its (u, v) are the surface's x and t."""
    patch = Patch.of(loft.surface)
    skin = replace(tessellate(patch, 0, SAG * size), form=Form((patch,)))
    skin = skin.only(skin.vertices[skin.triangles, 1].max(axis=1) > _IN_CENTREPLANE)
    if not len(skin.triangles):
        raise InputError("the frames enclose no shell", "Check that they are not all on the centreline")
    skin = weld_vertices(skin.flipped(np.ones(len(skin.triangles), dtype=bool)), size)
    skin.vertices[skin.vertices[:, 1] <= _IN_CENTREPLANE, 1] = 0
    return with_paired_marks(replace(skin, marks=np.where(_on_knuckles(skin, loft), KNUCKLE, UNMARKED)))


def _on_knuckles(skin: Skin, loft: Shell) -> Array:
    """(triangles, 3) whether each side lies on a knuckle along the hull, or on a fold across it."""
    # The middle of each side, and how far the side reaches in x and in t.
    x, t = np.moveaxis((skin.uv + np.roll(skin.uv, -1, axis=1)) / 2, -1, 0)
    spans = np.abs(skin.uv - np.roll(skin.uv, -1, axis=1))
    on_knuckle = np.zeros(x.shape, dtype=bool)
    for level, aft, fore in loft.knuckles:
        on_knuckle |= (np.abs(t - level) + spans[..., 1] < _SAME_PARAMETER) & (x > aft) & (x < fore)
    for fold in loft.runs.x[loft.runs.broken]:
        sides = np.flatnonzero((np.abs(x - fold) + spans[..., 0] < _SAME_PARAMETER).ravel() & (skin.twins >= 0))
        # It is a butt from one knuckle to the next, even where it fades between them.
        panels = np.searchsorted(np.sort([level for level, _, _ in loft.knuckles]), t.ravel()[sides])
        on_knuckle.ravel()[sides] = np.isin(panels, panels[bend_angles(skin, sides) > _SLIGHTEST_FOLD])
    return on_knuckle


def bend_angles(skin: Skin, sides: Array) -> Array:
    """The angle, in radians, by which the surface bends across each of these inner sides."""
    if not len(sides):
        return np.empty(0)
    here = skin.normals(*along_sides(sides, 0.5))
    beyond = skin.normals(*along_sides(skin.twins[sides], 0.5))
    return angle(here, beyond)


def side_lengths(skin: Skin) -> Array:
    starts, ends = side_ends(skin.triangles)
    return length(skin.vertices[ends] - skin.vertices[starts])


def refine_skin(skin: Skin, rules: Rules) -> Skin:
    """The skin with its large triangles cut up by planes square to x, y and z. Its marks are kept."""
    if not skin.form.patches:
        skin = _follow_bulges(skin, rules.size)
    cell = max(min(_CELL_OF_HULL * rules.size, _CELL_OF_STOCK * rules.longest), rules.size / _MOST_SLICES)
    # Each triangle is a face of its own while it is sliced, so that its parts can be traced back to it.
    count = len(skin.triangles)
    parts = replace(skin, faces=np.arange(count), uv=np.broadcast_to(UNIT_TRIANGLE, (count, 3, 2)))
    for axis, spacing in enumerate((cell, cell / 2, cell / 2)):
        along = parts.vertices[:, axis]
        planes = np.arange(along.min() + spacing / 2, along.max() + spacing, spacing)
        large = np.ptp(along[parts.triangles], axis=1) > _LARGE_TRIANGLE * spacing
        if len(planes) > 1 and large.any():
            parts = slice_skin(parts, axis, planes, large)

    # A part's side takes the mark of the triangle's side on which it lies, where the opposite corner has no weight.
    weights = np.concatenate([1 - parts.uv.sum(axis=-1, keepdims=True), parts.uv], axis=-1)
    marks = np.full(parts.triangles.shape, UNMARKED)
    for side in range(3):
        on_side = np.abs(weights[..., (side + 2) % 3]) < _NO_WEIGHT
        marks = np.where(on_side & np.roll(on_side, -1, axis=1), skin.marks[parts.faces, side, None], marks)
    faces = skin.faces[parts.faces]
    uv = weights @ skin.uv[parts.faces]
    return Skin(parts.vertices, parts.triangles, faces, uv, marks, skin.form)


def _follow_bulges(mesh: Skin, size: float) -> Skin:
    """The mesh with a new vertex on the rounded surface for each side whose middle stands far off that surface."""
    for _ in range(_HALVINGS):
        starts, ends = side_ends(mesh.triangles)
        sides = np.unique(edge_keys(starts, ends), return_index=True)[1]
        middles = mesh.points(*along_sides(sides, 0.5))
        chord_middles = (mesh.vertices[starts[sides]] + mesh.vertices[ends[sides]]) / 2
        far = length(middles - chord_middles) > 2 * SAG * size
        if not far.any():
            break
        mesh = mesh.divided(starts[sides[far]], ends[sides[far]], np.full(far.sum(), 0.5))
        on_centreline = mesh.vertices[-far.sum() :, 1] == 0
        mesh.vertices[-far.sum() :] = middles[far] * np.where(on_centreline[:, None], [1, 0, 1], 1)
    return mesh
