"""A hull from a DXF: a plain body plan, or sections that stand at their own x."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, distances_along
from loftsman.errors import InputError
from loftsman.formats.dxf_drawing import Curve, Drawing, read_drawing
from loftsman.formats.frame_numbers import check_order, frame_numbers, number_frames, numbers_of
from loftsman.formats.joining import GAP, Joined, join
from loftsman.formats.options import HullOptions
from loftsman.geometry.half_sections import MOST_SECTIONS, check_size
from loftsman.geometry.hull import Hull
from loftsman.geometry.projected import with_projected_lines
from loftsman.geometry.section import Section

_FRAMES = {"frames", "frame", "sections", "stations", "spanten", "spanter", "couples", "cuadernas", "balizas"}
_SEAMS = {"seams", "seam", "nähte", "naehte", "naden", "costuras", "bainhas"}
_BUTTS = {"butts", "butt", "stösse", "stoesse", "stuiken", "topos"}
_SURFACES = {
    "3DFACE",
    "MESH",
    "POLYLINE",
    "REGION",
    "SURFACE",
    "3DSOLID",
    "ACAD_PROXY_ENTITY",
    "HELIX",
    "MLINE",
}
# For sections square to each of the drawing's axes, the axes that are the ship's x, y and z.
_SHIP_AXES = {0: [0, 1, 2], 1: [1, 0, 2], 2: [2, 0, 1]}
_FLATNESS = 2e-3


def read_dxf(path: Path, options: HullOptions) -> Hull:
    drawing = read_drawing(path)
    if not drawing.curves:
        raise InputError("the drawing has no curves", "Draw the frames in model space, on layer FRAMES")
    notes: list[str] = []
    seams = _on_layer(drawing, options.seams_layer, _SEAMS)
    butts = _on_layer(drawing, options.butts_layer, _BUTTS)
    frames = _frame_curves(drawing, options, seams + butts)
    for curve in (*frames, *seams, *butts):
        if not np.isfinite(curve.points).all():
            raise InputError(f"a curve on layer {curve.layer!r} has a coordinate that is not a number", "Redraw it")
    metres = options.metres(drawing.units, notes)
    _note_the_rest(drawing, [*frames, *seams, *butts], notes)
    frames, seams, butts = ([replace(c, points=c.points * metres) for c in group] for group in (frames, seams, butts))
    check_size(max(np.ptp(curve.points, axis=0).max() for curve in frames))
    seam_lines, butt_lines = (
        [line.points for line in join(group) if distances_along(line.points)[-1] > GAP] for group in (seams, butts)
    )
    axis = _length_axis(frames)
    wholes = join(frames, _SHIP_AXES[2 if axis is None else axis][1])
    if len(wholes) > 2 * MOST_SECTIONS:
        raise InputError(f"there are {len(wholes)} curves among the frames", f"The limit is {MOST_SECTIONS} frames")
    if axis is None:
        texts = [replace(text, position=text.position * metres, height=text.height * metres) for text in drawing.texts]
        hull = _body_plan(wholes, number_frames(wholes, texts, notes), seam_lines, butt_lines, options)
    else:
        notes.append(f"The sections stand at their own positions, along the drawing's {'xyz'[axis]} axis.")
        if options.frame_spacing is not None:
            notes.append("The frame spacing was therefore not used.")
        hull = _in_space(wholes, _SHIP_AXES[axis], seam_lines, butt_lines, options)
    return replace(hull, notes=(*notes, *hull.notes))


def _on_layer(drawing: Drawing, given: str | None, usual: set[str]) -> list[Curve]:
    names = {given.strip().casefold()} if given else usual
    curves = [curve for curve in drawing.curves if curve.layer.strip().casefold() in names]
    if given and not curves:
        raise InputError(f"there are no curves on layer {given!r}", f"Name one of {_layer_list(drawing.curves)}")
    return curves


def _layer_list(curves: list[Curve]) -> str:
    layers = sorted({curve.layer for curve in curves})
    return ", ".join(map(repr, layers[:12])) + (", ..." if len(layers) > 12 else "")


def _frame_curves(drawing: Drawing, options: HullOptions, taken: list[Curve]) -> list[Curve]:
    frames = _on_layer(drawing, options.frames_layer, _FRAMES)
    if options.frames_layer:
        return frames
    others = [curve for curve in drawing.curves if curve.layer not in {line.layer for line in taken}]
    numbered = {layer for layer in {curve.layer for curve in others} - {"0"} if frame_numbers(layer)}
    # Beside a layer of frames, one that is merely called "1" is likelier a pen than a frame.
    frames += [curve for curve in others if curve.layer in numbered and not (frames and curve.layer.isdigit())]
    if frames:
        return frames
    layers: dict[str, list[Curve]] = {}
    for curve in others:
        layers.setdefault(curve.layer, []).append(curve)
    # Sections in space need no layer of a special name, so long as only one layer holds such curves.
    candidates = [curves for curves in (others, *layers.values()) if curves and _length_axis(curves, False) is not None]
    if candidates and (candidates[0] is others or len(candidates) == 1):
        return candidates[0]
    raise InputError(
        f"no layer is called FRAMES or named for a frame; the layers are {_layer_list(drawing.curves)}",
        "Move the frames alone to layer FRAMES, or name theirs as `frames_layer` in a job file",
    )


def _note_the_rest(drawing: Drawing, used: list[Curve], notes: list[str]) -> None:
    layers = {curve.layer for curve in used}
    for layer, kind in drawing.skipped:
        if layer in layers and kind in _SURFACES:
            raise InputError(
                f"layer {layer!r} holds a {kind} that is not a curve", "Redraw it as a polyline, or move it"
            )
    ignored = [curve for curve in drawing.curves if curve.layer not in layers]
    if ignored:
        notes.append(f"Curves on other layers were ignored: {_layer_list(ignored)}.")


def _length_axis(curves: list[Curve], strict: bool = True) -> int | None:
    """The drawing's axis along which the frames are spread out, or None if they are all in its plane."""
    spans = np.array([np.ptp(curve.points, axis=0) for curve in curves])
    spread = np.ptp([curve.points.mean(axis=0) for curve in curves], axis=0)
    everything = np.ptp(np.vstack([curve.points for curve in curves]), axis=0)
    if everything[2] < 0.02 * spans.max():
        return None
    axes = [k for k in range(3) if spans[:, k].max() <= _FLATNESS * spans.max() and spread[k] > 0.02 * spans.max()]
    if axes:
        # A flat plate's straight frames lie in two kinds of plane; they are spread most along the ship.
        return max(axes, key=lambda k: spread[k])
    if not strict:
        return None
    raise InputError(
        "the frames are neither a body plan in the xy plane nor sections in parallel planes",
        "Flatten the body plan, or keep only transverse sections on the frames' layer",
    )


