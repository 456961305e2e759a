"""Hydrostatics against closed forms, on solids that no reader has touched."""

from dataclasses import fields
from itertools import product

import compas
import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from loftsman import Hull, InputError, float_upright
from loftsman.geometry.mesh import Mesh, grid_triangles
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.surfaces.surface_hull import SurfaceHull
from messages import warning_codes


def hull_of(closed, baseline=0.0, flooding_height=None, added=0):
    """A hull whose solid is exactly this mesh. Its last `added` triangles are not shell."""
    model = SurfaceHull(closed, len(closed.triangles) - added, Skin.of(closed), flooding_height)
    return Hull(frames=(), _shell=None, _baseline=baseline, _model=model)


def convex(points):
    wrapped = ConvexHull(np.array(points, dtype=float))
    mesh = Mesh(wrapped.points, wrapped.simplices)
    outwards = (mesh.area_vectors() * wrapped.equations[:, :3]).sum(axis=1) > 0
    return Mesh(mesh.vertices, np.where(outwards[:, None], mesh.triangles, mesh.triangles[:, ::-1]))


def box(x=(0, 20), y=(-3, 3), z=(0, 4)):
    return convex(list(product(x, y, z)))


def together(*meshes):
    corners = np.concatenate([mesh.vertices[mesh.triangles] for mesh in meshes]).reshape(-1, 3)
    return Mesh(corners, np.arange(len(corners)).reshape(-1, 3))


def quartered(mesh):
    a, b, c = mesh.vertices[mesh.triangles.T]
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    corners = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
    return Mesh(corners, np.arange(len(corners)).reshape(-1, 3))


def check(state, rel=1e-9, **expected):
    assert {name: getattr(state, name) for name in expected} == pytest.approx(expected, rel=rel, abs=1e-8)


@pytest.mark.parametrize("draft", [0.01, 2, 4])
@pytest.mark.parametrize("aft, keel", [(0, 0), (-5e4, -300.3)])
def test_a_box_anywhere_up_to_its_deck(draft, aft, keel):
    state = float_upright(hull_of(quartered(box(x=(aft, aft + 20), z=(keel, keel + 4))), keel), draft=draft)
    check(state, waterline=keel + draft, volume=120 * draft, displacement=123e3 * draft, lcb=aft + 10, lcf=aft + 10)
    check(state, kb=draft / 2, km=draft / 2 + 3 / draft, kml=draft / 2 + 400 / 12 / draft, tcb=0)
    check(state, wetted_area=120 + 52 * draft, waterplane_area=120, tpc=1.23, mct=1.025 * 4000 / 2000)
    check(state, waterline_length=20, waterline_beam=6, cb=1, cp=1, cm=1, cwp=1)
    assert state.sectional_areas == pytest.approx(6 * draft)
    assert warning_codes(state) == (["flat-in-waterplane"] if draft == 4 else [])


def test_a_deck_in_single_precision_is_still_in_the_waterplane():
    for depth in (4.1, 4.3):
        state = float_upright(hull_of(box(z=(0, np.float32(depth)))), draft=depth)
        check(state, waterplane_area=120, wetted_area=120 + 52 * depth)


def test_a_wedge_with_its_edge_down():
    state = float_upright(hull_of(convex([(x, *at) for x in (0, 10) for at in [(0, 0), (-4, 4), (4, 4)]])), draft=3)
    check(state, volume=90, kb=2, bm=10 * 6**3 / 12 / 90, wetted_area=60 * np.sqrt(2) + 18, cb=0.5, cp=1, cm=0.5)


def test_a_wedge_with_its_edge_forward():
    wedge = hull_of(convex([(*at, z) for z in (0, 5) for at in [(0, -3), (0, 3), (18, 0)]]))
    state = float_upright(wedge, draft=2, length=16, density=1000)
    check(state, volume=108, displacement=108e3, lcb=6, lcf=6, bm=18 * 6**3 / 48 / 108, bml=6 * 18**3 / 36 / 108)
    check(state, cb=108 / 192, cp=108 / 192, cm=1, cwp=54 / 96, mct=6 * 18**3 / 36 / 1600, waterline_length=18)
    assert state.sectional_areas == pytest.approx(12 * (1 - state.stations / 18), abs=1e-7)


def test_a_double_pyramid_whose_corners_are_in_the_waterplane():
    state = float_upright(
        hull_of(convex([(-3, 0, 2), (7.07, 0, 2), (0, 1, 2), (0, -1, 2), (0, 0, 0), (0, 0, 4)])), draft=2
    )
    check(state, volume=10.07 * 2 / 3, kb=1.5, waterplane_area=10.07, lcf=4.07 / 3, lcb=4.07 / 4)
    check(state, rel=1e-6, section_area=2)


def test_a_catamaran_of_boxes():
    state = float_upright(hull_of(together(box(y=(3, 5)), box(y=(-5, -3)))), draft=1.5)
    check(state, volume=120, bm=2 * (20 * 2**3 / 12 + 40 * 4**2) / 120, waterline_beam=10, cb=0.4, cp=1)
    assert warning_codes(state)[0] == "waterplane-off-centreline"


