"""`tow` on bodies whose resistance is known, or is known to equal another's."""

import compas
import numpy as np
import pytest

import loftsman
from bodies import WIGLEY, havelock, launch, read, spheroid, wigley
from loftsman.resistance.solving import workspace
from messages import warning_codes
from models import box_mesh


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return read(tmp_path_factory.mktemp("wigley"), wigley())


def tow(hull, froude=0.4, panels=1200, **options):
    (result,) = loftsman.tow(hull, froude=froude, panels=panels, **{"waterline": 0, **options})
    return result


@pytest.mark.slow
@pytest.mark.parametrize(("depth", "froude"), [(2, 1.0), (2, 1.4), (3, 1.7)])
def test_a_deep_sphere_has_havelocks_resistance(tmp_path, measured, depth, froude):
    result = tow(read(tmp_path, spheroid(depth)), froude, None)
    for name, cw in (("pressure", result.cw), ("wave cut", result.cw_wave_cut)):
        assert abs(measured(f"Deep sphere by {name}, % off", 100 * (cw / havelock(depth, froude) - 1))) < 5
    assert not result.warnings


def test_forces_and_power_follow_from_the_coefficients(hull):
    result = tow(hull, form_factor=1.1, correlation=4e-4, density=1000, viscosity=1e-6)
    speed = 0.4 * np.sqrt(9.80665 * 100)
    cf = 0.075 / (np.log10(speed * 100 / 1e-6) - 2) ** 2
    total = 500 * speed**2 * 1487.9 * (1.1 * cf + 4e-4 + result.cw)
    assert (result.cf, result.total_resistance, result.effective_power) == pytest.approx(
        (cf, total, total * speed), rel=1e-3
    )
    assert compas.json_loads(compas.json_dumps(result)).waves[0] == pytest.approx(result.waves[0])


def test_neither_scale_nor_place_nor_the_named_length_changes_the_flow(hull, tmp_path):
    mesh = wigley()
    moved = read(tmp_path, type(mesh)(mesh.vertices / 40 + [7, 0, 3], mesh.triangles))
    plain = tow(hull)
    assert tow(moved, waterline=3).cw == pytest.approx(plain.cw, rel=5e-3)
    assert tow(hull, 0.4 / np.sqrt(0.9), length=90).wave_resistance == pytest.approx(plain.wave_resistance, rel=5e-3)


def test_a_hull_turned_end_for_end_is_the_same_hull(tmp_path):
    mesh = launch()
    turned = read(tmp_path, type(mesh)(mesh.vertices * [-1, -1, 1], mesh.triangles), bow="-x")
    assert tow(turned).cw == pytest.approx(tow(read(tmp_path, mesh)).cw, rel=0.01)


def test_waves_trail_astern_at_their_own_length(hull):
    x, height = tow(hull, 0.3, 2500).profile.T
    assert np.abs(height[x > 75]).max() < 0.03 * height.max()
    assert 40 < x[(height * (x > 0)).argmax()] < 50
    # The hull's short diverging waves leave the centreline; the transverse ones stay.
    wake = (x < -60) & (x > -120)
    lengths = np.linspace(30, 90, 121)
    shapes = [
        np.column_stack([f(2 * np.pi * x[wake] / wavelength) for f in (np.cos, np.sin)]) for wavelength in lengths
    ]
    misfits = [np.linalg.lstsq(shape, height[wake], rcond=None)[1][0] for shape in shapes]
    assert lengths[np.argmin(misfits)] == pytest.approx(2 * np.pi * 0.3**2 * 100, rel=0.1)


def test_a_mesh_of_quadrilaterals_can_be_its_own_panels():
    hull = loftsman.read_hull(WIGLEY, bow="-x")
    kept = tow(hull, panels=3000, keep_panels=True)
    assert kept.hull_panels == 80 * 20
    assert kept.cw == pytest.approx(tow(hull, panels=2000).cw, rel=0.02)
    with pytest.raises(loftsman.InputError, match="1,600 panels"):
        tow(hull, keep_panels=True)


@pytest.mark.slow
def test_a_hull_that_ends_at_the_waterline_sinks_as_a_wall_sided_one(hull):
    cut, whole = tow(loftsman.read_hull(WIGLEY, bow="-x"), free=True), tow(hull, free=True)
    assert (cut.sinkage, cut.trim, cut.cw) == pytest.approx((whole.sinkage, whole.trim, whole.cw), rel=0.02)


@pytest.mark.slow
def test_catamarans(hull, tmp_path):
    alone = tow(hull, 0.5, 2000)
    apart, close = (tow(hull, 0.5, 4000, spacing=spacing) for spacing in (150, 30))
    assert apart.total_resistance == pytest.approx(2 * alone.total_resistance, rel=0.03)
    # Thin-ship theory gives the interference closely, though not the resistance itself.
    assert close.cw / alone.cw == pytest.approx(close.cw_michell / alone.cw_michell, rel=0.2)
    assert close.cw > 1.2 * alone.cw
    drawn = read(tmp_path, *(wigley(y, side) for y in (15, -15) for side in (1, -1)))
    assert tow(drawn, 0.5, 4000).cw == pytest.approx(close.cw, rel=0.01)


