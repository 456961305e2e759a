"""What a lift is held to whichever rules its case names, and cases that contradict their own ship."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from barges import BEAM, DRAFT, KM, LENGTH, TONNES, case_file, lifting_file, vent_at, wall_sided
from loftsman import InputError, check_stability
from loftsman_plugin.pipeline.stability.records import stability_record
from messages import warning_codes

pytestmark = pytest.mark.slow

RATED = {"rating": [[10, 200]]}
TANK = {"x": [10, 20], "y": [-2, 2], "z": [0, 3], "density": 1, "fill": 0.5}


def result(path):
    return stability_record(check_stability(path))


@pytest.mark.parametrize("rules", ["is-b2.9.4", "bv1030-crane", ["is-b2.9.4", "is-b2.9.7"]])
def test_a_counter_ballasted_lift_is_checked_for_losing_its_load(tmp_path, rules):
    """Without the 70 t she is wall-sided at a lesser draught, and swings from upright towards her vent."""
    given = {"openings": [vent_at(20)], "rules": rules, "chart": {"outreach": 10, "slew": 90}}
    found = result(lifting_file(tmp_path, 70, 3.2, balanced=1, crane=RATED, **given))
    tonnes = TONNES - 70
    draft, kg = tonnes / (1.025 * LENGTH * BEAM), (TONNES * 3.2 - 15 * 70) / tonnes
    bm = BEAM**2 / (12 * draft)

    def lever(heel):
        return wall_sided(heel, kg, bm, draft / 2 + bm) - 700 / tonnes * np.cos(np.radians(heel))

    rest, floods = brentq(lever, 0, 40), np.degrees(np.arctan(np.tan(np.radians(20)) + (DRAFT - draft) / 5))
    (loss,) = (row for row in found["criteria"] if row["rules"] == "is-b2.9.5")
    assert loss["actual"] == approx(-quad(lever, rest, floods)[0] / quad(lever, 0, rest)[0], rel=2e-3)
    assert loss["actual"] < 1.4 and any("after loss of load" in entry for entry in found["outcome"]["failed"])


def test_the_chart_gives_no_load_that_she_cannot_lose(tmp_path):
    tanks = [TANK | {"name": name, "x": [5, 55], "y": y, "z": [0, 6]} for name, y in (("P", [4, 5]), ("S", [-5, -4]))]
    given = {"tanks": tanks, "openings": [vent_at(25)], "chart": {"outreach": 10, "slew": 90}, "rules": "is-b2.9.4"}
    path = lifting_file(tmp_path, kg=2.8, crane=RATED, condition={"counter_ballast": ["S", "P"]}, **given)
    assert "after loss of load" in result(path)["chart"]["points"][0]["governing"]


@pytest.mark.parametrize(
    ("given", "what"),
    [
        ({"rules": "is-b2.9.4"}, "no `rating`"),
        ({"rules": "is-b2.9.5", "crane": RATED, "balanced": 1}, "the lift itself"),
        ({"rules": "is-a2.2", "crane": RATED, "balanced": 1}, "the lift itself"),
        ({"rules": "is-b2.9.3", "crane": RATED, "balanced": 1, "condition": {"wave_height": None}}, "`wave_height`"),
    ],
)
def test_what_was_not_checked_is_not_a_pass(tmp_path, given, what):
    found = result(lifting_file(tmp_path, kg=3, **given))
    assert (found["verdict"], found["outcome"]["verdict"]) == ("not assessed", "incomplete")
    assert [what in entry for entry in found["outcome"]["unchecked"]] == [True]


def test_a_ship_that_lolls_fails_rules_that_say_nothing_of_gm(tmp_path):
    found = result(
        lifting_file(tmp_path, 0, KM + 0.005, crane=RATED, rules="bv1030-crane", condition={"wind_pressure": 5})
    )
    assert found["outcome"]["failed"] == ["Lift: GM is negative, so she lolls"]


def test_a_tip_that_the_boom_can_have_luffs_with_it(tmp_path):
    crane = RATED | {"boom_length": 11.2}
    found = result(lifting_file(tmp_path, crane=crane, rules="is-b2.9.4", chart={"outreach": 6, "slew": 90}))
    assert found["conditions"][0]["weights"][1]["centre"][2] == approx(10 + np.sqrt(11.2**2 - 100))
    assert found["chart"]["tip_height"] is None


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"crane": {"boom_length": 26}}, "whose tip is at z = 34.0 m"),
        ({"crane": {"boom_length": 11.2, "stowed": [50, 0, 10]}}, "farther from its `pivot`"),
        ({"condition": {"lifts": [{"load": 5, "outreach": 9, "slew": 0, "tip_height": 6}]}}, "far under its `pivot`"),
        ({"condition": {"waters": "sheltered", "wave_height": 3}}, "not sheltered"),
        ({"condition": {"weights": [{"name": "Cargo", "mass": 5, "centre": [30, 0, -4]}]}}, "under her keel"),
        ({"tanks": [TANK | {"name": "A"}, TANK | {"name": "B", "x": [15, 25]}]}, "overlap"),
        ({"deck_edge": [[0, 5, 12], [60, 5, 12]]}, "above the hull"),
        ({"beam": 14}, "the hull's is 10 m"),
    ],
)
def test_what_contradicts_the_ship_is_refused(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        result(lifting_file(tmp_path, **given))


@pytest.mark.parametrize("edge", [None, [[0, 5, 6], [35, 5, 6]], [[0, 1, 6], [60, 1, 6]]])
def test_a_deck_under_water_fails_whatever_edge_is_given(tmp_path, edge):
    """With a metre of freeboard, she trims by the head and lists until her deck's corner is under."""
    weights = [{"mass": TONNES, "centre": [31.2, 0.3, 2.5]}]
    found = result(case_file(tmp_path, depth=6, weights=weights, openings=[], deck_edge=edge, rules="is-b2.4"))
    assert "As given: her deck's edge is under water at rest" in found["outcome"]["failed"]


@pytest.mark.parametrize(("km", "warnings"), [(KM, 0), (KM + 1, 1)])
def test_a_km_that_the_tables_own_kn_denies(tmp_path, km, warnings):
    heels = np.arange(10, 41, 10)
    rows = [["displacement", "km", *heels], [TONNES, km, *wall_sided(heels, 0)]]
    (tmp_path / "kn.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    found = result(case_file(tmp_path, hull=None, kn_table="kn.csv", openings=[], rules="is-a2.2"))
    assert warning_codes(found["warnings"]).count("km-contradicts-kn") == warnings


def test_rules_with_no_wind_give_a_warning(tmp_path):
    found = result(case_file(tmp_path, kg=3, rules="is-a2.2", sharp_bilge=True))
    assert found["outcome"]["verdict"] == "pass" and warning_codes(found["warnings"]) == ["rules-without-wind"]
