"""Where a seam that is drawn in the body plan meets each frame.

On a flat of bottom or side, the frames and the seam all lie on one line, and the drawing alone does
not show where they meet. The seam's vertices may; failing that, it is faired between the frames that do.
"""

from __future__ import annotations

import numpy as np
import shapely
from scipy.interpolate import PchipInterpolator

from loftsman._arrays import Array, distances_along, length, runs

# A seam is on a frame within TOUCH, and may stop short of one by REACH.
TOUCH, REACH = 3e-4, 5e-3
_LONGEST_CROSSING = 0.06


def cross(
    curve: Array, x: Array, lines: Array, bands: Array, allowed: Array, bodies: Array
) -> tuple[Array, Array, int]:
    """The consecutive frames that a curve meets, its (y, z) on each, and how many it runs along.

    Args:
        x, lines, bands: Each frame's position, its line, and all that is within TOUCH of that.
        allowed: The frames to try.
        bodies: A number for each frame, the same all through a parallel body.
    """
    curve = curve[np.append(True, length(np.diff(curve, axis=0)) > 1e-7)]
    nothing = np.empty(0, int), np.empty((0, 2)), 0
    if len(curve) < 2:
        return nothing
    girths = distances_along(curve)
    contacts = [_contacts(curve, girths[-1], *pair) if own else [] for *pair, own in zip(lines, bands, allowed)]
    start, stop = max(runs(np.array([*map(bool, contacts)])), key=lambda run: run[1] - run[0], default=(0, 0))
    frames = np.arange(start, stop)
    if not len(frames):
        return nothing
    _, firsts, body = np.unique(bodies[frames], return_index=True, return_inverse=True)
    if (vertices := _one_vertex_each(curve, lines[frames[firsts]])) is not None:
        return frames, vertices[body], 0
    spans = _followed(contacts[start:stop])
    places, vague = _places(spans, x[frames], body, girths[-1])
    if places is None:
        return nothing
    return frames, np.column_stack([np.interp(places, girths, values) for values in curve.T]), vague


def _contacts(curve: Array, total: float, frame: object, band: object) -> list[tuple[float, float]]:
    """The stretches of the curve, by distance along it, that are on one frame."""
    line = shapely.linestrings(curve)
    met = shapely.intersection(line, band)
    gaps = shapely.distance(shapely.points(curve[[0, -1]]), frame)
    spans = []
    for part in () if met.is_empty else shapely.get_parts(shapely.line_merge(met)):
        low, high = sorted(shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(part)[[0, -1]])))
        ends = [end for end, gap in zip((0.0, total), gaps) if gap < TOUCH / 10 and low - 1e-9 <= end <= high + 1e-9]
        spans.append((ends[0], ends[0]) if ends and high - low < _LONGEST_CROSSING else (low, high))
    nearer = total * int(gaps.argmin())
    return spans or [(nearer, nearer)] * bool(gaps.min() < REACH)


def _one_vertex_each(curve: Array, frames: Array) -> Array | None:
    """The vertices in the frames' order, if the curve was drawn from frame to frame."""
    spare = len(curve) - len(frames)
    if not 0 <= spare <= 2 or len(frames) < 3:
        return None
    # Either end may be drawn on past its frame.
    skips = range(max(spare - 1, 0), min(spare, 1) + 1)
    choices = [way[skip : skip + len(frames)] for way in (curve, curve[::-1]) for skip in skips]
    gaps = [shapely.distance(shapely.points(vertices), frames).max() for vertices in choices]
    return choices[int(np.argmin(gaps))] if min(gaps) < 5 * TOUCH else None


def _followed(contacts: list[list[tuple[float, float]]]) -> Array:
    """One span a frame. A frame that is met twice, as on a bulb, is met where its neighbour was."""
    first = int(np.argmin([len(spans) for spans in contacts]))
    chosen = np.array([spans[0] for spans in contacts])
    for k in (*range(first + 1, len(contacts)), *range(first - 1, -1, -1)):
        spans, near = np.array(contacts[k]), chosen[k - 1 if k > first else k + 1].mean()
        chosen[k] = spans[np.abs(np.clip(near, *spans.T) - near).argmin()]
    return chosen


def _places(spans: Array, x: Array, body: Array, total: float) -> tuple[Array | None, int]:
    places = spans.mean(axis=1)
    known = spans[:, 1] - spans[:, 0] < _LONGEST_CROSSING
    if known.all():
        return places, 0
    if not known.any():
        return None, 0
    onward = places[-1] > places[0]
    for last, end in ((0, 0.0 if onward else total), (-1, total if onward else 0.0)):
        if not known[last]:
            own = body == body[last]
            places[own], known[own] = np.clip(end, *spans[last]), True
    vague = len(np.unique(body[~known]))
    faired = np.clip(PchipInterpolator(x[known], places[known])(x), *spans.T)
    return (np.bincount(body, faired) / np.bincount(body))[body], vague
