"""Nests whose best answer is known, and random ones checked by shapely."""

import itertools
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from shapely import affinity

from loftsman import Cancelled, InputError, LoftsmanError, nest
from loftsman.formats.shop.nest_dxf import nest_dxf
from loftsman.plates.arcs import sample_contour
from loftsman.plates.nesting import Nest, NestingSettings, Sheet
from loftsman.plates.nesting.checking import check_sheet
from loftsman.plates.nesting.results import placement
from loftsman.plates.part import Label, Mark, Part


def part(name, rows, thickness=0.01, grade="A"):
    return Part(str(name), thickness, grade, np.array([[*row, 0][:3] for row in rows], float))


def rectangle(name, length, width, **material):
    return part(name, [(0, 0), (length, 0), (length, width), (0, width)], **material)


def shape(part):
    return shapely.polygons(sample_contour(part.outline, 1e-5))


def random_parts(seed, count):
    """Tapered, bowed and notched."""
    random, parts = np.random.default_rng(seed), []
    for name in range(count):
        length, (aft, fore) = random.uniform(1, 7), random.uniform(0.6, 1.6, 2)
        bow, notch = random.uniform(-0.1, 0.1), random.choice([0.3, 1])
        top = [(length, fore, -bow / 2), (length / 2, notch * (aft + fore) / 2, -bow / 2), (0.2, aft)]
        parts.append(part(name, [(0, 0, abs(bow)), (length - 0.1, 0), *top]))
    return parts


@pytest.mark.parametrize(
    ("seed", "gap", "margin", "rolling"),
    [
        (0, 0.01, 0.01, "any"),
        (1, 0.05, 0.0, "along"),
        (2, 0.0, 0.1, "any"),
        *(pytest.param(seed, 0.004 * seed, 0.02, "any", marks=pytest.mark.slow) for seed in range(3, 7)),
    ],
)
def test_every_part_is_placed_once_with_its_gap_and_margin(seed, gap, margin, rolling):
    parts = {part.id: part for part in random_parts(seed, 12)}
    result = nest(parts.values(), gap=gap, margin=margin, rolling=rolling, effort=0.1)
    assert sorted(part.id for sheet in result.sheets for part in sheet.parts) == sorted(parts)
    for sheet in result.sheets:
        shapes = [shape(part) for part in sheet.parts]
        assert shapely.box(0, 0, 12, 3).buffer(1e-9 - margin).contains(shapely.union_all(shapes))
        assert sheet.used_length == pytest.approx(shapely.total_bounds(shapes)[2], abs=2e-5)
        for one, other in itertools.combinations(shapes, 2):
            assert one.distance(other) >= gap - 2e-5 and one.intersection(other).area < 1e-9
        for placed, moved in zip(sheet.placements, shapes):
            turned = affinity.rotate(shape(parts[placed.id]), placed.rotation, (0, 0), use_radians=True)
            assert affinity.translate(turned, *placed.shift).equals_exact(moved, 1e-9)
            assert rolling == "any" or abs(np.sin(placed.rotation)) <= np.sin(np.radians(5))
    covered = sum(shape(part).area for part in parts.values())
    assert result.utilisation == pytest.approx(covered / 36 / len(result.sheets), rel=1e-4)


def test_rectangles_that_just_fill_a_sheet_do():
    parts = [rectangle(name, 2.9875, 1.485) for name in range(8)]
    assert len(nest(parts, effort=0).sheets) == 1
    assert len(nest(parts, gap=0.0101, effort=0).sheets) == 3


@pytest.mark.slow
def test_a_crowded_sheet():
    # 11 by 9 of them fill it.
    assert len(nest([rectangle(name, 0.19, 0.19) for name in range(99)], (2.21, 1.81), effort=0).sheets) == 1


def test_wedges_are_laid_head_to_tail():
    assert len(nest([part(name, [(0, 0), (11.5, 0), (11.5, 0.3), (0, 2.5)]) for name in "ab"]).sheets) == 1


def test_bowed_strips_lie_in_each_other():
    # Each is 0.5 m wide and 1.05 m high, so only two of their boxes would fit.
    strips = [part(name, [(0, 0, -0.1), (11, 0), (11, 0.5, 0.1), (0, 0.5)]) for name in range(4)]
    assert len(nest(strips, effort=0).sheets) == 1


def test_a_small_part_goes_into_a_notch():
    notched = part("a", [(0, 0), (11.9, 0), (11.9, 2.9), (7, 2.9), (7, 1), (5, 1), (5, 2.9), (0, 2.9)])
    assert len(nest([notched, rectangle("b", 1.9, 1.8)]).sheets) == 1


def test_the_search_saves_the_sheet_that_first_fit_wastes():
    # 6 + 3.6 + 2.4 and 4.8 + 3.6 + 3.6 fill two sheets. First fit puts 6 with 4.8.
    parts = [rectangle(name, length - 0.02, 2.98) for name, length in enumerate([6, 4.8, 3.6, 3.6, 3.6, 2.4])]
    assert [len(nest(parts, rolling="along", effort=effort).sheets) for effort in (0, 1)] == [3, 2]


def test_quarter_turns_only_if_allowed():
    parts = [rectangle(name, 2.9, 2.3) for name in range(5)]
    assert [len(nest(parts, rolling=rolling, effort=0).sheets) for rolling in ("any", "along")] == [1, 2]


def test_what_cannot_fit_is_named():
    parts = [rectangle("long", 12.1, 1), rectangle("wide", 5, 2.981), rectangle("fits", 11.98, 2.98)]
    diagonal = rectangle("diagonal", 12.2, 0.05)
    assert nest([*parts, diagonal]).unplaced == ("long", "wide")
    result = nest([diagonal], rolling="along")
    assert (result.sheets, result.unplaced, result.utilisation) == ((), ("diagonal",), 0)
    assert nest([]).sheets == ()


