"""`resistance` on a Wigley hull of 40 × 4 × 2.5 m whose waterline is at z = 0, a box and a sphere."""

import csv
import json
import subprocess
import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
import rhino3dm

import loftsman
from loftsman._messages import Caution
from loftsman.cases import hull_source as hull_file
from loftsman.geometry.mesh import Mesh, grid_triangles
from loftsman.resistance.water_grids import add_rims
from loftsman_plugin.pipeline.resistance import running as pipeline
from messages import note_codes, warning, warning_codes
from models import box_mesh, save_obj
from shapes import SHIPS

ODD_NAME = "=<script>$\\x^$\x1b[2J船"
FLOW_FILES = {"wave_profile.csv", "wave_pattern.csv", "hull_pressure.csv", "waves.vtu", "hull.vtu", "flow.3dm"}
WATERPLANE, VOLUME = 2 / 3 * 40 * 4, 4 / 9 * 40 * 4 * 2.5


@pytest.fixture(scope="module")
def wigley(tmp_path_factory):
    path = tmp_path_factory.mktemp("wigley") / "wigley.json"
    loftsman.write_hull(SHIPS["wigley"].hull(), path)
    return path


@pytest.fixture(scope="module")
def tow(command, wigley):
    return lambda *words, **options: command("resistance", wigley, "--draft", 2.5, *words, **options)


@pytest.fixture(scope="module")
def written(tow, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    return tow("--froude", "0.40001,0.4,0.2", "--panels", 1000, "--out", out), out


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def area_vectors(path):
    mesh = meshio.read(path)
    return Mesh(mesh.points, mesh.cells_dict["triangle"]).area_vectors()


def uncovered(path):
    """The plan area within the water's bounds that it leaves open."""
    upward = area_vectors(path)[:, 2]
    assert (upward > 0).all()
    return np.ptp(meshio.read(path).points[:, :2], axis=0).prod() - upward.sum()


def test_figures_are_in_si_and_in_the_order_given(written):
    run, _ = written
    result = run.json
    assert run.code == 0 and [speed["froude"] for speed in result["speeds"]] == [0.40001, 0.4, 0.2]
    assert [result[key] for key in ("schema", "method", "free", "spacing")] == [1, "dawson", False, None]
    assert [result["length"], result["volume"], result["panels"]] == pytest.approx([40, VOLUME, 1000], rel=0.03)
    for row in result["speeds"]:
        speed = row["froude"] * np.sqrt(9.80665 * result["length"])
        cf = 0.075 / (np.log10(speed * result["length"] / 1.1892e-6) - 2) ** 2
        total = (cf + row["cw"]) * 1025 * speed**2 * result["wetted_area"] / 2
        expected = {"speed": speed, "knots": speed * 3.6 / 1.852, "cf": cf, "sinkage": 0, "trim": 0}
        expected |= {"total_resistance": total, "effective_power": total * speed}
        assert {key: row[key] for key in expected} == pytest.approx(expected, rel=1e-8)


def test_knots_and_froude_numbers_agree(tow):
    words = ("--method", "michell", "--length", 40)
    (by_knots,) = tow("--knots", 12, *words).json["speeds"]
    (by_froude,) = tow("--froude", 12 * 1852 / 3600 / np.sqrt(9.80665 * 40), *words).json["speeds"]
    assert by_knots["knots"] == 12 and by_knots["cw_wave_cut"] is None
    assert by_knots["total_resistance"] == pytest.approx(by_froude["total_resistance"])


@pytest.mark.parametrize("typed", ["0.2", "1.2"])
def test_the_water_and_the_allowances(tow, typed):
    words = ("--density", 1, "--viscosity", 1e-6, "--correlation", 4e-4, "--form-factor", typed)
    result = tow("--froude", 0.3, "--method", "michell", *words).json
    assert [result[key] for key in ("density", "viscosity", "form_factor")] == [1000, 1e-6, 1.2]
    assert ("form-factor-as-k" in note_codes(result)) == (typed == "0.2")
    (row,) = result["speeds"]
    assert row["ct"] == pytest.approx(1.2 * row["cf"] + 4e-4 + row["cw"])


def test_degrees_small_figures_and_shared_warnings(tow, wigley, monkeypatch):
    (base,) = loftsman.tow(loftsman.read_hull(wigley), draft=2.5, froude=0.3, method="michell")
    odd = replace(base, trim=np.pi / 180, cw=1.234567e-11, cw_wave_cut=np.nan)
    doubt = Caution("some-doubt", "Doubt.")
    runs = [replace(odd, froude=tenths / 10, warnings=() if tenths == 5 else (doubt,)) for tenths in range(6, 0, -1)]
    monkeypatch.setattr(pipeline, "tow_hull", lambda *_: runs)
    result = tow("--froude", 0.3).json
    assert [result["speeds"][0][key] for key in ("trim", "cw", "cw_wave_cut")] == [1, 1.234567e-11, None]
    assert result["warnings"] == ["At Fn 0.1 to 0.4, 0.6: Doubt."]
    assert warning_codes(result) == ["some-doubt"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("--froude 0.3", "--draft"),
        ("--draft 1,2 --froude 0.3", "--draft"),
        ("--waterline deep --froude 0.3", "--waterline"),
        ("--draft 2", "--froude or --knots"),
        ("--draft 2 --froude 0.3 --knots 9", "both given"),
        ("--draft 2 --froude 12", "--froude"),
        ("--draft 2 --froude 0.1:0.5:0.001", "--froude"),
        ("--draft 2 --knots 0,5", "--knots"),
        ("--draft 2 --knots 9 --method michell --free", "--free"),
        *[
            (f"--draft 2 --knots 9 {option} {value}", f"{option} cannot be '{value}'")
            for option, values in {
                "--panels": ("10", "many", "1000000"),
                "--form-factor": ("-0.1", "9", "nan"),
                "--method": ("savitsky",),
                "--spacing": ("0",),
                "--length": ("-1",),
                "--density": ("30",),
                "--viscosity": ("1.19",),
                "--correlation": ("0.4",),
            }.items()
            for value in values
        ],
    ],
)
def test_options_are_checked_before_the_hull_is_read(command, tmp_path, words, named):
    run = command("resistance", tmp_path / "missing.obj", *words.split())
    assert run.code == 2 and named in run.stderr and named in run.json["failures"][0]["message"]


