"""Transfer functions, tables and case files whose answers are known in closed form."""

import numpy as np

from loftsman.transport.motions.transfer import Damping, Transfer
from loftsman.transport.waves import bounded_encounter

G = 9.81
ALL_ROUND = np.radians(np.arange(0, 360, 15))
OMEGA = np.geomspace(0.1, 12, 500)
# A box of 60 × 20 × 4 m at a draught of 2 m, with 460 t whose centre is 5 m above the deck.
BOX_CASE = """
[barge]
lines = { length = 60, beam = 20, depth = 4 }
lightship = { mass = 2000, centre = [30, 0, 2], size = [60, 20, 4] }

[cargo]
mass = 460
position = [30, 0, 4]
centre = [0, 0, 5]
x = [-10, 10]
y = [-5, 5]
z = [0, 10]
"""


def transfer_of(speed=0.0, omega=OMEGA, **motions):
    """Each motion is a number or a function of frequency and heading."""
    free = np.zeros((len(ALL_ROUND), len(omega), 7), complex)
    for name, rao in motions.items():
        column = ["surge", "sway", "heave", "roll", "pitch", "yaw"].index(name)
        free[..., column] = rao(omega, ALL_ROUND[:, None]) if callable(rao) else rao
    return Transfer(omega, ALL_ROUND, bounded_encounter(omega, ALL_ROUND, speed), np.zeros(3), free, 0 * free)


def oscillator(omega, moment, waves, quadratic):
    """Roll alone, with a unit inertia and stiffness."""
    unit = transfer_of(omega=omega, roll=lambda w, _: 1 / (1 - w**2 + 1j * waves * w))
    return Transfer(
        omega, ALL_ROUND, unit.encounter, unit.point, moment * unit.undamped, unit.undamped, Damping(0, quadratic)
    )


def rider_table(omega=(0.1, 0.4, 0.7, 1.0, 1.5, 2.0, 3.0), sense=1, turn=180 / np.pi):
    """The RAOs of a raft that moves with the water's surface, as text."""
    lines = ["heading,omega," + ",".join(f"{n},{n}_phase" for n in ("surge", "sway", "heave", "roll", "pitch", "yaw"))]
    for heading in range(0, 181, 30):
        cos, sin = np.cos(np.radians(heading)), np.sin(np.radians(heading))
        for frequency in omega:
            slope = turn * frequency**2 / G
            values = [-1j * cos, -1j * sin, 1, -1j * slope * sin, 1j * slope * cos, 0]
            cells = (f"{abs(z):.6f},{sense * np.degrees(np.angle(z)):.1f}" for z in values)
            lines.append(f"{heading},{frequency}," + ",".join(cells))
    return "\n".join(lines) + "\n"


def written(folder, name, text):
    (path := folder / name).write_text(text, "utf-8")
    return path
