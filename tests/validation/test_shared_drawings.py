"""Drawings that were made outside the project."""

import json

import ezdxf
import numpy as np
import pytest
import shapely

import loftsman
from measures import outline_gap, read_obj, read_outline, sharpest_crease, stretches
from messages import warning_codes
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


WITH_SEAMS = ["loose_pieces", "splines", "mirrored_block", "german_binary", "inches_r12"]


def read_coaster(folder, name):
    """With only the options that are listed for it."""
    expected = json.loads((folder / "coaster/expected.json").read_text())
    words = expected["options"][f"{name}.dxf"].split()
    options = {key[2:].replace("-", "_"): value for key, value in zip(words[::2], words[1::2])}
    return loftsman.read_hull(folder / f"coaster/{name}.dxf", **options), expected


@pytest.mark.slow
@pytest.mark.parametrize("name", ["clean", "sections_in_space", "whole_sheet", *WITH_SEAMS])
def test_the_coaster_saved_in_every_way(shared_drawings, measured, name):
    hull, expected = read_coaster(shared_drawings, name)
    assert not hull.warnings
    for x in range(1, 60, 2):
        assert shapely.distance(true_coaster(x), shapely.points(hull.section(x).points)).max() < 0.005
    x = np.arange(0.125, 60, 0.25)
    sections = [hull.section(at).points for at in x]
    areas = np.array([(p[1:, 0] + p[:-1, 0]) @ np.diff(np.minimum(p[:, 1], expected["waterline"])) for p in sections])
    assert measured("Coaster's volume, % off", 100 * abs(0.25 * areas.sum() / expected["volume"] - 1)) < 0.2
    assert areas @ x / areas.sum() == pytest.approx(expected["lcb"], abs=0.01)


def outlines(hull):
    """Of a plate in every strake and at every part of the length."""
    return {plate.name: loftsman.develop(plate).outline for plate in loftsman.strake(hull)[::2][::3]}


@pytest.fixture(scope="module")
def clean_outlines(shared_drawings):
    return outlines(read_coaster(shared_drawings, "clean")[0])


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_SEAMS)
def test_the_coasters_plates_do_not_depend_on_how_it_was_saved(shared_drawings, clean_outlines, measured, name):
    found = outlines(read_coaster(shared_drawings, name)[0])
    assert list(found) == list(clean_outlines)
    # The splines lie a little off the arcs, and that moves the planned seams as well as the surface.
    gap = max(outline_gap(found[plate], clean_outlines[plate]) for plate in found)
    assert measured("Coaster's plates between drawings, mm", 1e3 * gap) < (3 if name == "splines" else 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "x"),
    [
        ("frame_spacing = 0.1", 0.1 * np.arange(7)),
        ("positions = [0, 0.12, 0.24, 0.36, 0.48, 0.56, 0.6]", [0, 0.12, 0.24, 0.36, 0.48, 0.56, 0.6]),
    ],
)
def test_rc_tunnel(plates, shared_drawings, tmp_path, job, x):
    (tmp_path / "job.toml").write_text(job)
    run = plates(shared_drawings / "rc_tunnel_bodyplan.dxf", "--job", tmp_path / "job.toml")
    assert run.code == 0
    assert [frame["x"] for frame in run.json["hulls"][0]["frames"]] == pytest.approx(x)


@pytest.mark.slow
def test_meeuw(plates, shared_drawings, tmp_path):
    run = plates(shared_drawings / "meeuw.dxf", "--units", "m", "--out", tmp_path)
    assert run.code == 0
    (hull,) = run.json["hulls"]
    assert [frame["x"] for frame in hull["frames"]] == list(range(11))
    assert sum(plate["area"] for plate in run.json["plates"]) == pytest.approx(hull["area"], rel=0.003)
    assert [part["kind"] for part in run.json["appendages"]] == ["bar"]
    assert any("plate-shape-uncertain" in warning_codes(plate) for plate in run.json["plates"])
    assert "too far apart" in run.stderr
    for plate in run.json["plates"]:
        formed, _, triangles = read_obj(tmp_path / f"mesh/{plate['id']}.obj")
        assert sharpest_crease(formed, triangles) < (5 if "plate-mesh-coarse" in warning_codes(plate) else 2)


@pytest.mark.parametrize(
    ("name", "options", "remedy"),
    [
        ("meeuw.dxf", [], "--units"),
        ("coaster/clean.dxf", [], "--frame-spacing"),
        ("rc_tunnel_bodyplan.dxf", [], "--frame-spacing"),
    ],
)
def test_what_a_drawing_does_not_say_is_asked_for(plates, shared_drawings, name, options, remedy):
    run = plates(shared_drawings / name, *options)
    assert run.code == 2
    assert remedy in run.stderr
