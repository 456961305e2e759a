"""Maps of a triangle mesh into the plane: their strain, and the linear algebra to improve them.

A flat point is a complex number w. On each triangle the map has the constant derivatives
p = ∂w/∂z and q = ∂w/∂z̄, where z is a complex coordinate in the formed triangle's own plane, and it
lengthens lines by between |p| − |q| and |p| + |q|.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import reverse_cuthill_mckee

from loftsman._arrays import Array, dot, length

# The lower half of a triangle's matrix: for its six real unknowns, and for its three complex ones.
_PAIRS, _CORNER_PAIRS = np.tril_indices(6), np.tril_indices(3)
# A stiffness so great that it holds an unknown still.
_PINNED = 1e30
# A square grid's half bandwidth is about the root of its vertex count. A mesh is not renumbered if the square of its
# half bandwidth is under this many times that count.
_NARROW_BAND = 1.2


class FlatMap:
    """Measures any map of one mesh into the plane. A map is an array with a complex flat point for each vertex.

    A sliver of a triangle counts as no thinner than the share `thinnest` of its length.
    """

    def __init__(self, vertices: Array, triangles: Array, thinnest: float = 0.0) -> None:
        self.vertices = vertices
        self.corners = np.ascontiguousarray(triangles.T)
        first, second, third = vertices.take(self.corners, axis=0)
        least = thinnest * length(third - first)
        base = np.maximum(length(second - first), least)
        height = np.maximum(length(np.cross(second - first, third - first)) / base, least + thinnest * base)
        # In its own plane, each triangle has its corners at 0, `base` and `apex`.
        apex = dot(third - first, second - first) / base + 1j * height
        self.areas = base * height / 2
        self._gradient = np.conj([apex - base, -apex, base + 0j]) / (4j * self.areas)
        self._gradient_bar = self._gradient.conj()
        # Two vertices that are far apart are held, to fix where the flat plate lies.
        self._anchor = int(length(vertices - vertices.mean(axis=0)).argmax())
        self._far = int(length(vertices - vertices[self._anchor]).argmax())
        self._rank, self._half_band = _band_order(self.corners, len(vertices))

    def derivatives(self, flat: Array) -> tuple[Array, Array]:
        """p and q of each triangle, as the head of this module defines them."""
        first, second, third = flat.take(self.corners)
        base, side = second - first, third - first
        p = self._gradient[1] * base + self._gradient[2] * side
        q = self._gradient_bar[1] * base + self._gradient_bar[2] * side
        return p, q

    def stretches(self, flat: Array) -> tuple[Array, Array]:
        """Least and greatest flat length over formed length in each triangle. A fold is negative."""
        p, q = map(np.abs, self.derivatives(flat))
        return p - q, p + q

    def conformal(self) -> Array:
        """The least-squares conformal map with the mesh's own area; exact if the mesh is developable.

        Lévy, Petitjean, Ray and Maillot, "Least Squares Conformal Maps for Automatic Texture Atlas
        Generation".
        """
        count = len(self.vertices)
        width = self._half_band + 1
        ranks = self._rank[self.corners]
        ends = self._rank[[self._anchor, self._far]]
        first, second = _CORNER_PAIRS
        entries = self.areas * self._gradient[first] * self._gradient_bar[second]
        below = ranks[first] - ranks[second]
        # The matrix is Hermitian, and only its lower half is kept.
        entries.imag *= np.sign(below)
        band = np.zeros(count * width, complex)
        places = np.minimum(ranks[first], ranks[second]) * width + np.abs(below)
        np.add.at(band, places.ravel(), entries.ravel())
        band[ends * width] = _PINNED
        load = np.zeros(count, complex)
        load[ends[1]] = _PINNED
        _, flat, failed = lapack.zpbsv(band.reshape(count, width).T, load, lower=1, overwrite_ab=1)
        if failed:
            raise np.linalg.LinAlgError("the mesh is not one connected sheet")
        flat = flat[self._rank]
        least, greatest = self.stretches(flat)
        return flat * np.sqrt(self.areas.sum() / (self.areas @ np.abs(least * greatest)))

    def linearise(self, flat: Array) -> Linearised:
        return Linearised(self, flat)

    @cached_property
    def _unknowns(self) -> Array:
        """(6, triangles): where each corner's x and y stand among the unknowns."""
        return (2 * self._rank[self.corners][:, None] + np.arange(2)[:, None]).reshape(6, -1)

    @cached_property
    def _band(self) -> Array:
        """Room for the latest stiffness. Fresh memory for each costs as much as factorising it."""
        return np.empty((2 * len(self.vertices), 2 * self._half_band + 2))

    @cached_property
    def _band_places(self) -> Array:
        """Where each entry of each triangle's matrix goes in the flattened `_band`."""
        first, second = self._unknowns[_PAIRS[0]], self._unknowns[_PAIRS[1]]
        return (np.minimum(first, second) * (2 * self._half_band + 2) + np.abs(first - second)).ravel()


