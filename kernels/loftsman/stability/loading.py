"""What a ship carries and lifts, and the weather that she does it in. Metres, kilograms and radians."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from loftsman.hydrostatics.upright import SEA_WATER

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Weight:
    """A mass aboard.

    Attributes:
        name: What it is.
        mass: In kilograms.
        centre: Its centre of gravity, in metres in the ship's axes.
        free_surface_moment: In kg·m, if it is a liquid with a free surface.
    """

    name: str
    mass: float
    centre: Point
    free_surface_moment: float = 0.0


@dataclass(frozen=True)
class Crane:
    """A slewing crane.

    Attributes:
        pivot: The boom's heel, on the slewing axis.
        boom_centre: The share of the way from there to the tip at which the boom's mass acts.
        rating: Pairs of an outreach and its safe working load, by ascending outreach.
        max_heel, max_trim: The heel and the trim at which its maker allows it to work.
    """

    name: str
    pivot: Point
    boom_length: float | None = None
    boom_mass: float = 0.0
    boom_centre: float = 0.5
    rating: tuple[tuple[float, float], ...] = ()
    max_heel: float | None = None
    max_trim: float | None = None

    def rated_load(self, outreach: float) -> float | None:
        """The safe working load at an outreach. It is zero beyond the rating, and None if there is no rating.

        The moment is interpolated, as a chord of the load would lie above the maker's curve.
        """
        if not self.rating:
            return None
        outreaches, loads = np.array(self.rating).T
        if outreach <= outreaches[0]:
            return float(loads[0])
        return float(np.interp(outreach, outreaches, outreaches * loads, right=0) / outreach)


@dataclass(frozen=True)
class Lift:
    """A crane at work.

    Attributes:
        load: The mass on the hook, with its block and rigging.
        outreach: The level distance from the pivot to the hook.
        slew: From the bow, towards port.
        tip_height: The z of the boom's tip. Without it, the boom luffs to the outreach.
        windage: The load's area in m², which is taken to be at the tip.
    """

    crane: Crane
    load: float
    outreach: float
    slew: float
    tip_height: float | None = None
    windage: float = 0.0

    @property
    def tip(self) -> Point:
        """The boom's tip. A hanging load acts here, however long its wire."""
        x, y, z = self.crane.pivot
        height = self.tip_height
        if height is None:
            assert self.crane.boom_length is not None
            height = z + math.sqrt(self.crane.boom_length**2 - self.outreach**2)
        return x + self.outreach * math.cos(self.slew), y + self.outreach * math.sin(self.slew), height

    def weights(self) -> tuple[Weight, Weight]:
        """The hook load and the boom."""
        crane = self.crane
        tip = self.tip
        x, y, z = (start + crane.boom_centre * (end - start) for start, end in zip(crane.pivot, tip))
        hook = Weight(f"{crane.name}, hook load", self.load, tip)
        boom = Weight(f"{crane.name}, boom", crane.boom_mass, (x, y, z))
        return hook, boom


@dataclass(frozen=True)
class Condition:
    """A loading condition.

    Attributes:
        contents: The mass in each of the ship's tanks.
        counter_ballast: One tank to fill from the sea or empty into it, or two to pump between, by their numbers.
        allowed_heel: The heel that the counter-ballast may leave.
        density: The water's, in kg/m³.
        exposed: False in sheltered waters.
        wave_height: The significant wave height.
        wind_pressure: In pascals, for the rules that name none.
        rise: Added to the height of the centre of gravity, in the search for its limit.
    """

    name: str
    weights: tuple[Weight, ...]
    contents: tuple[float, ...] = ()
    lifts: tuple[Lift, ...] = ()
    counter_ballast: tuple[int, ...] = ()
    allowed_heel: float = 0.0
    density: float = SEA_WATER
    exposed: bool = True
    wave_height: float | None = None
    wind_pressure: float | None = None
    rise: float = 0.0

    def solid_weights(self) -> tuple[Weight, ...]:
        """All but what is in the tanks: the weights, the hook loads and the working booms."""
        return (*self.weights, *(weight for lift in self.lifts for weight in lift.weights()))

    def without_loads(self, hooks: Collection[int]) -> Condition:
        """The instant after these lifts' loads fall, when the booms and the ballast are still where they were."""
        lifts = list(self.lifts)
        for hook in hooks:
            lifts[hook] = replace(lifts[hook], load=0.0, windage=0.0)
        return replace(self, lifts=tuple(lifts))
