"""The heeling moments of cranes and liquids, taken apart as the rules state them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.stability.afloat import Afloat
from loftsman.stability.heeling import Heeling
from loftsman.stability.solids import distance_to_port

# The IS Code's lifting rules also apply if the loads raise KG by over 1 %.
_GREATEST_KG_RATIO = 1.01


class LeverParts(NamedTuple):
    """`gz` = `solid` − `liquids` − `cranes` at each heel, in metres. BV 1030 calls the parts h, k_F and k_K."""

    gz: Array
    solid: Array
    liquids: Array
    cranes: Array


@dataclass(frozen=True)
class LiftingThreshold:
    """Whether a lift is great enough to need the IS Code's lifting rules, by its Part B, 2.9.1.

    Attributes:
        moment: The heeling moment of the hook loads and the booms, in kg·m.
        threshold: 0.67 Δ GM f / B in kg·m, where f is her least freeboard when upright. It is None for a KN table, or
            for a hull with no deck.
        rules_apply: True if the moment is over the threshold, or the loads raise KG by over 1 %. It is None if they do
            not raise it so much, and the threshold is not known.
    """

    moment: float
    threshold: float | None
    rules_apply: bool | None


def lever_parts(afloat: Afloat, heels: Array) -> LeverParts:
    """GZ and its parts, at heels in radians. Each weight counts once."""
    attitudes = afloat.attitudes(heels)
    # The liquids' part is the difference between the slack tanks frozen as they lie upright, and free to shift.
    frozen = np.zeros(len(heels))
    for _, liquid in afloat.liquids():
        if liquid.free_surface_moment:
            frozen = frozen + liquid.mass / afloat.mass * distance_to_port(np.array(liquid.centre), heels)
    liquids = frozen - attitudes.liquid_lever + afloat.stated_free_surface * np.sin(heels)
    cranes = -distance_to_port(_shift_by_cranes(afloat), heels)
    return LeverParts(gz=attitudes.lever, solid=attitudes.lever + liquids + cranes, liquids=liquids, cranes=cranes)


def _shift_by_cranes(afloat: Afloat) -> Array:
    """How far the cranes move her centre of gravity.

    Each boom is taken to have come from the centreline. Each load is taken to have come from there too, at the height
    of her centre of gravity without the loads, corrected for free surfaces.
    """
    mass = afloat.mass
    lifts = afloat.condition.lifts
    loads = sum(lift.load for lift in lifts)
    moment_of_loads = sum(lift.load * lift.tip[2] for lift in lifts)
    moment_without_loads = mass * (afloat.centre[2] + afloat.free_surface) - moment_of_loads
    shift = np.zeros(3)
    for lift in lifts:
        hook, boom = lift.weights()
        shift += hook.mass * (np.array(hook.centre) - [0, 0, moment_without_loads / (mass - loads)]) / mass
        shift[1] += boom.mass * boom.centre[1] / mass
    return shift


def lifting_threshold(heeling: Heeling) -> LiftingThreshold:
    """Compare a condition's lifts with the threshold of the IS Code."""
    afloat = heeling.afloat
    ship = afloat.ship
    lifts = afloat.condition.lifts
    moment = abs(sum(weight.mass * weight.centre[1] for lift in lifts for weight in lift.weights()))
    unloaded = Afloat(ship, afloat.condition.without_loads(range(len(lifts))))
    raises_kg = afloat.kg > _GREATEST_KG_RATIO * unloaded.kg
    if ship.booklet or ship.deck is None or afloat.gm is None or not ship.beam:
        return LiftingThreshold(moment, None, raises_kg or None)
    freeboard = float(afloat.upright.heights(ship.deck).min())
    threshold = 0.67 * afloat.mass * afloat.gm * freeboard / ship.beam
    return LiftingThreshold(moment, threshold, raises_kg or moment > threshold)
