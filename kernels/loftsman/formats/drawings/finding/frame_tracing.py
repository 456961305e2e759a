"""Following frames from the keel up, through the loose pieces and other lines on one side of a body plan."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, angle, distances_along, evenly_along, length, nearest_on
from loftsman.formats.drawings.entities.joining import GAP, Joined, inward, spliced
from loftsman.formats.drawings.entities.plan_lines import is_level, is_upright
from loftsman.formats.drawings.finding.plan_clutter import deck_edge, falls, is_straight
from loftsman.geometry.fairing.half_sections import beyond_centreline

# The turn, in degrees, up to which two pieces are one fair curve.
SMOOTH = 12.0
WIDEST_GAP = 5 * GAP
_SHARPEST_CORNER = np.radians(120)


def on_side(pieces: list[Joined], centre: float, side: int) -> list[Joined]:
    """What lies on one side, as half-breadths and heights that run outwards and upwards. Decks are parted off."""
    found = []
    for piece in pieces:
        points = (piece.points - [centre, 0]) * [side, 1]
        out, back = points[:, 0].max(), -points[:, 0].min()
        overshoots = back < 0.03 * out + GAP
        if out < GAP or not (overshoots or _spans_both_sides(points)):
            continue
        points[np.abs(points[:, 0]) < GAP / 2, 0] = 0
        closed = len(points) > 3 and length(points[0] - points[-1]) < GAP
        if closed and overshoots and (points[:-1, 0] < GAP).sum() < 2:
            continue
        if closed:
            points = np.roll(points[:-1], -int(points[:-1, 0].argmin()), axis=0)
            points = np.vstack([points, points[0]])
        for part in [points] if overshoots and not closed else beyond_centreline(points):
            parts = [part]
            for way in (part, part[::-1]):
                if (corner := deck_edge(way)) is not None:
                    parts = [way[: corner + 1], way[corner:]]
            found += [replace(piece, points=own[:: 1 if _runs_onwards(own) else -1]) for own in parts]
    return found


def _spans_both_sides(points: Array) -> bool:
    """Whether it is a whole section or a piece of one, and not a curve that merely passes the centreline."""
    out, back = points[:, 0].max(), -points[:, 0].min()
    if abs(out - back) < 0.01 * out + GAP:
        mirrored = evenly_along(points, 17) * [-1, 1]
        return bool(nearest_on(points, mirrored)[1].max() < 0.01 * out + GAP)
    lowest = points[np.abs(points[:, 0]) < GAP, 1].min(initial=np.inf)
    return bool(lowest < points[:, 1].min() + GAP)


def _runs_onwards(points: Array) -> bool:
    if (points[0, 0] < GAP) != (points[-1, 0] < GAP):
        return bool(points[0, 0] < GAP)
    # Up counts for more than out, because a side may tumble home.
    return bool((points[-1] - points[0]) @ [1, 2] > 0)


def chains(pieces: list[Joined]) -> list[list[int]]:
    """Runs of pieces, each beginning where the last ends. Frames may share a piece that leads smoothly into both."""
    if not pieces:
        return []
    links = _links(pieces)
    on_grid = np.array([is_level(piece.points) or is_upright(piece.points) for piece in pieces])
    spare = np.array([piece.copies for piece in pieces])
    used = np.zeros(len(pieces), dtype=bool)
    found = []
    # Diagonals and grid lines get only the pieces that likelier frames have left.
    straight = np.array([is_straight(piece.points) for piece in pieces])
    unlikely = on_grid | [falls(piece.points) for piece in pieces]
    for seed in np.lexsort((straight, ~on_grid & unlikely, unlikely)).tolist():
        if used[seed]:
            continue
        chain, members = [seed], {seed}
        for onward in links:
            while options := [
                (cost + 2 * (spare[other] <= 0), other)
                for cost, smooth, other in onward[chain[-1]]
                if other not in members and (spare[other] > 0 or (not unlikely[seed] and (smooth or on_grid[other])))
            ]:
                chain.append(min(options)[1])
                members.add(chain[-1])
            chain.reverse()
        used[chain] = True
        spare[chain] -= 1
        found.append(chain)
    return found


def whole(pieces: list[Joined], chain: list[int]) -> Joined:
    return spliced([pieces[k] for k in chain], min(pieces[k].copies for k in chain))


def widest_gap(pieces: list[Joined], chain: list[int]) -> float:
    gaps = [length(pieces[below].points[-1] - pieces[above].points[0]) for below, above in zip(chain, chain[1:])]
    return float(max(gaps, default=0))


def _links(pieces: list[Joined]) -> list[list[list[tuple[float, bool, int]]]]:
    """For each piece, those that may follow it, and those that it may follow: the cost, if it is fair, and which."""
    tails, heads = (np.array([piece.points[end] for piece in pieces]) for end in (0, -1))
    leaving = np.array([inward(piece.points) for piece in pieces])
    arriving = np.array([-inward(piece.points[::-1]) for piece in pieces])
    girths = np.array([distances_along(piece.points)[-1] for piece in pieces])
    links: list[list[list[tuple[float, bool, int]]]] = [[[] for _ in pieces] for _ in range(2)]
    gaps, nearest = KDTree(tails).query(heads, k=16, distance_upper_bound=WIDEST_GAP)
    for below, column in np.argwhere(np.isfinite(gaps) & (heads[:, :1] > GAP)).tolist():
        above, gap = int(nearest[below, column]), gaps[below, column]
        turned = float(angle(arriving[below], leaving[above]))
        same_layer = pieces[below].layer == pieces[above].layer
        if above == below or not same_layer or turned > _SHARPEST_CORNER or gap > max(GAP, girths[above] / 2):
            continue
        smooth = turned < np.radians(SMOOTH)
        # Of two lines that carry on alike, the longer is likelier the grid's.
        cost = gap / GAP + turned + 3 * (not smooth) + 1e-4 * (girths[above] + girths[below])
        links[0][below].append((cost, smooth, above))
        links[1][above].append((cost, smooth, below))
    return links
