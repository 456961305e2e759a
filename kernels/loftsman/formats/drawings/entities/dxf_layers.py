"""Which of a drawing's curves are seams and butts, and which are or may be frames."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import shapely

from loftsman._arrays import as_linestring
from loftsman._messages import Caution, Ignored, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing
from loftsman.formats.drawings.entities.joining import join
from loftsman.formats.drawings.entities.many_curves import sound
from loftsman.formats.drawings.entities.plan_lines import is_square
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.layer_words import BUTTS, FRAMES, SEAMS, layers_called
from loftsman.formats.options import HullOptions

_MOST_ON_A_FRAMES_LAYER = 6
NAME_THE_LAYER = "Move the frames alone to layer FRAMES, or name theirs as `frames_layer` in a job file"


@dataclass(frozen=True, eq=False)
class HullCurves:
    """`frames` are all that may be frames. If `named`, their layers say that they are."""

    frames: list[Curve]
    seams: list[Curve]
    butts: list[Curve]
    others: list[Curve]
    named: bool


def hull_curves(drawing: Drawing, options: HullOptions) -> HullCurves:
    if not drawing.curves:
        hidden = ", and thaw or turn on their layer" if drawing.hidden else ""
        raise InputError("the drawing shows no curves", f"Draw the frames in model space, on layer FRAMES{hidden}")
    layers = {_key(curve.layer) for curve in drawing.curves}
    given = [_names(own) for own in (options.frames_layer or options.layer, options.seams_layer, options.butts_layer)]
    for name in sorted(set.union(*given) - layers):
        raise InputError(f"no curves are shown on layer {name!r}", f"Name one of {layer_names(drawing.curves)}")
    seams, butts = (own or layers_called(words, layers - given[0]) for own, words in zip(given[1:], (SEAMS, BUTTS)))
    rest = _on(drawing.curves, layers - seams - butts)
    if not rest:
        raise InputError("there is no body plan in it, only seams or butts", "Draw the frames on layer FRAMES")
    frames = _on(rest, given[0]) if given[0] else _frames(rest)
    used = {_key(curve.layer) for curve in frames}
    others = [curve for curve in rest if _key(curve.layer) not in used] if frames else []
    return HullCurves(frames or rest, _on(drawing.curves, seams), _on(drawing.curves, butts), others, bool(frames))


def account_for(
    drawing: Drawing, curves: HullCurves, read: Iterable[str], notes: list[Note], warnings: list[Caution]
) -> None:
    """Say which layers were left out, once the frames were `read` from theirs."""
    used = {_key(layer) for layer in (*read, *(curve.layer for curve in (*curves.seams, *curves.butts)))}
    for layer, kind in drawing.unreadable:
        if _key(layer) in used and not curves.named and layer == "0":
            warnings.append(
                Caution(
                    "unreadable-entity-ignored",
                    f"Layer '0' holds {kind}, which was ignored. If it is a frame, redraw it as a polyline.",
                )
            )
            break
        if _key(layer) in used or layers_called(f"{SEAMS}|{BUTTS}", [_key(layer)]):
            raise InputError(f"layer {layer!r} holds {kind}", "Redraw it as a polyline, or move it to another layer")
    if ignored := [curve for curve in drawing.curves if _key(curve.layer) not in used]:
        notes.append(Ignored("other-layers-ignored", f"Curves on other layers were ignored: {layer_names(ignored)}."))
    partly_shown = used - {_key(curve.layer) for curve in curves.seams}
    unused = {curve.layer for curve in ignored} | {layer for layer in drawing.hidden if _key(layer) not in partly_shown}
    series = Counter(re.sub(r"\d+", "#", layer) for layer in used if not curves.named)

    def may_be_hull(layer: str) -> bool:
        in_series = series[re.sub(r"\d+", "#", layer)] > 2
        return bool(in_series or re.search("frames|seam|butts", layer) or layers_called(SEAMS, [layer]))

    if likely := [layer for layer in unused if may_be_hull(_key(layer))]:
        warnings.append(
            Caution(
                "likely-layer-unread",
                f"Nothing was read from {quoted_names(likely)}. If that is part of the hull, show it or name its layer.",
            )
        )
    if drawing.hidden:
        notes.append(
            Ignored(
                "hidden-entities-ignored",
                f"What is frozen, turned off or invisible was ignored, on {quoted_names(drawing.hidden)}.",
            )
        )


def _frames(curves: list[Curve]) -> list[Curve]:
    """Those whose layer is called FRAMES in some language, or is named for a frame."""
    layers = {_key(curve.layer) for curve in curves}
    named = {"frames"} & layers or layers_called(FRAMES, layers)
    numbered = {layer for layer in layers - {"0"} if frame_numbers(layer)}
    # A sheet's border may be on layer FRAME, and its grid on STATIONS.
    named = {layer for layer in named if not all(is_square(curve.points) for curve in _on(curves, {layer}))} or named
    if len(named) > 1:
        raise InputError(f"the frames may be on any of the layers {layer_names(_on(curves, named))}", NAME_THE_LAYER)
    if named:
        # Beside a layer of frames, "1" is likelier a pen and "ST10" a station line.
        return _on(curves, named | {layer for layer in numbered if layer.startswith(("fr", "#"))})
    if sum(len(frame_numbers(layer)) for layer in numbered) < 2:
        return []
    bare = sorted((layer for layer in numbered if layer.isdecimal()), key=int)
    if any(len(join(sound(_on(curves, {pen})))) > _MOST_ON_A_FRAMES_LAYER for pen in bare):
        return []
    return _on(curves, numbered) + _frame_zero(sound(curves), [*map(int, bare)])


def _frame_zero(curves: list[Curve], numbers: list[int]) -> list[Curve]:
    """Layer 0 takes whatever has no other, so it is frame 0 only as far as it carries on from the next two."""
    if len(numbers) < 2 or numbers[1] != 2 * numbers[0]:
        return []
    first, second = (
        shapely.union_all(
            [as_linestring(curve.points[:, :2]) for curve in curves if _key(curve.layer).lstrip("0") == str(number)]
        )
        for number in numbers[:2]
    )
    if first.is_empty or second.is_empty:
        return []
    band = first.buffer(3 * shapely.hausdorff_distance(first, second) + 0.01 * first.length)
    return [
        replace(curve, layer="FR0") for curve in _on(curves, {"0"}) if band.contains(as_linestring(curve.points[:, :2]))
    ]


def _key(layer: str) -> str:
    return layer.strip().casefold()


def _names(given: str | None) -> set[str]:
    """No layer's name can hold a comma, so commas list several."""
    return {_key(name) for name in given.split(",")} if given else set()


def _on(curves: list[Curve], layers: set[str]) -> list[Curve]:
    return [curve for curve in curves if _key(curve.layer) in layers]


def layer_names(curves: Iterable[Curve]) -> str:
    return quoted_names(curve.layer for curve in curves)
