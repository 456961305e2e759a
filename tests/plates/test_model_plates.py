import pickle

import compas
import numpy as np
import pytest
import rhino3dm
import shapely

from loftsman import InputError, develop, read_hull, strake
from loftsman._arrays import distances_along
from loftsman.geometry.mesh import Mesh
from loftsman.plates.marking import marking
from loftsman.plates.plate import boundary
from measures import outline_gap, sharpest_crease
from messages import note, warning_codes
from models import (
    area,
    bezier,
    bilge,
    box_mesh,
    chine_boat,
    meshed,
    obj_text,
    port,
    save_3dm,
    save_obj,
    wigley,
    wigley_gap,
)


def model(tmp_path, options=None, **layers):
    return read_hull(save_3dm(tmp_path / "a.3dm", **layers), **options or {})


def on_bilge(x, girth):
    x, girth = np.broadcast_arrays(x, girth)
    return np.column_stack([x, 2 * np.sin(girth / 2), 2 - 2 * np.cos(girth / 2)])


@pytest.mark.parametrize("method", ["geodesic", "plastic", "optimal"])
def test_a_cone_develops_to_a_sector_of_a_ring(tmp_path, method, measured):
    (plate,) = port(strake(model(tmp_path, A=[bilge(0, 6, (2, 1))]), (12, 4)))
    slant = np.hypot(6, 1)
    turns = np.linspace(0, np.pi / 2 / slant, 200)
    ring = np.concatenate([2 * slant * np.exp(1j * turns), slant * np.exp(1j * turns[::-1])])
    gap = outline_gap(develop(plate, method).outline, np.column_stack([ring.real, ring.imag]))
    assert measured("NURBS cone, outline from the closed form, mm", gap * 1e3) < 0.3


def test_each_face_of_a_chine_hull_is_a_plate_with_its_true_outline(tmp_path):
    faces = chine_boat()
    plates = port(strake(model(tmp_path, A=faces)))
    assert [plate.name for plate in plates] == ["A01", "B01"]
    for plate, face in zip(plates, faces):
        # A cylinder unrolls with its rulings parallel, each at its distance round a square section.
        chine, edge = (face.points(np.column_stack([np.linspace(0, 1, 400), np.full(400, v)])) for v in (1, 0))
        ruling = (edge - chine)[0]
        across = chine @ ruling / np.linalg.norm(ruling)
        around = distances_along(chine - np.outer(across, ruling) / np.linalg.norm(ruling))
        side = np.column_stack([around, across])
        truth = np.vstack([side, np.add(side[::-1], (0, np.linalg.norm(ruling)))])
        flat = develop(plate)
        assert min(outline_gap(flat.outline, truth * (1, way)) for way in (1, -1)) < 3e-4
        assert flat.peak_strain < 2e-5


def test_tangent_faces_are_one_plate_unless_their_joints_are_to_be_seams(tmp_path):
    faces = [bilge(0, 4), bilge(4, 10)]
    assert len(port(strake(model(tmp_path, A=faces), (12, 4)))) == 1
    plates = port(strake(model(tmp_path, {"face_seams": True}, A=faces), (12, 4)))
    assert [np.ptp(plate.points[..., 0]) for plate in plates] == pytest.approx([4, 6])


@pytest.mark.slow
@pytest.mark.parametrize("kind, within", [("surface", 1e-6), ("mesh", 1e-3)])
def test_plates_lie_on_the_hull_cover_it_and_fit(tmp_path, kind, within, measured):
    hull = model(tmp_path, A=[wigley() if kind == "surface" else meshed(wigley(), 60, 16)])
    plates = port(strake(hull, (8, 1.5)))
    points = np.vstack([plate.points.reshape(-1, 3) for plate in plates])
    # The mesh's corner triangle at the forefoot lies in the centreplane, and says nothing of the hull.
    gap = wigley_gap(points[(np.abs(points[:, 0]) < 19.3) | (points[:, 2] > -2.2) | (kind == "surface")]).max()
    assert measured(f"Wigley {kind}, plates from the formula, mm", gap * 1e3) < within * 1e3
    assert area(plates) == pytest.approx(meshed(wigley(), 400, 200).area, rel=2e-4 if kind == "surface" else 5e-4)
    for plate in plates:
        flat = develop(plate)
        at_that_corner = kind == "mesh" and (plate.points[..., 0].max() > 19.9) and plate.points[..., 2].min() < -2.4
        assert flat.fits((8, 1.5))
        assert at_that_corner or (
            not flat.warnings and sharpest_crease(flat.mesh().vertices, flat.mesh().triangles) < 2
        )
    # Their edges meet: seen from the side they tile the profile.
    tiles = [shapely.polygons(boundary(plate.points)[:, ::2]) for plate in plates]
    assert shapely.union_all(tiles).area == pytest.approx(100, rel=1e-4 if kind == "surface" else 1e-3)


