"""Motions against closed forms, Journée's tank tests, Capytaine's own solution and waveresponse."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bodies import read, sheet
from loftsman import InputError, solve_motions
from loftsman.formats.transport.cache import DiskCache
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.immersion import Immersion
from loftsman.transport.barges import Lines
from loftsman.transport.motions.damping import Decay, roll_damping
from loftsman.transport.motions.equations import Vessel
from loftsman.transport.motions.masses import Mass
from loftsman.transport.motions.panels import amidships
from loftsman.transport.motions.radiation import green_function, solve_radiation
from loftsman.transport.motions.solving import MotionSettings, body_motions
from loftsman.transport.seas.covariance import CHANNELS, HEAVE, PITCH, ROLL, Seas
from loftsman.transport.seas.extremes import ShortTerm, both_sides
from loftsman.transport.seas.spectra import Spectrum
from loftsman.transport.waves import KNOT, frequency_of
from messages import warning_codes
from transport_cases import ALL_ROUND, G

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("capytaine")]
BOX = Lines(length=60, beam=16, depth=6).body()
WET = Immersion.of(BOX.solid, 3)
MASS = Mass("", 1025 * 60 * 16 * 3, np.array([30, 0, 4.0]), np.array([5.5, 17, 17]), 60)


def box_motions(body=BOX, **given):
    usual = {"draft": 3, "cog": MASS.centre, "radii": MASS.radii, "panels": 250, "heading": [2.2]}
    found = body_motions(body, MotionSettings(**usual | given), None, None, None)
    return found.amplitude * np.exp(1j * found.phase), found


@pytest.fixture(scope="module")
def vessel(capytaine):
    return Vessel(solve_radiation(WET, 250, None, 24, DiskCache(), None), amidships(WET), [MASS], 1025.0)


def test_she_moves_with_the_water_in_long_waves():
    raos, slope, cos, sin = box_motions(omega=[0.05])[0][:, 0, 0], 0.05**2 / G, np.cos(2.2), np.sin(2.2)
    assert raos[:5] / [-1j * cos, -1j * sin, 1, -1j * slope * sin, 1j * slope * cos] == approx(1, abs=0.005)


def test_moving_the_origin_changes_nothing():
    shift, waves = np.array([-1234.567, 0, 89.1]), {"omega": [0.6, 1.0], "speed": 3}
    moved = Body(Mesh(BOX.solid.vertices + shift, BOX.solid.triangles), BOX.shell_triangles, shift[2], np.inf)
    assert box_motions(moved, cog=MASS.centre + shift, **waves)[0] == approx(box_motions(**waves)[0], abs=1e-9)


def test_following_seas_stay_finite(vessel):
    pace = G / (6 * KNOT)
    raos, found = box_motions(omega=[pace / 2, pace], heading=[0], speed=6 * KNOT)
    assert np.abs(raos).max() < 1 and found.encounter[0, 1] == approx(0)
    assert warning_codes(found)[-1] == "keeps-pace-with-waves"
    sweep = vessel.transfer(np.linspace(0.3, 3, 300), ALL_ROUND[:6], 12 * KNOT).undamped
    assert np.abs(sweep[..., :3]).max() < 4


@pytest.mark.parametrize(("knots", "within"), [(0, 0.05), (6, 0.1)])
def test_against_capytaines_own_solution(capytaine, knots, within, measured):
    """On its own mesh, with its own diffraction, and at speed the gradient of the potential."""
    mesh = capytaine.mesh_parallelepiped((60, 16, 3), (0, 0, -1.5), resolution=(24, 8, 3), missing_sides={"top"})
    body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=(0, 0, 1)), center_of_mass=(0, 0, 1))
    solver, dofs = capytaine.BEMSolver(green_function=green_function()), list(body.dofs)
    sea = {"body": body, "omega": 0.6, "wave_direction": 2.2, "forward_speed": knots * KNOT, "rho": 1025}
    waves = capytaine.DiffractionProblem(**sea)
    pushes = solver.solve(waves).forces, capytaine.bem.airy_waves.froude_krylov_force(waves)
    made = [solver.solve(capytaine.RadiationProblem(**sea, radiating_dof=dof)).forces for dof in dofs]
    stiffness = 1025 * G * np.diag([0, 0, 960, 60 * 16**3 / 12 - 2880 * 2.5, 16 * 60**3 / 12 - 2880 * 2.5, 0])
    impedance = stiffness - waves.encounter_omega**2 * MASS.inertia(MASS.centre)
    impedance = impedance - np.array([[result[dof] for result in made] for dof in dofs])
    theirs = np.linalg.solve(impedance, [sum(result[dof] for result in pushes) for dof in dofs]).conj()
    ours = box_motions(omega=[0.6], speed=knots * KNOT, roll_damping=0, panels=500)[0][:, 0, 0]
    assert measured(f"Motions less Capytaine's at {knots} kn, with phase", np.abs(ours / theirs - 1).max()) < within


def test_the_lid_keeps_heave_damping_smooth(capytaine):
    wavenumber = np.pi * np.hypot(1 / 60, 1 / 16)
    irregular = np.sqrt(G * wavenumber / np.tanh(3 * wavenumber))
    damping = solve_radiation(WET, 400, irregular * np.linspace(0.96, 1.04, 5), 5, None, None).reactions[:, 2, 2].imag
    assert damping.min() > 0 and np.diff(damping).max() < 0


def test_the_bending_moment_of_a_raft_on_a_wave_of_her_length():
    """Where she does not disturb it, the hogging under a crest is ρ g B L² / 2π², less the wave's decay."""
    wet = Immersion.of(BOX.solid, 0.5)
    still = solve_radiation(wet, 400, np.ones(1), 1, None, None)
    mass = replace(MASS, mass=1025 * 480, centre=np.array([30, 0, 0.5]), radii=np.array([5, 1, 1]) * 300**0.5)
    raft = Vessel(replace(still, potentials=0 * still.potentials), amidships(wet), [mass], 1025.0)
    found = raft.transfer(np.array([0.02, frequency_of(60)]), np.array([np.pi]), 0).undamped[0, :, 6]
    assert found / (1025 * G * 16 * 60**2 / (2 * np.pi**2)) == approx([0, np.exp(-np.pi / 60)], abs=0.01)


