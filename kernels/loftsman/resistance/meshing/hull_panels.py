"""The hull's panels."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, subdivide
from loftsman.resistance.meshing.panelling import dice, outline
from loftsman.resistance.meshing.panels import CORNERS, Panels
from loftsman.resistance.meshing.wetted import Wetted

_MOST_TWIST = np.radians(40)


def diced_panels(wetted: Wetted, columns: Array, count: int) -> Panels:
    """About `count` panels, in slices that match the free surface's columns and are thinner towards the ends."""
    bow, stern = wetted.ends
    square = np.sqrt(wetted.area / 2 / count)
    step = np.diff(columns).min()
    stations = np.concatenate([[bow], columns[(columns > bow + 0.3 * step) & (columns < stern - 0.3 * step)], [stern]])
    from_end = np.minimum(stations[:-1] - bow, stern - stations[1:]) / (stern - bow)
    parts = np.ceil(np.diff(stations) / (3 * square)) * np.where(from_end < 0.04, 2, 1)
    stations = subdivide(stations, parts)
    size, tries = wetted.area / 2 / count * len(stations) / (stern - bow) / 1.5, []
    for _ in range(5):
        turn = float(np.clip(20 * size / np.sqrt(wetted.area), 0.05, 0.7))
        tries.append(dice(wetted.shell.rows, stations, size, wetted.depth, turn))
        if abs(len(tries[-1]) / count - 1) < 0.02:
            break
        size *= (len(tries[-1]) / count) ** 0.8
    return _flat(min(tries, key=lambda cells: abs(len(cells) - count)))


def kept_panels(wetted: Wetted) -> Panels:
    """A mesh's own faces. Reading made each quadrilateral two triangles, the one after the other."""
    shell = wetted.shell
    shared = (shell.corners[:-1, :, None] == shell.corners[1:, None]).all(axis=3).sum(axis=(1, 2))
    halves = np.append((shared == 2) & (dot(shell.normals[:-1], shell.normals[1:]) > np.cos(_MOST_TWIST)), False)
    cells, first = [], 0
    while first < len(shell):
        cells.append(shell.rows[first : first + 1 + halves[first]])
        first += len(cells[-1])
    return _flat(cells)


def _flat(cells: list[Array]) -> Panels:
    corners = np.empty((len(cells), CORNERS, 3))
    areas = np.array([outline(cell, own) for cell, own in zip(cells, corners)])
    return Panels.of(corners[areas > 1e-4 * areas.mean()])
