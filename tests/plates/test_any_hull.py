"""Generated hulls, which the planner was not tuned on."""

import numpy as np
import pytest

import loftsman
from generated_hulls import KINDS, generated
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.planner import lay_out
from models import save_obj

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("seed", "noise"), [(0, 0.0), (1, 0.0005)])
@pytest.mark.parametrize("kind", KINDS)
def test_plates_and_castings_cover_the_shell_once(tmp_path, measured, kind, seed, noise):
    side = generated(kind, seed, noise)
    hull = loftsman.read_hull(save_obj(tmp_path / "hull.obj", side), centreline=0)
    plating = lay_out(hull, StrakingSettings(thickness=0.008, keel_strake=bool(seed)))
    assert not plating.failures
    plates = plating.plates()
    assert len({plate.id for plate in plates}) == len(plates)
    covered = sum(plate.mesh().area for plate in plates) + sum(part.mesh.area for part in plating.set_aside)
    assert measured("Generated hulls' cover, % off", 100 * abs(covered / (2 * side.area) - 1)) < 0.3
    # Equal areas could hide a gap and an overlap, so the centres of area must agree too.
    meshes = [*(plate.mesh() for plate in plates), *(part.mesh for part in plating.set_aside)]
    assert sum(map(first_moment, meshes)) / covered == pytest.approx(first_moment(side) / side.area, abs=0.02)
    assert all(flat.fits((12, 3)) and flat.peak_strain <= 0.03 for flat in plating.flats)


def first_moment(mesh):
    return np.linalg.norm(mesh.area_vectors(), axis=1) @ np.abs(mesh.vertices[mesh.triangles].mean(axis=1))
