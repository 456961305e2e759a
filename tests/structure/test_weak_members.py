"""What must not pass: weak members, loads outside the model, and checks that were not made."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from box_ships import CASE, PLATING, WATER, YOUNGS, box, structure
from loftsman import check_strength
from loftsman.errors import InputError
from loftsman.structure.buckling import stiffener_usage
from loftsman.structure.elements.model import Material
from loftsman.structure.model.holds import Holds
from loftsman.structure.profiles import Profile
from loftsman.structure.stress_checks import check_stresses

pytest.importorskip("pyfe3d")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


@pytest.fixture(scope="module")
def weak(hull):
    """Overloaded, with 700 t near each end, far outside the model."""
    weights = [{"mass": 1000, "aft": 0, "fore": 80}]
    weights += [{"mass": 700, "aft": x, "fore": x + 2} for x in (16, 62)]
    changes = {
        "weights": weights,
        "element_size": 2,
        "deck": PLATING | {"hatch": [4, 6]},
        "deck_girders": {"y": 3, "profile": "FB 1000x10"},
        "bulkheads": PLATING | {"x": [28, 36, 44, 52]},
        "inner_bottom": {"thickness": 10, "stiffeners": "FB 30x4", "load": 8},
        "web_frames": CASE["web_frames"] | {"side": "FB 100x6"},
    }
    return check_strength(hull, CASE | changes)


def test_members_that_the_thesis_has_no_rule_for(weak):
    found = {each.name: each for each in weak.scantlings}
    expected = {
        # A fixed beam of 3 m, under a metre of water throughout and three more at its foot.
        "Web frames": 2 * WATER * 9 * (1 / 12 + 3 / 20) / (0.85 * 235),
        # Those between the hatches cross from girder to girder.
        "Deck beams": 7.8 * 0.585 * 25.66 / 7.01 * 2 * 6**2,
        "Inner bottom longitudinals": 0.85 * found["Bottom longitudinals, in the double bottom"].required,
    }
    assert {name: found[name].required for name in expected} == pytest.approx(expected, rel=1e-4)
    assert not any(found[name].passed for name in ("Web frames", "Inner bottom longitudinals, for cargo"))
    assert not next(
        each.passed for each in weak.checks if (each.kind, each.member) == ("stiffener buckling", "inner bottom")
    )


def test_shear_outside_the_model(weak):
    """At the fore weight's aft end, it is that weight less 18 m of the buoyancy that bears both."""
    shear = next(each for each in weak.checks if each.kind == "shear")
    girder = weak.girder
    waves = 300 * girder.wave_coefficient * 76.8 * 8 * (80 / 76.8 + 0.7)
    force = 9810 * (700 - 1400 * 18 / 80) + waves * 190 * girder.cb / (110 * (girder.cb + 0.7))
    assert shear.place[0] == pytest.approx(62)
    assert shear.stress == pytest.approx(force / weak.midship.shear_area, rel=1e-3)


def test_what_was_not_checked_does_not_pass(weak):
    assert weak.unchecked == ("Local stresses", "The draught in 'As given'")
    sound = replace(weak, scantlings=(), checks=())
    assert not sound.passed and replace(sound, unchecked_accepted=True).passed
    assert not replace(weak, unchecked_accepted=True).passed
    with pytest.raises(InputError, match="at least `draft`"):
        structure(sea_head=2)


def test_a_coarse_mesh_keeps_its_stiffeners(hull):
    girders = {"y": [0, 2], "thickness": 10}
    fine, coarse = (Holds.of(hull, structure(girders=girders, element_size=size)) for size in (1, 3))
    assert coarse.masses()[1].sum() == pytest.approx(fine.masses()[1].sum(), rel=1e-4)


def test_a_web_with_no_flange_is_judged_at_its_edge(hull):
    """Each deck beam is bent about the middle of its depth, so its mean stress is nothing."""
    holds = Holds.of(hull, structure())
    _, y, z = holds.model.nodes.T
    motion = np.zeros((5, len(y), 6))
    motion[3, :, 1] = 1e-3 * y * (z - 4.5)
    plates, bars = len(holds.plates.member), len(holds.bars.member)
    response = SimpleNamespace(motion=motion, stresses=np.zeros((5, plates, 3)), tensions=np.zeros((5, bars)))
    found = {(each.kind, each.member): each.stress for each in check_stresses(holds, structure(), response).checks}
    assert found["axial", "deck beams"] == pytest.approx(YOUNGS * 0.5e-3)


def test_a_stiffener_buckles_as_a_column_or_in_its_web():
    def critical(name, span, stresses=(-1e6, 0, 0)):
        return 1e6 / stiffener_usage(np.array(stresses), Profile.from_name(name), 0.2, span, 0.02, 235e6, Material())[0]

    inertia, area = (0.2 * 0.44**3 - 0.19 * 0.4**3) / 12, 0.012
    assert critical("T 400x10+200x20", 40) == pytest.approx(np.pi**2 * YOUNGS * inertia / (area * 40**2))
    assert critical("FB 400x5", 1) == pytest.approx(0.425 * np.pi**2 * YOUNGS / 10.92 / 80**2)
