"""Forming plans of plates whose shape is a formula."""

from functools import cache

import compas
import numpy as np
import pytest

import loftsman
from loftsman.plates.arcs import sample_contour
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.heating import Heat
from loftsman.plates.forming.jig import LOWEST, pin_jig
from messages import warning, warning_codes
from patches import Cone, plate_of, torus

THICKNESS = 0.012


@cache
def doubly_curved(along, forming="shrink"):
    flat = loftsman.develop(plate_of(torus(along, 3)), forming=forming, thickness=THICKNESS)
    return flat, loftsman.plan_forming(flat)


def off_the_torus(points, along, tilt=0.8):
    """Outward from `torus(along, 3)`."""
    local = ((points[:, 1] - 5) + 1j * (points[:, 2] - 3)) * np.exp(-1j * tilt)
    ring = np.sign(along) * np.hypot(along - local.imag, points[:, 0] - 3.6)
    return np.hypot(ring - (along - 3), local.real) - 3


def seam_length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def test_a_cylinder_is_rolled_along_its_axis_and_is_not_heated():
    plan = loftsman.plan_forming(loftsman.develop(plate_of(Cone(1.5)), thickness=THICKNESS))
    assert len(plan.roll_lines) >= 3
    for line in plan.roll_lines:
        assert np.abs(line.points[1] - line.points[0]) == pytest.approx([7.2, 0], abs=1e-6)
        assert line.radii == pytest.approx(1.5, abs=2e-4)
    assert plan.least_radius == pytest.approx(1.5, abs=2e-4)
    assert (plan.heats, plan.warnings) == ((), ())


def test_a_cylinders_compas_roll_lines_are_as_long_as_it_is():
    plan = loftsman.plan_forming(loftsman.develop(plate_of(Cone(1.5))))
    rolls, heats = plan.to_compas()
    assert len(rolls) == len(plan.roll_lines) >= 3 and heats == []
    for line in rolls:
        assert list(line.vector) == pytest.approx([7.2, 0, 0], abs=1e-6)


def test_a_heat_is_an_open_compas_polyline_on_the_flat_plate():
    heat = Heat("V", "across", np.array([[1, 0], [4, 4], [4, 6.0]]), np.array([2e-3, 1e-3, 0]))
    rolls, (line,) = loftsman.FormingPlan("A01-P", (), (heat,), (), 1000.0, 2e-3, 0.0).to_compas()
    assert (rolls, list(line.points[0]), line.length) == ([], [1, 0, 0], 7)


def test_a_cones_roll_lines_meet_at_its_apex_and_their_radii_grow():
    flat = loftsman.develop(plate_of(Cone(1.0, growth=0.15)))
    lines, slant = loftsman.plan_forming(flat).roll_lines, np.hypot(1, 0.15)
    seam = flat.flat[[0, -1], 0]
    apex = seam[0] - (seam[1] - seam[0]) / 7.2 / 0.15
    for line in lines:
        (x1, y1), (x2, y2) = line.points - apex
        assert abs(x1 * y2 - x2 * y1) / seam_length(line.points) / np.hypot(x2, y2) < np.radians(0.2)
        assert line.radii == pytest.approx(slant * (1 + 0.15 * 7.2 * np.array([0.03, 0.5, 0.97])), rel=0.02)


@pytest.mark.parametrize(("radius", "warned"), [(0.19, True), (0.21, False)])
def test_a_bend_under_ten_thicknesses_is_warned_of(radius, warned):
    flat = loftsman.develop(plate_of(Cone(radius), length=2), thickness=0.02)
    plan = loftsman.plan_forming(flat)
    assert ("bend-too-tight" in warning_codes(plan)) == warned
    if warned:
        assert "190 mm" in warning(plan, "bend-too-tight")
    assert not loftsman.plan_forming(flat, cold_bend=4.5).warnings


