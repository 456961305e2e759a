"""Signs that the drawn frames do not settle the hull, or are not what was meant."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._messages import Caution
from loftsman.geometry.fairing.frame_curve import KNUCKLE, FrameCurve
from loftsman.geometry.fairing.lengthwise import Runs
from loftsman.geometry.section import Section

_COARSE = 0.02
# Half and quarter stations stay under this.
_LONG_BAY = 5.5


def cautions(
    sections: list[Section], frames: list[FrameCurve], along: Runs, knuckle_angle: float | None
) -> list[Caution]:
    found = list(_long_bays(sections, along))
    if knuckle_angle is None:
        found += list(_facets(sections, frames))[:1]
    coarsest = int(np.argmax([frame.coarseness for frame in frames]))
    if frames[coarsest].coarseness > _COARSE:
        found.append(
            Caution(
                "frame-too-coarse",
                f"There are few points on {sections[coarsest].label} for its bends, so between them the hull may be "
                "several millimetres or more from this surface. Draw it with more.",
            )
        )
    return found


def _facets(sections: list[Section], frames: list[FrameCurve]) -> Iterator[Caution]:
    """A polygon of slight turns may be a multi-chine hull, or a curve with too few points."""
    for section, frame in zip(sections, frames):
        turns = [abs(feature.turn) for feature in frame.features if feature.kind == KNUCKLE]
        if section.knuckles is None and len(turns) >= max(3, len(section.points) / 2 - 1) and max(turns) < np.pi / 4:
            yield (
                Caution(
                    "frame-taken-as-polygon",
                    f"Most vertices of {section.label} were taken as knuckles. If it is meant as a curve, "
                    f"give it more points, or set knuckle_angle = {np.degrees(max(turns)) + 10:.0f} in a job file.",
                )
            )


def _long_bays(sections: list[Section], along: Runs) -> Iterator[Caution]:
    """A mistyped number leaves one, and nothing else shows it if it is on the first or last frame."""
    x = np.array([section.x for section in sections])
    bays = np.diff(x)
    beside = np.maximum(np.append(0, bays[:-1]), np.append(bays[1:], 0))
    parallel = along.parallel[np.searchsorted(along.x, x[:-1] + bays / 2) - 1]
    parallel[[0, -1]] = False
    for i in np.flatnonzero((bays > _LONG_BAY * beside) & (beside > 0) & ~parallel):
        yield (
            Caution(
                "long-gap-between-frames",
                f"There are {bays[i]:g} m between {sections[i].label} and {sections[i + 1].label}, "
                f"where the frames beside them are {beside[i]:g} m apart. Check their numbers.",
            )
        )
