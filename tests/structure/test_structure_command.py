"""`loftsman structure` as a user runs it, the files that it reads and writes, and the stored forms."""

import csv
import gzip
import json
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest

import loftsman
from box_ships import CASE, PLATING, box_file, toml
from loftsman import check_strength, read_structure
from loftsman.economics.costing import Cost
from loftsman.structure.girder import HullGirder
from loftsman.structure.results import Strength
from messages import warning, warning_codes

pytest.importorskip("pyfe3d")
STORED = Path(__file__).parents[1] / "stored" / "1"


def test_a_stored_case_file(command, tmp_path):
    """328 t over the middle quarter of a box, and a hull that is a metre wider over the model's length."""
    shutil.copy(STORED / "structure.toml", tmp_path)
    box_file(tmp_path / "box.obj"), box_file(tmp_path / "wide.obj", bulge=0.5, end=44)
    run = command("structure", tmp_path / "structure.toml")
    result = run.json
    assert (result["schema"], result["girder"]["length"], result["solver"]) == (1, 77, "scipy")
    assert run.code == (0 if result["passed"] and result["bulbed"]["passed"] else 1)
    assert result["still_water"][0]["sagging"] == pytest.approx(-328 * 9.81 * 80 * 3 / 32)
    assert result["stresses"][0]["moment"] == pytest.approx(result["girder"]["wave_hogging"] + 2000)
    assert result["stresses"][1]["moment"] == pytest.approx(
        result["girder"]["wave_sagging"] - 328 * 9.81 * 7.5, rel=1e-5
    )
    assert {check["limit"] for check in result["checks"] if check["kind"] == "yield"} == {220e6}
    assert result["checks"][0]["limit"] == pytest.approx(175e6 / 0.78)
    assert result["bulbed"]["displacement"] == pytest.approx(1.025 * 3 * (640 + 10.01))
    assert result["added_steel"] == pytest.approx(result["bulbed"]["steel_weight"] - result["steel_weight"])
    assert result["bulbed"]["still_water"][0]["displacement"] == pytest.approx(1968 + result["added_steel"])


def test_stored_results():
    """The box with that case file, and the thesis's girder and cost."""
    objects = json.loads(gzip.decompress((STORED / "strength.json.gz").read_bytes()))
    assert [each["dtype"] for each in objects] == ["loftsman/Strength", "loftsman/HullGirder", "loftsman/Cost"]
    strength, girder, cost = (
        kind.__jsonload__(each["data"]) for kind, each in zip((Strength, HullGirder, Cost), objects)
    )
    assert (strength.displacement, strength.still_water[0].moment.min()) == pytest.approx((1968e3, -328 * 9810 * 7.5))
    assert strength.cases[4].von_mises.shape == strength.judged.shape == (len(strength.plates),)
    assert strength.scantlings[3].fitted == 14 and strength.checks[0].usage < 1
    assert (girder.wave_hogging, cost.cost) == pytest.approx((120_877.5e3, 160_996.04), rel=1e-4)
    assert cost.sensitivity[3].payback_months == pytest.approx(10.449, rel=1e-4)


