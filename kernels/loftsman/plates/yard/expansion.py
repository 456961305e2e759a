"""The shell expansion: the port side with each section unrolled to its girth, from where its keel is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, distances_along, unit
from loftsman.geometry.hull import Hull
from loftsman.plates.plate import CENTRE, Plate, boundary, is_transverse

_ATHWART = 0.97


def expanded(hull: Hull, plate: Plate, lines: Sequence[Array] = ()) -> tuple[Array, list[Array]]:
    """The outline of a port plate or of a centre plate's port half, and lines on it.

    A wall across the ship has no girth. It is folded out: beyond the ship's end if it is a transom, or else from
    its own station, the way that it faces.
    """
    half = np.s_[:, plate.points.shape[1] // 2 if plate.side == CENTRE else 0 :]
    grid = plate.points[half]
    rows, columns = (np.linspace(0, count - 1, 17).round().astype(int) for count in grid.shape[:2])
    points = grid[rows]
    ring = boundary(points[:, columns])
    lines = [np.column_stack([line[:, 0], np.abs(line[:, 1]), line[:, 2]]) for line in lines]
    facing = unit(plate.normals[half].sum(axis=(0, 1)))[0]
    if abs(facing) > _ATHWART:
        side, end, size = np.sign(facing), hull._ends[int(facing > 0)], np.ptp(hull._ends)
        if abs(ring[:, 0].mean() - end) < size / 30:
            start, lift = end + side * size / 100, 0.0
        else:
            outermost = ring[[(ring[:, 1] - ring[:, 2]).argmax()]]
            start, lift = (
                ring[:, 0].mean() + side * size / 100,
                float(_unrolled(hull, outermost)[0, 1] - outermost[0, 2]),
            )
        ring, *others = (np.column_stack([start + side * line[:, 1], lift + line[:, 2]]) for line in (ring, *lines))
        return ring, others
    others = [_unrolled(hull, line) for line in lines]
    if hull._model is not None or not is_transverse(points):
        return _unrolled(hull, ring), others
    lower = _unrolled(hull, points[:, 0])
    return np.vstack([lower, (lower + distances_along(points)[:, -1:] * [0, 1])[::-1]]), others


def _unrolled(hull: Hull, points: Array) -> Array:
    x = points[:, 0].clip(*hull._ends)
    if hull._model is not None:
        return np.column_stack([x, hull._model.girths(points, with_rise=True)])
    surface = hull._loft.surface
    return np.column_stack([x, surface.cut(x).nearest(points[:, 1:]) + surface.points(x, np.zeros_like(x))[:, 2]])
