"""Comparing the frames of a body plan by their shapes, which change little from each to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy.spatial.distance import cdist

from loftsman._arrays import Array, dot, evenly_along, length
from loftsman.formats.drawings.entities.joining import GAP, Joined
from loftsman.geometry.fairing.half_sections import beyond_centreline

ALIKE = 0.002
_SAMPLES = 24


def side_of(points: Array) -> int:
    """+1 for a frame on the right, −1 on the left, and 0 for one on both sides or on the centreline."""
    out = max(0.1 * np.abs(points[:, 0]).max(), GAP)
    return int(points[:, 0].max() > out) - int(points[:, 0].min() < -out)


def shape_of(points: Array) -> Array:
    """(n, 2) points evenly up one half."""
    half = points[:, :2] * [side_of(points) or 1, 1]
    if half[:, 0].min() < -GAP and not side_of(points):
        half = max(beyond_centreline(half), key=len, default=half)
    return evenly_along(half if (half[-1] - half[0]) @ [1, 2] >= 0 else half[::-1], _SAMPLES)


def shapes_apart(shapes: Array) -> Array:
    """The root-mean-square distance between each two shapes."""
    flat = shapes.reshape(len(shapes), -1)
    return cdist(flat, flat) / np.sqrt(_SAMPLES)


def fullness(shapes: Array) -> Array:
    """Each one's area up to the lowest deck, or its own if that is so high that the frame is hardly in the water."""
    heights = np.minimum(shapes[..., 1], np.median(shapes[:, -1, 1]))
    return np.abs(dot(shapes[:, 1:, 0] + shapes[:, :-1, 0], np.diff(heights, axis=1))) / 2


def in_order(apart: Array, sides: Array, known: Sequence[int]) -> list[int]:
    """The known frames in their order, with each of the others put where it makes the least detour."""
    # Crossing the centreline costs much, and a little more by way of a frame that could stay out of it.
    crossing = np.abs(sides[:, None] - sides)
    costs = apart * (1 - 0.02 * crossing) + 10 * apart.max() * crossing
    path = list(known)
    others = sorted(set(range(len(apart))) - set(path))

    def detours(frames: list[int]) -> Array:
        legs = np.pad(costs[np.ix_(frames, path)], ((0, 0), (1, 1)))
        return legs[:, :-1] + legs[:, 1:] - np.pad(costs[path[:-1], path[1:]], 1)

    waiting = list(others)
    while waiting:
        table = detours(waiting)
        row, place = np.unravel_index(table.argmin(), table.shape)
        path.insert(int(place), waiting.pop(int(row)))
    # An early choice was made with few neighbours to go by.
    for frame in others * 2:
        path.remove(frame)
        path.insert(int(detours([frame]).argmin()), frame)
    return path


def untangled(path: list[int], shapes: Array, sides: Array) -> list[int]:
    """The same frames, with any three in a row on one side put in the order that is much the fairest."""
    flat, path = shapes.reshape(len(shapes), -1), list(path)

    def unfairness(order: list[int]) -> float:
        return float((np.diff(flat[order], 2, axis=0) ** 2).sum())

    for start in [*range(len(path) - 2)] * 2:
        aft, own, fore = path[max(start - 2, 0) : start], path[start : start + 3], path[start + 3 : start + 5]
        now = unfairness(aft + own + fore)
        for trial in permutations(own) if now > _SAMPLES * ALIKE**2 else ():
            if (sides[list(trial)] == sides[own]).all() and (cost := unfairness([*aft, *trial, *fore])) < 0.5 * now:
                now, path[start : start + 3] = cost, trial
    return path


def nested(shapes: Array) -> list[int] | None:
    """The frames of one body from the fullest to the finest, if each leads on from the last."""
    order = np.argsort(-fullness(shapes), kind="stable")
    steps = np.diff(shapes[order].reshape(len(order), -1), axis=0)
    steps = steps[length(steps) > ALIKE * np.sqrt(_SAMPLES)]
    return order.tolist() if (dot(steps[1:], steps[:-1]) > 0.3 * length(steps[1:]) * length(steps[:-1])).all() else None


def twins(frames: Sequence[Joined], centre: float = 0.0) -> list[tuple[int, int]]:
    """The frames on the left that mirror one on the right, each with that one."""
    curves = [frame.points[:, :2] - [centre, 0] for frame in frames]
    sides, apart = np.array([*map(side_of, curves)]), shapes_apart(np.array([*map(shape_of, curves)]))
    apart[~((sides[:, None] < 0) & (sides > 0))] = np.inf
    nearest = apart.argmin(axis=1)
    return [(k, int(own)) for k, own in enumerate(nearest) if apart[k, own] < GAP and apart[:, own].argmin() == k]


def with_bulbs(frames: list[Joined]) -> list[Joined] | None:
    """Each bulb that closes on the centreline, joined to the flare above it. The larger go together."""
    joined = list(frames)
    for side in (-1, 1):
        own = [frame for frame in frames if side_of(frame.points) == side]
        own.sort(key=lambda frame: -np.abs(frame.points[:, 0]).max())
        bulbs = [frame for frame in own if np.abs(frame.points[[0, -1], 0]).max() < GAP]
        crown = min((bulb.points[-1, 1] for bulb in bulbs), default=np.inf)
        flares = [frame for frame in own if frame not in bulbs and frame.points[0, 1] > crown - GAP]
        if bulbs and len(flares) > len(bulbs):
            return None
        for bulb, flare in zip(bulbs, flares):
            joined.remove(bulb)
            joined[joined.index(flare)] = replace(flare, points=np.vstack([bulb.points, flare.points]))
    return joined
