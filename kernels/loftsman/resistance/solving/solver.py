"""Solving for many speeds, to double precision, with few factorisations in single.

A factorisation at one speed is nearly the inverse at the speeds about it. It preconditions flexible GMRES, whose
products are in double precision. The speeds go in step, as a pass over the matrices costs little more for several
than for one. For a single speed this is iterative refinement.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np
from scipy.linalg import solve_triangular

from loftsman._arrays import Array, length
from loftsman._blas import one_thread
from loftsman.errors import LoftsmanError
from loftsman.resistance.solving.factors import Factors
from loftsman.resistance.solving.system_matrix import SystemMatrix

# The residual to reach, as a share of the right-hand side.
_TOLERANCE = 1e-11
# The true residual may be so many times the tolerance, as the iteration only estimates it.
_RESIDUAL_MARGIN = 100
# The most steps of GMRES, and the share of them that a group of speeds may be expected to need.
MOST_STEPS = 130
_PLANNED_SHARE = 0.7
# As measured: the steps that each unit of a group's range in 1 / Fn adds, and a factorisation's cost in steps.
_STEPS_A_UNIT = 56
_STEPS_A_PANEL = 1 / 150
# The share by which each further speed in a group lengthens a step, and the most speeds in a group.
_COST_OF_A_SPEED = 0.04
_MOST_IN_STEP = 20


def solutions(
    system: SystemMatrix, gravities: Array, known: Array, factor_memory: Array
) -> Iterator[tuple[Array, Array, Factors]]:
    """Solve for a row of `known` at each gravity, one group of speeds at a time.

    Yields:
        The indices of some speeds, their strengths, and factors that are good until the next group overwrites them.
    """
    waiting = _cheapest_groups(gravities, len(system))
    while waiting:
        group = waiting.pop()
        system.write(float(np.sqrt(gravities[group].min() * gravities[group].max())), factor_memory)
        factors = Factors(factor_memory)
        with one_thread:
            found, done = gmres(system.times, factors.solve, gravities[group], known[group], _TOLERANCE)
        if done.any():
            yield group[done], found[done], factors
        elif len(group) == 1:
            raise LoftsmanError("the panels' equations have no sound solution", "Try another number of panels")
        # Speeds that did not converge are tried again in two smaller groups.
        waiting += [part for part in np.array_split(group[~done], 2) if len(part)]


def _cheapest_groups(gravities: Array, count: int) -> list[Array]:
    """The cheapest way to part the speeds into runs that each share a factorisation."""
    order = np.argsort(gravities)
    places = _STEPS_A_UNIT * np.sqrt(gravities[order])
    # For the first so many speeds: the least cost, and where their last group then starts.
    costs = [0.0]
    firsts = [0]
    for last in range(len(order)):
        starts = np.arange(max(last + 1 - _MOST_IN_STEP, 0), last + 1)
        steps = places[last] - places[starts]
        group_costs = count * _STEPS_A_PANEL + steps * (1 + _COST_OF_A_SPEED * (last - starts))
        totals = np.array(costs)[starts] + np.where(steps < _PLANNED_SHARE * MOST_STEPS, group_costs, np.inf)
        costs.append(float(totals.min()))
        firsts.append(int(starts[totals.argmin()]))
    groups = []
    stop = len(order)
    while stop:
        groups.append(order[firsts[stop] : stop])
        stop = firsts[stop]
    return groups


def gmres(
    times: Callable[[Array, Array], Array],
    precondition: Callable[[Array], Array],
    gravities: Array,
    known: Array,
    tolerance: float,
) -> tuple[Array, Array]:
    """Flexible GMRES for several speeds in step.

    Args:
        times: The matrix at each of some gravities, times a row for each.
        precondition: A rough solution for each of some rows.
        known: (speeds, unknowns): the right-hand sides.

    Returns:
        The solutions, and which of them have converged.
    """
    cases, count = known.shape
    basis = np.empty((cases, MOST_STEPS + 1, count))
    guesses = np.empty((cases, MOST_STEPS, count), np.float32)
    hessenberg = np.zeros((cases, MOST_STEPS + 1, MOST_STEPS))
    null = np.zeros((cases, MOST_STEPS + 1))
    sizes = np.maximum(length(known), 1e-300)
    basis[:, 0] = known / sizes[:, None]
    null[:, 0] = 1
    steps = np.zeros(cases, dtype=int)
    active = np.arange(cases)
    for step in range(MOST_STEPS):
        guesses[active, step] = precondition(basis[active, step])
        for case, vector in zip(active, times(gravities[active], guesses[active, step])):
            earlier = basis[case, : step + 1]
            column = hessenberg[case, : step + 2, step]
            # Gram-Schmidt, done twice to keep the basis orthogonal.
            for _ in range(2):
                parts = earlier @ vector
                vector -= parts @ earlier
                column[:-1] += parts
            column[-1] = max(float(length(vector)), 1e-300)
            basis[case, step + 1] = vector / column[-1]
            # The least residual is 1 over the length of the Hessenberg matrix's left null vector.
            null[case, step + 1] = -(null[case, : step + 1] @ column[:-1]) / column[-1]
        steps[active] += 1
        active = active[length(null[active]) < 1 / tolerance]
        if not len(active):
            break
    found = np.zeros_like(known)
    for case in np.flatnonzero(np.isfinite(hessenberg).all(axis=(1, 2))):
        orthogonal, upper = np.linalg.qr(hessenberg[case, : steps[case] + 1, : steps[case]])
        found[case] = sizes[case] * solve_triangular(upper, orthogonal[0]) @ guesses[case, : steps[case]]
    return found, length(times(gravities, found) - known) <= _RESIDUAL_MARGIN * tolerance * sizes