def _band_order(corners: Array, count: int) -> tuple[Array, int]:
    """Each vertex's place in the equations, and the half bandwidth: as numbered, or by Cuthill and McKee."""
    given = int(np.ptp(corners, axis=0).max())
    if given**2 < _NARROW_BAND * count:
        return np.arange(count), given
    graph = csr_matrix((np.ones(corners.size), (corners.ravel(), np.roll(corners, 1, axis=0).ravel())), (count, count))
    rank = np.argsort(reverse_cuthill_mckee(graph))
    found = int(np.ptp(rank[corners], axis=0).max())
    return (rank, found) if found < given else (np.arange(count), given)


class Linearised:
    """A map's Green strain, and how it changes as the flat points move.

    The strain of a triangle is (a, c, d), whose principal values are a ± √(c² + d²). Unlike the
    engineering strain it is a polynomial in the points, and does not see a rigid turn.
    """

    def __init__(self, mesh: FlatMap, flat: Array) -> None:
        self._mesh = mesh
        self._span = flat[mesh._far] - flat[mesh._anchor]
        self._p, self._q = p, q = mesh.derivatives(flat)
        self._sizes = p_size, q_size = np.abs(p), np.abs(q)
        shear = p.conj() * q
        self.strain = np.array([(p_size**2 + q_size**2 - 1) / 2, shear.real, shear.imag])

    def stretches(self) -> tuple[Array, Array]:
        """As `FlatMap.stretches`."""
        p, q = self._sizes
        return p - q, p + q

    @cached_property
    def _rates(self) -> Array:
        """(3, 6, triangles): how the strain changes with each corner's x and y."""
        p, q, gradient = self._p, self._q, self._mesh._gradient
        # The map's derivatives along the triangle's own x and y.
        along, across = (np.array([rate.real, rate.imag]) for rate in (p + q, 1j * (p - q)))
        # Half the same derivatives of each corner's share in a point.
        share_along, share_across = gradient.real[:, None].copy(), -gradient.imag[:, None]
        lengthening, widening = share_along * along, share_across * across
        rates = np.empty((3, *lengthening.shape))
        np.add(lengthening, widening, out=rates[0])
        np.subtract(lengthening, widening, out=rates[1])
        np.add(share_along * across, share_across * along, out=rates[2])
        return rates.reshape(3, 6, -1)

    @property
    def _pins(self) -> Array:
        """The three unknowns that are held, so that the plate can neither slide nor turn."""
        mesh = self._mesh
        sideways = int(abs(self._span.real) > abs(self._span.imag))
        return 2 * mesh._rank[[mesh._anchor, mesh._anchor, mesh._far]] + [0, 1, sideways]

    def displacements(self, move: Array) -> Array:
        """A solution of `solve` as one complex number a vertex."""
        return move.view(complex)[self._mesh._rank]

    def change(self, move: Array) -> Array:
        """The change of strain that a solution of `solve` brings."""
        return np.einsum("ijn,jn->in", self._rates, move.take(self._mesh._unknowns))

    def forces(self, stress: Array) -> Array:
        """The transpose of `change`."""
        return np.bincount(self._mesh._unknowns.ravel(), np.einsum("ijn,in->jn", self._rates, stress).ravel())

    def factorise(self, moduli: Array) -> None:
        """Prepare `solve` for the stiffness that these (3, 3, triangles) moduli give the plate."""
        mesh = self._mesh
        stresses = np.einsum("ikn,kjn->ijn", moduli, self._rates)
        # The 21 entries of `_PAIRS`, row by row.
        entries = np.empty((21, moduli.shape[-1]))
        for row in range(6):
            start = row * (row + 1) // 2
            np.einsum(
                "in,ijn->jn",
                self._rates[:, row],
                stresses[:, : row + 1],
                out=entries[start : start + row + 1],
            )
        band = mesh._band
        band.fill(0)
        np.add.at(band.ravel(), mesh._band_places, entries.ravel())
        band[self._pins, 0] = _PINNED
        self._factor, failed = lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
        if failed:
            raise np.linalg.LinAlgError("the stiffness is singular")

    def solve(self, forces: Array) -> Array:
        """The move of the unknowns under these forces, with the stiffness of the last `factorise`."""
        return self.backward(self.forward(forces))

    def forward(self, forces: Array) -> Array:
        """The first half of `solve`. The product of two of these is the work of one load on the other's solution."""
        return blas.dtbsv(len(self._factor) - 1, self._factor, forces, lower=1)

    def backward(self, halfway: Array) -> Array:
        """The second half of `solve`."""
        return blas.dtbsv(len(self._factor) - 1, self._factor, halfway, lower=1, trans=1)
