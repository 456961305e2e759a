"""What a transport case says that cannot be true of its own barge."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.hydrostatics.body import Body
from loftsman.stability.outlines import top_at
from loftsman.transport.fastenings.settings import Cargo
from loftsman.transport.motions.masses import Mass

# In metres: how far a height from a drawing may be from the model's.
_SLACK = 0.05
# As a share of the beam: the usual camber, which the cargo's one level plane leaves out.
_CAMBER = 1 / 50
# As a share of her depth. A cargo that is higher above her stands on nothing that the case describes.
_HIGHEST_STAND = 0.2


def check_masses(body: Body, masses: Sequence[Mass]) -> None:
    """Refuses a mass whose centre is beyond her ends or her sides, or under her keel."""
    aft, _, keel = body.solid.vertices.min(axis=0)
    fore, side, _ = body.solid.vertices.max(axis=0)
    for mass in masses:
        x, y, z = mass.centre
        if not (aft <= x <= fore and abs(y) <= side and z >= keel):
            raise InputError(
                f"the centre of {mass.name!r} is outside the barge",
                f"She has x from {aft:.6g} to {fore:.6g} m, y to ±{side:.6g} m, and her keel at z = {keel:.6g} m",
            )


def cargo_cautions(body: Body, cargo: Cargo) -> Iterator[Caution]:
    """For a cargo that is not quite on the deck. Raises if it cannot be where the case puts it.

    That matters, as a cargo that is put too low has too little acceleration.
    """
    level = cargo.position[2]
    keel, top = body.solid.vertices[:, 2].min(), body.solid.vertices[:, 2].max()
    # The deck under the cargo's origin, its centre and its corners. It is NaN where the cargo overhangs.
    places = np.array([(0, 0), cargo.centre[:2], *product(cargo.x, cargo.y)]) + cargo.position[:2]
    decks = top_at(body.solid, places)
    deck = top if np.isnan(decks).all() else float(np.nanmin(decks))

    where = f"the cargo's `position` has z = {level:g} m"
    if not keel < level <= top + _HIGHEST_STAND * (top - keel):
        raise InputError(f"{where}, which is not on the barge", f"Give the deck's z, which is {deck:.6g} m there")
    if level < deck - _SLACK:
        if not _is_open(body):
            raise InputError(
                f"{where}, which is inside the hull, under the deck at z = {deck:.6g} m",
                "Give the deck's z, and measure the cargo's own heights from there",
            )
        yield Caution(
            "cargo-inside-open-hull",
            f"The cargo stands {deck - level:.2f} m inside the hull, which is open. Check that it is in a hold.",
        )
    elif level > np.nanmax(decks, initial=deck) + _SLACK:
        yield Caution(
            "cargo-above-deck",
            f"The cargo's `position` is {level - deck:.2f} m above the deck. What it stands on is not checked.",
        )

    clash = np.nanmax(decks, initial=-np.inf) - level - cargo.z[0]
    if clash > _allowed_rise(body) and not _is_open(body):
        yield Caution(
            "cargo-corner-inside-hull",
            f"A corner of the cargo's box is {clash:.2f} m inside the hull. Check that the cargo itself clears it.",
        )
    if cargo.z[0] < -_SLACK and not np.isnan(decks).any():
        raise InputError(
            f"the cargo reaches {-cargo.z[0]:g} m under the deck, and does not overhang it",
            "Measure its `z` and its `centre` up from its `position`",
        )


def check_feet(body: Body, feet: Array, level: float) -> None:
    """Refuses a support that does not land on the deck.

    `feet` are where the supports land, in the barge's axes, and `level` is the z of the cargo's `position`.
    """
    decks = top_at(body.solid, feet[:, :2])
    rise = 0.0 if _is_open(body) else decks - level
    for wrong, where in (
        (np.isnan(decks), "off the barge"),
        (feet[:, 2] < level - _SLACK, "under the deck"),
        (rise > _allowed_rise(body), "inside the hull, where the deck is higher"),
    ):
        if np.any(wrong):
            x, y, _ = feet[np.argmax(wrong)]
            raise InputError(
                f"a support lands {where}, at her x = {x:g}, y = {y:g} m", "Move it, or the cargo's `position`"
            )


def _is_open(body: Body) -> bool:
    """Whether the hull has an open top, so that a cargo may stand inside it."""
    return math.isfinite(body.flooding_height)


def _allowed_rise(body: Body) -> float:
    """How far her deck may rise above the cargo's plane, in metres."""
    return _SLACK + _CAMBER * float(np.ptp(body.solid.vertices[:, 1]))
