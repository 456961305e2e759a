"""The public stability functions give the answers and the warnings that the commands do."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import loftsman
from barges import BEAM, DEPTH, DRAFT, KM, LENGTH, TONNES, case_file, lifting_file, vent_at, wall_sided
from messages import warning_codes
from models import box_mesh, save_obj

pytestmark = pytest.mark.slow

SAMPLES = Path(__file__).parents[2] / "samples"
MOVES = pytest.mark.parametrize(
    ("reading", "code"),
    [({"bow": "-x"}, "positions-on-turned-hull"), ({"centreline": 1}, "positions-from-centreline")],
)
AMIDSHIPS = [{"mass": TONNES, "centre": [0, 0, 3.5]}]

# It gives what it finds in the keys and the units of the command's JSON.
SCRIPT = """
import json, math, sys
import loftsman

check = loftsman.check_stability(sys.argv[1])
assert not any(name.startswith("loftsman_plugin") for name in sys.modules)
found = {
    "outcome": {"verdict": check.verdict.word, **vars(check.verdict)},
    "note_codes": [note.code for note in check.notes],
    "warning_codes": [warning.code for warning in check.warnings],
    "criteria": [],
    "conditions": [],
    "limiting_kg": [
        {"displacement": point.displacement / 1e3, "rules": {name: vars(limit) for name, limit in point.rules.items()}}
        for point in check.limiting_kg
    ],
    "chart": check.chart and {
        "crane": check.chart.crane,
        "points": [
            {"outreach": point.outreach, "slew": math.degrees(point.slew), "load": point.load / 1e3}
            for point in check.chart.points
        ],
    },
}
for condition in check.conditions:
    floating = condition.floating
    found["conditions"].append({
        "name": condition.name,
        "displacement": floating.displacement / 1e3,
        "cog": floating.cog,
        "gm": floating.gm,
        "draft": floating.draft,
        "heel": math.degrees(floating.heel),
        "trim": math.degrees(floating.trim),
        "flooding": math.degrees(condition.flooding),
        "levers": {"gz": condition.levers.gz.tolist()},
        "rules": {name: {"limiting_kg": rules.limiting_kg} for name, rules in condition.rules.items()},
    })
    for rules in condition.rules.values():
        keys = "name", "required", "actual", "margin", "unit", "verdict"
        found["criteria"] += [{key: getattr(criterion, key) for key in keys} for criterion in rules.criteria]
