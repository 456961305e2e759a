"""Cases that must not pass, and inputs that must not be misread in silence."""

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from barges import BEAM, DRAFT, LENGTH, TONNES, barge_file, case_file, lifting_file, prism_lever, vent_at, wall_sided
from loftsman import check_stability
from loftsman.geometry.mesh import Mesh
from loftsman_plugin.pipeline.stability.records import stability_record
from loftsman_plugin.report.stability.tables import case_summary
from messages import warning, warning_codes
from models import box_mesh, save_obj

pytestmark = pytest.mark.slow

RATED = {"rating": [[10, 100]], "max_heel": None}


def result(path):
    return stability_record(check_stability(path))


def counts(messages, *codes):
    return [warning_codes(messages).count(code) for code in codes]


def test_a_roll_past_her_range_fails_the_weather_criterion(tmp_path):
    """Her levers vanish at about 8°, and she rolls twice as far."""
    vanishing = brentq(lambda heel: prism_lever(shapely.box(-5, 0, 5, 5.3), BEAM * DRAFT, 0, 3.5, heel), 2, 30)
    found = result(case_file(tmp_path, depth=5.3, openings=[], rules="is-a2.3"))
    ratio = found["criteria"][1]
    assert (ratio["verdict"], ratio["actual"]) == ("fail", None)
    assert float(ratio["remark"].rpartition(" ")[2][:-1]) == pytest.approx(vanishing, abs=0.3)


def test_a_cranes_rating_alone_passes_no_lift(tmp_path):
    found = result(lifting_file(tmp_path, crane=RATED, rules="is-b2.9.5", chart={"outreach": 8, "slew": 90}))
    assert (found["verdict"], found["chart"]["points"][0]["load"]) == ("not assessed", None)
    assert found["conditions"][0]["rules"]["crane"] == {"verdict": "pass", "limiting_kg": None, "governing": None}


def test_a_ship_that_floods_at_rest_fails_under_any_rules(tmp_path):
    (tmp_path / "own.toml").write_text('title = "GM"\n[[criteria]]\nname = "GM"\nmeasure = "gm"\nat_least = 0.15')
    found = result(case_file(tmp_path, y=0.2, openings=[vent_at(10)], rules="own.toml"))
    assert (found["criteria"][0]["verdict"], found["verdict"]) == ("pass", "fail")
    limit = brentq(lambda kg: wall_sided(10, kg) - 0.2 * np.cos(np.radians(10)), 0, 4)
    assert found["conditions"][0]["rules"]["own.toml"]["limiting_kg"] == pytest.approx(limit, abs=1.5e-3)


@pytest.mark.parametrize(("pressure", "verdict"), [(100, "pass"), (2400, "not assessed")])
def test_a_short_kn_table_cannot_vouch_for_a_narrow_wind_ratio(tmp_path, pressure, verdict):
    """The levers are 0.12 m in the stronger wind, so the ratio is 1.8 to 30°, but could fall to 1.14 by 180°."""
    heels = np.arange(5, 31, 5)
    rows = [["displacement", "draft", *heels], [TONNES, DRAFT, *wall_sided(heels, 0)]]
    (tmp_path / "kn.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    side = [{"points": [[0, 0], [LENGTH, 0], [LENGTH, 10], [0, 10]]}]
    given = {"hull": None, "kn_table": "kn.csv", "openings": [], "silhouettes": side, "rules": "is-b2.9.4"}
    ratio = result(lifting_file(tmp_path, 0, condition={"wind_pressure": pressure}, **given))["criteria"][1]
    expected = wall_sided(np.arange(0.05, 30, 0.1), 3.5).mean() / (pressure * 300 * 5 / 9810 / TONNES)
    assert (ratio["verdict"], ratio["actual"]) == (verdict, pytest.approx(expected, rel=2e-3)) and expected > 1.4


def test_a_hull_whose_axes_are_not_its_files(command, tmp_path):
    mesh = box_mesh((-30, -4, 2), (30, 6, 12))
    path, job = save_obj(tmp_path / "off.obj", mesh), tmp_path / "job.toml"
    job.write_text("centreline = 1")
    y_up = save_obj(tmp_path / "up.obj", Mesh(mesh.vertices[:, [0, 2, 1]] - [0, 0, 1], mesh.triangles))
    for hull, more, code, words in (
        (path, (), "positions-from-centreline", "at 1 m"),
        (path, ("--job", job), "positions-from-centreline", "at 1 m"),
        (path, ("--bow", "-x"), "positions-on-turned-hull", "+x"),
        (y_up, ("--up", "+y"), "positions-in-ship-axes", "x, y and z"),
    ):
        run = command("gz", hull, "--draft", 5, "--cog", "0,1,5", "--heel", 0, *more)
        assert (run.json["gz"], counts(run.json, code)) == (pytest.approx([1]), [1])
        assert words in warning(run.json, code)
    assert command("gz", barge_file(tmp_path), "--draft", 5, "--cog", "30,0,3", "--heel", 0).json["warnings"] == []
    weights = [{"mass": TONNES, "centre": [0, 0, 5]}]
    found = result(case_file(tmp_path, hull={"file": "off.obj", "bow": "-x"}, weights=weights, rules=[]))
    codes = "positions-from-centreline", "positions-on-turned-hull", "heights-not-from-baseline"
    assert counts(found["warnings"], *codes) == [1, 1, 1]
    assert "z = 2 m" in warning(found["warnings"], "heights-not-from-baseline")


def test_doubtful_places_are_flagged_and_the_chart_leads_with_all_sets(tmp_path):
    given = {"rules": ["is-b2.9.4", "is-b2.9.5"], "chart": {"outreach": 8, "slew": 90}, "deck_edge": [[30, 0, 10]]}
    crane = {"pivot": [30, 0, 16], "rating": [[10, 25]]}
    found = result(lifting_file(tmp_path, kg=3, crane=crane, limiting_kg={"displacement": 3000}, **given))
    assert counts(found["warnings"], "deck-edge-incomplete", "tip-under-pivot", "no-limiting-kg-curve") == [1, 1, 1]
    assert ["Outreach,", "m", "all", "is-b2.9.4", "is-b2.9.5"] in [line.split() for line in case_summary(found)]
