"""G-code and ESSI, read back and measured against the parts."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from loftsman import InputError, nest
from loftsman._settings import checked
from loftsman.formats.shop.nc import essi, gcode
from loftsman.plates.arcs import sample_contour
from loftsman.plates.nesting import Sheet
from loftsman.plates.nesting.results import placement
from loftsman.plates.part import Label, Mark, Part
from loftsman.plates.toolpath import CuttingSettings, tool_path
from loftsman.plates.toolpath.lettering import strokes
from messages import warning, warning_codes
from nc_reading import read_essi, read_gcode

FORMATS = pytest.mark.parametrize(("write", "read"), [(gcode, read_gcode), (essi, read_essi)], ids=["gcode", "essi"])
COMPENSATIONS = pytest.mark.parametrize("compensation", ["controller", "program"])
KERF = 3


def circle(x, y, radius):
    return np.array([[x - radius, y, 1], [x + radius, y, 1]])


def square(name, side=0.2, **more):
    return Part(name, 0.01, "A", side * np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0.0]]), **more)


def sheet_of(size, *placed):
    return Sheet("N1", 0.01, "A", size, tuple(placement(part, 0.0, shift) for part, shift in placed), size[0])


def random_sheet(seed, count):
    random, parts = np.random.default_rng(seed), []
    for name in range(count):
        outline = np.array([[0, 0, 0], [0.6, 0, 0], [0.6, 0.3, 0], [0.3, 0.25, 0], [0, 0.3, 0]])
        outline += random.uniform(-0.02, 0.02, (5, 3)) * [1, 1, 10 ** random.uniform(-2, 1)]
        holes = circle(0.15, 0.15, random.uniform(0.006, 0.04)), square("", 0.05).outline + np.array([0.4, 0.1, 0])
        mark = Mark("frames", "1", np.array([[0.25, 0.1], [0.3, 0.2]]))
        parts.append(Part(f"P{name}", 0.01, "A", outline, holes, (mark,), (Label("7", 0.33, 0.13, 0.02, 0),)))
    (sheet,) = nest(parts, (2, 1.2), effort=0).sheets
    return sheet


def apart(first, second):
    """The farthest that either line's vertices are from the other."""
    return max(
        shapely.STRtree(shapely.linestrings(np.stack([line[:-1], line[1:]], axis=1)))
        .query_nearest(shapely.points(points), return_distance=True)[1]
        .max()
        for points, line in ((first, second), (second, first))
    )


@FORMATS
@COMPENSATIONS
@pytest.mark.parametrize(("seed", "count"), [(0, 1), pytest.param(1, 3, marks=pytest.mark.slow)])
def test_programs_retrace_the_parts(write, read, compensation, seed, count):
    sheet = random_sheet(seed, count)
    runs = read(write(sheet, CuttingSettings(compensation=compensation)))
    assert [run.tool for run in runs] == ["marker"] * 2 * count + ["torch"] * 3 * count
    assert max(mismatch for run in runs for mismatch in run.mismatches) <= (0.002 if write is gcode else 0.0201)
    rings = [[1e3 * sample_contour(ring, 1e-6) for ring in (*part.holes, part.outline)] for part in sheet.parts]
    steel = [shapely.Polygon(part_rings[-1], part_rings[:-1]) for part_rings in rings]
    offset = KERF / 2 if compensation == "program" else 0
    for run in runs[2 * count :]:
        assert run.kerf == ("" if offset else "left")
        lead, cut = shapely.linestrings(run.xy[:2]), run.xy[1:]
        assert cut[0] == pytest.approx(cut[-1], abs=1e-6)
        nearest = int(shapely.distance(steel, shapely.points(cut[0])).argmin())
        ring = rings[nearest].pop(int(np.argmin([shapely.linearrings(r).distance(lead) for r in rings[nearest]])))
        # The outline is the last of a part's rings, and runs clockwise so that the scrap is on its left.
        is_hole = bool(rings[nearest])
        assert shapely.linearrings(cut[:-1]).is_ccw == is_hole
        expected = shapely.polygons(ring).buffer(-offset if is_hole else offset, quad_segs=32)
        assert apart(cut, shapely.get_coordinates(expected)) < 0.1
        assert shapely.distance(steel, shapely.points(run.xy[0])).min() > KERF - 0.1
        assert all(part.distance(lead) > 1.5 * KERF - 0.1 for part in steel if part is not steel[nearest])
        assert shapely.box(0, 0, 2000, 1200).contains(lead) and lead.intersection(steel[nearest]).length < 0.3
    assert not any(rings)
    for part in sheet.parts:
        assert min(apart(run.xy, 1e3 * part.marks[0].points) for run in runs[: 2 * count]) < 0.1


