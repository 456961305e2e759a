"""Finding the body plan on a sheet: the one family of frames that rise from an upright line."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.joining import GAP, Joined, join
from loftsman.formats.drawings.entities.plan_lines import (
    Lines,
    is_square,
    near_to,
    without_grid_numbers,
)
from loftsman.formats.drawings.finding.frame_tracing import SMOOTH
from loftsman.formats.drawings.finding.plan import Plan
from loftsman.formats.drawings.finding.plan_centres import exact_centre, has_centreline, trial_centres
from loftsman.formats.drawings.finding.plan_clutter import is_straight
from loftsman.formats.drawings.finding.plan_frames import HALF_SIDING, Half, half_plan

_MOST_ON_A_LINE = 3
# After the two likeliest centrelines, no more are tried once so many pieces have been looked at.
_PATIENCE = 8_000


def body_plans(
    curves: list[Curve], numbers: list[Text], texts: list[Text], lines: Lines, centre: float | None
) -> list[tuple[Plan, int]]:
    """Each family of frames, and how many of them have a number near, the likeliest first."""
    trials = trial_centres(curves) if centre is None else {centre: 0}
    found = _tried(trials, curves, numbers, texts, lines, centre is None)
    if centre is None and len(curves) < _PATIENCE / 2 and not any(count > 2 for _, count in found):
        # Whole sections in loose pieces show their symmetry only once they are joined.
        more = trial_centres([*join(curves, sharpest=SMOOTH)])
        more = {at: votes for at, votes in more.items() if not any(abs(at - own) < GAP for own in trials)}
        found += _tried(more, curves, numbers, texts, lines, True)
    found.sort(key=lambda own: -own[1] - _explained(own[0]))
    return [own for k, own in enumerate(found) if not any(_overlap(own[0], better[0]) for better in found[:k])]


def _tried(
    trials: dict[float, int], curves: list[Curve], numbers: list[Text], texts: list[Text], lines: Lines, search: bool
) -> list[tuple[Plan, int]]:
    pieces = join(curves, [*trials], sharpest=SMOOTH) if trials else []
    found: list[tuple[Plan, int]] = []
    bounds = np.array([_bounds(piece.points) for piece in pieces])
    seen = 0
    for rank, (trial, votes) in enumerate(trials.items()):
        if rank > 1 and seen > _PATIENCE:
            break
        # Once a plan has numbers, only one of a like size could rival it.
        if any(count > 2 and votes < 0.3 * len(plan.placed()) for plan, count in found):
            continue
        near = [pieces[k] for k in _around(bounds, trial)]
        plans, seen = _plans_at(near, trial, lines), seen + len(near)
        for plan in sorted(plans, key=lambda own: -len(own.placed()))[:_MOST_ON_A_LINE]:
            if _explained(plan) <= 0:
                continue
            if search:
                exact, marked = exact_centre(plan, lines, texts)
                moved = _plans_at(near, exact, lines) if abs(exact - trial) > 1e-9 else [plan]
                plan = replace(next((own for own in moved if _overlap(own, plan)), plan), marked=marked)
            if not search or has_centreline(plan, lines):
                found += [(plan, count)] if (count := _numbered(plan, numbers, lines)) is not None else []
    return found


def _bounds(points: Array) -> Array:
    return np.append(points.min(axis=0), points.max(axis=0))


def _around(bounds: Array, centre: float) -> Array:
    """Which pieces may be in a body plan on this centreline, to judge by the size of those that reach it."""
    off = np.maximum(bounds[:, 0] - centre, centre - bounds[:, 2])
    sizes = (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
    reaching = off < HALF_SIDING * sizes
    return np.flatnonzero(off < 12 * np.percentile(sizes[reaching], 75)) if reaching.any() else np.zeros(0, dtype=int)


def _plans_at(pieces: list[Joined], centre: float, lines: Lines) -> list[Plan]:
    """Views that stand above each other on one centreline are separate plans."""
    halves = [half_plan(pieces, centre, side, lines) for side in (-1, 1)]
    bands: list[list[float]] = []
    for low, high in sorted((f.points[:, 1].min(), f.points[:, 1].max()) for half in halves for f in half.frames):
        if bands and low <= bands[-1][1] + 0.2 * max(high - low, bands[-1][1] - bands[-1][0]):
            bands[-1][1] = max(bands[-1][1], high)
        else:
            bands.append([low, high])

    def within(half: Half, low: float, high: float) -> Half:
        def own(curves: list[Joined]) -> list[Joined]:
            return [c for c in curves if c.points[:, 1].max() >= low and c.points[:, 1].min() <= high]

        return replace(half, frames=own(half.frames), loose=own(half.loose))

    plans = [Plan(centre, (within(halves[0], *band), within(halves[1], *band))) for band in bands]
    return [plan for plan in plans if len(plan.placed()) >= 3]


def _numbered(plan: Plan, numbers: list[Text], lines: Lines) -> int | None:
    """How many of the frames have a number near, or None if they are no body plan."""
    frames = plan.placed()
    breadth, depth = plan.breadth, np.ptp(plan.box[:, 1])
    numbers = without_grid_numbers(near_to(plan.box, numbers), lines.without(frames), plan.box)
    reach = np.array([min(max(3 * text.height, 0.03 * depth), 0.2 * max(breadth, depth)) for text in numbers])
    places = np.array([text.position[:2] for text in numbers]).reshape(-1, 2)
    gaps = shapely.distance(
        np.array([as_linestring(frame.points) for frame in frames])[:, None], shapely.points(places)
    )
    count = len(set(gaps.argmin(axis=0)[gaps.min(axis=0) < reach]))
    square = [frame.points for frame in frames if is_square(frame.points)]
    shaped = sum(not is_straight(frame.points) for frame in frames) - len(square)
    # A profile or a half-breadth plan is long, and leaders are straight.
    if breadth > (8 if count > 1 else 4) * depth:
        return None
    if shaped >= max(2, len(frames) / 4, len(square) / 2):
        return count
    # A barge's frames are square like the cells of a title block, but they all reach much the same deck edge.
    tops = np.abs(np.array([points[-1] for points in square]).reshape(-1, 2) - [plan.centre, plan.box[0, 1]])
    at_deck = (tops > [0.7 * breadth, 0.7 * depth]).all(axis=1).sum()
    return count if at_deck > max(2, 0.8 * len(frames)) and count > 2 else None


def _explained(plan: Plan) -> int:
    """The frames that truly begin on its centreline, less the curves like them that do not."""
    loose = [curve.points for curve in plan.placed("loose") if not is_straight(curve.points)]
    within = sum(((points > plan.box[0]) & (points < plan.box[1])).all(axis=1).any() for points in loose)
    return int(sum(len(half.frames) - half.bottoms for half in plan.halves) - within)


def _overlap(first: Plan, second: Plan) -> bool:
    return bool((np.maximum(first.box[0], second.box[0]) < np.minimum(first.box[1], second.box[1])).all())
