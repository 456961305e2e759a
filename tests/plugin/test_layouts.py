"""Layouts that a yard would build, and taking them back."""

import json
import shutil

import ezdxf
import numpy as np
import pytest
import rhino3dm

import models
from layouts import changes, distance, faults, formed, outlines, welds
from loftsman.geometry.mesh import Mesh, join_meshes
from messages import warning, warning_codes
from models import box_mesh, save_3dm, save_obj

pytestmark = pytest.mark.slow

OPTIONS = ("--thickness", 8, "--stock", "9x1.2", "--keel-strake")


@pytest.fixture(scope="module")
def wigley(tmp_path_factory):
    return save_3dm(tmp_path_factory.mktemp("hull") / "wigley.3dm", Hull=[models.wigley(beam=7)])


@pytest.fixture(scope="module")
def first(plates, wigley, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    run = plates(wigley, *OPTIONS, "--out", folder)
    assert run.code == 0, run.stderr
    return folder


def result(folder):
    return json.loads((folder / "plates.json").read_text("utf-8"))


def test_keel_plates_cross_the_centreline_and_have_no_twins(first):
    plates = result(first)["plates"]
    centre = [plate for plate in plates if plate["side"] == "centre"]
    assert centre and all(plate["id"].endswith("-C") for plate in centre)
    names = [plate["id"][:-2] for plate in plates]
    assert all(names.count(plate["id"][:-2]) == 1 for plate in centre)
    for plate in centre:
        y = formed(first, plate["id"])[:, 1]
        assert y.min() == pytest.approx(-y.max(), abs=1e-6)
        assert plate["least_radius"] >= 4 * 0.008
    assert faults(first)["cover, % off"] < 0.5


def test_without_the_option_there_are_two_sides(plates, wigley):
    sides = [plate["side"] for plate in plates(wigley).json["plates"]]
    assert sides == ["port", "starboard"] * (len(sides) // 2)


def test_nesting_does_not_change_the_plates(plates, wigley, first, tmp_path):
    assert plates(wigley, *OPTIONS, "--nest", "--out", tmp_path).code == 0
    assert not changes(first, tmp_path)


@pytest.mark.parametrize("layout", ["layout.3dm", "layout.dxf", "."])
def test_an_unedited_layout_gives_the_same_plates(plates, wigley, first, tmp_path, layout):
    # With other stock, which would otherwise give other plates.
    run = plates(wigley, "--thickness", 8, "--layout", first / layout, "--out", tmp_path)
    assert run.code == 0, run.stderr
    assert not changes(first, tmp_path)
    assert [list(lines) for lines in welds(tmp_path)] == [list(lines) for lines in welds(first)]


def test_moving_a_seam_changes_only_the_plates_beside_it(plates, wigley, first, tmp_path):
    document = ezdxf.readfile(first / "layout.dxf")
    assert not document.audit().has_errors
    seams = document.modelspace().query("POLYLINE[layer=='SEAMS']")
    seam = max(seams, key=lambda line: np.mean([point.z for point in line.points()]))
    before = np.array([point.xyz for point in seam.points()]) / 1e3
    seam.translate(0, 0, 40)
    document.saveas(tmp_path / "edited.dxf")
    run = plates(wigley, "--thickness", 8, "--layout", tmp_path / "edited.dxf", "--out", tmp_path / "out")
    assert run.code == 0, run.stderr
    assert outlines(tmp_path / "out").keys() == outlines(first).keys()
    beside = {name for name in outlines(first) if min(distance(before, point) for point in formed(first, name)) < 0.01}
    assert len(changes(first, tmp_path / "out")) >= 2 and changes(first, tmp_path / "out") <= beside


def test_a_new_butt_gives_one_new_name_in_each_strake(plates, wigley, first, tmp_path):
    model, z = rhino3dm.File3dm.Read(str(first / "layout.3dm")), np.linspace(-2.5, 0, 40)
    attributes = rhino3dm.ObjectAttributes()
    attributes.LayerIndex = next(layer.Index for layer in model.Layers if layer.Name == "Butts")
    section = np.column_stack([np.full(40, 1.0), 3.5 * (1 - 1 / 400) * (1 - (z / 2.5) ** 2), z])
    model.Objects.AddCurve(models.polyline(section), attributes)
    model.Write(str(tmp_path / "edited.3dm"), 7)
    run = plates(wigley, *OPTIONS, "--layout", tmp_path / "edited.3dm", "--out", tmp_path / "out")
    crossed = [plate for plate in result(first)["plates"] if plate["aft"] < 1 < plate["fore"]]
    assert outlines(first).keys() < outlines(tmp_path / "out").keys()
    assert len(run.json["plates"]) == len(result(first)["plates"]) + len(crossed)
    assert warning(run.json["hulls"][0], "plates-not-in-layout") in run.stderr


def test_a_folder_without_a_layout_keeps_its_plates(plates, wigley, tmp_path):
    earlier, later = tmp_path / "earlier", tmp_path / "later"
    plates(wigley, "--thickness", 8, "--stock", "7x1.6", "--straking", "even", "--out", earlier)
    for file in earlier.glob("layout.*"):
        file.unlink()
    # As if one plate had failed.
    record = result(earlier)
    lost = record["plates"][14]
    record["plates"] = [plate for plate in record["plates"] if plate["id"][:-2] != lost["id"][:-2]]
    (earlier / "plates.json").write_text(json.dumps(record))
    run = plates(wigley, "--thickness", 8, "--layout", earlier, "--out", later)
    (new,) = outlines(later).keys() - {plate["id"] for plate in record["plates"]}
    assert changes(earlier, later) <= {new, lost["id"]}
    assert next(plate["area"] for plate in run.json["plates"] if plate["id"] == new) == pytest.approx(
        lost["area"], 1e-3
    )


def test_the_layout_of_another_hull_is_refused(plates, wigley, first):
    run = plates(wigley, "--scale", 1.5, "--layout", first)
    assert run.code == 2 and "off the hull" in run.stderr


def test_a_folder_whose_two_layouts_differ_is_refused(plates, wigley, first, tmp_path):
    shutil.copy(first / "layout.3dm", tmp_path)
    document = ezdxf.readfile(first / "layout.dxf")
    document.modelspace().query("POLYLINE")[0].translate(0, 0, 30)
    document.saveas(tmp_path / "layout.dxf")
    run = plates(wigley, "--layout", tmp_path)
    assert run.code == 2 and "the one that you edited" in run.stderr


def prism(section, length, bays=1):
    """The port side of a hull of one section, with open ends."""
    grid = np.array([[(x, y, z) for y, z in section] for x in np.linspace(0, length, bays + 1)], float)
    return Mesh(grid.reshape(-1, 3), models.grid_triangles(np.arange(grid.size // 3).reshape(grid.shape[:2])))


def midship_girths(folder, girth_of):
    """Of each seam, which must be straight."""
    girths = [girth_of(seam) for seam in welds(folder)[0].values()]
    assert all(np.ptp(girth) < 1e-3 for girth in girths)
    return np.sort([girth.mean() for girth in girths])


def test_seams_are_straight_and_keep_their_widths_and_clearances(plates, tmp_path):
    turns = np.linspace(0, np.pi / 2, 31)
    bilge = np.column_stack([6.5 + 1.5 * np.sin(turns), 1.5 - 1.5 * np.cos(turns)])
    hull = save_obj(tmp_path / "hull.obj", prism([(0, 0), (6.4, 0), *bilge, (8, 1.6), (8, 9)], 100, 20))
    options = (hull, "--thickness", 14, "--frame-spacing", 0.7, "--keel-strake", "--out", tmp_path / "out")
    plates(*options)

    def girth_of(seam):
        y, z = seam[:, 1], seam[:, 2]
        return y.clip(max=6.5) + 1.5 * np.arctan2((y - 6.5).clip(0), (1.5 - z).clip(0)) + (z - 1.5).clip(0)

    # A deck where the planner would put a seam, and a bulkhead where it would put a butt.
    deck = max(seam[0, 2] for seam in welds(tmp_path / "out")[0].values())
    bulkhead = sorted(butt[0, 0] for butt in welds(tmp_path / "out")[1].values())[2]
    marks = f'[[marks]]\nname = "DECK"\nz = {deck}\n[[marks]]\nname = "BHD"\nx = {bulkhead}\n'
    (tmp_path / "job.toml").write_text(marks)
    assert plates(*options, "--job", tmp_path / "job.toml").code == 0
    girths, whole = midship_girths(tmp_path / "out", girth_of), 6.5 + 1.5 * np.pi / 2 + 7.5
    # 800 + 5 L mm for the keel, bilge and sheer strakes; 50 mm and four thicknesses from a deck.
    bilge_strake = np.diff(girths)[np.searchsorted(girths, 6.5 + 1.5 * np.pi / 4) - 1]
    assert min(2 * girths[0], bilge_strake, whole - girths[-1]) > 1.3 - 1e-3
    assert np.abs(girths - (whole - 9 + deck)).min() > 0.106
    butts = np.array([butt[0, 0] for butt in welds(tmp_path / "out")[1].values()])
    assert len(butts) == 8
    assert np.abs(butts[:, None] - [*np.arange(0, 100, 0.7), bulkhead]).min() > 0.149


def test_the_keel_strake_keeps_clear_of_a_girder_and_a_drawn_seam_that_does_not_is_named(plates, tmp_path):
    hull = save_obj(tmp_path / "hull.obj", prism([(0, 0), (4, 0), (4, 2)], 20, 4))
    (tmp_path / "job.toml").write_text('keel_strake = true\n[[marks]]\nname = "GIRDER"\ny = 1.48')
    options = (hull, "--thickness", 10, "--job", tmp_path / "job.toml")
    run = plates(*options, "--out", tmp_path / "out")
    assert (run.stderr, run.json["plates"][0]["id"]) == ("", "A01-C")
    assert np.abs(midship_girths(tmp_path / "out", lambda seam: seam[:, 1]) - 1.48).min() > 0.09
    layout = save_3dm(tmp_path / "layout.3dm", Seams=[np.array([(0, 1.45, 0), (20, 1.45, 0.0)])])
    run = plates(*options, "--layout", layout)
    (record,) = run.json["hulls"]
    assert {"seam-near-structure", "layout-welds-added"} <= set(warning_codes(record))
    assert "90 mm of GIRDER" in warning(record, "seam-near-structure")
    assert all(words in run.stderr for words in record["warnings"])


def test_a_layout_in_the_wrong_units_is_refused(plates, wigley, first, tmp_path):
    model = rhino3dm.File3dm.Read(str(first / "layout.3dm"))
    model.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Millimeters
    model.Write(str(tmp_path / "small.3dm"), 7)
    run = plates(wigley, "--layout", tmp_path / "small.3dm")
    assert run.code == 2 and "units" in run.stderr


def test_a_small_chamfer_is_no_plate(plates, tmp_path):
    hull = save_obj(tmp_path / "hull.obj", prism([(0, 0), (2.496, 0), (2.5, 0.004), (2.5, 2)], 10))
    run = plates(hull, "--thickness", 8)
    assert sorted(plate["width"] for plate in run.json["plates"]) == pytest.approx([2, 2, 2.5, 2.5], abs=1e-3)
    assert run.json["hulls"][0]["fit_up"]["gap"] < 1e-3


def test_a_wall_across_the_ship_is_plated_and_drawn(plates, tmp_path):
    low = prism([(0, 0), (3, 0), (3, 2)], 20, 4)
    high = prism([(3, 2), (3, 4)], 5)
    wall = Mesh(np.array([(5, 0, 2), (5, 3, 2), (5, 3, 4), (5, 0, 4)], float), np.array([(0, 1, 2), (0, 2, 3)]))
    run = plates(save_obj(tmp_path / "hull.obj", join_meshes([low, high, wall])), "--out", tmp_path / "out")
    assert (run.code, run.json["failures"]) == (0, [])
    assert sum(plate["area"] for plate in run.json["plates"]) == pytest.approx(2 * (100 + 10 + 6))
    texts = {text.dxf.text for text in ezdxf.readfile(tmp_path / "out/expansion.dxf").modelspace().query("TEXT")}
    assert all(any(plate["id"][:-2] in text for text in texts) for plate in run.json["plates"])


def test_an_asymmetric_hull_is_plated_on_both_sides(plates, tmp_path):
    port, starboard = prism([(0, 0), (2.5, 0), (2.5, 2)], 10), prism([(0, 0), (2.5, 0), (2.5, 1), (2, 2)], 10)
    hull = save_obj(tmp_path / "hull.obj", join_meshes([port, starboard.mirrored()]))
    run = plates(hull, "--out", tmp_path / "out")
    areas = {
        side: [plate["area"] for plate in run.json["plates"] if plate["side"] == side] for side in ("port", "starboard")
    }
    assert sorted(areas["port"]) == pytest.approx([20, 25])
    assert sorted(areas["starboard"]) == pytest.approx([10, 10 * np.hypot(1, 0.5), 25])
    again = plates(hull, "--layout", tmp_path / "out")
    assert [plate["id"] for plate in again.json["plates"]] == [plate["id"] for plate in run.json["plates"]]


def test_a_rudder_is_set_aside_and_named(plates, tmp_path):
    x, y = [0, 1, 2.5, 20], [-3, -0.1, 0.1, 3]
    cells = [(i, j) for i in range(3) for j in range(3)]
    bottom = [box_mesh((x[i], y[j], 0), (x[i + 1], y[j + 1], 4), ("-x", "+x", "-y", "+y", "+z")) for i, j in cells]
    del bottom[cells.index((1, 1))]
    walls = box_mesh((0, -3, 0), (20, 3, 4), ("-z", "+z"))
    rudder = box_mesh((1, -0.1, -2), (2.5, 0.1, 0), ("+z",))
    run = plates(
        save_obj(tmp_path / "hull.obj", join_meshes([*bottom, walls, rudder])),
        "--keel-strake",
        "--out",
        tmp_path / "out",
    )
    (part,) = run.json["appendages"]
    assert (part["kind"], part["area"]) == ("rudder", pytest.approx(2 * 2 * 1.7 + 0.3))
    assert (tmp_path / "out/castings" / f"{part['id']}.obj").exists()
    shell = sum(part["area"] for part in run.json["plates"] + run.json["castings"])
    assert shell == pytest.approx(120 - 0.3 + 160 + 48)


def test_single_plates_have_no_ship_and_no_twin(plates, tmp_path):
    file = save_3dm(tmp_path / "cone.3dm", Plates=[models.bilge(0, 4, (1, 1.5))])
    run = plates(file, "--single", "--out", tmp_path / "out")
    (plate,) = run.json["plates"]
    assert plate["area"] == pytest.approx(np.pi / 2 * 1.25 * np.hypot(4, 0.5), rel=1e-3)
    assert [file.name for file in (tmp_path / "out/cut").iterdir()] == ["X01.dxf"]