def test_michell_for_a_catamaran_follows_its_closed_form(hull):
    """The Wigley hull's double integral is elementary."""
    gravity, t = 0.35**-2, (np.arange(40_000) + 0.5) * 1e-4
    u, deep = gravity * np.cosh(t), gravity * np.cosh(t) ** 2 / 16
    along = 0.8 * (np.sin(u / 2) - u / 2 * np.cos(u / 2)) / u**2
    down = (1 / deep - 2 / deep**3 + np.exp(-deep) * (2 / deep**2 + 2 / deep**3)) / 16
    pair = 2 * np.cos(u * np.sinh(t) * 0.15)
    exact = 4 * gravity**2 / np.pi * ((along * down * pair * np.cosh(t)) ** 2).sum() * 1e-4 / 0.14879
    assert tow(hull, 0.35, None, method="michell", spacing=30).cw == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize("shape", [{}, {"rake": 0.5}, {"rake": -0.5}, {"rake": 1.4}, {"camber": 0.3}, {"fillet": 0.03}])
@pytest.mark.slow
def test_a_dry_transom_loses_its_still_water_pressure_and_the_water_leaves_its_edge(tmp_path, shape):
    result = tow(read(tmp_path, launch(**shape)), 0.6, 1500)
    force = result.cw_transom * 1025 * result.speed**2 * result.wetted_area / 2
    assert force == pytest.approx(1025 * 9.80665 * 4 * 0.3**2 / 2, rel=0.03)
    assert "transom-wet" not in warning_codes(result)
    assert -0.35 < result.waves[0][0, 0, 2] < -0.1
    assert result.cw == pytest.approx(tow(read(tmp_path, launch()), 0.6, 1500).cw, rel=0.06)


def test_a_barge_is_flagged_and_its_wet_transom_has_a_base_drag(tmp_path):
    result = tow(read(tmp_path, box_mesh((0, -3, -2), (20, 3, 1))), 0.05)
    assert "transom-wet" in warning_codes(result)
    assert "waves-unresolved" in warning_codes(result)
    assert result.cw_transom * result.wetted_area == pytest.approx(0.2 * 6 * 2, rel=0.01)


def test_doubts_are_flagged_only_where_they_hold(hull, tmp_path):
    slow, fast = loftsman.tow(hull, waterline=0, froude=[0.15, 0.33], panels=2000)
    assert "waves-unresolved" in warning_codes(slow)
    assert "waves-unresolved" not in warning_codes(fast)
    box = tow(read(tmp_path, box_mesh((0, -3, -2), (20, 3, 1))), 0.35)
    assert "wave-estimates-disagree" in warning_codes(box)
    assert "flow-not-linear" in warning_codes(box)
    assert ("negative-wave-resistance" in warning_codes(box)) == (box.cw < 0)


def test_convergence_gives_what_those_meshes_give(hull):
    result = tow(hull, panels=800, convergence=True)
    assert result.convergence[:, 0] == pytest.approx([400, 800, 1600], rel=0.1)
    assert result.convergence[1:, 1] == pytest.approx([result.cw, tow(hull, panels=1600).cw])


def test_progress_ends_at_its_total_and_can_cancel(hull):
    calls = []
    loftsman.tow(hull, waterline=0, froude=[0.05, 0.4, 0.4, 0.45], panels=600, progress=lambda *at: calls.append(at))
    assert (calls[0], calls[-1]) == ((0, 3), (3, 3))

    def cancel(done, total):
        raise loftsman.Cancelled

    with pytest.raises(loftsman.Cancelled):
        tow(hull, progress=cancel)


@pytest.mark.parametrize("panels", [8000, None])
def test_what_will_not_fit_in_memory_is_refused(hull, monkeypatch, panels):
    monkeypatch.setattr(workspace, "available_memory", lambda: 4 * 10**8)
    with pytest.raises(loftsman.InputError, match=r"GB of memory.*--panels 3\d00 or fewer"):
        tow(hull, 0.2, panels)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"froude": 12}, "--knots"),
        ({"froude": [0.3, float("nan")]}, "froude"),
        ({"speed": 5}, "once"),
        ({"spacing": 8}, "between their centrelines"),
        ({"waterline": -7}, "under the keel"),
        ({"waterline": 9}, "closed body"),
        ({"length": 100_000 / 3}, "--units"),
        ({"panels": 10**6}, "memory"),
        ({"method": "michell"}, "no panels"),
    ],
)
def test_refusals(hull, options, words):
    with pytest.raises(loftsman.InputError, match=words):
        loftsman.tow(hull, **{"waterline": 0, "froude": 0.3, "panels": 600, **options})
