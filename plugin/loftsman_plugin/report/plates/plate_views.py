"""One plate's drawings: those of the geodesic method, its part, its strain and its heats; and a sheet's."""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import Array, at_index, distances_along, runs
from loftsman.plates.arcs import sample_contour
from loftsman.plates.curvature import DEVELOPABLE_STRAIN
from loftsman.plates.flat_plate import LINES, FlatPlate
from loftsman.plates.forming.plan import FormingPlan
from loftsman.plates.marking import frame_lines
from loftsman.plates.nesting import Sheet
from loftsman.plates.part import Part
from loftsman.plates.plate import boundary
from loftsman_plugin.report.figure import Figure, bands, blend

_BANDS = 6
_NEUTRAL, _SHRINK, _STRETCH = "#f6f6f2", "#b5311c", "#1f5fa8"
STRAIN_COLOURS = [blend(_NEUTRAL, _SHRINK if k < 0 else _STRETCH, abs(k) / _BANDS) for k in range(-_BANDS, _BANDS + 1)]
_STEEL = "#c9dcea"
_MARK_STYLES = {
    "frames": "frame",
    "net": "frame",
    "geodesic": "geodesic",
    "marks": "upper",
    "roll": "roll",
    "sight": "sight",
}
_LINE_STYLES = ("lower", "geodesic", "upper")


def projection(flat: FlatPlate, axes: tuple[int, int], description: str) -> str:
    """The formed plate with its frames and geodesic, seen along the ship's third axis."""
    grid, geodesic = flat.formed[..., axes], flat.geodesic_formed[:, axes]
    figure = Figure(grid, 370, 270)
    figure.lines([line for _, line in frame_lines(flat.plate, grid)], "frame")
    figure.lines(grid[[0, -1]], "edge")
    figure.lines([grid[:, 0]], "lower")
    figure.lines([grid[:, -1]], "upper")
    figure.lines([geodesic[start:stop] for start, stop in runs(flat.geodesic_inside)], "geodesic")
    figure.text(grid[0, -1], "aft", lift=10)
    figure.text(grid[-1, 0], "fore", lift=-10)
    return figure.svg(description)


def developed_seams(flat: FlatPlate) -> str:
    """Each line against x with its run in the body plan unrolled, which shows its true length."""
    formed = (flat.formed[:, 0], flat.geodesic_formed, flat.formed[:, -1])
    curves = np.array([np.column_stack([line[:, 0], distances_along(line[:, 1:])]) for line in formed])
    curves[..., 1] += 0.16 * np.ptp(curves, axis=(0, 1)).max() * np.arange(3)[:, None]
    figure = Figure(curves, 370, 270)
    figure.lines(np.stack([*map(at_index, curves, flat._crossings()[1])], axis=1), "frame")
    for curve, name, style in zip(curves, LINES, _LINE_STYLES):
        figure.lines([curve], style)
        middle, (run, rise) = len(curve) // 2, curve[-1] - curve[0]
        label = f"{name} {distances_along(curve)[-1] * 1e3:.1f} mm"
        figure.text(curve[middle], label, angle=float(np.arctan2(rise, run)), lift=9)
    return figure.svg("The developed seams and geodesic")


def part(part: Part) -> str:
    figure, outline = _with_marks(part, _MARK_STYLES)
    (left, bottom), (length, width) = outline.min(axis=0), np.ptp(outline, axis=0)
    for label in part.labels:
        # Larger than on the steel, where a frame's number would be two pixels high at this scale.
        size = max(1.35 * label.height * figure.pixels_a_metre, min(6.5, width * figure.pixels_a_metre / 6))
        figure.text(np.array([label.x, label.y]), label.text, size, label.angle)
    figure.text(np.array([left + length / 2, bottom]), f"{length * 1e3:.1f} × {width * 1e3:.1f} mm", lift=-14)
    return figure.svg(f"The flat plate {part.id}")


def heating(part: Part, plan: FormingPlan) -> str:
    figure, _ = _with_marks(part, {"frames": "frame"})
    for heat in plan.heats:
        figure.area([heat.outline], _STRETCH if heat.kind == "stretch" else _SHRINK)
    return figure.svg(f"The heats of {part.id}")


def sheet(sheet: Sheet) -> str:
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * sheet.size
    figure = Figure(corners, 370, 200)
    for own in sheet.parts:
        rings = [sample_contour(contour, sheet.size[0] / 5000) for contour in (own.outline, *own.holes)]
        figure.area(rings, _STEEL)
        figure.link(rings[0], own.id[:-2], own.id)
        centre, extents = shapely.polygons(rings[0]).centroid, np.ptp(rings[0], axis=0) * figure.pixels_a_metre
        figure.text(np.array([centre.x, centre.y]), own.id, min(10, extents[0] / 3.5, extents[1]))
    figure.lines([corners], "frame", closed=True)
    return figure.svg(f"The nest on {sheet.name}")


def _with_marks(part: Part, styles: dict[str, str]) -> tuple[Figure, Array]:
    rings = [sample_contour(contour, 1e-4) for contour in (part.outline, *part.holes)]
    figure = Figure(rings[0], 560, 300)
    for kind, style in styles.items():
        if lines := [mark.points for mark in part.marks if mark.kind == kind]:
            figure.lines(lines, style)
    figure.lines(rings, "edge", closed=True)
    return figure, rings[0]


def strain_scale(flat: FlatPlate) -> float:
    """The strain of the strongest colour. It has a floor, so that a rolled plate does not show its rounding."""
    return max(flat.peak_strain, DEVELOPABLE_STRAIN)


def strain_map(flat: FlatPlate) -> str:
    """The greater principal strain, averaged from the triangles to their vertices."""
    numbers, mesh = flat.numbered_mesh
    corners = mesh.triangles.ravel()
    low, high = (np.bincount(corners, strain.repeat(3)) / np.bincount(corners) for strain in flat.strains.T)
    values: Array = np.where(np.abs(low) > np.abs(high), low, high)[numbers] / strain_scale(flat)
    figure = Figure(flat.outline, 560, 300)
    for level, rings in bands(flat.flat, values, (np.arange(-_BANDS, _BANDS + 2) - 0.5) / _BANDS):
        figure.area(rings, STRAIN_COLOURS[level])
    figure.lines([boundary(flat.flat)], "edge", closed=True)
    return figure.svg(f"The forming strain of {flat.id}")
