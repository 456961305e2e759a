"""The whole package on other people's hulls, measured on the files that it writes."""

import csv

import numpy as np
import pytest
import shapely

import loftsman
from loftsman.plates.yard.joints import joints, rims
from measures import contours, read_obj

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def coaster(tmp_path_factory, plates, shared_drawings):
    out = tmp_path_factory.mktemp("coaster")
    options = ("--frame-spacing", 2, "--thickness", 10, "--stock", "12x3", "--nest", "--gap", 10, "--out", out)
    run = plates(shared_drawings / "coaster" / "clean.dxf", *options)
    assert run.code == 0
    return run.json, out


def test_the_coasters_package(coaster, measured):
    result, out = coaster
    areas = []
    for file in (sheets := sorted(out.glob("nest/*.dxf"))):
        shapes = np.array([shapely.polygons(line) for line in contours(file, "CUT")])
        assert shapely.box(9.99, 9.99, 11_990.01, 2990.01).contains(shapely.union_all(shapes))
        assert shapely.distance(shapes[:, None], shapes)[~np.eye(len(shapes), dtype=bool)].min(initial=10) > 9.99
        areas += shapely.area(shapes).tolist()
    cut = [shapely.polygons(contours(file, "CUT")[0]).area for file in out.glob("cut/*.dxf")]
    assert len(cut) == len(result["plates"])
    assert sorted(areas) == pytest.approx(sorted(cut), rel=1e-5)
    assert measured("The coaster's share of steel used", sum(areas) / 36e6 / len(sheets)) >= 0.75

    fit_up = result["hulls"][0]["fit_up"]
    assert measured("The coaster's fit-up, mm", 1e3 * max(fit_up["mismatch"], fit_up["gap"])) < 1

    heats = list(csv.DictReader((out / "heating.csv").read_text().splitlines()))
    for plate in result["plates"][::2]:
        formed, flat, triangles = read_obj(out / "mesh" / f"{plate['id']}.obj")
        for name, seam in _seams(triangles, flat, [plate["coordinates"][end] for end in (0, -1)]):
            allowance = np.subtract(
                *(np.linalg.norm(np.diff(points[seam], axis=0), axis=1).sum() for points in (flat, formed))
            )
            given = sum(float(heat[name]) for heat in heats if heat["id"] == plate["id"])
            assert given == pytest.approx(allowance, rel=0.05, abs=2.1e-4 if allowance < 2.1e-4 else 2e-5)


def _seams(triangles, flat, corners):
    """The vertices round the mesh's edge, from corner to corner of the lower seam and then of the upper."""
    sides = {(a, b) for triangle in triangles.tolist() for a, b in zip(triangle, triangle[1:] + triangle[:1])}
    following = {a: b for a, b in sides if (b, a) not in sides}
    for name, step in (("lower_seam", 1), ("upper_seam", -1)):
        start, end = (np.linalg.norm(flat - station[name], axis=1).argmin() for station in corners[::step])
        seam = [start]
        while seam[-1] != end:
            seam.append(following[seam[-1]])
        yield name, seam


def test_cargo160_needs_less_strain_for_its_weld(shared_hulls, measured):
    hull, figures = loftsman.read_hull(shared_hulls / "cargo160.3dm", bow="-x"), []
    for straking in ("even", "optimised"):
        flats = [loftsman.develop(plate) for plate in loftsman.strake(hull, straking=straking)[::2]]
        assert all(flat.fits((12, 3)) for flat in flats)
        assert 2 * sum(flat.area for flat in flats) == pytest.approx(7633, rel=1e-3)
        found = joints([rim for flat in flats for rim in rims(flat)])
        assert measured("cargo160's fit-up, mm", 1e3 * max(max(joint.mismatch, joint.gap) for joint in found)) < 1
        weld = sum(joint.length * (1 if joint.on_centreline else 2) for joint in found)
        figures.append((max(flat.peak_strain for flat in flats), weld))
    strain, weld = np.divide(figures[1], figures[0])
    assert measured("cargo160's worst strain, optimised over even", strain) < 0.7
    assert measured("cargo160's weld, optimised over even", weld) < 1.1
