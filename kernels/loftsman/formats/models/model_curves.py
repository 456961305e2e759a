"""The curves in a model: seams and frames on its hull, or else the hull's own sections."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along, runs
from loftsman._messages import Ignored, quoted_names
from loftsman.errors import InputError
from loftsman.formats.frame_numbers import frame_numbers
from loftsman.formats.layer_words import BUTTS, SEAMS, layers_called
from loftsman.formats.models.contents import Part, is_named
from loftsman.formats.options import HullOptions
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS
from loftsman.geometry.hull import Frame, Hull
from loftsman.geometry.surfaces.assembly import Remarks
from loftsman.geometry.surfaces.lines import off_the_skin, reach_of
from loftsman.geometry.surfaces.surface_hull import SurfaceHull

MOST_SEAMS = 1000
# Turns about x, for rows of points, that bring each axis up to +z.
_UPRIGHT = {
    "+z": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "-z": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "+y": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "-y": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
}


def hull_from_curves(curves: list[Part], units: str | float | None, options: HullOptions) -> Hull:
    """As from the same curves in a DXF."""
    # ezdxf is slow to import.
    from loftsman.formats.drawings.body_plan import hull_from_drawing
    from loftsman.formats.drawings.entities.dxf_drawing import Curve, Drawing

    given = [name for name in (options.layer, options.frames_layer, options.seams_layer, options.butts_layer) if name]

    def layer(names: tuple[str, ...]) -> str:
        asked = [name for name in names if any(is_named([name], wanted) for wanted in given)]
        return asked[0] if asked else "".join(names[:1]).rpartition("::")[2]

    factor = units if isinstance(units, float) and options.units is None else 1.0
    upright = np.array(_UPRIGHT[options.up or "+z"], dtype=float)
    drawn = [Curve(layer(part.names), part.points @ upright * factor) for part in curves]
    hull = hull_from_drawing(Drawing("m" if isinstance(units, float) else units, drawn), options)
    return replace(hull, placement=replace(hull.placement, up=options.up or hull.placement.up))


def drawn_lines(
    curves: list[Part], model: SurfaceHull, options: HullOptions, remarks: Remarks
) -> tuple[tuple[Array, ...], tuple[Array, ...], list[Part]]:
    """The seams and the butts on the port side, and the curves that are neither."""
    found = []
    for word, given, usual in (("Seams", options.seams_layer, SEAMS), ("Butts", options.butts_layer, BUTTS)):
        own = _on_layer(curves, given) if given else [part for part in curves if _is_called(part, usual)]
        if len(own) > MOST_SEAMS:
            raise InputError(
                f"it has over {MOST_SEAMS} {word.lower()}", "Join their pieces, or split the ship into blocks"
            )
        curves = [part for part in curves if part not in own]
        lines = _whole([line for part in own for line in _to_port(part.points)])
        sides = [[part for part in own if (side * part.points[:, 1]).max() > reach_of(model.port)] for side in (1, -1)]
        port, starboard = (_extent([line for part in parts for line in _to_port(part.points)]) for parts in sides)
        if port and starboard and _extent(lines) > 1.01 * min(port, starboard):
            remarks.warnings.append(f"The {word.lower()} differ between the two sides. Both sides get all of them.")
        for line in lines:
            _check_on_hull(line, model, word.lower()[:-1])
        remarks.notes += [f"{word} read: {len(own)}."] if own else []
        found.append(tuple(lines))
    return found[0], found[1], curves


def frames_to_mark(curves: list[Part], model: SurfaceHull, options: HullOptions, remarks: Remarks) -> tuple[Frame, ...]:
    """From the frame spacing if there is one, or else from the sections that are drawn on the hull."""
    x = model.port.vertices[:, 0]
    if options.frames_layer and options.frame_spacing is None:
        _on_layer(curves, options.frames_layer)
    sections = [] if options.frame_spacing is not None else [part for part in curves if _is_frame(part, model, options)]
    if others := [part for part in curves if part not in sections]:
        where = f", on {names}" if (names := quoted_names(filter(None, map(_layer, others)))) else ""
        remarks.notes.append(
            Ignored("TODO", f"Curves: {len(others)}{where}. For seams, name their layer as `seams_layer`.")
        )
    if options.frame_spacing is None:
        named = {round(float(part.points[:, 0].mean()), 6): _frame_name(part) for part in sections}
    else:
        spacings = (
            options.frame_spacing.values() if isinstance(options.frame_spacing, dict) else [options.frame_spacing]
        )
        farthest = np.ceil(np.abs(x).max() / min(spacings)) + 1
        numbers = np.arange(-min(farthest, 1e6), min(farthest, 1e6))
        places = options.forward * options.frame_x(numbers) + 0.0
        inside = (places >= x.min() - 1e-6) & (places <= x.max() + 1e-6)
        named = {at: f"{number:g}" for at, number in zip(places[inside].tolist(), numbers[inside])}
    if len(named) > MOST_SECTIONS:
        raise InputError(
            f"there would be {len(named)} frames to mark", f"The limit is {MOST_SECTIONS}; check the spacing"
        )
    if named:
        source = "the drawn sections" if sections else "the spacing, with frame 0 at x = 0"
        remarks.notes.append(f"Frames to mark: {len(named)}, from {source}.")
    return tuple(Frame(name, at, 0.0) for at, name in sorted(named.items()))


def _on_layer(curves: list[Part], given: str) -> list[Part]:
    """Refuses a name that matches nothing, as it is misspelt."""
    if own := [part for part in curves if is_named(part.names, given)]:
        return own
    layers = quoted_names(filter(None, map(_layer, curves)))
    raise InputError(f"no curves are on a layer {given!r}", f"Name one of {layers}" if layers else "Leave it out")


def _is_called(part: Part, words: str) -> bool:
    return bool(layers_called(words, re.findall(r"[^\W\d_]+", " ".join(part.names).casefold())))


def _extent(lines: list[Array]) -> float:
    return sum(float(distances_along(line)[-1]) for line in _whole(lines))


def _whole(lines: list[Array]) -> list[Array]:
    """With pieces joined, and each line once although it was drawn on both sides."""
    if len(lines) < 2:
        return lines
    from loftsman.formats.drawings.entities.dxf_drawing import Curve
    from loftsman.formats.drawings.entities.joining import join

    return [whole.points for whole in join([Curve("", line) for line in lines])]


def _layer(part: Part) -> str:
    return "".join(part.names[:1])


def _frame_name(part: Part) -> str:
    numbers = [own for name in part.names if not name.isdigit() and len(own := frame_numbers(name)) == 1]
    return f"{numbers[-1][0]:g}" if numbers else ""


def _is_frame(part: Part, model: SurfaceHull, options: HullOptions) -> bool:
    extents = np.ptp(part.points, axis=0)
    if not is_named(part.names, options.frames_layer) or not extents[0] < 1e-4 * extents.max():
        return False
    probes = evenly_along(part.points, 5)
    probes[:, 1] = np.abs(probes[:, 1])
    return bool(np.isfinite(off_the_skin(model.port, probes)[2]).all())


def _to_port(line: Array) -> list[Array]:
    """A line's parts on either side, each as it would lie to port."""
    parts = []
    for side in (1, -1):
        points = line * [1, side, 1]
        for start, stop in runs(points[:, 1] > 1e-6):
            part = points[max(start - 1, 0) : stop + 1].copy()
            for end, inner in ((0, 1), (-1, -2)):
                if part[end, 1] < 0:
                    part[end] += (part[inner] - part[end]) * part[end, 1] / (part[end, 1] - part[inner, 1])
            parts += [part] if np.ptp(part, axis=0).any() else []
    return parts


def _check_on_hull(line: Array, model: SurfaceHull, kind: str) -> None:
    """It may run on past the hull's edge."""
    if np.isfinite(off_the_skin(model.port, evenly_along(line, 21))[2]).mean() < 0.6:
        x, y, z = line[0]
        raise InputError(
            f"the {kind} that starts at x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m lies over "
            f"{reach_of(model.port) * 1e3:.0f} mm off the hull",
            "Project or pull it onto the hull, or move it to another layer",
        )
