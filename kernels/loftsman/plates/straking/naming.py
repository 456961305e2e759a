"""Naming plates: a letter for the strake, from the keel up, and a number from aft."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_distances, distances_along, unit

# An edge with under this share of x in its direction is a butt, across which a strake goes on.
_ACROSS = 0.5
# A plate goes on with a strake only if at least so many of its probes lie along the butt between them.
_LEAST_PROBES = 2


def letters(index: int) -> str:
    """A to Z, then AA on. I and O are left out, as they read as digits on steel."""
    alphabet = ascii_uppercase.replace("I", "").replace("O", "")
    more, last = divmod(index, len(alphabet))
    return (letters(more - 1) if more else "") + alphabet[last]


def strake_of(name: str) -> str:
    return name.rstrip("0123456789")


def plate_names(outlines: Sequence[Array], given: Sequence[str | None], spacing: float) -> list[str]:
    """For plates of one side with these closed outlines. Any name that is `given` is kept.

    A strake has the letter that it has amidships from end to end. `spacing` is well under the narrowest plate's width.
    """
    x = np.array([[line[:, 0].min(), line[:, 0].max()] for line in outlines])
    # Just off the middle, which is often on a butt.
    middle = x.min() + 0.5003 * np.ptp(x)
    away = np.maximum(np.maximum(x[:, 0] - middle, middle - x[:, 1]), 0)
    strakes = [strake_of(name) if name else "" for name in given]
    unused = (letter for letter in map(letters, range(len(outlines) * 2 + 1)) if letter not in strakes)
    for index in _from_the_keel(outlines, np.flatnonzero(away == 0), middle):
        strakes[index] = strakes[index] or next(unused)
    neighbours = _across_butts(outlines, spacing)
    heights = [float(line[:, 2].min() + line[:, 2].max()) for line in outlines]
    for index in np.lexsort((heights, np.round(away / spacing))).tolist():
        before = [
            other for other, count in neighbours[index].most_common() if strakes[other] and count >= _LEAST_PROBES
        ]
        strakes[index] = strakes[index] or (strakes[before[0]] if before else next(unused))
    names = [name or "" for name in given]
    numbers = Counter[str]()
    for name in filter(None, given):
        numbers[strake_of(name)] = max(numbers[strake_of(name)], int(name[len(strake_of(name)) :] or 0))
    for index in np.lexsort((heights, np.round(x.mean(axis=1) / spacing))).tolist():
        if not names[index]:
            numbers[strakes[index]] += 1
            names[index] = f"{strakes[index]}{numbers[strakes[index]]:02d}"
    return names


def _from_the_keel(outlines: Sequence[Array], plates: Array, x: float) -> list[int]:
    """The plates that a section crosses, in order round it."""
    ends = {}
    for index in plates.tolist():
        line = outlines[index]
        at = np.flatnonzero((line[:-1, 0] > x) != (line[1:, 0] > x))
        shares = (x - line[at, 0]) / (line[at + 1, 0] - line[at, 0])
        points = line[at] + shares[:, None] * (line[at + 1] - line[at]) if len(at) else line[:1]
        # An outline runs aft along its lower seam.
        lower = line[at + 1, 0] < line[at, 0] if len(at) else np.ones(1, dtype=bool)
        ends[index] = points[lower.argmax(), 1:], points[lower.argmin(), 1:]
    order: list[int] = []
    reached = min((lower for lower, _ in ends.values()), key=lambda point: (round(point[0], 2), point[1]), default=0.0)
    while ends:
        order.append(min(ends, key=lambda index: float(np.abs(ends[index][0] - reached).sum())))
        reached = ends.pop(order[-1])[1]
    return order


def _across_butts(outlines: Sequence[Array], spacing: float) -> list[Counter[int]]:
    """For each plate, how much of its butts it shares with each other plate. A transom shares none with the side."""
    probes, owners, faces = [], [], []
    for index, line in enumerate(outlines):
        whole = distances_along(line)[-1]
        points = at_distances(line, np.linspace(0, whole, int(whole / spacing) + 8))
        across = np.abs(unit(np.diff(points, axis=0))[:, 0]) < _ACROSS
        facing = abs(unit(np.cross(line[:-1] - line[0], line[1:] - line[0]).sum(axis=0))[0])
        probes.append((points[:-1] + points[1:])[across] / 2)
        owners.append(np.full(across.sum(), index))
        faces.append(facing)
    plates = np.concatenate(owners)
    neighbours: list[Counter[int]] = [Counter() for _ in outlines]
    for first, second in plates[KDTree(np.vstack(probes)).query_pairs(0.6 * spacing, output_type="ndarray")].tolist():
        if first != second and abs(faces[first] - faces[second]) < _ACROSS:
            neighbours[first][second] += 1
            neighbours[second][first] += 1
    return neighbours
