"""The friction that each interface between two bodies needs, for what the braces and welds do not hold."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.geometry.topology import groups
from loftsman.transport.fastenings.layout import DECK, NO_LOAD, FasteningLayout

# Of the cargo's weight: the pressure that an open contact is given.
_OPEN = 1e-7
# A contact that slips by less than this share of the most is held by braces, or stands on something that sways
# with it. It gives no grip.
_FOLLOWS = 1e-3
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
        slips: [contact, level link, mode]: how each slips as one body slides along x or y, or turns.
    """

    links: Array
    interfaces: tuple[Array, ...]
    slips: Array
    stiffness: Array

    @classmethod
    def of(cls, layout: FasteningLayout) -> Contacts:
        links, bodies = layout.links, bodies_of(layout)
        numbers = np.flatnonzero([link.kind == "shear" for link in links])[::2] - 1
        pairs = bodies[np.array([links[number].nodes for number in numbers], int).reshape(-1, 2)]
        size = np.ptp(layout.cargo.box, axis=0).max()
        slips = np.zeros((len(numbers), 2, bodies.max() + 1, 3))
        for contact, way in np.ndindex(len(numbers), 2):
            level = links[numbers[contact] + 1 + way]
            turning = np.cross((level.point - layout.cargo.centre) / size, level.direction)[2]
            for body, sign in zip(pairs[contact], (1, -1)):
                slips[contact, way, body] += sign * np.append(level.direction[:2], turning)
        loose = np.delete(slips, bodies[DECK], axis=2)
        between = dict.fromkeys(map(tuple, pairs.tolist()))
        return cls(
            numbers,
            tuple(np.flatnonzero((pairs == pair).all(axis=1)) for pair in between),
            loose.reshape(len(numbers), 2, 3 * loose.shape[2]),
            np.array([links[number].stiffness for number in numbers]),
        )

    def friction(self, tensions: Array, weight: float) -> tuple[Array, Array]:
        """[case, interface]: the coefficient that is needed; and [case, contact, level link]: the forces with it.

        The model's soft springs say what each body asks of friction. That is shared out again by pressure, so a contact
        that is lifted, or far from the load, is of no use, and a body's weight counts only at its own interfaces.
        """
        shears = np.stack([tensions[:, self.links + 1], tensions[:, self.links + 2]], axis=-1)
        needed, forces = np.zeros((len(tensions), len(self.interfaces))), np.zeros_like(shears)
        pushed = length(shears).sum(axis=1) > NO_LOAD * weight
        if pushed.any() and self.slips.size:
            slips = length(shears[pushed]) / self.stiffness
            grips = slips >= _FOLLOWS * slips.max(axis=1, keepdims=True)
            pressures = np.maximum(-tensions[pushed][:, self.links] * grips, _OPEN * weight)
            forces[pushed] = _least_friction(self.slips, pressures, shears[pushed] * grips[..., None])
            ratios = length(forces[pushed]) / pressures * grips
            needed[pushed] = np.column_stack([ratios[:, contacts].max(axis=1) for contacts in self.interfaces])
        return np.minimum(needed, _UNBOUNDED), forces


def bodies_of(layout: FasteningLayout) -> Array:
    """A number for each node, and last for the deck. What is welded together shares one."""
    on_cargo = sorted(layout.on_cargo)
    welds = [(first, second) for _, first, second in layout.elements]
    welds += [(on_cargo[0], node) for node in on_cargo]
    welds += [(link.nodes[0], len(layout.nodes)) for link in layout.links if link.kind == "weld"]
    return groups(len(layout.nodes) + 1, *np.array(welds).T)


def _least_friction(modes: Array, pressures: Array, shears: Array) -> Array:
    """Forces with the same resultant on each body as `shears`, whose greatest ratio to `pressures` is least.

    It is Lawson's iteration: each round takes the contacts as springs, and softens those that are nearest to slipping.
    """
    products = np.einsum("cim,cin->cmn", modes, modes)
    resultants = np.einsum("cim,kci->km", modes, shears)[..., None]
    springs, best, least = pressures.copy(), shears.copy(), np.full(len(pressures), np.inf)
    for _ in range(_ROUNDS):
        springs /= springs.sum(axis=1, keepdims=True)
        # A body on one contact is free to turn about it, and nothing asks it not to.
        stiffness = np.tensordot(springs, products, 1) + 1e-13 * np.eye(modes.shape[2])
        slips = np.einsum("cim,km->kci", modes, np.linalg.solve(stiffness, resultants)[..., 0])
        sizes = length(slips)
        needed = (springs * sizes / pressures).max(axis=1)
        better = needed < least
        best[better], least[better] = (springs[..., None] * slips)[better], needed[better]
        springs = pressures / np.maximum(sizes, 1e-6 * sizes.max(axis=1, keepdims=True) + 1e-200)
    return best
