"""OBJ files: their numbers against Python's own formatting, and their exchange with compas."""

import numpy as np
import pytest
from compas.datastructures import Mesh
from compas.files import OBJ
from compas.geometry import Box, Frame

import loftsman
from loftsman.formats.writers.obj import _decimals, _lines, part_obj, plate_obj
from models import bilge, both_sides, box_mesh, meshed, volume, wigley


def test_numbers_are_written_to_nine_decimals():
    values = np.array([[0, -0.5, 1e-9], [9.9999999996, -1000, 5432109.25], [10, 0.001, -123.456789012]])
    expected = "".join(f"v {x:.9f} {y:.9f} {z:.9f}\n" for x, y, z in values)
    assert _lines(b"v", _decimals(values)).decode() == expected


def test_compas_reads_a_hull_as_a_closed_mesh(tmp_path):
    hull = loftsman.read_hull(meshed(wigley(), 80, 20).to_compas())
    loftsman.write_hull(hull, tmp_path / "hull.obj")
    mesh = Mesh.from_obj(tmp_path / "hull.obj")
    assert mesh.is_closed() and mesh.is_manifold()
    assert mesh.number_of_faces() == len(hull.solid().triangles)
    corners = np.array([mesh.face_coordinates(face) for face in mesh.faces()])
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(4 * 40 * 4 * 2.5 / 9, rel=2e-3)


def test_compas_reads_a_plate(tmp_path):
    flat = loftsman.develop(meshed(bilge(), 10, 90).to_compas(), "geodesic")
    (tmp_path / "plate.obj").write_bytes(plate_obj(flat))
    mesh = Mesh.from_obj(tmp_path / "plate.obj")
    assert mesh.area() == pytest.approx(10 * np.pi, rel=1e-4)
    assert mesh.is_manifold() and len(mesh.vertices_on_boundaries()) == 1


def test_compas_reads_a_casting(tmp_path):
    (tmp_path / "casting.obj").write_bytes(part_obj("Z01-C", box_mesh((0, 0, 0), (2, 1, 1))))
    assert Mesh.from_obj(tmp_path / "casting.obj").area() == pytest.approx(10)


@pytest.mark.parametrize("unweld", [False, True])
def test_what_compas_writes_is_read(tmp_path, unweld):
    Mesh.from_shape(Box(20, 6, 4, Frame((10, 0, 2)))).to_obj(tmp_path / "box.obj", unweld=unweld)
    assert volume(loftsman.read_hull(tmp_path / "box.obj")) == pytest.approx(480)


def test_several_meshes_that_compas_writes_are_one_hull(tmp_path):
    port = meshed(wigley(), 80, 20)
    OBJ(tmp_path / "sides.obj").write([port.to_compas(), port.mirrored().to_compas()])
    hull = loftsman.read_hull(tmp_path / "sides.obj")
    assert volume(hull) == pytest.approx(4 * 40 * 4 * 2.5 / 9, rel=2e-3)
    assert hull.area == pytest.approx(both_sides(port).area, rel=1e-3)
