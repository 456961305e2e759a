"""The whole model's stiffness, and the freedoms that its supports and rigid bodies leave."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman.structure.elements.beams import beam_matrices
from loftsman.structure.elements.model import FREEDOMS, Model, rigid_links
from loftsman.structure.elements.shells import shell_matrices

# The plates' matrices are made in batches of this many, to limit the memory.
_PLATES_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Assembly:
    """The model's matrices, before any supports.

    Attributes:
        stiffness: Sparse, with six rows and columns for each node.
        shell_stresses: (shells, 3, 24): the map from the motion of each plate's nodes to its membrane stresses.
        beam_loads: (beams, 12, 12): the map from the motion of each beam's nodes to its end loads.
    """

    stiffness: Any
    shell_stresses: Array
    beam_loads: Array

    @classmethod
    def of(cls, model: Model, progress: Progress) -> Assembly:
        """`progress` counts the plates."""
        shells = model.shells
        blocks = _Blocks(model)
        stresses = np.zeros((len(shells.corners), 3, 4 * FREEDOMS))
        for start in range(0, len(stresses), _PLATES_AT_ONCE):
            triangular = shells.triangular[start : start + _PLATES_AT_ONCE]
            for corner_count, has_shape in ((3, triangular), (4, ~triangular)):
                plates = start + np.flatnonzero(has_shape)
                if not len(plates):
                    continue
                corners = shells.corners[plates, :corner_count]
                matrices, stress_maps = shell_matrices(
                    model.nodes[corners], shells.thickness[plates], shells.along[plates], model.material
                )
                stresses[plates, :, : corner_count * FREEDOMS] = stress_maps
                blocks.add(corners, matrices)
            progress(start + len(triangular), len(stresses))
        matrices, beam_loads = beam_matrices(model)
        blocks.add(model.beams.ends, matrices)
        return cls(blocks.matrix(), stresses, beam_loads)


class _Blocks:
    """The stiffness while it is summed, as a 6 × 6 block for each pair of nodes that share an element.

    A list of every element's rows, columns and values would take five times the memory.
    """

    def __init__(self, model: Model) -> None:
        self._node_count = len(model.nodes)
        self._pairs = np.unique(np.append(self._keys(model.shells.corners), self._keys(model.beams.ends)))
        self._values = np.zeros((len(self._pairs), FREEDOMS**2))

    def _keys(self, elements: Array) -> Array:
        """One number for each ordered pair of each element's nodes."""
        return (elements[:, :, None].astype(np.int64) * self._node_count + elements[:, None]).ravel()

    def add(self, elements: Array, matrices: Array) -> None:
        """`elements` is (n, k) nodes, and `matrices` is (n, 6k, 6k)."""
        count = elements.shape[1]
        blocks = matrices.reshape(-1, count, FREEDOMS, count, FREEDOMS).swapaxes(2, 3).reshape(-1, FREEDOMS**2)
        keys, slots = np.unique(self._keys(elements), return_inverse=True)
        summing = sparse.csr_matrix((np.ones(len(slots)), (slots, np.arange(len(slots)))), (len(keys), len(slots)))
        self._values[np.searchsorted(self._pairs, keys)] += summing @ blocks

    def matrix(self) -> Any:
        rows, columns = np.divmod(self._pairs, self._node_count)
        blocks = self._values.reshape(-1, FREEDOMS, FREEDOMS)
        row_starts = np.searchsorted(rows, np.arange(self._node_count + 1))
        return sparse.bsr_matrix((blocks, columns, row_starts), (FREEDOMS * self._node_count,) * 2)


def constraint_matrix(model: Model) -> Any:
    """The sparse map from the motion of masters and free nodes to that of all nodes. A follower's columns are empty."""
    count = len(model.nodes)
    leaders = np.arange(count)
    for body in model.rigid:
        leaders[body.followers] = body.master
    links = rigid_links(model.nodes - model.nodes[leaders])
    return sparse.bsr_matrix((links, leaders, np.arange(count + 1)), (FREEDOMS * count,) * 2)


def free_freedoms(model: Model) -> Array:
    """The numbers of the freedoms that are neither held nor follow a master."""
    free = ~model.held
    for body in model.rigid:
        free[body.followers] = False
    return np.flatnonzero(free)
