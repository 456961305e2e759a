"""Righting levers against closed forms, and against shapely's clipping of a prism's section."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import loftsman
from barges import BEAM, BM, DEPTH, DRAFT, KM, LENGTH, TONNES, barge_file, prism_lever, wall_sided
from loftsman import CrossCurves, RightingLevers, cross_curves, righting_levers
from loftsman.geometry.mesh import Mesh, join_meshes
from messages import warning, warning_codes
from models import box_mesh, save_obj

pytestmark = pytest.mark.slow

SECTION = shapely.box(-BEAM / 2, 0, BEAM / 2, DEPTH)


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    return loftsman.read_hull(barge_file(tmp_path_factory.mktemp("barge")))


def levers(hull, heel=(0,), cog=(30, 0, 3.5), tonnes=TONNES):
    return righting_levers(hull, displacement=1e3 * tonnes, cog=cog, heel=np.radians(heel))


def test_a_box_follows_the_wall_sided_formula(barge, measured):
    heels = np.arange(-45, 46, 5)
    found = levers(barge, heels)
    assert measured("Box barge, mm off", 1e3 * np.abs(found.gz - wall_sided(heels, 3.5)).max()) < 1e-4
    assert (found.draft, found.kg, found.gm, found.equilibrium) == pytest.approx((DRAFT, 3.5, KM - 3.5, 0))


@pytest.mark.parametrize("draft", [0.2, 5, 9.5])
def test_any_heel_in_any_order_with_an_off_centre_weight(barge, draft):
    heels = [135, -20, 90, 180, 63, -170, 63, 7]
    expected = [prism_lever(SECTION, BEAM * draft, 0.3, 3, heel) for heel in heels]
    assert levers(barge, heels, (30, 0.3, 3), TONNES * draft / DRAFT).gz == pytest.approx(expected, abs=1e-7)


def test_a_catamaran_lifts_a_hull(tmp_path):
    hull = loftsman.read_hull(
        save_obj(tmp_path / "cat.obj", join_meshes([box_mesh((0, y, 0), (40, y + 2, 3)) for y in (-6, 4)]))
    )
    section, heels = shapely.box(-6, 0, -4, 3) | shapely.box(4, 0, 6, 3), [3, 15, 50, 120]
    expected = [prism_lever(section, 4, 0, 2, heel) for heel in heels]
    assert levers(hull, heels, (20, 0, 2), 164).gz == pytest.approx(expected, abs=1e-7)


def test_an_open_hull_that_faces_inwards_and_lies_off_the_origin(tmp_path):
    mesh = box_mesh((1000, -5, -30), (1060, 5, -20), without=("+z",))
    hull = loftsman.read_hull(save_obj(tmp_path / "open.obj", Mesh(mesh.vertices, mesh.triangles[:, ::-1])))
    found = levers(hull, [20, 40], (1030, 0, -26.5))
    assert (*found.gz, found.kg) == pytest.approx([*wall_sided([20, 40], 3.5), 3.5])
    assert warning_codes(found)[0] == "watertight-deck-assumed"
    assert all(figure in warning(found, "watertight-deck-assumed") for figure in ("z = -20.000", "45.0°"))


def test_trim_is_that_of_a_wall_sided_box(barge):
    bml = LENGTH**2 / (12 * DRAFT)
    trim = brentq(lambda angle: wall_sided(angle, 3.5, bml, DRAFT / 2 + bml) - 2 * np.cos(np.radians(angle)), 0, 9)
    found = levers(barge, cog=(28, 0, 3.5))
    assert (np.degrees(found.trim[0]), found.draft) == pytest.approx((trim, DRAFT))


def test_list_loll_and_capsize(barge):
    listing = brentq(lambda angle: wall_sided(angle, 3.5) - 0.1 * np.cos(np.radians(angle)), 0, 40)
    assert np.degrees(levers(barge, cog=(30, 0.1, 3.5)).equilibrium) == pytest.approx(-listing, abs=1e-3)
    lolling, loll = levers(barge, cog=(30, 0, KM + 0.1)), np.degrees(np.arctan(np.sqrt(0.2 / BM)))
    assert (np.degrees(lolling.equilibrium), lolling.gm) == pytest.approx((loll, -0.1), abs=2e-3)
    assert warning_codes(lolling)[0] == "ship-lolls" and f"{loll:.2f}°" in warning(lolling, "ship-lolls")
    lost = levers(barge, cog=(30, 0, 9))
    assert lost.equilibrium is None and warning_codes(lost)[0] == "ship-capsizes"


def test_a_square_section_with_its_weight_at_its_centre_vanishes_at_45_degrees(barge):
    """It is light enough to float on a face, and is symmetric about its diagonal."""
    found = levers(barge, cog=(30, 0, 5), tonnes=TONNES / 5)
    heels = np.linspace(11, 16, 21)
    peak = max(prism_lever(SECTION, BEAM, 0, 5, heel) for heel in [*heels, *(heels + 5)])
    assert (np.degrees(found.vanishing), found.max_gz) == pytest.approx((45, peak), abs=2e-3)


def test_cross_curves(barge):
    found = cross_curves(barge, displacement=[600e3, 1e3 * TONNES], heel=np.radians([10, 70]))
    expected = [
        [prism_lever(SECTION, mass / 1025 / LENGTH, 0, 0, heel) for heel in (10, 70)] for mass in found.displacement
    ]
    assert found.kn == pytest.approx(np.array(expected))
    assert (found.draft[1], found.km[1]) == pytest.approx((DRAFT, KM))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"tonnes": 2 * TONNES + 1}, "sinks.*6,150 t"),
        ({"tonnes": np.nan}, "`displacement`"),
        ({"cog": (30, 0, np.nan)}, "`cog`"),
        ({"cog": (30, 0)}, "`cog`"),
        ({"heel": [181]}, "`heel`"),
        ({"cog": (90, 0, 3)}, "no equilibrium.*x = 0 m aft to 60"),
        ({"cog": (30, 5, 3)}, "from her centreline"),
    ],
)
def test_what_cannot_float_is_refused(barge, given, message):
    with pytest.raises(loftsman.InputError, match=message):
        levers(barge, **given)


def test_stored_levers_and_cross_curves_still_open():
    stored = json.loads((Path(__file__).parents[1] / "stored/1/levers.json").read_text())
    found, table = (kind.__jsonload__(entry["data"]) for kind, entry in zip((RightingLevers, CrossCurves), stored))
    assert [entry["dtype"] for entry in stored] == ["loftsman/RightingLevers", "loftsman/CrossCurves"]
    assert (*found.gz, found.gm, *found.cog) == pytest.approx([*wall_sided([10, 30], 3.5), KM - 3.5, 30, 0, 3.5])
    assert (*table.kn[0], *table.km) == pytest.approx([*wall_sided([10, 30], 0), KM])


def test_dtmb_5415_and_its_mesh_divided(shared_hulls, tmp_path, measured):
    """The reference is another program's exact clipping of this mesh, to 0.1 mm."""
    hull = loftsman.read_hull(shared_hulls / "dtmb5415.stl", units="m")
    a, b, c = hull.solid().vertices[hull.solid().triangles.T]
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    points = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
    finer = save_obj(tmp_path / "finer.obj", Mesh(points, np.arange(len(points)).reshape(-1, 3)))
    heels = [30, 60, 65, 75, 90, 120, 150, 180]
    coarse, fine = (levers(ship, heels, (71.67, 0, 7.555), 8635).gz for ship in (hull, loftsman.read_hull(finer)))
    assert (
        measured("DTMB 5415's GZ, mm off", 1e3 * np.abs(coarse[:5] - [0.9715, 0.6129, 0.4351, 0.0809, -0.4813]).max())
        < 2
    )
    assert measured("DTMB 5415's GZ, mm changed by dividing", 1e3 * np.abs(fine - coarse).max()) < 1e-5
