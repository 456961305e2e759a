"""A flat plate's outline with each edge moved out or in by its own allowance."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely

from loftsman._arrays import Array, at_distances, distances_along, length, unit
from loftsman.errors import LoftsmanError
from loftsman.plates.flat_plate import FlatPlate, simplify_line
from loftsman.plates.plate import EDGES

# A corner is carried on to its point if that is within so many allowances, and is otherwise cut off square.
_MITRE = 4


def with_allowances(flat: FlatPlate, allowances: Mapping[str, float]) -> Array:
    """(n, 2) anticlockwise, for a port plate."""
    if not any(allowances.values()):
        return flat.outline
    edges = [(simplify_line(flat.flat[edge]), allowances.get(name, 0.0)) for name, edge in EDGES.items()]
    edges = [(line, allowance) for line, allowance in edges if np.ptp(line, axis=0).any()]
    lines = [_offset(*edge) for edge in edges]
    for before, after in zip(range(-1, len(lines)), range(len(lines))):
        reach = _MITRE * max(abs(edges[before][1]), abs(edges[after][1]))
        if reach:
            lines[before], lines[after] = _met(lines[before], lines[after], edges[after][0][0], reach)
    # A sharp tip that is cut back turns inside out, and that loop is dropped.
    parts = shapely.get_parts(shapely.buffer(shapely.polygons(np.vstack(lines)), 0))
    net = shapely.polygons(flat.outline)
    inward = max(-min(allowances.values()), 0)
    if not len(parts) or not (cut := max(parts, key=shapely.area)).buffer(1e-4).contains(net.buffer(-inward)):
        raise LoftsmanError("its allowances leave no sound outline", "Check the root gap", f"plate {flat.plate.name}")
    ring = shapely.get_coordinates(cut.exterior)[:-1]
    return ring if cut.exterior.is_ccw else ring[::-1]


def _offset(line: Array, allowance: float) -> Array:
    """To the right, which is outwards."""
    if not allowance:
        return line
    moved = shapely.offset_curve(shapely.linestrings(line), -allowance, join_style="mitre", mitre_limit=_MITRE)
    points = shapely.get_coordinates(shapely.line_merge(moved, directed=True))
    return points if len(points) > 1 else line


def _met(first: Array, second: Array, corner: Array, reach: float) -> tuple[Array, Array]:
    """Two edges carried on, or cut back, to where they cross nearest to their old corner."""
    first = np.vstack([first, first[-1] + reach * unit(first[-1] - first[-2])])
    second = np.vstack([second[0] + reach * unit(second[0] - second[1]), second])
    traces = shapely.linestrings(first), shapely.linestrings(second)
    crossings = shapely.get_coordinates(shapely.intersection(*traces))
    if len(crossings):
        point = shapely.points(crossings[length(crossings - corner).argmin()])
        end, start = (shapely.line_locate_point(trace, point) for trace in traces)
        along = distances_along(first), distances_along(second)
        # Not their crossing at the plate's other end.
        if end > along[0][-1] / 2 - reach and start < along[1][-1] / 2 + reach:
            meeting = at_distances(first, np.array([end]))
            if end > 1e-9 and start < along[1][-1] - 1e-9:
                return np.vstack([first[along[0] < end - 1e-9], meeting]), np.vstack(
                    [meeting, second[along[1] > start + 1e-9]]
                )
    return first[:-1], second[1:]
