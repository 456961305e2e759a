import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.addons import r12writer

import loftsman
import patches
from drawings import MM, Sheet, body_plan, in_space, on_layers
from loftsman.formats.frame_numbers import frame_numbers
from messages import note, warning, warning_codes
from shapes import SHIPS, Shape, round_bilge

CARGO, PARALLEL, SPACING = SHIPS["cargo"], (15, 25), 1.2
PLATE = patches.frames(patches.Cone(1.5, 0.15, (0.15, 0.08)), bays=7)
SEAMS = (0.5, 1.5, 2.5)


@pytest.fixture
def read(tmp_path):
    return lambda sheet, **options: loftsman.read_hull(sheet.save(tmp_path / "plan.dxf"), **options)


def assert_is_cargo(hull, seams=(), within=3e-4):
    assert [frame.x for frame in hull.frames] == pytest.approx(CARGO.x)
    for x in CARGO.x[:-1:3] + 0.5:
        assert shapely.distance(CARGO.line(x), shapely.points(hull.section(x).points)).max() < within
    assert len(hull.seams) == len(seams)
    for found, place in zip(sorted(hull.seams, key=lambda seam: seam[:, 1:].sum()), seams):
        assert found == pytest.approx(CARGO.seam(place), abs=10 * within)


@pytest.mark.parametrize("style", [{}, {"both_midships": False}, {"aft_side": 1}], ids=str)
def test_the_plain_body_plan(read, style):
    hull = read(body_plan(CARGO, PARALLEL, SEAMS, **style), frame_spacing=SPACING)
    assert_is_cargo(hull, SEAMS)
    assert not hull.warnings


def test_a_body_plan_with_scatter(read):
    assert_is_cargo(read(body_plan(CARGO, PARALLEL, SEAMS, noise=0.3e-3), frame_spacing=SPACING), SEAMS, 1.5e-3)


def test_frames_named_by_their_layers(read):
    hull = read(on_layers(CARGO.frames()), frame_spacing=SPACING)
    assert_is_cargo(hull)
    assert hull.frames[12].name == "12"


def test_sections_and_seams_in_space(read):
    sheet = in_space(CARGO.x, CARGO.frames())
    for place in SEAMS:
        sheet.line(CARGO.seam(place), "SEAMS")
    assert_is_cargo(read(sheet), SEAMS)


def test_sections_with_an_elevation(read):
    sheet = Sheet()
    for x, points in zip(CARGO.x, CARGO.frames()):
        sheet.line(points, "0", elevation=x * MM)
    assert_is_cargo(read(sheet))


def test_a_bow_at_minus_x_is_turned_and_not_moved(read):
    assert_is_cargo(read(in_space(-CARGO.x, CARGO.frames()), bow="-x"))


def test_units_and_scale(read):
    sheet = on_layers([points / 25.4 / 10 for points in CARGO.frames()])
    sheet.document.units = 0
    with pytest.raises(loftsman.InputError, match="--units"):
        read(sheet, frame_spacing=SPACING)
    assert_is_cargo(read(sheet, frame_spacing=SPACING, units="in", scale=10))


def test_spacing_that_changes_along_the_ship(read):
    numbers, x = [-2, 0, 4, 8, 12, 14], [-1.0, 0, 2.0, 4.4, 7.2, 8.6]
    sheet = Sheet()
    for number, at in zip(numbers, x):
        sheet.line(CARGO.curve(at + 1, CARGO.places), f"FR{number}")
    assert [frame.x for frame in read(sheet, frame_spacing={0: 0.5, 6: 0.7}).frames] == pytest.approx(x)


def test_bulges_are_true_arcs(read):
    sheet = Sheet()
    for number in range(4):
        corners = [(0, 0, 0), (3000, 0, np.tan(np.pi / 8)), (4200, 1200, 0), (4200, 5000, 0)]
        sheet.space.add_lwpolyline(corners, "xyb", dxfattribs={"layer": f"FR{number}"})
    points = read(sheet, frame_spacing=1).section(1.5).points
    bilge = points[(points[:, 0] > 3) & (points[:, 1] < 1.2)]
    assert np.hypot(*(bilge - [3, 1.2]).T) == pytest.approx(1.2, abs=5e-5)


