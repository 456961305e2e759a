"""Keeping the plates of an earlier run as they were, where only the plates themselves are known."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, evenly_along, length
from loftsman.errors import LoftsmanError
from loftsman.geometry.hull import Frame
from loftsman.geometry.mesh import join_meshes
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate, boundary
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.network import ThicknessOf
from loftsman.plates.straking.pieces.blanks import develop_for_layout, with_frames
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules

# Of the least width. A plate that is this near to the shell lies on it.
ON_THE_SHELL = 0.1
# A piece is tested at so many points, which are spread evenly by area.
_PROBES = 60


def redevelop(
    plate: Plate, frames: tuple[Frame, ...], layout: StrakingSettings, thickness_of: ThicknessOf | None
) -> FlatPlate | None:
    """An earlier plate, developed again on its own grid. None if it fails a check, or does not fit the stock."""
    try:
        flat = develop_for_layout(with_frames(plate, frames), layout, thickness_of)
    except LoftsmanError:
        return None
    return flat if flat.fits(layout.stock) else None


def outline_of(plate: Plate) -> Array:
    """A plate's closed (n, 3) outline. It runs aft along the lower seam, as a piece's does."""
    ring = boundary(plate.points)[::-1]
    ring = ring[length(ring - np.roll(ring, 1, axis=0)) > 0]
    return np.vstack([ring, ring[0]])


def middle_of(plate: Plate) -> Array:
    """The point half way across a plate's middle row."""
    return evenly_along(plate.points[len(plate.points) // 2], 3)[1]


class Cover:
    """The part of the shell that has its plates already."""

    def __init__(self, plates: Sequence[Plate], rules: Rules) -> None:
        self._reach = ON_THE_SHELL * rules.least_width
        self._locator = Locator(Skin.of(join_meshes([plate.mesh() for plate in plates])), self._reach)

    def share_of(self, piece: Piece) -> float:
        """The share of a piece's area that the earlier plates cover."""
        skin = piece.skin
        areas = np.cumsum(length(skin.area_vectors()))
        triangles = np.searchsorted(areas, (np.arange(_PROBES) + 0.5) / _PROBES * areas[-1])
        gaps = self._locator.nearest(skin.points(triangles, np.full((_PROBES, 3), 1 / 3)))[2]
        return float(np.mean(gaps < self._reach))
