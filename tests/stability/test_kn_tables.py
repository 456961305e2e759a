"""A KN table in place of the hull, and the crane paper's example."""

import numpy as np
import pytest

import loftsman
from barges import BEAM, DRAFT, LENGTH, TONNES, case_file, lifting_file, wall_sided
from loftsman.formats.stability.kn_table import read_kn_table
from loftsman_plugin.pipeline.stability.records import stability_record

# Özen and Şener, "Comparative Investigation of Crane Effect on Intact Stability Criteria for Ships", Table 7, in mm.
TABLE_7 = {
    "kn": [0, 657, 1315, 1979, 2595, 3107, 3557, 3963, 4332, 4655, 4906, 5087, 5203, 5262, 5269, 5226],
    "solid": [-20, 123, 271, 434, 560, 597, 592, 565, 527, 472, 377, 246, 87, -90, -278, -474],
    "liquids": [0, 11, 22, 33, 44, 54, 64, 74, 83, 91, 99, 106, 112, 117, 121, 124],
    "wind": [44, 44, 43, 41, 39, 36, 33, 29, 26, 23, 20, 17, 15, 14, 12, 12],
    "cranes": [217, 225, 231, 235, 238, 239, 238, 235, 230, 224, 216, 206, 195, 182, 168, 153],
    "residual": [-281, -157, -24, 124, 239, 268, 257, 227, 188, 134, 42, -83, -235, -403, -580, -763],
}
PLAIN = "displacement,draft,10,20,30\n1000,2.5,1.1,2.2,3.1\n2000,4.5,0.9,1.8,2.6\n"


def result(path):
    return stability_record(loftsman.check_stability(path))


@pytest.mark.slow
@pytest.mark.parametrize(("interpolation", "within"), [("linear", 0.01), ("cubic", 0.03)])
def test_the_papers_table_7(tmp_path, measured, interpolation, within):
    """The paper prints no solid KG, TCG, free surface or wind lever. Its columns imply 5.896, 0.020, 0.129, 0.0444 m.

    Its static heel lies on the chord from 10° to 15°.
    """
    heels, kn = ",".join(map(str, range(0, 76, 5))), ",".join(str(millimetres / 1e3) for millimetres in TABLE_7["kn"])
    (tmp_path / "kn.csv").write_text(f"displacement,draft,{heels}\n5442,5.05,{kn}\n")
    rest = 5442 - 50 - 45.2
    centre = [0, 0.020 * 5442 / rest, (5.896 * 5442 - 50 * 6.025 - 45.2 * 16.9) / rest]
    lift = {"load": 50, "outreach": 10, "slew": 90, "tip_height": 16.9}
    wind = 0.0444 * 5442 * 9810 / (800 * (5 + 5.05 / 2))
    path = case_file(
        tmp_path,
        hull=None,
        kn_table="kn.csv",
        interpolation=interpolation,
        openings=[],
        rules="bv1030-crane",
        silhouettes=[{"points": [[0, 0], [80, 0], [80, 15.05], [0, 15.05]]}],
        weights=[{"mass": rest, "centre": centre, "free_surface_moment": 0.129 * 5442}],
        cranes=[{"name": "Crane", "pivot": [0, 5, 16.9], "boom_mass": 45.2, "boom_centre": 0.45}],
        conditions=[{"name": "Table 7", "lifts": [lift], "wind_pressure": wind}],
    )
    found = result(path)
    levers, (heel, residual) = found["conditions"][0]["levers"], found["criteria"][:2]
    worst = max(np.abs(1e3 * np.array(levers[key]) - TABLE_7[key]).max() for key in TABLE_7.keys() - {"kn"})
    assert measured("Table 7, mm off", worst) < 2
    assert measured(f"Table 7's heel, {interpolation}", heel["actual"]) == pytest.approx(10.824, abs=within)
    assert measured("Table 7's residual lever, m", residual["actual"]) == pytest.approx(0.227, abs=1e-3)
    assert found["conditions"][0]["rules"]["bv1030-crane"]["verdict"] == "pass"