def test_every_speed_has_its_own_files(written):
    run, out = written
    assert json.loads((out / "resistance.json").read_text()) == run.json
    assert [{path.name for path in folder.iterdir()} for folder in (out / "speeds").iterdir()] == [FLOW_FILES] * 3
    curve = list(csv.DictReader((out / "resistance.csv").read_text().splitlines()))
    assert [float(row["cw"]) for row in curve] == [speed["cw"] for speed in run.json["speeds"]]
    page = (out / "report.html").read_text()
    assert page.count("data:image/png") == page.count("src=") == 4
    assert page.index(warning(run.json, "waves-unresolved")) < page.index("<table")


def test_the_hull_and_the_water_are_read_back(written):
    run, out = written
    folder = out / "speeds" / "002_fn0.400"
    hull, panels = meshio.read(folder / "hull.vtu"), table(folder / "hull_pressure.csv")
    vectors = area_vectors(folder / "hull.vtu")
    assert vectors.sum(axis=0) == pytest.approx([0, 0, -WATERPLANE], abs=2)
    assert hull.cell_data["cp"][0] @ vectors[:, 0] == pytest.approx(2 * panels["cp"] @ (panels["area"] * panels["nx"]))
    assert 2 * (panels["y"] * panels["ny"]) @ panels["area"] == pytest.approx(VOLUME, rel=0.03)

    water, pattern, profile = meshio.read(folder / "waves.vtu"), *map(table, sorted(folder.glob("wave_*.csv")))
    assert uncovered(folder / "waves.vtu") == pytest.approx(WATERPLANE, rel=0.03)
    assert water.points[:, 2] - water.point_data["height"] == pytest.approx(run.json["waterline"])
    assert pattern["height"].max() == pytest.approx(water.point_data["height"].max())
    assert 10 < profile["x"][(profile["height"] * (profile["x"] > 0)).argmax()] < 20


def test_the_rhino_model_is_red_at_the_bow_wave(written):
    model = rhino3dm.File3dm.Read(str(written[1] / "speeds" / "002_fn0.400" / "flow.3dm"))
    meshes = {model.Layers[each.Attributes.LayerIndex].Name: each.Geometry for each in model.Objects}
    assert model.Settings.ModelUnitSystem == rhino3dm.UnitSystem.Meters and set(meshes) == {"Hull", "Water"}
    assert all(mesh.IsValid and len(mesh.VertexColors) == len(mesh.Vertices) for mesh in meshes.values())
    box = meshes["Hull"].GetBoundingBox()
    bounds = [box.Min.X, box.Max.X, box.Min.Y, box.Max.Y]
    assert bounds == pytest.approx([-20, 20, -2, 2], abs=0.2)
    crest = int(np.argmax([vertex.Z for vertex in meshes["Water"].Vertices]))
    red, _, blue = meshes["Water"].VertexColors[crest][:3]
    assert red > 2 * blue


