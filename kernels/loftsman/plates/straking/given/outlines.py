"""The welds between plates of which only the outlines are known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_index, distances_along, dot, length, runs, subdivide, unit
from loftsman.geometry.surfaces.skin import UNMARKED
from loftsman.geometry.topology import side_ends
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pieces.cuts import as_weld
from loftsman.plates.straking.rules import Rules

# An outline that turns sideways by more than this at one vertex goes from one weld to another there.
_CORNER = np.radians(4)
# Two edges that are within this share of the least width are one weld.
_TOGETHER = 1 / 40
# In metres. An edge that keeps this well to one x is a transverse butt.
_AT_ONE_X = 5e-4


def welds_between(outlines: Sequence[Array], locator: Locator, rules: Rules) -> list[Weld]:
    """Each once, and none along a knuckle or an edge of the shell."""
    skin, near = locator.skin, _TOGETHER * rules.least_width
    bounding = (skin.twins < 0) | (skin.marks.ravel() != UNMARKED)
    starts, ends = (skin.vertices[each[bounding]] for each in side_ends(skin.triangles))
    # A facet's side is a chord of the edge, and a plate's edge is on the edge itself.
    slack = near + 4 * locator.close
    shell_edges = KDTree(np.vstack([_closely(np.array(pair), near)[0] for pair in zip(starts, ends)]))
    edges = [edge for outline in outlines for edge in _edges(locator.dropped(outline), locator)]
    edges = [edge for edge in edges if np.quantile(shell_edges.query(_closely(edge, near)[0])[0], 0.9) > slack]
    # The longest stands for any that run along it.
    edges.sort(key=lambda edge: -distances_along(edge)[-1])
    if not edges:
        return []
    probes, places = zip(*(_closely(edge, near) for edge in edges))
    owners = np.repeat(np.arange(len(edges)), [len(points) for points in probes])
    pairs = KDTree(np.vstack(probes)).query_pairs(near, output_type="ndarray")
    repeated = np.zeros(len(owners), dtype=bool)
    repeated[pairs[owners[pairs[:, 0]] < owners[pairs[:, 1]], 1]] = True
    welds = []
    for index, (edge, indices) in enumerate(zip(edges, places)):
        for start, stop in runs(~repeated[owners == index]):
            # It takes back the probes that only met another weld at its end.
            first, last = indices[max(start - 3, 0)], indices[min(stop + 2, len(indices) - 1)]
            whole = np.arange(np.floor(first) + 1, np.ceil(last))
            welds.append(replace(as_weld(at_index(edge, np.concatenate([[first], whole, [last]]))), fixed=True))
    return welds


def _closely(line: Array, spacing: float) -> tuple[Array, Array]:
    """Points of a polyline that are no farther apart than this, and their fractional indices."""
    indices = subdivide(np.arange(len(line), dtype=float), np.ceil(length(np.diff(line, axis=0)) / spacing).clip(1))
    return at_index(line, indices), indices


def _edges(outline: Array, locator: Locator) -> Iterator[Array]:
    """A closed outline's parts between its corners."""
    steps = unit(np.diff(outline, axis=0))
    before = np.roll(steps, 1, axis=0)
    turns = np.arctan2(dot(np.cross(before, steps), locator.normals(outline[:-1])), dot(before, steps))
    corners = np.flatnonzero((np.abs(turns) > _CORNER) | (dot(before, steps) < np.cos(5 * _CORNER))).tolist() or [0]
    twice = np.vstack([outline[:-1], outline])
    for start, stop in zip(corners, [*corners[1:], corners[0] + len(steps)]):
        edge = twice[start : stop + 1].copy()
        x = np.median(edge[:, 0])
        if np.quantile(np.abs(edge[:, 0] - x), 0.9) < _AT_ONE_X:
            edge[:, 0] = x
        yield edge
