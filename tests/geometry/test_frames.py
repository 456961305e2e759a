"""What is made of frames with few points, and of few frames."""

import numpy as np
import pytest
import shapely

import loftsman
import patches
from loftsman import Hull, Section
from messages import warning, warning_codes
from shapes import Shape, round_bilge, spread


def prism(points, **options):
    return Hull.from_sections([Section(x, points) for x in range(4)], **options)


def walked(turns, chord=0.2):
    """A polyline of equal chords that turns by so many degrees at each inner vertex."""
    steps = chord * np.exp(1j * np.radians(np.cumsum([10, *turns])))
    points = 2 + np.cumsum([0, *steps])
    return np.column_stack([points.real, points.imag])


@pytest.mark.parametrize(
    ("turns", "knuckles"),
    [
        ([4, 4, 4, 4, 14, 4, 4, 4, 4], 1),
        ([0, 0, 0, 3, 0, 0, 0], 1),
        ([0, 0, 0, 0, 40, 40, 0, 0, 0, 0], 2),
        ([20], 1),
        ([10, 25, 15], 3),
        ([2.5, 2.5, 2.5], 0),
        ([14, 14, 14], 0),
        ([32, 12, 5, 3, 2, 2, 2, 1, 1, 1], 0),
        ([1, 2, 4, 11, 30, 11, 4, 2, 1], 0),
    ],
    ids=str,
)
def test_knuckles_are_told_from_bends(turns, knuckles):
    assert len(loftsman.strake(prism(walked(turns)))) == 2 * (knuckles + 1)


def test_what_may_be_a_coarse_curve_is_warned_of_and_can_be_settled():
    points = walked([30, 30, 0, -30, -30])
    hull = prism(points)
    assert warning_codes(hull)[0] == "frame-taken-as-polygon"
    assert "knuckle_angle = 40" in warning(hull, "frame-taken-as-polygon")
    assert len(loftsman.strake(prism(points, knuckle_angle=np.radians(40)))) == 2


def test_a_frame_with_too_few_points_for_its_bends_is_warned_of():
    assert warning_codes(prism(walked([5, 10, 26, 20, 5, -10, -20], chord=0.8)))[0] == "frame-too-coarse"


def test_a_flat_of_one_short_chord_beside_a_coarse_bilge_stays_flat():
    def curve(x, places):
        return round_bilge(places, 0, 2.4 - 0.055 * x**2, 1.5, 90, 4)

    shape = Shape(curve, np.linspace(0, 6, 11), spread(1, 6, 1))
    hull = shape.hull()
    for x in np.linspace(0, 6, 21):
        assert shapely.distance(shape.line(x), shapely.points(hull.section(x).points)).max() < 0.002


def test_a_lone_bay_beyond_a_fold_is_flagged_if_the_section_changes_in_it():
    def flagged(last):
        sections = [Section(x, walked([6] * 9) * [1 - 0.002 * x**2, 1]) for x in range(8)]
        hull = Hull.from_sections([*sections, Section(8, last(sections[-1].points))])
        return {plate.points[0, 0, 0] for plate in loftsman.strake(hull) if plate.warnings}

    assert flagged(lambda points: points + np.array([0, 0.5])) == set()
    assert flagged(lambda points: points * [0.4, 1]) == {7}


def test_four_frames_over_a_crest_are_not_a_parallel_body():
    shell = patches.torus(30, 3)
    hull = Shape(shell, np.linspace(0, 7.2, 4), spread(24)).hull()
    assert hull.section(3.6).points[0] == pytest.approx(shell(3.6, np.zeros(1))[0], abs=1e-3)
