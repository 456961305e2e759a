"""The loaded barge at rest: how she floats, and the pontoon stability check."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.immersion import Immersion
from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman.hydrostatics.upright import Flotation, float_body
from loftsman.stability import loading
from loftsman.stability.afloat import Afloat
from loftsman.stability.cautions import hull_cautions
from loftsman.stability.criteria.rules import RuleSet, Wind
from loftsman.stability.criteria.verdicts import Finding, judged
from loftsman.stability.heeling import Heeling
from loftsman.stability.ship import Ship
from loftsman.transport.contradictions import check_masses
from loftsman.transport.loads import Steady
from loftsman.transport.motions.masses import Mass, box_radii, centre_of
from loftsman.transport.settings import Transport, Weight

# It heels her about half her draught.
WIND = Wind(arm="half_draft")
_AIR = 1.225
_OFF_LEVEL = 1.0


@dataclass(frozen=True, eq=False)
class Loaded:
    """`upright` is on an even keel at her displacement. `heel` and `trim` are in radians, to starboard and bow up."""

    masses: Sequence[Mass]
    upright: Hydrostatics
    heeling: Heeling
    heel: float
    trim: float
    gm: float

    @classmethod
    def of(cls, case: Transport, body: Body) -> Loaded:
        lightship = _mass(case.barge.lightship, "Lightship")
        masses = [lightship, case.cargo.aboard, *(_mass(own, "Weight") for own in case.weights)]
        check_masses(body, masses)
        boxes = [case.cargo.box + case.cargo.position]
        boxes += [weight.centre + np.outer([-0.5, 0.5], weight.size) for weight in case.weights]
        profiles = [_profile(box) for box in boxes if np.ptp(box[:, ::2], axis=0).all()]
        openings = [(f"opening {k}", np.array(place)) for k, place in enumerate(case.barge.openings, 1)]
        ship = Ship(body, openings=openings, silhouettes=profiles, sharp_bilge=bool(case.barge.lines))
        weights = [
            loading.Weight(each.name, each.mass, tuple(each.centre), each.free_surface_moment) for each in masses
        ]
        pressure = _wind_pressure(case) or None
        afloat = Afloat(
            ship, loading.Condition("Under tow", tuple(weights), density=case.density, wind_pressure=pressure)
        )
        heeling, gm = Heeling(afloat), afloat.gm or 0.0
        if gm <= 0 or heeling.heel is None:
            raise InputError(
                f"the barge would capsize: GM is {gm:.2f} m" + (", and no heel balances her" if gm > 0 else ""),
                "Lower or centre the cargo, add ballast, or take a wider barge",
            )
        if (freeboard := heeling.freeboard or 0) <= 0:
            raise InputError(
                f"the barge would sink or capsize: at rest, her deck's edge is {-freeboard:.2f} m under water",
                "Check the masses, which are in tonnes, and level her with ballast",
            )
        keel, top = ship.bounds[:, 2]
        level = brentq(lambda z: Immersion.of(body.solid, z).volumes()[2] - afloat.volume, keel, top + 1, xtol=1e-9)
        # To a tenth of a millimetre, so that rounding does not ask for her potentials anew.
        upright = float_body(body, Flotation(draft=round(level - body.baseline, 4), density=case.density))
        return cls(masses, upright, heeling, math.radians(heeling.heel), float(heeling.at_rest.trim[0]), gm)

    @property
    def cog(self) -> Array:
        return centre_of(self.masses)

    def findings(self, rules: Mapping[str, RuleSet]) -> dict[str, list[Finding]]:
        return {name: [judged(self.heeling, each) for each in own.in_waters(True)] for name, own in rules.items()}

    def steady(self, case: Transport) -> Steady:
        """The wind presses on the cargo's box with a shape coefficient of one."""
        cargo, mass = case.cargo, case.cargo.aboard
        (long, wide, high), middle = np.ptp(cargo.box, axis=0), cargo.box.mean(axis=0)
        forces = _wind_pressure(case) * high * np.diag([wide, long, 0])[:2]
        wind = np.hstack([forces, np.cross(middle - cargo.centre, forces)]) / np.diag(mass.inertia(mass.centre))
        return Steady(self._heel_in_wind() if case.wind_speed else abs(self.heel), abs(self.trim), wind)

    def _heel_in_wind(self) -> float:
        """Towards her low side. If the wind capsizes her, which fails, it is the heel of her greatest lever."""
        heeling = self.heeling
        curve = heeling.curve(heeling.low_side)
        heel = curve.less(heeling.windage.levers(heeling.afloat, WIND, curve.heel)).equilibrium
        return math.radians(curve.greatest(0, 90)[0] if heel is None else heel)

    def cautions(self) -> Iterator[str]:
        yield from hull_cautions(self.heeling.afloat.ship, self.heeling)
        for name, angle in (("heels", self.heel), ("trims", self.trim)):
            if (degrees := abs(math.degrees(angle))) > _OFF_LEVEL:
                yield f"She {name} by {degrees:.1f}° at rest, but her motions are for a level barge. Ballast her level."


def _mass(own: Weight, name: str) -> Mass:
    radii = np.array(own.radii) if own.radii else box_radii(own.size)
    return Mass(
        own.name or name, 1e3 * own.mass, np.array(own.centre), radii, own.size[0], 1e3 * own.free_surface_moment
    )


def _wind_pressure(case: Transport) -> float:
    return _AIR * case.wind_speed**2 / 2


def _profile(box: Array) -> Array:
    (aft, _, low), (fore, _, high) = box
    return np.array([(aft, low), (fore, low), (fore, high), (aft, high)])
