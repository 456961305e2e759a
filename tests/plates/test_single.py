"""Surfaces and solids taken as single plates, in any attitude, against their developments in closed form."""

import gzip

import compas
import numpy as np
import pytest
import rhino3dm
import shapely
from scipy.spatial.transform import Rotation

import loftsman
from loftsman.formats.models.single_plates import read_single_plates
from loftsman.formats.options import HullOptions
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.geometry.polygons import fill_polygon
from loftsman.geometry.surfaces.patch import Patch
from messages import note, note_codes, warning, warning_codes
from models import ROOT_HALF, bezier, bilge, box_mesh, polyline, save_3dm, save_obj, wigley

L_SHAPE = [(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (0, 2)]


def attitude(seed):
    random = np.random.default_rng(seed)
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.from_quat(random.normal(size=4)).as_matrix(), random.uniform(-20, 20, 3)
    return matrix


def moved(shape, matrix):
    if isinstance(shape, Patch):
        return shape.moved(matrix)
    if isinstance(shape, Mesh):
        return Mesh(shape.vertices @ matrix[:3, :3].T + matrix[:3, 3], shape.triangles)
    transform = rhino3dm.Transform(1.0)
    for (row, column), value in np.ndenumerate(matrix):
        setattr(transform, f"M{row}{column}", value)
    shape.Transform(transform)
    return shape


@pytest.fixture(params=[1, 2])
def read(tmp_path, request):
    """Meshes go in an OBJ file, and anything else in a Rhino model."""

    def read(*shapes, **options):
        shapes = [moved(shape, attitude(request.param)) for shape in shapes]
        if all(isinstance(shape, Mesh) for shape in shapes):
            return from_file(save_obj(tmp_path / "plates.obj", *shapes), units="m", **options)
        return from_file(save_3dm(tmp_path / "plates.3dm", plates=shapes), **options)

    return read


def from_file(path, **options):
    return read_single_plates(path, HullOptions(**options))


def developed(found, **settings):
    assert not found.failures
    (plate,) = found.plates
    return loftsman.develop(plate, **settings)


def area_and_perimeter(flat):
    outline = shapely.Polygon(flat.outline)
    assert outline.exterior.is_ccw
    return outline.area, outline.length


def refusal(found):
    assert not found.plates
    ((_, error),) = found.failures
    assert isinstance(error, loftsman.InputError) and error.remedy
    return error.cause


def round_surface(radii, height, slope=0.0):
    """A tube or a cone about z, whose top is cut by the plane z = height + slope x."""
    square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    points = [
        [(radii[0] * x, radii[0] * y, 0, 1), (radii[1] * x, radii[1] * y, height + slope * radii[1] * x, 1)]
        for x, y in square
    ]
    weights = np.where(np.arange(9) % 2, ROOT_HALF, 1)[:, None, None]
    return Patch(np.array([0.0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]), np.array([0.0, 0, 1, 1]), np.array(points) * weights)


def round_grid(radii, height, slope=0.0, facets=72, rows=1, sweep=2 * np.pi):
    angles, shares = np.linspace(0, sweep, facets + 1)[:, None], np.linspace(0, 1, rows + 1)
    radius = np.interp(shares, [0, 1], radii)
    x, y = radius * np.cos(angles), radius * np.sin(angles)
    return np.stack([x, y, shares * (height + slope * x)], axis=-1)


def mesh_of(grid):
    return Mesh(grid.reshape(-1, 3), grid_triangles(np.arange(grid.size // 3).reshape(grid.shape[:2])))


def round_mesh(*arguments, **options):
    return mesh_of(round_grid(*arguments, **options))


def solid_between(face, back, ends=True):
    """From two grids. Without `ends`, their first and last rows meet."""
    edges = [np.s_[:, 0], np.s_[:, -1], *([0, -1] if ends else [])]
    return join_meshes([*map(mesh_of, (face, back)), *(mesh_of(np.stack([face[edge], back[edge]])) for edge in edges)])


def polygon(*rings):
    rings = [np.array(ring, float) for ring in rings]
    return Mesh(np.pad(np.vstack(rings), ((0, 0), (0, 1))), fill_polygon(rings))


def regular(count):
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def rectangle(aft=0.0, fore=2.0):
    return bezier([[(x, 0, z) for z in (0, 1)] for x in (aft, fore)])


def test_a_flat_face_in_the_centreplane_stays_where_it_is(tmp_path):
    found = from_file(save_3dm(tmp_path / "a.3dm", "Millimeters", plates=[rectangle()]), scale=1000)
    (plate,) = found.plates
    assert (plate.id, plate.side, found.thicknesses) == ("X01", "single", (None,))
    assert [plate.points.min(axis=(0, 1)), plate.points.max(axis=(0, 1))] == pytest.approx(
        np.array([[0] * 3, [2, 0, 1]])
    )
    assert "X01" in note(found, "outside-assumed")


@pytest.mark.parametrize("corners", [*map(regular, (3, 5, 6, 8, 12)), [(0, 0), (4, 0), (3, 1.5), (0.5, 1)]], ids=len)
def test_a_polygon_keeps_its_corners(read, corners):
    expected = shapely.Polygon(corners)
    assert area_and_perimeter(developed(read(polygon(corners)))) == pytest.approx(
        (expected.area, expected.length), 1e-5
    )


@pytest.mark.parametrize("as_mesh", [False, True])
def test_a_circle(read, as_mesh):
    disc = polygon(regular(90)) if as_mesh else round_surface((1, 0), 0)
    assert area_and_perimeter(developed(read(disc))) == pytest.approx((np.pi, 2 * np.pi), 3e-4)


@pytest.mark.parametrize(
    "corners", [L_SHAPE, [(0, 0), (4, 0), (4, 2), (2.02, 2), (2.02, 1.9), (2, 1.9), (2, 2), (0, 2)]], ids=len
)
def test_a_notch_is_kept_or_refused(read, corners):
    found = read(polygon(corners))
    if found.plates:
        assert area_and_perimeter(developed(found))[1] == pytest.approx(shapely.Polygon(corners).length, abs=1e-3)
    else:
        assert "notched" in refusal(found)


def test_a_hole_is_refused(read):
    assert "hole" in refusal(read(polygon(2 * regular(4), 0.3 * regular(24))))
    rolled = round_mesh((1, 1), 2, facets=20, rows=10, sweep=2)
    centres = rolled.vertices[rolled.triangles].mean(axis=1)
    kept = np.linalg.norm(centres - [np.cos(1), np.sin(1), 1], axis=1) > 0.4
    assert "hole" in refusal(read(Mesh(rolled.vertices, rolled.triangles[kept])))


@pytest.mark.parametrize(
    "tube",
    [round_surface((0.5, 0.5), 2), round_mesh((0.5, 0.5), 2, rows=4), round_mesh((0.5, 0.5), 2, facets=16)],
    ids=["surface", "mesh", "coarse mesh"],
)
def test_a_tube_is_a_rectangle_with_its_thickness_on_the_convex_side(read, tube):
    found = read(tube)
    flat = developed(found, thickness=0.02)
    assert sorted(flat.size) == pytest.approx([2, np.pi * 1.02], abs=1e-3)
    assert area_and_perimeter(flat)[0] == pytest.approx(2 * np.pi * 1.02, 5e-4)
    assert "slit-along-ruling" in note_codes(found)


def sine_wave_miss(flat, radius, height, slope):
    """The farthest that the outline lies from a mitred tube's, slit where it is shortest."""
    girths = np.linspace(0, 2 * np.pi * radius, 2000)
    wave = np.column_stack([girths, height - slope * radius * np.cos(girths / radius)])
    expected = shapely.LinearRing([*wave, (girths[-1], 0), (0, 0)])
    corners = flat.flat[[0, 0, -1, -1], [0, -1, -1, 0]] @ [1, 1j]
    misses = []
    for start, stop in zip(corners, np.roll(corners, 1)):
        points = (flat.outline @ [1, 1j] - start) * abs(stop - start) / (stop - start)
        misses.append(expected.hausdorff_distance(shapely.linearrings(points.real, np.abs(points.imag))))
    return min(misses)


@pytest.mark.parametrize("make", [round_surface, round_mesh])
def test_a_mitred_tube_has_a_sine_wave(read, make):
    assert sine_wave_miss(developed(read(make((0.5, 0.5), 2, 1.0))), 0.5, 2, 1.0) < 5e-4


@pytest.mark.parametrize("make", [round_surface, round_mesh])
@pytest.mark.parametrize(("top", "height"), [(0.5, 2), (0.3, 0.2), (0, 3), (0, 3**0.5), (0, 0.2)])
def test_a_cone_is_a_sector(read, make, top, height):
    slant = np.hypot(1 - top, height)
    found = read(make((1, top), height))
    flat = developed(found)
    expected = np.pi * (1 + top) * slant, 2 * np.pi * (1 + top) + 2 * slant
    assert area_and_perimeter(flat) == pytest.approx(expected, 3e-4)
    assert flat.peak_strain < 5e-4 and flat.shape == "single"
    assert "slit-along-ruling" in note_codes(found)


def test_a_thick_cone_is_developed_at_its_own_apex(read):
    flat = developed(read(round_surface((1, 0), 1)), thickness=0.02)
    slant = np.sqrt(2) + 0.01
    assert area_and_perimeter(flat)[0] == pytest.approx(np.pi * slant**2 * ROOT_HALF, 3e-4)
    assert flat.peak_strain < 1e-4


def test_a_barrel_has_no_ruling(read):
    grid = round_grid((1, 1), 2, rows=12)
    grid[..., :2] *= 1 + 0.2 * np.sin(np.pi * grid[..., 2:] / 2)
    assert "no straight ruling" in refusal(read(mesh_of(grid)))


def test_a_flat_solid_is_its_mid_surface(read):
    brep = rhino3dm.Brep.CreateFromBoundingBox(rhino3dm.BoundingBox(0, 0, 0, 3, 1, 0.012))
    for solid in (box_mesh((0, 0, 0), (3, 1, 0.012)), brep):
        found = read(solid)
        flat = developed(found)
        assert found.thicknesses == pytest.approx((0.012,))
        assert flat.size == pytest.approx((3, 1)) and not flat.warnings


@pytest.mark.parametrize("facets", [5, 18, 90])
def test_a_rolled_solid_is_its_mid_surface(read, facets):
    found = read(solid_between(*(round_grid((r, r), 4, facets=facets, sweep=np.pi / 2) for r in (1, 1.02))))
    assert developed(found).size == pytest.approx((4, 1.01 * np.pi / 2), abs=5e-4)
    assert found.thicknesses == pytest.approx((0.02,), abs=1e-4)


def test_a_solid_mitred_tube_has_the_wave_of_its_mid_surface(read):
    flat = developed(read(solid_between(*(round_grid((r, r), 2, 1.0) for r in (0.49, 0.51)), ends=False)))
    assert sine_wave_miss(flat, 0.5, 2, 1.0) < 1e-3
    assert "edges-not-square" in warning_codes(flat)


def test_a_solid_cone(read):
    face, back = (round_grid((radius, 0), radius) for radius in (1.01, 0.99))
    found = read(join_meshes([*map(mesh_of, (face, back, np.stack([face[:, 0], back[:, 0]])))]))
    assert found.thicknesses == pytest.approx((0.02 * ROOT_HALF,), abs=1e-4)
    assert area_and_perimeter(developed(found))[0] == pytest.approx(np.pi * np.sqrt(2), 1e-3)


@pytest.mark.parametrize("sweep", [np.pi, 5.5])
@pytest.mark.parametrize("height", [0.3, 3**0.5, 3])
def test_an_open_cone_is_a_sector(read, sweep, height):
    slant = np.hypot(1, height)
    flat = developed(read(round_mesh((1, 0), height, sweep=sweep)))
    assert area_and_perimeter(flat) == pytest.approx((sweep * slant / 2, sweep + 2 * slant), 5e-4)


def test_a_flanged_solid_is_two_plates_that_meet_at_half_its_thickness(read):
    sections = [(2, 0), (0, 0), (0, 1)], [(2, 0.02), (0.02, 0.02), (0.02, 1)]
    found = read(solid_between(*(np.array([[(x, y, z) for z in (0, 3)] for x, y in section]) for section in sections)))
    sizes = [loftsman.develop(plate).size for plate in found.plates]
    assert sizes == pytest.approx(np.array([(3, 1.99), (3, 0.99)]), abs=1e-5)
    assert "body-split-at-knuckles" in note_codes(found)


@pytest.mark.parametrize("size", [(2, 1, 0.5), (0.1, 0.1, 0.1), (60, 20, 2)])
def test_a_block_is_no_plate(read, size):
    assert "not a plate" in refusal(read(box_mesh((0, 0, 0), size)))


def test_a_tapered_solid_is_no_plate(read):
    wedge = box_mesh((0, 0, 0), (3, 1, 0.01))
    wedge.vertices[:, 2] *= 1 + wedge.vertices[:, 0] / 3
    assert "not a plate" in refusal(read(wedge))


def test_a_solid_that_is_not_closed_is_warned_of(read):
    found = read(box_mesh((0, 0, 0), (3, 1, 0.012), without=["+x"]))
    assert all(warning_codes(plate)[0] == "solid-not-closed" for plate in found.plates)


def test_the_faces_of_an_exploded_solid_are_warned_of(read):
    top = polygon(regular(4))
    found = read(top, Mesh(top.vertices - [0, 0, 0.01], top.triangles[:, ::-1]))
    assert warning_codes(found)[0] == "faces-of-one-plate"
    assert "X01 and X02" in warning(found, "faces-of-one-plate")


def test_each_smooth_face_of_a_knuckled_body_is_a_plate(read):
    section = [(0, 0), (1, 0), (2, 0), (2 + np.cos(0.3), np.sin(0.3))]
    found = read(mesh_of(np.array([[(x, y, z) for z in (0, 3)] for x, y in section])))
    assert [plate.mesh().area for plate in found.plates] == pytest.approx([6, 3])
    assert "X01 to X02" in note(found, "body-split-at-knuckles")


def test_objects_that_touch_stay_apart_and_a_bad_one_loses_no_other(read):
    found = read(rectangle(0, 2), box_mesh(), rectangle(2, 5), polygon(regular(4)), polyline([(0, 0, 0), (1, 1, 1)]))
    assert {plate.id: plate.mesh().area for plate in found.plates} == pytest.approx({"X01": 2, "X03": 3, "X04": 2})
    assert [name for name, _ in found.failures] == ["X02"]


def test_a_root_gap_in_one_mesh_stays_open(read):
    halves = [polygon([(0, y), (6, y), (6, y + 1), (0, y + 1)]) for y in (0, 1.002)]
    assert len(read(join_meshes(halves)).plates) == 2


def test_curved_surfaces_keep_their_area(read):
    found = read(bilge(), wigley(8, 1, 2))
    assert not found.failures
    assert loftsman.develop(found.plates[0]).size == pytest.approx((10, np.pi), abs=3e-4)


def test_a_gzipped_file_its_units_and_its_layer(tmp_path):
    plain = save_obj(tmp_path / "a.obj", small=polygon(1000 * regular(4)), large=polygon(2000 * regular(4)))
    (packed := tmp_path / "a.obj.gz").write_bytes(gzip.compress(plain.read_bytes()))
    assert developed(from_file(packed, units="mm", layer="large")).area == pytest.approx(8)
    assert "--units" in from_file(packed).failures[0][1].remedy


@pytest.mark.parametrize("name", ["a.dxf", "a.csv", "a.gf"])
def test_drawings_and_tables_are_refused(tmp_path, name):
    (tmp_path / name).write_text("0")
    with pytest.raises(loftsman.InputError, match=r"a drawing or a table.*Leave out --single"):
        from_file(tmp_path / name)


@pytest.mark.slow
def test_a_stored_hull_is_refused(tmp_path):
    compas.json_dump(loftsman.read_hull(save_obj(tmp_path / "a.obj", box_mesh())), tmp_path / "a.json")
    with pytest.raises(loftsman.InputError, match="stored Hull"):
        from_file(tmp_path / "a.json")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".step", ".igs"])
def test_solids_from_cad(tmp_path, suffix):
    pytest.importorskip("OCP")
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
    from OCP.gp import gp_Pnt
    from OCP.IGESControl import IGESControl_Writer
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    pipe = BRepAlgoAPI_Cut(*(BRepPrimAPI_MakeCylinder(radius, 2000).Shape() for radius in (510, 490))).Shape()
    slab = BRepPrimAPI_MakeBox(gp_Pnt(1000, 0, 0), 3000, 8, 1000).Shape()
    writer = STEPControl_Writer() if suffix == ".step" else IGESControl_Writer()
    for shape in (pipe, slab):
        writer.Transfer(shape, STEPControl_AsIs) if suffix == ".step" else writer.AddShape(shape)
    writer.Write(str(path := tmp_path / f"plates{suffix}"))
    found = from_file(path)
    assert found.thicknesses == pytest.approx((0.02, 0.008), abs=1e-5)
    sizes = [sorted(loftsman.develop(plate).size) for plate in found.plates]
    assert sizes == pytest.approx(np.array([(2, np.pi), (1, 3)]), abs=3e-4)
