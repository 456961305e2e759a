"""The total resistance, and its derivatives by the places of all the panels' corners and points.

The resistance is stationary in the source strengths once the equations are added to it with the right multipliers.
Those cost one more solution with the factors in hand, and one for the double body. What is left is a sum of weighted
velocities, whose change with the geometry `influence_rates` gives.

A name that begins with `by_` is a derivative.
One that begins with `on_` holds the weights on a velocity in that sum. `base` is the double body's velocity.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, dot
from loftsman._blas import one_thread
from loftsman._compiled import in_threads
from loftsman.bulb.influence_rates import rates
from loftsman.errors import LoftsmanError
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.solving.flow import Equations
from loftsman.resistance.solving.influence import Sources, weights_on_strengths
from loftsman.resistance.solving.solver import gmres, solutions

# The residual of the multipliers' equations, as a share of their right-hand side.
_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """A figure, and its derivatives by `Panels.sources` of the hull and the surface, and by the surface's points."""

    value: float
    by_hull: Sources
    by_surface: Sources
    by_points: Array


def resistance(equations: Equations, gravities: Array, weights: Array, friction: Array) -> Sensitivity:
    """The weighted sum of the drag on the shell over the speeds, with its derivatives, in flow axes.

    `gravities`, `weights` and `friction` have one value for each speed. `friction` is the viscous coefficient.
    """
    hull, surface, points = equations.layout.hull, equations.layout.surface, equations.layout.points
    count = len(hull)
    base = equations.double_body.at(hull.centres)
    # (speeds, panels, 1): the weight of each panel's suction in the drag.
    facing = weights[:, None, None] * (hull.normals[:, :1] * hull.areas[:, None])
    strengths, multipliers, disturbed = _solve_with_multipliers(equations, gravities, base, facing)

    # The weights on both velocities: at the hull's centres, and then at the free surface's points.
    on_base, on_disturbance, by_points = _surface_weights(equations, gravities, strengths, multipliers[:, count:])
    on_base = np.vstack([2 * (facing * disturbed).sum(axis=0), on_base])
    everywhere = np.vstack([hull.centres, points])
    on_base_strengths = _on_strengths(hull, True, everywhere, on_base[None])[0]
    base_multipliers = -equations.double_body.solve_transposed(on_base_strengths)
    on_base[:count] += base_multipliers[:, None] * hull.normals
    on_hull = 2 * facing * (base + disturbed) + multipliers[:, :count, None] * hull.normals
    on_disturbance = np.concatenate([on_hull, on_disturbance], axis=1)

    # How those weighted velocities change as the panels and the points move.
    by_surface, by_hull = surface.zeros(), hull.zeros()
    by_places = _add_rates(surface, 2, everywhere, on_disturbance, strengths[:, count:], by_surface)
    on_both = np.vstack([on_base[None], on_disturbance])
    both = np.vstack([equations.double_body.strengths, strengths[:, :count]])
    by_places[:count] += _add_rates(hull, 4, hull.centres, on_both[:, :count], both, by_hull)
    # On z = 0, which the points do not leave, the images in it only double the flow along it.
    by_points += by_places[count:] + _add_rates(hull, 2, points, on_both[:, count:] * [2, 2, 0], both, by_hull)

    # The terms in which the hull's centres, areas and normals appear directly.
    by_far, _, by_normals = by_hull
    suction = weights @ dot(2 * base + disturbed, disturbed)
    by_area = suction * hull.normals[:, 0] + weights @ friction
    by_far[:3] += by_places[:count].T
    by_far[3] += by_area
    by_normals += base_multipliers[:, None] * base + (multipliers[:, :count, None] * disturbed).sum(axis=0)
    by_normals[:, 0] += suction * hull.areas
    return Sensitivity(float(by_area @ hull.areas), by_hull, by_surface, by_points)


def _solve_with_multipliers(
    equations: Equations, gravities: Array, base: Array, facing: Array
) -> tuple[Array, Array, Array]:
    """At each speed: the strengths, the equations' multipliers, and the disturbance's velocity on the hull."""
    hull, surface, system = equations.layout.hull, equations.layout.surface, equations.system
    strengths, multipliers = np.empty((2, len(gravities), len(system)))
    disturbed = np.empty((len(gravities), len(hull), 3))
    right_hand_sides = equations.right_hand_sides(gravities)
    for group, found, factors in solutions(system, gravities, right_hand_sides, equations.factor_memory):
        strengths[group] = found
        disturbed[group] = equations.disturbances(hull.centres, found)
        weights = -2 * facing[group] * (base + disturbed[group])
        known = np.hstack([_on_strengths(panels, panels is hull, hull.centres, weights) for panels in (hull, surface)])
        with one_thread:
            multipliers[group], done = gmres(
                system.transposed_times, factors.solve_transposed, gravities[group], known, _TOLERANCE
            )
        if not done.all():
            raise LoftsmanError("the adjoint equations have no sound solution", "Try another number of panels")
    return strengths, multipliers, disturbed


def _surface_weights(
    equations: Equations, gravities: Array, strengths: Array, multipliers: Array
) -> tuple[Array, Array, Array]:
    """The free surface's condition times its multipliers, differentiated by both velocities and by the points."""
    stream, q, is_point = equations.stream, equations.speed, equations.is_point
    direction = stream / q[:, None]
    disturbed = equations.disturbances(equations.layout.points, strengths)
    on_base, on_disturbance, by_points = np.zeros_like(stream), np.zeros_like(disturbed), np.zeros_like(stream)
    for gravity, multiplier, velocity, weights in zip(gravities, multipliers, disturbed, on_disturbance):
        # The free surface's rows were multiplied by the step.
        scaled = equations.layout.step * multiplier
        by_waves = multiplier @ equations.system.derivative
        weights[:] = (by_waves * q)[:, None] * stream
        weights[:, 2] = gravity * scaled

        # The double body acts through its speed q, and through the direction of the derivative.
        by_values = scaled @ equations.derivative
        firsts, heights = equations.ghosts(gravity)
        by_q = by_waves * dot(stream, velocity) + by_values[is_point] * q**2
        np.add.at(by_q, firsts, by_values[~is_point] * ((1 - q[firsts] ** 2) / 2 - gravity * heights))
        values = equations.known_convection(gravity)
        values[is_point] += q * dot(stream, velocity)
        by_direction = scaled[:, None] * np.column_stack([*(matrix @ values for matrix in equations.gradient), 0 * q])
        by_q -= dot(by_direction, direction) / q
        on_base += (by_waves * q)[:, None] * velocity + by_q[:, None] * direction + by_direction / q[:, None]
        # Moving a point with its value changes a derivative as a change in the value the other way would.
        by_points -= (equations.derivative.T @ by_direction)[is_point]
    return on_base, on_disturbance, by_points


def _on_strengths(panels: Panels, doubled: bool, points: Array, weights: Array) -> Array:
    """From (cases, points, 3) weights on the velocities, the (cases, panels) weights on the strengths."""
    return np.sum(in_threads(weights_on_strengths, len(points), panels.sources, doubled, points, weights), axis=0)


def _add_rates(
    panels: Panels, images: int, points: Array, weights: Array, strengths: Array, by_sources: Sources
) -> Array:
    """Add the weighted velocities' derivatives to `by_sources`, and return the (points, 3) ones by the points."""
    rows = map(np.ascontiguousarray, (points.T, weights.transpose(0, 2, 1), strengths))
    return np.sum(in_threads(rates, len(panels), panels.sources, images, *rows, by_sources), axis=0).T
