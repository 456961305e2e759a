"""The adjoint gradient against central differences."""

import numpy as np
import pytest

import loftsman
from bodies import launch, plain, read, sheet
from loftsman._arrays import length
from loftsman.bulb.settings import BulbSettings
from loftsman.bulb.study import Study

pytestmark = pytest.mark.slow


def spoon():
    """A barge whose round bow has a block of the water's grid to itself."""
    x, turn = np.meshgrid(30 * np.sin(np.linspace(0, np.pi / 2, 61)), np.linspace(0, 2, 21), indexing="ij")
    half = 4 * np.sqrt(np.maximum(1 - (np.maximum(x - 25, 0) / 5) ** 2, 0))
    turned = np.minimum(turn, 1) * np.pi / 2
    return sheet(x, half * np.sin(turned), -(0.2 + np.minimum(x, 10) / 8) * np.cos(turned) + np.maximum(turn - 1, 0))


@pytest.mark.parametrize(
    ("mesh", "options"),
    [
        (plain(), {"froude": 0.275, "mode": "constant-displacement"}),
        (launch(), {"froude": (0.3, 0.45), "weights": (3, 1), "top": "waterline"}),
        (spoon(), {"froude": 0.25, "region": "bow", "mode": "constant-displacement"}),
    ],
)
def test_gradients(tmp_path, measured, mesh, options):
    study = Study(read(tmp_path, mesh), BulbSettings(waterline=0, panels=800, variables=8, **options), None)
    values = np.random.default_rng(0).uniform(0, 0.5, len(study.shapes.upper))
    for figure in (study.objective.resistance, study.objective.volume):
        steps = 1e-2 * np.eye(len(values))
        central = np.array([figure(values + step)[0] - figure(values - step)[0] for step in steps]) / 2e-2
        off = length(figure(values)[1] - central) / length(central)
        assert measured("Adjoint gradient from central differences, % in norm", 100 * off) < 1


def test_the_parents_objective_is_its_weighted_resistance(tmp_path):
    hull = read(tmp_path, launch())
    options = {"waterline": 0, "froude": (0.3, 0.45), "panels": 800, "form_factor": 1.2, "correlation": 4e-4}
    study = Study(hull, BulbSettings(weights=(3, 1), **options), None)
    slow, fast = (result.total_resistance for result in loftsman.tow(hull, **options))
    assert study.objective.resistance(0 * study.shapes.upper)[0] == pytest.approx((3 * slow + fast) / 4, rel=5e-3)
