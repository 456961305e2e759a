"""The cuts of a GHS body as fair sections of the shell, from the keel to the deck edge."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.integrate import trapezoid

from loftsman._arrays import Array, length, turn, without_repeats
from loftsman._messages import Ignored, Inferred, Note
from loftsman.errors import InputError, located
from loftsman.formats.drawings.closed_sections import port_half, shell_of
from loftsman.formats.ghs.bodies import JOINT, ONE_PLACE, Body, Cut
from loftsman.formats.tables.offsets.curve import fair_through
from loftsman.formats.thinning import thinned_between
from loftsman.geometry.fairing.knuckles import SLIGHTEST
from loftsman.geometry.section import Section

# Two cuts at one place are a step if they differ by over this share of their area.
_STEP = 1e-3
# A side with less than this share of the other's area is absent.
_ABSENT_SIDE = 1e-3
# The two sides of a cut may differ by this share of the largest half section's area.
_LOPSIDED = 0.02
# The decks' camber is worth a note if it holds over this share of the volume.
_NOTABLE_CAMBER = 1e-4
# A point is a corner if it turns by over the first angle, or by the second more than so many times its neighbours.
_CORNER = np.radians(35)
_SLIGHT_CORNER = np.radians(8)
_SHARPER_THAN_NEIGHBOURS = 3
# A section with no more points than this is a polygon, and every turn in it is a corner.
_MOST_IN_A_POLYGON = 5
# In metres, how far the file's rounding may have moved a point. It is about 0.001 ft.
_ROUNDING = 3e-4
# How far a chord may sag from the fair curve, as a share of the section's size.
_SAG = 1.5e-4
# In metres: the distance within which two coordinates are the same, and a point is one that has a line code.
_SAME = 1e-6
_ON_MARK = 1e-5


def shell_sections(
    body: Body, forward: float, metres: float, knuckle_angle: float | None, notes: list[Note]
) -> list[Section]:
    """The port side's sections. The body's x is multiplied by `forward`, and one of the file's units is `metres`."""
    cuts = _port_halves(_distinct_cuts(body), metres, notes)
    sections, crown_areas = [], []
    for cut in cuts:
        with located(f"the section at {cut.x / metres:g}"):
            points, half_crown = _shell(cut)
        sections.append(_fair_section(Section(forward * cut.x + 0.0, points), cut, knuckle_angle))
        crown_areas.append(2 * half_crown)
    for end, inner in ((0, 1), (-1, -2)):
        sections[end] = _stem(sections[end], sections[inner], notes)
    notes.append(Ignored("section-decks-ignored", "The decks that close the sections are no part of the shell."))
    camber = trapezoid(crown_areas, [cut.x for cut in cuts])
    if camber > _NOTABLE_CAMBER * body.volume:
        words = f"The decks' camber holds {camber:.4g} m³, which the hull does not."
        notes.append(Ignored("deck-camber-ignored", words))
    return sections


def _distinct_cuts(body: Body) -> list[Cut]:
    """Two sections at one place are a joint if they are alike, and else a step, which needs a little length."""
    cuts = body.cuts[:1]
    for cut in body.cuts[1:]:
        if cut.x - cuts[-1].x > ONE_PLACE:
            cuts.append(cut)
        elif shapely.symmetric_difference(cut.area, cuts[-1].area).area > _STEP * cut.area.area:
            cuts.append(replace(cut, x=max(cut.x, cuts[-1].x + JOINT / 2)))
    # An end face may be closed by a point or a line in its own plane.
    for end, inner in ((0, 1), (-1, -2)):
        if len(cuts) > 2 and not cuts[end].area.area and abs(cuts[end].x - cuts[inner].x) <= ONE_PLACE:
            cuts.pop(end)
    return cuts


