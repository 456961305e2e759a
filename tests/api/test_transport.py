"""`check_transport` and `solve_motions` give all that their commands do."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import loftsman
from barges import toml
from messages import note_codes, warning_codes
from models import box_mesh, save_obj
from motion_caches import capytaine as capytaine
from motion_caches import private_caches as private_caches
from tows import BEAM, BRACED, DEPTH, DRAFT, FEET, LENGTH, ROLL, TONNES, at_full_roll, tow_table
from transport_cases import BOX_CASE, G, written

pytestmark = pytest.mark.slow

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "barge_transport" / "case.toml"
# It prints the figures in the units of the command's JSON.
SCRIPT = """
import json, math, sys
import loftsman

check = loftsman.check_transport(sys.argv[1])
condition, fastenings = check.condition, check.fastenings
parts = *fastenings.supports, *fastenings.beams, *fastenings.frames
print(json.dumps({
    "outcome": [check.verdict.word, check.verdict.failed, check.verdict.unchecked],
    "messages": [[(message.code, message) for message in kind] for kind in (check.warnings, check.notes)],
    "figures": [
        condition.displacement / 1e3, condition.gm, math.degrees(condition.wind_heel), condition.roll_period,
        check.route.hs, check.route.duration / 3600,
        *(finding.actual for finding in check.stability),
        *(math.degrees(motions.largest.roll) for motions in check.motions),
        *(force / 1e3 for row in check.accelerations for force in row.phased_force),
        *(load / 1e3 for support in fastenings.supports for load in support.together),
        *(beam.stress / 1e6 for beam in fastenings.beams),
        *(part.utilisation for part in parts),
        *check.limiting_seas.heights.flat,
    ],
}))
"""


def case_file(folder, *parts, **changes):
    table = tow_table(*parts, **changes)
    return written(folder, "case.toml", "".join(f"{key} = {toml(part)}\n" for key, part in table.items() if part))


def box_hull(folder, start, **options):
    mesh = box_mesh((start, -BEAM / 2, 0), (start + LENGTH, BEAM / 2, DEPTH))
    return loftsman.read_hull(save_obj(folder / "box.obj", mesh), units="m", **options)


def test_a_script_gets_what_the_command_gives(command, capytaine):
    record = command("transport", SAMPLE).json
    script = subprocess.run([sys.executable, "-c", SCRIPT, SAMPLE], capture_output=True, text=True, check=True)
    found = json.loads(script.stdout)

    assert found["outcome"] == [record["outcome"][key] for key in ("verdict", "failed", "unchecked")]
    warnings, notes = (list(map(list, zip(*pairs))) for pairs in found["messages"])
    assert warnings == [record["warning_codes"], record["warnings"]]
    assert notes == [record["note_codes"], record["notes"]]
    assert "uncoded" not in record["warning_codes"] + record["note_codes"]
    fastenings = record["fastenings"]
    assert found["figures"] == approx(
        [
            *(record["condition"][key] for key in ("displacement", "gm", "wind_heel", "roll_period")),
            *(record["route"][key] for key in ("hs", "hours")),
            *(row["actual"] for row in record["stability"]),
            *(row["largest"]["roll"] for row in record["motions"]),
            *(force for row in record["accelerations"] for force in row["phased_force"]),
            *(load for row in fastenings["supports"] for load in row["together"]),
            *(row["stress"] for row in fastenings["beams"]),
            *(row["utilisation"] for kind in ("supports", "beams", "frames") for row in fastenings[kind]),
            *np.ravel(record["limiting_hs"]["hs"]),
        ],
        rel=1e-8,
        abs=1e-9,
    )


def test_a_cached_check_has_the_warnings_of_a_fresh_one(capytaine, tmp_path, monkeypatch):
    monkeypatch.setenv("LOFTSMAN_CACHE", str(tmp_path / "cache"))
    case = written(tmp_path, "case.toml", f"panels = 100\nknots = 9\nsea = {{ hs = 5 }}\n{BOX_CASE}")
    fresh = loftsman.check_transport(case, cached=False)
    assert not (tmp_path / "cache").exists()
    solved = []
    loftsman.check_transport(case, progress=lambda done, total: solved.append(done))
    cached = loftsman.check_transport(case, progress=lambda *_: pytest.fail("the panels were solved again"))
    assert solved and "speed-terms-rough" in warning_codes(fresh)
    assert (cached.warnings, warning_codes(cached)) == (fresh.warnings, warning_codes(fresh))
    assert (cached.notes, note_codes(cached)) == (fresh.notes, note_codes(fresh))


def test_the_figures_are_in_si_units(tmp_path):
    path = case_file(tmp_path)
    check = loftsman.check_transport(str(path))
    across, upward = at_full_roll(1)
    assert (check.verdict.word, check.design, check.files[0]) == ("pass", ("criteria",), path)
    assert [check.condition.displacement, check.condition.draft] == approx([1e3 * TONNES, DRAFT])
    assert check.accelerations[0].together_force == approx([0, 200e3 * across, 200e3 * upward], rel=1e-4, abs=1)
    rolled = next(case for case in check.load_cases if case.title == "criteria: roll, heave up, starboard down")
    assert rolled.force == approx([0, -200e3 * across, -200e3 * upward], rel=1e-4, abs=1)
    foot = next(support for support in check.fastenings.supports if support.kind == "bearing")
    assert [foot.at_rest, *foot.capacity] == approx([200e3 * G / 4, 3e6, 3e6])
    assert foot.utilisation == approx(foot.loads.max() / 3e6)
    assert check.stability[-1].required == approx(20 + 0.8 * np.degrees(ROLL))


def test_the_fastenings_as_compas_lines(tmp_path):
    beam = {"name": "Beam", "start": (-6, -5, 0.25), "end": (-6, 5, 0.25), "section": "BOX 500x300x20"}
    parts = {
        "beams": [beam | {"repeat": (0, 12)}],
        "springs": [FEET | {"name": "Deck", "at": (-6, 5, 0.25)}],
        "bearings": [FEET | {"at": (-6, 4, 1), "on": 0.25}],
        "braces": [brace | {"start": (*brace["start"][:2], 2)} for brace in BRACED["braces"]],
    }
    lines = loftsman.check_transport(case_file(tmp_path, BRACED | parts)).to_compas()
    ends = {line.name: [*line.start, *line.end] for line in lines}
    # Two beams, six braces and four bearings. The springs have no length.
    assert len(ends) == 12
    assert ends["Beam 2"] == approx([46, -5, DEPTH + 0.25, 46, 5, DEPTH + 0.25])
    assert ends["Roll 1S"] == approx([34, -7, DEPTH, 34, -4, DEPTH + 2])
    assert ends["Foot 1P"] == approx([34, 4, DEPTH + 0.25, 34, 4, DEPTH + 1])
    assert loftsman.check_transport(case_file(tmp_path, None)).to_compas() == []


def test_a_hull_takes_the_place_of_the_barges_form(tmp_path):
    from compas.datastructures import Mesh

    wider = Mesh.from_obj(save_obj(tmp_path / "wider.obj", box_mesh((0, -15, 0), (LENGTH, 15, DEPTH))))
    check = loftsman.check_transport(case_file(tmp_path), hull=wider)
    assert check.condition.draft == approx(DRAFT * BEAM / 30)
    assert len(set(check.warnings)) == len(check.warnings)


def test_a_turned_hull_is_warned_of_once_by_a_transport(capytaine, tmp_path):
    hull = box_hull(tmp_path, -LENGTH, bow="-x")
    handed = loftsman.check_transport(case_file(tmp_path), hull=hull)
    barge = {"lines": None, "hull": {"file": "box.obj", "bow": "-x", "units": "m"}}
    named = loftsman.check_transport(case_file(tmp_path, barge=barge, panels=100, sea={"hs": 2}))
    for check in (handed, named):
        assert warning_codes(check).count("positions-on-turned-hull") == 1


@pytest.mark.parametrize(("start", "bow", "times"), [(-LENGTH, "-x", 1), (0, "+x", 0)])
def test_a_turned_hull_is_warned_of_once_by_its_motions(command, capytaine, tmp_path, start, bow, times):
    hull = box_hull(tmp_path, start, bow=bow)
    motions = loftsman.solve_motions(hull, draft=2, cog=(40, 0, 4), omega=[0.5], panels=100)
    options = "--draft", 2, "--cog", "40,0,4", "--omega", 0.5, "--panels", 100, "--bow", bow
    record = command("motions", tmp_path / "box.obj", *options).json
    for result in (motions, record):
        assert warning_codes(result).count("positions-on-turned-hull") == times


def test_she_rises_with_a_very_long_wave(capytaine):
    """The example in the docstring of `solve_motions`."""
    barge = loftsman.read_barge("launch-barge")
    motions = loftsman.solve_motions(barge, draft=3, cog=(45, 0, 5), omega=[0.1], panels=100)
    assert motions.amplitude[2] == approx(1, rel=0.01)


def test_a_case_that_is_missing_is_refused(tmp_path):
    with pytest.raises(loftsman.InputError, match=r"absent\.toml"):
        loftsman.check_transport(tmp_path / "absent.toml")
