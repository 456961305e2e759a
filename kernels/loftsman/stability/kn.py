"""Cross curves: the righting levers of a ship whose centre of gravity is at her keel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Optional

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._stored import Stored
from loftsman.errors import InputError

# A booklet rounds its displacements, so she may be outside its rows by this share.
_SAME_DISPLACEMENT = 2e-4


class OffTable(InputError):
    """A table of cross curves does not reach a displacement."""


@dataclass(frozen=True, eq=False)
class CrossCurves(Stored):
    """KN, from which GZ = KN − KG sin(heel), in metres, kilograms and radians.

    Attributes:
        displacement: The mass for each row of `kn`.
        heel: The heel for each column of `kn`.
        kn: The lever from the baseline on the centreline. It is NaN where no trim balances her.
        density: The water's, in kg/m³.
        draft: The upright draught above the baseline, for each displacement.
        km: The height of the upright metacentre above the baseline, for each displacement.
        flooding: The heel at which an opening goes under, for each displacement, if a booklet gave it.
        deck_edge: The same for the deck's edge.
        warnings: Why the result may be wrong.
    """

    displacement: Array
    heel: Array
    kn: Array
    density: float
    draft: Optional[Array] = None
    km: Optional[Array] = None
    flooding: Optional[Array] = None
    deck_edge: Optional[Array] = None
    warnings: tuple[Caution, ...] = ()


class Booklet:
    """Reads between the rows and columns of cross curves that both ascend, and begin with the ship upright.

    Args:
        straight: Join the righting levers at the table's heels by straight lines, as a calculation by hand does.
    """

    def __init__(self, table: CrossCurves, straight: bool = False) -> None:
        self.table = table
        self.straight = straight

    def levers(self, volume: float, heels: Array) -> Array:
        """KN at each heel, in radians, when she displaces this volume."""
        return self._at_volume(self._kn_by_heel(heels).T, volume)

    def figure(self, name: str, volume: float) -> float | None:
        """Her "draft", "km", "flooding" or "deck_edge" at this volume, or None if the table has no such column."""
        column = getattr(self.table, name)
        return None if column is None else float(self._at_volume(column[None], volume)[0])

    @cached_property
    def _kn_by_heel(self) -> Any:
        """A spline through both sides, as KN changes sign with the heel and so has no curvature upright."""
        table = self.table
        heels = np.r_[-table.heel[:0:-1], table.heel]
        kn = np.hstack([-table.kn[:, :0:-1], table.kn])
        return CubicSpline(heels, kn, axis=1)

    def _at_volume(self, values: Array, volume: float) -> Array:
        """Interpolate values that have a column for each of the table's displacements.

        A chord would lie above KN and KM where they fall with displacement, so a cubic is used.
        """
        masses = self.table.displacement
        mass = volume * self.table.density
        if not masses[0] * (1 - _SAME_DISPLACEMENT) <= mass <= masses[-1] * (1 + _SAME_DISPLACEMENT):
            up_to = f" to {masses[-1] / 1e3:,.6g} t" if len(masses) > 1 else " only"
            raise OffTable(
                f"the KN table is for {masses[0] / 1e3:,.6g} t{up_to}, and does not reach {mass / 1e3:,.6g} t",
                "Check the weights, or add rows to the table",
            )
        return values[:, 0] if len(masses) == 1 else PchipInterpolator(masses, values, axis=1)(mass)
