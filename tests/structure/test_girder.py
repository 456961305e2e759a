"""Against Deli's thesis, whose C1 is rounded to 7.284, with its hogging moment multiplied by Cb as the rule has it."""

import numpy as np
import pytest

from loftsman import hull_girder
from loftsman.errors import InputError
from loftsman.structure.girder import BENDING_STRESS, material_factor, wave_coefficient
from messages import warning

SHIPS = [(18.3, 0.74), (20.122, 0.70)]
THESIS = {
    "wave_sagging": (1e3, -136_180.7, -145_579.8),
    "wave_hogging": (1e3, 120_877.5, 125_728.0),
    "least_modulus": (1e-4, 12_380.1, 13_234.5),
    "hogging_allowance": (1e3, 95_773.5, 105_876.2),
    "sagging_allowance": (1e3, -80_470, -86_024),
    "least_inertia": (1e-4, 29_857.1, 31_917.9),
    "wave_horizontal": (1e3, 46_744.9, 44_218.1),
}


@pytest.mark.parametrize("name", THESIS)
def test_the_thesis_s_two_hulls(name):
    unit, *expected = THESIS[name]
    found = [getattr(hull_girder(80.31, beam, 7.47, cb), name) / unit for beam, cb in SHIPS]
    assert found == pytest.approx(expected, rel=1e-4)


def test_what_the_thesis_printed_for_hogging_lacks_the_block_coefficient():
    girders = [hull_girder(80.31, beam, 7.47, cb) for beam, cb in SHIPS]
    printed = np.array([each.wave_hogging / each.cb for each in girders])
    moduli = np.array([each.least_modulus for each in girders])
    assert printed / 1e3 == pytest.approx([163_348.0, 179_611.4], rel=1e-4)
    assert BENDING_STRESS * moduli / 1e3 == pytest.approx([216_651, 231_604], rel=1e-4)
    assert (BENDING_STRESS * moduli - printed) / 1e3 == pytest.approx([53_302.0, 51_992.4], rel=1e-4)
    assert printed / moduli / 1e6 == pytest.approx([132, 136], abs=0.5)
    assert girders[1].beam / girders[0].beam == pytest.approx(1.0996, abs=1e-4)
    assert all(-each.wave_sagging > each.wave_hogging for each in girders)


@pytest.mark.parametrize(
    ("length", "c1"), [(80.31, 7.28364), (89.9999, 7.710), (90, 7.707), (200, 9.75), (320, 10.75), (500, 9.75)]
)
def test_the_wave_coefficient(length, c1):
    assert wave_coefficient(length) == pytest.approx(c1, abs=3e-4)


def test_the_distributions():
    girder = hull_girder(200, 30, 16, 0.8)
    x = 200 * np.array([0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.65, 0.7, 0.85, 1])
    force, r = 0.3 * 9.75 * 200 * 30 * 1.5 * 1e3, 190 * 0.8 / (110 * 1.5)
    expected = {
        "moment_factor": [0, 0.25, 0.5, 0.75, 1, 1, 1, 6 / 7, 3 / 7, 0],
        "positive_shear": force * np.array([0, 0.46 * r, 0.92 * r, 0.92 * r, 0.7, 0.7, 0.85, 1, 1, 0]),
        "negative_shear": -force * np.array([0, 0.46, 0.92, 0.92, 0.7, 0.7, (0.7 + r) / 2, r, r, 0]),
    }
    for name, values in expected.items():
        assert np.interp(x, girder.stations, getattr(girder, name)) == pytest.approx(values)
    assert girder.warnings == ()


def test_a_fine_hull_is_taken_at_the_least_block_coefficient():
    fine = hull_girder(200, 30, 16, 0.5)
    assert fine.wave_hogging == pytest.approx(190 * 9.75 * 200**2 * 30 * 0.6)
    assert "0.6 was used" in warning(fine, "proportions-outside-rules")


def test_stronger_steel():
    assert [material_factor(1e6 * each) for each in (235, 300, 315, 355, 390)] == [1, 1, 0.78, 0.72, 0.68]


@pytest.mark.parametrize("length", [60.9, 501, 80310, -80])
def test_a_length_outside_the_rules_is_refused(length):
    with pytest.raises(InputError, match="61 to 500 m"):
        hull_girder(length, 18, 7, 0.7)


def test_the_command(command):
    result = command("girder", "--length", 80.31, "--beam", 18.3, "--depth", 7.47, "--cb", 0.74).json
    assert (result["schema"], len(result["distribution"])) == (1, 21)
    assert (result["wave_hogging"], result["wave_sagging"]) == pytest.approx((120_877.5, -136_180.7), rel=1e-4)
    assert "L/B is 4.39" in warning(result, "proportions-outside-rules")


@pytest.mark.parametrize(
    ("cb", "message"), [((), "--cb must be given"), (("--cb", 74), "`cb`"), (("--cb", "nan"), "`cb`")]
)
def test_the_command_refuses(command, cb, message):
    run = command("girder", "--length", 80, "--beam", 18, "--depth", 7, *cb)
    assert run.code == 2 and message in run.json["failures"][0]["message"]
