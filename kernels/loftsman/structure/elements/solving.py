"""The response of a model to any number of load cases."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman._progress import Progress
from loftsman.errors import LoftsmanError
from loftsman.structure.elements.assembly import Assembly, constraint_matrix, free_freedoms
from loftsman.structure.elements.factors import Solver, choose_solver, factorise
from loftsman.structure.elements.model import FREEDOMS, Model
from loftsman.structure.elements.supports import check_supports

# As a share of the loads: if the reactions leave more unbalanced, rounding has spoilt the solution.
_WORST_IMBALANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Response:
    """Each array's first axis is the load case.

    Attributes:
        motion, reactions: (cases, nodes, 6).
        stresses: (cases, shells, 3): the mean membrane stress along, across and in shear.
        beam_loads: (cases, beams, 2, 6): on each end, in the beam's axes.
        imbalance: The share of the loads that the reactions do not balance.
        solver: The one that was used.
    """

    motion: Array
    reactions: Array
    stresses: Array
    beam_loads: Array
    imbalance: Array
    solver: str

    @property
    def tensions(self) -> Array:
        """(cases, beams): the axial forces."""
        return self.beam_loads[:, :, 1, 0]


def solve(model: Model, loads: Array, solver: Solver = "auto", progress: Progress = lambda *_: None) -> Response:
    """`loads` is (cases, nodes, 6). The stiffness is factorised once for them all."""
    solver = choose_solver(solver, model.element_count)
    check_supports(model)
    assembly = Assembly.of(model, lambda done, total: progress(done, 2 * total))
    # Pass each follower's stiffness and loads to its master.
    links = constraint_matrix(model)
    stiffness = (links.T @ assembly.stiffness @ links).tocsr()
    forces = links.T @ loads.reshape(len(loads), -1).T
    free = free_freedoms(model)
    solution = np.zeros_like(forces)
    with factorise(stiffness[free][:, free], solver) as solve_for:
        solution[free] = solve_for(forces[free]).reshape(len(free), -1)
    reactions = (stiffness @ solution - forces).T.reshape(loads.shape) * model.held
    imbalance = _imbalance(model, loads, reactions)
    if not imbalance.max() < _WORST_IMBALANCE:
        raise LoftsmanError(
            "the reactions do not balance the loads, as the structure is all but unsupported",
            "Check for a member that is far too slender",
        )
    motion = (links @ solution).T.reshape(loads.shape)
    progress(1, 1)
    beam_loads = _apply_maps(assembly.beam_loads, motion, model.beams.ends)
    return Response(
        motion=motion,
        reactions=reactions,
        stresses=_apply_maps(assembly.shell_stresses, motion, model.shells.corners),
        beam_loads=beam_loads.reshape(len(loads), -1, 2, FREEDOMS),
        imbalance=imbalance,
        solver=solver,
    )


def von_mises(stresses: Array) -> Array:
    """From (..., 3) plane stresses: along, across and in shear."""
    along, across, shear = np.moveaxis(stresses, -1, 0)
    return np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)


def _apply_maps(maps: Array, motion: Array, elements: Array) -> Array:
    """(cases, elements, rows): each element's map times the motion of its nodes."""
    return np.einsum("eij,cej->cei", maps, motion[:, elements].reshape(len(motion), len(maps), maps.shape[2]))


def _imbalance(model: Model, loads: Array, reactions: Array) -> Array:
    """For each case, the net load over the sum of the loads' sizes. A moment is divided by the model's size."""
    scale = np.repeat([1, 1 / np.ptp(model.nodes, axis=0).max()], 3)
    applied = length(loads * scale).sum(axis=1)
    return length(model.resultant(loads + reactions) * scale) / np.where(applied > 0, applied, 1)
