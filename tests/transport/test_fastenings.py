"""Load cases and the cargo's supports, against statics."""

import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

from loftsman import InputError
from loftsman._settings import checked
from loftsman.formats.transport.load_deck import load_deck
from loftsman.structure.elements.model import Beams, Model
from loftsman.transport import loads
from loftsman.transport.fastenings.checking import Stowage
from loftsman.transport.fastenings.contact import Influences
from loftsman.transport.fastenings.links import DECK, PUSHES, Link
from loftsman.transport.fastenings.sections import STEEL, Section
from loftsman.transport.fastenings.settings import Cargo, Fastenings
from transport_cases import G

MASS, CALM = 1e5, loads.SteadyLoads(0, 0, np.zeros((2, 6)))
CARGO = {"mass": 100, "position": (20, 0, 4), "centre": (0, 0, 3), "x": (-6, 6), "y": (-3, 3), "z": (0, 6)}
FEET = {"name": "Foot", "at": (-5, 2, 0), "stiffness": 1e6, "repeat": (0, 10), "both_sides": True, "capacity": 500}
ROLL = {"name": "Roll", "start": (-5, 3, 0), "end": (-5, 5, 0), "section": "TUBE 200x10"}


def stowed(cargo=(), frames=None, **parts):
    return Stowage(checked(Cargo, **CARGO | dict(cargo)), checked(Fastenings, **{"bearings": [FEET], **parts}), frames)


def felt(x=0.0, y=0.0, z=G):
    return np.array([[x, y, z, 0, 0, 0]])


def braces(height, **more):
    sides = {"repeat": (0, 10), "both_sides": True}
    roll = ROLL | {"start": (-5, 3, height), **sides, **more}
    return [roll, {"name": "Pitch", "start": (6, 0, 0.01), "end": (9, 0, 0), "stiffness": 1e6}]


def test_a_beam_on_springs_that_only_push():
    nodes, up = np.arange(11.0)[:, None] * [1, 0, 0], np.array([0, 0, 1.0])
    ends, ones = np.column_stack([np.arange(10), np.arange(1, 11)]), np.ones((10, 2))
    stiff = ones * 4.12e7 / STEEL.youngs_modulus
    beams = Beams(ends, np.tile(up, (10, 1)), np.zeros(10), ones[:, 0], stiff, 1e6 * ones, stiff[:, 0])
    held, load = np.tile([True, True, False, True, False, True], (11, 1)), np.zeros((66, 6))
    load[3 * 6 + 2, 0] = -1e6
    links = [Link("", "spring", (k, DECK), nodes[k], up, 5e7, PUSHES) for k in range(11)]
    found = Influences.of(Model(nodes, held, beams=beams), links, load, np.zeros(11))
    reactions = -found.tensions @ found.states(np.eye(1, 6))[0] / 1e3
    assert reactions == approx([0, 32.33, 265.13, 405.08, 265.13, 32.33, 0, 0, 0, 0, 0], abs=0.006)


def test_default_criteria_resolve_gravity_and_heave():
    roll, pitch = loads.criteria_amplitudes(*np.radians([20, 12.5]), (10, 10), 0.2 * G)
    assert [roll[3], pitch[4]] == approx([0.1378, 0.0861], abs=5e-5)
    cases = {
        case.name: case.accelerations for case in loads.together_cases("", "roll", roll, np.array([5, 0, 10]), CALM)
    }
    sin, cos = np.sin(np.radians(20)), np.cos(np.radians(20))
    expected = [0, 1.2 * G * sin + 1.378, 1.2 * G * cos, -0.1378, 0, 0]
    assert cases["roll, heave up, starboard down"] == approx(expected, abs=1e-3)
    assert cases["roll, heave down, port down"][1:3] == approx([-0.8 * G * sin - 1.378, 0.8 * G * cos], abs=1e-3)


def test_friction_alone_holds_a_block_until_it_tips():
    stowage = stowed(frames=(1, 4))
    found = stowage.solve(np.vstack([felt(y=2), felt(y=0.66 * G), felt(y=0.67 * G), felt(z=-1)]))
    shift = MASS * 2 * 3 / (4 * 2)
    assert found.loads[0] == approx(MASS * G / 4 + shift * np.array([-1, 1, -1, 1]), rel=1e-4)
    assert (found.friction[0], found.held.tolist()) == (approx(2 / G, rel=1e-4), [True, True, False, False])
    assert found.closed[3] == approx(-MASS / 4)
    assert (stowage.frames.x, found.frames[0]) == (approx([13, 17, 25]), approx(MASS * G * np.array([1, 1, 2]) / 4))


def test_braces_are_fitted_to_a_cargo_at_rest_unless_they_carry_weight():
    assert stowed(braces=braces(4)).at_rest.loads[0] == approx([0] * 5 + [MASS * G / 4] * 4, abs=1)
    section, span = Section.from_name("TUBE 200x10"), np.hypot(2, 4)
    along = STEEL.youngs_modulus * section.area / span * 4 / span
    found = stowed(braces=braces(4, carries_weight=True)).at_rest.loads[0]
    assert found[0] == approx(along * MASS * G / (4e9 + 4 * along * 4 / span), rel=1e-4)


def test_stoppers_push_on_one_side_and_need_no_friction():
    found = stowed(braces=braces(0.003, acts="compression")).solve(felt(y=2))
    assert (found.loads[0, :4], found.friction[0]) == (approx([0, MASS, 0, MASS], abs=100), 0)


