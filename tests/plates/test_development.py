import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import loftsman
import patches
from loftsman.plates.marking import marking
from measures import outline_gap, stretches
from messages import warning_codes
from patches import SPACING, Cone, torus, twisted


def plate_of(patch, **options):
    sections = [
        loftsman.Section(SPACING * i, points, str(i)) for i, points in enumerate(patches.frames(patch, **options))
    ]
    return loftsman.strake(loftsman.Hull.from_sections(sections), (40, 10))[0]


def allowance(flat, line):
    return sum(bay.flat - bay.formed for bay in flat.bays if bay.line == line)


def inclined_plane(x, shares):
    return np.column_stack([3 + 0.2 * x + shares, 0.05 * x + 2 * shares])


def shell_then_saddle(x, shares):
    return Cone(3, angles=(0.6, 1.2))(x, shares) + np.array([0.01, -0.008]) * (x - 3.6) ** 3 / 3


@pytest.mark.parametrize(
    ("patch", "shape"),
    [
        (inclined_plane, "flat"),
        (Cone(1.5, 0.15, (0.15, 0.08)), "single"),
        (torus(30, 3), "shell"),
        (torus(-30, 3), "saddle"),
        (twisted, "saddle"),
        (shell_then_saddle, "mixed"),
    ],
)
@pytest.mark.parametrize("noise", [0, 0.3e-3])
def test_classification(patch, shape, noise):
    assert loftsman.develop(plate_of(patch, noise=noise), "geodesic").shape == shape


def test_the_geodesic_method_keeps_every_seam_length_and_lays_the_geodesic_straight():
    flat = loftsman.develop(plate_of(torus(30, 3)), "geodesic")
    assert max(abs(bay.strain) for bay in flat.bays) < 2e-6
    assert shapely.linestrings(flat.geodesic_flat).length == pytest.approx(
        np.hypot(*np.ptp(flat.geodesic_flat, axis=0))
    )


def test_the_geodesic_on_a_sphere_is_a_great_circle():
    def sphere(x, shares):
        z = 1 + 2 * shares
        return np.column_stack([np.sqrt(15**2 - (x - 2) ** 2 - z**2), z])

    points = loftsman.develop(plate_of(sphere), "geodesic").geodesic_formed - [2, 0, 0]
    assert np.abs(points @ np.linalg.svd(points)[2][-1]).max() < 2e-4


@pytest.mark.parametrize("along", [30, -30])
def test_the_plastic_allowance_is_the_papers_on_an_untwisted_plate(along):
    """Formulas 1-a to 1-c: δ = C ds d cos β, where d cos β is the seam's offset along the normal."""
    flat = loftsman.develop(plate_of(torus(along, 3)), "plastic")
    geodesic = 2 * abs(along) * np.arcsin(3.6 / abs(along))
    papers = geodesic / abs(along) * 3 * (1 - np.cos(1 / 3))
    expected = [papers, 0, papers] if along > 0 else [0, papers, 0]
    found = [allowance(flat, line) for line in ("lower seam", "geodesic", "upper seam")]
    assert found == pytest.approx(expected, abs=0.02 * papers)


def test_the_plastic_allowance_sees_twist():
    flat = loftsman.develop(plate_of(twisted), "plastic")
    seam = np.hypot(1, 0.06) * 7.2
    assert allowance(flat, "geodesic") == pytest.approx(seam - 7.2, rel=0.03)


def test_the_strain_table_has_each_bay_of_each_line():
    flat = loftsman.develop(plate_of(torus(30, 3)), "plastic")
    assert [(bay.aft, bay.fore) for bay in flat.bays] == [(str(i), str(i + 1)) for i in range(12)] * 3
    assert [bay.strain for bay in flat.bays[:12]] == pytest.approx([1 / 90 / 2] * 12, rel=0.03)


@pytest.mark.parametrize("along", [30, -30])
@pytest.mark.parametrize(("forming", "low", "high"), [("shrink", -1, 0), ("stretch", 0, 1), ("both", -1, 1)])
def test_the_optimal_method_asks_only_for_the_forming_that_is_allowed(along, forming, low, high):
    flat = loftsman.develop(plate_of(torus(along, 3)), forming=forming)
    strains = stretches(flat.mesh().vertices, flat.flat_mesh().vertices[:, :2], flat.mesh().triangles) - 1
    assert [strains.min(), strains.max()] == pytest.approx(np.array([low, high]) * flat.peak_strain, abs=1e-9)
    assert not flat.warnings


@pytest.mark.parametrize(("moulded", "radius"), [("inside", 1.51), ("middle", 1.5), ("outside", 1.49)])
def test_the_neutral_axis_lies_on_the_right_side_of_the_moulded_surface(moulded, radius):
    flat = loftsman.develop(plate_of(Cone(1.5)).mirrored(), thickness=0.02, moulded=moulded)
    assert flat.size[1] == pytest.approx(radius, abs=1e-4)


@pytest.mark.parametrize("side", ["port", "starboard"])
def test_a_flat_plate_is_seen_from_inside_the_ship(side):
    """Facing the port side from inside, with the deck above, one has the bow on the right."""
    plate = plate_of(lambda x, shares: np.column_stack([5 + 0 * shares, 2 * shares]))
    flat = loftsman.develop(plate if side == "port" else plate.mirrored())
    assert flat.flat[-1, -1] - flat.flat[0, 0] == pytest.approx([7.2 if side == "port" else -7.2, 2])
    assert (flat.flat_mesh().area_vectors()[:, 2] > 0).all()
    assert (flat.mesh().area_vectors()[:, 1] * flat.formed[0, 0, 1] < 0).all()


@given(
    radius=st.floats(1, 4),
    growth=st.floats(0.02, 0.2),
    lean=st.tuples(st.floats(0, 0.3), st.floats(-0.2, 0.2)),
    method=st.sampled_from(["geodesic", "plastic", "optimal"]),
)
def test_any_cone_develops_exactly(radius, growth, lean, method):
    cone = Cone(radius, growth, lean, angles=(0.3, 1.0))
    assert outline_gap(loftsman.develop(plate_of(cone), method).outline, patches.edge(cone.flat, 7.2)) < 0.5e-3


def test_heavy_strain_is_flagged():
    assert warning_codes(loftsman.develop(patches.plate_of(torus(8, 2, 2.5))))[-1] == "heavy-strain"


def test_a_bend_tighter_than_the_plate_is_thick_is_refused():
    with pytest.raises(loftsman.LoftsmanError, match="plate A01: it bends tighter"):
        loftsman.develop(plate_of(Cone(0.08)), thickness=0.2, moulded="outside")


@pytest.mark.parametrize("patch", [torus(30, 3), torus(60, 3, 0.15), Cone(2, 0.05, (0.1, 0), (0, -1 / 7.2))])
def test_labels_are_on_the_plate_and_at_the_right_ends(patch):
    for flat in (port := loftsman.develop(plate_of(patch)), port.mirrored()):
        labels = {label.text: np.array([label.x, label.y]) for label in marking(flat).labels}
        assert {flat.id, f"{flat.plate.side.upper()} INSIDE", "FR5"} <= set(labels)
        assert shapely.contains(shapely.polygons(flat.outline), shapely.points(list(labels.values()))).all()
        pairs = {
            ("AFT", "FWD"): flat.flat[0],
            ("TO KEEL", "TO DECK"): flat.flat[:, 0],
            ("FR5", "FR6"): flat.flat[0],
        }
        for names, edge in pairs.items():
            near, far = shapely.distance(shapely.linestrings(edge), shapely.points([labels[name] for name in names]))
            assert near < far
