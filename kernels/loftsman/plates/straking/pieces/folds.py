"""Carrying a plate across the centreline: round the fold of a V keel, or over a narrow flat of keel."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, dot, length, runs, unit
from loftsman.geometry.surfaces.skin import along_sides
from loftsman.plates.sampling.chart import Chart
from loftsman.plates.sampling.refinement import TURN_A_COLUMN
from loftsman.plates.straking.rules import Rules

MIRROR = np.array([1.0, -1.0, 1.0])
# An edge that runs along the centreline has under this share of y in its direction.
_ALONG_CENTRELINE = 0.25
# A fold of under this angle on each side needs no rounding.
_UNFOLDED = np.radians(0.9)
# The half angles of the sharpest V, and of the sharpest knuckle beside a flat, that move the shell by under one
# thickness when they are rounded to the least radius.
_SHARPEST_V, _SHARPEST_KNUCKLE = np.radians(32), np.radians(70)
# In metres. An edge that is nearer than this to the centreplane has no flat of keel to cross.
_NO_FLAT = 1e-4
# The turn between two columns of a fold, on the coarse grid that is used while planning.
_COARSE_TURN = np.radians(10)
# An edge on the centreline is drawn with so many points.
_EDGE_POINTS = 65
# A side that is under one part in so many of a bar's width is a speck, and has no direction of its own.
_SPECKS_A_BAR = 10
# A stretch on the centreline is ignored if it is under one part in so many of the least width.
_RUNS_A_WIDTH = 3


def fold_angles(normals: Array) -> Array:
    """Half the angle between the two sides, at points on the centreline."""
    return np.arcsin(np.abs(normals[..., 1]).clip(0, 1))


def can_be_folded(half_breadths: Array, normals: Array, rules: Rules) -> Array:
    """Whether a plate can be bent round each of these points of its edge, and so on to the other side."""
    angles = fold_angles(normals)
    room = half_breadths >= rules.fold_radius * np.tan(angles / 2)
    return (angles < _SHARPEST_V) | (room & (angles < _SHARPEST_KNUCKLE))


def centreline_run(chart: Chart, rules: Rules) -> tuple[float, float] | None:
    """How far round a piece's outline its edge on the centreline begins and ends. None unless it has just one."""
    points = chart.ring_points
    steps = np.diff(points, axis=0)
    near = np.maximum(points[:-1, 1], points[1:, 1]) < rules.bar_width
    speck = length(steps) < rules.bar_width / _SPECKS_A_BAR
    along = (np.abs(unit(steps)[:, 1]) < _ALONG_CENTRELINE) | speck
    central = near & along & (chart.piece.marks.ravel()[chart.sides] < 0)
    if central.all() or not central.any():
        return None
    # Start at a side that is off the centreline, so that no stretch is parted by the outline's own start.
    first = int(central.argmin())
    distances = np.append(chart.distances[:-1], chart.distances + chart.perimeter)[first:]
    stretches = [distances[[start, stop]] for start, stop in runs(np.roll(central, -first))]
    stretches = [run for run in stretches if np.ptp(run) > rules.least_width / _RUNS_A_WIDTH]
    if not stretches or any(later[0] - run[1] > rules.least_width for run, later in zip(stretches, stretches[1:])):
        return None
    return float(stretches[0][0]), float(stretches[-1][1])


def edge_points(chart: Chart, run: tuple[float, float]) -> Array:
    """(n, 3) points of the outline, between two distances round it."""
    distances = np.linspace(*run, _EDGE_POINTS) % chart.perimeter
    return at_index(chart.ring_points, np.interp(distances, chart.distances, np.arange(len(chart.ring))))


def folded_share(chart: Chart, run: tuple[float, float], rules: Rules) -> float:
    """The share of an edge on the centreline round which a plate can be bent."""
    index, shares = chart.sides_at(np.linspace(*run, 41)[1:-1])
    places = along_sides(chart.sides[index], shares.clip(0, 1))
    return float(can_be_folded(chart.piece.points(*places)[:, 1], chart.piece.normals(*places), rules).mean())


def is_folded(points: Array, normals: Array) -> bool:
    """Whether a half plate's first column needs rounding to meet its mirror image."""
    return bool(fold_angles(normals[:, 0]).max() > _UNFOLDED or np.abs(points[:, 0, 1]).max() > _NO_FLAT)


