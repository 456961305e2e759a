"""The sample's exported deck, solved by CalculiX. benchmarks/structure.py compares each case on the default mesh."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import loftsman
from loftsman.cases.structure import read_case
from loftsman.formats.results.calculix import calculix_deck
from loftsman.structure.assessment import assess
from loftsman.structure.elements.solving import von_mises
from loftsman_plugin.pipeline.resistance.speed_options import KNOT

pytest.importorskip("pyfe3d")
SAMPLE = Path(__file__).parents[2] / "samples" / "psv"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian's calculix-ccx) is not installed")
def test_the_sample_agrees_with_calculix(tmp_path, measured):
    """CalculiX factorises afresh for each step, so this is one step on a coarse mesh. Sagging hides the least."""
    from benchmarks import calculix

    given = read_case(SAMPLE / "structure.toml")[0].model_copy(update={"element_size": 1.22})
    found = assess(loftsman.read_hull(SAMPLE / "hull.3dm"), given, None, lambda *_: None)
    loads, motion, stresses = (
        np.tensordot([0, 1, 1, 1, 1], each, 1) for each in (found.loads, found.response.motion, found.response.stresses)
    )
    assert not calculix.run(
        calculix_deck(found.holds.model, loads[None], ["all but hogging"]), tmp_path, 900, 8 * 10**9
    )
    (moved,), (stressed,) = calculix.results(tmp_path)
    ours, theirs = (motion[:, :3], von_mises(stresses)), (moved, calculix.von_mises(stressed))
    differences = calculix.differences(found.strength, ours, theirs)
    # On this mesh the peak is in a corner.
    del differences["peak stress"]
    differences["displacements, rms"] = np.linalg.norm(ours[0] - moved) / np.linalg.norm(moved)
    assert max(measured(f"Against CalculiX: {name}", each) for name, each in differences.items()) < 0.05
    length = found.strength.girder.length
    assert (length, 13.61 * KNOT / (9.81 * length / 0.96) ** 0.5) == pytest.approx((80.31, 0.2443), rel=5e-4)
    assert max(case.imbalance for case in found.strength.cases) < 1e-9
