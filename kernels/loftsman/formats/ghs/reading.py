"""A hull from a GHS geometry file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from scipy.integrate import trapezoid

from loftsman._arrays import Array, length, turn, without_repeats
from loftsman._messages import Caution, Ignored, Inferred, Note, quoted_names
from loftsman.errors import InputError, located
from loftsman.formats.drawings.closed_sections import port_half, shell_of
from loftsman.formats.ghs.bodies import JOINT, Body, Cut, assembled
from loftsman.formats.ghs.records import DISPLACER, Component, Records, read_records
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.offsets.curve import fair_through
from loftsman.formats.text import read_text
from loftsman.formats.thinning import thinned_between
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS, check_size
from loftsman.geometry.fairing.knuckles import SLIGHTEST
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement
from loftsman.geometry.section import Section

MEGABYTES = 10
_CORNER, _SLIGHT_CORNER = np.radians([35, 8])
_ROUNDING = 3e-4
# Of a section's size.
_SAG = 1.5e-4
# Of a section's area.
_LOPSIDED = 0.02


def read_ghs(path: Path, options: HullOptions) -> Hull:
    records = read_records(read_text(path, MEGABYTES))
    notes: list[Note] = []
    warnings: list[Caution] = []
    # The format is in feet, whichever units its P: line prefers to see.
    metres = options.metres("ft", notes)
    components = _chosen(records, options.layer, notes, warnings)
    if sum(len(component.slices) for component in components) > 5 * MOST_SECTIONS:
        raise InputError(f"the hull has over {5 * MOST_SECTIONS} sections", "Name its main component with --layer")
    body = assembled(components, metres, notes, warnings)
    check_size(max(np.ptp(cut.points, axis=0).max() for cut in body.cuts))
    if options.bow is None:
        notes.append(
            Inferred(
                "ghs-hull-turned",
                "GHS counts x aft, so the hull was turned. If this file's bow is at +x, give --bow +x.",
            )
        )
    forward = 1.0 if options.bow == "+x" else -1.0
    cuts = _mirrored(_distinct(body), metres, notes)
    sections, crowns = [], []
    for cut in cuts:
        with located(f"the section at {cut.x / metres:g}"):
            points, crown = _shell(cut)
        sections.append(_faired(Section(forward * cut.x + 0.0, points), cut, options))
        crowns.append(2 * crown)
    for end, inner in ((0, 1), (-1, -2)):
        sections[end] = _stem(sections[end], sections[inner], notes)
    notes.append(Ignored("section-decks-ignored", "The decks that close the sections are no part of the shell."))
    if (camber := trapezoid(crowns, [cut.x for cut in cuts])) > 1e-4 * body.volume:
        notes.append(
            Ignored("deck-camber-ignored", f"The decks' camber holds {camber:.4g} m³, which the hull does not.")
        )
    hull = Hull.from_sections(sections, **options.fairing())
    hull = replace(hull, placement=Placement(turned=forward < 0))
    z = np.concatenate([section.points[:, 1] for section in sections])
    baseline = 0.0 if abs(z.min()) < 0.05 * np.ptp(z) else None
    return replace(
        hull,
        notes=(*notes, *hull.notes),
        warnings=(*warnings, *hull.warnings),
        _baseline=baseline if options.baseline is None else options.baseline * metres,
    )


def _chosen(records: Records, layer: str | None, notes: list[Note], warnings: list[Caution]) -> list[Component]:
    """The components that `layer` names, or those of the part that it names, or else the hull's."""
    if not records.components:
        raise InputError("it has shapes but no component that places them", "Export it again, with its parts")
    displacers = [part for part in records.parts if part.kind == DISPLACER]
    if layer:
        # A hull and its main component are often both called HULL. Then it is the component that needs naming.
        pool = [own for part in displacers for own in part.components] + records.components
        named = {own.name.casefold(): [own] for own in pool[::-1]}
        named = {part.name.casefold(): part.components for part in records.parts} | named
        if missing := [name for name in layer.split(",") if name.strip().casefold() not in named]:
            names = quoted_names(
                [*(part.name for part in records.parts), *(own.name for own in records.components)], 30
            )
            raise InputError(f"it has no part or component {missing[0]!r}", f"Name one of {names} with --layer")
        notes.append(Note("named-components-read", f"Only {layer!r} was read."))
        return [own for name in layer.split(",") for own in named[name.strip().casefold()]]
    if not records.parts and len(records.components) == 1:
        return records.components
    hulls = [part for part in displacers if part.name.upper() == "HULL"] or displacers
    if len(hulls) != 1:
        names = quoted_names(own.name for own in hulls or records.parts) or quoted_names(
            own.name for own in records.components
        )
        raise InputError(
            f"{'several' if hulls else 'none'} of its parts may be the hull", f"Name one of {names} with --layer"
        )
    notes.append(Note("hull-part-chosen", f"The hull is the part {hulls[0].name!r}."))
    if others := [part.name for part in records.parts if part.kind != DISPLACER]:
        notes.append(Ignored("tanks-sails-ignored", f"Tanks and sails were ignored: {quoted_names(others)}."))
    if others := [part.name for part in displacers if part is not hulls[0]]:
        warnings.append(
            Caution("displacers-left-out", f"Other parts that displace water were left out: {quoted_names(others)}.")
        )
    return hulls[0].components