@pytest.mark.slow
def test_drawn_seams_and_butts_bound_the_plates(tmp_path):
    x = np.linspace(0, 10, 200)
    seam = on_bilge(x, 1.2 + 0.4 * np.sin(x / 3))
    butt = on_bilge(np.linspace(5.5, 6, 80), np.linspace(1.2 + 0.4 * np.sin(5.5 / 3), np.pi, 80))
    plates = port(strake(model(tmp_path, Hull=[bilge()], Seams=[seam, seam * (1, -1, 1)], Butts=[butt])))
    assert [plate.name for plate in plates] == ["A01", "B01", "B02"]
    lower = np.vstack([[(0, 0)], np.column_stack([x, 1.2 + 0.4 * np.sin(x / 3)]), [(10, 0)]])
    assert min(outline_gap(develop(plates[0]).outline, lower * (1, way)) for way in (1, -1)) < 3e-4
    assert area(plates) == pytest.approx(10 * np.pi, rel=1e-4)


def test_a_seam_that_stops_short_is_carried_on_and_one_along_a_chine_adds_nothing(tmp_path):
    plates = port(strake(model(tmp_path, A=[bilge()], Seams=[on_bilge(np.linspace(0, 6, 9), 1.0)]), (12, 4)))
    assert [plate.mesh().area for plate in plates] == pytest.approx([10, 10 * (np.pi - 1)], rel=1e-3)
    chine = chine_boat()[0].points(np.column_stack([np.linspace(0, 1, 300), np.ones(300)]))
    assert len(port(strake(model(tmp_path, A=chine_boat(), Seams=[chine])))) == 2


def test_a_seam_off_the_hull_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"seam that starts at x = 0.000.*off the hull"):
        model(tmp_path, A=[bilge()], Seams=[on_bilge(np.linspace(0, 6, 9), 1.0) - (0, 0, 0.3)])


def test_a_misspelt_layer_of_frames_is_refused_and_a_drawings_keys_are_noted(tmp_path):
    with pytest.raises(InputError, match=r"layer 'Rbs'.*'Ribs'"):
        model(tmp_path, {"frames_layer": "Rbs"}, A=[bilge()], Ribs=[on_bilge(4.0, np.linspace(0, np.pi, 30))])
    assert "`positions`" in note(model(tmp_path, {"positions": [0, 10]}, A=[bilge()]), "option-not-used")


def test_butts_are_where_they_were_asked_for_and_frames_are_marked(tmp_path):
    hull = model(tmp_path, {"frame_spacing": 1.5}, A=[bilge()])
    first, second = port(strake(hull, (12, 4), butts=[4.0]))
    assert np.ptp(first.points[-1, :, 0]) < 1e-6 and second.points[0, 0, 0] == pytest.approx(4)
    flat = develop(second)
    assert [line[:, 0].mean() for line in marking(flat).frames] == pytest.approx([0.5, 2, 3.5, 5], abs=1e-4)
    assert [(bay.fore, round(bay.formed, 4)) for bay in flat.bays[:2]] == [("3", 0.5), ("4", 1.5)]
    assert compas.json_loads(compas.json_dumps(flat)).plate.frame_x == second.frame_x


