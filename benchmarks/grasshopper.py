"""How soon Develop Plate follows a slider: python benchmarks/grasshopper.py

It runs the built component in the tests' stand-in for Rhino, so Rhino's own drawing is not in the time.
Needs the `benchmark` extra and an idle machine.
"""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from measuring import seconds
from peers import arap

import loftsman
from loftsman.cases.hull_source import HullFile
from loftsman.plates.development.flat_map import FlatMap
from loftsman_plugin.grasshopper.packaging.building import built_components, read_component

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "samples" / "coaster"


def main() -> None:
    plates = loftsman.strake(HullFile.of(SAMPLE / "body_plan.dxf", SAMPLE / "job.toml", {}).read())[::2]
    sys.path.insert(0, str(ROOT / "tests" / "support"))
    with import_module("host_double").installed() as double:
        placed = double.Placed(double.Canvas("Millimeters"), read_component(built_components()["DevelopPlate"]))
        rows = []
        for plate in plates:
            ours = np.median([seconds(partial(placed.solve, plates=plate, thickness=mm)) for mm in (10, 11, 12)])
            mesh = plate.mesh()
            start = FlatMap(mesh.vertices, mesh.triangles).conformal().view(float).reshape(-1, 2)
            rows.append((ours, seconds(partial(arap, mesh.vertices, mesh.triangles, start))))
    ours, theirs = np.transpose(rows)
    print(f"Each of the coaster's {len(plates)} port plates, developed again at a new thickness:")
    print(
        f"  median {1e3 * np.median(ours):.0f} ms, slowest {1e3 * ours.max():.0f} ms, {(ours < 0.1).sum()} under 100 ms"
    )
    print(f"  {ours.sum() / theirs.sum():.2f} times 50 ARAP iterations")


if __name__ == "__main__":
    main()
