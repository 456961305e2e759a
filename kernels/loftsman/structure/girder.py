"""Rule loads on the hull girder, and the least strength that it must have.

The vertical loads are those of IACS Unified Requirement S11. The wave coefficient under 90 m and over 350 m, the
least inertia and the horizontal moment are those of the American Bureau of Shipping.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._settings import UserSettings, checked
from loftsman._stored import Stored
from loftsman.errors import InputError

SHORTEST, LONGEST = 61.0, 500.0
# Mild steel's yield stress, and what it may carry in the hull girder, in Pa.
MILD_STEEL, BENDING_STRESS, SHEAR_STRESS = 235e6, 175e6, 110e6
_LEAST_CB = 0.6


class Particulars(UserSettings):
    length: float
    beam: float = Field(ge=1, le=150)
    depth: float = Field(ge=1, le=60)
    # A box has more than one, as the rule length is under the waterline's.
    cb: float = Field(ge=0.2, le=1.1)


@dataclass(frozen=True, eq=False)
class HullGirder(Stored):
    """In metres and newtons. Hogging is positive, and so is shear when the net load aft of a section is downward.

    Attributes:
        cb: The block coefficient that was used, which is at least 0.6.
        wave_coefficient: The rule's C1.
        wave_hogging, wave_sagging, wave_horizontal: The wave bending moments amidships.
        least_modulus, least_inertia: Of the midship section, in mild steel.
        hogging_allowance, sagging_allowance: The still-water moments that the least modulus leaves room for.
        stations: From the aft end of `length`. The distributions are straight between them.
        moment_factor: The share of the midship moments at each station.
        positive_shear, negative_shear: The wave shear forces at each station.
    """

    length: float
    beam: float
    depth: float
    cb: float
    wave_coefficient: float
    wave_hogging: float
    wave_sagging: float
    wave_horizontal: float
    least_modulus: float
    least_inertia: float
    hogging_allowance: float
    sagging_allowance: float
    stations: Array
    moment_factor: Array
    positive_shear: Array
    negative_shear: Array
    warnings: tuple[Caution, ...]


def hull_girder(length: float, beam: float, depth: float, cb: float) -> HullGirder:
    """The rule wave loads and least section of a ship in unrestricted service, from 61 to 500 m in rule length."""
    given = checked(Particulars, length=length, beam=beam, depth=depth, cb=cb)
    length, beam, depth, cb = given.length, given.beam, given.depth, max(given.cb, _LEAST_CB)
    c1 = wave_coefficient(length)
    hogging, sagging = 190 * c1 * length**2 * beam * cb, -110 * c1 * length**2 * beam * (cb + 0.7)
    modulus = 1e-6 * c1 * length**2 * beam * (cb + 0.7)
    shares, ratio = np.arange(21) / 20, -hogging / sagging

    def shear(aft: float, fore: float) -> Array:
        factors = np.interp(shares, [0, 0.2, 0.3, 0.4, 0.6, 0.7, 0.85, 1], [0, aft, aft, 0.7, 0.7, fore, fore, 0])
        return 300 * c1 * length * beam * (cb + 0.7) * factors

    return HullGirder(
        length=length,
        beam=beam,
        depth=depth,
        cb=cb,
        wave_coefficient=c1,
        wave_hogging=hogging,
        wave_sagging=sagging,
        wave_horizontal=180 * c1 * length**2 * depth * cb,
        least_modulus=modulus,
        least_inertia=length * modulus / 33.3,
        hogging_allowance=BENDING_STRESS * modulus - hogging,
        sagging_allowance=-BENDING_STRESS * modulus - sagging,
        stations=length * shares,
        moment_factor=np.interp(shares, [0, 0.4, 0.65, 1], [0, 1, 1, 0]),
        positive_shear=shear(0.92 * ratio, 1),
        negative_shear=0.0 - shear(0.92, ratio),
        warnings=_cautions(given),
    )


def wave_coefficient(length: float) -> float:
    if not SHORTEST <= length <= LONGEST:
        raise InputError(
            f"a rule length of {length:g} m is outside the hull girder rules' {SHORTEST:g} to {LONGEST:g} m",
            "Check that it is in metres. Another ship needs the rules for its size",
        )
    if length < 90:
        return 0.044 * length + 3.75
    return 10.75 - (max(300 - length, 0) / 100) ** 1.5 - (max(length - 350, 0) / 150) ** 1.5


def material_factor(yield_stress: float) -> float:
    """The k of IACS Unified Requirement S4. A steel between two grades counts as the weaker."""
    return min(k for least, k in ((0, 1.0), (315e6, 0.78), (355e6, 0.72), (390e6, 0.68)) if yield_stress >= least)


def _cautions(given: Particulars) -> tuple[str, ...]:
    slenderness, flatness = given.length / given.beam, given.beam / given.depth
    unusual = {
        f"L/B is {slenderness:.2f}, not over 5": slenderness <= 5,
        f"B/D is {flatness:.2f}, not under 2.5": flatness >= 2.5,
        f"Cb is {given.cb:.3g}, so 0.6 was used": given.cb < _LEAST_CB,
    }
    found = [text for text, holds in unusual.items() if holds]
    return (f"{'; '.join(found)}. Class may ask for other wave loads on such a hull.",) if found else ()
