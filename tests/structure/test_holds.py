"""The model of a box's holds, against closed forms."""

import numpy as np
import pytest

from box_ships import CASE, PLATING, STEEL, WATER, YOUNGS, box, structure
from loftsman import check_strength
from loftsman.errors import Cancelled, InputError
from loftsman.structure.assessment import assess
from loftsman.structure.elements.supports import check_supports
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import cargo_forces, sea_forces
from loftsman.structure.retrofit import Retrofit
from loftsman.structure.settings import Weight
from loftsman.structure.still_water import still_water
from messages import warning

pytest.importorskip("pyfe3d")
# The area, height and own inertia of each plate, and then of the longitudinals of deck, bottoms and sides.
PARTS = np.array(
    [
        *((0.08, z, 0) for z in (5, 1, 0)),
        (0.1, 2.5, 0.1 * 25 / 12),
        *((0.007, z, 0.007 * 0.01 / 12) for z in (4.95, 0.95, 0.05)),
        *((0.002, z, 0) for z in (2, 3, 4)),
    ]
)
AREA = PARTS[:, 0].sum()
AXIS = PARTS[:, 0] @ PARTS[:, 1] / AREA
INERTIA = PARTS[:, 0] @ (PARTS[:, 1] - AXIS) ** 2 + PARTS[:, 2].sum()
SINGLE = {"inner_bottom": None, "floors": {"height": 1, "thickness": 10, "flange": "100x10"}}
HATCH = {"deck": CASE["deck"] | {"hatch": [4, 4]}, "deck_girders": {"y": 2, "profile": "FB 1000x10"}}


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


@pytest.fixture(scope="module")
def assessed(hull):
    return assess(hull, structure(), None, lambda *_: None)


def test_the_midship_section(assessed):
    found = assessed.strength.midship
    figures = found.area, found.neutral_axis, found.inertia, found.deck_modulus, found.bottom_modulus
    assert figures == pytest.approx((AREA, AXIS, INERTIA, INERTIA / (5 - AXIS), INERTIA / AXIS), rel=1e-5)
    sideways = 3 * 0.01 * 8**3 / 12 + 0.1 * 16 + 3 * 0.001 * 28 + 0.006 * 3.95**2
    assert found.horizontal_inertia == pytest.approx(sideways, rel=1e-4)
    above = PARTS[[0, 4, 8, 9]]
    first_moment = above[:, 0] @ (above[:, 1] - AXIS) + 0.02 * (5 - AXIS) ** 2 / 2
    assert found.shear_area == pytest.approx(INERTIA * 0.02 / first_moment, rel=0.02)


def test_the_steel_weight(assessed):
    floors, webs, bulkheads = 7 * 8 * 0.01, 3 * (8 + 6) * 0.01, 4 * (32 * 0.01 + 7 * 4 * 0.001)
    assert assessed.strength.steel_weight == pytest.approx(STEEL * (12 * AREA + floors + webs + bulkheads))


@pytest.mark.slow
def test_hogging_and_sagging_follow_beam_theory(hull, measured):
    """Floors hinder Poisson's effect, and at every 2 m they would stiffen this box by 3 %."""
    frames = CASE["web_frames"] | {"spacing": 8}
    strength = check_strength(hull, CASE | {"bulkheads": PLATING | {"x": [16, 32, 48, 64]}, "web_frames": frames})
    girder, deck = strength.girder, strength.judged & (strength.plate_members == strength.members.index("deck"))
    middle, port = strength.nodes[:, 0] == 40, strength.nodes[strength.plates, 1].min(axis=1) == 4
    for case, sign in zip(strength.cases, (1, -1)):
        assert case.moment == pytest.approx(sign * 175e6 * girder.least_modulus)
        stress = case.longitudinal[deck].mean() / (case.moment * (5 - AXIS) / INERTIA)
        deflection = case.motion[middle, 2].mean() / (case.moment * 48**2 / (8 * YOUNGS * INERTIA))
        assert [measured("Holds over beam theory", each) for each in (stress, deflection)] == pytest.approx(
            [1, 1], abs=0.02
        )
    stress = girder.wave_horizontal * 4 / strength.midship.horizontal_inertia
    assert strength.cases[2].longitudinal[strength.judged & port].mean() == pytest.approx(stress, rel=0.02)


