"""Settling on a drawing's frames, and saying what was left out or mended to get them."""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring, evenly_along, length, unit
from loftsman._messages import Caution, Ignored, Note, Repaired, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve
from loftsman.formats.drawings.entities.dxf_layers import layer_names
from loftsman.formats.drawings.entities.joining import GAP, Joined, inward
from loftsman.formats.drawings.entities.plan_lines import is_square
from loftsman.formats.drawings.finding.plan import Plan
from loftsman.formats.drawings.finding.plan_clutter import is_straight
from loftsman.formats.drawings.numbering.frame_naming import Naming


def only_plan(plans: list[tuple[Plan, int]], metres: float, warnings: list[Caution]) -> None:
    """Refuse to choose between two body plans."""
    (best, most), *others = plans

    def window(plan: Plan) -> str:
        corners = (plan.box + 0.1 * np.ptp(plan.box, axis=0).min() * np.array([[-1], [1]])) / metres
        return f"[{', '.join(f'{value:.7g}' for value in corners.ravel())}]"

    for plan, count in others:
        frames = len(plan.placed()) / len(best.placed())
        if len(plan.placed()) > 2 and frames > 0.3 and count >= 0.3 * most:
            raise InputError(
                "it has more than one body plan",
                f"Choose one in a job file, as window = {window(best)} or window = {window(plan)}",
            )
        if frames > 0.4 and 0.7 < plan.breadth / best.breadth < 1.4:
            warnings.append(
                Caution(
                    "second-plan-ignored",
                    f"Other curves that look like frames were ignored, in the window {window(plan)}.",
                )
            )


def picked_out(plan: Plan, drawn: list[Curve], named: bool, notes: list[Note], warnings: list[Caution]) -> list[Joined]:
    """The plan's frames. On a layer of frames, that includes those that do not reach the centreline."""
    frames, size = plan.placed(), np.ptp(plan.box, axis=0).max()
    box = plan.box + 0.15 * size * np.array([[-1], [1]])
    loose = [curve for curve in plan.placed("loose") if ((curve.points > box[0]) & (curve.points < box[1])).all()]
    lines = shapely.geometrycollections([as_linestring(frame.points) for frame in frames])
    loose = [curve for curve in loose if _farthest(lines, curve.points) > 2 * GAP and not is_square(curve.points)]
    _check_unbroken(frames, loose, plan, size)
    curved = [own for own in loose if not is_straight(own.points) and np.ptp(own.points, axis=0).max() > 0.05 * size]
    curved = [own for own in curved if not _runs_across(own, frames, plan.centre)]
    if named:
        frames += curved
    elif curved:
        y, z = curved[0].points[0]
        warnings.append(
            Caution(
                "loose-curves-ignored",
                f"{len(curved)} curves in the body plan do not rise from the centreline as frames do, and were ignored, "
                f"as the one from half-breadth {abs(y - plan.centre):.3f} m, {z - plan.box[0, 1]:.3f} m above the keel.",
            )
        )
    lines = shapely.geometrycollections([as_linestring(frame.points) for frame in frames])
    layers = {frame.layer for frame in frames}
    inside = [((own.points > box[0]) & (own.points < box[1])).all() for own in drawn]
    if rest := [c for c, own in zip(drawn, inside) if c.layer in layers and (not own or _nearest(lines, c) > 2 * GAP)]:
        notes.append(
            Ignored(
                "non-frames-ignored", f"Curves that are not frames were ignored: {len(rest)}, on {layer_names(rest)}."
            )
        )
    _note_repairs(plan, notes, warnings)
    return frames