def barge_table(folder, last=45, **columns):
    heels, rows = np.arange(5, last + 1, 5), []
    for draft in (4.4, 4.8, 5.3, 5.6):
        bm = BEAM**2 / 12 / draft
        named = {"draft": draft, "km": draft / 2 + bm, **columns}
        rows.append([TONNES * draft / DRAFT, *named.values(), *wall_sided(heels, 0, bm, draft / 2 + bm)])
    lines = [["displacement", *named, *heels], *rows]
    (folder / "kn.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return {"hull": None, "kn_table": "kn.csv", "openings": None, "length": LENGTH, "beam": BEAM}


@pytest.mark.slow
def test_a_table_gives_what_the_hull_does(tmp_path):
    tank = {"name": "T", "x": [25, 35], "y": [-3, 4], "z": [0, 2], "density": 1, "fill": 0.4}
    given = {"tonnes": TONNES - 56, "tanks": [tank], "silhouettes": [{"points": [[0, 0], [60, 0], [60, 14], [0, 14]]}]}
    hull = result(case_file(tmp_path, **given))["criteria"]
    table = result(case_file(tmp_path, **given, **barge_table(tmp_path, flooding=40, deck_edge=45)))["criteria"]
    assert [row["actual"] for row in table] == pytest.approx([row["actual"] for row in hull], rel=5e-3)
    assert {row["verdict"] for row in table} == {"pass"}


@pytest.mark.slow
def test_a_table_is_not_read_past_its_ends(tmp_path):
    short = result(case_file(tmp_path, rules="is-a2.2", **barge_table(tmp_path, 30, flooding=50)))["criteria"][2]
    assert (short["verdict"], short["remark"]) == ("not assessed", "it needs KN at greater heels")
    with pytest.raises(loftsman.InputError, match="does not reach 4,000 t"):
        result(case_file(tmp_path, tonnes=4000, **barge_table(tmp_path)))
    # The table ends at a draught of 5.6 m.
    path = lifting_file(tmp_path, 0, 1, rules=[], chart={"outreach": 0, "slew": 0}, **barge_table(tmp_path))
    assert result(path)["chart"]["points"][0]["load"] == pytest.approx(TONNES * 0.6 / DRAFT, abs=1)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Cross curves, KG = 0\n\nDispl. [t];Draught [m];LCB;KN 10°;KN 20°;KN 30°\n"
        "2.000;4,5;31;0,9;1,8;2,6\n1.000;2,5;30;1,1;2,2;3,1\n",
        'Heel,"1,000","2,000"\r\ndraft,2.5,4.5\r\n0,0,0\r\n10,1.1,0.9\r\n20,2.2,1.8\r\n30,3.1,2.6\r\n',
        "draft displacement 10 20 30\nm t m m m\n2.5 1000 1.1 2.2 3.1\n4.5 2000 0.9 1.8 2.6",
    ],
)
def test_tables_as_people_lay_them_out(tmp_path, text):
    (tmp_path / "kn.csv").write_bytes(text.encode("utf-16"))
    table = read_kn_table(tmp_path / "kn.csv", 1025, [])
    assert (table.displacement.tolist(), table.draft.tolist()) == ([1e6, 2e6], [2.5, 4.5])
    assert table.kn.tolist() == [[0, 1.1, 2.2, 3.1], [0, 0.9, 1.8, 2.6]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.8", "nan", "line 3, column 4"),
        (",2.6", "", "line 3, column 5"),
        (",20,", ",#REF!,", "is not a heel"),
        ("2000", "1000", "twice"),
        ("draft", "draft (ft)", "unit ft"),
        ("displacement", "For KG = 5 m\ndisplacement", "assumed KG"),
        ("10,20,30", "0.17,0.35,0.52", "degrees"),
        ("displacement", "x", "no row that heads"),
    ],
)
def test_a_spoilt_table_is_refused(tmp_path, old, new, message):
    (tmp_path / "kn.csv").write_text(PLAIN.replace(old, new))
    with pytest.raises(loftsman.InputError, match=message):
        read_kn_table(tmp_path / "kn.csv", 1025, [])
