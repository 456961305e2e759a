"""From the surfaces or meshes in a file to one closed hull in ship axes, saying what was done."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman._messages import Caution, Ignored, Note, Repaired, square_metres
from loftsman.errors import InputError
from loftsman.geometry.closing import UPWARD, Closed, close_shell
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.choosing import Body, find_hull
from loftsman.geometry.surfaces.creases import find_creases
from loftsman.geometry.surfaces.facing import doubled, facing
from loftsman.geometry.surfaces.form import Form
from loftsman.geometry.surfaces.patch import MIRROR, Patch
from loftsman.geometry.surfaces.plausibility import lopsided
from loftsman.geometry.surfaces.rounding import rounded
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.surfaces.stitching import GAPS, stitched, welded
from loftsman.geometry.surfaces.surface_hull import SurfaceHull
from loftsman.geometry.surfaces.tessellation import tessellated
from loftsman.geometry.topology import OPEN, groups

MOST_TRIANGLES = 1_000_000
# Of the hull's length. It leaves the volume about 0.03 % short.
SAG = 1.5e-5
# The face of a mesh's triangles that its file says are no shell.
UNPLATED = -1
_ON_CENTRELINE = 2e-6
# Of the shell's area.
_NEGLIGIBLE = 1e-5
# The code of the note that pieces were not joined to the rest.
LOOSE_BODIES = "loose-bodies"


@dataclass
class Remarks:
    notes: list[Note] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)


def hull_skin(patches: Sequence[Patch], meshes: Sequence[Skin], named: Array, remarks: Remarks) -> Skin:
    """The hull among surfaces, or else among meshes, with its gaps closed. `named` faces are called a hull."""
    points = np.vstack([patch.corners for patch in patches] or [mesh.vertices for mesh in meshes])
    size = min(float(np.ptp(points, axis=0).max()), 500.0)
    for _ in range(2):
        skin = welded(_triangles(patches, meshes, size), size)
        if not len(skin.triangles) or not skin.area > 0:
            raise InputError("its faces have no area", "Check the model")
        copies = doubled(skin, skin.twins, GAPS[0] * size)
        twice = float(length(skin.area_vectors()[copies]).sum())
        skin, gaps = stitched(skin.only(~copies) if copies.any() else skin, size)
        rows, left_out = find_hull(skin, named)
        hull = skin.only(rows)
        used, size = size, float(np.ptp(hull.vertices, axis=0).max())
        # Clutter far from the hull made the first tolerances too coarse for it.
        if size > 0.4 * used:
            break
    low, high = hull.vertices.min(axis=0), hull.vertices.max(axis=0)
    widest = gaps[((gaps[:, :3] >= low) & (gaps[:, :3] <= high)).all(axis=1), 3].max(initial=0)
    if widest > (2 * SAG if patches else _ON_CENTRELINE / 10) * used:
        remarks.notes.append(Repaired("gaps-welded", f"Gaps of up to {widest * 1e3:.3g} mm between faces were welded."))
    if twice > 1e-4 * hull.area:
        remarks.notes.append(
            Repaired("duplicate-faces-removed", f"Faces that lie upon others were removed: {square_metres(twice)}.")
        )
    _say_left_out(left_out, Body(rows, hull.area, low, high), remarks)
    return hull.alone() if patches else hull


def assemble_hull(
    skin: Skin, half: bool, knuckle_angle: float | None, face_seams: bool, remarks: Remarks
) -> SurfaceHull:
    """`skin` is in ship axes, and a half is to port."""
    size = float(np.ptp(skin.vertices, axis=0).max())
    skin = _off_centreplane(_on_centreline(skin, size) if half else skin, size)
    given = len(skin.triangles)
    if half:
        skin = _with_mirror_image(_to_port(skin, size), size)
        remarks.notes.append(Repaired("half-hull-mirrored", "The file has one side, which was mirrored."))
    inward, idle = facing(skin, skin.twins)
    areas = length(skin.area_vectors())
    if not skin.form.patches and (turned := round(inward.mean() * given)):
        remarks.notes.append(
            Repaired("triangles-reoriented", f"{turned} of {given} triangles faced inwards, and were turned.")
        )
    if areas[idle].sum() > _NEGLIGIBLE * areas.sum():
        remarks.notes.append(
            Ignored(
                "bulkheads-and-fins", f"Bulkheads and fins, which bound no volume: {square_metres(areas[idle].sum())}."
            )
        )
    skin = skin.flipped(inward).only(~idle)

    unplated = (skin.faces == UNPLATED).repeat(3)
    creases = find_creases(skin, knuckle_angle, face_seams) | ((skin.twins >= 0) & (unplated != unplated[skin.twins]))
    sheets = skin.unzipped(creases) if skin.form.patches else rounded(skin, creases)
    is_shell = _shell(skin, sheets.bodies())
    if (deck := length(skin.area_vectors()[~is_shell]).sum()) > _NEGLIGIBLE * skin.area:
        remarks.notes.append(
            Note(
                "decks-not-plated",
                f"Decks, and what stands on them, add to the volume but are not plated: {square_metres(deck)}.",
            )
        )
    whole = close_shell(Mesh(skin.vertices, skin.triangles[np.argsort(~is_shell, kind="stable")]))
    _say_closed(whole, remarks)
    height = whole.flooding_height if np.isfinite(whole.flooding_height) else None
    shell = sheets.only(is_shell)
    model = SurfaceHull(whole.mesh, int(is_shell.sum()), _port_side(shell, size), height)
    if half or not (differences := lopsided(model)):
        return model
    remarks.warnings += differences
    return replace(model, starboard=_port_side(shell.mirrored(), size))


def _port_side(shell: Skin, size: float) -> Skin:
    port = _to_port(shell, size)
    return port.unzipped(np.zeros(port.triangles.size, dtype=bool)).alone()


def _triangles(patches: Sequence[Patch], meshes: Sequence[Skin], size: float) -> Skin:
    if not size > 0:
        raise InputError("all its points are in one place", "Check the model")
    if not patches:
        return Skin.together(meshes, Form())
    skins, count = [], 0
    for face, patch in enumerate(patches):
        skins.append(tessellated(patch, face, SAG * size))
        if (count := count + len(skins[-1].triangles)) > MOST_TRIANGLES:
            raise InputError(f"its surfaces need over {MOST_TRIANGLES} triangles", "Name the hull's layer with --layer")
    return Skin.together(skins, Form(tuple(patches)))


def _on_centreline(half: Skin, size: float) -> Skin:
    """With an open edge that all but lies in the centreplane put into it."""
    vertices = half.vertices.copy()
    on_edge = np.isin(np.arange(len(vertices)), half.triangles.ravel()[half.twins == OPEN])
    vertices[np.abs(vertices[:, 1]) < np.where(on_edge, GAPS[0], _ON_CENTRELINE) * size, 1] = 0
    return replace(half, vertices=vertices)


def _off_centreplane(skin: Skin, size: float) -> Skin:
    off = np.abs(skin.vertices[skin.triangles, 1]).max(axis=1) > _ON_CENTRELINE * size
    if not off.any():
        raise InputError("it lies flat in the centreplane", "Check its axes, and give --up or `centreline`")
    return skin.only(off)


def _to_port(skin: Skin, size: float) -> Skin:
    y = skin.vertices[:, 1]
    skin, y = skin.split_at(y * (np.abs(y) > _ON_CENTRELINE * size))
    return skin.only(y[skin.triangles].max(axis=1) > 0)


def _with_mirror_image(port: Skin, size: float) -> Skin:
    starboard = port.moved(MIRROR)
    starboard = replace(starboard, faces=starboard.faces + len(port.form.patches))
    return welded(Skin.together([port, starboard], Form(port.form.patches + starboard.form.patches)), size)


def _shell(skin: Skin, sheets: Array) -> Array:
    """The triangles that can be reached from the keel without crossing a deck."""
    vectors, heights = skin.area_vectors(), skin.vertices[skin.triangles, 2]
    areas, low = length(vectors), heights.min()
    upward = np.bincount(sheets, areas * (unit(vectors)[:, 2] > UPWARD))
    level = np.bincount(sheets, areas * (heights.mean(axis=1) - low))
    totals = np.bincount(sheets, areas)
    # The top of a bulb faces up too, but is small and low.
    high_or_large = (level > 0.5 * (heights.max() - low) * totals) | (upward > 0.02 * areas.sum())
    deck = ((upward > 0.8 * totals) & high_or_large)[sheets] | (skin.faces == UNPLATED)
    if deck.all():
        return deck
    sides = np.flatnonzero((skin.twins >= 0) & ~deck.repeat(3) & ~deck[skin.twins // 3])
    reached = groups(len(deck), sides // 3, skin.twins[sides] // 3)
    wet = np.bincount(reached, np.maximum(-vectors[:, 2], 0) * ~deck)
    deepest = reached[~deck][heights[~deck].min(axis=1) <= heights[~deck].min() + 1e-3 * np.ptp(heights)]
    return (np.isin(reached, deepest) | (wet > 0.1 * wet.max())[reached]) & ~deck


def _say_left_out(bodies: list[Body], hull: Body, remarks: Remarks) -> None:
    if not bodies:
        return
    area = sum(body.area for body in bodies)
    remarks.notes.append(
        Ignored(
            LOOSE_BODIES, f"Bodies left out, as not joined to the hull: {len(bodies)}, of {square_metres(area)} in all."
        )
    )
    touching = [body for body in bodies if (body.low <= hull.high).all() and (body.high >= hull.low).all()]
    if (largest := max((body.area for body in touching if body.is_within(hull, 0.1)), default=0)) > 0.005 * hull.area:
        remarks.warnings.append(
            Caution(
                "unjoined-body-left-out",
                f"A body of {square_metres(largest)} lies in or against the hull, unjoined, and was left out. "
                "If it is part of the shell, trim it to the hull's edges.",
            )
        )
    elif any(body.area > 0.05 * hull.area and _floats_beside(body, hull) for body in bodies):
        remarks.warnings.append(
            Caution(
                "possible-outrigger-left-out",
                "A body beside the hull, with no twin on the other side, was left out. If it is an outrigger, "
                "the figures are for the main hull alone.",
            )
        )


def _floats_beside(body: Body, hull: Body) -> bool:
    (length, beam, depth), (along, across, up) = hull.high - hull.low, (body.low + body.high - hull.low - hull.high) / 2
    return bool(abs(along) < length / 2 and beam / 2 < abs(across) < length / 2 and abs(up) < depth / 2)


def _say_closed(whole: Closed, remarks: Remarks) -> None:
    least = _NEGLIGIBLE * whole.mesh.area
    added = [
        f"{what} of {square_metres(area)}"
        for what, area in (("a deck", whole.deck), ("ends", whole.ends))
        if area > least
    ]
    if added:
        remarks.notes.append(
            Repaired("hull-closed", f"For its volume, the hull was closed with {' and '.join(added)}.")
        )
    if whole.holes:
        area, (x, y, z) = max(whole.holes, key=lambda hole: hole[0])
        remarks.warnings.append(
            Caution(
                "shell-holes-covered",
                f"Holes in the shell were covered: {len(whole.holes)}, the largest of {square_metres(area)} "
                f"at x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m.",
            )
        )
