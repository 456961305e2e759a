"""The NURBS bulb beside a hull that is written as a mesh."""

import numpy as np
import pytest

from loftsman import read_hull
from loftsman.formats.hull_export.bulb_3dm import write_bulb_3dm
from loftsman.formats.models.readers.rhino_reading import read_3dm
from loftsman.geometry.reshaping.deforming import deform_hull
from messages import note_codes
from models import bilge, both_sides, box_mesh, meshed, save_3dm, save_obj, volume, wigley, wigley_gap

pytestmark = pytest.mark.slow


def bulb_points(path):
    shares = np.linspace(0, 1, 37)
    parts = read_3dm(path, (), None).parts
    return np.array([part.shape.grid(shares, shares) for part in parts if part.names[0] == "Bulb"])


@pytest.mark.parametrize("bounds", [(-8, 6, -2, 0), (-8, 6, -1, np.inf), (12, 20, -2, -0.5)])
def test_a_mesh_gets_a_surface_on_each_side_and_reads_back_as_it_was(tmp_path, bounds):
    hull = read_hull(save_obj(tmp_path / "wigley.obj", both_sides(meshed(wigley(), 80, 40))))
    notes = write_bulb_3dm(hull, bounds, tmp_path / "hull.3dm")
    assert note_codes(notes)[-1] == "bulb-surface-fitted"
    port, starboard = bulb_points(tmp_path / "hull.3dm")
    assert starboard == pytest.approx(port * [1, -1, 1])
    assert wigley_gap(port).max() < 2e-3
    reached = [pick(port[..., axis]) for axis in (0, 2) for pick in (np.min, np.max)]
    assert reached == pytest.approx([*bounds[:3], min(bounds[3], 0)], abs=1e-3)
    again = read_hull(tmp_path / "hull.3dm")
    assert not again.warnings
    assert len(again.mesh().triangles) == len(hull.mesh().triangles)
    assert volume(again) == pytest.approx(volume(hull), rel=1e-12)


def test_a_hull_of_surfaces_needs_no_more(tmp_path):
    hull = read_hull(save_3dm(tmp_path / "wigley.3dm", Hull=[wigley()]))
    assert len(write_bulb_3dm(hull, (-8, 6, -2, 0), tmp_path / "hull.3dm")) == 1
    assert not len(bulb_points(tmp_path / "hull.3dm"))


@pytest.mark.parametrize("bounds", [(5, 15, 1, 3), (30, 40, 1, 3)], ids=["two skins", "off the hull"])
def test_it_says_where_one_surface_will_not_do(tmp_path, bounds):
    demihull = box_mesh((0, 2, 0), (20, 4, 4), without=["+z"])
    hull = read_hull(save_obj(tmp_path / "twin.obj", both_sides(demihull)))
    assert note_codes(write_bulb_3dm(hull, bounds, tmp_path / "hull.3dm"))[-1] == "bulb-surface-unfitted"
    assert not len(bulb_points(tmp_path / "hull.3dm"))


@pytest.mark.parametrize(("facets", "told"), [(8, True), (60, False)])
def test_it_says_when_coarse_facets_will_be_read_as_knuckles(tmp_path, facets, told):
    def shift(points):
        return points * [0, 0.1, 0] * (1 - np.clip(points[:, :1] / 10 - 2, -1, 1) ** 2) ** 2

    parent = read_hull(save_obj(tmp_path / "round.obj", both_sides(meshed(bilge(0, 40), 1, facets))))
    hull = deform_hull(parent, shift, np.array([[10, -9, -9], [30, 9, 9]]), np.array([5, np.inf, np.inf]))
    assert ("coarse-parent-mesh" in note_codes(write_bulb_3dm(hull, (10, 30, 0, 2), tmp_path / "hull.3dm"))) == told
    angle = np.radians(35) if told else None
    assert len(read_hull(tmp_path / "hull.3dm", knuckle_angle=angle)._model.port.parts()) == 1
