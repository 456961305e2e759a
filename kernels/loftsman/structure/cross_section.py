"""A section of the hull girder as a thin-walled beam: its properties, and how it carries vertical shear."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from loftsman._arrays import Array, length
from loftsman.structure.model.ring import Ring
from loftsman.structure.profiles import profile_beams


@dataclass(frozen=True)
class SectionProperties:
    """Of the continuous longitudinal steel, gross, in metres.

    Attributes:
        neutral_axis: Its height above the baseline.
        inertia, horizontal_inertia: For vertical and for horizontal bending.
        deck_modulus, bottom_modulus: At the deck's edge and at the baseline.
        shear_area: A vertical shear force over the greatest shear stress that it causes.
    """

    x: float
    area: float
    neutral_axis: float
    inertia: float
    horizontal_inertia: float
    deck_modulus: float
    bottom_modulus: float
    shear_area: float


class CrossSections:
    """Plating within the line of hatches is left out."""

    def __init__(self, ring: Ring, x: Array) -> None:
        strakes = [each for each in ring.strakes if not each.hatch]
        ends = np.vstack([np.column_stack([each.path[:-1], each.path[1:]]) for each in strakes])
        self.points, ends = np.unique(ends, return_inverse=True)
        self._ends, self._ring, self._x = ends.reshape(-1, 2), ring, x
        self._thickness = np.concatenate([[each.plating.thickness / 1e3] * (len(each.path) - 1) for each in strakes])
        parts = [each for each in ring.longitudinals if not each.strake.hatch]
        self._feet = np.searchsorted(self.points, np.concatenate([np.zeros(0, int), *(each.points for each in parts)]))
        self._up = np.concatenate([np.zeros((len(x), 0, 2)), *(each.up for each in parts)], axis=1)
        self._shares = np.concatenate([np.zeros((len(x), 0)), *(each.shares for each in parts)], axis=1)
        sizes = np.vstack([np.zeros((0, 4)), *(each.sizes for each in parts)])
        self._profiles = profile_beams(self._feet, self._up, sizes)

    def at(self, station: int) -> tuple[SectionProperties, Array]:
        """Its properties, and the (y, z) force on each of `points` from the shear flow of one newton upward."""
        points, up, profiles = self._ring.points[station, self.points], self._up[station], self._profiles
        start, end = points[self._ends.T]
        plates, bars = self._thickness * length(end - start), self._shares[station] * profiles.area
        areas = np.append(plates, bars)
        centres = np.vstack([(start + end) / 2, points[self._feet] + up * profiles.offset[:, None]])
        axis = areas @ centres / areas.sum()
        own = self._shares[station, :, None] * profiles.inertia
        second = areas @ (centres - axis) ** 2 + plates @ (end - start) ** 2 / 12
        second += own[:, 0] @ up**2 + own[:, 1] @ up[:, ::-1] ** 2

        # Each point's share of the first moment of area, which is what the flow gains there.
        lever = points[:, 1] - axis[1]
        gains = np.bincount(self._feet, bars * (centres[len(plates) :, 1] - axis[1]), len(points)).astype(float)
        for near, far in (self._ends.T, self._ends.T[::-1]):
            gains += np.bincount(near, plates * (2 * lever[near] + lever[far]) / 6, len(points))
        flow = self._flow(gains, self._thickness / length(end - start))
        flow /= flow @ (end - start)[:, 1]
        forces = np.zeros_like(points)
        for near in self._ends.T:
            np.add.at(forces, near, flow[:, None] * (end - start) / 2)
        properties = SectionProperties(
            x=float(self._x[station]),
            area=float(areas.sum()),
            neutral_axis=float(axis[1]),
            inertia=float(second[1]),
            horizontal_inertia=float(second[0]),
            deck_modulus=float(second[1] / lever.max()),
            bottom_modulus=float(second[1] / axis[1]),
            shear_area=float(1 / np.abs(flow / self._thickness).max()),
        )
        return properties, forces

    def _flow(self, gains: Array, conductance: Array) -> Array:
        """Along each plate. It is the gradient of the warping, so it is right for any number of closed cells."""
        plates = np.repeat(np.arange(len(self._ends)), 2)
        rise = sparse.csc_matrix((np.tile([-1.0, 1.0], len(self._ends)), (plates, self._ends.ravel())))[:, 1:]
        return conductance * (rise @ spsolve((rise.T @ sparse.diags(conductance) @ rise).tocsc(), gains[1:]))