@pytest.mark.slow
def test_from_two_hulls_to_the_reports_and_the_payback(command, tmp_path):
    name = "=<b>Köln $x^$</b>"
    weights = [{"mass": 1500, "aft": 0, "fore": 80, "condition": name}]
    box_file(tmp_path / "box.obj"), box_file(tmp_path / "wide.obj", bulge=0.5)
    case, out = tmp_path / "case.toml", tmp_path / "out"
    case.write_text(toml({"Hull": ".\\box.obj", **CASE, "weights": weights}).replace("\\\\", "\\"), "utf-16")
    run = command("structure", case, "--bulbed", tmp_path / "wide.obj", "--out", out, as_json=False)
    assert run.code == 1 and "Verdict: fail" in run.stdout and "The bulbed hull meets" in run.stdout
    result, page = json.loads((out / "structure.json").read_text()), (out / "report.html").read_text("utf-8")
    assert "&lt;b&gt;Köln" in page and "<b>Köln" not in page and "SM = 7.8 c h s l²" in page
    assert (
        next(csv.DictReader((out / "still_water.csv").read_text("utf-8-sig").splitlines()))["condition"] == f"'{name}"
    )
    assert "Köln".encode() not in (out / "bulbed.inp").read_bytes()

    grid = meshio.read(out / "bulbed.vtu")
    assert sum(len(block) for block in grid.cells) == result["bulbed"]["elements"]
    judged, stress = (np.concatenate(grid.cell_data[key]) for key in ("judged", "deck_load_von_mises"))
    assert stress[judged > 0].max() == pytest.approx(result["bulbed"]["stresses"][3]["von_mises"])
    assert np.ptp(grid.points, axis=0) == pytest.approx([12, 9, 5])

    priced = command("cost", "--structure", out / "structure.json", "--annual-saving", 5e4, "--out", out).json
    assert priced["material"] == pytest.approx(800 * result["added_steel"])
    assert priced["size_factor"] == pytest.approx(32.47 * result["bulbed"]["displacement"] ** -0.3792)
    assert "pays back in" in (out / "report.html").read_text("utf-8") and (out / "structure-report.html").exists()
    assert command("girder", "--length", 80, "--beam", 8, "--depth", 5, "--cb", 1, "--out", out).code == 0
    assert len((out / "girder.csv").read_text().splitlines()) == 22


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "`hull`: its file is not named"),
        ({"hull": "none.obj"}, "no such file"),
        ({"hull": {"file": "box.obj", "unit": "m"}}, "Did you mean `units`"),
        ({"hull": "box.obj", "draught": 3}, "Did you mean `draft`"),
    ],
)
def test_a_bad_case_file(command, tmp_path, changes, message):
    (tmp_path / "case.toml").write_text(toml(CASE | changes))
    run = command("structure", tmp_path / "case.toml")
    assert run.code == 2 and message in run.json["failures"][0]["message"]


@pytest.mark.parametrize(("text", "message"), [("[1]", "not a result"), ('{"bulbed": null}', "only one hull")])
def test_cost_needs_two_models(command, tmp_path, text, message):
    (tmp_path / "structure.json").write_text(text)
    assert message in command("cost", "--structure", tmp_path).json["failures"][0]["message"]


@pytest.mark.parametrize(
    ("codes", "second"),
    [({"warning_codes": ["sea-head-raised", "steel-not-counted"]}, "Second."), ({}, "So its steel is not counted.")],
    ids=["by code", "from a file with no codes"],
)
def test_the_cost_repeats_doubts_about_the_steel(command, tmp_path, codes, second):
    result = {"added_steel": 2, "new_shell": 9, "bulbed": {"displacement": 6900}, "warnings": ["First.", second]}
    (tmp_path / "structure.json").write_text(json.dumps(result | codes))
    cost = command("cost", "--structure", tmp_path).json
    assert (cost["warnings"], cost["warning_codes"]) == ([second], ["steel-not-counted"])


@pytest.mark.slow
def test_the_cost_of_a_lighter_structure_that_did_not_pass(command, tmp_path):
    result = {"added_steel": -1.5, "new_shell": 21.7, "bulbed": {"displacement": 6900, "passed": False}}
    (tmp_path / "structure.json").write_text(json.dumps(result))
    found = command("cost", "--structure", tmp_path, "--annual-saving", 1200, "--interest", 0).json
    assert (found["cost"], found["payback_months"], found["net_present_value"]) == (0, 0, 6000)
    assert warning_codes(found) == ["strengthening-not-priced", "lighter-structure-not-priced"]
    assert "1.50 t lighter" in warning(found, "lighter-structure-not-priced")
    assert command("cost", "--structure", tmp_path, "--added-steel", 21.7).json["cost"] == pytest.approx(160_996.04)


@pytest.mark.slow
def test_a_longer_ship_with_hatches_names_the_rules_that_it_is_outside(shared_hulls):
    hull = loftsman.read_hull(shared_hulls / "cargo160.3dm")
    case = read_structure(Path(__file__).parents[2] / "samples" / "psv" / "structure.toml")
    case |= {"draft": 8, "depth": 18, "weights": [], "element_size": 3, "solver": "scipy"}
    case |= {"bulkheads": PLATING | {"x": [58, 72, 86, 100]}, "deck": PLATING | {"hatch": [10, 12]}}
    strength = check_strength(hull, case | {"longitudinal_bulkheads": PLATING | {"y": 6}})
    assert strength.unchecked == ("Side plating, for its head", "Bottom plating, for its head", "Local stresses")
    assert strength.nodes[:, 2].min() == pytest.approx(-8, abs=0.01) and strength.cases[4].imbalance < 1e-9
