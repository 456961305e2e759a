"""Joining the lines and arcs of an exploded curve, and dropping those drawn twice."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_index, evenly_along, length
from loftsman.formats.drawings.entities.dxf_drawing import Curve

GAP = 1e-3
# Two frames that share an end leave it in much the same direction; pieces of one frame do not.
_SHARPEST_TURN = 120.0
_MOST_AT_A_JOINT = 128


@dataclass(frozen=True, eq=False)
class Joined(Curve):
    """A whole curve, and how many times it was drawn."""

    copies: int = 1


def join(
    curves: list[Curve], centres: Sequence[float] = (), athwart: int = 0, sharpest: float = _SHARPEST_TURN
) -> list[Joined]:
    """Pieces join where just two of one layer meet, unless that is on a centreline or turns by over `sharpest`°."""
    layers: dict[str, list[Curve]] = {}
    for curve in curves:
        layers.setdefault(curve.layer, []).append(curve)
    bound = -np.cos(np.radians(sharpest))
    return [whole for pieces in layers.values() for whole in _join_layer(pieces, np.array(centres), athwart, bound)]


def spliced(pieces: Sequence[Curve], copies: int) -> Joined:
    """Pieces that follow on. A line among arcs gets inner points, so that it is not taken for a chord of a curve."""
    exact = any(piece.exact for piece in pieces)
    parts = [
        at_index(piece.points, np.arange(4 * len(piece.points) - 3) / 4) if exact and not piece.exact else piece.points
        for piece in pieces
    ]
    return Joined(pieces[0].layer, np.vstack([parts[0], *(part[1:] for part in parts[1:])]), exact, copies)


def inward(points: Array) -> Array:
    """The direction in which a polyline leaves its first point."""
    for point in points[1:]:
        if (step := math.dist(point, points[0])) > 1e-6:
            return (point - points[0]) / step
    return np.zeros(points.shape[1])


def _join_layer(drawn: list[Curve], centres: Array, athwart: int, bound: float) -> list[Joined]:
    pieces, copies = _distinct(drawn)
    ends = np.vstack([piece.points[[0, -1]] for piece in pieces])
    ways = np.array([inward(piece.points[::way]) for piece in pieces for way in (1, -1)])
    nearest, partner = KDTree(ends).query(ends, k=_MOST_AT_A_JOINT, distance_upper_bound=GAP)[1], {}
    meeting = (nearest[:, 1] < len(ends)) & (np.abs(ends[:, [athwart]] - centres) > GAP).all(axis=1)
    for end in np.flatnonzero(meeting).tolist():
        near = nearest[end][nearest[end] < len(ends)]
        others = near[(near // 2 != end // 2) & (ways[near] @ ways[end] < bound)]
        gaps = length(ends[others] - ends[end])
        # Frames crowd beside the parallel body, so a joint that is much the closest still counts.
        if len(others) == 1 or (len(others) and np.sort(gaps)[1] > 10 * gaps.min() + 1e-9):
            partner[end] = int(others[gaps.argmin()])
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
            parts = [replace(pieces[end // 2], points=pieces[end // 2].points[:: 1 - 2 * (end % 2)]) for end in chain]
            wholes.append(spliced(parts, min(copies[end // 2] for end in chain)))
    return wholes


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
