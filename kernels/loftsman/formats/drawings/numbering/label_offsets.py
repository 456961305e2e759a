"""Labels that are set off their frames, where frames crowd so that a label may be nearer the next."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from loftsman._arrays import Array, as_linestring, evenly_along, length
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import Joined

# So many labels must agree on an offset. Of any more, one in so many may disagree.
_FEWEST = 5
_ONE_MISS_IN = 5
# In text heights: the greatest offset, and how near to a frame it must bring a label for that to be exactly on it.
_FARTHEST = 4
_EXACT = 0.01
# If this percentile of the labels are exactly on their frames already, there is no offset to look for.
_ALREADY_ON = 80
# A shift as long as this many text heights costs as much as one miss, so that the shortest of equal shifts wins.
_HEIGHTS_FOR_A_MISS = 10
# A common distance is sought among the gaps of the first so many labels, and must hold to this share of exactness.
_TRIAL_LABELS = 3
_SAME_DISTANCE = 0.25


def without_offsets(frames: list[Joined], texts: list[Text]) -> list[Text]:
    """The texts, moved back onto their frames if they are all set off them alike.

    Three ways are tried in turn: one shift from the frames' ends, one distance from the frames, and one shift from
    anywhere on the frames.
    """
    if len(texts) < _FEWEST or not frames:
        return texts
    heights = [text.height for text in texts]
    height = float(np.median(heights))
    curves = np.array([as_linestring(frame.points) for frame in frames])
    places = np.array([text.position for text in texts])
    gaps = shapely.distance(curves[:, None], shapely.points(places))
    labels = np.flatnonzero((gaps.min(axis=0) < _FARTHEST * height) & np.isclose(heights, height))
    gaps = gaps[:, labels]
    if len(labels) < _FEWEST or not height or np.percentile(gaps.min(axis=0), _ALREADY_ON) < _EXACT * height:
        return texts
    ends = shapely.points([frame.points[end] for frame in frames for end in (0, -1)])
    moved = _undo_shift(places[labels], ends, height)
    if moved is None:
        moved = _undo_distance(places[labels], curves, gaps, height)
    if moved is None:
        moved = _undo_shift(places[labels], curves, height)
    if moved is not None:
        # A shift that only moves them all onto a flat that the frames share tells nothing.
        new_gaps = shapely.distance(curves[:, None], shapely.points(moved))
        if len(set(new_gaps.argmin(axis=0))) >= len(set(gaps.argmin(axis=0))):
            places[labels] = moved
    return [replace(text, position=place) for text, place in zip(texts, places)]


def _most_misses(label_count: int) -> float:
    return (label_count - _FEWEST) / _ONE_MISS_IN


def _undo_shift(places: Array, targets: Array, height: float) -> Array | None:
    """The places less the least shift that puts nearly all on the targets, which are shapely points or lines.

    The shift may be the same on both sides of the centreline, or mirrored.
    """
    exact = _EXACT * height
    landings = _landings(places, targets, _FARTHEST * height, exact)
    trees = [KDTree(points) for points in landings]
    # The label with the fewest landings gives the shifts to try, and each label in turn rules some out.
    pilot = int(np.argmin([len(points) or np.inf for points in landings]))
    across_from_pilot = places[:, :1] * places[pilot, 0] < 0
    fits = []
    for mirror in ([1, 1], [-1, 1]):
        signs = np.where(across_from_pilot, mirror, 1)
        shifts = places[pilot] - landings[pilot]
        misses = np.zeros(len(shifts))
        total_gaps = np.zeros(len(shifts))
        for place, sign, tree in zip(places, signs, trees):
            gaps, _ = tree.query(place - shifts * sign, distance_upper_bound=2 * exact)
            misses += gaps > exact
            total_gaps += np.minimum(gaps, exact)
            kept = misses <= _most_misses(len(places))
            shifts, misses, total_gaps = shifts[kept], misses[kept], total_gaps[kept]
        if len(shifts):
            costs = total_gaps / exact + length(shifts) / height / _HEIGHTS_FOR_A_MISS
            fits.append((costs.min(), places - shifts[costs.argmin()] * signs))
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _landings(places: Array, targets: Array, reach: float, exact: float) -> list[Array]:
    """For each place, the (n, 2) points of the targets within a square round it, about half of `exact` apart."""
    tree = shapely.STRtree(targets)
    landings = []
    for place in places:
        square = shapely.box(*(place - reach), *(place + reach))
        parts = shapely.intersection(targets[tree.query(square, "intersects")], square)
        dense = [
            evenly_along(shapely.get_coordinates(part), int(2 * part.length / exact) + 1)
            for part in shapely.get_parts(parts[~shapely.is_empty(parts)])
        ]
        landings.append(np.vstack([np.empty((0, 2)), *dense]))
    return landings


def _undo_distance(places: Array, curves: Array, gaps: Array, height: float) -> Array | None:
    """The places moved onto their frames, if nearly all are at one distance from some frame."""
    exact = _EXACT * height
    trial_gaps = gaps[:, :_TRIAL_LABELS]
    distances = np.sort(trial_gaps[trial_gaps < _FARTHEST * height])
    misses = np.array([(np.abs(gaps - distance).min(axis=0) > _SAME_DISTANCE * exact).sum() for distance in distances])
    if misses.min() > _most_misses(len(places)):
        return None
    errors = np.abs(gaps - distances[misses.argmin()])
    to_labels = shapely.shortest_line(curves[errors.argmin(axis=0)], shapely.points(places))
    on_frames = shapely.get_coordinates(to_labels)[::2]
    return np.where((errors.min(axis=0) < exact)[:, None], on_frames, places)
