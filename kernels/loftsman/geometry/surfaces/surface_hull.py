"""A hull that came as surfaces or as a mesh."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Optional

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, length, nearest_on, turn
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.section import Section
from loftsman.geometry.surfaces.lines import Plane, slid
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import chains, side_ends

_KNUCKLE = np.radians(2)


@dataclass(frozen=True, eq=False)
class SurfaceHull:
    """In ship axes, facing outwards.

    Attributes:
        solid: Both sides, closed. The shell's triangles come first.
        shell_triangles: How many those are.
        port: The port shell, open along its knuckles, and the surface that its plates lie on.
        flooding_height: The lowest z of an open deck's edge, or None.
        starboard: If the two sides differ, the starboard shell as its mirror image to port.
    """

    solid: Mesh
    shell_triangles: int
    port: Skin
    flooding_height: Optional[float]
    starboard: Optional[Skin] = None

    def shell(self) -> Mesh:
        used, triangles = np.unique(self.solid.triangles[: self.shell_triangles], return_inverse=True)
        return Mesh(self.solid.vertices[used], triangles.reshape(-1, 3))

    def section(self, x: float) -> Section:
        """The port half from the keel up. Parts that are apart, as a bulb and the flare above, follow each other."""
        along = self.port.vertices[:, 0]
        near = 1e-7 * np.ptp(along)
        curves = self._curves(float(np.clip(x, along.min() + near, along.max() - near)))
        if not curves:
            return Section(x, self.port.vertices[[np.abs(along - x).argmin()], 1:], knuckles=())
        starts, ends = (np.array([curve[end] for curve in curves]) for end in (0, -1))
        gaps = length(starts[:, None] - ends) + np.diag(np.full(len(curves), np.inf))
        left = list(range(len(curves)))
        order = [min(left, key=lambda k: (gaps[k].min() < 3e3 * near, starts[k].sum()))]
        while left := [k for k in left if k != order[-1]]:
            order.append(min(left, key=lambda k: gaps[k, order[-1]]))
        points, joints = curves[order[0]], []
        for before, k in zip(order, order[1:]):
            touching = gaps[k, before] < 3e3 * near
            joints += [len(points) - 1] if touching else [len(points) - 1, len(points)]
            points = np.vstack([points, curves[k][int(touching) :]])
        points[:, 0] *= points[:, 0] > 100 * near
        steps = np.diff(points, axis=0)
        return Section(x, points, knuckles=tuple(k for k in joints if abs(turn(steps[k - 1], steps[k])) > _KNUCKLE))

    def girths(self, points: Array, with_rise: bool = False) -> Array:
        """Roughly how far each point of the port shell is from the keel, round its section.

        `with_rise` adds the keel's z there.
        """
        stations, sections = self._stations
        along = np.interp(points[:, 0], stations, np.arange(len(stations)))
        girths = np.zeros(len(points))
        for k, section in enumerate(sections):
            if (own := np.abs(along - k) < 1).any():
                found = at_index(distances_along(section), nearest_on(section, points[own, 1:])[0])
                girths[own] += (found + with_rise * section[0, 1]) * (1 - np.abs(along[own] - k))
        return girths

    @cached_property
    def _stations(self) -> tuple[Array, list[Array]]:
        x = self.port.vertices[:, 0]
        stations = x.min() + np.ptp(x) * (1 - np.cos(np.linspace(0.05, np.pi - 0.05, 41))) / 2
        return stations, [np.pad(self.section(at).points, ((0, 1), (0, 0)), "edge") for at in stations]

    def _curves(self, x: float) -> list[Array]:
        """A (y, z) polyline for each sheet that the plane crosses, running anticlockwise about the ship."""
        ahead = (self.port.vertices[:, 0] > x)[self.port.triangles]
        band = self.port.only(ahead.sum(axis=1) % 3 > 0)
        band, offsets = band.split_at(band.vertices[:, 0] - x)
        starts, ends = side_ends(band.triangles)
        on_plane = (offsets[starts] == 0) & (offsets[ends] == 0)
        sides = np.flatnonzero(on_plane & (offsets[band.triangles].max(axis=1, initial=0) > 0).repeat(3))
        curves = []
        for chain in chains(starts[sides], ends[sides]):
            own = np.append(sides[chain].repeat(2), sides[chain[-1]])
            shares = np.append(np.tile([0, 0.5], len(chain)), 1)
            points = slid(band, *along_sides(own, shares), [(Plane.transverse(x), np.arange(len(own)), 0)])[:, 1:]
            steps = length(np.diff(points, axis=0))
            # A cut that passes close by a vertex leaves a speck, whose direction is noise.
            points = points[np.concatenate([[True], steps[1:] > 0.02 * np.median(steps), [True]])]
            if np.ptp(points, axis=0).max() > 1e-6:
                curves.append(points)
        return curves
