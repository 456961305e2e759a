"""`hydrostatics`, `inspect` and `convert` on a box barge of 20 × 6 × 4 m whose keel is at z = −3."""

import csv
import json
import subprocess
import sys
from dataclasses import replace

import compas
import meshio
import numpy as np
import pytest

import loftsman
from drawings import in_space
from loftsman._messages import Caution, Ignored, Inferred, Note, Repaired
from loftsman.cases import hull_source as hull_file
from loftsman.cases.number_lists import numbers
from loftsman.formats.hull_export import writing
from loftsman_plugin.report.raster import Raster

HOSTILE = "=<script>$\\x^$\x1b[2J\x9b../../船"


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    frame = np.array([(0, -3), (3, -3), (3, 1)], dtype=float)
    return in_space([0, 10, 20], [frame] * 3).save(tmp_path_factory.mktemp("barge") / "barge.dxf")


@pytest.fixture
def noted(barge, monkeypatch):
    """Any file is read as the barge, with a note of each kind."""
    notes = (
        Note("read", f"read {HOSTILE}"),
        Ignored("mast", "a mast"),
        Inferred("bow", "the bow"),
        Repaired("gap", "a gap"),
    )
    hull = replace(loftsman.read_hull(barge), notes=notes, warnings=(Caution("doubt", HOSTILE),))
    monkeypatch.setattr(hull_file, "read_hull_file", lambda path, options: hull)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def words(name, hull, folder):
    return [name, hull, *{"hydrostatics": ["--draft", 2], "convert": [folder / "hull.obj"]}.get(name, [])]


@pytest.mark.parametrize("water", [("--waterline", "-1"), ("--draft", "2")])
def test_one_waterline(command, barge, water):
    run = command("hydrostatics", barge, *water)
    expected = {"schema": 1, "volume": 240, "displacement": 246, "wetted_area": 224, "lcb": 10, "kb": 1, "km": 2.5}
    assert (run.code, run.stderr) == (0, "")
    assert {key: run.json[key] for key in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("density", ["1000", "1.0"])
def test_density_length_and_a_turned_bow(command, barge, density):
    result = command("hydrostatics", barge, "--draft", 2, "--density", density, "--length", 16, "--bow", "-x").json
    assert [result[key] for key in ("displacement", "cb", "lcb")] == pytest.approx([240, 1.25, -10])


def test_a_table_flags_the_rows_that_are_in_doubt(command, barge):
    run = command("hydrostatics", barge, "--waterline", "-2:2:2")
    assert [row["volume"] for row in run.json["table"]] == pytest.approx([120, 360, 480])
    assert [bool(row["warnings"]) for row in run.json["table"]] == [False, False, True]
    assert "At a draught of 5 m: The water is over an open edge" in run.stderr
    assert "360.00" in command("hydrostatics", barge, "--draft", "1,3", as_json=False).stdout


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("1:2:0.75", [1, 1.75, 2]),
        ("2:1:-1", [2, 1]),
        ("4:4:1", [4]),
        ("-1, 2", [-1, 2]),
    ],
)
def test_lists_hold_both_ends(text, values):
    assert numbers(text, "--draft") == values


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "not given"),
        ("--draft 1 --waterline 1", "both"),
        ("--draft 0:2:1", "under the keel"),
        ("--draft 1:2", "start:stop:step"),
        ("--draft 2:1:1", "never reaches"),
        ("--draft 1:2:0", "never reaches"),
        ("--draft 1:2:1e-320", "over 1000"),
        ("--draft nan", "cannot be"),
        ("--draft 1 --density 64", "kg/m³"),
        ("--draft 1 --length long", "number"),
        ("--draft 1 --up sideways", "+z"),
        ("--daft 1", "--daft"),
    ],
)
def test_bad_options_are_refused_in_json_too(command, barge, tmp_path, options, cause):
    run = command("hydrostatics", barge, *options.split(), "--out", tmp_path / "out")
    assert run.code == 2
    assert cause in run.stderr and cause in run.json["failures"][0]["message"]
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["hydrostatics", "inspect", "convert"])
def test_the_options_reach_the_reader_and_its_crash_is_a_message(command, tmp_path, monkeypatch, name):
    def crash(path, options):
        raise KeyError([getattr(options, key) for key in ("units", "scale", "bow", "up", "layer", "frame_spacing")])

    monkeypatch.setattr(hull_file, "read_hull_file", crash)
    (tmp_path / "job.toml").write_text("scale = 2\nunits = 'mm'")
    options = ["--units", "ft", "--bow", "-x", "--up", "-y", "--layer", "Hull", "--frame-spacing", 0.5]
    run = command(*words(name, "hull.3dm", tmp_path), *options, "--job", tmp_path / "job.toml")
    assert run.code == 2
    assert "hull.3dm" in run.stderr and "['ft', 2.0, '-x', '-y', 'Hull', 0.5]" in run.json["failures"][0]["message"]


