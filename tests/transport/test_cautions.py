"""The damping that is reached, the seas that the fastenings limit, and what a verdict does not cover."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from loftsman.transport.motions.cautions import angle_cautions
from loftsman.transport.motions.damping import Decay
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.seas.extremes import ShortTerm
from messages import warning, warning_codes
from models import box_mesh, save_obj
from transport_cases import BOX_CASE, G, oscillator, rider_table, written

BRACED = """
[fastenings]
bearings = [{ name = "Pad", at = [-8, 4, 0.1], stiffness = 1e6, repeat = [0, 16], both_sides = true }]
braces = [
    { name = "Roll", start = [-8, 5, 1], end = [-8, 10, 0], stiffness = 1e5, capacity = 2000, repeat = [0, 16] },
    { name = "Pitch", start = [10, 0, 1], end = [15, 0, 0], stiffness = 1e5, capacity = 2000 },
]
"""
RAOS = 'raos = { file = "rao.csv", point = [30, 0, 9], phase = "lead" }\n'


def test_the_damping_that_is_reached_balances_the_moment_at_resonance():
    """With quadratic damping alone, roll goes as its inverse square root."""
    transfer = oscillator(np.array([1.0, 2.0]), 0.05, 1e-6, 0.4)
    roll, rate = ShortTerm.in_wave(transfer, 2, np.radians([90])).greatest_roll()
    assert transfer.damping.at(rate, regular=True) * roll == approx(0.05, rel=1e-3)
    lighter = replace(transfer, damping=transfer.damping.half())
    assert ShortTerm.in_wave(lighter, 2, np.radians([90])).greatest_roll()[0] == approx(roll * 2**0.5, rel=1e-3)


def test_large_angles_and_a_short_decay_record_are_flagged():
    assert not list(angle_cautions("", 0.15, 0.1, 0.2))
    assert warning_codes(angle_cautions("", 0.4, 0.1, 0.2)) == ["beyond-linear-theory", "roll-immerses-deck-edge"]
    assert not list(Decay(0.02, 0.5, 0.1).cautions(0.12))
    assert warning_codes(Decay(0.02, 0.5, 0.1).cautions(0.3)) == ["decay-record-extrapolated"]


def test_a_table_that_is_cut_short_or_coarse_is_flagged():
    def cautions(omega):
        values = np.zeros((5, len(omega), 6), complex)
        values[2, :, 3] = np.exp(-(omega**2)) / (1 - omega**2 + 0.1j * omega)
        return warning_codes(RaoTable(omega, np.radians([0, 45, 90, 135, 180]), values, np.zeros(3)).cautions(90, 0))

    assert {"rao-table-cut-short", "rao-table-too-coarse"}.isdisjoint(cautions(np.arange(0.6, 3, 0.02)))
    assert "rao-table-cut-short" in cautions(np.arange(0.6, 1, 0.02))
    assert "rao-table-too-coarse" in cautions(np.arange(0.65, 3, 0.3))


@pytest.mark.slow
def test_yaw_that_no_limit_names_is_limited_by_the_braces(command, tmp_path):
    """Two braces 16 m apart were checked for half the side force each. She only yaws, by 0.1 rad/s² for each metre."""
    rows = (f"{h},{w}{',0' * 10},{np.degrees(0.1) / w**2},90" for h in range(0, 181, 45) for w in np.geomspace(0.6, 12))
    written(tmp_path, "rao.csv", "\n".join([rider_table().splitlines()[0], *rows]))
    top = 'spectrum = "pierson-moskowitz"\n'
    top += "criteria = { roll = 10, pitch = 10, roll_period = 10, pitch_period = 10, heave = 0 }\n"
    run = command("transport", written(tmp_path, "case.toml", RAOS + top + BOX_CASE + BRACED))
    across = G * np.sin(np.radians(10)) + np.radians(10) * (2 * np.pi / 10) ** 2 * 7
    yaw, limiting = 8 * across / (500 / 12), run.json["limiting_hs"]
    assert limiting["hs"][0][0] == approx(4 * yaw / 0.1 / np.sqrt(2 * np.log(10800 / 3.55)), rel=0.01)
    assert limiting["governing"][0][0] == "fastenings"


@pytest.mark.slow
def test_a_verdict_says_what_it_leaves_out(command, tmp_path):
    written(tmp_path, "rao.csv", rider_table(omega=(0.1, 0.4, 0.7, 0.9, 1.0)))
    top = 'headings = 90\ndesign = "design_wave"\ndesign_wave = { height = 2, period = 15 }\nsea = { hs = 4 }\n'
    run = command("transport", written(tmp_path, "case.toml", RAOS + top + BOX_CASE + BRACED))
    assert f"at 6.3 s she would roll {np.degrees(1 / G):.1f}°" in warning(run.json, "wave-periods-miss-roll")
    assert "following, quartering, bow, head seas" in warning(run.json, "headings-left-out")
    assert "`sea`" in warning(run.json, "weather-exceeds-design")


@pytest.mark.slow
def test_motions_flag_an_estimate_and_the_deck_edge(command, capytaine, tmp_path):
    hull = save_obj(tmp_path / "box.obj", box_mesh((0, -10, 0), (60, 10, 4)))
    waves = "--omega", 0.95, "--heading", 90, "--panels", 100, "--wave-height", 5
    found = command("motions", hull, "--draft", 3, "--cog", "30,0,4", "--radii", "7,16,16", *waves).json
    assert f"goes under at {np.degrees(np.arctan(1 / 10)):.1f}°" in warning(found, "roll-immerses-deck-edge")
    assert f"at {found['roll_damping']:.1%} of critical" in warning(found, "estimated-damping-governs")
