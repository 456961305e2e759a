"""`motions` and `transport` as users run them, and their components."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import host_double
from loftsman.transport.motions import radiation
from loftsman.transport.motions.results import Motions
from loftsman_plugin.grasshopper.packaging.building import built_components, read_component
from messages import warning
from models import box_mesh, save_obj
from transport_cases import BOX_CASE, G, rider_table, written

ROOT = Path(__file__).resolve().parents[2]
STORED = ROOT / "tests" / "stored" / "1"
CRITERIA = 'criteria = "noble-denton-large-barge"\n'
slow = pytest.mark.slow


@slow
def test_motions_are_written_and_read_back_by_a_case(command, capytaine, tmp_path):
    hull = save_obj(tmp_path / "<b>.obj", box_mesh((0, -10, 0), (60, 10, 4)))
    # The case's own centre, and the radii of its two boxes.
    height, masses = (2000 * 2 + 460 * 9) / 2460, np.array([2000, 460])
    squares = np.array([[416, 3616, 4000], [200, 500, 500]]) / 12 + np.outer(
        (np.array([2, 9]) - height) ** 2, [1, 1, 0]
    )
    ship = "--draft", 2, "--cog", f"30,0,{height}", "--radii", ",".join(map(str, np.sqrt(masses @ squares / 2460)))
    waves = "--omega", "0.1:2.4:0.05", "--heading", "0:180:15", "--panels", 150, "--roll-damping", 0.1
    found = command("motions", hull, *ship, *waves, "--out", tmp_path).json
    assert [found["rao"][name][-1][0] for name in ("heave", "pitch")] == approx([1, np.degrees(0.01 / G)], rel=0.005)
    assert "<b>.obj" not in (tmp_path / "report.html").read_text("utf-8")
    sea = f"sea = {{ hs = 2, tp = 9 }}\npanels = 150\n{BOX_CASE}"
    sources = "roll_damping = 0.1", f'raos = {{ file = "rao.csv", point = [30, 0, {height}], phase = "lead" }}'
    solved, read = (command("transport", written(tmp_path, "case.toml", f"{source}\n{sea}")).json for source in sources)
    for ours, theirs in zip(solved["accelerations"], read["accelerations"]):
        assert np.subtract(ours["phased"], [0, 0, G]) == approx(np.subtract(theirs["phased"], [0, 0, G]), rel=0.03)


@slow
def test_the_sample_and_then_another_route_from_the_cache(command, capytaine, tmp_path, monkeypatch):
    text = (ROOT / "samples" / "barge_transport" / "case.toml").read_text("utf-8")
    text = "panels = 200\n" + text.replace('"Keel"', '"=<i>Keel"')
    run = command("transport", written(tmp_path, "case.toml", text), "--out", tmp_path / "out")
    held = run.json["fastenings"]
    assert (run.code, held["unheld"]) == (0, []) and held["imbalance"] < 1e-8
    assert sum(frame["at_rest"] for frame in held["frames"]) == approx(970 * G)
    assert "<i>Keel" not in (tmp_path / "out" / "report.html").read_text("utf-8")
    cases, loads = (
        list(csv.DictReader((tmp_path / "out" / name).read_text("utf-8-sig").splitlines()))
        for name in ("load_cases.csv", "support_loads.csv")
    )
    for case, row in zip(cases, loads):
        assert sum(float(row[key]) for key in row if "frame at" in key) == approx(-float(case["fz_kN"]))
        assert min(float(row[key]) for key in row if "Keel" in key or "Beam end" in key) >= 0
    assert sum(row["peaks"] == "together" for row in cases if row["analysis"] == "sea") == 7 * 64

    monkeypatch.setattr(radiation, "green_function", lambda: pytest.fail("the panels were solved again"))
    text = text.replace("britain-coastal", "britain-gulf-of-mexico").replace("[45, 0, 5]", "[47.5, 0, 5]")
    ocean = command("transport", written(tmp_path, "case.toml", text.replace('["design_wave", "sea"]', '"route"')))
    assert ocean.json["route"]["hs"] > run.json["route"]["hs"] and ocean.json["fastenings"]["imbalance"] < 1e-8
    assert ocean.json["fastenings"]["utilisation"] > held["utilisation"]


@slow
def test_a_case_of_format_1_still_runs(command):
    run = command("transport", STORED / "transport_case.toml")
    condition, first, held = run.json["condition"], run.json["accelerations"][0], run.json["fastenings"]
    assert [condition["draft"], condition["gm"]] == approx([2, 1 + 400 / 24 - (2000 * 2 + 460 * 9) / 2460])
    sin, cos = np.sin(np.radians(20)), np.cos(np.radians(20))
    across = 1.2 * G * sin + 0.13781 * 7
    assert first["together_force"] == approx([0, 460 * across, 460 * 1.2 * G * cos], rel=1e-4, abs=1e-3)
    assert held["sliding"]["friction_needed"] == approx((0.8 * G * sin + 0.13781 * 7) / (0.8 * G * cos), rel=1e-3)
    assert (run.code, held["verdict"]) == (1, "fail") and warning(run.json, "barge-below-criteria-size") in run.stderr


def test_stored_motions_still_open():
    found = Motions.__jsonload__(json.loads((STORED / "motions.json").read_text())["data"])
    assert (found.amplitude.shape, found.amplitude[2, 0, 0], found.heading[0]) == ((6, 1, 2), approx(1, 0.01), np.pi)


@slow
def test_wind_and_a_design_wave_on_a_raft_that_rides_it(command, tmp_path):
    written(tmp_path, "rao.csv", rider_table())
    top = 'raos = { file = "rao.csv", point = [30, 0, 9], phase = "lead" }\nwind_speed = 30\nheadings = 90\n'
    top += f"design_wave = {{ height = 4, period = {2 * np.pi / 0.7} }}\n"
    found = command("transport", written(tmp_path, "case.toml", top + BOX_CASE)).json
    heel = 1.225 * 30**2 / 2 * (200 * 8 + 120 * 2) / (2460e3 * G * found["condition"]["gm"])
    assert found["accelerations"][0]["phased"] == approx([0, G * heel, G + 2 * 0.49], abs=1e-4)
    assert found["motions"][0]["largest"]["roll"] == approx(np.degrees(2 * 0.49 / G), rel=1e-4)


@pytest.mark.parametrize(
    ("top", "old", "new", "message"),
    [
        pytest.param(CRITERIA, "mass = 460", "mass = 4600", "sinks", marks=slow),
        pytest.param(CRITERIA, "[30, 0, 2]", "[30, 0, 22]", "would capsize: GM is -1.90 m", marks=slow),
        pytest.param(CRITERIA, "[30, 0, 2]", "[30, 4, 2]", "would sink or capsize", marks=slow),
        (CRITERIA, "[30, 0, 4]", "[130, 0, 4]", "outside the barge"),
        ("knots = 6\nroute = { waypoints = [[-75, 0], [-75, 9]] }\n", "", "", "outside the known zones"),
        ("knots = 6\nroute = { zones = [[200, 50]] }\n", "", "", "no zone 200"),
        ('knots = 6\nroute = "atlantis"\n', "", "", "britain-coastal"),
        ('route = "britain-coastal"\n', "", "", "towing speed"),
        ('knots = 6\nroute = { scatter = "case.toml", miles = 9 }\n', "", "", "no heading that is known"),
        ("", "", "", "Give the weather"),
        (CRITERIA + 'points = [{ name = "Cargo", at = [0, 0, 1] }]\n', "", "", "a name of its own"),
    ],
)
def test_a_case_that_cannot_be(command, tmp_path, top, old, new, message):
    run = command("transport", written(tmp_path, "case.toml", top + BOX_CASE.replace(old, new)))
    assert run.code == 2 and message in run.json["failures"][0]["message"]


def test_a_missing_extra_names_its_install_command(command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    monkeypatch.setattr(radiation, "green_function", radiation.green_function.__wrapped__)
    run = command("motions", save_obj(tmp_path / "box.obj", box_mesh()), "--draft", 1, "--cog", "10,0,1", "--no-cache")
    assert run.code == 2 and 'pip install ".[transport]"' in run.stderr


@slow
def test_the_library_imports_without_capytaine():
    check = "import sys, loftsman.transport.assessment; sys.exit('capytaine' in sys.modules)"
    assert not subprocess.run([sys.executable, "-c", check]).returncode


@slow
def test_the_components(capytaine, tmp_path):
    archives = built_components()
    with host_double.installed() as double:
        import Rhino

        canvas = double.Canvas("Millimeters", tmp_path / "definition.gh")
        barge, motions, transport = (
            double.Placed(canvas, read_component(archives[name]), None) for name in ("Barge", "Motions", "Transport")
        )
        ship = {"hull": barge.settle(name="launch-barge")["hull"], "draft": 3e3, "radii": [8e3, 24e3, 24e3]}
        found = motions.settle(**ship, cog=Rhino.Geometry.Point3d(45e3, 0, 5e3), omega=[0.1], heading=[180], run=True)
        assert [found["heave"][0,][0], found["pitch"][0,][0]] == approx([1, np.degrees(0.01 / G)], rel=0.01)
        checked = transport.settle(path=str(STORED / "transport_case.toml"), run=True)
        assert double.items(checked["passed"]) == [False] and approx(22e3) == double.items(checked["feet"])[0].X
