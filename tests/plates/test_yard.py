"""Allowances, joints and optimised layouts."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import loftsman
from loftsman.geometry.mesh import join_meshes
from loftsman.plates.arcs import area, sample_contour
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.jig import pin_jig
from loftsman.plates.plate import EDGES
from loftsman.plates.yard.edging import with_allowances
from loftsman.plates.yard.features import Opening
from loftsman.plates.yard.joints import joints, overruns, rims
from loftsman.plates.yard.parts import place_features
from loftsman.plates.yard.specification import ANYWHERE, Region, Zone, steel_of
from messages import warning
from patches import Cone, plate_of, torus


def flat_plate(lower, upper):
    """Between two seams in the plane z = 0."""
    rows = np.linspace(lower, upper, 5).swapaxes(0, 1)
    points = np.pad(np.linspace(rows[0], rows[1], 9), ((0, 0), (0, 0), (0, 1)))
    return loftsman.develop(loftsman.Plate("A01", "port", points, np.broadcast_to([0, 0, -1.0], points.shape)))


SHAPES = [
    flat_plate([(0, 0), (4, 0)], [(1, 1), (6, 1.5)]),
    flat_plate([(0, 0), (4, 0)], [(0, 1), (4, 0)]),
    loftsman.develop(plate_of(Cone(1.0, growth=0.15), rows=9, columns=21)),
]


@given(st.sampled_from(SHAPES), st.lists(st.sampled_from([-0.003, 0, 0.002, 0.05]), min_size=4, max_size=4))
def test_every_edge_moves_by_its_own_allowance(flat, allowances):
    cut, net = shapely.polygons(with_allowances(flat, dict(zip(EDGES, allowances)))), shapely.polygons(flat.outline)
    assert cut.is_valid
    assert cut.exterior.is_ccw
    for edge, allowance in zip(EDGES.values(), allowances):
        line = shapely.linestrings(flat.flat[edge])
        if line.length:
            probes = shapely.line_interpolate_point(line, [0.3, 0.5, 0.7], normalized=True)
            assert shapely.distance(cut.exterior, probes) == pytest.approx(abs(allowance), abs=2e-5)
            assert not allowance or (shapely.contains(cut, probes) == (allowance > 0)).all()
    assert net.buffer(0.25).contains(cut)


def test_an_outline_is_a_few_arcs_within_a_tenth_of_a_millimetre():
    flat = loftsman.develop(plate_of(Cone(1.0, growth=0.15), columns=201))
    for twin in (flat, flat.mirrored()):
        part = loftsman.prepare(twin)
        rings = shapely.linearrings(sample_contour(part.outline, 1e-6)), shapely.linearrings(twin.outline)
        assert len(part.outline) <= 6
        assert shapely.hausdorff_distance(*rings) < 1e-4
        # A sector of an annulus.
        assert area(part.outline) == pytest.approx(7.2 * np.hypot(1, 0.15) * (1 + 2.08) / 2, rel=1e-4)


def test_green_is_checked():
    with pytest.raises(loftsman.InputError, match="lower, fore, upper, aft"):
        loftsman.prepare(SHAPES[0], green={"top": 0.03})


def pair(shift=0.0, stretch=1.0):
    """The two halves of a doubly curved plate, sampled differently. The upper may be spoilt."""
    patch = torus(20, 3)
    lower = plate_of(lambda x, shares: patch(x, shares / 2), rows=25, columns=13)
    upper = replace(plate_of(lambda x, shares: patch(x, (1 + shares) / 2), rows=32, columns=13), name="B01")
    upper = replace(upper, points=upper.points * [stretch, 1, 1] + shift * upper.normals)
    edges = [rim for plate, t in ((lower, 0.01), (upper, 0.03)) for rim in rims(loftsman.develop(plate, thickness=t))]
    return edges, joints(edges)


def test_a_seam_closes_at_the_length_of_its_arc():
    _, (joint,) = pair()
    assert joint.formed == pytest.approx([2 * 20 * np.arcsin(3.6 / 20)] * 2, abs=2e-5)
    assert joint.flat[1] - joint.flat[0] > 0.003
    assert joint.gap < 2e-4


def test_edges_that_miss_or_overrun_each_other_are_found():
    assert pair(shift=0.004)[1][0].gap == pytest.approx(0.004, abs=2e-4)
    assert overruns(*pair(stretch=1.001))["B01", "lower"] == pytest.approx(0.0072, rel=0.05)


def bowl():
    """A 3 m girth of a torus, 14 m long, whose strain is K w² / 8 = 1.9 % in one strake."""
    patch = torus(20, 3, width=2.9, length=14)
    return loftsman.Hull.from_sections(
        loftsman.Section(x, patch(x, np.linspace(0, 1, 25))) for x in np.linspace(0, 14, 15)
    )


@pytest.mark.slow
def test_plates_over_a_strain_limit_are_split_clear_of_the_frames():
    hull = bowl()
    flats = [loftsman.develop(plate) for plate in loftsman.strake(hull, strain_limit=0.005)[::2]]
    assert 2 < len(flats) <= 8
    assert max(flat.peak_strain for flat in flats) <= 0.005
    assert 2 * sum(flat.area for flat in flats) == pytest.approx(hull.area, rel=1e-3)
    butts = np.unique([flat.plate.points[0, 0, 0] for flat in flats])[1:]
    assert (np.abs(butts - butts.round()) > 0.149).all()
    assert len({flat.id for flat in flats}) == len(flats)


def test_an_opening_is_not_cut_in_a_shell_that_another_hides():
    near = flat_plate([(0, 0), (4, 0)], [(0, 2), (4, 2)])
    far = loftsman.develop(replace(near.plate, points=near.plate.points + np.array([0, 0, 0.3])))
    opening = Opening("Chest", 2, (2, 1), (0.6, 0.4), 0.1)
    depths = opening.depths_in(join_meshes([near.mesh(), far.mesh()]))
    (hole,), whole = opening.trace_on(Fields(near), depths)
    assert whole
    assert shapely.polygons(hole).area == pytest.approx(0.24 - (4 - np.pi) * 0.01, rel=1e-4)
    assert opening.trace_on(Fields(far), depths) == ([], False)


def test_openings_that_clash_are_left_uncut_only_on_that_side():
    flat = flat_plate([(0, 0), (4, 0)], [(0, 2), (4, 2)])
    openings = [Opening("a", 2, (2, 1), (0.5, 0.5), 0), Opening("b", 2, (2.3, 1), (0.5, 0.5), 0, ("port",))]
    found = place_features(Fields(flat), [], [(opening, opening.depths_in(flat.mesh())) for opening in openings], {})
    assert [placed.cut for placed in found] == [("starboard",), ()]
    assert "to port it is marked" in warning(found[0], "opening-not-cut")


def test_a_region_narrower_than_a_cell_is_found():
    band = Region(Zone(((2.1, 2.2), ANYWHERE, ANYWHERE)), thickness=0.02)
    assert steel_of(SHAPES[1].plate, [band], 0.01, "").thickness == 0.02


def test_pins_close_up_until_they_hold_a_small_plate():
    pins = pin_jig([Fields(SHAPES[1])], 1.0).pins[:-4]
    assert shapely.multipoints([(pin.x, pin.y) for pin in pins]).convex_hull.area > 0.3 * 2
