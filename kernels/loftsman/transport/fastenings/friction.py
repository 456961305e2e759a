"""The friction that each interface between two bodies needs, for what the braces and welds do not hold."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.geometry.topology import groups
from loftsman.transport.fastenings.layout import FasteningLayout
from loftsman.transport.fastenings.links import DECK, NO_LOAD

# As a share of the cargo's weight: the pressure that an open contact is given, so that it can be divided by.
_OPEN_PRESSURE = 1e-7
# A contact that slips by less than this share of the most is held by braces, or stands on something that sways
# with it. It gives no grip.
_LEAST_SLIP = 1e-3
# Every round gives forces that balance, so stopping early errs on the safe side. These bring it within 1 %.
_ROUNDS = 40
# What is reported for an interface that is pushed along with nothing pressing on it.
_UNBOUNDED = 1000.0


@dataclass(frozen=True, eq=False)
class Contacts:
    """The bearings and the unwelded springs.

    Attributes:
        links: The numbers of their upright links, which their two level ones follow.
        interfaces: For each two bodies that touch, the places in `links` of the contacts between them.
        stiffness: Of each contact's upright link, in N/m.
        slips: [contact, level link, mode]: how each slips as one body slides along x or y, or turns.
    """

    links: Array
    interfaces: tuple[Array, ...]
    slips: Array
    stiffness: Array

    @classmethod
    def of(cls, layout: FasteningLayout) -> Contacts:
        """Finds the contacts of a layout, and the bodies between which they are."""
        links = layout.links
        bodies = bodies_of(layout)
        # Each contact has two links of the kind "shear", just after its upright one.
        uprights = np.flatnonzero([link.kind == "shear" for link in links])[::2] - 1
        touching = bodies[np.array([links[number].nodes for number in uprights], int).reshape(-1, 2)]
        size = np.ptp(layout.cargo.box, axis=0).max()
        slips = np.zeros((len(uprights), 2, bodies.max() + 1, 3))
        for contact, way in np.ndindex(len(uprights), 2):
            level = links[uprights[contact] + 1 + way]
            turning = np.cross((level.point - layout.cargo.centre) / size, level.direction)[2]
            for body, sign in zip(touching[contact], (1, -1)):
                slips[contact, way, body] += sign * np.append(level.direction[:2], turning)
        without_deck = np.delete(slips, bodies[DECK], axis=2)
        pairs = dict.fromkeys(map(tuple, touching.tolist()))
        return cls(
            links=uprights,
            interfaces=tuple(np.flatnonzero((touching == pair).all(axis=1)) for pair in pairs),
            slips=without_deck.reshape(len(uprights), 2, 3 * without_deck.shape[2]),
            stiffness=np.array([links[number].stiffness for number in uprights]),
        )

    def friction(self, tensions: Array, weight: float) -> tuple[Array, Array]:
        """[case, interface]: the coefficient that is needed; and [case, contact, level link]: the forces with it.

        The model's soft springs say what each body asks of friction. That is shared out again by pressure, so a contact
        that is lifted, or far from the load, is of no use, and a body's weight counts only at its own interfaces.
        """
        shears = np.stack([tensions[:, self.links + 1], tensions[:, self.links + 2]], axis=-1)
        needed = np.zeros((len(tensions), len(self.interfaces)))
        forces = np.zeros_like(shears)
        # The cases that ask anything of friction.
        pushed = length(shears).sum(axis=1) > NO_LOAD * weight
        if pushed.any() and self.slips.size:
            slips = length(shears[pushed]) / self.stiffness
            grips = slips >= _LEAST_SLIP * slips.max(axis=1, keepdims=True)
            pressures = np.maximum(-tensions[pushed][:, self.links] * grips, _OPEN_PRESSURE * weight)
            forces[pushed] = _least_friction(self.slips, pressures, shears[pushed] * grips[..., None])
            ratios = length(forces[pushed]) / pressures * grips
            needed[pushed] = np.column_stack([ratios[:, contacts].max(axis=1) for contacts in self.interfaces])
        return np.minimum(needed, _UNBOUNDED), forces


def bodies_of(layout: FasteningLayout) -> Array:
    """A number for each node, and last for the deck. What is welded together shares one."""
    on_cargo = sorted(layout.on_cargo)
    welds = [element.nodes for element in layout.elements]
    welds += [(on_cargo[0], node) for node in on_cargo]
    welds += [(link.nodes[0], len(layout.nodes)) for link in layout.links if link.kind == "weld"]
    return groups(len(layout.nodes) + 1, *np.array(welds).T)


def _least_friction(modes: Array, pressures: Array, shears: Array) -> Array:
    """Forces with the same resultant on each body as `shears`, whose greatest ratio to `pressures` is least.

    It is Lawson's iteration: each round takes the contacts as springs, and softens those that are nearest to slipping.
    """
    # k is the load case, c the contact, i its level link, and m and n the modes.
    products = np.einsum("cim,cin->cmn", modes, modes)
    resultants = np.einsum("cim,kci->km", modes, shears)[..., None]
    springs = pressures.copy()
    best_forces = shears.copy()
    least_needed = np.full(len(pressures), np.inf)
    for _ in range(_ROUNDS):
        springs /= springs.sum(axis=1, keepdims=True)
        # A body on one contact is free to turn about it, and nothing asks it not to.
        stiffness = np.tensordot(springs, products, 1) + 1e-13 * np.eye(modes.shape[2])
        slips = np.einsum("cim,km->kci", modes, np.linalg.solve(stiffness, resultants)[..., 0])
        sizes = length(slips)
        needed = (springs * sizes / pressures).max(axis=1)
        better = needed < least_needed
        best_forces[better] = (springs[..., None] * slips)[better]
        least_needed[better] = needed[better]
        springs = pressures / np.maximum(sizes, 1e-6 * sizes.max(axis=1, keepdims=True) + 1e-200)
    return best_forces
