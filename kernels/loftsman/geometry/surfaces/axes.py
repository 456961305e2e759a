"""Finding which way up a model stands, where its centreplane is, and whether it is a half."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import Inferred, Note
from loftsman.geometry.placement import Placement
from loftsman.geometry.surfaces.facing import facing
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import OPEN, side_ends

# Of the model's extent along an axis.
_ON_PLANE, _SYMMETRIC = 2e-3, 0.02


@dataclass(frozen=True, eq=False)
class Axes:
    """The 4 × 4 matrix that takes a model into ship axes, whether it has one side only, and what to say of it."""

    matrix: Array
    half: bool
    notes: list[Note]
    placement: Placement


def find_axes(skin: Skin, up: str | None, centreline: float | None) -> Axes:
    """`centreline` is where the centreplane crosses the model's athwartships axis."""
    low, high = skin.vertices.min(axis=0), skin.vertices.max(axis=0)
    skin = skin.flipped(facing(skin, skin.twins)[0])
    upright = None if up is None else "xyz".index(up[1])
    choices = [axis for axis in (1, 2, 0) if axis != upright]
    athwart = max(choices, key=lambda axis: _evidence(skin, axis, centreline or 0.0))
    if upright is None:
        # A ship along z has y up. One that is athwart z is Y-up too.
        upright = 1 if athwart == 2 or (athwart == 0 and (high - low)[2] > (high - low)[1]) else 2
    along = 3 - athwart - upright
    matrix = np.zeros((4, 4))
    matrix[0, along], matrix[2, upright], matrix[3, 3] = 1, -1 if up and up[0] == "-" else 1, 1
    matrix[1, :3] = np.cross(matrix[2, :3], matrix[0, :3])
    notes: list[Note] = []
    if (along, upright) != (0, 2):
        how = "" if up else "; give --up if that is wrong"
        kind = Note if up else Inferred
        notes.append(
            kind("file-axes", f"The file's {'xyz'[upright]} is up, and its {'xyz'[along]} is along the ship{how}.")
        )

    middle, breadth = (low + high)[athwart] / 2, (high - low)[athwart]
    if centreline is None:
        whole = breadth > 0 and _is_symmetric(skin, athwart) and not _is_open_on(skin, athwart, 0.0)
        centreline = middle if whole and abs(middle) > _ON_PLANE * breadth else 0.0
        if centreline:
            notes.append(
                Inferred(
                    "centreline-from-symmetry",
                    f"The hull is symmetric about {'xyz'[athwart]} = {middle:.4g} m, which is taken as its centreline. "
                    "If it is a half, or one hull of two, give `centreline = 0` in a job file.",
                )
            )
    matrix[1, 3] = -centreline * matrix[1, athwart]
    y = skin.vertices @ matrix[1, :3] + matrix[1, 3]
    half = bool(min(y.max(), -y.min()) <= 0.05 * breadth)
    if half and y.max() < -y.min():
        matrix[1] *= -1
    sign = "-" if matrix[2, upright] < 0 else "+"
    placement = Placement(centreline=float(centreline), up=sign + "xyz"[upright], along="xyz"[along])
    return Axes(matrix, half, notes, placement)


def _evidence(skin: Skin, axis: int, at: float) -> float:
    """How strongly the model suggests that a plane square to this axis is its centreplane."""
    low, high = skin.vertices.min(axis=0), skin.vertices.max(axis=0)
    extents = high - low
    # A ship is longer than it is broad. Only a block is not, and that is left in the axes it has.
    if axis != 1 and extents[axis] > 0.75 * extents.max():
        return 0.0
    seen = np.abs(skin.area_vectors()).sum(axis=0)
    if axis == 1 and extents[1] > 3 * extents[0] and seen[0] > 2 * seen[1]:
        return 0.6
    usual = 1.05 if axis == 1 else 1.0
    if extents[axis] > 0 and _is_symmetric(skin, axis):
        if abs((low + high)[axis] / 2 - at) < _SYMMETRIC * extents[axis]:
            return 10 * usual
        symmetric = 0.5 * usual
    else:
        symmetric = 0.0
    return max(2 * usual * _is_open_on(skin, axis, at), symmetric * (axis != 0), 0.6 * (axis == 1))


def _is_symmetric(skin: Skin, axis: int) -> bool:
    """Whether the area lies evenly about the middle of the extent, at each end of the other two axes."""
    centres = skin.vertices[skin.triangles].mean(axis=1)
    low, extents = skin.vertices.min(axis=0), np.ptp(skin.vertices, axis=0)
    vectors = skin.area_vectors()
    areas, offsets = length(vectors), (centres[:, axis] - low[axis]) / extents[axis] - 0.5
    return bool(max(abs(areas @ offsets), abs(vectors[:, axis].sum()) / 2) < _SYMMETRIC * areas.sum())


def _is_open_on(skin: Skin, axis: int, at: float) -> bool:
    """Whether the model lies to one side of a plane, with an open edge in it that reaches as a keel and stem would."""
    offsets = skin.vertices[:, axis] - at
    if min(offsets.max(), -offsets.min()) > 0.05 * np.ptp(offsets):
        return False
    on_plane = np.abs(offsets) <= _ON_PLANE * np.ptp(offsets)
    ends = np.array(side_ends(skin.triangles))
    # The ends of a flat bottom lie in a plane too, but so does the bottom.
    ends = ends[:, (skin.twins == OPEN) & on_plane[ends].all(axis=0) & ~on_plane[skin.triangles].all(axis=1).repeat(3)]
    others = np.delete(skin.vertices, axis, axis=1)
    runs = np.abs(others[ends[0]] - others[ends[1]]).sum(axis=0)
    spans = np.ptp(others[ends.ravel()], axis=0) if ends.size else runs
    return bool((np.minimum(runs, spans) > 0.6 * np.ptp(others, axis=0)).all())
