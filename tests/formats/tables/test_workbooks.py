import datetime
import zipfile

import numpy as np
import openpyxl
import pytest

import loftsman
from offset_tables import volume

BOX = [["x (m)", "WL 0 m", "WL 1 m", "WL 2 m"], *([x, 4, 4, 4] for x in (0, 5, 10))]
DECK = [["x (m)", "Deck"], *([x, 3] for x in (0, 5, 10))]


@pytest.fixture
def save(tmp_path):
    def save(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "Old" else "visible"
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_the_one_sheet_with_a_table_is_read(save):
    path = save({"Cover": [["Barge"], ["Length", 10, "m"]], "Old": BOX[:3], "Lines": [[], *([None, *r] for r in BOX)]})
    assert volume(loftsman.read_hull(path)) == pytest.approx(160)


def test_several_tables_need_their_sheet_named(save):
    path = save({"Long": BOX, "Short": BOX[:3]})
    with pytest.raises(loftsman.InputError, match=r"'Long', 'Short'.*--layer"):
        loftsman.read_hull(path)
    with pytest.raises(loftsman.InputError, match="no sheet 'Wide'"):
        loftsman.read_hull(path, layer="Wide")
    assert volume(loftsman.read_hull(path, layer="short")) == pytest.approx(80)


def test_heights_may_have_a_sheet_of_their_own(save):
    breadths = [[*row, more] for row, more in zip(BOX, ["Deck", 4, 4, 4])]
    assert volume(loftsman.read_hull(save({"Half-breadths": breadths, "Heights": DECK}))) == pytest.approx(240)


def test_key_points_keep_their_decimals(save):
    points = [["x (mm)", "y (mm)", "z (mm)"], *([x, y, z] for x in (0, 2000) for y, z in ((0, 0), (900.125, 400)))]
    assert loftsman.read_hull(save({"Plate": points})).area == pytest.approx(4 * np.hypot(0.900125, 0.4))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=2*2", "result was not saved"), (datetime.date(2007, 1, 3), "is a date"), ("#DIV/0!", "not a number")],
)
def test_a_cell_that_has_lost_its_number_is_refused(save, cell, cause):
    with pytest.raises(loftsman.InputError, match=f"sheet 'Lines', line 3, column 3.*{cause}"):
        loftsman.read_hull(save({"Lines": [*BOX[:2], [5, 4, cell, 4], BOX[3]]}))


def repacked(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new, 1) if "worksheets/" in name else data)
    return path


def test_a_formula_gives_its_saved_result(save):
    path = repacked(save({"Lines": BOX}), b"<v>4</v>", b"<f>2*2</f><v>4</v>")
    assert volume(loftsman.read_hull(path)) == pytest.approx(160)


@pytest.mark.parametrize(
    ("old", "new", "times", "cause"),
    [
        (b"<sheetData>", b" ", 41_000_000, "unpacked, it is over"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', 1, "XML entities"),
        (b"</sheetData>", b"", 1, "damaged"),
        (b"</sheetData>", b'<row r="99999999"><c r="A99999999"><v>1</v></c></row></sheetData>', 1, "over .* cells"),
    ],
)
@pytest.mark.slow
def test_a_workbook_that_is_damaged_or_endless_is_refused(save, old, new, times, cause):
    with pytest.raises(loftsman.InputError, match=cause):
        loftsman.read_hull(repacked(save({"Lines": BOX}), old, new * times))


def test_a_file_that_is_no_whole_workbook_is_refused(save):
    path = save({"Lines": BOX})
    for content in (path.read_bytes()[:-200], b"x,WL 1\n"):
        path.write_bytes(content)
        with pytest.raises(loftsman.InputError, match="not a workbook"):
            loftsman.read_hull(path)
