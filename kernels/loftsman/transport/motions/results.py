"""A hull's response amplitude operators."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored


@dataclass(frozen=True, eq=False)
class Motions(Stored):
    """Motions in regular waves, in deep water. Metres, kilograms, seconds and radians.

    With a crest at the cog at time zero, a motion is amplitude × cos(encounter × t + phase). Surge is forward,
    sway to port, heave up, roll starboard down, pitch bow down and yaw bow to port.

    Attributes:
        omega: The waves' own frequencies.
        heading: The ways that they travel: π is head seas, and π/2 is from starboard.
        encounter: [heading, omega]. It is negative where she overtakes the waves.
        amplitude, phase: [motion, heading, omega], from surge to yaw, at the cog, for a metre of wave amplitude.
        speed: Her speed ahead, in m/s.
        waterline, displacement: The z of the still water, and her mass.
        cog, radii: The centre of gravity, and the radii of gyration about it.
        gm: The transverse metacentric height.
        panels: On both sides of the wetted hull.
        notes: What was assumed.
        warnings: Why these figures may not hold. The hull has warnings of its own.
        roll_damping: The share of critical in her greatest roll, with the waves' own. None if she does not roll.
    """

    omega: Array
    heading: Array
    encounter: Array
    amplitude: Array
    phase: Array
    speed: float
    waterline: float
    displacement: float
    cog: Array
    radii: Array
    gm: float
    panels: int
    notes: tuple[Note, ...]
    warnings: tuple[Caution, ...]
    roll_damping: Optional[float] = None
