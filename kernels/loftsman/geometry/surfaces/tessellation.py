"""Triangles on a trimmed NURBS face: a grid in (u, v), clipped to the trimming loops."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from loftsman._arrays import Array, cross2, dot, length, subdivide, unit
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.geometry.polygons import fill_polygon
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import OPEN, side_ends

_TURN = np.radians(9)
_MOST_LINES = 120
_MOST_CELLS = 150_000
# Of the domain. A loop this near a line of the grid was meant to lie on it.
_ON_A_LINE = 1e-7


def tessellated(patch: Patch, face: int, sag: float) -> Skin:
    """Triangles that stand no farther than about `sag` from the surface."""
    low, high = patch.domain
    if patch.loops:
        low, high = np.maximum(patch.loops[0].min(axis=0), low), np.minimum(patch.loops[0].max(axis=0), high)
    u, v = _grid_lines(patch, low, high, sag)
    grid = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)
    numbers = np.arange(len(u) * len(v)).reshape(len(u), len(v))
    flat = Mesh(grid.reshape(-1, 2), grid_triangles(numbers))
    if not is_rectangle(patch):
        flat = _clipped(flat, u, v, _simplified(patch, grid, sag / 30))
    skin = _without_chords(Skin.of(flat, face, flat.vertices[flat.triangles]))
    return replace(skin, vertices=patch.points(skin.vertices))


def is_rectangle(patch: Patch) -> bool:
    """Whether the face is bounded by four of the surface's own lines."""
    if len(patch.loops) != 1:
        return not patch.loops
    return bool(shapely.polygons(patch.loops[0]).area > (1 - 1e-6) * np.ptp(patch.loops[0], axis=0).prod())


def _grid_lines(patch: Patch, low: Array, high: Array, sag: float) -> list[Array]:
    lines = []
    for axis in (0, 1):
        knots = patch.breaks(axis)
        knots = np.union1d(knots[:: 1 + len(knots) // _MOST_LINES], patch.kinks(axis))
        margin = 1e-5 * (high[axis] - low[axis])
        inner = knots[(knots > low[axis] + margin) & (knots < high[axis] - margin)]
        lines.append(subdivide(np.concatenate([[low[axis]], inner, [high[axis]]]), min(patch.degrees[axis], 2)))
    for _ in range(6):
        parts = _parts(patch, lines, sag)
        if max(own.max() for own in parts) == 1 or parts[0].sum() * parts[1].sum() > _MOST_CELLS:
            break
        lines = [subdivide(own, counts) for own, counts in zip(lines, parts)]
    return lines


def _parts(patch: Patch, lines: list[Array], sag: float) -> list[Array]:
    """Into how many parts to cut each interval of u, and of v."""
    fine = patch.grid(*(subdivide(own, 2) for own in lines))
    corners = fine[::2, ::2]
    normals = unit(np.cross(corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:]))
    warps = (corners[1:, 1:] + corners[:-1, :-1] - corners[1:, :-1] - corners[:-1, 1:]) / 4
    twists = np.maximum(np.abs(dot(warps, normals)), length(warps) / 10)
    spans = length(np.diff(fine[::2, 1::2], axis=0)), length(np.diff(fine[1::2, ::2], axis=1))
    parts = []
    for points, twist, longer in (
        (fine, twists, spans[0] >= spans[1]),
        (fine.swapaxes(0, 1), twists.T, (spans[1] > spans[0]).T),
    ):
        chords = np.diff(points[::2], axis=0)
        offsets = points[1::2] - points[:-1:2] - chords / 2
        sizes, off_chord = length(chords), length(np.cross(offsets, unit(chords)))
        by_turn = np.minimum(8 * off_chord / np.maximum(sizes, sag) / _TURN, sizes / (4 * sag))
        # An uneven pace along the chord only skews the plates' grids.
        by_sag = np.sqrt(np.maximum(off_chord, length(offsets) / 10) / sag)
        need = np.maximum(np.maximum(by_turn, by_sag).max(axis=1), np.minimum(twist * longer / sag, 2).max(axis=1))
        parts.append(np.ceil(need.clip(1, 8) - 0.05))
    return parts


def _clipped(grid: Mesh, u: Array, v: Array, loops: list[Array]) -> Mesh:
    rings = [np.column_stack([_snapped(loop[:, 0], u), _snapped(loop[:, 1], v)]) for loop in loops]
    face = shapely.make_valid(shapely.Polygon(rings[0], rings[1:]))
    shapely.prepare(face)
    cells = shapely.box(u[:-1, None], v[:-1], u[1:, None], v[1:]).ravel()
    inside = shapely.covers(face, cells)
    meshes = [Mesh(grid.vertices, grid.triangles[inside.repeat(2)])]
    cut = shapely.intersection(face, cells[~inside & shapely.intersects(face, cells)])
    for part in shapely.get_parts(shapely.get_parts(cut)):
        if part.area > 0:
            meshes.append(_cut_cell([shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]))
    whole = join_meshes(meshes)
    distinct, numbers = np.unique(whole.vertices @ [1, 1j], return_inverse=True)
    return Mesh(np.column_stack([distinct.real, distinct.imag]), numbers[whole.triangles])


def _cut_cell(rings: list[Array]) -> Mesh:
    """A fan from its middle where that will do, as it leaves no slivers along the outline."""
    ring, middle = rings[0], (rings[0].mean(axis=0) + np.array(shapely.polygons(rings[0]).centroid.coords[0])) / 2
    sweeps, around = cross2(ring - middle, np.roll(ring, -1, axis=0) - middle), np.arange(len(ring))
    if len(rings) > 1 or sweeps.min() * sweeps.max() <= 0:
        return Mesh(np.vstack(rings), fill_polygon(rings))
    triangles = np.column_stack([around, np.roll(around, -1), np.full(len(ring), len(ring))])
    return Mesh(np.vstack([ring, middle]), triangles if sweeps[0] > 0 else triangles[:, ::-1])


def _simplified(patch: Patch, grid: Array, tolerance: float) -> list[Array]:
    """The loops, less the points that move them by under a tolerance in space."""
    paces = np.array([max(length(rates).max(), 1e-300) for rates in patch.tangents(grid)[1:]])
    rings = [shapely.linestrings(np.vstack([loop, loop[:1]]) * paces).simplify(tolerance) for loop in patch.loops]
    return [shapely.get_coordinates(ring) / paces for ring in rings]


def _without_chords(skin: Skin) -> Skin:
    """Halve each inner edge that joins two points of the outline. The next face may have one between the same two."""
    starts, ends = side_ends(skin.triangles)
    outer = np.isin(np.arange(len(skin.vertices)), starts[skin.twins == OPEN])
    chords = (skin.twins != OPEN) & outer[starts] & outer[ends] & (starts < ends)
    return skin.divided(starts[chords], ends[chords], np.full(chords.sum(), 0.5))


def _snapped(values: Array, lines: Array) -> Array:
    nearest = lines[np.searchsorted((lines[:-1] + lines[1:]) / 2, values)]
    return np.where(np.abs(nearest - values) < _ON_A_LINE * np.ptp(lines), nearest, values)
