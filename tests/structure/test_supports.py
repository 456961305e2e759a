"""Members that a rule leans on, the rules' least loads, and the greatest moment wherever it falls."""

import numpy as np
import pytest
from pytest import approx

from box_ships import CASE, PLATING, SOUND, WATER, YOUNGS, box, structure
from loftsman import check_strength
from loftsman.structure.buckling import grillage_usage
from loftsman.structure.elements.model import Material
from loftsman.structure.model.grid import Stations
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import case_loads, sea_forces
from loftsman.structure.profiles import Profile
from messages import warning_codes

pytest.importorskip("pyfe3d")
pytestmark = pytest.mark.slow

# The rules' least head on a deck, in metres.
HEAD = 25.66 / 7.01


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


def by_name(rows):
    return {row.name: row for row in rows}


def test_deck_girders_that_the_beams_lean_on_are_checked(hull):
    changes = {"deck_girders": {"y": [0, 2], "profile": "FB 80x8"}}
    light = {"web_frames": SOUND["web_frames"] | {"deck": "T 150x8+80x10"}}
    leaning, alone = (by_name(check_strength(hull, SOUND | changes | more).scantlings) for more in (light, {}))
    assert leaning["Deck girders"].required == approx(4.74 * 2 * HEAD * 4**2) and not leaning["Deck girders"].passed
    assert (alone["Deck girders"].required, alone["Deck beams"].required) == (0, approx(7.8 * 0.54 * HEAD * 2 * 8**2))


def test_struts_that_the_longitudinals_lean_on_are_checked(hull):
    inner = {"thickness": 12, "stiffeners": "FB 150x14", "struts": True}
    assert check_strength(hull, SOUND | {"inner_bottom": inner}).unchecked == ("Struts",)
    strut = by_name(check_strength(hull, SOUND | {"inner_bottom": inner | {"strut_profile": "FB 60x6"}}).scantlings)
    euler = np.pi**2 * YOUNGS * 0.006**2 / 12
    assert strut["Struts"].required == approx(1e4 * WATER * 5 * 1 * 1 / (0.85 * euler)) and not strut["Struts"].passed


def test_the_webs_that_a_longitudinal_bulkhead_leans_on_are_checked(hull):
    wall = SOUND["side"] | {"y": 0}
    stout, token = (
        by_name(
            check_strength(
                hull, SOUND | {"deck": SOUND["deck"] | {"load": 5}, "longitudinal_bulkheads": wall | {"webs": webs}}
            ).checks
        )
        for webs in ("T 400x10+150x12", "FB 30x5")
    )
    name = "Longitudinal bulkheads, overall buckling"
    assert stout[name].passed and not token[name].passed
    # Pressed from above alone, it is a row of Euler's columns: here a plate with a bar too small to count.
    parts = [(Profile.from_name("T 200x10+100x12"), 1), (Profile(1e-9, 1e-9), 2)]
    usage = grillage_usage(np.array([0, -1e6, 0]), parts, 4, 0.015, 235e6, Material())[0]
    assert 1e6 / usage == approx(np.pi**2 * YOUNGS * 0.015**2 / 12 / 4**2)


def test_the_model_carries_the_rules_least_loads(hull):
    given = structure(deck=PLATING, sea_head=3)
    holds = Holds.of(hull, given)
    loads, top = case_loads(holds, given, 0, 0, 0), holds.model.nodes[:, 2] > 4.99
    inboard = top & (np.abs(holds.model.nodes[:, 1]) < 0.01)
    # The shear flow that balances it runs along the deck, and so leaves this line's load alone.
    assert loads[3, inboard, 2].sum() == approx(-25_660 * 12 * 1, rel=1e-6)
    lateral = np.abs(holds.model.nodes[:, 1]) > 3.99
    port = lateral & (holds.model.nodes[:, 1] > 0)
    assert sea_forces(holds, 5)[port, 1].sum() == approx(-WATER * 12 * 5**2 / 2)
    found = check_strength(hull, SOUND | {"sea_head": 3, "length": 73})
    assert found.cases[4].von_mises == approx(check_strength(hull, SOUND).cases[4].von_mises)
    assert found.girder.length == approx(76.8)
    assert [warning_codes(found).count(code) for code in ("rule-length-raised", "sea-head-raised")] == [1, 1]


def test_the_greatest_moment_is_applied_though_it_is_outside_the_middle_hold(hull):
    """600 t on 4 m amidships sags her by W (L − l) / 8 there, and the middle hold ends 6 m aft of that."""
    weights = [{"mass": 1000, "aft": 0, "fore": 80}, {"mass": 600, "aft": 38, "fore": 42}]
    found = check_strength(
        hull, SOUND | {"weights": weights, "bulkheads": SOUND["bulkheads"] | {"x": [26, 30, 34, 38]}}
    )
    assert found.cases[1].moment == approx(found.girder.wave_sagging - 9810 * 600 * 76 / 8, rel=1e-3)


def test_a_longer_end_hold_is_judged_too():
    assert Stations.of(structure(bulkheads=PLATING | {"x": [20, 36, 42, 46]})).judged == (28, 42)


def test_the_side_buckles_under_the_hull_girders_shear(hull):
    checks = by_name(check_strength(hull, CASE | {"side": PLATING | {"thickness": 7}}).checks)
    elastic = (5.34 + 4 / 2**2) * np.pi**2 * YOUNGS / 10.92 * 0.006**2
    found = checks["Side, shear buckling"]
    assert (found.stress, found.limit) == (checks["Hull girder, shear"].stress, approx(elastic))
    # The deck beams are flat bars of 1000 x 10 mm.
    assert checks["Deck beams, edge buckling"].limit == approx(0.425 * np.pi**2 * YOUNGS / 10.92 * 0.009**2)


def test_a_flange_that_would_buckle_gives_no_modulus(hull):
    found = check_strength(hull, SOUND | {"deck": {"thickness": 14, "stiffeners": "T 150x10+300x4"}})
    assert by_name(found.scantlings)["The most slender flange"].required == approx(150 / 15) and not found.passed


def test_an_overload_cannot_be_accepted(hull):
    coarse = SOUND | {"element_size": 2, "accept_unchecked": True}
    assert check_strength(hull, coarse).verdict.accepted == ("Local stresses",)
    deep = check_strength(hull, coarse | {"weights": [{"mass": 2200, "aft": 0, "fore": 80}]})
    assert deep.verdict.word == "incomplete"
