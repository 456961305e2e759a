"""Roll lines, which lie along the rolls, and the radius at each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, dot, evenly_along, running_sum
from loftsman.plates.forming.fields import MIDDLE, SHARES, Fields, principal

# In metres. Any greater radius is given as this one.
STRAIGHT = 1000.0
# There is a line for each such turn of the plate, within these counts. One more is tried at each end of the turn.
_TURN_A_LINE = np.radians(15)
_FEWEST, _MOST = 3, 7
# Shares of the whole turn: where the outer lines are, and the limits within which the curvature is read.
_OUTER_LINES, _OUTER_PROBES = (0.002, 0.998), (0.04, 0.96)
# A line is kept if it is within this share of the path from the path's middle. Any other lies on the plate's edge.
_CLEAR_OF_EDGES = 0.48
# The shares of a line's length at which its radii are given.
_RADII_AT = np.array([0.03, 0.5, 0.97])
# A triangle keeps its direction of bend if it bends so many times more that way than the other, and if the cosine
# between that and the plate's main direction is over this.
_CLEAR_BEND, _NEAR_MAIN = 2, 0.7
# Two principal values are alike if they differ by under this share of the greater.
_ALIKE = 0.1
# A middle line of the plate is preferred to a diagonal, unless the diagonal turns this many times as far.
_MIDDLE_PREFERENCE = 1.6
_PATH_POINTS = 161
# The sharpest bend is sought outside this share of the plate's area, as slivers of the mesh seem sharper than they are.
_SPECK = 0.002


@dataclass(frozen=True, eq=False)
class RollLine:
    """A line to lay along the rolls.

    Its radii are those of the marked face, in metres, positive where that is hollow. 1000 stands for any greater one.

    Attributes:
        points: (2, 2) its ends on the flat plate, in metres.
        radii: (3,) the radius square to the line: near its first end, at its middle, and near its second end.
        radius_along: The radius along the line at its middle, which rolling does not give.
    """

    points: Array
    radii: Array
    radius_along: float


def roll_lines(fields: Fields) -> list[RollLine]:
    """Lines at even steps of the angle that the plate turns through.

    Where the plate runs out into a flat, the outer lines are where it does so.
    """
    if fields.flat.shape == "flat":
        return []
    greater, lesser, directions = principal(fields.curvature)
    main = _main_direction(fields)
    # Where the plate is as round one way as the other, it has no direction of its own.
    is_clear = (np.abs(greater) > _CLEAR_BEND * np.abs(lesser)) & (np.abs(directions @ main) > _NEAR_MAIN)
    directions = np.where(is_clear[:, None], directions, main)
    path, turned = _path_round_the_bend(fields, np.abs(greater)[:, None] * directions)
    if not turned[-1] > 0:
        return []
    points, probes = _places_on_path(path, turned)
    lines = []
    for point, probe, across in zip(points, probes, directions[fields.places(probes)[0]]):
        ends = fields.chord(point, across[::-1] * [1, -1])
        if ends is not None:
            # Each line runs to the right, or else upwards.
            ends = ends if (ends[1] - ends[0]) @ [1, 0.5] > 0 else ends[::-1]
            lines.append((ends, at_index(ends, _RADII_AT) + probe - point, across))
    if not lines:
        return []
    tensors = fields.curvature_at(np.vstack([samples for _, samples, _ in lines])).reshape(-1, 3, 2, 2)
    return [
        _roll_line(ends, across, curvatures, fields.flat.thickness)
        for (ends, _, across), curvatures in zip(lines, tensors)
    ]


def _places_on_path(path: Array, turned: Array) -> tuple[Array, Array]:
    """The points where roll lines cross a path, and for each a point at which to read the curvature.

    The two differ for an outer line, which may be where the curvature dies away.
    """
    count = int(np.clip(np.ceil(turned[-1] / _TURN_A_LINE), _FEWEST, _MOST)) + 2
    shares = np.linspace(*_OUTER_LINES, count)
    indices = np.arange(len(path))
    line_index = np.interp(shares * turned[-1], turned, indices)
    probe_index = np.interp(shares.clip(*_OUTER_PROBES) * turned[-1], turned, indices)
    on_plate = np.abs(line_index / (len(path) - 1) - 0.5) < _CLEAR_OF_EDGES
    return at_index(path, line_index[on_plate]), at_index(path, probe_index[on_plate])


def _roll_line(ends: Array, across: Array, curvatures: Array, thickness: float) -> RollLine:
    """A line with its radii, from the unit direction square to it and the (3, 2, 2) curvatures at `_RADII_AT`."""
    middle = curvatures[1]
    curvature_along = np.trace(middle) - across @ middle @ across
    return RollLine(ends, _radius(across @ curvatures @ across, thickness), float(_radius(curvature_along, thickness)))


def least_radius(fields: Fields) -> float:
    """The inside radius of the sharpest bend, in metres."""
    curvature = np.abs(principal(fields.curvature)[0])
    order = np.argsort(-curvature)
    sharpest = curvature[order[np.searchsorted(np.cumsum(fields.areas[order]), _SPECK * fields.areas.sum())]]
    return float(_radius(sharpest, fields.flat.thickness))


def _main_direction(fields: Fields) -> Array:
    """The unit direction in which the plate bends most.

    A saddle that bends alike both ways gives either of them. A plate that is round every way gives the one across it.
    """
    for tensors in (fields.curvature @ fields.curvature, fields.curvature):
        greater, lesser, direction = principal(np.tensordot(fields.areas, tensors, 1))
        if abs(greater - lesser) > _ALIKE * abs(greater):
            return direction
    return np.array([0.0, 1.0])


def _radius(curvature: Array, thickness: float) -> Array:
    """The marked face's radius, for a curvature of the neutral surface."""
    curved = np.abs(curvature) > 1 / STRAIGHT
    return np.where(curved, 1 / np.where(curved, curvature, 1) - thickness / 2, STRAIGHT)


def _path_round_the_bend(fields: Fields, bends: Array) -> tuple[Array, Array]:
    """The (n, 2) path over the flat plate that best crosses its bend, and the angle turned up to each point.

    It is one of the two middle lines or the two diagonals. `bends` has each triangle's curvature as a vector.
    """
    net = fields.net[0]
    along = distances_along(net[:, MIDDLE])
    rows = np.interp(SHARES * along[-1], along, np.arange(len(net)))
    square = at_index(net, rows)
    paths = [square[MIDDLE], net[:, MIDDLE], np.diagonal(square).T, np.diagonal(square[::-1]).T]
    fine = np.array([evenly_along(path, _PATH_POINTS) for path in paths])
    middles = (fine[:, 1:] + fine[:, :-1]) / 2
    triangles = fields.places(middles.reshape(-1, 2))[0].reshape(len(paths), -1)
    turned = running_sum(np.abs(dot(bends[triangles], np.diff(fine, axis=1))))
    merits = turned[:, -1] * [_MIDDLE_PREFERENCE, _MIDDLE_PREFERENCE, 1, 1]
    best = max(range(len(paths)), key=lambda index: merits[index])
    return fine[best], turned[best]
