"""Other people's tables and GHS files, against sums that are worked here from their figures."""

import numpy as np
import pytest
import shapely
from scipy.integrate import simpson

import loftsman
from loftsman._arrays import as_linestring
from loftsman.formats.hull_export.body_plan_writing import write_body_plan
from offset_tables import volume

pytestmark = pytest.mark.slow


@pytest.fixture
def hulls(shared_drawings):
    return shared_drawings.parent / "hulls"


def test_the_chine_boat_is_read_with_its_heights_downward(hulls):
    rows = [line.split(",")[2:] for line in (hulls / "cartopper.csv").read_text().splitlines()[1:]]
    table = np.array([[np.array(cell.split("-"), float) @ [12, 1, 1 / 8] for cell in row] for row in rows]) * 0.0254
    x, depths, widths = table[0], table[1:4], table[4:]
    areas = ((widths[1:] + widths[:-1]) * np.diff(depths, axis=0)).sum(axis=0)
    hull = loftsman.read_hull(hulls / "cartopper.csv")
    assert volume(hull) == pytest.approx(simpson(areas, x=x), rel=2e-3)
    assert len(loftsman.strake(hull)) == 2 * len(widths)


def test_the_ghs_ship_has_the_volume_of_its_sections(hulls, measured):
    lines = iter((hulls / "hull_30fr.gf").read_text().splitlines()[6:])
    x, areas = [], []
    for _ in range(30):
        place, count = next(lines).split(",")
        y, z = np.array([next(lines).split(",") for _ in range(int(count))], float).T * 0.3048
        x.append(-float(place) * 0.3048)
        areas.append((y + np.roll(y, 1)) @ (z - np.roll(z, 1)) / 2)
    hull = loftsman.read_hull(hulls / "hull_30fr.gf")
    assert [frame.x for frame in hull.frames] == pytest.approx(x[::-1])
    error = volume(hull) / simpson(areas[::-1], x=x[::-1]) - 1
    assert abs(measured("GHS ship's volume against that of its polygons, in %", 100 * error)) < 0.5


def test_a_nurbs_hull_returns_from_its_body_plan(hulls, tmp_path, measured):
    source = loftsman.read_hull(hulls / "cargo160.3dm", bow="-x")
    write_body_plan(source, tmp_path / "plan.dxf")
    hull = loftsman.read_hull(tmp_path / "plan.dxf")
    gaps = []
    for x in np.linspace(-155.3, -4.6, 31):
        returned = hull.section(x).points + np.array([0, source.baseline])
        gaps.append(shapely.hausdorff_distance(as_linestring(source.section(x).points), as_linestring(returned)))
    assert measured("cargo160 through a body plan, in mm", 1e3 * max(gaps)) < 5
