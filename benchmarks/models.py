"""Speed of reading and plating a hull that comes as a surface: python benchmarks/models.py [HULL.3dm]

Needs the `benchmark` extra and an idle machine. The default is the sample coaster, written as NURBS.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import igl
from measuring import REPEATS, seconds
from plates import SAMPLE, against_arap, command

import loftsman
from loftsman.cases.job import Job
from loftsman.cases.job_file import jobs_for


def against_libigl(path: Path) -> None:
    """libigl reads, welds and orients. Loftsman also finds the hull, its knuckles and its decks, and closes it."""

    def theirs() -> None:
        vertices, triangles = igl.read_triangle_mesh(str(path))
        igl.bfs_orient(igl.remove_duplicate_vertices(vertices, triangles, 1e-7)[3])

    ours, their = (min(seconds(work) for _ in range(REPEATS)) for work in (lambda: loftsman.read_hull(path), theirs))
    print(f"Its closed mesh as OBJ, {path.stat().st_size / 1e6:.1f} MB: {ours:.2f} s, libigl {their:.2f} s")
    print(f"  ratio {ours / their:.1f}")


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(arguments[0]) if arguments else Path(folder, "coaster.3dm")
        if not arguments:
            (job,) = jobs_for([SAMPLE / "body_plan.dxf"], SAMPLE / "job.toml", {})
            loftsman.write_hull(loftsman.read_hull(SAMPLE / "body_plan.dxf", **dict(job.hull_options())), model)
        count, elapsed, megabytes = command(model)
        print(f"{model.name}, from model to report: {count} plates in {elapsed:.1f} s and {megabytes:.0f} MB")
        hull = loftsman.read_hull(model)
        against_arap(hull, Job())
        loftsman.write_hull(hull, Path(folder, "hull.obj"))
        against_libigl(Path(folder, "hull.obj"))


if __name__ == "__main__":
    main(sys.argv[1:])
