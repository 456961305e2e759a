"""compas and rhino3dm geometry as hulls and plates, against closed forms."""

import pickle

import numpy as np
import pytest
import rhino3dm
from compas.datastructures import Mesh
from compas.geometry import Arc, Bezier, Box, Frame, Line, Point, Polygon, Polyline

import loftsman
from messages import warning, warning_codes
from models import bilge, both_sides, box, meshed, polyline, rhino_file, wigley

# A box of 20 × 6 × 4 m, with its keel at z = 0.
BOX = Box(20, 6, 4, Frame((10, 0, 2)))
WIGLEY_VOLUME = 4 * 40 * 4 * 2.5 / 9


def rhino_surface(patch):
    (item,) = rhino_file(hull=[patch]).file.Objects
    geometry = item.Geometry
    surface = geometry.Faces[0].UnderlyingSurface() if isinstance(geometry, rhino3dm.Brep) else geometry
    return surface.Duplicate()


def rhino_mesh(vertices, faces):
    mesh = rhino3dm.Mesh()
    for vertex in vertices:
        mesh.Vertices.Add(*map(float, vertex))
    for face in faces:
        mesh.Faces.AddFace(*map(int, face))
    return mesh


def rhino_box(scale=1):
    return rhino3dm.Brep.CreateFromBoundingBox(rhino3dm.BoundingBox(*(scale * size for size in (0, -3, 0, 20, 3, 4))))


def box_frames():
    return [[(x, 0, 0), (x, 3, 0), (x, 3, 4)] for x in (0, 10, 20)]


def quarter_circle(x, radius=2.0, count=19):
    angles = np.linspace(0, np.pi / 2, count)
    return np.column_stack([np.full(count, x), radius * np.sin(angles), 2 - radius * np.cos(angles)])


BOXES = {
    "compas mesh": lambda: Mesh.from_shape(BOX),
    "compas box": lambda: BOX,
    "compas polylines": lambda: [Polyline(frame) for frame in box_frames()],
    "rhino Brep": rhino_box,
    "rhino mesh": lambda: rhino_mesh(*BOX.to_vertices_and_faces()),
    "rhino curves": lambda: (polyline(frame) for frame in box_frames()),
    "rhino model in millimetres": lambda: model_of(rhino_box(1000), "Millimeters"),
}


def model_of(brep, units):
    model = rhino3dm.File3dm()
    model.Settings.ModelUnitSystem = getattr(rhino3dm.UnitSystem, units)
    model.Objects.AddBrep(brep)
    return model


@pytest.mark.parametrize("kind", BOXES)
def test_a_box_floats_whatever_it_is_made_of(kind):
    state = loftsman.float_upright(BOXES[kind](), draft=2)
    assert (state.volume, state.lcb, state.km) == pytest.approx((240, 10, 1 + 36 / 24), rel=1e-6)
    assert not state.warnings


@pytest.mark.parametrize("kind", ["compas mesh", "rhino Brep"])
def test_a_box_heels_as_a_wall_sided_ship(kind):
    heel = np.radians(20)
    levers = loftsman.righting_levers(BOXES[kind](), displacement=240 * 1025, cog=(10, 0, 2), heel=[heel])
    assert levers.gz[0] == pytest.approx(np.sin(heel) * (0.5 + 0.75 * np.tan(heel) ** 2), rel=1e-6)


def test_a_rhino_surface_is_half_a_hull():
    assert loftsman.float_upright(rhino_surface(wigley()), waterline=0).volume == pytest.approx(WIGLEY_VOLUME, rel=1e-3)


def test_the_objects_of_a_model_may_be_given_without_it():
    model = model_of(rhino_box(), "Meters")
    for objects in (model.Objects, model.Objects[0]):
        assert loftsman.float_upright(objects, draft=2).volume == pytest.approx(240)


def test_other_units_are_refused_until_they_are_given():
    with pytest.raises(loftsman.InputError, match=r"20000 m long.*read_hull"):
        loftsman.float_upright(rhino_box(1000), draft=2)
    hull = loftsman.read_hull(rhino_box(1000), units="mm")
    assert loftsman.float_upright(hull, draft=2).volume == pytest.approx(240)