def level_then_rising(x, places):
    return round_bilge(places, 0.01 * max(x - 8, 0) ** 2, 4 - 0.008 * x**2, 1, 90, 5)


@pytest.mark.parametrize(("vertices", "known", "warnings"), [(21, range(21), 0), (90, [0, *range(10, 21)], 1)])
def test_a_seam_along_the_flat_of_bottom(read, vertices, known, warnings):
    shape = Shape(level_then_rising, np.arange(21.0), CARGO.places)
    sheet = on_layers(shape.frames())
    sheet.line([shape.curve(x, np.array([0.5]))[0] for x in np.linspace(0, 20, vertices)], "SEAMS")
    hull = read(sheet, frame_spacing=1)
    assert hull.seams[0][known] == pytest.approx(shape.seam(0.5)[known], abs=1e-3)
    assert warning_codes(hull).count("seam-along-frames") == warnings


def test_a_seam_that_keeps_its_breadth_on_the_flat_of_bottom_is_a_dot(read):
    sheet = on_layers(Shape(level_then_rising, np.arange(9.0), CARGO.places).frames())
    sheet.line([(0.8, 0)] * 9, "SEAMS")
    assert read(sheet, frame_spacing=1).seams[0] == pytest.approx(np.array([(x, 0.8, 0) for x in range(9)]))


@pytest.mark.parametrize("vertices", [13, 40])
@pytest.mark.parametrize("one_line", [False, True])
def test_seams_that_meet_on_the_last_frame_are_two(read, vertices, one_line):
    cone = patches.Cone(1.5, 0.12, (0.1, 0.05), angles=(0, 2))
    sheet, x = on_layers(patches.frames(cone, points=41)), np.linspace(0, 7.2, vertices)
    lower, upper = (cone(x, 0.5 + side * 0.3 * (1 - x / 7.2)) for side in (-1, 1))
    for line in [np.vstack([lower, upper[-2::-1]])] if one_line else [lower, upper]:
        sheet.line(line, "SEAMS")
    plates = loftsman.strake(read(sheet, frame_spacing=0.6))[::2]
    assert len(plates) == 3
    assert plates[1].points[0, [0, -1], 1:] == pytest.approx(np.array([lower[0], upper[0]]), abs=1e-3)
    assert plates[1].points[-1, [0, -1], 1:] == pytest.approx(np.array([lower[-1], upper[-1]]), abs=1e-3)


def test_a_rising_seam_runs_on_past_the_fullest_frame(read):
    shell, x = patches.torus(30, 3, tilt=1.5), 0.6 * np.arange(13)
    sheet = on_layers(patches.frames(shell))
    seam = np.vstack([shell(at, np.array([0.3 + 0.05 * at])) for at in x])
    sheet.line(seam, "SEAMS")
    assert read(sheet, frame_spacing=0.6).seams[0] == pytest.approx(np.column_stack([x, seam]))


def test_a_drawn_butt_cuts_only_its_own_strake(read):
    sheet = body_plan(CARGO, PARALLEL, [1.5])
    sheet.line(CARGO.curve(41.3, np.linspace(1.5, 3, 25)), "BUTTS")
    plates = loftsman.strake(read(sheet, frame_spacing=SPACING), (60, 10))[::2]
    assert [plate.name for plate in plates] == ["A01", "B01", "B02"]
    assert plates[1].points[-1, 0, 0] == pytest.approx(41.3, abs=0.002)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        *[(text, [12]) for text in ("12", "FR12", "#12", "fr. 12", "Frame 12", "FR-12", "FR_012")],
        ("11-15", [11, 12, 13, 14, 15]),
        ("FR11 – FR13", [11, 12, 13]),
        ("-3", [-3]),
        *[(text, [9.5]) for text in ("9½", "9 1/2", "St 9,5")],
        ("¾", [0.75]),
        ("0 (AP)", [0]),
        ("11, 12 & 14", [11, 12, 14]),
        *[(text, []) for text in ("BODY PLAN", "1:50", "1/50", "AP", "WL 2", "FRAMES", "1-99999")],
    ],
)
def test_frame_numbers(text, numbers):
    assert frame_numbers(text) == numbers