def _in_space(
    frames: list[Joined], axes: list[int], seams: list[Array], butts: list[Array], options: HullOptions
) -> Hull:
    def on_ship(points: Array) -> Array:
        return points[:, axes] * [options.forward, 1, 1]

    sections = []
    for frame, numbers in zip(frames, numbers_of(["" if frame.layer.isdigit() else frame.layer for frame in frames])):
        points = on_ship(frame.points)
        name = f"{numbers[0]:g}" if len(numbers) == 1 else ""
        sections.append(Section(round(float(np.median(points[:, 0])), 6) + 0.0, points[:, 1:], name))
    hull = Hull.from_sections(sections, seams=map(on_ship, seams), butts=map(on_ship, butts), **options.fairing())
    return replace(hull, notes=(*options.bow_notes(), *hull.notes))


def _body_plan(
    frames: list[Joined],
    numbers: list[list[float]],
    seams: list[Array],
    butts: list[Array],
    options: HullOptions,
) -> Hull:
    sections = [
        Section(options.forward * x + 0.0, frame.points[:, :2], f"{number:g}")
        for frame, own in zip(frames, numbers)
        for number, x in zip(own, options.frame_x(np.array(own)).tolist())
    ]
    check_order(sections)
    hull = Hull.from_sections(sections, **options.fairing())
    drawn_on: dict[str, set[float]] = {}
    for section in sections:
        y = section.points[:, 0]
        drawn_on.setdefault(section.name, set()).update(np.sign(y[np.abs(y) > 0.1 * np.abs(y).max()]))
    sides = np.array([sum(drawn_on[frame.name]) for frame in hull.frames])
    drawn = sides[sides != 0]
    if np.count_nonzero(np.diff(drawn)) > 1:
        raise InputError(
            "the frames change sides more than once along the ship",
            "Put the centreline at x = 0, the aft body on the left and the fore body on the right, "
            "and check the numbers",
        )
    warnings = []
    if len(drawn) and drawn[0] > drawn[-1]:
        sides = -sides
        seams, butts = ([line * [-1, 1, 1] for line in group] for group in (seams, butts))
        if options.bow is None:
            warnings.append(
                "The frames on the right have the lower numbers, and were taken as the aft body. "
                "If they are numbered from the bow, give --bow -x."
            )
    hull = replace(hull, warnings=(*hull.warnings, *warnings))
    if not seams and not butts:
        return hull
    return with_projected_lines(hull, sides, [line[:, :2] for line in seams], [line[:, :2] for line in butts])
