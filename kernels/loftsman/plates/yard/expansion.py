"""The shell expansion: the port side with each section unrolled to its girth, from where its keel is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, distances_along, unit
from loftsman.geometry.hull import Hull
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.plate import CENTRE, Plate, boundary, is_transverse
from loftsman.plates.yard.parts import PlacedFeature

# A plate is a wall across the ship if its mean normal has more than this along x.
_ATHWART = 0.97
# A wall is a transom if it is within one part in so many of the ship's length from her end.
_TRANSOM_PARTS = 30
# A wall is drawn clear of its station by one part in so many of the ship's length.
_CLEARANCE_PARTS = 100
# The drawing needs no more points than these along a plate's edge, and along a mark or an opening.
_EDGE_POINTS = 17
_FEATURE_POINTS = 33


def features_in_space(port: FlatPlate, features: Sequence[PlacedFeature]) -> list[tuple[str, Array]]:
    """The name and the (n, 3) points on the formed plate of each line of its marks and openings."""
    if not features:
        return []
    fields = Fields(port)
    lines = []
    for placed in features:
        for line in placed.lines:
            kept = np.unique(_spread_indices(len(line), _FEATURE_POINTS))
            points, _ = fields.on_face(*fields.places(line[kept]), 0)
            lines.append((placed.feature.name, points))
    return lines


def expand_plate(hull: Hull, plate: Plate, lines: Sequence[Array] = ()) -> tuple[Array, list[Array]]:
    """The outline of a port plate or of a centre plate's port half, and `lines` on it, as (n, 2) x and girth."""
    first_column = plate.points.shape[1] // 2 if plate.side == CENTRE else 0
    grid = plate.points[:, first_column:]
    rows = grid[_spread_indices(grid.shape[0], _EDGE_POINTS)]
    ring = boundary(rows[:, _spread_indices(grid.shape[1], _EDGE_POINTS)])
    port_lines = [np.column_stack([line[:, 0], np.abs(line[:, 1]), line[:, 2]]) for line in lines]

    facing = unit(plate.normals[:, first_column:].sum(axis=(0, 1)))[0]
    if abs(facing) > _ATHWART:
        return _fold_out(hull, ring, port_lines, facing)
    unrolled_lines = [_unroll(hull, line) for line in port_lines]
    if hull._model is not None or not is_transverse(rows):
        return _unroll(hull, ring), unrolled_lines
    # Each row is a part of a section, so its own length is the girth that the plate covers there.
    lower = _unroll(hull, rows[:, 0])
    upper = lower + distances_along(rows)[:, -1:] * [0, 1]
    return np.vstack([lower, upper[::-1]]), unrolled_lines


def _spread_indices(total: int, count: int) -> Array:
    """So many indices, evenly from the first to the last of `total`. Some repeat if there are too few."""
    return np.linspace(0, total - 1, count).round().astype(int)


def _fold_out(hull: Hull, ring: Array, lines: Sequence[Array], facing: float) -> tuple[Array, list[Array]]:
    """A wall across the ship has no girth, so it is folded out the way that it faces.

    A transom is drawn beyond the ship's end, and any other wall from its own station.
    """
    way = np.sign(facing)
    end = hull._ends[int(facing > 0)]
    ship_length = np.ptp(hull._ends)
    station = ring[:, 0].mean()
    if abs(station - end) < ship_length / _TRANSOM_PARTS:
        hinge, lift = end, 0.0
    else:
        # It is raised to where the shell that it meets is drawn.
        outermost = ring[[(ring[:, 1] - ring[:, 2]).argmax()]]
        hinge, lift = station, float(_unroll(hull, outermost)[0, 1] - outermost[0, 2])
    start = hinge + way * ship_length / _CLEARANCE_PARTS

    def fold(line: Array) -> Array:
        return np.column_stack([start + way * line[:, 1], lift + line[:, 2]])

    return fold(ring), [fold(line) for line in lines]


def _unroll(hull: Hull, points: Array) -> Array:
    """(n, 2) each point's x, and its girth from the keel added to the keel's height there."""
    x = points[:, 0].clip(*hull._ends)
    if hull._model is not None:
        return np.column_stack([x, hull._model.girths(points, with_rise=True)])
    surface = hull._loft.surface
    girths = surface.cut(x).nearest(points[:, 1:])
    keel_heights = surface.points(x, np.zeros_like(x))[:, 2]
    return np.column_stack([x, girths + keel_heights])
