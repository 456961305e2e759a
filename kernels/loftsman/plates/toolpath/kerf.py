"""Room for the kerf, and the path of the torch's centre."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.plates.arcs import area, backwards, fit_ring, sample_contour
from loftsman.plates.nesting import Sheet
from loftsman.plates.part import Part

# In metres: how far the chords that are measured may be from a true arc, and an offset path's arcs from its points.
SAG, _FIT = 2e-6, 8e-6
# The torch reaches a place if it comes within the kerf over this.
_NEAR_MISS = 50


def part_polygon(part: Part) -> Any:
    """The steel of a part as a shapely polygon, with its openings."""
    shape = shapely.Polygon(sample_contour(part.outline, SAG), [sample_contour(hole, SAG) for hole in part.holes])
    if not shape.is_valid:
        cause = "its contours cross, or an opening is not inside it"
        raise InputError(cause, "Make an opening that reaches an edge a part of the outline", part.id)
    return shape


def check_room(sheet: Sheet, shapes: Array, kerf: float) -> None:
    """Refuse a sheet whose parts, given as polygons, are too near to each other or to its edge for the kerf."""
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", kerf - 3 * SAG)
    for index, other in zip(first[first < second], second[first < second]):
        gap = shapes[index].distance(shapes[other])
        names = f"{sheet.placements[index].id} and {sheet.placements[other].id}"
        cause = f"{names} are {gap * 1e3:.1f} mm apart, so a kerf of {kerf * 1e3:g} mm would cut both"
        raise InputError(cause, "Nest with a wider gap")
    bounds = shapely.bounds(shapes).reshape(-1, 4)
    margins = np.minimum(bounds[:, :2], sheet.size - bounds[:, 2:]).min(axis=1)
    for index in np.flatnonzero(margins < kerf / 2 - SAG):
        cause = f"the torch would leave the sheet beside {sheet.placements[index].id}"
        raise InputError(cause, "Nest with a margin of at least half the kerf")


def cut_contour(contour: Array, is_hole: bool, kerf: float, offset: bool) -> Array:
    """The contour with the scrap on its left, and with `offset`, moved half a kerf into the scrap."""
    shape = shapely.polygons(sample_contour(contour, SAG))
    reach = -kerf / 2 if is_hole else kerf / 2
    path = shape.buffer(reach, quad_segs=32)
    # Coming back restores every corner, but not a slot that the torch could not enter.
    back = path.buffer(-reach, join_style="mitre", mitre_limit=100)
    outer, inner = (back, shape) if is_hole else (shape, back)
    whole = path.geom_type == "Polygon" and not path.is_empty and not path.interiors
    missed = shapely.get_parts(inner.difference(outer.buffer(kerf / _NEAR_MISS)))
    if not whole or (shapely.area(missed) > kerf**2).any():
        what = "an opening, or a part of one," if is_hole else "a slot in its outline"
        raise InputError(f"{what} is narrower than the kerf of {kerf * 1e3:g} mm", "Widen it, or mark it for drilling")
    if offset:
        contour = fit_ring(shapely.get_coordinates(path), _FIT)
    else:
        # A repeated vertex would make a piece with no direction.
        contour = contour[(contour[:, :2] != np.roll(contour[:, :2], -1, axis=0)).any(axis=1)]
    return contour if (area(contour) > 0) == is_hole else backwards(contour)
