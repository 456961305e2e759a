"""Every built-in criterion passes and fails, and measures what the wall-sided formula gives."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import loftsman
from barges import BEAM, DRAFT, KM, LENGTH, TONNES, case_file, lifting_file, vent_at, wall_sided
from loftsman.cases.stability import read_case
from loftsman.formats.stability.rule_sets import BUILT_IN, RuleBook, built_in_names
from loftsman.stability.afloat import Afloat
from loftsman.stability.criteria.verdicts import judge_criterion
from loftsman.stability.heeling import Heeling

pytestmark = pytest.mark.slow

SETS = built_in_names()
HOUSE = [{"points": [[0, 8], [60, 8], [60, 20], [0, 20]]}]
CRANE = {"rating": [[10, 25]], "max_trim": 1}
SHELTERED = {"waters": "sheltered"}
WINDY = {"silhouettes": HOUSE, "condition": {"wind_pressure": 500}}
# Between them, these fail every criterion.
POOR = [
    {"kg": 3.8, "load": 30, "depth": 6.5, "openings": []},
    {"kg": 3.8, "load": 45, "depth": 6.5, "balanced": 1, "openings": [vent_at(25)], **WINDY},
    {"kg": 3.0, "load": 30, "depth": 5.4, "openings": [vent_at(25)]},
    {"kg": 4.0, "load": 45, "depth": 7, "balanced": 1, "openings": []},
    {"kg": 4.1, "crane": {"pivot": [300, 0, 10]}},
]


def findings(path):
    case, _ = read_case(path)
    heeling = Heeling(Afloat(case.ship, case.conditions[0]))
    return {
        (name, criterion.name): judge_criterion(heeling, criterion)
        for name, criteria in case.sets_for(0).items()
        for criterion in criteria
    }


def by_name(path):
    return {name: finding for (_, name), finding in findings(path).items()}


def area(lever, start, end):
    return np.radians(quad(lever, start, end)[0])


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    found = {}
    for given in [{"kg": 3.0, "balanced": 1}, *POOR]:
        for waters in ({}, SHELTERED):
            crane, condition = CRANE | given.get("crane", {}), waters | given.get("condition", {})
            path = lifting_file(
                tmp_path_factory.mktemp("case"), **given | {"crane": crane, "condition": condition}, rules=SETS
            )
            for key, finding in findings(path).items():
                # A figure past its limit, and not merely a ship that is lost.
                found.setdefault(key, set()).add(finding.verdict if finding.margin is not None else None)
    return found


@pytest.mark.parametrize("verdict", ["pass", "fail"])
@pytest.mark.parametrize("rules", SETS)
def test_each_criterion(verdicts, rules, verdict):
    criteria = RuleBook().read(BUILT_IN / f"{rules}.toml").criteria
    assert [criterion.name for criterion in criteria if verdict not in verdicts[rules, criterion.name]] == []


def test_the_general_criteria(tmp_path):
    found = findings(case_file(tmp_path, rules=["is-a2.2", "is-b2.4", "is-b2.2"], openings=[vent_at(37)]))
    areas = [area(lambda heel: wall_sided(heel, 3.5), *span) for span in ((0, 30), (0, 37), (30, 37))]
    others = [wall_sided(37, 3.5), 37, KM - 3.5]
    wind = 540 * 300 * 5 / 9810 / TONNES
    pontoon = [areas[1], brentq(lambda heel: wall_sided(heel, 3.5) - wind, 0, 30), 37]
    expected = [*areas, *others, areas[0], areas[2], *others, *pontoon]
    assert [finding.actual for finding in found.values()] == pytest.approx(expected, rel=2e-4)
    required = [0.055, 0.09, 0.03, 0.2, 25, 0.15, 0.055, 0.03, 0.2, 15, 0.15, 0.08, np.degrees(np.arctan(0.5)), 20]
    assert [finding.required for finding in found.values()] == pytest.approx(required, rel=1e-4)


def test_a_supply_vessel_with_an_early_peak_needs_more_area(tmp_path):
    found = by_name(case_file(tmp_path, rules="is-b2.4", openings=[vent_at(22)]))
    assert found["Area to the greatest lever or 30°"].required == pytest.approx(0.055 + 0.001 * 8, abs=1e-6)


@pytest.mark.parametrize(("damping", "k"), [({}, 1), ({"sharp_bilge": True}, 0.7), ({"bilge_keel_area": 12}, 0.88)])
def test_the_weather_criterion(tmp_path, damping, k):
    """B/d = 2 and Cb = 1, so X1 = X2 = 1. With the house, 900 m² stand 10 m over the lateral centre."""
    heel, ratio = findings(case_file(tmp_path, rules="is-a2.3", silhouettes=HOUSE, **damping)).values()
    wind = 504 * 900 * 10 / 9810 / TONNES
    steady, gust = (brentq(lambda at, factor=factor: wall_sided(at, 3.5) - factor * wind, 0, 40) for factor in (1, 1.5))
    period = 2 * (0.373 + 0.023 * BEAM / DRAFT - 0.043 * LENGTH / 100) * BEAM / np.sqrt(KM - 3.5)
    roll = 109 * k * np.sqrt((0.73 + 0.6 * (3.5 - DRAFT) / DRAFT) * np.interp(period, (8, 12), (0.093, 0.065)))
    a, b = (area(lambda at: wall_sided(at, 3.5) - 1.5 * wind, *span) for span in ((steady - roll, gust), (gust, 40)))
    assert (heel.actual, heel.required, ratio.actual) == pytest.approx((steady, 16, -b / a), rel=3e-4)


def test_a_lift_and_the_loss_of_its_load(tmp_path):
    load, kg = 40, 3.2
    rules = ["is-b2.9.4", "is-b2.9.7", "ozen-sener", "bv1030-crane"]
    found = by_name(lifting_file(tmp_path, load, kg, balanced=0.6, rules=rules))
    draft = DRAFT * (TONNES - load) / TONNES
    bm, wind = BEAM**2 / 12 / draft, 100 * 300 * 5 / 9810 / TONNES

    def lifting(heel):
        return wall_sided(heel, kg) - 4 * load / TONNES * np.cos(np.radians(heel))

    def naval(heel):
        return lifting(heel) - wind * (0.25 + 0.75 * np.cos(np.radians(heel)) ** 3)

    def lost(heel):
        centred = wall_sided(heel, (TONNES * kg - 15 * load) / (TONNES - load), bm, draft / 2 + bm)
        return centred - 6 * load / (TONNES - load) * np.cos(np.radians(heel))

    before, after = brentq(lifting, 0, 30), brentq(lost, 0, 30)
    floods = np.degrees(np.arctan(np.tan(np.radians(40)) + (DRAFT - draft) / 5))
    swing, reserve = -area(lost, -before, after), area(lost, after, floods)
    expected = {
        "Deck edge above water": 5 * (np.cos(np.radians(before)) - np.sin(np.radians(before))),
        "Righting area / wind area": area(lifting, before, 40) / (wind * np.radians(40 - before)),
        "Area to 20° or flooding": area(lifting, before, 20),
        "Residual area, exposed": area(lifting, before, 40),
        "Heel with the load": before,
        "Heel after loss of load": after,
        "Area B / area A after loss of load": reserve / swing,
        "Area 2 - area 1 after loss of load, exposed": reserve - swing,
        "Static heel in wind": brentq(naval, 0, 30),
        "Residual lever at the reference angle": naval(35),
    }
    assert {name: found[name].actual for name in expected} == pytest.approx(expected, rel=3e-4)
    assert (found["Heel with the load"].side, found["Heel after loss of load"].side) == (-1, 1)


def test_bv_1030_moves_its_reference_angle_past_15_degrees(tmp_path):
    path = lifting_file(tmp_path, 75, rules="bv1030-crane", openings=[], condition={"wind_pressure": 50})
    heel, lever, _ = findings(path).values()
    angle = np.radians(2 * heel.actual + 5)
    wind = 50 * 300 * 5 / 9810 / TONNES * (0.25 + 0.75 * np.cos(angle) ** 3)
    assert 15 < heel.actual < 20 and lever.required == pytest.approx((heel.actual - 5) / 100)
    assert lever.actual == pytest.approx(wall_sided(np.degrees(angle), 3.5) - 750 / TONNES * np.cos(angle) - wind, 1e-3)


def test_an_opening_on_the_high_side_still_counts(tmp_path):
    found = by_name(case_file(tmp_path, y=0.05, openings=[vent_at(25, both_sides=False)]))
    assert found["Area from 30° to 40° or flooding"].verdict == "fail"


@pytest.mark.parametrize(
    ("given", "name", "key", "lack"),
    [
        ({"openings": None}, "Area to 40° or flooding", "openings", "`openings`"),
        ({"condition": {"wave_height": None}}, "Freeboard in exposed waters", "wave_height", "`wave_height`"),
        ({"condition": {"wind_pressure": None}}, "Static heel in wind", "wind", "`wind_speed`"),
        ({"crane": {"max_heel": None}}, "Heel with the load", "max_heel", "`max_heel`"),
    ],
)
def test_what_lacks_its_data_is_not_assessed(tmp_path, given, name, key, lack):
    finding = by_name(lifting_file(tmp_path, kg=3.0, rules=SETS, **given))[name]
    assert finding.verdict == "not assessed" and key in finding.missing and lack in finding.remark


def test_no_counter_ballast_and_no_equilibrium(tmp_path):
    loss = "Area 2 / area 1 after loss of load, exposed"
    assert by_name(lifting_file(tmp_path, rules=SETS))[loss].verdict == "not applicable"
    assert {finding.verdict for finding in findings(lifting_file(tmp_path, kg=9, rules=SETS)).values()} == {"fail"}


def test_a_set_of_the_users_own(tmp_path):
    rules_file = tmp_path / "Owner.toml"
    head = 'title = "Owner"\nincludes = ["IS A2.2"]\n[[criteria]]\nname = "Lever at 20"\nmeasure = "lever"\n'
    rules_file.write_text(head + 'start = 20\nend = 20\nat_least = [0.1, "0.005 * length"]')
    *general, added = findings(case_file(tmp_path, rules="Owner.toml")).values()
    assert (len(general), added.verdict) == (6, "fail")
    assert (added.required, added.actual) == pytest.approx((0.3, wall_sided(20, 3.5)), abs=1e-5)
    for text, message in (
        (head + 'at_least = "gunwale"', "The names are"),
        (head + "at_least = nan", "give a number"),
        (head + "at_least = 1\nat_most = 2", "either"),
        ('title = "Loop"\nincludes = ["Owner.toml"]', "circle"),
    ):
        rules_file.write_text(text)
        with pytest.raises(loftsman.InputError, match=message):
            read_case(tmp_path / "case.toml")
