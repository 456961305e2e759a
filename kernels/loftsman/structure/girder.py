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
from loftsman._settings import UserSettings
from loftsman._stored import Stored
from loftsman.errors import InputError

# In metres: the rule lengths that the hull girder rules cover.
SHORTEST, LONGEST = 61.0, 500.0
# Mild steel's yield stress, and what it may carry in the hull girder, in Pa.
MILD_STEEL, BENDING_STRESS, SHEAR_STRESS = 235e6, 175e6, 110e6
# The rules take a finer hull to have this block coefficient.
_LEAST_CB = 0.6
# In metres: under this rule length the wave coefficient has another formula.
_SHORT_SHIP = 90
# The wave loads are meant for hulls with L/B over the first, and B/D under the second.
_LEAST_LENGTH_TO_BEAM, _MOST_BEAM_TO_DEPTH = 5, 2.5
# The least yield stress of each grade of steel, in Pa, and its material factor.
_MATERIAL_FACTORS = ((0, 1.0), (315e6, 0.78), (355e6, 0.72), (390e6, 0.68))


class Particulars(UserSettings):
    """The rule length, the moulded beam and depth, in metres, and the block coefficient on that length."""

    length: float
    beam: float = Field(ge=1, le=150)
    depth: float = Field(ge=1, le=60)
    # A box has more than one, as the rule length is under the waterline's.
    cb: float = Field(ge=0.2, le=1.1)


@dataclass(frozen=True, eq=False)
class HullGirder(Stored):
    """The rule wave loads on a hull, and the least section that it must have, in metres and newtons.

    Hogging is positive, and so is shear when the net load aft of a section is downward.

    Attributes:
        length, beam, depth: The rule length, and the moulded beam and depth.
        cb: The block coefficient that was used, which is at least 0.6.
        wave_coefficient: The rule's C1.
        wave_hogging, wave_sagging, wave_horizontal: The wave bending moments amidships, in N·m.
        least_modulus, least_inertia: Of the midship section, in mild steel, in m³ and m⁴.
        hogging_allowance, sagging_allowance: The still-water moments that the least modulus leaves room for, in N·m.
        stations: 21 distances from the aft end of `length`. The distributions are straight between them.
        moment_factor: The share of the midship moments at each station.
        positive_shear, negative_shear: The wave shear forces at each station, in N.
        warnings: Whether the hull's proportions are outside those that the rules are meant for.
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


def rule_loads(given: Particulars) -> HullGirder:
    """The wave loads and the least section of a ship in unrestricted service."""
    length, beam, depth = given.length, given.beam, given.depth
    cb = max(given.cb, _LEAST_CB)
    c1 = wave_coefficient(length)
    hogging = 190 * c1 * length**2 * beam * cb
    sagging = -110 * c1 * length**2 * beam * (cb + 0.7)
    modulus = 1e-6 * c1 * length**2 * beam * (cb + 0.7)
    # Every corner of the rules' distributions falls on a twentieth of the length.
    shares = np.arange(21) / 20
    ratio = -hogging / sagging

    def shear(aft: float, fore: float) -> Array:
        """The size of the wave shear at each station, from the factors at its aft and fore peaks."""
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
        positive_shear=shear(aft=0.92 * ratio, fore=1),
        negative_shear=0.0 - shear(aft=0.92, fore=ratio),
        warnings=_cautions(given),
    )


def wave_coefficient(length: float) -> float:
    """The rules' C1, for a rule length in metres. A length that they do not cover is refused."""
    if not SHORTEST <= length <= LONGEST:
        raise InputError(
            f"a rule length of {length:g} m is outside the hull girder rules' {SHORTEST:g} to {LONGEST:g} m",
            "Check that it is in metres. Another ship needs the rules for its size",
        )
    if length < _SHORT_SHIP:
        return 0.044 * length + 3.75
    return 10.75 - (max(300 - length, 0) / 100) ** 1.5 - (max(length - 350, 0) / 150) ** 1.5


def material_factor(yield_stress: float) -> float:
    """The k of IACS Unified Requirement S4, for a yield stress in Pa. A steel between grades counts as the weaker."""
    return min(k for least, k in _MATERIAL_FACTORS if yield_stress >= least)


def _cautions(given: Particulars) -> tuple[Caution, ...]:
    """One warning for all the proportions that the wave loads are not meant for."""
    length_to_beam = given.length / given.beam
    beam_to_depth = given.beam / given.depth
    unusual = []
    if length_to_beam <= _LEAST_LENGTH_TO_BEAM:
        unusual.append(f"L/B is {length_to_beam:.2f}, not over {_LEAST_LENGTH_TO_BEAM}")
    if beam_to_depth >= _MOST_BEAM_TO_DEPTH:
        unusual.append(f"B/D is {beam_to_depth:.2f}, not under {_MOST_BEAM_TO_DEPTH}")
    if given.cb < _LEAST_CB:
        unusual.append(f"Cb is {given.cb:.3g}, so {_LEAST_CB} was used")
    if not unusual:
        return ()
    words = f"{'; '.join(unusual)}. Class may ask for other wave loads on such a hull."
    return (Caution("proportions-outside-rules", words),)
