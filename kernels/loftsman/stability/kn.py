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

# A booklet rounds its displacements.
_SAME_DISPLACEMENT = 2e-4


class OffTable(InputError):
    """A table of cross curves does not reach a displacement."""


@dataclass(frozen=True, eq=False)
class CrossCurves(Stored):
    """KN, from which GZ = KN − KG sin(heel). Metres, kilograms and radians.

    Attributes:
        displacement, heel: The rows and the columns of `kn`.
        kn: From the baseline on the centreline. It is NaN where no trim balances her.
        density: The water's, in kg/m³.
        draft, km: Upright, above the baseline, for each displacement.
        flooding, deck_edge: The heels at which an opening and the deck's edge go under, if a booklet gave them.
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
        self.table, self.straight = table, straight

    def levers(self, volume: float, heels: Array) -> Array:
        return self._between(self._by_heel(heels).T, volume)

    def figure(self, name: str, volume: float) -> float | None:
        column = getattr(self.table, name)
        return None if column is None else float(self._between(column[None], volume)[0])

    @cached_property
    def _by_heel(self) -> Any:
        """KN is odd, so it has no curvature upright."""
        table = self.table
        return CubicSpline(np.r_[-table.heel[:0:-1], table.heel], np.hstack([-table.kn[:, :0:-1], table.kn]), axis=1)

    def _between(self, values: Array, volume: float) -> Array:
        """A chord would lie above KN and KM where they fall with displacement, so a cubic is used."""
        rows, mass = self.table.displacement, volume * self.table.density
        if not rows[0] * (1 - _SAME_DISPLACEMENT) <= mass <= rows[-1] * (1 + _SAME_DISPLACEMENT):
            has = f"{rows[0] / 1e3:,.6g} t" + (f" to {rows[-1] / 1e3:,.6g} t" if len(rows) > 1 else " only")
            raise OffTable(
                f"the KN table is for {has}, and does not reach {mass / 1e3:,.6g} t",
                "Check the weights, or add rows to the table",
            )
        return values[:, 0] if len(rows) == 1 else PchipInterpolator(rows, values, axis=1)(mass)
