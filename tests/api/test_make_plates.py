"""A plates job from Python, and the functions for one plate."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from compas.datastructures import Mesh

import loftsman
from messages import note, note_codes, warning, warning_codes
from models import bilge, obj_text, save_3dm

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "coaster"
STEEL = 7850
RADIUS, LENGTH = 1.5, 6


def wall(length=4, breadths=None):
    """Two upright sides that are 1.5 m high, at y = ±2 unless each metre's half-breadth is given."""
    stations = enumerate(breadths) if breadths else [(0, 2), (length, 2)]
    return loftsman.Hull.from_sections(loftsman.Section(x, [(y, 0), (y, 1.5)]) for x, y in stations)


@pytest.fixture(scope="module")
def trough():
    """Half of a cylinder in 10 mm plate, with a butt at x = 2 and its keel at z = 0."""
    angles = np.linspace(0, np.pi / 2, 25)
    section = RADIUS * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    hull = loftsman.Hull.from_sections(loftsman.Section(x, section) for x in (0, LENGTH))
    return loftsman.make_plates(hull, {"thickness": 10, "grade": "ah36", "butts": [2]})


def test_half_a_cylinder_has_the_mass_and_centre_of_its_neutral_surface(trough):
    neutral = RADIUS + 0.005
    total = trough.materials.total
    assert total.mass == pytest.approx(np.pi * neutral * LENGTH * 0.01 * STEEL, rel=2e-4)
    assert total.centre == pytest.approx([LENGTH / 2, 0, RADIUS - 2 * neutral / np.pi], abs=5e-4)
    assert [plate.id for plate in trough.plates] == ["A01-P", "A01-S", "A02-P", "A02-S"]
    assert trough.plates[1].mass == pytest.approx(total.mass / 6, rel=1e-4)
    assert trough.plates[1].centre[:2] == pytest.approx([1, -2 * neutral / np.pi], abs=5e-4)
    assert list(trough.materials.lines) == [(0.01, "AH36")]
    assert (trough.complete, trough.nest, total.sheets) == (True, None, None)


def test_its_welds_are_its_keel_and_its_butt(trough):
    assert trough.materials.total.weld_length == pytest.approx(LENGTH + np.pi * RADIUS, abs=1e-3)
    assert trough.plates[0].weld_length == pytest.approx((2 + np.pi * RADIUS / 2) / 2, abs=1e-3)
    assert (len(trough.fit_up.joints), trough.fit_up.faults) == (3, ())
    assert [jig.name for jig in trough.jigs] == ["A01", "A02"]


def test_its_compas_meshes_are_the_moulded_cylinder(trough):
    meshes = trough.to_compas()
    assert [mesh.name for mesh in meshes] == [plate.id for plate in trough.plates]
    assert sum(mesh.area() for mesh in meshes) == pytest.approx(np.pi * RADIUS * LENGTH, rel=2e-4)
    _, y, z = np.array(meshes[1].vertices_attributes("xyz")).T
    assert np.hypot(y, z - RADIUS) == pytest.approx(RADIUS, abs=2e-4)
    assert y.max() < 1e-9


def test_an_opening_green_and_a_nest_are_weighed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job = {
        "schema": 1,
        "Thickness": 10,
        "stock": (10, 2),
        "nest": True,
        "edges": {"edge": "fore", "green": 50},
        "openings": [{"name": "Door", "side": "starboard", "x": 1, "z": 0.75, "size": [500, 400]}],
        "marks": [{"name": "Far above", "z": 50}],
        "jigs": [{"name": "Nowhere", "x": [20, 30]}],
    }
    shell = loftsman.make_plates(wall(), job, name="Block 7")
    port, starboard = shell.plates
    per_area = 0.01 * STEEL
    assert (port.mass, starboard.mass) == pytest.approx([6 * per_area, 5.8 * per_area])
    assert starboard.centre[0] == pytest.approx((6 * 2 - 0.2 * 1) / 5.8)
    assert (port.holes, starboard.holes, port.edges["fore"].green) == ((), ("Door",), 0.05)
    assert shell.materials.total.scrap_mass == pytest.approx((20 - 2 * 4.05 * 1.5 + 0.2) * per_area, rel=1e-4)
    assert port.sheet == starboard.sheet == shell.nest.sheets[0].name
    assert "Block 7" in [label.text for label in port.part.labels]
    assert warning_codes(shell) == ["table-on-no-plate", "no-pin-jig"]
    assert "Nowhere" in warning(shell, "no-pin-jig")
    assert not list(tmp_path.iterdir())


def test_a_plate_that_fails_leaves_the_rest(monkeypatch):
    monkeypatch.setattr("loftsman.plates.yard.fabrication.rims", lambda flat: 1 / 0 if flat.plate.name == "A01" else [])
    shell = loftsman.make_plates(wall(), {"butts": [2]})
    assert [plate.id for plate in shell.plates] == ["A02-P", "A02-S"]
    assert ([failure.plate for failure in shell.failures], shell.complete) == (["A01"], False)
    assert str(shell.failures[0]).startswith("plate A01: ")


