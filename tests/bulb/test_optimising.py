"""`optimise_bulb` on a plain hull whose offsets are a formula."""

import json

import compas
import numpy as np
import pytest

import loftsman
from bodies import plain, read, sheet, spheroid, wigley
from loftsman._arrays import dot, unit
from loftsman.bulb.settings import BulbSettings
from loftsman.bulb.study import Study
from messages import note_codes, warning_codes

pytestmark = pytest.mark.slow
SMALL = {"waterline": 0, "froude": 0.275, "panels": 700, "starts": 2, "iterations": 6, "variables": 24}


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return read(tmp_path_factory.mktemp("plain"), plain())


@pytest.fixture(scope="module")
def run(hull):
    checkpoints = []
    return loftsman.optimise_bulb(hull, save=lambda each: checkpoints.append(json.dumps(each)), **SMALL), checkpoints


def half_breadths(hull, z, x):
    sections = [hull.section(at).points for at in x]
    return np.array([np.interp(z, *section[np.argsort(section[:, 1], kind="stable"), ::-1].T) for section in sections])


def offsets(bulb, hull, z):
    x = np.linspace(-38, 38, 77)
    return half_breadths(bulb.hull, z, x) - half_breadths(hull, z, x)


def test_a_retrofit_only_adds_one_fair_hump_within_the_beam(run, hull):
    bulb, _ = run
    assert bulb.improved
    assert bulb.beams[0] == pytest.approx(12.8)
    assert 12.8 < bulb.beams[1] <= 1.1 * 12.8 + 2e-3
    for z in (-2.5, 0, 1.5):
        added = offsets(bulb, hull, z)
        assert added.min() > -2e-3
        assert np.abs(added[[0, 1, -2, -1]]).max() < 2e-3
        assert np.abs(np.diff(added)).sum() == pytest.approx(2 * added.max(), abs=0.03)
        # A cosine hump of 0.64 m over 20 m.
        assert np.abs(np.diff(added, 2)).max() < 1.25 * 0.64 * 2 * np.pi**2 / 20**2


def test_the_gain_is_that_of_the_hull_solved_afresh(run, hull, tmp_path):
    bulb, _ = run
    loftsman.write_hull(bulb.hull, tmp_path / "new.obj")
    before, after = (
        loftsman.tow(each, waterline=0, froude=0.275, panels=2200)[0].total_resistance
        for each in (hull, loftsman.read_hull(tmp_path / "new.obj"))
    )
    assert 1 - after / before == pytest.approx(bulb.gain, abs=0.02)
    assert bulb.meshes[-1, 0] > 2 * bulb.meshes[0, 0]
    assert compas.json_loads(compas.json_dumps(bulb)).hull.area == pytest.approx(bulb.hull.area)


def test_a_run_resumes_without_solving_again_what_it_had(run, hull):
    bulb, checkpoints = run
    later = []
    resumed = loftsman.optimise_bulb(hull, resume=json.loads(checkpoints[3]), save=later.append, **SMALL)
    assert len(later) == len(checkpoints) - 4
    assert note_codes(resumed)[0] == "checkpoint-resumed"
    assert resumed.gain == pytest.approx(bulb.gain, abs=1e-6)


def test_another_cases_checkpoint_is_not_used_and_progress_can_cancel(run, hull):
    saved = []

    def cancel(done, total):
        if saved:
            raise loftsman.Cancelled

    with pytest.raises(loftsman.Cancelled):
        options = SMALL | {"froude": 0.3}
        loftsman.optimise_bulb(hull, resume=json.loads(run[1][-1]), save=saved.append, progress=cancel, **options)
    assert len(saved[0]["solutions"]) == 1


@pytest.mark.parametrize("region", ["side", "bow"])
def test_constant_displacement(hull, measured, region):
    bulb = loftsman.optimise_bulb(hull, mode="constant-displacement", region=region, **SMALL | {"panels": 1200})
    before, after = (loftsman.float_upright(each, waterline=0).volume for each in (hull, bulb.hull))
    assert bulb.improved
    assert measured("Constant displacement, % off", 100 * abs(after / before - 1)) < 0.1


