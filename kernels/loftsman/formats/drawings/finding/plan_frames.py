"""The frames that rise from one centreline, picked out from all else that is drawn there."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, length, turn
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve
from loftsman.formats.drawings.entities.joining import GAP, Joined, inward, spliced
from loftsman.formats.drawings.entities.plan_lines import Lines, is_level, is_square, is_upright
from loftsman.formats.drawings.finding.frame_tracing import SMOOTH, chains, on_side, whole, widest_gap
from loftsman.formats.drawings.finding.plan_clutter import (
    crosses_the_rest,
    deck_edge,
    falls,
    is_half_circle,
    is_straight,
    lengthwise,
    repeats,
    rises,
)
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS

# A frame may begin at the side of a keel, this share of the plan's size from the centreline.
HALF_SIDING = 0.04


@dataclass
class Half:
    """One side of a body plan, in half-breadths and heights.

    Attributes:
        loose: Curves that rise like frames, but do not reach the centreline.
        across: Deck edges and chines.
        decks: Lines from the centreline to the top of a frame.
        bottoms, sides: How many were drawn only as far as the line of a flat of bottom or of side.
        gap: The widest that was closed between two pieces.
    """

    frames: list[Joined] = field(default_factory=list)
    loose: list[Joined] = field(default_factory=list)
    across: list[Joined] = field(default_factory=list)
    decks: list[Joined] = field(default_factory=list)
    bottoms: int = 0
    sides: int = 0
    gap: float = 0.0


def half_plan(curves: list[Joined], centre: float, side: int, lines: Lines) -> Half:
    pieces, half = on_side(curves, centre, side), Half()
    rooted = [piece.points for piece in pieces if piece.points[0, 0] < HALF_SIDING * _size(piece.points)]
    if (count := sum(points[0, 0] < GAP and rises(points) for points in rooted)) > 2 * MOST_SECTIONS:
        raise InputError(f"{count} curves rise from one line", f"The limit is {MOST_SECTIONS} frames")
    if not rooted:
        return half
    size = float(np.median([_size(points) for points in rooted]))
    along = lengthwise(pieces, size)
    half.across = [piece for piece, own in zip(pieces, along) if own and not is_level(piece.points)]
    # A level deck edge is kept from the frames' tops, but may also be a frame's flat of bottom.
    topless = {id(piece) for piece, own in zip(pieces, along) if own}
    pieces = [piece for piece, own in zip(pieces, along) if not own or is_level(piece.points)]
    cambers = []
    for chain in chains(pieces):
        while len(chain) > 1 and (id(pieces[chain[-1]]) in topless or falls(pieces[chain[-1]].points)):
            half.across.append(pieces[chain.pop()])
        curve = whole(pieces, chain)
        is_rooted = curve.points[0, 0] < HALF_SIDING * size
        corner = deck_edge(curve.points) if is_rooted else None
        if corner is not None:
            curve = replace(curve, points=curve.points[: corner + 1])
        if not rises(curve.points) or is_upright(curve.points):
            cambers += [curve] * bool(is_rooted)
        elif not is_rooted or is_half_circle(curve.points):
            half.loose.append(curve)
        elif (
            not is_square(curve.points)
            or (len(chain) == 1 and not _is_boxed(curve, pieces))
            or _among_boxes(curve, pieces)
        ):
            half.frames.append(curve)
            half.gap = max(half.gap, widest_gap(pieces, chain))
    if not half.frames:
        return half
    _carry_along_bottom(half, lines, centre, side)
    _keep_distinct(half)
    _carry_up_side(half, lines, centre, side)
    tops = np.array([frame.points[-1] for frame in half.frames]).reshape(-1, 2)
    half.decks = [curve for curve in cambers if (length(tops - curve.points[-1]) < 2 * GAP).any()]
    return half


def _size(points: Array) -> float:
    return float(np.ptp(points, axis=0).max())


def _is_boxed(frame: Joined, pieces: list[Joined]) -> bool:
    """Whether a level line closes it, as one does the box that is drawn round a body plan."""
    return any(is_level(piece.points) and length(piece.points[-1] - frame.points[-1]) < GAP for piece in pieces)


def _among_boxes(box: Joined, pieces: list[Joined]) -> bool:
    """A corner of the grid looks like a barge's frame. It is one only if no curved frame stands within it."""
    (_, low), (breadth, high) = box.points.min(axis=0), box.points.max(axis=0)
    within = [
        piece.points
        for piece in pieces
        if piece.points[:, 0].max() < breadth + GAP and low - GAP < piece.points[0, 1] < high
    ]
    return sum(rises(points) and not is_square(points) for points in within) < 3


