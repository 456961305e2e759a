"""The counter-ballast that keeps a ship upright."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.stability.afloat import Afloat
from loftsman.stability.loading import Condition
from loftsman.stability.ship import Ship
from loftsman.stability.solids import QUICK

# As a share of the wider tank's breadth. Ballast that moves less far across the ship cannot heel her.
_SHORTEST_ARM = 1e-3
# In metres. A smaller lever is rounding, and needs no ballast.
_NO_LEVER = 1e-9
# The mass is found to this share of the most that can be moved.
_MASS_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class BallastMove:
    """What was done with a condition's counter-ballast.

    Attributes:
        condition: The condition with the ballast moved.
        moved: The kilograms that went into the first of its tanks, from the second or from the sea.
        enough: False if a tank ran full or dry first.
    """

    condition: Condition
    moved: float = 0.0
    enough: bool = True


def move_counter_ballast(ship: Ship, condition: Condition) -> BallastMove:
    """Move the least ballast that brings her heel within what is allowed, as far as the tanks can."""
    tanks = condition.counter_ballast
    if not tanks:
        return BallastMove(condition)
    contents = np.array(condition.contents)
    room = ship.capacities - condition.contents
    # What each tank gains for each kilogram that is moved.
    flow = np.zeros(len(contents))
    flow[list(tanks)] = (1, -1)[: len(tanks)]
    arm = _heeling_arm(ship, tanks, flow)

    def after_moving(mass: float) -> Condition:
        new_contents = np.clip(contents + mass * flow, 0, ship.capacities)
        return replace(condition, contents=tuple(new_contents.tolist()))

    @cache
    def lever(mass: float, heel: float) -> float:
        afloat = Afloat(ship, after_moving(mass))
        found = float(afloat.attitudes(np.array([heel]), QUICK / 10).lever[0])
        # Where no trim balances her, `upright` raises the error that says so.
        return float(afloat.upright.lever[0]) if np.isnan(found) else found

    # A positive lever turns her to port, as ballast to port does.
    to_port = 1 if lever(0, 0) > 0 else -1
    allowed_heel = -to_port * condition.allowed_heel
    if to_port * lever(0, allowed_heel) <= _NO_LEVER:
        return BallastMove(condition)
    direction = -to_port * np.sign(arm)
    most = direction * min(room[tank] if direction * flow[tank] > 0 else contents[tank] for tank in tanks)
    if to_port * lever(most, allowed_heel) > 0:
        return BallastMove(after_moving(most), float(most), enough=False)
    needed = brentq(lever, 0, most, (allowed_heel,), xtol=_MASS_TOLERANCE * abs(most))
    return BallastMove(after_moving(needed), float(needed))


def _heeling_arm(ship: Ship, tanks: tuple[int, ...], flow: Array) -> float:
    """How far to port the ballast moves, in metres, by the centres of the whole tanks."""
    arm = sum(flow[tank] * ship.solids.centre(ship.solid_of(tank))[1] for tank in tanks)
    breadth = max(np.ptp(ship.tanks[tank].corners[..., 1]) for tank in tanks)
    if abs(arm) < _SHORTEST_ARM * breadth:
        raise InputError("the `counter_ballast` cannot heel her", "Name a tank to one side, or one on each side")
    return arm
