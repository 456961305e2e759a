"""Speed, memory and scaling of plate development: python benchmarks/plates.py [DRAWING JOB.toml]

Needs the `benchmark` extra and an idle machine. The default is the sample coaster.
"""

from __future__ import annotations

import json
import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import REPEATS, loftsman_command, seconds
from peers import arap

import loftsman
from loftsman.cases.job import Job
from loftsman.cases.job_file import jobs_for
from loftsman.plates.development.flat_map import FlatMap

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "coaster"


def against_arap(hull: loftsman.Hull, job: Job) -> None:
    """ARAP is given each plate's mesh and a conformal start for nothing. Both develop the port side only."""
    plates = loftsman.strake(hull, job.stock, butts=job.butts_x(hull))[::2]
    meshes = [plate.mesh() for plate in plates]
    maps = [FlatMap(mesh.vertices, mesh.triangles) for mesh in meshes]
    starts = [flat_map.conformal().view(float).reshape(-1, 2) for flat_map in maps]

    def theirs() -> list[np.ndarray]:
        return [arap(mesh.vertices, mesh.triangles, start) for mesh, start in zip(meshes, starts)]

    def ours() -> list[loftsman.FlatPlate]:
        return [loftsman.develop(plate) for plate in plates]

    our_time, their_time = np.min([(seconds(ours), seconds(theirs)) for _ in range(REPEATS)], axis=0)
    print(f"{len(plates)} plates of {sum(len(mesh.vertices) for mesh in meshes)} vertices, best of {REPEATS}")
    print(f"  optimal {our_time:.2f} s, 50 ARAP iterations {their_time:.2f} s: ratio {our_time / their_time:.2f}")
    gains = []
    for plate, flat_map, points in zip(plates, maps, theirs()):
        shrunk = loftsman.develop(plate)
        if shrunk.shape in ("shell", "saddle", "mixed"):
            least, greatest = flat_map.stretches(points @ [1, 1j])
            two_sided = max(1 / least.min() - 1, 1 - 1 / greatest.max())
            both = loftsman.develop(plate, forming="both")
            gains.append((two_sided / both.peak_strain, (1 - least.min() / greatest.max()) / shrunk.peak_strain))
    for name, column in zip(("two-sided", "shrink-only"), np.transpose(gains)):
        print(f"  ARAP's peak strain over ours, {name}: least {column.min():.2f}, median {np.median(column):.2f}")


def command(*arguments: object) -> tuple[int, float, float]:
    """Plates made, seconds and megabytes."""
    with tempfile.TemporaryDirectory() as out:
        elapsed, megabytes = loftsman_command("plates", *arguments, "--out", out)
        return len(json.loads(Path(out, "plates.json").read_text())["plates"]), elapsed, megabytes


def from_drawing_to_report(drawing: Path, job_file: Path, job: Job) -> None:
    """Time the whole command, and see how it scales with more hulls and with smaller plates."""
    count, elapsed, megabytes = command(drawing, "--job", job_file)
    print(f"From drawing to report: {count} plates in {elapsed:.1f} s and {megabytes:.0f} MB")
    with tempfile.TemporaryDirectory() as folder:
        copies = [shutil.copy(drawing, Path(folder, f"{number}{drawing.suffix}")) for number in range(10)]
        small = "x".join(f"{side / 4:g}" for side in job.stock)
        for name, arguments in (("ten hulls", copies), (f"stock {small}", [drawing, "--stock", small])):
            more, longer, megabytes = command(*arguments, "--job", job_file)
            print(f"  {name}: plates x {more / count:.1f}, time x {longer / elapsed:.1f}, {megabytes:.0f} MB")


def main(arguments: list[str]) -> None:
    """Run both benchmarks on a drawing and its job file, or on the sample."""
    drawing, job_file = map(Path, arguments) if arguments else (SAMPLE / "body_plan.dxf", SAMPLE / "job.toml")
    (job,) = jobs_for([drawing], job_file, {})
    print(f"{drawing.name}; Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}")
    against_arap(loftsman.read_hull(drawing, **dict(job.hull_options())), job)
    from_drawing_to_report(drawing, job_file, job)


if __name__ == "__main__":
    main(sys.argv[1:])
