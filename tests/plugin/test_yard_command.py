"""A job for 10 m of a bilge with a radius of 2 m, on which every length is known."""

import csv

import ezdxf
import numpy as np
import pytest
import shapely

from measures import contours
from messages import warning, warning_codes
from models import bilge, save_3dm

SEAM = np.array([(x, 2 * np.sin(0.7), 2 - 2 * np.cos(0.7)) for x in (0, 10)])
JOB = """
thickness = 10
grade = "a"
stock = [12, 3]
butts = [6]
[[regions]]
x = [6, 10]
thickness = 20
grade = "=AH36"
[[edges]]
edge = "all"
root_gap = 4
[[edges]]
edge = "fore"
x = [5.9, 6.1]
green = 30
shrinkage = 1
bevel = "V30"
[[edges]]
edge = "upper"
plates = "B"
green = 50
[[openings]]
name = "Sea chest"
side = "starboard"
x = 3
y = 0.6
size = [800, 400]
[[openings]]
name = "Across"
side = "both"
x = 6
z = 1.2
diameter = 300
[[marks]]
name = "WL1"
z = 1
x = [1, 4]
[[marks]]
name = "Far above"
z = 50
[[jigs]]
name = "Panel"
x = [0, 6]
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory, plates):
    hull = save_3dm(tmp_path_factory.mktemp("hull") / "block.3dm", Hull=[bilge()], Seams=[SEAM])

    def with_job(text, *options):
        folder = tmp_path_factory.mktemp("yard")
        (folder / "job.toml").write_text(text, "utf-8")
        return plates(hull, "--job", folder / "job.toml", "--out", folder / "out", *options), folder / "out"

    return with_job


@pytest.fixture(scope="module")
def made(run):
    result, out = run(JOB, "--nest", "--straking", "even")
    assert result.code == 0
    return {plate["id"]: plate for plate in result.json["plates"]}, result.json["hulls"][0], out


def table(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_regions_give_the_steel_and_its_neutral_axis(made):
    plates, hull, _ = made
    assert [(plates[name]["thickness"], plates[name]["grade"]) for name in ("A01-P", "A02-S")] == [
        (0.01, "A"),
        (0.02, "=AH36"),
    ]
    assert plates["A02-P"]["width"] == pytest.approx(2.01 * 0.7, abs=2e-4)
    codes = {code for plate in plates.values() for code in warning_codes(plate)}
    assert not codes & {"spans-thickness-regions", "spans-grade-regions"}
    assert warning_codes(hull) == ["table-on-no-plate"]
    assert "`marks[2]`, Far above," in warning(hull, "table-on-no-plate")


@pytest.mark.parametrize("side", "PS")
def test_each_edge_has_its_own_allowance(made, side):
    (outline,) = contours(made[2] / "cut" / f"B01-{side}.dxf", "CUT")
    girth = 2005 * (np.pi / 2 - 0.7)
    left, right = (-2, 29) if side == "P" else (29, -2)
    assert shapely.bounds(shapely.linestrings(outline)) == pytest.approx([-left, 2, 6000 + right, girth + 48], abs=0.2)
    words = {text.dxf.text for text in ezdxf.readfile(made[2] / "cut" / f"B01-{side}.dxf").modelspace().query("TEXT")}
    assert {"GREEN 30 V30", "GREEN 50", "WL1", "R2000 UP", "T1"} <= words


def test_an_opening_is_unrolled_on_its_own_side(made):
    plates, _, out = made
    assert not contours(out / "cut" / "A01-P.dxf", "HOLES")
    (hole,) = contours(out / "cut" / "A01-S.dxf", "HOLES")
    low, high = 2005 * np.arcsin(np.array([400, 800]) / 2005)
    assert shapely.bounds(shapely.linestrings(hole)) == pytest.approx([2600, low, 3400, high], abs=0.2)
    assert plates["A01-P"]["mass"] - plates["A01-S"]["mass"] == pytest.approx(0.8 * (high - low) * 0.0785, rel=1e-3)


def test_an_opening_over_a_butt_is_only_marked_and_a_waterline_is_at_its_girth(made):
    plates, _, out = made
    assert warning_codes(plates["B02-P"])[0] == "opening-not-cut"
    assert not contours(out / "cut" / "B01-P.dxf", "HOLES")
    waterline = min(contours(out / "cut" / "B01-P.dxf", "MARKS"), key=lambda line: line[:, 0].min())
    girth = 2005 * (np.pi / 3 - 0.7)
    assert shapely.bounds(shapely.linestrings(waterline)) == pytest.approx([1000, girth, 4000, girth], abs=0.3)


def test_the_bill_of_materials(made):
    _, hull, out = made
    masses = 7850 * np.pi * np.array([6 * 2.005 * 0.01, 4 * 2.01 * 0.02]) - [26.3, 0]
    total, rows = hull["materials"]["total"], table(out / "materials.csv")
    assert total["mass"] == pytest.approx(masses.sum(), rel=1e-3)
    assert total["centre"][0] == pytest.approx(masses @ [3, 8] / masses.sum(), abs=0.01)
    assert hull["materials"]["lines"][1]["centre"] == pytest.approx([8, 0, 2 - 2.01 * 2 / np.pi], abs=1e-3)
    assert total["weld_length"] == pytest.approx(3 * 10 + 2 * np.pi, abs=1e-3)
    assert total["stock_mass"] == pytest.approx(sum(36 * 7850 * sheet["thickness"] for sheet in hull["nest"]["sheets"]))
    assert total["scrap_mass"] == pytest.approx(total["stock_mass"] - total["cut_mass"])
    assert (len(rows), rows[-1]["item"], rows[-2]["grade"]) == (11, "total", "'=AH36")


def test_a_butt_between_two_thicknesses_closes_on_the_moulded_line(made):
    (joint,) = (row for row in table(made[2] / "joints.csv") if (row["id1"], row["id2"]) == ("A01-P", "A02-P"))
    lengths = [float(joint[key]) for key in ("flat1", "flat2", "formed1", "formed2")]
    assert lengths == pytest.approx(0.7 * np.array([2.005, 2.01, 2, 2]), abs=1e-4)
    assert made[1]["fit_up"]["open"] == []


def test_every_plate_is_on_one_sheet_of_its_own_steel(made):
    plates, hull, out = made
    sheets = hull["nest"]["sheets"]
    assert sorted(placed["id"] for sheet in sheets for placed in sheet["plates"]) == sorted(plates)
    for sheet in sheets:
        assert {plates[placed["id"]]["grade"] for placed in sheet["plates"]} == {sheet["grade"]}
        assert len(contours(out / "nest" / f"{sheet['name']}.dxf", "CUT")) == len(sheet["plates"])
        assert all((out / "nc" / f"{sheet['name']}.{kind}").stat().st_size for kind in ("nc", "essi"))


def test_a_panels_pins_lie_on_its_circle_and_the_expansion_has_true_girths(made):
    out = made[2]
    pins = [row for row in table(out / "jigs.csv") if row["jig"] == "Panel"]
    y, height = np.array([(row["y"], row["height"]) for row in pins], float).T
    assert {row["id"] for row in pins} == {"A01-P", "B01-P"}
    assert np.hypot(y - (y.min() + y.max()) / 2, height - 2.31) == pytest.approx(2.01, abs=1e-3)
    assert np.ptp(np.vstack(contours(out / "expansion.dxf", "NET")), axis=0) == pytest.approx(
        [10_000, 1000 * np.pi], abs=2
    )
    assert len(contours(out / "templates" / "A01.dxf", "CUT")) == 3


def test_the_shops_layers_in_r12(run):
    _, out = run('dxf_version = "r12"\n[dxf_layers]\ncut = "BURN"\ntext = 7')
    drawing = ezdxf.readfile(out / "cut" / "A01-P.dxf")
    assert drawing.dxfversion == "AC1009"
    assert len(contours(out / "cut" / "A01-P.dxf", "BURN")) == 1
    assert drawing.modelspace().query('TEXT[layer=="7"]')


def test_a_plate_in_two_regions_takes_the_thicker(run):
    result, _ = run("thickness = 15\n[[regions]]\nx = [0, 9]\nthickness = 8")
    for plate in result.json["plates"]:
        assert (plate["thickness"], warning_codes(plate)[0]) == (0.015, "spans-thickness-regions")


def test_a_plate_that_cannot_fit_is_named_and_the_rest_are_nested(run, monkeypatch):
    monkeypatch.setattr("loftsman.plates.straking.pieces.dividing._DEEPEST", 0)
    monkeypatch.setattr("loftsman.plates.straking.draft.pattern", lambda *_: [])
    result, out = run("stock = [12, 1.6]", "--nest", "--straking", "even")
    assert (result.code, result.json["hulls"][0]["nest"]["unplaced"]) == (1, ["B01-P", "B01-S"])
    assert "B01: It does not fit" in result.stderr
    assert (out / "cut" / "B01-P.dxf").exists()
    assert "B01-P, B01-S" in (out / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ("[[regions]]\nthicknes = 12", "`regions[1].thicknes` is not a setting. Did you mean `thickness`"),
        ("[[regions]]\nthickness = 0.012", "in millimetres"),
        ("[[regions]]\nx = 3\nthickness = 12", "[from, to]"),
        ('[[regions]]\nplates = "Q07"\nthickness = 12', "names 'Q07', which is no plate or strake"),
        ('[[edges]]\nedge = "top"\ngreen = 20', "'upper'"),
        ('[[edges]]\nedge = "all"\ngreen = 0.03', "in millimetres"),
        ('[[openings]]\nname = "a"\nx = 1\nz = 1\ndiameter = 100', "`openings[1].side` is missing"),
        ('[[openings]]\nname = "a"\nside = "port"\nx = 1\ndiameter = 100', "two of `x`, `y` and `z`"),
        ('[[marks]]\nname = "a"\nx = [0, 5]\nz = [1, 1, 1]', "an `x` for each"),
        ('[dxf_layers]\nframes = "cut"', "The torch would cut"),
        ("nest = true\ngap = 2", "narrower than the kerf"),
        ("[cutting]\nkerf = 50", "0.1 to 20 mm"),
    ],
)
def test_mistakes_are_named(run, job, words):
    result, out = run(job)
    assert (result.code, out.exists()) == (2, False)
    assert words in result.json["failures"][0]["message"]