def _farthest(lines: object, points: Array) -> float:
    return float(shapely.distance(lines, shapely.points(points[:: len(points) // 12 + 1])).max())


def _nearest(lines: object, curve: Curve) -> float:
    """How near to the frames a good part of a curve comes."""
    return float(np.sort(shapely.distance(lines, shapely.points(evenly_along(curve.points, 9)[1:-1])))[1])


def _runs_across(curve: Joined, frames: list[Joined], centre: float) -> bool:
    side = np.sign(curve.points[:, 0].mean() - centre)
    own = [as_linestring(frame.points) for frame in frames if np.sign(frame.points[:, 0].mean() - centre) == side]
    return (
        bool((shapely.distance(as_linestring(curve.points), own) < 2 * GAP).sum() > max(1, len(own) / 3))
        if own
        else False
    )


def _check_unbroken(frames: list[Joined], loose: list[Joined], plan: Plan, size: float) -> None:
    """A frame that stops where another piece soon carries on would be read as a short one."""
    tops = np.array([frame.points[-1] for frame in frames])
    ways = np.array([-inward(frame.points[::-1]) for frame in frames])
    for curve in loose:
        gaps = curve.points[0] - tops
        ahead = (length(gaps) < 0.005 * size) | ((unit(gaps) * ways).sum(axis=1) > 0.95)
        for k in np.flatnonzero((length(gaps) < 0.05 * size) & ahead & (ways @ inward(curve.points) > 0.5)):
            if curve.layer == frames[k].layer and np.ptp(curve.points, axis=0).max() > 0.05 * size:
                raise InputError(
                    f"a frame has a gap of {length(gaps[k]) * 1e3:.0f} mm at half-breadth "
                    f"{abs(tops[k, 0] - plan.centre):.3f} m, {tops[k, 1] - plan.box[0, 1]:.3f} m above the keel",
                    "Join its pieces",
                )


def _note_repairs(plan: Plan, notes: list[Note], warnings: list[Caution]) -> None:
    bottoms, sides = np.sum([(half.bottoms, half.sides) for half in plan.halves], axis=0)
    if len(plan.placed("decks")) > len(plan.placed()) / 4:
        notes.append(
            Ignored(
                "deck-lines-ignored",
                "The lines from the frames' tops to the centreline are the deck, which is not plated.",
            )
        )
    if (gap := max(half.gap for half in plan.halves)) > GAP:
        notes.append(
            Repaired("frame-gaps-closed", f"Gaps of up to {gap * 1e3:.1f} mm between the pieces of frames were closed.")
        )
    if bottoms:
        notes.append(
            Repaired(
                "frames-carried-inboard", f"{bottoms} frames were carried along the flat of bottom to the centreline."
            )
        )
    if sides:
        warnings.append(
            Caution(
                "frames-carried-up",
                f"{sides} frames end on the flat of side, and were carried up it to the lowest deck edge of the others. "
                "Draw them to the deck if it is elsewhere.",
            )
        )


def check_losses(
    plan: Plan, stems: list[Joined], picked: Naming, as_drawn: Naming | None, warnings: list[Caution]
) -> None:
    """Warn of what was left out but may be a frame: a numbered curve on their layer, or a line on the centreline."""
    if as_drawn and len(as_drawn.frames) < len(picked.frames) + 4:
        lost = as_drawn.names - picked.names - {text.text for text in picked.labels.texts}
        warnings += [
            Caution(
                "numbered-curves-ignored",
                f"The curves at {quoted_names(lost)} do not rise from the centreline, and were ignored.",
            )
        ] * bool(lost)
    breadths = np.array([np.abs(frame.points[:, 0]).max() for frame in picked.frames])
    if 0 < len(stems) <= 2 and GAP < breadths.min() < 0.35 * plan.breadth:
        warnings.append(
            Caution(
                "centreline-curve-ignored",
                "A line or point on the centreline has no number, and was ignored. If it is the end frame, number it.",
            )
        )


def has_own_deck(frame: Joined) -> bool:
    """Whether it is drawn as one closed curve, or from the centreline back to it."""
    ends = frame.points[[0, -1]]
    return bool(np.abs(ends[:, 0]).max() < GAP or length(ends[1] - ends[0]) < GAP)


def side_by_side(curves: list[Joined], notes: list[Note]) -> list[Joined]:
    """The frames of a plate or a block that is clear of the centreline: the curves that run as most of them do."""
    shaped = [curve for curve in curves if not is_square(curve.points)]
    shaped = shaped if len(shaped) > 2 else curves
    chords = np.array(
        [unit((curve.points[-1] - curve.points[0]) * np.sign([curve.points[:, 0].sum(), 1])) for curve in shaped]
    )
    alike = np.abs(chords @ chords.T) > np.cos(np.radians(40))
    frames = [curve for curve, own in zip(shaped, alike[alike.sum(axis=1).argmax()]) if own] or curves
    if len(frames) < len(curves):
        notes.append(
            Ignored(
                "crossing-curves-ignored",
                f"Curves that run across the frames were ignored: {len(curves) - len(frames)}.",
            )
        )
    return frames
