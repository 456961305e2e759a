"""The frames that rise from one centreline, picked out from all else that is drawn there."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, length, turn
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve
from loftsman.formats.drawings.entities.joining import GAP, Joined, splice, start_direction
from loftsman.formats.drawings.entities.many_curves import box_around, size_of
from loftsman.formats.drawings.entities.plan_lines import RuledLines, is_level, is_square, is_upright
from loftsman.formats.drawings.finding.frame_tracing import (
    SMOOTH,
    chain_curve,
    pieces_on_side,
    trace_chains,
    widest_gap,
)
from loftsman.formats.drawings.finding.plan_clutter import (
    crosses_the_rest,
    deck_edge,
    falls,
    find_repeats,
    is_half_circle,
    is_straight,
    lengthwise,
    rises,
)
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS

# A frame may begin at the side of a keel, this share of the plan's size from the centreline.
HALF_SIDING = 0.04
# In metres. A line from the centreline that ends this near to a frame's head is its deck.
_DECK_REACH = 2 * GAP
# A square curve with so many curved frames within it is a corner of the grid.
_CURVED_WITHIN_GRID = 3
# In half-breadths of the frames found so far: how far out the head of a frame that lacks its bottom may be, and how
# far below their keel its foot may be.
_WIDEST_BOTTOMLESS = 1.5
_DEEPEST_BOTTOMLESS = 0.5
# The buttocks of a profile that is drawn through the body plan are far longer than any frame. Such a curve is over so
# many times as wide as the median frame, and over so many times as wide as it is high.
_BUTTOCK_IN_FRAME_WIDTHS = 3
_BUTTOCK_IN_HEIGHTS = 4
# A frame whose last step leans less than this sine already has its flat of side.
_PLUMB = 1e-4
# A frame is carried up the side only if it stops short of the deck by over this share of the height from its foot.
_SHORT_OF_DECK = 0.15
# An added flat has so many points, so that it is not taken for a chord of a curve.
_POINTS_ON_A_FLAT = 5


@dataclass
class Half:
    """One side of a body plan, in half-breadths and heights.

    Attributes:
        frames: Each from its foot to its head.
        loose: Curves that rise like frames, but do not reach the centreline.
        across: Deck edges and chines.
        decks: Lines from the centreline to the top of a frame.
        bottoms, sides: How many frames were drawn only as far as the line of a flat of bottom or of side.
        gap: The widest that was closed between two pieces, in metres.
    """

    frames: list[Joined] = field(default_factory=list)
    loose: list[Joined] = field(default_factory=list)
    across: list[Joined] = field(default_factory=list)
    decks: list[Joined] = field(default_factory=list)
    bottoms: int = 0
    sides: int = 0
    gap: float = 0.0


def half_plan(curves: list[Joined], centre: float, side: int, lines: RuledLines) -> Half:
    """Find the frames on one side of the line x = `centre`. `side` is −1 for the left, and 1 for the right."""
    pieces = pieces_on_side(curves, centre, side)
    rooted = [piece.points for piece in pieces if piece.points[0, 0] < HALF_SIDING * size_of(piece.points)]
    rising = sum(points[0, 0] < GAP and rises(points) for points in rooted)
    if rising > 2 * MOST_SECTIONS:
        raise InputError(f"{rising} curves rise from one line", f"The limit is {MOST_SECTIONS} frames")
    if not rooted:
        return Half()
    half, cambers = _sort_curves(pieces, float(np.median([size_of(points) for points in rooted])))
    if not half.frames:
        return half
    _carry_along_bottom(half, lines, centre, side)
    _drop_repeats_and_strays(half)
    _carry_up_side(half, lines, centre, side)
    heads = _heads(half)
    half.decks = [curve for curve in cambers if (length(heads - curve.points[-1]) < _DECK_REACH).any()]
    return half


def _sort_curves(pieces: list[Joined], size: float) -> tuple[Half, list[Joined]]:
    """Chain the pieces, and judge what each chain is. `size` is that of a usual frame, in metres.

    Also returns the rooted curves that do not rise, which may be the cambers of decks.
    """
    along_ship = [piece for piece, runs_along in zip(pieces, lengthwise(pieces, size)) if runs_along]
    half = Half(across=[piece for piece in along_ship if not is_level(piece.points)])
    # A level deck edge is kept from the frames' tops, but is still chained, as it may also be a flat of bottom.
    never_on_top, set_aside = set(along_ship), set(half.across)
    pieces = [piece for piece in pieces if piece not in set_aside]
    cambers = []
    for chain in trace_chains(pieces):
        while len(chain) > 1 and (pieces[chain[-1]] in never_on_top or falls(pieces[chain[-1]].points)):
            half.across.append(pieces[chain.pop()])
        curve = chain_curve(pieces, chain)
        is_rooted = curve.points[0, 0] < HALF_SIDING * size
        corner = deck_edge(curve.points) if is_rooted else None
        if corner is not None:
            curve = replace(curve, points=curve.points[: corner + 1])
        if not rises(curve.points) or is_upright(curve.points):
            if is_rooted:
                cambers.append(curve)
        elif not is_rooted or is_half_circle(curve.points):
            half.loose.append(curve)
        elif not _is_grid_corner(curve, len(chain), pieces):
            half.frames.append(curve)
            half.gap = max(half.gap, widest_gap(pieces, chain))
    return half, cambers


def _heads(half: Half) -> Array:
    return np.array([frame.points[-1] for frame in half.frames]).reshape(-1, 2)


def _is_grid_corner(curve: Joined, piece_count: int, pieces: list[Joined]) -> bool:
    """Whether it is a corner of the grid or of a box, which looks like a barge's frame."""
    if not is_square(curve.points):
        return False
    if piece_count == 1 and not _is_boxed(curve, pieces):
        return False
    return _count_curved_within(curve, pieces) >= _CURVED_WITHIN_GRID


