"""What each frame of a body plan is called: by its layer, or else by a text."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import dot, length
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Text
from loftsman.formats.drawings.entities.joining import Joined
from loftsman.formats.drawings.frame_shapes import fullness, nested, shape_of, side_of, twins, with_bulbs
from loftsman.formats.drawings.numbering.frame_counting import Numbered
from loftsman.formats.drawings.numbering.frame_labels import Labels, labelled
from loftsman.formats.drawings.numbering.label_checks import check_labels
from loftsman.formats.drawings.numbering.label_offsets import evened, set_back
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, minus_signs, numbers_of


@dataclass(frozen=True, eq=False)
class Naming:
    """The frames that their layers number, and the labels of the rest. `series` is what those layers are called."""

    by_layer: list[Numbered]
    labels: Labels
    series: str = ""

    @classmethod
    def of(cls, frames: list[Joined], texts: list[Text], layers_count: bool, all_frames: bool = False) -> Naming:
        numbers = numbers_of([frame.layer if layers_count and frame.layer != "0" else "" for frame in frames])
        by_layer = [Numbered(frame, own, [frame.layer]) for frame, own in zip(frames, numbers) if own]
        taken = {number for own in numbers for number in own}
        texts = [text for text in texts if not taken.intersection(frame_numbers(text.text))]
        bare = [frame for frame, own in zip(frames, numbers) if not own]
        return cls(by_layer, labelled(bare, set_back(bare, texts), all_frames))

    @classmethod
    def of_picked(cls, frames: list[Joined], texts: list[Text], stems: list[Joined], layers_count: bool) -> Naming:
        """For frames that were picked out half by half. A line on the centreline is a frame if a number is on it."""
        naming = cls.of(frames, texts, layers_count)
        if stems and texts:
            trial = labelled([*frames, *stems], texts)
            nearest = trial.gaps.argmin(axis=0)
            frames = frames + [
                stem for k, stem in enumerate(stems, len(frames)) if (trial.owner[nearest == k] == k).any()
            ]
            naming = cls.of(frames, texts, layers_count)
        if naming.complete:
            return naming
        frames = naming._with_whole_sections()
        if not (naming := cls.of(frames, texts, layers_count)).complete:
            if (with_flares := with_bulbs(frames)) is None:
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
        return self.labels.complete

    @property
    def names(self) -> set[str]:
        return {text.text for text in self.labels.used} | {frame.curve.layer for frame in self.by_layer}

    @property
    def clashes(self) -> int:
        """How many labels share a frame with another, or repeat one."""
        used = self.labels.used
        return 2 * len(used) - len(set(self.labels.owner.tolist()) - {-1}) - len({text.text for text in used})

    def numbered(self, base: float, notes: list[Note], warnings: list[Caution]) -> list[Numbered]:
        """The frames, with heights above a baseline."""
        lowered = [replace(frame, points=frame.points - [0, base]) for frame in self.labels.frames]
        check_labels(labels := replace(self.labels, frames=lowered), notes, warnings)
        labels = evened(labels, notes, warnings)
        if self.series:
            notes.append(
                Inferred("numbered-by-layers", f"The frames are numbered by their layers, from {self.series!r} on.")
            )
        by_layer = [
            replace(own, curve=replace(own.curve, points=own.curve.points - [0, base])) for own in self.by_layer
        ]
        return by_layer + _by_text(labels)

    def _with_whole_sections(self) -> list[Joined]:
        """Halves that mirror each other are one frame, unless they are of two bodies that are alike."""
        named = self.by_layer + _by_text(self.labels)
        frames, shapes = self.frames, np.array([shape_of(frame.points) for frame in self.frames])
        sides, pairs = np.array([side_of(frame.points) for frame in frames]), twins(frames)
        if 2 * len(pairs) > 0.6 * len(frames):
            left, right = ({n for k in np.flatnonzero(sides == side) for n in named[k].numbers} for side in (-1, 1))
            left, right = left - right, right - left
            apart = left and right and (max(left) < min(right) or max(right) < min(left))
            if apart and all(nested(shapes[sides == side]) for side in (-1, 1)):
                return frames
        else:
            fullest = fullness(shapes) > 0.999 * fullness(shapes).max()
            pairs = [(i, j) for i, j in pairs if not fullest[i] and bool(named[i].names) != bool(named[j].names)]
        whole = {j: np.vstack([frames[i].points[::-1], frames[j].points]) for i, j in pairs}
        gone = {i for i, _ in pairs}
        return [replace(own, points=whole.get(k, own.points)) for k, own in enumerate(frames) if k not in gone]

    def _by_series(self) -> Naming:
        """Layers such as rib_01 and rib_02 number their frames, if the frames follow on in that order."""
        parts = [re.fullmatch(r"(\D{0,80})(\d{1,6})(\D{0,80})", frame.layer) for frame in self.frames]
        series, count = Counter((part[1], part[3]) if part else None for part in parts).most_common(1)[0]
        numbers = {k: float(part[2]) for k, part in enumerate(parts) if part and (part[1], part[3]) == series}
        if len(set(numbers.values())) < max(3, count - 1):
            return self
        own = [
            Numbered(self.frames[k], [numbers[k]], [self.frames[k].layer])
            for k in sorted(numbers, key=numbers.__getitem__)
        ]
        steps = np.diff([shape_of(frame.curve.points).ravel() for frame in own], axis=0)
        steps = steps[length(steps) > 0.01]
        if (dot(steps[1:], steps[:-1]) < 0).sum() > (len(steps) > 3):
            return self
        rest = [frame for k, frame in enumerate(self.frames) if k not in numbers]
        return Naming(own, labelled(rest, []), own[0].curve.layer)


def _by_text(labels: Labels) -> list[Numbered]:
    signed = minus_signs([text.text for text in labels.used])
    frames = [Numbered(frame) for frame in labels.frames]
    for text, owner in zip(labels.texts, labels.owner):
        if owner >= 0:
            frames[owner].numbers = sorted({*frames[owner].numbers, *frame_numbers(text.text, signed)})
            frames[owner].names.append(text.text)
    return frames
