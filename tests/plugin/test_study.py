"""Whole studies, on a Wigley hull whose resistance is Michell's quick estimate."""

import hashlib
import json
import re
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import typer

from loftsman.formats.toml_files import read_toml, toml_text
from loftsman_plugin.cli import app
from loftsman_plugin.pipeline.study.cache import Cache
from loftsman_plugin.pipeline.study.decision import rank_variants
from loftsman_plugin.pipeline.study.inputs import Inputs, Parcel
from loftsman_plugin.pipeline.study.options import flow_step_keys
from loftsman_plugin.pipeline.study.steps import Steps
from loftsman_plugin.pipeline.study.study_file import read_study
from messages import warning_codes
from models import save_3dm, wigley

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "psv"
STUDY = """
name = "<b>Wigley</b>"
hull = "wigley.3dm"
draft = 2.5
[resistance]
method = "michell"
[sweep]
froude = [0.35, 0.25]
"""
LOFTSMAN = [sys.executable, "-m", "loftsman_plugin"]


def study(folder, text=STUDY):
    if not (folder / "wigley.3dm").exists():
        save_3dm(folder / "wigley.3dm", Hull=[wigley(12, 1.2, 2.5)])
    (folder / "study.toml").write_text(text, "utf-8")
    return folder / "study.toml"


def states(out):
    return [(step["step"], step["state"]) for step in json.loads((out / "manifest.json").read_text())["steps"]]


def results(out):
    """DXF and Rhino files have the time in them."""
    files = [path for kind in ("json", "csv", "obj") for path in out.rglob(f"*.{kind}") if "manifest" not in path.name]
    return {path.relative_to(out): path.read_bytes() for path in files}


def until(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.04)
    raise TimeoutError


def steps_of(process):
    with suppress(psutil.Error):
        return [child for child in psutil.Process(process.pid).children(True) if "--json" in child.cmdline()]


@pytest.fixture(scope="module")
def local(tmp_path_factory, command):
    folder = tmp_path_factory.mktemp("study")
    run = command("run", study(folder), "--out", folder / "out")
    assert run.code == 0, run.stderr
    return folder, run.json["studies"][0], results(folder / "out")


@pytest.mark.slow
def test_a_sweep_is_ranked_recorded_and_not_done_twice(local, command):
    folder, result, first = local
    out, manifest = folder / "out", json.loads((folder / "out" / "manifest.json").read_text())
    assert [variant["swept"] for variant in result["variants"]] == [{"froude": 0.25}, {"froude": 0.35}]
    alone = command("resistance", folder / "wigley.3dm", "--draft", 2.5, "--froude", 0.25, "--method", "michell").json
    assert result["variants"][0]["total_resistance"] == pytest.approx(alone["speeds"][0]["total_resistance"])
    assert len({step["key"] for step in manifest["steps"]}) == len(list(out.glob(".cache/*.zip"))) == 3
    recorded = {name: digest for step in manifest["steps"] for name, digest in step["outputs"].items()}
    for name, digest in (recorded | manifest["inputs"] | manifest["outputs"]).items():
        assert hashlib.sha256((out / name).read_bytes()).hexdigest() == digest
    page = (out / "report.html").read_text("utf-8")
    assert "<b>Wigley" not in page
    assert all((out / link).is_file() for link in re.findall('href="([^"]+)"', page))

    assert command("run", folder / "study.toml", "--out", out).code == 0
    assert {state for _, state in states(out)} == {"cached"}
    assert results(out) == first

    other = folder / "other"
    (folder / "changed.toml").write_text(STUDY.replace("0.35", "0.3") + "# A remark.", "utf-8")
    command("run", folder / "changed.toml", "--out", other, "--cache", out / ".cache")
    assert [step for step, state in states(other) if state != "cached"] == ["resistance"]