def test_seams_are_given_by_their_layer():
    hull = loftsman.read_hull({"hull": rhino_box(), "seams": [Line((0, 3, 1.5), (20, 3, 1.5))]})
    (seam,) = hull.seams
    assert seam[:, 1:] == pytest.approx(np.broadcast_to((3, 1.5), (len(seam), 2)))


def test_geometry_that_was_moved_or_left_out_is_warned_of():
    beside = Mesh.from_shape(Box(20, 6, 4, Frame((10, 50, 2))))
    assert warning_codes(loftsman.float_upright(beside, draft=2)) == ["geometry-moved"]
    levers = loftsman.righting_levers(beside, displacement=240 * 1025, cog=(10, 0, 2))
    assert "50 m" in warning(levers, "positions-from-centreline")
    with_a_buoy = [BOX, Box(1, 1, 1, Frame((25, 0, 0.5)))]
    assert "geometry-left-out" in warning_codes(loftsman.float_upright(with_a_buoy, draft=2))


def test_the_warnings_of_reading_come_with_the_result():
    keel_up = both_sides(meshed(wigley(), 40, 10)).to_compas()
    keel_up.scale(1, 1, -1)
    read = loftsman.read_hull(keel_up)
    assert read.warnings
    assert set(read.warnings) <= set(loftsman.float_upright(keel_up, waterline=1).warnings)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("hull.3dm", "read_hull"),
        (None, "NoneType"),
        ([], "no geometry"),
        (np.zeros((4, 3)), "ndarray"),
        ([BOX, Point(0, 0, 0)], "Point"),
        (rhino3dm.Point3d(0, 0, 0), "Point3d"),
        (rhino3dm.Extrusion(), "Extrusion"),
        ([Polyline([(0, 0, z), (0, 3, z), (20, 3, z), (20, 0, z)]) for z in (0, 2, 4)], "constant z"),
        (Mesh(), "no surfaces"),
    ],
)
def test_what_is_no_hull_is_refused_by_name(given, words):
    with pytest.raises(loftsman.InputError, match=words):
        loftsman.float_upright(given, draft=1)


def test_a_subd_is_left_as_it_was():
    subd = rhino3dm.SubD()
    assert subd.Duplicate().FaceCount == subd.FaceCount == 0
    with pytest.raises(loftsman.InputError, match="SubD"):
        loftsman.read_hull(subd)


def arc(x):
    """The same quarter circle, from the keel to the side."""
    return Arc(2.0, 0.0, np.pi / 2, Frame((x, 0, 2), (0, 0, -1), (0, 1, 0)))


BILGES = {
    "rhino surface": lambda: rhino_surface(bilge()),
    "rhino Brep": lambda: rhino3dm.Brep.CreateFromSurface(rhino_surface(bilge())),
    "compas mesh": lambda: meshed(bilge(), 10, 90).to_compas(),
    "rhino mesh": lambda: rhino_mesh(*vars(meshed(bilge(), 10, 90)).values()),
    "compas polylines": lambda: [Polyline(quarter_circle(x).tolist()) for x in (0, 3, 7, 10)],
    "one polyline reversed": lambda: [Polyline(quarter_circle(0).tolist()), polyline(quarter_circle(10)[::-1])],
    "compas arcs": lambda: [arc(0), arc(10)],
}


@pytest.mark.parametrize("kind", BILGES)
def test_a_quarter_cylinder_unrolls_whatever_it_is_made_of(kind):
    flat = loftsman.develop(BILGES[kind](), "geodesic")
    assert flat.size == pytest.approx((10, np.pi), abs=3e-4)
    assert flat.shape == "single"
    assert ("plate-lofted" in warning_codes(flat)) == ("polyline" in kind or "arc" in kind)


@pytest.mark.parametrize("stations", [(0, 10), (10, 0)])
@pytest.mark.parametrize("side", [1, -1])
def test_a_lofted_plate_has_its_thickness_outboard(stations, side):
    curves = [Polyline((quarter_circle(x) * (1, side, 1)).tolist()) for x in stations]
    flat = loftsman.develop(curves, "geodesic", thickness=0.02)
    assert flat.size[1] == pytest.approx(np.pi / 2 * 2.01, abs=3e-4)


