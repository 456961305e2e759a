"""Joining the lines and arcs of an exploded curve, and dropping those drawn twice."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_index, evenly_along, length, unit
from loftsman.formats.dxf_drawing import Curve

GAP = 1e-3
# Two frames that share an end leave it in much the same direction; pieces of one frame do not.
_SHARPEST_JOINT = np.cos(np.radians(60))


@dataclass(frozen=True, eq=False)
class Joined:
    """A whole curve, and how many times it was drawn."""

    layer: str
    points: Array
    copies: int


def join(curves: list[Curve], centre_axis: int | None = None) -> list[Joined]:
    """Pieces join where just two of one layer meet, unless that is on the centreline."""
    layers: dict[str, list[Curve]] = {}
    for curve in curves:
        layers.setdefault(curve.layer, []).append(curve)
    return [whole for pieces in layers.values() for whole in _join_layer(pieces, centre_axis)]


def _join_layer(drawn: list[Curve], centre_axis: int | None) -> list[Joined]:
    pieces, copies = _distinct(drawn)
    ends = np.array([piece.points[[0, -1]] for piece in pieces]).reshape(-1, 3)
    inward = np.array([[_inward(piece.points), _inward(piece.points[::-1])] for piece in pieces]).reshape(-1, 3)
    partner = {}
    for end, near in enumerate(KDTree(ends).query_ball_point(ends, GAP)):
        others = [k for k in near if k // 2 != end // 2 and inward[k] @ inward[end] < _SHARPEST_JOINT]
        if others and (centre_axis is None or abs(ends[end, centre_axis]) > GAP):
            gaps = length(ends[others] - ends[end])
            # Frames crowd beside the parallel body, so a joint that is much the closest still counts.
            if len(others) == 1 or np.sort(gaps)[1] > 10 * gaps.min() + 1e-9:
                partner[end] = others[int(gaps.argmin())]
    partner = {end: other for end, other in partner.items() if partner.get(other) == end}

    wholes, used = [], set()
    for first in sorted(range(len(ends)), key=partner.__contains__):
        chain: list[int] = []
        entry: int | None = first
        while entry is not None and entry // 2 not in used:
            used.add(entry // 2)
            chain.append(entry)
            entry = partner.get(entry ^ 1)
        if chain:
            exact = any(pieces[end // 2].exact for end in chain)
            parts = [_oriented(pieces[end // 2], end % 2 == 1, exact) for end in chain]
            points = np.vstack([parts[0], *(part[1:] for part in parts[1:])])
            wholes.append(Joined(drawn[0].layer, points, min(copies[end // 2] for end in chain)))
    return wholes


def _inward(points: Array) -> Array:
    return unit(points[int((length(points - points[0]) > 1e-6).argmax())] - points[0])


def _oriented(piece: Curve, backwards: bool, among_arcs: bool) -> Array:
    """A line among arcs gets inner points, so that it is not taken for a chord of a curve."""
    points = piece.points[::-1] if backwards else piece.points
    return at_index(points, np.arange(4 * len(points) - 3) / 4) if among_arcs and not piece.exact else points


def _distinct(curves: list[Curve]) -> tuple[list[Curve], list[int]]:
    samples = np.array([evenly_along(curve.points, 7) for curve in curves])
    tree = KDTree(samples.reshape(len(curves), -1))
    pieces, copies = [], []
    seen: set[int] = set()
    for index, curve in enumerate(curves):
        if index not in seen:
            alike = {k for way in (1, -1) for k in tree.query_ball_point(samples[index, ::way].ravel(), 1e-5)}
            pieces.append(curve)
            copies.append(len(alike - seen))
            seen |= alike
    return pieces, copies
