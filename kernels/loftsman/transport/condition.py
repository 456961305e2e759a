"""The loaded barge at rest: how she floats, how the wind heels her, and her stability."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.immersion import Immersion
from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman.hydrostatics.upright import Flotation, float_body
from loftsman.stability import loading
from loftsman.stability.afloat import Afloat
from loftsman.stability.cautions import hull_cautions
from loftsman.stability.criteria.rules import RuleSet, Wind
from loftsman.stability.criteria.verdicts import Finding, judge_criterion
from loftsman.stability.heeling import Heeling
from loftsman.stability.ship import Ship
from loftsman.transport.contradictions import check_masses
from loftsman.transport.loads import SteadyLoads
from loftsman.transport.motions.masses import Mass, box_radii, centre_of
from loftsman.transport.settings import Transport, Weight

# The wind's heeling lever is measured from half her draught.
WIND = Wind(arm="half_draft")
# In kg/m³.
_AIR_DENSITY = 1.225
# In degrees. Her motions are for a level barge, so a greater heel or trim is warned of.
_OFF_LEVEL = 1.0


@dataclass(frozen=True, eq=False)
class LoadedBarge:
    """The barge with her cargo and her other weights, in still water.

    Attributes:
        masses: The lightship, the cargo, and then the case's `weights`.
        upright: Her hydrostatics on an even keel at her displacement.
        heeling: Her righting levers.
        heel, trim: At rest, in radians, to starboard and bow up.
        gm: In metres.
    """

    masses: Sequence[Mass]
    upright: Hydrostatics
    heeling: Heeling
    heel: float
    trim: float
    gm: float

    @classmethod
    def of(cls, case: Transport, body: Body) -> LoadedBarge:
        """Raises `InputError` if she would capsize or sink at rest."""
        lightship = _mass(case.barge.lightship, "Lightship")
        masses = [lightship, case.cargo.aboard, *(_mass(weight, "Weight") for weight in case.weights)]
        check_masses(body, masses)
        ship = _ship(case, body)
        afloat = Afloat(ship, _loading_condition(case, masses))
        heeling = Heeling(afloat)

        gm = afloat.gm or 0.0
        if gm <= 0 or heeling.heel is None:
            raise InputError(
                f"the barge would capsize: GM is {gm:.2f} m" + (", and no heel balances her" if gm > 0 else ""),
                "Lower or centre the cargo, add ballast, or take a wider barge",
            )
        freeboard = heeling.freeboard or 0
        if freeboard <= 0:
            raise InputError(
                f"the barge would sink or capsize: at rest, her deck's edge is {-freeboard:.2f} m under water",
                "Check the masses, which are in tonnes, and level her with ballast",
            )

        keel, top = ship.bounds[:, 2]
        level = brentq(lambda z: Immersion.of(body.solid, z).volumes()[2] - afloat.volume, keel, top + 1, xtol=1e-9)
        # To a tenth of a millimetre, so that rounding does not make the cache of her potentials miss.
        draft = round(level - body.baseline, 4)
        return cls(
            masses=masses,
            upright=float_body(body, Flotation(draft=draft, density=case.density)),
            heeling=heeling,
            heel=math.radians(heeling.heel),
            trim=float(heeling.at_rest.trim[0]),
            gm=gm,
        )

    @property
    def cog(self) -> Array:
        return centre_of(self.masses)

    def findings(self, rules: Mapping[str, RuleSet]) -> dict[str, list[Finding]]:
        """For each set of stability rules, the finding on each of its criteria."""
        return {
            name: [judge_criterion(self.heeling, criterion) for criterion in rule_set.in_waters(True)]
            for name, rule_set in rules.items()
        }

    def steady_loads(self, case: Transport) -> SteadyLoads:
        """The wind presses on the middle of the cargo's box, with a shape coefficient of one."""
        cargo = case.cargo
        length, width, height = np.ptp(cargo.box, axis=0)
        # (2, 3): from ahead it meets the box's end, and from abeam its side.
        forces = _wind_pressure(case) * height * np.diag([width, length, 0])[:2]
        moments = np.cross(cargo.box.mean(axis=0) - cargo.centre, forces)
        inertias = np.diag(cargo.aboard.inertia(cargo.aboard.centre))
        return SteadyLoads(
            heel=self._heel_in_wind() if case.wind_speed else abs(self.heel),
            trim=abs(self.trim),
            wind=np.hstack([forces, moments]) / inertias,
        )

    def _heel_in_wind(self) -> float:
        """In radians, towards her low side. If the wind capsizes her, it is the heel of her greatest lever."""
        heeling = self.heeling
        curve = heeling.curve(heeling.low_side)
        heel = curve.less(heeling.windage.levers(heeling.afloat, WIND, curve.heel)).equilibrium
        return math.radians(curve.greatest(0, 90)[0] if heel is None else heel)

    def cautions(self) -> Iterator[Caution]:
        """For her hull, and for a heel or a trim at rest."""
        yield from hull_cautions(self.heeling.afloat.ship, self.heeling)
        for verb, angle in (("heels", self.heel), ("trims", self.trim)):
            degrees = abs(math.degrees(angle))
            if degrees > _OFF_LEVEL:
                yield Caution(
                    "barge-not-level",
                    f"She {verb} by {degrees:.1f}° at rest, but her motions are for a level barge. Ballast her level.",
                )


def _mass(weight: Weight, default_name: str) -> Mass:
    """From the case's tonnes to kilograms."""
    return Mass(
        name=weight.name or default_name,
        mass=1e3 * weight.mass,
        centre=np.array(weight.centre),
        radii=np.array(weight.radii) if weight.radii else box_radii(weight.size),
        length=weight.size[0],
        free_surface_moment=1e3 * weight.free_surface_moment,
    )


def _ship(case: Transport, body: Body) -> Ship:
    """The barge as stability takes her. The boxes of the cargo and of the weights add to her windage."""
    boxes = [case.cargo.box + case.cargo.position]
    boxes += [weight.centre + np.outer([-0.5, 0.5], weight.size) for weight in case.weights]
    # A box with no length or no height has no side for the wind to meet.
    profiles = [_profile(box) for box in boxes if np.ptp(box[:, ::2], axis=0).all()]
    openings = [(f"opening {number}", np.array(place)) for number, place in enumerate(case.barge.openings, 1)]
    return Ship(body, openings=openings, silhouettes=profiles, sharp_bilge=bool(case.barge.lines))


def _loading_condition(case: Transport, masses: Sequence[Mass]) -> loading.Condition:
    weights = tuple(
        loading.Weight(part.name, part.mass, tuple(part.centre), part.free_surface_moment) for part in masses
    )
    return loading.Condition("Under tow", weights, density=case.density, wind_pressure=_wind_pressure(case) or None)


def _wind_pressure(case: Transport) -> float:
    return _AIR_DENSITY * case.wind_speed**2 / 2


def _profile(box: Array) -> Array:
    """The x and z of a box's corners, as it is seen from the side."""
    (aft, _, low), (fore, _, high) = box
    return np.array([(aft, low), (fore, low), (fore, high), (aft, high)])
