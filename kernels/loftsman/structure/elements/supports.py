"""Finding a model that could move without straining, before a solver gives numbers for it."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.geometry.topology import groups
from loftsman.structure.elements.model import FREEDOMS, Model, rigid_links

_MOTIONS = [f"{verb} {axis}" for verb in ("slide along", "turn about") for axis in "xyz"]
# As a share of the best held rigid motion's restraint: one that has less is free.
_LEAST_RESTRAINT = 1e-12
# A free motion of unit size turns about an axis if it has more than this of that turn.
_LEAST_TURN = 1e-3
# In metres: stands for the size of a part that is one node.
_NO_SIZE = 1e-9


def check_supports(model: Model) -> None:
    """Every joint is welded, so a model stands exactly if each of its separate parts is held in all six motions."""
    part = _parts(model)
    largest = np.bincount(part).argmax()
    for number in range(part.max() + 1):
        in_part = part == number
        motions = _free_motions(model.nodes[in_part], model.held[in_part])
        if not motions:
            continue
        if number == largest:
            raise InputError(f"the structure is unsupported: it can {' and '.join(motions)}", "Hold it against that")
        x, y, z = model.nodes[in_part].mean(axis=0).round(3) + 0.0
        raise InputError(
            f"the structure is disconnected: a part about x = {x:g}, y = {y:g}, z = {z:g} m is not joined to the rest",
            "Join it, support it or leave it out",
        )


def _parts(model: Model) -> Array:
    """For each node, the number of the connected part that it is in."""
    corners = model.shells.corners
    ties = [np.column_stack([np.full(len(body.followers), body.master), body.followers]) for body in model.rigid]
    pairs = np.vstack([corners[:, :2], corners[:, 1:3], corners[:, 2:], model.beams.ends, *ties])
    return groups(len(model.nodes), *pairs.T)


def _free_motions(nodes: Array, held: Array) -> list[str]:
    """The rigid motions of one part that its supports do not stop, in words."""
    size = max(np.ptp(nodes, axis=0).max(), _NO_SIZE)
    # How far each held freedom would move in each of the six rigid motions.
    stopped = rigid_links((nodes - nodes.mean(axis=0)) / size)[held]
    restraints, motions = np.linalg.eigh(stopped.T @ stopped)
    free = motions[:, restraints < _LEAST_RESTRAINT * max(restraints[-1], 1)]
    # A turn about an axis off the middle has some sliding in it, which is no motion of its own.
    slides = [axis for axis in range(3) if not held[:, axis].any()]
    turns = [axis for axis in range(3, FREEDOMS) if np.abs(free[axis]).max(initial=0) > _LEAST_TURN]
    return [_MOTIONS[axis] for axis in slides + turns]
