"""The upright lines of a sheet that may be a body plan's centreline."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.joining import GAP
from loftsman.formats.drawings.entities.many_curves import boxes
from loftsman.formats.drawings.entities.plan_lines import (
    Lines,
    centreline_marks,
    is_level,
    is_upright,
)
from loftsman.formats.drawings.finding.plan import Plan
from loftsman.formats.drawings.finding.plan_frames import HALF_SIDING

_MOST_TRIALS = 8


def trial_centres(curves: list[Curve]) -> dict[float, int]:
    """The upright lines on which most curves begin, or about which they are symmetric, and how many do."""
    ends = np.vstack([curve.points[[0, -1]] for curve in curves])
    meets = np.isfinite(KDTree(ends).query(ends, k=2, distance_upper_bound=5 * GAP)[0][:, 1]).reshape(-1, 2)
    votes = []
    low, high = boxes(curves)
    sizes = (high - low).min(axis=1).tolist()
    for curve, joined, left, right, size in zip(curves, meets, low[:, 0].tolist(), high[:, 0].tolist(), sizes):
        points = curve.points
        if len(points) < 2 or is_upright(points):
            continue
        slack = HALF_SIDING * size + GAP
        if is_level(points):
            places = [*points[[-1, 0], 0][joined], *[(left + right) / 2] * bool(joined.all())]
        elif abs(points[0, 1] - points[-1, 1]) < GAP:
            closed = abs(points[0, 0] - points[-1, 0]) < GAP
            places = [*((left, right) if closed else points[[0, -1], 0]), (left + right) / 2]
        else:
            places = [points[0 if points[0, 1] < points[-1, 1] else -1, 0]]
        votes += [(place, slack) for place in places]
    at, slacks = np.array(votes).reshape(-1, 2).T
    uprights = np.array([0, *(curve.points[0, 0] for curve in curves if is_upright(curve.points))])
    centres: dict[float, int] = {}
    for _ in range(_MOST_TRIALS):
        loose, exact = (
            np.asarray(np.sort(at - within).searchsorted(at, "right") - np.sort(at + within).searchsorted(at))
            for within in (slacks, GAP)
        )
        if loose.max(initial=0) < 2:
            break
        k = (loose + exact).argmax()
        best = at[k]
        # On a busy sheet many curves begin near any line by chance.
        if exact[k] > 0.25 * loose[k] or np.abs(uprights - best).min() < slacks[k]:
            centres[float(np.median(at[np.abs(at - best) <= GAP]))] = int(loose[k])
        at, slacks = (values[np.abs(at - best) > slacks] for values in (at, slacks))
    return centres


def exact_centre(plan: Plan, lines: Lines, texts: list[Text]) -> tuple[float, bool]:
    """Frames begin on the centreline, or beside it at the keel's half siding."""
    (_, low), (_, high) = box = plan.box
    slack = HALF_SIDING * np.abs(box - [plan.centre, low]).max()
    stands, starts, stops = lines.upright.T
    uprights = stands[
        (np.abs(stands - plan.centre) < slack) & (np.minimum(stops, high) - np.maximum(starts, low) > slack)
    ]
    feet = [
        plan.centre + side * np.percentile([frame.points[0, 0] for frame in half.frames], 25, method="lower")
        for side, half in zip((-1, 1), plan.halves)
        if half.frames
    ]
    middle = float(np.mean(feet))
    for mark in centreline_marks(texts):
        x, y = mark.position[:2]
        if abs(x - middle) < 3 * mark.height + slack and abs(y - np.clip(y, low, high)) < 0.6 * (high - low):
            nearest = min(uprights, key=lambda at: abs(at - x), default=middle)
            return float(nearest if len(feet) == 1 or len(uprights) == 1 else middle), True
    # With frames on one side only, the line that lies farthest inboard is the centreline.
    side = 1 if plan.halves[1].frames else -1
    inboard = [at for at in uprights if side * (at - middle) < GAP]
    if len(feet) == 1 and inboard:
        return float(min(inboard, key=lambda at: side * at)), False
    return float(uprights[0] if len(uprights) == 1 and len(feet) == 2 else middle), False


def has_centreline(plan: Plan, lines: Lines) -> bool:
    """The frames of a plate or a block may begin near one line by chance, but hardly on it."""
    feet = [np.array([frame.points[0, 0] for frame in half.frames]) for half in plan.halves if half.frames]
    in_line = sum((np.abs(own - np.median(own)) < 3 * GAP).sum() for own in feet) > 0.6 * sum(map(len, feet))
    return bool(in_line or (np.abs(lines.upright[:, 0] - plan.centre) < GAP).any() or abs(plan.centre) < GAP)
