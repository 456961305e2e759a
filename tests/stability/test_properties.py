"""What must hold for any loading condition."""

from copy import deepcopy

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from barges import BEAM, LENGTH, case_file
from loftsman import check_stability
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.immersion import Immersion
from loftsman_plugin.pipeline.stability.records import stability_record
from models import box_mesh

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("seed", range(6))]


def any_lift(seed):
    """Lopsided in its weights, its tank, its crane and its one vent."""
    between = np.random.default_rng(seed).uniform
    weights = [
        {"name": "Ship", "mass": between(2000, 2800), "centre": [between(29, 31), 0, between(2.6, 3.4)]},
        {"name": "Cargo", "mass": between(20, 80), "centre": [between(10, 50), between(-3, 0), 10.5]},
    ]
    tank = {"name": "Wing", "x": [20, 36], "y": [-5, -3], "z": [0, 4], "density": 1.025, "fill": between(0.1, 0.5)}
    crane = {"name": "Crane", "pivot": [30, between(0, 3), 11], "boom_length": 14, "boom_mass": 5, "max_heel": 8}
    lift = {"load": between(25, 45), "outreach": between(8, 12), "slew": between(70, 110), "windage": 10}
    return {
        "weights": weights,
        "tanks": [tank],
        "cranes": [crane | {"rating": [[8, 60], [13, 35]]}],
        "conditions": [{"name": "Lift", "lifts": [lift], "wave_height": between(0.5, 3), "wind_speed": between(5, 20)}],
        "openings": [{"name": "Vent", "position": [30, (-1) ** seed * between(4, 5), between(9, 10)]}],
        "rules": ["is-b2.9.3", "is-b2.9.4"],
    }


def result(folder, case):
    return stability_record(check_stability(case_file(folder, **case)))


def margins(found):
    return {(row["rules"], row["name"]): row["margin"] for row in found["criteria"]}


def is_no_better(after, before, names):
    """In the criteria whose names begin so."""
    now, then = margins(after), margins(before)
    chosen = [key for key in then if key[1].startswith(names) and None not in (then[key], now[key])]
    verdicts = before["outcome"]["verdict"], after["outcome"]["verdict"]
    return chosen and all(now[key] <= then[key] + 1e-6 for key in chosen) and verdicts != ("fail", "pass")


def test_mirroring_it_mirrors_the_result(tmp_path, seed):
    case = any_lift(seed)
    image = deepcopy(case)
    for place in (image["weights"][1]["centre"], image["cranes"][0]["pivot"], image["openings"][0]["position"]):
        place[1] *= -1
    image["tanks"][0]["y"] = [3, 5]
    image["conditions"][0]["lifts"][0]["slew"] *= -1
    found, mirrored = result(tmp_path, case), result(tmp_path, image)
    assert mirrored["conditions"][0]["heel"] == approx(-found["conditions"][0]["heel"], abs=1e-5)
    assert margins(mirrored) == approx(margins(found), rel=1e-4, abs=1e-5)


def test_more_mass_aloft_height_or_sea_never_helps(tmp_path, seed):
    case = any_lift(seed)
    before = result(tmp_path, case)
    laden, higher, rougher = (deepcopy(case) for _ in range(3))
    # Over her own centre, as weight to one side could lessen her heel.
    laden["weights"].append({"mass": 60, "centre": [*before["conditions"][0]["cog"][:2], 12]})
    higher["weights"][0]["centre"][2] += 0.2
    rougher["conditions"][0]["wave_height"] += 1
    rougher["conditions"][0]["wind_speed"] += 5
    for worse in (laden, higher):
        assert is_no_better(result(tmp_path, worse), before, ("GM", "Area to", "Heel within", "Freeboard"))
    assert is_no_better(result(tmp_path, rougher), before, ("",))


def test_a_weaker_crane_or_a_lower_vent_never_helps(tmp_path, seed):
    case = any_lift(seed)
    # One on the far side floods only when she is past her beam ends, and the later the lower it is.
    case["openings"][0]["both_sides"] = True
    weaker = deepcopy(case)
    weaker["cranes"][0] |= {"rating": [[8, 40], [13, 22]], "max_heel": 4}
    weaker["openings"][0]["position"][2] -= 1
    assert is_no_better(result(tmp_path, weaker), result(tmp_path, case), ("Hook", "Heel within", "Area"))


def test_splitting_a_weight_or_a_tank_changes_nothing(tmp_path, seed):
    """A weight becomes two about its centre, a full tank becomes two, and then those become a weight."""
    case = any_lift(seed)
    case["tanks"][0] |= {"fill": 1, "z": [0, 1]}
    split, weighed = deepcopy(case), deepcopy(case)
    cargo, tank = split["weights"].pop(), split["tanks"].pop()
    for sign in (1, -1):
        split["weights"].append({"mass": cargo["mass"] / 2, "centre": np.add(cargo["centre"], sign).tolist()})
    split["tanks"] = [tank | {"x": [20, 25]}, tank | {"name": "Fore", "x": [25, 36]}]
    weighed |= {"tanks": None, "weights": [*case["weights"], {"mass": 32 * 1.025, "centre": [28, -4, 0.5]}]}
    expected = approx(margins(result(tmp_path, case)), rel=1e-5, abs=1e-6)
    assert margins(result(tmp_path, split)) == expected and margins(result(tmp_path, weighed)) == expected


def test_her_buoyancy_balances_her_weight(tmp_path, seed):
    """By the clipping of `hydrostatics`, at the heel and trim that were found."""
    found = result(tmp_path, any_lift(seed) | {"tanks": None})["conditions"][0]
    turned = Rotation.from_euler("xy", [found["heel"], -found["trim"]], degrees=True)
    box = box_mesh((0, -BEAM / 2, 0), (LENGTH, BEAM / 2, 10))
    hull, volume = Mesh(turned.apply(box.vertices), box.triangles), found["displacement"] / 1.025
    wet = Immersion.of(hull, brentq(lambda level: Immersion.of(hull, level).volumes()[2] - volume, -2, 12))
    centre = wet.origin + np.array(wet.volume_moments()) / volume
    assert centre[:2] == approx(turned.apply(found["cog"])[:2], abs=1e-3)
