"""`bulb` on a plain hull of 80 × 12.8 × 5 m whose waterline is at z = 0."""

import csv
import json
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import loftsman
from bodies import plain
from loftsman.cases import hull_source as hull_file
from loftsman_plugin.pipeline.bulb import files as bulb_files
from loftsman_plugin.pipeline.bulb import running as pipeline
from loftsman_plugin.pipeline.bulb.request import Request
from messages import note_codes
from models import save_obj

pytestmark = pytest.mark.slow
ODD_NAME = "=<script>$\\x^$\x1b[2J船"
CASE = ("--waterline", 0, "--bow", "+x", "--up", "+z", "--panels", 700, "--starts", 1, "--iterations", 4)
SPEEDS = ("--froude", "0.275,0.28", "--weights", "3,1", "--extent", "-24,24", "--max-beam-increase", "10%")
HULLS = {"hull.3dm", "hull.obj", "hull.json", "body_plan.dxf"}
FILES = HULLS | {"bulb.json", "report.html", "resistance_curves.csv", "checkpoint.json", "loftsman-manifest.json"}
# The sections fill 4/5 of their rectangles, and the ends, which are 0.6 of the length, 2/3 of their prisms.
VOLUME = 80 * 12.8 * 5 * 4 / 5 * (0.4 + 0.6 * 2 / 3)


@pytest.fixture(scope="module")
def parent(tmp_path_factory):
    return save_obj(tmp_path_factory.mktemp("plain") / "plain.obj", plain())


@pytest.fixture(scope="module")
def bulb(command, parent):
    return lambda *words, **options: command("bulb", parent, *CASE, *SPEEDS, *words, **options)


@pytest.fixture(scope="module")
def written(bulb, tmp_path_factory):
    """The run, its folder, and what the library gave it."""
    out, found, optimise = tmp_path_factory.mktemp("out") / "new", [], pipeline.optimise_hull
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "optimise_hull", lambda *given: found.append(optimise(*given)) or found[0])
        return bulb("--out", out), out, found[0]


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_the_figures_agree_with_each_other(written):
    run, *_ = written
    result, before, after = run.json, run.json["parent"], run.json["optimised"]
    assert run.code == 0 and result["improved"] and "Bulb: 100 %" in run.stderr
    assert [result[key] for key in ("schema", "region", "mode", "top")] == [1, "side", "retrofit", "deck"]
    assert result["weights"] == [0.75, 0.25] and result["bounds"][:2] == [-24, 24] and result["variables"] >= 6
    assert [before["volume"], before["beam"], result["length"]] == pytest.approx([VOLUME, 12.8, 80], rel=0.005)
    assert before["volume"] < after["volume"] and before["wetted_area"] < after["wetted_area"]
    assert 12.8 < after["beam"] <= 1.1 * 12.8 + 1e-3 and result["waterline"] == 0
    for hull in (before, after):
        first, second = hull["speeds"]
        for key in ("total_resistance", "cw", "effective_power"):
            assert hull[key] == pytest.approx(0.75 * first[key] + 0.25 * second[key])
    gains = [mesh["gain"] for mesh in result["meshes"]]
    assert result["gain"] == gains[-1] == pytest.approx(1 - after["total_resistance"] / before["total_resistance"])
    assert result["uncertainty"] == pytest.approx(max(gains) - min(gains))


def test_the_files_and_the_report(written):
    run, out, _ = written
    assert names(out) == FILES and json.loads((out / "bulb.json").read_text()) == run.json
    assert "checkpoint" not in (out / "loftsman-manifest.json").read_text() and "note: hull.obj: " in run.stderr
    rows = list(csv.DictReader((out / "resistance_curves.csv").read_text().splitlines()))
    before, after = ([float(row["froude"]) for row in rows if row["hull"] == hull] for hull in ("parent", "optimised"))
    assert before == after and [before[0], before[-1]] == pytest.approx([0.8 * 0.275, 1.15 * 0.28])
    page = (out / "report.html").read_text("utf-8")
    assert page.count("data:image/png") == page.count("src=") == 5 and page.index("falls by") < page.index("<table")