def relabelled(changes):
    sheet = body_plan(CARGO, PARALLEL)
    for text in sheet.space.query("TEXT"):
        text.dxf.text = changes.get(text.dxf.text, text.dxf.text)
    return sheet


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"FR5": "FR6"}, "two different curves for frame 6"),
        ({"FR5": "FR8", "FR8": "FR5"}, "each other's numbers"),
        ({"FR5": "FR45"}, "change sides"),
    ],
)
def test_wrong_numbers_are_refused(read, changes, cause):
    with pytest.raises(loftsman.InputError, match=cause):
        read(relabelled(changes), frame_spacing=SPACING)


def test_a_block_that_contains_itself_is_refused(read):
    sheet = on_layers(CARGO.frames())
    sheet.document.blocks.new("LOOP").add_blockref("LOOP", (0, 0))
    sheet.space.add_blockref("LOOP", (0, 0))
    with pytest.raises(loftsman.InputError, match="contain themselves"):
        read(sheet, frame_spacing=SPACING)


def test_a_binary_dxf(tmp_path):
    on_layers(CARGO.frames()).document.saveas(tmp_path / "PLAN.DXF", fmt="bin")
    assert ezdxf.lldxf.validator.is_binary_dxf_file(str(tmp_path / "PLAN.DXF"))
    assert_is_cargo(loftsman.read_hull(tmp_path / "PLAN.DXF", frame_spacing=SPACING))


def labelled_plate(labels=None):
    """Eight frames of one plate, each with a text on it."""
    sheet = Sheet()
    for number, points in enumerate(PLATE):
        sheet.line(points)
        sheet.text(f"FR{number}" if labels is None else labels[number], points[12])
    return sheet


def positions(hull):
    return [frame.x for frame in hull.frames]


def test_a_file_without_a_header_has_no_units(tmp_path):
    with r12writer(tmp_path / "plan.dxf") as writer:
        for number, points in enumerate(PLATE):
            writer.add_polyline_2d(points.tolist(), layer=f"FR{number}")
    with pytest.raises(loftsman.InputError, match="--units"):
        loftsman.read_hull(tmp_path / "plan.dxf", frame_spacing=1)


def test_a_hyphen_is_a_minus_only_among_numbers_without_one(read):
    assert positions(read(labelled_plate([f"FR{n}" for n in range(-2, 6)]), frame_spacing=1)) == list(range(-2, 6))
    sheet = labelled_plate([f"FR-{n}" for n in range(1, 9)])
    sheet.text("F1", (30, 30))
    assert positions(read(sheet, frame_spacing=1)) == list(range(1, 9))
    with pytest.raises(loftsman.InputError, match="may or may not be a minus"):
        read(labelled_plate(["FR1", *(f"FR-{n}" for n in range(2, 9))]), frame_spacing=1)


def test_what_the_drawing_hides_or_keeps_on_other_layers_is_left_out(read):
    sheet = labelled_plate()
    sheet.document.layers.add("FR8").freeze()
    sheet.line(PLATE[-1] * 1.05, "FR8")
    sheet.line(PLATE[-1] * 1.1, invisible=1)
    sheet.line(PLATE[-1] * 1.2, "ST10")
    sheet.line(PLATE[3] * 1.01, "Stations")
    sheet.space.add_spline([(0, 0), (0, 0), (1, 1), (2, 0)], dxfattribs={"layer": "TITLE"})
    sheet.text("12", PLATE[-1][5]).dxf.layer = "THICKNESS"
    hull = read(sheet, frame_spacing=1)
    assert positions(hull) == list(range(8))
    assert "FR8" in note(hull, "hidden-entities-ignored")