print(json.dumps(found))
"""


def box_file(folder, reading):
    """The barge with her middle at x = 0, and her centreline where she is to be read as having it."""
    y = reading.get("centreline", 0)
    return save_obj(folder / "box.obj", box_mesh((-LENGTH / 2, y - BEAM / 2, 0), (LENGTH / 2, y + BEAM / 2, DEPTH)))


def axes_codes(result):
    return [code for code in warning_codes(result) if code.startswith("positions-")]


@MOVES
def test_levers_warn_once_of_a_hull_that_was_moved(tmp_path, reading, code):
    hull = loftsman.read_hull(box_file(tmp_path, reading), **reading)
    assert axes_codes(loftsman.righting_levers(hull, displacement=1e3 * TONNES, cog=(0, 0, 3.5))) == [code]
    assert axes_codes(loftsman.cross_curves(hull, displacement=[1e3 * TONNES], lcg=0)) == [code]
    assert axes_codes(loftsman.cross_curves(hull, displacement=[1e3 * TONNES])) == []


@MOVES
def test_a_case_warns_once_of_a_hull_that_it_is_handed(tmp_path, reading, code):
    hull = loftsman.read_hull(box_file(tmp_path, reading), **reading)
    path = case_file(tmp_path, weights=AMIDSHIPS, openings=[], rules="is-a2.2")
    assert axes_codes(loftsman.check_stability(path, hull=hull)) == [code]


@MOVES
def test_a_case_warns_once_of_a_hull_that_it_reads(tmp_path, reading, code):
    hull = {"file": box_file(tmp_path, reading).name, **reading}
    path = case_file(tmp_path, hull=hull, weights=AMIDSHIPS, openings=[], rules="is-a2.2")
    assert axes_codes(loftsman.check_stability(path)) == [code]


@MOVES
@pytest.mark.parametrize("options", [("--cog", "0,0,3.5"), ("--cross-curves", "--lcg", 0)])
def test_gz_warns_once_of_a_hull_that_was_moved(command, tmp_path, reading, code, options):
    job = tmp_path / "job.toml"
    job.write_text("".join(f"{key} = {value!r}\n" for key, value in reading.items()))
    run = command("gz", box_file(tmp_path, reading), "--job", job, "--displacement", TONNES, *options)
    assert axes_codes(run.json) == [code]


def assert_part_of(part, whole):
    """The JSON has more keys, and rounds its figures."""
    if isinstance(part, dict):
        for key, value in part.items():
            assert_part_of(value, whole[key])
    elif isinstance(part, list):
        assert len(part) == len(whole)
        for value, expected in zip(part, whole):
            assert_part_of(value, expected)
    else:
        assert whole == (approx(part, rel=1e-9, abs=1e-11) if isinstance(part, float) else part)


@pytest.mark.parametrize("sample", ["crane_ship/case.toml", "psv/stability.toml"])
def test_a_script_gets_what_the_command_does(command, sample):
    script = subprocess.run([sys.executable, "-c", SCRIPT, SAMPLES / sample], capture_output=True, text=True)
    assert script.returncode == 0, script.stderr
    assert_part_of(json.loads(script.stdout), command("stability", SAMPLES / sample, "--jobs", 1).json)


def test_a_check_is_in_metres_kilograms_and_radians(tmp_path):
    path = case_file(tmp_path, y=0.1, openings=[vent_at(30)], rules="is-a2.2")
    check = loftsman.check_stability(str(path))
    (condition,) = check.conditions
    floating = condition.floating
    assert (floating.displacement, floating.draft, floating.gm) == approx((1e3 * TONNES, DRAFT, KM - 3.5))
    assert floating.heeling_moment == approx(-0.1e3 * TONNES)
    assert wall_sided(-math.degrees(floating.heel), 3.5) == approx(0.1 * math.cos(floating.heel), abs=1e-5)
    assert (condition.flooding, condition.deck_edge) == approx(np.radians([30, 45]), abs=1e-3)
    heel = condition.levers.heel[:10]
    assert condition.levers.gz[:10] == approx(wall_sided(np.degrees(heel), 3.5) - 0.1 * np.cos(heel), abs=1e-6)
    assert check.files[0] == path and {"barge.obj", "is-a2.2.toml"} <= {file.name for file in check.files}


def test_the_chart_can_be_left_out(tmp_path):
    """The crane's rating governs, as the barge is stiff."""
    chart = {"outreach": 8, "slew": 90}
    path = lifting_file(tmp_path, kg=3, crane={"rating": [[10, 25]]}, rules="is-b2.9.4", chart=chart)
    (point,) = loftsman.check_stability(path).chart.points
    assert (point.load, point.slew, *point.tip) == approx((25e3, math.pi / 2, 30, 8, 15))
    assert loftsman.check_stability(path, chart=False).chart is None


def test_a_criterion_says_what_the_case_lacks(tmp_path):
    check = loftsman.check_stability(case_file(tmp_path, kg=3, openings=None, rules="is-a2.2"))
    criteria = check.conditions[0].rules["is-a2.2"].criteria
    assert {(criterion.verdict, criterion.missing) for criterion in criteria} == {
        ("pass", ()),
        ("not assessed", ("openings",)),
    }
    assert check.verdict.word == "incomplete" and "openings-not-given" in warning_codes(check)


def test_progress_can_cancel_a_check(tmp_path):
    def cancel(done, total):
        raise loftsman.Cancelled()

    with pytest.raises(loftsman.Cancelled):
        loftsman.check_stability(case_file(tmp_path), progress=cancel)


def test_a_compas_mesh_can_stand_for_the_hull(tmp_path):
    from compas.datastructures import Mesh

    box = box_mesh((0, -BEAM / 2, 0), (LENGTH, BEAM / 2, DEPTH))
    mesh = Mesh.from_vertices_and_faces(box.vertices.tolist(), box.triangles.tolist())
    check = loftsman.check_stability(case_file(tmp_path, depth=5.5, rules="is-a2.2"), hull=mesh)
    assert check.conditions[0].floating.freeboard == approx(DEPTH - DRAFT)
    assert loftsman.righting_levers(mesh, displacement=1e3 * TONNES, cog=(30, 0, 3.5)).gm == approx(KM - 3.5)