def _distinct(body: Body) -> list[Cut]:
    """Two sections at one place are a joint if they are alike, and else a step, which needs a little length."""
    cuts = body.cuts[:1]
    for cut in body.cuts[1:]:
        if cut.x - cuts[-1].x > 5 * JOINT:
            cuts.append(cut)
        elif shapely.symmetric_difference(cut.area, cuts[-1].area).area > 1e-3 * cut.area.area:
            cuts.append(replace(cut, x=max(cut.x, cuts[-1].x + JOINT / 2)))
    # An end face may be closed by a point or a line in its own plane.
    for end, inner in ((0, 1), (-1, -2)):
        if len(cuts) > 2 and not cuts[end].area.area and abs(cuts[end].x - cuts[inner].x) <= 5 * JOINT:
            cuts.pop(end)
    return cuts


def _mirrored(cuts: list[Cut], metres: float, notes: list[Note]) -> list[Cut]:
    """Each with only its half on the positive side, once the other is known to be the same or absent."""
    halves = [
        [port_half(shapely.transform(cut.area, lambda p, s=side: p * [s, 1])) for cut in cuts] for side in (1, -1)
    ]
    halves.sort(key=lambda side: -shapely.area(side).sum())
    areas = shapely.area(halves)
    if areas[1].sum() < 1e-3 * areas[0].sum():
        notes.append(Inferred("ghs-side-mirrored", "The file has only one side of the hull, which was mirrored."))
    else:
        gaps = shapely.area(shapely.symmetric_difference(*halves))
        if (gaps > _LOPSIDED * areas[0].max()).any():
            raise InputError(
                "the hull is not symmetric about the centreline",
                "Check the components' sides and shifts, or name the symmetric ones with --layer",
                f"the section at {cuts[int(gaps.argmax())].x / metres:g}",
            )
    return [
        replace(cut, area=half, points=np.abs(cut.points) * [1, 0] + cut.points * [0, 1])
        for cut, half in zip(cuts, halves[0])
    ]


def _shell(cut: Cut) -> tuple[Array, float]:
    if cut.area.area:
        return shell_of(cut.area, cut.points[[code == "DK" for code in cut.codes]])
    # A stem, or the lip of a rake: a point or a line.
    order = np.lexsort(cut.points.T)
    ends = cut.points[order[[0, -1]]]
    level = np.ptp(cut.points[:, 1]) < 1e-6 and np.ptp(cut.points[:, 0]) < 1e-6 and len(cut.points) > 1
    return (ends * [[0, 1], [1, 1]] if level else without_repeats(ends, 1e-6)), 0.0


def _faired(section: Section, cut: Cut, options: HullOptions) -> Section:
    """GHS points are few and uneven, so only a marked line, a sharp turn or two straights make a corner."""
    points = section.points
    if len(points) < 3:
        return section
    steps = np.diff(points, axis=0)
    turns = np.abs(turn(steps[:-1], steps[1:]))
    beside = np.maximum(np.append(0, turns[:-1]), np.append(turns[1:], 0))
    corners = turns > (np.minimum(_CORNER, _SLIGHT_CORNER + 3 * beside) if len(points) > 5 else SLIGHTEST)
    for point in cut.points[[bool(code) for code in cut.codes]]:
        corners |= length(points[1:-1] - point) < 1e-5
    fine, knuckles = fair_through(points, set((1 + np.flatnonzero(corners)).tolist()), _ROUNDING, options.knuckle_angle)
    # The loft would spend a knot on every change of curvature that so fine a curve shows.
    fine, knuckles = thinned_between(fine, knuckles, _SAG * float(np.ptp(fine, axis=0).max()))
    return replace(section, points=fine, knuckles=knuckles)


def _stem(end: Section, inner: Section, notes: list[Note]) -> Section:
    """Drawn straight to a point at the stem head, a bulb would rise out of the water."""
    central = np.flatnonzero(inner.points[1:-1, 0] < 1e-6)
    if len(end.points) > 1 or end.points[0, 0] > 0 or len(central) < 2:
        return end
    crown, neck = inner.points[1 + central[[0, -1]], 1]
    if end.points[0, 1] < neck:
        return end
    notes.append(Inferred("bulb-end-assumed", f"The bulb is taken to end at its own mid-height, at x = {end.x:g} m."))
    return Section(end.x, np.array([[0, (inner.points[0, 1] + crown) / 2], end.points[0]]), knuckles=())