@pytest.mark.parametrize("strips", [1, 2, 3])
def test_blocks_of_water_meet_each_other_and_the_centreline(strips):
    def middles(x, y, height):
        return np.dstack(np.broadcast_arrays((x[1:] + x[:-1])[:, None] / 2, (y[1:] + y[:-1]) / 2, height))

    astern = middles(np.arange(0.0, -7, -1), np.linspace(0, 1, strips + 1), 1.0)
    astern, abeam = add_rims([astern, middles(np.arange(6.0, -7, -1), np.array([1.0, 2, 4, 8]), 3.0)])
    assert astern[[0, -1], [0, -1]] == pytest.approx(np.array([(0, 0, 1), (-6, 1, 2)]))
    assert abeam[[0, -1, -1], [0, 0, -1]] == pytest.approx(np.array([(6, 1, 3), (-6, 1, 2), (-6, 8, 3)]))


def test_names_stay_text(command, wigley, tmp_path, monkeypatch):
    hull = replace(loftsman.read_hull(wigley), notes=(ODD_NAME,), warnings=(ODD_NAME,))
    monkeypatch.setattr(hull_file, "read_hull_file", lambda path, options: hull)
    words = ("--draft", 2.5, "--froude", 0.3, "--method", "michell", "--out", tmp_path)
    run = command("resistance", ODD_NAME, *words, as_json=False)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert run.code == 0 and "\x1b" not in run.stdout + run.stderr + page
    assert "<script>" not in page and "&lt;script&gt;" in page and not (tmp_path / "speeds").exists()


@pytest.mark.slow
def test_the_terminal_marks_flagged_speeds(tow, tmp_path):
    run = tow("--froude", "0.15,0.3", "--panels", 600, "--free", "--convergence", "--out", tmp_path, as_json=False)
    rows = [line for line in run.stdout.splitlines() if line.startswith(("  0.1500", "  0.3000"))]
    assert run.code == 0 and len(rows) == 4 and rows[0].endswith("!") and max(map(len, rows)) < 110
    assert "Sinkage" in run.stdout and "Mesh convergence" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "waterplane"), [("catamaran", 2 * WATERPLANE), ("boxes", 240), ("sphere", 0)])
def test_water_covers_all_but_the_waterplane(command, wigley, tmp_path, shape, waterplane):
    along, around = np.meshgrid(np.linspace(0, np.pi, 25), np.linspace(0, 2 * np.pi, 49))
    points = np.dstack([np.cos(along), np.sin(along) * np.cos(around), np.sin(along) * np.sin(around)])
    sphere = Mesh(points.reshape(-1, 3), grid_triangles(np.arange(along.size).reshape(along.shape).T))
    words = {
        "catamaran": (wigley, "--draft", 2.5, "--spacing", 12),
        "boxes": (save_obj(tmp_path / "box.obj", box_mesh()), "--draft", 1, "--spacing", 12),
        "sphere": (save_obj(tmp_path / "sphere.obj", sphere.welded(1e-9)), "--waterline", 3, "--bow", "+x"),
    }[shape]
    assert command("resistance", *words, "--froude", 0.6, "--panels", 1500, "--out", tmp_path / "out").code == 0
    (water,) = tmp_path.glob("out/speeds/*/waves.vtu")
    assert uncovered(water) == pytest.approx(waterplane, rel=0.03, abs=1e-6)


@pytest.mark.slow
def test_without_files_nothing_that_writes_them_is_imported(tmp_path):
    words = ["resistance", str(save_obj(tmp_path / "box.obj", box_mesh())), "--draft=1", "--froude=0.4", "--panels=400"]
    script = (
        f"import sys; from loftsman_plugin.cli import app; app({words}, standalone_mode=False); print(*sys.modules)"
    )
    imported = subprocess.check_output([sys.executable, "-X", "utf8", "-c", script], encoding="utf-8").splitlines()[-1]
    assert not {"matplotlib", "meshio", "rhino3dm", "jinja2", "ezdxf", "compas"} & set(imported.split())
