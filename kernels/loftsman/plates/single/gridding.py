"""A plate's grid on one smooth sheet that has one outline."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from loftsman._blas import one_thread
from loftsman.errors import InputError
from loftsman.geometry.model.lines import Line
from loftsman.geometry.model.skin import Skin
from loftsman.plates.grid import FACET_ANGLE
from loftsman.plates.model.chart import Chart, outlines
from loftsman.plates.model.quad import Quad
from loftsman.plates.model.sampling import fine_grid
from loftsman.plates.plate import Plate, grid_warnings

SPLIT_IT = "Split it into pieces that have three or four sides, or make a hull of it and lay strakes"
# In metres. A surface that stands this far off its facets is a guess; and at the second, a wild one.
_COARSE_MESH, _VERY_COARSE_MESH = 0.01, 0.05


def gridded(sheet: Skin, name: str, side: str, lines: Mapping[int, Line]) -> Plate:
    """The sheet faces outwards. `lines` are those along which it was cut, by their marks."""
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


def mesh_warnings(sheet: Skin) -> list[str]:
    if (bulge := sheet.form.bulge) <= _COARSE_MESH:
        return []
    return [
        "The mesh is too coarse here to fix the shape: the smooth surface through its vertices stands "
        f"{'10 to 50' if bulge < _VERY_COARSE_MESH else 'over 50'} mm off its facets. "
        "Use a finer mesh or the surfaces; or, if the facets are meant to be flat, a smaller `knuckle_angle`."
    ]
