import sys

import numpy as np
import pytest

from loftsman import InputError, read_hull
from messages import note
from models import volume


def save(path, units="MM"):
    """A pontoon 12 x 4 x 2 m with a moonpool of 1 m radius, by OpenCascade."""
    pytest.importorskip("OCP")
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
    from OCP.gp import gp_Pnt
    from OCP.IGESControl import IGESControl_Writer
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    block = BRepPrimAPI_MakeBox(gp_Pnt(-6e3, -2e3, 0), 12e3, 4e3, 2e3).Shape()
    shape = BRepAlgoAPI_Cut(block, BRepPrimAPI_MakeCylinder(1e3, 2e3).Shape()).Shape()
    if path.suffix == ".step":
        writer = STEPControl_Writer()
        writer.Transfer(shape, STEPControl_AsIs)
    else:
        writer = IGESControl_Writer(units)
        writer.AddShape(shape)
    writer.Write(str(path))
    return path


@pytest.mark.parametrize("name, units", [("a.step", "MM"), ("a.igs", "MM"), ("a.IGES", "IN"), ("a.igs", "M")])
@pytest.mark.slow
def test_trimmed_and_periodic_faces_in_the_files_units(tmp_path, capfd, name, units):
    path = save(tmp_path / name, units)
    capfd.readouterr()
    hull = read_hull(path)
    assert volume(hull) == pytest.approx(96 - 2 * np.pi, rel=1e-4)
    assert f" {units.lower()}, from the file" in note(hull, "units")
    assert capfd.readouterr().out == ""


@pytest.mark.slow
def test_given_units_override_the_files(tmp_path):
    assert volume(read_hull(save(tmp_path / "a.igs"), units="cm")) == pytest.approx((96 - 2 * np.pi) * 1e3, rel=1e-4)


@pytest.mark.parametrize("name", ["a.step", "a.igs"])
def test_a_file_cut_short_or_of_another_kind_is_refused(tmp_path, name):
    path = save(tmp_path / name)
    path.write_bytes(path.read_bytes()[:-900])
    with pytest.raises(InputError, match="cut short"):
        read_hull(path)
    path.write_text("solid hull\n")
    with pytest.raises(InputError, match="not a file of the kind"):
        read_hull(path)


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "loftsman.formats.models.readers.cad_reading", None)
    (tmp_path / "a.igs").touch()
    with pytest.raises(InputError, match=r"pip install.*\[cad\]"):
        read_hull(tmp_path / "a.igs")


@pytest.mark.parametrize("start", [0.0, 1.0, 5.5])
def test_a_dome_whose_face_has_poles_or_lies_across_its_surfaces_seam(tmp_path, start):
    pytest.importorskip("OCP")
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
    from OCP.gp import gp_Ax3, gp_Sphere
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    from loftsman.formats.models.readers.cad_reading import read_cad
    from loftsman.geometry.surfaces.tessellation import tessellate

    writer = STEPControl_Writer()
    lune = BRepBuilderAPI_MakeFace(gp_Sphere(gp_Ax3(), 1e3), start, start + 2, -np.pi / 2, np.pi / 2).Shape()
    writer.Transfer(lune, STEPControl_AsIs)
    writer.Write(str(tmp_path / "a.step"))
    covered = sum(tessellate(part.shape, 0, 0.2).area for part in read_cad(tmp_path / "a.step", True).parts)
    assert covered == pytest.approx(2 * 2 * 1e6, rel=1e-3)
