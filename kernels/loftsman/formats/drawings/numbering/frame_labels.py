"""Giving the texts of a body plan to the frames that they stand on."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from loftsman._arrays import Array, as_linestring
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.entities.many_curves import box_around, size_of
from loftsman.formats.frame_numbers import frame_numbers

# The owner of a text that is on no frame.
NO_FRAME = -1
# As a share of the plan's size, the farthest that a label can be from its frame.
_REACH = 0.2
# The usual style of a label is found among the texts that are close to a frame: within so many of their heights, or
# this share of the plan's size.
_CLOSE_IN_HEIGHTS = 3
_CLOSE_IN_SIZES = 0.03
# A text of that style is trusted within so many times their median gap, or so many of its heights.
_TRUSTED_IN_MEDIANS = 4
_TRUSTED_IN_HEIGHTS = 2
# The slack is so many times this percentile of the trusted gaps. The last, in metres, keeps it above zero.
_SLACK_IN_GAPS = 3
_SLACK_PERCENTILE = 75
_LEAST_SLACK = 1e-4
# If that labels every frame, a text may be so many slacks beyond its nearest frame, or beyond its close range.
_GENEROUS_SLACKS = 2


@dataclass(frozen=True, eq=False)
class Labels:
    """Texts and the frames that they name.

    Attributes:
        gaps: (frames, texts) distances, in metres.
        owner: For each text, the index of its frame, or `NO_FRAME`.
        slack: How much farther than the nearest frame a text's own may be, to judge by how the others are set.
    """

    frames: list[Joined]
    texts: list[Text]
    gaps: Array
    owner: Array
    slack: float

    @property
    def labelled_count(self) -> int:
        """How many frames have a text."""
        return len(set(self.owner.tolist()) - {NO_FRAME})

    @property
    def complete(self) -> bool:
        return self.labelled_count == len(self.frames)

    @property
    def used(self) -> list[Text]:
        return [text for text, frame in zip(self.texts, self.owner) if frame != NO_FRAME]


def assign_labels(frames: list[Joined], texts: list[Text], all_frames: bool = False) -> Labels:
    """Give each text to a frame, or to none.

    Generous matches are tried first, and one is accepted if it labels every frame. Failing that, only texts that are
    set like the rest and are close to a frame are used. If the curves are known to be `all_frames`, a generous match
    may take any frame within reach.
    """
    size = size_of(box_around(frames)) if frames else 0.0
    reach = _REACH * size
    curves = np.array([as_linestring(frame.points) for frame in frames], dtype=object)
    places = np.array([text.position[:2] for text in texts]).reshape(-1, 2)
    gaps = shapely.distance(curves[:, None], shapely.points(places))
    kept = _once_each(texts, gaps, reach) if frames else []
    texts, gaps = [texts[k] for k in kept], gaps[:, kept]
    if not texts:
        return Labels(frames, texts, gaps, np.zeros(0, dtype=int), 0.0)

    nearest = gaps.min(axis=0)
    heights = np.array([text.height for text in texts])
    trusted, on_usual_layer = _trusted_texts(texts, nearest, heights, size)
    slack = _SLACK_IN_GAPS * float(np.percentile(nearest[trusted], _SLACK_PERCENTILE)) + _LEAST_SLACK
    in_series = _fit_series(texts, trusted)

    def match(allowed: Array) -> Labels:
        return Labels(frames, texts, gaps, _owners_with_names(frames, texts, gaps, allowed, reach, slack), slack)

    leeway = _GENEROUS_SLACKS * slack
    farthest = reach if all_frames else np.minimum(nearest + leeway, leeway + _CLOSE_IN_HEIGHTS * heights)
    for usable in (trusted | (on_usual_layer & in_series), trusted | in_series):
        labels = match(usable & (gaps < farthest))
        if labels.complete:
            return labels
    usable = trusted | (on_usual_layer & in_series & (nearest < slack))
    return match(usable & (gaps < nearest + slack))


def _once_each(texts: list[Text], gaps: Array, reach: float) -> list[int]:
    """The indices of the texts in reach, less repeats. A frame may have its number at both ends, or on both sides."""
    closest: dict[tuple[object, int], int] = {}
    for k in np.argsort(gaps.min(axis=0), kind="stable").tolist():
        if gaps[:, k].min() < reach:
            meaning = tuple(frame_numbers(texts[k].text, signed=True)) or texts[k].text
            frame = int(gaps[:, k].argmin())
            closest.setdefault((meaning, frame), k)
    return sorted(closest.values())


def _trusted_texts(texts: list[Text], nearest: Array, heights: Array, size: float) -> tuple[Array, Array]:
    """Which texts are set as most labels are, and which are at least on their layer.

    A style is a layer and a height. `nearest` is each text's distance from its nearest frame.
    """
    close = nearest <= np.maximum(_CLOSE_IN_HEIGHTS * heights, max(_CLOSE_IN_SIZES * size, nearest.min()))
    styles = [(text.layer, f"{text.height:.3g}") for text in texts]
    usual_style, _ = Counter(style for style, is_close in zip(styles, close) if is_close).most_common(1)[0]
    in_style = np.array([style == usual_style for style in styles])
    usual_gap = np.median(nearest[in_style & close])
    trusted = in_style & (nearest <= np.maximum(_TRUSTED_IN_MEDIANS * usual_gap, _TRUSTED_IN_HEIGHTS * heights))
    usual_layer, _ = usual_style
    return trusted, np.array([text.layer == usual_layer for text in texts])


def _fit_series(texts: list[Text], trusted: Array) -> Array:
    """Which texts fill a place in the series of the trusted ones, as a plate's thickness or a dimension would not.

    Such a number is not taken yet, and is no farther outside their range than that range is long. A name always fits.
    """
    numbers_of_each = [frame_numbers(text.text) for text in texts]
    taken = {number for numbers, is_trusted in zip(numbers_of_each, trusted) if is_trusted for number in numbers}
    if len(taken) < 2:
        return np.ones(len(texts), dtype=bool)
    low, high = min(taken), max(taken)

    def fits(numbers: list[float]) -> bool:
        return not taken >= set(numbers) and 2 * low - high <= numbers[0] <= 2 * high - low

    return np.array([not numbers or fits(numbers) for numbers in numbers_of_each])


def _owners_with_names(
    frames: list[Joined], texts: list[Text], gaps: Array, allowed: Array, reach: float, slack: float
) -> Array:
    """Each text's frame. A name such as AP may stand in for a frame's number, or beside it."""
    is_name = np.array([not frame_numbers(text.text) for text in texts])
    owner = _owners(frames, gaps, allowed, reach, slack)
    if is_name.any():
        # A name must not take a frame from a number.
        numbers_only = _owners(frames, gaps, allowed & ~is_name, reach, slack)
        if (numbers_only != NO_FRAME).sum() > (owner[~is_name] != NO_FRAME).sum():
            owner = numbers_only
    left_over = is_name & (owner == NO_FRAME) & allowed.any(axis=0)
    return np.where(left_over, gaps.argmin(axis=0), owner)


def _owners(frames: list[Joined], gaps: Array, allowed: Array, reach: float, slack: float) -> Array:
    """Each text's frame, by the best assignment among the `allowed` pairs of a frame and a text."""
    slot_frames, reluctance = _slots(frames, gaps)
    slot_gaps = gaps[slot_frames]
    # Only a text that is about as near to a frame as to any other may take a further slot on it.
    allowed = allowed[slot_frames] & ((reluctance[:, None] == 0) | (slot_gaps < gaps.min(axis=0) + slack))
    # Squares keep the order when every label is set off to the same side.
    gains = np.where(allowed, reach**2 - slot_gaps**2 + (2 - reluctance[:, None]) * slack**2, 0)
    owner = np.full(gaps.shape[1], NO_FRAME)
    for slot, text in zip(*linear_sum_assignment(gains, maximize=True)):
        if allowed[slot, text]:
            owner[text] = slot_frames[slot]
    return owner


def _slots(frames: list[Joined], gaps: Array) -> tuple[Array, Array]:
    """The places for texts: each one's frame, and how reluctantly it is filled.

    Each frame has room for one text, with a reluctance of 0. Frames that coincide were drawn more than once, and have
    room for one on each further copy, with 1, and for as many more as are nearest to them, with 2.
    """
    nearest_counts = np.bincount(gaps.argmin(axis=0), minlength=len(frames))
    slots = []
    for k, (frame, nearest_count) in enumerate(zip(frames, nearest_counts)):
        room = max(frame.copies, nearest_count) if frame.copies > 1 else 1
        for taken in range(min(room, gaps.shape[1])):
            slots.append((k, (taken > 0) + (taken >= frame.copies)))
    slot_frames, reluctance = np.array(slots).T
    return slot_frames, reluctance