def test_a_square_by_hand():
    sheet = sheet_of((1, 1), (square("A-1"), (0.1, 0.1)))
    # From the corner nearest the far end, clockwise. The lead-in is 10 mm long, at 30°.
    assert gcode(sheet).decode().split("\r\n")[-13:] == [
        "(PART A-1)",
        "G00 X308.660 Y95.000",
        "G41",
        "M07",
        "G01 X300.000 Y100.000 F1500",
        "G01 X100.000 Y100.000",
        "G01 X100.000 Y300.000",
        "G01 X300.000 Y300.000",
        "G01 X300.000 Y100.000",
        "M08",
        "G40",
        "M02",
        "",
    ]
    assert " ".join(essi(sheet).decode().split()).endswith(
        "3 PART A_1 4 5 +3087+950 6 29 7 -87+50 -2000+0 +0+2000 +2000+0 +0-2000 8 38 63"
    )


def test_essi_does_not_drift():
    # Each step is 0.4 of a unit over a whole number, so rounding the steps would lose 20 mm.
    marks = tuple(Mark("marks", "", np.array([[x, 0.01], [x, 0.011]])) for x in 0.01 + 0.00104 * np.arange(500))
    runs = read_essi(essi(sheet_of((1, 1), (square("a", 0.6, marks=marks), (0.1, 0.1)))))
    assert [run.xy[0, 0] for run in runs[:-1]] == pytest.approx(110 + 1.04 * np.arange(500), abs=0.05)


@FORMATS
@pytest.mark.parametrize(("chord", "bulge"), [(0.5, 1e-4), (0.5, 2e-3), (0.0003, 0.4), (0.002, 1), (0.1, 3)])
def test_extreme_arcs(write, read, chord, bulge):
    outline = np.array([[0, 0, 0], [0.03, 0, bulge], [0.03 + chord, 0, 0], [0.6, 0, 0], [0, 0.3, 0]])
    sheet = sheet_of((1, 1), (Part("a", 0.01, "A", outline), (0.12346, 0.23454)))

    (run,) = read(write(sheet))
    ring = 1e3 * sample_contour(sheet.parts[0].outline, 1e-6)
    assert apart(run.xy[1:], np.vstack([ring, ring[:1]])) < 0.1
    assert not shapely.linearrings(run.xy[1:-1]).is_ccw


def test_the_sense_of_essi_arcs_can_be_changed():
    sheet = sheet_of((1, 1), (square("a", holes=(circle(0.1, 0.1, 0.05),)), (0.1, 0.1)))
    for plus, sign in (("anticlockwise", "+"), ("clockwise", "-")):
        assert {
            line[-1] for line in essi(sheet, CuttingSettings(essi_plus=plus)).decode().split() if line[-1] in "+-"
        } == {sign}


@COMPENSATIONS
def test_a_lead_in_is_shortened_to_fit_and_says_so(compensation):
    sheet = sheet_of((1, 1), (square("a", holes=(circle(0.1, 0.1, 0.005),)), (0.1, 0.1)))
    path = tool_path(sheet, CuttingSettings(compensation=compensation))
    assert np.hypot(*(path.cuts[0].path[0, :2] - 0.2)) <= 0.002
    assert warning_codes(path) == ["lead-in-short"] and warning(path, "lead-in-short").startswith("a: ")


@COMPENSATIONS
def test_a_part_that_is_hemmed_in_is_still_led_into(compensation):
    placed = [(square(f"{i}{j}"), (0.01 + 0.21 * i, 0.01 + 0.21 * j)) for i in range(3) for j in range(3)]
    sheet = sheet_of((0.64, 0.64), *placed)
    shapes = {part.id: shapely.polygons(part.outline[:, :2]) for part in sheet.parts}
    for cut in tool_path(sheet, CuttingSettings(compensation=compensation, lead_in=0.02)).cuts:
        lead = shapely.linestrings(cut.path[:2, :2])
        assert shapely.box(0, 0, 0.64, 0.64).contains(lead)
        assert min(shape.distance(lead) for name, shape in shapes.items() if name != cut.part) >= 0.0045


