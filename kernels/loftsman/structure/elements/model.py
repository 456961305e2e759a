"""A finite element model. Metres and newtons. Each node moves along x, y and z, and then turns about them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from loftsman._arrays import Array, length

FREEDOMS = 6


@dataclass(frozen=True)
class Material:
    """Steel by default. The modulus is in Pa, and the density in kg/m³."""

    youngs_modulus: float = 206e9
    poisson: float = 0.3
    density: float = 7850.0

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 + 2 * self.poisson)


@dataclass(frozen=True, eq=False)
class Shells:
    """Flat plates.

    Attributes:
        corners: (n, 4) nodes in order round each. A triangle repeats its third.
        along: (n, 3) directions, whose part in each plate's plane is the first axis of its stresses.
    """

    corners: Array = field(default_factory=lambda: np.zeros((0, 4), int))
    thickness: Array = field(default_factory=lambda: np.zeros(0))
    along: Array = field(default_factory=lambda: np.zeros((0, 3)))

    @property
    def triangular(self) -> Array:
        return self.corners[:, 2] == self.corners[:, 3]

    def area_vectors(self, nodes: Array) -> Array:
        """(n, 3): each plate's normal times its area."""
        first, second, third, fourth = nodes[self.corners.T]
        return np.cross(third - first, fourth - second) / 2

    def corner_shares(self) -> Array:
        """(n, 4): how a load that is spread over each plate is shared among its corners."""
        return np.where(self.triangular[:, None], [1 / 3, 1 / 3, 1 / 3, 0], 1 / 4)


@dataclass(frozen=True, eq=False)
class Beams:
    """Straight, prismatic Timoshenko beams.

    Attributes:
        ends: (n, 2) nodes.
        up: (n, 3) directions, whose part square to each beam is that of its web.
        offset: How far each centroid lies from the nodes, along the web.
        inertia, shear_area: (n, 2), for bending in the web's plane and across it.
        torsion: Saint-Venant's constant.
    """

    ends: Array = field(default_factory=lambda: np.zeros((0, 2), int))
    up: Array = field(default_factory=lambda: np.zeros((0, 3)))
    offset: Array = field(default_factory=lambda: np.zeros(0))
    area: Array = field(default_factory=lambda: np.zeros(0))
    inertia: Array = field(default_factory=lambda: np.zeros((0, 2)))
    shear_area: Array = field(default_factory=lambda: np.zeros((0, 2)))
    torsion: Array = field(default_factory=lambda: np.zeros(0))

    def spans(self, nodes: Array) -> Array:
        """(n, 3): from each beam's first node to its second."""
        return nodes[self.ends[:, 1]] - nodes[self.ends[:, 0]]


@dataclass(frozen=True, eq=False)
class RigidBody:
    """Nodes that move with one master. A node follows at most one master, and a master follows none."""

    master: int
    followers: Array


@dataclass(frozen=True, eq=False)
class Model:
    """`nodes` is (n, 3). `held` is (n, 6): whether each freedom is supported. Followers cannot be held."""

    nodes: Array
    held: Array
    shells: Shells = field(default_factory=Shells)
    beams: Beams = field(default_factory=Beams)
    rigid: tuple[RigidBody, ...] = ()
    material: Material = field(default_factory=Material)

    @property
    def element_count(self) -> int:
        return len(self.shells.corners) + len(self.beams.ends)

    def shell_masses(self) -> Array:
        return self.material.density * self.shells.thickness * length(self.shells.area_vectors(self.nodes))

    def beam_masses(self) -> Array:
        return self.material.density * self.beams.area * length(self.beams.spans(self.nodes))

    def resultant(self, loads: Array) -> Array:
        """(..., 6): the force, and the moment about the nodes' middle, of (..., nodes, 6) loads."""
        forces = loads[..., :3]
        arms = self.nodes - self.nodes.mean(axis=0)
        moments = loads[..., 3:] + np.cross(arms, forces)
        return np.concatenate([forces, moments], axis=-1).sum(axis=-2)


def rigid_links(arms: Array) -> Array:
    """(..., 6, 6): the motion at the end of each rigid arm, from that at its root."""
    links = np.tile(np.eye(FREEDOMS), (*arms.shape[:-1], 1, 1))
    links[..., :3, 3:] = np.cross(np.eye(3), arms[..., None, :]).swapaxes(-1, -2)
    return links


def by_node(links: Array) -> Array:
    """Put the (n, k, 6, 6) maps of each element's k nodes on the diagonal of one (n, 6k, 6k) map."""
    count, nodes = links.shape[:2]
    whole = np.zeros((count, nodes, FREEDOMS, nodes, FREEDOMS))
    for node in range(nodes):
        whole[:, node, :, node] = links[:, node]
    return whole.reshape(count, nodes * FREEDOMS, nodes * FREEDOMS)