def test_inspect_sorts_the_notes_and_measures_the_hull(command, noted):
    result = command("inspect", "barge.dxf").json
    assert [result[kind][0] for kind in ("ignored", "inferred", "repaired")] == ["a mast", "the bow", "a gap"]
    assert "168 m²" in result["repaired"][1]
    expected = {"length": 20, "beam": 6, "depth": 4, "baseline": -3, "open_edge": 1, "enclosed_volume": 480}
    expected |= {"shell_area": 280, "closure_area": 168}
    assert {key: result["particulars"][key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize("name", ["hydrostatics", "inspect", "convert"])
def test_names_send_no_control_codes_to_the_terminal(command, noted, tmp_path, name):
    run = command(*words(name, HOSTILE, tmp_path), as_json=False)
    assert "<script>" in run.stdout and "<script>" in run.stderr
    assert (run.stdout + run.stderr).replace("\n", "").isprintable()


@pytest.mark.slow
def test_reports_share_a_folder_with_plates_and_keep_names_as_text(command, plates, barge, noted, tmp_path):
    out = tmp_path / "a" / "b" / "out"
    plates(barge, "--out", out)
    before = {path: path.read_bytes() for path in (*out.glob("cut/*"), *out.glob("plates.*"))}
    for name, stored in (("inspect", "inspect.json"), ("hydrostatics", "hydrostatics.json")):
        run = command(*words(name, HOSTILE.replace("/", "\\"), tmp_path), "--out", out)
        page = (out / "report.html").read_text("utf-8")
        assert run.json == json.loads((out / stored).read_text())
        assert "&lt;script&gt;" in page and "<script" not in page and "\x1b" not in page
        assert page.count("src=") == page.count('src="data:image/png') > 0
    assert len(before) > 3 and all(path.read_bytes() == content for path, content in before.items())
    assert "Shell plates" in (out / "plates-report.html").read_text("utf-8")
    assert all(out in path.parents for path in tmp_path.rglob("*") if path.is_file())
    assert [float(row["volume"]) for row in rows(out / "hydrostatics.csv")] == pytest.approx([240])
    assert [float(row["area"]) for row in rows(out / "sectional_areas.csv")] == pytest.approx([12] * 101)
    assert (out / "hull.png").read_bytes().startswith(b"\x89PNG")


def test_the_nearer_triangle_is_seen_where_two_pass_through_each_other():
    level, sloping = [(0, 0, 4), (99, 0, 4), (0, 99, 4)], [(0, 0, 0), (0, 99, 0), (99, 0, 99)]
    raster = Raster.of(np.array([level, sloping], dtype=float), 8, 3)
    assert raster.seen.tolist() == [[0] * 4 + [1] * 4] * 3
    assert raster.shows(np.array([(1.5, 1.5, 4), (1.5, 1.5, -9)])).tolist() == [True, False]


@pytest.mark.parametrize("suffix", [".obj", ".STL", ".ply"])
def test_meshes_are_closed_and_in_metres_for_another_reader(command, barge, tmp_path, suffix):
    output = tmp_path / "new" / f"barge{suffix}"
    assert command("convert", barge, output).json["output"] == str(output)
    with np.errstate(over="ignore"):
        mesh = meshio.read(output, suffix[1:].lower())
    corners = mesh.points[np.vstack([block.data for block in mesh.cells])].astype(float) + 7
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(480)
    assert b"units: m" in output.read_bytes()[:80]
    assert list(output.parent.iterdir()) == [output]


def test_an_obj_tells_the_shell_from_what_closes_it(command, noted, tmp_path):
    command("convert", HOSTILE, tmp_path / "hull.obj")
    lines = [line for line in (tmp_path / "hull.obj").read_text().splitlines() if line[0] not in "vf"]
    assert lines == ["# units: m", "# x forward, y to port, z up", "g shell", "g closure"]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", writing.SUFFIXES)
def test_every_format_is_read_back_with_no_options(command, barge, tmp_path, suffix):
    assert command("convert", barge, tmp_path / f"copy{suffix}").code == 0
    result = command("hydrostatics", tmp_path / f"copy{suffix}", "--draft", 2).json
    assert [result[key] for key in ("volume", "lcb", "km")] == pytest.approx([240, 10, 2.5], rel=1e-4)


def test_json_is_the_hull_for_compas(barge, tmp_path):
    loftsman.write_hull(loftsman.read_hull(barge), tmp_path / "hull.json")
    assert compas.json_load(tmp_path / "hull.json").area == pytest.approx(280)


def test_an_existing_file_is_kept_unless_it_is_given_up(command, barge, tmp_path):
    output = tmp_path / "hull.obj"
    output.write_text("mine")
    assert "hull.kept-1.obj" in command("convert", barge, output).stderr
    command("convert", barge, output)
    output.write_text("given up")
    command("convert", barge, output, "--overwrite")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["hull.kept-1.obj", "hull.obj"]
    assert (tmp_path / "hull.kept-1.obj").read_text() == "mine"


def test_a_write_that_fails_changes_nothing(command, barge, tmp_path, monkeypatch):
    def half_written(hull, file, spacing):
        file.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "_write", half_written)
    (tmp_path / "hull.obj").write_text("mine")
    run = command("convert", barge, tmp_path / "hull.obj", "--overwrite")
    assert run.code == 2 and "No space left" in run.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_outputs_that_are_refused(command, barge):
    before, same = barge.read_bytes(), barge.parent / ".." / barge.parent.name / barge.name
    for output, cause in ((same, "is the input"), (barge.with_suffix(".dwg"), ".3dm"), (barge.parent, "folder")):
        run = command("convert", barge, output, "--overwrite")
        assert run.code == 2 and cause in run.json["failures"][0]["message"]
    assert [path.read_bytes() for path in barge.parent.iterdir()] == [before]


def test_help_needs_none_of_the_library():
    script = "import sys, loftsman_plugin.cli; print({'loftsman', 'numpy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
