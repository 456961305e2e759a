"""Nesting beside a packer of bounding boxes and compas-nest: python benchmarks/nesting.py [HULL [FRAME_SPACING]]

compas-nest is left out if it is not installed. The default is the sample coaster. Times are CPU seconds.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Callable

import numpy as np
import shapely

import loftsman
from loftsman import nest
from loftsman.plates.arcs import area, fit_ring, sample_contour
from loftsman.plates.part import Part

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "coaster" / "body_plan.dxf"
LENGTH, WIDTH, GAP = 12.0, 3.0, 0.01


def ours(parts: Sequence[Part], effort: float) -> str:
    result = nest(parts, (LENGTH, WIDTH), gap=GAP, margin=GAP, effort=effort)
    return summary(parts, len(result.sheets), len(result.unplaced))


def bounding_boxes(parts: Sequence[Part]) -> str:
    """Maximal free rectangles: the largest box first, on the first sheet and as far left as it goes, either way up."""
    sheets: list[list[tuple[float, ...]]] = []
    left_out = 0
    for size in sorted((np.ptp(sample_contour(part.outline, 1e-4), axis=0) + GAP for part in parts), key=np.prod)[::-1]:
        fresh: list[tuple[float, ...]] = [(0, 0, LENGTH - GAP, WIDTH - GAP)]
        for free in [*sheets, fresh]:
            ways = [(box, box[0] + long, box[1] + wide) for box in free for long, wide in (size, size[::-1])]
            places = [(x, y, box[0], box[1]) for box, x, y in ways if x <= box[2] and y <= box[3]]
            if places:
                right, top, left, bottom = min(places)
                around = [
                    rest
                    for a, b, c, d in free
                    for rest in (
                        (a, b, min(c, left), d),
                        (max(a, right), b, c, d),
                        (a, b, c, min(d, bottom)),
                        (a, max(b, top), c, d),
                    )
                ]
                free[:] = sorted({box for box in around if box[0] < box[2] and box[1] < box[3]})
                if free is fresh:
                    sheets.append(fresh)
                break
        else:
            left_out += 1
    return summary(parts, len(sheets), left_out)


def with_compas_nest(parts: Sequence[Part]) -> str:
    """Its collision engine, which does better here than its genetic one, on outlines simplified to 5 mm."""
    from compas.geometry import Polyline

    compas_nest = import_module("compas_nest")

    def ring(shape: shapely.Polygon) -> Polyline:
        return Polyline([[x, y, 0] for x, y in shapely.get_coordinates(shape) * 1e3])

    shapes, sheets = compas_nest.nest_geo(), compas_nest.nest_sheets()
    for part in parts:
        shapes.add_part(ring(shapely.polygons(sample_contour(part.outline, 1e-4)).simplify(5e-3)))
        sheets.add_sheet(ring(shapely.box(0, 0, LENGTH - 2 * GAP, WIDTH - 2 * GAP)))
    solver = compas_nest.opennest_collision(
        iterations=50, num_rotations=4, spacing=GAP * 1e3, fit_mode=0, max_sheets=len(parts), verbose=False
    )
    result = solver.solve(shapes, sheets)
    return summary(parts, len(result.placed_polylines()), len(parts) - len(result.placed))


def summary(parts: Sequence[Part], sheets: int, left_out: int) -> str:
    share = sum(area(part.outline) for part in parts) / (sheets * LENGTH * WIDTH)
    return f"{sheets} sheets, " + (f"{left_out} parts left out" if left_out else f"{100 * share:.1f} %")


def main(path: Path = SAMPLE, spacing: float | None = None) -> None:
    """Time each packer on a hull's plates: first long ones, and then ones no longer than the stock is wide."""
    hull = loftsman.read_hull(path, frame_spacing={0: 0.6, 24: 0.7, 72: 0.6} if path == SAMPLE else spacing)
    packers: dict[str, Callable[[Sequence[Part]], str]] = {
        "bounding boxes": bounding_boxes,
        "first fit": partial(ours, effort=0),
        "search": partial(ours, effort=1),
    }
    if find_spec("compas_nest"):
        packers["compas-nest"] = with_compas_nest
    for longest in (LENGTH, WIDTH):
        plates = loftsman.strake(hull, (longest - 3 * GAP, WIDTH - 3 * GAP), straking="even")
        parts = [Part(plate.id, 0.01, "A", fit_ring(loftsman.develop(plate).outline, 1e-4)) for plate in plates]
        print(f"{len(parts)} plates up to {longest:g} m long")
        for name, packer in packers.items():
            start = time.process_time()
            print(f"  {name}: {packer(parts)}, {time.process_time() - start:.1f} s", flush=True)


if __name__ == "__main__":
    hull_file = Path(sys.argv[1]) if sys.argv[1:] else SAMPLE
    frame_spacing = float(sys.argv[2]) if sys.argv[2:] else None
    main(hull_file, frame_spacing)
