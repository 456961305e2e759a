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

# A strain map has so many bands of colour on each side of zero.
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
# The developed seams are drawn apart by this share of their greatest extent.
_SEAMS_APART = 0.16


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
    curves[..., 1] += _SEAMS_APART * np.ptp(curves, axis=(0, 1)).max() * np.arange(3)[:, None]
    figure = Figure(curves, 370, 270)
    _, frame_rows = flat._crossings()
    figure.lines(np.stack([at_index(curve, rows) for curve, rows in zip(curves, frame_rows)], axis=1), "frame")
    for curve, name, style in zip(curves, LINES, _LINE_STYLES):
        figure.lines([curve], style)
        run, rise = curve[-1] - curve[0]
        label = f"{name} {distances_along(curve)[-1] * 1e3:.1f} mm"
        figure.text(curve[len(curve) // 2], label, angle=float(np.arctan2(rise, run)), lift=9)
    return figure.svg("The developed seams and geodesic")


def part_view(part: Part) -> str:
    """As its cutting file shows it, with its overall size."""
    figure, outline = _with_marks(part, _MARK_STYLES)
    left, bottom = outline.min(axis=0)
    length, width = np.ptp(outline, axis=0)
    least_size = min(6.5, width * figure.pixels_a_metre / 6)
    for label in part.labels:
        # Larger than on the steel, where a frame's number would be two pixels high at this scale.
        size = max(1.35 * label.height * figure.pixels_a_metre, least_size)
        figure.text(np.array([label.x, label.y]), label.text, size, label.angle)
    dimensions = f"{length * 1e3:.1f} × {width * 1e3:.1f} mm"
    figure.text(np.array([left + length / 2, bottom]), dimensions, lift=-14)
    return figure.svg(f"The flat plate {part.id}")


def heating(part: Part, plan: FormingPlan) -> str:
    """The part with its frames and its heats."""
    figure, _ = _with_marks(part, {"frames": "frame"})
    for heat in plan.heats:
        figure.area([heat.outline], _STRETCH if heat.kind == "stretch" else _SHRINK)
    return figure.svg(f"The heats of {part.id}")


def sheet_view(sheet: Sheet) -> str:
    """Its parts, each with its id and a link to its card."""
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * sheet.size
    figure = Figure(corners, 370, 200)
    for part in sheet.parts:
        rings = [sample_contour(contour, sheet.size[0] / 5000) for contour in (part.outline, *part.holes)]
        figure.area(rings, _STEEL)
        figure.link(rings[0], part.id[:-2], part.id)
        centre = shapely.polygons(rings[0]).centroid
        extents = np.ptp(rings[0], axis=0) * figure.pixels_a_metre
        figure.text(np.array([centre.x, centre.y]), part.id, min(10, extents[0] / 3.5, extents[1]))
    figure.lines([corners], "frame", closed=True)
    return figure.svg(f"The nest on {sheet.name}")


def _with_marks(part: Part, styles: dict[str, str]) -> tuple[Figure, Array]:
    """A figure of a part with the kinds of mark that `styles` has, and the part's (n, 2) outline."""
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
    counts = np.bincount(corners)
    low, high = (np.bincount(corners, strain.repeat(3)) / counts for strain in flat.strains.T)
    values: Array = np.where(np.abs(low) > np.abs(high), low, high)[numbers] / strain_scale(flat)
    figure = Figure(flat.outline, 560, 300)
    for level, rings in bands(flat.flat, values, (np.arange(-_BANDS, _BANDS + 2) - 0.5) / _BANDS):
        figure.area(rings, STRAIN_COLOURS[level])
    figure.lines([boundary(flat.flat)], "edge", closed=True)
    return figure.svg(f"The forming strain of {flat.id}")
