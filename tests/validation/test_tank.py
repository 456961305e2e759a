"""Resistance against towing tanks, and on hulls that were made outside the project."""

import numpy as np
import pytest
import rhino3dm

import loftsman
from bodies import WIGLEY, read, sheet
from messages import warning_codes

pytestmark = pytest.mark.slow
TOKYO = [0.25, 0.267, 0.289, 0.316, 0.354, 0.408]


@pytest.fixture(scope="module")
def tank(shared_hulls):
    def columns(name):
        lines = (shared_hulls.parent / "tank" / f"{name}.csv").read_text().splitlines()
        return np.loadtxt([line for line in lines if line[0].isdigit()], delimiter=",").T

    return columns


def figures(hull, name="cw", **options):
    return np.array([getattr(result, name) for result in loftsman.tow(hull, **{"waterline": 0, **options})])


def iges(path):
    pytest.importorskip("OCP")
    return loftsman.read_hull(path, bow="-x")


@pytest.mark.lengthy
def test_wigley_fixed_and_with_twice_the_panels(tank, measured):
    hull = loftsman.read_hull(WIGLEY, bow="-x")
    results = loftsman.tow(hull, waterline=0, froude=TOKYO)
    cw = np.array([result.cw for result in results])
    tokyo = np.interp(TOKYO, *tank("wigley_tokyo_cw_sinkage_trim")[:2])
    assert measured("Wigley's Cw, mean % off the tank", 100 * np.abs(cw / tokyo - 1).mean()) <= 11
    assert not any(result.warnings for result in results)
    finer = figures(hull, froude=TOKYO, panels=2 * results[0].panels)
    assert measured("Wigley's Cw, mean % moved by twice the panels", 100 * np.abs(finer / cw - 1).mean()) <= 4


def test_wigley_sinkage(shared_hulls, tank, measured):
    froude, _, _, sinkage, _ = tank("wigley_tokyo_cw_sinkage_trim")
    speeds = [0.25, 0.316, 0.374, 0.408]
    hull = loftsman.read_hull(shared_hulls / "wigley_openfoam.stl.gz")
    for off in figures(hull, "sinkage", froude=speeds, free=True, panels=4000) / np.interp(speeds, froude, sinkage):
        assert abs(measured("Wigley's sinkage, % off the tank", 100 * (off - 1))) <= 12


def test_michell_against_an_independent_table(tank, measured):
    froude, table = tank("wigley_michell")
    cw = figures(loftsman.read_hull(WIGLEY, bow="-x"), froude=froude, method="michell")
    assert measured("Michell's integral, worst % off the table", 100 * np.abs(1e3 * cw / table - 1).max()) <= 0.5


def test_series_60_has_its_hump(shared_hulls, tank):
    froude, _, pattern = tank("series60_cb060_free")
    cw = 1e3 * figures(iges(shared_hulls / "series60.igs"), froude=froude, length=121.92, panels=4000)
    hump = np.argmax(np.where(froude <= 0.33, cw, 0))
    assert abs(froude[hump] - 0.31) < 0.015
    assert cw[hump] == pytest.approx(pattern[froude == 0.31][0], rel=0.15)
    assert cw[froude == 0.33][0] < cw[hump] < cw[-1]


def test_dtmb_5415_total_resistance(shared_hulls, tank, measured):
    froude, total, _ = tank("dtmb5415_ct")
    reynolds = 0.1 * np.sqrt(9.80665 * 5.72) * 5.72 / 1.0948e-6
    form_factor = total[0] / 1e3 / (0.075 / (np.log10(reynolds) - 2) ** 2)
    water = {"density": 998.85, "viscosity": 1.0948e-6, "form_factor": form_factor, "length": 5.72}
    results = loftsman.tow(iges(shared_hulls / "dtmb5415.igs"), waterline=0, froude=froude[1:], free=True, **water)
    for result, ct in zip(results, total[1:]):
        force = ct / 1e3 * 998.85 * result.speed**2 * 4.824 / 2
        assert abs(measured("DTMB 5415's total resistance, % off", 100 * (result.total_resistance / force - 1))) <= 10


@pytest.mark.lengthy
def test_a_model_and_a_mesh_of_it_turned_end_for_end_agree(shared_hulls, tmp_path, measured):
    surface = rhino3dm.File3dm.Read(str(shared_hulls / "cargo160.3dm")).Objects[0].Geometry.Surfaces[0]
    middle = [surface.Domain(k).T0 / 2 + surface.Domain(k).T1 / 2 for k in (0, 1)]
    lengthwise = abs(surface.FrameAt(*middle)[1].XAxis.X) > 0.7
    counts = (150, 60) if lengthwise else (60, 150)
    u, v = (np.linspace(surface.Domain(k).T0, surface.Domain(k).T1, count + 1) for k, count in enumerate(counts))
    points = np.array([[(-p.X, -p.Y, p.Z) for p in (surface.PointAt(a, b) for b in v)] for a in u])
    hulls = loftsman.read_hull(shared_hulls / "cargo160.3dm", bow="-x"), read(tmp_path, sheet(*points.T))
    first, second = (figures(hull, froude=[0.2, 0.25, 0.3], panels=4000) for hull in hulls)
    assert measured("Cw of a model and of its turned mesh, % apart", 100 * np.abs(second / first - 1).max()) <= 3


def test_a_bulb_just_under_water_and_a_wide_transom(shared_hulls):
    pytest.importorskip("OCP")
    (result,) = loftsman.tow(loftsman.read_hull(shared_hulls / "ropax100.igs"), draft=4.5, froude=0.35, panels=4000)
    assert result.cw_wave_cut == pytest.approx(result.cw, rel=0.25)
    assert warning_codes(result) == ["bulb-or-deck-awash"]
