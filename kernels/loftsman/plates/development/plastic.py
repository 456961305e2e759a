"""The plastic correction to the geodesic method: extra length where line heating will take it away."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.curvature import cell_curvature
from loftsman.plates.development.geodesic import Geodesic

# In metres. It guards against division by the width of a cell that has none.
_LEAST_WIDTH = 1e-12


def allowances(points: Array, normals: Array, geodesic: Geodesic) -> Array:
    """(3, bays) lengths to add to the lower seam, the geodesic and the upper seam, in metres.

    A seam at girth g from the geodesic is shorter than it by the strain ∫ K (g − s) ds, which is K g² / 2
    for a constant Gaussian curvature K. Without twist that is the paper's formulas 1-a and 1-b; with
    twist they would add length to a cone and none to a twisted plate. A shell gets the allowance on its
    seams, and a saddle on its geodesic. Formula 1-c gives that the mean of the two; here it has the
    greater, and the other seam the difference, so that unequal sides do not shear the plate.
    """
    curvature, _ = cell_curvature(points, normals)
    # Girths are measured from the geodesic, half way along each bay. `cells` has those of the middles of the cells.
    girths = (geodesic.frames[:-1].imag + geodesic.frames[1:].imag) / 2
    cells = (girths[:, :-1] + girths[:, 1:]) / 2
    widths = np.maximum(np.diff(girths, axis=1), _LEAST_WIDTH)
    # The share of each cell that is above the geodesic.
    above = np.clip(girths[:, 1:] / widths, 0, 1)
    lower = (curvature * (1 - above) * (cells - above * widths / 2 - girths[:, :1])).sum(axis=1)
    upper = (curvature * above * (girths[:, -1:] - cells - (1 - above) * widths / 2)).sum(axis=1)
    middle = np.maximum(np.maximum(-lower, -upper), 0)
    return np.array([middle + lower, middle, middle + upper])
