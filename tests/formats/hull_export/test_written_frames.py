"""Tables of offsets and body plans, written and read back."""

import csv
import re

import ezdxf
import numpy as np
import openpyxl
import pytest

import loftsman
from loftsman.formats.hull_export.body_plan_writing import write_body_plan
from loftsman.formats.hull_export.offsets_writing import write_offsets
from loftsman.formats.thinning import thin_section
from messages import note
from models import bilge, port, save_3dm
from offset_tables import volume, volume_and_centre
from shapes import SHIPS

WRITERS = {"csv": write_offsets, "xlsx": write_offsets, "dxf": write_body_plan}


def wedge(names=("", "", ""), keel=0.0):
    """From x = −3 to 7, with a flat bottom 2 m wide aft and 6 m forward, and sides 2 m high."""
    sections = [
        loftsman.Section(x, np.array([[0, keel], [y, keel], [y, keel + 2]]), name)
        for x, y, name in zip((-3, 2, 7), (1, 2, 3), names)
    ]
    return loftsman.Hull.from_sections(sections)


@pytest.mark.parametrize("spacing", [None, pytest.param(2.0, marks=pytest.mark.slow)])
@pytest.mark.parametrize("suffix", WRITERS)
def test_a_hull_returns_to_its_place(tmp_path, suffix, spacing):
    WRITERS[suffix](wedge(), tmp_path / f"hull.{suffix}", spacing)
    hull = loftsman.read_hull(tmp_path / f"hull.{suffix}", frame_spacing=spacing)
    assert [frame.x for frame in hull.frames] == pytest.approx([-3, -2, 0, 2, 4, 6, 7] if spacing else [-3, 2, 7])
    size, centre = volume_and_centre(hull)
    assert (size, *centre) == pytest.approx((80, -3 + 10 * 14 / 24, 0, 1), abs=1e-4)


@pytest.mark.parametrize(("suffix", "keel"), [("csv", -1.5), ("dxf", 0)])
def test_a_table_keeps_its_heights_and_a_body_plan_stands_on_its_baseline(tmp_path, suffix, keel):
    notes = WRITERS[suffix](wedge(keel=-1.5), tmp_path / f"hull.{suffix}")
    hull = loftsman.read_hull(tmp_path / f"hull.{suffix}")
    assert (hull.baseline, hull.section(0).points[0, 1]) == pytest.approx((keel, keel), abs=1e-6)
    assert "z = -1.5 m" in note(notes, {"csv": "offsets-written", "dxf": "body-plan-written"}[suffix])


def test_names_that_are_not_numbers_are_not_written(tmp_path):
    hull = wedge(["=1+1", "%%c", "\n0\nEOF"])
    for suffix, write in WRITERS.items():
        write(hull, tmp_path / f"hull.{suffix}")
    rows = list(csv.reader((tmp_path / "hull.csv").read_text().splitlines()))[3:]
    cells = openpyxl.load_workbook(tmp_path / "hull.xlsx")["Offsets"]["A"][3:]
    texts = ezdxf.readfile(tmp_path / "hull.dxf").modelspace().query("TEXT")
    assert {row[0] for row in rows} == {c.value for c in cells} == {t.dxf.text for t in texts} == {"0", "1", "2"}


def test_a_cut_through_an_untidy_mesh_is_written_as_one_curve():
    overlapped = [[0, 0], [2, 0], [1.9, 0], [4, 0], [4, 3], [3, 0], [3.01, 0]]
    frame = thin_section(loftsman.Section(0, np.array(overlapped), knuckles=(1, 2, 3, 4, 5)), "0", 1e-4)
    assert (frame.points.tolist(), frame.knuckles) == ([[0, 0], [4, 0], [4, 3]], (1,))


def test_a_spacing_that_gives_too_many_frames_is_refused(tmp_path):
    with pytest.raises(loftsman.InputError, match="do not suit"):
        write_offsets(wedge(), tmp_path / "hull.csv", 0.005)


@pytest.mark.slow
def test_a_body_plan_has_its_aft_body_on_the_left_and_keeps_its_seams(tmp_path):
    ship = SHIPS["cargo"]
    write_body_plan(ship.hull(seams=[1.5, 2.4]), tmp_path / "plan.dxf")
    frames = ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query('*[layer=="FRAMES"]')
    assert [np.sign(frame[-1][0]) for frame in frames] == [-1] * 20 + [1] * 21
    hull = loftsman.read_hull(tmp_path / "plan.dxf")
    drawn = np.vstack([ship.seam(1.5), ship.seam(2.4)])
    gaps = np.linalg.norm(np.vstack(hull.seams)[:, None] - drawn, axis=-1)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-5


def test_a_body_plan_leaves_out_the_lines_that_only_a_model_can_have(tmp_path):
    def round_the_bilge(keel, deck):
        turn = np.linspace(0, np.pi / 2, 60)
        return np.column_stack([np.linspace(keel, deck, 60), 2 * np.sin(turn), 2 - 2 * np.cos(turn)])

    lines = {"Butts": [round_the_bilge(3, 3), round_the_bilge(6, 7)], "Seams": [round_the_bilge(8, 8)]}
    source = loftsman.read_hull(save_3dm(tmp_path / "a.3dm", Hull=[bilge()], **lines))
    left_out = note(write_body_plan(source, tmp_path / "plan.dxf", 1.0), "oblique-welds-unwritten")
    assert re.search(r"Seams .* 8 m\.\nButts .* 6\.5 m", left_out)
    plates = port(loftsman.strake(loftsman.read_hull(tmp_path / "plan.dxf"), (12, 4)))
    assert [np.ptp(plate.points[..., 0]) for plate in plates] == pytest.approx([3, 7], abs=2e-3)


def test_seams_rejoin_amidships_and_bound_the_same_plates(tmp_path):
    sections = [loftsman.Section(x, np.array([[0, 0], [2, 0], [2, 2.0]])) for x in range(0, 11, 2)]
    seam = np.array([(x, 2, 0.5 + 0.1 * x) for x in range(0, 11, 2)])
    write_body_plan(loftsman.Hull.from_sections(sections, seams=[seam]), tmp_path / "plan.dxf")
    plates = port(loftsman.strake(loftsman.read_hull(tmp_path / "plan.dxf")))
    assert [plate.mesh().area for plate in plates] == pytest.approx([20, 10, 10], rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "dxf"])
@pytest.mark.parametrize("name", ["chine boat", "swim-ended barge", "bulb", "demihull"])
def test_ships_return_with_their_volume_and_shell(tmp_path, name, suffix):
    ship = SHIPS[name]
    WRITERS[suffix](ship.hull(), tmp_path / f"hull.{suffix}")
    hull = loftsman.read_hull(tmp_path / f"hull.{suffix}")
    places = np.linspace(ship.x[0], ship.x[-1], 801)
    areas = np.array([(points[1:, 0] + points[:-1, 0]) @ np.diff(points[:, 1]) for points in map(ship.fine, places)])
    assert (volume(hull), hull.area) == pytest.approx(
        ((areas[1:] + areas[:-1]) @ np.diff(places) / 2, ship.area()), rel=1e-3
    )
