"""Speed of righting levers and of a lifting chart: python benchmarks/stability.py [HULL.stl TONNES X,Y,Z]

Needs the `benchmark` extra and an idle machine. The default is the sample crane ship.
"""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from pathlib import Path

import navaltoolbox
import numpy as np
from measuring import REPEATS, loftsman_command, seconds

import loftsman

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "crane_ship"
HEELS = np.arange(0.0, 91.0, 5.0)
# In degrees. The general criteria measure their areas up to this heel.
SMALL_HEELS = 40


def against_navaltoolbox(path: Path, tonnes: float, cog: tuple[float, ...], folder: Path) -> None:
    """Both are given one closed mesh, already read. Loftsman's time includes the equilibrium and the range."""
    hull = loftsman.read_hull(path, units="m")
    facets = np.zeros(len(hull.solid().triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = hull.solid().vertices[hull.solid().triangles]
    (folder / "hull.stl").write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
    peer = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(folder / "hull.stl"))), 1025.0)

    def ours() -> list[float]:
        return list(loftsman.righting_levers(hull, displacement=1e3 * tonnes, cog=cog, heel=np.radians(HEELS)).gz)

    def theirs() -> list[float]:
        return list(peer.gz_curve(1e3 * tonnes, cog, HEELS.tolist()).values())

    gaps = 1e3 * np.abs(np.array(ours()) - theirs())
    our_time, their_time = (min(seconds(work) for _ in range(REPEATS)) for work in (ours, theirs))
    print(f"{path.name}, {len(hull.solid().triangles):,} triangles, {len(HEELS)} heels:")
    print(
        f"  {1e3 * our_time:.1f} ms, navaltoolbox {1e3 * their_time:.0f} ms: {their_time / our_time:.0f} times as fast"
    )
    small_heels_gap = gaps[HEELS <= SMALL_HEELS].max()
    print(f"  the levers differ by {small_heels_gap:.1f} mm up to {SMALL_HEELS}°, and {gaps.max():.1f} mm up to 90°")


def charts(folder: Path) -> None:
    """Without a rating, stability governs every point under every set, which is the most work."""
    shutil.copy(SAMPLE / "hull.obj", folder)
    given = (SAMPLE / "case.toml").read_text("utf-8")
    unrated = re.sub("(?m)^rating = .*", "", re.sub("(?m)^condition = .*", 'condition = "Lifting 50 t"', given))
    for title, text in (("as it is", given), ("with counter-ballast and no rating", unrated)):
        (folder / "case.toml").write_text(text, "utf-8")
        elapsed, megabytes = loftsman_command("stability", folder / "case.toml", "--json")
        print(f"The sample case {title}, with a chart of 200 points under 8 sets: {elapsed:.1f} s, {megabytes:.0f} MB")


def main(arguments: list[str]) -> None:
    """The charts are timed only for the sample."""
    file, tonnes, cog = arguments or (str(SAMPLE / "hull.obj"), "5442", "38,0,6.025")
    with tempfile.TemporaryDirectory() as folder:
        against_navaltoolbox(Path(file), float(tonnes), tuple(map(float, cog.split(","))), Path(folder))
        if not arguments:
            charts(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