def test_straight_curves_bound_a_flat_plate():
    edges = [Bezier([(0, 3, 0), (2, 3, 0), (6, 3, 0)]), Line((0, 3, 2), (6, 3, 2))]
    assert loftsman.develop(edges).area == pytest.approx(12)
    trapezium = loftsman.develop(Polygon([(0, 3, 0), (6, 3, 0), (5, 3, 2), (1, 3, 2)]))
    assert (trapezium.shape, trapezium.area) == ("flat", pytest.approx(10))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (arc(0), "do not bound a plate"),
        ([arc(0), arc(10), arc(5)], "do not follow one another"),
        ([arc(0), arc(0)], "do not follow one another"),
        (Polygon([(0, 0, 0), (6, 0, 0), (6, 2, 0), (0, 2, 0)]).lines, "meet"),
        (Polygon([(0, 0, 0), (6, 0, 0), (6, 2, 1), (0, 2, 0)]), "not flat"),
        (Polygon([(0, 3, 0), (6, 3, 3), (6, 3, 0), (0, 3, 1)]), "crosses itself"),
        ([Polyline(frame) for frame in box_frames()], "corner"),
        (Polygon([(0, 0, 0), (6000, 0, 0), (6000, 2000, 0), (0, 2000, 0)]), "units"),
        ([BOX, BOX], "2 objects"),
        (BOX, "knuckle"),
    ],
)
def test_what_is_no_plate_is_refused_by_name(given, words):
    with pytest.raises(loftsman.InputError, match=words):
        loftsman.develop(given)


def test_a_hull_from_geometry_keeps_its_codes_between_processes():
    hull = loftsman.read_hull(Mesh.from_vertices_and_faces(*box()))
    again = pickle.loads(pickle.dumps(hull))
    assert [(note.code, note.kind, note) for note in again.notes] == [
        (note.code, note.kind, note) for note in hull.notes
    ]


def test_plates_from_geometry_are_nested_under_their_own_names():
    outline = Polygon([(0, 3, 0), (2, 3, 0), (2, 3, 1), (0, 3, 1)])
    parts = [loftsman.prepare(loftsman.develop(outline, name=name)) for name in ("Door", "Hatch")]
    (sheet,) = loftsman.nest(parts, effort=0).sheets
    assert sorted(placed.id for placed in sheet.placements) == ["Door-P", "Hatch-P"]


def test_a_bracket_in_millimetres_is_warned_of():
    bracket = Polygon([(0, 3, 0), (400, 3, 0), (400, 3, 300), (0, 3, 300)])
    assert "400 m" in warning(loftsman.develop(bracket, "geodesic"), "plate-size-unlikely")


def test_a_butt_on_a_turned_hull_is_warned_of_unless_the_job_turns_it_too():
    hull = loftsman.read_hull(Box(8, 2, 1, Frame((0, 0, 0.5))), bow="-x")
    turned = "positions-on-turned-hull"
    assert all(warning_codes(plate).count(turned) == 1 for plate in loftsman.strake(hull, butts=[1.5]))
    assert not any(turned in warning_codes(plate) for plate in loftsman.strake(hull))
    for job, warnings, butt in [({"butts": [1.5]}, 1, 1.5), ({"butts": [1.5], "bow": "-x"}, 0, -1.5)]:
        shell = loftsman.make_plates(hull, job)
        assert warning_codes(shell).count(turned) == warnings
        assert any(plate.flat.plate.points[..., 0].max() == pytest.approx(butt) for plate in shell.plates)


@pytest.mark.parametrize("function", [loftsman.check_stability, loftsman.check_transport])
def test_a_case_is_a_path(function):
    with pytest.raises(loftsman.InputError, match="path of a case file"):
        function({"hull": "hull.3dm"})


def test_curves_are_not_taken_as_sections_without_being_read():
    with pytest.raises(loftsman.InputError, match="read_hull"):
        loftsman.Hull.from_sections(Polyline(frame) for frame in box_frames())
