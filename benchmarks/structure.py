"""The supply vessel's holds beside CalculiX on the same deck: python benchmarks/structure.py [default] [fine]

Needs an idle machine, pypardiso and `ccx`. Both programs get one thread. CalculiX factorises again for each load case,
so on the fine mesh it is given one, and stopped at 20 minutes or three quarters of the free memory.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from pathlib import Path

import calculix
from measuring import loftsman_command

import loftsman
from loftsman._memory import available_memory
from loftsman.cases.structure import read_case
from loftsman.formats.results.calculix import calculix_deck
from loftsman.structure.assessment import assess
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import CASES, case_loads

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "psv"
CASE = SAMPLE / "structure.toml"
# The fine mesh's element size, in metres.
FINE = 0.2
# The bytes that CalculiX may use.
MEMORY = available_memory() * 3 // 4


def default_mesh(folder: Path) -> None:
    """Time both solvers and CalculiX on all five cases, and compare their results."""
    times = {solver: loftsman_command("structure", CASE, "--solver", solver) for solver in ("scipy", "pardiso")}
    found = assess(loftsman.read_hull(SAMPLE / "hull.3dm"), read_case(CASE)[0], None, lambda *_: None)
    start = time.perf_counter()
    if failure := calculix.run(calculix_deck(found.holds.model, found.loads, CASES), folder, 1200, MEMORY):
        sys.exit(f"CalculiX did not finish: {failure}")
    peer = time.perf_counter() - start
    print(f"{found.holds.model.element_count:,} elements, five cases. CalculiX: {peer:.0f} s")
    for solver, (elapsed, megabytes) in times.items():
        print(f"  With {solver}: {elapsed:.1f} s and {megabytes:.0f} MB, {elapsed / peer:.3f} of its time")
    for case, motion, stresses in zip(found.strength.cases, *calculix.results(folder)):
        pair = (case.motion, case.von_mises), (motion, calculix.von_mises(stresses))
        differences = calculix.differences(found.strength, *pair)
        print(f"  {case.name}: " + "; ".join(f"{name} {share:.1%}" for name, share in differences.items()))


def fine_mesh(folder: Path) -> None:
    """Time the command on all five cases, and CalculiX on one."""
    elapsed, megabytes = loftsman_command("structure", CASE, "--solver", "pardiso", "--element-size", FINE)
    given = read_case(CASE)[0].model_copy(update={"element_size": FINE})
    holds = Holds.of(loftsman.read_hull(SAMPLE / "hull.3dm"), given)
    print(f"{holds.model.element_count:,} elements, five cases: {elapsed:.0f} s and {megabytes:.0f} MB", flush=True)
    deck = calculix_deck(holds.model, case_loads(holds, given, 1e8, 0, 0)[:1], CASES)
    start = time.perf_counter()
    failure = calculix.run(deck, folder, 1200, MEMORY, printing=False)
    peer = time.perf_counter() - start
    outcome = f"unfinished in {MEMORY / 1e9:.0f} GB, as {failure}" if failure else f"the ratio is {elapsed / peer:.2f}"
    print(f"  CalculiX, one case: {peer:.0f} s; {outcome}")


def main() -> None:
    """Run the parts that the command line names, or all."""
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))
    parts = {"default": default_mesh, "fine": fine_mesh}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
