import compas
import numpy as np
import pytest
import shapely
from compas.geometry import Polyline
from hypothesis import given
from hypothesis import strategies as st

import loftsman
from loftsman import Hull, InputError, Section
from messages import note, warning, warning_codes
from shapes import SHIPS, polygon


def worst_between_frames(shape, hull):
    """In the frames' planes, which is never less than along the normal."""
    return max(
        shapely.distance(shape.line(x), shapely.points(hull.section(x).points)).max()
        for x in (shape.x[:-1] + shape.x[1:]) / 2
    )


@pytest.mark.parametrize("noise", [0, pytest.param(0.3e-3, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SHIPS)
@pytest.mark.slow
def test_the_surface_follows_the_true_hull_between_frames(measured, name, noise):
    shape = SHIPS[name]
    hull = shape.hull(noise)
    assert measured("Formula hulls between frames, mm", 1e3 * worst_between_frames(shape, hull)) < 5
    assert hull.area == pytest.approx(shape.area(), rel=0.001)
    assert hull.deviation <= hull.tolerance
    assert not hull.warnings


@pytest.mark.parametrize("name", ["double chine", "barge", "swim-ended barge"])
def test_chines_flats_and_folds_are_kept_exactly(name):
    assert worst_between_frames(SHIPS[name], SHIPS[name].hull()) < 5e-5


def test_a_chine_runs_into_the_stem_without_a_bulge():
    assert worst_between_frames(SHIPS["chine boat"], SHIPS["chine boat"].hull()) < 5e-4


def test_the_parallel_body_does_not_bulge_at_its_ends():
    hull = SHIPS["cargo"].hull()
    assert "x = 18 to 30 m" in note(hull, "parallel-body")
    vertices = hull.mesh().vertices
    assert vertices[:, 1].max() == pytest.approx(4.3, abs=5e-5)
    assert vertices[:, 2].min() == pytest.approx(0, abs=5e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_parallel_body_that_is_drawn_twice_with_scatter_is_one(seed):
    shape = SHIPS["cargo"]
    frames = shape.frames(0.3e-3, seed)
    frames[15:26] = [frames[15]] * 5 + [frames[25]] * 6
    assert "x = 18 to 30 m" in note(Hull.from_sections(map(Section, shape.x, frames)), "parallel-body")


def test_the_deviation_is_the_drawn_points_distance_from_the_surface():
    shape = SHIPS["bulb"]
    hull = shape.hull(noise=0.3e-3)
    for frame, points in zip(hull.frames, shape.frames(0.3e-3)):
        gaps = shapely.distance(shapely.linestrings(hull.section(frame.x).points), shapely.points(points))
        # The first point is moved onto the centreline, which is stated apart.
        assert frame.deviation == pytest.approx(gaps[1:].max(), abs=1e-4)


def test_a_frame_out_of_fair_is_followed_and_its_plates_are_flagged():
    shape = SHIPS["wigley"]
    frames = shape.frames()
    frames[7] = frames[7] * [1.04, 1]
    hull = Hull.from_sections(map(Section, shape.x, frames))
    assert hull.deviation <= hull.tolerance
    flagged = [plate for plate in loftsman.strake(hull) if "plate-shape-uncertain" in warning_codes(plate)]
    assert any(plate.points[0, 0, 0] < shape.x[7] < plate.points[-1, 0, 0] for plate in flagged)


@given(st.randoms(use_true_random=False))
@pytest.mark.slow
def test_order_direction_and_side_of_sections_do_not_matter(random):
    shape = SHIPS["double chine"]
    sections = [
        Section(x, points[:: random.choice([1, -1])] * [random.choice([1, -1]), 1])
        for x, points in zip(shape.x, shape.frames())
    ]
    random.shuffle(sections)
    assert worst_between_frames(shape, Hull.from_sections(sections)) < 5e-5


def test_whole_sections_give_the_same_hull_as_halves():
    shape = SHIPS["cargo"]
    wholes = [np.vstack([points[:0:-1] * [-1, 1], points]) for points in shape.frames()]
    assert worst_between_frames(shape, Hull.from_sections(map(Section, shape.x, wholes))) < 1e-3


@pytest.mark.slow
def test_the_break_of_a_forecastle_does_not_disturb_the_side_below_it():
    shape = SHIPS["cargo"]
    sections = [Section(x, shape.curve(x, np.append(shape.places, [3.25, 3.5][: 2 * (x > 37)]))) for x in shape.x]
    hull = Hull.from_sections(sections)
    for x in np.arange(33.0, 42, 0.3):
        points = hull.section(x).points
        below = shapely.points(points[points[:, 1] < 5])
        assert shapely.distance(shape.line(x), below).max() < 0.001
    (flagged,) = [plate for plate in loftsman.strake(hull)[::2] if plate.warnings]
    assert warning_codes(flagged)[0] == "step-cut-as-slope"
    assert "between x = 36 and 37.2 m" in warning(flagged, "step-cut-as-slope")
    assert flagged.points[..., 2].min() > 5


def test_the_mesh_faces_outwards():
    mesh = SHIPS["double chine"].hull().mesh()
    centres = mesh.vertices[mesh.triangles].mean(axis=1)
    assert (mesh.area_vectors()[:, 2] < 0).all()
    assert (mesh.area_vectors()[:, 1] * centres[:, 1] > 0).all()


@pytest.mark.slow
def test_a_hull_from_a_compas_mesh():
    shape = SHIPS["demihull"]
    mesh = shape.hull().to_compas()
    hull = Hull.from_compas(mesh, stations=19)
    assert hull.area == pytest.approx(mesh.area())
    assert worst_between_frames(shape, hull) < 0.002


def test_hulls_and_plates_come_back_whole_from_compas_json():
    hull = SHIPS["double chine"].hull(seams=[0.5])
    plate = loftsman.strake(hull)[3]
    flat = loftsman.develop(plate)
    same_hull, same_plate, same_flat = compas.json_loads(compas.json_dumps([hull, plate, flat]))
    assert (same_hull.frames, same_hull.notes) == (hull.frames, hull.notes)
    assert loftsman.strake(same_hull)[3].points == pytest.approx(plate.points)
    assert loftsman.develop(same_plate).outline == pytest.approx(flat.outline)
    assert (same_flat.id, same_flat.bays) == (flat.id, flat.bays)
    assert plate.to_compas().area() == pytest.approx(flat.area)
    assert flat.to_compas().area == pytest.approx(flat.flat_mesh().area, rel=1e-5)


def test_a_section_is_a_compas_polyline_in_its_own_plane():
    line = Section(7.5, [(0, 0), (3, 4), (3, 6)]).to_compas()
    assert isinstance(line, Polyline)
    assert np.array(line.points).tolist() == [[7.5, 0, 0], [7.5, 3, 4], [7.5, 3, 6]]
    assert line.length == pytest.approx(5 + 2)


VEE = polygon([(0, 0), (2, 1), (2.5, 3)], np.arange(3))


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ([], "no frames"),
        ([(0, VEE)], "only one frame"),
        ([(0, VEE), (1, VEE), (1, VEE * 1.2)], "two different curves"),
        ([(0, VEE * 1000), (1, VEE * 1000)], "units"),
        ([(0, VEE), (6000, VEE)], "frame spacing is in metres"),
        ([(0, VEE), (1, VEE * np.nan)], "not a number"),
        ([(0, VEE), (1, [(0, 0), (2, 2), (2, 0), (0.5, 2)])], "crosses or doubles back"),
        ([(0, VEE), (1, [(-1, 3), (0, 0), (2, 3)])], "not symmetric"),
    ],
)
def test_impossible_sections_are_refused(sections, cause):
    with pytest.raises(InputError, match=cause):
        Hull.from_sections([Section(*section) for section in sections])
