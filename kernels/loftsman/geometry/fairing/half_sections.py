"""Bringing drawn sections to one form: the port half, running from the keel up, one at each x."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring, cross2, length, runs
from loftsman._messages import Note, Repaired
from loftsman.errors import InputError
from loftsman.geometry.section import Section

MOST_SECTIONS = 1000
MOST_POINTS_A_SECTION = 20_000
SIZES = (0.02, 150.0)
LONGEST = 600.0
_SAME_STATION = 1e-4
CLOSEST_FRAMES = 0.04
_FARTHEST_OUT = 100.0


def half_sections(sections: Iterable[Section], tolerance: float, notes: list[Note]) -> list[Section]:
    drawn = sorted(sections, key=lambda section: section.x)
    size = _checked_size(drawn)
    near = max(tolerance, 0.004 * size)
    groups: list[list[Section]] = []
    snapped = 0.0
    for section in drawn:
        if not groups or section.x - groups[-1][0].x > _SAME_STATION:
            groups.append([])
        for half in _port_halves(_without_specks(_without_repeats(section), tolerance), near):
            points = half.points.copy()
            points[:, 0] = np.maximum(points[:, 0], 0)
            points[[0, -1], 0] *= points[[0, -1], 0] > tolerance
            snapped = max(snapped, float(np.abs(points - half.points).max()))
            groups[-1].append(_without_repeats(replace(half, points=points)))
    if len(groups) < 2:
        raise InputError("there is only one frame", "A surface needs frames at two positions or more")
    if len(groups) > MOST_SECTIONS:
        raise InputError(f"there are {len(groups)} frames", f"The limit is {MOST_SECTIONS}; split the ship into blocks")
    if snapped > 1e-4:
        notes.append(
            Repaired(
                "frame-ends-snapped", f"Frame ends were moved onto the centreline by up to {snapped * 1e3:.1f} mm."
            )
        )
    halves = _upwards([_one_curve(group, tolerance, notes) for group in groups])
    halves = _reaching_the_keel(halves, 2.5 * near, notes)
    for section in halves:
        if len(section.points) > 3 and not is_simple(section.points, tolerance):
            raise InputError(f"{section.label} crosses or doubles back on itself", "Redraw it as one open curve")
    return halves


def check_size(size: float) -> None:
    if not SIZES[0] <= size <= SIZES[1]:
        raise InputError(
            f"the largest frame is {size:.4g} m across, outside {SIZES[0]:g} to {SIZES[1]:g} m",
            "Check the file's units, and give the right ones with --units",
        )


def _checked_size(sections: list[Section]) -> float:
    if not sections:
        raise InputError("there are no frames", "Give two sections or more")
    longest = max(sections, key=lambda section: len(section.points))
    if len(longest.points) > MOST_POINTS_A_SECTION:
        raise InputError(
            f"{longest.label} has {len(longest.points)} points",
            f"The limit is {MOST_POINTS_A_SECTION}; simplify it",
        )
    size = max(float(np.ptp(section.points, axis=0).max()) for section in sections)
    check_size(size)
    if (offset := min(np.abs(section.points[:, 0]).min() for section in sections)) > _FARTHEST_OUT:
        raise InputError(
            f"the frames are {offset:.0f} m from the centreline",
            "Move them so that it is at zero, or give it as `centreline` in a job file",
        )
    extent = sections[-1].x - sections[0].x
    places = len({round(section.x, 4) for section in sections})
    if 0 < extent < min(size / 4, CLOSEST_FRAMES * (places - 1)):
        raise InputError(
            f"the frames span only {extent * 1e3:.3g} mm along the ship",
            "Check the units of their positions. If this is a body plan, flatten it",
        )
    if extent > LONGEST:
        raise InputError(
            f"the frames span {extent:.0f} m, over the limit of {LONGEST:g} m",
            "Check the units, and that the frame spacing is in metres",
        )
    return size


def _without_repeats(section: Section) -> Section:
    kept = np.append(True, length(np.diff(section.points, axis=0)) > 1e-6)
    knuckles = section.knuckles and tuple(int(np.cumsum(kept)[k]) - 1 for k in section.knuckles)
    return replace(section, points=section.points[kept], knuckles=knuckles)


def _without_specks(section: Section, tolerance: float) -> Section:
    """Make one point of several that were meant as one, as where a chine has run into the stem."""
    steps = np.pad(length(np.diff(section.points, axis=0)), 1, constant_values=np.inf)
    points = section.points.copy()
    for start, stop in runs(steps < tolerance):
        cluster = points[start - 1 : stop]
        size = np.ptp(cluster, axis=0).max()
        if size < tolerance and min(steps[start - 1], steps[stop]) > 10 * size:
            cluster[:] = cluster.mean(axis=0)
    return _without_repeats(replace(section, points=points))


def _port_halves(section: Section, near: float) -> list[Section]:
    """A section's parts on one side; both sides' if it crosses the centreline, so that they are compared."""
    points = section.points
    closed = len(points) > 3 and length(points[0] - points[-1]) < 1e-6
    if closed:
        if np.abs(points[:, 0]).min() > near and np.ptp(np.sign(points[:, 0])) == 0:
            raise InputError(
                f"{section.label} is a closed curve clear of the centreline",
                "Draw it open, from keel to deck edge",
            )
        points = np.roll(points[:-1], -int(points[:-1, 0].argmin()), axis=0)
        points = np.vstack([points, points[0]])
    sides = [side for side in (1, -1) if (side * points[:, 0]).max() > near]
    if len(sides) < 2 and not closed:
        side = sides[0] if sides else (1 if points[:, 0].sum() >= 0 else -1)
        return [replace(section, points=points * [side, 1])]
    side = sides[0] if sides else 1
    halves = [beyond_centreline(points * [side, 1])]
    if len(sides) == 2:
        other = beyond_centreline(points * [-1, 1])
        if _farthest_apart(halves[0], other) > 2 * near:
            raise InputError(
                f"{section.label} is not symmetric about the centreline",
                "Put the centreline at zero or give it as `centreline` in a job file, or draw one half only",
            )
    # A stem that was drawn for both sides goes up the centreline and down again.
    stem = points[[points[:, 1].argmin(), points[:, 1].argmax()]] * [0, 1]
    return [Section(section.x, part, section.name) for part in halves[0] or [stem]]


def beyond_centreline(points: Array) -> list[Array]:
    """The parts of a polyline at positive half-breadths, each carried on to the centreline where it gets there."""
    parts = []
    for start, stop in runs(points[:, 0] > 1e-6):
        part = points[max(start - 1, 0) : stop + 1].copy()
        for end, inner in ((0, 1), (-1, -2)):
            if part[end, 0] < 0:
                part[end] += (part[inner] - part[end]) * part[end, 0] / (part[end, 0] - part[inner, 0])
        parts.append(part)
    return parts


def _farthest_apart(first: list[Array], second: list[Array]) -> float:
    shapes = (shapely.geometrycollections([*map(as_linestring, parts)]) for parts in (first, second))
    return float(shapely.hausdorff_distance(*shapes))


def _one_curve(group: list[Section], tolerance: float, notes: list[Note]) -> Section:
    """Merge the curves at one x: copies of each other, or a bulb and the flare above it."""
    parts: list[Section] = []
    for section in sorted(group, key=lambda section: section.points[:, 1].min()):
        if not any(_farthest_apart([section.points], [part.points]) <= 2.5 * tolerance for part in parts):
            parts.append(section)
    if len(parts) == 1:
        return parts[0]
    curves = [part.points if part.points[0, 1] <= part.points[-1, 1] else part.points[::-1] for part in parts]
    for below, above in zip(curves, curves[1:]):
        if below[-1, 0] > 0 or above[0, 0] > 0 or above[0, 1] < below[-1, 1] - tolerance:
            raise InputError(
                f"there are two different curves for {parts[0].label}",
                "Remove or renumber one, or join them if they are pieces of one frame",
            )
    notes.append(
        Repaired(
            "frame-parts-joined",
            f"The parts of {parts[0].label} were joined along the centreline, which is not plated.",
        )
    )
    return _without_repeats(Section(parts[0].x, np.vstack(curves), parts[0].name))


def _upwards(sections: list[Section]) -> list[Section]:
    """Make every section run anticlockwise about the inside of the ship, and the same way as its neighbour."""
    heights = np.concatenate([section.points[:, 1] for section in sections])
    breadth = max(section.points[:, 0].max() for section in sections)
    sweeps = []
    for section in sections:
        arms = section.points - [-0.01 * breadth, heights.max() + 0.05 * breadth]
        sweeps.append(cross2(arms[:-1], arms[1:]).sum())
    surest = int(np.abs(sweeps).argmax())
    turned = list(sections)
    if sweeps[surest] < 0:
        turned[surest] = turned[surest].reversed()
    for onward in (range(surest + 1, len(sections)), range(surest - 1, -1, -1)):
        guide = turned[surest].points[-1] - turned[surest].points[0]
        for i in onward:
            chord = turned[i].points[-1] - turned[i].points[0]
            if chord @ guide < 0:
                turned[i], chord = turned[i].reversed(), -chord
            guide = chord if chord.any() else guide
    return turned


def _reaching_the_keel(sections: list[Section], near: float, notes: list[Note]) -> list[Section]:
    """A frame that stops just short of the centreline, between two that reach it, has lost its first line."""
    mended = list(sections)
    for i in range(1, len(sections) - 1):
        aft, own, fore = (section.points[0, 0] for section in sections[i - 1 : i + 2])
        if aft == fore == 0 and 0 < own < near:
            section = sections[i]
            knuckles = section.knuckles and tuple(k + 1 for k in section.knuckles)
            mended[i] = replace(
                section, points=np.vstack([section.points[0] * [0, 1], section.points]), knuckles=knuckles
            )
            notes.append(
                Repaired(
                    "frame-foot-extended",
                    f"The foot of {section.label} was carried {own * 1e3:.0f} mm in to the centreline.",
                )
            )
    return mended


def is_simple(points: Array, tolerance: float) -> bool:
    line = shapely.simplify(shapely.linestrings(points), tolerance, preserve_topology=False)
    # A neck that touches the centreline is a vertex of the curve once, so it stays simple.
    return bool(shapely.is_simple(line))
