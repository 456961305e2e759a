"""The cost of a gradient, and of a whole optimisation: python benchmarks/bulb.py

Needs an idle machine. The peer is one solution for the same hull and panels; differences need one for each variable.
"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import REPEATS, loftsman_command, seconds

import loftsman
from loftsman.bulb.settings import BulbSettings
from loftsman.bulb.study import Study
from loftsman.resistance.solving.flow import solve_flows
from loftsman.resistance.solving.workspace import Workspace

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "psv" / "hull.3dm"
FROUDE = 0.244


def main() -> None:
    """Time a gradient beside a plain solution, and then the whole command."""
    hull = loftsman.read_hull(SAMPLE)
    for panels in (3500, 6000):
        for variables in (20, 200):
            study = Study(hull, BulbSettings(draft=5.9, froude=(FROUDE,), variables=variables, panels=panels), None)
            values = study.shapes.starts[0].values
            solve = partial(solve_flows, study.layout, np.array([FROUDE**-2]), Workspace(), lambda _: None)
            both = partial(study.objective.resistance, values)
            alone, with_gradient = np.min([(seconds(solve), seconds(both)) for _ in range(REPEATS + 1)], axis=0)
            print(f"{panels} panels, {len(values)} variables: one solution {alone:.2f} s", end="; ")
            print(f"resistance and gradient {with_gradient / alone:.2f} solutions")
    with tempfile.TemporaryDirectory() as out:
        elapsed, megabytes = loftsman_command("bulb", SAMPLE, "--draft", 5.9, "--knots", 13.61, "--out", out)
    print(f"The supply vessel, from model to report: {elapsed:.0f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
