"""The shapes that the optimiser may choose from: their variables, and the linear limits that keep them fair."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, subdivide
from loftsman.bulb.fields import Deformation, Field, Splines
from loftsman.bulb.region import Region
from loftsman.bulb.settings import BulbSettings
from loftsman.errors import InputError

# No bulb bends more sharply than a cosine hump of the full height that is this share of the ship's length.
_HUMP = 0.25
# In a short region, that hump is this share of the region.
_HUMP_IN_REGION = 0.6
# At the bow, the hump's height is this share of the half-beam.
_BOW_HUMP_HEIGHT = 0.1
# A side bulb has about so many times as many controls along the ship as upward.
_ALONG_PER_LEVEL = 2.7
# The bounds of a side bulb's controls, and of those that make the ends finer, in units of the beam's allowed increase.
_HIGHEST_CONTROL = 4.0
_HIGHEST_FINING = 1.5
# A first guess is a bell of this height in those units, and of this width as a share of the controls along the ship.
_GUESS_HEIGHT = 0.7
_GUESS_WIDTH = 0.2
# With more variables than this, a bow has four levels of controls in place of three.
_FEW_VARIABLES = 20
# Shares by which a bow's section may widen: for a unit of a variable, the least, the most, and at the waterline.
_BOW_UNIT = 0.25
_THINNEST = -0.3
_THICKEST = 1.0
_AT_WATERLINE = 0.15
# Shares of the length: the nose, the most that it may move forward, the least move worth a variable, and knot spacing.
_NOSE = 0.12
_LONGER = 0.025
_NEGLIGIBLE_MOVE = 1e-3
_CLOSEST_KNOTS = 0.08
# The share of the draught by which the nose may rise.
_HIGHER = 0.12
# From so many variables on, the beam is limited only at the knots, which keeps the number of limits down.
_MANY_VARIABLES = 60
# Walls that face inboard are spared if they are within this share of the half-beam.
_OUTERMOST_WALL = 0.9
# The widening then fades in over this share of the breadth outside them.
_FADING = 0.6
# In metres: outside any ship.
_OUTBOARD = 1e3


@dataclass(frozen=True, eq=False)
class Start:
    """A first guess, and limits of its own: `rows` times the variables may not be negative."""

    values: Array
    rows: Array


@dataclass(frozen=True, eq=False)
class Shapes:
    """The allowed shapes: each variable is from `lower` to `upper`, and `rows` times them is at most `most`."""

    deformation: Deformation
    lower: Array
    upper: Array
    rows: Array
    most: Array
    starts: list[Start]


def side_shapes(region: Region, settings: BulbSettings) -> Shapes:
    """One hump, which only adds. For a constant displacement, the fore and aft body are also made finer."""
    if not settings.max_beam_increase:
        raise InputError("a side bulb needs more beam", "Give --max-beam-increase such as 0.1, or --region bow")
    levels = int(np.clip(round(np.sqrt(settings.variables / _ALONG_PER_LEVEL)), 2, 6))
    along = Splines(region.aft, region.fore, max(settings.variables // levels, 3))
    fades = (True, settings.top == "waterline")
    up = Splines(region.bottom, region.waterline, levels, fades)
    hump = Field(axis=1, size=settings.max_beam_increase, along=along, up=up, inboard=_inboard_fade(region, settings))
    fields = [hump]
    if settings.mode != "retrofit":
        whole_depth = Splines(region.bottom, region.waterline, 1, fades)
        fields.append(Field(axis=1, size=-hump.size, along=Splines(*region.limits, 2), up=whole_depth))
    deformation = Deformation(tuple(fields))
    others = len(deformation) - len(hump)

    # The curvature at each knot, as a share of the sharpest that is allowed.
    hump_length = min(_HUMP * region.length, _HUMP_IN_REGION * (region.fore - region.aft))
    bends = np.kron(along.at(along.knots, 2), np.eye(levels))
    bends /= 2 * np.pi**2 / hump_length**2
    upward = np.kron(np.eye(along.count), _arch(levels, to_deck=settings.top == "deck"))
    fair = _pad_columns(np.vstack([bends, -bends, upward]), others)
    wider, room = _beam_limits(deformation, region, settings)
    upper = np.append(np.full(len(hump), _HIGHEST_CONTROL), np.full(others, _HIGHEST_FINING))
    return Shapes(
        deformation=deformation,
        lower=0 * upper,
        upper=upper,
        rows=np.vstack([fair, wider]),
        most=np.concatenate([np.ones(2 * len(bends)), np.zeros(len(upward)), room]),
        starts=_hump_starts(settings.starts, along.count, levels, others),
    )


def _arch(levels: int, to_deck: bool) -> Array:
    """Rows that may not be positive. Upward the bulb arches, and if it runs to the deck it does not come back in."""
    rows = np.diff(np.eye(levels), 2, axis=0)
    if to_deck:
        rows = np.vstack([rows, -np.diff(np.eye(levels), axis=0)[-1:]])
    return rows


def _hump_starts(count: int, controls: int, levels: int, others: int) -> list[Start]:
    """First guesses whose crests are spread along the region. Each start keeps its crest near where it began."""
    reach = max(round(controls / (2 * count)), 1)
    starts = []
    for crest in ((np.arange(count) + 0.5) / count * controls).astype(int):
        from_crest = (np.arange(controls) - crest) / (_GUESS_WIDTH * controls)
        guess = _GUESS_HEIGHT * np.exp(-(from_crest**2))
        rows = np.kron(_one_hump(controls, crest, reach), np.eye(levels))
        starts.append(Start(np.pad(guess.repeat(levels), (0, others)), _pad_columns(rows, others)))
    return starts


def bow_shapes(region: Region, settings: BulbSettings) -> Shapes:
    """A lattice that widens the forebody's sections, and draws its nose forward and up under water."""
    retrofit = settings.mode == "retrofit"
    levels = 4 if settings.variables > _FEW_VARIABLES else 3
    most_controls = (region.fore - region.aft) / (_CLOSEST_KNOTS * region.length)
    controls = int(np.clip(settings.variables // levels - 1, 2, most_controls))
    along = Splines(region.aft, region.fore, max(controls, 2), (True, False))
    up = Splines(region.bottom, region.waterline, levels, (False, settings.top == "waterline"))
    wide = Field(axis=1, size=_BOW_UNIT, along=along, up=up, inboard=_inboard_fade(region, settings))
    deformation = Deformation((wide, *_nose_fields(region, retrofit)))
    others = len(deformation) - len(wide)

    # The bend is that of the waterlines, so where the hull is thin its breadth may change faster.
    bends = np.kron(along.at(along.knots, 2) * region.half_breadth(along.knots)[:, None], np.eye(levels)) * wide.size
    bends /= _BOW_HUMP_HEIGHT * region.breadths[1].max() * 2 * np.pi**2 / (_HUMP * region.length) ** 2
    upward = np.kron(np.eye(along.count), np.diff(np.eye(levels), 2, axis=0))
    fair = _pad_columns(np.vstack([bends, -bends, upward, -upward]), others)
    wider, room = _beam_limits(deformation, region, settings)

    # The widest change is for the nose alone: farther aft, it would be a second bulb.
    thickest = _AT_WATERLINE + (_THICKEST - _AT_WATERLINE) * np.linspace(0, 1, along.count)[:, None] ** 2
    widest = np.tile(thickest, levels)
    if settings.top == "deck":
        widest[:, -1] = _AT_WATERLINE
    upper = np.append(widest / wide.size, np.ones(others))
    lower = np.maximum(-upper, _THINNEST / wide.size)
    # The nose may go back, or down, half as far.
    lower[len(wide) :] /= 2
    if retrofit:
        lower *= 0

    # A fixed seed, so that a resumed run starts from the same shapes.
    random = np.random.default_rng(0)
    guesses = [0 * upper, upper / 2, *(random.uniform(lower, upper) / 2 for _ in range(settings.starts))]
    return Shapes(
        deformation=deformation,
        lower=lower,
        upper=upper,
        rows=np.vstack([fair, wider]),
        most=np.append(np.ones(len(fair)), room),
        starts=[Start(guess, np.empty((0, len(upper)))) for guess in guesses[: settings.starts]],
    )


def _nose_fields(region: Region, retrofit: bool) -> list[Field]:
    """The fields that draw the nose forward under water and, unless it is a retrofit, up."""
    # Drawn forward, the back of a dome would be cut away.
    root = max(region.fore - _NOSE * region.length, region.nose if retrofit else region.aft)
    nose = Splines(root, region.fore, 1, (True, False))
    fields = []
    longer = min(_LONGER * region.length, (region.fore - root) / 3)
    if longer > _NEGLIGIBLE_MOVE * region.length:
        under_water = Splines(region.bottom, region.waterline, 2, (False, True))
        fields.append(Field(axis=0, size=longer, along=nose, up=under_water))
    if not retrofit:
        higher = _HIGHER * (region.waterline - region.bottom)
        fields.append(Field(axis=2, size=higher, along=nose, up=Splines(region.bottom, region.waterline, 1)))
    return fields


def widening(deformation: Deformation, parts: int) -> tuple[Array, Array]:
    """The x of points on a grid with so many `parts` between knots, and the rates of the share that they widen by."""
    fields = [field for field in deformation.fields if field.axis == 1]
    x, z = subdivide(fields[0].along.knots, parts), subdivide(fields[0].up.knots, parts)
    points = np.stack(np.meshgrid(x, _OUTBOARD, z, indexing="ij"), axis=-1).reshape(-1, 3)
    return points[:, 0], deformation.rates(points, 1) / _OUTBOARD


def _beam_limits(deformation: Deformation, region: Region, settings: BulbSettings) -> tuple[Array, Array]:
    """Rows for `Shapes`, and the most for each, that keep the beam within its allowed increase."""
    x, rates = widening(deformation, 3 if len(deformation) < _MANY_VARIABLES else 1)
    moves = rates.any(axis=1)
    size = deformation.fields[0].size
    return rates[moves] / size, region.room(x[moves], settings.max_beam_increase) / size


def _inboard_fade(region: Region, settings: BulbSettings) -> tuple[float, float] | None:
    """The two y between which a retrofit fades in, to spare a tunnel or a skeg; or None if there is no need."""
    half_beam = region.breadths[1].max()
    if settings.mode != "retrofit" or not 0 < region.inboard < _OUTERMOST_WALL * half_beam:
        return None
    return region.inboard, region.inboard + _FADING * (half_beam - region.inboard)


def _one_hump(count: int, crest: int, reach: int) -> Array:
    """The controls rise, arch within `reach` of the crest, and fall. A B-spline has no more humps than they."""
    rises = np.diff(np.eye(count), axis=0)
    arches = -np.diff(np.eye(count), 2, axis=0)
    first, last = max(crest - reach, 0), min(crest + reach, count - 1)
    return np.vstack([rises[:first], arches[first : last - 1], -rises[last:]])


def _pad_columns(rows: Array, others: int) -> Array:
    """With zeros for so many further variables."""
    return np.pad(rows, ((0, 0), (0, others)))
