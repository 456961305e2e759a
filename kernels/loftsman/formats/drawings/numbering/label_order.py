"""Giving labels out again where frames crowd, so that their numbers follow the order in which the frames nest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note, quoted_names
from loftsman.formats.drawings.frame_shapes import ALIKE, order_by_shape, shape_of, shapes_apart, side_of, untangle
from loftsman.formats.drawings.numbering.frame_labels import NO_FRAME, Labels
from loftsman.formats.frame_numbers import frame_numbers, minus_signs

# Fewer numbers than this show no order.
_FEWEST_NUMBERS = 3
# A label may move to a frame that is up to so many slacks farther than its nearest.
_FARTHEST_MOVE = 2
# A label costs the square of its gap, in slacks. The first cost is added where the frames between two labels are not
# as many as their numbers say, and the second where one number is on two frames that differ by over so many metres.
_MISCOUNT_COST = 1.0
_UNLIKE_HALVES_COST = 4
_LIKE_HALVES = ALIKE / 4
# A mean step over the first is rounded to a whole number. A smaller one is a fraction, no finer than the second.
_WHOLE_STEP = 0.7
_FINEST_STEP = 0.1
# In metres. With no more slack than this the labels are right on their frames, and are believed whatever the order.
_EXACT_SLACK = 2 * ALIKE


def follow_nesting(labels: Labels, notes: list[Note], warnings: list[Caution]) -> Labels:
    """Give the labels out again so that they follow the frames' nesting, and the count between them comes out."""
    sides = np.array([side_of(frame.points) for frame in labels.frames])
    numbers = _label_numbers(labels)
    if len(numbers) < _FEWEST_NUMBERS or len(set(labels.owner[[*numbers]])) < len(numbers):
        return labels
    columns = _in_number_order(numbers, sides[labels.owner[[*numbers]]])
    owners = labels.owner[columns].tolist()
    shapes = np.array([shape_of(frame.points) for frame in labels.frames])
    path = np.array(untangle(order_by_shape(shapes_apart(shapes), sides, owners), shapes, sides))
    old_places = np.argsort(path)[owners]

    spans = np.array([numbers[after][0] - numbers[before][-1] for before, after in zip(columns, columns[1:])])
    step = _round_step(float(np.median(spans / np.diff(np.sort(old_places)))))
    costs = _gap_costs(labels, columns, path)
    places = _cheapest_places(costs, spans / step, sides[path], shapes_apart(shapes[path]))
    if places is None:
        _warn_of_disorder(labels, columns, old_places, warnings)
        return labels
    owner = labels.owner.copy()
    owner[columns] = path[places]
    if moved := [labels.texts[k].text for k in np.flatnonzero(owner != labels.owner)]:
        words = f"The order in which the frames nest decided which are meant by {quoted_names(moved)}."
        notes.append(Inferred("labels-reassigned", words))
    return replace(labels, owner=owner)


def _label_numbers(labels: Labels) -> dict[int, list[float]]:
    """The numbers of each text that is on a frame and has any, by the text's index."""
    signed = minus_signs([text.text for text in labels.used])
    on_frames = np.flatnonzero(labels.owner != NO_FRAME).tolist()
    return {k: numbers for k in on_frames if (numbers := frame_numbers(labels.texts[k].text, signed))}


def _in_number_order(numbers: dict[int, list[float]], sides: Array) -> list[int]:
    """The texts' indices by their numbers. Of two that are the same, that on the side of the lower numbers is first."""
    higher_side = np.sign(np.cov([named[0] for named in numbers.values()], sides)[0, 1])
    side_of_text = dict(zip(numbers, sides))
    return sorted(numbers, key=lambda k: (numbers[k], higher_side * side_of_text[k]))


def _round_step(step: float) -> float:
    """A whole number, or one over a whole number."""
    return max(round(step), 1) if step > _WHOLE_STEP else 1 / round(1 / max(step, _FINEST_STEP))


def _gap_costs(labels: Labels, columns: list[int], path: Array) -> Array:
    """(labels, frames on the path) costs, which are infinite where a label may not go."""
    gaps = labels.gaps[path][:, columns].T
    in_reach = gaps < gaps.min(axis=1)[:, None] + _FARTHEST_MOVE * labels.slack
    costs = np.where(in_reach, (gaps / labels.slack) ** 2, np.inf)
    only_named = np.isin(path, labels.owner) & ~np.isin(path, labels.owner[columns])
    costs[:, only_named] = np.inf
    return costs


def _cheapest_places(costs: Array, counts: Array, sides: Array, apart: Array) -> list[int] | None:
    """A place on the path for each label in turn, always farther on, at the least total cost. There may be none.

    This is dynamic programming. `counts` are how many frames on each label should be from the one before it.
    """
    # The least cost of the labels so far, for each place of the last of them.
    totals = costs[0]
    previous_places = []
    for count, label_costs in zip(counts, costs[1:]):
        before = np.flatnonzero(np.isfinite(totals))
        here = np.flatnonzero(np.isfinite(label_costs))
        if not len(before):
            return None
        advances = here - before[:, None]
        if count > 0:
            # Between the two sides there may be a parallel body, so only one side's count must come out.
            penalties = _MISCOUNT_COST * ((sides[before, None] == sides[here]) & ~np.isclose(advances, count))
        else:
            # A number that is written twice is on the two halves of one frame.
            penalties = _UNLIKE_HALVES_COST * (apart[np.ix_(before, here)] > _LIKE_HALVES)
        table = totals[before, None] + np.where(advances > 0, penalties, np.inf)
        previous_places.append(dict(zip(here, before[table.argmin(axis=0)])))
        totals = label_costs.copy()
        totals[here] += table.min(axis=0)
    if not np.isfinite(totals.min()):
        return None
    places = [int(totals.argmin())]
    for previous in reversed(previous_places):
        places.append(previous[places[-1]])
    return places[::-1]


def _warn_of_disorder(labels: Labels, columns: list[int], places: Array, warnings: list[Caution]) -> None:
    """Name the neighbouring numbers whose `places` on the path run backwards."""
    backwards = np.flatnonzero(np.diff(places) < 0)
    if len(backwards) and labels.slack > _EXACT_SLACK:
        names = quoted_names(labels.texts[column].text for k in backwards for column in columns[k : k + 2])
        words = f"The frames nearest to {names} nest in another order. Put each number on its own frame."
        warnings.append(Caution("labels-out-of-order", words))
