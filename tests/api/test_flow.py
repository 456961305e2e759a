"""`tow` and `optimise_bulb`, as a script that imports only `loftsman` uses them."""

import hashlib
import inspect
import json
from dataclasses import replace

import numpy as np
import pytest

import loftsman
from bodies import WIGLEY, plain, read
from loftsman.bulb.settings import BulbSettings
from loftsman.resistance.settings import ResistanceSettings
from messages import note_codes, warning_codes

# The Wigley hull is 100 × 10 × 6.25 m, and parabolic both ways.
WATERPLANE = 2 / 3 * 100 * 10
VOLUME = 4 / 9 * 100 * 10 * 6.25
FIGURES = ("froude", "speed", "cw", "cw_wave_cut", "cw_michell", "ct", "total_resistance", "effective_power", "panels")
SMALL_SEARCH = {"waterline": 0, "froude": 0.275, "panels": 700, "starts": 1, "iterations": 4, "variables": 24}


@pytest.fixture(scope="module")
def wigley():
    return loftsman.read_hull(WIGLEY, bow="-x")


@pytest.fixture(scope="module")
def towed(wigley):
    return loftsman.tow(wigley, waterline=0, froude=[0.15, 0.3], panels=600)


def triangles(mesh):
    """The centroids and the area vectors of a compas mesh."""
    vertices, faces = mesh.to_vertices_and_faces()
    a, b, c = np.array(vertices)[np.array(faces)].transpose(1, 0, 2)
    return (a + b + c) / 3, np.cross(b - a, c - a) / 2


def test_a_script_gets_the_figures_and_warnings_of_the_command(command, wigley, towed):
    printed = command(
        "resistance", WIGLEY, "--bow", "-x", "--waterline", 0, "--froude", "0.15,0.3", "--panels", 600
    ).json
    assert len(printed["speeds"]) == len(towed)
    for row, result in zip(printed["speeds"], towed):
        assert [getattr(result, name) for name in FIGURES] == pytest.approx([row[name] for name in FIGURES], rel=1e-8)
        assert warning_codes(result) == warning_codes(row)
    assert "waves-unresolved" in warning_codes(towed[0])
    assert {code for source in (wigley, *towed) for code in warning_codes(source)} == set(warning_codes(printed))
    assert note_codes(wigley) + note_codes(towed[0]) == note_codes(printed)


def test_the_water_and_the_wetted_hull_are_compas_meshes(towed):
    water, hull = towed[1].to_compas()
    centres, vectors = triangles(hull)
    assert centres[:, 1] @ vectors[:, 1] == pytest.approx(VOLUME, rel=0.03)
    assert vectors[:, 2].sum() == pytest.approx(-WATERPLANE, rel=0.03)
    assert set(hull.vertices_attribute("cp")) == set(towed[1].pressures)

    points = np.array(water.vertices_attributes("xyz"))
    uncovered = np.ptp(points[:, :2], axis=0).prod() - triangles(water)[1][:, 2].sum()
    assert uncovered == pytest.approx(WATERPLANE, rel=0.05)
    assert water.vertices_attribute("height") == pytest.approx(points[:, 2])


def test_michells_method_gives_empty_meshes(wigley):
    (result,) = loftsman.tow(wigley, waterline=0, froude=0.3, method="michell")
    assert [mesh.number_of_vertices() for mesh in result.to_compas()] == [0, 0]


@pytest.mark.parametrize(("function", "model"), [("tow", ResistanceSettings), ("optimise_bulb", BulbSettings)])
def test_each_setting_is_an_argument_with_the_same_default(function, model):
    arguments = inspect.signature(getattr(loftsman, function)).parameters
    defaults = {name: field.default for name, field in model.model_fields.items()}
    assert {name: arguments[name].default for name in defaults} == defaults


@pytest.mark.parametrize("function", ["tow", "optimise_bulb"])
def test_a_misspelt_argument_is_refused_by_name(wigley, function):
    with pytest.raises(loftsman.InputError, match="Did you mean `panels`"):
        getattr(loftsman, function)(wigley, waterline=0, froude=0.3, panel=600)


@pytest.mark.slow
def test_the_example_of_optimise_bulb(wigley):
    bulb = loftsman.optimise_bulb(wigley, waterline=0, froude=0.3, panels=500, variables=6, starts=1, iterations=1)
    assert (bulb.region, len(bulb.parent)) == ("side", 1)


@pytest.fixture(scope="module")
def bulbed(tmp_path_factory):
    """A parent that was turned on reading, its bulb, and the checkpoints."""
    parent = read(tmp_path_factory.mktemp("plain"), plain(), bow="-x")
    checkpoints = []
    return parent, loftsman.optimise_bulb(parent, save=checkpoints.append, **SMALL_SEARCH), checkpoints


@pytest.mark.slow
def test_a_bulbed_hull_keeps_its_parents_placement(bulbed):
    parent, bulb, _ = bulbed
    assert bulb.improved
    assert parent.placement.turned
    assert bulb.hull.placement == parent.placement
    assert note_codes(bulb.hull)[-1] == "hull-reshaped"


@pytest.mark.slow
def test_a_bulbs_compas_mesh_is_the_new_hull(bulbed):
    parent, bulb, _ = bulbed
    length, beam, depth = np.ptp(bulb.to_compas().vertices_attributes("xyz"), axis=0)
    assert (length, depth) == pytest.approx((80, 7))
    assert 12.8 + 0.1 < beam <= 1.1 * 12.8 + 2e-3
    unchanged = replace(bulb, hull=parent).to_compas()
    assert np.ptp(unchanged.vertices_attribute("y")) == pytest.approx(12.8)


@pytest.mark.slow
def test_a_fingerprint_has_only_the_settings_that_are_not_defaults(bulbed):
    """Checkpoints that users have stored depend on this text."""
    parent, _, checkpoints = bulbed
    settings = {"waterline": 0.0, "froude": [0.275], "variables": 24, "panels": 700}
    text = json.dumps(settings, separators=(",", ":")).encode()
    vertices = parent.solid().vertices.astype(np.float32).tobytes()
    assert checkpoints[0]["fingerprint"] == hashlib.sha256(text + vertices).hexdigest()
