"""The plate that lies midway between two faces of a solid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, angle, distances_along, dot, length, unit
from loftsman._messages import Caution, Note
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.plate import Plate, boundary
from loftsman.plates.sampling.chart import outlines
from loftsman.plates.single.edges import nearest_places, trace_outline
from loftsman.plates.single.sheets import turned_over
from loftsman.plates.single.solids import Wall
from loftsman.plates.single.surfaces import sheet_plate

# In thicknesses: how far one face may stand out beyond the other, at a bevel of 68°; and at an edge that is square.
_WIDEST_BEVEL, _SQUARE = 2.5, 0.05
# An outline that turns by more has a corner, which goes with a corner of the other face.
_CORNER = np.radians(15)


def mid_plate(wall: Wall, name: str, notes: list[Note]) -> Plate:
    """The plate at half a wall's thickness. Any note on how it was opened is added to `notes`."""
    thickness = abs(wall.depth)
    # Its normals are to point away from the other face.
    face = wall.face if wall.depth < 0 else turned_over(wall.face)
    if len(outlines(wall.back)) > len(outlines(face)):
        raise InputError("it has a recess or a boss", "Remove that, or give one face of the plate")
    plate = sheet_plate(face, name, notes)
    back_outlines = [trace_outline(wall.back, loop) for loop in outlines(wall.back)]
    _check_alike(face, back_outlines, thickness)
    overhangs = _overhangs(plate, thickness, back_outlines)
    points = plate.points - thickness / 2 * plate.normals + _blend_over_grid(overhangs / 2, plate.points)
    warnings = list(plate.warnings)
    widest = length(overhangs).max()
    if widest > _SQUARE * thickness + wall.face.form.bulge:
        warnings.append(
            Caution(
                "edges-not-square",
                "Its edges are not square to it. Its outline is that at half its thickness, "
                f"and a face stands out beyond that by up to {widest / 2 * 1e3:.1f} mm.",
            )
        )
    return replace(plate, points=points, warnings=tuple(warnings))


def _check_alike(face: Skin, back_outlines: list[Array], thickness: float) -> None:
    """Refuse a solid if either face stands out beyond the other by more than a bevel would."""
    face_outlines = [trace_outline(face, loop) for loop in outlines(face)]
    farthest = np.hypot(1, _WIDEST_BEVEL) * thickness + face.form.bulge
    for these, others in ((face_outlines, back_outlines), (back_outlines, face_outlines)):
        points = np.vstack(these)
        if length(nearest_places(others, points) - points).max() > farthest:
            raise InputError("its two faces have different outlines", "Give its mid surface, or one face")


def _overhangs(plate: Plate, thickness: float, back_outlines: list[Array]) -> Array:
    """Round the grid's boundary, the step along the surface from the face's outline to that of the back."""
    edge, normals = boundary(plate.points), boundary(plate.normals)
    behind = edge - thickness * normals
    reach = _WIDEST_BEVEL * thickness
    steps = nearest_places(back_outlines, behind) - behind
    # A slit has no edge behind it, and beside a corner the nearest edge may be the wrong one.
    known = length(steps) < reach
    ring = np.vstack([edge, edge[:1]])
    around = distances_along(ring)
    back_corners = np.vstack([outline[_corners(outline)] for outline in back_outlines])
    corners = _corners(ring)
    for corner in corners:
        known &= length(edge - edge[corner]) > reach
    known[corners] = length(steps[corners]) < reach
    for corner in corners if len(back_corners) else ():
        to_corners = back_corners - behind[corner]
        if length(to_corners).min() < reach:
            steps[corner] = to_corners[length(to_corners).argmin()]
    # An apex has no edge behind it either, and stays where it is.
    at_apex = ~known & ~np.diff(ring, axis=0).any(axis=1)
    steps[at_apex], known[at_apex] = 0, True
    steps -= dot(steps, unit(normals))[:, None] * unit(normals)
    # The steps that are not known are interpolated round the outline.
    return np.column_stack(
        [np.interp(around[:-1], around[:-1][known], values[known], period=around[-1]) for values in steps.T]
    )


def _corners(ring: Array) -> Array:
    """The indices at which a closed polyline, which may repeat points, turns sharply."""
    steps = np.diff(ring, axis=0)
    moving = np.flatnonzero(steps.any(axis=1))
    directions = unit(steps[moving])
    return moving[angle(directions, np.roll(directions, 1, axis=0)) > _CORNER]


def _blend_over_grid(steps: Array, grid: Array) -> Array:
    """Steps that are given round a grid's boundary, blended over it as in a Coons patch."""
    rows, columns = grid.shape[:2]
    field = np.zeros((rows * columns, 3))
    field[boundary(np.arange(rows * columns).reshape(rows, columns))] = steps
    field = field.reshape(grid.shape)
    along, across = distances_along(grid[:, columns // 2]), distances_along(grid[rows // 2])
    s = (along / along[-1])[:, None, None]
    t = (across / across[-1])[:, None]
    ruled = (1 - t) * field[:, :1] + t * field[:, -1:]
    field = ruled + (1 - s) * (field[0] - ruled[0]) + s * (field[-1] - ruled[-1])
    # A pointed end stays one point.
    for end in (0, -1):
        if not np.ptp(grid[end], axis=0).any():
            field[end] = field[end, 0]
    return field
