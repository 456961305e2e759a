"""Speed and memory of the sample transport beside Capytaine's own solver: python benchmarks/transport.py

Needs the `transport` extra. Each is a whole process on one thread, and times are the processor's.
It also compares the Wigley III with Journée's tank tests, if ../shared/data has them.
"""

from __future__ import annotations

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "samples" / "barge_transport"
TANK = ROOT.parent / "shared" / "data" / "tank" / "journee_wigley_head_seas.csv"
DRAFT, OMEGA = 2.6566, np.linspace(0.2, 1.65, 30)


def measure_process(*arguments: object) -> tuple[float, float]:
    """The processor seconds of a Python process, and its greatest megabytes."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def capytaine_alone(file: str) -> None:
    """At rest, on the same panels and lid, with symmetry: six radiations and seven diffractions at each frequency."""
    import capytaine

    hull, lid = (
        capytaine.ReflectionSymmetricMesh(
            capytaine.Mesh(corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 4).tolist()), plane="xOz"
        )
        for corners in np.load(file).values()
    )
    body = capytaine.FloatingBody(hull, capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)), lid_mesh=lid)
    solver = capytaine.BEMSolver(green_function=capytaine.Delhommeau(tabulation_nb_integration_points=251))
    problems = [capytaine.RadiationProblem(body=body, omega=w, radiating_dof=dof) for w in OMEGA for dof in body.dofs]
    headings = np.linspace(0, np.pi, 7)
    problems += [
        capytaine.DiffractionProblem(body=body, omega=w, wave_direction=way) for w in OMEGA for way in headings
    ]
    solver.solve_all(problems, keep_details=False, progress_bar=False)


def print_speeds(folder: Path) -> None:
    """The time and memory of each kind of run, beside Capytaine's. `folder` is for scratch files."""
    from loftsman import read_barge
    from loftsman.hydrostatics.immersion import Immersion
    from loftsman.transport.motions.panels import lay_panels
    from loftsman.transport.motions.solving import PANELS

    panels = lay_panels(Immersion.of(read_barge("launch-barge").solid(), DRAFT), PANELS)
    np.savez(folder / "panels.npz", panels.corners, panels.lid)
    # The first run compiles the kernels, makes Capytaine's table and fills the cache.
    measure_process("-m", "loftsman_plugin", "transport", SAMPLE / "case.toml")
    peer, memory = measure_process(__file__, folder / "panels.npz")
    print(f"Capytaine at rest, {2 * len(panels.corners)} panels and a lid: {peer:.1f} s, {memory:.0f} MB")
    text = (SAMPLE / "case.toml").read_text("utf-8")
    (folder / "route.toml").write_text(text.replace("britain-coastal", "britain-west-africa"), "utf-8")
    (folder / "moved.toml").write_text(text.replace("[45, 0, 5]", "[47.5, 0, 5]"), "utf-8")
    ship = "--draft", DRAFT, "--cog", "45,0,5.44", "--radii", "8,24,24", "--omega", "0.2:1.65:0.05", "--knots", 6
    runs: dict[str, tuple[object, ...]] = {
        "motions at 6 knots": ("motions", SAMPLE / "barge.obj", *ship, "--no-cache"),
        "transport at 6 knots": ("transport", SAMPLE / "case.toml", "--no-cache"),
        "  with its report": ("transport", SAMPLE / "case.toml", "--no-cache", "--out", folder / "out"),
        "  cached": ("transport", SAMPLE / "case.toml"),
        "  cached, on a new route": ("transport", folder / "route.toml"),
        "  cached, with the cargo moved": ("transport", folder / "moved.toml"),
        "  the same with its report": ("transport", folder / "moved.toml", "--out", folder / "out"),
    }
    for title, words in runs.items():
        seconds, memory = measure_process("-m", "loftsman_plugin", *words)
        print(f"{title}: {seconds:.1f} s, {seconds / peer:.2f} of Capytaine's time, {memory:.0f} MB")


def compare_with_tank() -> None:
    """Heave and pitch of Journée's Wigley III, a model 3 m long, in head seas."""
    from loftsman import Hull, Section, solve_motions
    from loftsman.transport.waves import GRAVITY, frequency_of

    z = np.linspace(-1, 0.3, 27)
    along = np.linspace(-1, 1, 41)
    section = np.column_stack([0.15 * (1 - np.minimum(z, 0) ** 2), 0.1875 * z])
    frames = [Section(1.5 * x, section * [max((1 - x**2) * (1 + 0.2 * x**2), 1e-3), 1]) for x in along]
    hull = Hull.from_sections(frames, tolerance=1e-5)
    with TANK.open() as file:
        rows = [row for row in csv.DictReader(file) if row["hull"] == "III" and row["quantity"] in ("heave", "pitch")]
    for row in rows:
        waves = [frequency_of(3 * float(row["x"]))]
        speed = float(row["Fn"]) * (3 * GRAVITY) ** 0.5
        found = solve_motions(
            hull, waterline=0, cog=(0, 0, -0.0175), radii=(0.1, 0.75, 0.75), omega=waves, heading=[np.pi], speed=speed
        ).amplitude[:, 0, 0]
        ours = found[2] if row["quantity"] == "heave" else found[4] * 3 / (2 * np.pi)
        tank = float(row["value"])
        print(f"Fn {row['Fn']}, {row['quantity']} at {row['x']} L: {ours:.3f}, tank {tank}, {ours / tank - 1:+.0%}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        capytaine_alone(sys.argv[1])
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(LOFTSMAN_CACHE=scratch, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        print_speeds(Path(scratch))
    if TANK.exists():
        compare_with_tank()
