"""A box barge under default motions, whose loads can be worked out by hand, and parts to hold a cargo on her."""

import numpy as np

from loftsman._settings import checked
from loftsman.formats.stability.rule_sets import BUILT_IN, RuleBook
from loftsman.transport.assessment import TransportInputs, assess
from loftsman.transport.settings import Transport
from transport_cases import G

LENGTH, BEAM, DEPTH, DRAFT = 80, 24, 6, 2
TONNES = 1.025 * LENGTH * BEAM * DRAFT
ROLL, PITCH = np.radians([15, 8])
# The angular accelerations, at a period of 10 s.
ROLLING, PITCHING = np.array([ROLL, PITCH]) * (2 * np.pi / 10) ** 2
MOTIONS = {"roll": 15, "pitch": 8, "roll_period": 10, "pitch_period": 10, "heave": 0.2}
CARGO = {"mass": 200, "position": (40, 0, DEPTH), "centre": (0, 0, 4), "x": (-6, 6), "y": (-4, 4), "z": (0, 9)}
FOUR = {"repeat": (0, 12), "both_sides": True}
FEET = {"name": "Foot", "at": (-6, 4, 0), "stiffness": 1e7, "capacity": 3000, **FOUR}
ROLL_BRACES = {"name": "Roll", "start": (-6, 4, 1), "end": (-6, 7, 0), "section": "TUBE 273x12", **FOUR}
PITCH_BRACES = {"name": "Pitch", "start": (6, 4, 1), "end": (9, 4, 0), "section": "TUBE 273x12", "both_sides": True}
BRACED = {"frame_capacity": 9000, "bearings": [FEET], "braces": [ROLL_BRACES, PITCH_BRACES]}


def tow_table(fastenings=BRACED, cargo=(), barge=(), **more):
    """The lightship keeps her level at her own draught, wherever the cargo is."""
    cargo = CARGO | dict(cargo)
    x, y, _ = np.add(cargo["position"], cargo["centre"]).tolist()
    rest = TONNES - cargo["mass"]
    centre = (40 - (x - 40) * cargo["mass"] / rest, -y * cargo["mass"] / rest, 3)
    lightship = {"mass": rest, "centre": centre, "size": (LENGTH, BEAM, DEPTH)}
    lines = {"length": LENGTH, "beam": BEAM, "depth": DEPTH}
    barge = {"lines": lines, "lightship": lightship, "frame_spacing": 2, **dict(barge)}
    return {"barge": barge, "cargo": cargo, "fastenings": fastenings, "criteria": MOTIONS, **more}


def towed(*parts, **changes):
    case = checked(Transport, **tow_table(*parts, **changes))
    rules = {"is-b2.2": RuleBook().read(BUILT_IN / "is-b2.2.toml")}
    return assess(TransportInputs(case, case.barge.lines.body(), rules), None, lambda *_: None)


def at_full_roll(heave, height=4):
    """Across and upward, on the centreline at this height above the deck. `heave` is 1 or -1."""
    vertical = G * (1 + 0.2 * heave)
    return vertical * np.sin(ROLL) + ROLLING * (DEPTH - DRAFT + height), vertical * np.cos(ROLL)


def utilisations(done):
    """The worst of each support and beam, by its name."""
    used = done.utilisation
    names = [link.name for link in used.stowage.supports] + [name for name, _, _ in used.stowage.layout.beams]
    return dict(zip(names, used.worst(np.hstack([used.supports, used.beams]))))
