"""The solver alone, against beam and plate theory."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from loftsman.errors import InputError
from loftsman.structure.elements.factors import choose_solver
from loftsman.structure.elements.model import Model, RigidBody, Shells, rigid_links
from loftsman.structure.elements.shells import element_library, shell_matrices
from loftsman.structure.elements.solving import solve
from loftsman.structure.profiles import profile_beams

pytest.importorskip("pyfe3d")
E, G = 206e9, 206e9 / 2.6


def plated(numbers, thickness):
    corners = np.stack([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]], -1).reshape(-1, 4)
    return Shells(corners, np.full(len(corners), thickness), np.tile([1.0, 0, 0], (len(corners), 1)))


def square(count=16):
    x, y = np.meshgrid(*[np.linspace(0, 1, count + 1)] * 2, indexing="ij")
    nodes = np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()])
    held = np.repeat(np.isin(nodes[:, :2], (0, 1)).any(axis=1)[:, None], 6, axis=1)
    return Model(nodes, held, plated(np.arange(len(nodes)).reshape(x.shape), 0.01))


def pressed(model):
    loads = np.zeros((1, len(model.nodes), 6))
    np.add.at(loads[0, :, 2], model.shells.corners, 1e3 / model.shells.corners.size)
    return loads


@pytest.mark.parametrize("solver", ["scipy", pytest.param("pardiso", marks=pytest.mark.slow)])
def test_a_clamped_plate(measured, solver):
    """Timoshenko and Woinowsky-Krieger: 0.001265 q a⁴ / D."""
    if solver == "pardiso":
        pytest.importorskip("pypardiso")
    response = solve(model := square(), pressed(model), solver)
    ratio = response.motion[0, :, 2].max() / (0.001265 * 1e3 / (E * 0.01**3 / 10.92))
    assert measured("Clamped plate over theory", ratio) == pytest.approx(1, abs=0.02)
    assert (response.solver, response.reactions[0, :, 2].sum()) == (solver, pytest.approx(-1e3))


def test_a_cantilevered_box_girder(measured):
    """20 × 2 × 1 m in 10 mm plate, with a rigid end that is pushed down and, apart from that, twisted."""
    corners = np.array([(-1, -0.5), (1, -0.5), (1, 0.5), (-1, 0.5), (-1, -0.5)])
    ring = np.vstack([np.linspace(start, end, 5)[:-1] for start, end in zip(corners, corners[1:])])
    nodes = np.vstack([[(x, *point) for x in np.linspace(0, 20, 41) for point in ring], (20, 0, 0)])
    numbers = np.arange(41 * 16).reshape(41, 16)
    held = np.repeat(nodes[:, :1] == 0, 6, axis=1)
    shells, end = plated(np.hstack([numbers, numbers[:, :1]]), 0.01), RigidBody(41 * 16, numbers[-1])
    loads = np.zeros((2, len(nodes), 6))
    loads[0, -1, 2], loads[1, -1, 3] = -1e4, 1e4
    response = solve(Model(nodes, held, shells, rigid=(end,)), loads, "scipy")
    inertia, middle = 0.01 * (2 * 2 * 0.25 + 2 / 12), response.stresses[:, 20 * 16 : 21 * 16]
    ratios = [
        -response.motion[0, -1, 2] / (1e4 * 20**3 / (3 * E * inertia) + 1e4 * 20 / (G * 0.02)),
        middle[0, 8:12, 0].mean() / (1e4 * 9.75 * 0.5 / inertia),
        response.motion[1, -1, 3] / (1e4 * 20 / (G * 4 * 2**2 * 0.01 / 6)),
        np.abs(middle[1, :, 2]).mean() / (1e4 / (2 * 2 * 0.01)),
    ]
    assert [measured("Box girder over theory", each) for each in ratios] == pytest.approx([1] * 4, abs=0.02)
    root = response.reactions[0].sum(axis=0) + np.append(
        [0, 0, 0], np.cross(nodes, response.reactions[0, :, :3]).sum(axis=0)
    )
    assert root == pytest.approx([0, 0, 1e4, 0, -2e5, 0], abs=0.01)


def test_a_short_beam_that_stands_off_its_nodes():
    """A flat bar of 400 × 20 mm, askew in space. A pull along its foot also bends it."""
    along, up = np.array([2, 1, 2]) / 3, np.array([1, 2, -2]) / 3
    across, area, strong, weak = np.cross(up, along), 0.008, 0.02 * 0.4**3 / 12, 0.4 * 0.02**3 / 12
    beams = profile_beams(np.array([[0, 1]]), up[None], np.array([[0.4, 0.02, 0, 0]]))
    loads = np.zeros((3, 2, 6))
    loads[:, 1, :3] = up, along, across
    response = solve(
        Model(np.array([0 * along, along]), np.array([[True] * 6, [False] * 6]), beams=beams), loads, "scipy"
    )
    shear, twist = 1.2 / (G * area), 0.2**2 / (G * 0.4 * 0.02**3 / 3)
    expected = [
        1 / (3 * E * strong) + shear,
        1 / (E * area) + 0.2**2 / (E * strong),
        1 / (3 * E * weak) + shear + twist,
    ]
    assert (response.motion * loads).sum(axis=(1, 2)) == pytest.approx(expected, rel=1e-9, abs=0)
    assert response.tensions[:, 0] == pytest.approx([0, 1, 0], abs=1e-9)


@pytest.mark.parametrize("count", [3, 4])
def test_a_warped_plate_does_not_resist_a_rigid_motion(count):
    corners = np.array([[(0, 0, 0), (1, 0, 0.1), (1.2, 0.9, -0.1), (0, 1, 0.1)][:count]], float)
    stiffness, stresses = shell_matrices(corners, np.array([0.01]), np.array([[1.0, 0, 0]]), square(1).material)
    motions = rigid_links(corners[0]).reshape(-1, 6)
    assert np.abs(stiffness @ motions).max() < 1e-9 * stiffness.max()
    assert np.abs(stresses @ motions).max() < 1e-9 * stresses.max()


def test_an_unsupported_structure_is_named():
    model = square(2)
    hinge = np.outer(model.nodes[:, 1] == 0, [True] * 3 + [False] * 3)
    for held, motions in ((hinge, "turn about x"), (model.held & [0, 1, 1, 1, 1, 1] > 0, "slide along x")):
        with pytest.raises(InputError, match=f"unsupported: it can {motions}\\. "):
            solve(replace(model, held=held), pressed(model), "scipy")


def test_a_disconnected_structure_is_named():
    model = square(2)
    nodes, held = np.vstack([model.nodes, (3, 0, 1), (5, 0, 1)]), np.vstack([model.held, np.zeros((2, 6), bool)])
    beams = profile_beams(np.array([[9, 10]]), np.array([[0.0, 0, 1]]), np.array([[0.1, 0.01, 0, 0]]))
    model = replace(model, nodes=nodes, held=held, beams=beams)
    with pytest.raises(InputError, match="disconnected: a part about x = 4, y = 0, z = 1 m"):
        solve(model, pressed(model), "scipy")


def test_a_missing_extra_is_named(monkeypatch):
    for name in ("pyfe3d", "pypardiso"):
        monkeypatch.setitem(sys.modules, name, None)
    assert choose_solver("auto", 10) == "scipy"
    with pytest.raises(InputError, match="pip install pypardiso"):
        choose_solver("pardiso", 10)
    with pytest.raises(InputError, match=r"pip install .*\[structure\]"):
        element_library()