def test_roll_damping_from_each_source(vessel):
    natural, waves = vessel.natural_roll()
    critical = 2 * MASS.mass * G * (1.5 + 16**2 / 36 - 4) / natural
    assert roll_damping(vessel, WET, 0.05, [], []).linear == approx(0.05 * critical)
    measured = roll_damping(vessel, WET, Decay(0.2, 0.3), [], [])
    whole = waves + measured.linear + 8 / (3 * np.pi) * measured.quadratic * natural * 0.1
    assert whole / critical == approx(0.2 + 0.3 * 0.1)
    # Ikeda's formula for a box has the limit of his pressure coefficient, and a corner that no Lewis form reaches.
    box = 0.75 * 1025 * 60 * (8**2 + 3**2) ** 2
    assert 0.7 * box < roll_damping(vessel, WET, None, [], []).quadratic < box


@pytest.mark.filterwarnings("ignore::DeprecationWarning:waveresponse")
@pytest.mark.parametrize("shape", ["jonswap", "pierson-moskowitz"])
def test_short_term_statistics_agree_with_waveresponse(vessel, shape, measured):
    peer = pytest.importorskip("waveresponse")
    omega, degrees, gaps = np.linspace(0.15, 2.5, 100), np.arange(0.0, 360, 10), []
    fine, transfer = (vessel.transfer(omega, headings, 0) for headings in (np.radians(degrees), ALL_ROUND))
    seas = Seas(transfer, Spectrum(shape), True, both_sides(np.radians([120])), np.array([9.0]))
    ours, rows = ShortTerm.in_sea(seas, 4, 10_800), np.eye(CHANNELS)
    spectrum = (peer.JONSWAP if shape == "jonswap" else peer.ModifiedPiersonMoskowitz)(omega)
    density = spectrum(4, 9, **({"gamma": 3.3} if shape == "jonswap" else {}))[1]
    axes = {"freq_hz": False, "degrees": True, "clockwise": False, "waves_coming_from": False}
    spread = peer.CosineHalfSpreading(s=1, degrees=True)
    sea = peer.WaveSpectrum.from_spectrum1d(omega, degrees, density, spread, 120, **axes)
    for channel, motion in ((HEAVE, 2), (ROLL, 3), (PITCH, 4)):
        theirs = peer.calculate_response(peer.RAO(omega, degrees, fine.undamped[..., motion].T, **axes), sea, 0)
        gaps.append(ours.significant(rows)[0, channel] / (2 * theirs.std()) - 1)
        gaps.append(ours.peaks(rows).values[0, channel] / theirs.extreme(10_800, q=np.exp(-1)) - 1)
    assert measured("Short-term statistics less waveresponse's", np.abs(gaps).max()) < 0.01


def test_journees_wigley_at_rest(tmp_path, shared_hulls, measured):
    with (shared_hulls.parent / "tank" / "journee_wigley_head_seas.csv").open() as file:
        tank = [float(row["value"]) for row in csv.DictReader(file) if (row["hull"], row["Fn"]) == ("III", "0")]
    x, z = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1, 0.5, 16), indexing="ij")
    hull = read(
        tmp_path, sheet(1.5 * x, 0.15 * (1 - x**2) * (1 + 0.2 * x**2) * (1 - np.minimum(z, 0) ** 2), 0.1875 * z)
    )
    model = {"waterline": 0, "cog": (0, 0, -0.0175), "radii": (0.1, 0.75, 0.75)}
    found = solve_motions(hull, **model, omega=[frequency_of(3 * lengths) for lengths in (1, 1.5, 2)], heading=[np.pi])
    ours = np.append(found.amplitude[2], found.amplitude[4] * 3 / (2 * np.pi))
    assert measured("Wigley III at rest less the tank", np.abs(ours / tank - 1).max()) < 0.15
    assert warning_codes(found)[0] == "model-held-upright"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"draft": 6.5}, "would sink"),
        ({"cog": (30, 0, 12), "heading": [np.pi]}, "would capsize"),
        ({"cog": (-30, 0, 4)}, "outside the hull"),
        ({"speed": 20}, "Froude number"),
    ],
)
def test_a_loading_that_cannot_be(given, message):
    with pytest.raises(InputError, match=message):
        box_motions(**given)
