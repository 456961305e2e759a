"""Telling the hull from whatever else a model holds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import square_metres
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import members

# These are shares of the main body's merit.
# Another body with more could be the hull too, so the user must choose.
_RIVAL = 0.6
# The same if the main body is a plain box. It may be a pontoon, or the quay beside a boat or the tank round it.
_BESIDE_A_BOX, _IN_A_BOX = 0.02, 0.1
# A body with less is not one of a multihull's hulls.
_OUTRIGGER = 0.05

# Only so many of the best bodies are searched for twins.
_MOST_HULLS = 20
# Twins agree to these shares of their area, and of their length.
_TWIN_AREA, _TWIN_BOUNDS = 0.05, 0.01
# A body is plane if its least variance is under these shares of its greatest and of its middle one.
_PLANE_BY_LENGTH, _PLANE_BY_WIDTH = 1e-5, 1e-3
# A body is a box if this share of its area faces along the axes.
_BOX_SHARE = 0.99999
# What a body's area is multiplied by if it is plane, and if the file calls some other body the hull.
_PLANE_MERIT, _UNNAMED_MERIT = 1e-6, 1e-3


@dataclass(frozen=True, eq=False)
class Body:
    """Triangles that hang together.

    Attributes:
        rows: Their indices in the skin.
        low, high: The corners of their bounding box.
        merit: Their claim to be the hull. It is their area, unless something speaks against them.
        is_box: Whether they all face along the axes.
    """

    rows: Array
    area: float
    low: Array
    high: Array
    merit: float = 0.0
    is_box: bool = False

    def is_within(self, other: Body, margin: float = 0.01) -> bool:
        """Whether it is inside the other's bounds, widened by a share of the other's length."""
        slack = margin * (other.high - other.low).max()
        return bool((self.low > other.low - slack).all() and (self.high < other.high + slack).all())

    def mirrors(self, other: Body) -> bool:
        """Whether the two are alike, and lie side by side about zero or against each other."""
        slack = _TWIN_BOUNDS * (self.high - self.low).max()
        apart = np.flatnonzero((np.abs(self.low - other.low) > slack) | (np.abs(self.high - other.high) > slack))
        if abs(self.area - other.area) > _TWIN_AREA * self.area or len(apart) != 1:
            return False
        low, high = min(self.low[apart], other.low[apart]), max(self.high[apart], other.high[apart])
        about_zero = abs(low + high) < slack
        touching = abs(high - low - 2 * (self.high - self.low)[apart]) < slack
        return bool(about_zero or touching)


def find_hull(skin: Skin, named: Array) -> tuple[Array, list[Body]]:
    """The hull's triangles, and the bodies that are left out. `named` are the faces that the file calls a hull."""
    vectors = skin.area_vectors()
    is_named = np.isin(skin.faces, named)
    bodies = [
        _measure_body(skin, rows, vectors[rows], may_be_meant=bool(is_named[rows].any() or not is_named.any()))
        for rows in members(skin.bodies())
    ]
    bodies.sort(key=lambda body: -body.merit)
    main = bodies[0]
    kept, left_out = [main], []
    large = [body for body in bodies[:_MOST_HULLS] if body.merit > _OUTRIGGER * main.merit]
    for body in bodies[1:]:
        has_twin = body in large and any(body.mirrors(other) for other in large if other is not body)
        if has_twin and not body.is_within(main) and _is_abreast(body, main):
            kept.append(body)
        else:
            left_out.append(body)
    for body in left_out:
        if body.merit > _rival_share(body, main) * main.merit:
            raise InputError(
                f"two bodies, of {square_metres(main.area)} and {square_metres(body.area)}, could each be the hull",
                "Name the hull's layer or group with --layer, or join them if they are parts of one",
            )
    return np.concatenate([body.rows for body in kept]), left_out


def _rival_share(body: Body, main: Body) -> float:
    """The share of the main body's merit over which this one could be the hull instead."""
    if body.is_box or not main.is_box:
        return _RIVAL
    apart_in_plan = ((body.low > main.high) | (body.high < main.low))[:2].any()
    return _BESIDE_A_BOX if apart_in_plan else _IN_A_BOX


def _measure_body(skin: Skin, rows: Array, vectors: Array, may_be_meant: bool) -> Body:
    """`vectors` are these triangles' area vectors. `may_be_meant` is false if the file calls another body the hull."""
    points = skin.vertices[skin.triangles[rows].ravel()]
    area = float(length(vectors).sum())
    merit = area
    # A water plane, a bulkhead or a floor may well be larger than the hull.
    least, middle, greatest = np.linalg.eigvalsh(np.cov(points.T))
    if least < _PLANE_BY_LENGTH * greatest and least < _PLANE_BY_WIDTH * middle:
        merit *= _PLANE_MERIT
    if not may_be_meant:
        merit *= _UNNAMED_MERIT
    is_box = bool(np.abs(vectors).max(axis=1).sum() > _BOX_SHARE * area)
    return Body(rows=rows, area=area, low=points.min(axis=0), high=points.max(axis=0), merit=merit, is_box=is_box)


def _is_abreast(body: Body, main: Body) -> bool:
    """Whether a body lies beside the main hull, as a catamaran's or a trimaran's other hulls do."""
    shared = np.minimum(body.high, main.high) - np.maximum(body.low, main.low)
    return bool(np.count_nonzero(shared > 0.5 * (body.high - body.low)) == 2)
