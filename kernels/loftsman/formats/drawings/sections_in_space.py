"""Sections that stand at their own x, and telling them from a body plan with stray z values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, length
from loftsman._messages import Ignored, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.dxf_layers import NAME_THE_LAYER, HullCurves, layer_names
from loftsman.formats.drawings.entities.joining import GAP, join
from loftsman.formats.drawings.entities.many_curves import middles, spans_of
from loftsman.formats.drawings.frame_shapes import shape_of
from loftsman.formats.frame_numbers import frame_numbers, plane_names
from loftsman.formats.options import HullOptions
from loftsman.geometry.fairing.half_sections import CLOSEST_FRAMES, MOST_SECTIONS, check_size
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement
from loftsman.geometry.section import Section

# For sections square to each of the drawing's axes, the axes that are the ship's x, y and z.
SHIP_AXES = {0: [0, 1, 2], 1: [1, 0, 2], 2: [2, 0, 1]}
_FLATNESS = 2e-3


def standing_sections(curves: HullCurves, texts: list[Text], options: HullOptions) -> tuple[list[Curve], int] | None:
    """The curves that are sections in space, and the drawing's axis that they are spread along."""
    layers: dict[str, list[Curve]] = {}
    for curve in curves.frames:
        layers.setdefault("" if curves.named else curve.layer.strip().casefold(), []).append(curve)
    # They need no layer of a special name: they are on one layer, or each on its own, or among other lines.
    found = [(own, axis) for own in layers.values() if (axis := _length_axis(own)) is not None]
    found = [(own, axis) for own, axis in found if axis < 2 or not _is_lifted_plan(own, texts, options)]
    if len(found) > 1:
        found = [(own, axis) for own, axis in found if axis == _longest(curves.frames)] or found
    if len(found) > 1:
        names = layer_names(own[0] for own, _ in found)
        raise InputError(f"there are sections on each of the layers {names}", NAME_THE_LAYER)
    if found:
        return found[0]
    for own in (curves.frames, _transverse(curves.frames)):
        if own and (axis := _length_axis(own)) is not None and (axis < 2 or not _is_lifted_plan(own, texts, options)):
            return own, axis
    return None


def _length_axis(curves: list[Curve]) -> int | None:
    """The drawing's axis along which plane sections are spread out, if there is one."""
    spans = spans_of(curves)
    spread = np.ptp(middles(curves), axis=0)
    extent = np.ptp(np.vstack([curve.points for curve in curves]), axis=0)
    axes = [k for k in range(3) if spans[:, k].max() <= _FLATNESS * spans.max() and spread[k] > 0.02 * spans.max()]
    # A flat plate's straight frames lie in two kinds of plane; they are spread most along the ship.
    axis = max(axes, key=lambda k: spread[k], default=None)
    return None if extent[2] <= 1e-4 * spans.max() else axis


def _longest(curves: list[Curve]) -> int:
    return int(np.ptp(np.vstack([curve.points for curve in curves]), axis=0).argmax())


def _transverse(curves: list[Curve]) -> list[Curve]:
    """The sections of a lines plan in space, without its waterlines, buttocks and straight construction lines."""
    axis = _longest(curves)
    spans = spans_of(curves)
    square = spans[:, axis] <= _FLATNESS * spans.max(axis=1)
    shaped = square & (np.delete(spans, axis, axis=1).min(axis=1) > 0.02 * spans.max(axis=1))
    shaped &= [len(curve.points) > 2 for curve in curves]
    places = np.array([curve.points[0, axis] for curve in curves])
    planes = np.unique(places[shaped].round(4))
    # On a flat sheet, an upright line with a stray z also lies in such a plane.
    levels = np.array([curve.points[0, 2] for curve in curves])[spans[:, 2] < GAP]
    if len(planes) < 3 or (
        axis < 2 and np.unique(levels.round(3), return_counts=True)[1].max(initial=0) > len(curves) / 3
    ):
        return []
    own = square & (np.abs(places[:, None] - planes[:MOST_SECTIONS]).min(axis=1) < GAP)
    return [curve for curve, kept in zip(curves, own) if kept]


