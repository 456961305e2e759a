"""A hull from a drawing: a body plan, alone or on a sheet, or sections that stand at their own x."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along
from loftsman._messages import Caution, Ignored, Note, Repaired
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing, read_drawing
from loftsman.formats.drawings.entities.dxf_layers import HullCurves, account_for, hull_curves
from loftsman.formats.drawings.entities.joining import GAP, join
from loftsman.formats.drawings.entities.many_curves import LARGEST, are_sound, boxes, spans_of, transformed
from loftsman.formats.drawings.entities.plan_lines import Lines
from loftsman.formats.drawings.finding.plan_clutter import is_straight
from loftsman.formats.drawings.frame_positions import placed
from loftsman.formats.drawings.plan_hull import hull_from_plan
from loftsman.formats.drawings.sections_in_space import hull_in_space, standing_sections
from loftsman.formats.drawings.sheet import Sheet
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.options import HullOptions
from loftsman.geometry.hull import Hull


def read_dxf(path: Path, options: HullOptions) -> Hull:
    return hull_from_drawing(read_drawing(path), options)


def hull_from_drawing(drawing: Drawing, options: HullOptions) -> Hull:
    """The hull in curves and texts from any kind of file."""
    notes: list[Note] = []
    warnings: list[Caution] = []
    shown = _in_window(drawing, options.window, notes)
    curves = hull_curves(shown, options)
    _check_numbers(shown, curves)
    metres = options.metres(drawing.units, notes)
    curves, shown = _transformed(curves, shown, metres * np.eye(3))
    if standing := standing_sections(curves, shown.texts, options):
        frames, axis = standing
        account_for(shown, curves, (frame.layer for frame in frames), notes, warnings)
        layers = {frame.layer for frame in frames}
        if others := sum(curve.layer in layers for curve in curves.frames) - len(frames):
            notes.append(
                Ignored("non-sections-ignored", f"Curves that are not transverse sections were ignored: {others}.")
            )
        hull = hull_in_space(frames, axis, _seams_and_butts(curves), shown.texts, options, metres)
    else:
        view = _view(curves.frames, notes)
        curves, shown = _transformed(curves, shown, view)
        # The lines that show the axes may well run on out of the window.
        lines = Lines.among(transformed(drawing.curves, view * metres))
        plan = Sheet(curves, shown, lines, options, metres).read(notes, warnings)
        account_for(shown, curves, (frame.curve.layer for frame in plan.frames), notes, warnings)
        seams, butts = (plan.own(group, notes) for group in _seams_and_butts(curves))
        hull = hull_from_plan(placed(plan.frames, options, notes, warnings), seams, butts, plan.picked, options)
    return replace(hull, notes=(*notes, *hull.notes), warnings=(*warnings, *hull.warnings))


def _in_window(drawing: Drawing, window: tuple[float, ...] | None, notes: list[Note]) -> Drawing:
    """A curve is taken whole if a good part of it is inside, so that a tight window cuts no frame short."""
    if window is None:
        return drawing

    def inside(points: Array) -> Array:
        return np.asarray(((points[..., :2] >= window[:2]) & (points[..., :2] <= window[2:])).all(axis=-1))

    low, high = boxes(drawing.curves)
    clear = np.asarray(((high[:, :2] < window[:2]) | (low[:, :2] > window[2:])).any(axis=1))
    curves = [
        curve
        for curve, away, sound in zip(drawing.curves, clear, are_sound(drawing.curves))
        if not away and inside(evenly_along(curve.points, 15) if sound else curve.points).mean() > 0.3
    ]
    if drawing.curves and not curves:
        raise InputError("there are no curves in the `window`", "Give its corners in the drawing's own units")
    if len(curves) < len(drawing.curves):
        notes.append(
            Ignored(
                "outside-window-ignored",
                f"Curves outside the window were ignored: {len(drawing.curves) - len(curves)}.",
            )
        )
    return replace(drawing, curves=curves, texts=[text for text in drawing.texts if inside(text.position)])


def _check_numbers(drawing: Drawing, curves: HullCurves) -> None:
    used = [*curves.frames, *curves.seams, *curves.butts]
    for k in np.flatnonzero(~are_sound(used)):
        raise InputError(f"a curve on layer {used[k].layer!r} has a coordinate that is not a number", "Redraw it")
    for text in drawing.texts:
        if frame_numbers(text.text) and not (np.abs([*text.position, text.height]) < LARGEST).all():
            raise InputError(f"the text {text.text[:40]!r} has a coordinate that is not a number", "Write it again")


def _transformed(curves: HullCurves, drawing: Drawing, matrix: Array) -> tuple[HullCurves, Drawing]:
    frames, seams, butts, others = (
        transformed(group, matrix) for group in (curves.frames, curves.seams, curves.butts, curves.others)
    )
    texts = [
        replace(text, position=text.position @ matrix, height=abs(text.height) * matrix.max())
        for text in drawing.texts
        if (np.abs([*text.position, text.height]) < LARGEST).all()
    ]
    leaders = [line @ matrix for line in drawing.leaders if len(line) > 1 and (np.abs(line) < LARGEST).all()]
    return HullCurves(frames, seams, butts, others, curves.named), replace(drawing, texts=texts, leaders=leaders)


def _view(frames: list[Curve], notes: list[Note]) -> Array:
    """The (3, 2) projection onto the plane of the body plan."""
    extent = np.ptp(np.vstack([frame.points for frame in frames]), axis=0)
    if extent[:2].min() < 1e-4 * extent[2] and extent[:2].max() > 0.02 * extent[2]:
        return np.eye(3)[:, [int(extent[:2].argmax()), 2]]
    spans = spans_of(frames)
    leaning = spans[:, 2] > 0.02 * spans[:, :2].max(axis=1) + GAP
    # Stray values put a curve out of any plane. One that stays in a plane was tilted, and would be foreshortened.
    tilted = [
        len(frame.points) > 3
        and not is_straight(frame.points[:, :2])
        and np.linalg.svd(frame.points - frame.points.mean(axis=0), compute_uv=False)[2] < 1e-3 * dz
        for frame, dz, own in zip(frames, spans[:, 2], leaning)
        if own
    ]
    shaped = sum(len(frame.points) > 3 for frame in frames)
    if sum(tilted) > max(shaped / 3, 1) or np.median(spans[:, 2] - 0.5 * spans[:, :2].max(axis=1)) > GAP:
        raise InputError(
            "the frames are neither a body plan in the xy plane nor sections in parallel planes",
            "Flatten the body plan, or keep only transverse sections on the frames' layer",
        )
    if extent[2] > GAP:
        notes.append(
            Repaired(
                "body-plan-flattened",
                f"The body plan was flattened: its z values, which span {extent[2]:.3g} m, are stray.",
            )
        )
    return np.eye(3)[:, :2]


def _seams_and_butts(curves: HullCurves) -> list[list[Array]]:
    """A seam that keeps its breadth on the flat of bottom is a dot, with a vertex for each frame."""
    return [
        [own.points for own in join(group) if distances_along(own.points)[-1] > GAP or (dots and len(own.points) > 2)]
        for group, dots in ((curves.seams, True), (curves.butts, False))
    ]
