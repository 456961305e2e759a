"""Lines and arcs, against closed forms and shapely's distances."""

import numpy as np
import pytest
import shapely

from loftsman import InputError
from loftsman.plates.arcs import area, backwards, fit_polyline, fit_ring, mirrored, perimeter, sample_contour

TOLERANCE = 1e-4
# Two metres between the centres of its ends, of radius a half.
SLOT = np.array([[0, 0, 0], [2, 0, 1], [2, 1, 0], [0, 1, 1]], float)


def circle(radius, count, sweep=2 * np.pi):
    angles = np.linspace(0, sweep, count)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def apart(first, second):
    """The farthest that either polyline gets from the other."""
    lines = [shapely.linestrings(first), shapely.linestrings(second)]
    probes = [shapely.points(shapely.get_coordinates(line.segmentize(line.length / 300))) for line in lines]
    return max(shapely.distance(probes[0], lines[1]).max(), shapely.distance(probes[1], lines[0]).max())


def test_area_and_perimeter_are_exact():
    assert area(SLOT) == pytest.approx(2 + np.pi / 4, rel=1e-14)
    assert area(backwards(SLOT)) == pytest.approx(-2 - np.pi / 4, rel=1e-14)
    assert perimeter(SLOT) == pytest.approx(4 + np.pi, rel=1e-14)
    # A slight arc is a parabola: two thirds of its chord times its rise.
    assert area(np.array([[0, 0, 1e-7], [2, 0, 0]])) == pytest.approx(2 / 3 * 2 * 1e-7, rel=1e-9)


def test_samples_lie_on_the_arc_and_their_chords_near_it():
    points = sample_contour(np.array([[1.2, 0, np.tan(np.pi * 3 / 8)], [0, -1.2, 0]]), TOLERANCE, closed=False)
    assert np.hypot(*points.T) == pytest.approx(1.2, abs=1e-12)
    assert 0.8 * TOLERANCE < 1.2 - np.hypot(*(points[1:] + points[:-1]).T / 2).min() <= TOLERANCE
    assert points[1, 1] > 0 and points[-1].tolist() == [0, -1.2]


def test_a_mirror_image_runs_the_same_way_round():
    contour = np.array([[0, 0, 0.2], [3, 0, 0], [2, 1, -0.1]])
    image = mirrored(contour, 2.0)
    assert area(image) == pytest.approx(area(contour))
    expected = shapely.polygons(sample_contour(contour, 1e-4) * [-1, 1] + [4, 0])
    assert shapely.polygons(sample_contour(image, 1e-4)).symmetric_difference(expected).area < 1e-9


@pytest.mark.parametrize("count", [300, 301, 3000])
def test_a_circle_is_two_arcs(count):
    contour = fit_ring(circle(0.4, count), TOLERANCE)
    assert len(contour) == 2
    assert area(contour) == pytest.approx(np.pi * 0.16, rel=5e-4)


def test_a_coarse_polygon_is_not_taken_for_a_circle():
    contour = fit_ring(circle(1, 61), TOLERANCE)
    assert len(contour) == 60 and not contour[:, 2].any()


def test_a_slot_is_four_pieces_wherever_it_begins():
    ring = shapely.get_coordinates(shapely.linearrings(sample_contour(SLOT, 1e-5)).segmentize(0.05))[:-1]
    contour = fit_ring(np.roll(ring, -17, axis=0), TOLERANCE)
    assert len(contour) == 4 and np.count_nonzero(contour[:, 2]) == 2


def test_corners_are_kept_and_doubled_points_are_not():
    corners = [[0, 0], [0.05, 0], [0.1, 0.003], [0.1, 0.05]]
    points = shapely.get_coordinates(shapely.linestrings(corners).segmentize(2e-4))
    assert fit_polyline(np.repeat(points, 2, axis=0), TOLERANCE).tolist() == [[*corner, 0] for corner in corners]


def test_a_very_slight_curve_is_lines():
    assert not fit_polyline(circle(500, 200, 0.02), TOLERANCE)[:, 2].any()


def test_an_arc_does_not_end_in_a_sliver():
    contour = fit_polyline(circle(0.1, 403, np.radians(201)), TOLERANCE)
    assert len(contour) == 3 and np.hypot(*np.diff(contour[:, :2], axis=0).T).min() > 0.1


@pytest.mark.parametrize("seed", range(12))
def test_any_line_is_kept_to_both_ways(seed):
    random = np.random.default_rng(seed)
    steps = 10 ** random.uniform(-4, -1) * random.uniform(0.1, 1, 150)
    curvature = 10 ** random.uniform(-1, 1.5) * np.sin(np.linspace(0, random.uniform(1, 9), 150))
    kinks = (random.random(150) < 0.02) * random.uniform(-3, 3, 150)
    line = np.cumsum(steps * np.exp(1j * np.cumsum(curvature * steps + kinks)))
    points = np.column_stack([line.real, line.imag]) + random.normal(0, 2e-5 * (seed % 2), (150, 2))
    contour = fit_polyline(points, TOLERANCE)
    assert contour[[0, -1], :2].tolist() == points[[0, -1]].tolist() and contour[-1, 2] == 0
    assert apart(sample_contour(contour, 1e-6, closed=False), points) < TOLERANCE + 1e-6


@pytest.mark.parametrize("points", [[[0, 0], [1, 0]], [[0, 0], [1, 0], [np.nan, 1]], [[1, 1]] * 4])
def test_what_is_no_ring_is_refused(points):
    with pytest.raises(InputError):
        fit_ring(np.array(points), TOLERANCE)
