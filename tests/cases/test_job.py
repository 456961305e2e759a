from pathlib import Path

import pytest

from loftsman import Hull, InputError, Section
from loftsman.cases.job_file import jobs_for
from loftsman.cases.job_specification import layout_for, yard_for

JOB = """\
thickness = 12
stock = "8x2"
butts = [1.5]
butt_frames = [10.5, 22]

[frame_spacing]
0 = 0.6
20 = 0.7

[hulls."bow.dxf"]
thickness = 15
bow = "-x"
"""


@pytest.fixture
def read(tmp_path):
    def read(content, **given):
        (tmp_path / "job.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return jobs_for([Path("mid.dxf"), Path("blocks/Bow.DXF")], tmp_path / "job.toml", given)

    return read


def hull(names=("", "")):
    return Hull.from_sections(Section(x, [(4, 0), (4, 2)], name) for x, name in zip((0, 20), names))


def test_butt_frames_lie_between_the_hulls_own_frames(read):
    assert read("butt_frames = 15")[0].butts_x(hull(("10", "30"))) == [5]


def test_units_change_at_the_edge(read):
    layout = layout_for(read(JOB)[0], hull(), yard_for(read(JOB)[0], hull(), None))
    # Within the nest's margins.
    assert (layout.thickness, layout.stock) == (0.012, (7.98, 1.98))
    assert layout.butts == pytest.approx((1.5, 6.3, 13.4))


def test_a_hulls_own_table_overrides_the_file_and_the_command_line_overrides_both(read):
    assert [job.thickness for job in read(JOB)] == [12, 15]
    assert [job.thickness for job in read(JOB, thickness="9", method=None)] == [9, 9]


def test_a_drawings_window_and_positions(read):
    options = read("window = [[9, 8], [1, 2]]\npositions = [0, [22, 38], 60]")[0].hull_options()
    assert (options.window, options.positions) == ((1, 2, 9, 8), (0, (22, 38), 60))
    assert read('positions = {AP = 0, "9.5" = 57}')[0].hull_options().positions == {"AP": 0, "9.5": 57}


def test_layers_as_a_number_or_a_list(read):
    job = read('layer = 0\nseams_layer = ["Laps", "Welds"]\npositions = {BOW = 60}')[0]
    assert (job.layer, job.seams_layer, job.positions) == ("0", "Laps,Welds", {"BOW": 60})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_a_stray_byte_in_a_comment_garbles_no_name(read, encoding):
    assert read('seams_layer = "Nähte"\n'.encode(encoding) + b"# 20\xb0\n")[0].seams_layer == "Nähte"


def test_butts_turn_with_the_hull(read):
    assert read(JOB)[1].butts_x(hull()) == pytest.approx((-1.5, -6.3, -13.4))


def test_changing_spacing_on_the_command_line(read):
    assert read("schema = 1", frame_spacing="0=0.6, 20=0.7")[0].frame_spacing == read(JOB)[0].frame_spacing


@pytest.mark.parametrize(
    "content",
    [JOB.encode("utf-8-sig"), JOB.replace("\n", "\r\n").encode("utf-16"), JOB.upper(), JOB.replace("_", "-")],
    ids=["byte-order mark", "UTF-16", "capitals", "hyphens"],
)
def test_a_job_file_as_people_save_it(read, content):
    assert read(content) == read(JOB)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("thicknes = 12", "Did you mean `thickness`"),
        ("thickness = 12,5", "line 1.*decimal points"),
        ("thickness = true", "not true or false"),
        ("thickness = 12\nThickness = 10", "set twice"),
        ("", "no settings"),
        ("window = [0, 0, 5]", "two opposite corners"),
        ("positions = [0, 2, 1]", "in order"),
        ("[positions]\n9.5 = 57", "in quotes"),
        ("[positions]\nAP = 0\nthickness = 12", "`thickness` above"),
        ("positions = [0, [true, 3]]", "not true or false"),
        ("schema = 2", "Upgrade"),
        ("[frame_spacing]\n0 = 0.6\nthickness = 12", "above"),
        ('[hulls."bow.dxf"]\nstock = [12]', r"bow\.dxf.*12x3"),
        ('[hulls."bwo.dxf"]\nthickness = 9', "bwo.dxf"),
    ],
)
def test_mistakes_name_the_file_and_the_remedy(read, content, message):
    with pytest.raises(InputError, match=rf"job\.toml.*{message}"):
        read(content)


def test_a_hulls_own_tables_add_to_the_jobs(tmp_path):
    common = '[[edges]]\nedge = "fore"\ngreen = 30\n[cutting]\nKerf = 5\n'
    for_a = '[[hulls.a.edges]]\nedge = "all"\nroot_gap = 3\n[hulls.a.cutting]\nfeed = 900'
    (tmp_path / "job.toml").write_text(common + for_a)
    (job,) = jobs_for([tmp_path / "a.dxf"], tmp_path / "job.toml", {})
    assert [(rule.green, rule.root_gap) for rule in job.edges] == [(30, None), (None, 3)]
    assert (job.cutting.kerf, job.cutting.feed) == (5, 900)


def test_words_for_the_steel_are_not_guessed_from_another_script(tmp_path):
    def bevel(words, encoding):
        (tmp_path / "job.toml").write_text(f'[[edges]]\nedge = "all"\nbevel = "{words}"', encoding)
        return jobs_for([tmp_path / "a.dxf"], tmp_path / "job.toml", {})[0].edges[0].bevel

    assert [bevel("V 50° außen", "cp1252"), bevel("фаска", "utf-16")] == ["V 50° außen", "фаска"]
    with pytest.raises(InputError, match="UTF-8"):
        bevel("фаска", "cp1251")
