"""Timoshenko beams, after Przemieniecki, "Theory of Matrix Structural Analysis".

pyfe3d's own beam is not used: in 0.10, its last release for Python 3.9, shear makes a beam stiffer.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman.structure.elements.model import Model, by_node, rigid_links


def beam_axes(model: Model) -> Array:
    """(n, 3, 3): each beam's directions along it, across its web and up its web."""
    along = unit(model.beams.spans(model.nodes))
    up = model.beams.up
    up = unit(up - dot(up, along)[:, None] * along)
    return np.stack([along, np.cross(up, along), up], axis=1)


def beam_matrices(model: Model) -> tuple[Array, Array]:
    """Each beam's (12, 12) stiffness in the model's axes, and the map from its nodes' motion to its end loads.

    Those act on the beam at its centroid, in its own axes.
    """
    axes = beam_axes(model)
    turning = np.zeros((len(axes), 6, 6))
    turning[:, :3, :3] = turning[:, 3:, 3:] = axes
    to_centroid = turning @ rigid_links(model.beams.offset[:, None] * axes[:, 2])
    links = by_node(np.stack([to_centroid, to_centroid], axis=1))
    end_loads = _local_stiffness(model) @ links
    return links.swapaxes(1, 2) @ end_loads, end_loads


def _local_stiffness(model: Model) -> Array:
    """(n, 12, 12): each beam's stiffness at its centroid, in its own axes, as the sum of six springs."""
    beams = model.beams
    span = length(beams.spans(model.nodes))
    youngs, shear = model.material.youngs_modulus, model.material.shear_modulus
    stiffness = np.zeros((len(span), 12, 12))

    def add(spring: Array, shape: dict[int, Array | float]) -> None:
        """A spring that is stretched by a weighted sum of the freedoms."""
        for row, first in shape.items():
            for column, second in shape.items():
                stiffness[:, row, column] += spring * first * second

    # Stretching and twisting. The second end's freedoms are 6 to 11.
    add(youngs * beams.area / span, {0: -1, 6: 1})
    add(shear * beams.torsion / span, {3: -1, 9: 1})
    # In the web's plane and across it: uniform bending, and then sway, in which it both bends and shears.
    for plane, (move, turn, sign) in enumerate([(2, 4, 1), (1, 5, -1)]):
        rigidity = youngs * beams.inertia[:, plane]
        lever = sign * span / 2
        add(rigidity / span, {turn: -1, turn + 6: 1})
        sway = span**3 / (12 * rigidity) + span / (shear * beams.shear_area[:, plane])
        add(1 / sway, {move: -1, move + 6: 1, turn: lever, turn + 6: lever})
    return stiffness
