"""The five load cases on the holds, and their combinations."""

from __future__ import annotations

from itertools import product

import numpy as np

from loftsman._arrays import Array
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.structure.elements.model import FREEDOMS
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.pieces import MEMBERS
from loftsman.structure.model.ring import SHELL
from loftsman.structure.rules import LEAST_DECK_LOAD, LEAST_HEAD
from loftsman.structure.settings import GRAVITY, Structure

CASES = ("hogging", "sagging", "horizontal", "deck load", "sea pressure")
# (16, 5): the factor on each case. Either vertical moment, the horizontal one either way, and each local load or not.
COMBINATIONS = np.array([(hog, 1 - hog, *rest) for hog, *rest in product((1, 0), (1, -1), (0, 1), (0, 1))], float)


def combination_name(number: int) -> str:
    return " + ".join(case for case, factor in zip(CASES, COMBINATIONS[number]) if factor)


def deck_pressure(given: Structure) -> float:
    """The deck's load in Pa. It is at least what the rules size the deck for."""
    return 1e3 * max(GRAVITY * given.deck.load, LEAST_DECK_LOAD)


def sea_head(given: Structure) -> float:
    """The sea's height above the baseline, in metres. It is at least what the rules size the shell for."""
    return max(given.sea_head or 0, given.depth, LEAST_HEAD * given.draft)


def case_loads(holds: Holds, given: Structure, hogging: float, sagging: float, horizontal: float) -> Array:
    """(5, nodes, 6): the loads of `CASES`. Moments are in N·m; a positive horizontal one stretches the port side."""
    loads = np.zeros((len(CASES), len(holds.model.nodes), FREEDOMS))
    aft, fore = (body.master for body in holds.model.rigid)
    about_y, about_z = 4, 5
    for case, (axis, moment) in enumerate([(about_y, hogging), (about_y, sagging), (about_z, -horizontal)]):
        loads[case, [aft, fore], axis] = -moment, moment
    loads[3, :, :3] = _balance_by_shear(holds, cargo_forces(holds, given))
    loads[4, :, :3] = _balance_by_shear(holds, sea_forces(holds, sea_head(given)))
    return loads


def cargo_forces(holds: Holds, given: Structure) -> Array:
    """(nodes, 3): on the deck and the inner bottom. A hatch cover spans across, and bears on the hatch's sides."""
    model, nodes = holds.model, holds.model.nodes
    forces = np.zeros_like(nodes)
    in_hold = 1e3 * GRAVITY * given.inner_bottom.load if given.inner_bottom else 0.0
    for member, pressure in (("deck", deck_pressure(given)), ("inner bottom", in_hold)):
        loaded = holds.plates.member == MEMBERS.index(member)
        # Their normals point down.
        forces += _pressure_forces(holds, pressure * loaded[:, None] * model.shells.corner_shares())
    for interval in np.flatnonzero(holds.stations.under_hatch(given)):
        corners = holds.hatch_sides[interval : interval + 2]
        area = np.ptp(nodes[corners, 0]) * np.ptp(nodes[corners, 1], axis=1).mean()
        forces[corners, 2] -= deck_pressure(given) * area / 4
    return forces


def sea_forces(holds: Holds, head: float) -> Array:
    """(nodes, 3): from still water that stands `head` above the baseline. It does not load the deck."""
    shells = holds.model.shells
    depths = np.maximum(holds.baseline + head - holds.model.nodes[shells.corners, 2], 0)
    wet = np.isin(holds.plates.member, [MEMBERS.index(member) for member in SHELL])[:, None]
    # The consistent load of a pressure that is bilinear over the plate.
    neighbours = np.roll(depths, 1, axis=1) + np.roll(depths, -1, axis=1)
    opposite = np.roll(depths, 2, axis=1)
    means = (4 * depths + 2 * neighbours + opposite) / 9
    return _pressure_forces(holds, SEA_WATER * GRAVITY * wet * means * shells.corner_shares())


def _pressure_forces(holds: Holds, pressures: Array) -> Array:
    """(nodes, 3): along the plates' normals. `pressures` is (plates, 4), already multiplied by each corner's share."""
    shells = holds.model.shells
    forces = np.zeros_like(holds.model.nodes)
    np.add.at(forces, shells.corners, pressures[..., None] * shells.area_vectors(holds.model.nodes)[:, None])
    return forces


def _balance_by_shear(holds: Holds, forces: Array) -> Array:
    """Take out each station's net vertical load as shear flow, which is how the hull girder carries it away.

    Left in, it would bend the model between its supports, and the hull girder's moment would be counted twice.
    """
    x = holds.stations.x
    station = np.searchsorted((x[1:] + x[:-1]) / 2, holds.model.nodes[:, 0])
    net_upward = np.bincount(station, forces[:, 2], len(x))
    forces[holds.ring_nodes, 1:] -= net_upward[:, None, None] * holds.shear_flow
    return forces