def test_single_plates_are_read_from_a_file_and_one_too_large_is_warned_of(tmp_path):
    corners = [(0, 0, 0), (3000, 0, 0), (3000, 1000, 0), (0, 1000, 0)]
    (tmp_path / "plate.obj").write_text(obj_text(np.array(corners), [(0, 1, 2), (0, 2, 3)]))
    job = {"single": True, "units": "mm", "thickness": 8, "stock": "2x2"}
    shell = loftsman.make_plates(tmp_path / "plate.obj", job)
    (plate,) = shell.plates
    assert (shell.hull, shell.name, shell.complete) == (None, "plate", False)
    assert (shell.area, plate.mass) == pytest.approx([3, 3 * 0.008 * STEEL])
    assert warning_codes(plate) == ["too-large-for-stock"]


def test_a_compas_mesh_is_a_hull():
    corners = [(x, y, z) for x in (0, 8) for y, z in ((-1, 1), (-1, 0), (1, 0), (1, 1))]
    mesh = Mesh.from_vertices_and_faces(corners, [(k, k + 1, k + 5, k + 4) for k in range(3)])
    assert loftsman.make_plates(mesh, {"thickness": 5}).materials.total.mass == pytest.approx(8 * 4 * 0.005 * STEEL)
    with pytest.raises(loftsman.InputError, match="`units` is for reading"):
        loftsman.make_plates(mesh, {"units": "mm"})


def test_a_job_file_serves_a_hull_that_is_already_read(tmp_path):
    (tmp_path / "job.toml").write_text('thickness = 12\nunits = "mm"')
    shell = loftsman.make_plates(wall(), str(tmp_path / "job.toml"))
    assert shell.materials.total.mass == pytest.approx(12 * 0.012 * STEEL)
    assert "`units`" in note(shell, "option-not-used")


@pytest.mark.slow
def test_a_retrofit_makes_only_the_plates_that_differ():
    bulged = wall(breadths=[2] * 17 + [2.01, 2.08, 2.27, 2.64])
    shell = loftsman.make_plates(wall(20), {"thickness": 10}, bulbed=bulged)
    (butt,) = shell.change.butts
    assert 12 < butt < 17
    assert min(plate.flat.plate.points[..., 0].min() for plate in shell.plates) == pytest.approx(butt, abs=1e-3)
    assert "only-changed-plates" in note_codes(shell)


@pytest.mark.slow
def test_a_layout_that_the_command_wrote_is_kept(plates, tmp_path):
    hull = save_3dm(tmp_path / "block.3dm", Hull=[bilge()])
    earlier = plates(hull, "--stock", "4x2", "--out", tmp_path / "out").json["plates"]
    shell = loftsman.make_plates(hull, layout=tmp_path / "out")
    assert [plate.id for plate in shell.plates] == [plate["id"] for plate in earlier]
    assert shell.given_layout.welds
    assert "given-layout-used" in note_codes(shell)


def test_progress_runs_to_its_end_on_an_executor_and_can_cancel():
    shares = []
    with ThreadPoolExecutor(2) as pool:
        loftsman.make_plates(
            wall(), {"nest": True}, executor=pool, progress=lambda done, total: shares.append(done / total)
        )
    assert shares == sorted(shares)
    assert (len(set(shares)) > 2, shares[-1]) == (True, 1)

    def cancel(done, total):
        raise loftsman.Cancelled

    with pytest.raises(loftsman.Cancelled):
        loftsman.make_plates(wall(), progress=cancel)


@pytest.mark.parametrize(
    ("job", "options", "words"),
    [
        ({"thicknes": 10}, {}, "`thicknes` is not a setting. Did you mean `thickness`"),
        ({"thickness": 0.01}, {}, "`thickness` cannot be 0.01. Give it in millimetres"),
        ({"edges": [{"edge": "top", "green": 20}]}, {}, "`edges[1].edge` cannot be 'top'"),
        ({"regions": [{"plates": "Q07", "grade": "D"}]}, {}, "`regions[1]` names 'Q07'"),
        ({"schema": 2}, {}, "`schema` is 2"),
        ({"hulls": {"a": {}}}, {}, "`hulls` is for a job file"),
        ({"single": True}, {}, "`single` is for the surfaces and solids in a file"),
        ({"single": True}, {"layout": "out"}, "--single takes no hull"),
        ({"bow": "-x"}, {}, "has not been turned"),
        ("missing.toml", {}, "missing.toml"),
        (12, {}, "`job` cannot be 12"),
        (None, {"layout": "missing.3dm"}, "missing.3dm: there is no such layout"),
        (None, {"layout": 3}, "`layout` cannot be"),
        (None, {"name": 3}, "`name` cannot be 3"),
        (None, {"layuot": "out"}, "Did you mean `layout`"),
    ],
)
def test_a_bad_job_is_refused_by_name(job, options, words):
    with pytest.raises(loftsman.InputError) as refusal:
        loftsman.make_plates(wall(), job, **options)
    assert words in str(refusal.value)