def test_each_thickness_and_grade_has_its_own_sheets():
    kinds = [(0.01, "A"), (0.0125, "A"), (0.01, "../a"), (0.01, "a"), (0.01, "A")]
    sheets = nest([rectangle(n, 1, 1, thickness=t, grade=grade) for n, (t, grade) in enumerate(kinds)]).sheets
    assert len({sheet.name.lower() for sheet in sheets}) == len(sheets) == 4
    for sheet in sheets:
        assert re.fullmatch(r"[\w-]+", sheet.name)
        assert {(part.thickness, part.grade) for part in sheet.parts} == {(sheet.thickness, sheet.grade)}


def test_it_repeats_in_any_order_and_is_stored():
    parts = random_parts(9, 8)
    first, second = (nest(order, effort=0.1).__jsondump__() for order in (parts, parts[::-1]))
    assert first == second == Nest.__jsonload__(first["data"]).__jsondump__()


def test_progress_ends_and_can_cancel():
    calls = []
    nest(random_parts(1, 4), progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and calls[-1][0] == calls[-1][1]

    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        nest(random_parts(1, 4), progress=cancel)


@pytest.mark.parametrize(
    ("parts", "settings", "words"),
    [
        ([rectangle("a", 1, 1)] * 2, {}, "2 parts are called a"),
        ([rectangle("a", 1, -1)], {}, "clockwise"),
        ([rectangle("a", 1, np.nan)], {}, "finite"),
        ([rectangle("a", 1, 1, thickness=12)], {}, "metres"),
        ([part("a", [(0, 0), (3, 0), (1, 1), (2, 1)])], {}, "crosses itself"),
        ([], {"gap": 10}, "metres"),
        ([], {"stock": (12000, 3000)}, "metres"),
        ([], {"stock": (1, 0.5), "margin": 0.3}, "nothing of the stock"),
        ([], {"rolling": "across"}, "along"),
    ],
)
def test_bad_input(parts, settings, words):
    with pytest.raises(InputError, match=words):
        nest(parts, **settings)


@pytest.mark.parametrize("shift", [(2.009, 1.0), (1.2, 1.2), (5.0, 0.009)])
def test_the_final_check_catches_a_bad_nest(shift):
    (sheet,) = nest([rectangle("a", 1, 1)]).sheets
    placements = placement(rectangle("a", 1, 1), 0, (1, 1)), placement(rectangle("b", 0.5, 0.5), 0, shift)
    with pytest.raises(LoftsmanError, match="too little room"):
        check_sheet(replace(sheet, placements=placements), NestingSettings())


def test_the_drawing_of_a_sheet_carries_holes_marks_and_labels(tmp_path):
    # It fits only when turned, and its hole, its mark's start and its label are all at its middle.
    tall = replace(
        rectangle("tall", 2, 4),
        holes=(np.array([[0.9, 2, 1], [1.1, 2, 1]]),),
        marks=(Mark("frames", "1", np.array([[1, 2], [1, 3.0]])),),
        labels=(Label("tall", 1, 2, 0.1, np.pi / 2),),
    )
    (sheet,) = nest([tall]).sheets
    (tmp_path / "nest.dxf").write_bytes(nest_dxf(sheet))
    layers = ezdxf.readfile(tmp_path / "nest.dxf").modelspace().groupby("layer")
    (cut,), (hole,), (frame,), (text,) = (layers[name] for name in ("CUT", "HOLES", "FRAMES", "TEXT"))
    assert cut.closed and shapely.Polygon(cut.get_points("xy")).bounds == pytest.approx((10, 10, 4010, 2010))
    assert np.mean(hole.get_points("xy"), axis=0) == pytest.approx([2010, 1010])
    assert frame.get_points("xy")[0] == pytest.approx((2010, 1010))
    assert text.dxf.align_point.isclose((2010, 1010)) and text.dxf.rotation % 180 == 0
    assert shapely.Polygon(layers["SHEET"][0].get_points("xy")).bounds == (0, 0, 12000, 3000)
    assert layers["SHEET"][1].dxf.text.startswith("N001-10mm-A, 10 MM, A, 12000 X 3000")


def holed_rectangle():
    """4 m by 2 m, with a round opening of radius 0.5 m about (1, 1)."""
    return replace(rectangle("a", 4, 2), holes=(np.array([[0.5, 1, 1], [1.5, 1, 1]]),))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_a_parts_contours_are_closed_compas_polylines(tolerance):
    outline, opening = holed_rectangle().to_compas(tolerance)
    assert outline.is_closed and opening.is_closed and outline.length == 12
    offsets = np.array(opening.points) - [1, 1, 0]
    assert np.linalg.norm(offsets, axis=1) == pytest.approx(0.5)
    sags = 0.5 - np.linalg.norm(offsets[1:] + offsets[:-1], axis=1) / 2
    assert tolerance / 2 < sags.max() <= tolerance


def test_a_nests_compas_polylines_are_where_its_parts_lie():
    sheet = Sheet("N001", 0.01, "A", (12, 6), (placement(holed_rectangle(), np.pi / 2, (3, 1)),), 3.0)
    ((outline, opening),) = Nest((sheet,)).to_compas()["N001"]
    assert np.array(outline.points).tolist() == [[3, 1, 0], [3, 5, 0], [1, 5, 0], [1, 1, 0], [3, 1, 0]]
    assert np.linalg.norm(np.array(opening.points) - [2, 2, 0], axis=1) == pytest.approx(0.5)
    assert opening.length == pytest.approx(np.pi, rel=1e-4)