@pytest.mark.parametrize("name", ["hull.3dm", "hull.obj", "hull.json"])
def test_the_hull_is_read_back_as_reported(written, name):
    run, out, _ = written
    afloat, reported = loftsman.float_upright(loftsman.read_hull(out / name), waterline=0), run.json["optimised"]
    assert afloat.volume == pytest.approx(reported["volume"], rel=1e-3)
    y, z = loftsman.read_hull(out / name).solid().vertices[:, 1:].T
    assert 2 * y[z <= 1e-6].max() == pytest.approx(reported["beam"], rel=1e-3)


def test_the_new_hull_goes_into_plates(written):
    made = loftsman.strake(loftsman.read_hull(written[1] / "hull.3dm"), (30, 8))
    assert 2 * sum(plate.mesh().area for plate in made[::2]) > written[0].json["optimised"]["wetted_area"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("", "--froude or --knots"),
        ("--froude 0.05", "--froude cannot be '0.05'"),
        ("--knots 5:20:1", "--knots lists over 10"),
        ("--knots 9 --region bow --bottom -2", "--bottom"),
        ("--knots 9 --mode constant-displacement --max-displacement-increase 1%", "--max-displacement-increase"),
        *[
            (f"--knots 9 {option} {value}", f"{option} cannot be '{value}'")
            for option, values in {
                "--weights": ("1,2", "0", "heavy"),
                "--max-beam-increase": ("10", "50%", "0", "-0.1", "nan", "%", "5%%"),
                "--max-displacement-increase": ("much",),
                "--region": ("stern",),
                "--mode": ("new",),
                "--top": ("mast",),
                "--extent": ("-5", "1,2,3", "4,4", "aft,fore"),
                "--bottom": ("inf", "1,2"),
                "--variables": ("2",),
                "--starts": ("0",),
                "--iterations": ("1.5",),
                "--panels": ("10", "1000000"),
                "--viscosity": ("1.19",),
            }.items()
            for value in values
        ],
    ],
)
def test_options_are_checked_before_the_hull_is_read(command, tmp_path, words, named):
    run = command("bulb", tmp_path / "missing.obj", "--draft", 2, *words.split(), "--out", tmp_path / "out")
    assert run.code == 2 and named in run.stderr and named in run.json["failures"][0]["message"]
    assert not names(tmp_path)


def test_per_cent_and_shares_are_one_case():
    typed = {**dict.fromkeys(("waterline", "knots", "density", "form_factor")), "draft": "5", "froude": "0.3"}
    assert Request.of(**typed, max_beam_increase="1.1 %") == Request.of(**typed, max_beam_increase="0.011")


@pytest.mark.parametrize("content", [b"", b"\xff\x00", b"[1]", b'{"schema": 1}', b'{"schema": 1, "fingerprint": "a'])
def test_a_file_that_is_no_checkpoint_is_left_alone(bulb, tmp_path, content):
    (tmp_path / "checkpoint.json").write_bytes(content)
    for words in (("--out", tmp_path), ("--checkpoint", tmp_path / "checkpoint.json")):
        run = bulb(*words)
        assert run.code == 2 and "checkpoint.json: it is a damaged checkpoint" in run.stderr
    assert names(tmp_path) == {"checkpoint.json"} and (tmp_path / "checkpoint.json").read_bytes() == content


def test_damaged_solutions_are_blamed_on_the_checkpoint(bulb, written, tmp_path):
    text = json.dumps({**json.loads((written[1] / "checkpoint.json").read_text()), "solutions": [[1, 2]]})
    (tmp_path / "saved").write_text(text)
    run = bulb("--checkpoint", tmp_path / "saved")
    assert run.code == 2 and "saved: the checkpoint is damaged" in run.stderr and "plain.obj" not in run.stderr
    assert (tmp_path / "saved").read_text() == text


def test_names_that_clash_are_refused_at_once(command, bulb, parent, tmp_path):
    for place in (tmp_path, tmp_path / "out", tmp_path / "out" / "bulb.json", parent, parent / "under"):
        run = bulb("--out", tmp_path / "out", "--checkpoint", place)
        assert run.code == 2 and "--checkpoint" in run.stderr and not names(tmp_path)
    run = command("bulb", shutil.copy(parent, tmp_path / "hull.obj"), *CASE, *SPEEDS, "--out", tmp_path)
    assert run.code == 2 and "would replace this input" in run.stderr and names(tmp_path) == {"hull.obj"}


