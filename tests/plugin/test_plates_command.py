import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import rhino3dm
import shapely

import loftsman
import patches
from drawings import Sheet, on_layers
from loftsman.plates.yard import fabrication
from loftsman_plugin.pipeline.plates.running import folder_names
from measures import read_obj, read_outline

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "coaster"
SPACING = ("--frame-spacing", 0.6)


@pytest.fixture
def drawing(tmp_path):
    return on_layers(patches.frames(patches.torus(30, 3))).save(tmp_path / "shell.dxf")


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def test_the_files_agree_with_one_another(plates, drawing, tmp_path):
    out = tmp_path / "out"
    run = plates(drawing, *SPACING, "--stock", "6x3", "--thickness", 12, "--out", out)
    assert (run.code, run.stderr) == (0, "")
    assert run.json == json.loads((out / "plates.json").read_text())
    assert run.json["schema"] == 1
    ids = ["A01-P", "A01-S", "A02-P", "A02-S"]
    others = ["loftsman-manifest.json", "plates.3dm", "plates.csv", "plates.json", "report.html"]
    others += ["expansion.dxf", "heating.csv", "jigs.csv", "joints.csv", "materials.csv", "rolling.csv"]
    others += ["layout.3dm", "layout.dxf", "templates/A01.dxf", "templates/A02.dxf"]
    of_plates = [name.format(id) for id in ids for name in ("cut/{}.dxf", "heating/{}.dxf", "mesh/{}.obj")]
    assert names(out) == sorted(others + of_plates)

    model = rhino3dm.File3dm.Read(str(out / "plates.3dm"))
    assert model.Settings.ModelUnitSystem == rhino3dm.UnitSystem.Meters
    meshes = {item.Attributes.Name: item.Geometry for item in model.Objects if isinstance(item.Geometry, rhino3dm.Mesh)}
    assert all(item.Geometry.IsValid for item in model.Objects)
    rows = list(csv.DictReader((out / "plates.csv").read_text().splitlines()))
    for plate, row in zip(run.json["plates"], rows):
        assert (row["id"], row["shape"], float(row["area"])) == (plate["id"], "shell", plate["area"])
        formed, flat, triangles = read_obj(out / f"mesh/{plate['id']}.obj")
        assert (np.sign(formed[:, 1]) == {"port": 1, "starboard": -1}[plate["side"]]).all()
        outline = shapely.polygons(read_outline(out / f"cut/{plate['id']}.dxf"))
        assert shapely.hausdorff_distance(outline, shapely.union_all(shapely.polygons(flat[triangles]))) < 1e-4
        assert outline.bounds == pytest.approx((0, 0, plate["length"], plate["width"]), abs=1e-4)
        assert len(meshes[plate["id"]].Faces) == len(triangles)
        assert plate["peak_over_yield"] == pytest.approx(plate["peak_strain"] / 1.2e-3, abs=1e-3)


def test_a_cutting_file_says_what_it_is(plates, drawing, tmp_path):
    plates(drawing, *SPACING, "--thickness", 12, "--out", tmp_path / "out")
    document = ezdxf.readfile(tmp_path / "out/cut/A01-S.dxf")
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.MM
    layers = document.modelspace().groupby("layer")
    assert {layer: len(items) for layer, items in layers.items() if layer != "TEXT"} == {
        "CUT": 1,
        "FRAMES": 13,
        "GEODESIC": 1,
        "ROLL": 3,
        "SIGHT": 3,
    }
    texts = {text.dxf.text for text in layers["TEXT"]}
    assert {"A01-S", "STARBOARD INSIDE 12 MM", "AFT", "FWD", "TO DECK", "FR0", "FR12", "shell"} <= texts


def test_the_report_stands_alone_and_has_each_view(plates, drawing, tmp_path):
    plates(drawing, *SPACING, "--out", tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert not re.search(r"src=|href=\"[^#]|url\(|\bnan\b", page)
    for view in (
        "port bow",
        "on the body plan",
        "in profile",
        "developed seams",
        "flat plate A01-S",
        "forming strain",
    ):
        assert re.search(f'<svg [^>]*aria-label="[^"]*{view}', page)


def test_the_summary_for_people(plates, drawing):
    run = plates(drawing, *SPACING, as_json=False)
    assert "2 plates" in run.stdout
    assert "--out" in run.stdout


def _truncated(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])


