"""A linear structure on links, some of which can only push or only pull."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from loftsman._arrays import Array
from loftsman.errors import LoftsmanError
from loftsman.structure.elements.assembly import Assembly, constraint_matrix, free_freedoms
from loftsman.structure.elements.factors import factorise
from loftsman.structure.elements.model import FREEDOMS, Model, rigid_links
from loftsman.transport.fastenings.links import DECK, Link

# A state is the six accelerations, then a 1 for the lengths at which the links were fitted, and then the gaps.
FIRST_GAP = FREEDOMS + 1
# Shares of the real stiffness, which keep solvable a beam that is free to spin, and a cargo that tips.
# What they carry shows as an imbalance.
_SPIN_STIFFNESS = 1e-14
_TIP_STIFFNESS = 1e-12
# Guards against rounding, as shares of the greatest load and of the greatest gap.
_LOAD_ROUNDING, _GAP_ROUNDING = 1e-9, 1e-14
# The rounds of pivoting that may pass with no fewer contacts wrong, before they are changed one at a time.
_PATIENCE = 5


class ClosedStructure:
    """The structure with every contact closed.

    Attributes:
        stretches: The sparse map from the nodes' motion to each link's stretch.
        beam_loads: (elements, 12, 12): the maps from the motion of each beam element's ends to its end loads.
    """

    def __init__(self, model: Model, links: Sequence[Link]) -> None:
        link_stiffness = np.array([link.stiffness for link in links])
        self.stretches = _stretch_map(model, links)
        self.beam_loads = np.zeros((0, 12, 12))
        whole = self.stretches.T @ sparse.diags(link_stiffness) @ self.stretches
        if model.element_count:
            assembly = Assembly.of(model, lambda *_: None)
            whole = whole + assembly.stiffness
            self.beam_loads = assembly.beam_loads
        freedoms = free_freedoms(model)
        self._from_unknowns = constraint_matrix(model).tocsc()[:, freedoms]
        reduced = (self._from_unknowns.T @ whole @ self._from_unknowns).tocsr()
        # Only rotations get a share of their own stiffness. In translation, a share of a short beam's would outweigh
        # the contacts' soft springs.
        is_rotation = freedoms % FREEDOMS >= 3
        steadying = _SPIN_STIFFNESS * (is_rotation * reduced.diagonal() + link_stiffness.min())
        self._stiffness = reduced + sparse.diags(steadying)

    def motion(self, loads: Array) -> Array:
        """The nodes' motion under these loads. Both are (nodes × 6, cases)."""
        with factorise(self._stiffness, "scipy") as solve:
            return self._from_unknowns @ solve(self._from_unknowns.T @ loads)


@dataclass(frozen=True, eq=False)
class Influences:
    """The forces for a unit of each entry of a state.

    The structure is factorised once, with every contact closed. A gap is then one more load on it.

    Attributes:
        tensions: (links, FIRST_GAP + contacts).
        beam_loads: (elements, 12, FIRST_GAP + contacts).
        contacts: The numbers of the links that act one way.
        senses, stiffness: Of each contact: `PUSHES` or `PULLS`, and N/m.
    """

    tensions: Array
    beam_loads: Array
    contacts: Array
    senses: Array
    stiffness: Array

    @classmethod
    def of(cls, model: Model, links: Sequence[Link], loads: Array, unloaded: Array) -> Influences:
        """`loads` are those of `build_model`. `unloaded` is the stretch at which each link has no load."""
        stiffness = np.array([link.stiffness for link in links])
        acts = np.array([link.acts for link in links])
        contacts = np.flatnonzero(acts)
        structure = ClosedStructure(model, links)
        # A link that is made longer pushes its ends apart, as if by this force.
        misfit_forces = stiffness[:, None] * np.column_stack([unloaded, np.diag(acts)[:, contacts]])
        motion = structure.motion(np.hstack([loads, structure.stretches.T @ misfit_forces]))
        tensions = stiffness[:, None] * (structure.stretches @ motion)
        tensions[:, FREEDOMS:] -= misfit_forces
        by_node = motion.reshape(len(model.nodes), FREEDOMS, -1)
        end_motions = by_node[model.beams.ends].reshape(len(structure.beam_loads), 12, motion.shape[1])
        return cls(tensions, structure.beam_loads @ end_motions, contacts, acts[contacts], stiffness[contacts])

    def states(self, accelerations: Array) -> Array:
        """[case, FIRST_GAP + contact]. Each contact has either no gap or no load, and none acts the wrong way."""
        # Gaps and loads are scaled alike, so that stiff and soft contacts count equally.
        scale = 1 / np.sqrt(self.stiffness)
        pressing = -(self.senses * scale)[:, None] * self.tensions[self.contacts]
        # How each gap changes the load in each contact. It is singular if the cargo can tip freely.
        values, vectors = np.linalg.eigh(pressing[:, FIRST_GAP:] * scale)
        per_gap = (vectors * np.maximum(values, _TIP_STIFFNESS)) @ vectors.T
        closed_states = np.column_stack([accelerations, np.ones(len(accelerations))])
        gaps = [_find_gaps(per_gap, pressing[:, :FIRST_GAP] @ state) * scale for state in closed_states]
        return np.hstack([closed_states, gaps])


def _stretch_map(model: Model, links: Sequence[Link]) -> Any:
    """The sparse map from the nodes' motion to each link's stretch."""
    rows = sparse.lil_matrix((len(links), FREEDOMS * len(model.nodes)))
    for number, link in enumerate(links):
        for node, sign in zip(link.nodes, (1, -1)):
            if node != DECK:
                along = sign * link.direction @ rigid_links(link.point - model.nodes[node])[:3]
                rows[number, FREEDOMS * node : FREEDOMS * (node + 1)] = along
    return rows.tocsr()


def _find_gaps(matrix: Array, closed: Array) -> Array:
    """g ≥ 0 with closed + matrix g ≥ 0, and one of them zero in each row.

    This linear complementarity problem is solved by Júdice and Pires's block pivoting.
    """
    is_open = np.zeros(len(closed), bool)
    fewest_wrong = len(closed) + 1
    patience = 0
    load_rounding = _LOAD_ROUNDING * np.abs(closed).max(initial=0)
    for _ in range(100 + 50 * len(closed)):
        gaps = np.zeros(len(closed))
        gaps[is_open] = np.linalg.solve(matrix[np.ix_(is_open, is_open)], -closed[is_open])
        rounding = load_rounding + _GAP_ROUNDING * np.abs(gaps).max(initial=0)
        # An open contact is wrong if its gap is negative, and a closed one if its load is.
        wrong = np.flatnonzero(np.where(is_open, gaps, closed + matrix @ gaps) < -rounding)
        if not len(wrong):
            return np.maximum(gaps, 0)
        if len(wrong) < fewest_wrong:
            fewest_wrong = len(wrong)
            patience = _PATIENCE
        else:
            patience -= 1
        # Changing one at a time is slow, but cannot go round in a circle.
        is_open[wrong if patience > 0 else wrong[-1]] ^= True
    raise LoftsmanError("the contacts do not settle", "Check for bearings whose stiffnesses are far apart")