def test_a_shell_is_heated_at_its_edges(measured):
    flat, plan = doubly_curved(30)
    across = [heat for heat in plan.heats if heat.runs == "across"]
    assert {heat.kind for heat in across} == {"V"}
    for name, column in (("lower_seam", 0), ("upper_seam", -1)):
        allowance = seam_length(flat.flat[:, column]) - seam_length(flat.formed[:, column])
        # K w² / 8 for an endless strip; the ends of a short one need less.
        assert 0.7 < allowance / (7.2 * 2**2 / 8 / 90) < 1
        on_seam = [heat for heat in across if np.linalg.norm(flat.flat[:, column] - heat.points[0], axis=1).min() < 0.2]
        given = sum(heat.shrinkage[0] for heat in on_seam)
        assert measured("Heats on a seam against its allowance", abs(given / allowance - 1)) < 0.05
        assert sum(getattr(heat, name) for heat in across) == pytest.approx(given)
    assert max(heat.shrinkage.max() for heat in across) < 1.2 * 0.0015


def test_a_saddle_is_heated_in_its_middle():
    flat, plan = doubly_curved(-30)
    across = [heat for heat in plan.heats if heat.runs == "across"]
    middle = seam_length(flat.flat[:, 20]) - seam_length(flat.formed[:, 20])
    strong = [heat for heat in across if heat.shrinkage.max() > 5e-4]
    assert {heat.kind for heat in strong} == {"line"}
    for heat in strong:
        assert heat.points[heat.shrinkage.argmax(), 1] == pytest.approx(flat.size[1] / 2, abs=0.15)
    assert sum(heat.shrinkage.max() for heat in strong) == pytest.approx(middle, rel=0.05)


def test_heats_take_up_the_area_that_the_flat_plate_has_to_spare():
    flat, plan = doubly_curved(30)
    taken = sum(
        np.linalg.norm(np.diff(heat.points, axis=0), axis=1) @ (heat.shrinkage[1:] + heat.shrinkage[:-1]) / 2
        for heat in plan.heats
    )
    assert taken == pytest.approx(flat.flat_mesh().area - flat.area, rel=0.1)


def test_a_plate_that_is_to_be_stretched_has_no_heats():
    assert {heat.kind for heat in doubly_curved(30, "stretch")[1].heats} == {"stretch"}


@pytest.mark.parametrize("along", [30, -30, 12])
@pytest.mark.parametrize("side", [1, -1])
def test_templates_fit_the_inside_face_and_line_up(along, side, measured):
    flat, plan = doubly_curved(along)
    templates = (plan if side == 1 else loftsman.plan_forming(flat.mirrored())).templates
    assert len(templates) >= 3
    for template in templates:
        edge = sample_contour(template.outline[:-2], 1e-6, closed=False)
        assert edge[:, 1].max() < -0.249
        misfit = np.abs(off_the_torus((template.origin + edge @ template.axes) * [1, side, 1], along)).max()
        assert measured("Templates against the true surface, mm", 1e3 * misfit) < 0.5
        assert seam_length(edge) == pytest.approx(2, rel=0.03)
    steps = np.diff([template.origin for template in templates], axis=0)
    assert np.abs(steps @ templates[0].axes.T).max() < 1e-9
    assert np.linalg.norm(steps, axis=1).max() <= 3.5


def test_pins_reach_the_outside_face(measured):
    jig = pin_jig([Fields(doubly_curved(12)[0])], 0.5)
    tips = jig.origin + np.array([(pin.x, pin.y, pin.height) for pin in jig.pins]) @ jig.axes
    assert len(tips) > 50
    assert measured("Pins against the true surface, mm", 1e3 * np.abs(off_the_torus(tips, 12) - THICKNESS).max()) < 0.2
    assert LOWEST - 1e-3 < min(pin.height for pin in jig.pins) < LOWEST + 0.03


def test_a_plan_is_stored_whole():
    plan = doubly_curved(30)[1]
    loaded = compas.json_loads(compas.json_dumps(plan))
    assert np.array_equal(loaded.heats[-1].shrinkage, plan.heats[-1].shrinkage)
    assert loaded.templates[1].ends == plan.templates[1].ends
