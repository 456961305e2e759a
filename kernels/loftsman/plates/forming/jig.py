"""The heights of the pins on which a plate or a panel of plates lies, with its outside down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from loftsman._arrays import Array, unit
from loftsman.errors import LoftsmanError
from loftsman.geometry.surfaces.lines import places_under
from loftsman.plates.forming.fields import Fields

# In metres: the height of the plates' lowest point above the floor.
LOWEST = 0.3
# The pitch is halved, so many times at most, until the pins span this share of the plan.
_HALVINGS, _HELD = 3, 0.3
# Plates cannot lie on pins if their outer face looks upwards over more than this share of their area.
_MOST_OVERHANG = 0.02
# The pins are counted for this share of the plan's length and width, which keeps the outer ones in from its edges.
_PINNED_SHARE = 0.98
# The least cosine of a plate's slope that is used, as a pin's height is divided by it.
_LEAST_COSINE = 0.05
_CORNERS = {"lower aft": (0, 0), "lower fore": (-1, 0), "upper fore": (-1, -1), "upper aft": (0, -1)}


@dataclass(frozen=True)
class Pin:
    """A place on the jig's floor and the height of the plate's outer face there, in metres.

    Attributes:
        name: Its row and column, as "3/1", or the corner of a plate that is there, which has no pin.
        plate: The id of the plate that is there.
        slope: The plate's angle to the floor, in radians. A pin is taken as pointed.
    """

    name: str
    plate: str
    x: float
    y: float
    height: float
    slope: float


@dataclass(frozen=True, eq=False)
class Jig:
    """The pins under some plates. `origin` and the (3, 3) `axes` are the floor's in ship axes: x along, and z up."""

    origin: Array
    axes: Array
    pins: tuple[Pin, ...]


def pin_jig(plates: Sequence[Fields], spacing: float) -> Jig:
    """Pins at most `spacing` metres apart, on a floor that is square to the plates' mean normal."""
    up = -unit(np.sum([plate.outward for plate in plates], axis=0))
    ahead = sum((plate.flat.formed[-1] - plate.flat.formed[0]).mean(axis=0) for plate in plates)
    ahead = unit(ahead - (ahead @ up) * up)
    axes = np.array([ahead, np.cross(up, ahead), up])
    faces = [(plate.vertices + plate.flat.thickness / 2 * plate.normals) @ axes.T for plate in plates]
    overhang = sum(plate.areas @ (plate.normals[plate.triangles[:, 0]] @ up > 0) for plate in plates)
    if overhang > _MOST_OVERHANG * sum(plate.areas.sum() for plate in plates):
        raise LoftsmanError("it curls over too far to lie on pins", "Divide it")
    plan = _convex_hull(np.vstack(faces)[:, :2])
    for pitch in spacing / 2 ** np.arange(_HALVINGS + 1):
        origin, pins = _pins(plates, faces, axes, float(pitch))
        held = _convex_hull(origin[:2] + np.reshape([(pin.x, pin.y) for pin in pins], (-1, 2)))
        if held.area > _HELD * plan.area and held.contains(plan.centroid):
            corners = [_corner(plate, name, axes, origin) for plate in plates for name in _CORNERS]
            return Jig(origin @ axes, axes, (*pins, *corners))
    raise LoftsmanError("it is too narrow to lie on pins", "Give a smaller `pin_spacing`")


def _convex_hull(points: Array) -> shapely.Geometry:
    """The convex hull of (n, 2) points. Shapely makes one line through them faster than a point for each."""
    return shapely.linestrings(points).convex_hull if len(points) > 1 else shapely.Polygon()


def _pins(plates: Sequence[Fields], faces: Sequence[Array], axes: Array, spacing: float) -> tuple[Array, list[Pin]]:
    """The floor's origin, in the floor's axes, and the pins. `faces` has each plate's outer face in those axes."""
    low, size = np.vstack(faces).min(axis=0), np.ptp(np.vstack(faces), axis=0)
    counts = np.maximum(np.ceil(_PINNED_SHARE * size[:2] / spacing), 1).astype(int)
    origin = low + np.append((size[:2] - (counts - 1) * spacing) / 2, -LOWEST)
    grid = np.indices(counts).reshape(2, -1).T
    pins: dict[tuple[int, int], Pin] = {}
    for plate, face in zip(plates, faces):
        in_plan = (face - origin)[:, :2].take(plate.triangles, axis=0)
        point, triangle, weights = places_under(in_plan, spacing * grid)
        points, normals = (values @ axes.T for values in plate.on_face(triangle, weights, plate.flat.thickness / 2))
        misses = points - origin - np.pad(spacing * grid[point], ((0, 0), (0, 1)))
        upright = np.maximum(-normals[:, 2], _LEAST_COSINE)
        # Each pin reaches up to the tangent plane at the point that was found for it.
        heights = -(misses * normals).sum(axis=1) / upright
        slopes = np.arccos(upright.clip(max=1))
        for (row, column), height, slope in zip(grid[point].tolist(), heights, slopes):
            place = row * spacing, column * spacing
            pins[row, column] = Pin(f"{row + 1}/{column + 1}", plate.flat.id, *place, float(height), float(slope))
    return origin, [pins[key] for key in sorted(pins)]


def _corner(fields: Fields, name: str, axes: Array, origin: Array) -> Pin:
    """The place and the height of one of a plate's `_CORNERS`."""
    flat, at = fields.flat, _CORNERS[name]
    normal = axes @ flat.plate.normals[at]
    x, y, height = (axes @ flat.formed[at] + flat.thickness / 2 * normal - origin).tolist()
    return Pin(name, flat.id, x, y, height, float(np.arccos(np.clip(-normal[2], -1, 1))))