def _is_boxed(frame: Joined, pieces: list[Joined]) -> bool:
    """Whether a level line closes it, as one does the box that is drawn round a body plan."""
    return any(is_level(piece.points) and length(piece.points[-1] - frame.points[-1]) < GAP for piece in pieces)


def _count_curved_within(corner: Joined, pieces: list[Joined]) -> int:
    """How many pieces that rise, and are not square, stand within a square curve."""
    (_, low), (breadth, high) = box_around([corner])
    within = [
        piece.points
        for piece in pieces
        if piece.points[:, 0].max() < breadth + GAP and low - GAP < piece.points[0, 1] < high
    ]
    return sum(rises(points) and not is_square(points) for points in within)


def _flat(frame: Joined, start: Array, stop: Array) -> Curve:
    """A straight piece for a frame. `splice` itself divides one that joins an exact curve."""
    return Curve(frame.layer, np.linspace(start, stop, 2 if frame.exact else _POINTS_ON_A_FLAT))


def _carry_along_bottom(half: Half, lines: RuledLines, centre: float, side: int) -> None:
    """Make frames of the loose curves that leave a level line smoothly, where that line runs to the centreline.

    Draughtsmen leave the flat of bottom to the baseline, and begin a frame at its bilge.
    """
    (_, keel), (breadth, _) = box_around(half.frames)
    line_heights = lines.level[:, 0]
    line_ends = (lines.level[:, 1:] - centre) * side
    reach_centreline = line_ends.min(axis=1) < GAP
    outer_ends = line_ends.max(axis=1)
    for curve in sorted(half.loose, key=lambda curve: curve.points[0, 0]):
        foot_y, foot_z = curve.points[0]
        head_y = curve.points[-1, 0]
        on_a_line = ((np.abs(line_heights - foot_z) < GAP) & reach_centreline & (outer_ends > foot_y - GAP)).any()
        within_breadth = GAP < foot_y < breadth + GAP and head_y < _WIDEST_BOTTOMLESS * breadth
        at_keel = -_DEEPEST_BOTTOMLESS * breadth < foot_z - keel < GAP
        tangent = abs(start_direction(curve.points)[1]) < np.sin(np.radians(SMOOTH))
        if not (on_a_line and within_breadth and at_keel and tangent):
            continue
        if is_straight(curve.points) or is_square(curve.points):
            continue
        bottom = _flat(curve, np.array([0, foot_z]), curve.points[0])
        half.frames.append(splice([bottom, curve], curve.copies))
        half.loose.remove(curve)
        half.bottoms += 1
        breadth = max(breadth, head_y)


def _drop_repeats_and_strays(half: Half) -> None:
    """Keep each frame once, and drop the buttocks and diagonals that passed for frames."""
    widths = np.array([frame.points[:, 0].max() for frame in half.frames])
    heights = np.array([np.ptp(frame.points[:, 1]) for frame in half.frames])
    buttocks = (widths > _BUTTOCK_IN_FRAME_WIDTHS * np.median(widths)) & (widths > _BUTTOCK_IN_HEIGHTS * heights)
    copies, repeated = find_repeats(half.frames)
    dropped = repeated | buttocks | crosses_the_rest(half.frames)
    half.frames = [
        replace(frame, copies=int(count)) for frame, count, drop in zip(half.frames, copies, dropped) if not drop
    ]


def _carry_up_side(half: Half, lines: RuledLines, centre: float, side: int) -> None:
    """Carry the frames that merge into the line of greatest breadth up it, to the lowest deck edge of the others.

    Draughtsmen leave the flat of side to that line, as they leave the flat of bottom to the baseline.
    """
    heads = _heads(half)
    line_breadths = (lines.upright[:, 0] - centre) * side
    _, line_starts, line_stops = lines.upright.T

    def merges_into_side(frame: Joined) -> bool:
        """Whether it ends smoothly on an upright line, at the greatest breadth of any head."""
        y, z = frame.points[-1]
        backwards = start_direction(frame.points[::-1])
        nearly_upright = abs(turn(backwards, np.array([0, -1]))) < np.radians(SMOOTH)
        if not (nearly_upright and abs(backwards[0]) > _PLUMB):
            return False
        on_a_line = ((np.abs(line_breadths - y) < GAP) & (line_starts < z) & (line_stops > z)).any()
        return bool(on_a_line and y > heads[:, 0].max() - GAP)

    merging = np.array([merges_into_side(frame) for frame in half.frames], dtype=bool)
    if merging.all():
        return
    deck = heads[~merging, 1].min()
    for k in np.flatnonzero(merging):
        frame = half.frames[k]
        if deck - heads[k, 1] > _SHORT_OF_DECK * (deck - frame.points[0, 1]):
            flat_of_side = _flat(frame, heads[k], np.array([heads[k, 0], deck]))
            half.frames[k] = splice([frame, flat_of_side], frame.copies)
            half.sides += 1
