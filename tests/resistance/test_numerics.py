"""The kernels, the panels and the solver, against quadrature, closed forms and LAPACK."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from bodies import launch, spheroid
from loftsman._arrays import length, unit
from loftsman.resistance.meshing.hull_panels import cut_panels
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.meshing.surface_grid import Block
from loftsman.resistance.meshing.wetted import Wetted, port_side
from loftsman.resistance.solving.differences import gradient
from loftsman.resistance.solving.flow import DoubleBody, velocities
from loftsman.resistance.solving.solver import solutions
from loftsman.resistance.solving.system_matrix import SystemMatrix
from models import box_mesh


def wetted(mesh, unit=1.0):
    """The mesh is turned to face outwards."""
    if mesh.area_vectors()[:, 1] @ mesh.vertices[mesh.triangles[:, 0], 1] < 0:
        mesh = type(mesh)(mesh.vertices, mesh.triangles[:, ::-1])
    return Wetted.of(port_side(mesh, np.zeros(3), unit, None))


@given(st.integers(0, 10**6), st.integers(3, 6))
def test_a_panel_and_its_images_induce_what_quadrature_gives(seed, corners):
    random = np.random.default_rng(seed)
    turns = (np.arange(corners) + random.uniform(0, 0.6, corners)) * 2 * np.pi / corners
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    outline = np.column_stack([np.cos(turns), 0.4 * np.sin(turns)]) @ axes[:2] + [0, 3, -4]
    points = outline.mean(axis=0) + np.outer([0.3, 1.5, 4, 5.5, 7, 40], unit(axes[2] + random.normal(0, 0.4, 3)))

    nodes, weights = np.polynomial.legendre.leggauss(60)
    out, across = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2, indexing="ij")
    expected = np.zeros_like(points)
    for a, b in zip(outline[1:-1] - outline[0], outline[2:] - outline[0]):
        sources = (outline[0] + out[..., None] * (a + across[..., None] * (b - a))).reshape(-1, 3)
        areas = (out * np.outer(weights, weights)).ravel() * length(np.cross(a, b)) / 4
        for mirror in ((1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1)):
            arms = points[:, None] - sources * mirror
            expected += areas @ (arms / length(arms)[..., None] ** 3) / (4 * np.pi)
    found = velocities(Panels.of(outline[None]), True, points, np.ones((1, 1)))[0]
    assert (length(found - expected) < 4e-3 * length(expected)).all()


def test_a_sphere_in_unbounded_flow(measured):
    hull = cut_panels(wetted(spheroid(0.0)), np.linspace(-0.5, 0.5, 25), 1000)
    speeds = length(DoubleBody(hull).at(hull.centres))
    exact = 1.5 * length(unit(hull.centres)[:, 1:])
    assert measured("Sphere's surface speed, worst error in % of the peak", np.abs(speeds - exact).max() / 0.015) < 2


@pytest.mark.parametrize("mesh", [launch(), box_mesh((0, -3, -2), (20, 3, 1)), spheroid(3, 20, 4)])
def test_panels_keep_the_area_and_the_volume_and_do_not_cross_knuckles(mesh):
    surface = wetted(mesh, 20)
    hull = cut_panels(surface, np.linspace(-1, 1, 61), 600)
    assert len(hull) == pytest.approx(600, rel=0.15)
    assert 2 * hull.areas.sum() == pytest.approx(surface.area, rel=5e-3)
    volume = 2 * hull.areas @ (hull.centres[:, 1] * hull.normals[:, 1])
    assert volume == pytest.approx(surface.buoyancy()[0][0], rel=5e-3)


def test_the_derivative_follows_the_stream_and_not_the_grid():
    x, y = np.meshgrid(np.linspace(0, 1, 81) ** 1.2, np.linspace(0, 1, 41), indexing="ij")
    block = Block(np.stack([x, y + 0.3 * np.sin(3 * x)], axis=-1), to_end=False)
    x, y = block.points.reshape(-1, 2).T
    by_x, by_y = gradient(block)
    found = ((0.8 * by_x + 0.6 * by_y) @ (np.sin(2 * x) + y)).reshape(40, 20)
    assert found[3:] == pytest.approx((1.6 * np.cos(2 * x) + 0.6).reshape(40, 20)[3:], abs=5e-3)


@given(st.integers(0, 10**6), st.lists(st.floats(1, 400), min_size=1, max_size=25))
@pytest.mark.slow
def test_shared_single_precision_factors_give_double_precision(seed, gravities):
    random = np.random.default_rng(seed)
    along, upward = random.normal(size=(203, 203)), random.normal(size=(150, 150)) / 20
    derivative = sparse.csr_matrix(np.eye(150) - 0.5 * np.eye(150, k=-3))
    gravities, known = np.array(gravities), random.normal(size=(len(gravities), 203))
    turns = list(solutions(SystemMatrix(along, upward, derivative, 0.1), gravities, known, along.astype("f4")))
    order, found = (np.concatenate([turn[k] for turn in turns]) for k in (0, 1))
    assert sorted(order) == list(range(len(gravities)))
    for gravity, right, strengths in zip(gravities[order], known[order], found):
        matrix = np.vstack([along[:53], derivative @ along[53:] + np.pad(0.1 * gravity * upward, ((0, 0), (53, 0)))])
        assert length(strengths - np.linalg.solve(matrix, right)) < 1e-8 * length(strengths)
