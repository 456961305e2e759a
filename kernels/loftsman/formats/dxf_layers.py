"""Which of a drawing's curves are frames, seams and butts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from loftsman._arrays import traced
from loftsman.errors import InputError
from loftsman.formats.dxf_drawing import Curve, Drawing
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.options import HullOptions

_FRAMES = {"frames", "frame", "sections", "stations", "spanten", "spanter", "couples", "cuadernas", "balizas"}
_SEAMS = {"seams", "seam", "nähte", "naehte", "naden", "costuras", "bainhas"}
_BUTTS = {"butts", "butt", "stösse", "stoesse", "stuiken", "topos"}
_FLATNESS = 2e-3
_NAME_THE_LAYER = "Move the frames alone to layer FRAMES, or name theirs as `frames_layer` in a job file"


def hull_curves(drawing: Drawing, options: HullOptions, notes: list[str], warnings: list[str]) -> list[list[Curve]]:
    """The frames, the seams and the butts."""
    if not drawing.curves:
        hidden = ", and thaw or turn on their layer" if drawing.hidden else ""
        raise InputError("the drawing shows no curves", f"Draw the frames in model space, on layer FRAMES{hidden}")
    names = [_names(options.seams_layer) or _SEAMS, _names(options.butts_layer) or _BUTTS]
    seams, butts = (_on(drawing.curves, layers) for layers in names)
    for given in (options.frames_layer, options.seams_layer, options.butts_layer):
        for name in _names(given):
            if not _on(drawing.curves, {name}):
                raise InputError(f"no curves are shown on layer {name!r}", f"Name one of {_layers(drawing.curves)}")
    others = [curve for curve in drawing.curves if _key(curve.layer) not in names[0] | names[1]]
    frames = _on(others, _names(options.frames_layer)) if options.frames_layer else _frames(others, drawing)
    used = {_key(curve.layer) for curve in frames} | names[0] | names[1]
    for layer, kind in drawing.unreadable:
        if _key(layer) in used:
            raise InputError(f"layer {layer!r} holds {kind}", "Redraw it as a polyline, or move it to another layer")
    for curve in (*frames, *seams, *butts):
        if not np.isfinite(curve.points).all():
            raise InputError(f"a curve on layer {curve.layer!r} has a coordinate that is not a number", "Redraw it")
    if ignored := [curve for curve in drawing.curves if _key(curve.layer) not in used]:
        notes.append(f"Curves on other layers were ignored: {_layers(ignored)}.")
    unused = {curve.layer for curve in ignored} | {
        layer for layer in drawing.hidden if _key(layer) not in used - names[0]
    }
    if likely := [layer for layer in unused if re.search("frames|seam|butts", _key(layer))]:
        warnings.append(
            f"Nothing was read from {_listed(likely)}. If that is part of the hull, show it or name its layer."
        )
    if drawing.hidden:
        notes.append(f"What is frozen, turned off or invisible was ignored, on {_listed(drawing.hidden)}.")
    return [frames, seams, butts]


def length_axis(curves: list[Curve]) -> int | None:
    """The drawing's axis along which plane sections are spread out, if there is one."""
    spans = np.array([np.ptp(curve.points, axis=0) for curve in curves])
    spread = np.ptp([curve.points.mean(axis=0) for curve in curves], axis=0)
    axes = [k for k in range(3) if spans[:, k].max() <= _FLATNESS * spans.max() and spread[k] > 0.02 * spans.max()]
    # A flat plate's straight frames lie in two kinds of plane; they are spread most along the ship.
    axis = max(axes, key=lambda k: spread[k], default=None)
    level = np.ptp(np.concatenate([curve.points[:, 2] for curve in curves])) <= 1e-4 * spans.max()
    return None if level or (axis == 2 and in_plan(curves)) else axis


def in_plan(curves: list[Curve]) -> bool:
    """Whether the curves all lie in the drawing's own plane."""
    size = max(np.ptp(curve.points, axis=0).max() for curve in curves)
    return bool(np.ptp(np.concatenate([curve.points[:, 2] for curve in curves])) <= 0.02 * size)


def _frames(curves: list[Curve], drawing: Drawing) -> list[Curve]:
    layers = {_key(curve.layer) for curve in curves}
    named = {"frames"} & layers or _FRAMES & layers
    numbered = {layer for layer in layers - {"0"} if frame_numbers(layer)}
    if len(named) > 1:
        raise InputError(f"the frames may be on any of the layers {_layers(_on(curves, named))}", _NAME_THE_LAYER)
    if named:
        # Beside a layer of frames, "1" is likelier a pen and "ST10" a station line.
        return _on(curves, named | {layer for layer in numbered if layer.startswith(("fr", "#"))})
    if sum(len(frame_numbers(layer)) for layer in numbered) > 1:
        return _on(curves, numbered) + _frame_zero(
            curves, sorted(int(layer) for layer in numbered if layer.isdecimal())
        )
    # Sections in space need no layer of a special name: they are on one layer, or each on its own.
    candidates = {layer for layer in layers if length_axis(_on(curves, {layer})) is not None}
    if len(candidates) > 1:
        raise InputError(
            f"there are sections on each of the layers {_layers(_on(curves, candidates))}", _NAME_THE_LAYER
        )
    if candidates or (curves and length_axis(curves) is not None):
        return _on(curves, candidates or layers)
    hidden = f", and {_listed(drawing.hidden)} hidden" if drawing.hidden else ""
    raise InputError(
        f"no layer is called FRAMES or named for a frame; the layers are {_layers(drawing.curves)}{hidden}",
        _NAME_THE_LAYER,
    )


def _frame_zero(curves: list[Curve], numbers: list[int]) -> list[Curve]:
    """Layer 0 takes whatever has no other, so it is frame 0 only as far as it carries on from the next two."""
    if len(numbers) < 2 or numbers[1] != 2 * numbers[0]:
        return []
    first, second = (
        shapely.union_all(
            [traced(curve.points[:, :2]) for curve in curves if _key(curve.layer).lstrip("0") == str(number)]
        )
        for number in numbers[:2]
    )
    band = first.buffer(3 * shapely.hausdorff_distance(first, second) + 0.01 * first.length)
    return [replace(curve, layer="FR0") for curve in _on(curves, {"0"}) if band.contains(traced(curve.points[:, :2]))]


def _key(layer: str) -> str:
    return layer.strip().casefold()


def _names(given: str | None) -> set[str]:
    """No layer's name can hold a comma, so commas list several."""
    return {_key(name) for name in given.split(",")} if given else set()


def _on(curves: list[Curve], layers: set[str]) -> list[Curve]:
    return [curve for curve in curves if _key(curve.layer) in layers]


def _layers(curves: list[Curve]) -> str:
    return _listed(curve.layer for curve in curves)


def _listed(layers: Iterable[str]) -> str:
    names = sorted(set(layers))
    return ", ".join(map(repr, names[:12])) + (", ..." if len(names) > 12 else "")
