"""The ways that a part may be turned, each as the stretch of x that it covers in every row of the sheet.

A part is grown by half the gap, so grown parts may touch. Rows are coarse, but along them x is in whole micrometres,
so comparisons are exact and the same on every machine.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from loftsman._arrays import Array, length
from loftsman.plates.arcs import area, sample_contour
from loftsman.plates.nesting.results import turn_points
from loftsman.plates.nesting.rows import MICROMETRE, extents, hollows
from loftsman.plates.nesting.settings import NestingSettings

# The rows across a sheet. The number has many divisors, so that equal strips that just fill the width still do.
ROWS = 360
# How far a part may be from the rolling direction and still be along it.
TILT = np.radians(5)
# In metres: how far chords may be from a true arc, and a guard against rounding.
_SAG, _ROUNDING = 2e-5, 1e-9
# So many of a part's longest edges are each tried along a side of the sheet.
_EDGES = 3
# To find those edges, its convex hull is straightened to within its width over this.
_STRAIGHTENING = 30
# A turn that moves one end by no more than so many rows makes no new pose, and a hollow no deeper makes no new band.
_FEW_ROWS = 3
# If no edge gives a fit, all tilts are tried at this step, in so many batches.
_SWEEP, _SWEEP_BATCHES = np.radians(0.02), 20


@dataclass(frozen=True, eq=False)
class Pose:
    """A grown part at one rotation, measured from `corner`, the lower left of its box.

    Attributes:
        lefts, rights: (bands, rows) the least and the greatest x, in micrometres. It is cut into bands at its hollows,
            so that each crosses a row only once.
        length, waist: The length of its box, and how much of its middle row it covers, in micrometres.
        centre: Its centroid, in metres.
    """

    rotation: float
    corner: Array
    lefts: Array
    rights: Array
    length: int
    waist: int
    centre: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Piece:
    """A part to place: its index among the parts, its poses, and its area and its box's as shares of a sheet."""

    index: int
    poses: tuple[Pose, ...]
    share: float
    bulk: float


class Table:
    """The room on a sheet for grown parts, which also finds each part's poses.

    Attributes:
        origin: The x and the y of the room's corner on the sheet, in metres.
        size, area, row: The room's length and width, its area, and the width of a row, in metres.
        length: Its length in whole micrometres.
    """

    def __init__(self, settings: NestingSettings) -> None:
        self.settings = settings
        self.origin = settings.margin - settings.gap / 2
        self.size = np.array(settings.stock) - 2 * self.origin
        self.length = int((self.size[0] + _ROUNDING) / MICROMETRE)
        self.row = float(self.size[1] / ROWS)
        self.area = float(self.size.prod())
        self._known: dict[bytes, tuple[Pose, ...]] = {}

    def piece(self, index: int, outline: Array) -> Piece | None:
        """The part with this index and outline as a piece, or None if it cannot fit."""
        key = outline.tobytes()
        poses = self._known[key] = self._known.get(key) or self._poses(outline)
        if not poses:
            return None
        bulk = min(pose.length * pose.lefts.shape[1] for pose in poses) / (self.length * ROWS)
        return Piece(index, poses, max(round(area(outline) / self.area, 9), 1e-9), bulk)

    def _poses(self, outline: Array) -> tuple[Pose, ...]:
        """The different poses in which a contour fits."""
        reach = self.settings.gap / 2 + (_SAG if outline[:, 2].any() else 0)
        shape = shapely.polygons(sample_contour(outline, _SAG))
        hull = shapely.get_coordinates(shape.convex_hull)
        grown = shapely.get_coordinates(shape.buffer(reach, join_style="mitre", mitre_limit=1.5).exterior)
        poses: dict[bytes, Pose] = {}
        for rotation in self._rotations(hull, self.size - 2 * reach + _ROUNDING):
            points = turn_points(hull, rotation)
            pose = self._pose(
                turn_points(grown, rotation), rotation, points.min(axis=0) - reach, points.max(axis=0) + reach
            )
            poses.setdefault(pose.lefts.tobytes() + pose.rights.tobytes(), pose)
        return tuple(poses.values())

    def _rotations(self, hull: Array, room: Array) -> list[float]:
        """The rotations to try, in radians, for a convex hull that must fit a rectangle of size `room`.

        They leave it as it is, or put one of its longest edges along a side of the sheet, with their half or quarter
        turns. If none of those fits, they come from the first other tilt that does.
        """
        step = np.pi if self.settings.rolling == "along" else np.pi / 2
        limit = TILT if self.settings.rolling == "along" else step / 2

        def fitting(tilts: Array) -> Array:
            """(tilts, turns) rotations, with NaN where they are not allowed or do not fit."""
            # The range ends short of a full turn.
            rotations = tilts[np.abs(tilts) <= limit, None] + np.arange(0, 6, step)
            points = np.exp(1j * rotations)[..., None] * (hull @ [1, 1j])
            fits = (np.ptp(points.real, axis=-1) <= room[0]) & (np.ptp(points.imag, axis=-1) <= room[1])
            return np.where(fits, rotations, np.nan)

        def squaring_tilts(ring: Array) -> Array:
            """The least turn that makes each edge square to the sheet, for the longest edge first."""
            edges = np.diff(ring, axis=0)
            edges = edges[np.argsort(-length(edges).round(6), kind="stable")]
            return (step / 2 - np.arctan2(edges[:, 1], edges[:, 0])) % step - step / 2

        sides = shapely.get_coordinates(shapely.polygons(hull).simplify(np.ptp(hull, axis=0).min() / _STRAIGHTENING))
        slight = min(_FEW_ROWS * self.row / np.ptp(hull, axis=0).max(), TILT)
        found: list[float] = []
        for rotation in fitting(np.append(0.0, squaring_tilts(sides)[:_EDGES])).ravel().tolist():
            if not np.isnan(rotation) and all(abs(rotation - other) > slight for other in found):
                found.append(rotation)
        if found:
            return found
        sweep = np.array_split(np.arange(-limit, limit, _SWEEP), _SWEEP_BATCHES)
        for tilts in [squaring_tilts(hull), *sweep]:
            rotations = fitting(tilts)
            rotations = rotations[~np.isnan(rotations).all(axis=1)]
            if len(rotations):
                return [rotation for rotation in rotations[0].tolist() if not np.isnan(rotation)]
        return []

    def _pose(self, ring: Array, rotation: float, low: Array, high: Array) -> Pose:
        """The pose of a grown and turned ring.

        The box from `low` to `high` is that of the truly grown part, which the mitres of `ring` overshoot.
        """
        ring = ring - low
        long, tall = high - low
        shape = shapely.polygons(ring)
        rows = int(np.clip(np.ceil((tall - 2 * _ROUNDING) / self.row), 1, ROWS))
        cuts = [0, *hollows(ring, shape, _FEW_ROWS * self.row, long), long]
        bands = shapely.intersection(shape, shapely.box(cuts[:-1], 0, cuts[1:], tall))
        lefts, rights = np.stack([extents(band, self.row, rows) for band in bands], axis=1)
        ((x, y),) = shapely.get_coordinates(shape.centroid).round(6).tolist()
        waist = int(np.maximum(rights[:, rows // 2] - lefts[:, rows // 2] - 2, 0).sum())
        box_length = min(int(rights.max()), self.length)
        return Pose(rotation, corner=low, lefts=lefts, rights=rights, length=box_length, waist=waist, centre=(x, y))