def _is_lifted_plan(curves: list[Curve], texts: list[Text], options: HullOptions) -> bool:
    """Whether elevations are accidents: too slight, shared by many frames, or at odds with the frames' shapes."""
    wholes = sorted(join(curves, [0.0]), key=lambda whole: whole.points[0, 2])
    heights, counts = np.unique([whole.points[0, 2].round(6) for whole in wholes], return_counts=True)
    size = max(np.ptp(whole.points, axis=0).max() for whole in wholes)
    if counts.max() > max(4, len(wholes) / 2) or np.ptp(heights) < min(size / 4, CLOSEST_FRAMES * (len(heights) - 1)):
        return True
    names = [frame_numbers(name) for name in {own.text for own in texts} | {own.layer for own in curves} - {"0"}]
    if sum(map(bool, names)) < 2 or (options.frame_spacing is None and options.positions is None):
        return False
    steps = np.diff([shape_of(whole.points).ravel() for whole in wholes], axis=0)
    steps = steps[length(steps) > 0.01 * size]
    turns_back = ((steps[1:] * steps[:-1]).sum(axis=1) < 0).sum()
    lone_range = max(map(len, names)) > 1 and not any(len(frame_numbers(own.layer)) > 1 for own in curves)
    return bool(lone_range or turns_back > max(1, len(steps) / 5))


def hull_in_space(
    frames: list[Curve], axis: int, lines: Iterable[list[Array]], texts: list[Text], options: HullOptions, metres: float
) -> Hull:
    axes = SHIP_AXES[axis]
    origin = np.array([0, options.centreline or 0, options.baseline or 0]) * metres
    check_size(max(np.ptp(curve.points, axis=0).max() for curve in frames))
    if options.centreline is None:
        _check_centreline(frames, axes[1])
    wholes = join(frames, [origin[1]], axes[1])
    if len(wholes) > 2 * MOST_SECTIONS:
        raise InputError(f"there are {len(wholes)} curves among the frames", f"The limit is {MOST_SECTIONS} frames")
    places = np.array([np.median(frame.points[:, axis]) for frame in wholes]).round(6)
    planes, counts = np.unique(places, return_counts=True)
    if counts.max() > max(4, len(wholes) / 2):
        raise InputError(
            f"{counts.max()} frames lie in one plane, as in a body plan, but {len(wholes) - counts.max()} stand off it",
            "Flatten the body plan, or give every section its own position",
        )
    names = plane_names(planes, [(at, frame.layer) for at, frame in zip(places, wholes)], texts, axis)
    sections = [
        Section(options.forward * at + 0.0, frame.points[:, axes[1:]] - origin[1:], names[at])
        for at, frame in zip(places.tolist(), wholes)
    ]
    seams, butts = ([(line[:, axes] - origin) * [options.forward, 1, 1] for line in group] for group in lines)
    # A seam's halves may be drawn on opposite sides.
    seams = [whole.points for whole in join([Curve("", np.where([0, 1, 0], np.abs(line), line)) for line in seams])]
    hull = Hull.from_sections(sections, seams=seams, butts=butts, **options.fairing())
    placement = Placement(options.forward < 0, float(origin[1]), up=f"+{'xyz'[axes[2]]}", along="xyz"[axis])
    hull = replace(hull, placement=placement)
    notes = [
        Note("sections-in-space", f"The sections stand at their own positions, along the drawing's {'xyz'[axis]} axis.")
    ]
    notes += [Ignored("frame-spacing-unused", "The frame spacing was therefore not used.")] * (
        options.frame_spacing is not None
    )
    notes += [Ignored("positions-unused", "`positions` was therefore not used.")] * (options.positions is not None)
    hull = replace(hull, notes=(*notes, *options.bow_notes(), *hull.notes))
    return hull if options.baseline is None else replace(hull, _baseline=0.0)


def _check_centreline(frames: list[Curve], axis: int) -> None:
    """Frames that leave one vertical line to both sides show where the centreline is."""
    ends = np.array([curve.points[[0, -1], axis] for curve in frames])
    values, counts = np.unique(ends.round(3), return_counts=True)
    line = values[counts.argmax()]
    on_line = np.abs(ends - line) < GAP
    reaches = np.unique((ends[:, ::-1] - line)[on_line].round(3))
    both_ways = min((reaches > 0.1).sum(), (reaches < -0.1).sum()) > 2
    if abs(line) > 2 * GAP and on_line.any(axis=1).mean() > 0.7 and both_ways:
        raise InputError(
            f"the centreline seems to be {line:.3f} m from zero", "Give its place as `centreline` in a job file"
        )
