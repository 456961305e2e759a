"""From an object's faces or facets to its bodies, and from a body to its smooth sheets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, angle, dot, length, unit
from loftsman._messages import Caution, Note, Repaired
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.assembly import SAG
from loftsman.geometry.surfaces.creases import DEEPEST_SAG, find_creases, plane_faces
from loftsman.geometry.surfaces.facing import facing
from loftsman.geometry.surfaces.form import Form
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.rounding import round_facets
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.surfaces.stitching import stitch_gaps, weld_vertices
from loftsman.geometry.surfaces.tessellation import tessellate
from loftsman.geometry.topology import groups, members, next_side, side_ends

# In metres: a long plate. Tolerances follow an object's size no farther, as it may hold a yard full of plates.
_PLATE_LENGTH = 12.0
# Of the gaps that are closed in a hull. Between plates a few millimetres are a root gap, which must stay open.
_SURFACE_GAPS, _MESH_GAPS = 0.3, 0.015
# Facets stand for a curve if so many follow one another, with bends under this angle that are alike within this factor.
_FEWEST_FACETS, _COARSEST_BEND, _ALIKE = 5, np.radians(24), 1.5


def bodies_of(shapes: Sequence[Patch | Mesh], notes: list[Note]) -> list[Skin]:
    """What hangs together among one object's faces, or its meshes, each with its triangles facing one way."""
    patches = tuple(shape for shape in shapes if isinstance(shape, Patch))
    meshes = [shape for shape in shapes if isinstance(shape, Mesh)]
    points = np.vstack([patch.corners for patch in patches] or [mesh.vertices for mesh in meshes])
    size = min(extent(points), _PLATE_LENGTH)
    if not size > 0:
        raise InputError("all its points are in one place", "Delete it")
    skins = [tessellate(patch, face, SAG * size) for face, patch in enumerate(patches)]
    skin = weld_vertices(Skin.together(skins or [Skin.of(mesh) for mesh in meshes], Form(patches)), size)
    if not len(skin.triangles) or not skin.area > 0:
        raise InputError("its faces have no area", "Delete it")
    skin, gaps = stitch_gaps(skin, size * (_SURFACE_GAPS if patches else _MESH_GAPS))
    widest = gaps[:, 3].max(initial=0)
    if widest > 2 * SAG * size:
        notes.append(Repaired("gaps-welded", f"Gaps of up to {widest * 1e3:.3g} mm between faces were welded."))
    return [one_way(body) for body in _parts_in_order(skin)]


def smooth_sheets(body: Skin, knuckle_angle: float | None, warnings: list[Caution]) -> list[Skin]:
    """The body, parted at its knuckles, with a curved form under each sheet."""
    creases = find_creases(body, knuckle_angle, False)
    if body.form.patches:
        return [sheet.alone() for sheet in _parts_in_order(body.unzipped(creases))]
    faceted = np.zeros_like(creases) if knuckle_angle else _coarse_curves(body)
    if (faceted & creases).any():
        warnings.append(
            Caution(
                "facets-taken-as-curve",
                "Its even, coarse facets were taken to stand for a smooth curve through their corners. "
                "If it is to be pressed in flats, give a smaller `knuckle_angle`.",
            )
        )
    deepest_sag = np.inf if faceted.any() else DEEPEST_SAG
    # Each by itself, or the narrow facets of a solid's edge would leave its faces no room to bulge.
    return [
        round_facets(sheet, np.zeros(sheet.triangles.size, dtype=bool), deepest_sag, true_corners=True)
        for sheet in _parts_in_order(body.unzipped(creases & ~faceted))
    ]


def one_way(skin: Skin) -> Skin:
    """The skin with all its triangles facing as most of its area did."""
    turned = facing(skin, skin.twins)[0]
    areas = length(skin.area_vectors())
    return skin.flipped(turned ^ (areas @ turned > areas.sum() / 2))


def turned_over(skin: Skin) -> Skin:
    return skin.flipped(np.ones(len(skin.triangles), dtype=bool))


def extent(points: Array) -> float:
    """About the greatest distance across them, whatever their attitude."""
    farthest = points[length(points - points.mean(axis=0)).argmax()]
    return float(length(points - farthest).max())


def _parts_in_order(skin: Skin) -> list[Skin]:
    return [skin.only(rows) for rows in sorted(members(skin.bodies()), key=lambda rows: rows[0])]


def _coarse_curves(body: Skin) -> Array:
    """For each side, whether it is one of a run of like bends, as round a tube with few facets."""
    twins = body.twins
    normals = unit(body.area_vectors())
    planes = plane_faces(body)[0]
    sides = np.flatnonzero((twins >= 0) & (planes.repeat(3) != planes[twins // 3]))
    bends = angle(normals[sides // 3], normals[twins[sides] // 3])
    sides, bends = sides[bends < _COARSEST_BEND], bends[bends < _COARSEST_BEND]
    starts, ends = (tips[sides] for tips in side_ends(body.triangles))
    directions = unit(body.vertices[ends] - body.vertices[starts])
    # The sharpest bend at each vertex, as a vector along its edge.
    sharpest = np.zeros_like(body.vertices)
    for tips in (starts, ends):
        order = np.argsort(bends)
        order = order[bends[order] > length(sharpest[tips[order]])]
        sharpest[tips[order]] = (bends[:, None] * directions)[order]
    # A bend is one of a run if a like one, running the same way, is at the far corner of a triangle beside it.
    apexes = (body.triangles.ravel()[next_side(next_side(which))] for which in (sides, twins[sides]))
    beside = np.maximum(*(np.abs(dot(sharpest[apex], directions)) for apex in apexes))
    sides = sides[bends < _ALIKE * beside]
    run_of_plane = groups(planes.max() + 1, planes[sides // 3], planes[twins[sides] // 3])
    in_long_run = np.bincount(run_of_plane)[run_of_plane] >= _FEWEST_FACETS
    faceted = np.zeros(len(twins), dtype=bool)
    faceted[sides] = in_long_run[planes[sides // 3]]
    return faceted