@pytest.mark.slow
def test_a_killed_run_resumes_with_the_same_results(local, command, tmp_path):
    file = local[0] / "study.toml"
    with subprocess.Popen([*LOFTSMAN, "run", file, "--out", tmp_path, "--jobs", "1"], stderr=subprocess.DEVNULL) as run:
        until(lambda: len(list(tmp_path.glob(".cache/*.zip"))) == 2)
        orphans = until(lambda: steps_of(run))
        run.kill()
    until(lambda: not any(orphan.is_running() and orphan.status() != "zombie" for orphan in orphans))
    assert not (tmp_path / "report.html").exists()
    next(tmp_path.glob(".cache/*.zip")).write_bytes(b"damaged")

    assert command("run", file, "--out", tmp_path).code == 0
    assert {state for _, state in states(tmp_path)} == {"cached", "done"}
    assert results(tmp_path) == local[2]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(local, tmp_path):
    pytest.importorskip("distributed")
    dask, found = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", "--scheduler-file", found, *loopback], **quiet)]
    try:
        until(lambda: found.exists() and found.read_text().rstrip().endswith("}"))
        address = json.loads(found.read_text())["address"]
        worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *loopback]
        processes += [subprocess.Popen(worker, **quiet) for _ in range(2)]
        words = ["run", local[0] / "study.toml", "--out", tmp_path / "out", "--scheduler", address]
        processes.append(run := subprocess.Popen([*LOFTSMAN, *words], **quiet))
        until(lambda: next(filter(steps_of, processes[1:3]), None)).kill()
        assert run.wait(300) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert results(tmp_path / "out") == local[2]


@pytest.mark.slow
def test_each_step_of_a_retrofit_is_fed_by_those_before(command, tmp_path):
    pytest.importorskip("pyfe3d")
    assert command("init", tmp_path, "--sample").code == 0
    given = read_toml(tmp_path / "study.toml")
    given["bulb"] |= {"starts": 1, "iterations": 4, "variables": 12, "panels": 900, "extent": [30, 55]}
    given["plates"]["nest"] = False
    del given["resistance"]
    (tmp_path / "study.toml").write_text(toml_text(given | {"knots": 15}), "utf-8")
    (tmp_path / "structure.toml").write_text(
        "element_size = 2.4\n" + (SAMPLE / "structure.toml").read_text("utf-8"), "utf-8"
    )
    run = command("run", tmp_path / "study.toml", "--out", out := tmp_path / "out")
    assert not run.json["failures"]
    bulb, structure, stability, cost, plates = (
        json.loads((out / step / f"{step}.json").read_text())
        for step in ("bulb", "structure", "stability", "cost", "plates")
    )
    assert bulb["improved"]
    fed = [cost["settings"][key] for key in ("gain", "power", "added_steel")]
    assert fed == pytest.approx(
        [bulb["gain"], bulb["parent"]["effective_power"] / 600, structure["added_steel"]], rel=1e-5
    )
    assert stability["conditions"][0]["displacement"] == pytest.approx(6008 + structure["added_steel"], abs=1e-3)
    aft, fore = (pick(plate[key] for plate in plates["plates"]) for pick, key in ((min, "aft"), (max, "fore")))
    assert 29 < aft < 34
    assert 51 < fore < 56
    # The flat of bottom is as it was.
    assert all(abs(plate["centre"][1]) > 6 for plate in plates["plates"])
    assert sum(plate["area"] for plate in plates["plates"]) > 2 * (fore - aft) * 6
    decision = run.json["studies"][0]["variants"][0]
    assert (decision["cost"], decision["plates"]) == (cost["cost"], len(plates["plates"]))
    assert (out / "hull.3dm").read_bytes() == (out / "bulb" / "hull.3dm").read_bytes()
    assert (out / "structure" / "bulbed.vtu").exists()


@pytest.mark.slow
def test_a_hull_that_cannot_be_read_stops_what_needs_it(command, tmp_path):
    (tmp_path / "wigley.3dm").write_text("not a model")
    run = command(
        "run",
        study(tmp_path, STUDY.split("[sweep]")[0].replace("draft", "knots = 5\ndraft")),
        "--out",
        tmp_path / "out",
    )
    assert run.code == 2
    assert [step["state"] for step in run.json["studies"][0]["variants"][0]["steps"].values()] == [
        "failed",
        "skipped",
    ]
    assert "the hull step: wigley.3dm" in run.stderr


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("draft", "draught", "`draught` is not a setting. Did you mean `draft`"),
        ("[plates]", "[plate]", "Did you mean `plates`"),
        ("method", "metod", "[resistance]: `metod` is not a setting. Did you mean `method`"),
        ("thickness", "thicknes", "Did you mean `thickness`"),
        ("froude", "frode", "Did you mean `froude`"),
        ("draft = 2.5", "", "it needs `draft` or `waterline`"),
        ("method", "draft = 2\nmethod", "above the first heading"),
        ("method", "knots = 5\nmethod", "speeds of its own"),
        ("draft", "stock = [6, 2]\ndraft", "Put it under [plates]"),
        ("0.35", "35", "Froude numbers from"),
        ("[0.35, 0.25]", '"0.1:0.9:0.001"', "over 500 variants"),
        ("wigley.3dm", "missing.3dm", "no such file"),
        ("[plates]", "[cost]\nhours = 100\n[plates]", "needs the added steel"),
        ("[plates]", '[plates]\nunits = "mm"', "read the hull differently"),
        ("[plates]", '[stability]\ncase = "study.toml"\n[plates]', "is not a setting"),
    ],
)
def test_mistakes_are_refused_before_any_work(command, tmp_path, old, new, words):
    run = command(
        "run", study(tmp_path, (STUDY + "[plates]\nthickness = 8").replace(old, new)), "--out", tmp_path / "out"
    )
    assert (run.code, (tmp_path / "out").exists()) == (2, False)
    assert words in run.json["failures"][0]["message"]


