"""The resistance and the volume as functions of a deformation's variables, on panels that move with it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array
from loftsman.bulb.adjoint import resistance
from loftsman.bulb.fields import Deformation
from loftsman.resistance.coefficients import ittc57
from loftsman.resistance.meshing.panel_layout import PanelLayout
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.meshing.surface_grid import Block
from loftsman.resistance.meshing.transom import transom_drag
from loftsman.resistance.settings import GRAVITY, SpeedSettings
from loftsman.resistance.ship import Ship
from loftsman.resistance.solving.flow import Equations
from loftsman.resistance.solving.influence import Sources
from loftsman.resistance.solving.workspace import Workspace

# In ship lengths: the step of the finite difference that links a panel's figures to its corners.
_NUDGE = 1e-7


class Objective:
    """The two figures that the search needs, each with its gradient.

    The panels keep their topology, so both are smooth. The deformation must leave the stern alone.
    """

    def __init__(
        self,
        ship: Ship,
        layout: PanelLayout,
        deformation: Deformation,
        settings: SpeedSettings,
        weights: Array,
        workspace: Workspace,
    ) -> None:
        self._ship = ship
        self._layout = layout
        self._deformation = deformation
        self._workspace = workspace

        froudes = settings.froudes(ship.length)
        speeds = froudes * np.sqrt(GRAVITY * ship.length)
        self._gravities = np.array([ship.flow_froude(froude) for froude in froudes]) ** -2
        # They also turn a drag in flow axes into newtons on both sides.
        self._weights = weights * settings.density * (speeds * ship.unit) ** 2
        friction = np.array([ittc57(speed * ship.length / settings.viscosity) for speed in speeds])
        self._friction = settings.form_factor * friction + settings.correlation
        transom_drags = [transom_drag(ship.at_rest.transom, gravity) for gravity in self._gravities]
        self._transom_drag = float(self._weights @ transom_drags)

        # Everything moves in proportion to the variables, so its rates are worked out once.
        self._corner_rates = {axis: self._rates(layout.hull.corners, axis) for axis in deformation.axes}
        self._place_rates = [self._block_rates(block) for block in layout.blocks]
        self._point_rates = np.vstack([rates[1::2, 1::2].reshape(-1, len(deformation)) for rates in self._place_rates])
        outlines = self._outlines(layout.blocks)
        moved = [self._outlines(self._blocks(values)) - outlines for values in np.eye(len(deformation))]
        self._source_rates = np.column_stack([change[..., 1].ravel() for change in moved])

    def resistance(self, values: Array) -> tuple[float, Array]:
        """The weighted total in newtons, and its gradient."""
        corners, blocks = self._hull_corners(values), self._blocks(values)
        equations = Equations(replace(self._layout, hull=Panels.of(corners), blocks=blocks), self._workspace)
        found = resistance(equations, self._gravities, self._weights, self._friction)
        by_surface = _by_outlines(self._outlines(blocks), 1, found.by_surface) @ self._source_rates
        gradient = self._by_values(corners, found.by_hull) + by_surface + found.by_points[:, 1] @ self._point_rates
        return found.value + self._transom_drag, gradient

    def volume(self, values: Array) -> tuple[float, Array]:
        """In m³, as the flux of y through both sides, and its gradient."""
        corners = self._hull_corners(values)
        hull = Panels.of(corners)
        y, across = hull.centres[:, 1], hull.normals[:, 1]
        by_far, by_corners, by_normals = hull.zeros()
        by_far[1] = hull.areas * across
        by_far[3] = y * across
        by_normals[:, 1] = hull.areas * y
        gradient = self._by_values(corners, (by_far, by_corners, by_normals))
        to_cubic_metres = 2 * self._ship.unit**3
        return to_cubic_metres * float(hull.areas @ (y * across)), to_cubic_metres * gradient

    def _rates(self, points: Array, axis: int) -> Array:
        """(points, variables): the deformation's rates along an axis, with the points and the rates in flow axes."""
        rates = self._deformation.rates(self._ship.in_ship_axes(points.reshape(-1, 3)), axis)
        return rates * (1 if axis else -1) / self._ship.unit

    def _block_rates(self, block: Block) -> Array:
        """The rates of a block's y. Beside the hull it follows the waterline, and less so farther out."""
        places = np.pad(block.places, ((0, 0), (0, 0), (0, 1)))
        if block is not self._layout.blocks[-1]:
            # A block behind a stern stays still.
            return self._rates(places, 1).reshape(*places.shape[:2], -1) * (block.edge is None)
        y = places[..., 1]
        fading = (y[:, -1:] - y) / (y[:, -1:] - y[:, :1])
        return self._rates(places[:, 0], 1)[:, None] * fading[..., None]

    def _hull_corners(self, values: Array) -> Array:
        corners = self._layout.hull.corners.copy()
        for axis, rates in self._corner_rates.items():
            corners[..., axis] += (rates @ values).reshape(corners.shape[:2])
        return corners

    def _blocks(self, values: Array) -> list[Block]:
        pairs = zip(self._layout.blocks, self._place_rates)
        return [replace(block, places=block.places + (rates @ values)[..., None] * [0, 1]) for block, rates in pairs]

    def _outlines(self, blocks: list[Block]) -> Array:
        return np.vstack([block.outlines(self._layout.step) for block in blocks])

    def _by_values(self, corners: Array, by_hull: Sources) -> Array:
        """The gradient by the variables, from the derivatives by the hull's panels."""
        return np.sum(
            [_by_outlines(corners, axis, by_hull) @ rates for axis, rates in self._corner_rates.items()], axis=0
        )


def _by_outlines(outlines: Array, axis: int, by_sources: Sources) -> Array:
    """The derivatives by each corner's place on an axis, from those by the panels' `sources`.

    A panel depends on its own corners only, so all the panels are nudged at once.
    """
    by_far, by_corners, by_normals = by_sources
    before = Panels.of(outlines)
    found = np.empty(outlines.shape[:2])
    for corner in range(outlines.shape[1]):
        nudged = outlines.copy()
        nudged[:, corner, axis] += _NUDGE
        far, corners, normals = (new - old for new, old in zip(Panels.of(nudged).sources, before.sources))
        change = (far * by_far).sum(axis=0)
        change += (corners * by_corners).sum(axis=(1, 2))
        change += (normals * by_normals).sum(axis=1)
        found[:, corner] = change / _NUDGE
    return found.ravel()
