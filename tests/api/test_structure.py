"""A script that imports only `loftsman` gets what the structure and cost commands give."""

import inspect
import json
from dataclasses import asdict, replace
from pathlib import Path

import compas
import numpy as np
import pytest
from pytest import approx

import loftsman
from box_ships import CASE, box_file, toml
from loftsman.economics.settings import CostSettings
from messages import note_codes, warning_codes

pytest.importorskip("pyfe3d")
SAMPLE = Path(__file__).parents[2] / "samples" / "psv"


def assert_same_figures(strength, record):
    """The JSON is in tonnes and kN·m."""
    assert strength.passed == record["passed"]
    assert strength.displacement == approx(1e3 * record["displacement"])
    assert strength.steel_weight == approx(1e3 * record["steel_weight"])
    assert strength.girder.wave_sagging == approx(1e3 * record["girder"]["wave_sagging"])
    assert asdict(strength.midship) == approx(record["midship"])
    for key in ("required", "fitted"):
        sizes = {scantling.name: getattr(scantling, key) for scantling in strength.scantlings}
        assert sizes == approx({row["name"]: row[key] for row in record["scantlings"]})
    usages = {check.name: check.usage for check in strength.checks}
    assert usages == approx({row["name"]: row["usage"] for row in record["checks"]})


def assert_same_outcome(found, result):
    """`found` is a strength or a comparison."""
    verdict = found.verdict
    lists = {key: list(getattr(verdict, key)) for key in ("failed", "unchecked", "accepted")}
    assert {"verdict": verdict.word, **lists} == result["outcome"]
    assert (warning_codes(found), list(found.warnings)) == (warning_codes(result), result["warnings"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A box that is too weak, and one that is wider from well aft of the modelled holds."""
    folder = tmp_path_factory.mktemp("boxes")
    box_file(folder / "box.obj")
    box_file(folder / "wide.obj", bulge=0.5, start=20)
    (folder / "case.toml").write_text(toml({"hull": "box.obj", "bulbed": "wide.obj", **CASE}))
    return folder


@pytest.fixture(scope="module")
def widened(folder):
    hull, parent = loftsman.read_hull(folder / "wide.obj"), loftsman.read_hull(folder / "box.obj")
    return loftsman.check_strength(hull, loftsman.read_structure(folder / "case.toml"), parent=parent)


@pytest.mark.slow
def test_the_sample(command):
    hull = loftsman.read_hull(SAMPLE / "hull.3dm")
    strength = loftsman.check_strength(hull, loftsman.read_structure(SAMPLE / "structure.toml"))
    result = command("structure", SAMPLE / "structure.toml").json
    assert_same_figures(strength, result)
    assert_same_outcome(strength, result)
    assert (strength.verdict.word, strength.comparison) == ("pass", None)
    assert warning_codes(strength) == ["proportions-outside-rules"]


@pytest.mark.slow
def test_a_changed_hull_and_its_cost(command, folder, widened):
    result = command("structure", folder / "case.toml").json
    assert_same_figures(widened, result["bulbed"])
    assert_same_figures(widened.comparison.parent, result)
    assert_same_outcome(widened.comparison, result)
    assert note_codes(widened.comparison) == note_codes(result)
    assert (widened.added_steel, widened.new_shell) == approx((1e3 * result["added_steel"], 1e3 * result["new_shell"]))

    (folder / "structure.json").write_text(json.dumps(result))
    priced = command("cost", "--structure", folder, "--power", 5000, "--gain", "5%", "--hours", 3000).json
    cost = loftsman.retrofit_cost(structure=widened, power=5e6, gain="5%", hours=3000)
    assert (cost.cost, cost.payback_months) == approx((priced["cost"], priced["payback_months"]))
    assert (list(cost.warnings), list(cost.notes)) == (priced["warnings"], priced["notes"])
    assert warning_codes(cost) == warning_codes(priced) == ["steel-not-counted", "strengthening-not-priced"]
    assert note_codes(cost) == note_codes(priced) == ["steel-from-models", "gain-on-constant-power"]


def test_a_stated_mass_overrides_the_structure_s(widened):
    assert loftsman.retrofit_cost(2000, structure=widened).material == approx(2 * 800)
    lighter = loftsman.retrofit_cost(structure=replace(widened, added_steel=-1500.0))
    assert lighter.cost == 0 and "lighter-structure-not-priced" in warning_codes(lighter)


def test_a_cost_needs_its_steel(widened):
    for arguments, message in (
        ({"displacement": 1e6}, "`added_steel` is missing"),
        ({"structure": widened.comparison.parent}, "only one hull"),
        ({"structure": CASE}, "not a Strength"),
    ):
        with pytest.raises(loftsman.InputError, match=message):
            loftsman.retrofit_cost(**arguments)


def test_every_rate_is_an_argument_with_the_command_s_default():
    parameters = inspect.signature(loftsman.retrofit_cost).parameters
    defaults = {name: parameter.default for name, parameter in parameters.items() if name != "structure"}
    fields = CostSettings.model_fields
    assert defaults == {name: None if field.is_required() else field.default for name, field in fields.items()}


def test_the_comparison_is_stored(widened):
    stored = compas.json_loads(compas.json_dumps(widened)).comparison
    assert (stored.verdict, warning_codes(stored)) == (widened.comparison.verdict, warning_codes(widened.comparison))
    assert stored.parent.checks == widened.comparison.parent.checks


def test_the_plating_as_a_mesh(widened):
    """Holds of 12 × 8 × 5 m, with floors 1 m high, webs 1 m deep and four bulkheads."""
    strength = widened.comparison.parent
    mesh = strength.to_compas()
    areas = np.array([mesh.face_area(face) for face in mesh.faces()])
    assert areas.sum() == approx(12 * (3 * 8 + 2 * 5) + 7 * 8 + 3 * (2 * 4 + 6) + 4 * 8 * 4)
    assert areas[strength.plate_members == strength.members.index("deck")].sum() == approx(12 * 8)
    assert np.ptp(mesh.vertices_attributes("xyz"), axis=0) == approx([12, 8, 5])
    assert all(mesh.vertex_neighbors(vertex) for vertex in mesh.vertices())


@pytest.mark.slow
def test_a_compas_mesh_is_a_hull(folder, widened):
    mesh = loftsman.read_hull(folder / "box.obj").to_compas()
    assert loftsman.check_strength(mesh, CASE).steel_weight == approx(widened.comparison.parent.steel_weight)


@pytest.mark.slow
def test_bulkheads_on_a_turned_hull_are_warned_of(folder):
    box = loftsman.read_hull(folder / "box.obj").to_compas()
    box.scale(-1, -1, 1)
    strength = loftsman.check_strength(loftsman.read_hull(box, bow="-x"), CASE)
    assert warning_codes(strength).count("positions-on-turned-hull") == 1
    assert "mesh-read" in note_codes(strength)