def test_a_new_study_is_sound_with_every_line_switched_on(command, tmp_path):
    assert command("init", tmp_path / "new", "--hull", SAMPLE / "hull.3dm").code == 0
    file = tmp_path / "new" / "study.toml"
    assert command("init", file).code == 2
    text = re.sub(
        r"^# (\[(?!transport)|(?!case = .transport)\w+ = )", r"\1", file.read_text("utf-8"), flags=re.MULTILINE
    )
    file.write_text(text.replace('case = "', f'case = "{SAMPLE.as_posix()}/'), "utf-8")
    variants = [Steps(variant, Inputs()) for variant in read_study(file)]
    assert (len(variants), len(variants[0].names)) == (4, 7)


@pytest.mark.parametrize("step", ["resistance", "bulb"])
def test_every_key_is_an_option_of_its_command(step):
    assert set(flow_step_keys(step)) <= {option.name for option in typer.main.get_command(app).commands[step].params}


def test_a_cases_files_travel_with_it(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "rules.toml").write_text('table = "../t.csv"\nother = "t.csv"')
    (tmp_path / "t.csv").write_text("outer")
    (tmp_path / "a" / "t.csv").write_text("inner")
    parcel, odd = Parcel(Inputs()), 'no.file "\\\n\u2028é'
    case = parcel.with_its_files({"rules": ["is-a2.2", "a\\rules.toml"], "more": {odd: [1e-7, True, odd]}}, tmp_path)
    parcel.add_table("case.toml", case)
    (moved := tmp_path / "moved").mkdir()
    for name, content in parcel.files.items():
        (moved / name).write_bytes(content)
    assert read_toml(moved / "case.toml") == {"rules": ["is-a2.2", "rules.toml"], "more": {odd: [1e-7, True, odd]}}
    assert [(moved / name).read_text() for name in read_toml(moved / "rules.toml").values()] == ["outer", "inner"]


def test_a_variant_that_fails_ranks_below_one_that_loses_money():
    rows = [(False, 9e5, "fails"), (True, -1e4, "does not pay"), (True, None, "no gain"), (True, 2e4, "pays")]
    order, merit = rank_variants([dict(zip(("passed", "net_present_value", "verdict"), row)) for row in rows])
    assert (merit, [variant["verdict"] for variant in order]) == (
        "net_present_value",
        ["pays", "no gain", "does not pay", "fails"],
    )


@pytest.mark.slow
def test_a_steps_warnings_keep_their_codes_through_the_cache(command, tmp_path):
    (tmp_path / "box.csv").write_text("Breadths in m\nx,WL 0 m,WL 1 m,WL 2 m\n0,2,2,2\n10,2,2,2\n20,2,2,2\n")
    (tmp_path / "study.toml").write_text('hull = "box.csv"')
    for state in ("done", "cached"):
        run = command("run", tmp_path / "study.toml", "--out", tmp_path / "out")
        assert states(tmp_path / "out") == [("hull", state)]
        for record in (run.json["studies"][0], json.loads((tmp_path / "out" / "study.json").read_text())):
            assert warning_codes(record["variants"][0]["steps"]["hull"]) == ["half-breadths-assumed"]


def test_a_step_that_was_cached_without_codes_opens(tmp_path):
    with zipfile.ZipFile(tmp_path / "key.zip", "w") as archive:
        archive.writestr("step.json", json.dumps({"exit": 0, "result": {"warnings": ["Check it."]}}))
    warnings = Cache(tmp_path).find("key").result["warnings"]
    assert (warnings, warning_codes(warnings)) == (["Check it."], ["uncoded"])


def test_help_imports_no_numerical_library():
    code = "import sys, loftsman_plugin.cli; print({'numpy', 'pydantic', 'loftsman'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
