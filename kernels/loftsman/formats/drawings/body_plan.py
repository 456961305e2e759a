"""A hull from a drawing: a body plan, alone or on a sheet, or sections that stand at their own x."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along
from loftsman._messages import Caution, Ignored, Note, Repaired
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing, Text, read_drawing
from loftsman.formats.drawings.entities.dxf_layers import HullCurves, hull_curves, report_unread_layers
from loftsman.formats.drawings.entities.joining import GAP, join
from loftsman.formats.drawings.entities.many_curves import (
    LARGEST,
    are_sound,
    box_around,
    boxes,
    spans_of,
    transform_curves,
)
from loftsman.formats.drawings.entities.plan_lines import RuledLines
from loftsman.formats.drawings.finding.plan_clutter import is_straight
from loftsman.formats.drawings.frame_positions import place_frames
from loftsman.formats.drawings.plan_hull import hull_from_plan
from loftsman.formats.drawings.sections_in_space import hull_in_space, standing_sections
from loftsman.formats.drawings.sheet import Sheet
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.options import HullOptions
from loftsman.geometry.hull import Hull

# A curve is taken whole if over this share of so many points along it are in the window, so that a tight window cuts
# no frame short.
_SHARE_IN_WINDOW = 0.3
_WINDOW_SAMPLES = 15
# A body plan stands upright if, as shares of its extent in z, it is thinner than the first along x or y, and wider
# than the second along the other.
_UPRIGHT_THICKNESS = 1e-4
_UPRIGHT_WIDTH = 0.02
# A curve leans out of the sheet if its z spans over this share of its size on the sheet.
_LEANING = 0.02
# Such a curve is plane if its least singular value is under this share of that span. Three points are always plane.
_PLANE = 1e-3
_FEWEST_TO_SHOW_A_PLANE = 4
# The frames are not flattened if more than one in so many are tilted, or if the median frame's z spans over this
# share of its size.
_ONE_TILTED_IN = 3
_STEEP = 0.5


def read_dxf(path: Path, options: HullOptions) -> Hull:
    return hull_from_drawing(read_drawing(path), options)


def hull_from_drawing(drawing: Drawing, options: HullOptions) -> Hull:
    """The hull in curves and texts from any kind of file."""
    notes: list[Note] = []
    warnings: list[Caution] = []
    shown = _in_window(drawing, options.window, notes)
    curves = hull_curves(shown, options)
    _check_coordinates(shown, curves)
    metres = options.metres(drawing.units, notes)
    curves, shown = _transform(curves, shown, metres * np.eye(3))
    if standing := standing_sections(curves, shown.texts, options):
        sections, axis = standing
        report_unread_layers(shown, curves, (section.layer for section in sections), notes, warnings)
        _note_non_sections(curves.frames, sections, notes)
        seams, butts = _seams_and_butts(curves)
        hull = hull_in_space(sections, axis, seams, butts, shown.texts, options, metres)
    else:
        view = _projection(curves.frames, notes)
        curves, shown = _transform(curves, shown, view)
        # The lines that show the axes may well run on out of the window.
        lines = RuledLines.among(transform_curves(drawing.curves, view * metres))
        plan = Sheet(curves, shown, lines, options, metres).read(notes, warnings)
        report_unread_layers(shown, curves, (frame.curve.layer for frame in plan.frames), notes, warnings)
        seams, butts = (plan.in_view(welds, notes) for welds in _seams_and_butts(curves))
        placed = place_frames(plan.frames, options, notes, warnings)
        hull = hull_from_plan(plan, placed, seams, butts, options)
    return replace(hull, notes=(*notes, *hull.notes), warnings=(*warnings, *hull.warnings))


def _in_window(drawing: Drawing, window: tuple[float, ...] | None, notes: list[Note]) -> Drawing:
    """The part of the drawing in a window, which is a left, a bottom, a right and a top in the drawing's own units."""
    if window is None:
        return drawing
    low_corner, high_corner = window[:2], window[2:]

    def inside(points: Array) -> Array:
        on_sheet = points[..., :2]
        return np.asarray(((on_sheet >= low_corner) & (on_sheet <= high_corner)).all(axis=-1))

    low, high = boxes(drawing.curves)
    are_clear = np.asarray(((high[:, :2] < low_corner) | (low[:, :2] > high_corner)).any(axis=1))
    curves = []
    for curve, is_clear, is_sound in zip(drawing.curves, are_clear, are_sound(drawing.curves)):
        if not is_clear:
            samples = evenly_along(curve.points, _WINDOW_SAMPLES) if is_sound else curve.points
            if inside(samples).mean() > _SHARE_IN_WINDOW:
                curves.append(curve)
    if drawing.curves and not curves:
        raise InputError("there are no curves in the `window`", "Give its corners in the drawing's own units")
    if outside := len(drawing.curves) - len(curves):
        notes.append(Ignored("outside-window-ignored", f"Curves outside the window were ignored: {outside}."))
    return replace(drawing, curves=curves, texts=[text for text in drawing.texts if inside(text.position)])


