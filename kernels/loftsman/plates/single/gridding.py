"""A plate's grid on one smooth sheet that has one outline."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from loftsman._blas import one_thread
from loftsman.errors import InputError
from loftsman.geometry.surfaces.lines import Line
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.plate import Plate, grid_warnings
from loftsman.plates.sampling.chart import Chart, outlines
from loftsman.plates.sampling.fitted import fine_grid, mesh_warnings
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.sampling.refinement import FACET_ANGLE

SPLIT_IT = "Split it into pieces that have three or four sides, or make a hull of it and lay strakes"


def grid_plate(sheet: Skin, name: str, side: str, lines: Mapping[int, Line]) -> Plate:
    """The plate of a sheet that faces outwards. `lines` are those along which it was cut, by their marks.

    Raises InputError if no grid fits it.
    """
    with one_thread:
        try:
            chart = Chart(sheet, outlines(sheet)[0])
        except (ArithmeticError, np.linalg.LinAlgError):
            raise InputError("it cannot be laid flat in one piece", SPLIT_IT) from None
        if not chart.is_sound() or (quad := Quad.on(chart, lines)).squareness <= 0:
            raise InputError("its outline is too notched for one plate", SPLIT_IT)
        points, normals, crease = fine_grid(quad)
    warnings = grid_warnings(points, crease <= FACET_ANGLE) + mesh_warnings(sheet)
    return Plate(name, side, points, normals, warnings=tuple(warnings))
