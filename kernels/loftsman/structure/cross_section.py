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
    """A section's continuous longitudinal steel, with nothing taken off for corrosion. In metres.

    Attributes:
        x: Where it is along the ship.
        area: In m².
        neutral_axis: Its height above the baseline.
        inertia, horizontal_inertia: For vertical and for horizontal bending, in m⁴.
        deck_modulus, bottom_modulus: At the deck's edge and at the baseline, in m³.
        shear_area: A vertical shear force over the greatest shear stress that it causes, in m².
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
    """The ring at each station as straight plates and bars. Steel within the line of hatches is left out.

    Attributes:
        points: The numbers of the ring's points that those plates join.
    """

    def __init__(self, ring: Ring, x: Array) -> None:
        self._ring, self._x = ring, x
        strakes = [strake for strake in ring.strakes if not strake.hatch]
        ring_ends = np.vstack([np.column_stack([strake.path[:-1], strake.path[1:]]) for strake in strakes])
        self.points, ends = np.unique(ring_ends, return_inverse=True)
        # The ends of the plates, and the feet of the bars, are indices into `points`.
        self._ends = ends.reshape(-1, 2)
        self._thickness = np.concatenate(
            [np.full(len(strake.path) - 1, strake.plating.thickness / 1e3) for strake in strakes]
        )

        # Each list starts with an empty array, as there may be no longitudinals.
        groups = [group for group in ring.longitudinals if not group.strake.hatch]
        ring_feet = np.concatenate([np.zeros(0, int), *(group.points for group in groups)])
        self._feet = np.searchsorted(self.points, ring_feet)
        self._up = np.concatenate([np.zeros((len(x), 0, 2)), *(group.up for group in groups)], axis=1)
        self._shares = np.concatenate([np.zeros((len(x), 0)), *(group.shares for group in groups)], axis=1)
        sizes = np.vstack([np.zeros((0, 4)), *(group.sizes for group in groups)])
        self._profiles = profile_beams(self._feet, self._up, sizes)

    def at(self, station: int) -> tuple[SectionProperties, Array]:
        """Its properties, and the (y, z) force on each of `points` from the shear flow of one newton upward."""
        points = self._ring.points[station, self.points]
        up, shares, profiles = self._up[station], self._shares[station], self._profiles
        start, end = points[self._ends.T]
        spans = end - start
        plate_areas = self._thickness * length(spans)
        bar_areas = shares * profiles.area
        bar_centres = points[self._feet] + up * profiles.offset[:, None]
        areas = np.append(plate_areas, bar_areas)
        centres = np.vstack([(start + end) / 2, bar_centres])
        centroid = areas @ centres / areas.sum()

        # The second moments in y and in z: of the areas at their centres, and of each part about its centre.
        inertias = areas @ (centres - centroid) ** 2 + plate_areas @ spans**2 / 12
        bar_inertias = shares[:, None] * profiles.inertia
        inertias += bar_inertias[:, 0] @ up**2 + bar_inertias[:, 1] @ up[:, ::-1] ** 2

        # Each point's share of the first moment of area, which is what the flow gains there.
        lever = points[:, 1] - centroid[1]
        gains = np.bincount(self._feet, bar_areas * (bar_centres[:, 1] - centroid[1]), len(points)).astype(float)
        for near, far in (self._ends.T, self._ends.T[::-1]):
            gains += np.bincount(near, plate_areas * (2 * lever[near] + lever[far]) / 6, len(points))
        flow = self._shear_flow(gains, self._thickness / length(spans))
        # Scale it to one newton upward, and put half of each plate's force on each of its ends.
        flow /= flow @ spans[:, 1]
        forces = np.zeros_like(points)
        for near in self._ends.T:
            np.add.at(forces, near, flow[:, None] * spans / 2)

        properties = SectionProperties(
            x=float(self._x[station]),
            area=float(areas.sum()),
            neutral_axis=float(centroid[1]),
            inertia=float(inertias[1]),
            horizontal_inertia=float(inertias[0]),
            deck_modulus=float(inertias[1] / lever.max()),
            bottom_modulus=float(inertias[1] / centroid[1]),
            shear_area=float(1 / np.abs(flow / self._thickness).max()),
        )
        return properties, forces

    def _shear_flow(self, gains: Array, conductance: Array) -> Array:
        """The flow along each plate, whose `conductance` is its thickness over its length.

        The flow follows the gradient of the warping, so it is right for any number of closed cells.
        """
        plates = np.repeat(np.arange(len(self._ends)), 2)
        signs = np.tile([-1.0, 1.0], len(self._ends))
        # From the points' warping to its rise along each plate. The first point's warping is held at zero.
        rise = sparse.csc_matrix((signs, (plates, self._ends.ravel())))[:, 1:]
        warping = spsolve((rise.T @ sparse.diags(conductance) @ rise).tocsc(), gains[1:])
        return conductance * (rise @ warping)
