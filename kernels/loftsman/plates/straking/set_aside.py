"""The parts of a shell that are not made of plate: castings, bars and rudders."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from loftsman._arrays import length, nearest_on
from loftsman.errors import LoftsmanError
from loftsman.geometry.mesh import Mesh, join_meshes
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.straking.draft import Draft
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules

# A narrow piece is a casting if it is no longer than so many least widths, and a longer one is a strip of plate.
_LONGEST_SCRAP = 5.0
# What is set aside is a bar if it is so many times as long as it is wide.
_SLENDER = 10.0
# In bar widths. What lies this near to the middle line of a centre plate is a part of that plate.
_UNDER_CENTRE_PLATE = 1.5

PartKind = Literal["casting", "bar", "rudder"]
# A part's kind, its side ("port", "starboard" or "centre"), and its surface.
SidedPart = tuple[PartKind, str, Mesh]


def is_casting(piece: Piece, result: FlatPlate | LoftsmanError, draft: Draft) -> bool:
    """Whether a piece is small, and either failed, or is too curved to press, or is a mere scrap."""
    rules = piece.rules
    if len(draft.pieces) == 1 or piece.area > rules.largest_casting:
        return False
    if isinstance(result, LoftsmanError):
        return True
    if draft.tags_in(piece):
        return False
    too_round = rules.layout.method == "optimal" and result.peak_strain > rules.pressed_limit
    scrap = (
        max(result.size) < _LONGEST_SCRAP * rules.least_width
        and not piece.centre
        and piece.is_narrower_than(rules.least_width)
    )
    return too_round or scrap


def castings_and_bars(pieces: Sequence[Piece], flats: Sequence[FlatPlate], rules: Rules) -> list[tuple[PartKind, Mesh]]:
    """The bodies that the pieces which are not plates make up. Pieces that touch are one body.

    A flat of keel that one of the `flats` crosses is a part of that centre plate, and is left out. So is dust.
    """
    if not pieces:
        return []
    whole = join_meshes([piece.skin for piece in pieces])
    middles = whole.vertices[whole.triangles].mean(axis=1)
    crossed = np.zeros(len(middles), dtype=bool)
    for flat in flats:
        if flat.plate.side == "centre":
            keel = flat.plate.points[:, flat.plate.points.shape[1] // 2]
            index, gaps = nearest_on(keel, middles)
            crossed |= (gaps < _UNDER_CENTRE_PLATE * rules.bar_width) & (index > 0) & (index < len(keel) - 1)
    if crossed.all():
        return []
    rest = Mesh(whole.vertices, whole.triangles[~crossed]).welded(rules.dust_width / 100)
    bodies: list[tuple[PartKind, Mesh]] = []
    for body in Skin.of(rest).parts():
        span = float(length(np.ptp(body.vertices, axis=0)))
        if body.area > max(rules.dust_width * span / 2, rules.overshoot**2):
            is_bar = span > _LONGEST_SCRAP * rules.least_width and span**2 > _SLENDER * body.area
            bodies.append(("bar" if is_bar else "casting", Mesh(body.vertices, body.triangles)))
    return bodies


def on_its_sides(kind: PartKind, mesh: Mesh, side: str, symmetric: bool, rules: Rules) -> list[SidedPart]:
    """A body that was planned to port, as it lies on the ship: on one side, on both, or across the centreline."""
    if not symmetric:
        return [(kind, side, mesh.mirrored() if side == "starboard" else mesh)]
    if mesh.vertices[:, 1].min() < rules.dust_width:
        return [(kind, "centre", mesh.with_mirror_image())]
    return [(kind, "port", mesh), (kind, "starboard", mesh.mirrored())]
