"""Files that users stored with a release. They are never rewritten; a new format gets a new folder."""

import gzip
import json
import shutil
from pathlib import Path

import compas
import numpy as np
import pytest

import loftsman
from layouts import changes
from loftsman.cases.job_file import jobs_for
from loftsman_plugin.pipeline.output_folder import OutputFolder
from loftsman_plugin.pipeline.study.inputs import Inputs
from loftsman_plugin.pipeline.study.steps import Steps
from loftsman_plugin.pipeline.study.study_file import read_study
from messages import note_codes, warning, warning_codes
from models import area, bilge, port, save_3dm, volume

FORMAT_1 = Path(__file__).parent / "stored" / "1"


def text_of(name):
    return gzip.decompress((FORMAT_1 / name).read_bytes()).decode()


def opened(name):
    return compas.json_loads(text_of(name))


def test_a_hull_and_its_plates():
    """Half a metre of a 30° bilge with a radius of 1 m, in 12 mm plate."""
    hull, plate, flat = opened("objects.json.gz")
    assert [frame.name for frame in hull.frames] == ["0", "1", "2"]
    for each in (flat, *(loftsman.develop(formed, thickness=0.012) for formed in (plate, loftsman.strake(hull)[0]))):
        assert sorted(each.size) == pytest.approx([0.5, 1.006 * np.pi / 6], abs=1e-4)


def test_a_hull_from_a_surface_and_its_plate():
    """4 m of a quarter cylinder of radius 2 m, with a seam 1 m round from the keel and frames 1.5 m apart."""
    hull, plate = opened("surface.json.gz")
    assert [(frame.name, frame.x) for frame in hull.frames] == [("0", 0), ("1", 1.5), ("2", 3)]
    assert (plate.id, plate.frame_names, plate.frame_x) == ("A01-P", ("0", "1", "2"), (0, 1.5, 3))
    assert (hull.area, volume(hull)) == pytest.approx((8 * np.pi, 8 * np.pi), rel=1e-3)
    assert np.hypot(*(hull.section(1).points - (0, 2)).T) == pytest.approx(2, abs=1e-9)
    for each, girth in zip((plate, *port(loftsman.strake(hull))), (1, 1, np.pi - 1)):
        assert loftsman.develop(each).size == pytest.approx((4, girth), abs=3e-4)


def test_a_hull_from_a_mesh_its_plate_and_its_hydrostatics():
    """A box of 12 × 6 × 2 m and the port half of its bottom, at a draught of 1.5 m and under water."""
    hull, plate, afloat, sunk = opened("mesh.json.gz")
    assert (hull.area, volume(hull), area(loftsman.strake(hull))) == pytest.approx((144, 144, 144))
    assert loftsman.develop(plate).size == pytest.approx((12, 3))
    for state in (afloat, loftsman.float_upright(hull, draft=1.5)):
        assert (state.volume, state.displacement, state.wetted_area) == pytest.approx((108, 108 * 1025, 126))
        assert (state.lcb, state.kb, state.bm, state.bml, state.cb) == pytest.approx((6, 0.75, 2, 8, 1))
        assert state.sectional_areas[1:-1] == pytest.approx(9)
        assert (state.stations[0], state.stations[-1], state.warnings) == (0, 12, ())
    assert (sunk.volume, sunk.lcf) == (pytest.approx(144), None)
    assert sunk.warnings


def test_hulls_that_were_moved_still_warn_of_their_axes():
    """A box with y up and its centreline at z = 5 m, and a table whose x grows aft. Neither has a placement."""
    hulls = opened("moved_hulls.json.gz")
    stood_up = loftsman.righting_levers(hulls["stood_up"], displacement=200e3, cog=(10, 0, 1))
    assert warning_codes(stood_up) == ["positions-from-centreline", "positions-in-ship-axes"]
    assert "at 5 m" in warning(stood_up, "positions-from-centreline")
    turned = loftsman.righting_levers(hulls["turned"], displacement=30e3, cog=(-5.5, 0, 0.5))
    assert warning_codes(turned).count("positions-on-turned-hull") == 1
    assert set(note_codes(hulls["turned"])) == {"uncoded"}


@pytest.mark.slow
def test_a_bulb_its_resistance_and_its_checkpoint():
    """A hull of 80 × 12.8 × 5 m at a Froude number of 0.275."""
    parent, bulb, checkpoint = opened("bulb.json.gz")
    (before,), (after,) = bulb.parent, bulb.optimised
    assert (before.speed, bulb.beams[0]) == pytest.approx((0.275 * np.sqrt(9.80665 * 80), 12.8))
    assert bulb.gain == pytest.approx(1 - after.total_resistance / before.total_resistance)
    assert loftsman.float_upright(bulb.hull, waterline=0).volume == pytest.approx(after.volume, rel=1e-3)
    options = {"waterline": 0, "froude": 0.275, "panels": 500, "variables": 6, "starts": 1, "iterations": 2}
    assert "checkpoint-resumed" in note_codes(loftsman.optimise_bulb(parent, resume=checkpoint, **options))


