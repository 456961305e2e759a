"""Righting levers and cross curves of a hull."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Optional

import numpy as np
from pydantic import Field

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._progress import Progress, map_tasks
from loftsman._settings import Settings, checked
from loftsman._stored import Stored
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.upright import SEA_WATER, Flotation
from loftsman.stability.afloat import Afloat
from loftsman.stability.axes import axes_cautions
from loftsman.stability.cautions import attitude_cautions, hull_cautions
from loftsman.stability.heeling import Heeling
from loftsman.stability.kn import CrossCurves
from loftsman.stability.loading import Condition, Weight
from loftsman.stability.ship import Ship

HEELS = tuple(np.radians(np.arange(0.0, 91.0, 5.0)).tolist())
_Mass = Annotated[float, Field(gt=0, lt=1e13)]
_Place = Annotated[float, Field(gt=-1e7, lt=1e7)]
_Heel = Annotated[float, Field(ge=-math.pi - 1e-9, le=math.pi + 1e-9)]


class _Asked(Settings):
    displacement: tuple[_Mass, ...] = Field(min_length=1, max_length=1000)
    heel: tuple[_Heel, ...] = Field(min_length=1, max_length=10_000)
    cog: tuple[_Place, _Place, _Place] = (0, 0, 0)
    lcg: Optional[_Place] = None


@dataclass(frozen=True, eq=False)
class RightingLevers(Stored):
    """A hull's stability with its trim free. Metres, kilograms and radians.

    Attributes:
        heel: Positive with the starboard side down.
        gz: Positive if it turns her to port, so a stable ship's has the sign of her heel. NaN where no trim
            balances her.
        trim: At each heel, positive with the bow up.
        draft, kg, gm: Upright. The first two are above the baseline, and the draught is at half the hull's length.
        equilibrium: The heel at which she rests, a list or a loll. None if she capsizes.
        max_gz, max_gz_heel, vanishing: On the side that she leans to, and so negative to port: the greatest lever,
            its heel, and the heel at which the levers end. They do not depend on which heels were asked for.
    """

    displacement: float
    cog: tuple[float, ...]
    density: float
    heel: Array
    gz: Array
    trim: Array
    draft: float
    kg: float
    gm: float
    equilibrium: Optional[float]
    max_gz: Optional[float]
    max_gz_heel: Optional[float]
    vanishing: Optional[float]
    warnings: tuple[Caution, ...] = ()


def righting_levers(
    hull: Hull, *, displacement: float, cog: Iterable[float], heel: Iterable[float] = HEELS, density: float = SEA_WATER
) -> RightingLevers:
    """GZ with the trim free, exact for `hull.solid()`.

    Args:
        displacement: In kilograms.
        cog: The centre of gravity in the hull's axes, whose y is from her centreline.
        heel: In radians, from −π to π, in any order.
        density: In kg/m³.
    """
    given = checked(_Asked, displacement=[displacement], cog=_listed(cog), heel=_listed(heel))
    density, ship = checked(Flotation, density=density).density, Ship(Body.of(hull))
    if abs(given.cog[1]) >= (half_beam := np.ptp(ship.bounds[:, 1]) / 2):
        raise InputError(
            f"there is no equilibrium: the centre of gravity, at y = {given.cog[1]:g} m, is outside the hull's sides",
            f"Measure y from her centreline, wherever that lies in the file. Her sides are at ±{half_beam:.6g} m",
        )
    afloat = Afloat(ship, Condition("", (Weight("", given.displacement[0], given.cog),), density=density))
    heeling, heels = Heeling(afloat, whole=True), np.array(given.heel)
    assert afloat.draft is not None and afloat.gm is not None
    upright, (gz, trim) = (afloat.draft, afloat.kg, afloat.gm), _at(afloat, heels)
    warnings = (
        *attitude_cautions(heeling),
        *hull_cautions(ship, heeling),
        *_unbalanced(gz),
        *axes_cautions(hull),
    )
    return RightingLevers(afloat.mass, given.cog, density, heels, gz, trim, *upright, *_figures(heeling), warnings)


def _figures(heeling: Heeling) -> tuple[float | None, float | None, float | None, float | None]:
    side = heeling.low_side
    curve = heeling.curve(side)
    if curve.equilibrium is None:
        return None, None, None, None
    end = min(curve.vanishing, float(curve.heel[-1]))
    angle, greatest = curve.greatest(curve.equilibrium, end)
    rest, angle, end = (side * math.radians(each) + 0.0 for each in (curve.equilibrium, angle, end))
    return rest, side * greatest, angle, end


def cross_curves(
    hull: Hull,
    *,
    displacement: Iterable[float],
    heel: Iterable[float] = HEELS,
    lcg: float | None = None,
    density: float = SEA_WATER,
    progress: Progress | None = None,
) -> CrossCurves:
    """KN with the trim free, for a centre of gravity on the baseline.

    Args:
        displacement: In kilograms.
        heel: In radians.
        lcg: The centre of gravity's x. Without it, she is on an even keel when upright.
    """
    given = checked(_Asked, displacement=_listed(displacement), heel=_listed(heel), lcg=lcg)
    density, ship, heels = checked(Flotation, density=density).density, Ship(Body.of(hull)), np.array(given.heel)

    def row(mass: float) -> tuple[Any, ...]:
        afloat = on_even_keel(ship, mass, density, given.lcg)
        assert afloat.gm is not None
        return _at(afloat, heels)[0], afloat.draft, afloat.gm

    kn, draft, km = map(np.array, zip(*map_tasks(row, given.displacement, None, progress)))
    warnings = (*hull_cautions(ship), *_unbalanced(kn))
    return CrossCurves(np.array(given.displacement), heels, kn, density, draft, km, warnings=warnings)


def on_even_keel(ship: Ship, mass: float, density: float, lcg: float | None = None) -> Afloat:
    """With one weight, on the baseline, and under her centre of buoyancy unless `lcg` is given."""
    if lcg is None:
        lcg = float(ship.solids.filled(0, mass / density)[0][0]) if ship.body else 0.0
    weights = (Weight("", mass, (lcg, 0.0, ship.baseline)),)
    return Afloat(ship, Condition("", weights, (0.0,) * len(ship.tanks), density=density))


def _at(afloat: Afloat, heels: Array) -> tuple[Array, Array]:
    """She is heeled from upright by small steps, so that where two trims balance her, no list finds another."""
    found = np.empty((2, len(heels)))
    for side, own in ((1, heels >= 0), (-1, heels < 0)):
        wanted = side * heels[own]
        path = np.union1d(wanted, np.radians(np.arange(0, np.degrees(wanted.max(initial=0)), 5)))
        attitudes = afloat.attitudes(side * path)
        found[:, own] = np.array([attitudes.lever, attitudes.trim])[:, np.searchsorted(path, wanted)]
    return found[0], found[1]


def _unbalanced(levers: Array) -> Iterator[Caution]:
    if count := int(np.isnan(levers).sum()):
        yield Caution(
            "no-trim-balances",
            f"There is no equilibrium at {count} of the heels: she goes down by the head or the stern.",
        )


def _listed(values: Any) -> Any:
    return np.atleast_1d(values).tolist() if isinstance(values, (np.ndarray, int, float)) else values
