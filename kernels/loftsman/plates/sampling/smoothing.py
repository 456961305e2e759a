"""Taking out the slight creases that a mesh's facets, or the joints between surfaces, leave in a plate."""

from __future__ import annotations

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.spatial import KDTree

from loftsman._arrays import Array, angle, dot, length, unit
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import next_side
from loftsman.plates.plate import grid_mesh

# The reach of smoothing is at most so many times a facet's bulge. That keeps it off flats, and its movement to about
# the bulge.
_REACH = 25
# Two faces that meet at more than this angle, or with a greater step in metres, have a flaw between them.
_KINK, _STEP = np.radians(1), 3e-4
# In metres. A point that is not to be smoothed has this reach.
_NO_REACH = 1e-5
# In metres. A grid whose sides rise less than this off their tangent planes is square to its normals already.
_ALREADY_SQUARE = 1e-9


def smoothing_reaches(piece: Skin) -> Array:
    """For each triangle, the distance over which to smooth: half its facet's width, or less if that is nearly flat."""
    corners = piece.form.corners[piece.faces]
    sides = np.roll(corners, -1, axis=1) - corners
    widths = length(np.cross(sides[:, 0], sides[:, 1])) / length(sides).max(axis=1)
    typical = np.average(widths, weights=length(piece.area_vectors()))
    bulges = length(piece.form.bulges[piece.faces]).max(axis=1)
    return np.minimum(np.maximum(widths, typical) / 2, _REACH * bulges) + _NO_REACH


def find_flaws(piece: Skin, spacing: float) -> Array:
    """Points along each kink or step within a piece of NURBS faces, well under `spacing` apart."""
    twins = piece.twins
    sides = np.flatnonzero(twins > np.arange(len(twins))) if piece.form.patches else np.empty(0, dtype=int)
    uv = piece.uv.reshape(-1, 2)
    faces = piece.faces[sides // 3]
    # A flaw can be only between two faces, or on a line along which one face may have a kink.
    suspect = faces != piece.faces[twins[sides] // 3]
    for face, patch in enumerate(piece.form.patches):
        for axis in (0, 1):
            level = uv[sides, axis] == uv[next_side(sides), axis]
            suspect |= (faces == face) & level & np.isin(uv[sides, axis], patch.kinks(axis))
    sides = sides[suspect]
    if not len(sides):
        return np.empty((0, 3))
    here, beyond = along_sides(sides, 0.5), along_sides(twins[sides], 0.5)
    normals = piece.normals(*here)
    steps = np.abs(dot(piece.points(*here) - piece.points(*beyond), normals))
    sides = sides[(angle(normals, piece.normals(*beyond)) > _KINK) | (steps > _STEP)]
    starts, ends = (piece.vertices[piece.triangles.ravel()[corners]] for corners in (sides, next_side(sides)))
    shares = np.linspace(0, 1, int(4 * length(ends - starts).max(initial=0) / spacing) + 2)
    return (starts + shares[:, None, None] * (ends - starts)).reshape(-1, 3)


def blend_flaws(points: Array, normals: Array, flawed: Array, width: float) -> tuple[Array, Array]:
    """A grid's points and normals, with the flaws at these places spread over about this width."""
    apart = KDTree(flawed).query(points, distance_upper_bound=2 * width)[0].clip(max=2 * width)
    # The full reach within one width of a flaw, fading to none at two.
    reach = width / 4 * np.cos(np.pi / 2 * (apart / width - 1).clip(0, 1)) ** 2 + _NO_REACH
    membrane = _Membrane(points, reach)
    normals = unit(membrane.spread(normals))
    return membrane.square_to(normals), normals


def smooth_facets(points: Array, normals: Array, reach: Array) -> Array:
    """Move a grid's points along its smooth normals so that it is square to them within each one's `reach`."""
    return _Membrane(points, reach).square_to(normals)


class _Membrane:
    """A grid on an elastic bed, which spreads whatever is put on a point over that point's reach.

    After Nehab, Rusinkiewicz, Davis and Ramamoorthi, "Efficiently Combining Positions and Normals for
    Precise 3D Geometry".
    """

    def __init__(self, points: Array, reach: Array) -> None:
        numbers, mesh = grid_mesh(points)
        self._numbers = numbers
        self._vertices = mesh.vertices
        count = len(mesh.vertices)
        diagonals = points[1:, 1:] - points[:-1, :-1], points[1:, :-1] - points[:-1, 1:]
        areas = (length(np.cross(*diagonals)) / 2).repeat(4)

        # Each of the four sides of each cell is a spring.
        rings = np.stack([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]], axis=-1)
        starts = self._starts = rings.ravel()
        ends = self._ends = np.roll(rings, -1, axis=-1).ravel()
        self._steps = mesh.vertices[ends] - mesh.vertices[starts]
        apart = np.abs(ends - starts)
        self._weights = (apart > 0) * areas / 2 / np.maximum(dot(self._steps, self._steps), 1e-6 * areas + 1e-300)
        # The bed is stiff where the reach is short.
        self._bed = np.bincount(starts, areas / 4 / self._at_vertices(reach)[starts] ** 2, count) + 1e-12

        # The stiffness matrix, as its lower bands.
        entries = apart * count + np.minimum(starts, ends)
        band = -np.bincount(entries, self._weights, (apart.max() + 1) * count).reshape(-1, count)
        band[0] = self._bed + np.bincount(starts, self._weights, count) + np.bincount(ends, self._weights, count)
        self._factor = cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False), True

    def _at_vertices(self, grid: Array) -> Array:
        values = np.empty((len(self._vertices), *grid.shape[2:]))
        values[self._numbers] = grid
        return values

    def spread(self, vectors: Array) -> Array:
        """A grid of vectors, each averaged over its point's reach."""
        return cho_solve_banded(self._factor, self._bed[:, None] * self._at_vertices(vectors))[self._numbers]

    def square_to(self, normals: Array) -> Array:
        """The grid's points, moved along these normals so that its sides are as square to them as the bed allows."""
        upright = self._at_vertices(normals)
        count = len(self._vertices)
        rises = dot(self._steps, unit(upright[self._starts] + upright[self._ends]))
        if np.abs(rises).max() < _ALREADY_SQUARE:
            return self._vertices[self._numbers]
        pulls = np.bincount(self._starts, self._weights * rises, count)
        pulls -= np.bincount(self._ends, self._weights * rises, count)
        return (self._vertices + cho_solve_banded(self._factor, pulls)[:, None] * upright)[self._numbers]
