"""Labels that are set off their frames, where frames crowd so that a label may be nearer the next."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from loftsman._arrays import Array, as_linestring, evenly_along, length
from loftsman._messages import Caution, Inferred, Note, quoted_names
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.frame_shapes import ALIKE, in_order, shape_of, shapes_apart, side_of, untangled
from loftsman.formats.drawings.numbering.frame_labels import Labels
from loftsman.formats.frame_numbers import frame_numbers, minus_signs

# What a count that does not come out is worth, against the squares of labels' gaps in units of their slack.
_UNEVEN = 1.0
# So many labels must agree, each within so many times its height of its frame.
_FEWEST, _FARTHEST = 5, 4


def set_back(frames: list[Joined], texts: list[Text]) -> list[Text]:
    """If the labels are all set off their frames alike, by one shift or at one distance, put them back on."""
    if len(texts) < _FEWEST or not frames:
        return texts
    height = float(np.median([text.height for text in texts]))
    curves = np.array([as_linestring(frame.points) for frame in frames])
    places = np.array([text.position for text in texts])
    gaps = shapely.distance(curves[:, None], shapely.points(places))
    own = np.flatnonzero((gaps.min(axis=0) < _FARTHEST * height) & np.isclose([text.height for text in texts], height))
    exact = 0.01 * height
    if len(own) < _FEWEST or not height or np.percentile(gaps[:, own].min(axis=0), 80) < exact:
        return texts
    ends = shapely.points([frame.points[end] for frame in frames for end in (0, -1)])
    found = _shifted(places[own], ends, height, exact)
    found = found if found is not None else _at_one_distance(places[own], curves, gaps[:, own], height, exact)
    found = found if found is not None else _shifted(places[own], curves, height, exact)
    # A shift that only moves them all onto a flat that the frames share tells nothing.
    if found is not None:
        after = shapely.distance(curves[:, None], shapely.points(found))
        if len(set(after.argmin(axis=0))) >= len(set(gaps[:, own].argmin(axis=0))):
            places[own] = found
    return [replace(text, position=place) for text, place in zip(texts, places)]


def _shifted(places: Array, targets: Array, height: float, exact: float) -> Array | None:
    """Less the least shift, the same or mirrored on the other side, that puts nearly all on targets."""
    tree = shapely.STRtree(targets)
    near = []
    for place in places:
        reach = shapely.box(*(place - _FARTHEST * height), *(place + _FARTHEST * height))
        parts = shapely.intersection(targets[tree.query(reach, "intersects")], reach)
        dense = [
            evenly_along(shapely.get_coordinates(part), int(2 * part.length / exact) + 1)
            for part in shapely.get_parts(parts[~shapely.is_empty(parts)])
        ]
        near.append(np.vstack([np.empty((0, 2)), *dense]))
    first = int(np.argmin([len(own) or np.inf for own in near]))
    landings, trees = near[first], [KDTree(own) for own in near]
    fits = []
    for mirror in ([1, 1], [-1, 1]):
        ways = np.where(places[:, :1] * places[first, 0] < 0, mirror, 1)
        shifts, misses, total = places[first] - landings, np.zeros(len(landings)), np.zeros(len(landings))
        for place, way, own in zip(places, ways, trees):
            gaps = own.query(place - shifts * way, distance_upper_bound=2 * exact)[0]
            misses, total = misses + (gaps > exact), total + np.minimum(gaps, exact)
            kept = misses <= (len(places) - _FEWEST) / 5
            shifts, misses, total = shifts[kept], misses[kept], total[kept]
        costs = total / exact + length(shifts) / height / 10
        fits += [(costs.min(), places - shifts[costs.argmin()] * ways)] if len(shifts) else []
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _at_one_distance(places: Array, curves: Array, gaps: Array, height: float, exact: float) -> Array | None:
    distances = np.sort(gaps[:, :3][gaps[:, :3] < _FARTHEST * height])
    misses = np.array([(np.abs(gaps - distance).min(axis=0) > exact / 4).sum() for distance in distances])
    if misses.min() > (len(places) - _FEWEST) / 5:
        return None
    off = np.abs(gaps - distances[misses.argmin()])
    on = shapely.get_coordinates(shapely.shortest_line(curves[off.argmin(axis=0)], shapely.points(places)))[::2]
    return np.where((off.min(axis=0) < exact)[:, None], on, places)


def evened(labels: Labels, notes: list[Note], warnings: list[Caution]) -> Labels:
    """Give the labels out again so that they follow the frames' nesting, and the count between them comes out."""
    signed = minus_signs([text.text for text in labels.used])
    numbers = {k: frame_numbers(labels.texts[k].text, signed) for k in np.flatnonzero(labels.owner >= 0).tolist()}
    sides = np.array([side_of(frame.points) for frame in labels.frames])
    columns = [k for k in numbers if numbers[k]]
    if len(columns) < 3 or len(set(labels.owner[columns])) < len(columns):
        return labels
    way = np.sign(np.cov([numbers[k][0] for k in columns], sides[labels.owner[columns]])[0, 1])
    columns.sort(key=lambda k: (numbers[k], way * sides[labels.owner[k]]))
    owners, shapes = labels.owner[columns].tolist(), np.array([shape_of(frame.points) for frame in labels.frames])
    path = np.array(untangled(in_order(shapes_apart(shapes), sides, owners), shapes, sides))
    spans = np.array([numbers[b][0] - numbers[a][-1] for a, b in zip(columns, columns[1:])])
    step = float(np.median(spans / np.diff(np.sort(np.argsort(path)[owners]))))
    step = max(round(step), 1) if step > 0.7 else 1 / round(1 / max(step, 0.1))
    gaps = labels.gaps[path][:, columns].T
    costs = np.where(gaps < gaps.min(axis=1)[:, None] + 2 * labels.slack, (gaps / labels.slack) ** 2, np.inf)
    costs[:, np.isin(path, labels.owner) & ~np.isin(path, owners)] = np.inf
    places = _cheapest(costs, spans / step, sides[path], shapes_apart(shapes[path]))
    if places is None:
        backwards = np.flatnonzero(np.diff(np.argsort(path)[owners]) < 0)
        if len(backwards) and labels.slack > 2 * ALIKE:
            names = quoted_names(labels.texts[columns[k + on]].text for k in backwards for on in (0, 1))
            warnings.append(
                Caution(
                    "labels-out-of-order",
                    f"The frames nearest to {names} nest in another order. Put each number on its own frame.",
                )
            )
        return labels
    owner = labels.owner.copy()
    owner[columns] = path[places]
    if moved := [labels.texts[k].text for k in np.flatnonzero(owner != labels.owner)]:
        notes.append(
            Inferred(
                "labels-reassigned",
                f"The order in which the frames nest decided which are meant by {quoted_names(moved)}.",
            )
        )
    return replace(labels, owner=owner)


def _cheapest(costs: Array, counts: Array, sides: Array, apart: Array) -> list[int] | None:
    """A frame for each label in turn, always farther on, and where it can be by the count that the numbers give."""
    total, choices = costs[0], []
    for count, own in zip(counts, costs[1:]):
        before, here = np.flatnonzero(np.isfinite(total)), np.flatnonzero(np.isfinite(own))
        if not len(before):
            return None
        on = here - before[:, None]
        # A number that is written twice is on the two halves of one frame.
        uneven = (sides[before, None] == sides[here]) & ~np.isclose(on, count)
        uneven = uneven if count > 0 else 4 * (apart[np.ix_(before, here)] > ALIKE / 4)
        table = total[before, None] + np.where(on > 0, _UNEVEN * uneven, np.inf)
        choices.append(dict(zip(here, before[table.argmin(axis=0)])))
        total = own.copy()
        total[here] += table.min(axis=0)
    if not np.isfinite(total.min()):
        return None
    places = [int(total.argmin())]
    for choice in reversed(choices):
        places.append(choice[places[-1]])
    return places[::-1]
