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
from loftsman.resistance.solving.differences import GHOSTS, absorption, gradient, with_ghosts
from loftsman.resistance.solving.influence import add_velocities, fill_rows
from loftsman.resistance.solving.solver import solutions
from loftsman.resistance.solving.system_matrix import SystemMatrix, products
from loftsman.resistance.solving.workspace import Workspace

_STREAM = np.array([1.0, 0.0, 0.0])
_NO_ROWS = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class Flow:
    """At one speed: the double body's velocity and the disturbance's on the hull, and the water's height."""

    gravity: float
    double_body: Array
    disturbance: Array
    heights: Array


def velocities(panels: Panels, doubled: bool, points: Array, strengths: Array) -> Array:
    """(cases, points, 3), for (cases, panels) of strengths. `doubled` panels have images in z = 0."""
    found = np.zeros((len(strengths), len(points), 3))
    in_threads(add_velocities, len(points), panels.sources, doubled, points, np.ascontiguousarray(strengths), found)
    return found


class DoubleBody:
    """The hull and its image in an unbounded stream, from the normal velocities that its panels induce."""

    def __init__(self, hull: Panels, induced: Array | None = None) -> None:
        if induced is None:
            induced = np.empty((len(hull), len(hull)))
            _fill(hull, True, hull.centres, hull.normals, induced, 0)
        self._hull, self._factors = hull, lu_factor(induced.T, check_finite=False)
        self.strengths = lu_solve(self._factors, -hull.normals[:, 0], trans=1, check_finite=False)

    def at(self, points: Array) -> Array:
        return _STREAM + velocities(self._hull, True, points, self.strengths[None])[0]

    def solve_transposed(self, known: Array) -> Array:
        return lu_solve(self._factors, known, check_finite=False)


class Equations:
    """For one set of panels, at any speed. They hold the workspace until other equations are made.

    Attributes:
        stream, speed: The double body's velocity at the free surface's points, and its size.
        gradient, derivative: In x and y, and along the stream, from the values at the points and the ghosts.
        is_point: Which of those are the points'.
    """

    def __init__(self, layout: PanelLayout, workspace: Workspace) -> None:
        self.layout = layout
        hull, surface, points, count = layout.hull, layout.surface, layout.points, len(layout.hull)
        along, upward, self.room = workspace.matrices(len(layout), len(surface))
        _fill(hull, True, hull.centres, hull.normals, along[:count], 0)
        _fill(surface, False, hull.centres, hull.normals, along[:count], count)
        self.double_body = DoubleBody(hull, along[:count, :count])
        self.stream = self.double_body.at(points)
        self.speed = length(self.stream)
        _fill(hull, True, points, self.speed[:, None] * self.stream, along[count:], 0)
        _fill(surface, False, points, self.speed[:, None] * self.stream, along[count:], count, upward)

        self.gradient = [sparse.block_diag(parts, "csr") for parts in zip(*map(gradient, layout.blocks))]
        by_x, by_y = (sparse.diags(self.stream[:, k] / self.speed) @ self.gradient[k] for k in (0, 1))
        self.derivative = by_x + by_y
        sizes = [(with_ghosts(block).size // 2, block.points.size // 2) for block in layout.blocks]
        self.is_point = np.concatenate([np.arange(every) >= every - own for every, own in sizes])
        damping = sparse.block_diag([absorption(block, layout.gravity) for block in layout.blocks], "csr")
        # The step makes the free surface's rows of a size with the hull's.
        convection = sparse.csr_matrix(layout.step * (self.derivative[:, self.is_point] + damping))
        self.pencil = SystemMatrix(along, upward, convection, layout.step)

    def ghosts(self, gravity: float) -> tuple[Array, Array]:
        """For each, the first point of its strip, and the height that gives the water its edge's height and slope."""
        firsts, heights = [np.empty(0, dtype=int)], [np.empty(0)]
        for block, numbers in zip(self.layout.blocks, self.layout.by_block(np.arange(len(self.speed)))):
            if block.edge is not None:
                firsts.append(np.tile(numbers[0], GHOSTS))
                heights.append(block.edge.heights(with_ghosts(block)[:GHOSTS, :, 0], gravity).ravel())
        return np.concatenate(firsts), np.concatenate(heights)

    def convected(self, gravity: float) -> Array:
        """q ∇Φ·∇φ + q³/3 at the points and the ghosts, as far as it is known without φ."""
        firsts, heights = self.ghosts(gravity)
        values, q = np.empty(len(self.is_point)), self.speed[firsts]
        values[self.is_point] = self.speed**3 / 3
        values[~self.is_point] = q * ((1 - q**2) / 2 - gravity * heights) + q**3 / 3
        return values

    def known(self, gravities: Array) -> Array:
        rows = [-self.layout.step * (self.derivative @ self.convected(gravity)) for gravity in gravities]
        return np.pad(rows, ((0, 0), (len(self.layout.hull), 0)))

    def disturbances(self, points: Array, strengths: Array) -> Array:
        hull, surface = self.layout.hull, self.layout.surface
        from_hull = velocities(hull, True, points, strengths[:, : len(hull)])
        return from_hull + velocities(surface, False, points, strengths[:, len(hull) :])

    def flows(self, gravities: Array, strengths: Array) -> list[Flow]:
        hull = self.layout.hull
        with_stream = products(self.pencil.along[len(hull) :], strengths) / self.speed
        heights = (1 - self.speed**2 - 2 * with_stream) / (2 * gravities[:, None])
        base, disturbances = self.double_body.at(hull.centres), self.disturbances(hull.centres, strengths)
        return [Flow(gravity, base, *each) for gravity, *each in zip(gravities.tolist(), disturbances, heights)]


def flows(layout: PanelLayout, gravities: Array, workspace: Workspace, solved: Callable[[int], None]) -> list[Flow]:
    """`solved` is told how many more speeds are done."""
    equations, strengths = Equations(layout, workspace), np.empty((len(gravities), len(layout)))
    for group, found, _ in solutions(equations.pencil, gravities, equations.known(gravities), equations.room):
        strengths[group] = found
        solved(len(group))
    return equations.flows(gravities, strengths)


def _fill(
    panels: Panels, doubled: bool, points: Array, directions: Array, rows: Array, first: int, upward: Array = _NO_ROWS
) -> None:
    in_threads(fill_rows, len(points), panels.sources, doubled, points, directions, rows, first, upward)
