"""A ship in one loading condition: how she floats at any heel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.stability.loading import Condition, Weight
from loftsman.stability.ship import Ship
from loftsman.stability.solids import EXACT, Attitudes

# A tank that is nearer than this share to full or empty has no free surface.
_BRIM = 1e-9
# With less than this share of her hull's volume above water, she has no waterplane to float on.
_LEAST_RESERVE = 1e-6


class CannotFloat(InputError):
    """The ship sinks, or no trim balances her."""


class Afloat:
    """A loaded ship, in metres, kilograms and radians. Heel is positive to starboard, and trim with the bow up.

    Attributes:
        mass, volume: Her displacement, and the volume of water that it equals.
        stated_free_surface: The loss of GM from the free surface moments that her weights state, as apart from tanks.

    Raises:
        CannotFloat: If she weighs more than her whole hull displaces.
    """

    def __init__(self, ship: Ship, condition: Condition) -> None:
        self.ship = ship
        self.condition = condition
        weights = condition.solid_weights()
        self.mass = sum(weight.mass for weight in weights) + sum(condition.contents)
        if not self.mass > 0:
            raise InputError("nothing has any mass", "Give the lightship among the `weights`")
        self.volume = self.mass / condition.density
        self._check_buoyancy()
        self.stated_free_surface = sum(weight.free_surface_moment for weight in weights) / self.mass

        # What cannot shift is summed into one moment. The sea and the slack tanks are the fluids of `clipping.sweep`.
        masses = np.array([weight.mass for weight in weights])
        self._fixed_moment = masses @ np.reshape([weight.centre for weight in weights], (-1, 3))
        fluids: list[tuple[float, float, float]] = [(0, self.volume, -1)] if ship.body else []
        for tank, mass in enumerate(condition.contents):
            solid = ship.solid_of(tank)
            fill = mass / ship.capacities[tank]
            if fill > 1 - _BRIM:
                self._fixed_moment = self._fixed_moment + mass * ship.solids.centre(solid)
            elif fill > _BRIM:
                fluids.append((solid, fill * ship.solids.volume(solid), mass / self.mass))
        self._fluids = np.array(fluids, dtype=float).reshape(-1, 3)

    def _check_buoyancy(self) -> None:
        if not self.ship.body:
            return
        hull_volume = self.ship.solids.volume(0)
        if self.volume >= hull_volume * (1 - _LEAST_RESERVE):
            raise CannotFloat(
                f"the ship sinks: she weighs {self.mass / 1e3:,.6g} t, and her whole hull displaces only"
                f" {hull_volume * self.condition.density / 1e3:,.6g} t",
                "Check the masses, which are in tonnes, and the hull's units",
            )

    def attitudes(self, heels: Array, tolerance: float = EXACT, stop_past: float = math.inf) -> Attitudes:
        """How she floats at each heel, with the liquids level and the trim free.

        Past the heel `stop_past`, the heels after she floods or capsizes are left out.
        """
        ship = self.ship
        booklet = ship.booklet
        moment = self._fixed_moment / self.mass + [0, 0, self.condition.rise + self.stated_free_surface]
        found = ship.solids.sweep(
            self._fluids, moment, ship.opening_points, heels, math.inf if booklet else stop_past, tolerance
        )
        if booklet is None:
            return found
        # With no hull, the sweep gave only the part of the weights and liquids. The table gives that of the buoyancy.
        km = booklet.figure("km", self.volume)
        draft = booklet.figure("draft", self.volume)
        return found._replace(
            lever=found.lever + booklet.levers(self.volume, heels),
            gm=found.gm + (math.nan if km is None else km),
            level=np.full(len(heels), math.nan if draft is None else draft),
        )

    @cached_property
    def upright(self) -> Attitudes:
        """Her attitude with no heel. It raises `CannotFloat` if no trim balances her."""
        found = self.attitudes(np.zeros(1))
        if np.isnan(found.lever[0]):
            aft, fore = self.ship.bounds[:, 0]
            raise CannotFloat(
                "there is no equilibrium: no trim up to 60° brings the centre of buoyancy under the centre of gravity,"
                f" at x = {self.centre[0]:.6g} m",
                f"Check that x and the displacement. The hull runs from x = {aft:.6g} m aft to {fore:.6g} m forward",
            )
        return found

    def liquids(self) -> Iterator[tuple[int, Weight]]:
        """The number of each tank that is not empty, and its liquid as it lies on an even keel."""
        ship = self.ship
        for number, mass in enumerate(self.condition.contents):
            tank = ship.tanks[number]
            solid = ship.solid_of(number)
            fill = mass / ship.capacities[number]
            centre = ship.solids.centre(solid)
            surface_inertia = 0.0
            if _BRIM < fill <= 1 - _BRIM:
                centre, _, surface_inertia = ship.solids.fill(solid, fill * ship.solids.volume(solid))
            if fill > _BRIM:
                free_surface_moment = surface_inertia * tank.density * tank.permeability
                yield number, Weight(tank.name, mass, tuple(centre.tolist()), free_surface_moment)

    @cached_property
    def _weights(self) -> list[Weight]:
        return [*self.condition.solid_weights(), *(liquid for _, liquid in self.liquids())]

    @cached_property
    def centre(self) -> Array:
        """Her centre of gravity on an even keel, with no allowance for free surfaces."""
        moment = sum(weight.mass * np.array(weight.centre) for weight in self._weights)
        return moment / self.mass + np.array([0, 0, self.condition.rise])

    @property
    def kg(self) -> float:
        return float(self.centre[2] - self.ship.baseline)

    @property
    def free_surface(self) -> float:
        """The loss of GM from all free surfaces."""
        return sum(weight.free_surface_moment for weight in self._weights) / self.mass

    @property
    def gm(self) -> float | None:
        """Her upright GM, less `free_surface`. It is None if a KN table has no KM."""
        return _none_if_nan(self.upright.gm[0])

    @cached_property
    def draft(self) -> float | None:
        """Her upright draught at half the hull's length. It is None if a KN table has no draughts."""
        trim = self.upright.trim[0]
        level = self.upright.level[0]
        middle = self.ship.bounds[:, 0].mean() if self.ship.body else 0.0
        return _none_if_nan((level - middle * math.sin(trim)) / math.cos(trim) - self.ship.baseline)


def on_even_keel(ship: Ship, mass: float, density: float, lcg: float | None = None) -> Afloat:
    """The ship with empty tanks and one weight on the baseline: at `lcg`, or else under her centre of buoyancy."""
    if lcg is None and ship.body:
        buoyancy_centre, _, _ = ship.solids.fill(0, mass / density)
        lcg = float(buoyancy_centre[0])
    weight = Weight("", mass, (0.0 if lcg is None else lcg, 0.0, ship.baseline))
    return Afloat(ship, Condition("", (weight,), contents=(0.0,) * len(ship.tanks), density=density))


def _none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
