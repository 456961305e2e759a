"""The water's pressure on the hull, and the attitude in which it is balanced."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot
from loftsman.resistance.meshing.panel_layout import PanelLayout
from loftsman.resistance.meshing.transom import transom_drag, transom_force
from loftsman.resistance.meshing.wetted import Wetted
from loftsman.resistance.solving.flow import Flow


@dataclass(frozen=True, eq=False)
class Run:
    """The flow at one speed, round the ship at an `attitude` of sinkage and trim."""

    wetted: Wetted
    layout: PanelLayout
    flow: Flow
    attitude: Array
    settled: bool = True

    @property
    def pressures(self) -> Array:
        """Bernoulli's coefficient on each of the hull's panels, without the still water's pressure."""
        velocities = self.flow.double_body + self.flow.disturbance
        return 1 - dot(velocities, velocities)

    @property
    def drag(self) -> float:
        """The pressure's drag on the shell and the transom.

        The double body has no drag, so what its pressure gives on these panels is their error, and is taken off.
        """
        hull, base = self.layout.hull, self.flow.double_body
        on_shell = (1 - dot(base, base) - self.pressures) @ (hull.normals[:, 0] * hull.areas)
        return float(on_shell) + transom_drag(self.wetted.transom, self.flow.gravity)

    def imbalance(self, at_rest: Wetted) -> Array:
        """The further sinkage and trim at which buoyancy would balance these forces.

        The centre of gravity, and the line of the tow, are at the height of the centre of buoyancy at rest.
        """
        hull, gravity = self.layout.hull, self.flow.gravity
        on_transom, lost = transom_force(self.wetted.transom, gravity)
        points = np.vstack([hull.centres, on_transom])
        forces = np.vstack([-(self.pressures * hull.areas)[:, None] * hull.normals, 2 * lost])
        # Each of these pairs is a volume and its moment in x.
        weight, _, moment_in_z = at_rest.buoyancy()
        buoyancy, stiffness, _ = self.wetted.buoyancy()
        tow_height = moment_in_z / weight[0]
        moment = points[:, 0] @ forces[:, 2] - (points[:, 2] - tow_height) @ forces[:, 0]
        lift = np.array([forces[:, 2].sum(), moment]) / gravity
        # Trim moves the centre of gravity along the ship.
        weight[1] += moment_in_z * self.attitude[1]
        return np.linalg.solve(stiffness, weight - buoyancy - lift)