def _unnumbered(path):
    sheet = Sheet()
    for points in patches.frames(patches.twisted):
        sheet.line(points)
    sheet.save(path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (Path.unlink, "no such file"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: Sheet().save(path), "no curves"),
        (_truncated, "cut short"),
        (lambda path: path.write_bytes(bytes(range(256)) * 9), "not a DXF"),
        (_unnumbered, "no numbers"),
    ],
)
def test_a_bad_drawing_exits_2_with_one_message(plates, drawing, tmp_path, spoil, cause):
    spoil(drawing)
    run = plates(drawing, *SPACING, "--out", tmp_path / "new" / "out", as_json=False)
    assert (run.code, run.stdout) == (2, "")
    assert re.fullmatch(rf"error: .*shell\.dxf: .*{cause}.*\. [A-Z].+\.\n", run.stderr)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        (["--stock", "12"], "such as 12x3"),
        (["--stock", "12000x3000"], "in metres"),
        (["--thickness", "0.012"], "in millimetres"),
        (["--thickness", "nan"], "finite"),
        (["--method", "best"], "'geodesic', 'plastic' or 'optimal'"),
        (["--frame-spacing", "600"], "in metres"),
        (["--frame-spacing", "0,6"], "as 0.6"),
        (["--scale", "0"], "greater than 0"),
    ],
)
def test_a_bad_option_exits_2(plates, drawing, options, remedy):
    run = plates(drawing, *SPACING, *options)
    assert run.code == 2
    assert remedy in run.stderr
    assert remedy in run.json["failures"][0]["message"]


@pytest.mark.slow
def test_one_bad_drawing_does_not_stop_a_batch(drawing, tmp_path):
    (tmp_path / "empty.dxf").touch()
    other = on_layers(patches.frames(patches.twisted)).save(tmp_path / "twisted.dxf")
    command = [
        sys.executable,
        "-m",
        "loftsman_plugin",
        "plates",
        drawing,
        tmp_path / "empty.dxf",
        other,
        *SPACING,
    ]
    done = subprocess.run([*map(str, command), "--jobs", "2", "--json", "--out", tmp_path / "out"], capture_output=True)
    result = json.loads(done.stdout)
    assert done.returncode == 1
    assert [(plate["hull"], plate["shape"]) for plate in result["plates"][::2]] == [
        ("shell", "shell"),
        ("twisted", "saddle"),
    ]
    assert [failure["hull"] for failure in result["failures"]] == ["empty"]
    assert {"shell/cut/A01-P.dxf", "twisted/report.html", "report.html"} <= set(names(tmp_path / "out"))
    assert "the file is empty" in (tmp_path / "out/report.html").read_text("utf-8")


def test_one_bad_plate_does_not_stop_the_rest(plates, drawing, tmp_path, monkeypatch):
    rims = fabrication.rims
    monkeypatch.setattr(fabrication, "rims", lambda flat: 1 / 0 if flat.plate.name == "A01" else rims(flat))
    run = plates(drawing, *SPACING, "--stock", "6x3", "--out", tmp_path / "out")
    assert run.code == 1
    assert names(tmp_path / "out/cut") == ["A02-P.dxf", "A02-S.dxf"]
    assert run.json["failures"][0]["plate"] == "A01"
    assert "plate A01" in run.stderr
    assert "plate A01" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_rerun_leaves_no_stale_plate_and_keeps_the_users_files(plates, drawing, tmp_path):
    out = tmp_path / "out"
    plates(drawing, *SPACING, "--stock", "3x3", "--out", out)
    (out / "cut/bracket.dxf").write_text("mine")
    plates(drawing, *SPACING, "--out", out)
    assert names(out / "cut") == ["A01-P.dxf", "A01-S.dxf", "bracket.dxf"]
    before = {name: (out / name).read_bytes() for name in names(out)}
    assert plates(drawing, "--out", out).code == 2
    assert {name: (out / name).read_bytes() for name in names(out)} == before


@pytest.mark.slow
def test_plates_that_no_manifest_vouches_for_are_left_and_pointed_out(plates, drawing, tmp_path):
    plates(drawing, *SPACING, "--stock", "6x3", "--out", tmp_path / "out")
    (tmp_path / "out/loftsman-manifest.json").unlink()
    assert "A02-P.dxf and 1 more. Do not cut" in plates(drawing, *SPACING, "--out", tmp_path / "out").stderr
    assert (tmp_path / "out/cut/A02-P.dxf").exists()