def _port_halves(cuts: list[Cut], metres: float, notes: list[Note]) -> list[Cut]:
    """Each cut with only its half on the positive side, once the other is known to be the same or absent."""

    def halves_on(side: int) -> list[Any]:
        return [port_half(shapely.transform(cut.area, lambda points: points * [side, 1])) for cut in cuts]

    larger, smaller = sorted([halves_on(1), halves_on(-1)], key=lambda halves: -shapely.area(halves).sum())
    areas = shapely.area(larger)
    if shapely.area(smaller).sum() < _ABSENT_SIDE * areas.sum():
        notes.append(Inferred("ghs-side-mirrored", "The file has only one side of the hull, which was mirrored."))
    else:
        differences = shapely.area(shapely.symmetric_difference(larger, smaller))
        if (differences > _LOPSIDED * areas.max()).any():
            raise InputError(
                "the hull is not symmetric about the centreline",
                "Check the components' sides and shifts, or name the symmetric ones with --layer",
                f"the section at {cuts[int(differences.argmax())].x / metres:g}",
            )
    return [
        replace(cut, area=half, points=np.abs(cut.points) * [1, 0] + cut.points * [0, 1])
        for cut, half in zip(cuts, larger)
    ]


def _shell(cut: Cut) -> tuple[Array, float]:
    """The shell's points, and the area above its deck edge."""
    if cut.area.area:
        return shell_of(cut.area, cut.points[[code == "DK" for code in cut.codes]])
    # A stem, or the lip of a rake: a point or a line.
    order = np.lexsort(cut.points.T)
    ends = cut.points[order[[0, -1]]]
    # The two ends of a level lip are mirror images, and so are one point on this side.
    is_lip = len(cut.points) > 1 and (np.ptp(cut.points, axis=0) < _SAME).all()
    return (ends * [[0, 1], [1, 1]] if is_lip else without_repeats(ends, _SAME)), 0.0


def _fair_section(section: Section, cut: Cut, knuckle_angle: float | None) -> Section:
    """The section as a fair curve through the file's points, with its knuckles marked."""
    if len(section.points) < 3:
        return section
    points, knuckles = fair_through(section.points, _corners(section.points, cut), _ROUNDING, knuckle_angle)
    # The loft would spend a knot on every change of curvature that so fine a curve shows.
    points, knuckles = thinned_between(points, knuckles, _SAG * float(np.ptp(points, axis=0).max()))
    return replace(section, points=points, knuckles=knuckles)


def _corners(points: Array, cut: Cut) -> set[int]:
    """GHS points are few and uneven, so only a marked line, a sharp turn or two straights make a corner."""
    steps = np.diff(points, axis=0)
    turns = np.abs(turn(steps[:-1], steps[1:]))
    if len(points) > _MOST_IN_A_POLYGON:
        beside = np.maximum(np.append(0, turns[:-1]), np.append(turns[1:], 0))
        is_corner = turns > np.minimum(_CORNER, _SLIGHT_CORNER + _SHARPER_THAN_NEIGHBOURS * beside)
    else:
        is_corner = turns > SLIGHTEST
    for marked in cut.points[[bool(code) for code in cut.codes]]:
        is_corner |= length(points[1:-1] - marked) < _ON_MARK
    return set((1 + np.flatnonzero(is_corner)).tolist())


def _stem(end: Section, inner: Section, notes: list[Note]) -> Section:
    """The end section, carried down to the bulb's mid-height if it is a point above a bulb in the `inner` one.

    Drawn straight to a point at the stem head, a bulb would rise out of the water.
    """
    central = np.flatnonzero(inner.points[1:-1, 0] < _SAME)
    if len(end.points) > 1 or end.points[0, 0] > 0 or len(central) < 2:
        return end
    crown, neck = inner.points[1 + central[[0, -1]], 1]
    if end.points[0, 1] < neck:
        return end
    notes.append(Inferred("bulb-end-assumed", f"The bulb is taken to end at its own mid-height, at x = {end.x:g} m."))
    mid_height = (inner.points[0, 1] + crown) / 2
    return Section(end.x, np.array([[0, mid_height], end.points[0]]), knuckles=())
