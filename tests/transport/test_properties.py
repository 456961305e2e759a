"""What must hold for any tow."""

from copy import deepcopy

import numpy as np
import pytest
from pytest import approx

from loftsman.transport.fastenings.friction import bodies_of
from loftsman.transport.fastenings.links import DECK
from tows import DEPTH, MOTIONS, towed, utilisations
from transport_cases import G

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("seed", range(8))]


def any_tow(seed):
    """A lopsided cargo on two grillage beams, with braces and hold-downs, none of them in symmetry.

    Friction holds it fore and aft, or for an odd seed a brace, and then it has a strut too.
    """
    between = np.random.default_rng(seed).uniform
    mass, rows, sides = between(60, 260), (between(-6, -3), between(3, 6)), (between(-4, -2), between(2, 4))
    centre = (between(-1, 1), between(-0.5, 0.5), between(2, 7))
    cargo = {"mass": mass, "position": (between(20, 60), between(-3, 3), DEPTH), "centre": centre, "z": (1, 12)}
    parts = {kind: [] for kind in ("beams", "springs", "bearings", "braces")}

    def add(kind, **part):
        parts[kind].append({"name": f"{kind} {len(parts[kind])}", **part})

    for x in rows:
        add("beams", start=(x, -5, 0.5), end=(x, 5, 0.5), section="BOX 600x400x20")
        for y in sides:
            out = float(np.sign(y))
            add("springs", at=(x, 5 * out, 0.5), stiffness=between(1e6, 1e7), capacity=between(4, 12) * mass)
            add("bearings", at=(x, y, 1), on=0.5, stiffness=between(1e6, 1e7), capacity=between(4, 12) * mass)
            add("braces", start=(x, y, 2), end=(x, y + between(3, 4.5) * out, 0), section="TUBE 273x10")
            tie = {"acts": "tension", "stiffness": 1e5, "capacity": 2 * mass}
            add("braces", start=(x + 0.5 * (x < 0) - 0.25, y, 1), end=(x + 0.5 * (x < 0) - 0.25, y, 0), **tie)
    if seed % 2:
        add("braces", start=(6, sides[0], 1), end=(10, sides[0], 0), section="TUBE 273x10")
        top, foot = (rows[0], 0.3, 4), (rows[0], 7, 0)
        add("beams", start=top, end=foot, welded=[top], section="TUBE 324x12")
        add("springs", at=foot, stiffness=1e6, capacity=10 * mass)
    fastenings = {"friction": between(0.2, 0.6), "frame_capacity": between(6, 14) * mass, **parts}
    return {"fastenings": fastenings, "cargo": cargo, "wind_speed": between(0, 25), "criteria": MOTIONS}


def figures(done):
    """All that the verdict rests on, such that more is worse."""
    used = done.utilisation
    worst = [used.worst(values).max() for values in (used.supports, used.beams, used.frames)]
    return np.array([*worst, used.worst(used.forces.friction), -done.findings["design roll"][0].margin])


def test_mirroring_it_mirrors_the_result(seed):
    def mirrored(value, key=None):
        if key in ("position", "centre", "start", "end", "at"):
            return (value[0], -value[1], value[2])
        if isinstance(value, dict):
            return {name: mirrored(part, name) for name, part in value.items()}
        return [mirrored(part, "at" if key == "welded" else None) for part in value] if type(value) is list else value

    tow = any_tow(seed)
    done, image = towed(**tow), towed(**mirrored(tow))
    assert utilisations(image) == approx(utilisations(done), rel=1e-4, abs=1e-6)
    assert (figures(image), image.verdict.word) == (approx(figures(done), rel=1e-3), done.verdict.word)


