"""Draw the sample crane ship: python samples/crane_ship/make.py

An invented auxiliary with the particulars of the ship in Özen and Şener's "Comparative Investigation of Crane Effect
on Intact Stability Criteria for Ships": 83.1 m overall, 16.8 m in beam and 7.4 m deep, and 6,626 t at a draught of
6 m. The paper gives no lines, so these are not that ship's. It is a closed mesh, with a flat deck and a forecastle.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from loftsman.geometry.closing import close_shell
from loftsman.geometry.mesh import Mesh, grid_triangles

LENGTH, HALF_BEAM, DEPTH, BILGE_RADIUS = 83.1, 8.4, 7.4, 1.8
RUN_ENDS, TRANSOM_FOOT, ENTRANCE_BEGINS, STEM_RAKE = 22.0, 4.4, 54.0, 3.0
FORECASTLE_BEGINS, FORECASTLE_HEIGHT = 54.0, 2.6
# How full the waterlines are forward, which sets the displacement.
FULLNESS = 1.58


def section(x: float) -> NDArray[np.float64]:
    """The port half from the keel up, as (x, y, z). The stem's rake draws its lower points aft."""
    keel = TRANSOM_FOOT * (max(RUN_ENDS - x, 0) / RUN_ENDS) ** 2
    forward = max(x - ENTRANCE_BEGINS, 0) / (LENGTH - ENTRANCE_BEGINS)
    top = DEPTH + FORECASTLE_HEIGHT * float(np.clip(x - FORECASTLE_BEGINS, 0, 1))
    turn = np.linspace(0, np.pi / 2, 9)
    y = np.r_[0, HALF_BEAM - BILGE_RADIUS * (1 - np.sin(turn)), HALF_BEAM, HALF_BEAM]
    z = np.r_[keel, keel + BILGE_RADIUS * (1 - np.cos(turn)), DEPTH - 0.5, top]
    depth = 1 - z / (DEPTH + FORECASTLE_HEIGHT)
    breadth = 1 - forward ** (FULLNESS * (1.3 - 0.5 * depth))
    return np.column_stack([x - STEM_RAKE * depth * forward**2, y * breadth, z])


def save(path: Path) -> Path:
    stations = np.r_[np.linspace(0, RUN_ENDS, 12), np.arange(ENTRANCE_BEGINS, LENGTH - 0.5), LENGTH]
    points = np.array([section(x) for x in stations])
    numbers = np.arange(points.size // 3).reshape(points.shape[:2])
    hull = close_shell(Mesh(points.reshape(-1, 3), grid_triangles(numbers.T)).with_mirror_image().welded(1e-6)).mesh
    lines = ["# Units: metres", *(f"v {x:.4f} {y:.4f} {z:.4f}" for x, y, z in hull.vertices)]
    path.write_text("\n".join([*lines, *(f"f {a} {b} {c}" for a, b, c in hull.triangles + 1), ""]))
    return path


if __name__ == "__main__":
    save(Path(__file__).with_name("hull.obj"))
