"""Tanks, counter-ballast, limiting KG and the lifting chart, on a box barge."""

import numpy as np
import pytest
import shapely
from scipy.integrate import quad
from scipy.optimize import brentq

from barges import BEAM, DRAFT, KM, TONNES, case_file, level_centre, lifting_file, wall_sided
from loftsman import check_stability
from loftsman_plugin.pipeline.stability.records import stability_record
from models import bilge, meshed, save_obj

pytestmark = pytest.mark.slow

WINGS = [
    {"name": name, "x": [25, 35], "y": y, "z": [0, 4], "density": 1.025, "fill": "50%"}
    for name, y in (("P", [4, 5]), ("S", [-5, -4]))
]


def result(path):
    return stability_record(check_stability(path))


def test_the_liquid_in_a_box_tank_shifts(tmp_path, measured):
    """Its surface is wall-sided up to 18°, and then meets the bottom, and then the top."""
    tank = {"name": "T", "x": [20, 40], "y": [-2, 4], "z": [1, 4], "density": 850, "fill": 1 / 3}
    oil, section = 0.85 * 120, shapely.box(-2, 1, 4, 4)
    kg, y = (3.5 * TONNES - 1.5 * oil) / (TONNES - oil), -oil / (TONNES - oil)
    (found,) = result(case_file(tmp_path, kg, y, TONNES - oil, tanks=[tank], rules=[]))["conditions"]
    heels = np.arange(0, 46, 5)
    frozen = np.cos(np.radians(heels)) - 1.5 * np.sin(np.radians(heels))
    shift = frozen - [level_centre(section, 6, heel) for heel in heels]
    shift[:4] = wall_sided(heels[:4], 0, bm=3, km=3)
    expected = wall_sided(heels, 3.5) - oil / TONNES * shift
    assert measured("Box tank, mm off", 1e3 * np.abs(found["levers"]["gz"][:10] - expected).max()) < 1e-4
    assert found["levers"]["liquids"][:10] == pytest.approx(oil / TONNES * shift, abs=1e-7)
    correction = 0.85 * 20 * 6**3 / 12 / TONNES
    assert (found["kg"], found["free_surface"], found["gm"]) == pytest.approx((3.5, correction, KM - 3.5 - correction))


def test_a_tank_is_trimmed_to_the_hull(tmp_path):
    """4 m of a quarter circle of radius 2 m, of which 95 % can be filled."""
    save_obj(tmp_path / "round.obj", meshed(bilge(), 4, 120))
    tank = {"name": "T", "x": [3, 7], "y": [0, 9], "z": [-9, 9], "density": 1, "fill": 1, "permeability": 0.95}
    weights = [{"mass": 20, "centre": [5, -0.5, 0.5]}]
    path = case_file(tmp_path, hull="round.obj", tanks=[tank], weights=weights, rules=[])
    (liquid,) = result(path)["conditions"][0]["tanks"]
    arm = 8 / (3 * np.pi)
    assert (liquid["mass"], *liquid["centre"]) == pytest.approx((0.95 * 4 * np.pi, 5, arm, 2 - arm), rel=1e-3)


@pytest.mark.parametrize(
    ("load", "tanks", "mass", "enough"),
    [(15, ["S", "P"], 150 / 9, True), (5, "P", -50 / 4.5, True), (30, ["P", "S"], -20.5, False)],
)
def test_counter_ballast(tmp_path, load, tanks, mass, enough):
    (found,) = result(lifting_file(tmp_path, load, tanks=WINGS, rules=[], condition={"counter_ballast": tanks}))[
        "conditions"
    ]
    assert (found["counter_ballast"]["mass"], found["counter_ballast"]["enough"]) == (pytest.approx(mass), enough)
    assert found["heeling_moment"] == pytest.approx(0 if enough else 20.5 * 9 - 300, abs=1e-3)


def test_counter_ballast_may_leave_a_heel(tmp_path):
    condition = {"counter_ballast": ["P", "S"], "allowed_heel": 2}
    (found,) = result(lifting_file(tmp_path, tanks=WINGS, rules=[], condition=condition))["conditions"]
    assert found["heel"] == pytest.approx(-2, abs=1e-3)


@pytest.mark.parametrize(("load", "applies"), [(5, False), (70, True)])
def test_the_threshold_of_the_lifting_rules(tmp_path, load, applies):
    lifting = result(lifting_file(tmp_path, load, rules=[]))["conditions"][0]["lifting"]
    threshold = pytest.approx(0.67 * TONNES * (KM - 3.5) * 5 / BEAM)
    assert lifting == {"moment": pytest.approx(10 * load), "threshold": threshold, "rules_apply": applies}


@pytest.mark.parametrize("kg", [2.0, 4.1, 8.0])
def test_limiting_kg_is_rounded_down_from_the_closed_form(tmp_path, kg):
    limit = brentq(lambda height: np.radians(quad(wall_sided, 0, 30, (height,))[0]) - 0.055, 3, 5)
    found = result(case_file(tmp_path, kg, rules="is-a2.2", limiting_kg={"displacement": TONNES}))
    condition = found["conditions"][0]["rules"]["is-a2.2"]
    curve = found["limiting_kg"][0]["rules"]["is-a2.2"]
    assert limit - 1e-3 < condition["limiting_kg"] == curve["kg"] <= limit
    assert condition["governing"] == curve["governing"] == "Area to 30°"


def heeling_load(outreach, heel):
    """What heels the barge by so much, on a tip 15 m up."""

    def lever(load):
        draft = DRAFT * (TONNES + load) / TONNES
        bm, kg = BEAM**2 / 12 / draft, (3.5 * TONNES + 15 * load) / (TONNES + load)
        return wall_sided(heel, kg, bm, draft / 2 + bm) - load * outreach / (TONNES + load) * np.cos(np.radians(heel))

    return brentq(lever, 0, 300)


@pytest.mark.parametrize("rating", [None, [[5, 40], [20, 20]]])
def test_the_lifting_chart(tmp_path, rating):
    chart = {"outreach": [6, 18], "slew": "-90:30:120"}
    path = lifting_file(tmp_path, 0, crane={"rating": rating, "max_heel": 5}, rules=[], chart=chart)
    for point in result(path)["chart"]["points"]:
        stable = heeling_load(point["outreach"] * abs(np.sin(np.radians(point["slew"]))), 5)
        rated = np.interp(point["outreach"], (5, 20), (200, 400)) / point["outreach"] if rating else np.inf
        # A load forward of amidships trims her, which the closed form leaves out.
        assert min(stable, rated) - 0.1 < point["load"] <= min(stable + 0.02, rated)
        assert point["governing"] == ("Hook load / rated load" if rated < stable else "Heel within the crane's limit")


def test_a_chart_gives_no_load_that_is_not_shown_to_be_safe(tmp_path):
    chart = {"outreach": [10, 21], "slew": 90}
    # The ballast for the load heels her too far before it is picked up.
    ballasted = result(lifting_file(tmp_path, 40, balanced=1, crane={"max_heel": 5}, rules=[], chart=chart))
    assert ballasted["criteria"][0]["verdict"] == "pass" and ballasted["chart"]["points"][0]["load"] is None
    path = lifting_file(tmp_path, crane={"rating": [[20, 30]]}, rules="is-b2.9.4", openings=None, chart=chart)
    unknown, beyond = result(path)["chart"]["points"]
    assert (unknown["load"], beyond["load"]) == (None, None)
    assert "`openings`" in unknown["governing"] and "beyond the crane's rating" in beyond["governing"]
