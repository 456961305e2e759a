"""`loftsman gz` and `loftsman stability`, as a user runs them."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import loftsman
from barges import KM, TONNES, barge_file, case_file, lifting_file, wall_sided
from messages import warning

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parents[1]
SAMPLE = TESTS.parent / "samples" / "crane_ship"
TANK = {"name": "T", "x": [0, 9], "y": [1, 2], "z": [0, 1], "density": 1}


def test_gz(command, tmp_path):
    for weight in (("--displacement", TONNES), ("--draft", 5)):
        run = command("gz", barge_file(tmp_path), *weight, "--cog", "30,0,3.5", "--heel", "-10:30:20")
        assert (run.code, run.json["schema"], run.json["heel"]) == (0, 1, [-10, 10, 30])
        assert run.json["gz"] == pytest.approx(wall_sided([-10, 10, 30], 3.5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--displacement 7000 --cog 30,0,3", "the ship sinks"),
        ("--displacement nan --cog 30,0,3", "--displacement cannot be 'nan'"),
        ("--displacement 3000 --cog 30,nan,3", "--cog cannot be"),
        ("--displacement 3000 --cog 300,0,3", "no equilibrium"),
        ("--displacement 3000 --cog 30,0,3 --heel 200", "-180 to 180"),
        ("--displacement 3,000 --cog 30,0,3", "--displacement"),
        ("--displacement 3000", "--cog"),
    ],
)
def test_gz_refuses(command, tmp_path, options, message):
    run = command("gz", barge_file(tmp_path), *options.split())
    assert run.code == 2 and message in run.json["failures"][0]["message"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"tonnes": 7000}, "condition 'As given': the ship sinks"),
        ({"kg": np.nan}, "`weights[1].centre` cannot be"),
        ({"opening": []}, "Did you mean `openings`"),
        ({"tanks": [TANK | {"fil": 1}]}, "`tanks[1].fil` is not a setting"),
        ({"tanks": [TANK | {"fill": 50}]}, 'or a percentage, as "10%"'),
        ({"tanks": [TANK | {"y": [6, 7]}]}, "outside the hull"),
        ({"tanks": [TANK], "conditions": [{"name": "A", "fills": {"U": 1}}]}, "there is no tank 'U'"),
        ({"weights": [{"mass": 3000, "centre": [70, 0, 3]}]}, "no equilibrium"),
        ({"weights": [{"mass": 3000, "centre": [90, 0, 3]}]}, "far outside the hull: '3000 t'"),
        ({"cranes": [{"name": "C", "pivot": [30, 0, 9], "boom_mass": 9}]}, "`stowed`"),
        ({"rules": "bv1030"}, "Did you mean bv1030-crane"),
        ({"hull": "none.obj"}, "no such file"),
        ({"chart": {"outreach": "1:100:1", "slew": "0:360:1"}}, "over 2,000 points"),
    ],
)
def test_a_bad_case_is_refused(command, tmp_path, given, message):
    run = command("stability", case_file(tmp_path, **given))
    assert run.code == 2 and message in run.json["failures"][0]["message"]


@pytest.mark.parametrize(
    ("given", "verdict", "code", "message"),
    [
        ({"kg": KM + 0.1}, "fail", "ship-lolls", "19.11°"),
        ({"kg": 9}, "fail", "ship-capsizes", "to starboard"),
        ({"openings": None}, "incomplete", "openings-not-given", "[[openings]]"),
        ({"rules": "is-b2.9.4"}, "incomplete", None, "none of the `rules` applies"),
    ],
)
def test_only_a_pass_exits_with_zero(command, tmp_path, given, verdict, code, message):
    path = case_file(tmp_path, **{"rules": "is-a2.2", **given})
    run = command("stability", path, as_json=False)
    assert run.code == 1 and f"Verdict: {verdict}" in run.stdout and message in run.stdout + run.stderr
    if code:
        assert message in warning(command("stability", path).json, code)


def test_a_ship_unlike_those_of_the_roll_formula_is_flagged(command, tmp_path):
    run = command("stability", case_file(tmp_path, tonnes=TONNES / 2, rules="is-a2.3"))
    assert "B/d = 4.00 is not under 3.5" in warning(run.json, "roll-formula-outside-range")


def test_a_stored_case_still_runs(command, tmp_path):
    for name in ("stability_case.toml", "stability_rules.toml"):
        shutil.copy(TESTS / "stored/1" / name, tmp_path)
    barge_file(tmp_path)
    run = command("stability", tmp_path / "stability_case.toml")
    lift, idle = run.json["conditions"]
    ranges = [row for row in run.json["criteria"] if row["name"] == "Range in wind"]
    assert (run.code, run.json["verdict"], idle["draft"]) == (0, "pass", pytest.approx(2915 / 600))
    kg = (2905 * 3 + 35 * 10 + 25 * 18 + 10 * 14 + 70**2 / 40 + 30**2 / 40) / TONNES
    figures = [lift[key] for key in ("draft", "kg", "free_surface", "flooding", "windage_area")]
    assert figures == pytest.approx([5, kg, (100 + 40 / 12) / TONNES, np.degrees(np.arctan(0.8)), 350], rel=1e-4)
    assert lift["counter_ballast"] == {"tanks": ["S", "P"], "mass": pytest.approx(20), "enough": True}
    assert (ranges[0]["required"], ranges[0]["actual"]) == pytest.approx(
        (5, np.degrees(np.arctan(0.8)) / 2 - 10), rel=1e-3
    )
    assert [point["load"] for point in run.json["chart"]["points"]] == [30, 20]


def test_cross_curves_can_stand_in_for_their_hull(command, tmp_path):
    options = ("--cross-curves", "--draft", "4:6:0.4", "--heel", "0:40:5", "--out", tmp_path / "out")
    assert command("gz", barge_file(tmp_path), *options).code == 0
    run = command("stability", case_file(tmp_path, hull=None, kn_table="out/kn.csv", openings=[], rules="is-a2.2"))
    assert run.json["conditions"][0]["levers"]["gz"] == pytest.approx(wall_sided(np.arange(0, 41, 5), 3.5), abs=1e-3)
    assert command("gz", barge_file(tmp_path), "--draft", 5, "--cog", "30,0,3", "--out", tmp_path / "gz").code == 0
    assert "Righting levers of barge.obj" in (tmp_path / "gz/report.html").read_text("utf-8")


def test_the_report_and_tables_keep_users_text_as_text(command, tmp_path):
    name = "=<script>$\\frac$"
    (tmp_path / "own.toml").write_text(
        f"title = '{name}'\n[[criteria]]\nname = '{name}'\nmeasure = 'area'\nat_least = 0.1"
    )
    given = {
        "rules": ["own.toml", "ozen-sener"],
        "chart": {"outreach": 9, "slew": 90},
        "limiting_kg": {"displacement": 3000},
    }
    crane = {"name": name, "rating": [[10, 100]]}
    path = lifting_file(tmp_path, balanced=0.5, crane=crane, condition={"name": name}, name=name, **given)
    run = command("stability", path, "--out", tmp_path / "out")
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert run.code == 0 and "<script>" not in report and "Lifting chart: =&lt;script&gt;" in report
    assert json.loads((tmp_path / "out/stability.json").read_text()) == run.json
    rows = list(csv.DictReader((tmp_path / "out/criteria.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["condition"], len(rows)) == (f"'{name}", len(run.json["criteria"]))


def test_the_sample_has_the_papers_particulars(command):
    hull = loftsman.read_hull(SAMPLE / "hull.obj")
    assert np.ptp(hull.solid().vertices, axis=0)[:2] == pytest.approx([83.1, 16.8])
    assert loftsman.float_upright(hull, draft=6).displacement == pytest.approx(6626e3, rel=1e-4)
    run = command("stability", SAMPLE / "case.toml", "--no-chart")
    assert (run.code, run.json["warnings"]) == (0, [])
    assert run.json["conditions"][1]["lifting"]["moment"] == pytest.approx(50 * 15 + 45.2 * 9.5)


def test_workers_give_the_same_chart(command, tmp_path):
    path = lifting_file(tmp_path, rules="is-b2.9.4", chart={"outreach": [8, 9], "slew": 90})
    assert command("stability", path, "--jobs", 2).json == command("stability", path, "--jobs", 1).json
