"""The shapes that offset tables give, against closed forms."""

import numpy as np
import pytest

import loftsman
from loftsman.formats.tables.offsets.lines import Offsets
from loftsman.formats.tables.offsets.profile import keel_heights
from messages import note_codes, warning_codes
from offset_tables import CENTRE, VOLUME, rows, text, turned, volume, volume_and_centre
from shapes import SHIPS


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "table.csv").write_text(content if isinstance(content, str) else text(content))
        return loftsman.read_hull(tmp_path / "table.csv", **{"units": "m", **options})

    return read


def prism(levels, breadths, more=()):
    """The same section at x = 0, 5 and 10."""
    names, values = zip(*more) if more else ((), ())
    return [["x", *(f"WL {z:.2f}" for z in levels), *names], *([x, *breadths, *values] for x in (0, 5, 10))]


def test_six_waterlines_give_wigleys_volume_with_no_knuckle(read, measured):
    hull = read(rows())
    size, centre = volume_and_centre(hull)
    assert measured("Wigley's volume from 11 × 6 offsets, error in %", 100 * (size / VOLUME - 1)) == pytest.approx(
        0, abs=0.1
    )
    assert centre[0] == pytest.approx(CENTRE, abs=0.01)
    assert hull.baseline == 0
    assert not hull.warnings and not {"lengthwise-knuckles", "transverse-knuckles"} & set(note_codes(hull))


def test_a_breadth_on_the_first_waterline_is_a_flat_bottom(read):
    hull = read(prism([0, 1, 2], [4, 4, 4]))
    assert (volume(hull), hull.area) == pytest.approx((10 * 8 * 2, 10 * 12))


@pytest.mark.parametrize(("radius", "within"), [(0.4, 1e-4), (1.0, 1e-4), (1.6, 1e-3), (2.5, 1e-3)])
def test_a_bilge_is_round_and_does_not_overshoot(read, radius, within):
    levels = np.arange(7.0)
    hull = read(prism(levels, 6 - radius + np.sqrt(radius**2 - np.maximum(radius - levels, 0) ** 2)))
    assert volume(hull) == pytest.approx(20 * (36 - radius**2 * (1 - np.pi / 4)), rel=within)
    y, z = hull.section(5).points.T
    assert (y.max(), z.min()) == pytest.approx((6, 0), abs=3e-4)


def test_a_chine_on_a_waterline_is_kept(read):
    assert volume(read(prism([0, 0.5, 1, 2, 3], [0, 1.5, 3, 3.2, 3.4]))) == pytest.approx(20 * (1.5 + 6.4))


def test_named_lines_join_the_waterlines(read):
    named = [("Keel height", 0.2), ("Chine height", 0.7), ("Chine half-breadth", 2), ("Sheer z", 2.7), ("Deck y", 3)]
    hull = read(prism([0, 1, 2, 3], ["-", 2.15, 2.65, "-"], named))
    assert volume(hull) == pytest.approx(20 * (0.5 + 5))


def test_buttocks_shape_the_bottom(read):
    buttocks = [(f"Buttock {y} m", 2 - np.sqrt(4 - y**2)) for y in (0.5, 1, 1.5)]
    y, z = read(prism([0, 1, 2], [0, np.sqrt(3), 2], buttocks)).section(5).points.T
    assert np.hypot(y, z - 2) == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("nothing", [0, "-"])
@pytest.mark.slow
def test_a_station_under_an_overhang_begins_at_its_own_keel(read, nothing):
    keels = {0: 2.3, 5: 1.4, 10: 0.5}
    table = [["x", *(f"WL {z}.0" for z in range(7))]]
    table += [[x, *(0.8 * (z - keel) if z > keel else nothing for z in range(7))] for x, keel in keels.items()]
    hull = read(table)
    assert [hull.section(x).points[0, 1] for x in keels] == pytest.approx(list(keels.values()), abs=1e-3)


def keels_of(levels, breadths):
    offsets = Offsets(levels, breadths, np.empty(0), np.empty((len(breadths), 0)), [], 1e-4)
    return keel_heights(offsets, np.arange(len(breadths), dtype=float))[0]


@pytest.mark.parametrize("power", [0.5, 1, 2], ids=["round", "straight", "hollow"])
@pytest.mark.parametrize("keels", [(2.3, 1.4, 0.5), (2, 1, 0), (1.5, 0.15, -0.1), (0, 0, 0)])
def test_a_keel_does_not_hang_on_the_last_bit(power, keels):
    levels = np.arange(7.0)
    breadths = 0.8 * np.maximum(levels - np.array(keels)[:, None], 0) ** power
    found = keels_of(levels, breadths)
    assert found == pytest.approx(np.maximum(keels, 0), abs=0.16 if power < 2 else 0.51)
    random = np.random.default_rng(0)
    for _ in range(30):
        shaken = [table * (1 + 1e-12 * random.normal(size=table.shape)) for table in (levels, breadths)]
        assert keels_of(*shaken) == pytest.approx(found, abs=1e-4)


