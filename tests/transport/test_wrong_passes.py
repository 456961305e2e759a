"""Each way in which a tow can fail, with a figure from statics."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

from barges import prism_lever, toml
from loftsman import InputError
from loftsman.transport.fastenings.buckling import Members, shares_of_buckling
from loftsman.transport.fastenings.friction import Contacts
from loftsman.transport.fastenings.sections import Section
from loftsman.transport.loads import AT_REST
from messages import warning_codes
from tows import (
    BEAM,
    BRACED,
    DEPTH,
    DRAFT,
    FEET,
    FOUR,
    MOTIONS,
    PITCH,
    PITCH_BRACES,
    PITCHING,
    ROLL_BRACES,
    ROLLING,
    TONNES,
    at_full_roll,
    tow_table,
    towed,
    utilisations,
)
from transport_cases import G, rider_table, written

pytestmark = pytest.mark.slow

YOUNGS = 206e9
TALL = {"mass": 100, "centre": (0, 0, 12), "x": (-6, 6), "y": (-2, 2), "z": (0, 24), "radii": (6, 6, 3)}


def held_down(stiffness=1e7, **more):
    foot = FEET | {"at": (-6, 2, 0)}
    lashing = {"name": "Tie", "start": (-6, 2, 1), "end": (-6, 2, 0), "acts": "tension", "capacity": 1000, **FOUR}
    braces = [lashing | {"stiffness": stiffness}]
    return {"frame_capacity": 9000, "friction": 0.7, "bearings": [foot], "braces": braces, **more}


def failures(done):
    return " | ".join(done.verdict.failed)


def case_file(folder, table):
    return written(folder, "case.toml", "".join(f"{key} = {toml(part)}\n" for key, part in table.items() if part))


def test_the_far_side_falls_whichever_way_she_heaves():
    """Moments about the inboard feet, with the cargo 9 m out and thrown inboard."""
    done = towed(held_down(), TALL | {"position": (40, 9, DEPTH)})
    across, upward = at_full_roll(1, 12)
    pull = 100 * (across * 12 + ROLLING * 6**2 - (upward - ROLLING * 9) * 2) / 4 / 2
    assert utilisations(done)["Tie 1P"] == approx(pull / 1000, rel=1e-3)


def test_the_bow_falls_whichever_way_she_heaves():
    felt = {case.name: case.accelerations for case in towed(cargo={"position": (65, 0, DEPTH)}).cases}
    expected = [1.2 * G * np.sin(PITCH) + 8 * PITCHING, 0, 1.2 * G * np.cos(PITCH) - 25 * PITCHING]
    assert felt["pitch, heave up, bow up"][:3] == approx(expected, abs=1e-4)
    assert felt["level, heave up"] == approx(1.2 * AT_REST, abs=1e-4)


def test_a_cradle_slides_on_the_deck_though_the_cargo_is_chocked_in_it():
    section = {"section": "BOX 500x400x20"}
    beams = [
        {"name": "Cross", "start": (-6, -5, 0.4), "end": (-6, 5, 0.4), "repeat": (0, 12), **section},
        {"name": "Side", "start": (-7, 4, 0.4), "end": (7, 4, 0.4), "both_sides": True, **section},
    ]
    chocks = [ROLL_BRACES | {"end": (-6, 5, 0.4)}, PITCH_BRACES | {"end": (7, 4, 0.4)}]
    seats, timbers = FEET | {"name": "Seat", "at": (-6, 4, 1), "on": 0.4}, FEET | {"at": (-6, 4, 0.4)}
    parts = BRACED | {"friction": 0.3, "beams": beams, "braces": chocks, "bearings": [seats, timbers]}
    done, (across, upward) = towed(parts), at_full_roll(-1)
    assert done.utilisation.worst(done.utilisation.forces.frictions) == approx([0, across / upward], rel=2e-3)
    assert "sliding" in failures(done) and "Seat" not in failures(done)


def friction_needed(places, pressures, shears):
    """Of one body on contacts along x, for forces along y."""
    slips = np.array([[(1, 0, 0), (0, 1, x)] for x in places], float)
    contacts = Contacts(np.arange(0, 12, 3), (np.arange(4),), slips, np.ones(4))
    tensions = np.column_stack([np.negative(pressures), np.zeros(4), shears]).reshape(1, -1)
    return contacts.friction(tensions, sum(pressures))[0].item()


def test_friction_is_only_where_the_pressure_is():
    """A force of 2 acts on the lighter pair of contacts, which bears 2 of the 20."""
    assert friction_needed([0, 0, 10, 10], [9, 9, 1, 1], [0.01, 0.01, 1, 1]) == approx(1, rel=1e-3)


def test_friction_against_a_twist_is_that_of_every_contact_slipping():
    places = np.array([1, -1, 4, -4])
    assert friction_needed(places, np.ones(4), places / 34) == approx(1 / (1 + 1 + 4 + 4), rel=0.01)


def on_skids(section, height, **beam):
    """Loose beams along each side, with a bearing over each spring."""
    skid = {"name": "Skid", "start": (-7, 4, height), "end": (7, 4, height), "section": section, "both_sides": True}
    spring = FEET | {"name": "Deck", "at": (-6, 4, height), "welded": False}
    seats = FEET | {"at": (-6, 4, 2 * height), "on": height}
    return {"frame_capacity": 9000, "friction": 0.6, "beams": [skid | beam], "springs": [spring], "bearings": [seats]}


def test_loose_skids_share_the_load_by_their_pressure():
    done, (across, upward) = towed(on_skids("BOX 300x800x30", 0.15)), at_full_roll(-1)
    assert done.utilisation.worst(done.utilisation.forces.frictions) == approx([across / upward] * 4, rel=0.01)
    assert done.verdict.word == "pass"


@pytest.mark.parametrize(("width", "rolls"), [(380, True), (420, False)])
def test_a_narrow_skid_rolls_over(width, rolls):
    """The force on its axis, 0.5 m up, leans by 0.4 and so meets the deck 200 mm to one side."""
    across, upward = at_full_roll(-1)
    done = towed(on_skids(f"BOX 1000x{width}x30", 0.2 * upward / across))
    assert ("rolls over" in failures(done)) == rolls


def test_a_thin_web_under_a_foot_needs_stiffeners():
    parts = on_skids("I 600x6+600x25", 0.3)
    assert ["stiffeners" in entry for entry in towed(parts).verdict.unchecked] == [True]
    assert towed(on_skids("I 600x6+600x25", 0.3, stiffened=True)).verdict.word == "pass"


@pytest.mark.parametrize(("section", "unchecked"), [("I 600x20+600x25", 1), ("I 600x45+600x25", 0)])
def test_friction_folds_a_web_sideways(section, unchecked):
    """The lee feet hold some 300 kN, which is 90 kN·m. At 213 MPa, 1.2 m of these webs bear 26 and 129 kN·m."""
    assert len(towed(on_skids(section, 0.3)).verdict.unchecked) == unchecked


def test_a_web_is_checked_under_a_stool_too():
    girder = {"name": "Girder", "start": (-8, 4, 0.4), "end": (8, 4, 0.4), "section": "I 800x8+400x16"}
    stool = {"name": "Stool", "start": (-6, 4, 0.4), "end": (-6, 4, 1), "welded": [(-6, 4, 1)], **FOUR}
    springs = [FEET | {"at": (-7, 4, 0.4), "repeat": (0, 2, 12, 14), "stiffness": 1e5}]
    beams = [girder | {"both_sides": True}, stool | {"section": "BOX 300x300x20"}]
    done = towed(BRACED | {"bearings": [], "springs": springs, "beams": beams})
    # The web cripples at 0.8 t² √(E Fy tf / t), which each stool's load passes and each spring's does not.
    crippling = 0.6 * 0.8 * 0.008**2 * np.sqrt(YOUNGS * 355e6 * 2)
    assert done.utilisation.forces.loads[:, 6:].max() < 1.2 * crippling < 200e3 * G / 4
    assert any("stiffeners" in entry for entry in done.verdict.unchecked)


def test_two_loose_tiers_are_held_by_friction():
    parts = on_skids("BOX 300x1000x30", 0.15)
    upper = {"name": "Upper", "start": (-6, -5, 0.45), "end": (-6, 5, 0.45), "section": "BOX 300x1000x30"}
    between = FEET | {"name": "Between", "at": (-6, 4, 0.45), "on": 0.15}
    seats = FEET | {"at": (-6, 3.5, 0.6), "on": 0.45}
    done = towed(parts | {"beams": [*parts["beams"], upper | {"repeat": (0, 12)}], "bearings": [between, seats]})
    across, upward = at_full_roll(-1)
    assert (done.utilisation.forces.friction.max(), done.verdict.word) == (approx(across / upward, rel=0.02), "pass")


def test_a_stool_on_one_spring_topples():
    stool = {"name": "Stool", "start": (-6, 4, 0), "end": (-6, 4, 1), "section": "TUBE 600x20", **FOUR}
    parts = {"beams": [stool], "springs": [FEET | {"name": "Pad"}], "bearings": [FEET | {"at": (-6, 4, 1.1), "on": 1}]}
    braces = [brace | {"start": (*brace["start"][:2], 2)} for brace in BRACED["braces"]]
    assert "topple" in failures(towed(BRACED | parts | {"braces": braces, "friction": 0.001}))


def test_a_deep_cradle_tips_about_the_deck_and_not_its_axis():
    welds = [(-6, -3.8, 1.2), (-6, 3.8, 1.2)]
    beam = {"name": "Cradle", "start": (-6, -4, 1.2), "end": (-6, 4, 1.2), "welded": welds, "repeat": (0, 12)}
    spring = FEET | {"at": (-6, 4, 1.2), "welded": False}
    done = towed({"friction": 0.7, "beams": [beam | {"section": "BOX 2400x900x50"}], "springs": [spring]})
    across, upward = at_full_roll(-1)
    least = 200e3 * (upward / 4 - (across * 4 + ROLLING * (8**2 + 9**2) / 12) / 16)
    assert done.utilisation.forces.loads[:4].min() == approx(least, rel=1e-3)


def test_stubs_and_light_ties_do_not_brace_a_girder():
    girder = {"name": "Girder", "start": (-10, 4, 0.5), "end": (10, 4, 0.5), "section": "I 1000x22+300x40"}
    ends = FEET | {"name": "Deck", "at": (-10, 4, 0.5), "repeat": (0, 20)}
    parts = BRACED | {"springs": [ends], "bearings": [FEET | {"at": (-6, 4, 1), "on": 0.5}]}
    for start, section, unbraced in ((3.5, "BOX 600x400x20", 20), (-4, "TUBE 60x5", 20), (-4, "BOX 600x400x20", 10)):
        other = {"name": "Other", "start": (0, start, 0.5), "end": (0, 4, 0.5), "section": section}
        done = towed(parts | {"beams": [girder | {"both_sides": True}, other]})
        assert done.utilisation.unbraced[0] == approx(unbraced)


def test_a_strut_is_a_column_though_it_is_written_as_a_beam():
    ends = {"name": "Strut", "start": (-6, 4, 6), "end": (-6, 12, 0), "section": "TUBE 120x6", **FOUR}
    foot = {"name": "Pad", "at": (-6, 12, 0), "stiffness": 1e7, "capacity": 2000, **FOUR}
    parts = BRACED | {"braces": [PITCH_BRACES], "beams": [ends | {"welded": [(-6, 4, 6)]}], "springs": [foot]}
    as_beam = towed(parts)
    as_brace = towed(BRACED | {"braces": [PITCH_BRACES, ends | {"carries_weight": True}]})
    euler = np.pi**3 * YOUNGS * (0.12**4 - 0.108**4) / 64 / 10**2
    by_hand = 200e3 * at_full_roll(1)[0] / 4 / 0.8 / (0.6 * 0.877 * euler)
    assert utilisations(as_brace)["Strut 1P"] == approx(by_hand, rel=0.03)
    assert utilisations(as_beam)["Strut 1P"] > utilisations(as_brace)["Strut 1P"] and "too slender" in failures(as_beam)


def test_posts_sway_together_at_a_quarter_of_eulers_load():
    """Each is pinned at its foot and fixed to the cargo, so its length counts twice."""
    post = {"name": "Post", "start": (-6, 4, 0), "end": (-6, 4, 5), "welded": [(-6, 4, 5)], **FOUR}
    foot = {"name": "Pad", "at": (-6, 4, 0), "stiffness": 1e9, "capacity": 9000, **FOUR}
    parts = {"beams": [post | {"section": "TUBE 150x10"}], "springs": [foot]}
    stowage = towed(parts, {"centre": (0, 0, 6), "z": (5, 9)}).utilisation.stowage
    layout, sway = stowage.layout, np.pi**3 * YOUNGS * (0.15**4 - 0.13**4) / 64 / 10**2
    loads = np.full(4, sway), np.zeros(len(layout.links))
    assert shares_of_buckling(layout, stowage.model, Members.of(layout), *loads, False)[0] == approx(1, rel=0.015)


def test_thin_walls_and_open_sections_lose_strength():
    # Timoshenko and Gere's moment for an I-beam of 10 m, from this section's Iy, J and Cw.
    weak, torsion, warping = 2 * 0.02 * 0.2**3 / 12, (2 * 0.2 * 0.02**3 + 0.76 * 0.01**3) / 3, 0.78**2 / 4
    moment = np.pi / 10 * np.sqrt(YOUNGS**2 * weak * (torsion / 2.6 + np.pi**2 / 100 * weak * warping))
    beam = Section.from_name("I 800x10+200x20")
    assert beam.lateral_torsional_stress(10) * beam.modulus[0] == approx(moment, rel=3e-3)
    assert Section.from_name("TUBE 1000x4").buckling_stress(0.1, 355e6) == approx(0.11 * YOUNGS / 250, rel=1e-3)


def test_a_pull_and_a_push_on_one_frame_do_not_cancel():
    done = towed(held_down(frame_capacity=880), TALL)
    across, upward = at_full_roll(1, 12)
    lee = 100 * (across * 12 + ROLLING * 6**2 + upward * 2) / 4 / 2
    assert done.utilisation.worst(done.utilisation.frames) == approx(lee / 880, rel=1e-3)
    assert done.utilisation.worst(done.utilisation.forces.frames).max() < 880e3 and "frame at 34 m" in failures(done)


@pytest.mark.parametrize(("gap", "verdict"), [(0.004, "pass"), (0.006, "fail")])
def test_uplift_of_over_five_millimetres_fails(gap, verdict):
    across, upward = at_full_roll(1, 12)
    pull = 100 * (across * 12 + ROLLING * 6**2 - upward * 2) / 4 / 2
    done = towed(held_down(pull / gap), TALL)
    assert (done.utilisation.forces.gaps[:, 4:].max(), done.verdict.word) == (approx(gap, rel=0.01), verdict)


def test_the_design_roll_is_set_against_her_range_and_her_openings():
    cargo = {"mass": 2000, "centre": (0, 0, 22), "x": (-6, 6), "y": (-4, 4), "z": (0, 44)}
    kg = (2000 * 28 + (TONNES - 2000) * 3) / TONNES
    section = shapely.box(-BEAM / 2, 0, BEAM / 2, DEPTH)
    vanishing = brentq(lambda heel: prism_lever(section, BEAM * DRAFT, 0, kg, heel), 10, 80)
    vent = (40, -BEAM / 2, DRAFT + BEAM / 2 * np.tan(np.radians(9)))
    past, margin, flooding = towed(None, cargo, {"openings": [vent]}).findings["design roll"]
    assert [past.actual, margin.required, flooding.actual] == approx([vanishing, 32, 9], abs=0.02)
    assert 15 < vanishing < 32 and [past.verdict, margin.verdict, flooding.verdict] == ["pass", "fail", "fail"]


def test_the_wind_heels_her_before_she_rolls():
    done = towed(wind_speed=40)
    moment = 1.225 * 40**2 / 2 * (12 * 9 * (8.5 + 1) + 80 * 4 * (2 + 1))
    gm = DRAFT / 2 + BEAM**2 / (12 * DRAFT) - (200 * 10 + (TONNES - 200) * 3) / TONNES
    assert done.findings["design roll"][0].required - 15 == approx(np.degrees(moment / (9810 * TONNES * gm)), rel=1e-3)


def test_named_default_motions_bring_their_stability(command, tmp_path):
    cargo = {"mass": 2000, "centre": (0, 0, 21), "z": (0, 42)}
    table = tow_table(None, cargo, criteria="noble-denton-large-barge")
    found = command("transport", case_file(tmp_path, table)).json
    assert [entry for entry in found["outcome"]["failed"] if "vanishing" not in entry] == []
    assert "must be at least 36" in found["outcome"]["failed"][0]


def test_default_sea_periods_reach_her_natural_roll(command, tmp_path):
    """She rolls five times the waves' slope at 12 s, and a wind sea of 1 m has no peak past 5.5 s."""
    omega, natural = np.geomspace(0.1, 4, 150), 2 * np.pi / 12
    rows = [line.split(",") for line in rider_table(omega).splitlines()]
    for row in rows[1:]:
        ratio = float(row[1]) / natural
        row[8] = str(float(row[8]) / abs(1 - ratio**2 + 0.2j * ratio))
    written(tmp_path, "rao.csv", "\n".join(map(",".join, rows)))
    raos = {"file": "rao.csv", "point": (40, 0, 3), "phase": "lead"}

    def run(**sea):
        table = tow_table(criteria=None, raos=raos, sea={"hs": 1, **sea}, headings=90, spreading="none")
        return command("transport", case_file(tmp_path, table | {"spectrum": "pierson-moskowitz"})).json

    # The spectrum of Pierson and Moskowitz through that oscillator, at the worst of many peaks.
    fine, peaks = np.linspace(0.2, 4, 4000), 2 * np.pi / np.linspace(8, 16, 41)[:, None]
    densities = 5 / 16 * peaks**4 / fine**5 * np.exp(-1.25 * (peaks / fine) ** 4)
    m0 = densities @ np.abs(fine**2 / G / (1 - (fine / natural) ** 2 + 0.2j * fine / natural)) ** 2 * 3.8 / 4000
    assert run()["motions"][0]["significant"]["roll"] == approx(np.degrees(2 * m0.max() ** 0.5), rel=0.02)
    assert "sea-periods-miss-roll" in warning_codes(run(tp=5))


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"fastenings": None}, "no `fastenings`"),
        ({"fastenings": BRACED | {"frame_capacity": None}}, "no `frame_capacity`"),
        ({"fastenings": BRACED | {"bearings": [FEET | {"capacity": None}]}}, "no `capacity`"),
        ({"fastenings": BRACED | {"bearings": [FEET | {"stiffness": 1000}]}}, "swaying"),
        ({"criteria": MOTIONS | {"least_beam": 30}}, "smaller than"),
        (
            {
                "fastenings": BRACED | {"bearings": [FEET | {"repeat": (0, 1, 12)}]},
                "barge": {"frame_spacing": None},
            },
            "no `frame_spacing`",
        ),
        *(
            ({"fastenings": BRACED | {"braces": [ROLL_BRACES, PITCH_BRACES | part]}}, what)
            for part, what in (
                ({"section": None, "stiffness": 1e5, "capacity": 900}, "no `section`"),
                ({"stiffness": 1e3}, "snatch"),
            )
        ),
    ],
)
def test_what_was_not_checked_is_not_a_pass(changes, what):
    verdict = towed(**changes).verdict
    assert verdict.word == "incomplete" and [what in entry for entry in verdict.unchecked] == [True]


def test_a_load_that_is_left_out_is_only_a_warning():
    done = towed()
    assert done.verdict.word == "pass" and "loads-without-wind" in warning_codes(done)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cargo": {"position": (40, 0, 1)}}, "inside the hull, under the deck at z = 6 m"),
        ({"cargo": {"z": (-3, 6), "centre": (0, 0, 1)}}, "3 m under the deck"),
        ({"cargo": {"position": (40, 6, DEPTH)}}, "off the barge"),
        ({"cargo": {"radii": (30, 4, 4)}}, "reach beyond"),
        ({"weights": [{"mass": 50, "centre": (40, 0, -3), "size": (1, 1, 1)}]}, "keel at z = 0"),
    ],
)
def test_what_contradicts_the_barge_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        towed(**changes)