def _carry_along_bottom(half: Half, lines: Lines, centre: float, side: int) -> None:
    """Draughtsmen leave the flat of bottom to the baseline, and begin a frame at its bilge."""
    every = np.vstack([frame.points for frame in half.frames])
    (_, keel), (breadth, _) = every.min(axis=0), every.max(axis=0)
    spans = (lines.level[:, 1:] - centre) * side
    for curve in sorted(half.loose, key=lambda curve: curve.points[0, 0]):
        (foot, height), top = curve.points[0], curve.points[-1]
        under = (
            (np.abs(lines.level[:, 0] - height) < GAP) & (spans.min(axis=1) < GAP) & (spans.max(axis=1) > foot - GAP)
        )
        beside = GAP < foot < breadth + GAP and top[0] < 1.5 * breadth and -0.5 * breadth < height - keel < GAP
        tangent = abs(inward(curve.points)[1]) < np.sin(np.radians(SMOOTH))
        if under.any() and beside and tangent and not is_straight(curve.points) and not is_square(curve.points):
            flat = Curve(curve.layer, np.linspace([0, height], curve.points[0], 2 if curve.exact else 5))
            half.frames.append(spliced([flat, curve], curve.copies))
            half.loose.remove(curve)
            half.bottoms += 1
            breadth = max(breadth, top[0])


def _keep_distinct(half: Half) -> None:
    widths = np.array([frame.points[:, 0].max() for frame in half.frames])
    # The buttocks of a profile that is drawn through the body plan are far longer than any frame.
    long = (widths > 3 * np.median(widths)) & (widths > [4 * np.ptp(frame.points[:, 1]) for frame in half.frames])
    copies, gone = repeats(half.frames)
    gone |= long | crosses_the_rest(half.frames)
    half.frames = [replace(frame, copies=int(n)) for frame, n, drop in zip(half.frames, copies, gone) if not drop]


def _carry_up_side(half: Half, lines: Lines, centre: float, side: int) -> None:
    """They likewise leave the flat of side to the line of greatest breadth."""
    tops = np.array([frame.points[-1] for frame in half.frames]).reshape(-1, 2)
    stands = (lines.upright[:, 0] - centre) * side
    merges = np.array(
        [
            abs(turn(inward(frame.points[::-1]), np.array([0, -1]))) < np.radians(SMOOTH)
            and abs(inward(frame.points[::-1]) @ [1, 0]) > 1e-4
            and ((np.abs(stands - y) < GAP) & (lines.upright[:, 1] < z) & (lines.upright[:, 2] > z)).any()
            and y > tops[:, 0].max() - GAP
            for frame, (y, z) in zip(half.frames, tops)
        ],
        dtype=bool,
    )
    if merges.all():
        return
    deck = tops[~merges, 1].min()
    for k in np.flatnonzero(merges):
        frame = half.frames[k]
        if deck - tops[k, 1] > 0.15 * (deck - frame.points[0, 1]):
            flat = Curve(frame.layer, np.linspace(tops[k], [tops[k, 0], deck], 2 if frame.exact else 5))
            half.frames[k] = spliced([frame, flat], frame.copies)
            half.sides += 1
