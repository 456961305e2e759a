"""The whole plates command beside 50 ARAP iterations: python benchmarks/whole_command.py HULL [OPTIONS]

Needs the `benchmark` extra, Linux or macOS, and an idle machine. Both times are processor times. ARAP is given the
meshes that the command wrote for one side and the centreline, and a conformal start for nothing.
"""

from __future__ import annotations

import json
import os
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import loftsman_command
from peers import arap
from threadpoolctl import threadpool_limits

from loftsman.formats.shop.plate_meshes import read_plate_mesh
from loftsman.plates.development.flat_map import FlatMap


def arap_seconds(files: list[Path]) -> float:
    total = 0.0
    for file in files:
        mesh = read_plate_mesh(file)
        vertices, triangles = mesh.vertices, mesh.triangles
        start = FlatMap(vertices, triangles).conformal().view(float).reshape(-1, 2)
        before = time.process_time()
        arap(vertices, triangles, start)
        total += time.process_time() - before
    return total


def main(arguments: list[str]) -> None:
    with TemporaryDirectory() as out:
        elapsed, megabytes = loftsman_command("plates", *arguments, "--out", out)
        ours = os.times().children_user + os.times().children_system
        plates = json.loads(Path(out, "plates.json").read_text("utf-8"))["plates"]
        with threadpool_limits(1):
            theirs = arap_seconds(
                [Path(out, "mesh", f"{row['id']}.obj") for row in plates if row["side"] != "starboard"]
            )
    print(f"{len(plates)} plates in {elapsed:.1f} s and {megabytes:.0f} MB")
    print(f"Processor time {ours:.1f} s, 50 ARAP iterations {theirs:.1f} s: ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1:])
