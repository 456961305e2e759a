"""The longitudinal members, as lines through the grid that every section shares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, length, turn, unit
from loftsman.structure.model.grid import ModelGrid, divisions
from loftsman.structure.profiles import Profile, flange_named
from loftsman.structure.settings import Plating, Structure

SHELL = ("bottom", "side")
# A plate that folds by more needs no stiffener there.
_FOLD = np.radians(45)
# A smaller share of a stiffener is left out.
LEAST_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Strake:
    """Plating between two other members. Its stiffeners are on the left of `path`, as seen with y to the right.

    Attributes:
        path: The numbers of its points in a section of both sides.
        flange: On its free edge.
        hatch: Whether it is within the line of hatches.
    """

    member: str
    plating: Plating
    path: Array
    flange: Profile | None = None
    hatch: bool = False


@dataclass(frozen=True, eq=False)
class Longitudinals:
    """Stiffeners and flanges: their `points` in the section, and by station their webs' directions and `shares`.

    One stands for `shares` of its profile, so a strake of any breadth has the steel that the spacing asks for.
    """

    strake: Strake
    points: Array
    sizes: Array
    up: Array
    shares: Array


@dataclass(frozen=True, eq=False)
class Ring:
    """`points` is (stations, n, 2), and `numbers` finds them by column, from starboard, and row."""

    points: Array
    numbers: Array
    strakes: tuple[Strake, ...]
    longitudinals: tuple[Longitudinals, ...]

    @classmethod
    def of(cls, given: Structure, layout: ModelGrid, grids: Array) -> Ring:
        both = np.concatenate([grids[:, :0:-1] * [-1, 1], grids], axis=1)
        points = both.reshape(len(both), -1, 2)
        numbers = np.arange(points.shape[1]).reshape(both.shape[1:3])
        port = list(_members(given, layout, numbers[layout.side :]))
        mirror = numbers[::-1].ravel()
        whole = [part for each in port for part in _both_sides(each, mirror)]
        meetings = Counter(point for each in whole for point in each.path.tolist())
        middle, step = points[len(points) // 2], divisions(given)
        strakes = [part for each in whole for part in _parted(each, meetings, middle, step)]
        if given.deck.hatch:
            starboard_side, port_side = layout.hatch_sides(given)
            opening = numbers[starboard_side : port_side + 1, -1]
            strakes = [replace(each, hatch=bool(np.isin(each.path, opening).all())) for each in strakes]
        found = [own for each in strakes for own in _longitudinals(given, each, points)]
        return cls(points, numbers, tuple(strakes), tuple(found))


def _members(given: Structure, layout: ModelGrid, port: Array) -> Iterator[Strake]:
    floor, column = layout.floor_rows, layout.columns.index
    yield Strake("bottom", given.bottom, np.append(port[:, 0], port[-1, 1 : floor + 1]))
    yield Strake("side", given.side, port[-1, floor:])
    yield Strake("deck", given.deck, port[::-1, -1])
    if given.inner_bottom:
        yield Strake("inner bottom", given.inner_bottom, port[::-1, floor])
    walls = set(map(column, given.walls))
    for each in sorted(set(map(column, given.bottom_supports))):
        flange = flange_named(given.floors.flange) if given.floors.flange and each not in walls else None
        yield Strake("girders", given.girders, port[each, : floor + 1], flange)
    for each in sorted(walls) if given.longitudinal_bulkheads else ():
        assert given.longitudinal_bulkheads
        yield Strake("longitudinal bulkheads", given.longitudinal_bulkheads, port[each, floor:][::-1])
    if given.deck_girders:
        profile = Profile.named(given.deck_girders.profile)
        web = Plating.model_construct(thickness=profile.web_thickness * 1e3)
        lowest, flange = layout.row(given.depth - profile.web_height), profile.flange if profile.flange_width else None
        for each in sorted(set(map(column, given.deck_girders.y)) - walls):
            yield Strake("deck girders", web, port[each, lowest:][::-1], flange)


def _both_sides(strake: Strake, mirror: Array) -> list[Strake]:
    """The image is turned round, so that its stiffeners are mirrored too. Halves that meet are one."""
    port, image = strake.path, mirror[strake.path][::-1]
    if (port == image[::-1]).all():
        return [strake]
    for first, second in ((port, image), (image, port)):
        if first[-1] == second[0]:
            return [replace(strake, path=np.append(first, second[1:]))]
    return [strake, replace(strake, path=image)]


def _parted(strake: Strake, meetings: Counter[int], points: Array, step: int) -> Iterator[Strake]:
    """At each joint with another member, and each fold."""
    steps = np.diff(points[strake.path], axis=0)
    folds = np.abs(turn(steps[:-1], steps[1:])) > _FOLD
    inner = range(step, len(steps), step)
    joints = [0, *(at for at in inner if meetings[int(strake.path[at])] > 1 or folds[at - 1]), len(steps)]
    for start, end in zip(joints, joints[1:]):
        yield replace(strake, path=strake.path[start : end + 1])


def _longitudinals(given: Structure, strake: Strake, points: Array) -> Iterator[Longitudinals]:
    line, step = points[:, strake.path], divisions(given)
    if strake.flange:
        # Girders in the bottom have it on top, and those under the deck have it below.
        upward = 1 if strake.member == "girders" else -1
        edge = strake.path[[(upward * line[0, :, 1]).argmax()]]
        up = np.broadcast_to([0.0, upward], (len(points), 1, 2))
        yield Longitudinals(strake, edge, np.array([strake.flange]), up, np.ones((len(points), 1)))
    if strake.member == "side" and not given.inner_bottom:
        # No inner bottom stiffens the shell where the side begins.
        for end, pair in ((0, [0, 1]), (-1, [-2, -1])):
            if np.isclose(line[0, end, 1], given.floors.height):
                sizes, up = np.array([Profile.named(given.side.stiffeners)]), _left(np.diff(line[:, pair], axis=1))
                yield Longitudinals(strake, strake.path[[end]], sizes, up, np.ones((len(points), 1)))
    if strake.plating.stiffeners is None or len(strake.path) <= step + 1:
        return
    widths = length(np.diff(line, axis=1)).reshape(len(line), -1, step).sum(axis=2)
    carried = widths[:, :-1] + widths[:, 1:]
    number = np.maximum(widths.sum(axis=1, keepdims=True) / given.spacing_of(strake.plating) - 1, 0)
    up = _left((line[:, 2:] - line[:, :-2])[:, step - 1 :: step])
    sizes = np.tile(Profile.named(strake.plating.stiffeners), (carried.shape[1], 1))
    if strake.member == "side" and given.side.upper_stiffeners:
        sizes[line[0, step:-1:step, 1] > given.depth / 2] = Profile.named(given.side.upper_stiffeners)
    shares = number * carried / carried.sum(axis=1, keepdims=True)
    yield Longitudinals(strake, strake.path[step:-1:step], sizes, up, shares)


def _left(steps: Array) -> Array:
    return unit(steps)[..., ::-1] * [-1, 1]
