"""Telling the hull from whatever else a model holds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import square_metres
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import members

# Of the largest body's area.
_RIVAL, _OUTRIGGER = 0.6, 0.05
# A plain box may be a pontoon, or the quay beside a boat or the tank round it.
_BESIDE_A_BOX, _IN_A_BOX = 0.02, 0.1


@dataclass(frozen=True, eq=False)
class Body:
    """Triangles that hang together, their area and bounds, their claim to be the hull, and whether they are a box."""

    rows: Array
    area: float
    low: Array
    high: Array
    merit: float = 0.0
    square: bool = False

    def is_within(self, other: Body, margin: float = 0.01) -> bool:
        slack = margin * (other.high - other.low).max()
        return bool((self.low > other.low - slack).all() and (self.high < other.high + slack).all())

    def mirrors(self, other: Body) -> bool:
        """Whether the two are alike, and lie side by side about zero or against each other."""
        slack = 0.01 * (self.high - self.low).max()
        apart = np.flatnonzero((np.abs(self.low - other.low) > slack) | (np.abs(self.high - other.high) > slack))
        if abs(self.area - other.area) > 0.05 * self.area or len(apart) != 1:
            return False
        low, high = min(self.low[apart], other.low[apart]), max(self.high[apart], other.high[apart])
        return bool(abs(low + high) < slack or abs(high - low - 2 * (self.high - self.low)[apart]) < slack)


def find_hull(skin: Skin, named: Array) -> tuple[Array, list[Body]]:
    """The hull's triangles, and the bodies that are left out. `named` are the faces that the file calls a hull."""
    vectors, called = skin.area_vectors(), np.isin(skin.faces, named)
    bodies = [
        _body(skin, rows, vectors[rows], bool(called[rows].any() or not called.any()))
        for rows in members(skin.bodies())
    ]
    bodies.sort(key=lambda own: -own.merit)
    main, kept, left = bodies[0], bodies[:1], []
    large = [body for body in bodies[:20] if body.merit > _OUTRIGGER * main.merit]
    for body in bodies[1:]:
        twinned = body in large and any(body.mirrors(other) for other in large if other is not body)
        if twinned and not body.is_within(main) and _is_abreast(body, main):
            kept.append(body)
        else:
            left.append(body)
    for body in left:
        apart = ((body.low > main.high) | (body.high < main.low))[:2].any()
        rival = (_BESIDE_A_BOX if apart else _IN_A_BOX) if main.square and not body.square else _RIVAL
        if body.merit > rival * main.merit:
            raise InputError(
                f"two bodies, of {square_metres(main.area)} and {square_metres(body.area)}, could each be the hull",
                "Name the hull's layer or group with --layer, or join them if they are parts of one",
            )
    return np.concatenate([body.rows for body in kept]), left


def _body(skin: Skin, rows: Array, vectors: Array, called: bool) -> Body:
    points, area = skin.vertices[skin.triangles[rows].ravel()], float(length(vectors).sum())
    # A water plane, a bulkhead or a floor may well be larger than the hull.
    spreads = np.linalg.eigvalsh(np.cov(points.T))
    flat = spreads[0] < 1e-5 * spreads[2] and spreads[0] < 1e-3 * spreads[1]
    square = bool(np.abs(vectors).max(axis=1).sum() > 0.99999 * area)
    return Body(rows, area, points.min(axis=0), points.max(axis=0), area * 1e-6**flat * (1 if called else 1e-3), square)


def _is_abreast(body: Body, main: Body) -> bool:
    """Whether a body lies beside the main hull, as a catamaran's or a trimaran's other hulls do."""
    shared = np.minimum(body.high, main.high) - np.maximum(body.low, main.low)
    return bool(np.count_nonzero(shared > 0.5 * (body.high - body.low)) == 2)