SLOTTED = [[0, 0], [0.2, 0], [0.2, 0.2], [0.101, 0.2], [0.101, 0.1], [0.1, 0.1], [0.1, 0.2], [0, 0.2]]


@pytest.mark.parametrize(
    ("size", "placed", "words"),
    [
        ((1, 1), [(square("a"), (0.1, 0.1)), (square("b"), (0.302, 0.1))], "a and b are 2.0 mm apart"),
        ((1, 1), [(square("a"), (0.001, 0.1))], "leave the sheet beside a"),
        ((0.204, 0.204), [(square("a"), (0.002, 0.002))], "N1, a: there is no room to pierce"),
        ((1, 1), [(square("a", holes=(circle(0.1, 0.1, 0.001),)), (0.1, 0.1))], "narrower than the kerf"),
        ((1, 1), [(square("a", holes=(circle(0.2, 0.1, 0.01),)), (0.1, 0.1))], "not inside"),
        ((1, 1), [(Part("a", 0.01, "A", np.pad(SLOTTED, ((0, 0), (0, 1)))), (0.1, 0.1))], "a slot"),
    ],
)
def test_what_cannot_be_cut_is_refused(size, placed, words):
    with pytest.raises(InputError, match=words):
        gcode(sheet_of(size, *placed))


@FORMATS
def test_text_never_becomes_code(write, read):
    text = "a)\r\n4\n7\nM07 G01 X9 (%;+1+1 船"
    plain = sheet_of((1, 1), (square("a"), (0.1, 0.1)))
    odd = replace(sheet_of((1, 1), (square(text), (0.1, 0.1))), name=text, grade=text)
    assert [run.points for run in read(write(odd))] == [run.points for run in read(write(plain))]


def test_labels_fill_their_place_or_are_left_out():
    label = Label("Hé-H", 0.1, 0.1, 0.02, np.pi / 2)
    points = np.vstack(strokes(label))
    assert (points.min(axis=0) + points.max(axis=0)) / 2 == pytest.approx([0.1, 0.1])
    assert np.ptp(points[:, 0]) == pytest.approx(0.02) and 0.06 < np.ptp(points[:, 1]) <= 0.08
    sheet = sheet_of((1, 1), (square("a", labels=(label, replace(label, text="船"))), (0.1, 0.1)))
    assert warning_codes(tool_path(sheet)) == ["letters-missing"]
    assert not tool_path(sheet, CuttingSettings(labels=False)).marks


def test_a_machines_own_codes():
    sheet = sheet_of((1, 1), (square("a", labels=(Label("L", 0.1, 0.1, 0.02, 0),)), (0.1, 0.1)))
    machine_codes = {"torch_on": "m3 s1", "torch_off": "M5", "marker_offset_on": "", "marker_offset_off": ""}
    cutting = CuttingSettings(gcode_codes=machine_codes, essi_codes={"marker_on": 110, "marker_off": 111})
    lines = gcode(sheet, cutting).decode().splitlines()
    assert [line for line in lines if line[0] == "M"] == ["M09", "M10", "M3 S1", "M5", "M02"]
    assert {"110", "111"} <= set(essi(sheet, cutting).decode().splitlines())


@pytest.mark.parametrize(
    "settings",
    [
        {"kerf": 3},
        {"kerf": 0.008},
        {"feed": 1500},
        {"gcode_codes": {"marker_on": "M7"}},
        {"gcode_codes": {"marker_on": "M13\nG00 X0"}},
        {"gcode_codes": {"torch_off": ""}},
        {"gcode_codes": {"marker_offset_off": ""}},
        {"essi_codes": {"marker_on": "30"}},
        {"essi_codes": {"marker": "13"}},
    ],
)
def test_unsafe_settings_are_refused(settings):
    with pytest.raises(InputError):
        checked(CuttingSettings, **settings)
