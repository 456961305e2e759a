"""What must hold for any structure."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import KDTree

from box_ships import SOUND, box
from loftsman import check_strength

pytest.importorskip("pyfe3d")
pytestmark = [pytest.mark.slow, pytest.mark.parametrize("seed", range(4))]


def any_structure(seed):
    between = np.random.default_rng(seed).uniform
    plated = {member: SOUND[member] | {"thickness": between(11, 17)} for member in ("side", "bottom", "inner_bottom")}
    middle = between(30, 50)
    return SOUND | {
        **plated,
        "deck": SOUND["deck"] | {"thickness": between(11, 17), "load": between(2, 5)},
        "deck_girders": {"y": between(1, 2.5), "profile": "T 300x10+120x12"} if seed % 2 else None,
        "weights": [
            {"mass": between(900, 1200), "aft": 0, "fore": 80},
            {"mass": between(100, 300), "aft": middle - 10, "fore": middle + 10},
        ],
    }


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


@pytest.fixture(scope="module")
def strength_of(hull):
    return cache(lambda seed: check_strength(hull, any_structure(seed)))


def worst(strength):
    """The greatest usage in stress, and in scantlings."""
    rules = (each.required / each.fitted for each in strength.scantlings)
    return np.array([max(each.usage for each in strength.checks), max(rules)])


def test_port_mirrors_starboard(strength_of, seed):
    found = strength_of(seed)
    centres = found.nodes[found.plates].mean(axis=1)
    twins = KDTree(centres).query(centres * [1, -1, 1])[1]
    for usage in (found.yield_usage, found.buckling_usage):
        assert usage[twins] == approx(usage, rel=1e-3, abs=1e-5)


def test_more_mass_or_sea_never_helps(hull, strength_of, seed):
    given, before = any_structure(seed), strength_of(seed)
    hull_weight, cargo = given["weights"]
    for change in (
        {"deck": given["deck"] | {"load": given["deck"]["load"] + 2}},
        {"weights": [hull_weight, cargo | {"mass": cargo["mass"] + 150}]},
        {"sea_head": 6.5},
    ):
        after = check_strength(hull, given | change)
        assert (worst(after) >= worst(before) - 1e-6).all() and (before.passed or not after.passed)


def test_a_weaker_part_never_turns_a_fail_into_a_pass(hull, seed):
    given = any_structure(seed) | {"still_water": [-250_000, 250_000]}
    before = check_strength(hull, given)
    for member in ("deck", "side", "bottom"):
        after = check_strength(hull, given | {member: given[member] | {"thickness": given[member]["thickness"] - 2}})
        assert before.verdict.word == after.verdict.word == "fail"
        assert len(after.verdict.failed) >= len(before.verdict.failed)


def test_splitting_a_weight_or_respelling_a_member_changes_nothing(hull, strength_of, seed):
    given = any_structure(seed)
    hull_weight, cargo = given["weights"]
    halves = [hull_weight | {"mass": hull_weight["mass"] / 2, "aft": x, "fore": x + 40} for x in (0, 40)]
    # An angle's height includes its flange.
    side = given["side"] | {"upper_stiffeners": "L 212x100x10x12", "spacing": 1}
    found = check_strength(hull, given | {"weights": [*halves, cargo], "side": side})
    expected = [each.usage for each in strength_of(seed).checks]
    assert [each.usage for each in found.checks] == approx(expected, rel=1e-5)


def test_the_ship_and_the_model_balance(strength_of, seed):
    found = strength_of(seed)
    (afloat,) = found.still_water
    assert [afloat.shear[-1], afloat.moment[-1] / 80] == approx([0, 0], abs=1e-9 * 9.81 * afloat.displacement)
    assert max(case.imbalance for case in found.cases) < 1e-8
