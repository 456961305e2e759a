"""The geodesic method of plate development.

After "Automatic Method to Develop Plates, Suitable to the Production Processes", which follows Branco
and Guedes Soares, "Mapping of Shell Plates of Double Curvature Into Plane Surfaces". Every row of the
plate's grid serves as a frame, and flat points are complex numbers with the geodesic on the real axis.
"""

from __future__ import annotations

import cmath
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from loftsman._arrays import Array, distances_along, dot, last_true, length, running_sum

# The most that a frame's chord is swung to meet a seam, in radians. Only a seam that all but touches the geodesic,
# as at a pointed end, asks for more.
_GREATEST_SWING = 0.2
# In metres: points that count as one, a chord too short to swing, and a guard against division by zero.
_SAME_POINT, _SHORTEST_CHORD, _TINY = 1e-9, 1e-6, 1e-12
# The first geodesic is kept if it clears both seams by this share of each frame's width, less these metres.
_SEAM_MARGIN, _MARGIN_TOLERANCE = 0.1, 1e-4
# This share of the greatest width is added to each, so that a pointed end has a margin too.
_WIDTH_FLOOR = 1e-3
# The least and the greatest share of the middle frame's girth at which a geodesic may start.
_START_SHARES = (0.02, 0.98)
# In metres. A geodesic that is this little beyond a seam is still on the plate.
_ON_THE_SEAM = 1e-3


@dataclass(frozen=True, eq=False)
class Geodesic:
    """A geodesic from end to end of a plate, with the frames laid about it at their true angles.

    Attributes:
        frames: (rows, columns) flat points.
        columns: Where it crosses each row, as a fractional column; the nearer seam where it is outside.
        inside: Whether it is on the plate at each row.
        middle: The row that it starts from.
    """

    frames: Array
    columns: Array
    inside: Array
    middle: int

    def on(self, grid: Array) -> Array:
        """Values of any (rows, columns, ...) grid where the geodesic crosses each row."""
        rows = np.arange(len(grid))
        lower = np.minimum(self.columns.astype(int), grid.shape[1] - 2)
        share = (self.columns - lower).reshape(-1, *[1] * (grid.ndim - 2))
        return grid[rows, lower] + share * (grid[rows, lower + 1] - grid[rows, lower])


def trace(points: Array, middle: int) -> Geodesic:
    """The geodesic of a (rows, columns, 3) grid, through the row `middle`.

    It starts half way round that row and square to it. If it then comes near a seam, it is traced again from the place
    and in the direction that keep it farthest from both.
    """
    bays = _Bays(points)
    geodesic = bays.march(middle, 0.5, 0.0)
    lower, upper = geodesic.frames[:, 0], geodesic.frames[:, -1]
    widths = np.abs((upper - lower).imag)
    if (np.minimum(-lower.imag, upper.imag) >= _SEAM_MARGIN * widths - _MARGIN_TOLERANCE).all():
        return geodesic
    # The line y = offset + slope x with the greatest margin, as a share of each frame's width.
    ones = np.ones(len(widths))
    scale = widths + _WIDTH_FLOOR * widths.max()
    best = linprog(
        [0, 0, -1],
        np.vstack([np.column_stack([-ones, -lower.real, scale]), np.column_stack([ones, upper.real, scale])]),
        np.concatenate([-lower.imag, upper.imag]),
        bounds=(None, None),
    )
    if not best.success:
        return geodesic
    offset, slope, _ = best.x
    share = float(np.clip(0.5 + offset / widths[middle], *_START_SHARES))
    chord_headings = _headings(geodesic.frames[middle][None])[0]
    # The direction that is square to the middle frame at the new start.
    heading = np.interp(share * bays.girths[middle, -1], bays.middles[middle], chord_headings) - np.pi / 2
    return bays.march(middle, share, float(np.arctan(slope) - heading))


def lay_flat(points: Array, geodesic: Geodesic, allowances: Array | None = None) -> Array:
    """(rows, columns) flat points. Each seam point is found from its seam's length and its frame's chord.

    `allowances` are (3, bays) lengths added to the lower seam, the geodesic and the upper seam.
    """
    extra = np.zeros((3, len(points) - 1)) if allowances is None else allowances
    shifts = running_sum(extra[1])
    frames = geodesic.frames + (shifts - shifts[geodesic.middle])[:, None]
    pivots = geodesic.on(frames)
    arms = frames - pivots[:, None]
    swings = np.zeros(frames.shape)
    above = np.arange(frames.shape[1]) > geodesic.columns[:, None]
    for seam, side in ((0, ~above), (-1, above)):
        lengths = length(np.diff(points[:, seam], axis=0)) + extra[seam]
        at_seam = _swings(pivots, arms[:, seam], lengths, geodesic.middle)
        # Between the geodesic and the seam, the slip along the plate grows as the square of the girth.
        swings += side * at_seam[:, None] * np.abs(arms) / np.maximum(np.abs(arms[:, [seam]]), _TINY)
    return pivots[:, None] + arms * np.exp(1j * swings)


