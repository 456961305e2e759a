"""The shapes that the optimiser may choose from: their variables, and the linear limits that keep them fair."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, subdivide
from loftsman.bulb.fields import Curves, Deformation, Field
from loftsman.bulb.region import Region
from loftsman.bulb.settings import BulbSettings
from loftsman.errors import InputError

# No bulb bends more sharply than a cosine hump of the full height and this share of the ship's length.
_HUMP = 0.25
# At the bow: the least and the most that a section may widen, the most at the waterline, and shares of the length.
_THINNEST, _THICKEST, _AT_WATERLINE = -0.3, 1.0, 0.15
_NOSE, _LONGER, _CLOSEST_KNOTS = 0.12, 0.025, 0.08
# Of the draught.
_HIGHER = 0.12
# In metres: outside any ship.
_OUTBOARD = 1e3


@dataclass(frozen=True, eq=False)
class Start:
    """A first guess, and limits of its own: `rows` times the variables may not be negative."""

    values: Array
    rows: Array


@dataclass(frozen=True, eq=False)
class Shapes:
    """Each variable is between `lower` and `upper`, and `rows` times the variables is at most `most`."""

    deformation: Deformation
    lower: Array
    upper: Array
    rows: Array
    most: Array
    starts: list[Start]


def side_shapes(region: Region, given: BulbSettings) -> Shapes:
    """One hump, which only adds. For a constant displacement, the fore and aft body are also made finer."""
    if not given.max_beam_increase:
        raise InputError("a side bulb needs more beam", "Give --max-beam-increase such as 0.1, or --region bow")
    levels = int(np.clip(round(np.sqrt(given.variables / 2.7)), 2, 6))
    along = Curves(region.aft, region.fore, max(given.variables // levels, 3))
    ends = (True, given.top == "waterline")
    hump = Field(
        1, given.max_beam_increase, along, Curves(region.bottom, region.waterline, levels, ends), _spared(region, given)
    )
    fields = [hump]
    if given.mode != "retrofit":
        fields.append(Field(1, -hump.size, Curves(*region.limits, 2), Curves(region.bottom, region.waterline, 1, ends)))
    deformation = Deformation(tuple(fields))
    others = len(deformation) - len(hump)

    bends = np.kron(along.at(along.knots, 2), np.eye(levels))
    bends /= 2 * np.pi**2 / min(_HUMP * region.length, 0.6 * (region.fore - region.aft)) ** 2
    # Upward it arches, and if it runs to the deck it does not come back in.
    arch = np.vstack([np.diff(np.eye(levels), 2, axis=0), -np.diff(np.eye(levels), axis=0)[-1:] * (not ends[1])])
    upward = np.kron(np.eye(along.count), arch[arch.any(axis=1)])
    fair = _padded(np.vstack([bends, -bends, upward]), others)
    wider, room = _beam_limits(deformation, region, given)
    most = np.concatenate([np.ones(2 * len(bends)), np.zeros(len(upward)), room])

    starts, reach = [], max(round(along.count / (2 * given.starts)), 1)
    for crest in ((np.arange(given.starts) + 0.5) / given.starts * along.count).astype(int):
        guess = 0.7 * np.exp(-(((np.arange(along.count) - crest) / (0.2 * along.count)) ** 2))
        rows = np.kron(_one_hump(along.count, crest, reach), np.eye(levels))
        starts.append(Start(np.pad(guess.repeat(levels), (0, others)), _padded(rows, others)))
    upper = np.append(np.full(len(hump), 4.0), np.full(others, 1.5))
    return Shapes(deformation, 0 * upper, upper, np.vstack([fair, wider]), most, starts)


def bow_shapes(region: Region, given: BulbSettings) -> Shapes:
    """A lattice that widens the forebody's sections, and draws its nose forward and up under water."""
    retrofit, levels, depth = given.mode == "retrofit", 3 + (given.variables > 20), region.waterline - region.bottom
    count = int(
        np.clip(given.variables // levels - 1, 2, (region.fore - region.aft) / (_CLOSEST_KNOTS * region.length))
    )
    along = Curves(region.aft, region.fore, max(count, 2), (True, False))
    wide = Field(
        1,
        0.25,
        along,
        Curves(region.bottom, region.waterline, levels, (False, given.top == "waterline")),
        _spared(region, given),
    )
    # Drawn forward, the back of a dome would be cut away.
    root = max(region.fore - _NOSE * region.length, region.nose if retrofit else region.aft)
    nose, fields = Curves(root, region.fore, 1, (True, False)), [wide]
    if (longer := min(_LONGER * region.length, (region.fore - root) / 3)) > 1e-3 * region.length:
        fields.append(Field(0, longer, nose, Curves(region.bottom, region.waterline, 2, (False, True))))
    if not retrofit:
        fields.append(Field(2, _HIGHER * depth, nose, Curves(region.bottom, region.waterline, 1)))
    deformation = Deformation(tuple(fields))
    others = len(deformation) - len(wide)

    # The bend is that of the waterlines, so where the hull is thin its breadth may change faster.
    bends = np.kron(along.at(along.knots, 2) * region.half_breadth(along.knots)[:, None], np.eye(levels)) * wide.size
    bends /= 0.1 * region.breadths[1].max() * 2 * np.pi**2 / (_HUMP * region.length) ** 2
    upward = np.kron(np.eye(along.count), np.diff(np.eye(levels), 2, axis=0))
    fair = _padded(np.vstack([bends, -bends, upward, -upward]), others)
    wider, room = _beam_limits(deformation, region, given)

    # The widest change is for the nose alone: farther aft, it would be a second bulb.
    thickest = _AT_WATERLINE + (_THICKEST - _AT_WATERLINE) * np.linspace(0, 1, along.count)[:, None] ** 2
    upper = np.tile(thickest, levels)
    upper[:, -1] = upper[:, -1] if given.top == "waterline" else _AT_WATERLINE
    upper = np.append(upper / wide.size, np.ones(others))
    lower = np.maximum(-upper, _THINNEST / wide.size) * (not retrofit)
    lower[len(wide) :] /= 2
    random = np.random.default_rng(0)
    guesses = [0 * upper, upper / 2, *(random.uniform(lower, upper) / 2 for _ in range(given.starts))]
    starts = [Start(guess, np.empty((0, len(upper)))) for guess in guesses[: given.starts]]
    return Shapes(deformation, lower, upper, np.vstack([fair, wider]), np.append(np.ones(len(fair)), room), starts)


def widening(deformation: Deformation, parts: int) -> tuple[Array, Array]:
    """The x of points on a grid with so many `parts` between knots, and the rates of the share that they widen by."""
    fields = [field for field in deformation.fields if field.axis == 1]
    x, z = subdivide(fields[0].along.knots, parts), subdivide(fields[0].up.knots, parts)
    points = np.stack(np.meshgrid(x, _OUTBOARD, z, indexing="ij"), axis=-1).reshape(-1, 3)
    return points[:, 0], deformation.rates(points, 1) / _OUTBOARD


def _beam_limits(deformation: Deformation, region: Region, given: BulbSettings) -> tuple[Array, Array]:
    x, rates = widening(deformation, 3 if len(deformation) < 60 else 1)
    moves, size = rates.any(axis=1), deformation.fields[0].size
    return rates[moves] / size, region.room(x[moves], given.max_beam_increase) / size


def _spared(region: Region, given: BulbSettings) -> tuple[float, float] | None:
    beam = region.breadths[1].max()
    if given.mode != "retrofit" or not 0 < region.inboard < 0.9 * beam:
        return None
    return region.inboard, region.inboard + 0.6 * (beam - region.inboard)


def _one_hump(count: int, crest: int, reach: int) -> Array:
    """The controls rise, arch within `reach` of the crest, and fall. A B-spline has no more humps than they."""
    rises, arches = np.diff(np.eye(count), axis=0), -np.diff(np.eye(count), 2, axis=0)
    first, last = max(crest - reach, 0), min(crest + reach, count - 1)
    return np.vstack([rises[:first], arches[first : last - 1], -rises[last:]])


def _padded(rows: Array, others: int) -> Array:
    return np.pad(rows, ((0, 0), (0, others)))
