"""The whole hull, coloured by the shape of its plates."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, unit
from loftsman.plates.curvature import SHAPE_COLOURS
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import boundary
from loftsman_plugin.report.figure import Figure, bands, blend

# The limits of the bands of shading, as cosines of the angle to the viewer. The first band faces away.
_FACING = np.concatenate([[-1.01], np.linspace(0, 1.001, 9)])
_INSIDE, _SHADOW = "#e4e4e0", "#202830"
# The band that faces the viewer has no shadow, and each band from it has this share more.
_BRIGHTEST_BAND, _SHADOW_A_BAND = 7, 0.045
# An expansion that is over so many times as long as it is high is stretched to fill its picture.
_LONGEST_TO_SCALE = 3


def in_space(flats: Sequence[FlatPlate], towards_viewer: tuple[float, float, float], description: str) -> str:
    """Painted from the back: the inside of the shell, then the outside, each plate in its turn."""
    viewer = unit(np.array(towards_viewer))
    right = unit(np.cross([0, 0, 1], viewer))
    screen = np.column_stack([right, np.cross(viewer, right)])
    figure = Figure(np.vstack([boundary(flat.plate.points) for flat in flats]) @ screen, 560, 380)
    ordered = sorted(flats, key=lambda flat: flat.plate.points.mean(axis=(0, 1)) @ viewer)
    grids = [(flat.plate.points @ screen, flat.plate.normals @ viewer) for flat in ordered]
    for grid, facing in grids:
        if facing.min() > 0:
            continue
        for _, rings in bands(grid, facing, _FACING[:2]):
            figure.area(rings, _INSIDE)
            figure.lines([boundary(grid)], "frame", closed=True)
    for flat, (grid, facing) in zip(ordered, grids):
        if facing.max() < 0:
            continue
        for level, rings in bands(grid, facing, _FACING[1:]):
            shadow = _SHADOW_A_BAND * (_BRIGHTEST_BAND - level)
            figure.area(rings, blend(SHAPE_COLOURS[flat.shape], _SHADOW, shadow))
        # All that is seen of the plate's outside is a link to its card.
        for _, rings in bands(grid, facing, _FACING[[1, -1]]):
            for ring in rings:
                figure.link(ring, flat.plate.name, _title(flat))
    return figure.svg(description)


def expansion(ports: Sequence[FlatPlate], rings: Sequence[Array]) -> str:
    """The port side with each frame unrolled to its girth, as a key to the plates' names."""
    points = np.vstack(rings)
    length, height = np.ptp(points, axis=0)
    figure = Figure(points, 1140, 420, stretched=length > _LONGEST_TO_SCALE * height)
    # Colours, then links, then names, so that no plate covers another's name.
    for flat, ring in zip(ports, rings):
        figure.area([ring], SHAPE_COLOURS[flat.shape])
    for flat, ring in zip(ports, rings):
        figure.link(ring, flat.plate.name, _title(flat))
    for flat, ring in zip(ports, rings):
        room = np.ptp(ring[:, 0]) * figure.pixels_a_metre
        figure.text(ring.mean(axis=0), flat.plate.name, min(12, room / 2.5))
    return figure.svg("Shell expansion of the port side")


def _title(flat: FlatPlate) -> str:
    return f"{flat.id}: {flat.shape}, peak strain {flat.peak_strain:.3%}"
