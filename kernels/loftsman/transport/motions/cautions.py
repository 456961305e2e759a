"""What stops a hull's motions from being worked out, and what a user must know before trusting them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman.transport.motions.radiation import Radiation
from loftsman.transport.waves import GRAVITY, bounded_encounter, encounter

# Froude numbers. The potentials are those at rest, so a speed over the first is warned of.
# A speed over the second is refused.
_FAST, _TOO_FAST = 0.15, 0.6
# In degrees. She is taken as level, so a greater heel or trim is warned of.
_OFF_LEVEL = 0.5
# In radians: the greatest roll or pitch for which linear theory is trusted.
_LINEAR_ANGLE = np.radians(20)
# The estimate of damping governs if half of it lets her roll this many times as far.
_GOVERNING_RATIO = 1.05
# As a share of the draught. Water that is so near the top of the hull is level with it.
_AT_THE_TOP = 1e-3
# As a share of a mode's greatest reaction. Less negative damping than this is put down to the panels' error.
_NEGATIVE_DAMPING = 0.03
# Guards against rounding: in the sine of a heading, and in a height in metres.
_SINE_ROUNDING, _HEIGHT_ROUNDING = 1e-9, 1e-6


def has_oblique_waves(headings: Array) -> bool:
    """Whether any heading, in radians, is neither head nor following seas, and so makes her roll."""
    return bool(np.abs(np.sin(headings)).max() > _SINE_ROUNDING)


def check_afloat(body: Body, upright: Hydrostatics) -> None:
    """Refuse a waterline that is over her deck, or over the edge of an open hull."""
    top = min(float(body.solid.vertices[:, 2].max()), body.flooding_height)
    if not upright.waterplane_area or upright.waterline > top + _AT_THE_TOP * upright.draft:
        raise InputError(
            f"she would sink: the water, at z = {upright.waterline:g} m, is over her deck at z = {top:g} m",
            "Give a lower waterline or draught, and check the hull's units",
        )


def loading_cautions(body: Body, upright: Hydrostatics, cog: Array, headings: Array) -> Iterator[Caution]:
    """Where she would not float upright and level with this centre of gravity. Raises if she could not at all."""
    low, high = body.solid.vertices.min(axis=0), body.solid.vertices.max(axis=0)
    if not (low[0] < cog[0] < high[0] and abs(cog[1]) < high[1]):
        raise InputError(
            "the centre of gravity is outside the hull",
            f"Give its x from {low[0]:.6g} to {high[0]:.6g} m, and its y from the centreline",
        )
    if upright.waterline > high[2] - _AT_THE_TOP * upright.draft:
        yield Caution(
            "hull-ends-at-waterline",
            "The hull ends at the waterline, and is taken to go on upward. With no freeboard she would sink.",
        )

    kg = cog[2] - body.baseline
    gm = upright.km - kg
    if gm <= 0:
        # A tank model may be held upright in head and following seas, where she does not roll.
        if has_oblique_waves(headings) or cog[2] > high[2] + _HEIGHT_ROUNDING or cog[1]:
            raise InputError(
                f"she would capsize or loll: GM is {gm:.3f} m",
                f"Put the centre of gravity under z = {body.baseline + upright.km:.3f} m",
            )
        yield Caution(
            "model-held-upright",
            f"She would capsize or loll: GM is {gm:.3f} m. These motions are those of a model that is held upright.",
        )
    else:
        heel = np.degrees(np.arctan2(abs(cog[1]), gm))
        if heel > _OFF_LEVEL:
            yield Caution(
                "heel-left-out", f"The centre of gravity would heel her by {heel:.1f}°. She is taken as upright."
            )

    trim = np.degrees(np.arctan2(abs(cog[0] - upright.lcb), upright.kml - kg))
    if trim > _OFF_LEVEL:
        yield Caution(
            "trim-left-out",
            f"The centre of gravity would trim her by {trim:.1f}°, as her centre of buoyancy is at"
            f" x = {upright.lcb:.6g} m. She is taken as level.",
        )


def speed_cautions(speed: float, wetted_length: float) -> Iterator[Caution]:
    """For a speed in m/s. Raises if it is far beyond the method."""
    froude = speed / np.sqrt(GRAVITY * wetted_length)
    if froude > _TOO_FAST:
        raise InputError(f"the Froude number is {froude:.2f}, over the limit of {_TOO_FAST}", "Give a lower speed")
    if froude > _FAST:
        yield Caution(
            "speed-terms-rough",
            f"At a Froude number of {froude:.2f} the speed terms are rough: expect 15 % or more at resonance.",
        )


def wave_cautions(radiation: Radiation, omega: Array, headings: Array, speed: float) -> Iterator[Caution]:
    """For the waves that are too short for the panels, and those that she meets too slowly."""
    bounded = bounded_encounter(omega, headings, speed)
    too_short = omega[(np.maximum(np.abs(bounded), omega) > radiation.highest).any(axis=0)]
    if len(too_short):
        yield Caution(
            "waves-too-short",
            f"From {too_short.min():.3g} rad/s, the waves or those that she makes are too short for the panels,"
            " and the motions are rough. Give more panels.",
        )
    keeping_pace = omega[(bounded != encounter(omega, headings, speed)).any(axis=0)]
    if len(keeping_pace):
        yield Caution(
            "keeps-pace-with-waves",
            f"She nearly keeps pace with following waves of {keeping_pace.min():.3g} to {keeping_pace.max():.3g} rad/s."
            " Linear theory fails there, so they are met at a quarter of their own frequency.",
        )


def angle_cautions(opening: str, roll: float, pitch: float, deck_edge: float | None) -> Iterator[Caution]:
    """For amplitudes in radians. `deck_edge` is the roll that puts it under still water.

    `opening` begins each sentence, and says in which waves this is.
    """
    for verb, angle in (("rolls", roll), ("pitches", pitch)):
        if angle > _LINEAR_ANGLE:
            yield Caution(
                "beyond-linear-theory",
                f"{opening} she {verb} {np.degrees(angle):.0f}°, which is beyond linear theory. It is only a guide.",
            )
    if deck_edge is not None and roll > deck_edge:
        yield Caution(
            "roll-immerses-deck-edge",
            f"{opening} she rolls {np.degrees(roll):.1f}°, and the deck's edge goes under at"
            f" {np.degrees(max(deck_edge, 0)):.1f}°. Water on deck and the loss of stiffness are ignored.",
        )


def estimate_cautions(opening: str, share: float | None, roll: float, with_half: float) -> Iterator[Caution]:
    """`with_half` is her roll with half the estimated damping. `share` is her damping, as a share of critical."""
    if with_half > _GOVERNING_RATIO * roll:
        reached = "" if share is None else f", at {share:.1%} of critical"
        yield Caution(
            "estimated-damping-governs",
            f"{opening} an unverified estimate of damping governs her roll{reached}. With half the viscous part she"
            f" would roll {np.degrees(with_half):.1f}°, not {np.degrees(roll):.1f}°."
            " Give a decay record or the roll damping.",
        )


def damping_cautions(radiation: Radiation) -> Iterator[Caution]:
    """Radiated waves can only take energy away, so negative damping shows a fault in the solution."""
    diagonal = np.diagonal(radiation.reactions, axis1=1, axis2=2)[:, :6]
    is_negative = diagonal.imag < -_NEGATIVE_DAMPING * np.abs(diagonal).max(axis=0)
    unsound = radiation.frequencies[is_negative.any(axis=1)]
    if len(unsound):
        yield Caution(
            "negative-wave-damping",
            f"The damping is negative at {unsound[0]:.3g} rad/s, so motions near it are unsound. Give more panels.",
        )
