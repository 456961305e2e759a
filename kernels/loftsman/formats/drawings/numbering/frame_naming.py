"""What each frame of a body plan is called: by its layer, or else by a text."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, dot, length
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.frame_shapes import fullness, nesting_order, shape_of, side_of, twins, with_bulbs
from loftsman.formats.drawings.numbering.frame_counting import Numbered
from loftsman.formats.drawings.numbering.frame_labels import NO_FRAME, Labels, assign_labels
from loftsman.formats.drawings.numbering.label_checks import check_labels
from loftsman.formats.drawings.numbering.label_offsets import without_offsets
from loftsman.formats.drawings.numbering.label_order import follow_nesting
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, minus_signs, numbers_of

# If over this share of the frames mirror one on the other side, the drawing shows whole sections or two like bodies.
_MOSTLY_TWINS = 0.6
# A frame with over this share of the greatest area is a midship frame, whose two halves each end a body.
_AS_FULL = 0.999
# A layer's name as the words before its one number, that number, and the words after it.
_SERIES_NAME = re.compile(r"(\D{0,80})(\d{1,6})(\D{0,80})")
# A series of layers has at least so many numbers.
_FEWEST_IN_A_SERIES = 3
# In metres, over all the points of a shape. A smaller change from frame to frame has no clear direction.
_LEAST_CHANGE = 0.01
# The shapes of a series may turn back once, at midship, if there are at least so many changes.
_FEWEST_FOR_TWO_BODIES = 4


@dataclass(frozen=True, eq=False)
class Naming:
    """One reading of what a body plan's frames are called. The frames are measured from the centreline.

    Attributes:
        by_layer: The frames that their layers number.
        labels: The other frames, and their texts.
        series: The first of those layers, if they are a series such as rib_01 and are not named for frames.
    """

    by_layer: list[Numbered]
    labels: Labels
    series: str = ""

    @classmethod
    def of(cls, frames: list[Joined], texts: list[Text], layers_count: bool, all_frames: bool = False) -> Naming:
        """Name the frames by their layers if `layers_count`, and the rest by the texts, as `assign_labels` does."""
        layers = [frame.layer if layers_count and frame.layer != "0" else "" for frame in frames]
        by_layer, unnamed = [], []
        for frame, numbers in zip(frames, numbers_of(layers)):
            if numbers:
                by_layer.append(Numbered(frame, numbers, [frame.layer]))
            else:
                unnamed.append(frame)
        taken = {number for frame in by_layer for number in frame.numbers}
        texts = [text for text in texts if not taken.intersection(frame_numbers(text.text))]
        return cls(by_layer, assign_labels(unnamed, without_offsets(unnamed, texts), all_frames))

    @classmethod
    def of_picked(cls, frames: list[Joined], texts: list[Text], stems: list[Joined], layers_count: bool) -> Naming:
        """Name frames that were picked out half by half.

        While some have no name, the halves of whole sections are put together, and then bulbs and their flares.
        """
        naming = cls.of(frames, texts, layers_count)
        if stems and texts:
            naming = cls.of(frames + _numbered_stems(frames, stems, texts), texts, layers_count)
        if naming.complete:
            return naming
        frames = naming._with_whole_sections()
        naming = cls.of(frames, texts, layers_count)
        if not naming.complete:
            with_flares = with_bulbs(frames)
            if with_flares is None:
                raise InputError(
                    "it is not clear which bulb belongs to which frame", f"{HOW_TO_LABEL}, and on each bulb"
                )
            naming = cls.of(with_flares, texts, layers_count)
        return naming if naming.names else naming._by_series()

    @property
    def frames(self) -> list[Joined]:
        return [*(frame.curve for frame in self.by_layer), *self.labels.frames]

    @property
    def complete(self) -> bool:
        """Whether every frame has a name."""
        return self.labels.complete

    @property
    def names(self) -> set[str]:
        """The texts and the layers that name a frame."""
        return {text.text for text in self.labels.used} | {frame.curve.layer for frame in self.by_layer}

    @property
    def clashes(self) -> int:
        """How many labels share a frame with another, or repeat one."""
        used = self.labels.used
        sharing = len(used) - self.labels.labelled_count
        repeating = len(used) - len({text.text for text in used})
        return sharing + repeating

    def settle(self, baseline: float, notes: list[Note], warnings: list[Caution]) -> list[Numbered]:
        """Check the labels, and give the frames with their numbers, and with heights above the baseline."""

        def above_baseline(frame: Joined) -> Joined:
            return replace(frame, points=frame.points - [0, baseline])

        labels = replace(self.labels, frames=[above_baseline(frame) for frame in self.labels.frames])
        check_labels(labels, notes, warnings)
        labels = follow_nesting(labels, notes, warnings)
        if self.series:
            words = f"The frames are numbered by their layers, from {self.series!r} on."
            notes.append(Inferred("numbered-by-layers", words))
        by_layer = [replace(frame, curve=above_baseline(frame.curve)) for frame in self.by_layer]
        return by_layer + _by_text(labels)

    def _with_whole_sections(self) -> list[Joined]:
        """Halves that mirror each other are one frame, unless they are of two bodies that are alike."""
        named = self.by_layer + _by_text(self.labels)
        frames = self.frames
        shapes = np.array([shape_of(frame.points) for frame in frames])
        pairs = twins(frames)
        if 2 * len(pairs) > _MOSTLY_TWINS * len(frames):
            if _are_two_bodies(named, shapes):
                return frames
        else:
            # Among half frames, a pair is one frame only if just one of its halves has a label.
            areas = fullness(shapes)
            is_midship = areas > _AS_FULL * areas.max()
            pairs = [
                (left, right)
                for left, right in pairs
                if not is_midship[left] and bool(named[left].names) != bool(named[right].names)
            ]
        wholes = {right: np.vstack([frames[left].points[::-1], frames[right].points]) for left, right in pairs}
        lefts = {left for left, _ in pairs}
        return [replace(frame, points=wholes.get(k, frame.points)) for k, frame in enumerate(frames) if k not in lefts]

    def _by_series(self) -> Naming:
        """Layers such as rib_01 and rib_02 number their frames, if the frames follow on in that order."""
        frames = self.frames
        matches = [_SERIES_NAME.fullmatch(frame.layer) for frame in frames]
        series_of_each = [(match[1], match[3]) if match else None for match in matches]
        series, count = Counter(series_of_each).most_common(1)[0]
        numbers = {k: float(match[2]) for k, match in enumerate(matches) if match and series_of_each[k] == series}
        # One number may come twice, as the midship frame's does.
        if len(set(numbers.values())) < max(_FEWEST_IN_A_SERIES, count - 1):
            return self
        by_layer = [
            Numbered(frames[k], [numbers[k]], [frames[k].layer]) for k in sorted(numbers, key=numbers.__getitem__)
        ]
        if not _follow_on(by_layer):
            return self
        rest = [frame for k, frame in enumerate(frames) if k not in numbers]
        return Naming(by_layer, assign_labels(rest, []), series=by_layer[0].curve.layer)


def _numbered_stems(frames: list[Joined], stems: list[Joined], texts: list[Text]) -> list[Joined]:
    """The lines on the centreline that are frames: a label is given to them, and is nearest to them too."""
    trial = assign_labels([*frames, *stems], texts)
    nearest = trial.gaps.argmin(axis=0)
    return [stem for k, stem in enumerate(stems, len(frames)) if (trial.owner[nearest == k] == k).any()]


def _are_two_bodies(frames: list[Numbered], shapes: Array) -> bool:
    """Whether the numbers of one side are all below those of the other, and each side nests."""
    sides = np.array([side_of(frame.curve.points) for frame in frames])

    def numbers_on(side: int) -> set[float]:
        return {number for k in np.flatnonzero(sides == side) for number in frames[k].numbers}

    left = numbers_on(-1) - numbers_on(1)
    right = numbers_on(1) - numbers_on(-1)
    apart = left and right and (max(left) < min(right) or max(right) < min(left))
    return bool(apart and all(nesting_order(shapes[sides == side]) for side in (-1, 1)))


def _follow_on(frames: list[Numbered]) -> bool:
    """Whether the shapes change steadily in this order, as those of one body or of two do."""
    changes = np.diff([shape_of(frame.curve.points).ravel() for frame in frames], axis=0)
    changes = changes[length(changes) > _LEAST_CHANGE]
    reversals = (dot(changes[1:], changes[:-1]) < 0).sum()
    return bool(reversals <= (1 if len(changes) >= _FEWEST_FOR_TWO_BODIES else 0))


def _by_text(labels: Labels) -> list[Numbered]:
    """Each frame with the numbers and the names that its labels give."""
    signed = minus_signs([text.text for text in labels.used])
    frames = [Numbered(frame) for frame in labels.frames]
    for text, owner in zip(labels.texts, labels.owner):
        if owner != NO_FRAME:
            frames[owner].numbers = sorted({*frames[owner].numbers, *frame_numbers(text.text, signed)})
            frames[owner].names.append(text.text)
    return frames
