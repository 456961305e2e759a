"""Plates on models and meshes that were made outside the project."""

import numpy as np
import pytest
import rhino3dm
from scipy.spatial import KDTree

import loftsman
from measures import read_obj, sharpest_crease
from models import area, port

pytestmark = pytest.mark.slow


@pytest.mark.lengthy
def test_plates_from_a_rhino_model_cover_it_and_lie_on_it(plates, shared_hulls, tmp_path, measured):
    run = plates(shared_hulls / "cargo160.3dm", "--out", tmp_path)
    assert run.code == 0, run.stderr
    covered = sum(plate["area"] for plate in run.json["plates"])
    assert measured("cargo160's plates, area, % off", 100 * abs(covered / 7633 - 1)) < 0.3
    meshes = {plate["id"]: read_obj(tmp_path / f"mesh/{plate['id']}.obj") for plate in run.json["plates"][::2]}
    for plate in run.json["plates"][::2]:
        formed, _, triangles = meshes[plate["id"]]
        assert sharpest_crease(formed, triangles) < 2 or "plate-mesh-coarse" in plate["warning_codes"]

    # Newton's method on openNURBS' own evaluation of the surface.
    surface = rhino3dm.File3dm.Read(str(shared_hulls / "cargo160.3dm")).Objects[0].Geometry.Surfaces[0]

    def at(places):
        return np.array([(p.X, p.Y, p.Z) for p in (surface.PointAt(u, v) for u, v in places.tolist())])

    lines = [np.linspace(surface.Domain(k).T0, surface.Domain(k).T1, 150) for k in (0, 1)]
    seeds = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    points = np.vstack([formed[:: len(formed) // 5] for formed, _, _ in meshes.values()])
    places = seeds[KDTree(at(seeds)).query(points)[1]]
    for _ in range(8):
        rates = np.stack([(at(places + step) - at(places - step)) / 2e-6 for step in 1e-6 * np.eye(2)], axis=-1)
        places = places + (np.linalg.pinv(rates) @ (points - at(places))[..., None])[..., 0]
    assert (
        measured("cargo160's plates from its surface, mm", 1e3 * np.linalg.norm(points - at(places), axis=1).max())
        < 0.1
    )


@pytest.mark.parametrize(
    "name",
    [
        *("ecoliner.3dm", "ropax100.igs", "series60.igs", "dave_barge.obj", "wigley_openfoam.stl.gz"),
        *(
            pytest.param(name, marks=pytest.mark.lengthy)
            for name in ("nawigator_xxi.igs", "cheetah.obj", "dtmb5415.stl")
        ),
    ],
)
def test_plates_cover_the_shell_once(shared_hulls, name, measured):
    if name.endswith(".igs"):
        pytest.importorskip("OCP")
    hull = loftsman.read_hull(shared_hulls / name)
    made = port(loftsman.strake(hull, (20, 6)))
    assert measured("Other models' plates over their shell's area", 2 * area(made) / hull.area) == pytest.approx(
        1, abs=3e-3
    )
