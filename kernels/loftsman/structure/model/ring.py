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

# The members that the sea presses on.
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
    """Some stiffeners of one strake, or its flange.

    Attributes:
        points: (n,): the points of the section that they stand on.
        sizes: (n, 4): their profiles.
        up: (stations, n, 2): the directions of their webs.
        shares: (stations, n): how many of its profile each stands for. So a strake of any breadth has the steel that
            the spacing asks for.
    """

    strake: Strake
    points: Array
    sizes: Array
    up: Array
    shares: Array


@dataclass(frozen=True, eq=False)
class Ring:
    """All the longitudinal members, on both sides of the ship.

    Attributes:
        points: (stations, n, 2): the y and the height of every point of the grid.
        numbers: (columns, rows): the index in `points` of each. Columns start from starboard, and rows from the bottom.
    """

    points: Array
    numbers: Array
    strakes: tuple[Strake, ...]
    longitudinals: tuple[Longitudinals, ...]

    @classmethod
    def of(cls, given: Structure, layout: ModelGrid, grids: Array) -> Ring:
        """`grids` has the port half of each section, as from `section_grids`."""
        both_sides = np.concatenate([grids[:, :0:-1] * [-1, 1], grids], axis=1)
        points = both_sides.reshape(len(both_sides), -1, 2)
        numbers = np.arange(points.shape[1]).reshape(both_sides.shape[1:3])
        mirror = numbers[::-1].ravel()
        port_members = _members(given, layout, numbers[layout.side :])
        members = [side for member in port_members for side in _both_sides(member, mirror)]

        # Every station has the same strakes, so the folds are those of the middle one.
        meetings = Counter(point for member in members for point in member.path.tolist())
        middle_section = points[len(points) // 2]
        step = divisions(given)
        strakes = [strake for member in members for strake in _split_member(member, meetings, middle_section, step)]
        if given.deck.hatch:
            starboard_side, port_side = layout.hatch_sides(given)
            opening = numbers[starboard_side : port_side + 1, -1]
            strakes = [replace(strake, hatch=bool(np.isin(strake.path, opening).all())) for strake in strakes]
        longitudinals = [group for strake in strakes for group in _longitudinals(given, strake, points)]
        return cls(points, numbers, tuple(strakes), tuple(longitudinals))


def _members(given: Structure, layout: ModelGrid, port: Array) -> Iterator[Strake]:
    """Each member of the port side as one strake. `port` has the points' numbers, by column and row."""
    floor_top, column_at = layout.floor_rows, layout.columns.index
    yield Strake("bottom", given.bottom, np.append(port[:, 0], port[-1, 1 : floor_top + 1]))
    yield Strake("side", given.side, port[-1, floor_top:])
    yield Strake("deck", given.deck, port[::-1, -1])
    if given.inner_bottom:
        yield Strake("inner bottom", given.inner_bottom, port[::-1, floor_top])

    wall_columns = set(map(column_at, given.walls))
    for column in sorted(set(map(column_at, given.bottom_supports))):
        # In a single bottom a girder has the floors' flange, unless a wall stands on it.
        flange = flange_named(given.floors.flange) if given.floors.flange and column not in wall_columns else None
        yield Strake("girders", given.girders, port[column, : floor_top + 1], flange)
    if given.longitudinal_bulkheads:
        for column in sorted(wall_columns):
            yield Strake("longitudinal bulkheads", given.longitudinal_bulkheads, port[column, floor_top:][::-1])
    if given.deck_girders:
        profile = Profile.from_name(given.deck_girders.profile)
        web = Plating.model_construct(thickness=profile.web_thickness * 1e3)
        lowest_row = layout.row(given.depth - profile.web_height)
        flange = profile.flange if profile.flange_width else None
        for column in sorted(set(map(column_at, given.deck_girders.y)) - wall_columns):
            yield Strake("deck girders", web, port[column, lowest_row:][::-1], flange)


def _both_sides(strake: Strake, mirror: Array) -> list[Strake]:
    """A port strake and its mirror image, or one strake if it lies on the centreline or meets its image there."""
    # The image's path is reversed, so that its stiffeners are mirrored too.
    port, image = strake.path, mirror[strake.path][::-1]
    if (port == image[::-1]).all():
        return [strake]
    for first, second in ((port, image), (image, port)):
        if first[-1] == second[0]:
            return [replace(strake, path=np.append(first, second[1:]))]
    return [strake, replace(strake, path=image)]


def _split_member(member: Strake, meetings: Counter[int], points: Array, step: int) -> Iterator[Strake]:
    """Split it at each joint with another member, and at each fold. `meetings` counts the members at each point."""
    segments = np.diff(points[member.path], axis=0)
    folds = np.abs(turn(segments[:-1], segments[1:])) > _FOLD
    stiffener_lines = range(step, len(segments), step)
    joints = [at for at in stiffener_lines if meetings[int(member.path[at])] > 1 or folds[at - 1]]
    for start, end in zip([0, *joints], [*joints, len(segments)]):
        yield replace(member, path=member.path[start : end + 1])


def _longitudinals(given: Structure, strake: Strake, points: Array) -> Iterator[Longitudinals]:
    """A strake's flange, any stiffener on its edge, and the stiffeners within it."""
    line = points[:, strake.path]
    whole_profile = np.ones((len(points), 1))
    if strake.flange:
        # Girders in the bottom have it on top, and those under the deck have it below.
        upward = 1 if strake.member == "girders" else -1
        edge = strake.path[[(upward * line[0, :, 1]).argmax()]]
        up = np.broadcast_to([0.0, upward], (len(points), 1, 2))
        yield Longitudinals(strake, edge, np.array([strake.flange]), up, whole_profile)
    if strake.member == "side" and not given.inner_bottom:
        # No inner bottom stiffens the shell where the side begins, so a longitudinal does.
        for end, segment in ((0, [0, 1]), (-1, [-2, -1])):
            if np.isclose(line[0, end, 1], given.floors.height):
                sizes = np.array([Profile.from_name(given.side.stiffeners)])
                up = _left_normals(np.diff(line[:, segment], axis=1))
                yield Longitudinals(strake, strake.path[[end]], sizes, up, whole_profile)
    if strake.plating.stiffeners is not None and len(strake.path) > divisions(given) + 1:
        yield _stiffeners(given, strake, Profile.from_name(strake.plating.stiffeners), line)


def _stiffeners(given: Structure, strake: Strake, profile: Profile, line: Array) -> Longitudinals:
    """One between each two cells of a strake, whose points are `line`, as (stations, n, 2).

    The number that the spacing asks for is shared among them, by the breadth that each carries.
    """
    step = divisions(given)
    feet = slice(step, -1, step)
    cell_widths = length(np.diff(line, axis=1)).reshape(len(line), -1, step).sum(axis=2)
    carried = cell_widths[:, :-1] + cell_widths[:, 1:]
    wanted = np.maximum(cell_widths.sum(axis=1, keepdims=True) / given.spacing_of(strake.plating) - 1, 0)
    shares = wanted * carried / carried.sum(axis=1, keepdims=True)
    chords = line[:, 2:] - line[:, :-2]
    up = _left_normals(chords[:, step - 1 :: step])
    sizes = np.tile(profile, (carried.shape[1], 1))
    if strake.member == "side" and given.side.upper_stiffeners:
        sizes[line[0, feet, 1] > given.depth / 2] = Profile.from_name(given.side.upper_stiffeners)
    return Longitudinals(strake, strake.path[feet], sizes, up, shares)


def _left_normals(directions: Array) -> Array:
    return unit(directions)[..., ::-1] * [-1, 1]