def _check_coordinates(drawing: Drawing, curves: HullCurves) -> None:
    """Refuse NaN and the like in anything that may be part of the hull. Elsewhere, it is only dropped."""
    used = [*curves.frames, *curves.seams, *curves.butts]
    for curve, is_sound in zip(used, are_sound(used)):
        if not is_sound:
            raise InputError(f"a curve on layer {curve.layer!r} has a coordinate that is not a number", "Redraw it")
    for text in drawing.texts:
        if frame_numbers(text.text) and not _is_sound_text(text):
            raise InputError(f"the text {text.text[:40]!r} has a coordinate that is not a number", "Write it again")


def _is_sound_text(text: Text) -> bool:
    return bool((np.abs([*text.position, text.height]) < LARGEST).all())


def _transform(curves: HullCurves, drawing: Drawing, matrix: Array) -> tuple[HullCurves, Drawing]:
    """Scale or project the sorted curves, and the drawing's texts and leaders. Its own list of curves is left."""
    moved = HullCurves(
        frames=transform_curves(curves.frames, matrix),
        seams=transform_curves(curves.seams, matrix),
        butts=transform_curves(curves.butts, matrix),
        others=transform_curves(curves.others, matrix),
        named=curves.named,
    )
    texts = [
        replace(text, position=text.position @ matrix, height=abs(text.height) * matrix.max())
        for text in drawing.texts
        if _is_sound_text(text)
    ]
    leaders = [line @ matrix for line in drawing.leaders if len(line) > 1 and (np.abs(line) < LARGEST).all()]
    return moved, replace(drawing, texts=texts, leaders=leaders)


def _note_non_sections(curves: list[Curve], sections: list[Curve], notes: list[Note]) -> None:
    layers = {section.layer for section in sections}
    if others := sum(curve.layer in layers for curve in curves) - len(sections):
        words = f"Curves that are not transverse sections were ignored: {others}."
        notes.append(Ignored("non-sections-ignored", words))


def _projection(frames: list[Curve], notes: list[Note]) -> Array:
    """The (3, 2) projection onto the plane of the body plan, which is xy unless the plan stands upright."""
    extent = np.ptp(box_around(frames), axis=0)
    across, z_extent = extent[:2], extent[2]
    if across.min() < _UPRIGHT_THICKNESS * z_extent and across.max() > _UPRIGHT_WIDTH * z_extent:
        return np.eye(3)[:, [int(across.argmax()), 2]]
    _check_not_tilted(frames)
    if z_extent > GAP:
        words = f"The body plan was flattened: its z values, which span {z_extent:.3g} m, are stray."
        notes.append(Repaired("body-plan-flattened", words))
    return np.eye(3)[:, :2]


def _check_not_tilted(frames: list[Curve]) -> None:
    """Stray values put a curve out of any plane. One that stays in a plane was tilted, and would be foreshortened."""
    spans = spans_of(frames)
    sizes, z_spans = spans[:, :2].max(axis=1), spans[:, 2]
    shaped = tilted = 0
    for frame, size, z_span in zip(frames, sizes, z_spans):
        if len(frame.points) < _FEWEST_TO_SHOW_A_PLANE:
            continue
        shaped += 1
        if z_span > _LEANING * size + GAP and not is_straight(frame.points[:, :2]):
            thickness = np.linalg.svd(frame.points - frame.points.mean(axis=0), compute_uv=False)[2]
            if thickness < _PLANE * z_span:
                tilted += 1
    if tilted > max(shaped / _ONE_TILTED_IN, 1) or np.median(z_spans - _STEEP * sizes) > GAP:
        raise InputError(
            "the frames are neither a body plan in the xy plane nor sections in parallel planes",
            "Flatten the body plan, or keep only transverse sections on the frames' layer",
        )


def _seams_and_butts(curves: HullCurves) -> tuple[list[Array], list[Array]]:
    """The points of each whole seam, and of each whole butt. Stray dots are dropped."""

    def has_length(curve: Curve) -> bool:
        return bool(distances_along(curve.points)[-1] > GAP)

    # A seam that keeps its breadth on the flat of bottom is a dot too, but with a vertex for each frame.
    seams = [seam.points for seam in join(curves.seams) if has_length(seam) or len(seam.points) > 2]
    butts = [butt.points for butt in join(curves.butts) if has_length(butt)]
    return seams, butts
