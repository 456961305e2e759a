"""The port half of the ship under water, at any sinkage and trim."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.geometry.mesh import Mesh
from loftsman.resistance.meshing.transom import is_transom
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.waterline import Lobe, find_lobes

# In ship lengths. Single precision, as in an STL, must not decide on which side of the water a flat deck lies.
_ROUNDING = 1e-6
# A hull whose top is less than this above the water was drawn up to the waterline only. It gets walls of this height.
_NO_FREEBOARD = 10 * _ROUNDING
_WALL = 0.1


@dataclass(frozen=True, eq=False)
class Wetted:
    """The hull under water, in flow axes. The flow follows the `shell` and leaves the `transom`, which may be empty."""

    shell: TriangleSoup
    transom: TriangleSoup
    lobes: list[Lobe]

    @classmethod
    def of(cls, port: TriangleSoup, sinkage: float = 0.0, trim: float = 0.0) -> Wetted:
        """`sinkage` is at x = 0 and downward, and `trim` raises the bow."""
        cos, sin = np.cos(trim), np.sin(trim)
        corners = port.corners @ np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]]) - [0, 0, sinkage]
        wet = _under_water(corners)
        lobes = find_lobes(wet.edges_on(2, 0.0)[..., :2])
        on_transom = is_transom(wet, lobes)
        return cls(wet.only(~on_transom), wet.only(on_transom), lobes)

    @property
    def area(self) -> float:
        """Of the shell on both sides."""
        return 2 * float(self.shell.areas.sum())

    @property
    def ends(self) -> tuple[float, float]:
        """The x of the bow and of the stern."""
        x = self.shell.corners[..., 0]
        return float(x.min()), float(x.max())

    @property
    def depth(self) -> float:
        return -float(self.shell.corners[..., 2].min())

    @property
    def half_beam(self) -> float:
        return float(self.shell.corners[..., 1].max())

    def buoyancy(self) -> tuple[Array, Array, float]:
        """The hydrostatics of both sides.

        Returns:
            The volume and its moment in x; the (2, 2) rates of those with sinkage and trim; and its moment in z.
        """
        both = TriangleSoup(np.vstack([self.shell.rows, self.transom.rows]))
        # The middles of a triangle's sides integrate a quadratic exactly.
        x, _, z = ((both.corners + np.roll(both.corners, 1, axis=1)) / 2).T
        up = 2 * both.areas * both.normals[:, 2] / 3

        def upward_flux(values: Array) -> float:
            return float((values * up).sum())

        # By the divergence theorem. The shell's flux is minus the waterplane's, as the two enclose the volume.
        volume_and_moment = np.array([upward_flux(z), upward_flux(x * z)])
        first_moment = upward_flux(x)
        stiffness = -np.array([[upward_flux(z**0), first_moment], [first_moment, upward_flux(x * x)]])
        return volume_and_moment, stiffness, upward_flux(z * z) / 2


def port_side(solid: Mesh, origin: Array, unit: float, spacing: float | None) -> TriangleSoup:
    """The ship to port of the centreplane, in flow axes. With `spacing`, `solid` is one hull of a catamaran."""
    points = (solid.vertices - origin + [0, (spacing or 0) / 2, 0]) * [-1, 1, 1] / unit
    points[np.abs(points) < _ROUNDING] = 0
    triangles = solid.triangles[(points[:, 1] > 0)[solid.triangles].any(axis=1)]
    # The mirror in x turned the triangles over.
    port = TriangleSoup.of(points[triangles[:, ::-1]]).split_at(1, 0.0)[1]
    if not 0 <= points[:, 2].max() < _NO_FREEBOARD:
        return port
    # A hull that is drawn up to the waterline only is taken as wall-sided above it.
    wet = _under_water(port.corners)
    first, second = wet.edges_on(2, 0.0).transpose(1, 0, 2)
    rise = np.array([0, 0, _WALL])
    walls = np.stack([second, first, first + rise, second, first + rise, second + rise], axis=1)
    return TriangleSoup.of(np.vstack([wet.corners, walls.reshape(-1, 3, 3)]))


def _under_water(corners: Array) -> TriangleSoup:
    return TriangleSoup.of(corners[corners[..., 2].min(axis=1) < -_ROUNDING / 2]).split_at(2, 0.0)[0]
