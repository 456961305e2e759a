from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import loftsman
from measures import sharpest_crease
from messages import warning, warning_codes
from models import box_mesh
from shapes import SHIPS


def port_plates(hull, *arguments, **options):
    return [plate for plate in loftsman.strake(hull, *arguments, **options) if plate.side == "port"]


def check_cover(shape, plates, stock=(12, 3), thickness=0.0):
    assert len({plate.name for plate in plates}) == len(plates)
    assert 2 * sum(plate.mesh().area for plate in plates) == pytest.approx(shape.area(), rel=0.001)
    for plate in plates:
        flat = loftsman.develop(plate, thickness=thickness)
        assert shape.distance(plate) < 0.005
        assert flat.fits(stock)
        # Which also shows that it does not cross a knuckle.
        assert sharpest_crease(flat.mesh().vertices, flat.mesh().triangles) < 2


QUICK = ("chine boat", "barge", "canoe", "fading knuckle")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "noise"), [*((name, 0) for name in QUICK), *((name, 0.3e-3) for name in SHIPS)])
def test_automatic_plates_cover_the_shell_and_fit(name, noise):
    check_cover(SHIPS[name], port_plates(SHIPS[name].hull(noise)))


@pytest.mark.parametrize("stock", [(6, 1.5), pytest.param((2, 1), marks=pytest.mark.slow)])
def test_small_stock_and_thick_plate(stock):
    shape = SHIPS["demihull"]
    check_cover(shape, port_plates(shape.hull(), stock, thickness=0.03), stock, 0.03)


def test_plates_end_on_the_drawn_seams_and_butts():
    shape = SHIPS["double chine"]
    plates = port_plates(shape.hull(seams=[0.5, 2.4]), butts=[-2.5, 4.5])
    assert [plate.name for plate in plates] == [f"{strake}0{number}" for strake in "ABCDE" for number in (1, 2, 3)]
    for plate, seams in zip(plates[1::3], [(0, 0.5), (0.5, 1), (1, 2), (2, 2.4), (2.4, 3)]):
        assert plate.points[[0, -1], 0, 0].tolist() == [-2.5, 4.5]
        for row in plate.points:
            assert row[[0, -1], 1:] == pytest.approx(shape.curve(row[0, 0], np.array(seams)), abs=1e-4)


def test_a_seam_that_runs_into_another_leaves_a_pointed_plate():
    shape = SHIPS["wigley"]
    stealer = np.minimum(0.55 + 0.3 * (shape.x + 20) / 26, 0.85)
    plates = port_plates(shape.hull(seams=[0.85, stealer]))
    check_cover(shape, plates)
    tips = [plate.points[-1, 0] for plate in plates if np.ptp(plate.points[-1], axis=0).max() < 1e-3]
    assert [tip[0] for tip in tips] == pytest.approx([6], abs=0.05)


def test_a_seam_that_stops_ends_on_a_butt():
    shape = SHIPS["double chine"]
    hull = loftsman.Hull.from_sections(map(loftsman.Section, shape.x, shape.frames()), seams=[shape.seam(0.5)[:8]])
    plates = port_plates(hull)
    check_cover(shape, plates)
    # The butt runs all round: over the two strakes of the bottom, the chine strake and the side.
    assert sum(plate.points[-1, 0, 0] == -1 for plate in plates) == 4


def test_a_seam_drawn_on_a_chine_adds_nothing():
    shape = SHIPS["double chine"]
    assert len(port_plates(shape.hull(seams=[1.0, 3.0]))) == len(port_plates(shape.hull()))


def test_a_plate_exactly_as_large_as_the_stock_is_left_whole():
    side = [loftsman.Section(x, [(5, 0), (5, 3)]) for x in range(13)]
    assert len(port_plates(loftsman.Hull.from_sections(side))) == 1


