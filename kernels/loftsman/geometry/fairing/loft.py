"""Lofting: a fair surface through half sections."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import (
    Array,
    cross2,
    distances_along,
    dot,
    length,
    nearest_on,
    runs,
    subdivide,
    unit,
    without_repeats,
)
from loftsman._messages import Caution, Note
from loftsman.geometry.fairing.cautions import cautions
from loftsman.geometry.fairing.frame_curve import KNUCKLE, STEP, FrameCurve, fair_frame
from loftsman.geometry.fairing.knuckles import SLIGHTEST, find_knuckles, point_scatter
from loftsman.geometry.fairing.lengthwise import Lines, Runs, fair_lines, frame_scatter
from loftsman.geometry.fairing.runs import find_runs, fold_between_frames
from loftsman.geometry.fairing.strips import fit_strips
from loftsman.geometry.fairing.tangency import tangent_across_tracks
from loftsman.geometry.fairing.track_choice import fairest_spacings, fairest_tracks
from loftsman.geometry.fairing.uncertainty import doubt
from loftsman.geometry.mesh import Mesh, grid_triangles
from loftsman.geometry.section import Section
from loftsman.geometry.surface import Surface


@dataclass(frozen=True, eq=False)
class Shell:
    """The faired port shell, with the lines that no plate may cross.

    Attributes:
        surface: The moulded surface.
        runs: The frames' positions, the parallel body, and where the lines turn corners.
        knuckles: (n, 3) rows of t, and the x at which the knuckle begins and ends.
        ledges: The same for lines that carry an edge on from where it steps, as under a forecastle.
        stepped: For each bay, whether an edge steps somewhere in it. The surface has a slope instead.
        doubt: For each bay, an estimate of how far the true hull may lie from the surface, in metres.
    """

    surface: Surface
    runs: Runs
    knuckles: Array
    ledges: Array
    stepped: Array
    doubt: Array

    def mesh(self) -> Mesh:
        """Triangles that face outwards, less those in the centreplane."""
        surface, along = self.surface, self.runs
        parts = np.where(along.parallel, 1, np.ceil(200 * np.diff(along.x) / np.ptp(along.x)))
        cuts = surface.cut(subdivide(along.x, parts))
        grid = surface.points(cuts.x[:, None], cuts.t)
        port = Mesh(grid.reshape(-1, 3), grid_triangles(np.arange(grid.size // 3).reshape(grid.shape[:2])))
        off_centre = port.vertices[port.triangles, 1].max(axis=1) > 1e-5
        port.vertices[port.vertices[:, 1] <= 1e-5, 1] = 0
        return Mesh(port.vertices, port.triangles[off_centre & (length(port.area_vectors()) > 1e-14), ::-1])


def loft(
    sections: list[Section], tolerance: float, knuckle_angle: float | None, notes: list[Note], warnings: list[Caution]
) -> Shell:
    x = np.array([section.x for section in sections])
    noise = min(point_scatter(section.points for section in sections), tolerance / 4)
    frames = _frame_curves(sections, noise, knuckle_angle)
    same = _copies(frames, tolerance / 2)
    plain = Runs(x, same, np.zeros(len(x), dtype=bool))
    tracks = fairest_tracks(plain, frames)
    strips = fit_strips(tracks, fairest_spacings(plain, frames, tracks), noise)
    points, normals, kinds = strips.control, strips.normals, tracks.kinds.T
    noise = min(frame_scatter(plain, points, normals), tolerance / 3)
    while found := fold_between_frames(x, points, normals, noise):
        bay, share = found
        run = share * (x[bay + 1] - x[bay])
        extended = points[bay] + (points[bay] - points[bay - 1]) * run / (x[bay] - x[bay - 1])
        points, x = np.insert(points, bay + 1, extended, axis=0), np.insert(x, bay + 1, x[bay] + run)
        normals, kinds = (np.insert(table, bay + 1, table[bay], axis=0) for table in (normals, kinds))
        halves = length(np.diff(points[bay : bay + 3], axis=0)).max(axis=1) < 2e-5
        same = np.concatenate([same[:bay], halves, same[bay + 1 :]])
    knuckled, stepped = kinds == KNUCKLE, np.diff(kinds == STEP, axis=0).any(axis=1)
    knuckle_rows = strips.track_rows[knuckled.any(axis=0)]
    bands = np.searchsorted(knuckle_rows, np.arange(points.shape[1]))
    along, folds = find_runs(x, points, normals, same, noise, bands)
    empty = np.maximum.reduceat(length(np.diff(points, axis=1)), strips.track_rows[:-1], axis=1) < 1e-7
    along = replace(along, broken=along.broken | _tips(empty, knuckled) | np.pad(stepped[:-1] | stepped[1:], 1))
    noise = min(frame_scatter(along, points, normals), tolerance / 3)
    lines = fair_lines(along, points, normals, noise, 0.75 * tolerance)
    _smooth_over_corners(lines, normals * _has_width(points)[..., None], folds)
    _close_empty_strips(lines, empty, strips.track_rows)
    control = lines.control()
    knuckles = _lines(x, strips.track_t, knuckled.T)
    surface = tangent_across_tracks(Surface(along.knots, strips.knots, control), strips.track_rows[1:-1], knuckles)
    surface.control[..., 0] = np.maximum(surface.control[..., 0], 0)
    ledges = _lines(x, strips.track_t, kinds.T == STEP)
    shell = Shell(surface, along, knuckles, ledges, stepped, doubt(along, lines.values, normals))
    notes.extend(_findings(shell, x[folds.any(axis=1)]))
    warnings.extend(cautions(sections, frames, along, knuckle_angle))
    return shell


def deviations(surface: Surface, sections: list[Section]) -> Array:
    """For each section, the greatest distance of a drawn point from the surface in its own plane."""
    t = subdivide(np.unique(surface.t_knots), 12)
    gaps = []
    for section in sections:
        curve = surface.points(np.array(section.x), t)[:, 1:]
        curve = without_repeats(curve, 1e-9)
        closest = KDTree(curve).query(section.points, k=[1, 2, 3])[1].ravel()
        around = curve[np.clip(closest[:, None] + np.arange(-2, 3), 0, len(curve) - 1)]
        gaps.append(nearest_on(around, section.points.repeat(3, axis=0))[1].reshape(-1, 3).min(axis=1).max())
    return np.array(gaps)


def _frame_curves(sections: list[Section], noise: float, knuckle_angle: float | None) -> list[FrameCurve]:
    facet = 0.04 * max(distances_along(section.points)[-1] for section in sections)
    frames: list[FrameCurve] = []
    for i, section in enumerate(sections):
        if i and np.array_equal(section.points, sections[i - 1].points):
            frames.append(frames[-1])
        elif section.knuckles is not None:
            frames.append(fair_frame(section.points, section.knuckles, noise))
        else:
            knuckles = find_knuckles(section.points, noise, facet, knuckle_angle)
            frame = fair_frame(section.points, knuckles, noise)
            # A vertex between two long chords of a curve turns, but the curves on either side of it do not.
            turns = [abs(feature.turn) for feature in frame.features if feature.kind == KNUCKLE]
            real = [k for k, turn in zip(knuckles, turns) if knuckle_angle or turn > SLIGHTEST]
            frames.append(frame if real == knuckles else fair_frame(section.points, real, noise))
    return frames


def _copies(frames: list[FrameCurve], scatter: float) -> Array:
    """The bays whose frames are the same. A parallel body that is drawn twice differs by its scatter."""
    outlines = np.array([frame(np.linspace(0, frame.girth, 65)) for frame in frames])
    changes = np.diff(outlines, axis=0)
    same = length(changes).max(axis=1) < 2e-5
    across = cross2(changes, unit(np.gradient(outlines[1:], axis=1)))
    alike = np.maximum(np.sqrt((across**2).mean(axis=1)), length(changes[:, [0, -1]]).max(axis=1) / 3) < scatter
    same[1:-1] |= same[:-2] & same[2:] & alike[1:-1]
    return same


def _has_width(points: Array) -> Array:
    """Where a strip has closed to a point, its lines have no normal of their own."""
    apart = np.pad(length(np.diff(points, axis=1)) > 1e-7, ((0, 0), (1, 1)))
    return apart[:, :-1] & apart[:, 1:]


def _smooth_over_corners(lines: Lines, normals: Array, folds: Array) -> None:
    """Where only an edge turns a corner, as at the forefoot, the lines turn within the surface."""
    ends = lines.runs.ends
    for i in np.flatnonzero(lines.runs.broken):
        aft, fore = dot(lines.arriving[i - 1], normals[i]), dot(lines.leaving[i], normals[i])
        # A single bay between two corners has only its chord to go by.
        trust = np.where(ends[[i - 1, i + 1]], 1e-3, 1.0)
        shared = 0.0 if lines.runs.parallel[i - 1 : i + 1].any() else trust @ [aft, fore] / trust.sum()
        lines.arriving[i - 1] += ((shared - aft) * ~folds[i])[:, None] * normals[i]
        lines.leaving[i] += ((shared - fore) * ~folds[i])[:, None] * normals[i]


def _tips(empty: Array, knuckled: Array) -> Array:
    """The inner frames on which a knuckle runs into its neighbour. It does so at an angle, not in a cusp."""
    open_and_knuckled = ~empty & (knuckled[:, :-1] | knuckled[:, 1:])
    return np.pad((empty[1:-1] & (open_and_knuckled[:-2] | open_and_knuckled[2:])).any(axis=1), 1)


def _close_empty_strips(lines: Lines, empty: Array, rows: Array) -> None:
    """Keep tracks that have met exactly together, which smoothing alone would not."""

    def close(table: Array, which: Array) -> None:
        for first, last in runs(which):
            group = slice(rows[first], rows[last] + 1)
            table[group] = table[group].mean(axis=0)

    for i in np.flatnonzero(empty.any(axis=1)):
        close(lines.values[i], empty[i])
    for bay in np.flatnonzero((both := empty[:-1] & empty[1:]).any(axis=1)):
        close(lines.leaving[bay], both[bay])
        close(lines.arriving[bay], both[bay])
        if bay and not lines.runs.broken[bay]:
            lines.arriving[bay - 1] = lines.leaving[bay]
        if bay + 1 < len(both) and not lines.runs.broken[bay + 1]:
            lines.leaving[bay + 1] = lines.arriving[bay]


def _lines(x: Array, track_t: Array, present: Array) -> Array:
    """A feature fades somewhere in the bay beyond its last frame, so that bay counts as having it."""
    return np.array(
        [
            (t, x[start], x[stop])
            for t, frames in zip(track_t[1:-1], present[1:-1])
            for start, stop in runs(frames[:-1] | frames[1:])
        ]
    ).reshape(-1, 3)


def _findings(shell: Shell, folds: Array) -> list[Note]:
    x = shell.runs.x
    notes = [
        Note("parallel-body", f"Parallel body from x = {x[a]:g} to {x[b]:g} m.") for a, b in runs(shell.runs.parallel)
    ]
    if len(shell.knuckles):
        notes.append(Note("lengthwise-knuckles", f"Knuckles kept along the hull: {len(shell.knuckles)}."))
    if len(folds):
        notes.append(
            Note(
                "transverse-knuckles",
                f"Knuckles kept across the hull at x = {', '.join(f'{at:.3f}' for at in folds)} m.",
            )
        )
    return notes