def test_a_flexible_cargo_is_a_continuous_beam():
    girder = {"area": 1, "inertia": (0.01, 1), "shear_area": (1e3, 1e3), "torsion": 1}
    feet = FEET | {"at": (-6, 2, 0), "repeat": (0, 6, 12), "stiffness": 1e9}
    found = stowed({"girder": girder, "radii": (2, 12**0.5, 12**0.5)}, bearings=[feet]).at_rest.loads[0, ::2]
    assert 2 * found / (MASS * G) == approx([3 / 16, 10 / 16, 3 / 16], abs=2e-3)


def test_a_grillage_bends_as_a_simple_beam():
    beam = {
        "name": "Beam",
        "start": (-5, -4, 0.25),
        "end": (-5, 4, 0.25),
        "section": "BOX 500x300x20",
        "repeat": (0, 10),
    }
    spring = {"name": "Deck", "at": (-5, 4, 0.25), "stiffness": 1e5, "repeat": (0, 10), "both_sides": True}
    found = stowed(beams=[beam], springs=[spring], bearings=[FEET | {"at": (-5, 2, 1), "on": 0.25}]).at_rest
    load, modulus = MASS * G / 4, (0.3 * 0.5**3 - 0.26 * 0.46**3) / 12 / 0.25
    assert found.stresses[0] == approx(np.hypot(2 * load / modulus, 3**0.5 * load / (0.04 * 0.46)), rel=1e-4)


@pytest.mark.parametrize("girder", [None, {"area": 0.5, "inertia": (1, 1), "shear_area": (0.1, 0.1), "torsion": 1}])
def test_reactions_balance_and_no_contact_pulls(girder):
    stowage = stowed({"centre": (1, 0.5, 3), "girder": girder}, braces=braces(4))
    cases = felt() + np.random.default_rng(1).normal(size=(200, 6)) * [2, 6, 4, 0.3, 0.2, 0.1]
    found, supports = stowage.solve(cases), stowage.supports
    forces = found.loads[..., None] * [link.direction for link in supports]
    moments = np.cross([link.point - np.array([1, 0.5, 3]) for link in supports], forces)
    inertia = MASS * np.array([1, 1, 1, 6, 15, 15])
    assert np.hstack([forces.sum(axis=1), moments.sum(axis=1)]) == approx(cases * inertia, abs=1e-4 * MASS * G)
    assert found.held.all() and found.loads[:, 5:].min() == 0 and not (found.gaps * found.loads).any()


def test_sections_match_the_steel_tables():
    tube, beam = Section.from_name("tube 323.9 x 12.5"), Section.from_name("I 600x15+300x30")
    assert [1e4 * tube.area, 1e8 * tube.inertia[0], 1e6 * tube.modulus[0]] == approx([122, 14_850, 917], rel=3e-3)
    assert 1e8 * beam.inertia[1] == approx(13_530, rel=2e-3)
    # AISC's table of available stress, for 50 ksi at a slenderness of 100: 14.4 ksi with a factor of 1.67.
    span = 100 * np.sqrt(tube.inertia[0] / tube.area * STEEL.youngs_modulus / 199.95e9)
    assert tube.buckling_stress(span, 344.74e6) / 6.895e6 / 1.67 == approx(14.4, abs=0.05)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"bearings": [FEET | {"repeat": (0, 2)}]}, "falls over even at rest"),
        (
            {"bearings": [FEET | {"at": (-5, 0, 0), "both_sides": False}], "cargo": {"centre": (0, 1, 3)}},
            "free to move",
        ),
        ({"bearings": [FEET | {"at": (-5, 0, 0)}]}, "same place"),
        ({"bearings": [FEET, FEET]}, "two parts are named"),
        ({"braces": [ROLL | {"start": (0, 3.5, 2)}]}, "neither the cargo, a beam nor the deck"),
        ({"braces": [ROLL]}, "both its ends"),
        ({"braces": [ROLL | {"section": "TUBE 200"}]}, "in millimetres"),
        ({"springs": [{"name": "Deck", "at": (0, 0, 0), "stiffness": 1}]}, "on no beam"),
        ({"bearings": [FEET | {"repeat": list(range(100))}] * 3}, "at most 400"),
    ],
)
def test_fastenings_that_cannot_be(parts, message):
    with pytest.raises(InputError, match=message):
        stowed(**parts)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_balances_the_exported_loads(tmp_path):
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))] + [(0, 0, 3)] * 2
    model = ["*NODE", *(f"{k}, {x}, {y}, {z}" for k, (x, y, z) in enumerate(corners, 1))]
    model += ["*ELEMENT, TYPE=C3D8, ELSET=E\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*NSET, NSET=TOP\n5, 6, 7, 8"]
    model += ["*NSET, NSET=FOOT\n1, 2, 3, 4\n*NSET, NSET=COG\n9\n*NSET, NSET=COG_TURN\n10\n*BOUNDARY\nFOOT, 1, 3"]
    model += ["*MATERIAL, NAME=M\n*ELASTIC\n2e11, 0.3\n*SOLID SECTION, ELSET=E, MATERIAL=M"]
    model += ["*RIGID BODY, NSET=TOP, REF NODE=9, ROT NODE=10\n"]
    wrench = np.array([1e3, -2e3, -9e3, 4e3, 5e3, 6e3])
    steps = (
        load_deck(["90°\n*END STEP"], wrench[None]).decode().replace("*NODE FILE\nU, RF", "*NODE PRINT, NSET=FOOT\nRF")
    )
    (tmp_path / "job.inp").write_text("\n".join(model) + steps)
    subprocess.run(["ccx", "job"], cwd=tmp_path, capture_output=True, check=True)
    forces = np.array([line.split()[1:] for line in (tmp_path / "job.dat").read_text().splitlines()[-4:]], dtype=float)
    moments = np.cross(np.array(corners[:4]) - [0, 0, 3], forces)
    assert -np.append(forces.sum(axis=0), moments.sum(axis=0)) == approx(wrench, rel=1e-4)
