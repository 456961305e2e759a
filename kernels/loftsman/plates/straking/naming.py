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
# Two plates are in one strake only if the shares of x in their normals differ by less than this.
_SAME_FACING = 0.5
# A plate goes on with a strake only if at least so many of its probes lie along the butt between them.
_LEAST_PROBES = 2
# Of the probes' spacing. Probes of two plates that are this near lie on the same butt.
_PROBES_MEET = 0.6
# Of the hull's length: where the strakes get their letters. It is just off the middle, which is often on a butt.
_AMIDSHIPS = 0.5003


def letters(index: int) -> str:
    """A to Z, then AA on. I and O are left out, as they read as digits on steel."""
    alphabet = ascii_uppercase.replace("I", "").replace("O", "")
    more, last = divmod(index, len(alphabet))
    return (letters(more - 1) if more else "") + alphabet[last]


def strake_of(name: str) -> str:
    """The letters of a plate's name: "C" for "C04"."""
    return name.rstrip("0123456789")


def number_of(name: str) -> int:
    """The number in a plate's name: 4 for "C04". Zero if it has none."""
    return int(name[len(strake_of(name)) :] or 0)


def plate_names(outlines: Sequence[Array], given: Sequence[str | None], spacing: float) -> list[str]:
    """A name for each plate of one side.

    Args:
        outlines: Each plate's closed (n, 3) outline, which runs aft along its lower seam.
        given: For each plate, any name that it is to keep.
        spacing: A length in metres that is well under the narrowest plate's width.
    """
    x = np.array([[line[:, 0].min(), line[:, 0].max()] for line in outlines])
    heights = [float(line[:, 2].min() + line[:, 2].max()) for line in outlines]
    strakes = _strake_letters(outlines, given, x, heights, spacing)
    last_numbers = Counter[str]()
    for name in filter(None, given):
        last_numbers[strake_of(name)] = max(last_numbers[strake_of(name)], number_of(name))
    names = [name or "" for name in given]
    from_aft = np.lexsort((heights, np.round(x.mean(axis=1) / spacing)))
    for index in from_aft.tolist():
        if not names[index]:
            strake = strakes[index]
            last_numbers[strake] += 1
            names[index] = f"{strake}{last_numbers[strake]:02d}"
    return names


def _strake_letters(
    outlines: Sequence[Array], given: Sequence[str | None], x: Array, heights: list[float], spacing: float
) -> list[str]:
    """Each plate's strake, which has from end to end the letter that it has amidships.

    `x` is (plates, 2), the aft and the fore end of each plate.
    """
    middle = x.min() + _AMIDSHIPS * np.ptp(x)
    from_middle = np.maximum(np.maximum(x[:, 0] - middle, middle - x[:, 1]), 0)
    strakes = [strake_of(name) if name else "" for name in given]
    unused = (letter for letter in map(letters, range(len(outlines) * 2 + 1)) if letter not in strakes)
    for index in _from_the_keel(outlines, np.flatnonzero(from_middle == 0), middle):
        strakes[index] = strakes[index] or next(unused)
    # From amidships out, each plate takes the letter of the lettered plate with which it shares most of a butt.
    neighbours = _across_butts(outlines, spacing)
    for index in np.lexsort((heights, np.round(from_middle / spacing))).tolist():
        before = [
            other for other, count in neighbours[index].most_common() if strakes[other] and count >= _LEAST_PROBES
        ]
        if not strakes[index]:
            strakes[index] = strakes[before[0]] if before else next(unused)
    return strakes


def _from_the_keel(outlines: Sequence[Array], plates: Array, x: float) -> list[int]:
    """The plates that a section crosses, in order round it."""
    ends = {index: _seams_at(outlines[index], x) for index in plates.tolist()}
    order: list[int] = []
    # Begin nearest the centreline, and go on each time to the plate whose lower seam is nearest.
    reached = min((lower for lower, _ in ends.values()), key=lambda point: (round(point[0], 2), point[1]), default=0.0)
    while ends:
        order.append(min(ends, key=lambda index: float(np.abs(ends[index][0] - reached).sum())))
        reached = ends.pop(order[-1])[1]
    return order


def _seams_at(outline: Array, x: float) -> tuple[Array, Array]:
    """The (y, z) at which a section crosses a plate's lower seam, and its upper seam."""
    crossed = np.flatnonzero((outline[:-1, 0] > x) != (outline[1:, 0] > x))
    if not len(crossed):
        return outline[0, 1:], outline[0, 1:]
    starts, ends = outline[crossed], outline[crossed + 1]
    shares = (x - starts[:, 0]) / (ends[:, 0] - starts[:, 0])
    points = starts + shares[:, None] * (ends - starts)
    # An outline runs aft along its lower seam.
    lower = ends[:, 0] < starts[:, 0]
    return points[lower.argmax(), 1:], points[lower.argmin(), 1:]


def _across_butts(outlines: Sequence[Array], spacing: float) -> list[Counter[int]]:
    """For each plate, how much of its butts it shares with each other plate. A transom shares none with the side."""
    probes, owners, facings = [], [], []
    for index, line in enumerate(outlines):
        perimeter = distances_along(line)[-1]
        points = at_distances(line, np.linspace(0, perimeter, int(perimeter / spacing) + 8))
        across = np.abs(unit(np.diff(points, axis=0))[:, 0]) < _ACROSS
        normal = unit(np.cross(line[:-1] - line[0], line[1:] - line[0]).sum(axis=0))
        probes.append((points[:-1] + points[1:])[across] / 2)
        owners.append(np.full(across.sum(), index))
        facings.append(abs(normal[0]))
    plates = np.concatenate(owners)
    neighbours: list[Counter[int]] = [Counter() for _ in outlines]
    pairs = KDTree(np.vstack(probes)).query_pairs(_PROBES_MEET * spacing, output_type="ndarray")
    for first, second in plates[pairs].tolist():
        if first != second and abs(facings[first] - facings[second]) < _SAME_FACING:
            neighbours[first][second] += 1
            neighbours[second][first] += 1
    return neighbours