def _unfolded_bays(points: Array) -> tuple[Array, Array]:
    """Each bay's strip of triangles laid flat without strain: its aft frame, and its fore frame."""
    along, across = np.diff(points, axis=0), np.diff(points, axis=1)
    diagonals = points[1:, 1:] - points[:-1, :-1]

    def between(first: Array, second: Array) -> Array:
        return np.arctan2(length(np.cross(first, second)), dot(first, second))

    to_diagonal = between(along[:, :-1], diagonals)
    headings = running_sum(to_diagonal - between(diagonals, along[:, 1:]))
    aft_headings = headings[:, :-1] + to_diagonal + between(diagonals, across[:-1])
    aft_steps = length(across[:-1]) * np.exp(1j * aft_headings)
    aft = running_sum(aft_steps)
    return aft, aft + length(along) * np.exp(1j * headings)


class _Bays:
    """Every bay unfolded by itself, to be hinged to the next where the geodesic crosses their frame."""

    def __init__(self, points: Array) -> None:
        self._views = _unfolded_bays(points)
        self._headings = [_headings(view) for view in self._views]
        self.girths = distances_along(points)
        # A frame's direction is taken between the middles of its chords. One chord's own direction
        # would put all the curvature of a vertex on one side of the geodesic.
        chord_middles = (self.girths[:, :-1] + self.girths[:, 1:]) / 2
        self.middles = _fill_gaps(chord_middles, np.diff(self.girths) > _SAME_POINT)

    def march(self, middle: int, share: float, aim: float) -> Geodesic:
        """Trace a geodesic to both ends, leaving each frame at the angle at which it arrived.

        It starts at `share` of the girth of the row `middle`, and `aim` radians from square to that row.
        """
        girths, middles = self.girths, self.middles
        frames, crossings = np.zeros(girths.shape, complex), np.empty(len(girths))
        inside = np.ones(len(girths), dtype=bool)
        crossings[middle] = share * girths[middle, -1]
        for onward in (1, -1):
            near, far = self._views[::onward]
            leaving, arriving = self._headings[::onward]
            rows = np.arange(middle, len(girths) - 1 if onward > 0 else 0, onward)
            bays = np.minimum(rows, rows + onward)
            turns, shifts = np.empty((2, len(rows), 1), complex)
            # Where the geodesic crosses the present frame: the flat point, the frame's direction, and the girth.
            point, heading, crossing = 0j, np.pi / 2 - aim, crossings[middle]
            for step, (row, bay) in enumerate(zip(rows.tolist(), bays.tolist())):
                beyond = row + onward
                # Turn and shift the bay so that its near frame passes through that point in that direction.
                turned = heading - np.interp(crossing, middles[row], leaving[bay])
                turns[step] = turn = cmath.exp(1j * turned)
                shifts[step] = shift = point - turn * np.interp(crossing, girths[row], near[bay])
                arrived = shift + turn * far[bay]
                # The geodesic is the real axis, so it crosses the far frame where the height is zero.
                heights = np.maximum.accumulate(arrived.imag)
                crossings[beyond] = crossing = np.interp(0.0, heights, girths[beyond])
                inside[beyond] = heights[0] - _ON_THE_SEAM <= 0 <= heights[-1] + _ON_THE_SEAM
                point = complex(np.interp(crossing, girths[beyond], arrived))
                heading = turned + float(np.interp(crossing, middles[beyond], arriving[bay]))
            frames[rows] += shifts + turns * near[bays]
            frames[rows + onward] += shifts + turns * far[bays]
        # The mean of a frame as its two bays see it has the frame's own geodesic curvature.
        frames[1:-1] /= 2
        index = np.arange(girths.shape[1], dtype=float)
        columns = np.array([np.interp(crossing, row_girths, index) for crossing, row_girths in zip(crossings, girths)])
        return Geodesic(frames, columns, inside, middle)


def _headings(frames: Array) -> Array:
    """The angle of each chord of flat frames."""
    chords = np.diff(frames)
    return np.unwrap(_fill_gaps(np.angle(chords), np.abs(chords) > _SAME_POINT))


def _fill_gaps(values: Array, valid: Array) -> Array:
    """Each row's values, with those that are not valid replaced by the last that is, or else the first."""
    return np.take_along_axis(values, np.maximum(last_true(valid), valid.argmax(axis=1)[:, None]), axis=1)


def _swings(pivots: Array, arms: Array, lengths: Array, middle: int) -> Array:
    """The angle through which each frame's chord turns about the geodesic to give the seam its length."""
    swings = np.zeros(len(pivots))
    for onward in (1, -1):
        for row in range(middle + onward, len(pivots) if onward > 0 else -1, onward):
            last = row - onward
            towards = pivots[last] + arms[last] * np.exp(1j * swings[last]) - pivots[row]
            chord, seam = abs(arms[row]), lengths[min(row, last)]
            if chord < _SHORTEST_CHORD:
                continue
            # The law of cosines, in the triangle of the pivot and the seam's last and next points.
            cosine = (chord**2 + abs(towards) ** 2 - seam**2) / (2 * chord * abs(towards))
            opening = np.arccos(np.clip(cosine, -1, 1))
            # The two circles meet twice; the seam goes on ahead, as the unswung frame does.
            laid = np.angle(arms[row] / (pivots[last] + arms[last] - pivots[row]))
            swing = np.angle(towards / arms[row] * np.exp(1j * np.copysign(opening, laid)))
            swings[row] = np.clip(swing, -_GREATEST_SWING, _GREATEST_SWING)
    return swings
