"""Wave resistance beside one factorisation: python benchmarks/resistance.py [--large]

Needs an idle machine. The peer is scipy's LU, in double precision, of a matrix of the same size.
--large adds 20,000 panels, which need about 8 GB.
"""

from __future__ import annotations

import os
import platform
import sys
from functools import partial
from pathlib import Path

import numpy as np
from measuring import REPEATS, loftsman_command, seconds
from scipy.linalg import lu_factor

import loftsman

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "wigley" / "wigley.obj"
PANELS = 6000
SPEEDS = {
    "one speed": ("--froude", "0.3"),
    "17 speeds, Fn 0.2 to 0.44": ("--froude", "0.2:0.44:0.015"),
    "17 speeds, 1 to 17 knots on 100 m": ("--knots", "1:17:1"),
}


def main(arguments: list[str]) -> None:
    """Print each time as a multiple of one factorisation's."""
    print(f"The Wigley hull; Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}")
    matrix = np.random.default_rng(0).random((PANELS, PANELS))
    command = partial(loftsman_command, "resistance", SAMPLE, "--bow", "-x", "--waterline", 0, "--panels")
    solve = partial(loftsman.tow, loftsman.read_hull(SAMPLE, bow="-x"), waterline=0, froude=0.3, panels=PANELS)
    print(f"The first call, which compiles if it must: {seconds(solve):.1f} s")
    # In turn, so that a machine whose speed drifts treats all alike.
    rounds = [
        [(seconds(lambda: lu_factor(matrix)), 0.0), (seconds(solve), 0.0)]
        + [command(PANELS, *speeds) for speeds in SPEEDS.values()]
        for _ in range(REPEATS)
    ]
    (peer, alone, *whole), megabytes = np.median(rounds, axis=0).T
    print(f"{PANELS} panels, median of {REPEATS}. One LU: {peer:.2f} s")
    print(f"  panels, matrices, solution and forces: {alone / peer:.2f} LU")
    for name, elapsed, peak in zip(SPEEDS, whole, megabytes[2:]):
        print(f"  whole command, {name}: {elapsed / peer:.2f} LU, {peak:.0f} MB")
    if "--large" in arguments:
        elapsed, peak = command(20_000, "--froude", 0.3)
        print(f"20,000 panels: {elapsed:.0f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1:])
