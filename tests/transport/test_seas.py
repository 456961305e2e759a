"""Spectra, statistics and wave climates, against closed forms and the corrected values of the paper."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from loftsman import InputError
from loftsman.formats.toml_files import read_toml
from loftsman.formats.transport.libraries import BUILT_IN, nautical_zones
from loftsman.formats.transport.tables import read_scatter
from loftsman.transport.seas.climate import MILE, Scatter, combine_zones, zones_passed
from loftsman.transport.seas.covariance import CHANNELS, HEAVE, ROLL, Seas, acceleration_rows, variances
from loftsman.transport.seas.extremes import LongTerm, ShortTerm, both_sides, limiting_heights
from loftsman.transport.seas.spectra import Spectrum, spreading, trapezoid_weights
from loftsman.transport.waves import KNOT, encounter
from messages import note_codes
from transport_cases import ALL_ROUND, G, oscillator, transfer_of

ISSC, ROWS = Spectrum("issc"), np.eye(CHANNELS)
TP = ISSC.peak_period(np.array([8.0]), "t1")
HEAD = np.array([np.pi])


def printed(omega, height=4, mean=2 * np.pi / 8):
    return 0.11 * height**2 / mean * (omega / mean) ** -5 * np.exp(-0.44 * (omega / mean) ** -4)


def moments(transfer, heading, spread=False, height=4.0, channel=HEAVE):
    found = Seas(transfer, ISSC, spread, np.radians([heading]), TP).moments(np.array([height]))
    return variances(found, ROWS[[channel]]).ravel()


def test_the_issc_spectrum():
    omega = np.geomspace(0.1, 500, 20_000)
    density = 16 * ISSC.density(omega, TP)[0]
    m0, m1, m2 = omega ** np.arange(3)[:, None] @ (density * trapezoid_weights(omega))
    assert density == approx(printed(omega), rel=1e-5)
    figures = [m0, 2 * np.pi * m0 / m1, 2 * np.pi * np.sqrt(m0 / m2), TP[0]]
    assert figures == approx([1, 8.0157, 7.3780, 10.3861], abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "kind", "ratio"),
    [("jonswap", "tz", 1.2859), ("jonswap", "t1", 1.1986), ("pierson-moskowitz", "tz", 1.4077), ("issc", "te", 1.1666)],
)
def test_periods_have_their_published_ratios(shape, kind, ratio):
    assert Spectrum(shape).peak_period(np.ones(1), kind) == approx(ratio, rel=1e-3)


def test_the_variance_is_of_the_rao_squared():
    assert moments(transfer_of(heave=2), 180)[0] == approx(4, rel=1e-3)


def test_spreading_keeps_the_energy_and_the_main_heading():
    assert spreading(HEAD, ALL_ROUND, True).sum() == approx(1)
    beam_only = transfer_of(heave=lambda _, heading: np.sin(heading))
    assert [moments(beam_only, heading, True)[0] for heading in (90, 180)] == approx([3 / 4, 1 / 4], rel=1e-3)


def test_encounter_frequencies_at_six_knots():
    met = encounter(0.8 + np.array([-1e-6, 0, 1e-6]), HEAD, 6 * KNOT)[0]
    assert [met[1], (met[2] - met[0]) / 2e-6] == approx([1.00137, 1.50343], abs=1e-5)
    omega = np.linspace(0.1, 3, 29_001)
    astern = encounter(omega, np.zeros(1), 6 * KNOT)[0]
    assert [omega[astern.argmax()], astern.max()] == approx([1.589, 0.7945], abs=2e-4)


def test_following_seas_keep_the_energy_beyond_the_pole():
    assert moments(transfer_of(6 * KNOT, heave=1), 0)[0] == approx(1, rel=1e-3)
    beyond = transfer_of(6 * KNOT, np.geomspace(1.589, 20, 300), heave=1)
    assert moments(beyond, 0)[0] == approx(0.026, abs=5e-4)


def test_each_spread_wave_has_its_own_encounter_frequency():
    omega, speed = np.linspace(0.2, 1.1, 400), 6 * KNOT
    second, third, fourth = (quad(lambda w, n=n: w**n * printed(w), 0.2, 1.1)[0] for n in (2, 3, 4))
    expected = second + 2 * third * speed / G * 8 / (3 * np.pi) + fourth * (speed / G) ** 2 * 3 / 4
    assert moments(transfer_of(speed, omega, heave=1), 180, True)[1] == approx(expected, rel=1e-3)


def test_the_most_probable_largest_and_its_limit():
    seas, factor = Seas(transfer_of(heave=1), ISSC, True, both_sides(HEAD), TP), np.sqrt(2 * np.log(10_800 / 7.378))
    found = ShortTerm.in_sea(seas, 4, 10_800)
    assert [found.significant(ROWS)[0, HEAVE], found.peaks(ROWS).values[0, HEAVE]] == approx([2, factor], rel=1e-3)
    heights, governing = limiting_heights(seas, ROWS[[HEAVE, HEAVE]], np.array([5, 2.0]), 10_800, 15)
    assert (heights[0, 0], governing[0, 0]) == (approx(8 / factor, rel=1e-3), 1)
    assert limiting_heights(seas, ROWS[[HEAVE]], np.array([99.0]), 10_800, 15)[1] == -1


def test_a_raft_that_rides_the_waves_feels_no_sideways_pull():
    raft = transfer_of(omega=np.array([0.6]), sway=-1j, roll=-0.36j / G, heave=1)
    found = ShortTerm.in_wave(raft, 2, np.radians([90])).peaks(acceleration_rows(np.zeros(3))[1:3])
    assert found.values[0] == approx([0, 0.36], abs=1e-7)
    assert found.instants[0, 1, [HEAVE, ROLL]] == approx([-1, 0], abs=1e-9)


def test_quadratic_damping_in_a_regular_wave():
    found = oscillator(np.ones(1), 0.05, 0.02, 0.4).in_regular_waves(2.0)[0, 0, 3]
    assert 2 * abs(found) == approx(np.roots([8 / (3 * np.pi) * 0.4, 0.02, -0.1]).max())


def test_quadratic_damping_in_a_seaway():
    def variance(damping, power):
        return quad(lambda w: w**power * printed(w) * 0.05**2 / ((1 - w**2) ** 2 + (damping * w) ** 2), 0.1, 12)[0]

    damping = brentq(lambda linear: linear - 0.02 - np.sqrt(8 / np.pi) * 0.4 * np.sqrt(variance(linear, 2)), 0.02, 1)
    found = moments(oscillator(np.geomspace(0.2, 4, 240), 0.05, 0.02, 0.4), 90, channel=ROLL)
    assert np.sqrt(found[0]) == approx(np.sqrt(variance(damping, 0)), rel=0.01)


def test_the_value_not_exceeded_on_a_voyage():
    scatter = Scatter(np.array([3.0, 4.0]), np.array([7.378]), "tz", np.array([[0.99], [0.01]]))
    found = LongTerm.of(transfer_of(heave=1), ISSC, True, scatter, 5e5, 0.9).peaks(ROWS).values[0, HEAVE]
    crossings = 5e5 / 7.378 * (0.99 * np.exp(-8 * found**2 / 9) + 0.01 * np.exp(-8 * found**2 / 16))
    assert np.exp(-crossings) == approx(0.9, abs=1e-3)


def test_a_zone_follows_its_weibull_and_lognormal_laws():
    scatter = nautical_zones()[11].scatter()
    expected = 2.19 * (-np.log(1 - 0.9 ** (1 / 40))) ** (1 / 1.26)
    assert scatter.height_not_exceeded(0.9, 40) == approx(expected, abs=0.01)
    mean = np.average(np.log(scatter.periods), weights=scatter.shares[8])
    assert mean == approx(0.7 + 0.935 * 4.25**0.222, abs=0.005)


def test_zones_count_by_the_distance_in_each():
    zones, notes = nautical_zones(), []
    passed = zones_passed([(45, -20), (52, -20)], zones, notes)
    assert ({zone: metres / MILE for zone, metres in passed.items()}, notes) == (approx({16: 300, 9: 120}, abs=6), [])
    mixed = (3 * zones[16].scatter().shares + zones[9].scatter().shares) / 4
    assert combine_zones({16: 3, 9: 1}, zones).shares == approx(mixed)
    assert zones_passed([(45, 175), (45, -175)], zones, notes).keys() == {20}


def test_the_five_routes_and_one_outside_the_zones():
    files, notes = sorted((BUILT_IN / "routes").glob("*.toml")), []
    passed = [zones_passed(read_toml(path)["waypoints"], nautical_zones(), notes) for path in files]
    assert [zone in distances for zone, distances in zip((10, 11, 32, 74, 58), passed)] == [True] * 5
    assert note_codes(notes)[0] == "nearest-zone-taken"
    with pytest.raises(InputError, match=r"outside the known zones: at 8\d.\d° N"):
        zones_passed([(70, 20), (85, 20)], nautical_zones(), notes)


@pytest.mark.parametrize(("name", "kind", "share"), [("rev1", "tz", 0.00865_6), ("rev2", "te", 0.00202)])
def test_the_north_atlantic_tables(name, kind, share, shared_hulls):
    scatter = read_scatter(Path(shared_hulls).parent / "sea" / f"iacs_rec34_{name}.csv")
    assert (scatter.kind, scatter.shares[0, scatter.periods == 5.5]) == (kind, approx(share, rel=1e-4))