def test_a_body_under_the_water_adds_nothing_to_the_waterplane():
    touching = convex([(22, 0, 2), (21, -1, 1), (21, 1, 1), (24, 0, 1)])
    state = float_upright(hull_of(together(box(), touching)), draft=2)
    check(state, volume=241, waterplane_area=120, waterline_length=20, lcf=10, lcb=(2400 + 22) / 241)
    assert state.stations[[0, -1]] == pytest.approx([0, 24])


def test_a_sphere():
    turn, rise = np.meshgrid(np.linspace(0, 2 * np.pi, 201), np.linspace(0, np.pi, 101), indexing="ij")
    points = np.stack([np.sin(rise) * np.cos(turn), np.sin(rise) * np.sin(turn), 1 - np.cos(rise)], axis=-1)
    sphere = hull_of(Mesh(points.reshape(-1, 3), grid_triangles(np.arange(turn.size).reshape(turn.shape))))
    for h in (0.5, 1, 1.7):
        state = float_upright(sphere, draft=h)
        check(state, rel=1e-3, volume=np.pi * h**2 * (3 - h) / 3, wetted_area=2 * np.pi * h, km=1, kml=1)


def test_the_wigley_hull(measured):
    length, beam, draft = 100, 10, 6.25
    u, w = np.meshgrid(np.linspace(-1, 1, 121), np.linspace(-1, 0, 61), indexing="ij")
    points = np.stack([u * length / 2, beam / 2 * (1 - u**2) * (1 - w**2), draft * w], axis=-1).reshape(-1, 3)
    port = Mesh(points, grid_triangles(np.arange(u.size).reshape(u.shape))[:, ::-1])
    state = float_upright(hull_of(together(port, port.mirrored()), -draft), waterline=0)
    measured("Wigley's volume on 28,800 triangles, % off", 100 * abs(state.cb * 9 / 4 - 1))
    check(state, rel=3e-4, cb=4 / 9, cp=2 / 3, cm=2 / 3, cwp=2 / 3, kb=5 / 8 * draft)
    check(state, rel=3e-4, bm=3 * beam**2 / 35 / draft, bml=3 * length**2 / 40 / draft)
    assert state.sectional_areas == pytest.approx(2 / 3 * beam * draft * (1 - (state.stations / 50) ** 2), abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_any_convex_body_agrees_with_qhull_however_it_is_divided(seed):
    body = convex(Rotation.random(random_state=seed).apply(np.random.default_rng(seed).normal(size=(30, 3))))
    below, above = body.vertices[body.vertices[:, 2] < 0], body.vertices[body.vertices[:, 2] > 0]
    crossings = [a + (b - a) * a[2] / (a[2] - b[2]) for a in below for b in above]
    wet, waterplane = ConvexHull([*below, *crossings]), ConvexHull(np.array(crossings)[:, :2])
    state, fine = (float_upright(hull_of(mesh, -4), waterline=0) for mesh in (body, quartered(quartered(body))))
    check(state, volume=wet.volume, wetted_area=wet.area - waterplane.volume, waterplane_area=waterplane.volume)
    for field in fields(state)[:-1]:
        assert getattr(fine, field.name) == pytest.approx(getattr(state, field.name), rel=1e-8, abs=1e-10)


def test_a_hull_under_water_has_no_waterplane():
    state = float_upright(hull_of(box()), draft=9)
    check(state, volume=480, kb=2, km=2, wetted_area=448, waterplane_area=0)
    assert (state.lcf, state.cb, state.mct) == (None, None, None)
    assert warning_codes(state)[0] == "hull-submerged"
    assert compas.json_loads(compas.json_dumps(state)).warnings == state.warnings


def test_what_was_added_is_told_apart_and_flagged():
    closed = box()
    bottom_last = Mesh(closed.vertices, closed.triangles[np.argsort(-closed.area_vectors()[:, 2])])
    state = float_upright(hull_of(bottom_last, added=2), draft=1)
    check(state, wetted_area=172, wetted_closure_area=120)
    assert warning_codes(state)[0] == "closure-wetted"


@pytest.mark.parametrize(
    ("hull", "given", "code"),
    [
        (hull_of(box(), flooding_height=3), {"draft": 3.1}, "open-edge-immersed"),
        (hull_of(box()), {"draft": 1, "length": 66}, "length-unlike-hull"),
        (hull_of(box(), baseline=1), {"waterline": 0.5}, "water-below-baseline"),
        (hull_of(box(), baseline=1), {"draft": 1}, "coefficient-over-one"),
        (
            hull_of(Mesh(box().vertices, box().triangles[box().area_vectors()[:, 0] < 1])),
            {"draft": 1},
            "open-under-water",
        ),
    ],
)
def test_what_is_in_doubt_is_flagged(hull, given, code):
    assert warning_codes(float_upright(hull, **given)) == [code]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"draft": 0}, "under the keel"),
        ({"waterline": -1}, "under the keel"),
        ({"draft": np.nan}, "finite"),
        ({}, "either"),
        ({"draft": 1, "waterline": 1}, "either"),
        ({"draft": 1, "density": 1.025}, "kg/m³"),
        ({"draft": 1, "length": 0}, "length"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        float_upright(hull_of(box()), **given)


def test_a_hull_that_is_inside_out_is_refused():
    with pytest.raises(InputError, match="no volume"):
        float_upright(hull_of(Mesh(box().vertices, box().triangles[:, ::-1])), draft=1)