@pytest.mark.slow
def test_old_plates_of_a_drawing_that_now_fails_are_set_aside(plates, drawing, tmp_path):
    other = tmp_path / "other.dxf"
    other.write_bytes(drawing.read_bytes())
    plates(drawing, other, *SPACING, "--out", tmp_path / "out")
    _truncated(other)
    assert plates(drawing, other, *SPACING, "--out", tmp_path / "out").code == 1
    assert not (tmp_path / "out/other").exists()
    assert (tmp_path / "out/kept/1/other/cut/A01-P.dxf").exists()


def test_a_files_name_stays_text(plates, drawing, tmp_path):
    name = "=1+1 & {{é}} #2" + ("" if sys.platform == "win32" else "<script>")
    odd = tmp_path / f"{name}.dxf"
    odd.write_bytes(drawing.read_bytes())
    folder = plates(drawing, odd, *SPACING, "--out", tmp_path / "out").json["hulls"][1]["name"]
    for page in ("report.html", f"{folder}/report.html"):
        text = (tmp_path / "out" / page).read_text("utf-8")
        assert "<script>" not in text
        assert "=1+1 &amp; {{é}} #2" in text
    rows = csv.DictReader((tmp_path / "out/plates.csv").read_text("utf-8-sig").splitlines())
    assert list(rows)[-1]["hull"] == f"'{folder}"


def test_every_input_gets_a_plain_folder_of_its_own():
    files = [
        "aft/hull.dxf",
        "fore/Hull.dxf",
        "a.dxf",
        "a.csv",
        "...dxf",
        "NUL.dxf",
        "kept.dxf",
        "x?y.dxf",
        "x*y.dxf",
    ]
    expected = ["aft-hull", "fore-Hull", "a-dxf", "a-csv", "hull", "_NUL", "kept-2", "x_y", "x_y-2"]
    assert folder_names([Path(file) for file in files]) == expected


@pytest.mark.slow
def test_a_plate_that_fails_is_divided_and_tried_again(plates, drawing, monkeypatch):
    def fails_if_long(plate, settings):
        if np.ptp(plate.points[..., 0]) > 5:
            raise loftsman.LoftsmanError("it folds")
        return loftsman.develop(plate, **dict(settings))

    (whole, _) = plates(drawing, *SPACING).json["plates"]
    monkeypatch.setattr("loftsman.plates.straking.pieces.blanks.develop_plate", fails_if_long)
    run = plates(drawing, *SPACING)
    assert (run.code, len(run.json["plates"])) == (0, 4)
    assert sum(plate["area"] for plate in run.json["plates"]) == pytest.approx(2 * whole["area"], rel=1e-4)


def test_a_drawing_that_fails_loses_no_other_file(plates, drawing, tmp_path, monkeypatch):
    monkeypatch.setattr("loftsman_plugin.pipeline.plates.yard_files.expansion", lambda *_: 1 / 0)
    run = plates(drawing, *SPACING, "--out", tmp_path / "out")
    assert run.code == 1 and "the shell expansion" in run.stderr
    assert {"cut/A01-P.dxf", "report.html", "plates.csv", "materials.csv"} <= set(names(tmp_path / "out"))


def test_frames_that_were_not_drawn_are_marked(plates, tmp_path):
    sheet = on_layers(patches.frames(patches.torus(30, 3)))
    for line in sheet.space.query("*"):
        line.dxf.layer = re.sub(r"\d+", lambda number: str(3 * int(number[0])), line.dxf.layer)
    plates(sheet.save(tmp_path / "shell.dxf"), "--frame-spacing", 0.2, "--out", tmp_path / "out")
    drawing = ezdxf.readfile(tmp_path / "out/cut/A01-P.dxf").modelspace()
    assert len(drawing.query("*[layer=='FRAMES']")) == 37
    assert {f"FR{number}" for number in range(37)} <= {text.dxf.text for text in drawing.query("TEXT")}


def test_the_sample(plates, tmp_path):
    from samples.coaster.make import draw
    from shapes import SHIPS

    run = plates(SAMPLE / "body_plan.dxf", "--job", SAMPLE / "job.toml")
    assert (run.code, run.stderr) == (0, "")
    assert {"flat", "single", "shell", "saddle"} <= {plate["shape"] for plate in run.json["plates"]}
    assert sum(plate["area"] for plate in run.json["plates"]) == pytest.approx(SHIPS["sample"].area(), rel=0.002)

    draw(tmp_path / "redrawn.dxf")
    stored, redrawn = (
        np.vstack([line.get_points("xy") for line in ezdxf.readfile(path).modelspace().query("LWPOLYLINE")])
        for path in (SAMPLE / "body_plan.dxf", tmp_path / "redrawn.dxf")
    )
    assert stored == pytest.approx(redrawn, abs=0.011)