def test_the_reactions_balance_and_local_loads_do_not_bend_the_hull_girder(assessed, measured):
    model, response = assessed.holds.model, assessed.response
    assert measured("Imbalance of reactions", response.imbalance.max()) < 1e-9
    assert np.abs(response.reactions).max() < 1e-7 * np.abs(assessed.loads).max()
    for station in assessed.holds.stations.x:
        assert assessed.loads[3:, model.nodes[:, 0] == station, 2].sum(axis=1) == pytest.approx([0, 0], abs=1e-6)


def test_the_sea_s_and_the_cargo_s_forces(hull, tmp_path):
    holds = Holds.of(box(tmp_path, rise=0.5), structure())
    forces, port = sea_forces(holds, 3), holds.model.nodes[:, 1] > 0
    assert forces.sum(axis=0) == pytest.approx([0, 0, WATER * 12 * (24 - 2)], abs=1e-3)
    assert forces[port, 1].sum() == pytest.approx(-WATER * 12 * (4.5 - 0.125 * 2.96 / 2), rel=0.01)
    # The deck's own 2 t/m² is under the rules' least.
    least = 25.66 / 9.81
    for changes, tonnes in ((HATCH, least), ({"inner_bottom": PLATING | {"load": 3}}, least + 3)):
        given = structure(**changes)
        assert cargo_forces(Holds.of(hull, given), given).sum(axis=0) == pytest.approx([0, 0, -tonnes * 9810 * 96])


def test_the_checks_add_the_worst_loads(assessed):
    strength = assessed.strength
    checks = {(check.kind, check.member): check for check in strength.checks}
    bending, buckling = checks["bending", "hull girder"], checks["buckling", "deck"]
    assert (bending.stress, bending.limit) == pytest.approx((strength.cases[0].moment * (5 - AXIS) / INERTIA, 175e6))
    assert checks["yield", "deck"].limit == pytest.approx(0.85 * 235e6)
    assert checks["yield", "deck"].stress > strength.cases[0].von_mises[strength.judged].max()
    # 9 mm of plate, a metre wide, buckles at 60 MPa.
    assert buckling.load.startswith("sagging") and 0.7 < buckling.limit / 60.3e6 <= 1.01
    assert not (buckling.passed or strength.passed)


def test_the_scantlings_take_their_inputs_from_the_ship(assessed):
    found = {each.name: each for each in assessed.strength.scantlings}
    length, volume = 0.96 * 80, 80 * 8 * 3
    modulus = 0.01 * (0.044 * length + 3.75) * length**2 * 8 * (volume / (length * 8 * 3) + 0.7)
    k = min(modulus / (1e4 * INERTIA / (5 - AXIS)), 1)
    expected = {
        "Hull girder modulus at the deck": modulus,
        "Deck longitudinals": 7.8 / (1.709 - 0.651 * k) * 25.66 / 7.01 * 4,
        "Side longitudinals, upper": 7.8 * 0.95 * 2.1 * 4,
        "Side longitudinals, lower": 7.8 * 0.95 * 2.5 * 4,
        "Bottom longitudinals, in the double bottom": 7.8 * 1.3 * 3.35 * 4,
        "Deck beams": 7.8 * 0.54 * 25.66 / 7.01 * 2 * 64,
        "Bottom frames": 7.8 * 0.5 * 3.35 * 2 * 64,
    }
    assert {name: found[name].required for name in expected} == pytest.approx(expected, rel=1e-5)
    assert found["Bottom frames"].fitted == pytest.approx(1e6 * (2 * 1.02**3 - 1.99) / 12 / 0.51)
    assert found["Bottom frames"].passed and not found["Deck longitudinals"].passed