def test_each_step_for_one_plate_says_what_to_call_first():
    plate = loftsman.strake(wall())[0]
    flat = loftsman.develop(plate)
    for step in (loftsman.plan_forming, loftsman.prepare):
        with pytest.raises(loftsman.InputError, match=r"not Plate\. Call develop"):
            step(plate)
    for parts, words in [
        ([plate], "Call develop and then prepare"),
        ([flat], "not FlatPlate. Call prepare"),
        (loftsman.prepare(flat), "as a list"),
    ]:
        with pytest.raises(loftsman.InputError, match=words):
            loftsman.nest(parts)


SCRIPT = """
import json, sys
import loftsman

shell = loftsman.make_plates(sys.argv[1], sys.argv[2])
figures = ("area", "mass", "cut_mass", "cut_length", "weld_length")
def codes(messages): return [message.code for message in messages]
def sums(totals):
    return [getattr(totals, key) for key in (*figures, "plates", "sheets", "stock_mass", "scrap_mass", "utilisation")]
print(json.dumps({
    "plates": [[plate.id, plate.grade, plate.thickness, plate.sheet, codes(plate.warnings)] for plate in shell.plates],
    "figures": [[*(getattr(plate, key) for key in figures), *plate.centre] for plate in shell.plates],
    "totals": [sums(totals) for totals in (shell.materials.total, *shell.materials.lines.values())],
    "centre": list(shell.materials.total.centre),
    "sheets": {sheet.name: [placed.id for placed in sheet.placements] for sheet in shell.nest.sheets},
    "joints": len(shell.fit_up.joints),
    "set_aside": [part.id for part in shell.castings + shell.appendages],
    "pins": sum(len(jig.pins) for jig in shell.jigs),
    "codes": [codes(shell.notes), codes(shell.warnings)],
    "failures": len(shell.failures),
    "imported_the_plugin": "loftsman_plugin" in sys.modules,
}))
"""


@pytest.mark.slow
def test_a_script_gets_the_sample_as_the_command_has_it(plates, tmp_path):
    # The last two tables are there to be warned of.
    job = tmp_path / "job.toml"
    more = '[[marks]]\nname = "Far above"\nz = 50\n[[regions]]\nx = [0, 3]\ngrade = "D"\n'
    job.write_text(f"nest = true\n{(SAMPLE / 'job.toml').read_text()}\n{more}")
    drawing = SAMPLE / "body_plan.dxf"
    script = subprocess.run([sys.executable, "-c", SCRIPT, drawing, job], capture_output=True, check=True)
    found = json.loads(script.stdout)
    result = plates(drawing, "--job", job, "--out", tmp_path / "out").json
    (hull,) = result["hulls"]

    assert not found["imported_the_plugin"]
    assert found["plates"] == [
        [plate["id"], plate["grade"], plate["thickness"], plate["sheet"], plate["warning_codes"]]
        for plate in result["plates"]
    ]
    assert any("spans-grade-regions" in plate["warning_codes"] for plate in result["plates"])
    assert found["codes"] == [hull["note_codes"], hull["warning_codes"]]
    assert "table-on-no-plate" in hull["warning_codes"]

    # The JSON has masses to the gram, and its totals are the sums of those.
    figures = ("area", "mass", "cut_mass", "cut_length", "weld_length")
    printed = [[*(plate[key] for key in figures), *plate["centre"]] for plate in result["plates"]]
    assert np.array(found["figures"]) == pytest.approx(np.array(printed), abs=5.1e-4)
    keys = (*figures, "plates", "sheets", "stock_mass", "scrap_mass", "utilisation")
    bill = hull["materials"]
    totals = [[line[key] for key in keys] for line in (bill["total"], *bill["lines"])]
    assert np.array(found["totals"]) == pytest.approx(np.array(totals), rel=1e-5)
    assert found["centre"] == pytest.approx(bill["total"]["centre"], abs=1e-5)

    sheets = {sheet["name"]: [placed["id"] for placed in sheet["plates"]] for sheet in hull["nest"]["sheets"]}
    assert found["sheets"] == sheets
    assert found["joints"] == hull["fit_up"]["joints"]
    assert found["set_aside"] == [part["id"] for part in result["castings"] + result["appendages"]]
    assert found["pins"] == len((tmp_path / "out" / "jigs.csv").read_text().splitlines()) - 1
    assert found["failures"] == len(result["failures"])