def test_a_parallel_block_on_one_layer_that_is_named_for_its_range(read):
    sheet = Sheet()
    sheet.line(PLATE[0], "FR0-12")
    assert positions(read(sheet, frame_spacing=1)) == list(range(13))


def test_layers_named_by_bare_numbers_include_frame_zero(read):
    sheet = Sheet()
    sheet.line([(0, -1), (0, 9)], "0")
    for number, points in enumerate(PLATE):
        sheet.line(points, str(number))
    assert positions(read(sheet, frame_spacing=1)) == list(range(8))


@pytest.mark.parametrize("noise", [0, 0.3e-3])
def test_frames_that_coincide_each_keep_their_number(read, noise):
    sheet, shell = Sheet(), patches.torus(30, 3)
    for number, (points, exact) in enumerate(zip(patches.frames(shell, noise=noise), patches.frames(shell))):
        sheet.line(points)
        sheet.text(number, exact[-1] + [0, 0.02])
    for frame, exact in zip((hull := read(sheet, frame_spacing=0.6)).frames, patches.frames(shell)):
        assert hull.section(frame.x).points[0] == pytest.approx(exact[0], abs=1e-3)


def test_numbers_where_different_frames_cross_are_refused(read):
    sheet = Sheet()
    for number, points in enumerate(patches.frames(patches.twisted)):
        sheet.line(points)
        sheet.text(number, points[12])
    with pytest.raises(loftsman.InputError, match="equally near two frames"):
        read(sheet, frame_spacing=0.6)


def test_a_mistyped_last_number_and_a_lost_frame_are_warned_of(read):
    mistyped = read(labelled_plate([*range(7), 70]), frame_spacing=1)
    assert "64 m between frame 6 and frame 70" in warning(mistyped, "long-gap-between-frames")
    sheet = labelled_plate()
    sheet.space.delete_entity(sheet.space.query("LWPOLYLINE").last)
    assert "FR7" in warning(read(sheet, frame_spacing=1), "stray-numbers-ignored")


def test_an_off_centre_body_plan_is_read_about_its_own_centreline(read):
    sheet = body_plan(CARGO, PARALLEL, SEAMS)
    for entity in sheet.space:
        entity.translate(50, 0, 0)
    hull = read(sheet, frame_spacing=SPACING)
    assert_is_cargo(hull, SEAMS)
    assert "x = 50 " in note(hull, "sheet-centreline-found")


@pytest.mark.parametrize("lifts", [range(0, 80, 10), [0] * 7 + [900], [0, 900, -700, 2000, 300, -1500, 1200, 600]])
def test_stray_elevations_are_not_taken_for_positions(read, lifts):
    sheet = labelled_plate()
    for line, lift in zip(sheet.space.query("LWPOLYLINE"), lifts):
        line.dxf.elevation = lift
    assert positions(read(sheet, frame_spacing=1)) == list(range(8))


def test_sections_in_space_on_one_layer_or_several(read):
    sheet = Sheet()
    for x, points in enumerate(PLATE):
        sheet.line(np.insert(points, 0, x, axis=1), "HULL")
        sheet.text(20 + x, (x, *points[3]))
    sheet.line([(9, 0, 0), (9, 0, 5)], "CONSTRUCTION")
    assert [frame.name for frame in read(sheet).frames] == [str(number) for number in range(20, 28)]
    for line in sheet.space.query("POLYLINE")[4:8]:
        line.dxf.layer = "BOW"
    with pytest.raises(loftsman.InputError, match="each of the layers 'BOW', 'HULL'"):
        read(sheet)
    assert positions(read(sheet, frames_layer="hull, bow")) == list(range(8))
