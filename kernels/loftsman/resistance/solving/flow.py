"""The flow round a ship by Dawson's method.

Dawson, "A practical computer method for solving ship-wave problems". The potential is the double body's, Φ, and
a disturbance, φ. With q = |∇Φ| and l along its streamlines on z = 0,

    (q ∇Φ·∇φ + q³/3)_l + g φ_z = 0,    and the water's height is    ζ = (1 − q² − 2 ∇Φ·∇φ) / 2g.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lu_factor, lu_solve

from loftsman._arrays import Array, length
from loftsman._compiled import in_threads
from loftsman.resistance.meshing.panel_layout import PanelLayout
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.meshing.surface_grid import Block
from loftsman.resistance.solving.differences import GHOSTS, absorption, gradient, with_ghosts
from loftsman.resistance.solving.influence import add_velocities, fill_rows
from loftsman.resistance.solving.solver import solutions
from loftsman.resistance.solving.system_matrix import SystemMatrix, products
from loftsman.resistance.solving.workspace import Workspace

_STREAM = np.array([1.0, 0.0, 0.0])
_NO_ROWS = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class Flow:
    """The flow at one speed.

    Attributes:
        gravity: 1 / Fn².
        double_body, disturbance: (hull panels, 3): the two parts of the velocity on the hull.
        heights: The water's height at each of the layout's points.
    """

    gravity: float
    double_body: Array
    disturbance: Array
    heights: Array


def velocities(panels: Panels, doubled: bool, points: Array, strengths: Array) -> Array:
    """The (cases, points, 3) velocities from (cases, panels) strengths. `doubled` panels have images in z = 0."""
    found = np.zeros((len(strengths), len(points), 3))
    in_threads(add_velocities, len(points), panels.sources, doubled, points, np.ascontiguousarray(strengths), found)
    return found


class DoubleBody:
    """The flow round the hull and its image in an unbounded stream.

    `induced` is the matrix of the normal velocities that the panels induce at each other, if it is already known.
    """

    def __init__(self, hull: Panels, induced: Array | None = None) -> None:
        if induced is None:
            induced = np.empty((len(hull), len(hull)))
            _fill_influences(hull, True, hull.centres, hull.normals, induced, 0)
        self._hull, self._factors = hull, lu_factor(induced.T, check_finite=False)
        self.strengths = lu_solve(self._factors, -hull.normals[:, 0], trans=1, check_finite=False)

    def at(self, points: Array) -> Array:
        """The velocity at (n, 3) points."""
        return _STREAM + velocities(self._hull, True, points, self.strengths[None])[0]

    def solve_transposed(self, known: Array) -> Array:
        return lu_solve(self._factors, known, check_finite=False)


class Equations:
    """Dawson's equations for one set of panels, at any speed. They hold the workspace until other equations are made.

    Attributes:
        stream, speed: The double body's velocity at the free surface's points, and its size, q.
        gradient: Two matrices that give the derivatives in x and y, from the values at the points and the ghosts.
        derivative: The same for the derivative along the stream.
        is_point: Which of those values are the points', and not the ghosts'.
        system: The matrix.
        factor_memory: A float32 matrix of the same size, for the solver's factors.
    """

    def __init__(self, layout: PanelLayout, workspace: Workspace) -> None:
        self.layout = layout
        hull, surface, points = layout.hull, layout.surface, layout.points
        on_hull = len(hull)
        along, upward, self.factor_memory = workspace.matrices(len(layout), len(surface))

        # The hull's rows: the velocity along each panel's normal.
        _fill_influences(hull, True, hull.centres, hull.normals, along[:on_hull], 0)
        _fill_influences(surface, False, hull.centres, hull.normals, along[:on_hull], on_hull)
        self.double_body = DoubleBody(hull, along[:on_hull, :on_hull])

        # The free surface's rows: q ∇Φ·∇φ, and φ_z.
        self.stream = self.double_body.at(points)
        self.speed = length(self.stream)
        directions = self.speed[:, None] * self.stream
        _fill_influences(hull, True, points, directions, along[on_hull:], 0)
        _fill_influences(surface, False, points, directions, along[on_hull:], on_hull, upward)

        self.gradient = [sparse.block_diag(parts, "csr") for parts in zip(*map(gradient, layout.blocks))]
        by_x, by_y = (sparse.diags(self.stream[:, k] / self.speed) @ self.gradient[k] for k in (0, 1))
        self.derivative = by_x + by_y
        self.is_point = np.concatenate([_is_point(block) for block in layout.blocks])
        damping = sparse.block_diag([absorption(block, layout.gravity) for block in layout.blocks], "csr")
        # The step makes the free surface's rows of a size with the hull's.
        convection = sparse.csr_matrix(layout.step * (self.derivative[:, self.is_point] + damping))
        self.system = SystemMatrix(along, upward, convection, layout.step)

    def ghosts(self, gravity: float) -> tuple[Array, Array]:
        """For each ghost: its strip's first point, and the height that carries on the edge's depth and slope."""
        firsts, heights = [np.empty(0, dtype=int)], [np.empty(0)]
        for block, numbers in zip(self.layout.blocks, self.layout.by_block(np.arange(len(self.speed)))):
            if block.edge is not None:
                firsts.append(np.tile(numbers[0], GHOSTS))
                heights.append(block.edge.heights(with_ghosts(block)[:GHOSTS, :, 0], gravity).ravel())
        return np.concatenate(firsts), np.concatenate(heights)

    def known_convection(self, gravity: float) -> Array:
        """q ∇Φ·∇φ + q³/3 at the points and the ghosts, as far as it is known without φ."""
        firsts, heights = self.ghosts(gravity)
        values = np.empty(len(self.is_point))
        q = self.speed[firsts]
        values[self.is_point] = self.speed**3 / 3
        values[~self.is_point] = q * ((1 - q**2) / 2 - gravity * heights) + q**3 / 3
        return values

    def right_hand_sides(self, gravities: Array) -> Array:
        """(speeds, unknowns). The hull's are zero, as the double body already has no flow through it."""
        rows = [-self.layout.step * (self.derivative @ self.known_convection(gravity)) for gravity in gravities]
        return np.pad(rows, ((0, 0), (len(self.layout.hull), 0)))

    def disturbances(self, points: Array, strengths: Array) -> Array:
        """The (cases, points, 3) velocities from the hull's and the water's sources together."""
        hull, surface = self.layout.hull, self.layout.surface
        from_hull = velocities(hull, True, points, strengths[:, : len(hull)])
        return from_hull + velocities(surface, False, points, strengths[:, len(hull) :])

    def flows(self, gravities: Array, strengths: Array) -> list[Flow]:
        """The flow at each speed, from its row of solved strengths."""
        hull = self.layout.hull
        with_stream = products(self.system.along[len(hull) :], strengths) / self.speed
        heights = (1 - self.speed**2 - 2 * with_stream) / (2 * gravities[:, None])
        base = self.double_body.at(hull.centres)
        disturbances = self.disturbances(hull.centres, strengths)
        return [
            Flow(gravity, base, disturbance, height)
            for gravity, disturbance, height in zip(gravities.tolist(), disturbances, heights)
        ]


def solve_flows(
    layout: PanelLayout, gravities: Array, workspace: Workspace, solved: Callable[[int], None]
) -> list[Flow]:
    """The flow at each gravity. `solved` is told how many more speeds are done."""
    equations = Equations(layout, workspace)
    known = equations.right_hand_sides(gravities)
    strengths = np.empty((len(gravities), len(layout)))
    for group, found, _ in solutions(equations.system, gravities, known, equations.factor_memory):
        strengths[group] = found
        solved(len(group))
    return equations.flows(gravities, strengths)


def _is_point(block: Block) -> Array:
    """For each of `with_ghosts(block)`, whether it is a real point. The ghosts come first."""
    count = with_ghosts(block).size // 2
    return np.arange(count) >= count - block.points.size // 2


def _fill_influences(
    panels: Panels, doubled: bool, points: Array, directions: Array, rows: Array, first: int, upward: Array = _NO_ROWS
) -> None:
    in_threads(fill_rows, len(points), panels.sources, doubled, points, directions, rows, first, upward)
