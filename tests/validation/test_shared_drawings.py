"""Drawings that were made outside the project."""

import json

import ezdxf
import numpy as np
import pytest
import shapely

import loftsman
from measures import read_obj, read_outline, sharpest_crease, stretches
from shapes import round_bilge


def true_coaster(x):
    """The family of lines and arcs on which the drawn sections lie, as the first test confirms."""
    run, entrance = (max(22 - x, 0) / 22) ** 2, (max(x - 38, 0) / 22) ** 2
    keel, bottom = 2.4 * run + 0.6 * entrance, 3.8 - 2.85 * run - 3.61 * entrance
    radius, slope = 1.2 + 0.24 * run - 0.48 * entrance, 90 - 8 * run - 22 * entrance
    places = np.concatenate([[0], np.linspace(1, 2, 200), [3]])
    return shapely.linestrings(round_bilge(places, keel, bottom, radius, slope, 6 + 0.4 * run + entrance))


def test_the_formula_passes_through_the_drawn_sections(shared_drawings):
    for line in ezdxf.readfile(shared_drawings / "coaster/sections_in_space.dxf").modelspace().query("POLYLINE"):
        points = np.abs([point.xyz for point in line.points()])
        assert shapely.distance(true_coaster(points[0, 0]), shapely.points(points[:, 1:])).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("name", ["clean.dxf", "sections_in_space.dxf"])
def test_coaster(plates, measured, shared_drawings, tmp_path, name):
    expected = json.loads((shared_drawings / "coaster/expected.json").read_text())
    run = plates(shared_drawings / "coaster" / name, *expected["options"][name].split(), "--out", tmp_path)
    assert (run.code, run.stderr) == (0, "")
    area = sum(plate["area"] for plate in run.json["plates"])
    assert measured("Coaster's area, % off", 100 * abs(area / expected["shell_area"] - 1)) < 0.3
    for plate in run.json["plates"]:
        formed, flat, triangles = read_obj(tmp_path / f"mesh/{plate['id']}.obj")
        assert (np.ptp(read_outline(tmp_path / f"cut/{plate['id']}.dxf"), axis=0) <= [12, 3]).all()
        assert np.abs(stretches(formed, flat, triangles) - 1).max() == pytest.approx(plate["peak_strain"], abs=1e-6)
        assert sharpest_crease(formed, triangles) < 2
        for x in np.unique(formed[:, 0])[::3]:
            row = np.abs(formed[formed[:, 0] == x, 1:])
            gap = shapely.distance(true_coaster(x), shapely.points(row)).max()
            assert measured("Coaster from its true surface, mm", 1e3 * gap) < 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("loose_pieces", None),
        ("splines", None),
        ("mirrored_block", None),
        ("german_binary", None),
        ("inches_r12", "in"),
    ],
)
def test_the_coaster_saved_in_other_ways(shared_drawings, name, units):
    hull = loftsman.read_hull(shared_drawings / f"coaster/{name}.dxf", frame_spacing=2.0, units=units)
    assert len(hull.seams) == 3
    for x in range(1, 60, 2):
        assert shapely.distance(true_coaster(x), shapely.points(hull.section(x).points)).max() < 0.005


@pytest.mark.slow
def test_meeuw(plates, shared_drawings, tmp_path):
    run = plates(shared_drawings / "meeuw.dxf", "--units", "m", "--out", tmp_path)
    assert run.code == 0
    (hull,) = run.json["hulls"]
    assert [frame["x"] for frame in hull["frames"]] == list(range(11))
    assert sum(plate["area"] for plate in run.json["plates"]) == pytest.approx(hull["area"], rel=0.003)
    assert "too far apart" in run.stderr
    for plate in run.json["plates"]:
        formed, _, triangles = read_obj(tmp_path / f"mesh/{plate['id']}.obj")
        assert sharpest_crease(formed, triangles) < 2


@pytest.mark.parametrize(
    ("name", "options", "remedy"),
    [
        ("meeuw.dxf", [], "--units"),
        ("coaster/clean.dxf", [], "--frame-spacing"),
        ("rc_tunnel_bodyplan.dxf", [], "FRAMES"),
    ],
)
def test_what_a_drawing_does_not_say_is_asked_for(plates, shared_drawings, name, options, remedy):
    run = plates(shared_drawings / name, *options)
    assert run.code == 2
    assert remedy in run.stderr
