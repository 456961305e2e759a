"""The hull's panels."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, subdivide
from loftsman.resistance.meshing.panelling import cut_into_cells, outline
from loftsman.resistance.meshing.panels import CORNERS, Panels
from loftsman.resistance.meshing.wetted import Wetted

# Two triangles that fold by more than this angle are not one quadrilateral.
_MOST_TWIST = np.radians(40)
# In steps: a column that is nearer than this to an end of the hull would cut off a sliver.
_THINNEST_SLICE = 0.3
# A slice is at most so many times the side of an average panel.
_LONGEST_SLICE = 3
# Within this share of the length from an end, where the pressure changes fastest, the slices are halved.
_END_ZONE = 0.04
# The panels' width is adjusted at most so many times, or until their number is within this share of that wanted.
_MOST_TRIES = 5
_COUNT_TOLERANCE = 0.02
# A panel with less than this share of the mean area is dropped.
_SPECK = 1e-4


def cut_panels(wetted: Wetted, columns: Array, count: int) -> Panels:
    """About `count` panels, in slices that match the free surface's columns and are thinner towards the ends."""
    stations = _stations(wetted, columns, count)
    bow, stern = wetted.ends
    # A first guess. Panels are 1 to 2 times as wide as this, by their depth.
    width = wetted.area / 2 / count * len(stations) / (stern - bow) / 1.5
    tries = []
    for _ in range(_MOST_TRIES):
        # In radians. A finer mesh also follows the curvature more closely.
        most_turn = float(np.clip(20 * width / np.sqrt(wetted.area), 0.05, 0.7))
        cells = cut_into_cells(wetted.shell.rows, stations, width, wetted.depth, most_turn)
        tries.append(cells)
        if abs(len(cells) / count - 1) < _COUNT_TOLERANCE:
            break
        width *= (len(cells) / count) ** 0.8
    return _flat_panels(min(tries, key=lambda cells: abs(len(cells) - count)))


def _stations(wetted: Wetted, columns: Array, count: int) -> Array:
    """The x at which the hull is sliced, from bow to stern."""
    bow, stern = wetted.ends
    margin = _THINNEST_SLICE * np.diff(columns).min()
    beside_hull = columns[(columns > bow + margin) & (columns < stern - margin)]
    stations = np.concatenate([[bow], beside_hull, [stern]])

    panel_side = np.sqrt(wetted.area / 2 / count)
    from_end = np.minimum(stations[:-1] - bow, stern - stations[1:]) / (stern - bow)
    parts = np.ceil(np.diff(stations) / (_LONGEST_SLICE * panel_side)) * np.where(from_end < _END_ZONE, 2, 1)
    return subdivide(stations, parts)


def kept_panels(wetted: Wetted) -> Panels:
    """A mesh's own faces. Reading made each quadrilateral two triangles, the one after the other."""
    shell = wetted.shell
    shared_corners = (shell.corners[:-1, :, None] == shell.corners[1:, None]).all(axis=3).sum(axis=(1, 2))
    nearly_flat = dot(shell.normals[:-1], shell.normals[1:]) > np.cos(_MOST_TWIST)
    pairs_with_next = np.append((shared_corners == 2) & nearly_flat, False)
    cells = []
    first = 0
    while first < len(shell):
        triangles = 2 if pairs_with_next[first] else 1
        cells.append(shell.rows[first : first + triangles])
        first += triangles
    return _flat_panels(cells)


def _flat_panels(cells: list[Array]) -> Panels:
    corners = np.empty((len(cells), CORNERS, 3))
    areas = np.array([outline(cell, panel_corners) for cell, panel_corners in zip(cells, corners)])
    return Panels.of(corners[areas > _SPECK * areas.mean()])
