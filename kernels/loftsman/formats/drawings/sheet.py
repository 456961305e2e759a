"""The numbered frames of a flat drawing, about its centreline and baseline."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing, Text
from loftsman.formats.drawings.entities.dxf_layers import HullCurves, layer_names
from loftsman.formats.drawings.entities.joining import GAP, Joined, join
from loftsman.formats.drawings.entities.many_curves import spans_of
from loftsman.formats.drawings.entities.plan_lines import Lines, is_square, near_to, without_grid_numbers
from loftsman.formats.drawings.finding import plan_axes
from loftsman.formats.drawings.finding.plan import Plan
from loftsman.formats.drawings.finding.plan_choice import (
    check_losses,
    has_own_deck,
    only_plan,
    picked_out,
    side_by_side,
)
from loftsman.formats.drawings.finding.plan_frames import HALF_SIDING
from loftsman.formats.drawings.finding.plan_search import body_plans
from loftsman.formats.drawings.numbering.frame_naming import Naming
from loftsman.formats.drawings.numbering.leaders import at_tips, drawn_leaders
from loftsman.formats.drawings.plan_hull import BodyPlan
from loftsman.formats.frame_numbers import HOW_TO_LABEL, frame_numbers, landmark
from loftsman.formats.options import HullOptions
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS, check_size

MOST_CURVES = 20_000
MOST_NUMBERS = 5_000
_THE_LIMIT = f"The limit is {MOST_SECTIONS} frames"
_SAY_WHERE = "Check the units. Then give `window` and `centreline` in a job file, or move the frames to layer FRAMES"


class Sheet:
    """A drawing in its own plane, in metres. One of its units is `metres` long."""

    def __init__(self, curves: HullCurves, drawing: Drawing, lines: Lines, options: HullOptions, metres: float) -> None:
        self.curves, self.texts, self.lines, self.options, self.metres = curves, drawing.texts, lines, options, metres
        names = {name.strip().casefold() for name in options.positions} if isinstance(options.positions, dict) else ()
        numbers = [t for t in self.texts if frame_numbers(t.text) or landmark(t.text) or t.text.casefold() in names]
        if not curves.named:
            _check_count(len(curves.frames), MOST_CURVES, "curves")
            _check_count(len(numbers), MOST_NUMBERS, "numbers")
        self.leaders = drawn_leaders([*curves.frames, *curves.others], curves.frames, numbers)
        self.numbers = at_tips(numbers, drawing.leaders)
        self.centre = None if options.centreline is None else options.centreline * metres

    def read(self, notes: list[Note], warnings: list[Caution]) -> BodyPlan:
        plans = self._search()
        curves, named = self.curves.frames, self.curves.named
        plan, centre = plans[0][0] if plans else None, self.centre or 0.0
        if plan and self.centre is None:
            centre = plan_axes.centreline(plan, curves if named else [], self.lines, self.metres, notes, warnings)
            plan = plan if abs(centre - plan.centre) < HALF_SIDING * np.ptp(plan.box, axis=0).max() else None
        as_drawn = self._as_drawn(centre) if named or not plan else None
        if plan and not (as_drawn and self._serves(as_drawn, plan, centre)):
            only_plan(plans, self.metres, warnings)
            naming = self._picked(picked_out(plan, curves, named, notes, warnings), plan, centre)
            check_losses(plan, plan.stems(curves), naming, as_drawn, warnings)
        elif as_drawn and as_drawn.complete:
            naming = as_drawn
        elif not as_drawn:
            raise InputError(f"there are over {2 * MOST_SECTIONS} curves among the frames", _THE_LIMIT)
        else:
            frames = side_by_side(join([curve for curve in curves if curve not in self.leaders], [centre]), notes)
            naming = Naming.of(*self._about(centre, frames, self.leaders), named, all_frames=True)
        if self.numbers and not (naming.names or self.options.positions):
            raise InputError(
                "no body plan was found that has numbers on its frames",
                f"{HOW_TO_LABEL}, or give `window` and `positions` in a job file",
            )
        check_size(max(np.ptp(frame.points, axis=0).max() for frame in naming.frames))
        base = self._baseline(_box(naming.frames) + np.array([centre, 0]), not centre, notes, warnings)
        return BodyPlan(naming.numbered(base, notes, warnings), np.array([centre, base]), naming is not as_drawn)

    def _search(self) -> list[tuple[Plan, int]]:
        curves, plans = self.curves, self._plans(self.curves.frames)
        chosen = self.options.frames_layer or self.options.layer
        # A layer of frames that holds only square lines may be a border or a grid.
        if curves.named and not chosen and all(is_square(curve.points) for curve in curves.frames):
            most = max([1, *(count for _, count in plans)])
            if elsewhere := [own for own in self._plans(curves.others) if own[1] > most]:
                self.curves = replace(curves, frames=curves.others, others=curves.frames, named=False)
                return elsewhere
        if not plans and not curves.named and self.centre is None:
            # Units that make everything tiny are the likelier cause.
            check_size(min(spans_of(curves.frames).max(), 1))
            raise InputError(f"no body plan was found among the curves on {layer_names(curves.frames)}", _SAY_WHERE)
        return plans

    def _plans(self, curves: list[Curve]) -> list[tuple[Plan, int]]:
        curves = [curve for curve in curves if curve not in self.leaders]
        if not 2 <= len(curves) <= MOST_CURVES:
            return []
        numbers = at_tips(self.numbers, [*self.leaders.values()])
        return body_plans(curves, numbers, self.texts, self.lines, self.centre)

    def _as_drawn(self, centre: float) -> Naming | None:
        """Every curve as a frame, which is the plain form."""
        wholes, own = join(self.curves.frames, [centre]), set(self.curves.frames)
        if len(wholes) > 2 * MOST_SECTIONS:
            return None
        leaders = {line: points for line, points in self.leaders.items() if line not in own}
        return Naming.of(*self._about(centre, wholes, leaders), self.curves.named, all_frames=True)

    def _picked(self, frames: list[Joined], plan: Plan, centre: float) -> Naming:
        stems = [replace(stem, points=stem.points - [centre, 0]) for stem in plan.stems(self.curves.frames)]
        return Naming.of_picked(*self._about(centre, frames, self.leaders), stems, self.curves.named)

    def _serves(self, as_drawn: Naming, plan: Plan, centre: float) -> bool:
        """Curves that all have numbers are all frames, unless the same numbers fit them with lines taken out."""
        frames = plan.placed()
        if not as_drawn.complete:
            return len(frames) + len(plan.placed("loose")) < 2 or 3 * len(frames) < len(plan.placed("loose"))
        # Frames that were each drawn as one closed curve are plated whole.
        single = sum(frame.copies for frame in as_drawn.frames) == len(self.curves.frames)
        loops = all(length(frame.points[0] - frame.points[-1]) < GAP for frame in as_drawn.frames)
        clear = len(frames) == len(as_drawn.frames) and not plan.placed("across") and not plan.placed("decks")
        if clear or loops or (single and all(map(has_own_deck, as_drawn.frames))):
            return True
        picked = self._picked(frames, plan, centre)
        return not (picked.names >= as_drawn.names and picked.clashes <= as_drawn.clashes)

    def _about(
        self, centre: float, frames: list[Joined], leaders: dict[Curve, Array]
    ) -> tuple[list[Joined], list[Text]]:
        """The frames and the texts that may be their numbers, measured from a centreline."""
        if len(frames) > 2 * MOST_SECTIONS:
            raise InputError(f"there are {len(frames)} curves among the frames", _THE_LIMIT)
        near = near_to(box := _box(frames), at_tips(self.numbers, [*leaders.values()]))
        _check_count(len(near), MOST_NUMBERS, "numbers")
        numbers = without_grid_numbers(near, self.lines.without(frames), box)
        return (
            [replace(frame, points=frame.points - [centre, 0]) for frame in frames],
            [replace(text, position=text.position - [centre, 0]) for text in numbers],
        )

    def _baseline(self, box: Array, at_origin: bool, notes: list[Note], warnings: list[Caution]) -> float:
        if self.options.baseline is not None:
            return self.options.baseline * self.metres
        height, reason, sure = plan_axes.baseline(box, at_origin, self.curves.named, self.lines, self.texts)
        if reason:
            said = f"The baseline is at y = {height / self.metres:.10g} of the drawing, {reason}."
            notes += [Inferred("baseline-found", said)] * sure
            warnings += [Caution("baseline-uncertain", f"{said} If that is wrong, give `baseline` in a job file.")] * (
                not sure
            )
        return height


def _box(frames: list[Joined]) -> Array:
    points = np.vstack([frame.points for frame in frames])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"the sheet has over {most} {what} to search for a body plan",
            "Give its `window` in a job file, or save it alone in a new file",
        )
