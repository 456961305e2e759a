"""A hull that is read from a drawing records how it was moved from where the drawing has it."""

from dataclasses import astuple

import numpy as np
import pytest

import loftsman
from drawings import MM, Sheet
from loftsman.geometry.placement import Placement
from messages import note_codes


def chined(number):
    """Keel, chine and sheer of frames 0 to 6. Frame 3 is the fullest."""
    fineness = (number - 3.2) ** 2 / 10
    return np.array([(0, 0.4 * fineness), (2 - fineness, 0.5 + 0.4 * fineness), (2.4 - 0.8 * fineness, 2)])


def plan_about(centre, labels="0123456", layer="FRAMES", seam=False):
    """A body plan with its centreline at x = `centre` metres."""
    sheet = Sheet()
    for number, label in enumerate(labels):
        points = chined(number) * [-1 if number < 4 else 1, 1] + [centre, 0]
        sheet.line(points, layer)
        sheet.text(label, points[1:].mean(axis=0))
    if seam:
        sheet.line([chined(number)[1:].mean(axis=0) + np.array([centre, 0]) for number in (4, 5, 6)], "SEAMS")
    return sheet


@pytest.fixture
def read(tmp_path):
    return lambda sheet, **options: loftsman.read_hull(sheet.save(tmp_path / "plan.dxf"), **options)


@pytest.mark.parametrize("layer", ["FRAMES", "0"])
@pytest.mark.parametrize("centre", [12.5, -40])
def test_a_centreline_that_is_found(read, centre, layer):
    hull = read(plan_about(centre, layer=layer), frame_spacing=1)
    assert astuple(hull.placement) == pytest.approx(astuple(Placement(centreline=centre)))


@pytest.mark.parametrize("scale", [1, 2])
def test_a_centreline_that_is_given_is_recorded_in_metres_on_the_ship(read, scale):
    hull = read(plan_about(3), frame_spacing=1, centreline=3 * MM, scale=scale)
    assert hull.placement.centreline == pytest.approx(3 * scale)


@pytest.mark.parametrize("layer", ["FRAMES", "0"])
@pytest.mark.parametrize("centre", [0, 1e-10, 4e-4])
def test_a_centreline_within_the_scatter_of_zero_is_at_zero(read, centre, layer):
    assert read(plan_about(centre, layer=layer), frame_spacing=1).placement == Placement()


def test_the_placement_outlasts_seams_and_undrawn_frames(read):
    hull = read(plan_about(12.5, labels=[str(2 * k) for k in range(7)], seam=True), frame_spacing=0.5)
    assert {"seams-read", "undrawn-frames-marked"} <= set(note_codes(hull))
    assert hull.placement.centreline == pytest.approx(12.5)


@pytest.mark.parametrize(("labels", "bow"), [("6543210", "-x"), (["AP", *"54321", "FP"], None)], ids=["given", "found"])
def test_frames_that_are_numbered_from_the_bow(read, labels, bow):
    hull = read(plan_about(12.5, labels), frame_spacing=1, bow=bow)
    assert astuple(hull.placement) == pytest.approx(astuple(Placement(turned=True, centreline=12.5)))


@pytest.mark.parametrize("bow", ["+x", "-x"])
@pytest.mark.parametrize(
    ("order", "along", "up"), [([0, 1, 2], "x", "+z"), ([1, 0, 2], "y", "+z"), ([1, 2, 0], "z", "+y")]
)
def test_sections_in_space_along_each_axis(read, order, along, up, bow):
    sheet = Sheet()
    for number in range(7):
        on_ship = np.insert(chined(number) + np.array([7, 0]), 0, 2 * number, axis=1)
        sheet.line(on_ship[:, order])
    hull = read(sheet, centreline=7 * MM, baseline=0, bow=bow)
    assert hull.placement == Placement(turned=bow == "-x", centreline=7, up=up, along=along)
    assert hull.section(0).points[-1] == pytest.approx(chined(0)[-1])
