"""Fairing a body plan's placed frames, and lifting its seams and butts onto them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Ignored, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.frame_positions import Placed
from loftsman.formats.drawings.frame_shapes import shape_of, shapes_apart, side_of
from loftsman.formats.drawings.numbering.frame_counting import Numbered
from loftsman.formats.drawings.numbering.label_checks import describe
from loftsman.formats.drawings.seam_lifting import passing, with_projected_lines
from loftsman.formats.frame_numbers import HOW_TO_LABEL, check_order
from loftsman.formats.options import HullOptions
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement
from loftsman.geometry.section import Section

# How far, as a share of its size, a frame without a number may lie from the hull that the others give.
_FARTHEST_OFF = 0.005


@dataclass(frozen=True, eq=False)
class BodyPlan:
    """Frames in half-breadths and heights, and the place on the sheet from which those are measured.

    They were `picked` if the drawing has other curves among them, or leaves some without a number.
    """

    frames: list[Numbered]
    origin: Array
    picked: bool

    def own(self, lines: list[Array], notes: list[Note]) -> list[Array]:
        """The seams or butts of this view, measured as its frames are."""
        points = np.vstack([frame.curve.points for frame in self.frames])
        breadth, margin = np.abs(points[:, 0]).max(), 0.5 * np.ptp(points, axis=0).max()
        box = np.array([[-breadth, points[:, 1].min()], [breadth, points[:, 1].max()]])
        box += margin * np.array([[-1], [1]])
        kept = [own for line in lines if ((box[0] < (own := line - self.origin)) & (own < box[1])).all()]
        if len(kept) < len(lines):
            notes.append(
                Ignored(
                    "distant-seams-ignored",
                    f"Seams or butts outside the body plan were ignored: {len(lines) - len(kept)}.",
                )
            )
        return kept


def hull_from_plan(frames: Placed, seams: list[Array], butts: list[Array], picked: bool, options: HullOptions) -> Hull:
    """`picked` says that the frames were told from other lines by their shapes."""
    notes: list[Note] = []
    warnings: list[Caution] = []
    if frames.from_the_bow and options.bow is None:
        options = options.model_copy(update={"bow": "-x"})
        notes.append(
            Inferred(
                "numbered-from-bow",
                "The frames are numbered from the bow, as the perpendiculars show, so x is negative.",
            )
        )
    sections = [replace(section, x=options.forward * section.x + 0.0) for section in frames.sections]
    drawn_at, drawn_on = np.array([(section.x, side_of(section.points)) for section in sections]).T
    check_order(sections)
    if picked:
        _check_for_strays(sections)
    hull = Hull.from_sections(sections, **options.fairing())
    hull = replace(hull, placement=Placement(turned=options.forward < 0))
    sides = np.array([sum(set(drawn_on[np.abs(drawn_at - frame.x) < 2e-4])) for frame in hull.frames])
    drawn = sides[sides != 0]
    if np.count_nonzero(np.diff(drawn)) > 1:
        raise InputError(
            "the frames change sides more than once along the ship",
            "Put the aft body on the left of the centreline and the fore body on the right, and check the numbers",
        )
    if len(drawn) and drawn[0] > drawn[-1]:
        sides = -sides
        seams, butts = ([line * [-1, 1] for line in group] for group in (seams, butts))
        if options.bow is None:
            warnings.append(
                Caution(
                    "aft-body-on-right",
                    "The frames on the right have the lower numbers, and were taken as the aft body. "
                    "If they are numbered from the bow, give --bow -x.",
                )
            )
    _check_unplaced(hull, frames, options, notes, warnings)
    hull = replace(hull, notes=(*notes, *hull.notes), warnings=(*hull.warnings, *warnings), _baseline=0.0)
    return with_projected_lines(hull, sides, seams, butts) if seams or butts else hull


def _check_for_strays(sections: list[Section]) -> None:
    """One frame far out of line with those on both sides of it is some other curve, or has joined one."""
    sections = sorted({section.x: section for section in sections}.values(), key=lambda section: section.x)
    shapes = np.array([shape_of(section.points) for section in sections])
    apart, size = shapes_apart(shapes), np.ptp(shapes, axis=(0, 1)).max()
    for k in range(1, len(sections) - 1) if len(sections) > 5 else ():
        detour = apart[k - 1, k] + apart[k, k + 1] - apart[k - 1, k + 1]
        around = apart[max(k - 2, 0), k - 1], apart[k - 1, k + 1], apart[k + 1, min(k + 2, len(sections) - 1)]
        if detour > max(3 * max(around), 0.02 * size):
            raise InputError(
                f"{sections[k].label} does not follow on from the frames beside it",
                "Check its number, and draw it as one curve or move the frames alone to layer FRAMES",
            )


def _check_unplaced(
    hull: Hull, frames: Placed, options: HullOptions, notes: list[Note], warnings: list[Caution]
) -> None:
    """A frame whose number cannot be told may be left out, if the hull passes through it all the same."""
    worst, size = 0.0, max(np.ptp(shape_of(section.points), axis=0).max() for section in frames.sections)
    for frame, *ends in frames.between:
        gap = passing(hull, shape_of(frame.points)[1:-1], *sorted(options.forward * x for x in ends))[1]
        worst = max(worst, gap)
        if gap > max(_FARTHEST_OFF * size, options.tolerance):
            raise InputError(
                f"the frame {describe(frame)} has no number, and counting does not give it one",
                f"{HOW_TO_LABEL}. If it is no frame, move it to another layer",
            )
    if frames.between:
        said = (
            f"{len(frames.between)} frames have no numbers, and counting does not give them any, so they were left "
            f"out. The hull passes within {worst * 1e3:.1f} mm of them."
        )
        if worst > options.tolerance:
            warnings.append(Caution("unnumbered-frames-ignored", said))
        else:
            notes.append(Ignored("unnumbered-frames-ignored", said))