def test_another_cases_checkpoint_is_kept(bulb, written, tmp_path):
    earlier = (written[1] / "checkpoint.json").read_bytes()
    (tmp_path / "saved.json").write_bytes(earlier)
    run = bulb("--checkpoint", tmp_path / "saved.json", "--form-factor", 1.2, "--iterations", 1, as_json=False)
    assert run.code == 0 and "was not used" in run.stdout and "saved.kept-1.json" in run.stderr
    assert names(tmp_path) == {"saved.json", "saved.kept-1.json"}
    assert (tmp_path / "saved.kept-1.json").read_bytes() == earlier != (tmp_path / "saved.json").read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_resumes_by_itself(bulb, parent, written, tmp_path, name):
    words = [sys.executable, "-m", "loftsman_plugin", "bulb", *map(str, (parent, *CASE, *SPEEDS, "--out", tmp_path))]
    # A shell's background jobs ignore Ctrl-C, and their children would too.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(words, stderr=subprocess.PIPE, encoding="utf-8") as process:
        signal.signal(signal.SIGINT, usual)
        while process.poll() is None and not (tmp_path / "checkpoint.json").exists():
            time.sleep(0.01)
        process.send_signal(getattr(signal, name))
        told = process.communicate()[1]
    assert process.returncode == {"SIGKILL": -9, "SIGINT": 130}[name] and "Traceback" not in told
    assert ("same command again to resume" in told) == (name == "SIGINT") and "bulb.json" not in names(tmp_path)
    # The files take as long again, so only one case writes them.
    run = bulb("--out", tmp_path) if name == "SIGKILL" else bulb("--checkpoint", tmp_path / "checkpoint.json")
    assert run.code == 0 and "checkpoint-resumed" in note_codes(run.json)
    assert name == "SIGINT" or names(tmp_path) >= FILES
    assert run.json["gain"] == pytest.approx(written[0].json["gain"], abs=1e-3)


def test_ctrl_c_in_compiled_code_is_no_fault_of_the_hull(bulb, monkeypatch):
    def interrupted(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(pipeline, "optimise_hull", interrupted)
    run = bulb()
    assert (
        run.code == 130 and "Nothing was saved" in run.stderr and "--checkpoint" in run.json["failures"][0]["message"]
    )


def test_without_a_gain_the_parent_is_written_and_names_stay_text(command, parent, written, tmp_path, monkeypatch):
    hull = replace(loftsman.read_hull(parent, bow="+x", up="+z"), notes=(ODD_NAME,), warnings=(ODD_NAME,))
    found = written[2]
    same = {"optimised": found.parent, "beams": (12.8, 12.8), "meshes": found.meshes[:1] * [1, 0]}
    monkeypatch.setattr(hull_file, "read_hull_file", lambda path, options: hull)
    monkeypatch.setattr(
        pipeline, "optimise_hull", lambda *_: replace(found, hull=hull, improved=False, gain=0.0, **same)
    )
    run = command("bulb", ODD_NAME, *CASE, *SPEEDS, "--out", tmp_path, as_json=False)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert run.code == 0 and "No gain survives" in run.stdout and "No gain survives" in page
    afloat = loftsman.float_upright(loftsman.read_hull(tmp_path / "hull.3dm"), waterline=0)
    assert afloat.volume == pytest.approx(VOLUME, rel=0.005)
    assert "\x1b" not in run.stdout + run.stderr + page and "<script>" not in page and "&lt;script&gt;" in page


def test_a_failed_body_plan_loses_nothing_else(bulb, written, tmp_path, monkeypatch):
    def write(hull, path, **options):
        return 1 / 0 if path.suffix == ".dxf" else loftsman.write_hull(hull, path, **options)

    monkeypatch.setattr(pipeline, "optimise_hull", lambda *_: written[2])
    monkeypatch.setattr(bulb_files, "write_hull_file", write)
    run = bulb("--out", tmp_path, as_json=False)
    assert run.code == 1 and "error: body_plan.dxf: " in run.stderr and "falls by" in run.stdout
    assert names(tmp_path) == FILES - {"body_plan.dxf", "checkpoint.json"}
    assert "Not made:</b> body_plan.dxf" in (tmp_path / "report.html").read_text("utf-8")
