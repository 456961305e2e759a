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
# So does one that turns by more than this in any direction.
_CORNER_IN_SPACE = 5 * _CORNER
# Two edges that are within this share of the least width are one weld.
_TOGETHER = 1 / 40
# In metres. An edge that keeps this well to one x is a transverse butt.
_AT_ONE_X = 5e-4
# An edge is at one x, or is on an edge of the shell, if this share of its points are.
_NEARLY_ALL = 0.9


def welds_between(outlines: Sequence[Array], locator: Locator, rules: Rules) -> list[Weld]:
    """The welds on which these closed outlines lie, each once. None is along a knuckle or an edge of the shell."""
    near = _TOGETHER * rules.least_width
    edges = _welded_edges(outlines, locator, near)
    if not edges:
        return []
    # The longest stands for any that run along it.
    edges.sort(key=lambda edge: -distances_along(edge)[-1])
    probes, places = zip(*(_probes_along(edge, near) for edge in edges))
    owners = np.repeat(np.arange(len(edges)), [len(points) for points in probes])
    pairs = KDTree(np.vstack(probes)).query_pairs(near, output_type="ndarray")
    repeated = np.zeros(len(owners), dtype=bool)
    repeated[pairs[owners[pairs[:, 0]] < owners[pairs[:, 1]], 1]] = True
    welds = []
    for index, (edge, indices) in enumerate(zip(edges, places)):
        for start, stop in runs(~repeated[owners == index]):
            # It takes back the probes that only met another weld at its end.
            first = indices[max(start - 3, 0)]
            last = indices[min(stop + 2, len(indices) - 1)]
            vertices_between = np.arange(np.floor(first) + 1, np.ceil(last))
            line = at_index(edge, np.concatenate([[first], vertices_between, [last]]))
            welds.append(replace(as_weld(line), fixed=True))
    return welds


def _welded_edges(outlines: Sequence[Array], locator: Locator, near: float) -> list[Array]:
    """The plates' edges, without those on a knuckle or an edge of the shell."""
    skin = locator.skin
    bounding = (skin.twins < 0) | (skin.marks.ravel() != UNMARKED)
    starts, ends = (skin.vertices[tips[bounding]] for tips in side_ends(skin.triangles))
    shell_edges = KDTree(np.vstack([_probes_along(np.array(pair), near)[0] for pair in zip(starts, ends)]))
    # A facet's side is a chord of the edge, and a plate's edge is on the edge itself.
    slack = near + 4 * locator.tolerance
    edges = []
    for outline in outlines:
        for edge in _edges(locator.project(outline), locator):
            gaps = shell_edges.query(_probes_along(edge, near)[0])[0]
            if np.quantile(gaps, _NEARLY_ALL) > slack:
                edges.append(edge)
    return edges


def _probes_along(line: Array, spacing: float) -> tuple[Array, Array]:
    """Points of a polyline that are no farther apart than this, and their fractional indices."""
    indices = subdivide(np.arange(len(line), dtype=float), np.ceil(length(np.diff(line, axis=0)) / spacing).clip(1))
    return at_index(line, indices), indices


def _edges(outline: Array, locator: Locator) -> Iterator[Array]:
    """A closed outline's parts between its corners."""
    steps = unit(np.diff(outline, axis=0))
    before = np.roll(steps, 1, axis=0)
    turns = np.arctan2(dot(np.cross(before, steps), locator.normals(outline[:-1])), dot(before, steps))
    is_corner = (np.abs(turns) > _CORNER) | (dot(before, steps) < np.cos(_CORNER_IN_SPACE))
    corners = np.flatnonzero(is_corner).tolist() or [0]
    # Twice round, as the last edge goes on past the outline's first point.
    twice = np.vstack([outline[:-1], outline])
    for start, stop in zip(corners, [*corners[1:], corners[0] + len(steps)]):
        edge = twice[start : stop + 1].copy()
        x = np.median(edge[:, 0])
        if np.quantile(np.abs(edge[:, 0] - x), _NEARLY_ALL) < _AT_ONE_X:
            edge[:, 0] = x
        yield edge
