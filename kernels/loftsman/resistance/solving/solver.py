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

_TOLERANCE = 1e-11
MOST_STEPS = 130
# As measured: the steps that each unit of a group's range in 1 / Fn adds, and a factorisation's cost in steps.
_STEPS_A_UNIT, _STEPS_A_PANEL = 56, 1 / 150
_MOST_IN_STEP = 20


def solutions(
    pencil: SystemMatrix, gravities: Array, known: Array, room: Array
) -> Iterator[tuple[Array, Array, Factors]]:
    """In turn: the indices of some speeds, their strengths, and factors that are good until the next turn."""
    waiting = _groups(gravities, len(pencil))
    while waiting:
        group = waiting.pop()
        pencil.write(float(np.sqrt(gravities[group].min() * gravities[group].max())), room)
        factors = Factors(room)
        with one_thread:
            found, done = gmres(pencil.times, factors.solve, gravities[group], known[group], _TOLERANCE)
        if done.any():
            yield group[done], found[done], factors
        elif len(group) == 1:
            raise LoftsmanError("the panels' equations have no sound solution", "Try another number of panels")
        waiting += [part for part in np.array_split(group[~done], 2) if len(part)]


def _groups(gravities: Array, count: int) -> list[Array]:
    """The cheapest way to part the speeds into runs that each share a factorisation."""
    order = np.argsort(gravities)
    places = _STEPS_A_UNIT * np.sqrt(gravities[order])
    costs, firsts = [0.0], [0]
    for last in range(len(order)):
        starts = np.arange(max(last + 1 - _MOST_IN_STEP, 0), last + 1)
        steps = places[last] - places[starts]
        # Each further speed makes a step a little longer.
        own = np.where(steps < 0.7 * MOST_STEPS, count * _STEPS_A_PANEL + steps * (1 + 0.04 * (last - starts)), np.inf)
        totals = np.array(costs)[starts] + own
        costs.append(float(totals.min()))
        firsts.append(int(starts[totals.argmin()]))
    groups, stop = [], len(order)
    while stop:
        groups.append(order[firsts[stop] : stop])
        stop = firsts[stop]
    return groups


def gmres(
    times: Callable[[Array, Array], Array],
    roughly: Callable[[Array], Array],
    gravities: Array,
    known: Array,
    tolerance: float,
) -> tuple[Array, Array]:
    """The solutions, and which of them are within the tolerance."""
    cases, count = known.shape
    basis, guesses = np.empty((cases, MOST_STEPS + 1, count)), np.empty((cases, MOST_STEPS, count), np.float32)
    hessenberg, null = np.zeros((cases, MOST_STEPS + 1, MOST_STEPS)), np.zeros((cases, MOST_STEPS + 1))
    sizes = np.maximum(length(known), 1e-300)
    basis[:, 0], null[:, 0] = known / sizes[:, None], 1
    steps, active = np.zeros(cases, dtype=int), np.arange(cases)
    for step in range(MOST_STEPS):
        guesses[active, step] = roughly(basis[active, step])
        for case, vector in zip(active, times(gravities[active], guesses[active, step])):
            earlier, column = basis[case, : step + 1], hessenberg[case, : step + 2, step]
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
    return found, length(times(gravities, found) - known) <= 100 * tolerance * sizes
