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
from loftsman.formats.frame_numbers import frame_numbers


@dataclass(frozen=True, eq=False)
class Labels:
    """Texts and the frames that they name.

    Attributes:
        gaps: From each frame to each text.
        owner: For each text, its frame or −1.
        slack: How much farther than the nearest frame a text's own may be, to judge by how the others are set.
    """

    frames: list[Joined]
    texts: list[Text]
    gaps: Array
    owner: Array
    slack: float

    @property
    def complete(self) -> bool:
        return len(set(self.owner.tolist()) - {-1}) == len(self.frames)

    @property
    def used(self) -> list[Text]:
        return [text for text, frame in zip(self.texts, self.owner) if frame >= 0]


def labelled(frames: list[Joined], texts: list[Text], all_frames: bool = False) -> Labels:
    """Only texts that are set like the rest are trusted, unless the curves are `all_frames` and the texts go round."""
    size = float(np.ptp(np.vstack([frame.points for frame in frames]), axis=0).max()) if frames else 0.0
    curves = np.array([as_linestring(frame.points) for frame in frames], dtype=object)
    places = np.array([text.position[:2] for text in texts]).reshape(-1, 2)
    gaps, reach = shapely.distance(curves[:, None], shapely.points(places)), 0.2 * size
    kept = _once_each(texts, gaps, reach) if frames else []
    texts, gaps = [texts[k] for k in kept], gaps[:, kept]
    if not texts:
        return Labels(frames, texts, gaps, np.zeros(0, dtype=int), 0.0)
    nearest, heights = gaps.min(axis=0), np.array([text.height for text in texts])
    close = nearest <= np.maximum(3 * heights, max(0.03 * size, nearest.min()))
    styles = [(text.layer, f"{text.height:.3g}") for text in texts]
    usual = Counter(style for style, own in zip(styles, close) if own).most_common(1)[0][0]
    alike = np.array([style == usual for style in styles])
    close = nearest <= np.maximum(4 * np.median(nearest[alike & close]), 2 * heights)
    trusted = alike & close
    slack = 3 * float(np.percentile(nearest[trusted], 75)) + 1e-4
    on_layer = np.array([text.layer == usual[0] for text in texts])
    fitting = _fitting(texts, trusted)
    for allowed in (trusted | (on_layer & fitting), trusted | fitting):
        within = gaps < (reach if all_frames else np.minimum(nearest + 2 * slack, 2 * slack + 3 * heights))
        labels = Labels(frames, texts, gaps, _with_names(frames, texts, gaps, allowed & within, reach, slack), slack)
        if labels.complete:
            return labels
    allowed = (trusted | (on_layer & fitting & (nearest < slack))) & (gaps < nearest + slack)
    return Labels(frames, texts, gaps, _with_names(frames, texts, gaps, allowed, reach, slack), slack)


def _once_each(texts: list[Text], gaps: Array, reach: float) -> list[int]:
    """A frame may have its number at both ends, or on both sides."""
    first: dict[tuple[object, int], int] = {}
    for k in np.argsort(gaps.min(axis=0), kind="stable").tolist():
        if gaps[:, k].min() < reach:
            first.setdefault((tuple(frame_numbers(texts[k].text, True)) or texts[k].text, int(gaps[:, k].argmin())), k)
    return sorted(first.values())


def _fitting(texts: list[Text], trusted: Array) -> Array:
    """Which texts fill a place in the series of the trusted ones, as a plate's thickness or a dimension would not."""
    numbers = [frame_numbers(text.text) for text in texts]
    taken = {number for own, sure in zip(numbers, trusted) if sure for number in own}
    if len(taken) < 2:
        return np.ones(len(texts), dtype=bool)
    low, high = min(taken), max(taken)
    return np.array(
        [not own or (not taken >= set(own) and 2 * low - high <= own[0] <= 2 * high - low) for own in numbers]
    )


def _with_names(
    frames: list[Joined], texts: list[Text], gaps: Array, allowed: Array, reach: float, slack: float
) -> Array:
    """A name such as AP may stand in for a frame's number, or beside it."""
    names = np.array([not frame_numbers(text.text) for text in texts])
    owner = _owners(frames, gaps, allowed, reach, slack)
    numbers_first = _owners(frames, gaps, allowed & ~names, reach, slack) if names.any() else owner
    if (numbers_first >= 0).sum() > (owner[~names] >= 0).sum():
        owner = numbers_first
    return np.where(names & (owner < 0) & allowed.any(axis=0), gaps.argmin(axis=0), owner)


def _owners(frames: list[Joined], gaps: Array, allowed: Array, reach: float, slack: float) -> Array:
    """Each frame has room for one text. Frames that coincide were drawn more than once, and have room for more."""
    nearest = np.bincount(gaps.argmin(axis=0), minlength=len(frames))
    room = [max(frame.copies, count) if frame.copies > 1 else 1 for frame, count in zip(frames, nearest)]
    slots = [
        (k, (n > 0) + (n >= frames[k].copies)) for k, own in enumerate(room) for n in range(min(own, gaps.shape[1]))
    ]
    rows, reluctance = np.array(slots).T
    allowed = allowed[rows] & ((reluctance[:, None] == 0) | (gaps[rows] < gaps.min(axis=0) + slack))
    # Squares keep the order when every label is set off to the same side.
    gains = np.where(allowed, reach**2 - gaps[rows] ** 2 + (2 - reluctance[:, None]) * slack**2, 0)
    owner = np.full(gaps.shape[1], -1)
    for row, column in zip(*linear_sum_assignment(gains, maximize=True)):
        owner[column] = rows[row] if allowed[row, column] else -1
    return owner