def test_a_box_has_flat_plates_on_its_ends_and_none_on_its_deck(tmp_path):
    hull = pickle.loads(pickle.dumps(read_hull(save_obj(tmp_path / "a.obj", box_mesh(high=(12, 3, 2))))))
    flats = [develop(plate) for plate in port(strake(hull))]
    assert sorted(tuple(np.round(flat.size, 6)) for flat in flats) == [(3, 2), (3, 2), (12, 2), (12, 3)]
    end = next(flat for flat in flats if np.ptp(flat.formed[..., 0]) < 1e-9)
    assert {label.text for label in marking(end).labels} >= {"UP", "DOWN", "INBOARD", "OUTBOARD"}


def test_a_mesh_of_a_chine_hull_keeps_its_chine_and_rounds_the_rest(tmp_path):
    plates = port(strake(read_hull(save_obj(tmp_path / "a.obj", *(meshed(face, 12, 1) for face in chine_boat())))))
    truths = port(strake(model(tmp_path, A=chine_boat())))
    assert len(plates) == 2
    assert max(outline_gap(develop(a).outline, develop(b).outline) for a, b in zip(plates, truths)) < 1e-3


def test_a_notched_side_with_an_opening_is_covered_exactly(tmp_path):
    def wall(aft, fore, low, high):
        return bezier([[(x, 2, low), (x, 2, high)] for x in (aft, fore)])

    walls = [wall(0, 9, 0, 1), wall(0, 3, 1, 2), wall(4, 9, 1, 2), wall(0, 9, 2, 2.5), wall(6, 9, 2.5, 3)]
    bottom = bezier([[(x, 0, 0), (x, 2, 0)] for x in (0, 9)])
    plates = port(strake(model(tmp_path, A=[bottom, *walls])))
    assert area(plates) == pytest.approx(18 + 22.5 - 1 + 1.5)
    assert all(develop(plate).peak_strain < 1e-6 for plate in plates)


@pytest.mark.slow
@pytest.mark.lengthy
def test_a_round_nose_is_divided_into_plates_that_can_be_made(tmp_path):
    hull = model(tmp_path, A=[rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 0), 1.5).ToBrep()])
    plates = port(strake(hull))
    assert area(plates) == pytest.approx(2 * np.pi * 1.5**2, rel=5e-4)
    assert max(np.abs(np.linalg.norm(plate.points, axis=-1) - 1.5).max() for plate in plates) < 1e-6
    assert develop(plates[0]).shape == "shell"


def test_a_barge_of_plane_faces_with_shallow_rakes_stays_plane(tmp_path):
    profile = [(0, 2.5), (0, 1.5), (5, 0), (15, 0), (21, 1.5), (21, 2.5)]
    vertices = [(x, y, z) for y in (-3, 3) for x, z in profile]
    faces = [range(6), range(11, 5, -1), *((k, k + 6, (k + 1) % 6 + 6, (k + 1) % 6) for k in range(6))]
    (tmp_path / "a.obj").write_text(obj_text(vertices, faces))
    plates = port(strake(read_hull(tmp_path / "a.obj")))
    assert area(plates) == pytest.approx(52.5 - 8.25 + 3 * (12 + np.hypot(5, 1.5) + np.hypot(6, 1.5)))
    assert {develop(plate).shape for plate in plates} == {"flat"}


def test_a_flat_in_two_triangles_stays_flat_beside_a_fine_bilge(tmp_path):
    curved = meshed(bilge(), 1, 24)
    curved = Mesh(curved.vertices + np.array([0, 4, 0]), curved.triangles)
    bottom = meshed(bezier([[(x, 0, 0), (x, 4, 0)] for x in (0, 10)]), 1, 1)
    points = np.vstack(
        [p.points.reshape(-1, 3) for p in port(strake(read_hull(save_obj(tmp_path / "a.obj", bottom, curved))))]
    )
    assert np.abs(np.hypot(np.maximum(points[:, 1] - 4, 0), points[:, 2] - 2) - 2).max() < 1e-3


def test_butts_that_differ_between_the_sides_are_flagged(tmp_path):
    butts = [on_bilge(x, np.linspace(0, np.pi, 30)) * (1, side, 1) for x, side in ((4, 1), (6, -1))]
    assert warning_codes(model(tmp_path, A=[bilge()], Butts=butts))[0] == "welds-differ-by-side"