def across_centreline(points: Array, normals: Array, rules: Rules, coarse: bool = False) -> tuple[Array, Array]:
    """The grid of a whole plate, from starboard to port, given that of its port half from the centreline out."""
    if is_folded(points, normals):
        points, normals = _round_fold(points, normals, rules, _COARSE_TURN if coarse else TURN_A_COLUMN)
    points, normals = points.copy(), normals.copy()
    # Points that repeat the first of their row are on the centreline too.
    pointed = (points == points[:, :1]).all(axis=-1)
    points[pointed, 1] = 0
    normals[pointed] = unit(normals[pointed] * [1, 0, 1])
    return np.hstack([points[:, :0:-1] * MIRROR, points]), np.hstack([normals[:, :0:-1] * MIRROR, normals])


def _round_fold(points: Array, normals: Array, rules: Rules, turn_a_column: float) -> tuple[Array, Array]:
    """A half plate's grid, with columns added that round its fold.

    Each row begins with a parabola, a quadratic Bézier curve. It starts square to the centreplane, has its middle
    control point at a corner on the row, and joins the row at a tangent point one leg farther on.
    """
    girths = distances_along(points)
    widths = girths[:, -1]
    half_flats = np.maximum(points[:, 0, 1], 0)
    angles = np.maximum(fold_angles(normals[:, 0]), 1e-3)
    # The same leg whatever the angle, so that two plates agree at their butt.
    shortest, longest = rules.fold_radius * np.tan(np.array([_SHARPEST_V, _SHARPEST_KNUCKLE]) / 2)
    legs = np.minimum(half_flats.clip(shortest, longest), widths / 8)
    outward = np.maximum(unit(points[:, 1] - points[:, 0])[:, 1], 0.25)
    to_corner = (np.maximum(legs - half_flats, 0) / outward)[:, None]
    to_tangent = to_corner + legs[:, None]
    corners = _along_rows(points, normals, girths, to_corner)[0]
    # The row's own columns close up, to begin at the tangent point.
    rest_girths = to_tangent + girths * (1 - to_tangent / np.maximum(widths, 1e-300)[:, None])
    rest, rest_normals = _along_rows(points, normals, girths, rest_girths)
    starts = corners * [1, 0, 1]
    tangents = rest[:, :1]

    # The shares of the parabola at which it has turned by equal angles.
    count = max(int(np.ceil(angles.max() / turn_a_column)), 2)
    turned = angles[:, None] * np.arange(count) / count
    to_turn = angles[:, None] - turned
    inner = length(corners - starts) * np.sin(turned)
    outer = length(tangents - corners) * np.sin(to_turn)
    shares = (inner / np.maximum(inner + outer, 1e-300))[..., None]
    # A row that ends in a point beside a flat has only the flat to cross.
    across_flat = 1 - np.sqrt(1 - np.arange(count) / count)[:, None]
    shares = np.where((widths > 0)[:, None, None], shares, across_flat)

    bend = starts + shares * (2 - shares) * (corners - starts) + shares**2 * (tangents - corners)
    tangent_normals = rest_normals[:, :1]
    centre_normals = unit(tangent_normals * [1, 0, 1])
    bend_normals = unit(np.sin(to_turn)[..., None] * centre_normals + np.sin(turned)[..., None] * tangent_normals)
    return np.hstack([bend, rest]), np.hstack([bend_normals, rest_normals])


def _along_rows(points: Array, normals: Array, girths: Array, wanted: Array) -> tuple[Array, Array]:
    """Points and normals at these girths of each row, on the arcs for which its chords stand."""
    index = np.array(
        [
            np.interp(row_wanted, row_girths, np.arange(len(row_girths)))
            for row_wanted, row_girths in zip(wanted, girths)
        ]
    )
    lower = np.minimum(index.astype(int), points.shape[1] - 2)
    rows = np.arange(len(points))[:, None]
    shares = (index - lower)[..., None]
    steps, turns = (grid[rows, lower + 1] - grid[rows, lower] for grid in (points, normals))
    new_normals = unit(normals[rows, lower] + shares * turns)
    sags = dot(steps, turns)[..., None] * shares * (1 - shares) / 2
    return points[rows, lower] + shares * steps + sags * new_normals, new_normals
