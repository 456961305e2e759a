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

# These are shares of the model's extent along an axis.
# A vertex that is this near to a plane is in it.
_ON_PLANE = 2e-3
# The area of a symmetric model is centred this near to its middle.
_SYMMETRIC = 0.02
# A model that reaches no farther across a plane lies to one side of it.
_ONE_SIDED = 0.05
# A keel and a stem reach this far along the ship and up it.
_PROFILE_REACH = 0.6

# A ship is not broader than this share of its length.
_BROADEST = 0.75
# A model that is this many times longer in y than in x, and shows mostly its x side, may be a ship along y.
_SLENDER = 3

# The evidence for a centreplane: the model is symmetric about the expected plane; it is a half that is open on that
# plane; the axis is y, as usual; or the model is symmetric about some other plane.
_SYMMETRIC_THERE = 10
_OPEN_THERE = 2
_USUAL_AXIS = 0.6
_SYMMETRIC_ELSEWHERE = 0.5
# Evidence for y is multiplied by this, so that it wins a tie.
_FAVOUR_Y = 1.05


@dataclass(frozen=True, eq=False)
class Axes:
    """The 4 × 4 matrix that takes a model into ship axes, whether it has one side only, and what to say of it."""

    matrix: Array
    half: bool
    notes: list[Note]
    placement: Placement


def find_axes(skin: Skin, up: str | None, centreline: float | None) -> Axes:
    """Work out a model's axes. Which end is the bow is not decided here.

    Args:
        up: The model's axis that points up, as "+y", if the user gave it.
        centreline: Where the centreplane crosses the model's athwartships axis, in metres, if the user gave it.
    """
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
    matrix[0, along] = matrix[3, 3] = 1
    matrix[2, upright] = -1 if up and up[0] == "-" else 1
    matrix[1, :3] = np.cross(matrix[2, :3], matrix[0, :3])
    notes: list[Note] = []
    if (along, upright) != (0, 2):
        how = "" if up else "; give --up if that is wrong"
        kind = Note if up else Inferred
        notes.append(
            kind("file-axes", f"The file's {'xyz'[upright]} is up, and its {'xyz'[along]} is along the ship{how}.")
        )

    middle = (low + high)[athwart] / 2
    breadth = (high - low)[athwart]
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
    half = bool(min(y.max(), -y.min()) <= _ONE_SIDED * breadth)
    if half and y.max() < -y.min():
        # A starboard half is mirrored to port.
        matrix[1] *= -1
    sign = "-" if matrix[2, upright] < 0 else "+"
    placement = Placement(centreline=float(centreline), up=sign + "xyz"[upright], along="xyz"[along])
    return Axes(matrix, half, notes, placement)


def _evidence(skin: Skin, axis: int, at: float) -> float:
    """How strongly the model suggests that a plane square to this axis is its centreplane."""
    low, high = skin.vertices.min(axis=0), skin.vertices.max(axis=0)
    extents = high - low
    # A ship is longer than it is broad. Only a block is not, and that is left in the axes it has.
    if axis != 1 and extents[axis] > _BROADEST * extents.max():
        return 0.0
    seen_along = np.abs(skin.area_vectors()).sum(axis=0)
    # If the ship lies along y, its symmetry from end to end must not count.
    if axis == 1 and extents[1] > _SLENDER * extents[0] and seen_along[0] > 2 * seen_along[1]:
        return _USUAL_AXIS
    favour = _FAVOUR_Y if axis == 1 else 1.0
    evidence = [_USUAL_AXIS if axis == 1 else 0.0]
    if extents[axis] > 0 and _is_symmetric(skin, axis):
        if abs((low + high)[axis] / 2 - at) < _SYMMETRIC * extents[axis]:
            return _SYMMETRIC_THERE * favour
        if axis != 0:
            evidence.append(_SYMMETRIC_ELSEWHERE * favour)
    if _is_open_on(skin, axis, at):
        evidence.append(_OPEN_THERE * favour)
    return max(evidence)


def _is_symmetric(skin: Skin, axis: int) -> bool:
    """Whether the area lies evenly about the middle of the extent, and as much of it faces one way as the other."""
    centres = skin.vertices[skin.triangles].mean(axis=1)
    low, extents = skin.vertices.min(axis=0), np.ptp(skin.vertices, axis=0)
    vectors = skin.area_vectors()
    areas = length(vectors)
    offsets = (centres[:, axis] - low[axis]) / extents[axis] - 0.5
    return bool(max(abs(areas @ offsets), abs(vectors[:, axis].sum()) / 2) < _SYMMETRIC * areas.sum())


def _is_open_on(skin: Skin, axis: int, at: float) -> bool:
    """Whether the model lies to one side of a plane, with an open edge in it that reaches as a keel and stem would."""
    offsets = skin.vertices[:, axis] - at
    if min(offsets.max(), -offsets.min()) > _ONE_SIDED * np.ptp(offsets):
        return False
    on_plane = np.abs(offsets) <= _ON_PLANE * np.ptp(offsets)
    ends = np.array(side_ends(skin.triangles))
    # The ends of a flat bottom lie in a plane too, but so does the bottom.
    triangle_in_plane = on_plane[skin.triangles].all(axis=1)
    ends = ends[:, (skin.twins == OPEN) & on_plane[ends].all(axis=0) & ~triangle_in_plane.repeat(3)]
    in_profile = np.delete(skin.vertices, axis, axis=1)
    # Along each of the plane's two axes: how far these sides run in all, and how far apart they lie.
    runs = np.abs(in_profile[ends[0]] - in_profile[ends[1]]).sum(axis=0)
    spans = np.ptp(in_profile[ends.ravel()], axis=0) if ends.size else runs
    return bool((np.minimum(runs, spans) > _PROFILE_REACH * np.ptp(in_profile, axis=0)).all())