@pytest.mark.parametrize("name", ["surface.json.gz", "mesh.json.gz", "bulb.json.gz"])
def test_nothing_stored_is_lost(name):
    """A field that is renamed would otherwise fall back to its default unnoticed."""

    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(value, new[key]) for key, value in old.items())
        return len(old) == len(new) and all(map(within, old, new)) if isinstance(old, list) else old == new

    assert within(json.loads(text_of(name)), json.loads(compas.json_dumps(opened(name))))


def test_a_job_file_that_says_how_to_read():
    files = [Path(name) for name in ("plan.dxf", "sheet.dxf", "model.3dm")]
    plan, sheet, model = (job.hull_options() for job in jobs_for(files, FORMAT_1 / "reading_job.toml", {}))
    assert (plan.units, plan.up, plan.layer, plan.window) == ("mm", "+z", "Body plan", (65000, 41000, 78000, 51000))
    assert (plan.centreline, plan.baseline, plan.positions) == (71300, 42500, (0, 5.5, (22, 38), 60))
    assert sheet.positions == {"TRANSOM": -1.2, "0": 0, "9.5": 57}
    assert (model.units, model.up, model.layer, model.face_seams) == ("m", "+y", "Hull", True)
    assert (model.frames_layer, model.seams_layer, model.butts_layer) == ("Stations", "Laps, Welds", "Joints")
    assert (model.centreline, model.baseline) == (0, -0.25)


def test_a_job_file():
    (job,) = jobs_for([Path("bow.dxf")], FORMAT_1 / "job.toml", {})
    assert (job.development().thickness, job.hull_options().tolerance) == (0.015, 0.0015)
    assert (job.frame_spacing, job.yield_strain) == ({0: 0.6, 20: 0.7}, 355 / 206000)


def test_an_output_folders_manifest(tmp_path):
    shutil.copy(FORMAT_1 / "loftsman-manifest.json", tmp_path)
    (tmp_path / "cut").mkdir()
    (tmp_path / "cut/A01-P.dxf").write_bytes(b"old")
    with OutputFolder(tmp_path) as folder:
        folder.publish([])
    assert [path.name for path in tmp_path.iterdir()] == ["loftsman-manifest.json"]


def test_a_forming_plan_a_part_and_a_nest():
    """2 × 1 m of a torus with a radius of 3 m across, with 30 mm of green aft."""
    plan, part, nest = opened("yard.json.gz")
    assert plan.roll_lines[1].radii == pytest.approx(3, rel=0.01)
    assert (len(plan.templates), plan.heats[0].kind, part.grade) == (3, "V", "A")
    assert np.ptp(part.outline[:, 0]) == pytest.approx(2.03, abs=0.003)
    assert nest.utilisation == pytest.approx(2.03 / 6, rel=0.005)
    assert loftsman.nest([part], (3, 2)).sheets[0].parts[0].id == nest.sheets[0].parts[0].id


def test_a_job_for_the_yard():
    (job,) = jobs_for([Path("hull.3dm")], FORMAT_1 / "yard_job.toml", {})
    assert (job.regions[0].thickness, job.edges[0].green, job.openings[0].size) == (14, 25, (600, 400))
    assert (job.cutting.cutting().feed, job.nesting().margin, job.dxf_style().layer("cut")) == (0.015, 0.015, "BURN")


def test_a_study(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "samples" / "psv", tmp_path, dirs_exist_ok=True)
    variants = read_study(Path(shutil.copy(FORMAT_1 / "study.toml", tmp_path)))
    words = Steps(variants[-1], Inputs()).task("bulb", {}).words
    assert len(variants) == 4
    assert {"--draft=5.9", "--knots=13", "--max-beam-increase=10%", "--form-factor=1.1"} <= set(words)


@pytest.mark.slow
def test_an_output_folder_serves_as_a_layout(plates, tmp_path):
    shutil.unpack_archive(FORMAT_1 / "plates_folder.zip", tmp_path / "earlier")
    hull = save_3dm(tmp_path / "cone.3dm", Hull=[bilge(0, 10, (2.0, 1.5))])
    run = plates(hull, "--thickness", 10, "--layout", tmp_path / "earlier", "--out", tmp_path / "later")
    assert (run.code, len(run.json["plates"])) == (0, 8)
    assert not changes(tmp_path / "earlier", tmp_path / "later")