@pytest.mark.parametrize(
    ("changes", "area"),
    [
        (SINGLE | {"girders": {"y": 0, "thickness": 10}}, -0.087 + 0.011 - 0.001 + 0.002),
        (HATCH, -0.04 - 0.005 + 0.02),
        ({"longitudinal_bulkheads": PLATING | {"y": [0, 3]}}, 3 * (0.05 + 0.003) - 9 * 0.001),
        ({"element_size": 0.5}, 0),
    ],
    ids=["single bottom", "hatches", "double side", "fine"],
)
def test_other_arrangements(hull, changes, area):
    holds = Holds.of(hull, structure(**changes))
    check_supports(holds.model)
    assert holds.sections[3].area == pytest.approx(AREA + area)
    assert holds.shear_flow.sum(axis=1) == pytest.approx(np.tile([0, 1], (len(holds.sections), 1)), abs=1e-9)


def test_a_wider_hull_s_added_steel(hull, tmp_path):
    """Half a metre more on each side: a metre of three stiffened decks, and of each floor, deck beam and bulkhead."""
    wide = box(tmp_path, bulge=0.5, start=20)
    found = Retrofit.of(wide, Holds.of(wide, structure(), hull), hull, structure())
    assert found.added_steel == pytest.approx(STEEL * (12 * 3 * 0.011 + 7 * 0.01 + 3 * 0.01 + 4 * 4 * 0.011), rel=1e-3)
    assert sum(weight.mass for weight in found.weights) == pytest.approx(found.added_steel / 1e3)
    assert found.new_shell == pytest.approx(STEEL * 12 * (0.106 + 0.01), rel=0.03)
    assert "54% of that volume is outside" in warning(found, "steel-not-counted")


def test_still_water(hull):
    """A load w over the middle quarter sags a box by w L (1/8 − 1/32). A load that is off the middle trims it."""
    weights = [
        Weight(mass=1000, aft=0, fore=80),
        Weight(mass=200, aft=30, fore=40, condition="Middle"),
        Weight(mass=200, aft=40, fore=50, condition="middle "),
        Weight(mass=400, aft=0, fore=80, lcg=50, condition="Forward"),
    ]
    middle, forward = still_water(hull.solid(), weights, 0, 5, (0, 80))
    draft, weight = 1400 / (1.025 * 640), 400 * 9810
    assert (middle.draft_aft, middle.draft_fore, middle.displacement) == pytest.approx((draft, draft, 1.4e6))
    assert (middle.moment.min(), middle.shear.max()) == pytest.approx((-weight * 80 * 3 / 32, weight * 3 / 8))
    assert forward.draft_fore - forward.draft_aft == pytest.approx(80 * 400 * 10 / (1.025 * 8 * 80**3 / 12), rel=1e-4)
    assert np.abs(forward.moment).max() < 1e-5 * weight * 80


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"depth": 6}, "short of the deck"),
        ({"length": 100}, "the waterline is 80.00 m"),
        ({"length": 50}, "61 to 500 m"),
        ({"girders": {"y": 4, "thickness": 10}}, "within 3.7 m"),
        ({"bulkheads": PLATING | {"x": [60, 70, 80, 90]}}, "not all within the hull"),
        ({"bulkheads": PLATING | {"x": [30, 40, 50]}}, "three holds"),
        ({"deck": HATCH["deck"]}, "side is unsupported"),
        (HATCH | {"longitudinal_bulkheads": PLATING | {"y": 0}}, "disconnected from the deck"),
        (HATCH | {"deck": CASE["deck"] | {"hatch": [9, 4]}}, "does not fit the holds"),
        ({"side": PLATING | {"thickness": 0.012}}, "`side.thickness`.*in millimetres"),
        ({"spacing": 600}, "in metres"),
        ({"bottom": {"thicknes": 10}}, "Did you mean `thickness`"),
        ({"element_size": 0.05}, "elements are more than"),
        ({"weights": [{"mass": 4000, "aft": 0, "fore": 80}]}, "displaces 3,280 t"),
        ({"weights": [{"mass": 2500, "aft": 70, "fore": 80}]}, "cannot float"),
        ({"weights": [{"mass": 900, "aft": -40, "fore": 40}]}, "outside the hull"),
        ({"weights": [{"mass": 900, "aft": 0, "fore": 80, "lcg": 10}]}, "middle third"),
    ],
)
def test_what_is_refused(hull, changes, message):
    with pytest.raises(InputError, match=message):
        check_strength(hull, CASE | changes)


def test_it_can_be_cancelled(hull):
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        check_strength(hull, CASE, progress=cancel)