def test_automatic_butts_keep_clear_of_frames():
    shape = SHIPS["wigley"]
    butts = np.unique([plate.points[[0, -1], 0, 0] for plate in port_plates(shape.hull())])[1:-1]
    assert len(butts) and np.abs(butts[:, None] - shape.x).min() > 0.149


def test_the_centreplane_between_a_bulb_and_the_stem_is_not_plated():
    turned = np.linspace(0, np.pi, 31)
    sections = []
    for x in np.arange(0, 3.1, 0.5):
        radius = 1 - 0.1 * x
        sections.append(loftsman.Section(x, np.column_stack([radius * np.sin(turned), 1 - radius * np.cos(turned)])))
        sections.append(loftsman.Section(x, [(0, 3 + 0.2 * x), (2 - 0.2 * x, 5)]))
    plates = port_plates(loftsman.Hull.from_sections(sections))
    bulb = np.pi * (1 + 0.7) / 2 * np.hypot(3, 0.3)
    flare = np.sqrt(2) * (2 + 1.4) / 2 * 3 * np.sqrt(1 + 0.02)
    assert sum(plate.mesh().area for plate in plates) == pytest.approx(bulb + flare, rel=0.001)


def test_starboard_plates_mirror_port():
    port, starboard = loftsman.strake(SHIPS["demihull"].hull())[:2]
    assert (port.id, starboard.id) == ("A01-P", "A01-S")
    assert (port.points[..., 1] > 0).all()
    assert starboard.points == pytest.approx(port.points * [1, -1, 1])
    first, second = (loftsman.develop(plate) for plate in (port, starboard))
    mirrored = shapely.polygons(first.outline * [-1, 1] + [first.size[0], 0])
    assert shapely.hausdorff_distance(mirrored, shapely.polygons(second.outline)) < 1e-9


def test_an_executor_gives_the_same_plates_and_progress_can_cancel():
    hull, calls = SHIPS["double chine"].hull(), []
    with ThreadPoolExecutor(2) as executor:
        plates = loftsman.strake(hull, executor=executor, progress=lambda *call: calls.append(call))
    assert [plate.id for plate in plates] == [plate.id for plate in loftsman.strake(hull)]
    assert calls[-1] == (len(plates) // 2, len(plates) // 2)

    def cancel(done, total):
        raise loftsman.Cancelled

    with pytest.raises(loftsman.Cancelled):
        loftsman.strake(hull, progress=cancel)


def test_every_plate_warns_if_a_keel_strake_cannot_be_had():
    # The two sides meet at 53°, which is too sharp a fold to press.
    hull = loftsman.Hull.from_sections(loftsman.Section(x, [(0, 0), (1, 2)]) for x in range(11))
    assert [warning_codes(plate) for plate in loftsman.strake(hull, keel_strake=True)] == [["no-centre-plate"]] * 2
    assert [warning_codes(plate) for plate in loftsman.strake(hull)] == [[]] * 2


def test_every_plate_has_the_warnings_of_a_hull_made_from_compas_geometry():
    box, loose = box_mesh((0, -3, 0), (12, 3, 2)), box_mesh((14, -0.5, 0), (15, 0.5, 1))
    plates = loftsman.strake([box.to_compas(), loose.to_compas()])
    assert sum(plate.mesh().area for plate in plates) == pytest.approx(12 * 6 + 2 * 12 * 2 + 2 * 6 * 2)
    assert all(warning(loftsman.develop(plate), "geometry-left-out") for plate in plates)
    assert not any(plate.warnings for plate in loftsman.strake(box.to_compas()))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stock": (12000, 3000)}, "in metres"),
        ({"stock": (0.06, 0.05)}, "limit is 10000"),
        ({"butts": [99]}, "outside the hull"),
        ({"thickness": 12}, "in metres"),
    ],
)
def test_impossible_layouts_are_refused(options, cause):
    with pytest.raises(loftsman.InputError, match=cause):
        loftsman.strake(SHIPS["double chine"].hull(), **options)