def test_more_mass_height_or_sea_never_helps(seed):
    tow = any_tow(seed)
    cargo, before = tow["cargo"], towed(**tow)
    for change, worse in (
        # The wind is a smaller share of a heavier cargo's load, and that needs less friction.
        ({"cargo": cargo | {"mass": 1.2 * cargo["mass"]}}, [0, 1, 2, 4]),
        ({"cargo": cargo | {"centre": np.add(cargo["centre"], (0, 0, 1)).tolist()}}, [3, 4]),
        ({"criteria": MOTIONS | {"roll": 18, "pitch": 10, "heave": 0.25}}, slice(None)),
        ({"wind_speed": tow["wind_speed"] + 10}, slice(None)),
    ):
        after = towed(**tow | change)
        assert (figures(after) >= figures(before) - 1e-6)[worse].all()
        assert before.verdict.word == "pass" or after.verdict.word != "pass"


def test_a_weaker_part_never_helps(seed):
    tow = any_tow(seed)
    before = towed(**tow)
    for key in ("yield_stress", "allowable", "friction", "frame_capacity", "springs", "bearings"):
        parts = {"yield_stress": 355, "allowable": 0.6} | deepcopy(tow["fastenings"])
        if key in ("springs", "bearings"):
            parts[key][seed % 4]["capacity"] *= 0.6
        else:
            parts[key] *= 0.6
        after = towed(**tow | {"fastenings": parts})
        assert (figures(after) >= figures(before) - 1e-9).all()
        assert before.verdict.word == "pass" or after.verdict.word == "fail"
    unknown = deepcopy(tow)
    del unknown["fastenings"]["bearings"][0]["capacity"]
    assert towed(**unknown).verdict.word != "pass"


def test_splitting_a_beam_in_two_changes_nothing(seed):
    tow, share = any_tow(seed), np.random.default_rng(seed).uniform(0.3, 0.6)
    split = deepcopy(tow)
    beams = split["fastenings"]["beams"]
    for beam in list(beams):
        joint = (beam["start"] + share * np.subtract(beam["end"], beam["start"])).tolist()
        beams.append(beam | {"name": f"{beam['name']} b", "start": joint, "welded": []})
        beam["end"] = joint
    whole, parted = towed(**tow), towed(**split)
    found = utilisations(parted)
    for name, used in utilisations(whole).items():
        assert max(found[name], found.get(f"{name} b", 0)) == approx(used, rel=0.01, abs=1e-6)
    assert parted.verdict.word == whole.verdict.word


def test_a_bearing_written_as_a_stopper_changes_nothing(seed):
    tow = any_tow(2 * seed + 1)
    other = deepcopy(tow)
    pad = other["fastenings"]["bearings"].pop(seed % 4)
    top = pad.pop("at")
    prop = {"start": top, "end": (*top[:2], pad.pop("on")), "acts": "compression", "carries_weight": True}
    other["fastenings"]["braces"].append(pad | prop)
    # A stopper leans when it is pushed, which takes a little from the beam's buckling load.
    assert utilisations(towed(**other)) == approx(utilisations(towed(**tow)), rel=0.03)
    assert towed(**other).utilisation.forces.stresses == approx(
        towed(**tow).utilisation.forces.stresses, rel=1e-3, abs=1e4
    )


def test_each_free_body_balances(seed):
    """With the grillages only resting on the deck, each is a body of its own."""
    tow = any_tow(seed)
    for spring in tow["fastenings"]["springs"]:
        spring["welded"] = False
    done = towed(**tow)
    layout, forces, cargo = done.utilisation.stowage.layout, done.utilisation.forces, done.inputs.case.cargo
    bodies, mass = bodies_of(layout), 1e3 * cargo.mass
    left = np.zeros((bodies.max() + 1, len(done.cases), 6))
    for link, tensions in zip(layout.links, forces.tensions.T):
        wrench = np.outer(tensions, [*link.direction, *np.cross(link.point - cargo.centre, link.direction)])
        left[bodies[link.nodes[0]]] -= wrench
        left[bodies[link.nodes[1]]] += wrench
    inertia = mass * np.append(np.ones(3), cargo.aboard.radii**2)
    left[bodies[min(layout.on_cargo)]] -= np.array([case.accelerations for case in done.cases]) * inertia
    assert len(left) == 4 and forces.held.all()
    assert np.delete(left, bodies[DECK], axis=0) == approx(0, abs=1e-4 * mass * G)