def test_the_users_limits_hold(hull):
    limits = {"top": "waterline", "extent": (-30, 0), "bottom": -4, "max_displacement_increase": 0.004}
    bulb = loftsman.optimise_bulb(hull, **SMALL | {"panels": 1200}, **limits)
    assert 1 < bulb.optimised[0].volume / bulb.parent[0].volume <= 1.004
    assert np.abs(offsets(bulb, hull, -2)[39:]).max() < 2e-3 < offsets(bulb, hull, -2).max()
    assert max(np.abs(offsets(bulb, hull, z)).max() for z in (-4.2, 0, 1)) < 2e-3


def tunnelled():
    """The plain hull with a tunnel 5 m wide and 2.5 m high along its keel."""
    x, place = np.meshgrid(np.linspace(-40, 40, 81), np.linspace(0, 5, 21), indexing="ij")
    y, z = (np.interp(place, range(6), each) for each in ([0, 2, 2.5, 6, 6.4, 6.4], [-2.5, -2.5, -5, -5, -4, 2]))
    return sheet(x, y * (1 - np.maximum(0, (np.abs(x) / 80 - 0.2) / 0.3) ** 2), z)


def domed():
    """The plain hull with a swelling 16 m long under its forefoot."""
    mesh = plain()
    x, y, z = mesh.vertices.T
    swelling = 2.5 * np.maximum(1 - ((x - 32) / 8) ** 2, 0) * np.maximum(1 - ((z + 3.5) / 1.5) ** 2, 0)
    return type(mesh)(np.column_stack([x, y + swelling**2, z]), mesh.triangles)


@pytest.mark.parametrize(("mesh", "region"), [(tunnelled(), "side"), (domed(), "bow")])
def test_no_retrofit_shape_cuts_into_the_parent(tmp_path, mesh, region):
    hull = read(tmp_path, mesh)
    shapes = Study(hull, BulbSettings(region=region, **SMALL), None).shapes
    shell = hull.mesh()
    centres, normals = shell.vertices[shell.triangles].mean(axis=1), unit(shell.area_vectors())
    outward = np.array([dot(shapes.deformation.shift(values, centres), normals) for values in np.diag(shapes.upper)])
    assert outward.max() > 0.3
    assert outward.min() > -0.02


def test_where_nothing_is_gained_the_parent_is_returned(tmp_path):
    """Far past the last hump, a thin ship's resistance only grows with its beam."""
    hull = read(tmp_path, wigley())
    bulb = loftsman.optimise_bulb(hull, **SMALL | {"froude": 0.7, "starts": 1})
    assert (bulb.hull, bulb.improved, bulb.gain) == (hull, False, 0)
    assert warning_codes(bulb)[0] == "no-gain-found"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"froude": 0.05}, "too short"),
        ({"weights": (1, 2)}, "one positive weight"),
        ({"extent": (-60, 0)}, "--extent"),
        ({"extent": (-20, 40), "region": "bow"}, "more than the forebody"),
        ({"max_displacement_increase": 0}, "constant-displacement"),
        ({"bottom": 1}, "--bottom"),
        ({"max_beam_increase": 0}, "more beam"),
        ({"max_beam_increase": 10}, "max_beam_increase"),
        ({"resume": {"schema": 99}}, "format 99"),
    ],
)
def test_refusals(hull, options, words):
    with pytest.raises(loftsman.InputError, match=words):
        loftsman.optimise_bulb(hull, **SMALL | options)


def test_a_submerged_body_is_refused(tmp_path):
    with pytest.raises(loftsman.InputError, match="single hull that floats"):
        loftsman.optimise_bulb(read(tmp_path, spheroid(3, 20, 4)), **SMALL)