@pytest.mark.parametrize("keel", [1.23, 1.5, 1.77])
def test_a_straight_section_tabled_to_the_millimetre_finds_its_keel(keel):
    levels = np.arange(7.0)
    breadths = np.linspace(0.5, 1.5, 40)[:, None] * np.maximum(levels - keel, 0)
    assert keels_of(levels, breadths.round(3)) == pytest.approx(keel, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("nought", [0, "-", 1e-12, -1e-12])
def test_a_keel_rises_from_a_waterline_of_noughts_without_a_step(read, nought):
    def keel(x):
        return 1.1 * np.maximum(1 - x / 6, 0) ** 2

    def breadth(x, z):
        return 2.4 * np.sqrt(1 - (1 - np.maximum(z - keel(x), 0) / (3 - keel(x))) ** 6)

    stations, levels = np.arange(25) / 2, np.arange(7) / 2
    table = [["x", *(f"WL {z:.1f}" for z in levels)]]
    table += [[x, *(round(y, 4) or nought for y in breadth(x, levels))] for x in stations]
    hull = read(table)
    assert [hull.section(x).points[0, 1] for x in stations] == pytest.approx(keel(stations), abs=0.12)


@pytest.mark.slow
def test_a_keel_that_the_table_does_not_settle_is_warned_of(read):
    hull = read([["x", "WL 0.0", "WL 1.0", "WL 2.0", "WL 3.0"], [0, 0, 0, 4, 4], [5, 0, 4, 4, 4], [10, 4, 4, 4, 4]])
    assert warning_codes(hull)[0] == "keel-height-uncertain"


@pytest.mark.parametrize("nothing", [0, ""])
@pytest.mark.slow
def test_a_bulb_is_closed_above_and_below(read, nothing):
    levels = np.arange(13) / 2
    bulb = np.sqrt(np.maximum(1.21 - (levels - 1.3) ** 2, 0))
    stations = {0: 4 + 0 * levels, 6: bulb + np.maximum(levels - 4.2, 0), 7: bulb}
    table = [["x", *(f"WL {z:.1f}" for z in levels)]] + [
        [x, *(y or nothing for y in breadths)] for x, breadths in stations.items()
    ]
    hull = read(table)
    for x, area in ((6, np.pi * 1.21 + 1.8**2), (7, np.pi * 1.21)):
        y, z = hull.section(x).points.T
        assert (y[1:] + y[:-1]) @ np.diff(z) == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize("in_columns", [False, True])
@pytest.mark.parametrize("downward", [False, True])
def test_a_chine_boat_in_feet_inches_and_eighths(read, in_columns, downward):
    sheer, chine, keel = ("0-6-0", "2-0-0", "2-6-0") if downward else ("2-0-0", "0-6-0", "0-0-0")
    table = [["", "Heights", "", "", "Half-breadths", ""], ["Station", "Sheer", "Chine", "Keel", "Sheer", "Chine"]]
    table += [[x, sheer, chine, keel, "2-7-4", "2-1-4"] for x in ("0-0-0", "4-0-0", "8-0-0")]
    hull = read(turned(table) if in_columns else table, units=None)
    assert volume(hull) == pytest.approx(8 * (2.125 * 0.5 + 4.75 * 1.5) * 0.3048**3)
    assert hull.section(1).points[0] == pytest.approx([0, -0.762 * downward], abs=1e-6)
    assert ("heights-assumed-downward" in note_codes(hull)) == downward


@pytest.mark.slow
def test_waterlines_below_the_surface_may_be_depths(read):
    table = rows()
    hull = read([["x", *(f"WL {z:.1f}" for z in np.linspace(2.5, 0, 6))], *table[1:]])
    assert volume(hull) == pytest.approx(VOLUME, rel=1e-3)
    assert hull.baseline == pytest.approx(-2.5)


def breadth_at(points, z):
    return f"{np.interp(z, points[:, 1], points[:, 0]):.3f}" if points[0, 1] < z < points[-1, 1] else ""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sample", "cargo", "chine boat", "swim-ended barge", "canoe", "bulb"])
def test_ships_tabled_to_the_millimetre_keep_their_volume(read, name, measured):
    ship = SHIPS[name]
    curves = {x: ship.fine(x) for x in np.linspace(ship.x[0], ship.x[-1], 21)}
    levels = np.linspace(0, max(points[-1, 1] for points in curves.values()), 12)[1:-1]
    table = [["x", *(f"WL {z:.6f}" for z in levels), "Keel height", "Deck half-breadth", "Deck height"]]
    table += [[x, *(breadth_at(curve, z) for z in levels), curve[0, 1], *curve[-1]] for x, curve in curves.items()]
    places = np.linspace(ship.x[0], ship.x[-1], 801)
    areas = np.array([(curve[1:, 0] + curve[:-1, 0]) @ np.diff(curve[:, 1]) for curve in map(ship.fine, places)])
    error = volume(read(table)) / ((areas[1:] + areas[:-1]) @ np.diff(places) / 2) - 1
    assert abs(measured("volume from 21 × 10 offsets with keel and deck, error in %", 100 * error)) < 0.5
