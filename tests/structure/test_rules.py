"""Chapter 4 of Deli's thesis, with the right value where it is wrong; profiles; and plate buckling."""

import numpy as np
import pytest

from loftsman.errors import InputError
from loftsman.structure import rules
from loftsman.structure.buckling import buckling_usage
from loftsman.structure.elements.model import Material
from loftsman.structure.profiles import Profile

L, D, DRAFT, S, SPAN, LOAD = 80.31, 7.47, 5.9, 0.6096, 2.4384, 49.05
VALUES = {
    "deck plating": (rules.deck_plating(S, LOAD), 7.849),
    "side plating": (rules.side_plating(S, L, DRAFT, D), 9.278),
    "least side plating": (rules.least_side_plating(S, L), 9.312),
    "bottom plating, whose head is 0.1 L and not D": (rules.shell_plating(S, L, DRAFT, D, 235, False), 9.30),
    "bottom plating of a shorter ship, whose head is D": (rules.shell_plating(S, 70, DRAFT, D, 235, False), 9.06),
    "centre girder": (rules.girder_plating(L), 9.997),
    "floor": (rules.floor_plating(L), 9.091),
    "deck longitudinal with the thesis's k": (rules.deck_longitudinal(1.7693, LOAD, S, SPAN), 355.0),
    "deck longitudinal with the greatest real k": (rules.deck_longitudinal(1, LOAD, S, SPAN), 187.0),
    "deck beam as printed, by the longitudinals' rule": (
        rules.deck_longitudinal(13234.5 * 6.096 / 31917.8, LOAD, S, 4.572),
        10_953.6,
    ),
    "deck beam between girders": (rules.deck_beam(LOAD, S, 4.572, True), 406.8),
    "deck beam between bulkheads": (rules.deck_beam(LOAD, S, 4.572, False), 375.5),
    "upper side longitudinal": (rules.side_longitudinal(D - 2.52, D, 0.63, 2.44), 70.04),
    "lower side longitudinal 6.3 m under the deck": (rules.side_longitudinal(D - 6.3, D, 0.63, 2.44), 131.3),
    "lower side longitudinal at the keel": (rules.side_longitudinal(0, D, 0.63, 2.44), 155.7),
    "lower side longitudinal as printed": (rules.stiffener(0.95, 6.3, 0.63, 2.44), 175.1),
    "bottom frame": (rules.bottom_frame(DRAFT, D, S, 5.49, True), 422.8),
    "inner bottom-shell longitudinal": (rules.double_bottom_longitudinal(DRAFT, D, 0.597, SPAN, True, 1), 116.95),
    "the same under the rule's least span": (rules.stiffener(0.715, DRAFT, 0.597, SPAN), 116.8),
    "outer bottom longitudinal": (rules.bottom_longitudinal(D, S, 2.44), 211.5),
    "outer bottom longitudinal as printed": (rules.stiffener(1, DRAFT, S, 2.44), 167.0),
}


@pytest.mark.parametrize("name", VALUES)
def test_the_thesis(name):
    rule, expected = VALUES[name]
    assert rule.required == pytest.approx(expected, rel=3e-4)


def test_each_rule_s_floors():
    assert rules.side_longitudinal(7, D, S, SPAN).inputs["h"] == 2.1
    assert rules.side_longitudinal(3.5, D, S, SPAN).inputs["h"] == D / 2
    assert rules.side_plating(S, L, 3, D).inputs["d/D"] == 0.67
    assert rules.least_side_plating(0.8, L).required == pytest.approx(0.035 * (L + 29) + 5.49)
    assert [rules.shell_plating(0.3, L, DRAFT, D, 235, side).required for side in (True, False)] == [8.5, 6.5]
    assert rules.bottom_frame(3, D, S, 5, True).inputs["h"] == pytest.approx(0.67 * D)
    reductions = [
        rules.double_bottom_longitudinal(DRAFT, D, S, SPAN, True, each).inputs["R"] for each in (1.2, 0.9, 0.3)
    ]
    assert reductions == pytest.approx([1, 8.278 / 10.028, 0.69])


def test_a_length_outside_a_rule_is_refused():
    with pytest.raises(InputError, match="61 m to under 90 m"):
        rules.shell_plating(S, 90, DRAFT, D, 235, False)
    for length in (60, 305):
        with pytest.raises(InputError, match="61 m to under 305 m"):
            rules.side_plating(S, length, DRAFT, D)


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("FB 150x10", 15),
        ("l200 × 100 × 10", 29),
        ("L 200x90x9x14", 29.34),
        ("T 600*10 + 150*12,5", 78.75),
        ("HP 160x8", 16.2),
        ("HP 300x11", 46.7),
    ],
)
def test_a_profile_s_area_in_square_centimetres(name, area):
    """The bulb flats' are those of EN 10067."""
    height, web, width, flange = Profile.from_name(name)
    assert 1e4 * (height * web + width * flange) == pytest.approx(area, rel=0.015 if "HP" in name else 1e-9)


def test_the_modulus_of_a_symmetrical_girder():
    inertia = (0.2 * 0.44**3 - 0.19 * 0.4**3) / 12
    assert Profile.from_name("T 400x10+200x20").modulus(0.2, 0.02) == pytest.approx(inertia / 0.22)


@pytest.mark.parametrize(
    "name", ["", "150x10", "FB 0.15x0.01", "FB 10x150", "T 600x10", "HP 16x8", "IPE 200", "FB 1e3x9"]
)
def test_what_is_no_profile(name):
    with pytest.raises(ValueError, match="in millimetres"):
        Profile.from_name(name)


@pytest.mark.parametrize(
    ("stresses", "size", "coefficient"),
    [
        ((-1, 0, 0), (4, 1), 4),
        ((-1, 0, 0), (2**0.5, 1), 4.5),
        ((0, -1, 0), (1, 4), 4),
        ((0, -1, 0), (4, 1), (1 + 1 / 16) ** 2),
        ((-1, -1, 0), (1, 1), 2),
        ((5, 0, 1), (1, 1), 9.34),
        ((-5, -5, 1), (np.inf, 1), 5.34),
        ((-2, 0, 0.5**0.5 * 9.34), (1, 1), 1),
    ],
)
def test_elastic_buckling_by_timoshenko_s_coefficients(stresses, size, coefficient):
    euler = np.pi**2 * 206e9 / 10.92 * 0.004**2
    usage, _ = buckling_usage(1e6 * np.array([stresses]), np.array([size]), np.array([0.004]), 235e6, Material())
    assert usage == pytest.approx([1e6 / (coefficient * euler)])


def test_a_stocky_plate_buckles_as_in_unified_requirement_s11():
    elastic = 0.9 * 4 * 206e9 * (15 / 700) ** 2
    stresses = np.array([[-100e6, 0, 0], [100e6, 50e6, 0]])
    usage, _ = buckling_usage(stresses, np.array([[2.8, 0.7]] * 2), np.full(2, 0.015), 235e6, Material())
    assert usage == pytest.approx([100 / (235 * (1 - 235e6 / (4 * elastic))), 0], rel=2e-3)
