"""Hulls displaced by polynomial bumps, whose added volumes are known."""

import numpy as np
import pytest

from loftsman import Hull, read_hull, write_hull
from loftsman._arrays import angle, length
from loftsman.geometry.reshaping.deforming import deform_hull
from loftsman.geometry.reshaping.shifting import Shift
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.refitting import refit_patch
from models import bezier, bilge, both_sides, box_mesh, meshed, save_3dm, save_obj, volume, wigley, wigley_gap
from shapes import SHIPS

INF = np.inf
# The mean of `bump` between its ends.
MEAN = 8 / 15


def bump(values, low, high):
    return (1 - np.clip((2 * values - low - high) / (high - low), -1, 1) ** 2) ** 2


def widening(aft, fore, low=-INF, high=INF):
    """By a tenth at most: the field, its box and its step."""

    def shift(points):
        height = bump(points[:, 2], low, high) if np.isfinite(low) else 1
        return points * [0, 0.1, 0] * (bump(points[:, 0], aft, fore) * height)[:, None]

    return shift, np.array([[aft, -INF, low], [fore, INF, high]]), np.array([fore - aft, INF, high - low]) / 4


def stretching(start):
    """x' = x + 0.01 (x - start)² ahead of `start`."""

    def shift(points):
        return 0.01 * np.maximum(points[:, :1] - start, 0) ** 2 * [1, 0, 0]

    return shift, np.array([[start, -INF, -INF], [INF, INF, INF]]), np.array([5, INF, INF])


def sheets(hull):
    return len(np.unique(hull._model.port.bodies()))


@pytest.fixture
def pontoon(tmp_path):
    """20 × 6 × 4 m in ten triangles, open at the top."""
    return read_hull(save_obj(tmp_path / "box.obj", box_mesh(without=["+z"])))


@pytest.mark.slow
def test_a_coarse_mesh_takes_a_bulb_and_keeps_its_knuckles(pontoon, tmp_path):
    hull = deform_hull(pontoon, *widening(5, 15, 0.5, 3.5))
    assert volume(hull) == pytest.approx(480 + 0.6 * 10 * 3 * MEAN**2, rel=5e-5)
    y, z = hull.section(8.0).points.T
    on_side = z > 1e-6
    assert y[on_side] == pytest.approx(3 + 0.3 * bump(8.0, 5, 15) * bump(z[on_side], 0.5, 3.5), abs=1e-4)
    assert hull._flooding_height == pytest.approx(4)
    write_hull(hull, tmp_path / "new.obj")
    again = read_hull(tmp_path / "new.obj")
    assert sheets(hull) == sheets(again) == 4
    assert not again.warnings


def test_nothing_moves_outside_the_box(pontoon):
    mesh = deform_hull(pontoon, *widening(5, 15, 0.5, 3.5)).mesh()
    x, y, z = mesh.vertices[mesh.triangles].mean(axis=1).T
    assert np.abs(y[(np.abs(x - 10) > 5) | (np.abs(z - 2) > 1.5)]).max() < 3 + 1e-4
    assert deform_hull(pontoon, *widening(100, 110)) is pontoon


def test_the_facets_of_a_round_bilge_do_not_become_knuckles(tmp_path):
    parent = read_hull(save_obj(tmp_path / "round.obj", both_sides(meshed(bilge(0, 40), 1, 10))))
    hull = deform_hull(parent, *widening(10, 30))
    assert sheets(hull) == 1
    y, z = hull.section(20.0).points.T
    # The facets stand 6 mm inside the circle. The last has no neighbour to say how it curves.
    assert np.hypot(y / 1.1, z - 2)[z < 1.7] == pytest.approx(2, abs=5e-4)


def test_surfaces_stay_surfaces(tmp_path):
    shift, box, step = widening(-8, 10, -2, 1)
    hull = deform_hull(read_hull(save_3dm(tmp_path / "wigley.3dm", Hull=[wigley()])), shift, box, step)
    assert "NURBS" in write_hull(hull, tmp_path / "new.3dm")[0]
    again = read_hull(tmp_path / "new.3dm")
    for x in (-12.0, -7.5, 1.0, 6.0):
        y, z = again.section(x).points.T
        y = y / (1 + 0.1 * bump(x, -8, 10) * bump(z, -2, 1))
        assert wigley_gap(np.column_stack([np.full(len(y), x), y, z])).max() < 3e-4


PLANE = bezier([[(0, 2, 0), (0, 2, 2)], [(10, 2, 0), (10, 2, 2)]])
TRIMMED = Patch(PLANE.u_knots, PLANE.v_knots, PLANE.control, (np.array([[0.0, 0.0], [1.0, 0.0], [0.5, 1.0]]),))
UNCLAMPED = Patch(np.arange(-2.0, 4), PLANE.v_knots, bezier([[(x, 2, 0), (x, 2, 2)] for x in (-5, 5, 15)]).control)


@pytest.mark.parametrize("patch", [bilge(), TRIMMED, UNCLAMPED], ids=["rational", "trimmed plane", "unclamped"])
def test_a_patch_keeps_its_parameters_and_meets_the_parent_smoothly(patch):
    shift, box, step = widening(2, 8, 0.3, 1.9)
    new = refit_patch(patch, Shift(shift, box.clip(-20, 20), step, 100.0))
    uv = np.random.default_rng(0).random((2000, 2))
    points = patch.points(uv)
    assert length(new.points(uv) - points - shift(points)).max() < 1e-3
    assert new.loops == patch.loops and min(new.degrees) == 3
    assert not len(new.kinks(0)) + len(new.kinks(1))
    normals = [np.cross(*surface.tangents(uv[~shift(points).any(axis=1)])[1:]) for surface in (patch, new)]
    assert angle(*(vectors / length(vectors)[:, None] for vectors in normals)).max() < np.radians(1)


def test_a_loft_carries_its_frames_and_lines_along():
    shape = SHIPS["barge"]
    butt = np.array([[22.0, 4, 0], [22, 4, 3]])
    parent = shape.hull(seams=[1.5], butts=[butt])
    hull = deform_hull(parent, *stretching(20))
    # The section's area is 24 m², less 2.4 m² for each metre ahead of x = 23.4.
    added = 24 * 1.0 - 2.4 * 0.02 * (6.6**3 / 3 + 3.4 * 6.6**2 / 2)
    assert volume(hull) == pytest.approx(720 - 40 - 1.2 * 6.6**2 + added, rel=2e-4)
    assert [frame.x for frame in hull.frames] == pytest.approx(shape.x + 0.01 * np.maximum(shape.x - 20, 0) ** 2)
    assert hull.seams[0][-1, 0] == pytest.approx(31)
    assert hull.butts[0][:, 0] == pytest.approx(22.04)
    assert (hull.notes, hull.baseline) == (parent.notes, 0)
    assert hull._model.port.form.patches


def test_a_hull_from_a_compas_mesh():
    parent = Hull.from_compas(box_mesh(without=["+z", "-x", "+x"]).to_compas(), stations=5)
    assert volume(deform_hull(parent, *widening(5, 15))) == pytest.approx(480 + 2.4 * 10 * MEAN, rel=5e-5)
