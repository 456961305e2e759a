"""What a vessel weighs, as her motions and her bending feel it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import rigid_links


@dataclass(frozen=True, eq=False)
class Mass:
    """Kilograms, spread evenly over `length` along the ship. `radii` of gyration are about its own `centre`."""

    name: str
    mass: float
    centre: Array
    radii: Array
    length: float = 0.0
    free_surface_moment: float = 0.0

    def inertia(self, about: Array) -> Array:
        """The (6, 6) mass matrix, for the motions of the point `about`."""
        link = rigid_links(self.centre - about)
        return self.mass * link.T @ np.diag([1, 1, 1, *self.radii**2]) @ link


def box_radii(size: Sequence[float]) -> Array:
    """The radii of gyration of a box that is evenly filled."""
    squares = np.square(size)
    return np.sqrt((squares.sum() - squares) / 12)


def centre_of(masses: Sequence[Mass]) -> Array:
    return np.average([part.centre for part in masses], axis=0, weights=[part.mass for part in masses])


def fore_body(masses: Sequence[Mass], cut: Array, cog: Array) -> tuple[Array, float]:
    """For all the mass that is forward of the point `cut`: its moment there, and ∫ z dm with z from the cut.

    The moment is (6,), for a unit of each acceleration of the centre of gravity.
    """
    inertia = np.zeros(6)
    height_moment = 0.0
    for part in masses:
        x, _, z = part.centre - cut
        # The stretch of it that is forward of the cut.
        start = max(x - part.length / 2, 0)
        end = max(x + part.length / 2, 0)
        share_forward = (end - start) / part.length if part.length else float(x > 0)
        mass = part.mass * share_forward
        middle = np.array([cut[0] + (start + end) / 2, *part.centre[1:]])
        inertia += mass * np.array([z, 0, cut[0] - middle[0]]) @ rigid_links(middle - cog)[:3]
        inertia[4] += mass * (end - start) ** 2 / 12
        height_moment += mass * z
    return inertia, height_moment
